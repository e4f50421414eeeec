"""The menus and the tool bar, declared as data."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton, QWidget

from caesgui.ui.commands import Command
from caesgui.ui.controllers.open_and_save import recent_paths
from caesgui.ui.dialogs.prompts import settings
from caesgui.ui.theme import THEMES
from caesgui.ui.widgets import literal, styled

# A name ending in a colon stands for all the commands that begin with it; "-" is a separator.
Entry = str | tuple[str, list["Entry"]]
_ADD: list[Entry] = ["add_scenario", ("Add &plant", ["plant:"]), ("Add s&tudy", ["study:"])]
_MENUS: list[Entry] = [
    (
        "&File",
        [
            "new",
            "open",
            ("Open &recent", []),
            "example",
            "-",
            "import",
            "import_folder",
            "import_options",
            "add_files",
            "locations",
            "-",
            "save",
            "save_as",
            "export",
            "-",
            "quit",
        ],
    ),
    ("&Edit", ["undo", "redo", "-", "find", "-", *_ADD, "-", "rename", "duplicate", "delete"]),
    ("&Run", ["run", "ladder", "cancel", "-", "cluster"]),
    ("&View", ["overview", "-", "tab:", "-", ("&Theme", ["theme:"])]),
    ("&Help", ["manual", "about"]),
]


class Menus:
    """`flush` is called before any command, so that what is being typed counts. `tree` gets the context menu."""

    def __init__(
        self, window: QMainWindow, commands: Mapping[str, Command], flush: Callable[[], None], tree: QWidget
    ) -> None:
        self._window, self._commands, self._flush = window, commands, flush
        self.actions = {key: self._action(key, command) for key, command in commands.items()}
        self.actions["redo"].setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.submenus: dict[str, QMenu] = {}
        self._fill(window.menuBar(), _MENUS)  # type: ignore[arg-type]
        self._recent = self.submenus["Open &recent"]
        themes = QActionGroup(window)
        for key in THEMES:
            action = themes.addAction(self.actions[f"theme:{key}"])
            action.setCheckable(True)
            action.setChecked(key == settings().value("theme", "system"))
        tree.addActions(
            [self.actions[key] for key in ("run", "add_files", "add_scenario", "rename", "duplicate", "delete")]
        )
        self.actions["delete"].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.toolbar = self._toolbar()

    def _action(self, key: str, command: Command) -> QAction:
        action = QAction(command.text, self._window)
        action.setShortcut(QKeySequence(command.keys))

        def trigger() -> None:
            self._flush()
            command.do()

        action.triggered.connect(trigger)
        action.setObjectName(key)
        return action

    def _fill(self, menu: QMenu, entries: list[Entry]) -> None:
        for entry in entries:
            if isinstance(entry, tuple):
                submenu = self.submenus[entry[0]] = QMenu(entry[0], self._window)
                menu.addMenu(submenu)
                self._fill(submenu, entry[1])
            elif entry == "-":
                menu.addSeparator()
            else:
                keys = [key for key in self.actions if key.startswith(entry)] if entry.endswith(":") else [entry]
                menu.addActions([self.actions[key] for key in keys])

    def _toolbar(self) -> QToolBar:
        bar = self._window.addToolBar("Tools")
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.addActions([self.actions[key] for key in ("import", "save", "export")])
        add = QToolButton()
        add.setText("Add  ")
        add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        add.setMenu(menu := QMenu(add))
        self._fill(menu, _ADD)
        bar.addWidget(add)
        bar.addSeparator()
        for key in ("undo", "redo"):
            self.actions[key].setIconText(key.title())
            bar.addAction(self.actions[key])
        bar.addSeparator()
        bar.addAction(self.actions["run"])
        self.run_button = styled(bar.widgetForAction(self.actions["run"]), "primary")
        return bar

    def show_recent(self, open_path: Callable[[Path], object]) -> None:
        self._recent.clear()
        for path in recent_paths():
            self._recent.addAction(literal(str(path)), partial(open_path, path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def refresh(self) -> None:
        for key, command in self._commands.items():
            self.actions[key].setEnabled(command.enabled())
            if command.subject:
                text = command.subject()
                self.actions[key].setText(f"{command.text} {text[:1].lower()}{text[1:]}".strip())
