"""The financial assumptions of a scenario."""

from dataclasses import dataclass

from solver.fields import Model, spec
from solver.plant import Plant
from solver.presets import BARBA, COSTS, DRURY, PLANTS

_OWN_COST = "Giving either part replaces the whole preset, in the data's currency."


class Finance(Model):
    cost_preset: str | None = spec(
        "Capital cost",
        None,
        help="A published cost, in US dollars of its own year. Left to the technology, the one that suits the plant.",
        choices={key: cost.label for key, cost in COSTS.items()},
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


@dataclass(frozen=True)
class CapitalCost:
    per_kw: float  # all in, per kW of discharge power
    source: str


def capital_cost(finance: Finance, plant: Plant, currency: str) -> CapitalCost | None:
    """What the plant costs, or None if nothing says so in this currency."""
    if finance.capital_cost_per_kw is not None or finance.capital_cost_per_kwh is not None:
        own = (finance.capital_cost_per_kw or 0.0) + (finance.capital_cost_per_kwh or 0.0) * plant.storage_hours
        return CapitalCost(own, "your own figure")
    key = finance.cost_preset or (PLANTS[plant.preset].cost if plant.preset else None)
    if key is None or currency != "USD":
        return None
    preset = COSTS[key]
    dollars = f"{preset.dollar_year} dollars" if preset.dollar_year else "dollar year not stated"
    return CapitalCost(preset.per_kw + preset.per_kwh * plant.storage_hours, f"{preset.source}; {dollars}")
