"""Writing a report in the format that a file's name asks for."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from caesgui.files import replacing
from caesgui.ladder.climb import climb
from caesgui.project.document import Document
from caesgui.report.faded_stores import faded_shares
from caesgui.report.outline import Report, report_of
from caesgui.report.subject import is_confirmed
from caesgui.report.text_files import write_case
from caesgui.studies.study import run_study
from caesgui.system import qt_problem
from solver.analysis.projection import at_hand, projected
from solver.analysis.valuation import Valuation, value
from solver.errors import InputError, located
from solver.results.agreement import disagreement
from solver.runner import Runner

FORMATS = {
    ".pdf": "PDF report",
    ".docx": "Word report",
    ".html": "HTML report",
    ".xlsx": "Excel workbook",
    ".zip": "CSV files, zipped",
    ".toml": "Case file",
}
PRINTED = (".pdf", ".docx", ".html")  # the formats that have pages, charts, a logo and commentary
# Looked up by name in a worker, so that only the process that draws has Qt loaded.
_WRITERS = {
    ".pdf": ("caesgui.ui.printer", "pdf"),
    ".docx": ("caesgui.ui.printer", "word"),
    ".html": ("caesgui.ui.printer", "html"),
    ".xlsx": ("caesgui.report.workbook", "workbook"),
    ".zip": ("caesgui.report.text_files", "csv_archive"),
}


def _render(report: Report, suffix: str) -> bytes:
    module, function = _WRITERS[suffix]
    return bytes(getattr(import_module(module), function)(report))


def _check_logo(content: bytes) -> None:
    import_module("caesgui.ui.logo_picture").decoded_logo(content)


def _confirmed(fast: Valuation, runner: Runner) -> Valuation:
    """SCIP's valuation, with a warning if it contradicts the fast engine's."""
    exact = value(fast.result.case, "scip", runner)
    found = filter(None, (disagreement(result, fast.results[role]) for role, result in exact.results.items()))
    return Valuation({**exact.results, "main": replace(exact.result, warnings=(*found, *exact.result.warnings))})


def brought_up_to_date(
    document: Document,
    scenario_ids: Sequence[str],
    study_ids: Sequence[str],
    engine: str,
    runner: Runner,
    confirm: bool = False,
) -> Document:
    """Whatever has no result of its present inputs is solved again. With `confirm`, SCIP solves what it has not."""
    if not scenario_ids and not study_ids:
        raise InputError("There is nothing to report on.", "Choose a scenario or a study.")
    project, valuations, outcomes = document.project, dict(document.valuations), dict(document.outcomes)
    projections = dict(document.projections)
    for own in scenario_ids:
        with located(project.scenarios[own].name):
            case = (setup := project.setup(own)).checked_case
            kept = valuations[own].current_for(case) if own in valuations else None
            if kept and confirm and not is_confirmed(kept):
                kept = _confirmed(kept, runner)
            valuations[own] = kept or value(case, engine, runner)
            if setup.futures:
                projections[own] = projected(case, setup.futures, runner, at_hand(case, projections.values()))
    for own in study_ids:
        with located(project.studies[own].name):
            study, context = project.studies[own], replace(project.context(own), runner=runner)
            if own not in outcomes or not outcomes[own].is_current(study.digest(context)):
                outcomes[own] = run_study(study, context)
    return Document(project, valuations, outcomes, ladders=document.ladders, projections=projections)


def _with_ladders(document: Document, scenario_ids: Sequence[str], runner: Runner) -> Document:
    """Of a document that has been brought up to date."""
    ladders = dict(document.ladders)
    for own in scenario_ids:
        setup, kept = document.project.setup(own), ladders.get(own)
        if not (kept and kept.is_settled and kept.is_current(setup)):
            ladders[own] = climb(setup, runner, "fast", kept, document.valuations[own])
    return replace(document, ladders=ladders)


def export(
    document: Document,
    scenario_ids: Sequence[str],
    study_ids: Sequence[str],
    path: Path,
    runner: Runner,
    engine: str = "scip",
    ladders: bool = True,
    confirm: bool = False,
) -> Document:
    """Returns the document with whatever had to be solved for it."""
    suffix = path.suffix.lower()
    if suffix not in FORMATS:
        raise InputError("The name does not say the format.", f"End it in {', '.join(FORMATS)}.", place=str(path))
    if not path.parent.is_dir():
        raise InputError("There is no such folder.", "Make it, or choose another.", place=str(path.parent))
    if suffix == ".toml":
        if len(scenario_ids) != 1:
            raise InputError("A case file holds one scenario.", "Choose one.")
        write_case(document.project.setup(scenario_ids[0]), path)
        return document
    if suffix in PRINTED and (problem := qt_problem(on_screen=False)):
        raise InputError(problem)
    if suffix in PRINTED and (logo := document.project.report.logo):
        runner.submit(_check_logo, logo).result()  # before solves that may take minutes
    document = brought_up_to_date(document, scenario_ids, study_ids, engine, runner, confirm)
    document = _with_ladders(document, scenario_ids, runner) if ladders else document
    report = report_of(document if ladders else replace(document, ladders={}), scenario_ids, study_ids)
    if suffix == ".xlsx":
        faded = [replace(each, faded_shares=faded_shares(each.appraisal, runner)) for each in report.scenarios]
        report = replace(report, scenarios=faded)
    content = runner.submit(_render, report, suffix).result()
    runner.check()
    with replacing(path) as stream:
        stream.write(content)
    return document
