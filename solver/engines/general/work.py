"""The memory that the two passes work in."""

import threading
from typing import NamedTuple

import numpy as np

from solver.engines.dynamic.pieces import PIECE, Pieces
from solver.engines.general.commitment import MODES
from solver.engines.general.records import SEGMENT, SHAPE, STRIP, TABLEAU, Records
from solver.inputs.market import Floats, Ints

START, STOP = 0, 1
MOST_PIECES = 20_000  # in one function
AREA = 20 * MOST_PIECES  # `f` begins with three areas of scratch, then has a step's W, and then the V of every step
ONWARD_ROWS = 3 * AREA
SCRATCH_ROWS = 8 * AREA
VALUE_ROWS = 8_000_000  # of 24 bytes
STRIPS = 500_000  # of 96 bytes
SPARE_STRIPS = 20_000  # at the end, for the forward pass
_SEGMENTS = 500_000
_kept = threading.local()  # only the rows that get used take memory, and fresh pages cost time


class Work(NamedTuple):
    """Steps are counted from the horizon's first."""

    tableau: Records  # one
    scales: Records  # one
    f: Pieces
    values: Ints  # [step, state]: the START and STOP in `f` of V before that step
    onward: Ints  # [mode, state]: likewise of W, in the step at hand
    strips: Records
    tiled: Ints  # [step, mode]: the first of its strips; those of the last mode end at [step, one more]
    segments: Records
    shape: Records
    order: Ints


class Path(NamedTuple):
    """By step of the whole span."""

    moves: Ints
    states: Ints  # after the step
    levels: Floats
    earned: Floats
    variables: Floats  # [step, column of its move]


def work_for(steps: int, states: int, scales: Records) -> Work:
    return Work(
        _buffer("tableau", 1, TABLEAU),
        scales,
        _buffer("pieces", SCRATCH_ROWS + VALUE_ROWS, PIECE),
        np.empty((steps + 1, states, 2), np.int64),
        np.empty((len(MODES), states, 2), np.int64),
        _buffer("strips", STRIPS, STRIP),
        np.empty((steps, len(MODES) + 1), np.int64),
        _buffer("segments", _SEGMENTS, SEGMENT),
        _buffer("shape", AREA, SHAPE),
        _buffer("order", 2 * _SEGMENTS + 1, np.dtype(np.int64)),
    )


def path_for(steps: int, columns: int) -> Path:
    moves, states = np.empty((2, steps), np.int64)
    return Path(moves, states, np.empty(steps), np.empty(steps), np.empty((steps, columns)))


def _buffer(name: str, size: int, kind: np.dtype) -> Records:
    if len(getattr(_kept, name, ())) != size:
        setattr(_kept, name, np.empty(size, kind))
    return getattr(_kept, name)
