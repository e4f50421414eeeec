"""Bringing an older project.json up to the present format, in memory."""

from collections.abc import Callable
from typing import Any

from caesgui import APP_NAME
from caesgui.project.archive import damaged
from solver.errors import InputError

FORMAT_VERSION = 1

Json = dict[str, Any]

# UPGRADES[n] is a pure function from format n to n + 1. Each format keeps a file in tests/fixtures.
UPGRADES: dict[int, Callable[[Json], Json]] = {}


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
