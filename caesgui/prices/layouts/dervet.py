"""DER-VET and StorageVET: the ends of the intervals, with no zone, and prices that are labelled per kW."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.parsing.blocks import Block, Layout, even_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import clock_of, dated_rows, interval_ends, read_stamps
from caesgui.prices.parsing.units import unit_in
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import DAY_AHEAD

_TIME = "datetimehe"
_PRICES = {
    "daprice.*": "energy",
    "regupprice.*": "reg_up",
    "regdownprice.*": "reg_down",
    "frprice.*": "regulation",
    "srprice.*": "spin",
    "nsrprice.*": "nonspin",
}


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    stamps = read_stamps(table, _TIME, "month-first")
    clock = clock_of(stamps)
    frame = even_frame(table, interval_ends(stamps, clock), clock, stage=DAY_AHEAD, usual=60, ends=True)
    for pattern, kind in _PRICES.items():
        if (column := table.find(pattern)) is not None and not np.isnan(numbers(table, column)).all():
            block = frame.column(kind, column)
            is_labelled = bool(unit_in(block.heading).per)
            yield block if is_labelled else replace(block, unit=replace(block.unit, per="kWh"))


LAYOUTS = [Layout("DER-VET", (_TIME, "|".join(_PRICES)), read)]
