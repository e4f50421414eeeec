"""Energinet: starts in UTC, and each price in both kroner and euros."""

import re
from collections.abc import Iterator
from dataclasses import replace

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import UTC, Block, Layout, even_frames
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="Europe/Copenhagen")
_TIME, _CURRENCY = "(hour|time)utc", "(dkk|eur)"
_PRICES = {
    "(spot|dayahead)price": ("energy", DAY_AHEAD),
    "imbalanceprice": ("energy", REAL_TIME),
    "afrrupcapprice": ("reg_up", DAY_AHEAD),
    "afrrdowncapprice": ("reg_down", DAY_AHEAD),
    "mfrrup(cap)?price": ("mfrr_up", DAY_AHEAD),
    "mfrrdown(cap)?price": ("mfrr_down", DAY_AHEAD),
}


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    times = localise(read_stamps(table, _TIME), UTC)
    for frame in even_frames(table, times, CLOCK, table.labels("pricearea"), usual=60):
        for column, name in enumerate(table.names):
            for pattern, (kind, stage) in _PRICES.items():
                if re.fullmatch(pattern + _CURRENCY, key_of(name)):
                    yield replace(frame, stage=stage, currency=key_of(name)[-3:].upper()).column(kind, column)


LAYOUTS = [Layout("Energinet", (_TIME, "pricearea", f"({'|'.join(_PRICES)}){_CURRENCY}"), read)]
