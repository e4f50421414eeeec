"""SPP: the ends of the intervals, in UTC."""

from collections.abc import Iterator
from dataclasses import replace

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import UTC, Block, Layout, even_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Table
from solver.inputs.market import HOUR
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="America/Chicago")
_TIME, _PLACE = "gmtintervalend(ing)?", "settlementlocation(name)?|reservezone"
_PRICES = {
    "lmp": "energy",
    "regup(service)?": "reg_up",
    "regdn(service)?": "reg_down",
    "spin": "spin",
    "supp": "nonspin",
    "rampup": "ramp_up",
    "rampdn": "ramp_down",
    "regupmile(age)?": "reg_up_mileage",
    "regdnmile(age)?": "reg_down_mileage",
    "uncup": "uncertainty_up",
}


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    ends = localise(read_stamps(table, _TIME, "month-first"), UTC)
    usual = 5 if (ends % HOUR).any() or "rtbm" in table.sheet.name.lower() else 60
    frame = even_frame(table, ends, CLOCK, table.labels(_PLACE), "USD", usual=usual, ends=True)
    frame = replace(frame, stage=REAL_TIME if frame.step_minutes < 60 or usual == 5 else DAY_AHEAD)
    for pattern, kind in _PRICES.items():
        if table.find(pattern) is not None:
            yield frame.block(kind, numbers(table, pattern))


LAYOUTS = [Layout("SPP", (_TIME, _PLACE, "|".join(_PRICES)), read)]
