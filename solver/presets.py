"""Typical plants and capital costs, each with its source."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class PlantPreset:
    label: str
    source: str
    cost: str  # the key in COSTS that suits it
    plant: dict[str, Any]
    operation: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class CostPreset:
    label: str
    source: str
    dollar_year: int | None
    per_kw: float
    per_kwh: float


DRURY = "Drury, Denholm and Sioshansi (2011)"
BARBA = "Barba, Byrne and Nguyen (Sandia)"
_PNNL = "PNNL 2022, as transcribed in PyPSA/technology-data"

_CAVERN = {
    "rule": "machine",
    "discharge_mw": 100,
    "storage_hours": 20,
    "min_discharge_fraction": 0.2,
    "min_charge_fraction": 0.2,
    "vom_per_mwh": 2,
}

PLANTS = {
    "conventional-caes": PlantPreset(
        "Conventional CAES",
        f"{DRURY}, Table 2",
        "drury-conventional",
        {**_CAVERN, "energy_ratio": 0.72, "heat_rate_kj_per_kwh": 4220},
    ),
    "adiabatic-caes": PlantPreset(
        "Adiabatic CAES", f"{DRURY}, Table 2", "drury-adiabatic", {**_CAVERN, "round_trip_efficiency": 0.72}
    ),
    "pumped-hydro": PlantPreset(
        "Pumped hydro",
        "Sioshansi, Denholm and Jenkin (2011)",
        "pnnl-pumped-hydro",
        {"rule": "shared", "discharge_mw": 100, "storage_hours": 20, "round_trip_efficiency": 0.8, "vom_per_mwh": 1},
    ),
    "battery": PlantPreset(
        "Battery",
        BARBA,
        "barba-battery",
        {"rule": "shared", "discharge_mw": 100, "storage_hours": 4, "round_trip_efficiency": 0.85},
        {"reg_up_deployed": 0.25, "reg_down_deployed": 0.25, "reserve_hours": 2},
    ),
}

COSTS = {
    "drury-conventional": CostPreset("Conventional CAES, Drury", f"{DRURY}, Table 4", 2009, 749, 0),
    "drury-adiabatic": CostPreset("Adiabatic CAES, Drury", f"{DRURY}, Table 4", 2009, 1031, 0),
    "pnnl-caes": CostPreset("CAES, PNNL", _PNNL, 2021, 1061, 6.11),
    "pnnl-pumped-hydro": CostPreset("Pumped hydro, PNNL", _PNNL, 2021, 1567, 64),
    "barba-battery": CostPreset("Battery, Barba", BARBA, None, 0, 493),
    "nrel-battery": CostPreset("Battery, NREL", "NREL ATB 2024 for 2025, as in ReEDS", 2022, 311, 310),
}
