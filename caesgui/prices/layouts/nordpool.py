"""Nord Pool's yearly files: a date, a range of hours on the Central European clock, and a column for each area."""

from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Block, Frame, Layout, title_of
from caesgui.prices.parsing.hours import hour_starts
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.parsing.units import unit_in
from caesgui.prices.parsing.words import mended
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="Europe/Oslo")


def read(table: Table) -> Iterator[Block]:
    hours = table.index("hours")
    date = table.find("date|") or 0  # its heading is empty
    title = title_of(table.sheet, table.header_row)
    if not unit_in(title).currencies and not table.options.currency:
        raise ask("currency", "The title row that names the currency is gone.", "Give the currency")
    table = dated_rows(table, date)
    frame = Frame(
        table, hour_starts(read_stamps(table, date, "day-first"), hours, CLOCK, None), CLOCK, 60, stage=DAY_AHEAD
    )
    for column, name in enumerate(table.names):
        if column not in (date, hours) and name and not any(map(str.isalpha, table.row(0)[column : column + 1])):
            yield frame.column("energy", column, mended(name), said=(title, "the title"))


LAYOUTS = [Layout("Nord Pool", ("hours", "sys|se[1-4]|dk[12]|oslo"), read)]
