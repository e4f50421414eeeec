"""The first page."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from caesgui import APP_NAME
from caesgui.files import resource
from caesgui.ui.widgets import button, column, holding, label, row, tooltip

_WAYS_IN = (
    ("example", "Open example", "From dispatch to a loan, on synthetic prices."),
    ("import", "Import prices…", "Or drop files, zips or a folder on this window."),
    ("open", "Open project…", "Carry on with a saved .caes file."),
)


class StartPage(QWidget):
    def __init__(self, actions: Mapping[str, QAction], open_path: Callable[[Path], object]) -> None:
        super().__init__()
        icon = label()
        icon.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(72, 72))
        question = label("What would a storage plant have earned, what may it cost, and would a bank lend?", "muted")
        layout = column(
            row(icon, column(None, label(APP_NAME, "title"), question, None, spacing=0), None, spacing=16),
            margin=32,
            spacing=12,
        )
        layout.addSpacing(10)
        self.buttons = {}
        for key, text, hint in _WAYS_IN:
            self.buttons[key] = made = button(text, actions[key].trigger, "primary" if key == "example" else "")
            made.setFixedSize(170, 36)
            layout.addLayout(row(made, label(hint, "muted"), None, spacing=14))
        self._recent_title, self.recent = label("Recent projects", "section"), QListWidget()
        self.recent.setFrameShape(QListWidget.Shape.NoFrame)
        self.recent.setFixedHeight(150)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        for signal in (self.recent.itemClicked, self.recent.itemActivated):
            signal.connect(lambda item: self.isVisible() and open_path(Path(item.data(Qt.ItemDataRole.UserRole))))
        layout.addWidget(self._recent_title)
        layout.addWidget(self.recent)
        self.setLayout(column(None, row(None, holding(layout, "card"), None), None))

    def show_recent(self, paths: list[Path]) -> None:
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(f"{path.stem}    ({path.parent})", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tooltip(str(path)))
        for widget in (self._recent_title, self.recent):
            widget.setVisible(bool(paths))
