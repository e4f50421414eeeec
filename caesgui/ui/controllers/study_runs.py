"""Running studies, and turning their points into scenarios."""

from collections.abc import Callable
from dataclasses import replace

from caesgui.jobs.cluster import on_cluster
from caesgui.studies.context import Context
from caesgui.studies.points import Point
from caesgui.studies.study import Outcome, check_with_scip, run_study
from caesgui.ui.controllers.failures import Failures
from caesgui.ui.dialogs.prompts import settings
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.errors import CaesError
from solver.runner import Runner


class StudyRuns:
    def __init__(self, session: Session, jobs: Jobs) -> None:
        self._session = session
        self._jobs = jobs
        self._failures = Failures()

    def standing(self, study_id: str) -> tuple[bool, CaesError | None]:
        """Whether the study's outcome is of its present inputs, and what stands in the way of running it."""
        project, outcome = self._session.project, self._session.outcomes.get(study_id)
        try:
            study = project.studies[study_id]
            digest = study.digest(project.context(study_id))
        except CaesError as error:
            return False, error
        dropped = self._session.dropped.get(study_id)
        problem = self._failures.of(study_id, digest) or (CaesError(dropped.text, dropped.remedy) if dropped else None)
        return outcome is not None and outcome.is_current(study.kind, digest), problem

    def _start(self, study_id: str, doing: str, work: Callable[[Context], Outcome]) -> None:
        study, context = self._session.project.studies[study_id], self._session.project.context(study_id)
        self._failures.pop(study_id, None)
        address = str(settings().value("scheduler", ""))

        def there(local: Runner) -> Outcome:
            with on_cluster(local, address) as runner:
                outcome = work(replace(context, runner=runner))
            _ = outcome.own_page
            return outcome

        self._jobs.start(
            study_id,
            f"{doing} {study.name}",
            there,
            lambda outcome: self._session.keep_outcome(study_id, outcome),
            lambda error: self._failures.keep(study_id, study.digest(context), error),
        )

    def run(self, study_id: str) -> None:
        study = self._session.project.studies[study_id]
        self._start(study_id, "Running", lambda context: run_study(study, context))

    def check(self, study_id: str) -> None:
        outcome = self._session.outcomes[study_id]
        self._start(study_id, "Checking", lambda context: check_with_scip(outcome, context))

    def open_point(self, study_id: str, at: str) -> None:
        project = self._session.project
        setup, name = project.context(study_id).setup(Point.read(at)), f"From {project.studies[study_id].name}"
        self._session.edit(
            "Open as a scenario", *project.with_setup(replace(setup, scenario=setup.scenario.changed(name=name)))
        )
