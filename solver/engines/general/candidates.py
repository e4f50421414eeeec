"""W(s) = the most of r(s, s′) + V(s′) over s′, for the moves of one mode.

The best s′ is on a strip's roof, where the slope of V lies in the strip's range of worth; or it is a corner of V
inside a strip, where the slopes of V either side straddle the strip's `least`. Each such pair is a segment in s, and W
is their upper envelope.
"""

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import SOME, Pieces, best_landing, piece_at
from solver.engines.general.records import FULL, WALL, Record, Records

_FLAT = 1e-9


@kernel
def candidates(f: Pieces, start: int, stop: int, strips: Records, scales: Record, segments: Records) -> int:
    """V is f[start:stop]. Returns the number of segments written, or FULL."""
    count = 0
    for k in range(len(strips)):
        if count + 2 * (stop - start) > len(segments):
            return FULL
        count = _on_roof(f, start, stop, strips[k], scales.near, segments, count)
        if strips[k].least > -WALL:
            count = _at_corners(f, start, stop, strips[k], scales, segments, count)
    return count


@kernel
def _on_roof(f: Pieces, start: int, stop: int, strip: Record, near: float, segments: Records, count: int) -> int:
    left, right, least, most = strip.left, strip.right, strip.least, strip.most
    tilt, lift, pay_slope, pay_height = strip.roof.slope, strip.roof.height, strip.pay.slope, strip.pay.height
    if abs(tilt) < _FLAT:
        value, _ = best_landing(f, start, stop, lift + tilt * left, lift + tilt * left, 0.0, near)
        return count if value < SOME else add_segment(segments, count, left, right, pay_slope, pay_height + value)
    low, high, inverse = min(tilt * left, tilt * right) + lift, max(tilt * left, tilt * right) + lift, 1 / tilt
    i = piece_at(f, start, stop, low - near)
    while i < stop - 1 and f[i - 1].end <= high + near:
        slope, height = f[i].slope, f[i].height
        if (least <= slope < most or f[i].end == f[i - 1].end) and height > SOME:
            one, other = (f[i - 1].end - lift) * inverse, (f[i].end - lift) * inverse
            begins, ends = min(max(min(one, other), left), right), max(min(max(one, other), right), left)
            count = add_segment(
                segments, count, begins, ends, pay_slope + slope * tilt, pay_height + slope * lift + height
            )
        i += 1
    return count


@kernel
def _at_corners(f: Pieces, start: int, stop: int, strip: Record, scales: Record, segments: Records, count: int) -> int:
    near, cent, worth, floor, roof = scales.near, scales.cent, strip.least, strip.floor, strip.roof
    low = min(floor.slope * strip.left, floor.slope * strip.right) + floor.height
    high = max(roof.slope * strip.left, roof.slope * strip.right) + roof.height
    slope, height = strip.pay.slope + worth * roof.slope, strip.pay.height + worth * roof.height
    i = piece_at(f, start, stop, low - near) - 1
    while i < stop - 1 and f[i].end <= high + near:
        y = f[i].end
        before, after = f[i].slope * y + f[i].height, f[i + 1].slope * y + f[i + 1].height
        # V − worth × s′ must rise into the corner and fall out of it, by a slope or by a jump.
        rises = after > before + cent or f[i].slope >= worth or (i > start and f[i - 1].end == y)
        falls = before > after + cent or f[i + 1].slope < worth or f[i + 1].end == y
        if rises and falls and y >= low - near and max(before, after) > SOME:
            left, right = _at_most(floor.slope, floor.height - y, strip.left, strip.right, near)
            left, right = _at_most(-roof.slope, y - roof.height, left, right, near)
            if left <= right:
                count = add_segment(segments, count, left, right, slope, height - worth * y + max(before, after))
        i += 1
    return count


@kernel
def _at_most(slope: float, height: float, left: float, right: float, near: float) -> tuple[float, float]:
    """The part of a range where a line is not above zero, give or take `near`."""
    at_left, at_right = slope * left + height, slope * right + height
    if min(at_left, at_right) > near or left > right:
        return WALL, -WALL
    if at_left > near:
        return min(-height / slope, right), right
    return left, max(-height / slope, left) if at_right > near else right


@kernel
def add_segment(segments: Records, count: int, left: float, right: float, slope: float, height: float) -> int:
    new = segments[count]
    new.left, new.right, new.slope, new.height = left, right, slope, height
    return count + 1
