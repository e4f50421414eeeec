"""Prices, and the other series of one location, on one even time step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.inputs.series_kinds import KINDS, series_name

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

HOUR = 3600
DAY = 86400
LEAST_COMPARABLE_SHARE = 0.75  # of a year; less lacks a whole season


def stretches(flags: Flags) -> Ints:
    """A row (first step, step after the last) for each unbroken run of true flags."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def offset_text(offset: int) -> str:
    """An offset from UTC in seconds, as +HH:MM."""
    return f"{'-' if offset < 0 else '+'}{abs(offset) // HOUR:02d}:{abs(offset) % HOUR // 60:02d}"


def stamp_text(time: int, offset: int) -> str:
    """An instant on the market's clock, such as '2016-11-06 01:00 (UTC-06:00)'."""
    wall = str(np.datetime64(int(time + offset), "s"))[:16].replace("T", " ")
    return f"{wall} (UTC{offset_text(int(offset))})"


def iso_stamps(times: Ints, offsets: Ints) -> list[str]:
    """Instants in ISO 8601, on the market's clock and with its offset."""
    zones = {offset: offset_text(offset) for offset in np.unique(offsets).tolist()}
    walls = np.datetime_as_string((times + offsets).astype("datetime64[s]")).tolist()
    return [wall + zones[offset] for wall, offset in zip(walls, offsets.tolist(), strict=True)]


class GasMove(NamedTuple):
    """How the energy prices were moved with the gas price."""

    factor: float
    reverses_the_day: bool


@dataclass(frozen=True, eq=False)
class Market:
    """`times` are the steps' starts in seconds since 1970 UTC, and `offsets` turn them into the market's clock.

    Steps may be absent from `times`: the plant then stands still until the next one. NaN marks a blank.
    """

    times: Ints
    offsets: Ints
    step_minutes: int
    series: Mapping[str, Floats]
    currency: str = "USD"
    label: str = ""
    synthetic: bool = False
    notes: tuple[str, ...] = ()  # what was done to the data on its way here
    filled_share: float = 0.0  # of the span's steps, those with a gap that was filled or left out
    other_prices: tuple[str, ...] = ()  # reserve prices that the data has for the span, beside those in `series`
    suggested_rulebook: str = ""  # the name of the market that the data seems to come from
    stage_doubts: tuple[tuple[str, str], ...] = ()  # series that are not of the energy price's stage, and how
    day_ahead_minutes: int | None = None  # beside real-time steps; left out, an hour
    live_series: tuple[str, ...] = ()  # the prices that are set in real time, and not the day before
    gas_move: GasMove | None = None  # if the energy prices are not history's
    is_gas_currency_assumed: bool = False

    def __post_init__(self) -> None:
        if not len(self.times):
            raise InputError("There are no prices in the chosen span.", "Choose other days.")
        if not 5 <= self.step_minutes <= 60:
            raise InputError(
                f"The prices have a step of {self.step_minutes} minutes.", "Use a step from 5 to 60 minutes."
            )
        for name, values in self.series.items():
            if len(values) != len(self.times):
                raise InputError(
                    f"The {name} series has {len(values)} values for {len(self.times)} steps.", "Give one for each."
                )

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, *, currency: str = "USD", label: str = "") -> Market:
        """From a table with a column per series, indexed by evenly spaced, zone-aware starts."""
        index: Any = frame.index
        if getattr(index, "tz", None) is None:
            raise InputError("The table's index is not of times with a zone.", "Use tz_localize on it.")
        times = index.as_unit("s").asi8
        steps = np.unique(np.diff(times))
        if len(steps) != 1 or steps[0] <= 0 or steps[0] % 60:
            raise InputError("The times do not rise in even steps.", "Give two or more rows, sorted, with none absent.")
        offsets = index.tz_localize(None).as_unit("s").asi8 - times
        series: dict[str, Floats] = {}
        for heading in frame:
            name = series_name(str(heading))
            if name in series or (name != heading and (name in KINDS or "(" in str(heading) or "[" in str(heading))):
                remedy = f"Call one column '{name}', in the manual's unit, and give any other a name of its own."
                raise InputError(f"It is not clear what the column '{heading}' holds.", remedy)
            series[name] = frame[heading].to_numpy(dtype=float, copy=True)
        return cls(times, offsets, int(steps[0] // 60), series, currency, label)

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, steps: slice | Flags | Ints) -> Market:
        series = {name: values[steps] for name, values in self.series.items()}
        return replace(self, times=self.times[steps], offsets=self.offsets[steps], series=series)

    def after(self, earlier: Market | None) -> Market:
        """With the steps of an earlier market in front. A series that it lacks is blank there."""
        if earlier is None:
            return self
        blank = np.full(len(earlier), np.nan)
        series = {name: np.append(earlier.series.get(name, blank), values) for name, values in self.series.items()}
        times, offsets = np.append(earlier.times, self.times), np.append(earlier.offsets, self.offsets)
        return replace(self, times=times, offsets=offsets, series=series)

    def with_series(self, **series: Floats | float) -> Market:
        """A copy with series added or replaced; a number stands for a constant series."""
        added = {name: np.zeros(len(self)) + values for name, values in series.items()}
        return replace(self, series={**self.series, **added})

    @property
    def step_hours(self) -> float:
        return self.step_minutes / 60

    @cached_property
    def local(self) -> NDArray[np.datetime64]:
        """Each step's start on the market's clock."""
        return (self.times + self.offsets).astype("datetime64[s]")

    @cached_property
    def days(self) -> Ints:
        """Each step's day on the market's clock, counted from 1970."""
        return (self.times + self.offsets) // DAY

    @property
    def interval_minutes(self) -> int:
        """The length of a day-ahead step, in which whole steps lie."""
        return self.day_ahead_minutes or (self.step_minutes if 60 % self.step_minutes else 60)

    @cached_property
    def intervals(self) -> Ints:
        """Each step's day-ahead step, counted from 0."""
        began = self.times - self.seconds_into_interval
        return np.cumsum(np.diff(began, prepend=began[0]) > 0)

    @property
    def seconds_into_interval(self) -> Ints:
        return (self.times + self.offsets) % (60 * self.interval_minutes)

    @property
    def interval_starts(self) -> Ints:
        """The first step of each day-ahead step."""
        return np.flatnonzero(np.diff(self.intervals, prepend=-1))

    @property
    def in_part_intervals(self) -> Flags:
        """The steps whose day-ahead step lacks some others."""
        return (np.bincount(self.intervals) * self.step_minutes != self.interval_minutes)[self.intervals]

    def by_interval(self) -> Market:
        """On the day-ahead steps, each with the mean of its own that are not blank."""
        firsts, series = self.interval_starts, {}
        for name, values in self.series.items():
            known = np.isfinite(values)
            opening = np.where(known[firsts], values[firsts], 0)  # measured from this, a constant stays exact
            apart = np.bincount(self.intervals, np.where(known, values - opening[self.intervals], 0))
            with np.errstate(invalid="ignore"):
                series[name] = opening + apart / np.bincount(self.intervals, known)
        times = (self.times - self.seconds_into_interval)[firsts]
        return replace(
            self, times=times, offsets=self.offsets[firsts], step_minutes=self.interval_minutes, series=series
        )

    @property
    def span(self) -> tuple[date, date]:
        """The first and the last day."""
        first, last = self.local[[0, -1]].astype("datetime64[D]").tolist()
        return first, last

    def clock_in(self, zone: str | None) -> Ints:
        """Each step's start in seconds on the clock of a named zone; with none, on the market's own."""
        if zone is None:
            return self.times + self.offsets
        import pandas as pd

        instants = pd.DatetimeIndex(self.times.astype("datetime64[s]"), tz="UTC")
        return np.asarray(instants.tz_convert(zone).tz_localize(None).asi8)

    def stamp(self, step: int) -> str:
        return stamp_text(self.times[step], self.offsets[step])

    def step_at(self, wall: int) -> int:
        """The last step that starts by this time on the market's clock, or else the first."""
        starts = self.rising_local
        return int(np.searchsorted(starts, starts[max(int(np.searchsorted(starts, wall, side="right")) - 1, 0)]))

    def iso_stamps(self) -> list[str]:
        return iso_stamps(self.times, self.offsets)

    def periods(self, unit: str) -> tuple[NDArray[np.datetime64], Ints]:
        """The calendar years ('Y'), months ('M') or days ('D') that have steps, and the first step of each."""
        first, last = self.local[[0, -1]].astype(f"datetime64[{unit}]")
        names = np.arange(min(first, last), max(first, last) + 1)
        starts = np.searchsorted(self.rising_local, names.astype("datetime64[s]").astype(np.int64))
        starts[0] = 0
        filled = np.diff(starts, append=len(self)) > 0
        return names[filled], starts[filled]

    @cached_property
    def rising_local(self) -> Ints:
        """Each step's start in seconds on the market's clock, which here stands still where it would go back."""
        return np.maximum.accumulate(self.times + self.offsets)

    @cached_property
    def rising_days(self) -> Ints:
        return self.rising_local // DAY

    @property
    def hours_of_day(self) -> Ints:
        return (self.times + self.offsets) % DAY // HOUR

    def years(self) -> list[Year]:
        names, starts = self.periods("Y")
        stops = [*starts[1:].tolist(), len(self)]
        hours = ((names + 1).astype("datetime64[h]") - names.astype("datetime64[h]")).astype(int)
        return [
            Year(int(str(name)), slice(start, stop), (stop - start) * self.step_hours / whole)
            for name, start, stop, whole in zip(names, starts.tolist(), stops, hours.tolist(), strict=True)
        ]

    @cached_property
    def span_years(self) -> float:
        """The years covered, a part year counting by its share."""
        return sum(year.share for year in self.years())


@dataclass(frozen=True)
class Year:
    """A calendar year on the market's clock, and the share of it that the steps cover."""

    number: int
    steps: slice
    share: float

    @property
    def is_part(self) -> bool:
        return self.share < 1 - 1e-9

    @property
    def is_sliver(self) -> bool:
        """Too little of a year to be the best or the worst, or to count in a spread over years."""
        return self.share < LEAST_COMPARABLE_SHARE

    @property
    def label(self) -> str:
        if not self.is_part:
            return str(self.number)
        if self.share < 0.0001:
            return f"{self.number} (under 0.01% of it)"
        digits = 0 if 0.01 <= self.share <= 0.99 else 2
        return f"{self.number} ({min(self.share, 0.9999):.{digits}%} of it)"
