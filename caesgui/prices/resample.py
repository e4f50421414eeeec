"""Putting a series on another series' steps."""

from dataclasses import replace
from math import gcd

import numpy as np

from caesgui.prices.parsing.blocks import Block, hold
from caesgui.prices.reading.labels import Labels
from caesgui.prices.series import MONTHLY, Series
from solver.inputs.market import DAY, HOUR, Floats, Ints

LONGEST_HOLD_DAYS = 4  # a daily price stands over a weekend with a holiday at each end
_MOST_GRAINS = 1 << 21  # in memory at once; stamps that are a second out of line make 3,600 to the hour


def onto(series: Series, start: int, count: int, step_minutes: int, offsets: Ints) -> Floats:
    """Values for `count` even steps from `start`: finer steps are averaged by duration, coarser ones held."""
    times, values = series.load()
    step = 60 * step_minutes
    if not series.info.is_calendar:
        return regrid(times, values, 60 * series.info.step_minutes, start, count, step)
    local = start + step * np.arange(count) + offsets
    latest = np.searchsorted(times, local, side="right") - 1
    if series.info.step_minutes == MONTHLY:
        stands = _month(local) == _month(times[latest])
    else:
        stands = local // DAY - times[latest] // DAY <= LONGEST_HOLD_DAYS
    return np.where((latest >= 0) & stands, values[latest], np.nan)


def _month(seconds: Ints) -> Ints:
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def regrid(times: Ints, values: Floats, own_step: int, start: int, count: int, step: int) -> Floats:
    """As `onto`, in seconds. A step of which any part is unknown is blank."""
    grain = gcd(own_step, step, int(times[0]) - start)
    inside = slice(*np.searchsorted(times, [start - own_step + 1, start + count * step]))
    if inside.start == inside.stop:
        return np.full(count, np.nan)
    if count > 1 and grain < step and count * step // grain > _MOST_GRAINS:
        halves = ((start, count // 2), (start + count // 2 * step, count - count // 2))
        return np.concatenate([regrid(times, values, own_step, *half, step) for half in halves])
    held = own_step // grain
    fine = np.full(count * step // grain + 2 * held, np.nan)
    slots = (times[inside] - start) // grain + held
    for later in range(held):
        fine[slots + later] = values[inside]
    fine = fine[held:-held]
    return fine if grain == step else fine.reshape(count, -1).mean(axis=1)


def by_duration(block: Block, step_minutes: int) -> Block:
    """A block whose times are uneven ends, each interval starting at the end before it, averaged onto even steps.

    A step that is not wholly covered is left out, and so is a silence of more than an hour.
    """
    step, parts = 60 * step_minutes, []
    order = np.lexsort((block.times, block.locations.codes))
    for rows in np.split(order, np.flatnonzero(np.diff(block.locations.codes[order])) + 1):
        ends, values = block.times[rows], block.values[rows]
        repeated = np.diff(ends, prepend=ends[0] - 1) == 0
        clashes = np.flatnonzero(repeated & (np.abs(values - np.roll(values, 1)) > 1e-9))
        # Each is passed on beside the step that it ends in, so that merging reports it.
        extra = ((ends[clashes] - 1) // step * step, values[clashes])
        ends, values = ends[~repeated], values[~repeated]
        own_step = (ends - 1) // step * step
        starts = np.concatenate((own_step[:1], ends[:-1]))
        starts = np.where(ends - starts > HOUR, own_step, starts)
        copies = (own_step - starts // step * step) // step + 1
        steps = hold(starts // step * step, copies, step_minutes)
        seconds = np.minimum(steps + step, ends.repeat(copies)) - np.maximum(steps, starts.repeat(copies))
        firsts = np.flatnonzero(np.diff(steps, prepend=steps[0] - 1))
        means = np.add.reduceat(seconds / step * values.repeat(copies), firsts)
        whole = np.add.reduceat(seconds, firsts) == step
        times, means = np.append(steps[firsts][whole], extra[0]), np.append(means[whole], extra[1])
        parts.append((np.full(len(times), block.locations.codes[rows[0]]), times, means))
    codes, times, values = (np.concatenate(columns) for columns in zip(*parts, strict=True))
    return replace(
        block, locations=Labels(codes, block.locations.names), times=times, values=values, step_minutes=step_minutes
    )
