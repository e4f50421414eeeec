"""The backward pass, which values every level in every on/off state.

V[t](s, state) = the most, over the modes that the state allows, of  W(s) − the cost of a start
W(s) = the most, over the mode's moves and the landing s′, of  r(s, s′) + V[t+1](s′, the state that follows)
"""

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.dynamic.pieces import higher_of
from solver.engines.general import simplex
from solver.engines.general.candidates import candidates
from solver.engines.general.commitment import BARRED, MODES, Commitment
from solver.engines.general.outline import simplified, upper_envelope
from solver.engines.general.packing import Packed
from solver.engines.general.records import FAILED, FULL
from solver.engines.general.tiling import tile
from solver.engines.general.tracing import trace
from solver.engines.general.work import AREA, MOST_PIECES, SPARE_STRIPS, START, STOP, Work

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
    f, scales, onward = work.f, work.scales[0], work.onward
    following, low, high = commitment.following[commitment.patterns[step]], scales.lowest, scales.highest
    for state in range(len(following)):
        for mode in range(_MODES):
            onward[mode, state, START] = BARRED
    for state in range(len(following)):
        best, best_stop, best_cost, area = BARRED, 0, 0.0, 0
        for mode in range(_MODES):
            later, cost = following[state, mode], commitment.start_costs[state, mode]
            if later == BARRED:
                continue
            if onward[mode, later, START] == BARRED:
                onward[mode, later, START] = free
                onward[mode, later, STOP] = free = _in_mode(packed, work, step, t, mode, later, free)
                if free < 0:
                    return free
            own = onward[mode, later, START]
            if best == BARRED:  # a state with only one mode to go to pays for no start
                best, best_stop, best_cost = own, onward[mode, later, STOP], cost
            else:
                area += AREA
                best_stop = higher_of(f, best, -best_cost, own, -cost, area, low, high, scales.near, scales.cent)
                best, best_cost = area, 0.0
        if area:
            if best_stop - best > MOST_PIECES or free + MOST_PIECES > len(f):
                return FULL
            for i in range(best_stop - best):
                f[free + i] = f[best + i]
            best, best_stop = free, free + best_stop - best
            free = best_stop
        work.values[t, state, START], work.values[t, state, STOP] = best, best_stop
    return free


@kernel
def _in_mode(packed: Packed, work: Work, step: int, t: int, mode: int, later: int, free: int) -> int:
    """Write W from row `free`. Returns the row after its last, or FAILED, or FULL."""
    f, scales, start, stop = work.f, work.scales[0], work.values[t + 1, later, START], work.values[t + 1, later, STOP]
    strips = work.strips[work.tiled[t, mode] : work.tiled[t, mode + 1]]
    count = candidates(f, start, stop, strips, scales, work.segments)
    for number in range(len(packed.moves)):
        if packed.moves[number].mode == mode and not packed.moves[number].most_strips:
            count = trace(work.tableau[0], packed, number, step, f[start:stop], scales, work.segments, count)
    end = count if count < 0 else upper_envelope(f, AREA, work.segments[:count], work.order, scales)
    if end < 0 or free + end > len(f):
        return end if end < 0 else FULL
    return simplified(f, end, free, scales.error, scales.cent)
