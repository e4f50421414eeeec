"""Several scenarios in one table and one chart."""

from collections.abc import Sequence

import numpy as np

from caesgui.ladder.ladder_page import SHORT
from caesgui.pages.parts import Axis, Bars, Chart, Column, Line, Table, number, unit
from caesgui.report.outline import Report
from caesgui.report.plain_text import clipped
from caesgui.report.valued import Valued

ON_FRONT_PAGE = 6  # scenarios at most


def _verdict(valued: Valued) -> str:
    if valued.appraisal.is_pending:
        return "No verdict"
    npv = valued.appraisal.npv_per_kw
    return "No cost given" if npv is None else "Pays" if npv >= 0 else "Does not pay"


def overview_table(report: Report, longest_name: int = 200) -> Table:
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
        "Currency": currencies,
    }
    per = "per " if len(set(currencies)) > 1 else unit("¤/", currencies[0])
    cells: dict[Column, Sequence[object]] = {Column("Scenario"): [clipped(e.name, longest_name) for e in subjects]}
    cells |= {Column(label): own for label, own in described.items() if len(set(own)) > 1}
    cells |= {
        Column("Net revenue", f"{per}kW-yr", 2): [each.revenue for each in appraisals],
        Column("Break-even", f"{per}kW", 0): [
            None if each.is_pending else each.break_even_per_kw for each in appraisals
        ],
        Column("Cost", f"{per}kW", 0): [each.capital_cost_per_kw for each in appraisals],
        Column("Verdict"): [*map(_verdict, scenarios)],
    }
    return Table("What each scenario earns, and what it may cost", list(cells), list(zip(*cells.values(), strict=True)))


def overview_chart(scenarios: Sequence[Valued]) -> Chart:
    """Their ladders, or else their net revenues. Those in another currency than the first's are left out."""
    currency = scenarios[0].appraisal.money.currency
    alike = [each for each in scenarios if each.appraisal.money.currency == currency]
    which = f", of the scenarios in {currency}" * (len(alike) < len(scenarios))
    which += ", on synthetic prices" * any(each.valuation.result.case.market.synthetic for each in alike)
    names, money = [clipped(each.setup.name, 40) for each in alike], Axis(unit("¤/kW-yr", currency))
    if not all(each.ladder for each in alike):
        revenues, at = [each.appraisal.revenue for each in alike], np.arange(len(alike))
        bars = Bars("", at, 0 * at, revenues, "net", texts=[number(each, 2) for each in revenues], sideways=True)
        return Chart(f"Net revenue{which}", money, Axis(categories=names), [bars])
    present = [at for at in range(len(SHORT)) if any(each.rungs[at].figure is not None for each in alike)]
    lines = []
    for colour, (name, each) in enumerate(zip(names, alike, strict=True)):
        figures = {x: figure for x, at in enumerate(present) if (figure := each.rungs[at].figure) is not None}
        lines.append(Line(name, list(figures), list(figures.values()), str(colour), "marked"))
    rungs = Axis(categories=[list(SHORT.values())[at] for at in present])
    return Chart(f"From the papers' figure to the finance's{which}", rungs, money, lines)
