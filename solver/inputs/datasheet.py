"""From a maker's figures at two loads to a plant's full-load values and no-load fractions, and back to curves.

A machine's consumption is the straight line through the two readings. Loads are shares of its rating.
"""

from dataclasses import dataclass
from typing import Any

from solver.errors import InputError, located
from solver.inputs.market import Floats
from solver.inputs.plant import GJ_PER_MMBTU, MOST_NO_LOAD, Plant

KG_PER_LB = 0.45359237
_KJ_PER_KWH = {
    "kJ/kWh": 1.0,
    "Btu/kWh": GJ_PER_MMBTU,
    "GJ/MWh": 1000.0,
    "MMBtu/MWh": 1000 * GJ_PER_MMBTU,
    "kWh of gas per kWh": 3600.0,
    "kcal/kWh": 4.1868,
}
_KG_PER_SECOND = {"Air flow, kg/s": 1.0, "Air flow, lb/s": KG_PER_LB, "Air flow, t/h": 1 / 3.6}
ENERGY_RATIO, ROUND_TRIP, AIR_RATE = "Energy ratio, in/out", "Round-trip efficiency, %", "Air rate, kg/kWh"
OWN_EFFICIENCY, SPECIFIC_ENERGY = "Its own efficiency, %", "Specific energy, kWh/t of air"

FUEL_UNITS = tuple(_KJ_PER_KWH)
AIR_UNITS = (AIR_RATE, *_KG_PER_SECOND)
EXPANDER_UNITS = (ENERGY_RATIO, ROUND_TRIP, *AIR_UNITS)
COMPRESSOR_UNITS = (OWN_EFFICIENCY, SPECIFIC_ENERGY, *_KG_PER_SECOND)
_DIGITS = 6
_LEAST_LOAD = 0.05  # a lower one is more likely a fraction typed for a percentage


@dataclass(frozen=True)
class Readings:
    """A figure at each of two loads."""

    unit: str
    loads: tuple[float, float]
    figures: tuple[float, float]

    def __post_init__(self) -> None:
        if not all(_LEAST_LOAD <= load <= 1 for load in self.loads):
            raise InputError(
                "A load is out of range.", f"Give it in percent of the rating, from {100 * _LEAST_LOAD:g} to 100."
            )
        if self.loads[0] == self.loads[1]:
            raise InputError("The two loads are the same.", "Give figures at two different loads.")
        if not all(1e-9 < figure < 1e9 for figure in self.figures):
            raise InputError("A figure is out of range.", "It must be above 0.")

    @property
    def pairs(self) -> list[tuple[float, float]]:
        return list(zip(self.loads, self.figures, strict=True))


def kg_per_kwh(figure: float, unit: str, mw: float) -> float:
    """Air per kWh at this power, from a figure in one of AIR_UNITS."""
    return figure if unit == AIR_RATE else 3.6 * figure * _KG_PER_SECOND[unit] / mw


def _line(readings: Readings, per_kwh: list[float]) -> tuple[float, float]:
    """Of a flow that is so much per kWh at each load: its values at no load and at full load."""
    (x, y), (flow_x, flow_y) = readings.loads, (load * each for load, each in zip(readings.loads, per_kwh, strict=True))
    slope = (flow_y - flow_x) / (y - x)
    if slope <= 0:
        raise InputError("By these figures the flow does not rise with the load.", "Check the figures and their unit.")
    return flow_x - slope * x, flow_x + slope * (1 - x)


def _no_load_share(share: float) -> float:
    share = round(share, _DIGITS) + 0.0
    if share < 0:
        raise InputError(
            "By these figures part load is more efficient than full load, which the model cannot hold.",
            "Check that they are not swapped, or give the same efficiency at both loads.",
        )
    if share > MOST_NO_LOAD:
        raise InputError(
            f"By these figures the no-load loss is {share:.0%}, and at most {MOST_NO_LOAD:.0%} is possible.",
            "Check the figures and their unit.",
        )
    return share


def _consumption(readings: Readings, per_kwh: list[float]) -> tuple[float, float]:
    """The figure per kWh at full load, and the no-load fraction."""
    idle, full = _line(readings, per_kwh)
    return full, _no_load_share(idle / full)


def _expander(readings: Readings, plant: Plant) -> tuple[float, float]:
    """At full load, the energy ratio or the kg of air per kWh; and b."""
    if readings.unit in AIR_UNITS:
        per_kwh = [kg_per_kwh(figure, readings.unit, load * plant.discharge_mw) for load, figure in readings.pairs]
    else:
        per_kwh = [100 / figure if readings.unit == ROUND_TRIP else figure for figure in readings.figures]
    return _consumption(readings, per_kwh)


def _compressor(readings: Readings, plant: Plant) -> tuple[float, float]:
    """At full load, its own efficiency or the kg of air per kWh; and e, the load at which it stores nothing."""
    if readings.unit in _KG_PER_SECOND:
        per_kwh = [kg_per_kwh(figure, readings.unit, load * plant.charge_mw) for load, figure in readings.pairs]
    else:
        per_kwh = [1000 / figure if readings.unit == SPECIFIC_ENERGY else figure for figure in readings.figures]
    idle, full = _line(readings, per_kwh)
    return full, _no_load_share(-idle / (full - idle))


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def with_datasheet(
    plant: Plant,
    fuel: Readings | None = None,
    basis: str = "hhv",
    expander: Readings | None = None,
    compressor: Readings | None = None,
) -> Plant:
    """What has no readings stays as it is. Air by mass gives the energy ratio only if both machines have it."""
    changes: dict[str, Any] = {}
    if fuel:
        with located("Fuel"):
            heat_rate, idle = _consumption(fuel, [figure * _KJ_PER_KWH[fuel.unit] for figure in fuel.figures])
        changes |= {"heat_rate_kj_per_kwh": _rounded(heat_rate), "heat_rate_basis": basis}
        changes["no_load_fuel_fraction"] = idle
    if compressor:
        with located("Compressor"):
            stored, changes["no_load_charge_fraction"] = _compressor(compressor, plant)
    if expander:
        with located("Expander"):
            drawn, changes["no_load_store_fraction"] = _expander(expander, plant)
        if expander.unit == ROUND_TRIP:
            changes["round_trip_efficiency"] = _rounded(1 / drawn)
        elif expander.unit == ENERGY_RATIO:
            changes["energy_ratio"] = _rounded(drawn)
        elif compressor and compressor.unit != OWN_EFFICIENCY:
            changes["energy_ratio"] = _rounded(drawn / stored)
    return plant.changed(**changes)


def heat_rate_at(plant: Plant, loads: Floats) -> Floats:
    """On the plant's own basis: the full-load figure times 1 − a + a / x."""
    return plant.heat_rate_kj_per_kwh * (1 + plant.no_load_fuel_fraction * (1 / loads - 1))


def efficiency_generating_at(plant: Plant, loads: Floats) -> Floats:
    """The round trip of a charge at full load: η / (1 − b + b / x)."""
    return plant.efficiency / (1 + plant.no_load_store_fraction * (1 / loads - 1))


def efficiency_charging_at(plant: Plant, loads: Floats) -> Floats:
    """The round trip with a discharge at full load: η (1 − e / x) / (1 − e)."""
    return plant.efficiency * (1 - plant.no_load_charge_fraction / loads) / (1 - plant.no_load_charge_fraction)
