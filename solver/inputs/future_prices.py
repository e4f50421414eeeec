"""A historical year's case, at the prices of a future year."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import DAY, Flags, Floats, Market
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.timelines import Span, in_spans
from solver.inputs.trading_checks import MOST_HISTORY_DAYS

Days = tuple[Span, ...]
_LEAST_SHARE = 0.02  # of the longest year: a shorter scrap, such as a time zone leaves, goes with its neighbour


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

    @cached_property
    def _is_usual(self) -> Flags:
        return ~in_spans(self._prices.days, self.apart)

    def _mean(self, name: str, piece: slice) -> float:
        values, usual = self._prices.series[name][piece], self._is_usual[piece]
        return float((values[usual] if usual.any() else values).mean())

    def _moved(self, prices: Floats, piece: slice, energy: float, spread: float) -> Floats:
        """Two settlements share the day-ahead mean, so real time keeps its premium."""
        return energy + spread * (
            prices - self._mean(DAY_AHEAD_ENERGY if self.case.trading.settles_twice else "energy", piece)
        )

    def negative_shares(self, energy: float, spread: float) -> list[tuple[int, float, float]]:
        """Each year, with the share of its steps whose energy price was below zero, and the share that would be."""
        found = []
        for piece in self.pieces:
            prices, year = (
                self._prices.series["energy"][piece],
                self._prices.local[(piece.start + piece.stop) // 2].item().year,
            )
            found.append(
                (year, float((prices < 0).mean()), float((self._moved(prices, piece, energy, spread) < 0).mean()))
            )
        return found

    def at(self, piece: slice, energy: float, spread: float, reserves: float, gas: float | None) -> Case:
        """p′ = energy + spread × (p − its year's mean). Reserve prices are multiplied; gas is scaled to its mean.

        What a policy learns from is moved from that same mean, so that no price jumps at the new year.
        """
        case, times = self.case, self._prices.times
        learnt_from = np.searchsorted(times, times[piece.start] - MOST_HISTORY_DAYS * DAY)
        steps = slice(piece.start if case.trading.has_hindsight else int(learnt_from), piece.stop)
        past = self._prices[steps]
        moved = {name: reserves * past.series[name] for each in case.services for name in case.series_of(each)}
        for name in past.series.keys() & {"energy", DAY_AHEAD_ENERGY}:
            moved[name] = self._moved(past.series[name], piece, energy, spread)
        if gas is not None and case.plant.burns_gas:
            mean = self._mean("gas", piece)
            moved["gas"] = past.series["gas"] * gas / mean if mean > 0 else np.full(len(past), gas)
        future, earlier = past.with_series(**moved), piece.start - steps.start
        history = future[:earlier] if earlier else None
        return replace(case, market=future[earlier:], history=history, faded_sizes=(), slopes=None)
