"""A table of inputs whose last column, their sources, is wrapped to fit."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from caesgui.pages.parts import Column


class SourcesTable(QTableWidget):
    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__(0, len(columns))
        self.setHorizontalHeaderLabels([each.label for each in columns])
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(len(columns) - 1, QHeaderView.ResizeMode.Stretch)

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(len(rows))
        for line, cells in enumerate(rows):
            for at, text in enumerate(cells):
                self.setItem(line, at, QTableWidgetItem(text))
