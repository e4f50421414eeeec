"""Cutting a span into the windows that are planned one at a time."""

from dataclasses import dataclass

import numpy as np

from solver.case import Case
from solver.market import HOUR


@dataclass(frozen=True)
class Window:
    """Steps `start` to `horizon` are planned together, and those before `stop` are kept."""

    start: int
    stop: int
    horizon: int


def windows(case: Case) -> list[Window]:
    """Windows of elapsed hours from the first step. A step belongs to the window in which it starts."""
    times, operation = case.market.times, case.operation
    if not operation.window_hours:
        return [Window(0, len(times), len(times))]
    length = round(operation.window_hours * HOUR)
    edges = np.arange(times[0], times[-1] + 1, length)
    starts, stops, horizons = (
        np.searchsorted(times, edges + later).tolist()
        for later in (0, length, length + round(operation.lookahead_hours * HOUR))
    )
    return [Window(*steps) for steps in zip(starts, stops, horizons, strict=True) if steps[1] > steps[0]]


def independent(case: Case) -> bool:
    """Whether each window's best plan is the same whatever the window before it did."""
    operation, limits = case.operation, case.options.limits
    if limits.has_least_times or limits.max_cycles_per_day is not None:
        return False
    return operation.end_level == "initial" and not operation.lookahead_hours and not case.plant.has_start_costs


def window_name(case: Case, window: Window) -> str:
    return f"the window from {case.market.stamp(window.start)} to {case.market.stamp(window.stop - 1)}"
