"""Simple rules and duration curves beside the optimum, and CAES beside a gas turbine."""

from dataclasses import replace
from functools import partial
from typing import ClassVar, Literal

import numpy as np

from caesgui.content.page import Axis, Bars, Chart, Column, Page, Text, number, unit
from caesgui.studies.base import About, Context, Frame, Study, Tables, frame, point, table_of
from solver.case import Case
from solver.errors import InputError
from solver.fields import spec
from solver.options import Limits
from solver.plant import GJ_PER_MMBTU
from solver.studies import bounds
from solver.studies.yearly import Row, yearly

_WAYS = {
    "rule_year": "Daily rule, year",
    "rule_quarter": "Daily rule, quarter",
    "per_kw_year": "Optimum",
    "curve_month": "Duration curve, month",
    "curve_year": "Duration curve, year",
}
_FIRED = {"caes": "CAES, monthly duration curve", "turbine": "Gas turbine"}
_SOURCE = "The storage value presentation"


def _measure(study: "Bounds", case: Case) -> list[Row]:
    rows, market = yearly(case), case.market
    has_gas = "gas" in market.series and bool(np.isfinite(market.series["gas"]).all())
    for row, year in zip(rows, market.years(), strict=True):
        own, per = case.during(year.steps), 1 / (1000 * case.plant.discharge_mw * year.share)
        month = own.market.local.astype("datetime64[M]").astype(int)
        months, quarters = (
            [replace(own, market=own.market[key == at]) for at in np.unique(key)] for key in (month, month // 3)
        )
        row |= {"rule_year": per * bounds.daily_rule(own), "rule_quarter": per * sum(map(bounds.daily_rule, quarters))}
        row |= {
            "curve_year": per * bounds.duration_curve(own),
            "curve_month": per * sum(map(bounds.duration_curve, months)),
        }
        if has_gas:
            ratio = 1 / case.plant.efficiency if case.plant.burns_gas else 0.72
            fired = case.plant.changed(energy_ratio=ratio, heat_rate_kj_per_kwh=study.caes_btu_per_kwh * GJ_PER_MMBTU)
            row["caes"] = per * sum(bounds.duration_curve(replace(each, plant=fired)) for each in months)
            row["turbine"] = per * bounds.gas_turbine(own, study.turbine_btu_per_kwh)
    return rows


def _bars(rows: Frame, title: str, ways: dict[str, str], per: str) -> Chart:
    width, layers = 0.85 / len(ways), []
    for at, (key, name) in enumerate(ways.items()):
        places = np.arange(len(rows)) + width * (at - (len(ways) - 1) / 2)
        texts = [number(value) for value in rows[key]] if len(rows) <= 6 else []
        layers.append(
            Bars(
                name, places, 0 * places, rows[key], "net" if key == "per_kw_year" else str(at + 1), 0.92 * width, texts
            )
        )
    return Chart(title, Axis(categories=list(rows.year_label)), Axis(per), layers)


class Bounds(Study):
    title: ClassVar[str] = "Bounds"
    kind: Literal["bounds"] = "bounds"
    caes_btu_per_kwh: float = spec("CAES heat rate", 4500.0, "Btu/kWh", source=_SOURCE, gt=0, le=4e4)
    turbine_btu_per_kwh: float = spec("Turbine heat rate", 9000.0, "Btu/kWh", source=_SOURCE, gt=0, le=4e4)

    def run(self, context: Context) -> Tables:
        if context.base.scenario.price_impact.is_on or context.base.scenario.renewable.is_on:
            raise InputError(
                "These bounds are for a price taker with a line of its own.",
                "Choose such a scenario.",
                key="scenario_id",
            )
        if context.base.scenario.limits != Limits():
            context.notes[
                "Of the scenario's limits, the rule and the curves apply only the fee and the carbon price."
            ] = None
        at = {"point": point({"operation.services": []})}
        return {"points": frame(at | row for row in context.solve([at], partial(_measure, self))[0])}

    def present(self, tables: Tables, about: About) -> Page:
        rows, per = tables["points"], unit("¤/kW-yr", about.currency)
        fired = _FIRED if "caes" in rows else {}
        columns = {"year_label": Column("Year")} | {key: Column(name, per, 1) for key, name in (_WAYS | fired).items()}
        note = (
            "The daily rule ignores least loads, starts and the level at the seams. The duration curves ignore the "
            "store, and bound only schedules that end each year, or each month, where they began."
        )
        return [
            _bars(rows, "Arbitrage value", _WAYS, per),
            _bars(rows, "CAES beside a gas turbine", fired, per)
            if fired
            else Text("Give a gas price to see CAES beside a gas turbine."),
            table_of(rows, "Bounds by year", columns, note),
        ]
