"""Every scenario in a row: what it is, its headline figures, its findings and its state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Page, Table, Text, money, number, unit
from solver.analysis.appraisal import Appraisal
from solver.checks.findings.finding import Finding
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS

_LONGEST_NAME = 30  # on a chart's axis


@dataclass(frozen=True)
class Measure:
    column: Column  # ¤ in its unit stands for the currency
    read: Callable[[Appraisal], float | None]
    needs_verdict: bool = True
    is_headline: bool = True

    def of(self, appraisal: Appraisal) -> float | None:
        return None if self.needs_verdict and appraisal.is_pending else self.read(appraisal)

    @property
    def heading(self) -> str:
        return ", ".join(filter(None, (self.column.label, self.column.unit.replace("¤/", "per "))))

    def text(self, appraisal: Appraisal) -> str:
        if (value := self.of(appraisal)) is None:
            return "–"
        is_money = "¤" in self.column.unit
        return money(value, appraisal.money.currency, self.column.digits or 0) if is_money else self.column.text(value)


def _of_loan(read: Callable[[Appraisal], float | None]) -> Callable[[Appraisal], float | None]:
    return lambda each: read(each) if each.cost and each.venture.loan else None


REVENUE = Measure(Column("Net revenue", "¤/kW-yr", 2), lambda each: each.revenue, needs_verdict=False)
BREAK_EVEN = Measure(Column("Break-even", "¤/kW", 0), lambda each: max(each.break_even_per_kw, 0))
COST = Measure(Column("Capital cost", "¤/kW", 0), lambda each: each.capital_cost_per_kw, is_headline=False)
MEASURES = (
    REVENUE,
    Measure(Column("Reserves add", "¤/kW-yr", 2), lambda each: each.valuation.reserves_add_per_kw_year, False, False),
    Measure(Column("Share kept", "", 0, True), lambda each: each.valuation.kept_share, False, False),
    BREAK_EVEN,
    COST,
    Measure(Column("NPV", "¤/kW", 0), lambda each: each.npv_per_kw),
    Measure(Column("Project IRR", "", 1, True), lambda each: each.venture.flow.irr if each.cost else None, True, False),
    Measure(Column("Debt", "¤/kW", 0), _of_loan(lambda each: each.venture.loan.amount if each.venture.loan else None)),
    Measure(Column("Least cover (DSCR)", "", 2), _of_loan(lambda each: each.venture.min_dscr), True, False),
    Measure(Column("Equity IRR", "", 1, True), _of_loan(lambda each: each.venture.equity.irr), True, False),
)


@dataclass(frozen=True)
class Entry:
    key: str
    name: str
    plant: Plant | None
    place: str
    state: str
    appraisal: Appraisal | None = None  # only of the present inputs: an overview never shows a stale figure
    problem: str = ""  # what keeps it from being solved, or why it lost its stored result

    @property
    def findings(self) -> list[Finding]:
        return self.appraisal.findings if self.appraisal else []

    @property
    def prices(self) -> str:
        years = [each.year for each in self.appraisal.result.years] if self.appraisal else []
        span = "–".join(dict.fromkeys(str(years[at].number) for at in (0, -1))) if years else ""
        return ", ".join(filter(None, (self.place, span + " (part)" * any(year.is_part for year in years))))

    @property
    def is_synthetic(self) -> bool:
        return self.appraisal is not None and self.appraisal.result.case.market.synthetic


def _plant_text(plant: Plant | None) -> str:
    if plant is None:
        return ""
    kind = [PLANTS[plant.preset].label] if plant.preset else []
    return ", ".join([*kind, f"{plant.discharge_mw:g} MW", f"{plant.storage_hours:.4g} h"])


def _count(findings: Sequence[Finding]) -> str:
    counts = {kind: sum(each.severity == kind for each in findings) for kind in ("warning", "note")}
    return ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count)


def _currencies(entries: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(each.appraisal.money.currency for each in entries if each.appraisal))


def overview_table(entries: Sequence[Entry]) -> Table:
    currencies = _currencies(entries)
    is_mixed = len(currencies) != 1
    shown = [
        measure
        for measure in MEASURES
        if measure.is_headline and any(each.appraisal and measure.of(each.appraisal) is not None for each in entries)
    ]
    columns = [Column("Scenario"), Column("Plant"), Column("Prices"), *[Column("Currency")] * (len(currencies) > 1)]
    for own in (measure.column for measure in shown):
        columns.append(
            Column(own.label, own.unit.replace("¤/", "per ") if is_mixed else unit(own.unit, currencies[0]), own.digits)
        )
    rows = [
        [
            each.name,
            _plant_text(each.plant),
            each.prices,
            *[each.appraisal.money.currency if each.appraisal else ""] * (len(currencies) > 1),
            *(measure.of(each.appraisal) if each.appraisal else None for measure in shown),
            _count(each.findings),
            each.state,
        ]
        for each in entries
    ]
    made_up, solved = (
        [each.name for each in entries if each.is_synthetic],
        [each.name for each in entries if each.appraisal],
    )
    note = "" if not made_up else "The prices are synthetic" + f" in: {', '.join(made_up)}" * (made_up != solved) + "."
    return Table(
        "Scenarios", [*columns, Column("Findings"), Column("State")], rows, note, points=[each.key for each in entries]
    )


def _charts(entries: Sequence[Entry], currency: str) -> Page:
    solved = [
        (each.name, each.appraisal) for each in entries if each.appraisal and each.appraisal.money.currency == currency
    ]
    names = Axis(categories=[name[:_LONGEST_NAME] + "…" * (len(name) > _LONGEST_NAME) for name, _ in solved])
    at, said = (
        np.arange(len(solved)),
        " (synthetic prices)" * any(each.result.case.market.synthetic for _, each in solved),
    )
    revenue, supported, cost = (
        np.array([measure.of(each) for _, each in solved], dtype=float) for measure in (REVENUE, BREAK_EVEN, COST)
    )
    earned = Bars("", at, 0 * at, revenue, "net", texts=[number(each, 2) for each in revenue], sideways=True)
    against: list[Layer] = [Bars("Break-even", at, 0 * at, supported, "best", sideways=True)]
    against += [Line("Capital cost", cost, at, "ink", "points")] * bool(np.isfinite(cost).any())
    return [
        Chart(f"Net revenue{said}", Axis(unit("¤/kW-yr", currency)), names, [earned], half=True),
        Chart("What it may cost", Axis(unit("¤/kW", currency)), names, against, half=True),
    ]


def overview_page(entries: Sequence[Entry]) -> Page:
    """What goes below the table. Each currency has charts of its own."""
    page: Page = [part for currency in _currencies(entries) for part in _charts(entries, currency)]
    said = [f"{each.name}: {each.problem}" for each in entries if each.problem]
    said += [f"{each.name}: {own.text}" for each in entries for own in each.findings if own.severity == "warning"]
    return page + [Text("\n".join(said), warning=True)] * bool(said)
