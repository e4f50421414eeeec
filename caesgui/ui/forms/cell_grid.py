"""A table of texts with a spreadsheet's keys."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableWidget, QTableWidgetItem, QWidget

from caesgui.prices.reading.text import split_rows, trimmed
from caesgui.ui.theme import shade
from solver.errors import InputError

TABLE_FILES = "Tables (*.csv *.xlsx *.xls *.ods *.tsv *.txt)"
_MOST_PASTED_ROWS = 2000
_Key = QKeySequence.StandardKey
_OWN_KEYS = (_Key.Copy, _Key.Cut, _Key.Paste, _Key.Delete)

Texts = list[list[str]]


def block_in(text: str) -> Texts:
    """The cells that a spreadsheet has put on the clipboard. An empty line is an empty cell."""
    return [trimmed(row) or [""] for row in split_rows(text, "\t")]


class CellGrid(QTableWidget):
    """It ends in an empty row, and grows as that is filled."""

    changed = Signal()  # once for each thing that the user does
    refused = Signal(InputError)  # a paste, which has changed nothing

    def __init__(self, columns: int, least_rows: int = 1) -> None:
        super().__init__(0, columns)
        self._least_rows = least_rows
        self._faulty: tuple[int, int] | None = None
        self._history: list[Texts] = []
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.setWordWrap(False)
        self.fill([])
        self.itemChanged.connect(lambda: self.enter(self.texts()))

    def new_item(self, column: int) -> QTableWidgetItem:
        return QTableWidgetItem()

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        if (item := self.item(row, column)) is None:
            self.setItem(row, column, item := self.new_item(column))
        return item

    def texts(self) -> Texts:
        """Down to the last row that has any."""
        rows = [
            trimmed(self.cell(row, at).text() for at in range(self.columnCount())) for row in range(self.rowCount())
        ]
        while rows and not any(rows[-1]):
            rows.pop()
        return rows

    @property
    def is_edited(self) -> bool:
        return self.texts() != self._history[0]

    def fill(self, rows: Texts) -> None:
        """Start afresh with these."""
        self._history = [rows]
        self._show(rows)

    def enter(self, rows: Texts) -> None:
        """Take these as the user's edit."""
        self._history.append(rows)
        self._show(rows)
        self.changed.emit()

    def _show(self, rows: Texts) -> None:
        with QSignalBlocker(self):
            self.setRowCount(max(len(rows) + 1, self._least_rows))
            for row in range(self.rowCount()):
                for at in range(self.columnCount()):
                    self.cell(row, at).setText(rows[row][at] if row < len(rows) else "")

    def mark(self, cell: tuple[int, int] | None) -> None:
        """Show which cell is at fault, if any is."""
        with QSignalBlocker(self):
            if self._faulty and (item := self.item(*self._faulty)):
                item.setBackground(self.new_item(self._faulty[1]).background())
            if cell:
                self.cell(*cell).setBackground(QColor(shade("alarm")))
        self._faulty = cell

    def event(self, event: QEvent) -> bool:
        """The window's own Delete and the like are not meant while the cursor is here."""
        is_asked = event.type() == QEvent.Type.ShortcutOverride
        if is_asked and isinstance(event, QKeyEvent) and any(map(event.matches, _OWN_KEYS)):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(_Key.Copy) or event.matches(_Key.Cut):
            QApplication.clipboard().setText("".join("\t".join(row) + "\n" for row in self.copied()))
            if event.matches(_Key.Cut):
                self._empty_selection()
        elif event.matches(_Key.Paste):
            try:
                self.paste(QApplication.clipboard().text())
            except InputError as error:
                self.refused.emit(error)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._empty_selection()
        elif event.matches(_Key.Undo) and len(self._history) > 1:
            self._history.pop()
            self.enter(self._history.pop())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # goes down, and does not close a dialog
            if self.state() != self.State.EditingState:
                self._go_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # by Enter
            self._go_down()

    def _go_down(self) -> None:
        self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())

    def copied(self) -> Texts:
        chosen, texts = self.selectedIndexes(), self.texts()
        rows, columns = sorted({each.row() for each in chosen}), sorted({each.column() for each in chosen})
        return [[texts[row][at] for at in columns] for row in rows if row < len(texts)]

    def _empty_selection(self) -> None:
        chosen = {(each.row(), each.column()) for each in self.selectedIndexes()}
        rows = enumerate(self.texts())
        self.enter([["" if (row, at) in chosen else text for at, text in enumerate(texts)] for row, texts in rows])

    def paste(self, text: str) -> None:
        self.put(block_in(text))

    def put(self, block: Texts) -> None:
        """From the top left of the selection."""
        chosen = self.selectedIndexes() or [self.currentIndex()]
        top, left = max(min(each.row() for each in chosen), 0), max(min(each.column() for each in chosen), 0)
        width, room = max(map(len, block), default=0), self.columnCount() - left
        if width > room:
            cause = f"{width} columns were pasted, and there is room for {room}."
            raise InputError(cause, "Copy fewer, or start further to the left.")
        if len(block) > _MOST_PASTED_ROWS:
            raise InputError(f"{len(block):,} rows were pasted.", f"Paste at most {_MOST_PASTED_ROWS:,}.")
        rows = self.texts()
        rows += [[""] * self.columnCount() for _ in range(top + len(block) - len(rows))]
        for row, texts in zip(rows[top:], block, strict=False):
            row[left : left + len(texts)] = texts
        self.enter(rows)
