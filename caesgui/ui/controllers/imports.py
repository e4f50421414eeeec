"""Importing price files into the open project, and what the user can do about the data afterwards."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from caesgui.jobs.worker import report_progress
from caesgui.prices.gaps import METHODS
from caesgui.prices.import_options import ImportOptions, Question, Sample
from caesgui.prices.importer import combined, keeping, read_prices
from caesgui.prices.reading.unpacker import SUFFIXES
from caesgui.prices.remembered import recall, remember
from caesgui.prices.series import DataSet
from caesgui.prices.sheet_reader import Asking
from caesgui.project.document import Project, new_id
from caesgui.project.first_scenario import chosen_again, with_start
from caesgui.scenarios.starter import Start, starter
from caesgui.ui.dialogs.picker import pick
from caesgui.ui.dialogs.prompts import choose, complain, is_engaged, pick_files, pick_folder, wait_for
from caesgui.ui.forms.import_dialog import ImportDialog
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.errors import CaesError
from solver.runner import Runner

_KINDS = f"Price files ({' '.join('*' + suffix for suffix in SUFFIXES)});;All files (*)"


@dataclass(frozen=True)
class _Request:
    paths: Sequence[Path]
    into: str | None
    options: ImportOptions = field(default_factory=ImportOptions)
    asking: Asking = field(default_factory=Asking)
    guessed: dict[str, Sample] = field(default_factory=dict)  # the sheets that were asked about, as first guessed


class Imports:
    def __init__(self, window: QWidget, session: Session, jobs: Jobs) -> None:
        self._window = window
        self._session = session
        self._jobs = jobs

    def pick(self, into: str | None = None) -> None:
        self.start(pick_files(self._window, "Import prices", _KINDS), into)

    def pick_folder(self) -> None:
        self.start(pick_folder(self._window, "Import a folder of prices"))

    def pick_with_options(self) -> None:
        """Every layout is put to the user. The files join the data that is selected, if any is."""
        into = self._session.selected if self._session.selected in self._session.project.data else None
        self.start(pick_files(self._window, "Import prices with options", _KINDS), into, Asking(about_all=True))

    def start(self, paths: Sequence[Path], into: str | None = None, asking: Asking | None = None) -> None:
        if paths:
            self._read(_Request(paths, into, asking=asking or Asking()))

    def _read(self, request: _Request) -> None:
        arguments = (request.paths, request.options, request.asking, report_progress)

        def work(runner: Runner) -> tuple[DataSet, Start]:
            data = runner.submit(read_prices, *arguments).result()
            return data, starter(data)

        self._jobs.start(
            f"import:{new_id()}",
            f"Importing {request.paths[0].name}",
            work,
            partial(self._succeed, request),
            partial(self._ask, request),
            precious=True,
        )

    def _answer(self, error: CaesError, options: ImportOptions, remembered: bool = False) -> ImportOptions | None:
        if not isinstance(error, Question):
            complain(self._window, error)
            return None
        dialog = ImportDialog(self._window, self._jobs, error, options, remembered)
        answer = dialog.options if dialog.exec() else None
        dialog.deleteLater()
        return answer

    def _ask(self, request: _Request, error: CaesError) -> None:
        """An answer about a sheet serves every sheet that is read alike."""
        sample = error.sample if isinstance(error, Question) else None
        answers, guessed = dict(request.asking.answers), dict(request.guessed)
        earlier = recall(sample) if sample and sample.signature not in answers else None
        if answer := self._answer(error, earlier or (sample.options if sample else request.options), bool(earlier)):
            if sample:
                answers[sample.signature] = guessed.setdefault(sample.signature, sample).for_all_alike(answer)
            options = request.options.changed(overlaps=answer.overlaps or request.options.overlaps)
            self._read(
                replace(request, options=options, asking=replace(request.asking, answers=answers), guessed=guessed)
            )

    def _succeed(self, request: _Request, read: tuple[DataSet, Start]) -> None:
        for signature, sample in request.guessed.items():
            remember(sample, request.asking.answers[signature])
        self._land(request, *read)

    def _data_in_hand(self) -> str | None:
        project, selected = self._session.project, self._session.selected or ""
        if selected in project.scenarios:
            return project.scenarios[selected].data_id
        return selected if selected in project.data else next(reversed(list(project.data)), None)

    def _land(self, request: _Request, data: DataSet, start: Start) -> None:
        """Gas or reserves alone join the data in hand; so do energy prices, if that has none."""
        project, into, in_hand = self._session.project, request.into, self._data_in_hand()
        if into is None and in_hand is not None and not (data.locations and project.data[in_hand].locations):
            into = in_hand
        if into is None or into not in project.data:
            self._keep(f"Import {data.name}", *project.added("data", data), start)
            return
        before = project.data[into]

        def merged() -> tuple[DataSet, Start]:
            whole = combined(before, data, request.options.overlaps)
            return whole, starter(whole)

        try:
            whole, anew = wait_for(self._window, "Merging…", merged)
        except CaesError as error:
            if answer := self._answer(error, request.options):
                self._land(replace(request, into=into, options=answer), data, start)
            return
        project = self._session.project
        if project.data.get(into) is before:
            self._keep(f"Add files to {whole.name}", project.put("data", into, whole), into, anew)
        else:  # another import joined it meanwhile
            self._land(replace(request, into=into), data, start)

    def _keep(self, text: str, project: Project, data_id: str, start: Start) -> None:
        """Data with no scenario gets one. One that is still as it was chosen is chosen again, on the new data."""
        users = project.users_of(data_id)
        if project.data[data_id].locations and not users:
            project, own = with_start(project, start, data_id)
            self._session.note_start(own, start)
        elif len(users) == 1 and (earlier := self._session.start_of(users[0])) and not earlier.has_given_plant:
            project = chosen_again(project, users[0], start)
            self._session.note_start(users[0], start)
        self._session.edit(text, project, None if is_engaged(self._window) else data_id)

    def pick_locations(self) -> None:
        """Locations that an import adds while the user chooses are kept."""
        data_id = self._session.selected or ""
        names = self._session.project.data[data_id].locations
        ticked = pick(self._window, "Locations to keep", {name: name or "(unnamed)" for name in names}, names, least=1)
        if ticked is not None and (dropped := set(names) - set(ticked)):
            self._drop_locations(data_id, dropped)

    def _drop_locations(self, data_id: str, dropped: set[str]) -> None:
        data = self._session.project.data[data_id]
        kept = keeping(data, [name for name in data.locations if name not in dropped])
        start = wait_for(self._window, "Choosing…", partial(starter, kept))
        if (project := self._session.project).data[data_id] is data:
            self._keep("Keep locations", project.put("data", data_id, kept), data_id, start)
        else:  # an import joined it meanwhile
            self._drop_locations(data_id, dropped)

    def offer_filling(self, scenario_id: str, problem: CaesError) -> None:
        choice = choose(
            self._window,
            f"{problem.cause}\n\nWhat you choose is recorded with the results.",
            [*METHODS.values(), "Cancel"],
        )
        if method := next((key for key, text in METHODS.items() if text == choice), None):
            project = self._session.project
            scenario = project.scenarios[scenario_id]
            scenario = scenario.changed(prices=scenario.prices.changed(gaps=method))
            self._session.edit("Fill gaps", project.put("scenarios", scenario_id, scenario))
