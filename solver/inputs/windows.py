"""Cutting a span into the windows that are planned one at a time."""

from dataclasses import dataclass

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import HOUR


@dataclass(frozen=True)
class Window:
    """Steps `start` to `horizon` are planned together, and those before `stop` are kept."""

    start: int
    stop: int
    horizon: int


@dataclass(frozen=True)
class Sight:
    """How a horizon is planned when the ordinary way leaves no schedule. Steps are counted from its first."""

    priced: int  # money counts in this many steps; of the later ones only the limits are seen
    ends: tuple[int, ...] = ()  # after each of these numbers of steps, the store is at the initial level
    loose_end: int | None = None  # after this many it is within the leeway of that level
    leeway_mwh: float | None = None  # None asks for the least there can be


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


def fixed_ends(case: Case) -> list[int]:
    """The numbers of steps after which the store is back at the initial level. A look-ahead's end is not kept."""
    if case.operation.end_level != "initial" or not case.trading.has_hindsight:
        return []
    return [window.stop for window in windows(case) if window.stop == window.horizon]


def hands_on_no_choice(case: Case) -> bool:
    """Whether nothing that a window chooses limits what the next one can do."""
    operation, limits = case.operation, case.options.limits
    if limits.has_least_times or limits.max_cycles_per_day is not None:
        return False
    return operation.end_level == "initial" and not operation.lookahead_hours and not _cuts_a_block(case)


def _cuts_a_block(case: Case) -> bool:
    blocked = [service for service in case.services if service.block_starts is not None]
    return bool(blocked) and any(each.continues_at(window.start) for window in windows(case) for each in blocked)


def independent(case: Case) -> bool:
    """Whether each window's best plan is the same whatever the window before it did."""
    may_give_way = case.plant.self_discharge_per_hour and case.out_of_service.any()
    return hands_on_no_choice(case) and not case.plant.has_start_costs and not may_give_way


def window_name(case: Case, window: Window) -> str:
    return f"the window from {case.market.stamp(window.start)} to {case.market.stamp(window.stop - 1)}"
