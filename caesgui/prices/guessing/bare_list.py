"""Values at even steps of elapsed time, with no stamps."""

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Frame
from caesgui.prices.reading.sheets import Table
from solver.errors import InputError

_STEP_OF_A_YEAR = {days * 1440 // step: step for days in (365, 366) for step in (60, 30, 15, 10, 5)}


def list_rows(table: Table) -> Table:
    """An empty line among the values is a blank, unless they make a whole year without those."""
    filled = np.flatnonzero(table.filled())
    if not len(filled):
        raise InputError(
            "No table of prices was found.", "Check that it is a price file, and that it has rows of data."
        )
    rows = np.arange(len(table))
    if len(filled) in _STEP_OF_A_YEAR and filled[-1] + 1 - filled[0] not in _STEP_OF_A_YEAR:
        return table.where(np.isin(rows, filled))
    return table.where((rows >= filled[0]) & (rows <= filled[-1]))


def list_frame(table: Table) -> Frame:
    options, sheet = table.options, table.sheet
    cause = f"It is a list of {len(table):,} values with no times."
    if options.start is None:
        raise ask("start", cause, "Give the day on which it starts, its time zone and its unit")
    if options.timezone is None:
        raise ask("timezone", cause, "Give its time zone")
    step = options.list_minutes or _STEP_OF_A_YEAR.get(len(table))
    if step is None:
        raise ask("list_minutes", f"{cause} That is not a whole year.", "Give the minutes from one value to the next")
    clock = Clock(zone=options.timezone)
    first = clock.instants(np.array([np.datetime64(options.start, "s").astype(np.int64)]))[0][0]
    sheet.heed("start", "list_minutes")
    sheet.notes.append(
        f"Read {len(table):,} values, one every {step} minutes from {options.start}, with no day skipped."
    )
    return Frame(table, first + 60 * step * np.arange(len(table)), clock, step)
