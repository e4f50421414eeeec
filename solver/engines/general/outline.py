"""The upper envelope of segments, and a function above it with fewer pieces."""

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import FAR, NONE, SOME, Pieces
from solver.engines.general.records import FULL, Record, Records
from solver.inputs.market import Ints


@kernel
def upper_envelope(f: Pieces, room: int, segments: Records, order: Ints, scales: Record) -> int:
    """Write it from row 0, using at most `room` rows. Returns the row after its last, or FULL.

    The segments are taken roughly from left to right, so that each changes only the last few pieces.
    """
    count, near, cent = len(segments), scales.near, scales.cent
    _sort_roughly(segments, scales.lowest, scales.highest, order)
    k = out = 0
    f[k].end, f[k].slope, f[k].height = -FAR, 0.0, NONE
    for n in range(count):
        new = segments[order[n]]
        if new.left >= f[k].end - near:
            k = _append(f, k, new.left, 0.0, NONE, near) if k > out else k
            f[k].end = new.left if k == out else f[k].end
            k = (
                _point(f, k, new)
                if new.right - f[k].end <= near
                else _append(f, k, new.right, new.slope, new.height, near)
            )
        else:
            k = _overlay(f, out, k, out + room // 2, new, near, cent)
        if k - out > room // 8:
            return FULL
    k += k > out
    f[k].end, f[k].slope, f[k].height = FAR, 0.0, NONE
    return k + 1


@kernel
def _sort_roughly(segments: Records, low: float, high: float, order: Ints) -> None:
    """A counting sort by the left end, into as many bins as there are segments."""
    count = len(segments)
    bins, per_level = order[count:], (count - 1) / (high - low)
    for n in range(count + 1):
        bins[n] = 0
    for n in range(count):
        bins[int((segments[n].left - low) * per_level) + 1] += 1
    for n in range(count):
        bins[n + 1] += bins[n]
    for n in range(count):
        at = int((segments[n].left - low) * per_level)
        order[bins[at]] = n
        bins[at] += 1


@kernel
def _append(f: Pieces, k: int, right: float, slope: float, height: float, near: float) -> int:
    """A piece after row k, unless it is a sliver, which is left to the next."""
    if right - f[k].end <= near:
        return k
    k += slope != f[k].slope or height != f[k].height
    f[k].end, f[k].slope, f[k].height = right, slope, height
    return k


@kernel
def _point(f: Pieces, k: int, new: Record) -> int:
    f[k + 1].end, f[k + 1].slope, f[k + 1].height = f[k].end, 0.0, new.slope * new.left + new.height
    return k + 1


@kernel
def _overlay(f: Pieces, out: int, k: int, spare: int, new: Record, near: float, cent: float) -> int:
    """Raise the pieces up to row k to a segment that begins among them. Returns the new last row."""
    left, right, slope, height = new.left, new.right, new.slope, new.height
    first = k
    while first > out and f[first - 1].end > left + near:
        first -= 1
    # Skip the pieces that it does not rise above.
    while first <= k:
        tilt, lead = slope - f[first].slope, height - f[first].height
        if max(tilt * left, tilt * min(right, f[first].end)) + lead > cent and (first == out or f[first].end > left):
            break
        if f[first].end >= right - near:
            return k
        left, first = f[first].end, first + 1
    moved = k + 1 - first
    for i in range(moved):
        f[spare + i] = f[first + i]
    if first == out:
        k, f[out].end = out, left
    else:
        k = first - 1
        if moved:
            k = _append(f, k, left, f[spare].slope, f[spare].height, near)
    if right - f[k].end <= near:
        k = _point(f, k, new)
    for i in range(spare, spare + moved):
        old, begins = f[i], f[k].end
        if i > spare and old.end == f[i - 1].end:
            k += 1
            f[k].end, f[k].slope, f[k].height = begins, old.slope, old.height
            continue
        if begins < right:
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


@kernel
def simplified(f: Pieces, stop: int, out: int, error: float, cent: float) -> int:
    """A function with the same domain that is nowhere below f[:stop], nor more than `error` above it."""
    k, i = out, 1
    f[k] = f[0]
    while i < stop:
        left, right, slope, height = f[i - 1].end, f[i].end, f[i].slope, f[i].height
        reached = f[k].slope * left + f[k].height
        i += 1
        if height < SOME:
            k += reached > SOME
            f[k].end, f[k].slope, f[k].height = right, 0.0, NONE
            continue
        value = slope * left + height
        if right == left:
            if value <= max(reached, f[i].slope * left + f[i].height) + cent:
                continue
        else:
            # A line from the last one's end takes in piece after piece, while some slope keeps it within the error.
            base = reached if value - cent <= reached <= value + error else value
            least = (slope * right + height - base) / (right - left)
            most, alone = least + error / (right - left), i
            while f[i].height > SOME:
                near_run, far_run = 1 / (right - left), 1 / (f[i].end - left)
                near_rise, far_rise = (
                    f[i].slope * right + f[i].height - base,
                    f[i].slope * f[i].end + f[i].height - base,
                )
                needed = max(least, near_rise * near_run, far_rise * far_run)
                allowed = most
                if f[i].end > right:
                    allowed = min(most, (near_rise + error) * near_run, (far_rise + error) * far_run)
                if needed > allowed + cent * far_run:
                    break
                least, most, right, i = needed, allowed, f[i].end, i + 1
            if i > alone or base > value + cent:
                slope, height = least, base - least * left
        k += 1
        f[k].end, f[k].slope, f[k].height = right, slope, height
    return k + 1
