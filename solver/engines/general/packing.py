"""The moves, as arrays for the kernels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.dynamic.search import TooIntricate
from solver.engines.general.linear import Range, Scaled
from solver.engines.general.moves import Move
from solver.engines.general.records import (
    LANDING,
    MOST_COLUMNS,
    MOST_POINTS,
    MOST_ROWS,
    MOVE,
    SOURCE,
    VARIABLES,
    WALL,
    Records,
)
from solver.inputs.market import Floats
from solver.inputs.plant import Plant
from solver.inputs.services import PerStep

MOST_STRIPS = 500  # of a move in a step: beyond about this many, tracing is quicker


class Packed(NamedTuple):
    moves: Records
    sources: Records
    pool: Floats


def packed(moves: Sequence[Move], plant: Plant) -> Packed:
    table, numbers, edges = np.zeros(len(moves), MOVE), list[PerStep](), plant.band_edges_mwh
    for record, move in zip(table, moves, strict=True):
        lp, first = move.programme, len(numbers)
        rows, columns = [lp.pay, lp.landing, *(amount for amount, _ in lp.rows)], VARIABLES + len(lp.variables)
        numbers += [row.weights.get(column, 0.0) for row in rows for column in range(columns)]
        points, slopes, origins = list[PerStep](), list[PerStep](), []
        for each in (*lp.variables.values(), Range((-WALL, WALL)), *(own for _, own in lp.rows)):
            origins.append(len(points) + 1 + each.origin)
            points += [-WALL, *each.points]
            slopes += [WALL, *each.slopes, -WALL]
        numbers += points + slopes
        if columns > MOST_COLUMNS or len(rows) > MOST_ROWS or len(points) > MOST_POINTS:
            raise TooIntricate
        record["mode"], record["first"], record["most_strips"] = move.mode, first, MOST_STRIPS
        record["low"], record["high"] = max(edges[move.band], plant.min_level_mwh), edges[move.band + 1]
        record["rows"], record["columns"], record["points"] = len(rows), columns, len(points)
        record["column_at"][VARIABLES:columns] = origins[: len(lp.variables)]
        record["row_at"][LANDING : len(rows)] = origins[len(lp.variables) :]
    return Packed(table, *_pooled(numbers))


def _pooled(numbers: Sequence[PerStep | Scaled]) -> tuple[Records, Floats]:
    """The pool begins with a 1, for the numbers that are the same in every step. Then it has each series once."""
    pool, offsets, size, sources = [np.ones(1)], dict[int, int](), 1, []
    for number in numbers:
        factor, series = (number.factor, number.series) if isinstance(number, Scaled) else (1.0, number)
        if not isinstance(series, np.ndarray) or not series.ndim:
            sources.append((float(series), 0, 0))
            continue
        if id(series) not in offsets:
            offsets[id(series)], size = size, size + len(series)
            pool.append(series)
        sources.append((factor, offsets[id(series)], 1))
    return np.array(sources, SOURCE), np.concatenate(pool)
