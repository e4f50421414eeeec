"""Ranking every location of a data set, as Barba, Byrne and Nguyen do."""

from itertools import product
from typing import ClassVar, Literal

import numpy as np

from caesgui.content.breakeven import cost_band
from caesgui.content.page import Axis, Chart, Column, Line, Page, Table, Text, unit
from caesgui.studies.base import About, Context, Frame, Study, Tables, frame, over_span, point, table_of
from caesgui.studies.journal import Journal
from caesgui.studies.screening import OWN, screen
from solver.errors import InputError, suggest
from solver.fields import Model, spec
from solver.finance.breakeven import GROWTHS, LIVES, RATES, break_even_cost
from solver.finance.terms import Finance

SETS = {"arbitrage": "Arbitrage", "regulation": "+ regulation", "all": "+ spin, non-spin"}
_COLUMNS = ["location", "year", "year_label", "share", "net_revenue", OWN]


class Site(Model):
    location: str = spec("Location", min_length=1)
    latitude: float = spec("Lat", ge=-90, le=90)
    longitude: float = spec("Lon", ge=-180, le=360)


def _supported(revenue: Frame, finance: Finance) -> Frame:
    """The break-even cost is linear in the revenue."""
    at_zero = break_even_cost(0, finance)
    return at_zero + revenue * (break_even_cost(1, finance) - at_zero)


class Screen(Study):
    title: ClassVar[str] = "Screen"
    kind: Literal["screen"] = "screen"
    locations: tuple[str, ...] = spec("Locations", (), refers="locations", blank="All")
    service_sets: tuple[str, ...] = spec(
        "Sets of services",
        tuple(SETS),
        help="Solved beside the scenario's own. Regulation is slow under the machine rule.",
        choices=SETS,
    )
    coordinates: tuple[Site, ...] = spec("Coordinates, for a map", ())

    def _sets(self, context: Context) -> dict[str, tuple[str, ...]]:
        has = context.base.data.of_kind
        regulation = tuple(filter(has, ("reg_up", "reg_down"))) or tuple(filter(has, ("regulation",)))
        reserves = tuple(filter(has, ("spin", "nonspin")))
        sets = {OWN: context.base.scenario.operation.services}
        for name, services, added in (
            ("arbitrage", (), True),
            ("regulation", regulation, regulation),
            ("all", reserves + regulation, reserves),
        ):
            if name in self.service_sets and added:
                sets[name] = services
            elif name in self.service_sets:
                context.notes[f"The set '{SETS[name]}' is left out: the data has none of its prices."] = None
        return sets

    def run(self, context: Context) -> Tables:
        data, sets = context.base.data, self._sets(context)
        if wrong := next((place for place in self.locations if place not in data.of_kind("energy")), None):
            raise InputError(f"The data has no '{wrong}'.", suggest(wrong, data.locations), key="locations")
        solved = screen(context, list(self.locations or data.locations), sets, Journal(self.digest(context)))
        rows = frame(solved).reindex(columns=[*_COLUMNS, *list(sets)[1:], "problem", "notes"])
        problems, good = rows[rows.problem != ""], rows[rows[OWN].notna()]
        if not len(good):
            raise InputError(
                "No location could be solved.", problems.problem.iloc[0] if len(problems) else "Choose other days."
            )
        good = good.assign(point=[point({"prices.location": place or None}) for place in good.location])
        ranks = over_span(good, ["location"]).sort_values(["value", "location"], ascending=[False, True]).location
        good = good.assign(rank=good.location.map({place: at + 1 for at, place in enumerate(ranks)})).sort_values(
            ["rank", "year"]
        )
        if context.base.finance.capacity_fade:
            context.notes[
                "Revenue is taken to fade in proportion to the store; a scenario dispatches the smaller store."
            ] = None
        remarks = rows.assign(problem=rows.problem.where(rows.problem != "", rows.notes))
        remarks = remarks[remarks.problem != ""].sort_values(["location", "year"])
        return {"points": good.drop(columns=["problem", "notes"]), "problems": remarks[["location", "year", "problem"]]}

    def present(self, tables: Tables, about: About) -> Page:
        rows, finance, per_kw = tables["points"], about.finance, unit("¤/kW", about.currency)
        sets = {name: label for name, label in SETS.items() if name in rows and rows[name].notna().any()}
        ranking = over_span(rows, ["rank", "location"])
        for name in sets:
            ranking[name] = ranking.location.map(
                over_span(rows.dropna(subset=name), ["location"], name).set_index("location").value
            )
        ranking["cost"] = _supported(ranking.value, finance)
        columns = {"rank": Column("Rank"), "location": Column("Location"), "years": Column("Years", digits=1)}
        columns |= {key: Column(label, f"{per_kw}-yr", 2) for key, label in {"value": "The scenario", **sets}.items()}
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
        shown = sets or {"value": "The scenario"}
        costs = {label: _supported(ranking[name].dropna(), finance) for name, label in shown.items()}
        edges = np.histogram_bin_edges(np.concatenate(list(costs.values())), 50)
        lines = [
            Line(label, edges, np.histogram(each, edges)[0] / len(each), str(at), "steps")
            for at, (label, each) in enumerate(costs.items())
        ]
        band = cost_band(finance, about.plant, about.currency)
        page.append(
            Chart(
                "Break-even cost against today's",
                Axis(per_kw),
                Axis("Share of locations", percent=True),
                [*band, *lines],
            )
        )
        return [*page, *self._map(ranking, per_kw), _statistics(ranking, shown, about)]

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


def _statistics(ranking: Frame, sets: dict[str, str], about: About) -> Table:
    rows = []
    for (name, label), life, growth, rate in product(sets.items(), LIVES[::-1], GROWTHS, RATES):
        replaced = about.finance.replacement_year if (about.finance.replacement_year or 0) < life else None
        terms = about.finance.changed(
            years=life,
            growth=growth,
            discount_rate=rate,
            replacement_year=replaced,
            replacement_fraction=about.finance.replacement_fraction * bool(replaced),
        )
        costs = _supported(ranking[name], terms) / about.plant.storage_hours
        rows.append([label, life, growth, rate, costs.mean(), costs.median(), costs.std()])
    columns = [
        Column("Services"),
        Column("Life", "yr"),
        Column("Growth", percent=True),
        Column("Discount rate", percent=True),
    ]
    columns += [Column(label, unit("¤/kWh", about.currency), 1) for label in ("Mean", "Median", "Std. dev.")]
    return Table("Break-even cost over the locations", columns, rows)
