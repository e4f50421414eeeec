"""The records that the kernels share."""

from typing import Any

import numpy as np

Record = Any  # one of the records below
Records = Any  # an array of them

# A tableau's columns and rows. Each row is Σ entry × column, a variable being measured from the point it rests at.
ONE, LEVEL, VARIABLES = 0, 1, 2
PAY, LANDING = 0, 1  # the limits follow
MOST_COLUMNS, MOST_ROWS, MOST_POINTS = 72, 128, 4096
SPARE_POINTS = 1000  # for the range of the landing, when that is a stretch of V
WALL = 1e30  # the slope beyond the end of a range
_INDEX = np.uint16  # unsigned, so that numba does not check it for wrap-around

TABLEAU = np.dtype(
    [
        ("rows", _INDEX),
        ("columns", _INDEX),
        ("entries", float, (MOST_ROWS, MOST_COLUMNS)),
        ("points", float, MOST_POINTS + SPARE_POINTS),  # of all the ranges, one after another
        ("slopes", float, MOST_POINTS + SPARE_POINTS),  # to the right of each point
        ("row_at", _INDEX, MOST_ROWS),  # the point that begins the piece in which the row's quantity lies
        ("column_at", _INDEX, MOST_COLUMNS),  # the point at which the column's quantity rests
    ],
    align=True,
)

# One way to spend a step: a mode in a pressure band. Its numbers are listed from `first` on, in a tableau's order.
MOVE = np.dtype(
    [
        ("mode", np.int64),
        ("low", float),  # the levels from which it can be made
        ("high", float),
        ("rows", _INDEX),
        ("columns", _INDEX),
        ("points", np.int64),
        ("first", np.int64),
        ("most_strips", np.int64),  # in a step; 0 if it is traced instead
        ("row_at", _INDEX, MOST_ROWS),
        ("column_at", _INDEX, MOST_COLUMNS),
    ],
    align=True,
)
# A number of a move is factor × pool[offset + stride × step].
SOURCE = np.dtype([("factor", float), ("offset", np.int64), ("stride", np.int64)], align=True)

_LINE = np.dtype([("slope", float), ("height", float)], align=True)
# For levels from `left` to `right`: landing on the `roof` earns `pay`, and is best if a stored MWh is worth from
# `least` to `most`. Each MWh less, down to the `floor`, earns `least` more.
STRIP = np.dtype(
    [
        *((name, float) for name in ("left", "right", "least", "most")),
        *((name, _LINE) for name in ("floor", "roof", "pay")),
        ("move", np.int64),
        ("next", np.int64),  # while tiling: the strip to its right, among the highest so far
    ],
    align=True,
)
SEGMENT = np.dtype([(name, float) for name in ("left", "right", "slope", "height")], align=True)
# A piece of V: the range of its slopes; and at its right end, the value and the slopes into and out of that corner.
SHAPE = np.dtype([(name, float) for name in ("flattest", "steepest", "value", "into", "out_of")], align=True)

# Two levels within `near` are the same, as are two amounts within `cent`. `price` is of the size of the prices,
# and `error` the most by which a step may overstate a V that has more than its share of `exact_pieces`.
SCALES = np.dtype(
    [(name, float) for name in ("lowest", "highest", "near", "cent", "price", "error", "exact_pieces")], align=True
)

FAILED, FULL = -1, -2  # a kernel met numerical trouble, or ran out of room
