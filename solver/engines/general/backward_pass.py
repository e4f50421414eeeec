"""The backward pass, which values every level in every on/off state.

V[t](s, state) = the most, over the modes that the state allows, of  W(s) − the cost of a start
W(s) = the most, over the mode's moves and the landing s′, of  r(s, s′) + V[t+1](s′, the state that follows)
"""

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.dynamic.pieces import Pieces, higher_of
from solver.engines.general import simplex
from solver.engines.general.candidates import candidates
from solver.engines.general.commitment import BARRED, MODES, Commitment
from solver.engines.general.envelope import upper_envelope
from solver.engines.general.packing import Packed
from solver.engines.general.records import FAILED, FULL
from solver.engines.general.smoothing import smoothed
from solver.engines.general.tiling import tile
from solver.engines.general.tracing import trace
from solver.engines.general.work import AREA, MOST_PIECES, ONWARD_ROWS, SCRATCH_ROWS, SPARE_STRIPS, START, STOP, Work

_MODES = len(MODES)


@entry
def backward(packed: Packed, commitment: Commitment, work: Work, origin: int, first: int, stop: int, free: int) -> int:
    """From V before step `stop`, go back to step `first` or until there is no more room. `f` is free from row `free`.

    Returns the earliest step valued, or FAILED.
    """
    count = 0
    for t in range(stop - 1, first - 1, -1):
        count = _tile_step(packed, work, origin + t, t, count)
        if count >= 0:
            free = _step_back(packed, commitment, work, origin + t, t, free)
        if min(count, free) < 0:
            return t + 1 if min(count, free) == FULL else FAILED
    return first


@kernel
def _tile_step(packed: Packed, work: Work, step: int, t: int, count: int) -> int:
    """A move with more strips than it is allowed is traced from then on."""
    lp, scales, moves, number = work.tableau[0], work.scales[0], packed.moves, 0
    for mode in range(_MODES):
        work.tiled[t, mode] = count
        while number < len(moves) and moves[number].mode == mode:
            move = moves[number]
            if count + move.most_strips > len(work.strips) - SPARE_STRIPS:
                return FULL
            if move.most_strips and simplex.load(lp, move, packed.sources, packed.pool, step, scales.near):
                stop = tile(lp, number, move.low, move.high, scales, work.strips[: count + move.most_strips], count)
                move.most_strips, count = (0, count) if stop < 0 else (move.most_strips, stop)
            number += 1
    work.tiled[t, _MODES] = count
    return count


@kernel
def _step_back(packed: Packed, commitment: Commitment, work: Work, step: int, t: int, free: int) -> int:
    """Write each state's V from row `free`. Returns the row after the last, or FAILED, or FULL."""
    f, scales, onward, unused = work.f, work.scales[0], work.onward, ONWARD_ROWS
    following, low, high = commitment.following[commitment.patterns[step]], scales.lowest, scales.highest
    for state in range(len(following)):
        for mode in range(_MODES):
            onward[mode, state, START] = BARRED
    for state in range(len(following)):
        best, best_stop, area = BARRED, 0, 0
        for mode in range(_MODES):
            later, cost = following[state, mode], commitment.start_costs[state, mode] * commitment.priced[step]
            if later == BARRED:
                continue
            if onward[mode, later, START] == BARRED:
                v = f[work.values[t + 1, later, START] : work.values[t + 1, later, STOP]]
                rows = _in_mode(packed, work, step, t, mode, v, f[unused:SCRATCH_ROWS])
                if rows < 0:
                    return rows
                onward[mode, later, START], onward[mode, later, STOP], unused = unused, unused + rows, unused + rows
            own = onward[mode, later, START]
            if best == BARRED:  # the first mode allowed is off, or the one that must go on: it has no start to pay
                best, best_stop = own, onward[mode, later, STOP]
            else:
                best_stop = higher_of(f, best, 0.0, own, -cost, area, low, high, scales.near, scales.cent)
                best, area = area, area + AREA
        if free + best_stop - best > len(f):
            return FULL
        error = scales.error if (best_stop - best) * len(following) > scales.exact_pieces else scales.cent
        rows = smoothed(f[best:best_stop], error, scales.cent, f[free:])
        if rows > MOST_PIECES:
            return FAILED
        work.values[t, state, START], work.values[t, state, STOP], free = free, free + rows, free + rows
    return free


@kernel
def _in_mode(packed: Packed, work: Work, step: int, t: int, mode: int, v: Pieces, w: Pieces) -> int:
    """Write W. Returns its number of rows, or FAILED."""
    scales, strips = work.scales[0], work.strips[work.tiled[t, mode] : work.tiled[t, mode + 1]]
    count = candidates(v, strips, scales, work.shape, work.order, work.segments)
    for number in range(len(packed.moves)):
        if packed.moves[number].mode == mode and not packed.moves[number].most_strips:
            count = trace(work.tableau[0], packed, number, step, v, scales, work.segments, count)
    if count >= 0:
        count = upper_envelope(work.segments[:count], scales, work.order, work.f[2 * AREA : ONWARD_ROWS], w)
    return FAILED if count < 0 else count
