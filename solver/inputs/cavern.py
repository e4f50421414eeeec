"""The energy that a cavern of fixed volume delivers between two pressures, with air as an ideal gas."""

from typing import Any, Self

from pydantic import model_validator

from solver.errors import InputError
from solver.fields import Model, spec, specs
from solver.inputs.datasheet import AIR_UNITS, kg_per_kwh

_GAS_CONSTANT = 287.05  # of dry air, J/(kg K)
_HEAT_RATIO = 1.4
_M3 = {"m³": 1.0, "million ft³": 1e6 * 0.3048**3}
_ATMOSPHERE = 101_325.0
# Pascals per unit, and those at its zero.
_PASCALS = {
    "bar": (1e5, 0.0),
    "bar gauge": (1e5, _ATMOSPHERE),
    "MPa": (1e6, 0.0),
    "psi": (6894.757, 0.0),
    "psi gauge": (6894.757, _ATMOSPHERE),
}
WALLS = {"adiabatic": "Cools as it expands", "isothermal": "Keeps its temperature"}


def _needed(label: str, help: str) -> Any:
    return spec(label, None, help=help, blank="needed", ge=1e-6, le=1e10)


def _unit(label: str, units: Any) -> Any:
    return spec(label, next(iter(units)), choices={unit: unit for unit in units})


class Cavern(Model):
    volume: float | None = _needed("Volume", "Of all the caverns together, free for air.")
    volume_unit: str = _unit("Volume in", _M3)
    highest_pressure: float | None = _needed("Highest pressure", "Of a full store.")
    lowest_pressure: float | None = _needed("Lowest pressure", "The least at which the expander gives its rating.")
    pressure_unit: str = _unit("Pressures in", _PASCALS)
    celsius: float = spec(
        "Air temperature", 35.0, "°C", "In the full cavern.", source="35 is our assumption.", ge=-50, le=200
    )
    air_use: float | None = _needed("Air use", "The expander's, at full load.")
    air_unit: str = _unit("Air use as", AIR_UNITS)
    walls: str = spec(
        "The air",
        "adiabatic",
        help="A real cavern lies between the two: the slower the discharge, the more its walls warm the air.",
        choices=WALLS,
    )

    @model_validator(mode="after")
    def _check_pressures(self) -> Self:
        if self.lowest_pressure and self.highest_pressure and self.lowest_pressure >= self.highest_pressure:
            raise InputError("The lowest pressure is not below the highest.", "Check both.", key="lowest_pressure")
        return self

    def _given(self, key: str) -> float:
        if (value := self.at(key)) is None:
            raise InputError(f"'{specs(Cavern)[key].label}' is needed.", key=key)
        return float(value)

    @property
    def working_air_kg(self) -> float:
        """m = p V / R T when full. Of it, 1 − (p_low / p_high)^(1 / n) comes out: n is 1.4 if it cools, else 1."""
        volume, (size, zero) = self._given("volume") * _M3[self.volume_unit], _PASCALS[self.pressure_unit]
        high, low = (self._given(key) * size + zero for key in ("highest_pressure", "lowest_pressure"))
        full = high * volume / (_GAS_CONSTANT * (self.celsius + 273.15))
        return float(full * (1 - (low / high) ** (1 / _HEAT_RATIO if self.walls == "adiabatic" else 1)))

    def hours(self, discharge_mw: float) -> float:
        """Of discharge at this rating."""
        kwh = self.working_air_kg / kg_per_kwh(self._given("air_use"), self.air_unit, discharge_mw)
        return kwh / 1000 / discharge_mw
