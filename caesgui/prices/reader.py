"""Importing: files in, one data set out."""

import re
from collections.abc import Sequence
from pathlib import Path

from caesgui.files import explained
from caesgui.prices.blocks import Block
from caesgui.prices.layouts import tidy
from caesgui.prices.merge import as_block, merge
from caesgui.prices.options import ImportOptions
from caesgui.prices.series import DataInfo, DataSet
from caesgui.prices.sheets import Sheet
from caesgui.prices.text import key_of
from solver.errors import InputError, located
from solver.market import KINDS

LAYOUTS = tidy.LAYOUTS


def read_sheet(sheet: Sheet) -> list[Block]:
    for number, row in enumerate(sheet.head):
        keys = [key_of(cell) for cell in row]
        for layout in LAYOUTS:
            if all(any(re.fullmatch(pattern, key) for key in keys) for pattern in layout.header):
                return list(layout.read(sheet.table(number)))
    raise InputError(
        "No header was found.", f"Give a 'timestamp' column, and one or more of these: {', '.join(KINDS)}."
    )


def read_prices(paths: Sequence[Path], options: ImportOptions | None = None) -> DataSet:
    options = options or ImportOptions()
    blocks, notes = [], []
    for path in paths:
        with explained(path, "read"):
            data = path.read_bytes()
        with located(path.name):
            sheet = Sheet.from_text(path.name, data, options)
            blocks += read_sheet(sheet)
        notes += [f"{sheet.name}: {note}" for note in sheet.notes]
    series, found = merge(blocks, options.overlaps)
    stated = [each.info.currency for each in series if each.info.kind == "energy" and each.info.currency]
    currency = next(iter(stated), options.currency or "USD")
    return DataSet(DataInfo(name=paths[0].stem, currency=currency, notes=(*notes, *found)), tuple(series))


def combined(data: DataSet, more: DataSet, overlaps: str | None = None) -> DataSet:
    """`data` with the series of `more` merged in. Only those that both have are loaded."""
    own, new = ({(each.info.kind, each.info.location) for each in part.series} for part in (data, more))
    shared, everything = own & new, (*data.series, *more.series)
    merged, notes = merge([as_block(s) for s in everything if (s.info.kind, s.info.location) in shared], overlaps)
    apart = [series for series in everything if (series.info.kind, series.info.location) not in shared]
    leader = data if data.locations or not more.locations else more
    info = leader.info.changed(
        synthetic=data.info.synthetic or more.info.synthetic, notes=(*data.info.notes, *more.info.notes, *notes)
    )
    return DataSet(info, (*merged, *apart))
