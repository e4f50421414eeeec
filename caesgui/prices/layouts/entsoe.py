"""ENTSO-E Transparency: ranges, day first, on the clock that the first heading names."""

import re
from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Block, Layout, even_frames
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from solver.inputs.trading import DAY_AHEAD

_TIME, _PRICE = "mtu.*", "dayaheadprice.*"
# The oldest files say CET and still follow summer time.
_ZONES = {"cet": "Europe/Brussels", "eet": "Europe/Helsinki", "wet": "Europe/Lisbon", "utc": "UTC"}


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    zone = _ZONES.get(key_of(table.names[table.index(_TIME)])[3:6], table.options.timezone)
    if zone is None:
        raise ask("timezone", "The MTU heading names no time zone that is known.", "Give it")
    places = Labels.constant(next((name for name in table.names if re.match(r"[A-Za-z]{3}\|", name)), ""), len(table))
    if table.find("area") is not None:
        places = table.labels("area")
    if table.find("sequence") is not None:  # a second auction for the same hours is another series
        places = places.pair(
            table.labels("sequence"), lambda area, run: f"{area} ({run})" if re.search("[2-9]", run) else area
        )
    currencies = " ".join(table.labels("currency").names) if table.find("currency") is not None else ""
    times = localise(read_stamps(table, _TIME, "day-first"), Clock(zone=zone), places.codes)
    clock = Clock(zone=(table.options.timezone or zone) if zone == "UTC" else zone)
    for frame in even_frames(table, times, clock, places, "EUR", stage=DAY_AHEAD, usual=60):
        yield frame.column("energy", _PRICE, said=(currencies, "its column of currencies"))


LAYOUTS = [Layout("ENTSO-E", (_TIME, _PRICE), read)]
