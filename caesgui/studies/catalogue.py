"""The kinds of study."""

from typing import Any

from caesgui.studies.actual_study import ActualStudy
from caesgui.studies.bounds_study import Bounds
from caesgui.studies.compare_study import Compare
from caesgui.studies.duration_study import DurationStudy
from caesgui.studies.foresight_study import Foresight
from caesgui.studies.gas_study import GasStudy
from caesgui.studies.operation_study import OperationStudy
from caesgui.studies.screen_study import Screen
from caesgui.studies.sensitivity_study import Sensitivity
from caesgui.studies.site_studies import ImpactStudy, LineStudy
from caesgui.studies.sizing_study import Sizing
from caesgui.studies.split_study import Split
from caesgui.studies.study import Study
from solver.errors import InputError, suggest

STUDIES: dict[str, type[Study]] = {
    each.model_fields["kind"].default: each
    for each in (
        Compare,
        OperationStudy,
        Sensitivity,
        Sizing,
        Foresight,
        Bounds,
        Screen,
        ImpactStudy,
        LineStudy,
        DurationStudy,
        Split,
        GasStudy,
        ActualStudy,
    )
}


def study_from(fields: dict[str, Any]) -> Study:
    if (kind := str(fields.get("kind"))) not in STUDIES:
        raise InputError(f"'{kind}' is not a kind of study.", suggest(kind, STUDIES))
    return STUDIES[kind](**fields)
