"""SEMOpx: a run of sections, one auction to a file. A section of prices has a row of starts and a row of values."""

from collections.abc import Iterator
from dataclasses import replace

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import UTC, Block, Layout, even_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Sheet, Table
from caesgui.prices.reading.text import key_of, listed, trimmed
from solver.errors import InputError
from solver.inputs.trading import DAY_AHEAD

CLOCK = Clock(zone="Europe/Dublin")


def gather(sheet: Sheet, _header: int) -> Table:
    """Each market's index prices, in euros unless another currency is asked for."""
    rows, market, found = [trimmed(row) for row in sheet.all_rows()], "", []
    for at, row in enumerate(rows):
        key = key_of("".join(row[:1]))
        if key in ("market", "marketarea"):
            market = "".join(row[1:2])
        elif key == "indexprices":
            starts, values = ([*rows[at + later : at + later + 1], []][0] for later in (1, 2))
            starts, about = list(filter(None, starts)), [*row[1:3], "", ""][:2]
            if not about[0].isdecimal() or not 0 < int(about[0]) <= 60 or len(list(filter(None, values))) > len(starts):
                raise InputError("These index prices are damaged.", "Download the file again.", place=f"line {at + 1}")
            found += [
                (at + 2, [market, *about, start, "".join(values[own : own + 1])]) for own, start in enumerate(starts)
            ]
    currencies = list(dict.fromkeys(row[2] for _, row in found))
    wanted = sheet.options.currency if sheet.options.currency in currencies else next(iter(currencies), "")
    if others := dict.fromkeys(f"{row[0]} in {row[2]}" for _, row in found if row[2] != wanted):
        sheet.notes.append(f"Read the prices in {wanted}, and left out {listed(list(others))}; the currency chooses.")
    sheet.notes.append("Its volumes, blocks and orders were not needed.")
    table = sheet.table_of(
        ("Market", "Minutes", "Currency", "Start", "Price"), (each for each in found if each[1][2] == wanted)
    )
    return replace(table, usual_mark="comma")


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, "start")
    times, places = localise(read_stamps(table, "start"), UTC), table.labels("market")
    stage = DAY_AHEAD if all(name.upper().endswith("DA") for name in places.names) else ""
    currency, minutes = table.labels("currency").names[0], int(table.labels("minutes").names[0])
    yield even_frame(table, times, CLOCK, places, currency, stage, minutes).block("energy", numbers(table, "price"))


LAYOUTS = [
    Layout("SEMOpx", ("auction", "sem(da|ida\\d|gb.*)"), read, gather),
    Layout("SEMOpx", ("market(area)?", "(roi|ni)(da|ida\\d)"), read, gather),
]
