"""A scenario's appraisal: from its results, or solved from its inputs."""

from caesgui.scenarios.price_index import us_cpi
from caesgui.scenarios.scenario import Scenario, Setup
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import Projection, projected
from solver.analysis.valuation import Valuation, value
from solver.runner import Runner


def appraised(valuation: Valuation, scenario: Scenario, projection: Projection | None = None) -> Appraisal:
    return Appraisal(valuation, scenario.finance, us_cpi(), scenario.lender, projection)


def appraise(setup: Setup, engine: str, runner: Runner, outlook_engine: str = "fast") -> Appraisal:
    """With history and every forward curve dispatched."""
    case = setup.checked_case
    valuation = value(case, engine, runner)
    projection = projected(case, setup.futures, runner, Projection(case.unfaded_digest, outlook_engine))
    return appraised(valuation, setup.scenario, projection)
