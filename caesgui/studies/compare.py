"""Plants by locations by years: arbitrage only against co-optimised."""

import json
from itertools import product
from typing import ClassVar, Literal

import numpy as np

from caesgui.content.breakeven import cost_band
from caesgui.content.page import Axis, Bars, Chart, Column, Layer, Line, Page, Text, Whiskers, number, unit
from caesgui.files import resource
from caesgui.scenarios.casefile import read_toml
from caesgui.studies.base import About, Context, Frame, Study, Tables, frame, over_span, point, table_of
from solver.dispatch import solve
from solver.errors import InputError
from solver.fields import Model, spec
from solver.finance.breakeven import equivalent_capital_cost
from solver.operation import SERVICES
from solver.plant import Plant

MOST_PLACES = 40
_MONEY = ("net_revenue", "per_kw_year", "sales", "reserves", "operating_cost", "mean_price", "mean_gas")
_WAYS = ("Arbitrage only", "Co-optimised")


class IndexYear(Model):
    year: int = spec("Year", ge=1900, le=2200)
    value: float = spec("Index", gt=0)


class Compare(Study):
    title: ClassVar[str] = "Compare"
    kind: Literal["compare"] = "compare"
    plant_ids: tuple[str, ...] = spec("Plants", (), refers="plants", blank="All")
    data_ids: tuple[str, ...] = spec("Price data", (), refers="data", blank="The scenario's")
    locations: tuple[str, ...] = spec("Locations", (), refers="locations", blank="All")
    services: tuple[str, ...] = spec(
        "Services",
        ("spin", "nonspin"),
        help="Sold when co-optimised, where the data has their prices.",
        choices=SERVICES,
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

    def run(self, context: Context) -> Tables:
        base, points = context.base, []
        chosen = {own: data for own, data in context.data.items() if own in (self.data_ids or [base.scenario.data_id])}
        places = [
            (own, data, place)
            for own, data in chosen.items()
            for place in data.locations
            if place in self.locations or not (self.locations and place)
        ]
        if not 0 < len(places) <= MOST_PLACES:
            raise InputError(
                f"{len(places)} locations are chosen.", f"Choose from 1 to {MOST_PLACES}.", key="locations"
            )
        currencies = {data.currency_of(data.of_kind("energy")[place]) for _, data, place in places}
        if len(currencies | {base.data.currency_of(each) for each in base.data.of_kind("energy").values()}) > 1:
            raise InputError(
                "The prices are in different currencies.", "Compare prices of one currency.", key="data_ids"
            )
        for (own, data, place), plant in product(places, context.chosen_plants(self.plant_ids)):
            offered = [service for service in self.services if data.of_kind(service)]
            if lacking := [service for service in self.services if service not in offered]:
                context.notes[f"{data.label} has no prices for {', '.join(lacking)}, so none is sold there."] = None
            label = f"{data.name}, {place}" if place and len(chosen) > 1 else place or data.name
            for way, services in zip(_WAYS, ([], offered), strict=True):
                at = point({"prices.location": place or None, "operation.services": services}, plant.plant, own)
                points.append({"plant": plant.name, "location": label, "way": way, "point": at})
        rows = context.yearly(points)
        if self.money_year is not None:
            rows[list(_MONEY)] = rows[list(_MONEY)].mul(self._deflators(rows.year, currencies.pop()), axis=0)
        return {"points": rows, "days": _same_days(context, [row["point"] for row in points[:2]])}

    def _deflators(self, years: Frame, currency: str) -> Frame:
        cpi = read_toml(resource("cpi.toml"))
        if not self.index and currency != "USD":
            raise InputError(f"US CPI-U does not suit {currency}.", "Enter or import an index.", key="index")
        index = {row.year: row.value for row in self.index} or dict(enumerate(cpi["index"], cpi["first_year"]))
        if lacking := sorted({*years, self.money_year} - index.keys()):
            raise InputError(
                f"The price index has no value for {lacking[0]}.", "Enter or import one that has.", key="index"
            )
        return index[self.money_year or 0] / years.map(index)

    def present(self, tables: Tables, about: About) -> Page:
        rows, keys = tables["points"], ["plant", "location", "year_label", "share"]
        money = f" of {self.money_year}" if self.money_year else ""
        per = unit("¤/kW-yr", about.currency) + money
        alone, both = (rows[rows.way == way] for way in _WAYS)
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
            "mean_price": Column("Mean price", unit("¤/MWh", about.currency), 1),
            "mean_gas": Column("Mean gas", unit("¤/MMBtu", about.currency), 2),
        }
        added = over_span(wide, ["plant"], "added")
        spread = {
            key: Column(label, per, 1)
            for key, label in (("value", "Mean"), ("spread", "Std. dev."), ("low", "Least"), ("high", "Most"))
        }
        return [
            _scatter(wide, per),
            table_of(added, "What reserves add, over locations and years", {"plant": Column("Plant"), **spread}),
            *_plant_against_plant(wide, per),
            *_ranges(rows, about, per, money),
            *_day_charts(tables["days"], wide.plant.iloc[0], wide.location.iloc[0], about),
            table_of(wide, "Net revenue by plant, location and year", columns),
        ]


def _same_days(context: Context, points: list[str]) -> Frame:
    """The three days on which arbitrage alone delivers most, under both ways of running."""
    alone, both = (solve(context.setup(at).case, "fast", context.runner) for at in points)
    market = alone.case.market
    per_day = round(24 / market.step_hours)
    daily = np.add.reduceat(alone.flows[1], np.arange(0, len(market), per_day))
    first = per_day * int(np.convolve(daily, np.ones(min(3, len(daily))), "valid").argmax())
    columns = {"local": market.times + market.offsets, "price": alone.case.price("energy")}
    columns |= {way: result.flows[1] - result.flows[0] for way, result in zip(_WAYS, (alone, both), strict=True)}
    columns["Reserves held"] = np.sum(
        [both.schedule.award(service) for service in ("spin", "nonspin", "reg_up")], axis=0
    )
    return frame(columns).iloc[first : first + 3 * per_day]


def _day_charts(days: Frame, plant: str, location: str, about: About) -> Page:
    edges = np.append(days.local, days.local.iloc[-1] + days.local.diff().fillna(3600).iloc[-1])
    colours = {"Reserves held": "spin", _WAYS[0]: "arbitrage", _WAYS[1]: "discharge"}
    lines = [Line(name, edges, days[name], colour, "steps") for name, colour in colours.items()]
    price = Line("", edges, days.price, "energy", "steps")
    return [
        Chart(f"{plant} at {location}: two dispatches", Axis(dates=True), Axis("Net output, MW"), lines),
        Chart("The energy price on those days", Axis(dates=True), Axis(unit("¤/MWh", about.currency)), [price]),
    ]


def _one_to_one(*values: Frame) -> Line:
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
        wide[wide.plant == first][["location", "year_label", "per_kw_year"]],
        on=["location", "year_label"],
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
        plant = Plant(**json.loads(own.point.iloc[0])["plant"])
        places = list(own.location.unique())
        # The scenario's own cost figures are of its own plant; the others get their technology's.
        costing = (
            about.finance
            if plant == about.plant
            else type(about.finance)(cost_uncertainty=about.finance.cost_uncertainty)
        )
        for title, label, scale, layers in (
            (f"{name}: net revenue", per, lambda revenue: revenue, list[Layer]()),
            (
                "Supportable cost",
                unit("¤/kW", about.currency) + money,
                lambda revenue: equivalent_capital_cost(revenue, about.finance),
                cost_band(costing, plant, about.currency),
            ),
        ):
            for shift, way, colour in ((-0.19, _WAYS[0], "arbitrage"), (0.19, _WAYS[1], "net")):
                found, at = over_span(own[own.way == way], ["location"]), np.arange(len(places)) + shift
                layers.append(Bars(way, at, 0 * at, scale(found.value), colour, 0.36, sideways=True))
                if own.year.nunique() > 1:
                    layers.append(Whiskers("Years", at, scale(found.low), scale(found.high), sideways=True))
            page.append(Chart(title, Axis(label), Axis(categories=places), layers, half=True))
    return [
        *page,
        Text("Supportable cost is net revenue over the capital charge rate. Cost bands are in their sources' dollars."),
    ]
