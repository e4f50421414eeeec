"""A market's clock: a named zone, or the offsets that a file's own stamps showed."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import Self
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from solver.errors import InputError, suggest
from solver.fields import Model
from solver.inputs.market import DAY, HOUR, Ints, offset_text

_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2}
_HOURS |= {"eest": 3, "aest": 10, "aedt": 11, "edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7}
_HOURS |= {"pdt": -7, "pst": -8, "jst": 9, "awst": 8, "nzst": 12, "nzdt": 13}
# The American operators' names for clocks that follow summer time.
PREVAILING = {
    "ept": "America/New_York",
    "cpt": "America/Chicago",
    "mpt": "America/Denver",
    "ppt": "America/Los_Angeles",
}


def zone_offset(name: str) -> int | None:
    """The offset that an abbreviation such as EDT stands for."""
    hours = _HOURS.get(name.casefold())
    return None if hours is None else hours * HOUR


@cache
def zone_names() -> dict[str, str]:
    return {name.lower(): name for name in sorted(available_timezones())}


def zone(name: str) -> tzinfo:
    """An IANA name such as America/Chicago, a fixed offset such as -08:00, or an abbreviation such as CST."""
    if fixed := re.fullmatch(r"(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?", name.strip(), re.IGNORECASE):
        seconds = int(fixed[2]) * HOUR + int(fixed[3] or 0) * 60
        if seconds <= 14 * HOUR:
            return timezone(timedelta(seconds=-seconds if fixed[1] == "-" else seconds))
    if known := zone_names().get(name.strip().lower()) or PREVAILING.get(name.strip().lower()):
        return ZoneInfo(known)
    if (offset := zone_offset(name.strip())) is not None:
        return timezone(timedelta(seconds=offset))
    remedy = suggest(name, zone_names().values(), "Give a name such as America/Chicago, or an offset such as -08:00.")
    raise InputError(f"'{name}' is not a time zone.", remedy)


@cache
def abbreviations(name: str | None) -> dict[str, int]:
    """What a zone calls its own times, and their offsets: Shanghai's CST is not Chicago's."""
    moments = [datetime(2024, month, 15, tzinfo=zone(name)) for month in (1, 7)] if name else []
    return {(each.tzname() or "").lower(): int((each.utcoffset() or timedelta()).total_seconds()) for each in moments}


@cache
def _zone_changes(name: str, first_year: int, last_year: int) -> tuple[tuple[int, int], ...]:
    """To the quarter of an hour, which is looked for only within the days on which the offset changes."""
    import pandas as pd

    def offsets(times: Ints) -> Ints:
        instants = pd.DatetimeIndex(times.astype("datetime64[s]"), tz="UTC")
        return np.asarray(instants.tz_convert(zone(name)).tz_localize(None).asi8 - times)

    first, last = (np.datetime64(year - 1970, "Y").astype("datetime64[s]") for year in (first_year, last_year + 1))
    days = np.arange(first.astype(np.int64), last.astype(np.int64) + 1, DAY)
    changing = days[np.flatnonzero(np.diff(offsets(days)))]
    times = np.append(days[:1], changing[:, None] + np.arange(0, DAY + 1, HOUR // 4))
    return Clock.observed(times, offsets(times)).changes


class Clock(Model):
    zone: str = ""
    changes: tuple[tuple[int, int], ...] = ()  # from this UTC second on, this offset

    @classmethod
    def observed(cls, times: Ints, offsets: Ints) -> Self:
        """The clock that gives these offsets at these times."""
        if (np.diff(times) < 0).any():
            order = np.argsort(times, kind="stable")
            times, offsets = times[order], offsets[order]
        moved = np.flatnonzero(np.diff(offsets, prepend=offsets[0] - 1))
        return cls(changes=tuple(zip(times[moved].tolist(), offsets[moved].tolist(), strict=True)))

    @classmethod
    def beside(cls, times: Ints, local: Ints) -> Self | None:
        """The clock that a column of local times shows beside these instants, if it shows one."""
        offsets = np.unique(local - times)
        is_a_clock = np.ptp(offsets) in (0, HOUR) and len(offsets) <= 2 and abs(offsets[0]) <= 14 * HOUR
        return cls.observed(times, local - times) if is_a_clock and not offsets[0] % 900 else None

    def joined(self, other: Self) -> Self:
        if self.zone or self == other or not (other.zone or other.changes):
            return self
        if other.zone:
            return other
        times, offsets = np.array(self.changes + other.changes).T
        return self.observed(times, offsets)

    def offsets(self, times: Ints) -> Ints:
        changes = self.changes
        if self.zone and len(times):
            ends = np.array([times.min(), times.max()]).astype("datetime64[s]").astype("datetime64[Y]").astype(int)
            changes = _zone_changes(self.zone, *(ends + 1970).tolist())
        starts, offsets = np.array(changes or [(0, 0)], dtype=np.int64).T
        return offsets[np.maximum(np.searchsorted(starts, times, side="right") - 1, 0)]

    def instants(self, wall: Ints) -> tuple[Ints, Ints]:
        """The first and the last instant at which the clock shows each wall time.

        They differ in the repeated autumn hour. In the skipped spring hour the first lies after the last.
        """
        before, after = self.offsets(wall - DAY), self.offsets(wall + DAY)
        first, last = wall - before, wall - after
        near = np.flatnonzero(before != after)
        first_holds = self.offsets(first[near]) == before[near]
        last_holds = self.offsets(last[near]) == after[near]
        only_first, only_last = near[first_holds & ~last_holds], near[last_holds & ~first_holds]
        last[only_first] = first[only_first]
        first[only_last] = last[only_last]
        return first, last

    def agrees_with(self, other: Self, times: Ints) -> bool:
        """Whether both show the same time at these instants."""
        hours = np.unique(times[:: len(times) // 100_000 + 1] // HOUR) * HOUR
        return bool((self.offsets(hours) == other.offsets(hours)).all())

    @property
    def label(self) -> str:
        offsets = sorted({offset for _, offset in self.changes} or {0})
        return self.zone or " and ".join(f"UTC{offset_text(offset)}" for offset in offsets)
