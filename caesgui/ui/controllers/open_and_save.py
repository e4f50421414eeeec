"""New, open, save and recent."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from caesgui import APP_NAME
from caesgui.files import file_state
from caesgui.project import project_file
from caesgui.project.document import Document
from caesgui.project.example import example_document
from caesgui.ui.dialogs.prompts import choose, complain, pick_files, pick_target, settings, wait_for, wait_until
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Opened, Session
from solver.errors import CaesError

_KINDS = f"{APP_NAME} projects (*{project_file.SUFFIX})"
_MOST_RECENT = 8


def recent_paths() -> list[Path]:
    return [Path(name) for name in str(settings().value("recent", "")).splitlines()]


class OpenAndSave(QObject):
    recent_changed = Signal()

    def __init__(self, window: QWidget, session: Session, jobs: Jobs, flush: Callable[[], None]) -> None:
        """`flush` finishes whatever is being typed."""
        super().__init__(window)
        self._window = window
        self._session = session
        self._jobs = jobs
        self._flush = flush
        self._stamp: tuple[int, int] | None = None  # of the file as we last read or wrote it

    @property
    def name(self) -> str:
        return self._session.path.stem if self._session.path else "Untitled"

    def may_leave(self) -> bool:
        """Offer to save, and to finish imports and exports; false if the user would rather stay."""
        self._flush()
        if not self._has_work:
            return True
        news = [f"'{self.name}' has changes that are not saved."] if self._session.modified else []
        if unfinished := [f"{job.label} has not finished." for job in self._jobs.precious]:
            news += [*unfinished, "Save waits for that, and Discard gives it up."]
        choice = choose(self._window, "\n".join(news), ["Save", "Discard", "Cancel"])
        if choice != "Save":
            return choice == "Discard"
        while self._has_work:  # more may land while the project is being written
            if not (self._finish_jobs() and (not self._session.modified or self.save())):
                return False
        return True

    @property
    def _has_work(self) -> bool:
        return self._session.modified or bool(self._jobs.precious)

    def _finish_jobs(self) -> bool:
        while jobs := self._jobs.precious:  # an import that asks a question starts again with the answer
            if not wait_until(self._window, f"{jobs[0].label}…", lambda: not self._jobs.precious, may_cancel=True):
                return False
        return True

    def start(self) -> None:
        if self.may_leave():
            self._session.replace(Document(), None)

    def open_example(self) -> None:
        if self.may_leave():
            opened = wait_for(self._window, "Opening the example…", lambda: Opened.of(example_document()))
            self._session.replace(opened, None, select=next(iter(opened.setups)))

    def open(self) -> None:
        for path in pick_files(self._window, "Open project", _KINDS, several=False):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        if not self.may_leave():
            return
        path, stamp = path.absolute(), file_state(path)
        try:
            opened = wait_for(self._window, "Opening the project…", lambda: Opened.of(project_file.load(path)))
        except CaesError as error:
            if not path.exists():
                self._remember(path, keep=False)
            complain(self._window, error)
            return
        self._stamp = stamp
        self._session.replace(opened, path)
        self._remember(path)

    def save(self) -> bool:
        path = self._session.path
        if path and file_state(path) not in (self._stamp, None):
            news = f"{path.name} has been changed by someone else since it was opened, so it was not overwritten."
            return choose(self._window, news, ["Save as…", "Cancel"]) != "Cancel" and self.save_as()
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = pick_target(self._window, "Save project", _KINDS, self.name + project_file.SUFFIX)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        self._flush()
        document = self._session.document
        try:
            wait_for(self._window, "Saving the project…", lambda: project_file.save(document, path))
        except CaesError as error:
            complain(self._window, error)
            return False
        self._stamp = file_state(path)
        self._session.saved(path, document)
        self._remember(path)
        return True

    def _remember(self, path: Path, keep: bool = True) -> None:
        paths = [path] * keep + [other for other in recent_paths() if other != path]
        settings().setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))
        self.recent_changed.emit()
