"""Writing a report in the format that a file's name asks for."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from caesgui.files import replacing
from caesgui.project.current_results import with_appraisal, with_ladder, with_outcome
from caesgui.project.document import Document
from caesgui.report.faded_stores import faded_shares
from caesgui.report.outline import Report, report_of
from caesgui.report.text_files import write_case
from caesgui.system import qt_problem
from solver.errors import InputError, located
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
    for own in scenario_ids:
        with located(document.project.scenarios[own].name):
            document, _ = with_appraisal(document, own, runner, engine, confirm)
    for own in study_ids:
        with located(document.project.studies[own].name):
            document = with_outcome(document, own, runner)
    return document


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
    for own in scenario_ids if ladders else ():
        document, _ = with_ladder(document, own, runner)
    report = report_of(document if ladders else replace(document, ladders={}), scenario_ids, study_ids)
    if suffix == ".xlsx":
        faded = [replace(each, faded_shares=faded_shares(each.appraisal, runner)) for each in report.scenarios]
        report = replace(report, scenarios=faded)
    content = runner.submit(_render, report, suffix).result()
    runner.check()
    with replacing(path) as stream:
        stream.write(content)
    return document
