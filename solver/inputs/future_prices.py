"""A historical year's case, at the prices of a future year."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import DAY, Floats, Market
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.trading_checks import MOST_HISTORY_DAYS

Days = tuple[tuple[date, date], ...]  # each with its first and its last
_LEAST_SHARE = 0.02  # of the longest year: a shorter scrap, such as a time zone leaves, goes with its neighbour


def _mean(*choices: Floats) -> float:
    """Of the first that is not all blank."""
    return next((float(np.nanmean(values)) for values in choices if np.isfinite(values).any()), 0.0)


@dataclass(frozen=True, eq=False)
class PastYears:
    """A case's span cut into its calendar years, each of which is dispatched on its own."""

    case: Case
    apart: Days = ()  # they are left out of their year's mean, or one storm would push all its other hours below zero

    @cached_property
    def _prices(self) -> Market:
        """The span, after what a policy learns from."""
        return self.case.market.after(self.case.history)

    @cached_property
    def pieces(self) -> list[slice]:
        """Of the steps of `_prices`."""
        years, earlier = self.case.market.years(), len(self._prices) - len(self.case.market)
        least = _LEAST_SHARE * max(year.share for year in years)
        starts = [earlier + year.steps.start for year in years if year.share >= least]
        return list(map(slice, [earlier, *starts[1:]], [*starts[1:], len(self._prices)]))

    def _yearly_mean(self, name: str) -> Floats:
        """At each step. Earlier days of the span's first year share its mean, so that no price jumps there."""
        values, first = self._prices.series[name], self.pieces[0]
        usual = values.copy()
        for days in np.array(self.apart, dtype="datetime64[D]").astype(int):
            usual[(self._prices.days >= days[0]) & (self._prices.days <= days[1])] = np.nan
        means = np.full(len(values), _mean(usual[first], values[first]))
        for steps in (*(year.steps for year in self._prices.years() if year.steps.stop <= first.start), *self.pieces):
            means[steps] = _mean(usual[steps], values[steps])
        return means

    @cached_property
    def _energy_mean(self) -> Floats:
        """Two settlements share the day-ahead mean, so real time keeps its premium."""
        return self._yearly_mean(DAY_AHEAD_ENERGY if self.case.trading.settles_twice else "energy")

    @cached_property
    def _gas_shape(self) -> Floats:
        gas, mean = self._prices.series["gas"], self._yearly_mean("gas")
        return np.where(mean > 0, gas / np.where(mean > 0, mean, 1), 0 * gas + 1)

    def negative_shares(self, energy: float, spread: float) -> list[tuple[int, float, float]]:
        """Each year, with the share of its steps whose energy price was below zero, and the share that would be."""
        price, found = self._prices.series["energy"], []
        for piece in self.pieces:
            moved = energy + spread * (price[piece] - self._energy_mean[piece])
            year = self._prices.local[(piece.start + piece.stop) // 2].item().year
            found.append((year, float((price[piece] < 0).mean()), float((moved < 0).mean())))
        return found

    def at(self, piece: slice, energy: float, spread: float, reserves: float, gas: float | None) -> Case:
        """p′ = energy + spread × (p − its year's mean). Reserve prices are multiplied; gas is scaled to its mean."""
        case, times = self.case, self._prices.times
        learnt_from = np.searchsorted(times, times[piece.start] - MOST_HISTORY_DAYS * DAY)
        steps = slice(piece.start if case.trading.has_hindsight else int(learnt_from), piece.stop)
        past = self._prices[steps]
        moved = {name: reserves * past.series[name] for each in case.services for name in case.series_of(each)}
        for name in past.series.keys() & {"energy", DAY_AHEAD_ENERGY}:
            moved[name] = energy + spread * (past.series[name] - self._energy_mean[steps])
        if gas is not None and case.plant.burns_gas:
            moved["gas"] = gas * self._gas_shape[steps]
        future, earlier = past.with_series(**moved), piece.start - steps.start
        history = future[:earlier] if earlier else None
        return replace(case, market=future[earlier:], history=history, faded_sizes=(), slopes=None)
