"""IESO: hours ending in Eastern Standard Time all year. Since May 2025 it has LMPs, a day to a file."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout, date_in_title
from caesgui.prices.parsing.hours import hour_endings
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Table
from solver.errors import InputError
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="-05:00")
_PRICES = {"hoep": "energy", "or10minsync": "spin", "or10minnonsync": "nonspin", "or30min": "reserve_30min"}


def read_yearly(table: Table) -> Iterator[Block]:
    """Older years leave the reserve columns empty."""
    table = dated_rows(table, "date")
    times = hour_endings(read_stamps(table, "date"), "hour", CLOCK, None)
    frame = Frame(table, times, CLOCK, 60, None, "CAD", REAL_TIME)
    for pattern, kind in _PRICES.items():
        if table.find(pattern) is not None and not np.isnan(values := numbers(table, pattern)).all():
            yield frame.block(kind, values)


def read_lmps(table: Table) -> Iterator[Block]:
    table = date_in_title(table)
    table = table.where(table.labels("deliveryhour").map(bool).astype(bool))
    places = table.labels("pricinglocation")
    times = hour_endings(read_stamps(table, "date", "year-first"), "deliveryhour", CLOCK, places)
    frame = Frame(table, times, CLOCK, 60, places, "CAD", DAY_AHEAD)
    if table.find("interval") is not None:
        if not np.isin(intervals := numbers(table, "interval"), np.arange(1, 13)).all():
            raise InputError("An interval is not from 1 to 12.", "Import the file as the IESO publishes it.")
        frame = replace(frame, times=times + 300 * (intervals.astype(np.int64) - 1), step_minutes=5, stage=REAL_TIME)
    yield frame.block("energy", numbers(table, "lmp"))


LAYOUTS = [
    Layout("IESO", ("date", "hour", "hoep"), read_yearly),
    Layout("IESO", ("deliveryhour", "pricinglocation", "lmp"), read_lmps),
]
