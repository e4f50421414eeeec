"""SMARD: a column for each bidding zone, on the German clock. Its end column is wrong in spring, and is not read."""

import re
from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Layout, even_frame
from caesgui.prices.parsing.hours import hour_starts
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="Europe/Berlin")
_START = "datumvon|startdate|datum|date"
_ZONE = "(deutschland|germany|deatlu|frankreich|france).*mwh.*|.*mwh.*(aufl.*sung|resolution).*"


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _START)
    stamps, hour = read_stamps(table, _START, "day-first"), table.find("anfang|start|uhrzeit|timeofday")
    times = localise(stamps, CLOCK) if hour is None else hour_starts(stamps, hour, CLOCK, None)
    frame = even_frame(table, times, CLOCK, currency="EUR", stage=DAY_AHEAD, usual=60)
    for column, name in enumerate(table.names):
        if zone := re.match(r"(.+?) ?\[.{1,4}/[Mk]Wh\]", name, re.IGNORECASE):
            yield frame.column("energy", column, zone[1])


LAYOUTS = [
    Layout("SMARD", ("datumvon|startdate", _ZONE), read),
    Layout("SMARD", ("datum|date", "anfang|start|uhrzeit|timeofday", _ZONE), read),
]
