"""Solving scenarios' ladders, and turning their rungs into scenarios."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QWidget

from caesgui.ladder.climb import climb
from caesgui.ladder.ladder_page import SHORT
from caesgui.ladder.ladder_record import Ladder, ladder_digest, ladder_key
from caesgui.ladder.rungs import Rung
from caesgui.ui.controllers.scenario_runs import Standing
from caesgui.ui.dialogs.prompts import complain
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.errors import CaesError


@dataclass(frozen=True)
class LadderStanding:
    ladder: Ladder | None = None
    is_current: bool = False
    is_solving: bool = False  # on the scenario's present inputs
    dropped: str = ""  # why the one that the project was saved with is gone

    @property
    def exists(self) -> bool:
        return self.ladder is not None or self.is_solving


class LadderRuns:
    def __init__(self, window: QWidget, session: Session, jobs: Jobs) -> None:
        self._window, self._session, self._jobs = window, session, jobs
        self._solving: dict[str, str] = {}  # the digest that each scenario's last job was started on
        session.changed.connect(self._drop_orphans)

    def standing(self, scenario_id: str) -> LadderStanding:
        key, ladder = ladder_key(scenario_id), self._session.ladders.get(scenario_id)
        dropped = self._session.dropped.get(key)
        standing = LadderStanding(ladder, dropped=dropped.text if dropped else "")
        with suppress(CaesError):  # the scenario's own banner says what it lacks
            setup = self._session.setup(scenario_id)
            is_solving = key in self._jobs.running and self._solving[scenario_id] == ladder_digest(setup)
            return replace(standing, is_current=ladder is not None and ladder.is_current(setup), is_solving=is_solving)
        return standing

    def run(self, scenario_id: str, own: Standing) -> None:
        """Raises InputError if the scenario cannot be solved as it is. Its `own` figures may save a solve."""
        setup, earlier = self._session.setup(scenario_id), self._session.ladders.get(scenario_id)
        setup.case  # noqa: B018 (so that a fault is raised here)
        key, keep = ladder_key(scenario_id), partial(self._session.keep_ladder, scenario_id)
        self._solving[scenario_id] = ladder_digest(setup)
        self._jobs.start(
            key,
            f"Solving the ladder of {setup.name}",
            lambda runner: climb(setup, runner, "fast", earlier, own.current, self._jobs.meanwhile),
            keep,
            partial(complain, self._window),
            interim=keep,
        )

    def cancel(self, scenario_id: str) -> None:
        self._jobs.cancel(ladder_key(scenario_id))

    def open_rung(self, scenario_id: str, rung: Rung) -> None:
        """A stale ladder's rungs are not those of its present scenario, and the last rung is that scenario itself."""
        standing = self.standing(scenario_id)
        if standing.ladder and standing.is_current and rung in standing.ladder.present and rung is not Rung.FINANCE:
            setup = standing.ladder.setup_of(rung, self._session.setup(scenario_id))
            named = replace(setup, scenario=setup.scenario.changed(name=f"{SHORT[rung]}: {setup.name}"))
            self._session.edit("Open as a scenario", *self._session.project.with_setup(named))

    def _drop_orphans(self) -> None:
        for scenario_id in self._solving.keys() - self._session.project.scenarios.keys():
            self.cancel(scenario_id)
