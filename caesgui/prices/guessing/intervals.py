"""From a table's dates, hours and periods to the intervals that its rows are of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from caesgui.prices.clock import Clock, zone_offset
from caesgui.prices.guessing.header import Surroundings, is_date
from caesgui.prices.guessing.headings import has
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
from caesgui.prices.reading.sheets import Labels, Table
from caesgui.prices.reading.text import key_of
from solver.errors import InputError
from solver.inputs.market import DAY, HOUR, Flags, Ints

_MARKS = {
    "end": r"(interval|hour|hr|period|time|date)?(end|ends|ending|ended)(time|date)?|he|to|until|bis|ende|fin|slut",
    "start": r"(interval|hour|period|time)?(start\w*|begin\w*)|hb|from|von|anfang|début|inicio",
}
_OF_ALL = r"(hours?|intervals?|periods?|stamps?|times?)( \w+){0,3} (ending|ends?|beginning|starting|starts?)|"
_OF_ALL += r"(end|start|beginning) of( \w+){0,2} (hour|interval|period)|(hour|interval)(ending|beginning)"
_LATE = "begin after midnight, as the ends of intervals do"
_PERIODS = r"period\w*|interval|half ?hour|quarter\w*|tp|sp|hh|mtu|block"

_Times = tuple[Ints, Clocks, bool, int | None]  # instants, their clocks, whether they are ends, and the step if known


def marks_in(heading: str) -> str:
    """Whether a heading says that its times are the start or the end."""
    found = [marks for marks, pattern in _MARKS.items() if has(pattern, phrase_of(heading))]
    return found[0] if len(found) == 1 else ""


def _marks_of_all(text: str) -> str:
    found = re.search(rf"\b(?:{_OF_ALL})\b(?! \d)", phrase_of(text))
    return "" if not found else "end" if "end" in found[0] else "start"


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

    def marks(self, shown: tuple[str, str] | None, looks_like_ends: str = "") -> str:
        """What the values themselves have `shown`, with why, goes before a heading, and that before the user.

        `looks_like_ends` says why, if they do; that is reason to ask, and no more.
        """
        sheet, name = self.table.sheet, self.table.names[self.columns[0]]
        given = sheet.options.stamps
        headings = (
            (marks, "as its heading says") for at in self.columns[:1] if (marks := marks_in(self.around.heading(at)))
        )
        remark, source = self.around.said(_marks_of_all)
        marks, why = shown or next(headings, (remark, f"as {source} says"))
        if marks and given not in (None, marks):
            sheet.overrule("stamps", f"The times in '{name}' are the {marks}s of the intervals, {why}")
        if not marks and not given and looks_like_ends and not self.is_tidy:
            cause = f"The times in '{name}' {looks_like_ends}."
            raise ask("stamps", cause, "Say whether they are the start or the end")
        if not marks:
            marks, why = (given, "as given") if given else ("start", "since nothing says otherwise")
        if not self.is_tidy or given or looks_like_ends or marks == "end":
            sheet.notes.append(f"The times in '{name}' were taken as the {marks}s of the intervals, {why}.")
        return marks

    def _with_zone_column(self, stamps: Stamps) -> Stamps:
        if (column := self._other(r".*timezone|zeitzone(von)?|tz|(utc)?offset")) is None:
            return stamps
        zones = self.table.labels(column)
        stated = (read_time(f"0:00 {name}") for name in zones.names)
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
        if (
            np.unique(self.stamps.wall[self.stamps.codes[marked]] // DAY // 7).size
            > np.ptp(self.stamps.wall) / DAY / 300 + 1
        ):
            return None  # it marks all of summer time
        self.used.add(column)
        return marked if 0 < marked.mean() < 0.5 else None

    def _of_stamps(self, stamps: Stamps, places: Labels | None, shown: tuple[str, str] | None = None) -> _Times:
        stamps, groups = self._with_zone_column(stamps), places.codes if places else None
        clocks = clocks_of(stamps, self.around, self.columns)
        wall = np.unique(stamps.wall)
        step = int(np.diff(wall).min()) if len(wall) > 1 else 0
        texts = self.table.distinct(self.time)[1]
        if self.hour is None and re.search(r"\d.* [-–] \d", texts[0].as_py()):
            shown = "start", "since each is a range"
        elif self.hour is None and pc.any(pc.match_substring_regex(texts, "[ T]24:00")).as_py():
            shown = "end", "since they run to 24:00"
        first, last = wall[0] % DAY, wall[-1] % DAY
        is_late = 0 < first <= HOUR and (last == 0 or (first == step and wall[-1] - wall[0] >= DAY))
        is_aemo = key_of(self.table.names[self.time]) == "settlementdate" and self.hour is None
        if (
            self.marks(shown, _LATE * bool(is_late) or "are named as AEMO names the ends of intervals" * is_aemo)
            == "end"
        ):
            return interval_ends(stamps, clocks.written, groups), clocks, True, None
        return localise(stamps, clocks.written, groups, self._second_pass()), clocks, False, None

    def _of_hours(self, column: int, places: Labels | None) -> _Times:
        table, days = self.table, self.stamps
        if minutes := self._period_minutes(column):
            clocks = self.clocks()
            self.marks(("end", f"since they number periods of {minutes} minutes from 1"))
            return numbered_periods(days, column, clocks.written, minutes), clocks, False, minutes
        labels, seconds, _ = hour_column(table, column)
        shown = None
        if is_range(labels.names[0]):
            shown = "start", "since each is a range"
        elif seconds.max() >= DAY:
            shown = "end", "since they run to 24"
        elif seconds.min() == 0 and not marks_in(self.around.heading(column)) and ":" not in labels.names[0]:
            shown = "start", "since they count from 0"
        offsets = np.array([(read_time(name) or (0, None))[1] for name in labels.names], dtype=float)
        if self.within is None and (not np.isnan(offsets).any() or self._with_zone_column(days) is not days):
            return self._of_stamps(days.plus(labels, seconds, offsets), places, shown)
        clocks, first_row = self.clocks(), seconds[labels.codes[0]]
        ends = (
            self.marks(shown, _LATE * bool(seconds.min() > 0 or (first_row > 0 and self._wraps(seconds[labels.codes]))))
            == "end"
        )
        if ends and (seconds % HOUR).any():
            stamps = dated_by_start(days.without_offsets(), seconds[labels.codes]).plus(
                labels, np.where(seconds, seconds, DAY)
            )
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
