"""Several scenarios in one table and in charts."""

from collections.abc import Sequence

from caesgui.ladder.ladder_page import SHORT
from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Table, number, unit
from caesgui.report.outline import Report
from caesgui.report.plain_text import clipped
from caesgui.report.valued import Valued
from solver.analysis.appraisal import Appraisal

ON_FRONT_PAGE = 6  # scenarios at most


def _verdict(valued: Valued) -> str:
    if valued.appraisal.is_pending:
        return "No verdict"
    npv = valued.appraisal.npv_per_kw
    return "No cost given" if npv is None else "Pays" if npv >= 0 else "Does not pay"


def _break_even(appraisal: Appraisal) -> float | None:
    return None if appraisal.is_pending else max(appraisal.break_even_per_kw, 0)


def lineup_table(report: Report, longest_name: int = 200) -> Table:
    """What all the scenarios share has no column."""
    scenarios = report.scenarios
    subjects = [report.subjects[each.scenario_id] for each in scenarios]
    plants, appraisals = [each.setup.plant for each in scenarios], [each.appraisal for each in scenarios]
    currencies = [each.money.currency for each in appraisals]
    described = {
        "Plant": [
            f"{each.technology}, {plant.discharge_mw:,.6g}\xa0MW, {plant.storage_hours:g}\xa0h"
            for each, plant in zip(subjects, plants, strict=True)
        ],
        "Place": [clipped(each.location, longest_name) for each in subjects],
        "Period": [" to ".join(map(str, each.result.case.market.span)) for each in appraisals],
        "Trading": [each.trading for each in subjects],
        "Currency": currencies,
    }
    per = "per " if len(set(currencies)) > 1 else unit("¤/", currencies[0])
    cells: dict[Column, Sequence[object]] = {Column("Scenario"): [clipped(e.name, longest_name) for e in subjects]}
    cells |= {Column(label): own for label, own in described.items() if len(set(own)) > 1}
    cells |= {
        Column("Net revenue", f"{per}kW-yr", 2): [each.revenue for each in appraisals],
        Column("Break-even", f"{per}kW", 0): [_break_even(each) for each in appraisals],
        Column("Cost", f"{per}kW", 0): [each.capital_cost_per_kw for each in appraisals],
        Column("Verdict"): [*map(_verdict, scenarios)],
    }
    return Table("What each scenario earns, and what it may cost", list(cells), list(zip(*cells.values(), strict=True)))


def _ladders(scenarios: Sequence[Valued], names: list[str], title: str, money: Axis) -> Chart:
    present = [at for at in range(len(SHORT)) if any(each.rungs[at].figure is not None for each in scenarios)]
    layers: list[Layer] = [Bars("", [0], [0], [0], "net")]  # so that the axis starts at zero
    for colour, (name, each) in enumerate(zip(names, scenarios, strict=True)):
        figures = {x: figure for x, at in enumerate(present) if (figure := each.rungs[at].figure) is not None}
        layers.append(Line(name, list(figures), list(figures.values()), str(colour), "marked"))
    return Chart(title, Axis(categories=[list(SHORT.values())[at] for at in present]), money, layers)


def _bars(name: str, amounts: Sequence[float | None], colour: str, digits: int, shift: float = 0) -> Bars:
    known = {at + shift: amount for at, amount in enumerate(amounts) if amount is not None}
    texts, width = [number(each, digits) for each in known.values()], 0.38 if shift else 0.6
    return Bars(name, list(known), [0] * len(known), list(known.values()), colour, width, texts, sideways=True)


def lineup_charts(scenarios: Sequence[Valued]) -> list[Chart]:
    """Their ladders if all have one, what they may cost, and what they earn; of those in the first's currency."""
    currency = scenarios[0].appraisal.money.currency
    alike = [each for each in scenarios if each.appraisal.money.currency == currency]
    which = f", of the scenarios in {currency}" * (len(alike) < len(scenarios))
    which += ", on synthetic prices" * any(each.valuation.result.case.market.synthetic for each in alike)
    names, per_year = [clipped(each.setup.name, 40) for each in alike], Axis(unit("¤/kW-yr", currency))
    appraisals = [each.appraisal for each in alike]
    costs = [
        _bars("Break-even", [*map(_break_even, appraisals)], "net", 0, -0.2),
        _bars("Cost", [each.capital_cost_per_kw for each in appraisals], "cost", 0, 0.2),
    ]
    costs = [each for each in costs if len(each.at)]
    revenues = _bars("", [each.revenue for each in appraisals], "net", 2)
    charts = [
        Chart(f"Break-even and capital cost{which}", Axis(unit("¤/kW", currency)), Axis(categories=names), costs),
        Chart(f"Net revenue{which}", per_year, Axis(categories=names), [revenues]),
    ]
    if all(each.ladder for each in alike):
        return [_ladders(alike, names, f"From the papers' figure to the finance's{which}", per_year), *charts]
    return charts
