"""NYISO: day-ahead stamps are starts on the Eastern clock; real-time ones are ends, at uneven intervals."""

import re
from collections.abc import Iterator

import numpy as np

from caesgui.prices.clock import Clock, zone_offset
from caesgui.prices.parsing.blocks import Block, Frame, Layout
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from caesgui.prices.resample import by_duration
from solver.inputs.market import HOUR
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="America/New_York")
_TIME = "timestamp|easterndatehour|rtdendtimestamp"
_NAME = "name|zonename|generatorname"
_PRICES = {
    "energy": "lbmp.*|(dam|twi|rtd)(zonal|gen|generator)lbmp",
    "spin": "(dam|rtd|twi)?10minspin.*",
    "nonspin": "(dam|rtd|twi)?10minnonsync.*",
    "regulation": "(dam|rtd|twi)?(nyca)?regulation(?!move).*",
    "regulation_mileage": "(dam|rtd|twi)?(nyca)?regulationmove.*",
    "reserve_30min": "(dam|rtd|twi)?30min.*",
}


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    stamps = read_stamps(table, _TIME, "month-first")
    if (zone_column := table.find(".*timezone")) is not None:
        zones = table.labels(zone_column)
        offsets = np.array([zone_offset(name) for name in zones.names], dtype=float)
        stamps = stamps.plus(zones, np.zeros(len(offsets), dtype=np.int64), offsets)
    places = table.labels(_NAME) if table.find(_NAME) is not None else Labels.constant("", len(table))
    uneven = bool((stamps.wall % HOUR).any())
    integrated = table.find("twi.*") is not None or re.search("rtlbmp", table.sheet.name.lower())
    is_ahead = table.find("dam.*") is not None or re.search("dam(lbmp|asp)", table.sheet.name.lower())
    stage = REAL_TIME if uneven or integrated else DAY_AHEAD if is_ahead else ""
    table.sheet.marks = "end" if uneven else "start"
    frame = Frame(table, localise(stamps, CLOCK, places.codes), CLOCK, 60, places, "USD", stage)
    for region in ("", "East", "West", "SENY"):  # until June 2016, reserves had a column for each region
        for kind, pattern in _PRICES.items():
            if (column := table.find(f"{region.lower()}({pattern})")) is not None:
                block = frame.column(kind, column, region or None)
                yield by_duration(block, 5) if uneven else block
    if uneven:
        table.sheet.notes.append(
            "Its uneven intervals were averaged onto five minutes; any that they cover in part is left out."
        )


LAYOUTS = [
    Layout("NYISO", (_TIME, _NAME, "lbmpmwh.*|(dam|twi|rtd)(zonal|gen|generator)lbmp|" + _PRICES["spin"]), read),
    Layout("NYISO", (_TIME, "ptid", "lbmp.*|nycaregulation.*"), read),
    Layout("NYISO", (_TIME, "(east|west)10min.*"), read),
]
