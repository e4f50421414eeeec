"""The financial assumptions of a scenario."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import model_validator

from solver.errors import InputError
from solver.fields import Model, spec, specs
from solver.finance.components import Component
from solver.inputs.market import Floats, Ints
from solver.inputs.plant import Plant
from solver.inputs.presets import BARBA, BATTERY_LIFE_YEARS, COMPONENTS, COSTS, DRURY, LIFE_SOURCE, PLANTS
from solver.inputs.rulebook import Rulebook, best_credit

_DEPRECIATION = {"straight-line": "Straight line"} | {
    f"macrs-{years}": f"MACRS, {years} years" for years in (5, 7, 15, 20)
}
_OWN_COST = "Giving either part replaces the whole preset, in the data's currency."
COST_KEYS = ("cost_preset", "capital_cost_per_kw", "capital_cost_per_kwh", "cost_year", "components")
_COSTING = (*COST_KEYS, "replacement_year", "replacement_fraction")
BY_RULEBOOK = "rulebook"
Classes = tuple[tuple[float, float], ...]  # each class's duration as a share of the new plant's, and its credit
FADED_SIZES = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)  # fixed, so that a curve on them serves any life or fade


class Finance(Model):
    cost_preset: str | None = spec(
        "Capital cost",
        None,
        help="A published cost, brought to the dollars of the prices' years. By technology, one that follows the size.",
        choices={key: cost.label for key, cost in COSTS.items()} | {COMPONENTS: "The component table"},
        blank="By technology",
    )
    capital_cost_per_kw: float | None = spec(
        "Own cost per kW", None, "¤/kW", f"Per kW of discharge power. {_OWN_COST}", blank="from preset", ge=0, le=1e9
    )
    capital_cost_per_kwh: float | None = spec(
        "Own cost per kWh",
        None,
        "¤/kWh",
        f"Per kWh of deliverable energy capacity. {_OWN_COST}",
        blank="from preset",
        ge=0,
        le=1e9,
    )
    cost_year: int | None = spec(
        "Own cost in dollars of",
        None,
        help="Your cost, or component table, is brought from this year to the prices' years by the US CPI.",
        blank="the prices' years",
        advanced=True,
        ge=1900,
        le=2200,
    )
    discount_rate: float = spec("Discount rate", 0.075, source=f"{BARBA} use 2.5 to 10%.", percent=True, gt=-0.5, le=1)
    growth: float = spec(
        "Revenue growth",
        0.0,
        "/yr",
        "From the second year on; with an outlook, past the last year that it gives.",
        source=f"{BARBA} use 0 to 6%.",
        percent=True,
        gt=-1,
        le=1,
    )
    years: int | None = spec(
        "Life",
        BATTERY_LIFE_YEARS,
        "yr",
        f"Left empty: {LIFE_SOURCE}",
        source=f"{BARBA} use 10 and 15, for batteries.",
        blank="by technology",
        ge=1,
        le=200,
    )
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
        "Capacity payment",
        0.0,
        "¤/kW-yr",
        "Per accredited kW. It grows by the revenue growth from year 2.",
        ge=0,
        le=1e6,
    )
    accreditation: str = spec(
        "Accreditation",
        "given",
        help="The rulebook's follows the plant's duration, as it fades, and each year's published classes.",
        choices={"given": "The share below", BY_RULEBOOK: "The rulebook's, by duration"},
        advanced=True,
    )
    accredited_share: float = spec(
        "Accredited share",
        1.0,
        help="Of the discharge power.",
        percent=True,
        advanced=True,
        needs=("accreditation", "given"),
        ge=0,
        le=1,
    )
    credit_classes: tuple[Classes, ...] = ()  # from year 1, the last holding on; `accredited_by` fills them in
    construction_years: int = spec(
        "Construction",
        0,
        "yr",
        "The cost is spent in equal parts at the start of each of these years. With 0, at commissioning.",
        advanced=True,
        ge=0,
        le=30,
    )
    inflation: float = spec(
        "Inflation",
        0.0,
        "/yr",
        "Raises both kinds of fixed O&M from year 2. Revenue follows its own growth or outlook.",
        percent=True,
        advanced=True,
        ge=-0.1,
        le=0.5,
    )
    shown_in: str = spec(
        "Show years in",
        "nominal",
        help="Real amounts are in the money of commissioning. It changes no NPV, debt or cover.",
        choices={"nominal": "Nominal money", "real": "Real money"},
        advanced=True,
    )
    target_return: float | None = spec(
        "Equity's target return",
        None,
        help="Nominal and after tax. The toll and the capital cost that would give it are solved for.",
        blank="discount rate",
        percent=True,
        advanced=True,
        ge=0,
        le=1,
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
        "The faded plant is dispatched again to value it.",
        percent=True,
        advanced=True,
        ge=0,
        le=0.2,
    )
    replacement_year: int | None = spec(
        "Replacement in year",
        None,
        help="At its end the energy capacity is restored.",
        blank="none",
        advanced=True,
        ge=1,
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
        if self.years and (self.replacement_year or 0) >= self.years:
            raise InputError(
                "The replacement is not within the life.",
                "Give an earlier year, or enter a longer life.",
                key="replacement_year",
            )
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
    def life(self) -> int:
        """A life that is left to the technology is the shortest of them until `for_plant` fills it in."""
        return self.years or BATTERY_LIFE_YEARS

    def for_plant(self, plant: Plant) -> Self:
        """With a life that was left to the technology filled in."""
        return self if self.years else self.changed(years=typical_life(plant))

    def accredited_by(self, book: Rulebook | None, plant: Plant, first_year: int | None) -> Self:
        """With the rulebook's classes filled in, if the accreditation is left to it."""
        if self.accreditation != BY_RULEBOOK:
            return self
        if book is None or not book.accreditation:
            raise InputError(
                f"The rulebook of {book.name} accredits no storage." if book else "No rulebook is chosen.",
                "Give the accredited share yourself" + ("." if book else ", or choose the market's rulebook."),
                key="accreditation",
            )
        hours, tables = plant.usable_hours, book.accreditation_from(first_year)
        classes = [tuple(zip([needed / hours for needed in each.hours], each.shares, strict=True)) for each in tables]
        return self.changed(credit_classes=classes)

    @property
    def accredited_shares(self) -> list[float]:
        """In years 1 to T."""
        if self.accreditation != BY_RULEBOOK:
            return [self.accredited_share] * self.life
        if not (tables := self.credit_classes):
            raise InputError("A bare revenue has no rulebook.", "Give the accredited share.", key="accreditation")
        return [best_credit(tables[min(at, len(tables) - 1)], size) for at, size in enumerate(self.store_sizes)]

    @property
    def shows_real(self) -> bool:
        return self.shown_in == "real"

    def to_real(self, years: Ints) -> Floats:
        """What turns these years' money into that of year 0."""
        return np.asarray((1 + self.inflation) ** -years.astype(float))

    def deflators(self, years: Ints) -> Floats:
        """What turns it into the money that is shown."""
        return self.to_real(years) if self.shows_real else np.ones(len(years))

    @property
    def has_own_cost(self) -> bool:
        return self.capital_cost_per_kw is not None or self.capital_cost_per_kwh is not None

    def without_cost(self) -> Self:
        """For another plant than the one whose cost was given."""
        return self.changed(**{key: specs(Finance)[key].default for key in _COSTING})

    def over(self, years: int) -> Self:
        """With another life, and without a replacement that it does not reach."""
        missed = {"replacement_year": None, "replacement_fraction": 0} if (self.replacement_year or 0) >= years else {}
        return self.changed(years=years, **missed)

    @property
    def store_sizes(self) -> list[float]:
        """The store in years 1 to T, as a share of the new one."""
        renewed = self.replacement_year or self.life
        return [(1 - self.capacity_fade) ** (year if year < renewed else year - renewed) for year in range(self.life)]

    @property
    def sizes_to_dispatch(self) -> tuple[float, ...]:
        """The smaller stores between which every year's lies."""
        least = min(self.store_sizes) + 1e-9
        return tuple(size for larger, size in pairwise((1, *FADED_SIZES)) if larger > least)


def typical_life(plant: Plant) -> int:
    return PLANTS[plant.preset or ("adiabatic-caes" if plant.is_caes else "battery")].life_years
