"""Small widgets that the whole window uses. None of them reads a user's text as markup."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QBoxLayout,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QWidget,
)

Widget = TypeVar("Widget", bound=QWidget)


def styled(widget: Widget, role: str | bool, key: str = "role") -> Widget:
    """Give a widget one of the looks in the theme's style sheet."""
    if (widget.property(key) or None) != (role or None):
        widget.setProperty(key, role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
    return widget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    if wrap:
        made.setMinimumWidth(40)
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def tooltip(*paragraphs: str) -> str:
    """Qt reads a tooltip as markup if it looks like markup, so it always is."""
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def literal(text: str) -> str:
    """For menus and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], object], role: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: clicked())
    return made


def _box(
    direction: QBoxLayout.Direction, parts: tuple[QWidget | QLayout | None, ...], margin: int, spacing: int
) -> QBoxLayout:
    layout = QBoxLayout(direction)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def row(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    """None stands for a stretch."""
    return _box(QBoxLayout.Direction.LeftToRight, parts, margin, spacing)


def column(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, margin, spacing)


def holding(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


class Scrolling(QScrollArea):
    """Scrolls up and down only."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(content)


class Veil(QWidget):
    """While it is shown, the widget under it looks faded and still takes clicks.

    Qt's opacity effect leaves copies of what it has drawn where one faded widget stands in another.
    """

    def __init__(self, under: QWidget) -> None:
        super().__init__(under)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setGeometry(under.rect())
        under.installEventFilter(self)
        self.hide()

    def eventFilter(self, under: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self.resize(event.size())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = self.palette().window().color()
        colour.setAlphaF(0.55)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colour)


class Banner(QFrame):
    """A line of news about what is shown, with at most one thing to do about it."""

    def __init__(self) -> None:
        super().__init__()
        self.message = label(wrap=True)
        self._action: Callable[[], object] | None = None
        self.button = button("", lambda: self._action and self._action())
        layout = row(self.message, self.button)
        layout.setContentsMargins(8, 3, 4, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def tell(self, text: str, tone: str = "caution", action: tuple[str, Callable[[], object]] | None = None) -> None:
        """`tone` is calm, caution or alarm. No text hides the banner."""
        self.message.setText(text)
        self._action = action[1] if action else None
        self.button.setText(action[0] if action else "")
        self.button.setVisible(action is not None)
        styled(self, tone).setVisible(bool(text))


def finish_cell(view: QAbstractItemView) -> None:
    """Treat what is being typed in a table or a tree as finished."""
    if editor := view.indexWidget(view.currentIndex()):
        delegate = view.itemDelegate()
        delegate.commitData.emit(editor)
        delegate.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
