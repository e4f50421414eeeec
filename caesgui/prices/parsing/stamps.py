"""From a table's time column to wall-clock times, and from those to instants across the clock changes."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from caesgui.prices.clock import Clock, abbreviations
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.dates import (
    EXCEL_EPOCH_DAYS,
    ORDERS,
    mostly_regular,
    names_a_day,
    read_date,
    read_time,
    regular,
)
from caesgui.prices.parsing.numbers import is_number
from caesgui.prices.parsing.units import Unit, unit_in
from caesgui.prices.parsing.words import stage_in
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Cells, Column, Table, skipped_note
from caesgui.prices.reading.text import key_of
from solver.errors import InputError
from solver.inputs.market import DAY, Flags, Floats, Ints

_STARTS_WITH_DATE = (
    r"^[='\"]*([A-Za-zÀ-ÿ]{3,9}\.?,?[ -]){0,2}\d{1,4}"
    r"(\d{4}|[A-Za-z]{3}\d\d|[-/. 年]+\d|(st|nd|rd|th)?[-/., ]+([A-Za-zÀ-ÿ]{3,9}\.?[-/., ]+)?\d|\d[.,]\d|\d$)"
)
_MONTH_AND_YEAR = r"^[A-Za-zÀ-ÿ]{3,9}\.?[ -]\d\d(\d\d)?$"
_DATE_AND_TIME = (
    r"^(?P<date>.*?)(?:(?:[ ,_]+|[Tt]| at )"
    r"(?P<time>\d\d?(?::\d\d|\.\d\d(?:\.\d\d)?(?:$|[ +-])|h\d\d| ?[AaPp]\.?[Mm]).*))?$"
)
_RARE_FORMS = (
    (r"^(\d\d?[A-Za-z]{3}\d{2,4}):", r"\1 "),  # 01JAN2022:00:00:00
    (r"^(\w{3} \w{3} \d\d?) (\d\d:\S+(?: [A-Z]+)?) (\d{4})$", r"\1 \3 \2"),  # Sat Jan 01 00:00:00 2022
    (r"(?i) kl\.? (\d\d)-\d\d$", r" \1:00"),  # 2022-01-01 Kl. 00-01
    (r"^(\d{8})(\d\d)$", r"\1 \2:00"),  # 2022010100
)
DATED = f"{_STARTS_WITH_DATE}|{_MONTH_AND_YEAR}"


@dataclass(frozen=True)
class Stamps:
    """Each row's position among the different stamps, their wall-clock seconds, and their offsets (NaN if unstated)."""

    table: Table
    column: Column
    codes: Ints
    wall: Ints
    offset: Floats

    @property
    def states_offsets(self) -> bool:
        return not np.isnan(self.offset).any()

    def shifted(self, seconds: int) -> Stamps:
        return replace(self, wall=self.wall + seconds)

    def without_offsets(self) -> Stamps:
        return replace(self, offset=np.full(len(self.wall), np.nan))

    def plus(self, part: Labels, seconds: Ints, offset: Floats | None = None) -> Stamps:
        """With a second column's share of each stamp added; `seconds` and `offset` go with `part.names`."""
        width = len(part.names)
        pairs = pc.dictionary_encode(pa.array(self.codes.astype(np.int64) * width + part.codes))
        own, other = np.divmod(pairs.dictionary.to_numpy(), width)
        offsets = self.offset[own] if offset is None else offset[other]
        return Stamps(self.table, self.column, pairs.indices.to_numpy(), self.wall[own] + seconds[other], offsets)


def dated_rows(table: Table, column: Column) -> Table:
    """Without empty rows, repeated headers, titles and footers. A row of data with no date is an error."""
    codes, texts = table.distinct(column)
    dated = pc.match_substring_regex(texts, DATED).to_numpy(zero_copy_only=False)
    if not dated.any():
        raise InputError(
            f"The column '{table.names[table.index(column)]}' holds no dates.", "Check that the file has rows of data."
        )
    if dated.all():
        return table
    keep = dated[codes]
    first, last = np.flatnonzero(keep)[[0, -1]].tolist()
    filled = np.zeros(len(table), dtype=bool)
    filled[~keep] = table.where(~keep).filled()
    header, passed = [key_of(name) for name in table.names], []
    for row in np.flatnonzero(filled).tolist():
        cells = table.row(row)
        stamp = cells[table.index(column)]
        if [key_of(cell) for cell in cells] == header:
            continue
        text = " ".join(filter(None, cells))
        if first < row < last and (key_of(stamp) in filter(None, header) or _says_otherwise(table, text, first)):
            raise InputError(
                f"A second table begins here, under '{text[:60]}'.",
                "Give it a file of its own.",
                place=table.place(row),
            )
        is_total = bool(re.match(r"[^\W\d]", stamp)) or (not stamp and row > last)
        if any(map(is_number, cells)) and not (
            is_total and (row > last or re.search("total|sum|mean|average", stamp.lower()))
        ):
            raise _unreadable(table, column, row)
        passed.append(text)
    if passed:
        table.sheet.notes.append(skipped_note(len(passed), passed[0]))
    return table.where(keep)


def _says_otherwise(table: Table, text: str, first: int) -> bool:
    """Whether a line among the rows names a stage or a unit, and is not one of those above the first row again."""
    above = (" ".join(filter(None, row)) for row in table.sheet.head[: table.header_row + 1 + first])

    def said(line: str) -> tuple[str, Unit | None]:
        return stage_in(line), unit_in(line) if unit_in(line).is_money else None

    return any(said(text)) and said(text) not in map(said, above)


def _unreadable(table: Table, column: Column, row: int) -> InputError:
    return InputError(
        f"'{table.row(row)[table.index(column)][:40]}' is not a date or a time that can be read.",
        "Write it like 2024-01-31 13:00, or delete the row.",
        place=table.place(row, column),
    )


def read_stamps(table: Table, column: Column, usual_order: str | None = None) -> Stamps:
    """`usual_order` is how this layout writes its dates; the dates themselves can overrule it."""
    if not len(table):
        raise InputError("No rows of prices were found.", "Check that the download has rows of data.")
    codes, texts = table.distinct(column)
    if (quick := _iso(texts) or _serial(texts)) is not None:
        return Stamps(table, column, codes, *quick)
    texts = pc.replace_substring_regex(texts, r"[\s\x{a0}\x{202f}]+", " ")
    texts = pc.replace_substring_regex(texts, r"^[='\"]+| [-–] .*|\"$", "")  # of a range, its start
    for form, plain in _RARE_FORMS:
        if re.search(form, texts[0].as_py()):
            texts = pc.replace_substring_regex(texts, form, plain)
    texts = pc.replace_substring_regex(texts, r"^(\d{8})[T ]?(\d\d)(\d\d)(?:00)?($|[Z+-])", r"\1 \2:\3\4")
    split = pc.extract_regex(texts, _DATE_AND_TIME)
    dates, times = (pc.dictionary_encode(split.field(part)) for part in ("date", "time"))
    day_codes, time_codes = dates.indices.to_numpy(), times.indices.to_numpy()
    own = abbreviations(table.options.timezone)
    clock = [read_time(text or "0:00", own) for text in times.dictionary.to_pylist()]
    if None in clock:
        raise _unreadable(table, column, int(np.argmax(time_codes[codes] == clock.index(None))))
    written = Labels(day_codes[codes], dates.dictionary.to_pylist())
    if any(times.dictionary.to_pylist()):
        need_days(table, column, written)
    days = _days(table, column, written, usual_order)
    seconds, offsets = np.array(clock, dtype=float).T
    return Stamps(
        table, column, codes, days[day_codes] * DAY + seconds.astype(np.int64)[time_codes], offsets[time_codes]
    )


def need_days(table: Table, column: Column, dates: Labels) -> None:
    """For dates that go with times of day: 'Jan 13' must not be read as January 2013."""
    if (wrong := next((at for at, text in enumerate(dates.names) if not names_a_day(text)), None)) is not None:
        place = table.place(int(np.argmax(dates.codes == wrong)), column)
        raise InputError(
            f"'{dates.names[wrong][:40]}' lacks its day or its year.", "Write the whole date.", place=place
        )


def _iso(texts: Cells) -> tuple[Ints, Floats] | None:
    """Arrow reads ISO 8601 many times quicker than the general route."""
    try:
        instants = pc.cast(pc.cast(texts, pa.timestamp("s", "UTC")), pa.int64()).to_numpy()
        wall = pc.cast(pc.cast(pc.utf8_slice_codeunits(texts, 0, 19), pa.timestamp("s")), pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    sane = wall.min() > -70 * 365 * DAY and wall.max() < 230 * 365 * DAY
    return (wall, (wall - instants).astype(float)) if sane else None


def _serial(texts: Cells) -> tuple[Ints, Floats] | None:
    """A spreadsheet's day numbers, or Unix time in seconds or milliseconds."""
    if not pc.all(pc.match_substring_regex(texts, r"^(\d{5}([.,]\d+)?|1[0-8]\d{8}|1\d{12})$")).as_py():
        return None
    values = pc.cast(pc.replace_substring(texts, ",", "."), pa.float64()).to_numpy()
    if values.max() < 1e5:
        return np.round((values - EXCEL_EPOCH_DAYS) * 1440).astype(np.int64) * 60, np.full(len(values), np.nan)
    return np.where(values > 1e11, values // 1000, values).astype(np.int64), np.zeros(len(values))


def _days(table: Table, column: Column, dates: Labels, usual: str | None) -> Ints:
    """The order is the only one under which all are dates, or the user's, or the only one under which they follow one
    another, or the usual one.
    """
    sheet, stated, is_custom = table.sheet, table.options.date_order, usual is None
    if all(re.fullmatch(r"\d{1,2}\.\d{1,2}\.(\d\d){1,2}|\d\d?\W?[^\W\d]+\W?\d\d", text) for text in dates.names):
        usual = "day-first"
    readings = {order: [read_date(text, order) for text in dates.names] for order in ORDERS}
    whole = {order: [day for day in days if day is not None] for order, days in readings.items() if None not in days}
    if not whole:
        nearest = min(readings.values(), key=lambda days: days.count(None))
        raise _unreadable(table, column, int(np.argmax(dates.codes == nearest.index(None))))
    if stated and stated not in whole:
        sheet.overrule("date_order", f"'{dates.names[readings[stated].index(None)]}' cannot be read {stated}")
    if stated in whole or len(whole) == len(ORDERS) > len({tuple(days) for days in whole.values()}) == 1:
        return np.array(whole[stated if stated in whole else ORDERS[0]])
    order, why = _evident_order(whole, len(table) >= 2 * len(dates.names) or len(table.names) > 23)
    if is_assumed := order is None and usual in whole:
        order, why = usual, "as dates of this form usually are"
    if order is None:
        one, *others = whole.values()
        at = next(at for at, day in enumerate(one) if any(day != other[at] for other in others))
        place = table.place(int(np.argmax(dates.codes == at)), column)
        orders = sorted(whole)
        firsts = " or ".join(f"the {each.replace('-', ' ')}" for each in orders)
        raise ask(
            "date_order",
            f"'{dates.names[at]}' is ambiguous: it may have {firsts}.",
            f"Say {' or '.join(orders)}",
            place,
        )
    is_usual = whole[order] == whole.get(usual or "")
    order = usual if usual and is_usual else order
    if (is_custom or not is_usual or is_assumed) and (
        len(whole) == 1 or any(days != whole[order] for days in whole.values())
    ):
        sheet.notes.append(f"Dates were read {order.replace('-', ' ')}, {why}.")
    return np.array(whole[order])


def _evident_order(whole: dict[str, list[int]], has_hours: bool) -> tuple[str | None, str]:
    """Twelve running days may as well be the firsts of twelve months, unless they carry hours."""
    different = {tuple(days): order for order, days in reversed(whole.items())}
    if len(different) == 1:
        return next(iter(whole)), "because no other order gives other real dates"
    is_long = len(next(iter(different))) > 12
    for test in (regular, _all_firsts, mostly_regular) if is_long else (regular,) if has_hours else ():
        if len(passed := [order for days, order in different.items() if test(list(days))]) == 1:
            return passed[0], "because only so do they follow one another"
    return None, ""


def _all_firsts(days: list[int]) -> bool:
    stamps = np.array(days, dtype="datetime64[D]")
    return bool((stamps == stamps.astype("datetime64[M]")).all())


def clock_of(stamps: Stamps) -> Clock:
    """For a layout that has no zone of its own: the one that the user gave, or the offsets of the stamps."""
    if zone := stamps.table.options.timezone:
        return Clock(zone=zone)
    if not stamps.states_offsets:
        row = int(np.argmax(np.isnan(stamps.offset)[stamps.codes]))
        cause = f"'{stamps.table.row(row)[stamps.table.index(stamps.column)]}' has no time zone or UTC offset."
        raise ask("timezone", cause, "Give the market's time zone", stamps.table.place(row, stamps.column))
    offsets = stamps.offset.astype(np.int64)
    return Clock.observed(stamps.wall - offsets, offsets)


NOWHERE = np.iinfo(np.int64).min  # the instant of a wall time that the clock skips


def localise(stamps: Stamps, clock: Clock, groups: Ints | None = None, second_pass: Flags | None = None) -> Ints:
    """Each row's instant. The repeated autumn hour goes by the stated offset, or by `second_pass`, or by the order
    of the rows within each of `groups`.
    """
    stated = ~np.isnan(stamps.offset)
    first = last = stamps.wall - np.nan_to_num(stamps.offset).astype(np.int64)
    if not stated.all():
        early, late = clock.instants(stamps.wall)
        first, last = np.where(stated, first, early), np.where(stated, last, late)
    times = np.where(first > last, NOWHERE, first)[stamps.codes]
    if (first < last).any():
        rows = np.flatnonzero((first < last)[stamps.codes])
        again = _second_by_order(stamps, rows, groups) if second_pass is None else second_pass[rows]
        times[rows[again]] = last[stamps.codes[rows[again]]]
    return times


def interval_ends(stamps: Stamps, clock: Clock, groups: Ints | None = None) -> Ints:
    """Each row's instant, for stamps that end their intervals.

    At a clock change some files stamp an end as the clock then shows it, and others as the start plus the step. The
    reading that gives fewer impossible or coinciding times is taken.
    """
    steps = np.diff(np.unique(stamps.wall))
    step = int(steps.min()) if steps.size and not stamps.states_offsets else 0
    as_shown, starts = localise(stamps, clock, groups), localise(stamps.shifted(-step), clock, groups)
    by_start = np.where(starts == NOWHERE, NOWHERE, starts + step)
    if np.array_equal(as_shown, by_start):
        return as_shown

    def faults(times: Ints) -> int:
        return int((np.diff(np.unique(times)) != step).sum() + (times == NOWHERE).sum())

    return min(as_shown, by_start, key=faults)


def _second_by_order(stamps: Stamps, rows: Ints, groups: Ints | None) -> Flags:
    sample = stamps.wall[stamps.codes[: 1 << 20]]
    moves = np.sign(np.diff(sample))
    newest_first = moves.sum() < 0
    walls = stamps.wall[stamps.codes[rows]]
    nights: dict[tuple[int, int], list[int]] = {}
    owners = np.zeros(len(rows), dtype=int) if groups is None else groups[rows]
    for at, night in enumerate(zip(owners.tolist(), (walls // DAY).tolist(), strict=True)):
        nights.setdefault(night, []).append(at)
    again = np.zeros(len(rows), dtype=bool)
    for members in nights.values():
        members = members[::-1] if newest_first else members
        steps = np.diff(walls[members])
        if (steps < 0).any():  # the clock is seen to go back
            again[members[1:]] = np.cumsum(steps < 0) % 2 == 1
        else:  # sorted by the wall clock: the second of each pair
            for at, step in enumerate(steps.tolist()):
                again[members[at + 1]] = step == 0 and not again[members[at]]
    return again
