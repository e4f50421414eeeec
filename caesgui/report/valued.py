"""A scenario with all that was solved for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from caesgui.ladder.ladder_page import own_findings
from caesgui.ladder.ladder_record import Ladder
from caesgui.ladder.ladder_rows import Counted, Row, rows_of
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.scenario_appraisal import appraised
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import Projection
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Finding


@dataclass(frozen=True)
class Valued:
    setup: Setup
    valuation: Valuation
    faded_shares: dict[float, np.ndarray] | None = None  # beyond what its own life needs, for a workbook's inputs
    ladder: Ladder | None = None
    projection: Projection | None = None
    scenario_id: str = ""
    borrowed_rulebook: str = ""  # the name of one that only its ladder applies

    @cached_property
    def appraisal(self) -> Appraisal:
        return appraised(self.valuation, self.setup.scenario, self.projection)

    @property
    def has_lenders_case(self) -> bool:
        return self.appraisal.lender.moves_revenue or self.appraisal.lender.has_loan

    @cached_property
    def rungs(self) -> list[Row]:
        scenario = self.setup.scenario
        return rows_of(
            self.ladder, scenario.finance, self.valuation.result, Counted.of(scenario.lender, self.appraisal)
        )

    @cached_property
    def findings(self) -> list[Finding]:
        return [*self.appraisal.findings, *(own_findings(self.ladder, self.rungs) if self.ladder else ())]
