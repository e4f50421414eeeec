"""Where a step's pay depends only on its change of level, its strips are moves that the plain programme can take.

That programme prunes by a bound, which is several times quicker if starts are free.
"""

from collections.abc import Sequence

import numpy as np

from solver.engines.dynamic.columns import BASE, LEAST, MOST, MOVE_COLUMNS, RATE
from solver.engines.dynamic.compiler import entry
from solver.engines.dynamic.planner import searched
from solver.engines.dynamic.search import TooIntricate
from solver.engines.general import simplex
from solver.engines.general.forward_pass import carry_out
from solver.engines.general.moves import Move
from solver.engines.general.packing import Packed
from solver.engines.general.records import FAILED, LEVEL, ONE, WALL
from solver.engines.general.tiling import tile
from solver.engines.general.work import Path, Work
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.windows import Window
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF, State

_MOST_STRIPS = 12  # of a mode in a step


def applies(case: Case, moves: Sequence[Move]) -> bool:
    """There is one move for each mode, no limit involves the level, and standing idle changes nothing."""
    if case.plant.has_start_costs or case.options.limits.has_least_times or case.options.price_impact.is_on:
        return False
    if case.held:
        return False
    limits = (amount for move in moves for amount, _ in move.programme.rows)
    is_level_free = not case.plant.bands and not any(LEVEL in amount.weights for amount in limits)
    return is_level_free and not case.has_depth and moves[OFF].programme.landing.weights.keys() <= {LEVEL, ONE}


def fill(case: Case, windows: Sequence[Window], start: State, packed: Packed, work: Work, path: Path) -> None:
    """Write the kept steps of all windows to the path."""
    changes = np.empty((len(case.market), 2, _MOST_STRIPS, MOVE_COLUMNS))
    if (count := _list_changes(packed, work, changes)) == FAILED:
        raise TooIntricate
    moves, modes = (
        np.ascontiguousarray(changes[:, :, :count]).reshape(len(changes), -1, MOVE_COLUMNS),
        np.repeat([CHARGING, DISCHARGING], count),
    )
    chosen, levels = searched(case, windows, start, moves, modes)
    path.moves[: len(chosen)], path.levels[: len(chosen)] = np.where(chosen < 0, OFF, modes[chosen]), levels
    if not _carry_out_all(packed, work, path, len(chosen), start.level_mwh):
        raise TooIntricate


@entry
def _list_changes(packed: Packed, work: Work, changes: Floats) -> int:
    """Each strip at level 0, less the pay for standing idle. Returns the most that a mode has in a step, or FAILED."""
    lp, scales, strips, most, idle = work.tableau[0], work.scales[0], work.strips[: _MOST_STRIPS + 1], 1, 0.0
    for step in range(len(changes)):
        for mode in range(len(packed.moves)):
            is_possible = simplex.load(lp, packed.moves[mode], packed.sources, packed.pool, step, scales.near)
            count = tile(lp, mode, 0.0, 0.0, scales, strips, 0) if is_possible else 0
            if count < 0:
                return FAILED
            if mode == OFF:
                idle = strips[0].pay.height
                continue
            first = int(count > 1)  # the lowest strip has no thickness, and is the next one's floor
            for k in range(_MOST_STRIPS):
                change, strip = changes[step, mode - CHARGING, k], strips[min(first + k, _MOST_STRIPS)]
                change[LEAST], change[MOST], change[RATE], change[BASE] = 1.0, 0.0, 0.0, 0.0  # an empty range
                if first + k < count:
                    worth = strip.least if strip.least > -WALL else 0.0
                    change[LEAST], change[MOST] = min(strip.floor.height, strip.roof.height), strip.roof.height
                    change[RATE], change[BASE] = -worth, strip.pay.height + worth * strip.roof.height - idle
            most = max(most, count - first)
    return most


@entry
def _carry_out_all(packed: Packed, work: Work, path: Path, steps: int, level: float) -> bool:
    for step in range(steps):
        if not carry_out(work.tableau[0], packed, path, step, level, path.levels[step], work.scales[0].near):
            return False
        level = path.levels[step]
    return True
