"""Gas-fired CAES as a gas turbine with storage added: what each earns from energy, line by line."""

from __future__ import annotations

from dataclasses import astuple, dataclass, replace

import numpy as np

from solver.analysis.bounds import burning
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.results.result import Result


@dataclass(frozen=True)
class Margin:
    """Money over the steps given, costs negative."""

    sales: float
    gas: float  # with its carbon
    charging: float  # with the grid fee
    other: float  # O&M and starts

    @property
    def net(self) -> float:
        return sum(astuple(self))

    def __sub__(self, other: Margin) -> Margin:
        return Margin(*(a - b for a, b in zip(astuple(self), astuple(other), strict=True)))


def _generating(case: Case, load: Floats) -> Margin:
    """At this share of the discharge power in each step, with nothing paid for charging."""
    mwh = load * case.plant.discharge_mw * case.market.step_hours
    other = -case.plant.vom_per_mwh * float(mwh.sum())
    return Margin(float(mwh @ case.price("energy")), -float(mwh @ case.fuel_cost), 0.0, other)


def _first(values: Floats, steps: float) -> Floats:
    """1 in the steps with the lowest values, and a share in the last if `steps` is not whole."""
    share = np.zeros(len(values))
    share[np.argsort(values, kind="stable")] = np.clip(steps - np.arange(len(values)), 0, 1)
    return share


def turbine_at_its_optimum(case: Case, btu_per_kwh: float) -> Margin:
    """It runs whenever the price covers its fuel, carbon and O&M."""
    turbine = burning(case, btu_per_kwh)
    return _generating(turbine, np.where((turbine.selling_margin > 0) & ~case.out_of_service, 1.0, 0.0))


def plant_at_its_optimum(result: Result, steps: slice) -> Margin:
    lines = result.lines(steps)
    gas, charging = lines["fuel"] + lines["carbon"], lines["energy_purchases"] + lines["grid_fee"]
    return Margin(lines["energy_sales"], gas, charging, lines["variable_om"] + lines["starts"])


def charging_hours(case: Case, energy_ratio: float) -> float:
    """For each hour of discharge."""
    return energy_ratio * case.plant.discharge_mw / case.plant.charge_mw


def hours_that_fit(case: Case, energy_ratio: float, hours_per_day: float) -> float:
    """Of discharge in a day that must hold the charging too."""
    return min(hours_per_day, 24 / (1 + charging_hours(case, energy_ratio)))


def on_the_duration_curve(
    case: Case, btu_per_kwh: float, energy_ratio: float, hours_per_day: float
) -> tuple[Margin, Margin]:
    """The turbine and the plant, both selling in the same dearest steps, whether or not each of those pays.

    The plant charges in the cheapest. Its store is ignored.
    """
    energy, usable = case.price("energy"), ~case.out_of_service
    steps = int(usable.sum()) * hours_that_fit(case, energy_ratio, hours_per_day) / 24
    selling = _first(np.where(usable, -energy, np.inf), steps)
    buying = _first(np.where(usable, energy, np.inf), steps * charging_hours(case, energy_ratio))
    bought = float(buying @ case.buying_price) * case.plant.charge_mw * case.market.step_hours
    return _generating(burning(case, btu_per_kwh), selling), replace(_generating(case, selling), charging=-bought)
