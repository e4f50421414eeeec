"""The cases of a study, and the tables that their rows make."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeAlias

from solver.inputs.plant import Plant

if TYPE_CHECKING:
    from pandas import DataFrame, Series

Frame: TypeAlias = "DataFrame"
Values: TypeAlias = "Series"


class Way(StrEnum):
    ARBITRAGE = "Arbitrage only"
    CO_OPTIMISED = "Co-optimised"


@dataclass(frozen=True)
class Point:
    """How one case of a study differs from its scenario.

    With `arbitrage` it is that case without its services, on the very same steps, as a scenario's 'reserves add' is.
    """

    changes: Mapping[str, Any] = field(default_factory=dict)
    plant: Plant | None = None
    data_id: str | None = None
    arbitrage: bool = False

    @property
    def text(self) -> str:
        """As a stored table keeps it, and a chart hands it back."""
        parts = {"changes": self.changes, "plant": self.plant and self.plant.model_dump(), "data_id": self.data_id}
        return json.dumps(parts | ({"arbitrage": True} if self.arbitrage else {}))

    @staticmethod
    def read(text: str) -> Point:
        parts = json.loads(text)
        return Point(**parts | {"plant": parts["plant"] and Plant(**parts["plant"])})


@dataclass(frozen=True)
class Trial:
    """A point. Each study adds the fields that label its rows."""

    point: Point
    place: str = field(default="", kw_only=True)  # its label, where the study is moved to chosen locations

    @property
    def subject(self) -> str:
        """What tells the study's cases apart for its reader, such as a location."""
        return self.place

    @property
    def labels(self) -> dict[str, Any]:
        own = {key: value for key, value in vars(self).items() if key not in ("point", "place")}
        return {"location": self.place} | own if self.place else own


@dataclass(frozen=True)
class PlantTrial(Trial):
    plant: str

    @property
    def subject(self) -> str:
        return ", ".join(filter(None, (self.plant, self.place)))


def _cells(part: Any) -> Mapping[str, Any]:
    if isinstance(part, Trial):
        labels = {key: str(value) if isinstance(value, Way) else value for key, value in part.labels.items()}
        return labels | {"point": part.point.text}
    if isinstance(part, tuple):
        return {key: value for each in part for key, value in _cells(each).items()}
    return part if isinstance(part, Mapping) else vars(part)


def frame(rows: Iterable[Any]) -> Frame:
    """A table of dataclasses, with a column per field. A tuple of them is one row, side by side."""
    import pandas as pd

    return pd.DataFrame([_cells(row) for row in rows])


def from_columns(columns: Mapping[str, Any]) -> Frame:
    import pandas as pd

    return pd.DataFrame(columns)
