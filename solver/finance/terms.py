"""The financial assumptions of a scenario."""

from dataclasses import dataclass
from typing import Self

from pydantic import model_validator

from solver.errors import InputError
from solver.fields import Model, spec
from solver.finance.components import Component, table_4, total_cost
from solver.plant import Plant
from solver.presets import BARBA, COSTS, DRURY, PLANTS

_DEPRECIATION = {"straight-line": "Straight line"} | {
    f"macrs-{years}": f"MACRS, {years} years" for years in (5, 7, 15, 20)
}
_OWN_COST = "Giving either part replaces the whole preset, in the data's currency."


class Finance(Model):
    cost_preset: str | None = spec(
        "Capital cost",
        None,
        help="A published cost, in US dollars of its own year. Left to the technology, the one that suits the plant.",
        choices={key: cost.label for key, cost in COSTS.items()} | {"components": "The component table"},
        blank="By technology",
    )
    capital_cost_per_kw: float | None = spec(
        "Own cost per kW", None, "¤/kW", f"Per kW of discharge power. {_OWN_COST}", blank="from preset", ge=0, le=1e9
    )
    capital_cost_per_kwh: float | None = spec(
        "Own cost per kWh",
        None,
        "¤/kWh",
        f"Per kWh that the store delivers. {_OWN_COST}",
        blank="from preset",
        ge=0,
        le=1e9,
    )
    discount_rate: float = spec("Discount rate", 0.075, source=f"{BARBA} use 2.5 to 10%.", percent=True, gt=-0.5, le=1)
    growth: float = spec(
        "Revenue growth",
        0.0,
        "/yr",
        "From the second year on.",
        source=f"{BARBA} use 0 to 6%.",
        percent=True,
        gt=-1,
        le=1,
    )
    years: int = spec("Life", 15, "yr", source=f"{BARBA} use 10 and 15.", ge=1, le=200)
    om_fraction: float = spec(
        "Fixed O&M",
        0.02,
        "/yr",
        "A share of the capital cost, paid every year.",
        source=BARBA,
        percent=True,
        ge=0,
        le=1,
    )
    capital_charge_rate: float = spec(
        "Capital charge rate",
        0.11,
        "/yr",
        "Net revenue divided by this is the equivalent capital cost.",
        source=DRURY,
        percent=True,
        gt=0,
        le=1,
    )
    captured_share: float = spec(
        "Captured share",
        1.0,
        help="The share of the perfect-foresight revenue that the finance counts on. A foresight study estimates it.",
        percent=True,
        ge=0,
        le=1,
    )
    capacity_payment: float = spec(
        "Capacity payment", 0.0, "¤/kW-yr", "Per accredited kW; it grows as revenue does.", ge=0, le=1e6
    )
    accredited_share: float = spec(
        "Accredited share", 1.0, help="Of the discharge power.", percent=True, advanced=True, ge=0, le=1
    )
    fixed_om_per_kw_year: float = spec("Other fixed O&M", 0.0, "¤/kW-yr", advanced=True, ge=0, le=1e6)
    tax_rate: float = spec(
        "Income tax", 0.0, help="Losses offset the owner's other income.", percent=True, advanced=True, ge=0, le=0.9
    )
    depreciation: str = spec("Depreciation", "straight-line", choices=_DEPRECIATION, advanced=True)
    depreciation_years: int | None = spec(
        "Straight line over", None, "yr", blank="the life", advanced=True, ge=1, le=200
    )
    tax_credit: float = spec(
        "Investment credit",
        0.0,
        help="A share of the cost, paid at once. Half of it is not depreciated.",
        percent=True,
        advanced=True,
        ge=0,
        le=0.9,
    )
    capacity_fade: float = spec(
        "Capacity fade",
        0.0,
        "/yr",
        "The smaller store is dispatched again to value it.",
        percent=True,
        advanced=True,
        ge=0,
        le=0.2,
    )
    replacement_year: int | None = spec(
        "Replacement in year", None, help="At its end the store is made new.", blank="none", advanced=True, ge=1
    )
    replacement_fraction: float = spec(
        "Replacement cost", 0.0, help="A share of the capital cost.", percent=True, advanced=True, ge=0, le=5
    )
    components: tuple[Component, ...] = spec("Component costs", (), help="Left empty, Drury's Table 4.", advanced=True)
    fade_curve: tuple[
        tuple[float, float], ...
    ] = ()  # revenue against the store's size, both as shares; a Valuation fills it
    cost_uncertainty: float = spec(
        "Cost range ±",
        0.2,
        help="The band drawn around the capital cost.",
        source="Assumption.",
        percent=True,
        advanced=True,
        ge=0,
        le=1,
    )

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if (self.replacement_year or 0) >= self.years:
            raise InputError("The replacement is not within the life.", "Give an earlier year.", key="replacement_year")
        if self.replacement_fraction and self.replacement_year is None:
            raise InputError("The replacement has a cost and no year.", "Give its year.", key="replacement_year")
        if self.tax_credit + self.tax_rate * (1 - self.tax_credit / 2) >= 1 or (
            self.tax_rate and self.discount_rate < 0
        ):
            raise InputError(
                "Tax savings could exceed the cost, so none would break even.",
                "Lower them, or raise the discount rate.",
                key="tax_rate",
            )
        return self

    @property
    def store_sizes(self) -> list[float]:
        """The store in years 1 to T, as a share of the new one."""
        renewed = self.replacement_year or self.years
        return [(1 - self.capacity_fade) ** (year if year < renewed else year - renewed) for year in range(self.years)]

    @property
    def sizes_to_dispatch(self) -> tuple[float, ...]:
        """Three smaller stores, between which revenue is interpolated."""
        lost = 1 - max(min(self.store_sizes), 1e-3)
        return tuple(round(1 - lost * third / 3, 9) for third in (1, 2, 3)) if lost > 1e-6 else ()


@dataclass(frozen=True)
class CapitalCost:
    per_kw: float  # all in, per kW of discharge power
    source: str


def capital_cost(finance: Finance, plant: Plant, currency: str) -> CapitalCost | None:
    """What the plant costs, or None if nothing says so in this currency."""
    if finance.capital_cost_per_kw is not None or finance.capital_cost_per_kwh is not None:
        own = (finance.capital_cost_per_kw or 0.0) + (finance.capital_cost_per_kwh or 0.0) * plant.storage_hours
        return CapitalCost(own, "your own figure")
    if finance.cost_preset == "components":
        total = total_cost(finance.components or table_4(plant.burns_gas), plant, plant) / (1000 * plant.discharge_mw)
        if finance.components:
            return CapitalCost(total, "your component table")
        return (
            CapitalCost(total, f"{DRURY}, Table 4, scaled to this plant; 2009 dollars") if currency == "USD" else None
        )
    key = finance.cost_preset or (PLANTS[plant.preset].cost if plant.preset else None)
    if key is None or currency != "USD":
        return None
    preset = COSTS[key]
    dollars = f"{preset.dollar_year} dollars" if preset.dollar_year else "dollar year not stated"
    return CapitalCost(preset.per_kw + preset.per_kwh * plant.storage_hours, f"{preset.source}; {dollars}")
