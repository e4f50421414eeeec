"""The options of a scenario beyond a price-taking plant on its own. Each is off unless one of its fields is given."""

from datetime import date
from itertools import pairwise
from typing import Any, Self

from pydantic import model_validator

from solver.errors import InputError
from solver.fields import REQUIRED, Model, spec
from solver.inputs.built_in import BuiltInCaps
from solver.inputs.market import HOUR
from solver.inputs.timelines import check_days
from solver.inputs.trading import Trading


def _optional(label: str, unit: str, help: str = "", blank: str = "none", **limits: Any) -> Any:
    return spec(label, None, unit, help, blank=blank, advanced=True, **({"ge": 0, "le": 1e9} | limits))


class Outage(Model):
    first_day: date = spec("First day")
    last_day: date = spec("Last day")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_days(self.first_day, self.last_day)
        return self


class _Cycling(Model):
    min_run_hours: float = spec(
        "Minimum up time", 0.0, "h", "Of each machine, once started.", advanced=True, ge=0, le=168
    )
    min_rest_hours: float = spec(
        "Minimum down time", 0.0, "h", "Of each machine, once stopped.", advanced=True, ge=0, le=168
    )
    max_cycles_per_day: float | None = _optional(
        "Cycles at most", "/day", "MWh delivered in a day, over the energy capacity."
    )


class Limits(BuiltInCaps, _Cycling):
    grid_fee_per_mwh: float = spec("Grid fee", 0.0, "¤/MWh", "On all energy charged.", advanced=True, ge=0, le=1e6)
    carbon_price_per_tonne: float = spec(
        "Carbon price", 0.0, "¤/t", "On the CO₂ of the fuel burnt.", advanced=True, ge=0, le=1e6
    )
    outages: tuple[Outage, ...] = spec(
        "Outages", (), help="Days on which the plant does and offers nothing.", advanced=True
    )

    @property
    def has_least_times(self) -> bool:
        return bool(self.min_run_hours or self.min_rest_hours)

    @property
    def least_seconds(self) -> tuple[int, int]:
        """Of running, and of resting."""
        return round(self.min_run_hours * HOUR), round(self.min_rest_hours * HOUR)


class Renewable(Model):
    capacity_mw: float | None = _optional(
        "Farm size", "MW", "The 'wind' series is scaled so that its peak is this.", "no farm"
    )
    line_mw: float | None = _optional("Line rating", "MW", "Shared by the farm and the plant, both ways.", "unlimited")
    grid_charging: bool = spec("May charge from the grid", True, advanced=True)

    @property
    def is_on(self) -> bool:
        return self.capacity_mw is not None or self.line_mw is not None or not self.grid_charging


class SupplyStep(Model):
    load_mw: float = spec("Up to load, MW", REQUIRED, ge=0)
    price: float = spec("Price")


class PriceImpact(Model):
    slope_per_mw: float | None = _optional("Slope", "¤/MWh", "The price rises by this for each MW bought.", le=1e4)
    fit_monthly: bool = spec("Fit a slope to price against load", False, help="A line for each month.", advanced=True)
    supply_curve: tuple[SupplyStep, ...] = spec(
        "Supply curve", (), help="Steps of rising load and price. The last price holds beyond its load.", advanced=True
    )
    objective: str = spec(
        "Dispatch for",
        "profit",
        choices={"profit": "The owner's profit", "production-cost": "Least production cost"},
        advanced=True,
    )
    segments: int = spec(
        "Segments", 24, help="Straight pieces each way that stand for a slope's quadratic.", advanced=True, ge=1, le=200
    )

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if (self.slope_per_mw is not None) + self.fit_monthly + bool(self.supply_curve) > 1:
            raise InputError(
                "The price can respond in only one way.", "Give a slope, a fit or a supply curve.", key="slope_per_mw"
            )
        if any(b.load_mw <= a.load_mw or b.price < a.price for a, b in pairwise(self.supply_curve)):
            raise InputError(
                "The supply curve does not rise.",
                "Sort it by load, with no price below the one before.",
                key="supply_curve",
            )
        return self

    @property
    def is_on(self) -> bool:
        return self.slope_per_mw is not None or self.needs_load

    @property
    def needs_load(self) -> bool:
        return self.fit_monthly or bool(self.supply_curve)


class Options(Model):
    limits: Limits = Limits()
    renewable: Renewable = Renewable()
    price_impact: PriceImpact = PriceImpact()
    trading: Trading = Trading()
