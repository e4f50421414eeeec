"""The kinds of study."""

from typing import Any

from caesgui.studies.base import Study
from caesgui.studies.bounds import Bounds
from caesgui.studies.compare import Compare
from caesgui.studies.foresight import Foresight
from caesgui.studies.large import ImpactStudy, LineStudy
from caesgui.studies.operation import OperationStudy
from caesgui.studies.screen import Screen
from caesgui.studies.sensitivity import Sensitivity
from caesgui.studies.sizing import Sizing
from solver.errors import InputError, suggest

STUDIES: dict[str, type[Study]] = {
    each.model_fields["kind"].default: each
    for each in (Compare, OperationStudy, Sensitivity, Sizing, Foresight, Bounds, Screen, ImpactStudy, LineStudy)
}


def study_from(fields: dict[str, Any]) -> Study:
    if (kind := str(fields.get("kind"))) not in STUDIES:
        raise InputError(f"'{kind}' is not a kind of study.", suggest(kind, STUDIES))
    return STUDIES[kind](**fields)
