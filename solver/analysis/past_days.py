"""A span's days: adding their revenue up by calendar year, with events counted for less."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.errors import InputError
from solver.finance.outlook import BY_YEAR, Event, Outlook, Weighed
from solver.inputs.market import Flags, Floats, Ints, Market, Year
from solver.inputs.timelines import in_spans


@dataclass(frozen=True, eq=False)
class PastDays:
    """A `daily` array has the days that have a step along its last axis."""

    market: Market
    outlook: Outlook

    @cached_property
    def years(self) -> list[Year]:
        return self.market.years()

    @cached_property
    def shares(self) -> Floats:
        return np.array([year.share for year in self.years])

    @cached_property
    def _days(self) -> tuple[np.ndarray, Ints]:
        return self.market.periods("D")

    @cached_property
    def _steps(self) -> Ints:
        return np.diff(self._days[1], append=len(self.market))

    def _within(self, event: Event) -> Flags:
        return in_spans(self._days[0].astype(int), [(event.first_day, event.last_day)])

    @cached_property
    def _ordinary(self) -> Flags:
        return ~in_spans(self._days[0].astype(int), self.outlook.event_days)

    def counted(self, daily: Floats) -> Floats:
        """An event's days count for ordinary ones plus its weight of the rest, and together for at most its cap.

        An ordinary hour earns the mean of those outside every event. Days that earned less than that are not raised.
        """
        counted = daily.copy()
        for event in self.outlook.counted_events:
            days, per_step = self._within(event), daily[..., self._ordinary].sum(-1) / self._steps[self._ordinary].sum()
            usual = np.multiply.outer(per_step, self._steps[days])
            own = usual + event.weight * (daily[..., days] - usual)
            own = np.where(own.sum(-1, keepdims=True) < daily[..., days].sum(-1, keepdims=True), own, daily[..., days])
            if (cap := event.cap_per_kw) is not None:
                total = own.sum(-1, keepdims=True)
                own = own * np.where(total > cap, cap / np.where(total > 0, total, 1), 1)
            counted[..., days] = own
        return counted

    def weighed(self, daily: Floats) -> list[Weighed]:
        counted, found = self.counted(daily), []
        for event in self.outlook.counted_events:
            days = self._within(event)
            sums = (float(daily[days].sum()), float(counted[days].sum())) if days.any() else (None, None)
            found.append(Weighed(event, *sums))
        return found

    def yearly(self, daily: Floats) -> Floats:
        """For each calendar year, a part year scaled up to a whole one."""
        firsts = np.searchsorted(self._days[1], [year.steps.start for year in self.years])
        return np.asarray(np.add.reduceat(daily, firsts, axis=-1) / self.shares)

    def mean(self, yearly: Floats) -> Floats:
        """Over the calendar years, each by its share."""
        return np.asarray(yearly @ self.shares / self.shares.sum())

    @property
    def whole(self) -> list[int]:
        """The positions of the years that can stand for a year."""
        return [at for at, year in enumerate(self.years) if not year.is_sliver]

    @cached_property
    def forecast(self) -> list[int]:
        """The positions of the years that are operating years 1, 2, … on the basis of the data's own years.

        A sliver at either end is passed over, unless it is asked for or there is nothing else.
        """
        numbers, usable = [year.number for year in self.years], self.whole or list(range(len(self.years)))
        first = self.outlook.first_year or numbers[usable[0]]
        if first not in numbers:
            remedy = f"Choose a year from {numbers[0]} to {numbers[-1]}, or other days."
            raise InputError(f"The prices have no day of {first}.", remedy, key="outlook.first_year")
        found = list(range(numbers.index(first), max(usable[-1], numbers.index(first)) + 1))
        if lacking := next((year for year, at in enumerate(found, first) if numbers[at] != year), None):
            remedy = "Import that year, or give a forward curve."
            raise InputError(f"The prices have no day of {lacking}.", remedy, key="outlook.basis")
        return found

    @property
    def first_year(self) -> int | None:
        """Of operation, if the outlook has a calendar."""
        return self.years[self.forecast[0]].number if self.outlook.basis == BY_YEAR else self.outlook.start

    def check(self) -> None:
        if self.outlook.counted_events and not self._ordinary.any():
            raise InputError("The events leave no ordinary day.", "Shorten them.", key="outlook.events")
        self.first_year  # noqa: B018 (so that a fault is raised here)
