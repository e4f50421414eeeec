"""Bringing one of a document's results up to date. What is current is not solved again, and all else is kept."""

from dataclasses import replace
from typing import Any

from caesgui.ladder.climb import climb
from caesgui.ladder.ladder_record import ladder_key
from caesgui.ladder.ladder_rows import Counted, Row, rows_of
from caesgui.project.document import Document
from caesgui.scenarios.scenario_appraisal import appraised
from caesgui.studies.study import check_with_scip, run_study
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import at_hand, projected
from solver.analysis.valuation import Valuation, best_proven, value
from solver.inputs.case import Case
from solver.runner import Runner


def _keeping(document: Document, group: str, own: str, result: Any, lost_as: str = "") -> Document:
    dropped = {key: finding for key, finding in document.dropped.items() if key != lost_as}
    changed: dict[str, Any] = {group: {**getattr(document, group), own: result}}
    return replace(document, dropped=dropped, **changed)


def _current_valuation(document: Document, scenario_id: str, case: Case) -> Valuation | None:
    """The best proven: its own, or that of a scenario which differs only in its finance."""
    return best_proven((document.valuations.get(scenario_id), *document.valuations.values()), case)


def with_appraisal(
    document: Document, scenario_id: str, runner: Runner, engine: str = "fast", confirm: bool = False
) -> tuple[Document, Appraisal]:
    """`engine` solves history if it has no current result, and `confirm` adds SCIP's word for it."""
    case = (setup := document.project.setup(scenario_id)).checked_case
    valuation = _current_valuation(document, scenario_id, case) or value(case, engine, runner)
    if confirm and not (valuation.is_confirmed or valuation.is_disputed):
        valuation = valuation.confirmed_by(value(case, "scip", runner))
    document, projection = _keeping(document, "valuations", scenario_id, valuation, lost_as=scenario_id), None
    if setup.futures:
        projection = projected(case, setup.futures, runner, at_hand(case, document.projections.values()))
        document = _keeping(document, "projections", scenario_id, projection)
    return document, appraised(valuation, setup.scenario, projection)


def with_ladder(
    document: Document, scenario_id: str, runner: Runner, engine: str = "fast"
) -> tuple[Document, list[Row]]:
    """The last rung rests on the scenario's own result, if it has one."""
    setup, appraisal = document.project.setup(scenario_id), None
    if (lender := setup.scenario.lender).moves_revenue:
        document, appraisal = with_appraisal(document, scenario_id, runner, engine)
    valuation, ladder = _current_valuation(document, scenario_id, setup.case), document.ladders.get(scenario_id)
    if not (ladder and ladder.is_settled and ladder.is_current(setup) and ladder.engine == engine):
        ladder = climb(setup, runner, engine, ladder, valuation)
    result = valuation.result if valuation else None
    rows = rows_of(ladder, setup.scenario.finance, result, Counted.of(lender, appraisal))
    return _keeping(document, "ladders", scenario_id, ladder, lost_as=ladder_key(scenario_id)), rows


def with_outcome(document: Document, study_id: str, runner: Runner, check: bool = False) -> Document:
    """`check` adds the check with SCIP."""
    study, context = document.project.studies[study_id], replace(document.project.context(study_id), runner=runner)
    outcome = document.outcomes.get(study_id)
    if not (outcome and outcome.is_current(study.kind, study.digest(context))):
        outcome = run_study(study, context)
    if check and "check" not in outcome.tables:
        outcome = check_with_scip(outcome, context)
    return _keeping(document, "outcomes", study_id, outcome, lost_as=study_id)
