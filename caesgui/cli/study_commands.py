"""The commands that run studies."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import (
    FILE,
    Command,
    as_json,
    assignment,
    field_options,
    literal,
    opened,
    print_json,
    print_parts,
    source_options,
    working,
)
from caesgui.jobs.cluster import on_cluster
from caesgui.pages.answer import findings_page
from caesgui.pages.json_summary import told
from caesgui.pages.parts import Column, Table, Text, percent
from caesgui.prices.small_tables import read_rows
from caesgui.project import project_file
from caesgui.project.document import Project
from caesgui.scenarios.scenario import NamedPlant
from caesgui.studies.catalogue import STUDIES
from caesgui.studies.context import Context
from caesgui.studies.foresight_study import Foresight, captured
from caesgui.studies.investment_sensitivity import measure_columns
from caesgui.studies.points import Frame, frame
from caesgui.studies.remarks import Remarks
from caesgui.studies.study import Outcome, Study, check_with_scip, run_study, warnings_table
from caesgui.studies.sweep import count_cases, sweep
from solver.errors import InputError, located, suggest
from solver.fields import Model, specs
from solver.inputs.built_in import BUILT_IN
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS

_NAMES = {"sizing": "size"}


def running_options(command: Command) -> Command:
    check = click.option("--check", is_flag=True, help="Solve a sample of the points with SCIP too.")
    return check(click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")(command))


def records(rows: Frame) -> list[dict[str, Any]]:
    return list(json.loads(rows.drop(columns="point", errors="ignore").to_json(orient="records", double_precision=15)))


def _finish(source: Path, study: Study, context: Context, check: bool, scheduler: str | None = None) -> Outcome:
    with located(str(source)), working(study.title) as local, on_cluster(local, scheduler) as runner:
        context = replace(context, runner=runner)
        outcome = run_study(study, context)
        return check_with_scip(outcome, context) if check else outcome


def _show(outcome: Outcome, as_json: bool) -> None:
    if as_json:
        tables = {"rows" if name == "points" else name: records(rows) for name, rows in outcome.tables.items()}
        print_json(tables | {"currency": outcome.about.currency} | told(outcome.about.notes, outcome.about.findings))
    else:
        print_parts(outcome.page())


def _study_of(model: type[Study], flags: dict[str, Any], context: Context) -> tuple[Study, Context]:
    """Lists may be written with commas, tables are files, and plants and data go by name; a preset is a plant too."""
    values = {}
    for key, given in flags.items():
        field = specs(model)[key]
        if given in (None, ()):
            continue
        if isinstance(field.kind, type) and issubclass(field.kind, Model):
            given = [row for path in given for row in read_rows(Path(path), field.kind)]
        elif field.refers == "products":  # the built-in ones may be written in any case
            given = [key.lower() if key.lower() in BUILT_IN else key for key in given]
        elif field.many and field.kind is not str:
            given = [part for text in given for part in text.split(",")]
        elif field.refers in ("plants", "data"):
            ids = {item.name: own for own, item in getattr(context, field.refers).items()}
            for name in given if field.refers == "plants" else ():
                if name in PLANTS and name not in ids:
                    label = Project(plants=context.plants).free_name("plants", PLANTS[name].label)
                    preset = NamedPlant(name=label, plant=Plant(preset=name))
                    context, ids[name] = replace(context, plants={**context.plants, name: preset}), name
            if wrong := next((name for name in given if name not in ids), None):
                raise InputError(f"There is no '{wrong}'.", suggest(wrong, ids))
            given = [ids[name] for name in given]
        values[key] = given
    return model(**values), context


def _command(kind: str, model: type[Study]) -> click.Command:
    @click.command(_NAMES.get(kind, kind), help=f"Run the study '{model.title}' on SOURCE's scenario.")
    @click.argument("source", type=FILE)
    @source_options
    @field_options(model, leave_out=("name", "scenario_id"))
    @running_options
    @as_json
    def command(
        source: Path,
        scenario: str | None,
        changes: dict[str, Any],
        check: bool,
        scheduler: str | None,
        as_json: bool,
        **flags: Any,
    ) -> None:
        _show(
            _finish(source, *_study_of(model, flags, opened(source).context(scenario, changes)), check, scheduler),
            as_json,
        )

    return command


@click.command()
@click.argument("source", type=FILE, metavar="PROJECT")
@click.option("--study", "name", help="Which study, if the project has several.")
@running_options
@as_json
def study(source: Path, name: str | None, check: bool, scheduler: str | None, as_json: bool) -> None:
    """Run one of a project's own studies."""
    if not project_file.is_project(source):
        raise InputError(
            "A case file has no studies.", "Name a project, or use the study's own command.", place=str(source)
        )
    project = opened(source).document({}).project
    with located(str(source)):
        study_id = project.named("studies", name, "--study")
        context = project.context(study_id)
    _show(_finish(source, project.studies[study_id], context, check, scheduler), as_json)


@click.command("sweep")
@click.argument("source", type=FILE)
@click.option(
    "--vary", multiple=True, required=True, metavar="KEY=A,B,C", help="May be repeated, for every combination."
)
@source_options
@as_json
def sweep_command(
    source: Path, vary: tuple[str, ...], scenario: str | None, changes: dict[str, Any], as_json: bool
) -> None:
    """Net revenue, break-even, returns and debt at every combination of some inputs' values."""
    grid = {key: [literal(text.strip(), key) for text in values.split(",")] for key, values in map(assignment, vary)}
    if len(grid) < len(vary):
        raise InputError("A key is varied twice.", "List all its values in one --vary.", key="--vary")
    count_cases(grid)
    inputs, remarks = opened(source), Remarks()
    with working("Sweeping") as runner:
        rows = sweep(lambda varied: inputs.setup(scenario, changes | varied), grid, runner, remarks)
    if as_json:
        content = {"rows": json.loads(json.dumps(rows, default=str)), "warnings_by_case": remarks.warnings_by_case}
        print_json(content | told(remarks.notes, remarks.findings))
        return
    columns = {
        "currency": Column("Currency"),
        "net_revenue": Column("Net revenue", digits=0),
        "net_revenue_per_kw_year": Column("Net revenue", "per kW-yr", 2),
        "break_even_per_kw": Column("Break-even", "per kW", 0),
        "capital_cost_per_kw": Column("Capital cost", "per kW", 0),
    }
    columns |= {
        key: each for key, each in measure_columns("per kW").items() if any(row[key] is not None for row in rows)
    }
    cells = [[*(str(row[key]) for key in grid), *(row[key] for key in columns)] for row in rows]
    table = Table("Sweep", [*map(Column, grid), *columns.values()], cells)
    warned = [warnings_table(frame(remarks.warnings_by_case))] if remarks.warnings_by_case else []
    print_parts([table, *findings_page(remarks.findings), *warned, *map(Text, remarks.notes)])


@click.command()
@click.argument("source", type=FILE)
@click.option("--lag-hours", type=float, default=24, show_default=True)
@source_options
@as_json
def backcast(source: Path, lag_hours: float, scenario: str | None, changes: dict[str, Any], as_json: bool) -> None:
    """The share of the optimum that its own schedule captures when it is moved later."""
    wanted = Foresight(lag_hours=(lag_hours,), plan_on_forecast=False, score_schedule=False)
    outcome = _finish(source, wanted, opened(source).context(scenario, changes), False)
    rows = outcome.tables["points"]
    rows = rows[rows.way == rows.way.iloc[0]]
    share = records(captured(rows, ["way"]))[0]["captured"]
    if as_json:
        print_json(
            {
                "captured_fraction": share,
                "lag_hours": lag_hours,
                "years": records(captured(rows, ["year_label"])),
            }
            | told(outcome.about.notes, outcome.about.findings)
        )
    else:
        print_parts(
            [Text("The optimum earns nothing." if share is None else f"Captured: {percent(share, 1)}"), *outcome.page()]
        )


COMMANDS: list[click.Command] = [
    study,
    sweep_command,
    backcast,
    *(_command(kind, model) for kind, model in STUDIES.items()),
]
