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
from solver.engines.stochastic.step_limits import candidate_load, candidates, on_grid, outcome, reach, takes_turns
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
        for state in range(len(tables.before)):
            _expect(chain, steps[t], tables, state)
        while at >= 0 and asked.steps[at] == t:
            _read(tables.after, steps[t].levels, asked.spreads[at], asked.means[at], rows[at])
            at -= 1
        if at < 0:
            return
        _maximise(plants[0], bands, steps[t - 1], steps[t], chain, commitment, tables)


@kernel
def _between(at: float, count: int) -> tuple[int, float]:
    """The node below a point, and how far the point is towards the next."""
    low = min(int(at), count - 2)
    return low, at - low


@kernel
def _expect(chain: Chain, step: Record, tables: Tables, state: int) -> None:
    before, after, mixed = tables.before[state].reshape(-1), tables.after[state].reshape(-1), tables.mixed
    chances, following, part = chain.chances[step.hour].reshape(-1), chain.following, chain.following_part
    for first in range(0, step.levels * STATES, STATES):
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
def _read(after: Floats, levels: int, spread: float, mean: float, row: Floats) -> None:
    (i, across), (j, up) = _between(spread, SPREADS), _between(mean, MEANS)
    for state in range(len(after)):
        for level in range(levels):
            w = after[state, level, j * SPREADS + i :]
            lower, upper = w[0] + across * (w[1] - w[0]), w[SPREADS] + across * (w[SPREADS + 1] - w[SPREADS])
            row[state, level] = lower + up * (upper - lower)


@kernel
def _maximise(
    plant: Record, bands: Records, earlier: Record, step: Record, chain: Chain, commitment: Commitment, tables: Tables
) -> None:
    """V on the grid that the earlier step leaves."""
    following, r = commitment.following[step.pattern], tables.reach[0]
    for z in range(STATES):
        price = step.base + step.scale * chain.spreads[z % SPREADS]
        tables.prices[0, z], tables.prices[1, z] = max(price, 0.0), min(price, 0.0)
    # Where a mode cannot be had, the plant stands still and gives up its awards.
    forfeit = plant.fine * plant.pd * plant.hours
    for at in range(earlier.levels):
        low = on_grid(step, earlier.lowest + at * earlier.cell)[0]
        for state in range(len(following)):
            out, after = tables.best[state, at], tables.after[state, low]
            for z in range(STATES):
                out[z] = after[z] - forfeit
    for mode in range(following.shape[1]):
        bottom, states = 0.0, tables.led_to[: _list_states(following, mode, tables.led_to)]
        for band in bands:
            if reach(plant, band, step, mode, 1.0, r):
                idles_at_0 = mode != OFF and plant.rule != MACHINE and not takes_turns(plant, r)
                for at in range(earlier.levels):
                    level = earlier.lowest + at * earlier.cell
                    if bottom - plant.near <= level <= band.top + plant.near:
                        _try_loads(plant, step, r, tables, states, at, level, idles_at_0)
            bottom = band.top
    for state in range(len(following)):
        out, is_first = tables.before[state].reshape(-1), True
        for mode in range(following.shape[1]):
            later, cost = following[state, mode], commitment.start_costs[state, mode]
            if later != BARRED and (is_first or len(following) > 1):
                best = tables.best[later].reshape(-1)
                for k in range(earlier.levels * STATES):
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
def _try_loads(
    plant: Record, step: Record, r: Record, tables: Tables, states: Ints, at: int, level: float, idles_at_0: bool
) -> None:
    """Raise the best at one level to what each candidate load gives."""
    unmoved, missed = plant.kept * level + r.change, _beyond(plant, r, level) * plant.both_ends
    first, stop = candidates(step, r, unmoved)
    positive, negative = tables.prices[0], tables.prices[1]
    for k in range(first - 3, stop):
        is_new, load = candidate_load(plant, step, r, unmoved, k, first)
        if not is_new or (idles_at_0 and load == 0):
            continue
        landing = unmoved + r.change_rate * load
        at_positive, at_negative, cost = outcome(plant, step, r, load)
        low, part, off_mwh = on_grid(step, landing)
        cost += plant.fine * (missed + max(_beyond(plant, r, landing), off_mwh - plant.near))
        for state in states:
            out, below, above = tables.best[state, at], tables.after[state, low], tables.after[state, low + 1]
            for z in range(STATES):
                pay = positive[z] * at_positive + negative[z] * at_negative - cost
                out[z] = max(out[z], pay + below[z] + part * (above[z] - below[z]))


@kernel
def _beyond(plant: Record, r: Record, level: float) -> float:
    return float(max(r.low - level - plant.near, 0.0) + max(level - r.high - plant.near, 0.0))
