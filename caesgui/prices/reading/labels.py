"""A column with few different values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solver.inputs.market import Flags, Ints


@dataclass(frozen=True)
class Labels:
    """Each row's position in `names`."""

    codes: Ints
    names: list[str]

    @staticmethod
    def constant(name: str, rows: int) -> Labels:
        return Labels(np.zeros(rows, dtype=np.int64), [name])

    def where(self, rows: Flags) -> Labels:
        """The names stay as they are, even those that no row has any more."""
        return Labels(self.codes[rows], self.names)

    def map(self, function: Callable[[str], Any]) -> Any:
        """The function of each row's value, called once per different value."""
        return np.array([function(name) for name in self.names])[self.codes]

    def renamed(self, function: Callable[[str], str]) -> Labels:
        names = [function(name) for name in self.names]
        positions = {name: position for position, name in enumerate(dict.fromkeys(names))}
        if len(positions) == len(names):
            return Labels(self.codes, names)
        return Labels(np.array([positions[name] for name in names], dtype=np.int64)[self.codes], list(positions))

    def pair(self, other: Labels, join: Callable[[str, str], str]) -> Labels:
        width = len(other.names)
        pairs = pc.dictionary_encode(pa.array(self.codes.astype(np.int64) * width + other.codes))
        names = [join(self.names[both // width], other.names[both % width]) for both in pairs.dictionary.to_pylist()]
        return Labels(pairs.indices.to_numpy(), names).renamed(str)
