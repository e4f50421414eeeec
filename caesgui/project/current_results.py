"""Bringing one of a document's results up to date. What is current is not solved again, and all else is kept."""

from dataclasses import replace
from typing import Any

from caesgui.ladder.climb import climb
from caesgui.ladder.ladder_record import ladder_key
from caesgui.ladder.ladder_rows import Counted, Row, rows_of
from caesgui.project.document import Document
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.scenario_appraisal import appraised
from caesgui.studies.study import check_with_scip, run_study
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import Projection, at_hand, lacks, projected
from solver.analysis.valuation import Valuation, value
from solver.engines.methods import check_engine
from solver.inputs.case import Case
from solver.runner import Runner


def _keeping(document: Document, group: str, own: str, result: Any, lost_as: str = "") -> Document:
    dropped = {key: finding for key, finding in document.dropped.items() if key != lost_as}
    changed: dict[str, Any] = {group: {**getattr(document, group), own: result}}
    return replace(document, dropped=dropped, **changed)


def _current_valuation(document: Document, scenario_id: str, case: Case) -> Valuation | None:
    """Its own, or else that of a scenario which differs only in its finance."""
    kept = (document.valuations.get(scenario_id), *document.valuations.values())
    return next((found for each in kept if each and (found := each.current_for(case))), None)


def _valuation(kept: Valuation | None, case: Case, engine: str, runner: Runner) -> Valuation:
    """What SCIP has solved is never given up for the fast engine's."""
    if kept and (engine == "fast" or kept.optimum.engine == "scip"):
        return kept
    return value(case, engine, runner)


def _projection(document: Document, scenario_id: str, setup: Setup, engine: str, runner: Runner) -> Projection:
    case, kept = setup.case, document.projections.get(scenario_id)
    by_scip = kept if kept and kept.is_of(case) and kept.engine == "scip" else Projection(case.unfaded_digest, "scip")
    is_scips = engine == "scip" or not lacks(by_scip, setup.futures)
    return projected(case, setup.futures, runner, by_scip if is_scips else at_hand(case, document.projections.values()))


def with_appraisal(
    document: Document, scenario_id: str, engine: str, runner: Runner, outlook_engine: str = "fast"
) -> tuple[Document, Appraisal]:
    check_engine(engine)
    case = (setup := document.project.setup(scenario_id)).checked_case
    valuation = _valuation(_current_valuation(document, scenario_id, case), case, engine, runner)
    document, projection = _keeping(document, "valuations", scenario_id, valuation, lost_as=scenario_id), None
    if setup.futures:
        projection = _projection(document, scenario_id, setup, outlook_engine, runner)
        document = _keeping(document, "projections", scenario_id, projection)
    return document, appraised(valuation, setup.scenario, projection)


def with_ladder(document: Document, scenario_id: str, engine: str, runner: Runner) -> tuple[Document, list[Row]]:
    """The last rung rests on the scenario's own result, if it has one."""
    check_engine(engine)
    setup, appraisal = document.project.setup(scenario_id), None
    if (lender := setup.scenario.lender).moves_revenue:
        document, appraisal = with_appraisal(document, scenario_id, engine, runner)
    valuation, ladder = _current_valuation(document, scenario_id, setup.case), document.ladders.get(scenario_id)
    if not (ladder and ladder.is_settled and ladder.is_current(setup) and ladder.engine in (engine, "scip")):
        ladder = climb(setup, runner, engine, ladder, valuation)
    result = valuation.result if valuation else None
    rows = rows_of(ladder, setup.scenario.finance, result, Counted.of(lender, appraisal))
    return _keeping(document, "ladders", scenario_id, ladder, lost_as=ladder_key(scenario_id)), rows


def with_outcome(document: Document, study_id: str, runner: Runner, check: bool = False) -> Document:
    """`check` adds the check with SCIP."""
    study, context = document.project.studies[study_id], replace(document.project.context(study_id), runner=runner)
    outcome = document.outcomes.get(study_id)
    if not (outcome and outcome.is_current(study.digest(context))):
        outcome = run_study(study, context)
    if check and "check" not in outcome.tables:
        outcome = check_with_scip(outcome, context)
    return _keeping(document, "outcomes", study_id, outcome, lost_as=study_id)
