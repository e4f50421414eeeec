"""Running and previewing scenarios, and knowing how far each one's figures can be trusted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from caesgui.pages.parts import Page, Text
from caesgui.pages.trading_page import bid_page
from caesgui.ui.controllers.failures import Failures
from caesgui.ui.controllers.preview import Preview
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.analysis.valuation import Valuation, drafted, value
from solver.dispatch.solve import bid_curve
from solver.engines.methods import Programme, method_for, programmes_for
from solver.errors import CaesError
from solver.inputs.case import Case
from solver.results.agreement import disagreement
from solver.results.result import Result


@dataclass(frozen=True)
class Standing:
    """What there is to show for a scenario.

    `state` is confirmed (by Run), preview, draft (feasible, while a slow preview is solved), updating (a preview is a
    moment away), stale, or none.
    """

    state: str
    valuation: Valuation | None
    problem: CaesError | None = None
    running: bool = False
    previewing: bool = False
    outdated: str = ""  # why the result that the project was saved with no longer counts


BID_JOB = "bid:"
_GENERAL: Programme = ("general", "machine")


def _draft_needs(case: Case) -> list[Programme]:
    return [_GENERAL, ("dynamic", case.plant.rule)]


class ScenarioRuns(QObject):
    changed = Signal()

    def __init__(self, session: Session, jobs: Jobs) -> None:
        super().__init__(session)
        self._session = session
        self._jobs = jobs
        self.preview = Preview(self, partial(value, engine="fast"), programmes_for)
        self.drafting = Preview(self, drafted, _draft_needs)
        self._drafts: dict[str, Valuation] = {}
        self._draft_shown: set[str] = set()  # the scenarios whose last shown is a draft
        self._previews: dict[str, Valuation] = {}
        self._last_shown: dict[str, Valuation] = {}
        self._failures = Failures()
        self._watched: tuple[str, str] | None = None
        self._cancelled: tuple[str, str] | None = None
        self._drafted: tuple[str, str] | None = None
        session.replaced.connect(self._forget)
        session.changed.connect(self._drop_orphans)
        self.preview.landed.connect(self._land_preview)
        self.preview.dragging_on.connect(self.changed)
        self.drafting.landed.connect(self._land_draft)

    def warm(self) -> None:
        """Have the programmes compiled, or loaded, before they are first needed."""
        self.preview.warm(("dynamic", "machine"), ("dynamic", "shared"))
        self.drafting.warm(_GENERAL)

    def _forget(self) -> None:
        for kept in (self._previews, self._drafts, self._draft_shown, self._last_shown, self._failures):
            kept.clear()
        self._watched = self._cancelled = self._drafted = None

    def standing(self, scenario_id: str) -> Standing:
        kept, running = self._session.valuations.get(scenario_id), scenario_id in self._jobs.running
        older, outdated = self._last_shown.get(scenario_id, kept), self._outdated(scenario_id)
        try:
            case = self._session.setup(scenario_id).case
        except CaesError as error:
            return Standing("stale" if older else "none", older, error, running)
        problem = self._failures.of(scenario_id, case.digest)
        for state, store in (("confirmed", self._session.valuations), ("preview", self._previews)):
            if scenario_id in store and (valuation := store[scenario_id].current_for(case)):
                store[scenario_id] = self._last_shown[scenario_id] = valuation
                self._draft_shown.discard(scenario_id)
                return Standing(state, valuation, problem, running, outdated=outdated)
        coming = self.preview.busy and self._watched == (scenario_id, case.digest)
        passing = coming and self.preview.is_prompt and not (older and older.is_of_older_model)
        passing = passing and scenario_id not in self._draft_shown  # a draft must never pass for a preview
        if not passing and scenario_id in self._drafts and (draft := self._drafts[scenario_id].current_for(case)):
            self._drafts[scenario_id] = self._last_shown[scenario_id] = draft
            self._draft_shown.add(scenario_id)
            return Standing("draft", draft, problem, running, coming, outdated)
        state = "none" if older is None else "updating" if passing else "stale"
        return Standing(state, older, problem, running, coming, outdated)

    def _outdated(self, scenario_id: str) -> str:
        if dropped := self._session.dropped.get(scenario_id):
            return dropped.text
        kept = self._session.valuations.get(scenario_id)
        return "The stored result is out of date: an older model made it." if kept and kept.is_of_older_model else ""

    def watch(self, scenario_id: str) -> None:
        """Keep the scenario that is on show previewed."""
        standing = self.standing(scenario_id)
        if standing.problem or standing.state in ("confirmed", "preview"):
            return
        case = self._session.setup(scenario_id).case
        self._watched = (scenario_id, case.digest)
        if self._watched != self._cancelled:
            self._cancelled = None
            self.preview.wish(scenario_id, case)
            if self._watched != self._drafted and case.trading.is_one_optimum and method_for(case, "fast") != "dynamic":
                self._drafted = self._watched
                self.drafting.wish(scenario_id, case)

    def stop(self) -> None:
        """End every job and every worker. The next edit starts previews again."""
        self._cancelled, self._drafted = self._watched, None
        self.preview.stop()
        self.drafting.stop()
        self._jobs.stop()
        self.changed.emit()

    def _land_preview(self, scenario_id: str, case: Case, outcome: Valuation | CaesError) -> None:
        if isinstance(outcome, CaesError):
            self._failures.keep(scenario_id, case.digest, outcome)
        else:
            self._previews[scenario_id] = self._last_shown[scenario_id] = outcome
            self._draft_shown.discard(scenario_id)
            kept = self._session.valuations.get(scenario_id)
            if kept and (checked := self._checked(scenario_id, kept)) is not kept:
                self._session.keep(scenario_id, checked)
        self.changed.emit()

    def _land_draft(self, scenario_id: str, _case: Case, outcome: Valuation | CaesError | None) -> None:
        """Whatever stopped a draft, the preview meets it too, and says so."""
        if isinstance(outcome, Valuation):
            self._drafts[scenario_id] = outcome
            self.changed.emit()

    def _checked(self, scenario_id: str, run: Valuation) -> Valuation:
        """The Run, with a warning that is saved with it if the preview of the same inputs contradicts it."""
        preview = self._previews.get(scenario_id)
        if preview is None or run.current_for(preview.result.case) is None:
            return run
        warnings = [disagreement(result, preview.results[role]) for role, result in run.results.items()]
        if not (new := [text for text in warnings if text and text not in run.result.warnings]):
            return run
        return Valuation({**run.results, "main": replace(run.result, warnings=(*new, *run.result.warnings))})

    def run(self, scenario_id: str) -> None:
        """Raises InputError if the scenario cannot be solved as it is."""
        setup = self._session.setup(scenario_id)
        case, preview = setup.case, self._previews.get(scenario_id)
        self._failures.pop(scenario_id, None)
        if preview is None or preview.result.inputs_hash != case.digest:
            self.preview.wish(scenario_id, case)
        self._jobs.start(
            scenario_id,
            f"Solving {setup.name}",
            partial(value, case, "scip"),
            lambda valuation: self._session.keep(scenario_id, self._checked(scenario_id, valuation)),
            partial(self._failures.keep, scenario_id, case.digest),
        )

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
