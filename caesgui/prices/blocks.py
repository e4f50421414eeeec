"""What a layout makes of a table: blocks of rows, each of one kind of series, at any number of locations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.options import ask
from caesgui.prices.series import DAILY, MONTHLY
from caesgui.prices.sheets import Labels, Sheet, Table
from caesgui.prices.stamps import NOWHERE, Stamps
from solver.errors import InputError
from solver.market import DAY, Flags, Floats, Ints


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
    market: str = ""  # day-ahead or real time, where a layout says


@dataclass(frozen=True)
class Layout:
    """`header` holds a regular expression for the key of each column by which the layout is known."""

    name: str
    header: tuple[str, ...]
    read: Callable[[Table], Iterable[Block]]


@dataclass(frozen=True)
class Frame:
    """The rows of a table, placed in time and at their locations; it makes a block of each column of values."""

    table: Table
    times: Ints
    clock: Clock
    step_minutes: int
    locations: Labels | None = None
    currency: str = ""
    market: str = ""

    def block(self, kind: str, values: Floats, rows: Flags | None = None, location: str | None = None) -> Block:
        skipped = self.times == NOWHERE
        if skipped.any():
            # Some publishers keep an empty row for the hour that does not exist.
            valued = np.flatnonzero(skipped & ~np.isnan(values) & (True if rows is None else rows))
            if valued.size:
                raise ask(
                    "timezone",
                    f"This time does not exist in {self.clock.label}: the clocks skip it in spring.",
                    "If the file keeps standard time all year, give a fixed offset such as -06:00",
                    self.table.place(int(valued[0])),
                )
            rows = ~skipped if rows is None else rows & ~skipped
        places = self.locations if location is None and self.locations else Labels.constant(location or "", len(values))
        times = self.times
        if rows is not None:
            places, times, values = Labels(places.codes[rows], places.names), times[rows], values[rows]
        name = self.table.sheet.name
        return Block(kind, places, times, values, self.step_minutes, self.clock, self.currency, name, self.market)

    def blocks(self, columns: Mapping[str, Floats]) -> list[Block]:
        return [self.block(kind, values) for kind, values in columns.items()]


def find_step(table: Table, times: Ints, locations: Labels | None = None, usual: int | None = None) -> int:
    """The step in minutes: the commonest distance between the times, or a shorter one that recurs."""
    if locations is not None and len(locations.names) > 1:
        times = times[: 1 << 21]
        times = times[locations.codes[: len(times)] == np.bincount(locations.codes[: len(times)]).argmax()]
    times = times[times != NOWHERE]
    distances = np.diff(times)
    if (distances < 0).any():
        distances = np.diff(np.sort(times))
    distances = distances[distances > 0]
    if not distances.size:
        if usual is None:
            raise InputError("One time is too few to show the step.", "Give at least two rows.")
        return usual
    sizes, counts = np.unique(distances, return_counts=True)
    step = int(sizes[counts.argmax()])
    if step % sizes[0] == 0 and counts[0] > 2:
        step = int(sizes[0])
    if usual and step > 60 * usual and step % (60 * usual) == 0 and counts.max() < 3:
        step = 60 * usual
    if step % 60 or step >= DAY:
        apart = f"{step} seconds" if step < DAY else f"{step / DAY:g} days"
        raise InputError(f"The times are {apart} apart.", "Use an even step of whole minutes.", place=table.place(0))
    return step // 60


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


def title_of(sheet: Sheet, header_row: int) -> str:
    """All the text above the header."""
    return " ".join(cell for row in sheet.head[: max(header_row, 0)] for cell in row if cell)
