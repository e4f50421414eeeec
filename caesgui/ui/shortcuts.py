"""Letting the window's shortcuts through while the cursor is in a field."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget


class FieldShortcuts(QObject):
    """A field claims keys of its own, such as Ctrl+E for the end of the line, and Ctrl+Z even with nothing to undo.

    It keeps undo and redo only while something is being typed in it.
    """

    def __init__(self, window: QWidget, actions: Mapping[str, QAction]) -> None:
        super().__init__(window)
        self._window, self._actions = window, actions
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if new is not None and new.window() is self._window and _line_of(new):
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier or (line := _line_of(watched)) is None:
            return False
        pressed = QKeySequence(event.keyCombination())
        key = next((key for key, action in self._actions.items() if pressed in action.shortcuts()), None)
        is_its_own = {"undo": line.isModified(), "redo": line.isRedoAvailable()}.get(key or "", key is None)
        if not is_its_own:
            event.ignore()
        return not is_its_own


def _line_of(widget: QObject) -> QLineEdit | None:
    return (
        widget
        if isinstance(widget, QLineEdit)
        else widget.findChild(QLineEdit)
        if widget.inherits("QComboBox")
        else None
    )
