"""Simple rules and duration curves beside the optimum, and CAES beside a gas turbine."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np

from caesgui.pages.parts import Axis, Chart, Column, Page, Text, number, unit
from caesgui.studies.context import Context
from caesgui.studies.grouped_bars import grouped
from caesgui.studies.points import Frame, Point, Trial, frame
from caesgui.studies.price_shapes import shape_charts, shape_tables
from caesgui.studies.study import About, Study, Tables, table_of
from solver.analysis import bounds
from solver.analysis.yearly import YearRow, years_of
from solver.checks.findings.of_studies import of_rival
from solver.dispatch.solve import solve
from solver.errors import InputError
from solver.fields import spec
from solver.inputs.options import Limits
from solver.inputs.presets import PLANTS
from solver.results.result import Result

_WAYS = {
    "rule_year": "Daily rule, year",
    "rule_quarter": "Daily rule, quarter",
    "per_kw_year": "Optimum",
    "curve_month": "Duration curve, month",
    "curve_year": "Duration curve, year",
}
_FIRED = {"caes": "CAES", "turbine": "Gas turbine"}
_CAES_BTU_PER_KWH = 4500.0
PRESENTATION = "The storage value presentation"


@dataclass(frozen=True)
class _Bounds:
    """Per kW-yr."""

    rule_year: float
    rule_quarter: float
    curve_year: float
    curve_month: float


@dataclass(frozen=True)
class _Fired:
    caes: float
    turbine: float


def _as_caes(study: "Bounds", result: Result) -> Result | None:
    """The plant's optimum as gas-fired CAES, which the turbine's optimum can be set beside. None without gas prices."""
    case, plant = result.case, result.case.plant
    if "gas" not in case.market.series or not np.isfinite(case.market.series["gas"]).all():
        return None
    if plant.burns_gas and study.caes_btu_per_kwh is None:
        return result
    case = bounds.burning(case, study.caes_btu_per_kwh or _CAES_BTU_PER_KWH)
    ratio = 1 / plant.efficiency if plant.burns_gas else PLANTS["conventional-caes"].plant["energy_ratio"]
    return solve(replace(case, plant=case.plant.changed(energy_ratio=ratio)), "fast")


def _measure(study: "Bounds", result: Result) -> list[tuple[YearRow | _Bounds | _Fired, ...]]:
    case, market, fired, rows = result.case, result.case.market, _as_caes(study, result), []
    for nth, (row, year) in enumerate(zip(years_of(result), market.years(), strict=True)):
        own, per = case.during(year.steps), 1 / (1000 * case.plant.discharge_mw * year.share)
        month = own.market.local.astype("datetime64[M]").astype(int)
        months, quarters = (
            [replace(own, market=own.market[key == at]) for at in np.unique(key)] for key in (month, month // 3)
        )
        ways = (bounds.daily_rule, [own]), (bounds.daily_rule, quarters)
        curves = (bounds.duration_curve, [own]), (bounds.duration_curve, months)
        parts: list[YearRow | _Bounds | _Fired] = [row]
        parts.append(_Bounds(*(per * sum(map(bound, spans)) for bound, spans in (*ways, *curves))))
        if fired:
            turbine = per * bounds.gas_turbine(own, study.turbine_btu_per_kwh)
            parts.append(_Fired(fired.years[nth].net_revenue_per_kw_year, turbine))
        rows.append(tuple(parts))
    return rows


def _bars(rows: Frame, title: str, ways: dict[str, str], per: str) -> Chart:
    series = [
        (name, "net" if key == "per_kw_year" else str(at + 1), rows[key]) for at, (key, name) in enumerate(ways.items())
    ]
    layers = grouped(series, number if len(rows) <= 6 else None)
    return Chart(title, Axis(categories=list(rows.year_label)), Axis(per), layers)


def turbine_field() -> Any:
    return spec("Turbine heat rate", 9000.0, "Btu/kWh", "HHV.", source=PRESENTATION, gt=0, le=4e4)


def refuse_a_price_maker(context: Context) -> None:
    if context.base.scenario.price_impact.is_on or context.base.scenario.renewable.is_on:
        raise InputError(
            "This study is for a price taker with a line of its own.", "Choose such a scenario.", key="scenario_id"
        )


class Bounds(Study):
    title: ClassVar[str] = "Bounds"
    kind: Literal["bounds"] = "bounds"
    caes_btu_per_kwh: float | None = spec(
        "CAES heat rate",
        None,
        "Btu/kWh",
        "HHV. Left empty: the plant's own, or the presentation's 4,500 if it burns no gas.",
        blank="the plant's",
        gt=0,
        le=4e4,
    )
    turbine_btu_per_kwh: float = turbine_field()
    draw_prices: bool = spec("Draw the prices", False, help="The mean day, and the duration curves.")

    def run(self, context: Context) -> Tables:
        refuse_a_price_maker(context)
        if context.base.scenario.limits != Limits():
            context.remarks.note(
                "Of the scenario's limits, the rule and the curves apply only the fee and the carbon price."
            )
        if context.base.plant.bands:
            context.remarks.note("In every hour the rule takes the worst pressure band, and the curves the best.")
        at = Trial(Point(context.one_optimum(), arbitrage=True))
        rows = frame((at, row) for row in context.solve([at], partial(_measure, self))[0])
        if "turbine" in rows:
            case = context.case(at.point)
            for name, given in (("CAES", self.caes_btu_per_kwh), ("The turbine", self.turbine_btu_per_kwh)):
                context.remarks.find(*of_rival(name, bounds.burning(case, given)) if given else ())
        return {"points": rows} | (shape_tables(context.case(at.point).market) if self.draw_prices else {})

    def present(self, tables: Tables, about: About) -> Page:
        rows, per = tables["points"], unit("¤/kW-yr", about.currency)
        fired = _FIRED if "caes" in rows else {}
        columns = {"year_label": Column("Year")} | {key: Column(name, per, 1) for key, name in (_WAYS | fired).items()}
        note = (
            "The daily rule ignores minimum stable loads, starts and the state of charge at the seams. The duration "
            "curves ignore the energy capacity, and bound only schedules that end each year, or each month, where they "
            "began."
        )
        return [
            _bars(rows, "Arbitrage value", _WAYS, per),
            _bars(rows, "CAES beside a gas turbine, each at its optimum", fired, per)
            if fired
            else Text("Give a gas price for every step to see CAES beside a gas turbine."),
            table_of(rows, "Bounds by year", columns, note),
            *(shape_charts(tables, about.currency) if self.draw_prices else []),
        ]
