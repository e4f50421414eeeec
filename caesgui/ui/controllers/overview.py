"""Gathering the overview's rows, and solving the scenarios that lack a result, one after another."""

from PySide6.QtCore import QObject, Signal

from caesgui.pages.overview_page import MEASURES, Entry
from caesgui.ui.controllers.kept_appraisals import Appraisals
from caesgui.ui.controllers.outlook_runs import OutlookRuns
from caesgui.ui.controllers.scenario_runs import ScenarioRuns, Standing
from caesgui.ui.session import Session
from caesgui.ui.turns import Turns
from solver.inputs.plant import Plant


class Overview(QObject):
    continued = Signal()  # more rows can be had

    def __init__(
        self, session: Session, solving: ScenarioRuns, projecting: OutlookRuns, appraisals: Appraisals
    ) -> None:
        super().__init__(session)
        self._session, self._solving, self._projecting, self._appraisals = session, solving, projecting, appraisals
        self._turns = Turns(self, self.continued.emit)

    @property
    def busy(self) -> bool:
        return self._turns.isActive()

    def entries(self) -> list[Entry] | None:
        """None while some are still to be worked out."""
        entries, is_taken = [], False
        self._turns.begin()
        for own in self._session.project.scenarios:
            standing, outlook = self._solving.standing(own), self._projecting.standing(own)
            lacks = not (standing.problem or outlook.problem) and (standing.current is None or bool(outlook.lacking))
            if not is_taken:
                self._solving.watch(own, wants_draft=False)
                self._projecting.watch(own, standing.current is not None)
                is_taken, standing = lacks, self._solving.standing(own)
            appraisal, is_new = None, False
            if valuation := standing.current:
                is_new = not self._appraisals.has(own, valuation, outlook.projection)
                appraisal = self._appraisals.of(own, valuation, outlook.projection)
                _ = appraisal.findings, [measure.of(appraisal) for measure in MEASURES]
            problem = standing.problem or outlook.problem
            state = "Needs mending" if problem else _state(standing, bool(outlook.lacking), outlook.is_coming)
            said = problem.advice if problem else standing.outdated * (standing.current is None)
            entries.append(Entry(own, *self._described(own), state, appraisal, said))
            if is_new and self._turns.is_over:
                self._turns.ask()
                return None
        return entries

    def _described(self, scenario_id: str) -> tuple[str, Plant | None, str]:
        project = self._session.project
        scenario = project.scenarios[scenario_id]
        plant, data = project.plants.get(scenario.plant_id or ""), project.data.get(scenario.data_id or "")
        return scenario.name, plant.plant if plant else None, scenario.prices.location or (data.name if data else "")


def _state(standing: Standing, lacks_outlook: bool, is_outlook_coming: bool) -> str:
    if standing.running:
        return "Confirming…"
    if standing.current is None:
        return "Solving…" if standing.is_coming else "Not solved"
    if lacks_outlook:
        return "Outlook…" if is_outlook_coming else "No outlook"
    return "Confirmed" if standing.state == "confirmed" else "Solved"
