"""The commands that run studies."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import click

from caesgui import api
from caesgui.cli.common import (
    FILE,
    Command,
    as_json,
    assignment,
    field_options,
    literal,
    print_json,
    print_parts,
    source_options,
    working,
)
from caesgui.content.page import Column, Text, percent, unit
from caesgui.jobs.cluster import on_cluster
from caesgui.prices.rows import read_rows
from caesgui.project import file
from caesgui.scenarios.scenario import NamedPlant
from caesgui.studies.base import Context, Frame, Outcome, Study, check_with_scip, over_span, point, run_study, table_of
from caesgui.studies.foresight import Foresight, captured
from caesgui.studies.kinds import STUDIES
from solver.errors import InputError, located, suggest
from solver.fields import Model, specs
from solver.plant import Plant
from solver.presets import PLANTS

_NAMES = {"sizing": "size"}


def running_options(command: Command) -> Command:
    check = click.option("--check", is_flag=True, help="Solve a sample of the points with SCIP too.")
    return check(click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")(command))


def records(rows: Frame) -> list[dict[str, Any]]:
    return list(json.loads(rows.drop(columns="point", errors="ignore").to_json(orient="records", double_precision=15)))


def context_of(source: Path, scenario: str | None, changes: dict[str, Any]) -> Context:
    setup = api.load(source, scenario, changes)
    data_id, plant_id = setup.scenario.data_id or "data", setup.scenario.plant_id or "plant"
    project = file.load(source).project if file.is_project(source) else None
    plants, data = (dict(project.plants), dict(project.data)) if project else ({}, {})
    own = NamedPlant(name=plants[plant_id].name if project else setup.name, plant=setup.plant)
    base = replace(setup, scenario=setup.scenario.changed(data_id=data_id))
    return Context(base, plants | {plant_id: own}, data | {data_id: setup.data})


def _finish(source: Path, study: Study, context: Context, check: bool, scheduler: str | None = None) -> Outcome:
    with located(str(source)), working(study.title) as local, on_cluster(local, scheduler) as runner:
        context = replace(context, runner=runner)
        outcome = run_study(study, context)
        return check_with_scip(outcome, context) if check else outcome


def _show(outcome: Outcome, as_json: bool) -> None:
    if as_json:
        tables = {"rows" if name == "points" else name: records(rows) for name, rows in outcome.tables.items()}
        print_json(tables | {"currency": outcome.about.currency, "notes": outcome.about.notes})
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
        elif field.many and field.kind is not str:
            given = [part for text in given for part in text.split(",")]
        elif field.refers in ("plants", "data"):
            presets = {
                key: NamedPlant(name=PLANTS[key].label, plant=Plant(preset=key)) for key in given if key in PLANTS
            }
            context = replace(context, plants={**context.plants, **presets})
            ids = {item.name: own for own, item in getattr(context, field.refers).items()} | {
                key: key for key in presets
            }
            if wrong := next((name for name in given if name not in ids), None):
                raise InputError(f"There is no '{wrong}'.", suggest(wrong, ids))
            given = [ids[name] for name in given]
        values[key] = given
    return model(**values), context


def _command(kind: str, model: type[Study]) -> click.Command:
    @click.command(_NAMES.get(kind, kind), help=f"Run a {kind} study on SOURCE's scenario.")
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
            _finish(source, *_study_of(model, flags, context_of(source, scenario, changes)), check, scheduler), as_json
        )

    return command


@click.command()
@click.argument("source", type=FILE, metavar="PROJECT")
@click.option("--study", "name", help="Which study, if the project has several.")
@running_options
@as_json
def study(source: Path, name: str | None, check: bool, scheduler: str | None, as_json: bool) -> None:
    """Run one of a project's own studies."""
    project = file.load(source).project
    with located(str(source)):
        study_id = project.named("studies", name, "--study")
        context = project.context(study_id)
    _show(_finish(source, project.studies[study_id], context, check, scheduler), as_json)


@click.command()
@click.argument("source", type=FILE)
@click.option(
    "--vary", multiple=True, required=True, metavar="KEY=A,B,C", help="May be repeated, for every combination."
)
@source_options
@as_json
def sweep(source: Path, vary: tuple[str, ...], scenario: str | None, changes: dict[str, Any], as_json: bool) -> None:
    """Net revenue at every combination of some inputs' values."""
    grid = {key: [literal(text.strip(), key) for text in values.split(",")] for key, values in map(assignment, vary)}
    combinations = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    context = context_of(source, scenario, changes)
    with located(str(source)), working("Sweeping") as runner:
        points = [
            {"case": at + 1, "point": point(json.loads(json.dumps(each, default=str)))}
            for at, each in enumerate(combinations)
        ]
        found = over_span(replace(context, runner=runner).yearly(points), ["case"])
    shown = [json.loads(row["point"])["changes"] for row in points]  # type: ignore[arg-type]
    synthetic = ["The prices are synthetic."] * context.base.data.info.synthetic
    if as_json:
        rows = [
            each | {"net_revenue": net, "net_revenue_per_kw_year": per}
            for each, net, per in zip(shown, found.net_revenue, found.value, strict=True)
        ]
        print_json({"rows": rows, "notes": [*synthetic, *context.notes]})
        return
    sign = unit("¤", context.base.data.info.currency)
    columns = {key: Column(key) for key in grid} | {
        "net_revenue": Column("Net revenue", sign, 0),
        "value": Column("Net revenue", f"{sign}/kW-yr", 2),
    }
    found = found.assign(**{key: [str(each[key]) for each in shown] for key in grid})
    print_parts([table_of(found, "Sweep", columns), *map(Text, [*synthetic, *context.notes])])


@click.command()
@click.argument("source", type=FILE)
@click.option("--lag-hours", type=float, default=24, show_default=True)
@source_options
@as_json
def backcast(source: Path, lag_hours: float, scenario: str | None, changes: dict[str, Any], as_json: bool) -> None:
    """The share of the optimum that its own schedule captures when it is moved later."""
    wanted = Foresight(lag_hours=(lag_hours,), plan_on_forecast=False, score_schedule=False)
    outcome = _finish(source, wanted, context_of(source, scenario, changes), False)
    rows = outcome.tables["points"]
    rows = rows[rows.way == rows.way.iloc[0]]
    share = records(captured(rows, ["way"]))[0]["captured"]
    if as_json:
        print_json(
            {
                "captured_fraction": share,
                "lag_hours": lag_hours,
                "years": records(captured(rows, ["year_label"])),
                "notes": outcome.about.notes,
            }
        )
    else:
        print_parts(
            [Text("The optimum earns nothing." if share is None else f"Captured: {percent(share, 1)}"), *outcome.page()]
        )


COMMANDS: list[click.Command] = [study, sweep, backcast, *(_command(kind, model) for kind, model in STUDIES.items())]
