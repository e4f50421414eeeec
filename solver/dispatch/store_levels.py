"""Where given flows take the store, each step in the band of the level that it really starts from."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.schedules.schedule import BAND, Schedule, tolerance
from solver.schedules.settlement import flows


def _gains(case: Case) -> Floats:
    """η / (1 − e), with a row for each band."""
    plant = case.plant
    factors = np.array([[band.efficiency] for band in plant.every_band])
    return factors * plant.efficiency / (1 - plant.no_load_charge_fraction)


def load_changes(case: Case, plan: Schedule) -> Floats:
    """Δ (η in / (1 − e) − (1 − b) out), with a row for each band: the part of a change that follows the load."""
    taken, given = flows(case, plan)
    return case.market.step_hours * (_gains(case) * taken - (1 - case.plant.no_load_store_fraction) * given)


def no_load_changes(case: Case, plan: Schedule) -> Floats:
    """−Δ (η e Pc uc / (1 − e) + b Pd ud), with a row for each band. A compressor loses no more than it buys."""
    plant = case.plant
    idling = plant.no_load_charge_fraction * plant.charge_mw * plan["compressor_on"]
    unstored = np.clip(flows(case, plan)[0], 0, idling)
    drawn = plant.no_load_store_fraction * plant.discharge_mw * plan["expander_on"]
    return -case.market.step_hours * (_gains(case) * unstored + drawn)


def level_changes(case: Case, plan: Schedule) -> Floats:
    """In the plan's own bands."""
    return (load_changes(case, plan) + no_load_changes(case, plan))[plan[BAND].astype(int), np.arange(len(plan))]


def band_finder(case: Case) -> Callable[[float, float], int]:
    """From a level and the band that was planned, to the band that holds the level. On an edge the plan decides."""
    edges, near = case.plant.band_edges_mwh, tolerance(case) / 2

    def band_at(level: float, planned: float) -> int:
        band = int(planned)
        return band if edges[band] - near <= level <= edges[band + 1] + near else bisect_left(edges[1:-1], level)

    return band_at


def levelled(case: Case, plan: Schedule, level_mwh: float, held_within: bool = False) -> Schedule:
    """The plan with the levels and bands that its flows lead to, beyond the store's limits unless `held_within`."""
    plant, kept, band_at, levels, bands = case.plant, case.retention, band_finder(case), [], []
    lowest, highest = plant.min_level_mwh, plant.storage_mwh
    changes = load_changes(case, plan) + no_load_changes(case, plan)
    for by_band, planned in zip(changes.T.tolist(), plan[BAND].tolist(), strict=True):
        bands.append(band_at(level_mwh, planned))
        level_mwh = kept * level_mwh + by_band[bands[-1]]
        levels.append(level_mwh := min(max(level_mwh, lowest), highest) if held_within else level_mwh)
    banded = {BAND: np.array(bands, dtype=float)} if plant.bands else {}
    return Schedule({**plan.columns, "level": np.array(levels), **banded})
