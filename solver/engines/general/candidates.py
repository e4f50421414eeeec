"""The segments whose upper envelope is W(s), the most of r(s, s′) + V(s′) over s′.

The best s′ is on a strip's roof, where the slope of V lies in the strip's range of worth; or it is a corner of V inside
a strip, where the slopes of V on its two sides straddle the strip's `least`. Each such pair is a segment in s.
"""

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import ROW, SOME, STEP, Pieces, best_landing, piece_at
from solver.engines.general.records import FULL, WALL, Record, Records
from solver.inputs.market import Ints

_FLAT = 1e-9


@kernel
def candidates(v: Pieces, strips: Records, scales: Record, shape: Records, found: Ints, segments: Records) -> int:
    """Returns the number of segments written, or FULL. `shape` and `found` are scratch."""
    count, near = 0, scales.near
    if len(v) == 1:  # no level has a schedule
        return count
    _describe(v, scales.cent, shape)
    for k in range(len(strips)):
        if count + 2 * len(v) > len(segments):
            return FULL
        strip = strips[k]
        floor, roof, least, most = strip.floor, strip.roof, strip.least, strip.most
        low = min(floor.slope * strip.left, floor.slope * strip.right) + floor.height - near
        high = max(roof.slope * strip.left, roof.slope * strip.right) + roof.height + near
        # Listing the matches first, without branching, is several times quicker than testing as they are used.
        i, pieces, corners = ROW(piece_at(v, 0, len(v), low) - 1), ROW(0), ROW(len(v) + 1)
        while True:
            found[pieces] = found[corners] = i
            pieces += ROW((least <= shape[i].steepest) & (shape[i].flattest < most))
            corners += ROW((shape[i].out_of < least) & (least <= shape[i].into))
            if v[i].end > high:
                break
            i += STEP
        count = _on_roof(v, strip, near, found[:pieces], segments, count)
        count = _at_corners(v, shape, strip, near, found[len(v) + 1 : corners], segments, count)
    return count


@kernel
def _describe(v: Pieces, cent: float, shape: Records) -> None:
    """A jump is an endless slope, and an isolated point has every slope."""
    for i in range(ROW(0), ROW(len(v) - 1)):
        y, own, following = v[i].end, shape[i], shape[i + STEP]
        before, after = v[i].slope * y + v[i].height, v[i + STEP].slope * y + v[i + STEP].height
        is_point, exists = v[i + STEP].end == y, after > SOME
        following.steepest = (WALL if is_point else v[i + STEP].slope) if exists else -2 * WALL
        following.flattest = -WALL if is_point else v[i + STEP].slope
        own.value = max(before, after)
        own.into = WALL if after > before + cent else own.steepest if i else -2 * WALL
        own.out_of = -WALL if before > after + cent else following.flattest
    shape[0].steepest = shape[len(v) - 1].into = -2 * WALL


@kernel
def _on_roof(v: Pieces, strip: Record, near: float, pieces: Ints, segments: Records, count: int) -> int:
    left, right, tilt, lift, pay = strip.left, strip.right, strip.roof.slope, strip.roof.height, strip.pay
    if abs(tilt) < _FLAT:
        value, _ = best_landing(v, 0, len(v), lift + tilt * left, lift + tilt * left, 0.0, near)
        return count if value < SOME else add_segment(segments, count, left, right, pay.slope, pay.height + value)
    inverse = 1 / tilt
    reach, pay_slope, pay_height = near * abs(inverse), pay.slope, pay.height
    for n in range(len(pieces)):
        i = ROW(pieces[n])
        one, other = (v[i - STEP].end - lift) * inverse, (v[i].end - lift) * inverse
        begins, ends = max(min(one, other), left), min(max(one, other), right)
        if begins <= ends + reach:
            slope, height = pay_slope + v[i].slope * tilt, pay_height + v[i].slope * lift + v[i].height
            count = add_segment(segments, count, min(begins, right), max(ends, left), slope, height)
    return count


@kernel
def _at_corners(
    v: Pieces, shape: Records, strip: Record, near: float, corners: Ints, segments: Records, count: int
) -> int:
    worth, floor, roof = strip.least, strip.floor, strip.roof
    slope, height = strip.pay.slope + worth * roof.slope, strip.pay.height + worth * roof.height
    for n in range(len(corners)):
        i = ROW(corners[n])
        y = v[i].end
        left, right = _at_most(floor.slope, floor.height - y, strip.left, strip.right, near)
        left, right = _at_most(-roof.slope, y - roof.height, left, right, near)
        if left <= right:
            count = add_segment(segments, count, left, right, slope, height - worth * y + shape[i].value)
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
    new = segments[ROW(count)]
    new.left, new.right, new.slope, new.height = left, right, slope, height
    return count + 1
