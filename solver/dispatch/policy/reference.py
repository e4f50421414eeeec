"""The price that each real-time step is expected to have, once its day's day-ahead results are known."""

import numpy as np

from solver.dispatch.policy.chronicle import Calendar
from solver.inputs.market import Floats, Market
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.trading_checks import RECENT_DAYS

_AGREEING = 0.75  # of the recent days: a spread that so many have at some hour is expected again
_UNTOLD_DAYS = 3  # at the start of the history, too few days have gone before to tell


def reference_prices(whole: Market, calendar: Calendar, learnt_by: int) -> Floats:
    """The day-ahead price with its hour's usual spread, or with none a forecast. NaN where that cannot be told.

    Within a day it slopes from one day-ahead step to the next, as far as real time did before step `learnt_by`.
    """
    prices = whole.series["energy"]
    if (ahead := whole.series.get(DAY_AHEAD_ENERGY)) is None:
        stepped = _forecast(whole, calendar)
    else:
        stepped = ahead + _usual_spreads(whole, prices - ahead)
    ramp = _ramps(whole, stepped)
    missed, tried = (prices - stepped)[:learnt_by], ramp[:learnt_by]
    known = np.isfinite(missed) & (tried != 0)
    # The median of a ratio is deaf to spikes. The steep ramps are those that tell.
    steep = known & (np.abs(tried) >= np.quantile(np.abs(tried[known]), 0.75)) if known.any() else known
    return np.asarray(stepped + ramp * (np.clip(np.median(missed[steep] / tried[steep]), 0, 1) if steep.any() else 0))


def _forecast(whole: Market, calendar: Calendar) -> Floats:
    found, means = np.full(len(whole), np.nan), whole.by_interval().series["energy"][whole.intervals]
    for day in np.unique(whole.days).tolist():
        steps = slice(calendar.start(day), calendar.start(day + 1))
        found[steps] = calendar.usual(means, calendar.gate(day), steps)
    return found


def _usual_spreads(whole: Market, spreads: Floats) -> Floats:
    """By step, the largest spread of one sign that most days had in its hour, up to the day before yesterday."""
    days, known = whole.days - whole.days.min(), np.isfinite(spreads)
    cells, size = 24 * days + whole.hours_of_day, 24 * (days.max() + 1)
    with np.errstate(invalid="ignore"):
        hourly = (np.bincount(cells, np.where(known, spreads, 0), size) / np.bincount(cells, known, size)).reshape(
            -1, 24
        )
    padded = np.vstack([np.full((RECENT_DAYS + 1, 24), np.nan), hourly])
    recent = np.sort(np.lib.stride_tricks.sliding_window_view(padded, RECENT_DAYS, axis=0)[: len(hourly)])
    last = np.maximum(np.isfinite(recent).sum(axis=-1, keepdims=True) - 1, 0)
    low, high = (
        np.take_along_axis(recent, np.round(rank * last).astype(int), -1) for rank in (1 - _AGREEING, _AGREEING)
    )
    usual = np.nan_to_num(np.clip(0, low, high)).ravel()[cells]
    return np.where(days < days[known.argmax()] + _UNTOLD_DAYS, np.nan, usual)


def _ramps(whole: Market, stepped: Floats) -> Floats:
    """What each step would gain if the price ran straight between the middles of its day's day-ahead steps."""
    firsts, own = whole.interval_starts, whole.intervals
    side = (whole.seconds_into_interval / 60 + whole.step_minutes / 2) / whole.interval_minutes - 0.5
    neighbour = firsts[np.clip(own + np.sign(side).astype(int), 0, len(firsts) - 1)]
    return np.nan_to_num(np.abs(side) * (stepped[neighbour] - stepped) * (whole.days[neighbour] == whole.days))
