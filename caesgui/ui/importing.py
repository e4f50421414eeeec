"""Importing price files into the open project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from caesgui.prices.options import ImportOptions
from caesgui.prices.reader import combined, read_prices
from caesgui.prices.series import DataSet
from caesgui.project.document import new_id
from caesgui.ui.dialogs import complain, pick_files
from caesgui.ui.editing import with_scenario
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.errors import CaesError

_KINDS = "Price files (*.csv *.txt *.tsv);;All files (*)"


class Importing:
    def __init__(self, window: QWidget, session: Session, jobs: Jobs) -> None:
        self._window = window
        self._session = session
        self._jobs = jobs

    def pick(self, into: str | None = None) -> None:
        if paths := pick_files(self._window, "Import prices", _KINDS):
            self.start(paths, into)

    def start(self, paths: Sequence[Path], into: str | None = None, options: ImportOptions | None = None) -> None:
        self._jobs.start(
            f"import:{new_id()}",
            f"Importing {paths[0].name}",
            lambda runner: runner.submit(read_prices, paths, options).result(),
            lambda data: self._land(data, into),
            lambda error: complain(self._window, error),
        )

    def _data_in_hand(self) -> str | None:
        project, selected = self._session.project, self._session.selected or ""
        if selected in project.scenarios:
            return project.scenarios[selected].data_id
        return selected if selected in project.data else next(reversed(list(project.data)), None)

    def _land(self, data: DataSet, into: str | None) -> None:
        """Gas or reserves alone join the data in hand; so do energy prices, if that has none."""
        project, in_hand = self._session.project, self._data_in_hand()
        if into is None and in_hand is not None and not (data.locations and project.data[in_hand].locations):
            into = in_hand
        if into is not None and into in project.data:
            try:
                data = combined(project.data[into], data)
            except CaesError as error:
                complain(self._window, error)
                return
            project, text = project.put("data", into, data), f"Add files to {data.name}"
        else:
            (project, into), text = project.added("data", data), f"Import {data.name}"
        select = into
        if data.locations and not project.users_of(into):
            project, select = with_scenario(project, into)
        self._session.edit(text, project, select)
