"""The decisions of one horizon, and the flows that follow from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from solver.inputs.case import Case
from solver.inputs.plant import Plant
from solver.inputs.services import DOWN, STANDBY, UP, Leg, PerStep, by_room

Expression = Any  # a CVXPY expression over the steps, or plain 0 for something that the case does not have
Part = Callable[[Leg], Expression]  # of an award: the whole, or what one machine holds


@dataclass(frozen=True)
class InBand:
    """Whether a pressure band holds the step, and the decisions that are 0 unless it does."""

    holds: Expression
    compressor_on: Expression
    expander_on: Expression
    compressed: Expression

    @staticmethod
    def of(plant: Plant, steps: int) -> "InBand":
        compressor, expander, mw = (cp.Variable(steps, bounds=[0, most]) for most in (1, 1, plant.top_charge_mw))
        return InBand(cp.Variable(steps, boolean=True), compressor, expander, mw)


class Decisions:
    """One variable per column of the schedule that the case can use; the others are plain 0."""

    def __init__(self, case: Case) -> None:
        plant, steps = case.plant, len(case.market)
        machine = plant.rule == "machine"
        self.variables: dict[str, cp.Variable] = {}
        self.overlaps: list[cp.Constraint] = []  # what `room` has needed so far
        self._most_mw = plant.top_charge_mw + plant.top_discharge_mw

        def power(name: str, rating: float, wanted: bool = True) -> Expression:
            if not wanted:
                return 0
            self.variables[name] = cp.Variable(steps, bounds=[0, rating])
            return self.variables[name]

        def switch(name: str) -> Expression:
            if not machine:
                return 0
            self.variables[name] = cp.Variable(steps, boolean=True)
            return self.variables[name]

        self.charge = power("charge", plant.top_charge_mw)
        self.discharge = power("discharge", plant.top_discharge_mw)
        self.compressor_on = switch("compressor_on")
        self.expander_on = switch("expander_on")
        for leg in case.legs():
            power(leg.name, self._most_mw)
            power(leg.compressor, plant.top_charge_mw, machine and leg.role != STANDBY)
        self.wind = power("wind", case.options.renewable.capacity_mw or 0, bool(case.options.renewable.capacity_mw))
        self.level = cp.Variable(steps, bounds=[plant.min_level_mwh, plant.storage_mwh])
        self.variables["level"] = self.level

        self.charging_part: Part = self.on_compressor if machine else self.award  # of a down award
        self.taken, self.given = self._machine_flows(case) if machine else self._inverter_flows(case)
        # in − e Pc uc is what the compressor stores from, and b Pd ud + (1 − b) out what leaves the store.
        self.compressed = self.taken - weighted([(plant.no_load_charge_fraction * plant.charge_mw, self.compressor_on)])
        idling = plant.no_load_store_fraction
        self.drawn = weighted([(idling * plant.discharge_mw, self.expander_on), (1 - idling, self.given)])
        self.bands = [InBand.of(plant, steps) for _ in plant.bands] or [
            InBand(1, self.compressor_on, self.expander_on, self.compressed)
        ]
        gain = plant.efficiency / (1 - plant.no_load_charge_fraction)
        parts = list(zip(plant.every_band, self.bands, strict=True))
        self.stored = sum(gain * band.efficiency * part.compressed for band, part in parts)
        # The top loads: Pc uc, Pd ud and Pd (1 − ud), each times its band's factor.
        self.top_charge = sum(plant.charge_mw * band.charge * part.compressor_on for band, part in parts)
        self.top_discharge = sum(plant.discharge_mw * band.discharge * part.expander_on for band, part in parts)
        self.top_standby = sum(plant.discharge_mw * band.discharge * part.holds for band, part in parts)
        self.top_standby -= self.top_discharge

    def on_expander(self, leg: Leg) -> Expression:
        """The whole award, under the rules that have no machines."""
        return self.variables[leg.name]

    def on_compressor(self, leg: Leg) -> Expression:
        return self.variables.get(leg.compressor, 0)

    def award(self, leg: Leg) -> Expression:
        return self.on_expander(leg) + self.on_compressor(leg)

    def room(self, legs: Iterable[Leg], part: Part) -> Expression:
        """Σ of this part of each award; of those that overlap, a variable that is at least each of them."""
        total = 0
        for first, *others in by_room(legs):
            taken = part(first)
            if others:
                taken = cp.Variable(self.level.size, bounds=[0, self._most_mw])
                self.overlaps += [part(leg) <= taken for leg in (first, *others)]
            total = total + taken
        return total

    def _machine_flows(self, case: Case) -> tuple[Expression, Expression]:
        """in = c − Σ γ up_c + Σ γ down_c;  out = d + Σ γ up_d − Σ γ down_d."""
        taken, given = (
            _flowing(case.legs(*UP), part) - _flowing(case.legs(DOWN), part)
            for part in (self.on_compressor, self.on_expander)
        )
        return self.charge - taken, self.discharge + given

    def _inverter_flows(self, case: Case) -> tuple[Expression, Expression]:
        """in = c + Σ γ down;  out = d + Σ γ up, where γ is 1 in a step that is called."""
        return self.charge + _flowing(case.legs(DOWN), self.award), self.discharge + _flowing(
            case.legs(*UP), self.award
        )


def _flowing(legs: Iterable[Leg], part: Part) -> Expression:
    return weighted((leg.flowing, part(leg)) for leg in legs)


def weighted(terms: Iterable[tuple[PerStep, Expression]]) -> Expression:
    """Σ weight × amount, without the terms that are 0."""
    kept = (pair for pair in terms if np.any(pair[0]) and isinstance(pair[1], cp.Expression))
    return sum(cp.multiply(weight, amount) if np.ndim(weight) else weight * amount for weight, amount in kept)


def earlier(series: Expression, before_first: Expression) -> Expression:
    """The series one step earlier."""
    first = cp.reshape(before_first, (1,), order="C")
    return first if series.size == 1 else cp.hstack([first, series[:-1]])
