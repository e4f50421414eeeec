"""energy-charts: the wall-clock part of a stamp is right, and now and then its offset is not."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Layout, even_frame
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from solver.inputs.market import Flags
from solver.inputs.trading import DAY_AHEAD

_TIME, _PRICE = r"dat(e|um)(gmt|utc|mez|mesz|ces?t)\d*", "dayaheadau[ck]tion.*"
_CLOCKS = [Clock(zone=zone) for zone in ("Europe/Berlin", "Europe/Helsinki", "Europe/Lisbon", "UTC")]


def read(table: Table) -> Iterator[Block]:
    units = [*table.sheet.head[table.header_row + 1 :], []][0]
    table = dated_rows(table, _TIME)
    stamps = read_stamps(table, _TIME, "day-first")

    def fits(clock: Clock) -> Flags:
        return np.logical_or(*(stamps.wall - instant == stamps.offset for instant in clock.instants(stamps.wall)))

    clock = max(_CLOCKS, key=lambda each: fits(each).sum())
    wrong = ~fits(clock) & ~np.isnan(stamps.offset)
    if wrong.mean() > 0.05:  # no slip: the file is on some other clock
        wrong[:] = False
    if wrong.any():
        table.sheet.notes.append(
            f"{wrong.sum()} stamps have an offset that {clock.zone} does not; their wall-clock time was used."
        )
    times = localise(replace(stamps, offset=np.where(wrong, np.nan, stamps.offset)), clock)
    frame = even_frame(table, times, clock, currency="EUR", stage=DAY_AHEAD, usual=60)
    for column, name in enumerate(table.names):
        if re.fullmatch(_PRICE, key_of(name)):
            zone = re.search(r"\(([^/]+)\)", name)
            yield frame.column(
                "energy",
                column,
                zone[1] if zone else "",
                said=("".join(units[column : column + 1]), "the row of units"),
            )


LAYOUTS = [Layout("energy-charts", (_TIME, _PRICE), read)]
