"""The centre of the window: the view that suits what is selected, with what is known of it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from caesgui.ladder.rungs import Rung
from caesgui.ui.controllers.kept_appraisals import Appraisals
from caesgui.ui.controllers.ladder_runs import LadderRuns
from caesgui.ui.controllers.outlook_runs import OutlookRuns
from caesgui.ui.controllers.overview import Overview
from caesgui.ui.controllers.scenario_runs import ScenarioRuns
from caesgui.ui.controllers.study_runs import StudyRuns
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from caesgui.ui.views.data_view import DataView
from caesgui.ui.views.message import Message
from caesgui.ui.views.overview_view import OverviewView
from caesgui.ui.views.scenario_view import ScenarioView, Shown
from caesgui.ui.views.study_view import StudyView
from solver.errors import CaesError


class Runs(NamedTuple):
    solving: ScenarioRuns
    projecting: OutlookRuns
    studying: StudyRuns
    climbing: LadderRuns


class Offers(NamedTuple):
    """The window's commands that the views have buttons for."""

    run: Callable[[], object]
    run_ladder: Callable[[], object]
    fill_gaps: Callable[[], object]
    value_data: Callable[[], object]
    import_prices: Callable[[], object]
    add_scenario: Callable[[], object]


class Centre(QStackedWidget):
    def __init__(self, session: Session, jobs: Jobs, runs: Runs, offers: Offers) -> None:
        super().__init__()
        self._session, self._jobs, self._offers = session, jobs, offers
        self._solving, self._projecting, self._studying, self._climbing = runs
        self._appraisals = Appraisals(session)
        self.overview = Overview(session, runs.solving, runs.projecting, self._appraisals)
        self.subject: str | None = None  # the scenario whose results are on show
        self.problem: CaesError | None = None  # of what is on show
        self.message, self.overview_view = Message(), OverviewView(session.setup)
        self.scenario_view, self.data_view = ScenarioView(offers.run, offers.fill_gaps), DataView(offers.value_data)
        self.study_view = StudyView(offers.run, lambda: runs.studying.check(session.selected or ""))
        for view in (self.message, self.overview_view, self.scenario_view, self.data_view, self.study_view):
            self.addWidget(view)

        later, ladder, bids = (
            Qt.ConnectionType.QueuedConnection,
            self.scenario_view.ladder,
            self.scenario_view.dispatch.bids,
        )
        self.study_view.page.picked.connect(self._open_point, later)
        ladder.started.connect(offers.run_ladder)
        ladder.cancelled.connect(lambda: runs.climbing.cancel(self.subject or ""))
        ladder.page.picked.connect(self._open_rung, later)
        self.scenario_view.breakeven.continued.connect(lambda: runs.projecting.run(self.subject or ""))
        bids.wanted.connect(partial(runs.solving.find_bid, bids.page.draw), later)
        self.overview.continued.connect(self.refresh)
        self.overview_view.ticked.connect(self.refresh, later)
        self.overview_view.opened.connect(session.select, later)

    def is_current(self, item_id: str) -> bool:
        if item_id in self._session.project.studies:
            return self._studying.standing(item_id)[0]
        return item_id not in self._session.project.scenarios or self._solving.standing(item_id).current is not None

    def refresh(self) -> None:
        project, selected = self._session.project, self._session.selected or ""
        if selected in project.plants:  # a plant is shown at work in one of its scenarios
            users = project.users_of(selected)
            self.subject = self.subject if self.subject in users else next(iter(users), None)
        else:
            self.subject = selected if selected in project.scenarios else None
        self.problem = None
        if self.subject:
            self._show_scenario(self.subject)
        elif selected in project.studies:
            self._show_study(selected)
        elif selected in project.data:
            self._show_data(selected)
        elif project.scenarios and not selected:
            self.setCurrentWidget(self.overview_view)
            if entries := self.overview.entries():
                self.overview_view.draw(entries)
        else:
            self.setCurrentWidget(self.message)
            self._suggest_next()

    def _show_scenario(self, own: str) -> None:
        self._solving.watch(own)
        standing = self._solving.standing(own)
        self._projecting.watch(own, standing.current is not None)
        outlook, solved, start = self._projecting.standing(own), standing.valuation, self._session.start_of(own)
        self.problem = standing.problem or outlook.problem
        shown = Shown(
            self._session.project.scenarios[own],
            standing,
            self._appraisals.of(own, solved, outlook.projection) if solved else None,
            self._climbing.standing(own),
            outlook,
            start.text if start else "",
            self._solving.live.is_loading,
        )
        self.setCurrentWidget(self.scenario_view)
        self.scenario_view.draw(shown)

    def _show_study(self, own: str) -> None:
        current, self.problem = self._studying.standing(own)
        study, outcome = self._session.project.studies[own], self._session.outcomes.get(own)
        self.setCurrentWidget(self.study_view)
        self.study_view.draw(study, outcome, current, self.problem, own in self._jobs.running)

    def _show_data(self, own: str) -> None:
        first = next(iter(self._session.project.users_of(own)), "")
        start = self._session.start_of(first) if first else None
        self.setCurrentWidget(self.data_view)
        self.data_view.draw(self._session.project.data[own], start.text if start else "")
        if start:  # so that its answer is there at the click
            self._solving.watch(first, wants_draft=False)
            if solved := self._solving.standing(first).current:
                _ = self._appraisals.of(first, solved, self._projecting.standing(first).projection).findings

    def _suggest_next(self) -> None:
        project = self._session.project
        if not project.data:
            self.message.tell(
                "Import prices, or drop price files on this window.", ("Import prices…", self._offers.import_prices)
            )
        else:
            self.message.tell("A scenario puts a plant to work on prices.", ("Add scenario", self._offers.add_scenario))

    def _open_point(self, at: str) -> None:
        """A stale study's points are not those of its present scenario."""
        selected = self._session.selected or ""
        if at and selected in self._session.project.studies and self._studying.standing(selected)[0]:
            self._studying.open_point(selected, at)

    def _open_rung(self, rung: str) -> None:
        if rung and self.subject:
            self._climbing.open_rung(self.subject, Rung(rung))
