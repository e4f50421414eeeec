"""Ranking every location of a data set, as Barba, Byrne and Nguyen do."""

from collections.abc import Callable
from itertools import product
from typing import ClassVar, Literal

import numpy as np

from caesgui.pages.breakeven_page import cost_band
from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Table, Text, unit
from caesgui.scenarios.price_index import us_cpi
from caesgui.studies.choosing import locations_field
from caesgui.studies.context import Context
from caesgui.studies.coverage import Coverage
from caesgui.studies.journal import Journal, Screened
from caesgui.studies.location_batches import OWN, screen
from caesgui.studies.places import moved_to, picks_given_up
from caesgui.studies.points import Frame, Point, Values, frame, from_columns
from caesgui.studies.study import About, Study, Tables, over_span, table_of
from solver.checks.findings.of_investment import of_investment
from solver.errors import InputError, suggest
from solver.fields import Model, spec
from solver.finance.breakeven import GROWTHS, LIVES, RATES, break_even_costs
from solver.finance.costs import Money, capital_cost
from solver.finance.terms import Finance
from solver.inputs.services import REGULATING

SETS = {"arbitrage": "Arbitrage", "regulation": "+ regulation", "all": "+ contingency"}
_COLUMNS = ["location", "year", "year_label", "share", "net_revenue", OWN]


class Site(Model):
    location: str = spec("Location", min_length=1)
    latitude: float = spec("Lat", ge=-90, le=90)
    longitude: float = spec("Lon", ge=-180, le=360)


def _by_year(screened: Screened) -> list[dict[str, object]]:
    """The years of the scenario's own services, with a column for what each set earns."""
    whole = [each for each in screened.earned if each.size == 1]
    return [
        {"location": screened.location}
        | {key: value for key, value in vars(own).items() if key in _COLUMNS}
        | {each.set: each.per_kw_year for each in whole if each.year == own.year}
        for own in whole
        if own.set == OWN
    ]


def _means(rows: Frame, column: str, places: Values) -> Values:
    return places.map(
        over_span(rows.dropna(subset=[column, "share"]), ["location"], column).set_index("location").value
    )


def _break_even(tables: Tables, places: Values, name: str) -> Callable[[Finance], Values]:
    """Of each location, with one set of services, on any terms."""
    revenues = {1.0: _means(tables["points"], name, places)}
    if (faded := tables.get("faded")) is not None:
        faded = faded[faded["set"] == name].assign(point="")
        revenues |= {size: _means(own, OWN, places) for size, own in faded.groupby("size")}
    return lambda finance: from_columns({"cost": break_even_costs(revenues, finance)}).cost


def _ranked(rows: Frame, coverage: Coverage) -> Frame:
    """With each location's rank, and the figure that it is ranked by."""
    if (ranks := coverage.in_shared_months()) is None:
        ranks = over_span(rows, ["location"]).set_index("location").value
    ranks = ranks.sort_index().sort_values(ascending=False, kind="stable")
    places = {place: at + 1 for at, place in enumerate(ranks.index)}
    ranked = rows.assign(rank=rows.location.map(places), ranked_by=rows.location.map(ranks))
    return ranked.sort_values(["rank", "year"])


def _capital_costs(rows: Frame, context: Context, currency: str) -> dict[str, float]:
    """Each location's, in the money of its own years."""
    base, shares, costs = context.base, dict[str, dict[int, float]](), {}
    for place, year, share in zip(rows.location, rows.year, rows.share, strict=True):
        shares.setdefault(place, {})[year] = share
    for at, (place, own) in enumerate(shares.items()):
        money = Money(currency, own, us_cpi())
        if not at:
            context.remarks.find(*of_investment(base.scenario.finance, base.plant, money))
        costs[place] = cost.per_kw if (cost := capital_cost(base.finance, base.plant, money)) else np.nan
    return costs


class Screen(Study):
    title: ClassVar[str] = "Screen"
    kind: Literal["screen"] = "screen"
    locations: tuple[str, ...] = locations_field("All")
    service_sets: tuple[str, ...] = spec(
        "Sets of ancillary services",
        tuple(SETS),
        help="Solved beside the scenario's own. Regulation is slow under the machine rule.",
        choices=SETS,
    )
    coordinates: tuple[Site, ...] = spec("Coordinates, for a map", ())

    @property
    def chooses_places(self) -> bool:
        return True

    def _sets(self, context: Context) -> dict[str, tuple[str, ...]]:
        products = context.base.product_list
        priced = {terms.key: terms for terms in products.priced}
        # Where the data prices a two-way product and its halves too, the halves are sold.
        kinds = {key: terms.kind for key, terms in priced.items() if not priced.keys() & set(terms.halves)}
        regulation = tuple(key for key, kind in kinds.items() if kind == REGULATING)
        reserves = tuple(key for key, kind in kinds.items() if kind != REGULATING)
        sets = {OWN: context.base.scenario.operation.services}
        for name, services, added in (
            ("arbitrage", (), True),
            ("regulation", regulation, regulation),
            ("all", reserves + regulation, reserves),
        ):
            if name in self.service_sets and added:
                sets[name] = services
            elif name in self.service_sets:
                context.remarks.note(f"The set '{SETS[name]}' is left out: the data has none of its prices.")
        return sets

    def _places(self, context: Context) -> list[str]:
        data = context.base.data
        known = set(data.addresses)
        if wrong := next((place for place in self.locations if place not in known), None):
            raise InputError(f"The data has no '{wrong}'.", suggest(wrong, data.locations), key="locations")
        return list(dict.fromkeys(self.locations or context.locations_in(data)))

    def currency(self, context: Context) -> str:
        return context.currency((context.base.data, place) for place in self._places(context))

    def others(self, context: Context) -> list[str]:
        return picks_given_up(context.base, [context.base.data], self.locations)

    def run(self, context: Context) -> Tables:
        currency, sets = self.currency(context), self._sets(context)
        places = self._places(context)
        context.check_stages((context.base.data, place) for place in places)
        solved = screen(context, places, sets, Journal(self.digest(context)))
        problems = frame(({"location": each.location}, problem) for each in solved for problem in each.problems)
        problems = problems.reindex(columns=["location", "year", "problem"])
        rows = frame(row for each in solved for row in _by_year(each)).reindex(columns=[*_COLUMNS, *list(sets)[1:]])
        if not len(rows := rows[rows[OWN].notna()]):
            raise InputError(
                "No location could be solved.", problems.problem.iloc[0] if len(problems) else "Choose other days."
            )
        if len(problems):
            count = problems.location.nunique()
            context.remarks.note(
                f"Left out or repaired, in whole or in part: {count:,} of the locations. A table says why."
            )
        coverage = Coverage((each.location, each.months) for each in solved)
        context.remarks.find(*coverage.findings(ranked=True))
        points = [Point(moved_to(context.base, context.base.data, place)).text for place in rows.location]
        rows = _ranked(rows.assign(point=points), coverage)
        by_place = {each.location: each for each in solved}
        for place in rows.location.unique():
            context.remarks.hear(place, by_place[place].notes, by_place[place].findings)
        tables = {"points": rows, "problems": problems}
        if faded := [({"location": each.location}, row) for each in solved for row in each.earned if row.size < 1]:
            tables["faded"] = frame(faded).drop(columns="year_label")
        ranking = over_span(rows, ["rank", "location"])[["rank", "location", "years", "value"]]
        tables["ranking"] = ranking.rename(columns={"value": "net_revenue_per_kw_year"}).assign(
            break_even_per_kw=_break_even(tables, ranking.location, OWN)(context.base.finance),
            capital_cost_per_kw=ranking.location.map(_capital_costs(rows, context, currency)),
        )
        return tables

    def present(self, tables: Tables, about: About) -> Page:
        rows, finance, per_kw = tables["points"], about.finance, unit("¤/kW", about.currency)
        sets = {name: label for name, label in SETS.items() if name in rows and rows[name].notna().any()}
        ranking = over_span(rows, ["rank", "location"])
        for name in sets:
            ranking[name] = _means(rows, name, ranking.location)
        ranking["cost"] = _break_even(tables, ranking.location, OWN)(finance)
        figures = {"value": "The scenario", **sets}
        if "ranked_by" in rows and not np.allclose(by := rows.groupby("rank").ranked_by.first(), ranking.value):
            ranking["ranked_by"], figures = by.to_numpy(), {"ranked_by": "In the shared months", **figures}
        columns = {"rank": Column("Rank"), "location": Column("Location"), "years": Column("Years", digits=1)}
        columns |= {key: Column(label, f"{per_kw}-yr", 2) for key, label in figures.items()}
        page: Page = [
            table_of(
                ranking, f"{len(ranking):,} locations, ranked", columns | {"cost": Column("Break-even", per_kw, 0)}
            )
        ]
        if len(problems := tables["problems"]):
            page.append(
                table_of(
                    problems,
                    "Left out or repaired",
                    {"location": Column("Location"), "year": Column("Year"), "problem": Column("Why")},
                )
            )
        shown = {
            label: _break_even(tables, ranking.location, name)
            for name, label in (sets or {OWN: "The scenario"}).items()
        }
        costs = {label: supported(finance).dropna() for label, supported in shown.items()}
        edges = np.histogram_bin_edges(np.concatenate(list(costs.values())), 50)
        lines = [
            Line(label, edges, np.histogram(each, edges)[0] / len(each), str(at), "steps")
            for at, (label, each) in enumerate(costs.items())
        ]
        cost = tables["ranking"].capital_cost_per_kw.mean() if "ranking" in tables else None
        band = cost_band(cost, finance.cost_uncertainty, about.currency)
        page.append(
            Chart(
                "Break-even cost against the capital cost",
                Axis(per_kw),
                Axis("Share of locations", percent=True),
                [*band, *lines],
            )
        )
        return [*page, *self._map(ranking, per_kw), _statistics(shown, about)]

    def _map(self, ranking: Frame, per_kw: str) -> Page:
        if not self.coordinates:
            return []
        sites = frame(site.model_dump() for site in self.coordinates).merge(ranking, on="location")
        page: Page = [Text(f"{len(ranking) - sites.location.nunique():,} locations have no coordinates.")] * (
            sites.location.nunique() < len(ranking)
        )
        dots = Line(per_kw, sites.longitude, sites.latitude, "ink", "points", list(sites.point), sites.cost)
        return (
            [Chart("Break-even cost by location", Axis("Longitude"), Axis("Latitude"), [dots]), *page]
            if len(sites)
            else page
        )


def _statistics(sets: dict[str, Callable[[Finance], Values]], about: About) -> Table:
    rows, lives = [], sorted({*LIVES, about.finance.life}, reverse=True)
    for (label, supported), life, growth, rate in product(sets.items(), lives, GROWTHS, RATES):
        costs = (
            supported(about.finance.over(life).changed(growth=growth, discount_rate=rate)) / about.plant.storage_hours
        )
        rows.append([label, life, growth, rate, costs.mean(), costs.median(), costs.std()])
    columns = [
        Column("Ancillary services"),
        Column("Life", "yr"),
        Column("Growth", percent=True),
        Column("Discount rate", percent=True),
    ]
    columns += [Column(label, unit("¤/kWh", about.currency), 1) for label in ("Mean", "Median", "Std. dev.")]
    return Table("Break-even cost over the locations", columns, rows)
