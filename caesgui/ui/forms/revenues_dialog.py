"""Editing a revenue for each year of the life: in a line, or year by year."""

from typing import Any

from PySide6.QtWidgets import QWidget

from caesgui.ui.forms.cell_grid import CellGrid, block_in
from caesgui.ui.forms.editors import LineEditor, heading, list_items, read_money
from caesgui.ui.forms.grid_dialog import CellError, GridDialog
from caesgui.ui.widgets import button, column, holding, label, row
from solver.errors import InputError
from solver.fields import Spec


def _revenues(texts: list[str], currency: str) -> tuple[float, ...]:
    values = []
    for at, text in enumerate(texts):
        try:
            if not text:
                raise InputError("It is blank.", "Enter the revenue, or 0.")
            values.append(read_money(text, currency, texts))
        except InputError as error:
            raise CellError(error, at, 0, f"Year {at + 1}") from None
    return tuple(values)


class _OneColumn(CellGrid):
    def paste(self, text: str) -> None:
        """A row is laid down the column."""
        block = block_in(text)
        if len(block) > 1 and any(len(each) > 1 for each in block):
            raise InputError("Several rows and columns were pasted.", "Paste the revenues alone, without their years.")
        self.put([[cell] for each in block for cell in each])


class RevenuesDialog(GridDialog):
    def __init__(self, parent: QWidget, field: Spec, texts: list[str], currency: str) -> None:
        super().__init__(parent, f"{field.label} by operating year", _OneColumn(1, least_rows=20))
        self._currency = currency
        self.table.setHorizontalHeaderLabels([heading(field, currency)])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().show()
        self.table.fill([[text] for text in texts])
        hint = label(f"{field.help} Type them, or paste a row or a column.", "muted", wrap=True)
        self.setLayout(column(hint, self.table, self.banner, self.buttons, margin=10))
        self.resize(340, 620)
        self.table.setCurrentCell(0, 0)
        self.check()

    @property
    def texts(self) -> list[str]:
        return [text for (text,) in self.table.texts()]

    def read(self) -> None:
        _revenues(self.texts, self._currency)


class RevenuesEditor(LineEditor):
    def build(self) -> None:
        super().build()
        self.count, self.button = label(role="muted"), button("By year…", self._open)
        self.beneath = holding(row(None, self.count, self.button))
        self.line.textChanged.connect(self._count)
        self._count()

    def _items(self) -> list[str]:
        try:
            return list_items(self.line.text())
        except InputError:
            return []

    def _count(self) -> None:
        count = len(self._items())
        self.count.setText(f"{count} year{'s' * (count != 1)}" if count else "")

    def _open(self) -> None:
        dialog = RevenuesDialog(self, self.field, self._items(), self.currency)
        if dialog.exec():
            self.line.setText("; ".join(dialog.texts))
            self.flush()
        dialog.deleteLater()

    def value(self) -> Any:
        try:
            return _revenues(list_items(self.line.text()), self.currency)
        except CellError as error:
            raise InputError(str(error)) from None
