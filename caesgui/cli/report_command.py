"""`caes report`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import FILE, as_json, changes_option, field_options, opened, print_json, working
from caesgui.project import project_file
from caesgui.project.document import Project
from caesgui.project.report_details import APPENDICES, ReportDetails, owners_and_topic, read_logo
from caesgui.report.chapters import STUDY, open_to_comment
from caesgui.report.export import export
from solver.engines.methods import ENGINES
from solver.errors import InputError, located, suggest

_ALL, _NONE = "all", "none"


def _commented(project: Project, sections: Iterable[str], comments: Iterable[str]) -> ReportDetails:
    """A section is named by its topic, which stands for every scenario's; as SCENARIO/TOPIC; or as its study is."""
    keys: dict[str, list[str]] = {}
    for key in sections:
        owners, topic = owners_and_topic(key)
        name = project.item(owners[0]).name if len(owners) == 1 else ""
        for wanted in [name] if topic == STUDY else [topic, *[f"{name}/{topic}"] * bool(name)]:
            keys.setdefault(wanted, []).append(key)
    details = project.report
    for comment in comments:
        name, equals, text = comment.partition("=")
        if own := max((each for each in keys if comment.startswith(f"{each}=")), key=len, default=None):
            name, text = own, comment[len(own) + 1 :]  # a name may have an equals sign of its own
        if not equals:
            raise InputError(f"'{name}' gives no text.", "Write it like answer=TEXT.", place="--comment")
        if name.strip() not in keys:
            raise InputError(f"This report has no section '{name}'.", suggest(name, keys), place="--comment")
        for key in keys[name.strip()]:
            details = details.with_comment(key, text)
    return details


@click.command()
@click.argument("source", type=FILE)
@click.option(
    "--out",
    type=FILE,
    required=True,
    help="A .pdf, .docx, .html or .xlsx file; a .zip of CSV files; or a .toml case file.",
)
@click.option(
    "--scenario", "scenarios", multiple=True, metavar="NAME", help="May be repeated. With no names, everything."
)
@click.option("--study", "studies", multiple=True, metavar="NAME", help="May be repeated.")
@click.option("--ladder/--no-ladder", default=True, show_default=True, help="Give each scenario its ladder.")
@field_options(ReportDetails, leave_out=["appendices"])
@click.option(
    "--appendix",
    "appendices",
    type=click.Choice([*APPENDICES, _ALL, _NONE]),
    multiple=True,
    help="May be repeated. Left out, those that the project has chosen.",
)
@click.option("--logo", type=FILE, help="A PNG or JPEG picture, in place of the project's.")
@click.option("--comment", "comments", multiple=True, metavar="SECTION=TEXT", help="Commentary. May be repeated.")
@changes_option
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    help="Solves what has no current result; left out, scip. Naming scip also has it confirm a fast result.",
)
@as_json
def report(
    source: Path,
    out: Path,
    scenarios: tuple[str, ...],
    studies: tuple[str, ...],
    ladder: bool,
    changes: dict[str, Any],
    appendices: tuple[str, ...],
    logo: Path | None,
    comments: tuple[str, ...],
    engine: str | None,
    as_json: bool,
    **details: Any,
) -> None:
    """Write a report on SOURCE. Whatever has no current result is solved first."""
    inputs = opened(source)
    document = inputs.document(changes)
    inputs.protect(out)
    project, everything = document.project, not scenarios and not studies
    with located(str(source)):
        scenario_ids = (
            list(project.scenarios) if everything else [project.named("scenarios", name, "") for name in scenarios]
        )
        study_ids = list(project.studies) if everything else [project.named("studies", name, "") for name in studies]
    if project_file.is_project(source):
        studied = filter(None, (project.studies[own].scenario_id for own in study_ids))
        project = inputs.document(changes, [*scenario_ids, *studied]).project
    details = {key: given for key, given in details.items() if given} | ({"logo": read_logo(logo)} if logo else {})
    if appendices:
        details["appendices"] = [key for key in APPENDICES if key in appendices or _ALL in appendices]
    project = replace(project, report=project.report.changed(**details))
    sections = open_to_comment(project, scenario_ids, study_ids, ladder)
    project = replace(project, report=_commented(project, sections, comments))
    document, confirm = replace(document, project=project), engine == "scip"
    with working("Reporting") as runner:
        export(document, scenario_ids, study_ids, out, runner, engine or "scip", ladder, confirm)
    if as_json:
        print_json({"out": str(out)})
    else:
        click.echo(f"Wrote {out}.")
