"""Times that are given as a date and an hour."""

import re

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.dates import read_time
from caesgui.prices.parsing.stamps import NOWHERE, Stamps, localise
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Column, Table
from solver.errors import InputError
from solver.inputs.market import DAY, HOUR, Flags, Ints

_TIME, _GAP = r"\d\d?(?:[:.]\d\d)*", r"[^\dA-Za-z:]*"
_RANGE = re.compile(
    rf"\s*({_TIME}(?: ?[AaPp][Mm])?)(?:h| Uhr)?{_GAP}(?:[-–]|to|bis){_GAP}{_TIME}(?:[ (h][^\d]*|[AaPp][Mm])?"
)
_HOUR = re.compile(
    r"(?:he|h|hr|hour(?: ending)?|stunde|std|heure|h?ora|uur|timme|godzina)?[ _]*(\d\d?)(?:00|[.,]0+)? ?(?:a|(x|"
    r"\*|r|b|dst))?",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"(?:p|sp|tp|q|qh|period|interval)?[ _]*(\d{1,3})(?:[.,]0+)?", re.IGNORECASE)
_PERIODS_A_DAY = (24, 48, 96, 288)


def read_hour(text: str) -> tuple[int, bool] | None:
    """Seconds since midnight, and whether the text marks the repeated hour, as 02X does. A range gives its start."""
    text = re.sub(
        r"^1899-12-3\d |^(?:1900-01-01|1/1/1900)( 0?0:00.*)?$", lambda found: "" if found[0][1] == "8" else "24", text
    )
    if span := _RANGE.fullmatch(text):
        text = span[1]
    if found := _HOUR.fullmatch(text):
        return (int(found[1]) * HOUR, bool(found[2])) if int(found[1]) <= 25 else None
    time = read_time(re.sub(r" ?(x|\*|dst)$", "", text.lower()))
    return time and (time[0], text.lower().endswith(("x", "*", "dst")))


def is_range(text: str) -> bool:
    return bool(_RANGE.fullmatch(text))


def hour_column(table: Table, column: Column) -> tuple[Labels, Ints, Flags]:
    """The column's labels, with the seconds and the mark of each."""
    labels = table.labels(column)
    read = [read_hour(text) for text in labels.names]
    if None in read:
        at = read.index(None)
        place = table.place(int(np.argmax(labels.codes == at)), column)
        raise InputError(f"'{labels.names[at][:40]}' is not an hour.", "Write it like 13 or 13:00.", place=place)
    seconds, marked = np.array(read).T
    return labels, seconds, marked.astype(bool)


def hour_starts(days: Stamps, column: Column, clock: Clock, places: Labels | None) -> Ints:
    """For a column of the times of day at which the intervals start."""
    labels, seconds, marked = hour_column(days.table, column)
    flags = marked[labels.codes] if marked.any() else None
    return localise(_midnights(days).plus(labels, seconds), clock, places.codes if places else None, flags)


def hour_endings(
    days: Stamps, column: Column, clock: Clock, places: Labels | None, second_pass: Flags | None = None
) -> Ints:
    """The starts of hours that are numbered from 1.

    Publishers differ on the days of a clock change. In spring they leave out hour 3, or hour 2, or count to 23. In
    autumn they give hour 2 twice, or call the second 25, or count to 25.
    """
    labels, seconds, marked = hour_column(days.table, column)
    days, ends = dated_by_start(_midnights(days), seconds[labels.codes]), np.where(seconds == 0, DAY, seconds)
    days.table.sheet.marks = "end"
    if second_pass is None and marked.any():
        second_pass = marked[labels.codes]
    times = localise(days.plus(labels, ends - HOUR), clock, places.codes if places else None, second_pass)
    midnights, next_midnights = (clock.instants(days.wall + later)[0] for later in (0, DAY))
    lengths = next_midnights - midnights
    late = np.flatnonzero((ends == 25 * HOUR)[labels.codes] & (lengths[days.codes] <= DAY))
    if late.size:
        cause = f"There is an hour 25, but this day has no clock change in {clock.label}."
        raise InputError(cause, "Check the time zone.", place=days.table.place(int(late[0]), column))
    for day in np.flatnonzero(lengths != DAY).tolist():
        rows = np.flatnonzero(days.codes == day)
        hours = ends[labels.codes[rows]] // HOUR
        elapsed = midnights[day] + (hours - 1) * HOUR
        skipped = hours[times[rows] == NOWHERE]
        if skipped.size and (24 not in hours or skipped[0] - 1 not in hours):
            counted = hours <= (23 if skipped[0] - 1 in hours else skipped[0])
            times[rows[counted]] = elapsed[counted] - (0 if skipped[0] - 1 in hours else HOUR) * (
                hours[counted] == skipped[0]
            )
        elif 25 in hours:
            at = int(np.argmax(hours == 25))
            follows = hours[at - 1] if at else 24
            times[rows] = (
                elapsed if follows > 4 else np.where(hours == 25, midnights[day] + follows * HOUR, times[rows])
            )
    return times


def dated_by_start(days: Stamps, ends: Ints) -> Stamps:
    """Each row's date, as that of its interval's start; `ends` is its time of day.

    An end at 0:00 is either 24:00, which spreadsheets turn into that, or the midnight that begins its date. Which it
    is shows in the order of the rows.
    """
    zero = ends == 0
    if not zero.any() or zero.all():
        return days
    dates = days.wall[days.codes]
    (own, own_at), (other, other_at) = (np.unique(dates[rows], return_index=True) for rows in (zero, ~zero))
    _, one, two = np.intersect1d(own, other, return_indices=True)
    comes_first = np.flatnonzero(zero)[own_at[one]] < np.flatnonzero(~zero)[other_at[two]]
    is_newest_first = np.sign(np.diff((dates + ends)[~zero])).sum() < 0
    if not (own[-1] > other[-1] or (comes_first.size and (comes_first != is_newest_first).all())):
        return days
    days.table.sheet.notes.append(
        "An end at 0:00 was taken to close the day before its date, as the rows' order shows."
    )
    return days.plus(Labels(zero.astype(np.int64), ["", ""]), np.array([0, -DAY]))


def period_number(text: str) -> int | None:
    found = _PERIOD.fullmatch(text)
    return int(found[1]) if found else None


def period_minutes(highest: int) -> int | None:
    """The length of periods that are numbered up to this in a day, which a clock change may shorten or lengthen."""
    return next((1440 // count for count in _PERIODS_A_DAY if abs(highest - count) in (0, count // 24)), None)


def numbered_periods(days: Stamps, column: Column, clock: Clock, minutes: int) -> Ints:
    """The starts of periods that are numbered from 1, in elapsed time from the clock's midnight."""
    table, labels = days.table, days.table.labels(column)
    counts = np.array([period_number(text) or 0 for text in labels.names])[labels.codes]
    wall = _midnights(days).wall
    midnights, next_midnights = (clock.instants(wall + later)[0][days.codes] for later in (0, DAY))
    times = midnights + 60 * minutes * (counts - 1)
    if (wrong := np.flatnonzero((counts < 1) | (times >= next_midnights))).size:
        row = int(wrong[0])
        raise InputError(
            f"'{labels.names[labels.codes[row]][:40]}' is not the number of a period of this day in {clock.label}.",
            "Number the periods from 1, and check the date and the time zone.",
            place=table.place(row, column),
        )
    table.sheet.marks = "end"
    return np.asarray(times)


def _midnights(days: Stamps) -> Stamps:
    return Stamps(days.table, days.column, days.codes, days.wall - days.wall % DAY, days.offset).without_offsets()
