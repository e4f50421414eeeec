"""Gas prices from the EIA, and Henry Hub's from FRED: by day or by month, per MMBtu or per thousand cubic feet."""

import re
from collections.abc import Iterator

import numpy as np

from caesgui.prices.parsing.blocks import Block, Layout, calendar_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from caesgui.prices.series import DAILY
from solver.errors import InputError

_TIME = "observationdate|date|day|month|weekof"
_PRICE = "[dwm]hhngsp|.*dollarsper(millionbtu|thousandcubicfeet).*"


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    frame = calendar_frame(read_stamps(table, _TIME, "month-first"), currency="USD")
    if frame is None:
        raise InputError("The dates have times of day.", "Import the file as it is published.")
    titles = {at: name for at, name in enumerate(table.names) if re.fullmatch(_PRICE, key_of(name))}
    places = {
        at: "Henry Hub" if "hhngsp" in name.lower() else re.split(" natural gas", name, flags=re.I)[0]
        for at, name in titles.items()
    }
    for column, title in titles.items():
        trading = ~np.isnan(numbers(table, column)) | (frame.step_minutes != DAILY)
        if not trading.all():
            table.sheet.notes.append(f"{(~trading).sum():,} days with no price were taken as days with no trading.")
        alone = list(places.values()).count(places[column]) == 1
        yield frame.column("gas", column, places[column] if alone else title, trading)


LAYOUTS = [Layout("EIA or FRED", (_TIME, _PRICE), read)]
