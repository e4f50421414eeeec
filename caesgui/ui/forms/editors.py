"""A widget for each type of field."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QGridLayout, QLineEdit, QSizePolicy, QWidget

from caesgui.pages.parts import unit
from caesgui.prices.currency_names import DOLLARS
from caesgui.prices.parsing.numbers import is_split
from caesgui.ui.widgets import literal, row, styled
from solver.errors import InputError
from solver.fields import Model, Spec

Choices = Callable[[Spec], Mapping[Any, str]]  # what a field that refers to something can be set to


class Editor(QWidget):
    """Emits `edited` when the user has given a new value, which `value` then returns or refuses."""

    edited = Signal()
    typed = Signal()  # `is_typing` may have changed
    wide = False  # needs the form's whole width
    beneath: QWidget | None = None  # a companion that gets a line of its own
    gesture: object = None  # the same for edits that are undone as one
    currency = "USD"

    def __init__(self, field: Spec, choices: Choices) -> None:
        super().__init__()
        self.field = field
        self._choices = choices
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def value(self) -> Any:
        raise NotImplementedError

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    @property
    def keys(self) -> tuple[str, ...]:
        """Of the fields that it edits. One that edits several overrides the next two methods as well."""
        return (self.field.key,)

    def changes(self) -> dict[str, Any]:
        return {self.field.key: self.value()}

    def show_model(self, model: Model) -> None:
        self.show_value(model.at(self.field.key))

    def flush(self) -> None:
        """Treat what is being typed as finished."""

    @property
    def is_typing(self) -> bool:
        """Whether it shows something that has not been handed over yet."""
        return False

    def mark(self, invalid: bool) -> None:
        pass

    def choices(self) -> Mapping[Any, str]:
        return self.field.choices if self.field.choices is not None else self._choices(self.field)

    def hold(self, control: QWidget) -> None:
        self.setLayout(row(control))
        self.setFocusProxy(control)
        control.setAccessibleName(self.field.label)


def read_number(text: str, percent: bool) -> float:
    text = (text if is_split(text) else text.replace(" ", "")).replace("−", "-").removesuffix("%" if percent else "")
    if re.search(r"[1-9]\d{0,2},\d{3}(?!\d)", text) and not text.lstrip("-").startswith("0,"):
        raise InputError(f"'{text}' could be read two ways.", "Leave thousands separators out.")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number.", "Enter one, such as 2.5.") from None
    return float(f"{number / 100:.12g}") if percent else number


def read_money(text: str, currency: str, beside: Iterable[str]) -> float:
    """As a spreadsheet shows it: perhaps with the currency's sign, and with the decimal mark of the texts `beside`."""
    for sign in (unit("¤", currency), currency, "$" * (currency in DOLLARS)):
        text = re.sub(rf"^([-−]?){re.escape(sign)}|{re.escape(sign)}$", r"\1", text).strip()
    if re.fullmatch(r"[-−]?[1-9]\d{0,2}\.\d{3}", text) and any("," in each for each in beside):
        raise InputError(f"'{text}' could be read two ways.", "Leave thousands separators out; use one decimal mark.")
    return read_number(text, False)


def list_items(text: str) -> list[str]:
    """Of a list that is typed, or pasted from a row or a column. A blank within it is kept: it holds a place."""
    text = text.rstrip("; \t\r\n").lstrip(" ")
    if "\t" in text and re.search(r"[\r\n]", text):
        raise InputError("Several rows and columns were pasted.", "Paste one row or one column, of the values alone.")
    between = r"\r\n|[;\t\r\n]" if re.search(r"[;\t\r\n]", text) else r", +| +"
    return [item.strip() for item in re.split(between, text)] if text else []


def heading(field: Spec, currency: str = "USD", between: str = ", ") -> str:
    """Of a table's row or column."""
    return between.join(filter(None, (field.label, "%" * field.percent + unit(field.unit, currency))))


def value_text(value: Any, field: Spec) -> str:
    if isinstance(value, tuple):
        return "; ".join(value_text(item, field) for item in value)
    if isinstance(value, float):
        return f"{100 * value if field.percent else value:.10g}"
    return "" if value is None else str(value)


class LineEditor(Editor):
    """Text, a date, a number, or a list of numbers."""

    def build(self) -> None:
        self.line = QLineEdit()
        self.line.setPlaceholderText(self.field.blank)
        self.line.setMinimumWidth(50)
        self.line.editingFinished.connect(self.flush)
        self.line.textEdited.connect(self.typed)
        self._shown = ""
        self.hold(self.line)

    @property
    def is_typing(self) -> bool:
        return self.line.text() != self._shown

    def flush(self) -> None:
        if self.line.isModified():
            cursor = self.line.cursorPosition()
            self.line.setText(self.line.text())  # from here on, undoing it is for the project
            self.line.setCursorPosition(cursor)
        if self.is_typing:
            self._shown = self.line.text()
            self.edited.emit()
            self.typed.emit()

    def value(self) -> Any:
        text, field = self.line.text().strip(), self.field
        if field.kind not in (int, float):
            return text or None
        if field.many:
            parts = (part for item in list_items(text) for part in list_items(item))
            return tuple(read_number(part, field.percent) for part in parts)
        return read_number(text, field.percent) if text else None

    def show_value(self, value: Any) -> None:
        """What is being typed survives a refresh that brings no new value."""
        text = value_text(value, self.field)
        if text != self._shown or (self.is_typing and not self.line.hasFocus()):
            self._shown = text
            self.line.setText(text)
            self.line.setCursorPosition(0)

    def mark(self, invalid: bool) -> None:
        styled(self.line, invalid, "invalid")


class Combo(QComboBox):
    """Leaves the wheel to the form that scrolls around it, and can be searched when it is long."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(20)
        self._offered: list[tuple[Any, str]] = []

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def offer(self, choices: Mapping[Any, str], current: Any) -> None:
        with QSignalBlocker(self):
            if list(choices.items()) != self._offered:
                self._offered = list(choices.items())
                self.clear()
                self.addItems(list(choices.values()))
                self._allow_search(len(choices) > 30)
                widest = max(choices.values(), key=len, default="")
                self.view().setMinimumWidth(min(self.fontMetrics().horizontalAdvance(widest) + 40, 500))
            self.setCurrentIndex(list(choices).index(current) if current in choices else 0)

    def _allow_search(self, searchable: bool) -> None:
        was_searchable = self.isEditable()
        self.setEditable(searchable)
        if (line := self.lineEdit()) and not was_searchable:  # a search that finds nothing must not pass for a choice
            line.editingFinished.connect(lambda: line.setText(self.itemText(self.currentIndex())))
        if completer := self.completer():
            self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)

    def chosen(self) -> Any:
        return self._offered[self.currentIndex()][0] if self._offered else None


class ChoiceEditor(Editor):
    def build(self) -> None:
        self.combo = Combo()
        self.combo.currentIndexChanged.connect(self.edited)
        self.combo.editTextChanged.connect(self.typed)
        self.hold(self.combo)

    @property
    def is_typing(self) -> bool:
        return self.combo.currentText() != self.combo.itemText(self.combo.currentIndex())

    def flush(self) -> None:
        if self.is_typing and (line := self.combo.lineEdit()):
            line.editingFinished.emit()

    def value(self) -> Any:
        return self.combo.chosen()

    def show_value(self, value: Any) -> None:
        choices = ({None: self.field.blank} if self.field.optional else {}) | dict(self.choices())
        self.combo.offer(choices if value in choices else choices | {value: str(value)}, value)


class SwitchEditor(Editor):
    wide = True

    def build(self) -> None:
        self.box = QCheckBox(literal(self.field.label))
        self.box.clicked.connect(self.edited)
        self.hold(self.box)

    def value(self) -> bool:
        return self.box.isChecked()

    def show_value(self, value: Any) -> None:
        self.box.setChecked(bool(value))


class SeveralEditor(Editor):
    """Any number of a few choices. One that is chosen stays on show, even if it is no longer among them."""

    wide = True

    def build(self) -> None:
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self.boxes: dict[str, QCheckBox] = {}

    def _offer(self, choices: Mapping[str, str]) -> None:
        if list(choices) != list(self.boxes):
            for key, box in self.boxes.items():
                self._grid.removeWidget(box)
                if key not in choices:
                    box.hide()
                    box.deleteLater()
            self.boxes = {key: self.boxes.get(key) or self._box() for key in choices}
            before: QWidget = self
            for at, box in enumerate(self.boxes.values()):
                self._grid.addWidget(box, *divmod(at, 2))
                QWidget.setTabOrder(before, before := box)
        for key, box in self.boxes.items():
            box.setText(literal(choices[key]))

    def _box(self) -> QCheckBox:
        box = QCheckBox(self)
        box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        box.clicked.connect(self.edited)
        box.show()
        return box

    def value(self) -> tuple[str, ...]:
        return tuple(key for key, box in self.boxes.items() if box.isChecked())

    def show_value(self, value: Any) -> None:
        choices = dict(self.choices())
        self._offer(choices | {key: key for key in value or () if key not in choices})
        for key, box in self.boxes.items():
            box.setChecked(key in (value or ()))
