"""A ladder as a page, and as plain data."""

from collections.abc import Sequence
from typing import Any

from caesgui.ladder.ladder_record import Ladder
from caesgui.ladder.ladder_rows import Row, State, of_finance_rung
from caesgui.ladder.rungs import Rung
from caesgui.pages.answer import findings_page
from caesgui.pages.parts import Axis, Bars, Chart, Column, Page, Table, Text, number, unit
from caesgui.studies.remarks import Remarks
from solver.checks.findings.finding import Finding

SHORT = {
    Rung.PAPERS: "Papers' plant",
    Rung.MARKET: "Market rules",
    Rung.MACHINE: "Real machine",
    Rung.REAL_TIME: "Real time",
    Rung.NO_HINDSIGHT: "No hindsight",
    Rung.OUTAGES: "Outages",
    Rung.FINANCE: "Finance",
}
_STATES = {State.SOLVED: "", State.UNCHANGED: "nothing given", State.ABSENT: "absent", State.PENDING: "not solved"}
_LEVEL, _GAIN, _LOSS = "net", "best", "fuel"  # colours


def _per_kw_year(ladder: Ladder | None) -> str:
    return unit("¤/kW-yr", ladder.currency) if ladder else "per kW-yr"


def _bar(at: int, row: Row) -> Bars:
    """A rung that has nothing to be set against, and the last, stand on zero."""
    if row.figure is None or row.change is None or row.rung is Rung.FINANCE:
        return Bars("", [at], [0], [row.figure or 0], _LEVEL)
    return Bars("", [at], [row.figure - row.change], [row.figure], _GAIN if row.change > 0 else _LOSS)


def _caption(row: Row) -> str:
    if row.figure is None:
        return "absent" * (row.state is State.ABSENT)
    if row.change is None or row.state is State.UNCHANGED:
        return number(row.figure, 2)
    return f"{number(row.figure, 2)}\n({'+' * (round(row.change, 2) > 0)}{number(row.change, 2)})"


def _chart(ladder: Ladder, rows: Sequence[Row], bars: list[Bars]) -> Chart:
    names = [SHORT[row.rung] + ", year\xa01" * row.is_projected for row in rows]
    title = "From the papers' figure to the finance's" + ", on synthetic prices" * ladder.synthetic
    return Chart(title, Axis(categories=names), Axis(_per_kw_year(ladder)), bars)


def waterfall(ladder: Ladder, rows: Sequence[Row]) -> Chart:
    """Under each step stands, faintly, what is left."""
    stepped = [(at, row.figure) for at, row in enumerate(rows) if row.change is not None]
    left = Bars("", [at for at, _ in stepped], [0] * len(stepped), [figure for _, figure in stepped], "idle")
    bars = [_bar(at, row) for at, row in enumerate(rows)]
    tops = [max(0, *bar.start, *bar.end) for bar in bars]
    captions = Bars("", range(len(rows)), tops, tops, _LEVEL, texts=[_caption(row) for row in rows])
    return _chart(ladder, rows, [*[left] * bool(stepped), *bars, captions])


def _remark(row: Row, is_next: bool) -> str:
    state = "solving…" if is_next else _STATES[row.state]
    own = "" if not row.is_own else "from this scenario" if row.rung is Rung.FINANCE else "this scenario"
    other_hours = "other hours" * bool(row.uneven)
    return ", ".join(filter(None, (state, own, other_hours)))


def ladder_table(ladder: Ladder | None, rows: Sequence[Row], is_solving: bool = False) -> Table:
    per = _per_kw_year(ladder)
    following = next((row for row in rows if is_solving and row.state is State.PENDING), None)
    cells = [
        [row.label, row.figure, row.change, row.solved and row.solved.gap, _remark(row, row is following)]
        for row in rows
    ]
    columns = [Column("Rung"), Column("Net revenue", per, 2), Column("Change", per, 2), Column("Gap", "", 3, True)]
    own = next((at for at, row in enumerate(rows) if row.is_own), None)
    return Table(
        "Rung by rung",
        [*columns, Column("Remark")],
        cells,
        _basis(ladder) if ladder else "",
        None if own is None else (own, 1),
        points=[row.rung.value if row.solved else "" for row in rows],
    )


def _basis(ladder: Ladder) -> str:
    (first, last), engine = ladder.span, "the fast engine" if ladder.engine == "fast" else "SCIP if it has hindsight"
    scaled = ", scaled to whole years" * ladder.has_part_year
    return (
        f"On {'synthetic ' * ladder.synthetic}prices of {first} to {last}{scaled}. Each rung is solved by {engine}, "
        "and adds one thing to the last one present before it; in another order the changes would differ."
    )


def own_findings(ladder: Ladder, rows: Sequence[Row]) -> list[Finding]:
    return [*of_finance_rung(rows, ladder.currency), *(row.uneven for row in rows if row.uneven)]


def _warnings(rows: Sequence[Row]) -> list[Finding]:
    """Of the solves. Their notes are largely of what a rung leaves out on purpose."""
    remarks, heard = Remarks(), set()
    for row in rows:
        if row.solved and row.solved.inputs_hash not in heard:
            heard.add(row.solved.inputs_hash)
            name = "This scenario" if row.rung is Rung.FINANCE else SHORT[row.rung]
            remarks.hear(name, (), [each for each in row.solved.findings if each.severity == "warning"])
    return remarks.findings


def ladder_findings(ladder: Ladder, rows: Sequence[Row]) -> list[Finding]:
    return [*own_findings(ladder, rows), *_warnings(rows)]


def _texts(rows: Sequence[Row], remedies: bool) -> list[Text]:
    """Remedies are for the user, but what an absent rung would need is for a report's reader too."""
    texts = []
    for row in (row for row in rows if row.text):
        is_absent = row.state is State.ABSENT
        remedy = row.remedy if remedies else ""
        texts.append(Text(f"{SHORT[row.rung]}{' is absent' * is_absent}: {row.text} {remedy}".strip()))
    return texts


def ladder_page(ladder: Ladder | None, rows: Sequence[Row], remedies: bool = True, is_solving: bool = False) -> Page:
    """The solves' warnings go without remedies, since a rung is not the user's to change."""
    table = ladder_table(ladder, rows, is_solving)
    if ladder is None:
        return [table]
    return [
        *findings_page(own_findings(ladder, rows), remedies),
        waterfall(ladder, rows),
        table,
        *_texts(rows, remedies),
        *findings_page(_warnings(rows), remedies=False),
    ]


def ladder_sheet(ladder: Ladder, rows: Sequence[Row]) -> Page:
    """For a spreadsheet, whose bars cannot overlap, and whose texts need a row each."""
    figures = [row.figure or 0 for row in rows]
    texts = [_caption(row).partition("\n")[0] for row in rows]
    levels = _chart(ladder, rows, [Bars("", range(len(rows)), [0] * len(rows), figures, _LEVEL, texts=texts)])
    warnings = [Text(each.text, warning=True) for each in ladder_findings(ladder, rows)]
    return [ladder_table(ladder, rows), levels, *_texts(rows, remedies=False), *warnings]


def _record(row: Row) -> dict[str, Any]:
    solved = row.solved
    keys = ("gap", "method", "hours", "step_minutes", "inputs_hash")
    return {
        "rung": row.rung.value,
        "label": row.label,
        "net_revenue_per_kw_year": row.figure,
        "change_per_kw_year": row.change,
        "state": row.state.value,
        "is_scenario": row.is_own,
        "text": row.text,
        "remedy": row.remedy,
        **{key: solved and solved.at(key) for key in keys},
        "findings": [each.model_dump() for each in (row.uneven, *(solved.findings if solved else ())) if each],
        "notes": list(solved.notes if solved else ()),
    }


def ladder_summary(ladder: Ladder, rows: Sequence[Row], captured_share: float) -> dict[str, Any]:
    own = rows[-1].solved
    return {
        "rows": [_record(row) for row in rows],
        "scenario_per_kw_year": own and own.per_kw_year,
        "captured_share": captured_share,
        **ladder.model_dump(mode="json", include={"currency", "synthetic", "engine", "model_version"}),
        "first_day": str(ladder.span[0]),
        "last_day": str(ladder.span[1]),
    }
