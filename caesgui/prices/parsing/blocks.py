"""What a layout makes of a table: blocks of rows, each of one kind of series, at any number of locations."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import NOWHERE, Stamps
from caesgui.prices.parsing.units import Unit, stated_by
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Column, Sheet, Table
from caesgui.prices.reading.text import key_of, listed
from caesgui.prices.series import DAILY, MONTHLY, described
from solver.errors import InputError
from solver.inputs.market import DAY, HOUR, Flags, Floats, Ints

UTC = Clock(zone="UTC")
_NO_UNIT = Unit()


@dataclass(frozen=True)
class Block:
    kind: str
    locations: Labels
    times: Ints
    values: Floats
    step_minutes: int
    clock: Clock
    currency: str
    origin: str
    stage: str = ""
    unit: Unit = _NO_UNIT  # what the file says that the values are in; amounts.py converts them
    heading: str = ""  # of their column
    aliases: tuple[str, ...] = ()  # further names for its location
    tab: str = ""  # its sheet's name in a workbook
    is_custom: bool = False  # from a table of no publisher's layout
    is_guessed: bool = False  # nor of the tidy one, whose units the manual gives
    is_abroad: bool = False  # of a gas hub that does not trade in MMBtu


@dataclass(frozen=True)
class Layout:
    """`header` holds a regular expression for the key of each column by which the layout is known.

    `gather` makes the table of a file that is not one, from its sheet and the row by which it was known.
    """

    name: str
    header: tuple[str, ...]
    read: Callable[[Table], Iterable[Block]]
    gather: Callable[[Sheet, int], Table] = Sheet.table


@dataclass(frozen=True)
class Frame:
    """The rows of a table, placed in time and at their locations; it makes a block of each column of values."""

    table: Table
    times: Ints
    clock: Clock
    step_minutes: int
    locations: Labels | None = None
    currency: str = ""
    stage: str = ""
    copies: Ints | None = None  # how many steps each row lasts, if not one

    def block(self, kind: str, values: Floats, rows: Flags | None = None, location: str | None = None) -> Block:
        skipped = self.times == NOWHERE
        if skipped.any():
            # Some publishers keep an empty row for the hour that does not exist.
            valued = np.flatnonzero(skipped & ~np.isnan(values) & (True if rows is None else rows))
            if valued.size:
                raise ask(
                    "timezone",
                    f"This time does not exist in {self.clock.label}: the clocks skip it in spring.",
                    "Delete the row; or, if the file keeps standard time all year, give an offset such as -06:00",
                    self.table.place(int(valued[0])),
                )
            rows = ~skipped if rows is None else rows & ~skipped
        places = self.locations if location is None and self.locations else Labels.constant(location or "", len(values))
        times = self.times
        if rows is not None:
            places, times, values = places.where(rows), times[rows], values[rows]
        if self.copies is not None:
            copies = self.copies if rows is None else self.copies[rows]
            places, values = Labels(places.codes.repeat(copies), places.names), values.repeat(copies)
            times = hold(times, copies, self.step_minutes)
        per = "MMBtu" if kind == "gas" else "MWh" if described(kind).is_money else "MW"
        unit = Unit((self.currency,) if self.currency else (), 1.0, per, per != "MW", source="its publisher")
        return Block(
            kind,
            places,
            times,
            values,
            self.step_minutes,
            self.clock,
            "",
            self.table.sheet.name,
            self.stage,
            unit,
            tab=self.table.sheet.tab,
        )

    def column(
        self,
        kind: str,
        column: Column,
        location: str | None = None,
        rows: Flags | None = None,
        said: tuple[str, str] = ("", ""),
    ) -> Block:
        """Of a column. The unit in its heading, or one `said` elsewhere, goes before its publisher's usual one."""
        heading = self.table.names[self.table.index(column)]
        block = self.block(kind, numbers(self.table, column), rows, location)
        own = stated_by([(heading, "its heading"), said])
        return replace(block, unit=replace(own, strange="").beside(block.unit), heading=heading)


def even_frame(
    table: Table,
    times: Ints,
    clock: Clock,
    locations: Labels | None = None,
    currency: str = "",
    stage: str = "",
    usual: int | None = None,
    ends: bool = False,
) -> Frame:
    """Finds the step from the times, or is `usual` minutes if they are too few. With `ends`, they end their intervals.

    Where a market shortened its step within the file, the longer steps are held over the shorter.
    """
    own = times
    if locations is not None and len(locations.names) > 1:
        own = times[locations.codes == np.bincount(locations.codes[: 1 << 20]).argmax()]
    own = own[own != NOWHERE]
    if (np.diff(own) <= 0).any():
        own = np.unique(own)
    distances = np.diff(own)
    step = _step(table, distances, usual)
    lengths = None
    runs = np.flatnonzero(np.diff(distances, prepend=0, append=0))
    for first, last in zip(
        runs[:-1][np.diff(runs) >= 23].tolist(), runs[1:][np.diff(runs) >= 23].tolist(), strict=True
    ):
        if step < distances[first] <= HOUR and distances[first] % step == 0:
            lengths = np.full(len(times), step) if lengths is None else lengths
            # The row at the seam belongs to the shorter step, unless nothing lies beyond it.
            from_, to = own[first] + (ends and first > 0), own[last] - (not ends and last < len(distances))
            lengths[(times >= from_) & (times <= to)] = distances[first]
    if lengths is not None:
        table.sheet.notes.append(
            f"The step changes within the file; the longer steps are held over {step // 60} minutes."
        )
    if ends:
        table.sheet.marks = "end"
        times = np.where(times == NOWHERE, NOWHERE, times - (step if lengths is None else lengths))
    return Frame(
        table, times, clock, step // 60, locations, currency, stage, None if lengths is None else lengths // step
    )


def _by_step(times: Ints, locations: Labels | None) -> list[Flags]:
    """The rows of the locations that have each step, where these differ: an hourly auction beside a quarter-hourly."""
    everything = [np.ones(len(times), dtype=bool)]
    if locations is None or len(locations.names) < 2:
        return everything
    if len(times) > 100_000 and not np.ptp(np.bincount(locations.codes)):
        return everything
    order = np.lexsort((times, locations.codes))
    order = order[times[order] != NOWHERE]
    codes, distances = locations.codes[order], np.diff(times[order])
    within = (np.diff(codes) == 0) & (distances > 0)
    steps = np.full(len(locations.names), DAY)
    np.minimum.at(steps, codes[1:][within], distances[within])
    steps[(steps > HOUR) | (np.bincount(codes, minlength=len(steps)) < 3)] = steps.min()
    return [(steps == step)[locations.codes] for step in np.unique(steps)]


def even_frames(
    table: Table, times: Ints, clock: Clock, locations: Labels | None, currency: str = "", **more: Any
) -> Iterator[Frame]:
    """An even frame for each step that the locations have."""
    for rows in _by_step(times, locations):
        own = locations if locations is None or rows.all() else locations.where(rows)
        yield even_frame(table.where(rows), times[rows], clock, own, currency, **more)


def _step(table: Table, distances: Ints, usual: int | None) -> int:
    """In seconds: the commonest distance, or a shorter one that recurs."""
    if not distances.size:
        if usual is None:
            raise InputError("One time is too few to show the step.", "Give at least two rows.")
        return 60 * usual
    sizes, counts = (
        np.unique(distances, return_counts=True) if np.ptp(distances) else (distances[:1], np.array([len(distances)]))
    )
    step = int(sizes[counts.argmax()])
    if step % sizes[0] == 0 and counts[0] > 2:
        step = int(sizes[0])
    if usual and step > 60 * usual and step % (60 * usual) == 0 and counts.max() < 3:
        step = 60 * usual
    if step % 60 or step >= DAY:
        apart = f"{step} seconds" if step < DAY else f"{step / DAY:g} days"
        raise InputError(f"The times are {apart} apart.", "Use an even step of whole minutes.", place=table.place(0))
    return step


def hold(times: Ints, copies: Ints, step_minutes: int) -> Ints:
    """Each start, followed by as many further steps as make up its `copies`."""
    within = np.arange(copies.sum()) - np.repeat(np.cumsum(copies) - copies, copies)
    return times.repeat(copies) + 60 * step_minutes * within


def calendar_frame(stamps: Stamps, locations: Labels | None = None, currency: str = "") -> Frame | None:
    """For stamps that are bare days or months, which need no zone; None for any others."""
    wall = np.unique(stamps.wall)
    if (wall % DAY).any():
        return None
    months = wall.astype("datetime64[s]").astype("datetime64[M]")
    texts = stamps.table.distinct(stamps.column)[1]
    monthly = len(np.unique(months)) == len(wall) and (len(wall) > 1 or len(texts[0].as_py()) <= 8)
    monthly = monthly and (len(wall) == 1 or np.diff(wall).min() >= 28 * DAY)
    times = stamps.wall
    if monthly:
        times = times.astype("datetime64[s]").astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    return Frame(stamps.table, times[stamps.codes], Clock(), MONTHLY if monthly else DAILY, locations, currency)


def by_code(
    table: Table, column: Column, kinds: Mapping[str, str], codes: Labels | None = None
) -> Iterator[tuple[str, Table]]:
    """The rows of each kind, by a regular expression for the key of their code. Other codes are named in a note.

    `codes` are those of the column, if they are only a part of its cells.
    """
    labels = codes or table.labels(column)
    found = [next((kinds[each] for each in kinds if re.fullmatch(each, key_of(code))), "") for code in labels.names]
    if others := [code for code, kind in zip(labels.names, found, strict=True) if code and not kind]:
        name = table.names[table.index(column)]
        table.sheet.notes.append(f"The rows with these values of '{name}' were left out: {listed(others)}.")
    for kind in filter(found.__contains__, dict.fromkeys(kinds.values())):
        yield kind, table.where((np.array(found) == kind)[labels.codes])


def date_in_title(table: Table) -> Table:
    """With a column 'Date' of the one that follows the word 'for' in the title."""
    title = title_of(table.sheet, table.header_row)
    if not (found := re.search(r"(?i)\bfor:? (\d+[-/.]\d+[-/.]\d+)", title)):
        raise InputError("The title that gives the date is gone.", "Import the file as it is published.")
    return table.with_column("Date", Labels.constant(found[1], len(table)))


def title_of(sheet: Sheet, header_row: int) -> str:
    """All the text above the header."""
    return " ".join(cell for row in sheet.head[: max(header_row, 0)] for cell in row if cell)
