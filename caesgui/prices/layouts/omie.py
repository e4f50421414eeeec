"""OMIE: periods numbered from 1 on the Spanish clock, for Portugal too. They are quarter-hours from October 2025."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout
from caesgui.prices.parsing.hours import numbered_periods
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, read_stamps
from caesgui.prices.reading.sheets import Sheet, Table
from caesgui.prices.reading.text import key_of, trimmed
from solver.errors import InputError
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="Europe/Madrid")
_ZONES = ("Spain", "Portugal")
_MOST_HOURS = 25
_QUARTERS_SINCE = 1_759_276_800  # 1 October 2025


def gather_marginal(sheet: Sheet, header: int) -> Table:
    """Rows of year, month, day, period, Portugal and Spain, with no header, and then a line with a star."""
    rows = ((at, _cells(row)) for at, row in enumerate(sheet.all_rows()) if at > header)
    found = []
    for at, row in rows:
        if len(row) == 6:
            found.append((at, ["-".join(row[:3]), row[3], row[5], row[4]]))
        elif any(map(str.isdigit, "".join(row))):
            raise InputError(
                "The row has not six cells.", "Import the file as OMIE publishes it.", place=f"line {at + 1}"
            )
    return sheet.table_of(("Date", "Period", *_ZONES), found)


def _cells(row: list[str]) -> list[str]:
    cells = trimmed(row)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def gather_report(sheet: Sheet, header: int) -> Table:
    """The title's fourth cell is the day of delivery. Each quantity has a row, below one of the periods."""
    rows = [_cells(row) for row in sheet.all_rows()]
    prices = {
        at: row for at, row in enumerate(rows) if at > header and key_of("".join(row[:1])).startswith("preciomarginal")
    }
    periods = next((row[1:] for row in rows[header + 1 :] if row[1:] and not row[0]), [])
    day = next((cell for cell in rows[header][2:] if re.fullmatch(r"[\d/.-]{6,10}( 00:00.*)?", cell)), None)
    if not (prices and periods and day) or len(prices) > len(_ZONES):
        raise InputError("It is not a report of one day's marginal prices.", "Download OMIE's day-ahead price report.")
    if "mercadodiario" not in key_of("".join(rows[header])):
        raise InputError("It is not a report of the day-ahead market.", "Download OMIE's day-ahead price report.")
    names = [f"{_ZONES['portugu' in row[0].lower()]} {row[0][row[0].rfind('(') :]}" for row in prices.values()]
    sheet.notes.append("Its rows of volumes were not needed.")
    cells = [
        [day, _counted(label), *("".join(row[at : at + 1]) for row in prices.values())]
        for at, label in enumerate(periods, 1)
    ]
    table = sheet.table_of(("Date", "Period", *names), ((min(prices), row) for row in cells))
    return replace(table, usual_mark="comma")


def _counted(label: str) -> str:
    """H2Q1 is the fifth quarter-hour."""
    found = re.fullmatch(r"H(\d+)Q([1-4])", label.upper())
    return str(4 * int(found[1]) + int(found[2]) - 4) if found else label


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, "date")
    days = read_stamps(table, "date", "day-first")
    highest = np.zeros(len(days.wall))
    np.fmax.at(highest, days.codes, numbers(table, "period"))
    is_fine = ((highest > _MOST_HOURS) | ((days.wall >= _QUARTERS_SINCE) & (highest < 23)))[days.codes]
    for minutes, rows in ((60, ~is_fine), (15, is_fine)):
        if len(own := table.where(rows)):
            times = numbered_periods(read_stamps(own, "date", "day-first"), "period", CLOCK, minutes)
            frame = Frame(own, times, CLOCK, minutes, None, "EUR", DAY_AHEAD)
            for column, name in enumerate(table.names[2:], 2):
                yield frame.column("energy", column, name.split()[0])


LAYOUTS = [
    Layout("OMIE", ("marginalpdbc(pt)?",), read, gather_marginal),
    Layout("OMIE", ("om(ie|el)mercadodeelectricidad",), read, gather_report),
]
