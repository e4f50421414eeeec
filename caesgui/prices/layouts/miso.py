"""MISO: one day to a file, dated only in its title, with a column for each hour ending in Eastern Standard Time."""

import re
from collections.abc import Iterator

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout, by_code, title_of
from caesgui.prices.parsing.dates import read_date
from caesgui.prices.parsing.grids import grid_block, grid_columns
from caesgui.prices.parsing.words import stage_in
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of
from solver.errors import InputError
from solver.inputs.market import DAY, HOUR

CLOCK = Clock(zone="-05:00")
_PRODUCTS = {"lmp": "energy", "genregmcp": "regulation", "genspinmcp": "spin", "gensuppmcp": "nonspin"}


def _day(table: Table) -> int:
    """The title's date, read so that it agrees with the file's name if it can."""
    named = re.search(r"(?<!\d)20\d{6}(?!\d)", table.sheet.name.rpartition("/")[2])
    by_name = read_date(named[0], "") if named else None
    for row in table.sheet.head[: table.header_row]:
        for text in (cell.removesuffix(" 00:00:00") for cell in row if len(re.findall(r"\d+", cell)) >= 2):
            orders = (
                ("day-first", "month-first")
                if "." in text or table.options.date_order == "day-first"
                else ("month-first", "day-first")
            )
            if days := [day for order in orders if (day := read_date(text, order)) is not None]:
                return by_name if by_name in days else days[0]
    if by_name is None:
        raise InputError(
            "The date is in neither the title rows nor the file's name.", "Import the file as MISO publishes it."
        )
    return by_name


def read(table: Table) -> Iterator[Block]:
    starts = {column: seconds - HOUR for column, seconds in grid_columns(table.names).items()}
    if not starts:
        raise InputError("Some of the columns HE 1 to HE 24 are missing.", "Import the file as MISO publishes it.")
    table.sheet.marks, stage = "end", stage_in(title_of(table.sheet, table.header_row))
    for kind, own in by_code(table, "value|mcptype", _PRODUCTS):
        midnights = np.full(len(own), _day(table) * DAY)
        places = own.labels(own.find("p?node") or 0).renamed(
            lambda name: "MISO Wide" if key_of(name) == "misowide" else name
        )
        yield grid_block(Frame(own, midnights, CLOCK, 60, places, "USD", stage), midnights, starts, kind)


LAYOUTS = [Layout("MISO", ("node", "value", "he1", "he2"), read), Layout("MISO", ("mcptype", "he1", "he2"), read)]
