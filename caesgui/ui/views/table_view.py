"""Shows a Table. Its columns sort, and it copies into a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFont, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QSizePolicy, QTableView, QWidget

from caesgui.pages.delimited import table_text
from caesgui.pages.parts import Table
from caesgui.ui.dialogs.prompts import save_bytes
from caesgui.ui.theme import shade
from caesgui.ui.widgets import column, label, tooltip

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_MOST_ROWS = 14
_NARROWEST_TEXT = 120  # pixels


class _Cells(QAbstractTableModel):
    ticks_changed = Signal()

    def __init__(self, parent: QWidget, can_tick: bool) -> None:
        super().__init__(parent)
        self.ticks: list[str] | None = [] if can_tick else None  # of the table's points
        self.hints: Sequence[str] = ()  # by row
        self.table = Table("", [], [])
        self.order: list[int] = []

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self.order = table, list(range(len(table.rows)))
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def _alignment(self, at: int) -> Any:
        side = Qt.AlignmentFlag.AlignLeft if self.table.columns[at].digits is None else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == _Role.DisplayRole:
            return self.heading(section)
        return self._alignment(section) if role == _Role.TextAlignmentRole else None

    def heading(self, at: int) -> str:
        each = self.table.columns[at]
        return f"{each.label}\n{each.unit}" if each.unit else each.label

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, at = self.order[index.row()], index.column()
        if role == _Role.DisplayRole:
            return self.table.columns[at].text(self.table.rows[row][at])
        if role == _Role.TextAlignmentRole:
            return self._alignment(at)
        if role == _Role.ToolTipRole and isinstance(cell := self.table.rows[row][at], str):
            return tooltip(cell, *(self.hints[row].splitlines() if self.hints else ()))
        if role == _Role.CheckStateRole and self.ticks is not None and not at:
            return Qt.CheckState.Checked if self.table.points[row] in self.ticks else Qt.CheckState.Unchecked
        if role == _Role.BackgroundRole and self.table.is_marked(row, at):
            return QColor(shade("caution"))
        if role == _Role.FontRole and self.table.is_marked(row, at):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        can_tick = self.ticks is not None and not index.column()
        return super().flags(index) | (Qt.ItemFlag.ItemIsUserCheckable if can_tick else Qt.ItemFlag.NoItemFlags)

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role != _Role.CheckStateRole or self.ticks is None:
            return False
        point = self.table.points[self.order[index.row()]]
        self.ticks = [own for own in self.ticks if own != point] + [point] * (point not in self.ticks)
        self.dataChanged.emit(index, index)
        self.ticks_changed.emit()
        return True

    def sort(self, at: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Empty cells go last either way."""
        if not 0 <= at < len(self.table.columns):
            return
        cells = [row[at] for row in self.table.rows]
        filled = {row for row, cell in enumerate(cells) if cell is not None and cell == cell}
        descending = order == Qt.SortOrder.DescendingOrder
        self.beginResetModel()
        self.order = sorted(filled, key=lambda row: (isinstance(cells[row], str), cells[row]), reverse=descending)
        self.order += [row for row in range(len(cells)) if row not in filled]
        self.endResetModel()


class TableWidget(QWidget):
    picked = Signal(str)

    def __init__(self, can_tick: bool = False) -> None:
        super().__init__()
        self.title, self.note = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.view = view = QTableView()
        self.cells = _Cells(self, can_tick)
        view.setModel(self.cells)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.horizontalHeader().setHighlightSections(False)
        view.setSortingEnabled(True)
        view.setAlternatingRowColors(True)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.setTabKeyNavigation(False)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.activated.connect(self._pick)
        for text, action in (
            ("Copy", self.copy),
            ("Copy whole table", lambda: self.copy(True)),
            ("Save as CSV…", self._save),
        ):
            made = QAction(text, view)
            made.triggered.connect(lambda _checked=False, action=action: action())
            view.addAction(made)
        view.actions()[0].setShortcut(QKeySequence.StandardKey.Copy)
        view.actions()[0].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.setLayout(column(self.title, view, self.note, None, margin=6, spacing=3))
        self._widths: list[int] = []

    @property
    def table(self) -> Table:
        return self.cells.table

    def draw(self, table: Table) -> None:
        header, metrics = self.view.horizontalHeader(), self.fontMetrics()
        if table.columns != self.table.columns:
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.title.setText(table.title)
        self.note.setText(table.note)
        self.note.setVisible(bool(table.note))
        self.view.setAccessibleName(table.title)
        self.cells.show_table(table)
        self.cells.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        sample = table.rows[:: len(table.rows) // 200 + 1]
        self._widths = []
        for at, each in enumerate(table.columns):
            longest = sorted((each.text(row[at]) for row in sample), key=len)[-3:]
            widest = max(map(metrics.horizontalAdvance, (*longest, each.label, each.unit)))
            marks = 1.15 if any(cell[1] == at for cell in table.differing) else 1  # which are bold
            self._widths.append(min(round(marks * widest) + 22 + 22 * (self.cells.ticks is not None and not at), 520))
        self._fit()

    def _pick(self, index: QModelIndex) -> None:
        if self.table.points:
            self.picked.emit(self.table.points[self.cells.order[index.row()]])

    def _fit(self) -> None:
        header: QHeaderView = self.view.horizontalHeader()
        is_whole = self.cells.ticks is not None or self.table.differing  # it is the page's point
        most_rows = len(self.table.rows) if is_whole else _MOST_ROWS
        scrolls = len(self.table.rows) > most_rows
        bar = self.view.verticalScrollBar().sizeHint().width()
        room = self.width() - 16 - bar * scrolls
        widths = self._squeezed(room) if is_whole else self._widths
        spare = room - sum(widths)
        for at, width in enumerate(widths):
            header.resizeSection(at, width + max(spare, 0) // len(self._widths))
        rows = min(len(self.table.rows), most_rows) * self.view.verticalHeader().defaultSectionSize()
        self.view.setFixedHeight(header.sizeHint().height() + rows + 4 + bar * (spare < 0))

    def _squeezed(self, room: int) -> list[int]:
        """The widest texts are cut short, down to a limit, so that every column is in view. Hovering shows them."""
        for most in range(max(self._widths, default=0), _NARROWEST_TEXT - 1, -4):
            pairs = zip(self._widths, self.table.columns, strict=True)
            if sum(widths := [min(own, most) if each.digits is None else own for own, each in pairs]) <= room:
                return widths
        return [min(own, 2 * _NARROWEST_TEXT) for own in self._widths]

    def resizeEvent(self, event: Any) -> None:
        self._fit()

    def _part(self, whole: bool) -> Table:
        chosen = [] if whole else self.view.selectedIndexes()
        rows = sorted({index.row() for index in chosen}) or range(len(self.cells.order))
        columns = sorted({index.column() for index in chosen}) or range(len(self.table.columns))
        cells = [[self.table.rows[self.cells.order[row]][at] for at in columns] for row in rows]
        return Table(self.table.title, [self.table.columns[at] for at in columns], cells)

    def copy(self, whole: bool = False) -> None:
        """The selection with its headings; with nothing selected, everything."""
        QApplication.clipboard().setText(table_text(self._part(whole), "\t"))

    def _save(self) -> None:
        save_bytes(self, f"{self.table.title}.csv", lambda: table_text(self._part(True)).encode("utf-8-sig"))
