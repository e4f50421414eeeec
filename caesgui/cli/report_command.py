"""`caes report`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import FILE, as_json, changes_option, field_options, opened, print_json, working
from caesgui.cli.value_commands import engine_option
from caesgui.project import project_file
from caesgui.project.document import ReportDetails
from caesgui.report.export import export
from solver.errors import located


@click.command()
@click.argument("source", type=FILE)
@click.option(
    "--out", type=FILE, required=True, help="A .pdf, .html or .xlsx file; a .zip of CSV files; or a .toml case file."
)
@click.option(
    "--scenario", "scenarios", multiple=True, metavar="NAME", help="May be repeated. With no names, everything."
)
@click.option("--study", "studies", multiple=True, metavar="NAME", help="May be repeated.")
@click.option("--ladder/--no-ladder", default=True, show_default=True, help="Give each scenario its ladder.")
@field_options(ReportDetails)
@changes_option
@engine_option
@as_json
def report(
    source: Path,
    out: Path,
    scenarios: tuple[str, ...],
    studies: tuple[str, ...],
    ladder: bool,
    changes: dict[str, Any],
    engine: str,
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
    project = replace(project, report=project.report.changed(**{key: given for key, given in details.items() if given}))
    with working("Reporting") as runner:
        export(replace(document, project=project), scenario_ids, study_ids, out, runner, engine, ladder)
    if as_json:
        print_json({"out": str(out)})
    else:
        click.echo(f"Wrote {out}.")
