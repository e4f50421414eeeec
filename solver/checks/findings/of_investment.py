"""Findings about the cost and the terms that a revenue is set against. Every threshold is our own judgement."""

from collections.abc import Iterator

from solver.checks.findings.finding import Code, Finding
from solver.fields import specs
from solver.finance.costs import CapitalCost, Money, capital_cost, cost_key
from solver.finance.terms import BY_RULEBOOK, Finance, typical_life
from solver.inputs.currencies import is_dollar_sized
from solver.inputs.market import LEAST_COMPARABLE_SHARE
from solver.inputs.plant import Plant
from solver.inputs.presets import BATTERY_LIFE_YEARS, COMPONENTS, COSTS, PLANTS

_OLDEST_COST_YEARS = 5
_MOST_PER_KW_YEAR = 1000
_COSTS_PER_KW = (30, 100_000)


def _money_year(cost: CapitalCost) -> Iterator[Finding]:
    money, year = cost.money, cost.stated_year
    if year is None:
        return
    if money.years_from(year) > _OLDEST_COST_YEARS:
        yield Code.OLD_COST.found(
            f"The capital cost is from {year}. The US CPI brings it to {cost.money_name} (× {cost.factor:.2f}), but "
            "building costs may have moved otherwise."
        )
    if money.years_beyond_index >= 0.5 or money.nearest(year) != year:
        yield Code.BEYOND_INDEX.found(
            f"The US CPI on file runs from {min(money.index)} to {max(money.index)}, so it takes the cost only from "
            f"{money.nearest(year)} to {cost.money_name}. The revenue is in {money.name(indexed=False)}."
        )


def of_table_4(plant: Plant) -> list[Finding]:
    if plant.is_caes:
        return []
    return [Code.COST_MISMATCH.found("The component costs are those of a CAES plant, which this is not.")]


def _fit_of_cost(finance: Finance, plant: Plant, cost: CapitalCost) -> Iterator[Finding]:
    key = cost_key(finance, plant)
    if key == COMPONENTS and not finance.components:
        yield from of_table_4(plant)
    if preset := COSTS.get(key or ""):
        if plant.preset and plant.technology not in preset.suits:
            technology = PLANTS[plant.preset].label
            yield Code.COST_MISMATCH.found(f"The capital cost is '{preset.label}', and the plant is '{technology}'.")
        elif preset.hours and abs(plant.storage_hours / preset.hours - 1) > 0.2:
            yield Code.COST_MISMATCH.found(
                f"The capital cost is that of a plant with {preset.hours:g} hours of storage, and this one has "
                f"{plant.storage_hours:g}."
            )
        elif not preset.follows_charge and not 0.7 <= plant.charge_mw / plant.discharge_mw <= 1.4:
            yield Code.COST_MISMATCH.found(
                f"The capital cost does not follow the charge power, which is {plant.charge_mw:g} MW against "
                f"{plant.discharge_mw:g} MW of discharge."
            )
    if finance.has_own_cost and not finance.capital_cost_per_kw and typical_life(plant) > BATTERY_LIFE_YEARS:
        yield Code.COST_MISMATCH.found("Your cost has no part per kW, so the plant's machines cost nothing.")
    if is_dollar_sized(cost.money.currency) and not _COSTS_PER_KW[0] <= cost.per_kw <= _COSTS_PER_KW[1]:
        yield Code.SUSPECT_UNIT.found(
            f"Suspect unit: the capital cost is {cost.per_kw:,.8g} per kW.", "finance.capital_cost_per_kw"
        )


def _without_effect(finance: Finance, money: Money) -> Iterator[Finding]:
    own_table = finance.cost_preset == COMPONENTS and bool(finance.components) and not finance.has_own_cost
    usable = {
        "cost_preset": (not finance.has_own_cost, "your own cost takes its place")
        if finance.has_own_cost or own_table
        else (money.currency == "USD", f"it is in US dollars, and the prices are in {money.currency}"),
        "components": (own_table, "the capital cost is not set to the component table"),
        "cost_year": (
            (finance.has_own_cost or own_table) and money.currency == "USD",
            "no cost of yours is in US dollars",
        ),
        "accreditation": (bool(finance.capacity_payment), "there is no capacity payment"),
        "accredited_share": (False, "the rulebook's accreditation takes its place")
        if finance.accreditation == BY_RULEBOOK
        else (bool(finance.capacity_payment), "there is no capacity payment"),
        "depreciation": (bool(finance.tax_rate), "there is no income tax"),
        "depreciation_years": (
            bool(finance.tax_rate) and finance.depreciation == "straight-line",
            "there is no income tax with straight-line depreciation",
        ),
    }
    for key, (counts, why) in usable.items():
        field = specs(Finance)[key]
        if not counts and getattr(finance, key) != field.default:
            yield Code.NO_EFFECT.found(f"'{field.label}' has no effect: {why}.", f"finance.{key}")
    if finance.replacement_year and not finance.replacement_fraction:
        yield Code.NO_EFFECT.found(
            f"The replacement in year {finance.replacement_year} has no cost.", "finance.replacement_year"
        )


def of_cost(finance: Finance, plant: Plant, money: Money) -> list[Finding]:
    cost = capital_cost(finance, plant, money)
    return [*_money_year(cost), *_fit_of_cost(finance, plant, cost)] if cost else []


def of_investment(finance: Finance, plant: Plant, money: Money) -> list[Finding]:
    found = [*of_cost(finance, plant, money), *_without_effect(finance, money)]
    if (years := sum(money.shares.values())) < LEAST_COMPARABLE_SHARE:
        days = round(365.25 * years)
        span = f"{days} days" if days > 1 else "a day" if days else "under a day"
        found.append(Code.SHORT_SPAN.found(f"A whole life is valued on {span} of prices, scaled up to a year."))
    for key in ("capacity_payment", "fixed_om_per_kw_year"):
        if (given := getattr(finance, key)) > _MOST_PER_KW_YEAR and is_dollar_sized(money.currency):
            said = f"Suspect unit: '{specs(Finance)[key].label}' is {given:,.8g} per kW-yr. It may be per MW-yr."
            found.append(Code.SUSPECT_UNIT.found(said, f"finance.{key}"))
    if finance.years == BATTERY_LIFE_YEARS < typical_life(plant):
        found.append(
            Code.SHORT_LIFE.found(
                f"The life is {finance.years} years, which is a battery's. This technology is usually given "
                f"{typical_life(plant)}."
            )
        )
    return found
