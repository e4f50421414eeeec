"""Value functions that are piecewise linear, with jumps.

V[t](s, m) = max over moves k and changes x in [LEAST, MOST] of
             BASE + RATE × x − (the start cost of k's mode, unless that is m) + V[t+1](KEPT × s + x, k's mode)
"""

from solver.engines.dynamic.columns import (
    BASE,
    BEST,
    CENT,
    HIGHEST,
    KEPT,
    LEAST,
    LIFT,
    LOWEST,
    MOST,
    NEAR,
    PRICE,
    RATE,
)
from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.dynamic.pieces import FAR, NONE, ROW, SOME, STEP, Pieces, best_landing, higher_of, nothing, put
from solver.inputs.market import Floats, Ints
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF

MOST_PIECES = 20_000  # in one function; beyond it the programme gives up
_SLOT = 16 * MOST_PIECES  # rows of a scratch area: enough for any operation on functions of that size
_SLOTS = 9
SCRATCH_ROWS = _SLOTS * _SLOT
NO_WAY, TOO_MANY_PIECES = -1, -2


@kernel
def _shifted(f: Pieces, start: int, stop: int, out: int, change: float, money: float) -> int:
    """s ↦ V(s + change) + money."""
    k = ROW(out)
    for i in range(ROW(start), ROW(stop)):
        f[k].end, f[k].slope, f[k].height = f[i].end - change, f[i].slope, f[i].height + f[i].slope * change + money
        k += STEP
    return int(k)


@kernel
def _slide_over_hill(
    f: Pieces, start: int, stop: int, out: int, least: float, most: float, rate: float, base: float, cent: float
) -> int:
    """The best move from each level, if G(y) = V(y) + rate × y is one hill with no dip wider than the move's range.

    Left of the summit the move then reaches the highest point so far, and right of it the highest still to come; the
    summit itself widens to a plateau. Returns −1 if a dip is too wide.
    """
    first, last = ROW(start) + STEP, ROW(stop) - STEP
    top, summit, i = SOME, ROW(0), first
    while i < last:
        rise = f[i].slope + rate
        value = max(rise * f[i - STEP].end, rise * f[i].end) + f[i].height
        if value > top:
            top, summit = value, i
        i += STEP
    if summit == 0:
        return -1
    at_left = f[summit].slope + rate < 0
    split = summit if at_left else summit + STEP  # the first piece that lies right of the summit
    width = most - least

    k = ROW(out)
    f[k].end, f[k].slope, f[k].height = f[first - STEP].end - most, 0.0, NONE
    best, since, level = SOME, FAR, False  # `level`: the last row written is the plateau of `best`
    i = first - STEP
    while i + STEP < split:
        i += STEP
        left, right, slope, height = f[i - STEP].end, f[i].end, f[i].slope, f[i].height
        rise = slope + rate
        at_start, at_end = rise * left + height, rise * right + height
        if at_end > best + cent and rise >= 0:
            if at_start < best - cent:
                left = min(left + (best - at_start) / rise, right)
                k = put(f, k - ROW(level), left - most, -rate, best + base)
            if left - since > width:
                return -1
            k = put(f, k, right - most, slope, height + rise * most + base)
            best, since, level = at_end, right, False
        elif at_start > best + cent:
            if left - since > width:
                return -1
            k = put(f, k, right - most, -rate, at_start + base)
            best, since, level = at_start, left, True
        else:
            k = put(
                f, k - ROW(level), right - most, -rate if best > SOME else 0.0, best + base if best > SOME else NONE
            )
            level = True
    peak = f[split - STEP].end
    if peak - since > width:
        return -1
    k = put(f, k, peak - least, -rate, top + base)

    # The right side is walked backwards into the far end of the area, and then moved up.
    end = ROW(out) + ROW(4) * (last - first) + ROW(8)
    j = end
    f[j].end, f[j].slope, f[j].height = FAR, 0.0, NONE
    best, since, level = SOME, -FAR, True
    i = last
    while i > split:
        i -= STEP
        left, right, slope, height = f[i - STEP].end, f[i].end, f[i].slope, f[i].height
        rise = slope + rate
        at_start, at_end = rise * left + height, rise * right + height
        if at_start > best + cent and rise <= 0:
            if at_end < best - cent:
                if not level:
                    j -= STEP
                    f[j].end, f[j].slope, f[j].height = right - least, -rate, best + base
                right = max(right + (best - at_end) / rise, left)
            if since - right > width:
                return -1
            j -= STEP
            f[j].end, f[j].slope, f[j].height = right - least, slope, height + rise * least + base
            best, since, level = at_start, left, False
        elif at_end > best + cent:
            if since - right > width:
                return -1
            j -= STEP
            f[j].end, f[j].slope, f[j].height = right - least, -rate, at_end + base
            best, since, level = at_end, right, True
        elif not level:
            j -= STEP
            f[j].end, f[j].slope, f[j].height = right - least, -rate, best + base
            level = True
    if since - peak > width:
        return -1
    while j <= end:
        k = put(f, k, f[j].end, f[j].slope, f[j].height)
        j += STEP
    return int(k) + 1


@kernel
def _peaks_in_reach(
    f: Pieces, start: int, stop: int, out: int, queue: int, least: float, most: float, rate: float, base: float
) -> int:
    """The best move from each level to a corner of V: a sliding maximum over the corners, kept in a falling queue."""
    k, head, tail = ROW(out), queue, queue
    f[k].end, f[k].slope, f[k].height = -FAR, 0.0, NONE
    for i in range(start, stop):
        corner, value = f[i].end, NONE
        if i < stop - 1:
            before, after = f[i].slope + rate, f[i + 1].slope + rate
            from_left, from_right = before * corner + f[i].height, after * corner + f[i + 1].height
            value = max(from_left, from_right)
            if value < SOME:
                continue
        enters = corner - most
        while head < tail and f[head].end < enters:
            k = put(f, k, f[head].end, -rate, f[head].slope + base)
            head += 1
        if head == tail:
            k = put(f, k, enters, 0.0, NONE)
        elif value >= f[head].slope:
            k = put(f, k, enters, -rate, f[head].slope + base)
        while head < tail and f[tail - 1].slope <= value:
            tail -= 1
        f[tail].end, f[tail].slope = corner - least, value
        tail += 1
    return int(k) + 1


@kernel
def _slide(
    f: Pieces, start: int, stop: int, out: int, move: Floats, low: float, high: float, near: float, cent: float
) -> int:
    """s ↦ the most of base + rate × x + V(s + x) over the move's range of x."""
    least, most, rate, base = move[LEAST], move[MOST], move[RATE], move[BASE]
    if most - least <= near:
        return _shifted(f, start, stop, out, least, base + rate * least)
    end = _slide_over_hill(f, start, stop, out, least, most, rate, base, cent)
    if end >= 0:
        return end
    # In general the best x is at an end of its range, or leads to a corner.
    one, other, both = 0, _SLOT, 2 * _SLOT
    _shifted(f, start, stop, one, least, base + rate * least)
    _shifted(f, start, stop, other, most, base + rate * most)
    higher_of(f, one, 0.0, other, 0.0, both, low, high, near, cent)
    _peaks_in_reach(f, start, stop, one, other, least, most, rate, base)
    return higher_of(f, both, 0.0, one, 0.0, out, low, high, near, cent)


@kernel
def _back_freely(
    f: Pieces, after: Ints, before: Ints, moves: Floats, store: Floats, bound: Floats, spare: float
) -> bool:
    """One step back when starts are free, so that one function serves. A move that would lose more than `spare`
    against the bound is passed over.
    """
    near, cent, lift = store[NEAR], store[CENT], bound[LIFT]
    low, high = store[KEPT] * store[LOWEST], store[KEPT] * store[HIGHEST]
    best, best_lift, turn = after[0] if bound[BEST] <= spare else nothing(f, 6 * _SLOT), lift, 0
    waiting = -1
    for k in range(len(moves)):
        tilt = moves[k, RATE] - bound[PRICE]
        loss = bound[BEST] - moves[k, BASE] - max(tilt * moves[k, LEAST], tilt * moves[k, MOST])
        if moves[k, LEAST] > moves[k, MOST] or loss > spare:
            continue
        if waiting >= 0:
            out, turn = (4 + turn) * _SLOT, 1 - turn
            if higher_of(f, best, best_lift, waiting, lift, out, low, high, near, cent) - out > MOST_PIECES:
                return False
            best, best_lift = out, 0.0
        waiting = 3 * _SLOT
        _slide(f, after[0], after[1], waiting, moves[k], low, high, near, cent)
    if waiting < 0:
        waiting = nothing(f, 3 * _SLOT)
    before[1] = higher_of(f, best, best_lift, waiting, lift, before[0], low, high, near, cent)
    return before[1] - before[0] <= MOST_PIECES


@kernel
def _back_with_starts(
    f: Pieces, after: Ints, before: Ints, moves: Floats, modes: Ints, start_costs: Floats, store: Floats, lift: float
) -> bool:
    """One step back with a function for each state: off, charging and discharging."""
    near, cent = store[NEAR], store[CENT]
    low, high = store[KEPT] * store[LOWEST], store[KEPT] * store[HIGHEST]
    running = (6 * _SLOT, 7 * _SLOT)  # the best with the compressor on, and with the expander on
    for mode in (CHARGING, DISCHARGING):
        best, waiting = nothing(f, running[mode - 1]), 0
        for k in range(len(moves)):
            waiting += modes[k] == mode and moves[k, LEAST] <= moves[k, MOST]
        alone = waiting == 1
        for k in range(len(moves)):
            if modes[k] == mode and moves[k, LEAST] <= moves[k, MOST]:
                waiting -= 1
                out = running[mode - 1] if waiting == 0 else (4 + waiting % 2) * _SLOT
                end = _slide(
                    f, after[mode], after[mode + 1], out if alone else 3 * _SLOT, moves[k], low, high, near, cent
                )
                if not alone:
                    end = higher_of(f, best, 0.0, 3 * _SLOT, 0.0, out, low, high, near, cent)
                if end - out > 2 * MOST_PIECES:
                    return False
                best = out
    higher_of(f, after[0], 0.0, running[0], -start_costs[CHARGING], 8 * _SLOT, low, high, near, cent)
    before[1] = higher_of(
        f, 8 * _SLOT, lift, running[1], lift - start_costs[DISCHARGING], before[0], low, high, near, cent
    )
    for mode in (CHARGING, DISCHARGING):
        if before[mode] - before[mode - 1] > MOST_PIECES:
            return False
        before[mode + 1] = higher_of(f, before[0], 0.0, running[mode - 1], lift, before[mode], low, high, near, cent)
    return before[3] - before[2] <= MOST_PIECES


@kernel
def _trim(f: Pieces, rows: Ints, price: float, budget: float) -> float:
    """Drop the outer pieces that have lost more than `budget` against the bound. Returns the least loss."""
    first, last, least = 0, 0, -NONE
    for i in range(rows[0] + 1, rows[1] - 1):
        rise = f[i].slope + price
        loss = -max(rise * f[i - 1].end, rise * f[i].end) - f[i].height
        least = min(least, loss)
        if loss <= budget:
            first, last = first or i, i
    if first:
        rows[0], rows[1] = first - 1, last + 2
        f[first - 1].slope, f[first - 1].height = 0.0, NONE
        nothing(f, last + 1)
    return least


@entry
def backward(
    f: Pieces,
    rows: Ints,
    until: int,
    first: int,
    moves: Floats,
    modes: Ints,
    start_costs: Floats,
    store: Floats,
    bound: Floats,
    budget: float,
) -> int:
    """rows[t] bounds the functions, one per state, of the level that step t leaves. From rows[until], fill them in back
    to rows[first], or until `f` is full. Returns the earliest t filled in, or NO_WAY, or TOO_MANY_PIECES.
    """
    states, kept, t = rows.shape[1] - 1, store[KEPT], until
    while t > first and rows[t, states] + _SLOT <= len(f):
        spare = budget
        if budget < -SOME:
            spare -= _trim(f, rows[t], bound[t, PRICE], budget)
            if spare < 0:
                return NO_WAY
        rows[t - 1, 0] = rows[t, states]
        if states == 1:
            fits = _back_freely(f, rows[t], rows[t - 1], moves[t], store, bound[t], spare)
        else:
            fits = _back_with_starts(f, rows[t], rows[t - 1], moves[t], modes, start_costs, store, bound[t, LIFT])
        if not fits:
            return TOO_MANY_PIECES
        t -= 1
        if kept != 1.0:
            for i in range(rows[t, 0], rows[t, states]):
                f[i].end, f[i].slope = min(f[i].end / kept, FAR), f[i].slope * kept
    return t


@entry
def forward(
    f: Pieces,
    rows: Ints,
    first: int,
    stop: int,
    moves: Floats,
    modes: Ints,
    start_costs: Floats,
    store: Floats,
    level: float,
    mode: int,
    chosen: Ints,
    levels: Floats,
) -> float:
    """Fill in each step's best move (−1 for idle) and the level that it leaves. Returns the value from `first` on."""
    reach, cent, stateful, worth = 16 * store[NEAR], store[CENT], rows.shape[1] > 2, NONE
    for t in range(first, stop):
        level *= store[KEPT]
        best, landing = best_landing(f, rows[t, 0], rows[t, 1], level, level, 0.0, reach)
        chosen[t] = -1
        for k in range(len(modes)):
            least, most, rate, base = moves[t, k, LEAST], moves[t, k, MOST], moves[t, k, RATE], moves[t, k, BASE]
            if least <= most:
                state = modes[k] if stateful else 0
                value, y = best_landing(f, rows[t, state], rows[t, state + 1], level + least, level + most, rate, reach)
                value += base - rate * level - (start_costs[modes[k]] if modes[k] != mode else 0.0)
                # On a tie, stay idle; but keep a running machine on, which may save the next window a start.
                if value > best + (-cent if modes[k] == mode and start_costs[mode] > 0 else cent):
                    best, landing, chosen[t] = value, y, k
        if best < SOME:
            return NONE
        worth = best if t == first else worth
        levels[t], level, mode = landing, landing, OFF if chosen[t] < 0 else modes[chosen[t]]
    return worth


@entry
def write_ending(f: Pieces, rows: Ints, low: float, high: float, value: float) -> None:
    """The functions after a horizon's last step: `value` from `low` to `high`, in every state."""
    rows[0] = SCRATCH_ROWS
    for state in range(len(rows) - 1):
        k = ROW(rows[state])
        f[k].end, f[k].slope, f[k].height = low, 0.0, NONE
        rows[state + 1] = nothing(f, int(put(f, k, high, 0.0, value)) + 1) + 1
