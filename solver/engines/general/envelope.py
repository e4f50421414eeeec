"""The upper envelope of segments."""

import numpy as np

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import FAR, NONE, ROW, STEP, Pieces, put
from solver.engines.general.records import FULL, Record, Records
from solver.inputs.market import Ints

_FIRST = ROW(0)
_MOST_NEW = 4  # pieces that an overlay can make of one


@kernel
def upper_envelope(segments: Records, scales: Record, order: Ints, spare: Pieces, f: Pieces) -> int:
    """Write it to `f`. Returns the number of rows, or FULL. `order` and `spare` are scratch.

    The segments are taken roughly from left to right, so that each changes only the last few pieces.
    """
    near, k, room = scales.near, _FIRST, ROW(min(len(f), len(spare)) // _MOST_NEW - 2)
    _sort_roughly(segments, scales.lowest, scales.highest, order)
    f[k].end, f[k].slope, f[k].height = segments[order[0]].left if len(segments) else FAR, 0.0, NONE
    for n in range(len(segments)):
        new = segments[ROW(order[n])]
        if new.left < f[k].end - near:
            k = _overlay(f, k, spare, new, near, scales.cent)
        else:
            k = _append(f, k, new.left, 0.0, NONE, near)
            k = _point(f, k, new) if new.right - f[k].end <= near else put(f, k, new.right, new.slope, new.height)
        if k > room:
            return FULL
    return int(put(f, k, FAR, 0.0, NONE)) + 1


@kernel
def _sort_roughly(segments: Records, low: float, high: float, order: Ints) -> None:
    """A counting sort by the left end, into as many bins as there are segments."""
    count = len(segments)
    bins, per_level, total = order[count : 2 * count], (count - 1) / (high - low), 0
    for n in range(count):
        bins[n] = 0
    for n in range(count):
        bins[ROW(int((segments[n].left - low) * per_level))] += 1
    for n in range(count):
        bins[n], total = total, total + bins[n]
    for n in range(count):
        at = ROW(int((segments[n].left - low) * per_level))
        order[ROW(bins[at])] = n
        bins[at] += 1


@kernel
def _append(f: Pieces, k: np.uint64, right: float, slope: float, height: float, near: float) -> np.uint64:
    """A piece after row k, unless it is a sliver, which is left to the next."""
    if right - f[k].end <= near:
        return k
    return put(f, k - ROW((slope == f[k].slope) & (height == f[k].height)), right, slope, height)


@kernel
def _point(f: Pieces, k: np.uint64, new: Record) -> np.uint64:
    return put(f, k, f[k].end, 0.0, new.slope * new.left + new.height)


@kernel
def _overlay(f: Pieces, k: np.uint64, spare: Pieces, new: Record, near: float, cent: float) -> np.uint64:
    """Raise the pieces up to row k to a segment that begins among them. Returns the new last row."""
    left, right, slope, height, first = new.left, new.right, new.slope, new.height, k
    while first > _FIRST and f[first - STEP].end > left + near:
        first -= STEP
    while first <= k:  # pass over the pieces that it does not rise above
        tilt, lead = slope - f[first].slope, height - f[first].height
        if max(tilt * left, tilt * min(right, f[first].end)) + lead > cent and f[first].end > left:
            break
        if f[first].end >= right - near:
            return k
        left, first = f[first].end, first + STEP
    moved = k + STEP - first
    for i in range(moved):
        spare[i] = f[first + i]
    if first == _FIRST:
        k, f[first].end = first, left
    else:
        k = _append(f, first - STEP, left, spare[0].slope, spare[0].height, near) if moved else k
    if right - f[k].end <= near:
        k = _point(f, k, new)
    for i in range(moved):
        old, begins = spare[i], f[k].end
        if i and old.end == spare[i - STEP].end:
            k = put(f, k, begins, old.slope, old.height)
        elif begins < right:
            ends, tilt, lead = min(old.end, right), slope - old.slope, height - old.height
            at_left, at_right = tilt * begins + lead, tilt * ends + lead
            if min(at_left, at_right) >= -cent:
                k = _append(f, k, ends, slope, height, near)
            elif at_left > cent:
                k = _append(f, k, -lead / tilt, slope, height, near)
            elif at_right > cent:
                k = _append(f, k, -lead / tilt, old.slope, old.height, near)
                k = _append(f, k, ends, slope, height, near)
        k = _append(f, k, old.end, old.slope, old.height, near)
    return _append(f, k, right, slope, height, near)
