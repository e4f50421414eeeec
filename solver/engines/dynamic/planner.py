"""Turns a case into the dynamic programmes' terms, and their answer into a schedule. Whole spans go in one call."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from solver.engines.dynamic import concave
from solver.engines.dynamic.columns import (
    BASE,
    COST,
    FALL,
    GAIN,
    LEAST,
    MOST,
    MOVE_COLUMNS,
    RATE,
    RISE,
    STEP_COLUMNS,
)
from solver.engines.dynamic.search import Search
from solver.engines.plan import Plan, infeasible
from solver.inputs.case import Case
from solver.inputs.market import Flags, Floats, Ints
from solver.inputs.price_response import pieces
from solver.inputs.services import SPINNING, STANDBY, Leg, by_room
from solver.inputs.windows import Window
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF, Schedule, State


def plan(case: Case, windows: Sequence[Window], start: State | None = None) -> Plan:
    return (_machine if case.plant.rule == "machine" else _linear)(
        case, windows, start or State(case.initial_level_mwh)
    )


def _cuts(windows: Sequence[Window]) -> Ints:
    return np.array([(window.start, window.stop, window.horizon) for window in windows], dtype=np.int64)


def start_costs_of(case: Case) -> Floats:
    """By mode."""
    return np.array([0.0, case.plant.charge_start_cost, case.plant.discharge_start_cost])


def searched(case: Case, windows: Sequence[Window], start: State, moves: Floats, modes: Ints) -> tuple[Ints, Floats]:
    """Each kept step's best move, which is −1 for standing idle, and the level that it leaves."""
    chosen, levels = np.empty(windows[-1].stop, dtype=np.int64), np.empty(windows[-1].stop)
    store, returns = _store(case, moves[:, :, RATE]), case.operation.end_level == "initial"
    search = Search(moves, modes, start_costs_of(case), store, case.initial_level_mwh, returns)
    if search.run(_cuts(windows), start.level_mwh, start.mode, chosen, levels) < len(windows):
        raise infeasible()
    return chosen, levels


def _store(case: Case, rates: Floats) -> Floats:
    """The store's limits and retention, and the tolerances on level and on money."""
    plant = case.plant
    scale = max(plant.storage_mwh, case.market.step_hours * max(plant.discharge_mw, plant.efficiency * plant.charge_mw))
    cent = 1e-12 * scale * (float(np.abs(rates).mean()) + 1)
    return np.array([plant.min_level_mwh, plant.storage_mwh, case.retention, 1e-11 * scale, cent])


def _changes(case: Case, start: State, levels: Floats) -> Floats:
    return levels - case.retention * np.concatenate(([start.level_mwh], levels[:-1]))


def _linear(case: Case, windows: Sequence[Window], start: State) -> Plan:
    plant, hours = case.plant, case.market.step_hours
    bought, sold = case.buying_price, case.selling_margin
    rise, fall, cost = hours * plant.efficiency * plant.charge_mw, hours * plant.discharge_mw, bought / plant.efficiency
    steps = np.empty((len(bought), STEP_COLUMNS))
    steps[:, RISE], steps[:, FALL], steps[:, COST], steps[:, GAIN] = (
        rise,
        fall,
        cost,
        sold,
    )
    # Where a round trip within the step pays, the plant takes turns all step long; only the split is left to choose.
    turns = np.flatnonzero((sold > cost) & ~case.out_of_service)
    steps[case.out_of_service, RISE] = steps[case.out_of_service, FALL] = 0
    steps[case.out_of_service, COST] = steps[case.out_of_service, GAIN] = 0
    steps[turns, COST] = steps[turns, GAIN] = (rise * cost[turns] + fall * sold[turns]) / (rise + fall)
    keep = windows[-1].stop
    levels = np.empty(keep)
    returns = case.operation.end_level == "initial"
    solved = concave.plan_windows(
        _cuts(windows), steps, _store(case, cost), start.level_mwh, case.initial_level_mwh, returns, levels
    )
    if solved < len(windows):
        raise infeasible()
    sold, cost, turns = sold[:keep], cost[:keep], turns[turns < keep]
    change = _changes(case, start, levels)
    charging, discharging = np.clip(change / rise, 0, 1), np.clip(-change / fall, 0, 1)  # shares of the step
    charging[turns] = np.clip((change[turns] + fall) / (rise + fall), 0, 1)
    discharging[turns] = 1 - charging[turns]
    earned = float(fall * (sold * discharging).sum() - rise * (cost * charging).sum())
    columns = {"charge": plant.charge_mw * charging, "discharge": plant.discharge_mw * discharging, "level": levels}
    return Plan(Schedule(columns), earned, earned)


class _Machine(NamedTuple):
    """Running at u MW, it changes the level by offset + per_mw × u."""

    offset: float
    per_mw: float

    def move(self, least_mw: Floats | float, most_mw: Floats | float, pay_per_mw: Floats, pay: Floats) -> Floats:
        """The columns LEAST, MOST, RATE and BASE. It stays empty if `least_mw` is above `most_mw`."""
        ends = [self.offset + self.per_mw * mw for mw in (least_mw, most_mw)][:: 1 if self.per_mw > 0 else -1]
        rate = pay_per_mw / self.per_mw
        move = np.empty((*rate.shape, MOVE_COLUMNS))
        move[..., LEAST], move[..., MOST], move[..., RATE], move[..., BASE] = *ends, rate, pay - rate * self.offset
        return move


def _moves(
    case: Case, machine: _Machine, buying: bool, loads: tuple[float, float], per_mw: Floats, pay: Floats
) -> Floats:
    """One for each straight piece of what moving the price costs."""
    per_mw, pay, hours = per_mw[:, None], pay[:, None], case.market.step_hours
    if not case.options.price_impact.is_on:
        return machine.move(*loads, per_mw, pay)
    cost = pieces(case, buying)
    least, most = np.maximum(cost.low, loads[0]), np.minimum(cost.high, loads[1])
    return machine.move(least, most, per_mw - hours * cost.rate, pay - hours * cost.base)


def _best_paid(case: Case, role: str) -> tuple[Floats, dict[Leg, Flags]]:
    """What a MW of room in a role earns an hour at best, and the steps in which each award takes it."""
    prices = {each.legs[0]: np.maximum(each.price, 0) for each in case.services if each.legs[0].role == role}
    best, taken = np.zeros(len(case.market)), dict[Leg, Flags]()
    for group in by_room(prices):
        pay = reduce(np.add, (prices[leg] for leg in group))
        wins = pay > best
        taken = {leg: steps & ~wins for leg, steps in taken.items()} | {leg: wins & (prices[leg] > 0) for leg in group}
        best = np.maximum(best, pay)
    return best, taken


def _machine(case: Case, windows: Sequence[Window], start: State) -> Plan:
    """The best-paid reserve is sold in full: spinning on the load or the headroom, and standby while off."""
    plant, hours = case.plant, case.market.step_hours
    pc, pd = plant.charge_mw, plant.discharge_mw
    a, b, e = plant.no_load_fuel_fraction, plant.no_load_store_fraction, plant.no_load_charge_fraction
    gained = hours * plant.efficiency / (1 - e)
    rises, falls = _Machine(-gained * e * pc, gained), _Machine(-hours * b * pd, -hours * (1 - b))
    (spinning, spinning_sold), (standby, standby_sold) = _best_paid(case, SPINNING), _best_paid(case, STANDBY)
    idle, headroom = hours * pd * standby * ~case.out_of_service, spinning - a * case.fuel_cost if a else spinning
    sides = [
        _moves(
            case, rises, True, (max(plant.min_charge_mw, e * pc), pc), hours * (spinning - case.buying_price), 0 * idle
        ),
        _moves(
            case,
            falls,
            False,
            (plant.min_discharge_mw, pd),
            hours * (case.selling_margin - headroom),
            hours * pd * headroom - idle,
        ),
    ]
    moves = np.concatenate(sides, axis=1)
    modes = np.repeat([CHARGING, DISCHARGING], [side.shape[1] for side in sides])
    moves[case.out_of_service, :, LEAST : MOST + 1] = 1, 0  # an empty range
    chosen, levels = searched(case, windows, start, moves, modes)

    keep, start_costs = len(chosen), start_costs_of(case)
    mode = np.where(chosen < 0, OFF, modes[chosen])
    made = moves.reshape(-1, MOVE_COLUMNS).take(len(modes) * np.arange(len(chosen)) + np.maximum(chosen, 0), axis=0)
    change = np.clip(_changes(case, start, levels), made[:, LEAST], made[:, MOST]) * (chosen >= 0)
    compressor, expander = (mode == CHARGING).astype(float), (mode == DISCHARGING).astype(float)
    charge = compressor * np.abs(change - rises.offset) / rises.per_mw
    discharge = expander * np.abs((change - falls.offset) / falls.per_mw)
    columns = {"charge": charge, "discharge": discharge, "level": levels}
    columns |= {"compressor_on": compressor, "expander_on": expander}
    for leg, steps in spinning_sold.items():
        columns[leg.compressor] = charge * steps[:keep]
        columns[leg.name] = np.maximum(pd * expander - discharge, 0) * steps[:keep]
    for leg, steps in standby_sold.items():
        columns[leg.name] = pd * (1 - expander) * (steps & ~case.out_of_service)[:keep]
    moved = (made[:, BASE] + made[:, RATE] * change) * (chosen >= 0)
    earned = float(idle[:keep].sum() + moved.sum() - start_costs[mode[np.diff(mode, prepend=start.mode) != 0]].sum())
    return Plan(Schedule(columns), earned, earned)
