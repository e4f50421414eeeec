"""What the menus and the tool bar can do, declared as data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QTabWidget, QWidget

from caesgui.studies.catalogue import STUDIES
from caesgui.ui.controllers.imports import Imports
from caesgui.ui.controllers.item_edits import ItemEdits
from caesgui.ui.controllers.open_and_save import OpenAndSave
from caesgui.ui.dialogs.manual import Manual, about
from caesgui.ui.dialogs.prompts import ask_for_scheduler
from caesgui.ui.forms.inspector import Inspector
from caesgui.ui.session import Session
from caesgui.ui.theme import THEMES
from solver.inputs.presets import PLANTS

_Keys = QKeySequence.StandardKey


@dataclass(frozen=True)
class Command:
    text: str
    do: Callable[[], object]
    keys: str | QKeySequence.StandardKey = ""
    enabled: Callable[[], bool] = lambda: True
    subject: Callable[[], str] | None = None  # what it would act on now, to follow its text


def file_commands(session: Session, files: OpenAndSave, imports: Imports) -> dict[str, Command]:
    def locations() -> int:
        data = session.project.data.get(session.selected or "")
        return len(data.locations) if data else 0

    return {
        "new": Command("&New project", files.start, _Keys.New),
        "open": Command("&Open project…", files.open, _Keys.Open),
        "save": Command("&Save", files.save, _Keys.Save, lambda: session.started),
        "save_as": Command("Save &as…", files.save_as, "Ctrl+Shift+S", lambda: session.started),
        "import": Command("&Import prices…", imports.pick, "Ctrl+I"),
        "import_folder": Command("Import a fo&lder…", imports.pick_folder),
        "import_options": Command("Import &with options…", imports.pick_with_options),
        "add_files": Command(
            "Add &files to this data…",
            lambda: imports.pick(session.selected),
            enabled=lambda: session.selected in session.project.data,
        ),
        "locations": Command("&Keep locations…", imports.pick_locations, enabled=lambda: locations() > 1),
    }


def edit_commands(
    session: Session, edits: ItemEdits, rename: Callable[[], None], form: Inspector
) -> dict[str, Command]:
    def has_item() -> bool:
        return session.selected is not None

    undo = session.undo

    def step(move: Callable[[], None]) -> None:
        """A value that was refused is the last thing done, and never reached the project."""
        is_refused = bool(form.refusal)
        form.forget()
        session.changed.emit() if is_refused else move()

    return {
        "undo": Command(
            "&Undo", partial(step, undo.undo), _Keys.Undo, lambda: undo.canUndo() or form.is_unsettled, undo.undoText
        ),
        "redo": Command("&Redo", partial(step, undo.redo), _Keys.Redo, undo.canRedo, undo.redoText),
        "find": Command("&Find a field", form.find_field, _Keys.Find, form.search.isVisible),
        "overview": Command("&Overview", partial(session.select, None), "Ctrl+0", lambda: session.started),
        "add_scenario": Command("Add &scenario", edits.add_scenario, "Ctrl+T"),
        "rename": Command("Re&name", rename, "F2", has_item),
        "duplicate": Command("D&uplicate", edits.duplicate, "Ctrl+D", has_item),
        "delete": Command("&Delete", edits.delete, _Keys.Delete, has_item),
        **{f"plant:{key}": Command(each.label, partial(edits.add_plant, key)) for key, each in PLANTS.items()},
        **{f"study:{key}": Command(each.title, partial(edits.add_study, key)) for key, each in STUDIES.items()},
    }


def window_commands(window: QWidget, tabs: QTabWidget, use_theme: Callable[[str], None]) -> dict[str, Command]:
    return {
        "quit": Command("&Quit", window.close, "Ctrl+Q"),
        "cluster": Command("C&luster…", partial(ask_for_scheduler, window)),
        "about": Command("&About", partial(about, window)),
        "manual": Command("&Manual", lambda: Manual(window).show(), "F1"),
        **{f"theme:{key}": Command(text, partial(use_theme, key)) for key, text in THEMES.items()},
        **{
            f"tab:{at}": Command(
                f"&{tabs.tabText(at)}",
                partial(tabs.setCurrentIndex, at),
                f"Ctrl+{at + 1}",
                partial(tabs.isTabVisible, at),
            )
            for at in range(tabs.count())
        },
    }
