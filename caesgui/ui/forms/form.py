"""The form of one model."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QToolButton, QWidget

from caesgui.pages.parts import unit
from caesgui.ui.forms.curves_dialog import CurvesEditor
from caesgui.ui.forms.editors import ChoiceEditor, Choices, Editor, LineEditor, SeveralEditor, SwitchEditor
from caesgui.ui.forms.lists import PickEditor, RowsEditor
from caesgui.ui.forms.revenues_dialog import RevenuesEditor
from caesgui.ui.forms.slider import SliderEditor
from caesgui.ui.widgets import column, holding, label, literal, styled, tooltip
from solver.errors import InputError
from solver.fields import Model, Spec, specs
from solver.finance.outlook import CurveYear, Outlook

# Takes the changed values, a name for the edit and its gesture; raises InputError to refuse them.
Commit = Callable[[dict[str, Any], str, object], None]


def editor_for(field: Spec, choices: Choices) -> Editor:
    if field.kind is CurveYear:
        return CurvesEditor(field, choices)
    if field is specs(Outlook)["revenue_per_kw_year"]:
        return RevenuesEditor(field, choices)
    if field.many and field.refers != "products" and (field.refers or issubclass(field.kind, Model)):
        return (PickEditor if field.refers else RowsEditor)(field, choices)
    if field.choices is not None or field.refers:
        return (SeveralEditor if field.many else ChoiceEditor)(field, choices)
    return (SwitchEditor if field.kind is bool else SliderEditor if field.slider else LineEditor)(field, choices)


@dataclass
class _Row:
    editor: Editor
    unit: QLabel
    error: QLabel
    parts: list[QWidget]  # all that shows, but for the error
    is_hidden: bool = False


class Form(QWidget):
    """A refused value stays in its field, with the reason below it, and is tried again with the next edit: some
    values are right only together. A field that does not count is hidden, unless it holds a value or an error.
    """

    def __init__(
        self, model: type[Model], commit: Commit, choices: Choices, title: str = "", only: Iterable[str] | None = None
    ) -> None:
        super().__init__()
        self._commit = commit
        self._model = model
        self._rows: dict[str, _Row] = {}
        self._row_of: dict[str, _Row] = {}  # by every key that a row edits
        self._refused: dict[str, str] = {}  # by key, with the reason
        self._outside: tuple[str, str] = ("", "")
        self._value: Model | None = None
        self._currency = "USD"
        fields = [specs(model)[key] for key in only or specs(model)]
        plain, rare = _grid(), _grid()
        for field in sorted(fields, key=lambda field: field.advanced):
            if field.key not in self._row_of:
                self._add(rare if field.advanced else plain, editor_for(field, choices))
        self._folded = holding(rare)
        self._folded.hide()
        all_rare = all(field.advanced for field in fields)
        self.fold = styled(QToolButton(), "fold")
        self.fold.setText(literal(title) if all_rare else "More")
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._unfold)
        self._unfold(False)
        heading = [label(title, "section")] if title and not all_rare else []
        self._column = column(*heading, plain, self.fold, self._folded, spacing=3)
        self.setLayout(self._column)
        self.fold.setVisible(any(field.advanced for field in fields))

    def _add(self, grid: QGridLayout, editor: Editor) -> None:
        field, line = editor.field, grid.rowCount()
        made = self._rows[field.key] = _Row(editor, label(role="muted"), label(role="error", wrap=True), [editor])
        self._row_of |= dict.fromkeys(editor.keys, made)
        editor.setToolTip(tooltip(field.help, field.source and f"Source: {field.source}"))
        if editor.wide:
            grid.addWidget(editor, line, 0, 1, 3)
        else:
            name = label(field.label)
            name.setToolTip(editor.toolTip())
            name.setMinimumHeight(22)
            made.parts.append(name)
            grid.addWidget(name, line, 0, Qt.AlignmentFlag.AlignTop)
            has_unit = field.kind in (int, float) and field.choices is None and not field.refers
            grid.addWidget(editor, line, 1, 1, 1 if has_unit else 2)
            if has_unit:
                made.unit.setMinimumHeight(22)
                made.parts.append(made.unit)
                grid.addWidget(made.unit, line, 2, Qt.AlignmentFlag.AlignTop)
        if editor.beneath:
            made.parts.append(editor.beneath)
            grid.addWidget(editor.beneath, line + 1, 0, 1, 3)
        grid.addWidget(made.error, grid.rowCount(), 0, 1, 3)
        made.error.hide()
        editor.edited.connect(partial(self._edited, field.key))

    def append(self, widget: QWidget) -> None:
        """Put a widget below the fields that are always on show."""
        self._column.insertWidget(self._column.indexOf(self.fold), widget)

    def _unfold(self, open_: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.DownArrow if open_ else Qt.ArrowType.RightArrow)
        self._folded.setVisible(open_)

    def editor(self, key: str) -> Any:
        return self._row_of[key].editor

    def error_at(self, key: str) -> str:
        return self._row_of[key].error.text()

    @property
    def refusal(self) -> str:
        """The first value that was typed and not accepted, and why."""
        return next((f"{self._rows[key].editor.field.label}: {why}" for key, why in self._refused.items()), "")

    def flush(self) -> None:
        for each in self._rows.values():
            each.editor.flush()

    def forget(self) -> None:
        self._refused.clear()

    def show_value(self, value: Model, currency: str = "USD", problem: tuple[str, str] = ("", "")) -> None:
        """`problem` is a key and a message that come from beyond this form."""
        self._value, self._currency, self._outside = value, currency, problem
        for key, each in self._rows.items():
            field = each.editor.field
            each.editor.currency = currency
            if key not in self._refused:
                each.editor.show_model(value)
            each.unit.setText(("%" if field.percent else "") + unit(field.unit, currency))
            message = self._refused.get(key) or (problem[1] if problem[0] in each.editor.keys else "")
            if message and field.advanced and not each.error.text():
                self.fold.setChecked(True)
            each.error.setText(message)
            each.error.setVisible(bool(message))
            each.editor.mark(bool(message))
            is_given = any(value.at(own) != specs(self._model)[own].default for own in each.editor.keys)
            hidden = not (field.counts_in(value) or is_given or message)
            if hidden != each.is_hidden:
                each.is_hidden = hidden
                for part in each.parts:
                    part.setHidden(hidden)
        self.fold.setVisible(any(each.editor.field.advanced and not each.is_hidden for each in self._rows.values()))

    def _edited(self, key: str) -> None:
        self._refused.pop(key, None)
        others = dict(self._refused)
        if not (others and self._accepts(key, others)):
            self._refused = others
            self._accepts(key, {})
        if self._value is not None:
            self.show_value(self._value, self._currency, self._outside)

    def _accepts(self, key: str, others: dict[str, str]) -> bool:
        editor = self._rows[key].editor
        try:
            changes: dict[str, Any] = {}
            for each in (*others, key):
                changes |= self._rows[each].editor.changes()
            for each in others:
                del self._refused[each]
            self._commit(changes, f"Change {editor.field.label}", editor.gesture)
        except InputError as error:
            self._refused[key] = error.advice
            return False
        return True


def _grid() -> QGridLayout:
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(6)
    grid.setVerticalSpacing(3)
    grid.setColumnMinimumWidth(0, 118)
    grid.setColumnMinimumWidth(2, 56)
    grid.setColumnStretch(1, 1)
    return grid
