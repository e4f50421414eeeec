"""Editors of fields that hold many things."""

from datetime import date
from typing import Any

from PySide6.QtWidgets import QHeaderView, QSizePolicy

from caesgui.prices.small_tables import read_rows
from caesgui.ui.dialogs.picker import pick
from caesgui.ui.dialogs.prompts import complain, pick_files
from caesgui.ui.forms.cell_grid import TABLE_FILES, CellGrid
from caesgui.ui.forms.editors import Editor, heading, read_number, value_text
from caesgui.ui.widgets import button, column, finish_cell, label, literal, row
from solver.errors import InputError, located
from solver.fields import specs


class PickEditor(Editor):
    """Any number of the project's things."""

    def build(self) -> None:
        self._chosen: tuple[str, ...] = ()
        self.button = button("", self._pick)
        self.button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.hold(self.button)

    def _pick(self) -> None:
        if (
            picked := pick(self, f"{self.field.label} (none means: {self.field.blank})", self.choices(), self._chosen)
        ) is not None:
            self._chosen = tuple(picked)
            self.edited.emit()

    def value(self) -> tuple[str, ...]:
        return self._chosen

    def show_value(self, value: Any) -> None:
        self._chosen = value
        text = (
            f"{len(value)} chosen"
            if len(value) > 1
            else self.choices().get(value[0], "(gone)")
            if value
            else self.field.blank
        )
        self.button.setText(f"{literal(text)}…")


class RowsEditor(Editor):
    """A small table. Its last row is empty, for adding one; emptying a row removes it."""

    wide = True

    def build(self) -> None:
        self._fields = list(specs(self.field.kind).values())
        self._shown: Any = None
        self.table = CellGrid(len(self._fields))
        header, modes = self.table.horizontalHeader(), QHeaderView.ResizeMode
        header.setMinimumSectionSize(40)
        header.setSectionResizeMode(modes.ResizeToContents if 2 < len(self._fields) < 6 else modes.Stretch)
        for at, field in enumerate(self._fields):
            if at == 0 or field.kind is date:
                header.setSectionResizeMode(at, modes.Stretch)
        self.table.setTabKeyNavigation(False)
        self.table.changed.connect(self.edited)
        self.table.refused.connect(lambda error: complain(self, error))
        self.import_button = button("Import…", self._import)
        self.setLayout(column(row(label(self.field.label), None, self.import_button), self.table, spacing=2))
        self.setFocusProxy(self.table)

    def flush(self) -> None:
        finish_cell(self.table)

    def _import(self) -> None:
        for path in pick_files(self, f"Import: {self.field.label}", TABLE_FILES, several=False):
            try:
                self.show_value(read_rows(path, self.field.kind, self.currency))
            except InputError as error:
                complain(self, error)
            else:
                self.edited.emit()

    def value(self) -> tuple[Any, ...]:
        self._shown = None
        self._fit()
        return tuple(self._row(line, texts) for line, texts in enumerate(self.table.texts(), 1) if any(texts))

    def _row(self, line: int, texts: list[str]) -> Any:
        values: dict[str, Any] = {}
        try:
            for field, text in zip(self._fields, texts, strict=True):
                if text:
                    with located(key=field.key):
                        values[field.key] = read_number(text, field.percent) if field.kind in (int, float) else text
            return self.field.kind(**values)
        except InputError as error:
            place = [f"Row {line}", *(field.label for field in self._fields if field.key == error.key)]
            raise InputError(f"{', '.join(place)}: {error.advice}") from None

    def show_value(self, value: Any) -> None:
        between = "\n" if 2 < len(self._fields) < 6 else ", "
        self.table.setHorizontalHeaderLabels([heading(each, self.currency, between) for each in self._fields])
        if value != self._shown:
            self._shown = value
            self.table.fill([[value_text(each.at(field.key), field) for field in self._fields] for each in value])
        self._fit()

    def _fit(self) -> None:
        rows = self.table.verticalHeader().defaultSectionSize() * min(self.table.rowCount(), 9)
        self.table.setFixedHeight(self.table.horizontalHeader().sizeHint().height() + rows + 6)
