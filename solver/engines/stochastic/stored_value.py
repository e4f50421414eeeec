"""The backward pass: what the store is worth after each step, for each state of the spread and each level.

    W[t](z, s′) = Σ P(z′ | z, hour) V[t+1](z′, s′)
    V[t](z, s)  = max over modes and loads of  price(z) × exports − costs − fines + W[t](z, k s + change)

Levels lie on a grid, and W is straight between its points. z is a node of the spread, and one of its recent mean.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.dynamic.pieces import ROW
from solver.engines.general.commitment import BARRED, Commitment
from solver.engines.general.records import Record, Records
from solver.engines.stochastic.layout import MACHINE, REACH
from solver.engines.stochastic.spread_chain import MEANS, SPREADS, Chain
from solver.engines.stochastic.step_limits import candidate_load, candidates, outcome, reach
from solver.inputs.market import Floats, Ints
from solver.schedules.schedule import OFF

# z = SPREADS × the mean's node + the spread's. It is the innermost index, and of a fixed length, so loops vectorise.
STATES = MEANS * SPREADS
_FOREGONE = -1e30


class Asked(NamedTuple):
    """The rows of W that are wanted, in the order of their steps. A state may lie between nodes."""

    steps: Ints
    spreads: Floats
    means: Floats


class Tables(NamedTuple):
    before: Floats  # V, by on/off state, level and z
    after: Floats  # W, likewise
    best: Floats  # V without start costs, by the on/off state that the step leads to
    prices: Floats  # by z: the price where it is positive, and where it is negative
    mixed: Floats
    led_to: Ints
    reach: Records


def tables_for(states: int, levels: int) -> Tables:
    before, after, best = np.empty((3, states, levels, STATES))
    spare = np.empty((2, STATES)), np.empty(STATES), np.empty(states, np.int64), np.zeros(1, REACH)
    return Tables(before, after, best, *spare)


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
        _expect(chain, steps[t].hour, tables)
        while at >= 0 and asked.steps[at] == t:
            _read(tables.after, asked.spreads[at], asked.means[at], rows[at])
            at -= 1
        if at < 0:
            return
        _maximise(plants[0], bands, steps[t], chain, commitment, tables)


@kernel
def _between(at: float, count: int) -> tuple[int, float]:
    """The node below a point, and how far the point is towards the next."""
    low = min(int(at), count - 2)
    return low, at - low


@kernel
def _expect(chain: Chain, hour: int, tables: Tables) -> None:
    before, after, mixed = tables.before.reshape(-1), tables.after.reshape(-1), tables.mixed
    chances, following, part = chain.chances[hour].reshape(-1), chain.following, chain.following_part
    for first in range(0, len(before), STATES):
        for z in range(STATES):
            below = ROW(first + following[z])
            mixed[z] = before[below] + part[z] * (before[below + ROW(SPREADS)] - before[below])
        for mean in range(0, STATES, SPREADS):
            out, own, values = after[first + mean :], chances[mean * SPREADS :], mixed[mean:]
            for spread in range(SPREADS):
                total = 0.0
                for later in range(SPREADS):
                    total += own[later * SPREADS + spread] * values[later]
                out[spread] = total


@kernel
def _read(after: Floats, spread: float, mean: float, row: Floats) -> None:
    (i, across), (j, up) = _between(spread, SPREADS), _between(mean, MEANS)
    for state in range(len(after)):
        for level in range(row.shape[1]):
            w = after[state, level, j * SPREADS + i :]
            lower, upper = w[0] + across * (w[1] - w[0]), w[SPREADS] + across * (w[SPREADS + 1] - w[SPREADS])
            row[state, level] = lower + up * (upper - lower)


@kernel
def _maximise(
    plant: Record, bands: Records, step: Record, chain: Chain, commitment: Commitment, tables: Tables
) -> None:
    following, r = commitment.following[step.pattern], tables.reach[0]
    for z in range(STATES):
        price = step.base + step.scale * chain.spreads[z % SPREADS]
        tables.prices[0, z], tables.prices[1, z] = max(price, 0.0), min(price, 0.0)
    # Where a mode cannot be had, the plant stands still and gives up its awards.
    best, after, forfeit = tables.best.reshape(-1), tables.after.reshape(-1), plant.fine * plant.pd * plant.hours
    for k in range(len(best)):
        best[k] = after[k] - forfeit
    for mode in range(following.shape[1]):
        first, states = 0, tables.led_to[: _list_states(following, mode, tables.led_to)]
        for number in range(len(bands)):
            last = min(int((bands[number].top - plant.lowest) / plant.cell + 1e-9 + 1), plant.levels)
            if first < last and reach(plant, bands[number], step, mode, 1.0, r):
                for level in range(first, last):
                    _try_loads(plant, step, r, tables, states, level, mode != OFF and plant.rule != MACHINE)
            first = max(first, last)
    for state in range(len(following)):
        out, is_first = tables.before[state].reshape(-1), True
        for mode in range(following.shape[1]):
            later, cost = following[state, mode], commitment.start_costs[state, mode]
            if later != BARRED and (is_first or len(following) > 1):
                best = tables.best[later].reshape(-1)
                for k in range(len(out)):
                    out[k] = max(_FOREGONE if is_first else out[k], best[k] - cost)
                is_first = False


@kernel
def _list_states(following: Ints, mode: int, states: Ints) -> int:
    """Those that a step in this mode can lead to."""
    count = 0
    for state in range(len(following)):
        for before in range(len(following)):
            if following[before, mode] == state:
                states[count], count = state, count + 1
                break
    return count


@kernel
def _try_loads(plant: Record, step: Record, r: Record, tables: Tables, states: Ints, at: int, idles_at_0: bool) -> None:
    """Raise the best at one level to what each candidate load gives."""
    level = plant.lowest + at * plant.cell
    unmoved, missed = plant.kept * level + r.change, _beyond(plant, r, level) * plant.both_ends
    first, stop = candidates(plant, r, unmoved)
    positive, negative = tables.prices[0], tables.prices[1]
    for k in range(first - 3, stop):
        is_new, load = candidate_load(plant, step, r, unmoved, k, first)
        if not is_new or (idles_at_0 and load == 0):
            continue
        landing = unmoved + r.change_rate * load
        at_positive, at_negative, cost = outcome(plant, step, r, load)
        cost += plant.fine * (missed + _beyond(plant, r, landing))
        low, part = _between(min(max((landing - plant.lowest) / plant.cell, 0.0), plant.levels - 1.0), plant.levels)
        for state in states:
            out, below, above = tables.best[state, at], tables.after[state, low], tables.after[state, low + 1]
            for z in range(STATES):
                pay = positive[z] * at_positive + negative[z] * at_negative - cost
                out[z] = max(out[z], pay + below[z] + part * (above[z] - below[z]))


@kernel
def _beyond(plant: Record, r: Record, level: float) -> float:
    return float(max(r.low - level - plant.near, 0.0) + max(level - r.high - plant.near, 0.0))
