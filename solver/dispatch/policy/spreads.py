"""What the real-time policy knows of prices: the reference, the spread over it, and the chain learnt so far."""

import numpy as np

from solver.dispatch.policy.chronicle import Calendar
from solver.dispatch.policy.reference import reference_prices
from solver.engines.stochastic.spread_chain import Chain, learnt, mean_after, recent_means, running_means
from solver.inputs.market import DAY, Floats, Ints, Market
from solver.inputs.trading_checks import MOST_HISTORY_DAYS

_RELEARN_DAYS = 28
_LEAST_SCALE = 0.8  # of a usual price, so that a spread on a price near 0 is not taken for a spike
_DRIFT_HALF_LIFE_HOURS, _DRIFT_SHARE = 24, 0.5


class Spreads:
    """Steps are the chronicle's, and `first` is the span's first.

    A spread is measured from the reference price and from the drift: a share of the last days' mean spread, which is
    expected to last.
    """

    def __init__(self, whole: Market, calendar: Calendar, first: int) -> None:
        self._whole, self._calendar, prices = whole, calendar, whole.series["energy"]
        self._first_day = int(whole.days[first])
        sizes = np.abs(prices[: calendar.gate(self._first_day)])
        self.usual_price = float(np.nanmedian(sizes) or np.nanmean(sizes) or 1.0)
        self._base = reference_prices(whole, calendar, len(sizes))
        self._scale = self._scale_of(self._base)
        apart = np.clip(prices - self._base, -self._scale, self._scale)
        self.drift = _DRIFT_SHARE * np.append(0.0, running_means(apart, whole.step_hours / _DRIFT_HALF_LIFE_HOURS)[:-1])
        self._spreads = (prices - self._base - self.drift) / self._scale
        self._means = recent_means(self._spreads, whole.step_hours)
        self._hours = whole.hours_of_day
        self._learnt: tuple[int, Chain] | None = None

    def expected(self, day: int, steps: slice) -> tuple[Floats, Floats]:
        """The reference price and the scale, when this is the last day whose prices are known."""
        unknown = self._calendar.start(day + 1)
        base = self._base[steps].copy()
        if (guessed := (np.arange(steps.start, steps.stop) >= unknown) | np.isnan(base)).any():
            base[guessed] = self._calendar.usual(self._base, unknown, steps)[guessed]
        return base, self._scale_of(base)

    def _scale_of(self, base: Floats) -> Floats:
        return np.maximum(np.abs(base), _LEAST_SCALE * self.usual_price)

    def states(self, steps: Ints, prices: Floats) -> tuple[Floats, Floats]:
        """x and m at each of these steps, if it had this price."""
        spreads = (prices - self._base[steps] - self.drift[steps]) / self._scale[steps]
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
