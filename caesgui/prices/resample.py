"""Putting a series on another series' steps."""

from math import gcd

import numpy as np

from caesgui.prices.series import MONTHLY, Series
from solver.market import DAY, Floats, Ints

LONGEST_HOLD_DAYS = 4  # a daily price stands over a weekend with a holiday at each end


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
    held = own_step // grain
    fine = np.full(count * step // grain + 2 * held, np.nan)
    slots = (times[inside] - start) // grain + held
    for later in range(held):
        fine[slots + later] = values[inside]
    fine = fine[held:-held]
    return fine if grain == step else fine.reshape(count, -1).mean(axis=1)
