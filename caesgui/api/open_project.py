"""A project in a program's hands: its scenarios and studies by name, their answers, and its file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from caesgui.api import answer_tables
from caesgui.api.answer_tables import Answer
from caesgui.api.imported_prices import Prices
from caesgui.api.solving import running
from caesgui.api.study_arguments import arguments_of, listed, with_arguments
from caesgui.files import file_state
from caesgui.project import document, project_file
from caesgui.project.current_results import with_appraisal, with_ladder, with_outcome
from caesgui.project.document import Document
from caesgui.project.project_edits import id_of, with_scenario_as
from caesgui.scenarios.scenario import Setup
from caesgui.studies.catalogue import study_from
from caesgui.studies.remarks import Remarks
from caesgui.studies.sweep import sweep
from solver.checks.findings.finding import Finding
from solver.errors import InputError, located
from solver.inputs.plant import Plant
from solver.runner import Runner


class Project:
    """Scenarios and studies, with their results. What is current is not solved again.

    `workers` is the number of processes: by default one per core, and 1 for none. Wherever a scenario is asked for by
    name, it may be left out if the project has only one.
    """

    def __init__(self, *scenarios: Setup, workers: int | None = None) -> None:
        self.workers = workers
        self._document = Document()
        self._path: Path | None = None
        self._file_state: tuple[int, int] | None = None  # as it was when last read or written
        for setup in scenarios:
            if (name := self._checked(setup).name) in self.scenarios:
                raise InputError(f"Two scenarios are called '{name}'.", "Name each, as in project[NAME] = scenario.")
            self[name] = setup

    @classmethod
    def open(cls, path: str | PathLike[str], workers: int | None = None) -> Project:
        """A .caes file, with all that it holds."""
        file, project = Path(path).expanduser(), cls(workers=workers)
        if not project_file.is_project(file):
            remedy = "Name a .caes file. For a case file, use Project(load(PATH))."
            raise InputError("It is not named as a project is.", remedy, place=str(file))
        project._path, project._file_state = file.resolve(), file_state(file)
        project._document = project_file.load(file)
        return project

    def save(self, path: str | PathLike[str] | None = None, overwrite: bool = False) -> None:
        """To its own file, or to `path`. Only `overwrite` replaces what this project has not read or written."""
        file = self._path if path is None else Path(path).expanduser()
        if file is None:
            raise InputError("The project has no file yet.", 'Give one, as in save("plant.caes").')
        if not project_file.is_project(file):
            raise InputError("A project's name ends in .caes.", f"Use {file.name}.caes.", place=str(file))
        is_own = file.resolve() == self._path
        if not overwrite and file_state(file) not in (None, self._file_state if is_own else None):
            cause = "Someone else has changed it since it was opened or saved." if is_own else "It exists already."
            raise InputError(cause, "Choose another name, or give overwrite=True.", place=str(file))
        project_file.save(self._document, file)
        self._path, self._file_state = file.resolve(), file_state(file)

    @property
    def scenarios(self) -> list[str]:
        return [each.name for each in self._project.scenarios.values()]

    @property
    def studies(self) -> dict[str, dict[str, Any]]:
        """By name: each one's kind, scenario and fields, as `study` takes them."""
        return {each.name: arguments_of(self._project, each) for each in self._project.studies.values()}

    @property
    def plants(self) -> dict[str, Plant]:
        return {each.name: each.plant for each in self._project.plants.values()}

    @property
    def prices(self) -> dict[str, Prices]:
        return {each.name: Prices(each) for each in self._project.data.values()}

    @property
    def findings(self) -> list[Finding]:
        """The stored results that could not be opened, until they are solved again."""
        return list(self._document.dropped.values())

    def __getitem__(self, scenario: str) -> Setup:
        own = self._scenario_id(scenario)
        with located(scenario):
            return self._project.setup(own)

    def __setitem__(self, scenario: str, setup: Setup) -> None:
        """Add a scenario, or replace the one of this name. No other scenario changes."""
        project = with_scenario_as(self._project, scenario, self._checked(setup))
        self._document = replace(self._document, project=project)

    def __iter__(self) -> Iterator[str]:
        return iter(self.scenarios)

    def __repr__(self) -> str:
        return f"<Project of scenarios {self.scenarios} and studies {list(self.studies)}>"

    def run(self, scenario: str | None = None, *, confirm: bool = False) -> Answer:
        """What `caes run --engine fast` gives, and the dispatch. `confirm` has SCIP confirm it, as Run does."""
        with self._solving(scenario) as (own, setup, runner):
            self._document, appraisal = with_appraisal(self._document, own, runner, confirm=confirm)
            return answer_tables.run_answer(setup, appraisal)

    def finance(self, scenario: str | None = None, *, confirm: bool = False) -> Answer:
        """What `caes finance` gives. `confirm` has SCIP confirm the history that it rests on."""
        with self._solving(scenario) as (own, setup, runner):
            self._document, appraisal = with_appraisal(self._document, own, runner, confirm=confirm)
            return answer_tables.finance_answer(setup, appraisal)

    def ladder(self, scenario: str | None = None) -> Answer:
        """What `caes ladder` gives."""
        with self._solving(scenario) as (own, setup, runner):
            self._document, rows = with_ladder(self._document, own, runner)
            return answer_tables.ladder_answer(setup, self._document.ladders[own], rows)

    def sweep(self, vary: Mapping[str, Any], scenario: str | None = None) -> Answer:
        """What `caes sweep` gives, for values such as {"plant.storage_hours": [4, 8]}. The project does not keep it."""
        grid, remarks = {key: listed(values) for key, values in vary.items()}, Remarks()
        if not grid or not all(grid.values()):
            raise InputError("There is nothing to vary.", 'Give each key some values: {"plant.storage_hours": [4, 8]}.')
        with self._solving(scenario) as (_, setup, runner):
            return answer_tables.sweep_answer(setup, sweep(setup.changed, grid, runner, remarks), remarks)

    def study(
        self, kind: str, scenario: str | None = None, *, name: str | None = None, check: bool = False, **fields: Any
    ) -> Answer:
        """Add a study of a scenario, and run it. `study_fields` lists the kinds and their fields.

        With a `name` it replaces the study of that name. With none it replaces nothing, and is not added twice.
        """
        new = study_from({"kind": kind, "scenario_id": self._scenario_id(scenario)})
        project, new = with_arguments(self._project, new, fields)
        if name is None:
            own = next((own for own, each in project.studies.items() if each.changed(name=new.name) == new), None)
            project, own = (project, own) if own else project.with_study(new, new.scenario_id)
        else:
            own = id_of(project, "studies", name) or document.new_id()
            project = project.put("studies", own, new.changed(name=name))
        return self._studied(project, own, check)

    def run_study(self, name: str | None = None, *, check: bool = False, **fields: Any) -> Answer:
        """Run one of the project's studies, after changing any `fields` of it. `check` adds the check with SCIP."""
        own = self._project.named("studies", name, "name")
        project, study = with_arguments(self._project, self._project.studies[own], fields)
        return self._studied(project.put("studies", own, study), own, check)

    @property
    def _project(self) -> document.Project:
        return self._document.project

    @staticmethod
    def _checked(setup: Setup) -> Setup:
        if not isinstance(setup, Setup):
            remedy = "Give one from load() or from the prices' scenario(). Project.open() reads a file."
            raise InputError(f"A {type(setup).__name__} is not a scenario.", remedy)
        return setup

    def _scenario_id(self, name: str | None) -> str:
        if not isinstance(name, str | None):
            raise InputError(
                "A scenario is asked for by its name.", "Add it with project[NAME] = scenario, and give NAME."
            )
        return self._project.named("scenarios", name, "scenario")

    @contextmanager
    def _solving(self, scenario: str | None) -> Iterator[tuple[str, Setup, Runner]]:
        own = self._scenario_id(scenario)
        with located(self._project.scenarios[own].name), running(self.workers) as runner:
            yield own, self._project.setup(own), runner

    def _studied(self, project: document.Project, study_id: str, check: bool) -> Answer:
        """A study that fails leaves the project as it was."""
        name = project.studies[study_id].name
        with located(name), running(self.workers) as runner:
            self._document = with_outcome(replace(self._document, project=project), study_id, runner, check)
        return answer_tables.study_answer(name, self._document.outcomes[study_id], project.context(study_id))
