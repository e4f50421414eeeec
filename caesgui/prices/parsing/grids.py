"""Tables with a row for each day and a column for each part of it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Block, Frame
from caesgui.prices.parsing.hours import period_minutes, period_number, read_hour
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import NOWHERE
from caesgui.prices.reading.labels import Labels
from solver.inputs.market import DAY, Ints

_FEWEST_COLUMNS = 23


def grid_columns(names: list[str]) -> dict[int, int]:
    """The positions of the columns for the parts of a day, and the seconds that each names; a number names its end."""
    periods = {at: number for at, name in enumerate(names) if name and (number := period_number(name)) is not None}
    if len(periods) > 25 and sorted(periods.values()) == list(range(1, len(periods) + 1)):
        minutes = period_minutes(len(periods))
        return {at: 60 * minutes * number for at, number in periods.items()} if minutes else {}
    read = {at: hour[0] for at, name in enumerate(names) if name and (hour := read_hour(name))}
    if len(read) < _FEWEST_COLUMNS or len(periods) > 26:
        return {}
    first, last = min(read), max(read)
    return read | {last: DAY} if read[first] > 0 == read[last] else read  # spreadsheets turn 24:00 into 0:00


def grid_block(frame: Frame, midnights: Ints, starts: Mapping[int, int], kind: str) -> Block:
    """`midnights` is each row's wall-clock midnight, and `starts` each column's time after it.

    A second column for one time is the repeated hour. A short day that has just as many values as steps has them in
    order, whichever cell is blank. With columns beyond 24:00, a long day is counted from its midnight.
    """
    table, clock, step = frame.table, frame.clock, 60 * frame.step_minutes
    is_marked = {column: bool((read_hour(table.names[column]) or (0, False))[1]) for column in starts}
    starts = dict(sorted(starts.items(), key=lambda each: (each[1], is_marked[each[0]])))
    seconds = np.array(list(starts.values()))
    values = np.column_stack([numbers(table, column) for column in starts])
    first, last = (each.reshape(values.shape) for each in clock.instants((midnights[:, None] + seconds).ravel()))
    begins, ends = (clock.instants(midnights + later)[0][:, None] for later in (0, DAY))
    is_again = np.array([each in seconds[:at] for at, each in enumerate(seconds)])
    times = np.where(is_again, np.where(first < last, last, NOWHERE), np.where(first > last, NOWHERE, first))
    filled = ~np.isnan(values)
    if seconds.max() >= DAY and (ends - begins > DAY).any():
        times = np.where(ends - begins > DAY, begins + seconds, times)
        table.sheet.notes.append("On the day with an extra hour, the columns were counted from midnight.")
    in_order = (ends - begins < DAY) & (filled.sum(axis=1, keepdims=True) == (ends - begins) // step)
    times = np.where(in_order, np.where(filled, begins + step * (filled.cumsum(axis=1) - 1), NOWHERE), times)
    exists = (times != NOWHERE) & (times < ends)
    if (wrong := np.argwhere(filled & ~exists)).size:
        raise ask(
            "timezone",
            f"This day has no such time in {clock.label}.",
            "Empty the cell; or give the file's time zone, as an offset such as -06:00 if it keeps no summer time",
            table.place(int(wrong[0][0]), list(starts)[wrong[0][1]]),
        )
    places = frame.locations and Labels(frame.locations.codes.repeat(len(seconds)), frame.locations.names)
    return replace(frame, times=times.ravel(), locations=places).block(kind, values.ravel(), exists.ravel())
