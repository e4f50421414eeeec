"""The share of the optimum that is captured without perfect foresight."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np

from caesgui.pages.parts import Axis, Bars, Chart, Column, Line, Page, Table, Text, percent, unit
from caesgui.studies.choosing import AtPlaces, OfOwnPlant
from caesgui.studies.context import Context
from caesgui.studies.points import Frame, PlantTrial, Point, Trial, Way, frame
from caesgui.studies.side_by_side import LOCATION, across, part_years
from caesgui.studies.study import About, Tables, table_of
from solver.analysis import foresight
from solver.checks.findings.of_studies import method_left_out
from solver.errors import InputError, SolveError
from solver.fields import spec
from solver.inputs.market import Floats
from solver.inputs.product_terms import Terms
from solver.results.result import Result
from solver.schedules.settlement import net_by_step

_BLOCKS_VERSION = 2  # as MODEL_VERSION, for how a plan is carried out where awards have blocks
_CAVEAT = Text(
    "A back-cast knows a little of the future, since the schedule that it moves was planned with later prices."
)


@dataclass(frozen=True)
class _Trial(Trial):
    way: Way


@dataclass(frozen=True)
class _OfPlant(PlantTrial):
    way: Way


@dataclass(frozen=True)
class _Year:
    """Amounts are per kW: what a method earns, and what the optimum earns in the same steps."""

    method: str
    year_label: str
    share: float
    earned: float
    optimum: float


@dataclass(frozen=True)
class _Week:
    method: str
    week: int
    earned: float
    optimum: float


@dataclass(frozen=True)
class _Scores:
    years: list[_Year]
    weeks: list[_Week]
    notes: list[str]  # what must be told of the methods that have a figure
    left_out: dict[str, str]  # the reason for each that has none


def _methods(study: "Foresight", optimum: Result) -> dict[str, Callable[..., Floats]]:
    """Those that the study asks for and the data has the series for."""
    case, series = optimum.case, optimum.case.market.series
    methods = {f"Back-cast by {lag:g} h": partial(foresight.back_cast, optimum, lag) for lag in study.lag_hours}
    if study.plan_on_forecast:
        methods["Forecast from past prices"] = partial(foresight.on_forecast, case)
        if "forecast" in series:
            methods["Imported forecast"] = partial(foresight.on_forecast, case, imported=True)
    if "schedule" in series and study.score_schedule and not case.operation.services:
        methods["Actual schedule"] = partial(foresight.actual, case)
    return dict(methods)


def _measure(study: "Foresight", optimum: Result) -> _Scores:
    case = optimum.case
    market, best, kw = case.market, net_by_step(optimum.money), 1000 * case.plant.discharge_mw
    years, weeks, week = [], [], (market.days - market.days.min()) // 7
    notes, left_out = [], {}
    for method, run in _methods(study, optimum).items():
        told: list[str] = []
        try:
            earned = run(tell=told.append)
        except (InputError, SolveError) as error:
            left_out[method] = str(error)
            continue
        notes += told
        known = ~np.isnan(earned)
        ours, theirs = np.where(known, earned, 0) / kw, best * known / kw
        for year in market.years():
            years.append(_Year(method, year.label, year.share, ours[year.steps].sum(), theirs[year.steps].sum()))
        sums = zip(np.bincount(week, ours), np.bincount(week, theirs), strict=True)
        weeks += [_Week(method, at + 1, a, b) for at, (a, b) in enumerate(sums) if b]
    return _Scores(years, weeks, notes, left_out)


def _may_have_blocks(terms: Terms) -> bool:
    return any(each.value for each in terms.dated["block_hours"])


def _above_the_optimum(rows: Frame) -> Page:
    text = (
        "A share is above 100%. The optimum returns the store to its initial level in each window, and a method that "
        "ends with less has sold the difference. Do not quote such a share: use a longer span."
    )
    return [Text(text, warning=True)] * bool((captured(rows, ["method", "point"]).captured > 1.005).any())


def captured(rows: Frame, by: list[str]) -> Frame:
    found = rows.groupby(by, sort=False)[["earned", "optimum"]].sum().reset_index()
    return found.assign(captured=(found.earned / found.optimum).where(found.optimum > 0))


class Foresight(AtPlaces, OfOwnPlant):
    title: ClassVar[str] = "Foresight"
    kind: Literal["foresight"] = "foresight"
    lag_hours: tuple[float, ...] = spec(
        "Back-cast by", (24, 168), "h", "A day and a week, as in the papers.", min_length=1
    )
    plan_on_forecast: bool = spec(
        "Plan on a forecast", True, help="Ours from past prices, and the data's 'forecast' if it has one."
    )
    score_schedule: bool = spec("Score an actual schedule", True, help="The data's 'schedule', against arbitrage only.")

    @property
    def _is_side_by_side(self) -> bool:
        return self.chooses_places or bool(self.plant_ids)

    def others(self, context: Context) -> list[str]:
        has_blocks = any(map(_may_have_blocks, context.base.product_list.sold))
        return [*[str(_BLOCKS_VERSION)] * has_blocks, *super().others(context)]

    def _trials(self, context: Context) -> list[_Trial | _OfPlant]:
        changes = context.one_optimum()
        if not self._is_side_by_side:
            return [_Trial(Point(changes, arbitrage=way is Way.ARBITRAGE), way) for way in context.ways]
        return [
            _OfPlant(Point(changes, plant, arbitrage=way is Way.ARBITRAGE), name, way)
            for name, plant in self.plants(context).items()
            for way in context.ways
        ]

    def run(self, context: Context) -> Tables:
        trials = self.trials(context, self._trials)
        found = list(zip(trials, context.solve(trials, partial(_measure, self)), strict=True))
        reasons, notes, ways = [], [], Counter(each.subject for each in trials)
        for own, scores in found:
            way = f" ({own.way.lower()})" if ways[own.subject] > 1 else ""
            left_out = {method + way: why for method, why in scores.left_out.items()}
            told = [method_left_out(method, why) for method, why in left_out.items()]
            reasons += told
            if own.subject:  # each method is a cause of its own, or a subject would keep only its first way's
                told = [each.changed(input=method) for method, each in zip(left_out, told, strict=True)]
                context.remarks.hear(own.subject, (), told)
            else:
                context.remarks.find(*told)
            for note in scores.notes:
                if not own.subject or all(note in other.notes for _, other in found):
                    context.remarks.note(note)
                else:
                    notes.append({"case": own.subject + way, "text": note})
        # Back-casts alone answer for the scenario's own dispatch, for which arbitrage must not stand in.
        answering = found if self.plan_on_forecast or self.score_schedule or self._is_side_by_side else found[:1]
        if not any(scores.years for _, scores in answering):
            raise InputError("No method has a figure.", " ".join(dict.fromkeys(each.text for each in reasons)))
        return {
            "points": frame((own, row) for own, scores in found for row in scores.years),
            "weeks": frame((own, row) for own, scores in found for row in scores.weeks),
        } | ({"notes_by_case": frame(notes)} if notes else {})

    def present(self, tables: Tables, about: About) -> Page:
        rows, per = tables["points"], unit("¤/kW", about.currency)
        if self._is_side_by_side:
            page, columns = _side_by_side(rows, per), {"case": Column("Case"), "text": Column("Note")}
            if (notes := tables.get("notes_by_case")) is not None:
                page.append(table_of(notes, "Notes by case", columns))
            return [*_above_the_optimum(rows), *page, _CAVEAT]
        ways, columns = list(rows.way.unique()), _columns(per)
        whole = captured(rows, ["way", "method"])
        page = [
            *_above_the_optimum(rows),
            _bars(whole, "Share of the optimum captured", "method"),
            _whole_span(rows, {}, per),
        ]
        if len(weeks := tables["weeks"]):
            weeks = captured(weeks[weeks.way == ways[0]], ["method", "week"])
            dots = [
                Line(name, own.optimum, own.captured.clip(lower=-0.5), str(at), "points")
                for at, (name, own) in enumerate(weeks.groupby("method", sort=False))
            ]
            page.append(
                Chart(
                    f"By week, {ways[0].lower()}",
                    Axis(f"The week's optimum, {per}"),
                    Axis("Captured (cut at −50%)", percent=True),
                    dots,
                )
            )
        return [
            *page,
            table_of(
                captured(rows, ["way", "method", "year_label"]), "By year", {"year_label": Column("Year"), **columns}
            ),
            _CAVEAT,
        ]


def _bars(whole: Frame, title: str, along: str) -> Chart:
    names, ways, bars = list(whole[along].unique()), list(whole.way.unique()), []
    for at, way in enumerate(ways):
        own = whole[whole.way == way]
        places = own[along].map(names.index) + 0.38 * (at - (len(ways) - 1) / 2)
        colour, texts = "arbitrage" if way == Way.ARBITRAGE else "net", [percent(share) for share in own.captured]
        bars.append(Bars(way, places, 0 * places, own.captured, colour, 0.36, texts, True))
    return Chart(title, Axis(percent=True), Axis(categories=names), bars)


def _columns(per: str) -> dict[str, Column]:
    columns = {"way": Column("Dispatch"), "method": Column("Method"), "earned": Column("Earned", per, 2)}
    return columns | {"optimum": Column("Optimum", per, 2), "captured": Column("Captured", digits=1, percent=True)}


def _whole_span(rows: Frame, labels: dict[str, Column], per: str) -> Table:
    whole = captured(rows, [*labels, "way", "method", "point"])
    opened = []
    for text, way, share in zip(whole.point, whole.way, whole.captured, strict=True):
        at = Point.read(text)
        changes = {"finance.captured_share": round(min(max(share, 0), 1), 4) if share == share else 1}
        alone: dict[str, Any] = {"operation.services": []} if way == Way.ARBITRAGE else {}
        opened.append(replace(at, changes={**changes, **alone, **at.changes, **alone}, arbitrage=False).text)
    note = "A scenario made from a row carries its share into the break-even."
    return table_of(whole.assign(point=opened), "Over the whole span", labels | _columns(per), note)


def _side_by_side(rows: Frame, per: str) -> Page:
    """Drury's Table 5, for each method; a chart of the first method; and the years."""
    places = LOCATION if "location" in rows else {}
    plants = {"plant": Column("Plant")} if rows.plant.nunique() > 1 or not places else {}
    labels, share = places | plants, Column("", digits=0, percent=True)
    whole = captured(rows, [*labels, "way", "method"])
    whole["case"] = whole[list(labels)].agg(", ".join, axis=1)
    first = whole[whole.method == whole.method.iloc[0]]
    by_method = whole.assign(order=whole.groupby("method", sort=False).ngroup()).sort_values("order", kind="stable")
    years = captured(rows.assign(year=rows.year_label.str[:4].astype(int)), [*labels, "way", "method", "year"])
    down = labels | {"way": Column("Dispatch"), "method": Column("Method")}
    return [
        _bars(first, f"Share of the optimum captured: {first.method.iloc[0].lower()}", "case"),
        across(
            by_method, "Share of the optimum captured", {"method": Column("Method")} | labels, "way", "captured", share
        ),
        *[across(years, "By year", down, "year", "captured", share, part_years(rows))] * (years.year.nunique() > 1),
        _whole_span(rows, labels, per),
    ]
