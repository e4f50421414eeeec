"""Dispatching the forward curves of the scenario on show, unasked, once its inputs have stopped changing."""

import time
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer

from caesgui.scenarios.scenario import Setup
from caesgui.ui.controllers.failures import Failures
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.analysis.projection import Projection, at_hand, lacks, projected
from solver.errors import CaesError
from solver.runner import Runner

_QUIET_MILLISECONDS = 400
_MOST_RECENT = 8
_NEWS_SECONDS = 1.0  # between two hand-overs of what is done so far


@dataclass(frozen=True)
class OutlookStanding:
    projection: Projection | None = None
    lacking: int = 0  # dispatches
    is_coming: bool = False
    problem: CaesError | None = None  # in the lender's terms, or of a dispatch


def _key(scenario_id: str) -> str:
    return f"outlook:{scenario_id}"


def _wish(setup: Setup) -> str:
    return f"{setup.case.unfaded_digest} {hash(frozenset(setup.futures))}"


class OutlookRuns(QObject):
    def __init__(self, session: Session, jobs: Jobs) -> None:
        super().__init__(session)
        self._session, self._jobs = session, jobs
        self._failures = Failures()
        self._started: dict[str, str] = {}  # the last wish: once it fails or is cancelled, it waits to be asked for
        self._recent: dict[str, Projection] = {}  # by digest, for an undo
        self._waiting = ("", "")  # the scenario, and its wish
        self._timer = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._timer.timeout.connect(lambda: self.run(self._waiting[0]))
        session.replaced.connect(self._forget)
        session.changed.connect(self._drop_orphans)

    @property
    def busy(self) -> bool:
        return self._timer.isActive() or any(_key(own) in self._jobs.running for own in self._started)

    def _forget(self) -> None:
        self._timer.stop()
        self._started.clear()
        self._recent.clear()
        self._failures.clear()

    def _drop_orphans(self) -> None:
        for scenario_id in self._started.keys() - self._session.project.scenarios.keys():
            self._abandon(scenario_id)

    def _abandon(self, scenario_id: str) -> None:
        if self._started.pop(scenario_id, None):
            self._jobs.cancel(_key(scenario_id))

    def standing(self, scenario_id: str) -> OutlookStanding:
        """A scenario that differs from another only in its finance shares that one's dispatches."""
        own = self._session.projections.get(scenario_id)
        try:
            if not (setup := self._session.setup(scenario_id)).futures:
                return OutlookStanding()
        except CaesError as error:
            return OutlookStanding(own, problem=error)
        if own is None or not own.is_of(setup.case) or lacks(own, setup.futures):
            own = at_hand(setup.case, [*self._session.projections.values(), *self._recent.values()])
        wish = _wish(setup)
        is_coming = self._started.get(scenario_id) != wish or _key(scenario_id) in self._jobs.running
        return OutlookStanding(own, len(lacks(own, setup.futures)), is_coming, self._failures.of(scenario_id, wish))

    def watch(self, scenario_id: str, is_solved: bool) -> None:
        """History goes first: it `is_solved` sooner, and meets most faults."""
        standing = self.standing(scenario_id)
        if (found := standing.projection) and found.runs:
            self._session.projections[scenario_id] = found  # what it borrows is saved with it too
            self._recent.pop(found.digest, None)
            self._recent = dict([*self._recent.items(), (found.digest, found)][-_MOST_RECENT:])
        if not standing.lacking:
            if not standing.problem and (standing.projection is None or self._is_superseded(scenario_id)):
                self._abandon(scenario_id)
        elif is_solved and self._is_superseded(scenario_id):
            waiting = (scenario_id, _wish(self._session.setup(scenario_id)))
            if waiting != self._waiting or not self._timer.isActive():
                self._waiting = waiting
                self._timer.start()

    def _is_superseded(self, scenario_id: str) -> bool:
        return self._started.get(scenario_id) != _wish(self._session.setup(scenario_id))

    def stop(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._started[self._waiting[0]] = self._waiting[1]

    def run(self, scenario_id: str) -> None:
        if scenario_id not in self._session.project.scenarios:
            return
        standing = self.standing(scenario_id)
        if not standing.lacking or standing.projection is None:
            return
        setup, earlier = self._session.setup(scenario_id), standing.projection
        self._started[scenario_id] = wish = _wish(setup)
        self._failures.pop(scenario_id, None)
        told = time.monotonic()

        def meanwhile(part: Projection) -> None:
            nonlocal told
            if time.monotonic() - told > _NEWS_SECONDS:
                told = time.monotonic()
                self._jobs.meanwhile(part)

        def work(runner: Runner) -> Projection:
            return projected(setup.case, setup.futures, runner, earlier, meanwhile)

        keep, failed = (
            partial(self._session.keep_projection, scenario_id),
            partial(self._failures.keep, scenario_id, wish),
        )
        self._jobs.start(
            _key(scenario_id), f"Dispatching the outlook of {setup.name}", work, keep, failed, interim=keep
        )
