"""The headline: what the plant earns, what reserves add, and what it may cost."""

from dataclasses import dataclass

from caesgui.content.page import money, number, percent, rate
from solver.finance.breakeven import break_even_cost
from solver.finance.terms import Finance, capital_cost
from solver.result import Result
from solver.valuation import Valuation


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    unit: str
    caption: str


@dataclass(frozen=True)
class Answer:
    figures: list[Figure]
    verdict: str


def years_text(result: Result) -> str:
    """The years of prices that a result rests on."""
    years = [found.year for found in result.years]
    kind = "synthetic prices" if result.case.market.synthetic else "prices"
    if len(years) == 1:
        return f"{kind} of {years[0].label}"
    return f"{kind} of {years[0].label} {'and' if len(years) == 2 else 'to'} {years[-1].label}"


def method_text(result: Result) -> str:
    seconds = number(result.solve_seconds, 2)
    made_of = f"model {result.model_version}, inputs {result.inputs_hash}"
    return f"{result.method}, gap {result.gap:.4%}, {seconds} s, audited; {made_of}"


def answer(valuation: Valuation, finance: Finance) -> Answer:
    result, finance = valuation.result, valuation.terms(finance)
    case, currency = result.case, result.case.market.currency
    revenue = result.net_revenue_per_kw_year
    supported, cost = break_even_cost(revenue, finance), capital_cost(finance, case.plant, currency)
    yearly = money(revenue * 1000 * case.plant.discharge_mw, currency)
    if case.operation.services:
        alone = f"arbitrage alone: {money(valuation.arbitrage.net_revenue_per_kw_year, currency, 2)}"
        reserves = Figure("Reserves add", money(valuation.reserves_add_per_kw_year, currency, 2), "per kW-yr", alone)
    else:
        reserves = Figure("Reserves add", "–", "", "no services are chosen")
    against = f"against a cost of {money(cost.per_kw, currency)}" if cost else "no capital cost is given"
    figures = [
        Figure("Net revenue", money(revenue, currency, 2), "per kW-yr", f"{yearly} a year"),
        reserves,
        Figure("Break-even capital cost", money(max(supported, 0), currency), "per kW", against),
    ]
    return Answer(figures, verdict(result, finance, supported))


def verdict(result: Result, finance: Finance, supported: float) -> str:
    currency = result.case.market.currency
    cost = capital_cost(finance, result.case.plant, currency)
    basis = f"On {years_text(result)}"
    if finance.captured_share < 1:
        basis += f", capturing {rate(finance.captured_share)} of this revenue,"
    terms = f"{rate(finance.discount_rate)} over {finance.years} years"
    if supported <= 0:
        return f"{basis} the plant earns nothing after its yearly costs, so it supports no capital cost."
    if cost is None:
        return (
            f"{basis} the plant returns {terms} if it costs no more than this; enter its cost in {currency} to compare."
        )
    room = supported - cost.per_kw
    share = f" ({percent(abs(room) / cost.per_kw)})" if cost.per_kw else ""
    if room >= 0:
        return f"{basis} the plant returns {terms}, with {money(room, currency)} per kW{share} to spare."
    return f"{basis} the cost must fall by {money(-room, currency)} per kW{share} for the plant to return {terms}."
