"""Ember's hourly European prices: starts in UTC, beside local ones that show the market's clock."""

from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import UTC, Block, Layout, even_frame
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import DAY_AHEAD

_TIME, _LOCAL, _PRICE = "datetimeutc", "datetimelocal", "price.*mwhe?"


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    countries = table.labels("country")
    for code, country in enumerate(countries.names):
        own = table.where(countries.codes == code)
        times, clock = localise(read_stamps(own, _TIME), UTC), Clock(zone=table.options.timezone or "UTC")
        if own.find(_LOCAL) is not None:
            local = read_stamps(own, _LOCAL)
            clock = Clock.beside(times, local.wall[local.codes]) or clock
        yield even_frame(own, times, clock, None, "EUR", DAY_AHEAD, 60).column("energy", _PRICE, country)


LAYOUTS = [Layout("Ember", ("country", _TIME, _PRICE), read)]
