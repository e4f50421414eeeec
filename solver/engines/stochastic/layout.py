"""A plant and its steps as the records that the kernels read."""

from collections.abc import Callable

import numpy as np

from solver.engines.general.records import Records
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.services import DOWN, REGULATING, SPINNING, STANDBY, UP, Leg, PerStep
from solver.schedules.schedule import Schedule, tolerance

MACHINE, SHARED, SWING = 0, 1, 2
UNLIMITED = 1e15  # the kernels assume that no number is infinite
_FEWEST_CELLS, _MOST_CELLS = 20, 28  # between these, a cell is a step of the faster machine; more earn no more


def _floats(names: str) -> list[tuple[str, type]]:
    return [(name, float) for name in names.split()]


# a, b and e are the no-load shares. `fine` is charged for each MWh that puts an award at risk.
PLANT = np.dtype(
    [
        *_floats("pc pd mc md a b e efficiency vom fee hours lowest highest kept line daily_mwh cell near fine"),
        *_floats("least_draw least_rise"),
        *((name, np.int64) for name in ("rule", "grid_charging", "has_farm", "both_ends", "levels")),
    ],
    align=True,
)
BAND_TERMS = np.dtype(_floats("top efficiency charge discharge"), align=True)
# The MW that the awards take up, the MW of them that flow, and the MWh that back them. `running` is the up awards
# that need a machine to be on.
AWARDS = np.dtype(
    _floats("running regulating standby up down running_flow standby_flow down_flow running_mwh standby_mwh down_mwh"),
    align=True,
)
STEP = np.dtype(
    [
        *_floats("price base scale fuel wind toll"),
        # What the day's later awards deliver; what its day-ahead schedule does; and that schedule's level.
        *_floats("promised_mwh planned_mwh planned_level"),
        *((name, np.int64) for name in ("hour", "day", "pattern", "in_service")),  # the last: for so many steps on
        ("awards", AWARDS),
        *_floats("lowest cell"),  # the grid of levels after the step
        ("levels", np.int64),
    ],
    align=True,
)
GRID = ["lowest", "cell", "levels"]
# One mode in one band. At a load u from `least` to `most`, each quantity is its own figure plus u times its rate;
# charge has that of taken, and discharge that of given.
REACH = np.dtype(
    _floats(
        "least most charge discharge taken taken_rate given given_rate change change_rate running_mw low high up down "
        "called called_rate"
    ),
    align=True,
)


def plant_record(case: Case, fine: float) -> Records:
    plant, hours, site, limits = case.plant, case.market.step_hours, case.options.renewable, case.options.limits
    gain = plant.efficiency * max(band.efficiency for band in plant.every_band) / (1 - plant.no_load_charge_fraction)
    idling_mw, room = plant.no_load_charge_fraction * plant.charge_mw, plant.storage_mwh - plant.min_level_mwh
    moves = hours * plant.discharge_mw, hours * plant.efficiency * plant.charge_mw
    cells = int(np.clip(np.ceil(room / max(moves) - 1e-9), _FEWEST_CELLS, _MOST_CELLS))
    b = plant.no_load_store_fraction
    values = {
        "pc": plant.charge_mw,
        "pd": plant.discharge_mw,
        "mc": plant.min_charge_mw,
        "md": plant.min_discharge_mw,
        "a": plant.no_load_fuel_fraction,
        "b": b,
        "e": plant.no_load_charge_fraction,
        "efficiency": plant.efficiency,
        "vom": plant.vom_per_mwh,
        "fee": limits.grid_fee_per_mwh,
        "hours": hours,
        "lowest": plant.min_level_mwh,
        "highest": plant.storage_mwh,
        "kept": case.retention,
        "line": UNLIMITED if site.line_mw is None else site.line_mw,
        "daily_mwh": UNLIMITED if limits.max_cycles_per_day is None else limits.max_cycles_per_day * plant.storage_mwh,
        "cell": room / cells,
        "near": tolerance(case) / 20,
        "fine": fine,
        "least_draw": hours * (b * plant.discharge_mw + (1 - b) * plant.min_discharge_mw),
        "least_rise": hours * gain * max(plant.min_charge_mw - idling_mw, 0),
        "rule": {"machine": MACHINE, "shared": SHARED, "swing": SWING}[plant.rule],
        "grid_charging": site.grid_charging,
        "has_farm": bool(site.capacity_mw),
        "both_ends": case.operation.backing_at == "both",
        "levels": cells + 1,
    }
    return np.array([tuple(values[name] for name in PLANT.names or ())], PLANT)


def band_records(case: Case) -> Records:
    bands = case.plant.every_band
    return np.array(
        [(b.up_to * case.plant.storage_mwh, b.efficiency, b.charge, b.discharge) for b in bands], BAND_TERMS
    )


def award_records(case: Case, sold: dict[str, Floats]) -> Records:
    awards = Schedule(
        {"level": np.zeros(len(case.market))}
        | {leg.name: sold[each.key] for each in case.services for leg in each.legs}
    )
    found = np.zeros(len(case.market), AWARDS)

    def summed(roles: tuple[str, ...], weight: Callable[[Leg], PerStep]) -> PerStep:
        return sum(weight(leg) * awards.award(leg) for leg in case.legs(*roles))

    groups = {"running": (SPINNING, REGULATING), "standby": (STANDBY,), "down": (DOWN,)}
    for name, roles in (groups | {"regulating": (REGULATING,), "up": UP}).items():
        found[name] = awards.room(case.legs(*roles), awards.award)
    for name, roles in groups.items():
        found[f"{name}_flow"] = summed(roles, lambda leg: leg.flowing)
        found[f"{name}_mwh"] = summed(roles, lambda leg: leg.backing_hours)
    return found
