"""From a table's dates, hours and periods to the intervals that its rows are of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from caesgui.prices.clock import Clock, abbreviations, zone_offset
from caesgui.prices.guessing.header import Surroundings, is_date
from caesgui.prices.guessing.headings import has
from caesgui.prices.guessing.interval_marks import END, START, Shown, are_ends, marks_in
from caesgui.prices.guessing.row_groups import FLAG
from caesgui.prices.guessing.zones import Clocks, clocks_of, zone_in
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Frame, calendar_frame, even_frames
from caesgui.prices.parsing.dates import read_time
from caesgui.prices.parsing.hours import (
    dated_by_start,
    hour_column,
    hour_endings,
    hour_starts,
    is_range,
    numbered_periods,
    period_minutes,
    period_number,
)
from caesgui.prices.parsing.stamps import NOWHERE, Stamps, interval_ends, localise, need_days, read_stamps
from caesgui.prices.parsing.words import phrase_of
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from solver.errors import InputError
from solver.inputs.market import DAY, HOUR, Flags, Ints

_LATE = "begin after midnight, as the ends of intervals do"
_PERIODS = r"period\w*|interval|half ?hour|quarter\w*|tp|sp|hh|mtu|block"

_Times = tuple[Ints, Clocks, bool, int | None]  # instants, their clocks, whether they are ends, and the step if known


@dataclass
class Timing:
    """A table's columns of time. `used` gains the others that turn out to bear on it."""

    table: Table
    around: Surroundings
    time: int
    hour: int | None
    is_tidy: bool
    used: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.stamps = read_stamps(self.table, self.time)
        self.columns = [at for at in (self.hour, self.time) if at is not None]
        self.within = (
            self._other(r"(delivery|opr?|trading)?(interval|quarter)|min(ute)?s?") if self.hour is not None else None
        )
        self.used |= {*self.columns, *filter(lambda at: at is not None, [self.within])}  # type: ignore[arg-type]
        if self.hour is not None:
            need_days(self.table, self.time, self.table.labels(self.time))

    def _other(self, pattern: str) -> int | None:
        keys = (key_of(name) if at not in self.columns else "" for at, name in enumerate(self.table.names))
        return next((at for at, key in enumerate(keys) if re.fullmatch(pattern, key)), None)

    @property
    def keys(self) -> Ints:
        """A number for each row, the same for those of one written time."""
        keys = self.stamps.codes.astype(np.int64)
        for labels in (self.table.labels(at) for at in (self.hour, self.within) if at is not None):
            keys = keys * len(labels.names) + labels.codes
        return keys

    def clocks(self) -> Clocks:
        """For dates that go with hours of their own."""
        return clocks_of(self.stamps.without_offsets(), self.around, self.columns)

    def frames(self, places: Labels | None) -> Iterator[Frame]:
        if self.hour is None and (frame := calendar_frame(self.stamps, places)):
            yield frame
            return
        times, clocks, ends, usual = (
            self._of_stamps(self.stamps, places) if self.hour is None else self._of_hours(self.hour, places)
        )
        yield from even_frames(self.table, times, self._market(times, clocks), places, ends=ends, usual=usual)

    def _are_ends(self, shown: Shown | None, hint: str = "") -> bool:
        return are_ends(self.around, self.columns[0], self.is_tidy, shown, hint)

    def _with_zone_column(self, stamps: Stamps) -> Stamps:
        if (column := self._other(r".*timezone|zeitzone(von)?|tz|(utc)?offset")) is None:
            return stamps
        zones = self.table.labels(column)
        stated = (read_time(f"0:00 {name}", abbreviations(self.table.options.timezone)) for name in zones.names)
        offsets = [each[1] if each else None for each in stated]
        is_standard_only = len(offsets) == 1 and zone_offset(zones.names[0]) not in (None, 0)
        if None in offsets or is_standard_only:  # one name for all rows says no more than a heading does
            if len(zones.names) == 1 and zone_in(zones.names[0]):
                self.used.add(column)
                self.around.remarks.append((f"time zone {zones.names[0]}", f"the column '{self.table.names[column]}'"))
            return stamps
        self.used.add(column)
        return stamps.plus(zones, np.zeros(len(offsets), dtype=np.int64), np.array(offsets, dtype=float))

    def _second_pass(self) -> Flags | None:
        """The rows of the repeated autumn hour, if a column marks them."""
        column = self._other("repeat(ed)?hour(flag)?|dstflag")
        if column is None or not all(re.fullmatch(FLAG, key_of(each)) for each in self.table.labels(column).names):
            return None
        marked = self.table.matches(column, "y|yes|true|1")
        weeks = np.unique(self.stamps.wall[self.stamps.codes[marked]] // (7 * DAY))
        if len(weeks) > np.ptp(self.stamps.wall) / (300 * DAY) + 1:
            return None  # more than one a year, so it marks all of summer time
        self.used.add(column)
        return marked if 0 < marked.mean() < 0.5 else None

    def _of_stamps(self, stamps: Stamps, places: Labels | None, shown: Shown | None = None) -> _Times:
        stamps, groups = self._with_zone_column(stamps), places.codes if places else None
        clocks, wall = clocks_of(stamps, self.around, self.columns), np.unique(stamps.wall)
        step = int(np.diff(wall).min()) if len(wall) > 1 else 0
        texts = self.table.distinct(self.time)[1]
        short = next((each for each in (1, 60) if step >= 300 and not ((wall + each) % 300).any()), 0)
        if short:
            stamps, shown = stamps.shifted(short), (END, "since each is the last second or minute of one")
        elif self.hour is None and re.search(r"\d.* [-–] \d", texts[0].as_py()):
            shown = START, "since each is a range"
        elif self.hour is None and pc.any(pc.match_substring_regex(texts, "[ T]24:00")).as_py():
            shown = END, "since they run to 24:00"
        first, last, hint = wall[0] % DAY, wall[-1] % DAY, ""
        if 0 < first <= HOUR and (last == 0 or (first == step and wall[-1] - wall[0] >= DAY)):
            hint = _LATE
        elif key_of(self.table.names[self.time]) == "settlementdate" and self.hour is None:
            hint = "are named as AEMO names the ends of intervals"
        if self._are_ends(shown, hint):
            return interval_ends(stamps, clocks.written, groups), clocks, True, None
        return localise(stamps, clocks.written, groups, self._second_pass()), clocks, False, None

    def _of_hours(self, column: int, places: Labels | None) -> _Times:
        table, days = self.table, self.stamps
        if minutes := self._period_minutes(column):
            clocks = self.clocks()
            self._are_ends((END, f"since they number periods of {minutes} minutes from 1"))
            return numbered_periods(days, column, clocks.written, minutes), clocks, False, minutes
        labels, seconds, _ = hour_column(table, column)
        shown = None
        if is_range(labels.names[0]):
            shown = START, "since each is a range"
        elif seconds.max() >= DAY:
            shown = END, "since they run to 24"
        elif seconds.min() == 0 and not marks_in(self.around.heading(column)) and ":" not in labels.names[0]:
            shown = START, "since they count from 0"
        offsets = np.array([(read_time(name) or (0, None))[1] for name in labels.names], dtype=float)
        has_offsets = not np.isnan(offsets).any() or self._with_zone_column(days) is not days
        if self.within is None and (has_offsets or (seconds % 300 >= 240).all()):
            return self._of_stamps(days.plus(labels, seconds, offsets), places, shown)
        clocks, by_row = self.clocks(), seconds[labels.codes]
        is_late = seconds.min() > 0 or (by_row[0] > 0 and self._wraps(by_row))
        ends = self._are_ends(shown, _LATE if is_late else "")
        if ends and (seconds % HOUR).any():
            stamps = dated_by_start(days.without_offsets(), by_row).plus(labels, np.where(seconds, seconds, DAY))
            return interval_ends(stamps, clocks.written, places.codes if places else None), clocks, True, None
        groups = places
        if self.within is not None:
            parts = table.labels(self.within)
            groups = places.pair(parts, "{} {}".format) if places else parts
        if ends:
            times = hour_endings(days, column, clocks.written, groups, self._second_pass())
        else:
            times = hour_starts(days, column, clocks.written, groups)
        return self._with_minutes(times), clocks, False, None

    def _wraps(self, seconds: Ints) -> bool:
        """Whether 0:00 follows the other times of its date, as 24:00 does once a spreadsheet has saved it."""
        dates = self.stamps.codes
        return bool(((seconds[1:] == 0) & (seconds[:-1] > DAY / 2) & (dates[1:] == dates[:-1])).any())

    def _period_minutes(self, column: int) -> int | None:
        """None for a column of hours."""
        name, table = self.table.names[column], self.table
        counts = [period_number(text) for text in table.labels(column).names]
        highest = max(count or 0 for count in counts)
        if None in counts or (highest <= 25 and not has(_PERIODS, phrase_of(name))):
            return None
        if highest >= 100 and not any((count or 0) % 100 for count in counts):  # 100 to 2400
            return None
        given, evident = table.options.list_minutes, period_minutes(highest)
        if given:
            table.sheet.heed("list_minutes")
        elif evident is None or (len(self.stamps.wall) == 1 and highest != 1440 // evident and not self._changes()):
            cause = f"The periods in '{name}' run to {highest}, which is no whole day."
            raise ask("list_minutes", cause, "Give the minutes that a period lasts")
        return None if (minutes := given or evident) == 60 else minutes

    def _changes(self) -> bool:
        """Whether the clocks change on the first day."""
        return bool(np.diff(self.clocks().written.instants(self.stamps.wall[0] + np.array([0, DAY]))[0])[0] != DAY)

    def _with_minutes(self, times: Ints) -> Ints:
        """Adds a column of minutes from 0, or of the intervals of an hour from 1."""
        if self.within is None:
            return times
        labels, name = self.table.labels(self.within), self.table.names[self.within]
        counts = np.array([-1 if (count := period_number(text)) is None else count for text in labels.names])
        if key_of(name).startswith("min") and counts.min() == 0 and counts.max() < 60:
            seconds = 60 * counts
        elif (counts.min() == 1 and counts.max() in (2, 4, 12)) or (not np.ptp(counts) and counts[0] in (0, 1)):
            seconds = np.maximum(counts - 1, 0) * (HOUR // max(counts.max(), 1))
        else:
            raise InputError(
                f"'{name}' holds neither the minutes of each hour from 0, nor all its intervals from 1.",
                "Give one column with the whole time.",
            )
        return np.where(times == NOWHERE, times, times + seconds[labels.codes])

    def _market(self, times: Ints, clocks: Clocks) -> Clock:
        """Where the times are in UTC, a column of local ones shows the market's clock."""
        if (
            self.table.options.timezone
            or clocks.market.offsets(times[times != NOWHERE][:: len(times) // 500 + 1]).any()
        ):
            return clocks.market
        own, first = marks_in(self.table.names[self.time]), self.table.row(0)
        for at, name in enumerate(self.table.names):
            is_twin = at not in self.columns and is_date(first[at]) and ":" in first[at] and marks_in(name) == own
            if is_twin and zone_in(name) != "UTC" and self.hour is None:
                local = read_stamps(self.table, at)
                if not local.states_offsets and (clock := Clock.beside(times, local.wall[local.codes])):
                    self.used.add(at)
                    self.table.sheet.notes.append(f"The market's clock is that of '{name}'.")
                    return clock
        if not self.is_tidy and self.stamps.wall.size:
            self.table.sheet.notes.append("Days are counted in UTC; give the time zone if the market's clock differs.")
        return clocks.market
