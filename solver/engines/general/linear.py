"""Writing down a small linear programme whose numbers may differ from step to step."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.engines.general.records import LEVEL, ONE, VARIABLES
from solver.inputs.market import Floats
from solver.inputs.services import PerStep


@dataclass(frozen=True)
class Linear:
    """Σ weight × column, where the columns are ONE, the LEVEL at the step's start, and the variables."""

    weights: dict[int, PerStep] = field(default_factory=dict)
    __array_ufunc__ = None  # so that array × Linear is a Linear

    def __add__(self, other: Linear | PerStep) -> Linear:
        weights = dict(self.weights)
        for column, weight in (other.weights if isinstance(other, Linear) else {ONE: other}).items():
            weights[column] = weights[column] + weight if column in weights else weight
        return Linear(weights)

    def __rmul__(self, factor: PerStep) -> Linear:
        if isinstance(factor, np.ndarray) or factor:
            return Linear({column: factor * weight for column, weight in self.weights.items()})
        return Linear()

    def __sub__(self, other: Linear | PerStep) -> Linear:
        return self + -1 * other


def total(terms: Iterable[Linear]) -> Linear:
    return sum(terms, Linear())


@dataclass(frozen=True)
class Scaled:
    """A multiple of a series, so that many numbers can share one."""

    factor: float
    series: Floats


@dataclass
class Range:
    """The values that a quantity may take, cut at `points`. Between them it earns `slopes`, which must fall.

    The line of the piece `origin` passes through zero.
    """

    points: Sequence[PerStep | Scaled]
    slopes: Sequence[PerStep | Scaled] = (0.0,)
    origin: int = 0


class StepProgramme:
    """Maximise `pay`, plus what the ranges earn. The step leaves the store at `landing`."""

    def __init__(self, storage_mwh: float) -> None:
        self.pay = self.landing = Linear()
        self.variables: dict[int, Range] = {}
        self.rows: list[tuple[Linear, Range]] = []
        self._most = {LEVEL: storage_mwh}

    def variable(self, most: PerStep) -> Linear:
        """From 0 to `most`. In a step where that is negative, the programme has no solution."""
        return self.in_pieces(Range((0.0, most)), _greatest(most))

    def in_pieces(self, own: Range, most: float) -> Linear:
        """A variable whose range begins at 0, and in no step goes beyond `most`."""
        column = VARIABLES + len(self.variables)
        self.variables[column], self._most[column] = own, max(most, 0.0)
        return Linear({column: 1.0})

    def at_most(self, amount: Linear, limit: PerStep) -> None:
        """A row that cannot bind is left out, and one that bounds a single variable becomes its bound."""
        weights = dict(amount.weights)
        limit = limit - weights.pop(ONE, 0.0)
        highest = sum(max(_greatest(weight), 0) * self._most[column] for column, weight in weights.items())
        lowest = -sum(max(_greatest(-weight), 0) * self._most[column] for column, weight in weights.items())
        tightest = -_greatest(-limit)
        if highest <= tightest:
            return
        (column, weight), *others = weights.items() or [(LEVEL, 0.0)]
        own = self.variables.get(column)
        if own and not others and not isinstance(most := own.points[1], Scaled) and _greatest(-weight) < 0:
            own.points = (0.0, np.minimum(most, limit / weight))
            self._most[column] = max(_greatest(own.points[1]), 0.0)
        else:
            self.rows.append((Linear(weights), Range((min(lowest, tightest) - self._most[LEVEL], limit))))


def _greatest(values: PerStep) -> float:
    return float(values.max() if isinstance(values, np.ndarray) else values)
