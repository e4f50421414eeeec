"""The share of the optimum that is captured without perfect foresight."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal

import numpy as np

from caesgui.pages.parts import Axis, Bars, Chart, Column, Line, Page, Text, percent, unit
from caesgui.studies.context import Context
from caesgui.studies.points import Frame, Point, Trial, Way, frame
from caesgui.studies.study import About, Study, Tables, table_of
from solver.analysis import foresight
from solver.checks.findings.of_studies import method_left_out
from solver.errors import InputError, SolveError
from solver.fields import spec
from solver.inputs.market import Floats
from solver.inputs.product_terms import Terms
from solver.results.result import Result
from solver.schedules.settlement import net_by_step

_BLOCKS_VERSION = 2  # as MODEL_VERSION, for how a plan is carried out where awards have blocks


@dataclass(frozen=True)
class _Trial(Trial):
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


def captured(rows: Frame, by: list[str]) -> Frame:
    found = rows.groupby(by, sort=False)[["earned", "optimum"]].sum().reset_index()
    return found.assign(captured=(found.earned / found.optimum).where(found.optimum > 0))


class Foresight(Study):
    title: ClassVar[str] = "Foresight"
    kind: Literal["foresight"] = "foresight"
    lag_hours: tuple[float, ...] = spec(
        "Back-cast by", (24, 168), "h", "A day and a week, as in the papers.", min_length=1
    )
    plan_on_forecast: bool = spec(
        "Plan on a forecast", True, help="Ours from past prices, and the data's 'forecast' if it has one."
    )
    score_schedule: bool = spec("Score an actual schedule", True, help="The data's 'schedule', against arbitrage only.")

    def others(self, context: Context) -> list[str]:
        return [str(_BLOCKS_VERSION)] * any(map(_may_have_blocks, context.base.product_list.sold))

    def run(self, context: Context) -> Tables:
        changes = context.one_optimum()
        trials = [_Trial(Point(changes, arbitrage=True), Way.ARBITRAGE)]
        if context.base.scenario.operation.services:
            trials.insert(0, _Trial(Point(changes), Way.CO_OPTIMISED))
        found = list(zip(trials, context.solve(trials, partial(_measure, self)), strict=True))
        reasons = []
        for own, scores in found:
            way = f" ({own.way.lower()})" if len(found) > 1 else ""
            reasons += [method_left_out(method + way, why) for method, why in scores.left_out.items()]
            for note in scores.notes:
                context.remarks.note(note)
        context.remarks.find(*reasons)
        # Back-casts alone answer for the scenario's own dispatch, for which arbitrage must not stand in.
        answering = found if self.plan_on_forecast or self.score_schedule else found[:1]
        if not any(scores.years for _, scores in answering):
            raise InputError("No method has a figure.", " ".join(each.text for each in reasons))
        return {
            "points": frame((own, row) for own, scores in found for row in scores.years),
            "weeks": frame((own, row) for own, scores in found for row in scores.weeks),
        }

    def present(self, tables: Tables, about: About) -> Page:
        rows, per = tables["points"], unit("¤/kW", about.currency)
        whole, methods, ways = captured(rows, ["way", "method"]), list(rows.method.unique()), list(rows.way.unique())
        bars = []
        for at, way in enumerate(ways):
            own = whole[whole.way == way]
            places = own.method.map(methods.index) + 0.38 * (at - (len(ways) - 1) / 2)
            colour = "arbitrage" if way == Way.ARBITRAGE else "net"
            bars.append(
                Bars(
                    way,
                    places,
                    0 * places,
                    own.captured,
                    colour,
                    0.36,
                    [percent(share) for share in own.captured],
                    True,
                )
            )
        whole["point"] = [
            Point(
                {"finance.captured_share": round(min(max(share, 0), 1), 4) if share == share else 1}
                | ({"operation.services": []} if way == Way.ARBITRAGE else {})
                | dict(Point.read(rows.point.iloc[0]).changes)
            ).text
            for way, share in zip(whole.way, whole.captured, strict=True)
        ]
        columns = {"way": Column("Dispatch"), "method": Column("Method"), "earned": Column("Earned", per, 2)}
        columns |= {"optimum": Column("Optimum", per, 2), "captured": Column("Captured", digits=1, percent=True)}
        page: Page = [
            Chart("Share of the optimum captured", Axis(percent=True), Axis(categories=methods), bars),
            table_of(
                whole,
                "Over the whole span",
                columns,
                "A scenario made from a row carries its share into the break-even.",
            ),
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
            Text(
                "A back-cast knows a little of the future, since the schedule "
                "that it moves was planned with later prices."
            ),
        ]
