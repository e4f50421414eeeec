"""The levels from which every later award can still be held, and a grid on them for each step.

A plant that has sold most of its rating has little room to move, and often a narrow way through the day. A fixed grid
would miss that way, so the range is worked out exactly, backwards. For a machine it may have holes.
"""

import numpy as np

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.general.records import Record, Records
from solver.engines.stochastic.layout import UNLIMITED
from solver.engines.stochastic.step_limits import reach
from solver.schedules.schedule import DISCHARGING


@entry
def lay_grids(
    plants: Records, bands: Records, steps: Records, spare: Records, gate: int, end: int, end_mwh: float
) -> None:
    """After step `gate`, `end_mwh` must also be within reach by step `end`. A negative `end` asks nothing."""
    plant, r = plants[0], spare[0]
    low, high, least, most = plant.lowest, plant.highest, end_mwh, end_mwh
    for t in range(end, gate, -1):
        least, most = _before(plant, bands, steps[t], r, least, most)
    for t in range(len(steps) - 1, -1, -1):
        step = steps[t]
        if t == gate and end >= 0:
            low, high = min(max(least, low), high), max(min(most, high), low)
        low, high = _after(plant, bands, step, r, low, high)
        step.levels = min(max(int(np.ceil((high - low) / plant.cell - 1e-9)), 1) + 1, plant.levels)
        step.lowest, step.cell = low, max(high - low, 1e-3 * plant.near) / (step.levels - 1)
        low, high = _before(plant, bands, step, r, low, high)


@kernel
def _after(plant: Record, bands: Records, step: Record, r: Record, low: float, high: float) -> tuple[float, float]:
    """The part of a range that the step's own backing allows, or the nearest level that it does."""
    least, most = UNLIMITED, -UNLIMITED
    for mode in range(DISCHARGING + 1):
        for band in bands:
            if reach(plant, band, step, mode, 1.0, r) and r.low <= r.high + plant.near:
                least, most = min(least, r.low), max(most, r.high, r.low)
    if least > most:
        return low, high
    return min(max(low, least), most), max(min(high, most), least)


@kernel
def _before(plant: Record, bands: Records, step: Record, r: Record, low: float, high: float) -> tuple[float, float]:
    """The levels from which the step can end within a range. If there are none, its awards are lost in any case."""
    least, most = UNLIMITED, -UNLIMITED
    for mode in range(DISCHARGING + 1):
        bottom = plant.lowest
        for band in bands:
            if reach(plant, band, step, mode, 1.0, r) and max(low, r.low) <= min(high, r.high) + plant.near:
                one, other = r.change + r.change_rate * r.least, r.change + r.change_rate * r.most
                start = max((max(low, r.low) - max(one, other)) / plant.kept, bottom)
                stop = min((min(high, r.high) - min(one, other)) / plant.kept, band.top)
                if plant.both_ends:
                    start, stop = max(start, r.low), min(stop, r.high)
                if start <= stop + plant.near:
                    least, most = min(least, start, stop), max(most, stop)
            bottom = max(bottom, band.top)
    return (max(least, plant.lowest), max(most, plant.lowest)) if least <= most else (low, high)
