"""Each scenario's appraisal, kept for as long as it would come out the same, so that nothing is worked out twice."""

from caesgui.scenarios.scenario_appraisal import appraised
from caesgui.ui.session import Session
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import Projection
from solver.analysis.valuation import Valuation


class Appraisals:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._kept: dict[str, tuple[tuple[object, ...], Appraisal]] = {}
        session.replaced.connect(self._kept.clear)

    def _inputs(self, scenario_id: str, valuation: Valuation, projection: Projection | None) -> tuple[object, ...]:
        scenario = self._session.project.scenarios[scenario_id]
        return valuation, scenario.finance, scenario.lender, projection and (projection.digest, set(projection.runs))

    def has(self, scenario_id: str, valuation: Valuation, projection: Projection | None) -> bool:
        kept = self._kept.get(scenario_id)
        return kept is not None and kept[0] == self._inputs(scenario_id, valuation, projection)

    def of(self, scenario_id: str, valuation: Valuation, projection: Projection | None) -> Appraisal:
        if not self.has(scenario_id, valuation, projection):
            new = appraised(valuation, self._session.project.scenarios[scenario_id], projection).or_withheld()
            _, old = self._kept.get(scenario_id, ((), new))
            inputs = self._inputs(scenario_id, valuation, projection)
            self._kept[scenario_id] = inputs, old if _gist(old) == _gist(new) else new
        return self._kept[scenario_id][1]


def _gist(appraisal: Appraisal) -> tuple[object, ...]:
    return appraisal.valuation, appraisal.given, appraisal.lender, appraisal.withheld, appraisal.prospects.dispatched
