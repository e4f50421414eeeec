"""Which licences and libraries the bundle may hold, as licences/components.toml says."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).with_name("licences")
TABLE = "installer/licences/components.toml"


@dataclass(frozen=True)
class Component:
    """Code that is known by the name of the binary that holds it, because no metadata describes it."""

    name: str
    files: str
    licence: str
    notices: Sequence[str] = ()
    source: str = ""
    remark: str = ""
    reported: str = ""

    def is_in(self, binary: str) -> bool:
        return bool(re.match(self.files, binary))


_table = tomllib.loads((FOLDER / "components.toml").read_text("utf-8"))
ALLOWED: dict[str, list[str]] = _table["allowed"]
DISTRIBUTIONS: dict[str, str] = _table["distributions"]
COMPONENTS = [Component(**entry) for entry in _table["component"]]


def _split(expression: str, operator: str) -> list[str]:
    """At each `operator` outside brackets."""
    parts: list[str] = []
    for piece in expression.split(f" {operator} "):
        if parts and parts[-1].count("(") > parts[-1].count(")"):
            parts[-1] += f" {operator} {piece}"
        else:
            parts.append(piece)
    return parts


def chosen(expression: str) -> list[str]:
    """The allowed licences that satisfy an SPDX expression, taking the first of alternatives; empty if none do."""
    if len(alternatives := _split(expression, "OR")) > 1:
        return next(filter(None, map(chosen, alternatives)), [])
    if len(required := _split(expression, "AND")) > 1:
        each = [chosen(part) for part in required]
        return [licence for licences in each for licence in licences] if all(each) else []
    if expression.startswith("(") and expression.endswith(")"):
        return chosen(expression[1:-1])
    return [expression] if expression in ALLOWED else []
