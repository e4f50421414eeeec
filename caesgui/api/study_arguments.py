"""A study's fields as a program gives them: by names and tables, where a project has ids and rows."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from caesgui.api.column_units import field_unit
from caesgui.api.imported_prices import Prices, data_of
from caesgui.prices.small_tables import read_rows
from caesgui.project.document import Project
from caesgui.project.project_edits import plant_named, with_data
from caesgui.studies.catalogue import STUDIES, study_from
from caesgui.studies.study import Study
from solver.errors import InputError, located, suggest
from solver.fields import Model, Spec, specs
from solver.inputs.plant import Plant

_BY_NAME = {"plants": "plants", "data": "prices"}  # what a field refers to, and the argument that takes its names


def _takes_names(field: Spec) -> bool:
    return field.many and field.refers in _BY_NAME


def _arguments(model: type[Study]) -> dict[str, Spec]:
    own = (field for key, field in specs(model).items() if key not in Study.model_fields)
    return {_BY_NAME[field.refers] if _takes_names(field) else field.key: field for field in own}


def arguments_of(project: Project, study: Study) -> dict[str, Any]:
    """Those that would make it again. What it names that has been deleted is None."""

    def name(own: str | None) -> str | None:
        return project.item(own).name if own and project.group_of(own) else None

    values = study.model_dump()
    fields = {
        argument: tuple(map(name, values[field.key])) if _takes_names(field) else values[field.key]
        for argument, field in _arguments(type(study)).items()
    }
    return {"kind": study.kind, "scenario": name(study.scenario_id), **fields}


def study_fields(kind: str | None = None) -> pd.DataFrame:
    """What each kind of study takes, or this kind: a row for each field."""
    models = STUDIES if kind is None else {kind: type(study_from({"kind": kind}))}
    rows = [
        {
            "study": own,
            "field": name,
            "label": field.label,
            "default": field.default,
            "unit": field_unit(field).replace("¤", "money"),
            "takes": "table" if _is_table(field) else "list" if field.many else "value",
            "choices": tuple(specs(field.kind) if _is_table(field) else field.choices or ()),
            "help": " ".join(filter(None, (field.help, field.blank and f"Left out: {field.blank}."))),
        }
        for own, model in models.items()
        for name, field in _arguments(model).items()
    ]
    return pd.DataFrame(rows)


def _is_table(field: Spec) -> bool:
    return isinstance(field.kind, type) and issubclass(field.kind, Model)


def listed(given: Any) -> list[Any]:
    """One value, or any sequence of them, as a list of plain values."""
    is_one = isinstance(given, str | Mapping | Model) or not isinstance(given, Iterable)
    return [each.item() if hasattr(each, "dtype") else each for each in ([given] if is_one else given)]


def _rows(field: Spec, given: Any) -> list[Any]:
    if isinstance(given, str | PathLike):
        return list(read_rows(Path(given), field.kind))
    return list(given.to_dict("records")) if isinstance(given, pd.DataFrame) else listed(given)


def _with_item(project: Project, group: str, given: Any) -> tuple[Project, str]:
    if group == "data" and isinstance(given, Prices):
        return with_data(project, data_of(given))
    if not isinstance(given, str):
        remedy = (
            "Give its name. A plant of your own joins the project with a scenario."
            if isinstance(given, Plant)
            else "Give its name."
        )
        raise InputError(f"{str(given)[:60]!r} cannot be used.", remedy)
    return plant_named(project, given) if group == "plants" else (project, project.named(group, given, ""))


def with_arguments(project: Project, study: Study, arguments: Mapping[str, Any]) -> tuple[Project, Study]:
    """The study with these fields, and the project with any presets and prices that they bring."""
    known, values = _arguments(type(study)), {}
    for name, given in arguments.items():
        if name not in known:
            raise InputError(f"The {study.kind} study has no such field.", suggest(name, known), key=name)
        field = known[name]
        with located(key=name):
            if given is None:
                given = field.default
            elif _is_table(field):
                given = _rows(field, given)
            elif _takes_names(field):
                ids = []
                for each in listed(given):
                    project, own = _with_item(project, field.refers, each)
                    ids.append(own)
                given = ids
            elif field.many:
                given = listed(given)
        values[field.key] = given
    return project, study.changed(**values)
