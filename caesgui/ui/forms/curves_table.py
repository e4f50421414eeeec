"""The table of the forward curves: the year, and then each case's quantities."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidgetItem

from caesgui.pages.parts import unit
from caesgui.prices.curve_entries import Curves, Entry, EntryError, curves_from
from caesgui.prices.curve_headings import FACTORS, QUANTITIES
from caesgui.prices.forward_curves import UNNAMED, pasted_curves
from caesgui.ui.forms.cell_grid import CellGrid, Texts, block_in
from caesgui.ui.forms.editors import heading, read_money, read_number, value_text
from caesgui.ui.forms.grid_dialog import CellError
from caesgui.ui.theme import shade
from caesgui.ui.widgets import tooltip
from solver.errors import InputError
from solver.fields import specs
from solver.finance.outlook import CENTRAL, CURVE_KEYS, CurveYear

COLUMNS = [("", "year"), *((case, quantity) for case in CURVE_KEYS for quantity in QUANTITIES)]
_FIELDS = specs(CurveYear)


def _name(at: int) -> str:
    return " ".join(COLUMNS[at]).strip().capitalize()


class CurvesTable(CellGrid):
    read_whole = Signal(object)  # the Curves of a pasted table that is no mere block of cells

    def __init__(self, curves: Curves, currency: str) -> None:
        super().__init__(len(COLUMNS), least_rows=21)
        self._currency = currency
        for at, (_, key) in enumerate(COLUMNS):
            self.setHorizontalHeaderItem(at, item := QTableWidgetItem(heading(_FIELDS[key], currency, "\n")))
            item.setToolTip(tooltip(_name(at), _FIELDS[key].help))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.fill(self.with_curves(curves))
        self.setCurrentCell(0, 0)

    def new_item(self, column: int) -> QTableWidgetItem:
        item = QTableWidgetItem()
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if COLUMNS[column][0] in ("", CENTRAL):
            item.setBackground(QColor(shade("calm" if column else "stripe")))
        return item

    @property
    def cases(self) -> list[str]:
        """Those in which anything is written."""
        written = {COLUMNS[at][0] for row in self.texts() for at, text in enumerate(row) if text}
        return [case for case in CURVE_KEYS if case in written]

    def with_curves(self, curves: Curves) -> Texts:
        """Its texts, with these in the place of their cases. The other cases stay as they were typed."""
        rows = [["" if COLUMNS[at][0] in curves else text for at, text in enumerate(row)] for row in self.texts()]
        rows = [row for row in rows if any(row[1:])]
        for case, curve in curves.items():
            for each in curve:
                if (row := next((row for row in rows if row[0] == str(each.year)), None)) is None:
                    rows.append(row := [str(each.year)] + [""] * (len(COLUMNS) - 1))
                for key in QUANTITIES:
                    row[COLUMNS.index((case, key))] = value_text(each.at(key), _FIELDS[key])
        return sorted(rows, key=lambda row: row[0])

    def curves(self) -> Curves:
        """Raises CellError."""
        rows, entries = self.texts(), []
        for line, row in enumerate(rows):
            values = {COLUMNS[at]: self._number(rows, line, at) for at, text in enumerate(row) if text}
            for case in CURVE_KEYS:
                entries.append(
                    Entry(case, line, {key: each for (own, key), each in values.items() if own in ("", case)})
                )
        try:
            return curves_from(entries)
        except EntryError as error:
            at = 0 if error.key == "year" else COLUMNS.index((error.entry.case, error.key))
            raise self._at(InputError(error.cause, error.remedy), error.entry.row, at) from None

    def _number(self, rows: Texts, line: int, at: int) -> float:
        text, key = rows[line][at], COLUMNS[at][1]
        try:
            if key in FACTORS:
                return read_number(text.rstrip("x×"), text.endswith("%"))
            return read_money(text, self._currency, (row[at] for row in rows)) if at else read_number(text, False)
        except InputError as error:
            raise self._at(error, line, at) from None

    def _at(self, error: InputError, line: int, at: int) -> CellError:
        year = self.cell(line, 0).text().strip()
        return CellError(error, line, at, f"{_name(at)} in {year if at and year else f'row {line + 1}'}")

    def copied(self) -> Texts:
        """Whole rows go with their headings, and can be pasted or imported again."""
        rows = super().copied()
        if not rows or len(rows[0]) < len(COLUMNS):
            return rows
        units = [unit(_FIELDS[key].unit, self._currency) for _, key in COLUMNS]
        return [[f"{_name(at)} ({each})" if each else _name(at) for at, each in enumerate(units)], *rows]

    def paste(self, text: str) -> None:
        """A table with headings is read as a file is. So are years with one case's values, which would otherwise land
        in the low case only because that comes first.
        """
        block = block_in(text)
        has_words = len(block) > 1 and re.search(r"[^\W\d_]{3}", text.replace(self._currency, ""))
        is_at_start = self.currentColumn() <= 0 and (self.currentRow() <= 0 or not self.cases)
        is_one_case = is_at_start and 1 < max(map(len, block), default=0) <= 1 + len(QUANTITIES)
        if has_words or is_one_case:
            curves = pasted_curves(text, self._currency)
            under_cursor = COLUMNS[max(self.currentColumn(), 0)][0] or UNNAMED
            self.read_whole.emit({case or under_cursor: curve for case, curve in curves.items()})
        else:
            self.put(block)
