"""Which sizes of expander, compressor and store give the best return on their cost."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, ClassVar, Literal

import numpy as np

from caesgui.pages.answer import cost_source
from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Part, Surface, Table, Text, number, unit
from caesgui.prices.reading.text import listed
from caesgui.studies.choosing import AtPlaces
from caesgui.studies.context import Context
from caesgui.studies.places import check_coverage
from caesgui.studies.points import Frame, Point, Trial, frame, from_columns
from caesgui.studies.side_by_side import LOCATION, are_several, changes_from, curves, of_base, where
from caesgui.studies.study import About, Tables, over_span, table_of
from solver.checks.findings.of_investment import of_table_4
from solver.checks.findings.of_studies import of_components
from solver.errors import InputError, located
from solver.fields import spec, specs
from solver.finance.components import Component, scaled, table_4, total_cost
from solver.inputs.plant import Plant
from solver.inputs.presets import COMPONENTS, DRURY


@dataclass(frozen=True)
class _Size(Trial):
    part: str  # of the study: the map, its axes, or the hours
    expander: float  # as shares of the base plant's
    compressor: float
    discharge_mw: float
    charge_mw: float
    storage_hours: float
    cost: float

    @property
    def is_base(self) -> bool:
        return self.part != "hours" and self.expander == self.compressor == 1


@dataclass(frozen=True)
class _Costing:
    components: tuple[Component, ...]
    year: int | None = None  # of their dollars, if they are not in the prices' money
    factor: float = 1.0  # to the prices' money
    is_the_plants: bool = True  # false if they serve only to compare sizes

    @property
    def in_prices_money(self) -> tuple[Component, ...]:
        return scaled(self.components, self.factor)

    def carried(self, expander: float) -> dict[str, Any]:
        """The changes that make a scenario of this size cost what the study says: the base plant's lines stay whole."""
        table = [
            each.model_dump() | ({"cost": each.cost / expander} if each.scales_with == "base" else {})
            for each in self.components
        ]
        own = {"capital_cost_per_kw": None, "capital_cost_per_kwh": None, "cost_year": self.year}
        changes = own | {"cost_preset": COMPONENTS, "components": table}
        return {f"finance.{key}": value for key, value in changes.items()} if self.is_the_plants else {}


class Sizing(AtPlaces):
    title: ClassVar[str] = "Sizing"
    kind: Literal["sizing"] = "sizing"
    smallest: float = spec(
        "Smallest size", 0.5, help="Of the scenario's expander and compressor.", percent=True, gt=0, le=1
    )
    largest: float = spec("Largest size", 2.4, source=f"{DRURY}, Figures 11 to 13", percent=True, gt=1, le=20)
    steps: int = spec("Sizes each way", 20, ge=2, le=60)
    hours: tuple[float, ...] = spec("Hours of storage", (4, 6, 8, 10, 12, 16, 20, 30, 40), "h", min_length=1)
    components: tuple[Component, ...] = spec(
        "Component costs",
        (),
        help="In the prices' money. Left empty, the scenario's own capital cost, split by what it follows.",
        blank="the scenario's",
    )

    def _costing(self, context: Context, place: str) -> _Costing:
        """A copy of Table 4 is no choice of the user's: the first release put one in every study."""
        plant, remarks = context.base.plant, context.remarks
        if self.components not in ((), table_4(True), table_4(False)):
            remarks.note("Capital costs are from the study's own component table.")
            return _Costing(self.components)
        if cost := context.cost(context.base, place):
            split = "" if cost.table else " Its split between power and energy capacity is our assumption."
            remarks.note(f"Capital costs follow the scenario's: {cost_source(cost)}.{split}", place)
            return _Costing(cost.stated_components(plant), cost.stated_year, cost.factor)
        remarks.note(f"The scenario has no capital cost, so costs are from {DRURY}, Table 4, in 2009 US dollars.")
        remarks.find(*of_table_4(plant))
        return _Costing(table_4(plant.burns_gas), is_the_plants=False)

    def _trials(self, costing: _Costing, with_map: bool, context: Context) -> list[_Size]:
        base, components = context.base.plant, costing.in_prices_money
        sizes = np.linspace(self.smallest, self.largest, self.steps).round(9).tolist()
        shapes = [("map", d, c, base.storage_hours / d) for d, c in product(sizes, sizes) if with_map]
        shapes += [
            ("axes", d, c, base.storage_hours / d)
            for size in sorted({*sizes, 1.0})
            for d, c in sorted({(size, 1.0), (1.0, size)})
            if 1.0 not in sizes or not with_map
        ]
        shapes += [("hours", 1.0, 1.0, hours) for hours in sorted(set(self.hours))]
        trials = []
        for part, expander, compressor, hours in shapes:
            sized = {
                "discharge_mw": expander * base.discharge_mw,
                "charge_mw": compressor * base.charge_mw,
                "storage_hours": hours,
            }
            ramp = {"ramp_mw_per_minute": expander * base.ramp_mw_per_minute} if base.ramp_mw_per_minute else {}
            at = Point({f"plant.{key}": value for key, value in (sized | ramp).items()} | costing.carried(expander))
            cost = total_cost(components, context.setup(at).plant, base)
            trials.append(_Size(at, part, expander, compressor, **sized, cost=cost))
        return trials

    def run(self, context: Context) -> Tables:
        stops, trials, costs = self.stops(context), list[_Size](), []
        for stop in stops:
            with located(stop.label):
                costing = self._costing(stop.context(context), stop.label)
            trials += stop.trials(context, partial(self._trials, costing, len(stops) == 1))
            place = {"location": stop.label} if stop.label else {}
            costs += [place | each.model_dump() for each in costing.in_prices_money if each.cost]
        context.remarks.find(*of_components(costing.components))
        if context.base.plant.ramp_mw_per_minute:
            context.remarks.note("The ramp rate is scaled with the expander.")
        # The base plant is solved first, so that the findings are the scenario's own.
        order = sorted(trials, key=lambda each: not each.is_base)
        check_coverage(context, order)
        rows, keys = context.yearly(order), list(trials[0].labels)
        found = frame(trials)[keys].merge(over_span(rows, keys), on=keys)
        found["roi"] = found.net_revenue / found.cost / _base_returns(found, trials)
        tables = {"points": found[[*keys, "point", "net_revenue", "value", "roi"]], "components": frame(costs)}
        return tables | _over_years(tables["points"], rows, keys, context.base.plant) if stops[1:] else tables

    def present(self, tables: Tables, about: About) -> Page:
        rows = tables["points"]
        if are_several(rows):
            return _side_by_side(tables, about)
        grid, hours, sized = rows[rows.part == "map"], rows[rows.part == "hours"], rows[rows.part != "hours"]
        sizes, best, longest = grid.expander.unique(), sized.loc[sized.roi.idxmax()], hours.loc[hours.roi.idxmax()]
        text = (
            f"The best plant has {best.discharge_mw:.4g} MW out and {best.charge_mw:.4g} "
            f"MW in, with {number(best.roi, 2)} times "
            f"the base plant's return. At the base powers the best duration is {longest.storage_hours:g} hours."
        )
        edges = ["the best sizes lie on the edge of the map"] * bool(
            {best.expander, best.compressor} & {sizes[0], sizes[-1]}
        )
        edges += ["the best duration is at an end of its range"] * (
            longest.storage_hours in (hours.storage_hours.min(), hours.storage_hours.max())
        )
        surface = Surface(
            "Relative ROI",
            sizes,
            sizes,
            grid.roi.to_numpy().reshape(len(sizes), -1),
            1.0,
            contours=True,
            points=list(grid.point),
        )
        marks = [
            Line("Base", [1], [1], "ink", "points"),
            Line("Best", [best.expander], [best.compressor], "best", "points"),
        ]
        size, roi = Axis("Size, of the base plant's", percent=True), Axis("Relative ROI")
        curves = [
            _curve("Expander", sized[sized.compressor == 1], "expander", "discharge"),
            _curve("Compressor", sized[sized.expander == 1], "compressor", "charge"),
        ]
        return [
            *where(rows),
            Text(
                f"{text} A wider range may hold a better plant: {', and '.join(edges)}." if edges else text,
                warning=bool(edges),
            ),
            Chart(
                "Relative ROI, with the energy capacity held fixed",
                Axis("Expander", percent=True),
                Axis("Compressor", percent=True),
                [surface, *marks],
            ),
            Chart("One machine at a time", size, roi, curves, half=True),
            Chart(
                "Hours of storage", Axis("Storage, h"), roi, [_curve("", hours, "storage_hours", "level")], half=True
            ),
            table_of(rows.sort_values("roi", ascending=False), "Plants by relative ROI", _columns(about)),
            *([_costs_table(tables["components"])] if "components" in tables else []),
        ]


def _base_returns(found: Frame, trials: list[_Size]) -> list[float]:
    """For each trial, net revenue over cost of the base plant at its place."""
    returns = {}
    for trial, net_revenue in zip(trials, found.net_revenue, strict=True):
        if trial.is_base:
            if net_revenue <= 0 or trial.cost <= 0:
                raise InputError(
                    "The base plant earns or costs nothing, so returns relative to it mean nothing.",
                    "Change the scenario or the costs.",
                    place=trial.place,
                )
            returns[trial.place] = net_revenue / trial.cost
    return [returns[trial.place] for trial in trials]


def _over_years(found: Frame, years: Frame, keys: list[str], plant: Plant) -> Tables:
    """With what each size adds to the base plant's net revenue, and how that and its relative ROI vary by year."""
    base = years[(years.part == "axes") & (years.expander == 1) & (years.compressor == 1)]
    earned, cost = of_base(years, base), years.location.map(base.groupby("location").cost.first())
    years = years.assign(
        change=changes_from(years, base, plant),
        roi=(years.net_revenue / years.cost / (earned / cost)).where(earned > 0),
    )
    change = over_span(years, keys, "change")
    spreads = change[keys].assign(
        change=change.value, change_spread=change.spread, roi_spread=over_span(years, keys, "roi").spread
    )
    kept = [*keys, "point", "year", "year_label", "share", "net_revenue", "change", "roi"]
    return {"points": found.merge(spreads, on=keys), "years": found[keys].merge(years[kept], on=keys)}


def _columns(about: About) -> dict[str, Column]:
    return {
        "discharge_mw": Column("Discharge", "MW", 1),
        "charge_mw": Column("Charge", "MW", 1),
        "storage_hours": Column("Storage", "h", 1),
        "value": Column("Net revenue", unit("¤/kW-yr", about.currency), 2),
        "cost": Column("Capital cost", digits=0),
        "roi": Column("Relative ROI", digits=3),
    }


def _side_by_side(tables: Tables, about: About) -> Page:
    """Drury's Figures 11 and 12: one part at a time, at each location."""
    rows, per, page = tables["points"], unit("¤/kW-yr", about.currency), list[Part]()
    sized = rows[rows.part == "axes"]
    parts = {
        "expander": ("Expander", sized[sized.compressor == 1], Axis("Expander, of the base plant's", percent=True)),
        "compressor": ("Compressor", sized[sized.expander == 1], Axis("Compressor, of the base plant's", percent=True)),
        "storage_hours": ("Storage", rows[rows.part == "hours"], Axis("Storage, h")),
    }
    best = from_columns({"location": rows.location.unique()})
    columns = dict(LOCATION)
    for key, (name, own, x) in parts.items():
        if key != "storage_hours":  # which the sensitivity study draws
            page.append(curves(own, f"{name}: change in net revenue", (x, Axis(per)), key, "change", "change_spread"))
        page.append(curves(own, f"{name}: relative ROI", (x, Axis("Relative ROI")), key, "roi", "roi_spread"))
        top = own.loc[own.groupby("location", sort=False).roi.idxmax()]
        best[key], best[f"{key}_roi"] = top[key].to_numpy(), top.roi.to_numpy()
        size = Column(name, "h", 1) if key == "storage_hours" else Column(name, digits=0, percent=True)
        columns |= {key: size, f"{key}_roi": Column("Its ROI", digits=2)}
    at_an_end = [
        name.lower() for key, (name, own, _) in parts.items() if best[key].isin([own[key].min(), own[key].max()]).any()
    ]
    edge = f"A wider range may hold a better plant. Best at an end of its range: {listed(at_an_end)}."
    figures = LOCATION | _columns(about) | {"change": Column("Change", per, 2)}
    note = "The change is per kW of the base plant. Choose one location for the map of both machines."
    costs = tables["components"]
    first = costs[costs.location == costs.location.iloc[0]]
    return [
        *[Text(edge, warning=True)] * bool(at_an_end),
        table_of(best, "The best size of each part, with the others held", columns),
        *page,
        table_of(rows, "Plants by location", figures, note),
        replace(_costs_table(first), title=f"Component costs used at {first.location.iloc[0]}"),
    ]


def _costs_table(components: Frame) -> Table:
    columns = {key: Column(field.label, digits=2 if key == "cost" else None) for key, field in specs(Component).items()}
    note = (
        "What follows the base plant costs the same in total at every size, which favours a larger one: Drury et al. "
        "do not say how it scales. A plant that is opened as a scenario takes these costs along."
    )
    return table_of(components, "Component costs used", columns, note * any(components.scales_with == "base"))


def _curve(name: str, rows: Frame, key: str, colour: str) -> Line:
    rows = rows.sort_values(key)
    return Line(name, rows[key], rows.roi, colour, "marked", list(rows.point))
