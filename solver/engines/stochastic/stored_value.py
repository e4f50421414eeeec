"""The backward pass: what the store is worth after each step, for each state of the spread and each level.

    W[t](z, s′) = Σ P(z′ | z, hour) V[t+1](z′, s′)
    V[t](z, s)  = max over modes and loads of  price(z) × exports − costs − fines + W[t](z, k s + change)

Levels lie on a grid, and W is straight between its points. z is a node of the spread, and one of its recent mean.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.general.commitment import BARRED, Commitment
from solver.engines.general.records import Record, Records
from solver.engines.stochastic.layout import REACH
from solver.engines.stochastic.spread_chain import Chain
from solver.engines.stochastic.step_limits import curtailing_load, outcome, reach
from solver.inputs.market import Floats, Ints

_SHIFT, _AT_POSITIVE, _AT_NEGATIVE, _COST = range(4)  # of a candidate move
_FOREGONE = -1e30


class Asked(NamedTuple):
    """The rows of W that are wanted, in the order of their steps. A state may lie between nodes."""

    steps: Ints
    spreads: Floats
    means: Floats


class Tables(NamedTuple):
    before: Floats  # V, by on/off state, z and level
    after: Floats  # W, likewise
    best: Floats  # V without start costs, by the on/off state that the step leads to
    mixed: Floats
    fines: Floats
    row: Floats
    spare: Floats
    candidates: Floats
    reach: Records


def tables_for(plant: Record, states: int, chain: Chain) -> Tables:
    levels, padded = int(plant["levels"]), int(plant["levels"] + 2 * plant["pad"])
    means, spreads = chain.following.shape
    before, after, best = np.empty((3, states, means * spreads, levels))
    fines, row, spare = np.empty((3, padded))
    mixed, candidates = np.empty((spreads, levels)), np.empty((padded + 4, 4))
    return Tables(before, after, best, mixed, fines, row, spare, candidates, np.zeros(1, REACH))


@entry
def value_backward(
    plants: Records,
    bands: Records,
    steps: Records,
    chain: Chain,
    commitment: Commitment,
    tables: Tables,
    asked: Asked,
    rows: Floats,
) -> None:
    """`tables.before` holds V after the last step. Fills in `rows`, by what is asked, on/off state and level."""
    at = len(asked.steps) - 1
    for t in range(len(steps) - 1, -1, -1):
        for state in range(len(tables.before)):
            _expect(chain, steps[t].hour, tables.before[state], tables.mixed, tables.after[state])
        while at >= 0 and asked.steps[at] == t:
            _read(chain, tables.after, asked.spreads[at], asked.means[at], rows[at])
            at -= 1
        if at < 0:
            return
        _maximise(plants[0], bands, steps[t], chain, commitment, tables)


@kernel
def _between(at: float, count: int) -> tuple[int, int, float]:
    low = int(at)
    return low, min(low + 1, count - 1), at - low


@kernel
def _expect(chain: Chain, hour: int, value: Floats, mixed: Floats, expected: Floats) -> None:
    means, spreads = chain.following.shape
    for j in range(means):
        for i in range(spreads):
            low, high, part = _between(chain.following[j, i], means)
            one, other, out = value[low * spreads + i], value[high * spreads + i], mixed[i]
            for level in range(len(out)):
                out[level] = one[level] + part * (other[level] - one[level])
        for i in range(spreads):
            out, chances = expected[j * spreads + i], chain.chances[hour, j, i]
            for level in range(len(out)):
                out[level] = 0.0
            for k in range(0, spreads, 4):  # four at a time keeps the sum in registers
                a, b, c, d = mixed[k], mixed[k + 1], mixed[k + 2], mixed[k + 3]
                pa, pb, pc, pd = chances[k], chances[k + 1], chances[k + 2], chances[k + 3]
                for level in range(len(out)):
                    out[level] += pa * a[level] + pb * b[level] + pc * c[level] + pd * d[level]


@kernel
def _read(chain: Chain, after: Floats, spread: float, mean: float, row: Floats) -> None:
    means, spreads = chain.following.shape
    (i, next_i, across), (j, next_j, up) = _between(spread, spreads), _between(mean, means)
    for state in range(len(after)):
        w = after[state]
        for level in range(row.shape[1]):
            lower = (1 - across) * w[j * spreads + i, level] + across * w[j * spreads + next_i, level]
            upper = (1 - across) * w[next_j * spreads + i, level] + across * w[next_j * spreads + next_i, level]
            row[state, level] = (1 - up) * lower + up * upper


@kernel
def _maximise(
    plant: Record, bands: Records, step: Record, chain: Chain, commitment: Commitment, tables: Tables
) -> None:
    following, states = commitment.following[step.pattern], len(tables.before)
    # Where a mode cannot be had, the plant stands still and gives up its awards.
    _shifted(tables.after.reshape(-1), plant.fine * plant.pd * plant.hours, tables.best.reshape(-1))
    for mode in range(following.shape[1]):
        first = 0
        for number in range(len(bands)):
            last = min(int((bands[number].top - plant.lowest) / plant.cell + 1e-9 + 1), plant.levels)
            if first < last and reach(plant, bands[number], step, mode, 1.0, tables.reach[0]):
                count = _list_candidates(plant, step, tables)
                for state in range(states):
                    if _leads_to(following, mode, state):
                        _try(plant, step, chain, tables, state, count, first, last)
            first = max(first, last)
    for state in range(states):
        out = tables.before[state].reshape(-1)
        for k in range(len(out)):
            out[k] = _FOREGONE
        for mode in range(following.shape[1]):
            if following[state, mode] != BARRED:
                best, cost = tables.best[following[state, mode]].reshape(-1), commitment.start_costs[state, mode]
                for k in range(len(out)):
                    out[k] = max(out[k], best[k] - cost)


@kernel
def _shifted(values: Floats, less: float, out: Floats) -> None:
    for k in range(len(out)):
        out[k] = values[k] - less


@kernel
def _leads_to(following: Ints, mode: int, state: int) -> bool:
    for before in range(len(following)):  # noqa: SIM110 (numba has no generators)
        if following[before, mode] == state:
            return True
    return False


@kernel
def _list_candidates(plant: Record, step: Record, tables: Tables) -> int:
    """The least and the most load, that at which the line is full, and those that land on the grid. Also the fines."""
    r, cell, count = tables.reach[0], plant.cell * plant.kept, 0
    one, other = (r.change + r.change_rate * r.least) / cell, (r.change + r.change_rate * r.most) / cell
    lowest, highest = max(min(one, other) + 1e-6, 1.0 - plant.pad), min(max(one, other) - 1e-6, plant.pad - 1.0)
    first, kink = int(np.ceil(lowest)), curtailing_load(plant, step, r)
    for k in range(first - 3, max(int(np.floor(highest)) + 1, first)):
        load = (k * cell - r.change) / r.change_rate if k >= first else (r.least, r.most, kink)[first - 1 - k]
        shift = float(k) if k >= first else (r.change + r.change_rate * load) / cell
        is_new = k >= first - 1 or (r.least < load and (k == first - 2 or load < r.most))
        if is_new and abs(shift) < plant.pad:
            move = tables.candidates[count]
            move[_AT_POSITIVE], move[_AT_NEGATIVE], move[_COST] = outcome(plant, step, r, load)
            move[_SHIFT], count = shift, count + 1
    for k in range(len(tables.fines)):
        level = plant.kept * (plant.lowest + (k - plant.pad) * plant.cell)
        tables.fines[k] = plant.fine * (max(r.low - level - plant.near, 0.0) + max(level - r.high - plant.near, 0.0))
    return count


@kernel
def _try(
    plant: Record, step: Record, chain: Chain, tables: Tables, state: int, count: int, first: int, last: int
) -> None:
    """Raise the best of each z, at the levels from `first` to `last`, to what the candidates give."""
    r, spreads = tables.reach[0], chain.following.shape[1]
    at_start = plant.both_ends and (r.low > plant.lowest or r.high < plant.highest)
    for z in range(tables.after.shape[1]):
        price, best = step.base + step.scale * chain.spreads[z % spreads], tables.best[state, z, first:last]
        _landing_values(plant, tables.after[state, z], tables.fines, tables.row)
        out = tables.spare[: len(best)] if at_start else best
        for k in range(len(out) * at_start):
            out[k] = _FOREGONE
        for number in range(count):
            move = tables.candidates[number]
            pay = price * move[_AT_POSITIVE if price >= 0 else _AT_NEGATIVE] - move[_COST]
            whole = int(np.floor(move[_SHIFT]))
            part, low, high = (
                move[_SHIFT] - whole,
                tables.row[first + plant.pad + whole :],
                tables.row[first + plant.pad + whole + 1 :],
            )
            for k in range(len(out)):
                out[k] = max(out[k], pay + low[k] + part * (high[k] - low[k]))
        fines = tables.fines[first + plant.pad :]
        for k in range(len(out) * at_start):
            best[k] = max(best[k], out[k] - fines[k])


@kernel
def _landing_values(plant: Record, after: Floats, fines: Floats, row: Floats) -> None:
    """W less the fines, on the grid and beyond its ends, by the level before it leaks."""
    pad, top = plant.pad, len(after) - 1
    if plant.kept < 1:
        offset = (plant.kept - 1) * plant.lowest / plant.cell
        for k in range(len(row)):
            low, high, part = _between(min(max(offset + plant.kept * (k - pad), 0.0), top), len(after))
            row[k] = after[low] + part * (after[high] - after[low]) - fines[k]
        return
    inner, inner_fines = row[pad:], fines[pad:]
    for k in range(len(after)):
        inner[k] = after[k] - inner_fines[k]
    for k in range(pad):
        row[k], inner[top + 1 + k] = after[0] - fines[k], after[top] - inner_fines[top + 1 + k]
