"""A dialog around a table of texts."""

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from caesgui.ui.dialogs.prompts import choose, ok_and_cancel
from caesgui.ui.forms.cell_grid import CellGrid
from caesgui.ui.theme import shade
from caesgui.ui.widgets import Banner, finish_cell
from solver.errors import InputError


class CellError(InputError):
    def __init__(self, error: InputError, row: int, column: int, place: str) -> None:
        super().__init__(error.cause, error.remedy, place=place)
        self.cell = row, column


class GridDialog(QDialog):
    """It stays open while a cell cannot be used, and shows which."""

    def __init__(self, parent: QWidget, title: str, table: CellGrid) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.table, self.banner, self.buttons = table, Banner(), ok_and_cancel(self, "&OK")
        self.fault: CellError | None = None
        table.setAccessibleName(title)
        table.setStyleSheet(f"QTableView {{ gridline-color: {shade('line')}; }}")
        table.changed.connect(self.check)
        table.refused.connect(self.refuse)

    def read(self) -> None:
        """Take the values from the table, or raise CellError."""
        raise NotImplementedError

    def check(self) -> None:
        self.fault = None
        try:
            self.read()
        except CellError as error:
            self.fault = error
        self.table.mark(self.fault.cell if self.fault else None)
        self.banner.tell(str(self.fault or ""))

    def refuse(self, error: InputError) -> None:
        self.banner.tell(str(error), "alarm")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Escape also ends the editing of a cell, so it is easily pressed once too often."""
        is_risky = event.matches(QKeySequence.StandardKey.Cancel) and self.table.is_edited
        if not is_risky or choose(self, "Discard the changes to the table?", ["Discard", "Keep editing"]) == "Discard":
            super().keyPressEvent(event)

    def accept(self) -> None:
        finish_cell(self.table)
        self.check()
        if self.fault is None:
            super().accept()
        else:
            self.refuse(self.fault)
            self.table.setCurrentCell(*self.fault.cell)
            self.table.setFocus()
