"""AESO's pool price: a date and an hour ending in one cell, on Alberta's clock, with * on the repeated hour."""

from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout
from caesgui.prices.parsing.hours import hour_endings
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import REAL_TIME

CLOCK = Clock(zone="America/Edmonton")
_TIME, _PRICE = "datehe", "(pool)?price"


def read(table: Table) -> Iterator[Block]:
    both = table.labels(_TIME)
    table = table.with_column("Day", both.renamed(lambda text: text.partition(" ")[0]))
    table = dated_rows(table.with_column("Hour ending", both.renamed(lambda text: text.partition(" ")[2])), "day")
    times = hour_endings(read_stamps(table, "day", "month-first"), "hourending", CLOCK, None)
    frame = Frame(table, times, CLOCK, 60, None, "CAD", REAL_TIME)
    yield frame.column("energy", _PRICE)
    if table.find("aildemand.*") is not None:
        yield frame.block("load", numbers(table, "aildemand.*"))


LAYOUTS = [Layout("AESO", (_TIME, _PRICE, "30ravg|aildemand.*"), read)]
