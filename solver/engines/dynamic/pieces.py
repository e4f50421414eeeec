"""Functions of the level that are piecewise linear, with jumps.

A function is a run of rows (right end, slope, intercept) in one buffer, each piece starting where the one before it
ends. Pieces are closed, so at a jump the higher side counts, and a piece of no width is an isolated point. Where no
schedule exists the intercept is NONE; every function begins and ends with such a piece.
"""

from typing import Any

import numpy as np
from numba import njit

from solver.engines.dynamic.compiler import entry, kernel

PIECE = np.dtype([("end", float), ("slope", float), ("height", float)], align=True)
Pieces = Any  # an array of PIECE

NONE = -1e30
SOME = -1e29  # every real value is above this
FAR = 1e25

ROW = np.uint64  # numba checks signed indices for wrap-around, which the innermost loops cannot afford
STEP = ROW(1)
_inlined = njit(inline="always")


@_inlined
def put(f: Pieces, k: np.uint64, right: float, slope: float, intercept: float) -> np.uint64:
    """Append a piece after row k."""
    k += STEP
    f[k].end, f[k].slope, f[k].height = right, slope, intercept
    return k


@_inlined
def _extend(f: Pieces, k: np.uint64, right: float, slope: float, intercept: float, cent: float) -> np.uint64:
    """As put, but lengthening row k if it lies on the same line."""
    k += ROW((slope != f[k].slope) | (abs(intercept - f[k].height) > cent))
    f[k].end, f[k].slope, f[k].height = right, slope, intercept
    return k


@kernel
def higher_of(
    f: Pieces, a: int, a_plus: float, b: int, b_plus: float, out: int, low: float, high: float, near: float, cent: float
) -> int:
    """The higher of two functions, each raised by a constant, from `low` to `high`. Returns the row after its last.

    Levels within `near` of each other are the same level, and values within `cent` the same value.
    """
    i, j, k = ROW(a), ROW(b), ROW(out)
    while f[i].end < low - near:
        i += STEP
    while f[j].end < low - near:
        j += STEP
    f[k].end, f[k].slope, f[k].height = low, 0.0, NONE
    left = low
    while True:
        a_end, a_slope, a_height = f[i].end, f[i].slope, f[i].height + a_plus
        b_end, b_slope, b_height = f[j].end, f[j].slope, f[j].height + b_plus
        right = min(a_end, b_end, high)
        a_ends, b_ends = a_end <= b_end + near, b_end <= a_end + near
        i += ROW(a_ends)
        j += ROW(b_ends)
        if right - left > near:
            tilt, lead = a_slope - b_slope, a_height - b_height
            at_left, at_right = tilt * left + lead, tilt * right + lead
            if min(at_left, at_right) >= -cent:
                k = _extend(f, k, right, a_slope, a_height, cent)
            elif max(at_left, at_right) <= cent:
                k = _extend(f, k, right, b_slope, b_height, cent)
            else:
                crossing = left + (right - left) * at_left / (at_left - at_right)
                if at_left < 0:
                    a_slope, a_height, b_slope, b_height = b_slope, b_height, a_slope, a_height
                k = _extend(f, k, crossing, a_slope, a_height, cent)
                k = _extend(f, k, right, b_slope, b_height, cent)
            left = right
        else:  # a single point, worth keeping only if it stands above both its neighbours
            here = max(a_slope * left + a_height, b_slope * left + b_height)
            beside = f[k].slope * left + f[k].height
            if left < high - near:  # so neither function has run out
                beside = max(beside, f[i].slope * left + f[i].height + a_plus, f[j].slope * left + f[j].height + b_plus)
            if here > beside + cent and here > SOME:
                k = put(f, k, left, 0.0, here)
        if min(a_end, b_end) > high + near:
            break
    return int(_extend(f, k, FAR, 0.0, NONE, cent)) + 1


@_inlined
def nothing(f: Pieces, out: int) -> int:
    f[out].end, f[out].slope, f[out].height = FAR, 0.0, NONE
    return out


@kernel
def piece_at(f: Pieces, start: int, stop: int, level: float) -> int:
    """The first row after `start` that ends at or above the level."""
    i, count = ROW(start), ROW(stop - start)
    while count > STEP:  # halving without a branch that depends on the data
        half = count >> STEP
        i += half * ROW(f[i + half - STEP].end < level)
        count -= half
    return max(int(np.int64(i)), start + 1)


@entry
def best_landing(
    f: Pieces, start: int, stop: int, lowest: float, highest: float, rate: float, reach: float
) -> tuple[float, float]:
    """The most of V(y) + rate × y for y from `lowest` to `highest`, give or take `reach`, and that y."""
    i = piece_at(f, start, stop, lowest - reach)
    best, where = NONE, lowest
    while i < stop and f[i - 1].end <= highest + reach:
        rise = f[i].slope + rate
        y = min(max(highest if rise > 0 else lowest, f[i - 1].end), f[i].end)
        if rise * y + f[i].height > best:
            best, where = rise * y + f[i].height, y
        i += 1
    return best, where
