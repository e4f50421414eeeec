"""Sheets with a row for each year, and one formula down each column."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from caesgui.pages.parts import Column
from caesgui.report.named_cells import NamedCells
from solver.finance.venture import Venture


class Yearly(NamedTuple):
    key: str
    shown: Column
    formula: str
    values: Any  # of years 1 to T, or from the first year of construction on
    otherwise: float | str | None = 0  # in the other rows; None holds the last value on


def money(label: str) -> Column:
    return Column(label, "¤/kW", 2)


def share(label: str) -> Column:
    return Column(label, digits=1, percent=True)


def factor(label: str) -> Column:
    return Column(label, "×", 3)


def write_years(cells: NamedCells, sheets: Sequence[tuple[Any, list[Yearly]]], venture: Venture, rows: int) -> None:
    """The first sheet begins with the year, and the others are given it. Years past the life are written in white."""
    year, life, span = sheets[0][1][0], venture.finance.life, len(venture.flow.years)
    led = [sheets[0], *((sheet, [year._replace(key="", formula="[year]"), *own]) for sheet, own in sheets[1:])]
    for sheet, columns in led:
        for at, column in enumerate(columns):
            if column.key:
                cells.place(column.key, sheet, at, rows)
    for sheet, columns in led:
        sheet.set_row(0, 62)
        sheet.set_column(0, 0, 8)
        sheet.set_column(1, len(columns), 12.5)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.print_area(0, 0, span, len(columns) - 1)  # the white rows would be blank pages
        sheet.set_header("&R&8The years as exported. For a longer life, extend the print area.")
        quiet = {
            "type": "formula",
            "criteria": f"=$A2>years{cells.suffix}",
            "format": cells.book.look(font_color="white"),
        }
        sheet.conditional_format(1, 0, rows, len(columns) - 1, quiet)
        for at, (_, shown, formula, values, otherwise) in enumerate(columns):
            ours = (np.asarray(values, dtype=float) + 0.0).tolist()
            ours = [otherwise] * (span - life) * (len(ours) == life) + ours
            ours += [ours[-1] if otherwise is None else otherwise] * (rows - len(ours))
            cells.heading(sheet, 0, at, shown.heading)
            cells.formulas(sheet, 1, at, formula, ours, cells.look(shown))
