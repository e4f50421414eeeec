"""The storage plant."""

from contextlib import suppress
from typing import Any, Self

from pydantic import model_validator

from solver.errors import InputError
from solver.fields import REQUIRED, Model, spec, specs
from solver.inputs.bands import Band, check_bands
from solver.inputs.presets import ASSUMED, PLANTS
from solver.inputs.products import NONE

GJ_PER_MMBTU = 1.055056
CO2_TONNES_PER_MMBTU = 0.05306  # the US EPA's factor for natural gas, on the higher heating value
HHV_PER_LHV = 1.11  # of natural gas

RULES = {
    "machine": "Machine: on/off, min. loads",
    "shared": "Shared: one rating for all",
    "swing": "Swing: awards from net position",
}
NO_LOAD_KEYS = ("no_load_fuel_fraction", "no_load_store_fraction", "no_load_charge_fraction")
MOST_NO_LOAD = 0.9
MACHINE_ONLY = (
    *("min_discharge_fraction", "min_charge_fraction", "discharge_start_cost", "charge_start_cost"),
    *(*NO_LOAD_KEYS, "bands", "ramp_mw_per_minute", "start_minutes"),
)
EFFICIENCY_KEYS = {"round_trip_efficiency", "energy_ratio"}
LIFTABLE = ("ramp_mw_per_minute", "start_minutes")  # a file has no empty value, so "none" lifts a preset's

_START_COSTS = "Assumption: the papers give none."
_WHOLE_STORE = (Band(up_to=1),)


def _no_load(label: str, help: str) -> Any:
    return spec(label, 0.0, help=help, percent=True, advanced=True, ge=0, le=MOST_NO_LOAD)


class Plant(Model):
    """Ratings, losses and running costs. A `preset` fills whatever is left out."""

    preset: str | None = spec(
        "Technology",
        None,
        help="Fills the plant's fields with typical values.",
        choices={key: preset.label for key, preset in PLANTS.items()},
        blank="Custom",
    )
    discharge_mw: float = spec(
        "Discharge power", REQUIRED, "MW", "The expander's rating, at the grid.", gt=0, le=1e5, slider=(10, 500)
    )
    charge_mw: float = spec(
        "Charge power", REQUIRED, "MW", "The compressor's rating, at the grid.", gt=0, le=1e5, slider=(10, 500)
    )
    storage_hours: float = spec(
        "Storage", REQUIRED, "h", "Duration: hours of full discharge from full.", gt=0, le=1e4, slider=(1, 48)
    )
    round_trip_efficiency: float | None = spec(
        "Efficiency",
        None,
        help="Round trip: MWh delivered per MWh bought. Give this or the energy ratio.",
        blank="from ratio",
        percent=True,
        gt=0,
        le=5,
    )
    energy_ratio: float | None = spec(
        "Energy ratio",
        None,
        "in/out",
        "MWh bought per MWh delivered; below 1 when gas-fired. Give this or the efficiency.",
        blank="from efficiency",
        ge=0.2,
        le=100,
    )
    heat_rate_kj_per_kwh: float = spec(
        "Heat rate",
        0.0,
        "kJ/kWh",
        "Gas burnt per kWh delivered, on the higher heating value (HHV) unless its basis says LHV; 0 if it burns none.",
        ge=0,
        le=5e4,
    )
    heat_rate_basis: str = spec(
        "Heat rate basis",
        "hhv",
        help=f"Gas is priced on HHV, so a maker's figure on the lower heating value is multiplied by {HHV_PER_LHV}.",
        source="Assumption for the preset: Drury et al. state no basis, and multiply the heat rate by US gas prices.",
        choices={"hhv": "HHV", "lhv": "LHV"},
    )
    vom_per_mwh: float = spec(
        "Variable O&M",
        0.0,
        "¤/MWh",
        "Upkeep or wear per MWh delivered.",
        source="For CAES, 2 is an assumption: the papers give none, and NREL's ReEDS has 1.74 in 2016 dollars.",
        ge=0,
        le=1e6,
    )
    rule: str = spec(
        "Operating rule", help="How energy and reserves share the plant's ratings.", choices=RULES, advanced=True
    )
    min_discharge_fraction: float = spec(
        "Min. stable discharge",
        0.0,
        help="The expander's minimum stable load while running.",
        percent=True,
        advanced=True,
        ge=0,
        le=1,
    )
    min_charge_fraction: float = spec(
        "Min. stable charge",
        0.0,
        help="The compressor's minimum stable load while running; 100% is a fixed-speed pump.",
        percent=True,
        advanced=True,
        ge=0,
        le=1,
    )
    discharge_start_cost: float = spec(
        "Expander start", 0.0, "¤", "Paid at each start.", source=_START_COSTS, advanced=True, ge=0, le=1e9
    )
    charge_start_cost: float = spec(
        "Compressor start", 0.0, "¤", "Paid at each start.", source=_START_COSTS, advanced=True, ge=0, le=1e9
    )
    min_level_fraction: float = spec(
        "Minimum SoC",
        0.0,
        help="The state of charge that the plant never goes below.",
        percent=True,
        advanced=True,
        ge=0,
        lt=1,
    )
    self_discharge_per_hour: float = spec(
        "Self-discharge",
        0.0,
        "/h",
        "The share of the stored energy lost each hour.",
        percent=True,
        advanced=True,
        ge=0,
        le=0.5,
    )
    no_load_fuel_fraction: float = _no_load(
        "No-load fuel", "The share of its full-load fuel that a running expander burns at any load."
    )
    no_load_store_fraction: float = _no_load(
        "No-load air", "The share of its full-load draw on the store that a running expander takes at any load."
    )
    no_load_charge_fraction: float = _no_load(
        "No-load charge", "The share of its rating that a running compressor buys without storing any of it."
    )
    ramp_mw_per_minute: float | None = spec(
        "Ramp rate",
        None,
        "MW/min",
        "A running machine offers of each product at most this times the product's response time.",
        blank="unlimited",
        advanced=True,
        gt=0,
        le=1e6,
    )
    start_minutes: float | None = spec(
        "Start time",
        None,
        "min",
        "From rest to full load. A standby product whose response time is shorter is not sold.",
        blank="at once",
        advanced=True,
        ge=0,
        le=1440,
    )
    bands: tuple[Band, ...] = spec(
        "Pressure bands", (), help="Factors that follow the state of charge at the start of each step.", advanced=True
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_from_preset(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = given | {key: None for key in LIFTABLE if str(given.get(key)).casefold() == NONE and key in given}
        name, typical, is_real = given.get("preset"), {}, False
        if isinstance(name, str) and name in PLANTS:
            typical, is_real = PLANTS[name].plant, bool(PLANTS[name].technology)
            with suppress(KeyError, TypeError, ValueError, OverflowError):  # the field itself says what is wrong
                typical = PLANTS[name].values_at(float(given["discharge_mw"]))
        if any(given.get(key) is not None for key in EFFICIENCY_KEYS):
            typical = {key: value for key, value in typical.items() if key not in EFFICIENCY_KEYS}
        if given.get("rule", "machine") != "machine" and not is_real:  # a real plant's losses are refused, not dropped
            typical = {key: value for key, value in typical.items() if key not in MACHINE_ONLY}
        values = typical | given
        if isinstance(basis := values.get("heat_rate_basis"), str):
            values["heat_rate_basis"] = basis.lower()
        if "discharge_mw" in values:
            values.setdefault("charge_mw", values["discharge_mw"])
        return values

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if (self.round_trip_efficiency is None) == (self.energy_ratio is None):
            raise InputError(
                "Exactly one of round_trip_efficiency and energy_ratio is needed.",
                "Give one and leave the other out.",
                key="round_trip_efficiency",
            )
        if self.efficiency > 1 and not self.burns_gas:
            raise InputError(
                "A plant that burns no gas cannot deliver more than it buys.",
                "Give a heat rate, or an efficiency of at most 1 (100%).",
                key="round_trip_efficiency" if self.energy_ratio is None else "energy_ratio",
            )
        if self.rule != "machine" and (given := [key for key in MACHINE_ONLY if getattr(self, key)]):
            first, *others = (f"'{specs(Plant)[key].label}'" for key in given)
            raise InputError(
                f"{first} belongs to the machine rule, not to '{self.rule}'.",
                f"Clear {', '.join(['it', *others])}, or choose the machine rule.",
                key=given[0],
            )
        check_bands(self.bands)
        if not self.burns_gas and any(self.efficiency * band.efficiency > 1 + 1e-9 for band in self.bands):
            raise InputError(
                "In one of its bands, a plant that burns no gas would deliver more than it buys.",
                f"Give no efficiency factor above {1 / self.efficiency:.4g}.",
                key="bands",
            )
        return self

    def changed(self, **changes: Any) -> Self:
        """As Model.changed; giving the efficiency in one form drops the other."""
        if any(changes.get(key) is not None for key in EFFICIENCY_KEYS):
            changes = dict.fromkeys(EFFICIENCY_KEYS) | changes
        return super().changed(**changes)

    def as_preset(self, **changes: Any) -> Self:
        """The plant of the `preset` among the changes: a typical one at this plant's power, a real one at its own."""
        is_real = (preset := PLANTS.get(str(changes.get("preset")))) is not None and bool(preset.technology)
        return type(self)(**({} if is_real else {"discharge_mw": self.discharge_mw}) | changes)

    @property
    def technology(self) -> str | None:
        """The key of the typical plant that it is of a kind with."""
        return self.preset and (PLANTS[self.preset].technology or self.preset)

    @property
    def sources(self) -> dict[str, str]:
        """Of each value that is still its preset's."""
        if self.preset is None:
            return {}
        preset, found = PLANTS[self.preset], {}
        own, scaled = Plant(preset=self.preset), preset.values_at(self.discharge_mw)
        for key in (key for key in specs(Plant) if key in preset.plant):
            source = preset.sources.get(key, preset.source)
            if self.at(key) == own.at(key) and (preset.technology or key != "discharge_mw"):
                found[key] = source
            elif self.at(key) == scaled[key] != preset.plant[key]:
                found[key] = f"{source} (Scaled from {own.discharge_mw:g} MW of discharge.)"
        if "vom_per_mwh" in found and preset.is_caes and not preset.technology:
            found["vom_per_mwh"] = specs(Plant)["vom_per_mwh"].source
        return found

    @property
    def assumed(self) -> list[str]:
        """The labels of the values that are our assumptions about a real plant."""
        sources = self.sources if self.preset != self.technology else {}
        return [specs(Plant)[key].label for key, source in sources.items() if source.startswith(ASSUMED)]

    @property
    def efficiency(self) -> float:
        """η: deliverable MWh per MWh bought."""
        return self.round_trip_efficiency or 1 / (self.energy_ratio or 1)

    @property
    def usable_hours(self) -> float:
        """Down to the minimum state of charge."""
        return self.storage_hours * (1 - self.min_level_fraction)

    @property
    def storage_mwh(self) -> float:
        return self.storage_hours * self.discharge_mw

    @property
    def cycle_hours(self) -> float:
        """To fill the store and empty it, at full power."""
        return self.storage_hours + self.storage_mwh / (self.efficiency * self.charge_mw)

    @property
    def min_level_mwh(self) -> float:
        return self.min_level_fraction * self.storage_mwh

    @property
    def min_discharge_mw(self) -> float:
        return self.min_discharge_fraction * self.discharge_mw

    @property
    def min_charge_mw(self) -> float:
        return self.min_charge_fraction * self.charge_mw

    @property
    def every_band(self) -> tuple[Band, ...]:
        """A plant without bands has one, whose factors are 1."""
        return self.bands or _WHOLE_STORE

    @property
    def band_edges_mwh(self) -> list[float]:
        """Band n holds from edge n to edge n + 1."""
        return [0.0, *(band.up_to * self.storage_mwh for band in self.every_band)]

    @property
    def top_charge_mw(self) -> float:
        """In the band that allows most."""
        return self.charge_mw * max(band.charge for band in self.every_band)

    @property
    def top_discharge_mw(self) -> float:
        return self.discharge_mw * max(band.discharge for band in self.every_band)

    @property
    def has_no_load_losses(self) -> bool:
        return any(getattr(self, key) for key in NO_LOAD_KEYS)

    @property
    def is_proportional(self) -> bool:
        """Whether fuel and the store follow power in one proportion, at any load and state of charge."""
        return not self.has_no_load_losses and not self.bands

    @property
    def burns_gas(self) -> bool:
        return self.heat_rate_kj_per_kwh > 0

    @property
    def mmbtu_per_mwh(self) -> float:
        """On the higher heating value, as gas prices and the CO₂ factor are."""
        return self.heat_rate_kj_per_kwh * (HHV_PER_LHV if self.heat_rate_basis == "lhv" else 1) / 1000 / GJ_PER_MMBTU

    @property
    def is_caes(self) -> bool:
        return PLANTS[self.preset].is_caes if self.preset else self.burns_gas or self.rule == "machine"

    @property
    def has_start_costs(self) -> bool:
        return self.discharge_start_cost > 0 or self.charge_start_cost > 0
