"""Our own layout: a time column, and a column for each series under its own name."""

from collections.abc import Iterator
from dataclasses import replace

from caesgui.prices.blocks import Block, Frame, Layout, calendar_frame, find_step
from caesgui.prices.numbers import currency_of_cells, numbers
from caesgui.prices.sheets import Table
from caesgui.prices.stamps import clock_of, dated_rows, localise, read_stamps
from caesgui.prices.text import key_of
from solver.errors import InputError
from solver.market import KINDS

_TIME = "timestamp|date|day|month"
_KINDS = {key_of(kind): kind for kind in KINDS}


def read(table: Table) -> Iterator[Block]:
    time = table.find(*_TIME.split("|")) or 0
    table = dated_rows(table, time)
    stamps = read_stamps(table, time)
    place = table.find("location")
    locations = None if place is None else table.labels(place)
    frame = calendar_frame(stamps, locations)
    if frame is None:
        clock = clock_of(stamps)
        times = localise(stamps, clock, locations.codes if locations else None)
        frame = Frame(table, times, clock, find_step(table, times, locations), locations)
    keys = [key_of(name) for name in table.names]
    for column, key in enumerate(keys):
        if key in _KINDS:
            if keys.count(key) > 1:
                raise InputError(f"Two columns are called '{table.names[column]}'.", "Rename or delete one of them.")
            yield replace(frame, currency=currency_of_cells(table, column)).block(_KINDS[key], numbers(table, column))
    unused = [
        name for at, name in enumerate(table.names) if name and keys[at] not in _KINDS and at not in (time, place)
    ]
    if unused:
        table.sheet.notes.append(f"These columns name no known series and were left out: {', '.join(unused)}.")


LAYOUTS = [Layout("Tidy table", (_TIME, "|".join(_KINDS)), read)]
