"""A case's series from the start of its history to some days past its end, and what is expected of them."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import DAY, HOUR, Floats, Ints, Market
from solver.inputs.trading_checks import RECENT_DAYS

MOST_DAYS_IN_VIEW = 8
_HALF_LIFE_DAYS = 4
_ORDINARY = 2  # times the level of the last day, or of the median one
_SPIKE_RANK = 0.99  # a spike seldom comes again in the same hour, so it counts only up to this quantile
_OTHER_KIND = 0.3  # what a weekday counts for at a weekend, and the reverse


def chronicle_of(case: Case) -> Market:
    """The days past the end are blank. They are there so that the plant does not trade as if the world ended."""
    span, step = case.market, 60 * case.market.step_minutes
    times = span.times[-1] + np.arange(step, (MOST_DAYS_IN_VIEW + 2) * DAY, step)
    blanks = dict.fromkeys(case.used_series, np.full(len(times), np.nan))
    return replace(span, times=times, offsets=np.full(len(times), span.offsets[-1]), series=blanks).after(
        span.after(case.history)
    )


class Calendar:
    """The steps at which a market's days begin, and at which the next day's results are known."""

    def __init__(self, market: Market, published_hour: int) -> None:
        self._market, self._published = market, published_hour * HOUR
        self._wall = market.rising_local
        self._slots: Ints = (market.times + market.offsets) % DAY // (60 * market.step_minutes)

    def start(self, day: int) -> int:
        return int(np.searchsorted(self._wall, day * DAY))

    def gate(self, day: int) -> int:
        """The first step that knows this day's day-ahead results. Its schedule was made from the steps before."""
        return int(np.searchsorted(self._wall, (day - 1) * DAY + self._published))

    @cached_property
    def _is_weekend(self) -> Ints:
        return ((self._market.days + 3) % 7 >= 5).astype(np.int64)

    def usual(self, values: Floats, known: int, steps: slice) -> Floats:
        """For each of the steps, a mean of the values at its time of day before step `known`. NaN if there are none.

        Later days count for more, and so do those of its own kind, weekday or weekend. A crisis that is over does not.
        """
        times = self._market.times
        past = np.arange(np.searchsorted(times, times[max(known - 1, 0)] - RECENT_DAYS * DAY), known)
        if not (past := past[np.isfinite(values[past])]).size:
            return np.full(len(times[steps]), np.nan)
        weights, count = 0.5 ** ((times[past[-1]] - times[past]) / (_HALF_LIFE_DAYS * DAY)), self._slots.max() + 1
        weights *= _ordinariness(values[past], (times[past[-1]] - times[past]) // DAY)
        seen = np.minimum(values[past], np.quantile(values[past], _SPIKE_RANK))
        overall, means = np.average(seen, weights=weights), []
        for kind in (0, 1):
            own = weights * np.where(self._is_weekend[past] == kind, 1.0, _OTHER_KIND)
            total, weight = (np.bincount(self._slots[past], each, count) for each in (own * (seen - overall), own))
            means.append(overall + total / np.maximum(weight, 1e-300))
        return np.array(means)[self._is_weekend[steps], self._slots[steps]]


def _ordinariness(values: Floats, days_ago: Ints) -> Floats:
    """1, or less for the values of a day that was far dearer than both the last day and the median one."""
    counts = np.bincount(days_ago)
    levels = np.bincount(days_ago, np.abs(values)) / np.maximum(counts, 1)
    ordinary = _ORDINARY * max(levels[0], np.median(levels[counts > 0]))
    return np.asarray((ordinary / np.maximum(levels, ordinary))[days_ago] ** 2 if ordinary else np.ones(len(values)))


def latest(values: Floats, known: int) -> float:
    """The last value before step `known` that is not blank."""
    return float(
        values[known - 1] if np.isfinite(values[known - 1]) else values[:known][np.isfinite(values[:known])][-1]
    )
