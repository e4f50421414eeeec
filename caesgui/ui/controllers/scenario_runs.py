"""Solving scenarios as they are edited, having SCIP confirm them, and knowing how far each one's figures hold."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, Signal

from caesgui.pages.parts import Page, Text
from caesgui.pages.trading_page import bid_page
from caesgui.ui.controllers.failures import Failures
from caesgui.ui.controllers.live_solver import LiveSolver
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.analysis.valuation import Valuation, best_proven, drafted, value
from solver.dispatch.solve import bid_curve
from solver.engines.methods import Programme, method_for, programmes_for
from solver.errors import CaesError
from solver.inputs.case import Case
from solver.results.result import Result

# A draft is feasible, and is shown while a slow solve runs. While it is updating, the new result is a moment away.
State = Literal["confirmed", "solved", "draft", "updating", "stale", "none"]


@dataclass(frozen=True)
class Standing:
    """What there is to show for a scenario."""

    state: State
    valuation: Valuation | None
    problem: CaesError | None = None
    running: bool = False  # SCIP is at it
    is_coming: bool = False  # the fast engine is
    outdated: str = ""  # why the result that the project was saved with no longer counts

    @property
    def current(self) -> Valuation | None:
        """The result of the present inputs."""
        return self.valuation if self.state in ("solved", "confirmed") else None


BID_JOB = "bid:"
_MOST_RECENT = 8
_GENERAL: Programme = ("general", "machine")


def _draft_needs(case: Case) -> list[Programme]:
    return [_GENERAL, ("dynamic", case.plant.rule)]


class ScenarioRuns(QObject):
    """The session holds each scenario's latest result. One that comes unasked does not count as unsaved work."""

    changed = Signal()

    def __init__(self, session: Session, jobs: Jobs) -> None:
        super().__init__(session)
        self._session = session
        self._jobs = jobs
        self.live = LiveSolver(self, partial(value, engine="fast"), programmes_for)
        self.drafting = LiveSolver(self, drafted, _draft_needs)
        self._drafts: dict[str, Valuation] = {}
        self._draft_shown: set[str] = set()  # the scenarios whose last shown is a draft
        self._recent: dict[str, Valuation] = {}  # by the inputs' hash, for an undo
        self._confirmed: dict[str, Valuation] = {}  # by scenario: these took too long to be let go
        self._outdated: dict[str, str] = {}
        self._failures = Failures()
        self._watched: tuple[str, str] | None = None
        self._cancelled: tuple[str, str] | None = None
        self._drafted: tuple[str, str] | None = None
        session.replaced.connect(self._start_afresh)
        session.changed.connect(self._drop_orphans)
        self.live.landed.connect(self._land)
        self.live.dragging_on.connect(self.changed)
        self.drafting.landed.connect(self._land_draft)

    def warm(self) -> None:
        """Have the programmes compiled, or loaded, before they are first needed."""
        self.live.warm(("dynamic", "machine"), ("dynamic", "shared"))
        self.drafting.warm(_GENERAL)

    def _start_afresh(self) -> None:
        for kept in (self._recent, self._confirmed, self._drafts, self._draft_shown, self._failures):
            kept.clear()
        self._watched = self._cancelled = self._drafted = None
        older = (own for own, kept in self._session.valuations.items() if kept.is_of_older_model)
        self._outdated = dict.fromkeys(older, "The stored result is out of date: an older model made it.")
        self._outdated |= {own: finding.text for own, finding in self._session.dropped.items()}

    def standing(self, scenario_id: str) -> Standing:
        running, outdated = scenario_id in self._jobs.running, self._outdated.get(scenario_id, "")
        was_draft = scenario_id in self._draft_shown
        older = (self._drafts if was_draft else self._session.valuations).get(scenario_id)
        try:
            case = self._session.setup(scenario_id).case
        except CaesError as error:
            return Standing("stale" if older else "none", older, error, running)
        problem = self._failures.of(scenario_id, case.digest)
        if found := self._known(scenario_id, case):
            self._hold(scenario_id, found)
            return Standing("confirmed" if found.is_confirmed else "solved", found, problem, running, outdated=outdated)
        coming = self.live.busy and self._watched == (scenario_id, case.digest)
        passing = coming and self.live.is_prompt and not (was_draft or (older and older.is_of_older_model))
        if not passing and scenario_id in self._drafts and (draft := self._drafts[scenario_id].current_for(case)):
            self._drafts[scenario_id] = draft
            self._draft_shown.add(scenario_id)
            return Standing("draft", draft, problem, running, coming, outdated)
        state: State = "none" if older is None else "updating" if passing else "stale"
        return Standing(state, older, problem, running, coming, outdated)

    def _known(self, scenario_id: str, case: Case) -> Valuation | None:
        """The best-proven result of these inputs, whichever scenario it was solved for."""
        held = self._session.valuations
        kept = (held.get(scenario_id), *self._confirmed.values(), *held.values(), self._recent.get(case.digest))
        return best_proven(kept, case)

    def _hold(self, scenario_id: str, valuation: Valuation) -> None:
        if (before := self._session.valuations.get(scenario_id)) and before is not valuation:
            self._remember(scenario_id, before)
        self._session.valuations[scenario_id] = valuation
        self._draft_shown.discard(scenario_id)

    def _remember(self, scenario_id: str, valuation: Valuation) -> None:
        if valuation.is_of_older_model:
            return
        if valuation.has_met_scip:
            self._confirmed[scenario_id] = valuation
        self._recent.pop(digest := valuation.result.inputs_hash, None)
        self._recent = dict([*self._recent.items(), (digest, valuation)][-_MOST_RECENT:])

    def watch(self, scenario_id: str, wants_draft: bool = True) -> None:
        """Keep the scenario that is on show solved."""
        standing = self.standing(scenario_id)
        if standing.problem or standing.current:
            return
        case = self._session.setup(scenario_id).case
        self._watched = (scenario_id, case.digest)
        if self._watched != self._cancelled:
            self._cancelled = None
            self.live.wish(scenario_id, case)
            is_slow = case.trading.is_one_optimum and method_for(case, "fast") != "dynamic"
            if wants_draft and is_slow and self._watched != self._drafted:
                self._drafted = self._watched
                self.drafting.wish(scenario_id, case)

    def stop(self) -> None:
        """End every job and every worker. The next edit starts solving again."""
        self._cancelled, self._drafted = self._watched, None
        self.live.stop()
        self.drafting.stop()
        self._jobs.stop()
        self.changed.emit()

    def _land(self, scenario_id: str, case: Case, outcome: Valuation | CaesError) -> None:
        if isinstance(outcome, CaesError):
            self._failures.keep(scenario_id, case.digest, outcome)
        elif scenario_id in self._session.project.scenarios:
            known = self._known(scenario_id, case)
            if known is None:
                self._hold(scenario_id, outcome)
            elif known.optimum.engine == "scip" and not known.is_disputed:  # Run was the quicker
                self._keep_run(scenario_id, outcome.confirmed_by(known))
        self.changed.emit()

    def _land_draft(self, scenario_id: str, _case: Case, outcome: Valuation | CaesError | None) -> None:
        """Whatever stopped a draft, the solve meets it too, and says so."""
        if isinstance(outcome, Valuation):
            self._drafts[scenario_id] = outcome
            self.changed.emit()

    def run(self, scenario_id: str) -> None:
        """Raises InputError if the scenario cannot be solved as it is."""
        setup = self._session.setup(scenario_id)
        case, before = setup.case, self._known(scenario_id, setup.case)
        self._failures.pop(scenario_id, None)
        if before is None:
            self.live.wish(scenario_id, case)

        def done(scip: Valuation) -> None:
            fast = before or self._known(scenario_id, case)
            if fast is None:
                self._keep_run(scenario_id, scip)
            elif not fast.is_disputed:  # SCIP's saying the same again settles nothing
                self._keep_run(scenario_id, fast.confirmed_by(scip) if fast.optimum.engine == "fast" else scip)

        failed = partial(self._failures.keep, scenario_id, case.digest)
        self._jobs.start(scenario_id, f"Confirming {setup.name}", partial(value, case, "scip"), done, failed)

    def _keep_run(self, scenario_id: str, valuation: Valuation) -> None:
        self._outdated.pop(scenario_id, None)
        self._hold(scenario_id, valuation)
        self._remember(scenario_id, valuation)
        self._session.keep(scenario_id, self.standing(scenario_id).current or valuation)  # the inputs may have moved on

    def find_bid(self, show: Callable[[Page], None], result: Result, step: int) -> None:
        self._jobs.start(
            BID_JOB,
            "Working out a bid curve",
            lambda runner: runner.submit(bid_curve, result, step).result(),
            lambda curve: show(bid_page(result, curve)),
            lambda error: show([Text(error.advice, warning=True)]),
        )

    def _drop_orphans(self) -> None:
        """A deleted item's run is of no use to anyone. Other jobs have a colon in their key."""
        for key in list(self._jobs.running):
            if ":" not in key and self._session.project.group_of(key) is None:
                self._jobs.cancel(key)
