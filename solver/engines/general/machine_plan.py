"""Turns a case into the general programme's terms, and its answer into a schedule."""

from collections.abc import Sequence

import numpy as np

from solver.engines.general.commitment import commitment_of
from solver.engines.general.horizons import Horizons
from solver.engines.general.moves import Move, moves_of
from solver.engines.general.packing import packed
from solver.engines.general.records import ONE, SCALES, Records
from solver.engines.general.work import Path, path_for
from solver.engines.plan import Plan, infeasible
from solver.inputs.case import Case
from solver.inputs.windows import Window
from solver.schedules.schedule import BAND, CHARGING, DISCHARGING, Schedule, State

ERROR = 0.0
HOOK = None


def plan(case: Case, windows: list[Window], start: State | None = None) -> Plan:
    start, plant, steps = start or State(case.initial_level_mwh), case.plant, len(case.market)
    moves, scales = moves_of(case), _scales(case)
    arrays = packed(moves, plant)
    horizons = Horizons(arrays, commitment_of(case, start), scales, max(each.horizon - each.start for each in windows))
    path = path_for(steps, arrays.moves["columns"].max())
    returns = case.operation.end_level == "initial"
    end = (case.initial_level_mwh,) * 2 if returns else (plant.min_level_mwh, plant.storage_mwh)
    level, state, objective, slack = start.level_mwh, 0, 0.0, 0.0
    for window in windows:
        bound = horizons.plan(window, level, state, end, max(ERROR, scales["cent"][0]), path)
        if HOOK:
            HOOK(horizons._work, window)
        if bound is None:
            raise infeasible()
        earned = float(path.earned[window.start : window.horizon].sum())
        objective, slack = objective + abs(earned), slack + abs(bound - earned)
        level, state = path.levels[window.stop - 1], path.states[window.stop - 1]
    keep = windows[-1].stop
    return Plan(_schedule(case, moves, path, keep), float(path.earned[:keep].sum()), objective, slack)


def _scales(case: Case) -> Records:
    plant, hours = case.plant, case.market.step_hours
    step_mwh = hours * max(plant.top_discharge_mw, plant.efficiency * plant.top_charge_mw)
    size = max(plant.storage_mwh, step_mwh, hours * (case.options.renewable.capacity_mw or 0))
    price = 1 + sum(float(np.abs(each).mean()) for each in (case.selling_margin, *(s.price for s in case.services)))
    return np.array([(plant.min_level_mwh, plant.storage_mwh, 1e-10 * size, 1e-11 * size * price, price, 0, 0)], SCALES)


def _schedule(case: Case, moves: Sequence[Move], path: Path, keep: int) -> Schedule:
    chosen = path.moves[:keep]
    columns = {name: np.zeros(keep) for move in moves for name in move.columns} | {"level": path.levels[:keep]}
    for number, move in enumerate(moves):
        steps = np.flatnonzero(chosen == number)
        for name, amount in move.columns.items():
            variable = max(amount.weights)
            columns[name][steps] = amount.weights.get(ONE, 0.0) + np.maximum(path.variables[steps, variable], 0)
    if case.plant.rule == "machine":
        modes = np.array([move.mode for move in moves])[chosen]
        columns |= {"compressor_on": 1.0 * (modes == CHARGING), "expander_on": 1.0 * (modes == DISCHARGING)}
    if case.plant.bands:
        columns[BAND] = np.array([move.band for move in moves], dtype=float)[chosen]
    return Schedule(columns)
