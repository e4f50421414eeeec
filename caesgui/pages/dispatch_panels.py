"""What a picture of the dispatch shows: prices, power and level."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from caesgui.pages.palette import line_colour
from caesgui.pages.parts import Axis, Chart, Line, Page, unit
from solver.inputs.market import DAY, Floats
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.services import DOWN, REGULATING, SPINNING, STANDBY, by_room
from solver.results.result import Result
from solver.schedules.schedule import POSITION


@dataclass(frozen=True)
class Trace:
    name: str
    values: Floats
    colour: str
    stack: int = 0  # an area stacked up (1) or down (−1) on those before it; 0 for a line
    share: Floats | float = 1.0  # of its values, that an area adds to the stack

    @property
    def height(self) -> Floats:
        return self.stack * self.share * self.values


@dataclass(frozen=True)
class Panel:
    title: str
    unit: str
    traces: list[Trace]
    top: float = 0.0  # the axis reaches at least this high


def _awards(result: Result) -> list[Trace]:
    """Awards that overlap share one band, as high as the largest, in proportion to their sizes."""
    case, schedule, traces = result.case, result.schedule, []
    lines = {leg: each.lines[at % len(each.lines)] for each in case.services for at, leg in enumerate(each.legs)}
    for group in by_room(leg for role in (REGULATING, SPINNING, STANDBY, DOWN) for leg in case.legs(role)):
        share: Floats | float = 1.0
        if group[1:]:
            share = schedule.room(group, schedule.award) / np.maximum(sum(map(schedule.award, group)), 1e-12)
        for leg in group:
            name = result.labels[lines[leg]] + " (down)" * (leg.name != lines[leg])
            traces.append(
                Trace(name, schedule.award(leg), line_colour(case, lines[leg]), 1 if leg.is_up else -1, share)
            )
    return traces


def panels(result: Result) -> list[Panel]:
    case, schedule = result.case, result.schedule
    prices = [Trace("Energy", case.price("energy"), "energy")]
    if DAY_AHEAD_ENERGY in case.used_series:
        prices = [
            Trace("Day-ahead", case.price(DAY_AHEAD_ENERGY), "day_ahead"),
            Trace("Real-time", case.price("energy"), "energy"),
        ]
    prices += [Trace(each.label, each.price, line_colour(case, each.lines[0])) for each in case.services]
    power = [
        Trace("Discharge", schedule["discharge"], "discharge", 1),
        Trace("Charge", schedule["charge"], "charge", -1),
    ]
    power += _awards(result)
    if case.trading.settles_twice:
        power.append(Trace("Day-ahead position", schedule[POSITION], "ink"))
    if case.options.price_impact.is_on:
        prices.insert(1, Trace("Moved energy", result.columns()["moved_price"], "fuel"))
    if case.options.renewable.capacity_mw:
        power += [
            Trace("Farm output", schedule["wind"], "wind"),
            Trace("Curtailed", case.wind_mw - schedule["wind"], "curtailed"),
        ]
    return [
        Panel("Synthetic prices" if case.market.synthetic else "Prices", unit("¤/MWh", case.market.currency), prices),
        Panel("Power and awards" if case.operation.services else "Power", "MW", power, case.plant.discharge_mw),
        Panel(
            "State of charge", "MWh", [Trace("State of charge", schedule["level"], "level", 1)], case.plant.storage_mwh
        ),
    ]


def lively_week(result: Result) -> slice:
    """A week with much trading and no spike that would flatten the rest."""
    times = result.case.market.times
    starts = np.unique((times - times[0]) // (7 * DAY), return_index=True)[1]
    peaks = np.maximum.reduceat(np.abs(result.case.price("energy")), starts)
    best = int((np.add.reduceat(result.flows[1], starts) * (peaks <= np.percentile(peaks, 60))).argmax())
    return slice(int(starts[best]), int([*starts, len(times)][best + 1]))


def dispatch_charts(result: Result) -> Page:
    market, week = result.case.market, lively_week(result)
    local = np.maximum.accumulate((market.times + market.offsets)[week])
    edges, charts = np.append(local, local[-1] + 60 * market.step_minutes), list[Any]()
    for panel in panels(result):
        tops: dict[int, Any] = {1: 0.0, -1: 0.0}
        lines = []
        for trace in panel.traces:
            values = trace.values[week]
            if trace.stack:
                values = tops[trace.stack] = tops[trace.stack] + trace.height[week]
            lines.append(
                Line(
                    trace.name * (len(panel.traces) > 1),
                    edges,
                    values,
                    trace.colour,
                    "area" if trace.stack else "steps",
                )
            )
        charts.append(
            Chart(f"{panel.title}, week of {market.stamp(week.start)[:10]}", Axis(dates=True), Axis(panel.unit), lines)
        )
    return charts
