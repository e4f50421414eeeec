"""regelleistung.net: a row for each direction and block of German clock hours, and columns for each country."""

import re
from collections.abc import Iterator

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout, by_code
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Table
from solver.errors import InputError
from solver.inputs.market import DAY, HOUR, Ints
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="Europe/Berlin")
_DATE, _PRODUCT, _TYPE = "datefrom", "product(name)?", "typeofreserves|producttype"
# aFRR and mFRR are paid as bid, so their mean price is taken, and not the least or the marginal one.
_PRICE = r"(.+?)_(?:AVERAGE_CAPACITY|SETTLEMENTCAPACITY)_PRICE.*"
_KINDS = {
    "fcrnegpos": "regulation",
    "afrrpos": "reg_up",
    "afrrneg": "reg_down",
    "mfrrpos": "mfrr_up",
    "mfrrneg": "mfrr_down",
}


def _hours(table: Table) -> tuple[Ints, Ints]:
    """Each block's start, and how many hours it lasts, which a clock change alters."""
    products = table.labels(_PRODUCT)
    spans = [re.fullmatch(r"[A-Z]+(?:_(\d\d)_(\d\d))?", name.upper()) for name in products.names]
    hours = [(int(span[1] or 0), int(span[2] or 24)) if span else (0, 0) for span in spans]
    if (wrong := next((at for at, (first, end) in enumerate(hours) if not first < end <= 24), None)) is not None:
        place = table.place(int(np.argmax(products.codes == wrong)), _PRODUCT)
        raise InputError(f"'{products.names[wrong]}' is no block of hours.", "Write it like POS_00_04.", place=place)
    first, last = (read_stamps(table, _DATE if table.find(each) is None else each) for each in (_DATE, "dateto"))
    starts, ends = (
        CLOCK.instants(days.wall[days.codes] + HOUR * own[products.codes])[0]
        for days, own in zip((first, last), np.array(hours).T, strict=True)
    )
    if (wrong_rows := np.flatnonzero((ends <= starts) | (ends - starts > 32 * DAY))).size:
        raise InputError("The block's dates make no tender.", "Correct them.", place=table.place(int(wrong_rows[0])))
    return starts, (ends - starts) // HOUR


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _DATE)
    if table.find("tendernumber") is not None and (later := numbers(table, "tendernumber") > 1).any():
        table.sheet.notes.append(f"Left out {later.sum():,} rows of second tenders, which only make up a shortfall.")
        table = table.where(~later)
    codes = table.labels(_TYPE).pair(table.labels(_PRODUCT), lambda kind, name: f"{kind} {name.partition('_')[0]}")
    for kind, own in by_code(table, _PRODUCT, _KINDS, codes):
        starts, hours = _hours(own)
        frame = Frame(own, starts, CLOCK, 60, None, "EUR", DAY_AHEAD, hours)
        for column, name in enumerate(table.names):
            if country := re.fullmatch(_PRICE, name.upper().replace(" ", "_")):
                is_hourly = re.search(r"/\W*h\W*$", name.lower())
                if not is_hourly:
                    table.sheet.note_on(name, "for a whole block, so divided by its hours.")
                yield frame.block(kind, numbers(own, column) / (1 if is_hourly else hours), location=country[1])


LAYOUTS = [Layout("regelleistung.net", (_DATE, _PRODUCT, _TYPE, ".+(averagecapacity|settlementcapacity)price.*"), read)]
