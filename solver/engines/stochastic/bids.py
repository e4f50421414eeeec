"""The forward pass: at its own price, each step takes the load that earns most with the stored value after it.

Here the level is exact, and every limit is kept.
"""

import numpy as np

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.general.commitment import BARRED, Commitment
from solver.engines.general.records import Record, Records
from solver.engines.stochastic.layout import UNLIMITED
from solver.engines.stochastic.step_limits import candidate_load, candidates, is_open, on_grid, outcome, reach, require
from solver.inputs.market import Floats, Ints
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF

# What a step did, and where it left the plant. `share` is of the awards that were sold.
DEED = np.dtype(
    [
        *((name, float) for name in ("charge", "discharge", "share", "level", "delivered_today", "net_mw")),
        *((name, np.int64) for name in ("mode", "band", "state", "day")),
    ],
    align=True,
)
_SHARES = (1.0, 0.999, 0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0)
_NOTHING = -1e30


@entry
def bid_forward(
    plants: Records,
    bands: Records,
    steps: Records,
    commitment: Commitment,
    rows: Floats,
    spare: Records,
    before: Records,
    deeds: Records,
) -> int:
    """Fill in a deed for each step, which follows the one in `before` at its place. Returns how many could be.

    All the awards are held whenever they can be, whatever that costs.
    """
    for t in range(len(steps)):
        for share in _SHARES:
            if _best(plants[0], bands, steps[t], commitment, rows[t], share, spare[0], before[t], deeds[t]):
                break
        else:
            return t
    return len(steps)


@kernel
def _best(
    plant: Record,
    bands: Records,
    step: Record,
    commitment: Commitment,
    rows: Floats,
    share: float,
    r: Record,
    before: Record,
    deed: Record,
) -> bool:
    following, best, kept = commitment.following[step.pattern], _NOTHING, plant.kept * before.level
    delivered = before.delivered_today * (before.day == step.day)
    for mode in range(following.shape[1]):
        state, bottom = following[before.state, mode], 0.0
        for number in range(len(bands) * (state != BARRED)):
            holds, bottom = bottom - plant.near <= before.level <= bands[number].top + plant.near, bands[number].top
            if not holds or not reach(plant, bands[number], step, mode, share, r):
                continue
            committed = _committed_steps(following, state, mode)
            if not _fits(plant, step, r, before.level, delivered, share, mode, committed):
                continue
            value, load = _best_load(plant, step, r, kept, delivered, rows[state])
            value -= commitment.start_costs[before.state, mode]
            if value > best + 1e-6 * plant.near:  # so a tie goes to standing idle
                given = r.given + r.given_rate * load
                best, deed.mode, deed.band, deed.state = value, mode, number, state
                deed.charge, deed.discharge = r.charge + r.taken_rate * load, r.discharge + r.given_rate * load
                deed.level, deed.net_mw = kept + r.change + r.change_rate * load, given - r.taken - r.taken_rate * load
                deed.share, deed.day, deed.delivered_today = share, step.day, delivered + plant.hours * given
    return best > _NOTHING


@kernel
def _committed_steps(following: Ints, state: int, mode: int) -> int:
    """For how many more steps a machine must run."""
    count = 0
    while following[state, OFF] == BARRED and following[state, mode] != BARRED:
        state, count = following[state, mode], count + 1
    return count


@kernel
def _fits(
    plant: Record, step: Record, r: Record, level: float, delivered: float, share: float, mode: int, committed: int
) -> bool:
    """Narrow the loads to those that the store and the day's cycles allow, now and until the machine may stop."""
    if plant.both_ends and not r.low - plant.near <= level <= r.high + plant.near:
        return False
    if committed and committed >= step.in_service:
        return False
    draws, landing = committed * (mode == DISCHARGING), plant.kept * level + r.change
    low = max(r.low, (plant.lowest + draws * plant.least_draw) / plant.kept**draws)
    high = min(r.high, plant.highest - committed * (mode == CHARGING) * plant.least_rise)
    require(r, low - landing, -r.change_rate, plant.near)
    require(r, landing - high, r.change_rate, plant.near)
    left = plant.daily_mwh - delivered - plant.hours * (r.given + draws * plant.md)
    require(r, share * step.promised_mwh - left, plant.hours * r.given_rate, plant.near)
    return bool(is_open(r, plant.near))


@kernel
def _best_load(
    plant: Record, step: Record, r: Record, kept: float, delivered: float, row: Floats
) -> tuple[float, float]:
    """Under a cap on cycles, enough are kept to finish the day-ahead schedule, and to shed what is stored beyond it."""
    unmoved, best, chosen = kept + r.change, _NOTHING, 0.0
    spent, rate = delivered + plant.hours * r.given + step.planned_mwh - plant.daily_mwh, plant.hours * r.given_rate
    overruns = (spent, rate), (spent + unmoved - step.planned_level, rate + r.change_rate)
    first, stop = candidates(step, r, unmoved)
    for k in range(first - 3, stop + 2 * (plant.daily_mwh < UNLIMITED)):
        if k < stop:
            is_new, load = candidate_load(plant, step, r, unmoved, k, first)
        else:
            over, per_mw = overruns[k - stop]
            load = -over / per_mw if per_mw else r.least
            is_new = r.least < load < r.most
        if not is_new:
            continue
        low, part, off_mwh = on_grid(step, unmoved + r.change_rate * load)
        off_mwh += max(overruns[0][0] + overruns[0][1] * load, overruns[1][0] + overruns[1][1] * load, 0.0)
        at_positive, at_negative, cost = outcome(plant, step, r, load)
        value = step.price * (at_positive if step.price >= 0 else at_negative) - cost
        value += row[low] + part * (row[low + 1] - row[low]) - plant.fine * off_mwh
        if value > best + 1e-6 * plant.near:
            best, chosen = value, load
    return best, chosen
