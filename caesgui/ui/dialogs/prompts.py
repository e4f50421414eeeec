"""Asking and telling the user, and what is remembered between starts."""

import os
import time
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
    QSlider,
    QWidget,
)

from caesgui import APP_NAME
from caesgui.files import replacing
from caesgui.system import user_folder
from solver.errors import CaesError

Value = TypeVar("Value")
_NOTICE_SECONDS = 0.4  # a shorter wait gets no notice


def settings() -> QSettings:
    return QSettings(str(user_folder("config") / "settings.ini"), QSettings.Format.IniFormat)


def choose(parent: QWidget, text: str, choices: list[str], icon: QMessageBox.Icon = QMessageBox.Icon.Question) -> str:
    """The choice that was made. The first is the default, and the last is what Escape means."""
    box = QMessageBox(icon, APP_NAME, "", QMessageBox.StandardButton.NoButton, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.ActionRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next(
        (name for name, made in zip(choices, buttons, strict=True) if made is box.clickedButton()), choices[-1]
    )
    box.deleteLater()
    return chosen


def ok_and_cancel(dialog: QDialog, ok: str) -> QDialogButtonBox:
    buttons = QDialogButtonBox()
    buttons.addButton(ok, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def complain(parent: QWidget, error: CaesError | str) -> None:
    choose(parent, str(error), ["OK"], QMessageBox.Icon.Warning)


def _pick(parent: QWidget, title: str, kinds: str, mode: QFileDialog.FileMode, suggested: str = "") -> list[Path]:
    dialog = QFileDialog(parent, title, str(settings().value("folder", Path.home())), kinds)
    dialog.setFileMode(mode)
    if suggested:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile("".join("_" if letter in '\\/:*?"<>|' else letter for letter in suggested))
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        settings().setValue("folder", str(paths[0].parent))
    return paths


def pick_files(parent: QWidget, title: str, kinds: str, several: bool = True) -> list[Path]:
    modes = QFileDialog.FileMode
    return _pick(parent, title, kinds, modes.ExistingFiles if several else modes.ExistingFile)


def pick_folder(parent: QWidget, title: str) -> list[Path]:
    return _pick(parent, title, "", QFileDialog.FileMode.Directory)


def pick_target(parent: QWidget, title: str, kinds: str, suggested: str, also: Collection[str] = ()) -> Path | None:
    """A file that may be written. Its name ends as `suggested` does, or in one of the suffixes `also`.

    The dialog asks only about the name that was typed, so a name that is completed here is asked about here.
    """
    path = next(iter(_pick(parent, title, kinds, QFileDialog.FileMode.AnyFile, suggested)), None)
    suffix = "." + suggested.rpartition(".")[2]
    if path is None or path.suffix.lower() in (suffix, *also):
        return path
    path = path.with_name(path.name + suffix)
    if os.path.lexists(path) and choose(parent, f"{path.name} exists already.", ["Replace", "Cancel"]) != "Replace":
        return None
    return path


def save_bytes(parent: QWidget, suggested: str, make: Callable[[], bytes]) -> None:
    """Ask where, and write a small file there: of what is on show now, which a job that lands may redraw or delete."""
    kind, content, parent = suggested.rpartition(".")[2], make(), parent.window()
    if path := pick_target(parent, f"Save as {kind.upper()}", f"{kind.upper()} (*.{kind})", suggested):
        try:
            with replacing(path) as stream:
                stream.write(content)
        except CaesError as error:
            complain(parent, error)


def wait_for(parent: QWidget, text: str, work: Callable[[], Value]) -> Value:
    """Do work that the user must wait for. If it takes long, the window is kept painted behind a notice."""
    with ThreadPoolExecutor(1) as thread:
        future = thread.submit(work)
        patience = time.monotonic() + _NOTICE_SECONDS
        if not wait([future], timeout=0.03).done:
            _spin(lambda: future.done() or time.monotonic() > patience, takes_input=False)
        if not future.done():
            wait_until(parent, text, future.done)
        return future.result()


def _spin(over: Callable[[], bool], takes_input: bool) -> None:
    loop, timer, flags = QEventLoop(), QTimer(interval=10), QEventLoop.ProcessEventsFlag
    timer.timeout.connect(lambda: loop.quit() if over() else None)
    timer.start()
    loop.exec(flags.AllEvents if takes_input else flags.ExcludeUserInputEvents)
    timer.stop()


def wait_until(parent: QWidget, text: str, over: Callable[[], bool], may_cancel: bool = False) -> bool:
    """Keep the window painted behind a notice. False if the user would not wait."""
    notice = QProgressDialog(text, "Cancel", 0, 0, parent)
    if not may_cancel:
        notice.setCancelButton(None)
    notice.setWindowTitle(APP_NAME)
    notice.setWindowModality(Qt.WindowModality.WindowModal)
    notice.show()
    _spin(lambda: over() or (may_cancel and not notice.isVisible()), takes_input=may_cancel)
    waited = notice.isVisible()
    notice.close()
    notice.deleteLater()
    return waited


def is_engaged(window: QWidget) -> bool:
    """Whether the user is in the middle of a dialog, a menu, a drag or a field, all of which act on the selection."""
    focus = window.focusWidget()
    return bool(
        QApplication.activeModalWidget()
        or QApplication.activePopupWidget()
        or (isinstance(focus, QLineEdit) and focus.isModified())
        or (isinstance(focus, QSlider) and focus.isSliderDown())
    )


def ask_for_scheduler(parent: QWidget) -> None:
    question = "The Dask scheduler for studies, as tcp://HOST:8786.\nLeave it empty to use this computer."
    address, accepted = QInputDialog.getText(parent, "Cluster", question, text=str(settings().value("scheduler", "")))
    if accepted:
        settings().setValue("scheduler", address.strip())
