"""The studies of a plant that moves the price, and of storage against transmission."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from caesgui.pages.answer import cost_source
from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Text, money, rate, unit
from caesgui.studies.context import Context
from caesgui.studies.points import Point, Trial, frame
from caesgui.studies.study import About, Study, Tables, table_of
from solver.errors import InputError
from solver.fields import spec
from solver.inputs.plant import Plant
from solver.results.result import Result
from solver.results.site_figures import impact_figures, line_figures

_GAINS = {"plant_revenue": "The plant's revenue", "production": "Production cost saved", "buyers": "Buyers' saving"}


def _scaled(plant: Plant, discharge_mw: float) -> dict[str, Any]:
    keys = ("discharge_mw", "charge_mw", "discharge_start_cost", "charge_start_cost")
    sized = (*keys, "ramp_mw_per_minute") if plant.ramp_mw_per_minute else keys
    return {f"plant.{key}": getattr(plant, key) * discharge_mw / plant.discharge_mw for key in sized}


@dataclass(frozen=True)
class _Sized(Trial):
    size: float


@dataclass(frozen=True)
class _Impact:
    """Per kW-yr; NaN where the data lacks the load."""

    plant_revenue: float
    change_in_buyers_payments: float
    change_in_production_cost: float
    error_bound: float
    production: float
    buyers: float


def _impact(result: Result) -> _Impact:
    found = {
        key: float("nan") if amount is None else result.per_kw_year(amount)
        for key, amount in impact_figures(result).items()
    }
    return _Impact(**found, production=-found["change_in_production_cost"], buyers=-found["change_in_buyers_payments"])


class ImpactStudy(Study):
    title: ClassVar[str] = "Price impact by size"
    kind: Literal["impact"] = "impact"
    sizes_mw: tuple[float, ...] = spec("Plant sizes", (1, 100, 300, 600, 1000, 2000, 4000), "MW", min_length=1)

    def run(self, context: Context) -> Tables:
        if not context.base.scenario.price_impact.is_on:
            raise InputError(
                "The scenario's plant does not move the price.", "Set its price impact first.", key="scenario_id"
            )
        trials = [_Sized(Point(_scaled(context.base.plant, size)), size) for size in sorted(set(self.sizes_mw))]
        return {"points": frame(zip(trials, context.solve(trials, _impact), strict=True))}

    def present(self, tables: Tables, about: About) -> Page:
        rows, per, x = tables["points"], unit("¤/kW-yr", about.currency), Axis("Plant size, MW")
        gains = {key: name for key, name in _GAINS.items() if rows[key].notna().any()}
        charts: Page = [
            Chart(
                title,
                x,
                Axis(label),
                [
                    Line(name, rows["size"], rows[key] * scale, str(at), "marked", list(rows.point))
                    for at, (key, name) in enumerate(gains.items())
                ],
            )
            for title, label, scale in (
                ("Per kW", per, 1),
                ("In total", unit("¤ million a year", about.currency), rows["size"] / 1000),
            )
        ]
        columns = {
            key: Column(name, per, 2) for key, name in (gains | {"error_bound": "Segment error at most"}).items()
        }
        return [*charts, table_of(rows, "By plant size", {"size": Column("Size", "MW"), **columns})]


@dataclass(frozen=True)
class _Behind(Trial):
    line: float
    size: float


@dataclass(frozen=True)
class _Site:
    """Per year."""

    farm_alone: float
    revenue: float
    curtailed_alone_mwh: float
    curtailed: float


def _line(result: Result) -> _Site:
    """The plant alone is not solved, since only the site's total matters here."""
    found = line_figures(result, result)
    keys = ("farm_alone", "together", "curtailed_alone_mwh", "curtailed_together_mwh")
    return _Site(*((found[key] or 0) / result.case.market.span_years for key in keys))


class LineStudy(Study):
    title: ClassVar[str] = "Storage or line"
    kind: Literal["line"] = "line"
    line_shares: tuple[float, ...] = spec("Line ratings", (0.4, 0.6, 0.8, 1.0), "× farm", min_length=1)
    plant_shares: tuple[float, ...] = spec("Plant sizes", (0.1, 0.3), "× farm", min_length=1)
    line_cost_per_kw: float = spec("Line cost", 500.0, "¤/kW", source="Assumption: give your own.", ge=0)

    def run(self, context: Context) -> Tables:
        base, farm = context.base, context.base.scenario.renewable.capacity_mw
        if not farm:
            raise InputError("The scenario has no wind or solar farm.", "Give its size first.", key="scenario_id")
        cost = context.cost(base)
        if cost is None:
            raise InputError(
                "The plant has no capital cost to set against the line's.", "Give one in the scenario's finance."
            )
        trials = [
            _Behind(
                Point(_scaled(base.plant, size * farm) | {"renewable.line_mw": line * farm}), line * farm, size * farm
            )
            for size in sorted(set(self.plant_shares))
            for line in sorted(set(self.line_shares))
        ]
        rows = frame(zip(trials, context.solve(trials, _line), strict=True))
        bare = rows.drop_duplicates("line").assign(
            size=0.0, revenue=rows.farm_alone, curtailed=rows.curtailed_alone_mwh, point=""
        )
        rows = frame([*bare.to_dict("records"), *rows.to_dict("records")])
        rows["charge"] = (
            1000 * base.finance.capital_charge_rate * (rows.line * self.line_cost_per_kw + rows["size"] * cost.per_kw)
        )
        rows["counted"] = rows.farm_alone + base.finance.captured_share * (rows.revenue - rows.farm_alone)
        rows["surplus"] = rows.counted - rows.charge
        context.remarks.note(f"The plant costs {money(cost.per_kw, cost.money.currency)} per kW ({cost_source(cost)}).")
        return {"points": rows[rows["size"] > 0], "all": rows}

    def present(self, tables: Tables, about: About) -> Page:
        rows, yearly = tables["all"], unit("¤/yr", about.currency)
        best = rows.loc[rows.surplus.idxmax()]
        lines = [
            Line(
                f"{size:g} MW of storage",
                own.line,
                own.surplus / 1e6,
                str(at),
                "marked",
                list(own.point) if size else (),
            )
            for at, (size, own) in enumerate(rows.groupby("size"))
        ]
        columns = {
            "line": Column("Line", "MW"),
            "size": Column("Storage", "MW"),
            "revenue": Column("Site revenue", yearly, 0),
        }
        columns |= {
            "charge": Column("Capital charge", yearly, 0),
            "surplus": Column("Surplus", yearly, 0),
            "curtailed": Column("Curtailed", "MWh/yr", 0),
        }
        note = (
            f"The surplus counts the farm's own revenue and {rate(about.finance.captured_share)} of what storage adds. "
            "The capital charge stands for fixed O&M, tax and fade; no capacity payment is counted."
        )
        return [
            Text(
                f"The best of these is a line of {best.line:g} MW with {best['size']:g} MW of storage, at a "
                f"capital charge rate of {rate(about.finance.capital_charge_rate)}.",
                leads=True,
            ),
            Chart(
                "The site's revenue, less the charge on line and storage",
                Axis("Line rating, MW"),
                Axis(unit("¤ million a year", about.currency)),
                lines,
            ),
            table_of(rows, "Storage against transmission", columns, note),
        ]
