"""What a plant can do in one step once its awards are fixed, and what that earns: the equations of docs/model.md."""

import numpy as np

from solver.engines.dynamic.compiler import kernel
from solver.engines.general.records import Record
from solver.engines.stochastic.layout import MACHINE, SHARED, SWING, UNLIMITED
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF


@kernel
def reach(plant: Record, band: Record, step: Record, mode: int, share: float, r: Record) -> bool:
    """Fill in `r` for holding this share of every award. False if the mode cannot."""
    if mode != OFF and not step.in_service:
        return False
    r.taken_rate, r.given_rate, r.running_mw = 1.0 * (mode == CHARGING), 1.0 * (mode == DISCHARGING), 0.0
    r.least, r.most = 0.0, UNLIMITED * (mode != OFF)
    r.up, r.down, r.charge, r.discharge = share * step.awards.up, share * step.awards.down, 0.0, 0.0
    if plant.rule == MACHINE:
        _machine(plant, band, step.awards, mode, share, r)
    else:
        _inverter(plant, step.awards, mode, share, r)
    gain, idling = plant.efficiency * band.efficiency / (1 - plant.e), plant.e * plant.pc * r.taken_rate
    r.change = plant.hours * (gain * (r.taken - idling) - plant.b * r.running_mw - (1 - plant.b) * r.given)
    r.change_rate = plant.hours * (gain * r.taken_rate - (1 - plant.b) * r.given_rate)
    if plant.line < UNLIMITED or not plant.grid_charging:
        _site(plant, step.wind, r)
    return is_open(r, plant.near)


@kernel
def is_open(r: Record, near: float) -> bool:
    """Whether any load is left. Rounding may have crossed the ends."""
    if r.least > r.most + near:
        return False
    r.most = max(r.most, 0.0)
    r.least = min(r.least, r.most)
    return True


@kernel
def require(r: Record, figure: float, rate: float, near: float) -> None:
    """figure + rate × u ≤ 0."""
    if rate > 0:
        r.most = min(r.most, -figure / rate)
    elif rate < 0:
        r.least = max(r.least, -figure / rate)
    elif figure > near:
        r.least = 2 * UNLIMITED


@kernel
def _machine(plant: Record, band: Record, awards: Record, mode: int, share: float, r: Record) -> None:
    running, standby, top = share * awards.running, share * awards.standby, band.discharge * plant.pd
    flow = share * (awards.running_flow - awards.down_flow)
    r.taken, r.given, r.called, r.called_rate = 0.0, share * awards.standby_flow, 0.0, 0.0
    r.low, r.high = plant.lowest + share * awards.standby_mwh, plant.highest
    require(r, standby - top * (mode != DISCHARGING), 0.0, plant.near)
    if mode == OFF:
        require(r, running + r.down, 0.0, plant.near)
    elif mode == CHARGING:
        r.least = max(r.least, plant.mc + share * awards.regulating, running, plant.e * plant.pc + flow)
        r.most, r.taken, r.called, r.called_rate = band.charge * plant.pc - r.down, -flow, r.down, 1.0
        r.high -= share * awards.down_mwh
    else:
        r.least, r.most = max(r.least, plant.md + r.down), top - running
        r.given, r.running_mw = r.given + flow, plant.pd
        r.low += share * awards.running_mwh


@kernel
def takes_turns(plant: Record, r: Record) -> bool:
    """Up awards bound a swinging plant's net output. At that bound it can shed energy only by taking turns."""
    return bool(plant.rule == SWING and r.up > 0)


@kernel
def _inverter(plant: Record, awards: Record, mode: int, share: float, r: Record) -> None:
    """OFF stands for taking turns, where the plant does."""
    if mode == OFF and takes_turns(plant, r):
        r.charge, r.discharge = max(r.up - plant.pd, 0.0), max(plant.pd - r.up, 0.0)
        r.taken_rate, r.given_rate, r.most = 1.0, 1.0, UNLIMITED
    r.taken = r.charge + share * awards.down_flow
    r.given = r.discharge + share * (awards.running_flow + awards.standby_flow)
    r.low = plant.lowest + share * (awards.running_mwh + awards.standby_mwh)
    r.high = plant.highest - share * awards.down_mwh
    net, ratio = r.discharge - r.charge, plant.pd / plant.pc
    r.called, r.called_rate = r.down - net, r.taken_rate - r.given_rate * (plant.rule == SWING)
    if plant.rule == SHARED:
        require(r, ratio * r.down + r.up - plant.pd, ratio * r.taken_rate + r.given_rate, plant.near)
    else:
        require(r, net + r.up - plant.pd, r.given_rate - r.taken_rate, plant.near)
        require(r, r.down - net - plant.pc, r.taken_rate - r.given_rate, plant.near)
        require(r, ratio * r.charge + r.discharge - plant.pd, ratio * r.taken_rate + r.given_rate, plant.near)


@kernel
def _site(plant: Record, wind: float, r: Record) -> None:
    """All that the plant needs of the farm must be there, and must fit on the line beside the plant's own exports."""
    bought, rate = r.taken - r.given, r.taken_rate - r.given_rate
    needs = (0.0, 0.0), (bought + r.down - plant.line, rate), (r.taken, r.taken_rate), (r.called, r.called_rate)
    for k in range(2 if plant.grid_charging else 4):
        need, need_rate = needs[k]
        require(r, need - wind, need_rate, plant.near)
        require(r, need - (plant.line - r.up + bought), need_rate - rate, plant.near)


@kernel
def on_grid(step: Record, level: float) -> tuple[int, float, float]:
    """The grid's level below, how far this one is towards the next, and the MWh by which it is off the grid."""
    at = (level - step.lowest) / step.cell
    held = min(max(at, 0.0), step.levels - 1.0)
    below = min(int(held), step.levels - 2)
    return below, held - below, abs(at - held) * step.cell


@kernel
def candidates(step: Record, r: Record, unmoved: float) -> tuple[int, int]:
    """The range of the grid's levels that lie strictly within reach. With no load the step would end at `unmoved`."""
    one, other = (
        (unmoved + r.change_rate * r.least - step.lowest) / step.cell,
        (unmoved + r.change_rate * r.most - step.lowest) / step.cell,
    )
    first = int(np.floor(min(max(min(one, other) + 1e-9, -1.0), step.levels))) + 1
    return first, max(int(np.ceil(min(max(max(one, other) - 1e-9, 0.0), step.levels))), first)


@kernel
def candidate_load(plant: Record, step: Record, r: Record, unmoved: float, k: int, first: int) -> tuple[bool, float]:
    """The stored value is straight between the grid's levels, so the best load lands on one, or is one of three others.

    Those come before the `first` level: the least, the most, and that at which the line is just full. False for one
    that is no new candidate.
    """
    if k >= first:
        return True, (step.lowest + k * step.cell - unmoved) / r.change_rate
    if k == first - 3:
        return True, r.least
    if k == first - 2:
        return r.most > r.least, r.most
    if not plant.has_farm or r.most <= r.least or r.taken_rate == r.given_rate:
        return False, 0.0
    load = (step.wind - plant.line + r.up - r.taken + r.given) / (r.taken_rate - r.given_rate)
    return r.least < load < r.most, load


@kernel
def outcome(plant: Record, step: Record, r: Record, load: float) -> tuple[float, float, float]:
    """The MWh that the site exports at a positive price and at a negative one, and its running costs."""
    taken, given = r.taken + r.taken_rate * load, r.given + r.given_rate * load
    most = least = 0.0
    if plant.has_farm:
        most = min(step.wind, plant.line - r.up + taken - given)
        least = max(taken - given + r.down - plant.line, 0.0)
        if not plant.grid_charging:
            least = max(least, taken, r.called + r.called_rate * load)
    fired = plant.a * r.running_mw + (1 - plant.a) * given
    cost = step.fuel * fired + (plant.vom + step.toll) * given + plant.fee * taken
    return plant.hours * (given - taken + most), plant.hours * (given - taken + least), plant.hours * cost
