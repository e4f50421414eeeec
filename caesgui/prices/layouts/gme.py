"""GME: hours or quarter-hours numbered from 1 on the Italian clock, and a column for PUN and for each zone."""

import re
from collections.abc import Iterator

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Block, Frame, Layout
from caesgui.prices.parsing.hours import numbered_periods, period_minutes
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import listed
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="Europe/Rome")
_DATE, _HOUR, _QUARTER = "data(date.*)?", "ora(hour)?", "periodo(period)?"
_ZONE = r"[A-Z]{3,4}|PUN\b.*"


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _DATE)
    if table.sheet.tab and len(table.sheet.tabs) > 1 and not re.search("(?i)prezz|price", table.sheet.tab):
        table.sheet.notes.append("Passed over, as holding volumes or indices and no prices.")
        return
    markets = table.labels("mercato").names if table.find("mercato") is not None else ["MGP"]
    if len(markets) > 1:
        raise ask("only_rows", f"'Mercato' has {listed(markets)}.", "Say which is wanted, as in Mercato=MGP")
    column, minutes = _HOUR, 60
    if table.find(_QUARTER) is not None and (highest := int(np.nanmax(numbers(table, _QUARTER), initial=0))):
        column, minutes = _QUARTER, period_minutes(highest) or 15
    times = numbered_periods(read_stamps(table, _DATE), column, CLOCK, minutes)
    frame = Frame(table, times, CLOCK, minutes, None, "EUR", DAY_AHEAD if markets[0].upper() == "MGP" else "")
    for at, name in enumerate(table.names):
        if name in table.unused and re.fullmatch(_ZONE, name.upper()):
            yield frame.block("energy", numbers(table, at), location=name.upper().split()[0])


LAYOUTS = [Layout("GME", (_DATE, f"{_HOUR}|{_QUARTER}", "pun(indexgme)?|nord"), read)]
