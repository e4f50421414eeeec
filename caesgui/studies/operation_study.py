"""How each plant spends its time, and how its profit is spread over the weeks."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Part, Text, unit
from caesgui.pages.revenue_page import stacked
from caesgui.studies.choosing import AtPlaces, OfPlants
from caesgui.studies.context import Context
from caesgui.studies.points import Frame, PlantTrial, Point, Way, frame
from caesgui.studies.side_by_side import LOCATION, curves
from caesgui.studies.study import About, Tables, over_span, table_of
from solver.analysis.bounds import break_even_selling_price
from solver.analysis.yearly import YearRow, years_of
from solver.inputs.market import DAY
from solver.results.result import MODES, Result
from solver.schedules.settlement import net_by_step

_MOST_BARS = 24
_SHORT = {Way.ARBITRAGE: "arb.", Way.CO_OPTIMISED: "co-opt."}


@dataclass(frozen=True)
class _Dispatched(PlantTrial):
    way: Way


@dataclass(frozen=True)
class _Fortnight:
    fortnight: int


@dataclass(frozen=True)
class _Week:
    profit: float


@dataclass(frozen=True)
class _BreakEven:
    purchase: float
    selling: float


@dataclass(frozen=True)
class _Tables:
    """The rows of one plant. A year and a fortnight come with the share of time in each mode."""

    points: list[tuple[YearRow, dict[str, float]]]
    fortnights: list[tuple[_Fortnight, dict[str, float]]]
    weeks: list[_Week]
    prices: list[_BreakEven]


def _measure(result: Result) -> _Tables:
    case, market = result.case, result.case.market
    day_of_year = (market.local.astype("datetime64[D]") - market.local.astype("datetime64[Y]")).astype(int)
    fortnight, week = np.minimum(day_of_year // 14, 25), (market.times - market.times[0]) // (7 * DAY)
    whole = np.bincount(week) >= 7 * 24 / market.step_hours - 1
    weekly = np.bincount(week, net_by_step(result.money))[whole] / (1000 * case.plant.discharge_mw)
    purchase = np.array([0, max(np.percentile(case.price("energy"), 90), 1)])
    selling = break_even_selling_price(case, purchase)
    return _Tables(
        [(row, result.mode_shares(each.year.steps)) for row, each in zip(years_of(result), result.years, strict=True)],
        [(_Fortnight(int(at) + 1), result.mode_shares(fortnight == at)) for at in np.unique(fortnight)],
        [_Week(profit) for profit in weekly.tolist()],
        [_BreakEven(x, y) for x, y in zip(purchase, selling, strict=True)],
    )


def _modes(rows: Frame, title: str, names: list[str], sideways: bool, label: str = "") -> Chart:
    layers = stacked(range(len(rows)), [(text, mode, rows[mode]) for mode, text in MODES.items()], sideways)
    along, share = Axis(label, names), Axis("Share of time", percent=True)
    return Chart(title, share if sideways else along, along if sideways else share, layers)


def _mean_modes(rows: Frame, by: list[str]) -> Frame:
    """Over the years, each by the share of it that is covered."""
    found = over_span(rows, by)
    return found.assign(**{mode: over_span(rows, by, mode).value for mode in MODES})


def _mode_columns(about: About) -> dict[str, Column]:
    shares = {mode: Column(text, digits=1, percent=True) for mode, text in MODES.items()}
    return {"per_kw_year": Column("Net revenue", unit("¤/kW-yr", about.currency), 2)} | shares


def _side_by_side(tables: Tables, about: About) -> Page:
    """Drury's Figure 3. Where the bars would be too many to read, the years are taken together."""
    years, page = tables["points"], list[Part]()
    for plant, own in years.groupby("plant", sort=False):
        ways = ["way"] * (own.way.nunique() > 1)
        if len(own) <= _MOST_BARS:
            keys, title = ["location", "year_label", *ways], "by location and year"
            own = own.assign(order=own.groupby("location", sort=False).ngroup()).sort_values(["order", "year", "way"])
        else:
            keys, title = ["location", *ways], "by location, over all years"
            own = _mean_modes(own, ["location", "way"])
            own = own.assign(order=own.groupby("location", sort=False).ngroup()).sort_values(["order", "way"])
        names = own.assign(way=own.way.map(_SHORT))[keys].agg(", ".join, axis=1)
        page.append(_modes(own, f"{plant}: modes {title}", list(names), True))
    fortnights = tables["fortnights"]
    first = fortnights[fortnights.plant == fortnights.plant.iloc[0]]
    first = first.drop_duplicates(["location", "fortnight"]).drop(columns="point")
    axes = Axis("Fortnight of the year"), Axis("Share of time", percent=True)
    page += [
        curves(first, f"{first.plant.iloc[0]}: {MODES[mode].lower()} by fortnight", axes, "fortnight", mode)
        for mode in ("full_discharge", "part_discharge")
    ]
    columns = LOCATION | {"year_label": Column("Year"), "way": Column("Dispatch")} | _mode_columns(about)
    columns |= {mode: Column(text.partition(" ")[0], text.partition(" ")[2], 1, True) for mode, text in MODES.items()}
    page.append(Text("By fortnight, it is the mean year, co-optimised wherever services are sold."))
    by_plant = years.assign(way=years.way.map(_SHORT)).groupby("plant", sort=False)
    return [*page, *(table_of(own, f"{plant}: share of time in each mode", columns) for plant, own in by_plant)]


class OperationStudy(AtPlaces, OfPlants):
    title: ClassVar[str] = "Operation"
    kind: Literal["operation"] = "operation"

    def _trials(self, context: Context) -> list[PlantTrial]:
        plants = context.chosen_plants(self.plant_ids)
        if not self.chooses_places:
            return [PlantTrial(Point(plant=each.plant), each.name) for each in plants]
        return [
            _Dispatched(Point(plant=each.plant, arbitrage=way is Way.ARBITRAGE), each.name, way)
            for each in plants
            for way in context.ways
        ]

    def run(self, context: Context) -> Tables:
        trials = self.trials(context, self._trials)
        found = list(zip(trials, map(vars, context.solve(trials, _measure)), strict=True))
        return {name: frame((own, row) for own, parts in found for row in parts[name]) for name in found[0][1]}

    def present(self, tables: Tables, about: About) -> Page:
        if self.chooses_places:
            return _side_by_side(tables, about)
        years, weeks, price = tables["points"], tables["weeks"], unit("¤/MWh", about.currency)
        page: Page = [_modes(years, "Modes by year", list(years.plant + ", " + years.year_label), True)]
        for plant, own in tables["fortnights"].groupby("plant", sort=False):
            page.append(
                _modes(own, f"{plant} by fortnight", [str(at) for at in own.fortnight], False, "Fortnight of the year")
            )
        if len(weeks):
            edges = np.histogram_bin_edges(weeks.profit.clip(upper=weeks.profit.quantile(0.98)), 16)
            lines = [
                Line(
                    plant, edges, np.histogram(own.profit.clip(upper=edges[-1]), edges)[0] / len(own), str(at), "steps"
                )
                for at, (plant, own) in enumerate(weeks.groupby("plant", sort=False))
            ]
            x = Axis(unit("¤/kW-week; the last bin holds all above", about.currency))
            page.append(Chart("Weekly profit", x, Axis("Share of weeks", percent=True), lines))
        lines = [
            Line(plant, own.purchase, own.selling, str(at), "marked", list(own.point))
            for at, (plant, own) in enumerate(tables["prices"].groupby("plant", sort=False))
        ]
        page.append(
            Chart(
                "Break-even selling price at full load, with fees, and fuel and carbon at their mean",
                Axis(f"Purchase price, {price}"),
                Axis(price),
                lines,
            )
        )
        columns = {"plant": Column("Plant"), "year_label": Column("Year")} | _mode_columns(about)
        return [*page, table_of(years, "Share of time in each mode", columns)]
