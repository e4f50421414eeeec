"""Named cells, and formulas that are written in those names."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from caesgui.pages.parts import Column, unit
from caesgui.report.worksheets import Book

YELLOW, GREY, RED = "#FFF3D6", "#6B7280", "#C00000"
AMOUNT, SHARE, WHOLE = Column("", digits=2), Column("", digits=2, percent=True), Column("")
_WORD = re.compile(r'"[^"]*"|\[(?P<column>\w+)(?P<where> above| so far)?\]|(?P<name>\b[a-z][a-z_]*\b)')


class NamedCells:
    """In a formula, a word in lower case is a name; those of a second scenario end in _2, and so on.

    `[tax]` is a column's cell in the formula's own row, `[tax above]` the cell above it, and `[tax so far]` all above.
    """

    def __init__(self, book: Book, number: int, currency: str) -> None:
        self.book, self.suffix, self._currency = book, f"_{number}" if number > 1 else "", currency
        self._columns: dict[str, tuple[str, str]] = {}

    def unit(self, text: str) -> str:
        return unit(text, self._currency)

    def look(self, shown: Column, **more: Any) -> Any:
        if shown.digits is None:
            return self.book.look(num_format="0", align="right", **more)
        return self.book.number_look(shown, align="right", **more)

    def name(self, name: str, sheet: Any, row: int, column: int, rows: int = 1, columns: int = 1) -> None:
        cells = xl_range_abs(row, column, row + rows - 1, column + columns - 1)
        self.book.workbook.define_name(name + self.suffix, f"='{sheet.name}'!{cells}")

    def place(self, key: str, sheet: Any, column: int, rows: int) -> None:
        """A column under a heading in the first row. The whole of it is named `key`_column."""
        self._columns[key] = (sheet.name, xl_col_to_name(column))
        self.name(f"{key}_column", sheet, 1, column, rows)

    def _spelt(self, formula: str, sheet: Any) -> str:
        """With {row} and {above} left to fill in."""

        def spell(word: re.Match[str]) -> str:
            if not word["column"]:
                return word[0] + self.suffix * bool(word["name"])
            home, letter = self._columns[word["column"]]
            rows = {None: "{row}", " above": "{above}", " so far": f"$1:{letter}{{above}}"}[word["where"]]
            return f"'{home}'!" * (home != sheet.name) + letter + rows

        return "=" + _WORD.sub(spell, formula)

    def formulas(self, sheet: Any, top: int, column: int, formula: str, values: Sequence[Any], look: Any) -> None:
        """The same formula down a column. `values` are the application's, shown until the sheet is recalculated."""
        spelt = self._spelt(formula, sheet)
        for row, value in enumerate(values, top):
            sheet.write_formula(
                row, column, spelt.format(row=row + 1, above=row), look, value if value == value else ""
            )

    def formula(self, sheet: Any, row: int, column: int, formula: str, value: Any, look: Any) -> None:
        self.formulas(sheet, row, column, formula, [value], look)

    def constant(self, sheet: Any, row: int, column: int, value: float | str, look: Any) -> None:
        (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, column, value, look)

    def table(self, sheet: Any, top: int, columns: Mapping[str, tuple[Column, Sequence[Any]]], left: int = 0) -> int:
        """Constants under their headings, each column having its key for a name. Returns the next free row."""
        sheet.set_row(top, 32)
        for at, (name, (shown, values)) in enumerate(columns.items(), left):
            self.heading(sheet, top, at, shown.heading)
            self.name(name, sheet, top + 1, at, len(values))
            for row, value in enumerate(values, top + 1):
                if value is not None:
                    self.constant(sheet, row, at, value, self.look(shown))
        return top + len(values) + 2

    def heading(self, sheet: Any, row: int, column: int, text: str) -> None:
        look = self.book.look(bold=True, bg_color="#E6F1F9", text_wrap=True, valign="top", align="right")
        sheet.write_string(row, column, self.unit(text), look)

    def title(self, sheet: Any, row: int, text: str, *notes: str) -> int:
        """Returns the next free row."""
        sheet.write_string(row, 0, self.unit(text), self.book.look(bold=True))
        for at, note in enumerate(notes, row + 1):
            sheet.write_string(at, 0, note, self.book.look(font_color=GREY))
        return row + len(notes) + 1

    def flag(self, sheet: Any, row: int, column: int, rows: int, good: str) -> None:
        """Red where a cell says anything else."""
        red = self.book.look(font_color=RED, bold=True)
        rule = {"type": "cell", "criteria": "!=", "value": f'"{good}"', "format": red}
        sheet.conditional_format(row, column, row + rows - 1, column, rule)
