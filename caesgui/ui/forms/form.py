"""The form of one model."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from caesgui.pages.parts import unit
from caesgui.ui.forms.curves_dialog import CurvesEditor
from caesgui.ui.forms.editors import ChoiceEditor, Choices, Editor, LineEditor, SeveralEditor, SwitchEditor
from caesgui.ui.forms.field_group import FieldGroup
from caesgui.ui.forms.lists import PickEditor, RowsEditor
from caesgui.ui.forms.revenues_dialog import RevenuesEditor
from caesgui.ui.forms.slider import SliderEditor
from caesgui.ui.widgets import column, label, tooltip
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
class Row:
    editor: Editor
    group: FieldGroup
    unit: QLabel
    error: QLabel
    parts: list[QWidget]  # all that shows, but for the error
    is_hidden: bool = False
    is_set: bool = False  # to other than the usual value

    def matches(self, words: Sequence[str]) -> bool:
        field, title = self.editor.field, self.group.title
        subject = title * (" " not in title)  # such as Debt; a list of subjects would match far too much
        text = " ".join([field.label, *self.editor.keys, field.help, subject]).casefold()
        return all(word in text for word in words)

    def hide(self, hidden: bool) -> None:
        if hidden != self.is_hidden:
            self.is_hidden = hidden
            for part in self.parts:
                part.setHidden(hidden)


class Fields:
    """The rows of one model, each in the group that is its `home`.

    A refused value stays in its field, with the reason below it, and is tried again with the next edit: some values are
    right only together. A field that does not count is hidden, unless it holds a value or an error, or is searched for.
    """

    def __init__(
        self,
        model: type[Model],
        commit: Commit,
        choices: Choices,
        home: Callable[[Spec], FieldGroup],
        only: Iterable[str] | None = None,
    ) -> None:
        self._commit = commit
        self._model = model
        self.rows: dict[str, Row] = {}
        self._row_of: dict[str, Row] = {}  # by every key that a row edits
        self._refused: dict[str, str] = {}  # by key, with the reason
        self._outside: tuple[str, str] = ("", "")
        self._value: Model | None = None
        self._currency = "USD"
        self.usual: Model | None = None  # if not the defaults
        self.searched: Sequence[str] = ()
        self.idle: Collection[str] = ()  # keys that do not count, for a reason beyond this model
        for field in (specs(model)[key] for key in only or specs(model)):
            if field.key not in self._row_of:
                self._add(home(field), editor_for(field, choices))

    def _add(self, group: FieldGroup, editor: Editor) -> None:
        field, grid, line = editor.field, group.grid, group.grid.rowCount()
        made = self.rows[field.key] = Row(editor, group, label(role="muted"), label(role="error", wrap=True), [editor])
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
            group.add(editor.beneath)
        group.add(made.error)
        made.error.hide()
        editor.edited.connect(partial(self._edited, field.key))

    def group_of(self, key: str) -> FieldGroup:
        return self._row_of[key].group

    def editor(self, key: str) -> Any:
        return self._row_of[key].editor

    def error_at(self, key: str) -> str:
        return self._row_of[key].error.text()

    @property
    def refusal(self) -> str:
        """The first value that was typed and not accepted, and why."""
        return next((f"{self.rows[key].editor.field.label}: {why}" for key, why in self._refused.items()), "")

    def flush(self) -> None:
        for each in self.rows.values():
            each.editor.flush()

    def forget(self) -> None:
        self._refused.clear()

    @property
    def is_typing(self) -> bool:
        return any(each.editor.is_typing for each in self.rows.values())

    def put_away(self) -> None:
        """For as long as it has no value to show, where its groups hold other rows too."""
        if self._value is not None or not all(each.is_hidden for each in self.rows.values()):
            self._value = None
            for each in self.rows.values():
                each.hide(True)
                each.error.hide()

    def show_value(self, value: Model, currency: str = "USD", problem: tuple[str, str] = ("", "")) -> None:
        """`problem` is a key and a message that come from beyond this form."""
        self._value, self._currency, self._outside = value, currency, problem
        fields = specs(self._model)
        for key, each in self.rows.items():
            field, keys = each.editor.field, each.editor.keys
            each.editor.currency = currency
            if key not in self._refused:
                each.editor.show_model(value)
            each.unit.setText(("%" if field.percent else "") + unit(field.unit, currency))
            message = self._refused.get(key) or (problem[1] if problem[0] in keys else "")
            if message and not each.error.text():
                each.group.unfold()
            each.error.setText(message)
            each.error.setVisible(bool(message))
            each.editor.mark(bool(message))
            is_given = any(value.at(own) != fields[own].default for own in keys)
            each.is_set = any(value.at(own) != self.usual.at(own) for own in keys) if self.usual else is_given
            counts = is_given or (field.counts_in(value) and key not in self.idle)
            each.hide(not (message or (each.matches(self.searched) if self.searched else counts)))

    def _edited(self, key: str) -> None:
        self._refused.pop(key, None)
        others = dict(self._refused)
        if not (others and self._accepts(key, others)):
            self._refused = others
            self._accepts(key, {})
        if self._value is not None:
            self.show_value(self._value, self._currency, self._outside)

    def _accepts(self, key: str, others: dict[str, str]) -> bool:
        editor = self.rows[key].editor
        try:
            changes: dict[str, Any] = {}
            for each in (*others, key):
                changes |= self.rows[each].editor.changes()
            for each in others:
                del self._refused[each]
            self._commit(changes, f"Change {editor.field.label}", editor.gesture)
        except InputError as error:
            self._refused[key] = error.advice
            return False
        return True


class Form(Fields, QWidget):
    """One model on its own, with its rare fields folded away."""

    def __init__(
        self, model: type[Model], commit: Commit, choices: Choices, title: str = "", only: Iterable[str] | None = None
    ) -> None:
        QWidget.__init__(self)
        only = list(only or specs(model))
        all_rare = all(specs(model)[key].advanced for key in only)
        self._plain, self._rare = FieldGroup(), FieldGroup(title if all_rare else "More")
        self.fold = self._rare.fold
        Fields.__init__(self, model, commit, choices, lambda field: self._rare if field.advanced else self._plain, only)
        heading = [label(title, "section")] if title and not all_rare else []
        self.setLayout(column(*heading, self._plain, self._rare, spacing=3))
        self._show_fold()

    def _show_fold(self) -> None:
        self._rare.setVisible(any(each.group is self._rare and not each.is_hidden for each in self.rows.values()))

    def append(self, widget: QWidget) -> None:
        """Put a widget below the fields that are always on show."""
        self._plain.add(widget)

    def show_value(self, value: Model, currency: str = "USD", problem: tuple[str, str] = ("", "")) -> None:
        super().show_value(value, currency, problem)
        self._show_fold()
