"""Typical plants and capital costs, each with its source. docs/machines.md cites the real plants' sources in full."""

from dataclasses import dataclass, field
from typing import Any

ASSUMED = "Assumption: "  # begins the source of a value that is ours
_FOLLOW_POWER = ("charge_mw", "ramp_mw_per_minute")


@dataclass(frozen=True)
class PlantPreset:
    label: str
    source: str
    cost: str  # the key in COSTS that suits it, or COMPONENTS
    life_years: int
    plant: dict[str, Any]
    reserve_hours: float = 0.0
    deployed: float = 0.0  # of the built-in regulating products' awards
    technology: str = ""  # of a real plant: the key of the typical one whose costs suit it
    sources: dict[str, str] = field(default_factory=dict)  # of the values that are not from `source`

    def values_at(self, discharge_mw: float) -> dict[str, Any]:
        """At another power it keeps its proportions."""
        own = self.plant["discharge_mw"]
        scaled = {key: self.plant[key] / own * discharge_mw for key in _FOLLOW_POWER if key in self.plant}
        return self.plant | {key: float(f"{value:.12g}") for key, value in scaled.items()}

    @property
    def is_caes(self) -> bool:
        return self.cost == COMPONENTS


@dataclass(frozen=True)
class CostPreset:
    label: str
    source: str
    dollar_year: int
    per_kw: float
    per_kwh: float
    suits: tuple[str, ...]  # keys of the typical plants in PLANTS
    hours: float | None = None  # of the one plant that it was quoted for, if it does not split power from energy
    follows_charge: bool = False  # its cost per kW is taken to be for equal ratings, and to be shared between them


DRURY = "Drury, Denholm and Sioshansi (2011)"
BARBA = "Barba, Byrne and Nguyen (Sandia)"
_PNNL = "PNNL 2022, as transcribed in PyPSA/technology-data"
LIFE_SOURCE = f"CAES and pumped hydro 30 years, as in the THESEUS storage model; batteries 15, as in {BARBA}."
BATTERY_LIFE_YEARS = 15
COMPONENTS = "components"  # the cost that is added up from a table of components

_CAVERN = {
    "rule": "machine",
    "discharge_mw": 100,
    "storage_hours": 20,
    "min_discharge_fraction": 0.2,
    "min_charge_fraction": 0.2,
    "vom_per_mwh": 2,
}

_DOE = "US DOE Global Energy Storage Database, project 136"
_SENSE = "energystoragesense.com, 'CAES: A simple idea but a difficult practice'"
_PV = "pv magazine, 10 January 2025"
_ILLUSTRATIVE = f"{ASSUMED}an illustrative figure. Enter the maker's from the datasheet."
_AS_DRURY = f"{ASSUMED}the reference plant's in {DRURY}."
_OF_ANY_MACHINE = {
    "rule": (_CAVERN["rule"], f"The model of {DRURY}"),
    "vom_per_mwh": (2, f"{ASSUMED}as for the typical CAES plants."),
    "min_discharge_fraction": (0.2, _AS_DRURY),
    "min_charge_fraction": (0.2, _AS_DRURY),
    "no_load_store_fraction": (0.15, _ILLUSTRATIVE),
    "no_load_charge_fraction": (0.09, _ILLUSTRATIVE),
}
_RAMP = f"{ASSUMED}a fifth of the rating a minute. Ridge Energy Storage gives 10 to 100% in 4 minutes for its design."


def _gas(kwh_per_kwh: float) -> dict[str, tuple[Any, str]]:
    published = f"{_SENSE}: {kwh_per_kwh:g} kWh of gas per kWh, with no basis stated"
    return {
        "heat_rate_kj_per_kwh": (round(3600 * kwh_per_kwh), published),
        "heat_rate_basis": ("lhv", f"{ASSUMED}makers usually quote on the lower heating value."),
        "no_load_fuel_fraction": (0.15, _ILLUSTRATIVE),
    }


def _real(label: str, technology: str, **sourced: tuple[Any, str]) -> PlantPreset:
    """Each value comes with its source."""
    sourced = _OF_ANY_MACHINE | sourced
    values, sources = ({key: pair[at] for key, pair in sourced.items()} for at in (0, 1))
    return PlantPreset(label, "", COMPONENTS, 30, values, technology=technology, sources=sources)


PLANTS = {
    "conventional-caes": PlantPreset(
        "Conventional CAES",
        f"{DRURY}, Table 2",
        COMPONENTS,
        30,
        {**_CAVERN, "energy_ratio": 0.72, "heat_rate_kj_per_kwh": 4220},
    ),
    "adiabatic-caes": PlantPreset(
        "Adiabatic CAES", f"{DRURY}, Table 2", COMPONENTS, 30, {**_CAVERN, "round_trip_efficiency": 0.72}
    ),
    "pumped-hydro": PlantPreset(
        "Pumped hydro",
        "Sioshansi, Denholm and Jenkin (2011)",
        "pnnl-pumped-hydro",
        30,
        {"rule": "shared", "discharge_mw": 100, "storage_hours": 20, "round_trip_efficiency": 0.8, "vom_per_mwh": 1},
    ),
    "battery": PlantPreset(
        "Battery",
        BARBA,
        "barba-battery",
        BATTERY_LIFE_YEARS,
        {"rule": "shared", "discharge_mw": 100, "storage_hours": 4, "round_trip_efficiency": 0.85},
        reserve_hours=2.0,
        deployed=0.25,
    ),
    "mcintosh": _real(
        "McIntosh CAES",
        "conventional-caes",
        discharge_mw=(110, _DOE),
        charge_mw=(52, f"{ASSUMED}a figure that is often quoted, with no source at hand. Drury et al. give 81 MW."),
        storage_hours=(26, _DOE),
        energy_ratio=(0.69, _SENSE),
        **_gas(1.17),
        min_discharge_fraction=(0.25, f"{_DOE}: it runs efficiently down to about 25% load"),
        ramp_mw_per_minute=(22, _RAMP),
        start_minutes=(14, "PowerSouth, its owner: 110 MW within 14 minutes of a start"),
    ),
    "huntorf": _real(
        "Huntorf CAES",
        "conventional-caes",
        discharge_mw=(290, f"{_SENSE}: as built"),
        charge_mw=(60, "solaredition.com, on the first utility-scale CAES plant"),
        storage_hours=(2, _SENSE),
        energy_ratio=(0.8, _SENSE),
        **_gas(1.6),
        ramp_mw_per_minute=(58, _RAMP),
        start_minutes=(11, f"{ASSUMED}a normal start, from our knowledge of the plant; no source was at hand."),
        bands=(
            tuple({"up_to": top, "efficiency": factor} for top, factor in ((0.33, 1.16), (0.67, 1.01), (1, 0.87))),
            f"{ASSUMED}energy ratios as 0.66 : 0.76 : 0.88 from a low cavern to a full one, about the published mean.",
        ),
    ),
    "yingcheng": _real(
        "Yingcheng adiabatic CAES",
        "adiabatic-caes",
        discharge_mw=(300, _PV),
        charge_mw=(268, f"{ASSUMED}1,500 MWh at 70%, bought evenly over the published 8 hours of charging."),
        storage_hours=(5, _PV),
        round_trip_efficiency=(0.7, f"{_PV}: about 70%"),
        ramp_mw_per_minute=(60, _RAMP),
        start_minutes=(10, f"{ASSUMED}Ridge Energy Storage gives under 10 minutes for its gas-fired design."),
    ),
}

_TABLE_4 = f"{DRURY}, Table 4"
COSTS = {
    "drury-conventional": CostPreset(
        "Conventional CAES of 10 h, Drury", _TABLE_4, 2009, 749, 0, ("conventional-caes",), 10
    ),
    "drury-adiabatic": CostPreset("Adiabatic CAES of 10 h, Drury", _TABLE_4, 2009, 1031, 0, ("adiabatic-caes",), 10),
    "pnnl-caes": CostPreset(
        "CAES, PNNL", _PNNL, 2021, 1061, 6.11, ("conventional-caes", "adiabatic-caes"), follows_charge=True
    ),
    "pnnl-pumped-hydro": CostPreset(
        "Pumped hydro, PNNL", _PNNL, 2021, 1567, 64, ("pumped-hydro",), follows_charge=True
    ),
    "barba-battery": CostPreset(
        "Battery, Barba",
        f"{BARBA}, who give no dollar year: we assume their prices' last",
        2022,
        0,
        493,
        ("battery",),
        4,
    ),
    "nrel-battery": CostPreset("Battery, NREL", "NREL ATB 2024 for 2025, as in ReEDS", 2022, 311, 310, ("battery",)),
}
