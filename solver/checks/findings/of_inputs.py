"""Findings about a case's inputs. Every threshold is our own judgement."""

from collections.abc import Iterator

import numpy as np

from solver.checks.findings.finding import Code, Finding
from solver.fields import specs
from solver.inputs.case import Case
from solver.inputs.currencies import is_dollar_sized, per_dollar
from solver.inputs.market import Flags, Floats, Market, stretches
from solver.inputs.operation import Operation
from solver.inputs.price_fit import monthly_fits
from solver.inputs.series_kinds import kind_of
from solver.schedules.outages import outages_in

# What files put where a value is missing: 999, 999.9, 999.99, 9999 and so on.
MARKS = tuple(float("9" * digits + decimals) for digits in range(3, 10) for decimals in ("", ".9", ".99", ".999"))
_PRICE_RANGE = (-3000, 50_000)  # wider than any market's floor and cap that we know
_LEAST_GAS = -20
_HEAT_RATES = (2000, 15_000)
_MOST_FILLED = 0.05


def unit_doubt(kind: str, mean: float, largest: float, currency: str, is_price: bool = True) -> str:
    """Why values of this mean and largest size do not suit their unit, to follow their name; or nothing."""
    if not kind_of(kind, is_price).is_money:
        return ""
    size = per_dollar(currency)
    least, most = size or 1, size or np.inf  # of a currency that we do not know, no price is too large
    if kind == "gas":
        if abs(mean) > 25 * most:
            return f"averages {mean:,.1f}, which is high for a price per MMBtu. It may be per MWh."
        if mean < 0.7 * least:
            return f"averages {mean:.3g}, which is low for a price per MMBtu. It may be per therm or per kWh."
    elif kind in ("energy", "forecast") and 0 < largest < 5 * least and abs(mean) < 0.6 * least:
        return f"averages {mean:.3g}, which is low for a price per MWh. It may be per kWh."
    elif abs(mean) > 3000 * most:
        return f"averages {mean:,.0f}. It may be a thousand times too large."
    return ""


def suspect_values(kind: str, values: Floats, currency: str, is_price: bool = True) -> Flags:
    """Where a series holds a mark for a missing value, or a price that no market clears at."""
    size = np.abs(values)
    if kind == "gas" and is_dollar_sized(currency):
        return np.asarray((values < _LEAST_GAS) | np.isin(values, MARKS) | (values > _PRICE_RANGE[1]))
    if not size.max() >= MARKS[0]:
        return np.zeros(len(values), dtype=bool)
    is_money = kind_of(kind, is_price).is_money
    # A price of 999 is an ordinary bid, and a load may well pass through 9,999.
    marked = np.isin(size, MARKS) & ((values < 0) | (size > 1000))
    if marked.any():
        marked &= (size > 10 * np.median(size[~marked]) if not marked.all() else True) | ((values < 0) & (not is_money))
    if is_money and is_dollar_sized(currency):
        marked |= (values < _PRICE_RANGE[0]) | (values > _PRICE_RANGE[1])
    return marked


def _series(case: Case) -> Iterator[Finding]:
    market = case.market
    for name in case.used_series:
        values, label = market.series[name], case.needs.kind(name).noun
        if doubt := unit_doubt(name, float(values.mean()), float(np.abs(values).max()), market.currency):
            yield Code.SUSPECT_UNIT.found(f"Suspect unit: the {label} {doubt}", name)
        if (odd := np.flatnonzero(suspect_values(name, values, market.currency))).size:
            more = f", and as odd in {odd.size - 1:,} more steps" * (odd.size > 1)
            yield Code.SUSPECT_VALUE.found(
                f"Suspect value: the {label} is {values[odd[0]]:.10g} at {market.stamp(odd[0])}{more}.", name
            )
    edges = stretches(case.price("energy") == 0)
    if len(flat := edges[np.diff(edges)[:, 0] * market.step_hours >= 23]):
        yield Code.SUSPECT_VALUE.found(
            f"Suspect value: the energy price is exactly 0 for whole days, "
            f"{np.diff(flat).sum() * market.step_hours:,.0f} hours in all, from {market.stamp(flat[0, 0])}.",
            "energy",
        )
    for name, doubt in market.stage_doubts:
        if name in case.used_series:
            yield Code.MIXED_STAGES.found(doubt, name)
    if market.filled_share >= _MOST_FILLED:
        yield Code.MUCH_FILLED.found(f"{market.filled_share:.0%} of the steps had a gap that was filled or left out.")
    if case.options.price_impact.fit_monthly and (flawed := [fit.month for fit in monthly_fits(market) if fit.flaw]):
        yield Code.WEAK_FIT.found(f"The fitted slope is negative or weak in {', '.join(flawed)}.")


def _gas(market: Market) -> Iterator[Finding]:
    if market.is_gas_currency_assumed:
        yield Code.ASSUMED_CURRENCY.found(
            f"The gas series states no currency, and is taken to be in {market.currency}, as the energy price is."
        )
    if move := market.gas_move:
        yield Code.MOVED_PRICES.found(
            f"The energy prices are not history's: they are moved with gas at {move.factor:.3g} times its price."
        )
        if move.reverses_the_day:
            yield Code.REVERSED_DAY.found("Gas moves on-peak power below off-peak, which no market would do.")


def _plant(case: Case) -> Iterator[Finding]:
    plant, heat_rate = case.plant, case.plant.heat_rate_kj_per_kwh
    if plant.burns_gas and not _HEAT_RATES[0] <= heat_rate <= _HEAT_RATES[1]:
        yield Code.SUSPECT_UNIT.found(
            f"Suspect unit: the heat rate is {heat_rate:g} kJ/kWh, where CAES burns about 4,200. "
            "One GJ/MWh is 1,000 kJ/kWh, one MMBtu/MWh 1,055, and one kWh of gas per kWh 3,600.",
            "plant.heat_rate_kj_per_kwh",
        )
    if not 0.25 <= plant.efficiency <= 3:
        yield Code.SUSPECT_UNIT.found(
            f"Suspect unit: the plant delivers {plant.efficiency:.0%} of what it buys.", "plant.round_trip_efficiency"
        )
    elif heat_rate >= _HEAT_RATES[0] and plant.efficiency < 1:
        yield Code.SUSPECT_UNIT.found(
            f"Suspect unit: the plant burns gas, yet delivers only {plant.efficiency:.0%} of the electricity that it "
            "buys. An efficiency that already counts the gas must not be entered: give the energy ratio, about 0.7.",
            "plant.round_trip_efficiency",
        )
    if 0 < plant.vom_per_mwh < 0.05 or (plant.vom_per_mwh > 500 and is_dollar_sized(case.market.currency)):
        yield Code.SUSPECT_UNIT.found(
            f"Suspect unit: variable O&M is {plant.vom_per_mwh:g} per MWh delivered.", "plant.vom_per_mwh"
        )


def _without_effect(case: Case) -> Iterator[Finding]:
    limits, operation, days = case.options.limits, case.operation, case.market.span
    in_span = outages_in(case) if limits.outages else []
    for outage in limits.outages:
        if outage not in in_span:
            yield Code.NO_EFFECT.found(
                f"The outage of {outage.first_day} to {outage.last_day} has no effect: the run has none of its days. "
                f"It covers {days[0]} to {days[-1]}.",
                "limits.outages",
            )
    if limits.carbon_price_per_tonne and not case.plant.burns_gas:
        yield Code.NO_EFFECT.found(
            "The carbon price has no effect: it is on fuel, and the plant burns none.", "limits.carbon_price_per_tonne"
        )
    if operation.lookahead_hours and not operation.window_hours:
        label = specs(Operation)["lookahead_hours"].label
        yield Code.NO_EFFECT.found(
            f"'{label}' has no effect: the whole span is one window.", "operation.lookahead_hours"
        )


def of_inputs(case: Case) -> list[Finding]:
    return [*_series(case), *_gas(case.market), *_plant(case), *_without_effect(case)]
