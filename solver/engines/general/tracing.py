"""The candidates for W(s) of a move that has too many strips to list, as market depth with backing has.

Where V is concave, the best s′ is found by the move's own programme, with that stretch of V as the range of its
landing. Following the programme from the lowest s to the highest meets only the strips that matter.
"""

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import SOME, Pieces
from solver.engines.general import simplex
from solver.engines.general.candidates import add_segment
from solver.engines.general.packing import Packed
from solver.engines.general.records import FAILED, FULL, LANDING, LEVEL, ONE, PAY, SPARE_POINTS, WALL, Record, Records


@kernel
def trace(
    lp: Record, packed: Packed, number: int, step: int, v: Pieces, scales: Record, segments: Records, count: int
) -> int:
    """Add segments after the first `count`. Returns their new number, or FAILED, or FULL."""
    move, i = packed.moves[number], 1
    while i < len(v) - 1 and count >= 0:
        if v[i].height < SOME:
            i += 1
        elif simplex.load(lp, move, packed.sources, packed.pool, step, scales.near):
            i = _take_stretch(lp, move.points, v, i, scales.cent)
            count = _follow(lp, move, scales, segments, count)
        else:
            break
    return count


@kernel
def _take_stretch(lp: Record, at: int, v: Pieces, i: int, cent: float) -> int:
    """Make the concave stretch that begins with piece i the landing's range, from point `at` on. Returns the next."""
    lp.slopes[at], lp.points[at + 1], lp.row_at[LANDING], limit = WALL, v[i - 1].end, at + 1, at + SPARE_POINTS - 2
    simplex.earn(lp, LANDING, v[i].slope, 0.0)
    lp.entries[PAY, ONE] += v[i].height
    while True:
        at, i = at + 1, i + 1
        lp.slopes[at], lp.points[at + 1] = v[i - 1].slope, v[i - 1].end
        bend = v[i].slope - v[i - 1].slope
        if at == limit or bend > 0 or abs(bend * v[i - 1].end + v[i].height - v[i - 1].height) > cent:
            lp.slopes[at + 1] = -WALL
            return i


@kernel
def _follow(lp: Record, move: Record, scales: Record, segments: Records, count: int) -> int:
    simplex.place(lp, 0.0, 0.0)
    row, left = simplex.solve_from(lp, move.low, move.high, 0.0, scales.near)
    if row != simplex.SOLVED:
        return FAILED if row == simplex.LOOPING else count
    first, left, stalls = count, min(left, move.high), 0
    while stalls < simplex.MOST_PIVOTS:  # since the level last rose
        if count == len(segments):
            return FULL
        right, row = simplex.highest_level(lp)
        right, stalls = min(max(right, left), move.high), stalls + 1
        if right > left + scales.near or count == first:
            count = add_segment(segments, count, left, right, lp.entries[PAY, LEVEL], lp.entries[PAY, ONE])
            left, stalls = right, 0
        if right == move.high or not simplex.relieve(lp, row, lp.entries[row, LEVEL] > 0, 0.0):
            return count
    return FAILED
