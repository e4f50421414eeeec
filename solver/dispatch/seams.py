"""What one window hands to the next."""

from dataclasses import replace

import numpy as np

from solver.inputs.case import Case
from solver.schedules.schedule import CHARGING, DISCHARGING, Schedule, State
from solver.schedules.settlement import flows


def carried(case: Case, first: int, start: State, kept: Schedule) -> State:
    """The state after `kept`, which runs from step `first` of the case and began in `start`."""
    state, limits, stop = kept.last_state, case.options.limits, first + len(kept)
    if limits.has_least_times:
        since = []
        for mode, column, before in zip(
            (CHARGING, DISCHARGING), ("compressor_on", "expander_on"), start.switched_at, strict=True
        ):
            switches = np.flatnonzero(np.diff(kept[column], prepend=float(start.mode == mode)))
            since.append(float(case.market.times[first + switches[-1]]) if switches.size else before)
        state = replace(state, switched_at=(since[0], since[1]))
    if limits.max_cycles_per_day is not None and stop < len(case.market):
        today = case.market.days[first:stop] == case.market.days[stop]
        delivered = flows(case.during(slice(first, stop)), kept)[1][today].sum() * case.market.step_hours
        state = replace(state, delivered_today_mwh=float(delivered + start.delivered_today_mwh * today[0]))
    held = [service for service in case.services if service.continues_at(stop)]
    return replace(state, awards=tuple((each.key, float(kept.sold(each)[-1])) for each in held))
