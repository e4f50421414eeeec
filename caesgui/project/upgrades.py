"""Bringing an older project.json up to the present format, in memory."""

from collections.abc import Callable
from typing import Any

from caesgui import APP_NAME
from caesgui.prices.regions import CAISO_SYSTEM, OWN_SHARE
from caesgui.prices.series import place_and_stage
from caesgui.project.archive import damaged
from solver.errors import InputError
from solver.inputs.built_in import CONTINGENCY
from solver.inputs.trading import REAL_TIME

FORMAT_VERSION = 8

Json = dict[str, Any]


def _each(table: Any, change: Callable[[Json], Json]) -> Json:
    """Entries that are no tables stay as they are, for the reader to refuse."""
    entries = table.items() if isinstance(table, dict) else ()
    return {key: change(entry) if isinstance(entry, dict) else entry for key, entry in entries}


def _name_the_model(old: Json) -> Json:
    """Format 1 does not say which model made its results: all are of the first."""

    def stamped(made: Any) -> Any:
        return made | {"model_version": 1} if isinstance(made, dict) else made

    return old | {
        "results": _each(old.get("results"), lambda roles: _each(roles, stamped)),
        "outcomes": _each(old.get("outcomes"), lambda outcome: outcome | {"about": stamped(outcome.get("about"))}),
    }


def _flag_conflicts(old: Json) -> Json:
    """Format 2 says only in a note that an import settled conflicts. It has no products or rulebook of its own."""

    def flagged(data: Json) -> Json:
        notes = info.get("notes") if isinstance(info := data.get("info"), dict) else None
        found = isinstance(notes, list) and any(str(note).startswith("Conflicts") for note in notes)
        return data | {"info": data["info"] | {"has_conflicts": True}} if found else data

    return old | {"data": _each(old["data"], flagged)} if isinstance(old.get("data"), dict) else old


def _leave_services_open(old: Json) -> Json:
    """Format 2 writes out a comparison's default services, which now follow the scenario's products."""

    def opened(study: Json) -> Json:
        is_default = study.get("kind") == "compare" and study.get("services") == list(CONTINGENCY)
        return study | {"services": None} if is_default else study

    return old | {"studies": _each(old["studies"], opened)} if isinstance(old.get("studies"), dict) else old


def _state_stages(old: Json) -> Json:
    """Format 3 ends a real-time series' location in "(real time)" if it has a day-ahead twin. It keeps CAISO's nested
    regions under their bare names, and says so only in a note.
    """

    def staged(info: Json, is_nested: bool) -> Json:
        new = {key: value for key, value in info.items() if key != "market"}
        if info.get("market") == "real time":
            new["stage"] = REAL_TIME
            if info.get("suffix"):
                new |= {"location": place_and_stage(str(info.get("location")))[0], "suffix": ""}
        if is_nested and str(place := new.get("location")).startswith("AS_") and place != CAISO_SYSTEM:
            new |= {"location": f"{place}{OWN_SHARE}", "suffix": OWN_SHARE}
        return new

    def of_data(data: Json) -> Json:
        info, series = data.get("info"), data.get("series")
        if not isinstance(info, dict) or not isinstance(series, list):
            return data
        notes = info["notes"] if isinstance(info.get("notes"), list) else []
        if nested := [note for note in notes if "CAISO's reserve regions are nested" in str(note)]:
            info = info | {"notes": [note for note in notes if note not in nested]}
        upgraded = [
            each | {"info": staged(each["info"], bool(nested))}
            if isinstance(each, dict) and isinstance(each.get("info"), dict)
            else each
            for each in series
        ]
        return data | {"info": info, "series": upgraded}

    return old | {"data": _each(old["data"], of_data)} if isinstance(old.get("data"), dict) else old


# UPGRADES[n] is a pure function from format n to n + 1. Each format keeps a file in tests/fixtures.
UPGRADES: dict[int, Callable[[Json], Json]] = {
    1: _name_the_model,
    2: lambda old: _leave_services_open(_flag_conflicts(old)),
    3: _state_stages,
    4: dict,  # format 5 only adds keys to a plant, and a column to its schedule
    5: dict,  # format 6 only adds trading, and the ladder
    6: dict,  # format 7 only adds the lender's case
    7: dict,  # format 8 only adds SCIP's confirmation, the report's logo and commentary, and studies and their fields
}


def upgraded(content: Any) -> Json:
    version = content.get("format_version") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise damaged("it states no format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"It was saved by a newer {APP_NAME}, in format {version}; this one reads up to format {FORMAT_VERSION}.",
            f"Install the newer {APP_NAME}.",
        )
    for older in range(version, FORMAT_VERSION):
        content = {**UPGRADES[older](content), "format_version": older + 1}
    return dict(content)
