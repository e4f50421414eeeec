"""The on/off states of a plant, and which can follow which."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.engines.dynamic.planner import start_costs_of
from solver.engines.dynamic.search import TooIntricate
from solver.inputs.case import Case
from solver.inputs.market import Floats, Ints
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF, State

MOST_STATES = 3000
BARRED = -1
MODES = (OFF, CHARGING, DISCHARGING)


class Commitment(NamedTuple):
    """State 0 is the one at the start."""

    following: Ints  # [pattern, state, mode]: the state after a step in that mode, or BARRED
    start_costs: Floats  # [state, mode]
    kept_on: Ints  # [state]: the mode that wins a tie, since a running machine may save the next window a start
    priced: Floats  # by step: 1, or 0 if its money does not count
    patterns: Ints  # by step: steps of one pattern have the same number of steps in a least run, and in a least rest


@dataclass(frozen=True)
class _Machines:
    """The last step's mode, and for how many more steps the compressor and the expander must stay as they are."""

    mode: int
    held: tuple[int, ...]

    def after(self, mode: int, run: int, rest: int) -> "_Machines | None":
        held = []
        for machine, steps in zip((CHARGING, DISCHARGING), self.held, strict=True):
            switches = (self.mode == machine) != (mode == machine)
            if switches and steps:
                return None
            held.append((run if mode == machine else rest) - 1 if switches else max(steps - 1, 0))
        if mode != OFF and held[DISCHARGING - mode] <= held[mode - CHARGING]:
            held[DISCHARGING - mode] = 0  # its rest is over before the other machine may stop
        return _Machines(mode, tuple(held))


def commitment_of(case: Case, start: State, priced: Floats) -> Commitment:
    plant, limits, times = case.plant, case.options.limits, case.market.times
    costs, patterns = start_costs_of(case), np.zeros(len(times), np.int64)
    if not plant.has_start_costs and not limits.has_least_times:
        return Commitment(
            np.zeros((1, 1, len(MODES)), np.int64), np.zeros((1, len(MODES))), np.full(1, OFF), priced, patterns
        )

    step, (run, rest) = 60 * case.market.step_minutes, limits.least_seconds
    onward = np.append(times, times[-1] + step * np.arange(1, max(run, rest) // step + 2))
    runs, rests = (np.maximum(np.searchsorted(onward, times + each) - np.arange(len(times)), 1) for each in (run, rest))
    kinds, patterns = np.unique(runs * len(onward) + rests, return_inverse=True)
    lengths = [divmod(kind, len(onward)) for kind in kinds.tolist()]
    free_at = (
        switched + (run if start.mode == machine else rest)
        for machine, switched in zip((CHARGING, DISCHARGING), start.switched_at, strict=True)
    )
    states = [_Machines(start.mode, tuple(int(np.searchsorted(onward, when)) for when in free_at))]
    numbers: dict[_Machines | None, int] = {None: BARRED, states[0]: 0}
    following = []
    for state in states:
        later = [state.after(mode, *steps) for steps in lengths for mode in MODES]
        for new in later:
            if new and new not in numbers:
                numbers[new] = len(states)
                states.append(new)
        following.append([numbers[each] for each in later])
        if len(states) > MOST_STATES:
            raise TooIntricate
    table = np.array(following, np.int64).reshape(len(states), len(lengths), len(MODES)).transpose(1, 0, 2).copy()
    modes = np.array([state.mode for state in states])
    return Commitment(
        table, costs * (modes[:, None] != MODES), np.where(costs[modes] > 0, modes, OFF), priced, patterns
    )
