"""What the real-time policy knows of prices: the day-ahead price, the spread over it, and the chain learnt so far."""

import numpy as np

from solver.dispatch.policy.chronicle import Calendar
from solver.engines.stochastic.spread_chain import Chain, learnt, mean_after, running_means
from solver.inputs.market import DAY, HOUR, Floats, Ints, Market
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.trading_checks import MOST_HISTORY_DAYS

_RELEARN_DAYS = 28
_LEAST_SCALE = 0.05  # of a usual price


class Spreads:
    """Steps are the chronicle's, and `first` is the span's first. With no day-ahead price, a forecast stands in."""

    def __init__(self, whole: Market, calendar: Calendar, first: int) -> None:
        self._whole, self._calendar, prices = whole, calendar, whole.series["energy"]
        self._first_day = int(whole.days[first])
        self.usual_price = float(np.nanmean(np.abs(prices[: calendar.gate(self._first_day)]))) or 1.0
        self._base = whole.series[DAY_AHEAD_ENERGY] if DAY_AHEAD_ENERGY in whole.series else self._forecast()
        self._scale = self._scale_of(self._base, whole.days)
        self._spreads = (prices - self._base) / self._scale
        self._means = running_means(self._spreads, whole.step_hours)
        self._hours = (whole.times + whole.offsets) % DAY // HOUR
        self._learnt: tuple[int, Chain] | None = None

    def _forecast(self) -> Floats:
        base, calendar = np.full(len(self._whole), np.nan), self._calendar
        hourly = self._whole.by_interval().series["energy"][self._whole.intervals]
        for day in np.unique(self._whole.days).tolist():
            steps = slice(calendar.start(day), calendar.start(day + 1))
            base[steps] = calendar.usual(hourly, calendar.gate(day), steps)
        return base

    def _scale_of(self, base: Floats, days: Ints) -> Floats:
        """A spread is measured against its own day-ahead price and its day's."""
        size, known = np.abs(base), np.isfinite(base)
        days = days - days.min()
        daily = np.bincount(days, np.where(known, size, 0)) / np.maximum(np.bincount(days, known), 1)
        return np.asarray((size + daily[days]) / 2 + _LEAST_SCALE * self.usual_price)

    def expected(self, day: int, steps: slice) -> tuple[Floats, Floats]:
        """The day-ahead price and the scale, when this is the last day whose prices are known."""
        unknown = self._calendar.start(day + 1)
        base, scale = self._base[steps].copy(), self._scale[steps].copy()
        guessed = (np.arange(steps.start, steps.stop) >= unknown) | np.isnan(base)
        for values, whole in ((base, self._base), (scale, self._scale)):
            values[guessed] = self._calendar.usual(whole, unknown, steps)[guessed]
        return base, scale

    def states(self, steps: Ints, prices: Floats) -> tuple[Floats, Floats]:
        """x and m at each of these steps, if it had this price."""
        spreads = (prices - self._base[steps]) / self._scale[steps]
        return spreads, mean_after(self._means[steps - 1], spreads, self._whole.step_hours)

    def possible_prices(self, step: int) -> tuple[Floats, int]:
        """Close together near the day-ahead price, and reaching far into spikes. Also where the step's own one is."""
        own, spreads = self._whole.series["energy"][step], 0.3 * np.sinh(np.linspace(-4, 7.5, 800))
        prices = np.unique(np.append(np.round(self._base[step] + self._scale[step] * spreads, 2), own))
        return prices, int(np.searchsorted(prices, own))

    def chain(self, day: int) -> Chain:
        """Learnt anew every few weeks, from all that went before."""
        since = day - (day - self._first_day) % _RELEARN_DAYS
        if self._learnt is None or self._learnt[0] != since:
            times, stop = self._whole.times, self._calendar.gate(since)
            past = slice(int(np.searchsorted(times, times[stop - 1] - MOST_HISTORY_DAYS * DAY)), stop)
            days_ago = (times[stop - 1] - times[past]) / DAY
            self._learnt = (
                since,
                learnt(self._spreads[past], self._means[past], self._hours[past], days_ago, self._whole.step_hours),
            )
        return self._learnt[1]
