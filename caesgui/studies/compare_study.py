"""Plants by locations by years: arbitrage only against co-optimised."""

from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar, Literal, Self

import numpy as np

from caesgui.pages.breakeven_page import cost_band
from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Page, Text, Whiskers, number, rate, unit
from caesgui.scenarios.price_index import us_cpi
from caesgui.scenarios.scenario import Scenario
from caesgui.studies.choosing import AtPlaces, OfPlants, locations_field
from caesgui.studies.context import Context
from caesgui.studies.coverage import Coverage
from caesgui.studies.points import Frame, Point, Trial, Values, Way, frame, from_columns
from caesgui.studies.study import About, Tables, over_span, table_of
from solver.analysis.yearly import MonthRow, YearRow, months_of, years_of
from solver.dispatch.solve import solve
from solver.errors import InputError, suggest
from solver.fields import Model, spec
from solver.finance.breakeven import equivalent_capital_cost
from solver.inputs.built_in import BUILT_IN, CONTINGENCY
from solver.inputs.market import LEAST_COMPARABLE_SHARE
from solver.inputs.services import REGULATING, UP
from solver.results.result import Result

_MONEY = ("net_revenue", "per_kw_year", "sales", "reserves", "operating_cost", "mean_price", "mean_gas")


@dataclass(frozen=True)
class _Trial(Trial):
    plant: str
    location: str
    way: Way

    @property
    def subject(self) -> str:
        return f"{self.plant}, {self.location}"


def _measure(result: Result) -> tuple[list[YearRow], list[MonthRow]]:
    return years_of(result), months_of(result)


class IndexYear(Model):
    year: int = spec("Year", ge=1900, le=2200)
    value: float = spec("Index", gt=0)


class Compare(AtPlaces, OfPlants):
    title: ClassVar[str] = "Compare"
    kind: Literal["compare"] = "compare"
    locations: tuple[str, ...] = locations_field("All")
    services: tuple[str, ...] | None = spec(
        "Ancillary services",
        None,
        help="Sold when co-optimised, where the data has their prices. Left empty: the scenario's own if it has a "
        "rulebook or sells a new product, and otherwise the contingency reserves.",
        refers="products",
    )
    money_year: int | None = spec(
        "In money of",
        None,
        help="Amounts in constant money of this year, by the index.",
        blank="the day",
        ge=1900,
        le=2200,
    )
    index: tuple[IndexYear, ...] = spec("Price index", (), help="Left empty, US CPI-U.", advanced=True)

    def filled_in(self, scenario: Scenario) -> Self:
        if self.services is not None:
            return self
        sold, book = scenario.operation.services, scenario.rulebook
        if sold and (book or set(sold) - BUILT_IN.keys()):
            return self.changed(services=sold)
        listed = [key for key, each in book.products.items() if each.kind != REGULATING] if book else CONTINGENCY
        return self.changed(services=listed)

    @property
    def chooses_places(self) -> bool:
        return True

    @property
    def constant_money_year(self) -> int | None:
        return self.money_year

    def run(self, context: Context) -> Tables:
        currency, trials = self.currency(context), list[_Trial]()
        wanted, products = self.filled_in(context.base.scenario).services or (), context.base.product_list
        if wrong := next((key for key in wanted if key not in products.keys), None):
            raise InputError(f"The scenario has no product '{wrong}'.", suggest(wrong, products.keys), key="services")
        if self.services is None and wanted != CONTINGENCY:
            context.remarks.note(f"Co-optimised, the plants sell {', '.join(map(products.label, wanted))}.")
        for stop, plant, way in product(self.stops(context, wanted), context.chosen_plants(self.plant_ids), Way):
            at = replace(stop.point, plant=plant.plant, arbitrage=way is Way.ARBITRAGE)
            trials.append(_Trial(at, plant.name, stop.label, way))
        # Co-optimised first, so that each subject's findings are of its case with services.
        order = sorted(range(len(trials)), key=lambda at: trials[at].point.arbitrage)
        found = dict(zip(order, context.solve([trials[at] for at in order], _measure), strict=True))
        rows = frame((trial, year) for at, trial in enumerate(trials) for year in found[at][0])
        context.remarks.find(*Coverage((trials[at].location, found[at][1]) for at in order).findings())
        rows["capital_cost_per_kw"] = self._costs(context, rows)
        if self.money_year is not None:
            deflators = self._deflators(rows.year, currency)
            rows[list(_MONEY)] = rows[list(_MONEY)].mul(deflators, axis=0)
            # A cost is in the mean money of its case's years.
            level, years = (each.groupby(rows.point).transform("sum") for each in (rows.share / deflators, rows.share))
            rows["capital_cost_per_kw"] *= years / level
        return {"points": rows, "days": _same_days(context, [each.point for each in trials[:2]])}

    def _costs(self, context: Context, rows: Frame) -> list[float]:
        found = {}
        for row in rows[rows.way == Way.CO_OPTIMISED].drop_duplicates(["plant", "location"]).itertuples():
            cost = context.cost(context.setup(Point.read(row.point)), f"{row.plant}, {row.location}")
            found[row.plant, row.location] = cost.per_kw if cost else np.nan
        return [found[key] for key in zip(rows.plant, rows.location, strict=True)]

    def _deflators(self, years: Values, currency: str) -> Values:
        if not self.index and currency != "USD":
            raise InputError(f"US CPI-U does not suit {currency}.", "Enter or import an index.", key="index")
        index = {row.year: row.value for row in self.index} or us_cpi()
        if lacking := sorted({*years, self.money_year} - index.keys()):
            raise InputError(
                f"The price index has no value for {lacking[0]}.", "Enter or import one that has.", key="index"
            )
        return index[self.money_year or 0] / years.map(index)

    def present(self, tables: Tables, about: About) -> Page:
        rows, keys = tables["points"], ["plant", "location", "year"]
        money = f" of {self.money_year}" if self.money_year else ""
        per = unit("¤/kW-yr", about.currency) + money
        alone, both = (rows[rows.way == way] for way in Way)
        wide = both.merge(alone[[*keys, "per_kw_year", "sales", "operating_cost"]], on=keys, suffixes=("", "_alone"))
        wide["added"] = wide.per_kw_year - wide.per_kw_year_alone
        columns = {"plant": Column("Plant"), "location": Column("Location"), "year_label": Column("Year")}
        figures = {
            "per_kw_year": "Co-opt. net",
            "sales": "Sales",
            "reserves": "Reserves",
            "operating_cost": "Operating cost",
        }
        figures |= {"per_kw_year_alone": "Arb. net", "sales_alone": "Arb. sales", "operating_cost_alone": "Arb. cost"}
        columns |= {key: Column(label, per, 1) for key, label in figures.items()}
        columns |= {
            "mean_price": Column("Mean price", unit("¤/MWh", about.currency) + money, 1),
            "mean_gas": Column("Mean gas", unit("¤/MMBtu", about.currency) + money, 2),
        }
        added = over_span(wide, ["plant"], "added")
        spread = {
            key: Column(label, per, 1)
            for key, label in (("value", "Mean"), ("spread", "Std. dev."), ("low", "Least"), ("high", "Most"))
        }
        whole = wide[wide.share >= LEAST_COMPARABLE_SHARE]
        plotted = whole if len(whole) else wide
        return [
            _scatter(plotted, per),
            table_of(added, "What reserves add, over locations and years", {"plant": Column("Plant"), **spread}),
            *_plant_against_plant(plotted, per),
            *_ranges(rows, about, per, money),
            *_day_charts(tables["days"], wide.plant.iloc[0], wide.location.iloc[0], about),
            table_of(wide, "Net revenue by plant, location and year", columns),
        ]


def _same_days(context: Context, points: list[Point]) -> Frame:
    """The three days on which arbitrage alone delivers most, under both ways of running."""
    alone, both = (solve(context.case(at), "fast", context.runner) for at in points)
    market = alone.case.market
    day = market.days - market.days.min()
    daily = np.bincount(day, alone.flows[1])
    first = int(np.convolve(daily, np.ones(min(3, len(daily))), "valid").argmax())
    columns = {"local": market.times + market.offsets, "price": alone.case.price("energy")}
    columns |= {way.value: result.flows[1] - result.flows[0] for way, result in zip(Way, (alone, both), strict=True)}
    columns["Reserves held"] = both.schedule.room(both.case.legs(*UP), both.schedule.award)
    return from_columns(columns)[(day >= first) & (day < first + 3)]


def _day_charts(days: Frame, plant: str, location: str, about: About) -> Page:
    edges = np.append(days.local, days.local.iloc[-1] + days.local.diff().fillna(3600).iloc[-1])
    colours = {"Reserves held": "reserves", Way.ARBITRAGE: "arbitrage", Way.CO_OPTIMISED: "discharge"}
    lines = [Line(name, edges, days[name], colour, "steps") for name, colour in colours.items()]
    price = Line("", edges, days.price, "energy", "steps")
    return [
        Chart(f"{plant} at {location}: two dispatches", Axis(dates=True), Axis("Net output, MW"), lines),
        Chart("The energy price on those days", Axis(dates=True), Axis(unit("¤/MWh", about.currency)), [price]),
    ]


def _one_to_one(*values: Values) -> Line:
    ends = [min(0, *(each.min() for each in values)), max(each.max() for each in values)]
    return Line("1:1", ends, ends, "faint", "dashed")


def _scatter(wide: Frame, per: str) -> Chart:
    layers: list[Layer] = [_one_to_one(wide.per_kw_year_alone, wide.per_kw_year)]
    for at, (plant, own) in enumerate(wide.groupby("plant", sort=False)):
        x, y, name = own.per_kw_year_alone, own.per_kw_year, plant
        if len(own) > 2 and x.std() > 1e-9 and y.std() > 1e-9:
            slope, height = np.polyfit(x, y, 1)
            name = f"{plant}: {number(height, 1)} + {number(slope, 2)}x, R² {np.corrcoef(x, y)[0, 1] ** 2:.2f}"
            layers.append(Line("", [x.min(), x.max()], [height + slope * x.min(), height + slope * x.max()], str(at)))
        layers.append(Line(name, x, y, str(at), "points", list(own.point)))
    return Chart(
        "Co-optimised against arbitrage only", Axis(f"Arbitrage only, {per}"), Axis(f"Co-optimised, {per}"), layers
    )


def _plant_against_plant(wide: Frame, per: str) -> Page:
    first, *others = wide.plant.unique()
    paired = wide.merge(
        wide[wide.plant == first][["location", "year", "per_kw_year"]],
        on=["location", "year"],
        suffixes=("", "_first"),
    )
    layers: list[Layer] = [_one_to_one(wide.per_kw_year)]
    for at, plant in enumerate(others, 1):
        own = paired[paired.plant == plant]
        layers.append(Line(plant, own.per_kw_year_first, own.per_kw_year, str(at), "points", list(own.point)))
    return [Chart("Plant against plant, co-optimised", Axis(f"{first}, {per}"), Axis(per), layers)] if others else []


def _ranges(rows: Frame, about: About, per: str, money: str) -> Page:
    page: Page = []
    for name, own in rows.groupby("plant", sort=False):
        places = list(own.location.unique())
        cost = own.capital_cost_per_kw.mean() if "capital_cost_per_kw" in own else None
        for title, label, scale, layers in (
            (f"{name}: net revenue", per, lambda revenue: revenue, list[Layer]()),
            (
                "Supportable cost",
                unit("¤/kW", about.currency) + money,
                lambda revenue: equivalent_capital_cost(revenue, about.finance),
                cost_band(cost, about.finance.cost_uncertainty, about.currency),
            ),
        ):
            for shift, way, colour in ((-0.19, Way.ARBITRAGE, "arbitrage"), (0.19, Way.CO_OPTIMISED, "net")):
                found, at = over_span(own[own.way == way], ["location"]), np.arange(len(places)) + shift
                layers.append(Bars(way, at, 0 * at, scale(found.value), colour, 0.36, sideways=True))
                if (known := (found.low < found.high).to_numpy()).any():
                    low, high = scale(found.low[known]), scale(found.high[known])
                    layers.append(Whiskers("Years", at[known], low, high, sideways=True))
            page.append(Chart(title, Axis(label), Axis(categories=places), layers, half=True))
    return [
        *page,
        Text(
            f"Supportable cost is {rate(about.finance.captured_share)} of net revenue over the capital charge rate. "
            "Cost bands are in the same money as the revenue."
        ),
    ]
