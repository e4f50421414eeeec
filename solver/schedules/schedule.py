"""What the plant does in each step."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.services import Leg, Service, by_room

OFF, CHARGING, DISCHARGING = 0, 1, 2
TOLERANCE = 1e-5  # of the plant's size; ten times the solvers' own

# In MW, but for the level at each step's end (MWh) and the machines' on/off states (0 or 1).
SWITCHES = ("compressor_on", "expander_on")
BAND = "_band"  # each step's pressure band, counted from 0; no product's key can begin like this
POSITION = "_position"  # the net MW sold day-ahead
SOLD = "_sold."  # before a product's key: its award as it was sold
PLANNED_LEVEL, PLANNED_OUT = "_planned_level", "_planned_out"  # of a day-ahead schedule that was made on a forecast
TOLL = "_toll"  # what a policy charges itself for a MWh, to keep within a cap on cycles
PLANT_COLUMNS = ("charge", "discharge", "level", *SWITCHES, "wind", BAND)


def tolerance(case: Case) -> float:
    """The MW or MWh by which a schedule may miss a limit."""
    plant, farm_mw = case.plant, case.options.renewable.capacity_mw or 0
    return TOLERANCE * max(plant.discharge_mw, plant.charge_mw, plant.storage_mwh / 10, farm_mw)


@dataclass(frozen=True)
class State:
    """What one window hands to the next."""

    level_mwh: float
    mode: int = OFF
    switched_at: tuple[float, float] = (-np.inf, -np.inf)  # the compressor and the expander, as the market's times
    delivered_today_mwh: float = 0.0
    awards: tuple[tuple[str, float], ...] = ()  # the MW of each product whose block goes on


@dataclass(frozen=True, eq=False)
class Schedule:
    """The PLANT_COLUMNS, and those that the legs of the case's products name. One that is absent is zero throughout."""

    columns: Mapping[str, Floats]

    def __len__(self) -> int:
        return len(self.columns["level"])

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name] if name in self.columns else np.zeros(len(self))

    def award(self, leg: Leg) -> Floats:
        """The MW sold, over both sides of the plant."""
        other_side = self.columns.get(leg.compressor)
        return self[leg.name] if other_side is None else self[leg.name] + other_side

    def sold(self, service: Service) -> Floats:
        """The award as it was sold beforehand, of which the plant may hold less."""
        return self.columns.get(SOLD + service.key, self.award(service.legs[0]))

    def on_expander(self, leg: Leg) -> Floats:
        """The whole award, under the rules that have no machines."""
        return self[leg.name]

    def on_compressor(self, leg: Leg) -> Floats:
        return self[leg.compressor]

    def room(self, legs: Iterable[Leg], part: Callable[[Leg], Floats]) -> Floats:
        """The MW that this part of each leg takes up: their sum, but of those that overlap only the largest."""
        return sum((reduce(np.maximum, map(part, group)) for group in by_room(legs)), np.zeros(len(self)))

    def during(self, steps: slice) -> Schedule:
        return Schedule({name: values[steps] for name, values in self.columns.items()})

    def starts(self, machine: str) -> Floats:
        """1 where the 'compressor' or the 'expander' starts. A run begins off."""
        return np.maximum(np.diff(self[f"{machine}_on"], prepend=0.0), 0.0)

    @property
    def last_state(self) -> State:
        mode = CHARGING * self["compressor_on"][-1] + DISCHARGING * self["expander_on"][-1]
        return State(float(self["level"][-1]), round(mode))

    @staticmethod
    def join(parts: Sequence[Schedule]) -> Schedule:
        if len(parts) == 1:
            return parts[0]
        names = dict.fromkeys(name for part in parts for name in part.columns)
        return Schedule({name: np.concatenate([part[name] for part in parts]) for name in names})
