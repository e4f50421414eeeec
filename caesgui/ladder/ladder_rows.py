"""A ladder's figures under a scenario's finance. The window, the report and the command all read them here.

The rung that is the scenario itself is marked. If none is, as with a day-ahead scenario whose outages come after
real-time trading here, the scenario is solved apart. The last rung follows a change of finance with no new solve.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from caesgui.ladder.ladder_record import Climbed, Ladder, Solved
from caesgui.ladder.rungs import Rung
from caesgui.pages.answer import basis_text
from caesgui.pages.parts import money, percent, rate
from solver.analysis.appraisal import Appraisal
from solver.checks.findings.finding import Finding
from solver.checks.findings.of_ladder import above_no_hindsight, projected_above_no_hindsight, uneven_rungs
from solver.checks.findings.of_trading import counted_twice
from solver.finance.lender_terms import LenderTerms
from solver.finance.outlook import OWN
from solver.finance.terms import Finance
from solver.results.result import Result

LABELS = {
    Rung.PAPERS: "The papers' plant, with hindsight",
    Rung.MARKET: "The market's rules and depth",
    Rung.MACHINE: "The real machine",
    Rung.REAL_TIME: "Real-time trading",
    Rung.NO_HINDSIGHT: "No hindsight",
    Rung.OUTAGES: "Outages",
    Rung.FINANCE: "What the finance counts on",
}
MOST_APART = 0.01  # of a rung's hours: beyond this, its distance from the one before is no measure of what it adds
_SHOWN = 0.005  # per kW-yr: less than this does not show in a figure


class State(StrEnum):
    SOLVED = "solved"
    UNCHANGED = "unchanged"
    ABSENT = "absent"
    PENDING = "pending"


@dataclass(frozen=True)
class Row:
    """Amounts are per kW-yr."""

    rung: Rung
    state: State = State.PENDING
    figure: float | None = None
    change: float | None = None  # from the last rung present before it, if that is on much the same hours
    is_own: bool = False
    text: str = ""
    remedy: str = ""
    solved: Solved | None = None
    uneven: Finding | None = None  # if it is not on the steps of the one before
    captured_share: float | None = None  # of its solve, that the finance counts on; None if it rests on no solve
    is_projected: bool = False  # it is the first operating year's figure, and not one of the prices' own years

    @property
    def label(self) -> str:
        return LABELS[self.rung]


@dataclass(frozen=True)
class Counted:
    """The first year's revenue per kW, capacity apart, where an outlook or a contract decides it."""

    figure: float | None = None  # None until it is known
    text: str = "It follows from the scenario's outlook and contract, once the scenario has a verdict."
    rests_on_dispatch: bool = True

    @staticmethod
    def of(lender: LenderTerms, appraisal: Appraisal | None) -> "Counted | None":
        """`appraisal` is the scenario's own, if it is current."""
        if not lender.moves_revenue:
            return None
        if appraisal is None or appraisal.is_pending:
            return Counted()
        figure = float(appraisal.venture.flow.operating("contract", "revenue")[0])
        text = f"{basis_text(appraisal)} this is the first operating year's revenue. Later years differ."
        return Counted(figure, text, lender.outlook.basis != OWN)


def _share_text(ladder: Ladder, own: Solved, finance: Finance, headline: Solved, mark: Rung | None) -> str:
    """How the last rung comes about from the scenario's own solve."""
    revenue = money(headline.per_kw_year, ladder.currency, 2)
    text = f"{rate(finance.captured_share)} of the scenario's own net revenue of {revenue} per kW-yr"
    text += (
        f", which is the rung '{LABELS[mark]}'." if mark else ", which is solved apart: no rung has just its options."
    )
    if abs(headline.per_kw_year - own.per_kw_year) >= _SHOWN:
        text += (
            f" That is the headline's figure; the ladder's engine gives {money(own.per_kw_year, ladder.currency, 2)}."
        )
    return f"{text} It is the first year's: fade and growth act on later years."


def _row(climbed: Climbed, figure: float, before: Row | None) -> Row:
    solved = climbed.solved
    assert solved is not None
    state = State.UNCHANGED if climbed.adds_nothing else State.SOLVED
    row = Row(climbed.rung, state, figure, text=climbed.text, remedy=climbed.remedy, solved=solved)
    if before is None or before.solved is None or before.figure is None:
        return row
    if climbed.hours_apart:
        row = replace(
            row, uneven=uneven_rungs(row.label, before.label, solved.hours, before.solved.hours, climbed.hours_apart)
        )
    is_comparable = climbed.hours_apart <= MOST_APART * solved.hours
    return replace(row, change=figure - before.figure) if is_comparable else row


def rows_of(
    ladder: Ladder | None, finance: Finance, result: Result | None = None, counted: Counted | None = None
) -> list[Row]:
    """One for every rung. `result` is the scenario's own: if it is of the ladder's inputs, the finance rests on it."""
    rows = {rung: Row(rung) for rung in Rung}
    if ladder is None:
        return list(rows.values())
    before, mark = None, None
    for climbed in ladder.rungs:
        rung, solved = climbed.rung, climbed.solved
        if solved is None:
            rows[rung] = Row(rung, State.ABSENT, text=climbed.text, remedy=climbed.remedy)
            continue
        if rung is Rung.FINANCE:
            given = Solved.of(result) if result and not ladder.is_of_older_model else solved
            headline = given if given.inputs_hash == solved.inputs_hash else solved
            share = finance.captured_share
            last = counted or Counted(
                share * headline.per_kw_year, _share_text(ladder, solved, finance, headline, mark)
            )
            if last.figure is None:
                rows[rung] = Row(rung, text=last.text)
                continue
            text = last.text + " The capacity payment comes on top." * bool(finance.capacity_payment)
            row = _row(climbed.changed(solved=headline, text=text), last.figure, before)
            row = replace(row, is_own=mark is None, captured_share=share if last.rests_on_dispatch else None)
            row = replace(row, is_projected=counted is not None)
        else:
            row = _row(climbed, solved.per_kw_year, before)
            if mark is None and solved.inputs_hash == ladder.own_hash:
                row, mark = replace(row, is_own=True), rung
        before = rows[rung] = row
    return list(rows.values())


def of_finance_rung(rows: Sequence[Row], currency: str) -> list[Finding]:
    """Whether the finance counts on more than a plant without hindsight earns, or takes that loss off twice."""
    own, share = rows[-1].solved, rows[-1].captured_share
    if own is None or share is None:
        return []
    if own.gap is None:
        return [counted_twice(share)] if share < 1 else []
    counted, blind = share * own.per_kw_year, next(row.figure for row in rows if row.rung is Rung.NO_HINDSIGHT)
    if blind is None or counted - blind < _SHOWN:
        return []
    if rows[-1].is_projected:
        sighted, earned = (money(each, currency, 2) for each in (own.per_kw_year, blind))
        kept = percent(blind / own.per_kw_year) if min(blind, own.per_kw_year) > 0 else "nothing"
        return [projected_above_no_hindsight(rate(share), kept, earned, sighted)]
    return [above_no_hindsight(*(money(each, currency, 2) for each in (counted, counted - blind, blind)))]
