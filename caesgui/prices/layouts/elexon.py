"""Elexon: half-hours numbered from 1 on the British clock. Its system prices are those of imbalance."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout
from caesgui.prices.parsing.hours import numbered_periods
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import REAL_TIME

CLOCK = Clock(zone="Europe/London")
_DATE, _PERIOD = "settlementdate", "settlementperiod"
_SELL, _BUY = "(systemsellprice|ssp).*", "(systembuyprice|sbp).*"
_PROVIDER, _INDEX = "(marketindex)?dataprovider(id)?", "(marketindex)?price(mwh|gbpmwh)?"


def _frame(table: Table, places: Labels | None, stage: str) -> Frame:
    times = numbered_periods(read_stamps(table, _DATE, "day-first"), _PERIOD, CLOCK, 30)
    return Frame(table, times, CLOCK, 30, places, "GBP", stage)


def read_system_prices(table: Table) -> Iterator[Block]:
    """The two have been one price since November 2015."""
    frame = _frame(dated_rows(table, _DATE), None, REAL_TIME)
    sell, buy = (frame.column("energy", column) if table.find(column) is not None else None for column in (_SELL, _BUY))
    if sell and buy and not np.array_equal(sell.values, buy.values, equal_nan=True):
        table.sheet.notes.append("The sell and buy prices differ, so each is a location; a plant faces both.")
        yield frame.column("energy", _SELL, "System sell price")
        yield frame.column("energy", _BUY, "System buy price")
    elif one := sell or buy:
        yield one


def read_market_index(table: Table) -> Iterator[Block]:
    """A provider that had no trades reports a price of 0."""
    table = dated_rows(table, _DATE)
    block = _frame(table, table.labels(_PROVIDER), "").column("energy", _INDEX)
    if (column := table.find("(marketindex)?volume.*")) is not None and (idle := numbers(table, column) == 0).any():
        table.sheet.notes.append(f"{idle.sum():,} prices with no volume behind them were taken as gaps.")
        block = replace(block, values=np.where(idle, np.nan, block.values))
    yield block


LAYOUTS = [
    Layout("Elexon", (_DATE, _PERIOD, f"{_SELL}|{_BUY}"), read_system_prices),
    Layout("Elexon", (_DATE, _PERIOD, _PROVIDER, _INDEX), read_market_index),
]
