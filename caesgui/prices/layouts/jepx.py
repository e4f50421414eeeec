"""JEPX's spot summary: half-hours numbered from 1, and yen per kWh for the system and for each area."""

import re
from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout
from caesgui.prices.parsing.hours import numbered_periods
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="+09:00")
_DATE, _PERIOD, _PRICE = "受渡日|年月日", "時刻コード", r"(?:システム|エリア)プライス(.*)円kwh"
_AREAS = {
    "": "System",
    "北海道": "Hokkaido",
    "東北": "Tohoku",
    "東京": "Tokyo",
    "中部": "Chubu",
    "北陸": "Hokuriku",
    "関西": "Kansai",
    "中国": "Chugoku",
    "四国": "Shikoku",
    "九州": "Kyushu",
}


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _DATE)
    times = numbered_periods(read_stamps(table, _DATE, "year-first"), _PERIOD, CLOCK, 30)
    frame = Frame(table, times, CLOCK, 30, None, "JPY", DAY_AHEAD)
    for column, name in enumerate(table.names):
        if area := re.fullmatch(_PRICE, key_of(name)):
            yield frame.column("energy", column, _AREAS.get(area[1], area[1]))


LAYOUTS = [Layout("JEPX", (_DATE, _PERIOD, _PRICE), read)]
