"""The headline: what the plant earns, what reserves add, and what it may cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from caesgui.pages.decision import pending_text
from caesgui.pages.parts import Page, Text, money, number, percent, rate
from solver.analysis.appraisal import Appraisal
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Finding
from solver.finance.costs import CapitalCost
from solver.finance.outlook import BY_YEAR, FORWARD, MEAN, OWN
from solver.inputs.operation import SolverSettings
from solver.inputs.windows import independent, windows
from solver.results.result import Result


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


def gap_text(result: Result, decimals: int) -> str:
    """A gap of 1 stands for any that is as large as the result, or larger. A policy has none."""
    if not result.case.trading.has_hindsight:
        return "no hindsight"
    return f"gap {result.gap:.{decimals}%}" if result.gap < 1 else "gap over 100%"


def method_text(result: Result) -> str:
    seconds = number(result.solve_seconds, 2)
    made_of = f"model {result.model_version}, inputs {result.inputs_hash}"
    text = f"{result.method}, {gap_text(result, 4)}, {seconds} s, audited; {made_of}"
    if (found := result.confirmation) and result.engine != "scip":
        own, scips = (money(each.net_revenue, result.case.market.currency) for each in (result, found))
        text += f"; SCIP found {scips} against {own}, at a gap of {found.gap:.4%}"
    return text


def is_exact(result: Result) -> bool:
    """Whether it is proven to within the default gap, at which SCIP too stops."""
    return round(result.gap, 6) <= SolverSettings().gap


def engines_text(valuation: Valuation) -> str:
    """Which solved it, or without hindsight its twin."""
    found = valuation.optimum.confirmation
    if valuation.is_disputed:
        return "the engines disagree"
    if found is None:
        return "by SCIP" if valuation.has_met_scip else "by the fast engine"
    if not valuation.is_confirmed:
        return f"not confirmed: SCIP stopped at a gap of {percent(found.gap, 1)}"
    is_loose = found.gap > 10 * SolverSettings().gap
    return (
        "day-ahead stage " * (not found.is_whole)
        + "confirmed by SCIP"
        + f" to within {percent(found.gap, 1)}" * is_loose
    )


def proof_text(valuation: Valuation) -> str:
    """In a few words, how far the figures are proven."""
    optimum = valuation.optimum
    if optimum is not valuation.result:
        return f"No hindsight; twin {engines_text(valuation)}"
    gap = "Exact" if round(optimum.gap, 5) == 0 else gap_text(optimum, 3).capitalize()
    return f"{gap}; {engines_text(valuation)}"


def draft_text(result: Result) -> str:
    more = f"at most {math.ceil(1e4 * result.gap) / 100:g}% more" if result.gap < 1 else "over twice as much"
    if independent(result.case) or len(windows(result.case)) == 1:
        return f"Draft: a feasible schedule. The best one may earn {more}."
    return f"Draft: a feasible schedule. From where each starts, its windows could earn {more}."


def answer(appraisal: Appraisal) -> Answer:
    valuation, case, currency = appraisal.valuation, appraisal.result.case, appraisal.money.currency
    revenue, cost = appraisal.revenue, appraisal.cost
    yearly = money(revenue * 1000 * case.plant.discharge_mw, currency)
    if case.operation.services:
        alone = f"arbitrage alone: {money(valuation.arbitrage.net_revenue_per_kw_year, currency, 2)}"
        reserves = Figure("Reserves add", money(valuation.reserves_add_per_kw_year, currency, 2), "per kW-yr", alone)
    else:
        reserves = Figure("Reserves add", "–", "", "no ancillary service is sold")
    against = f"against a cost of {money(cost.per_kw, currency)}" if cost else "no capital cost is given"
    supported = "…" if appraisal.is_pending else money(max(appraisal.break_even_per_kw, 0), currency)
    figures = [
        Figure("Net revenue", money(revenue, currency, 2), "per kW-yr", f"{yearly} a year"),
        reserves,
        Figure("Break-even capital cost", supported, "per kW", against),
    ]
    if not case.trading.has_hindsight:
        best = money(valuation.optimum.net_revenue_per_kw_year, currency, 2)
        share = "–" if valuation.kept_share is None else percent(valuation.kept_share)
        figures.append(Figure("Share kept", share, "", f"of {best} with hindsight"))
    return Answer(figures, verdict(appraisal))


def basis_text(appraisal: Appraisal) -> str:
    """What the finance rests on, as the opening of a sentence."""
    outlook, contract, history = appraisal.lender.outlook, appraisal.lender.contract, years_text(appraisal.result)
    basis = {
        MEAN: history,
        FORWARD: f"the {outlook.case} forward curve from {appraisal.first_year} and {history}",
        BY_YEAR: f"{history}, taken year by year from {appraisal.first_year}",
        OWN: "your own revenues",
    }[outlook.basis]
    clauses = ["without hindsight"] * (not appraisal.result.case.trading.has_hindsight and outlook.basis != OWN)
    if (move := appraisal.result.case.market.gas_move) and outlook.basis != OWN:
        clauses.insert(0, f"moved with gas at {move.factor:.3g} times its price")
    is_apart = outlook.basis == FORWARD  # there its days also leave their year's mean price
    if events := [
        each for each in appraisal.prospects.events if each.is_lessened or (is_apart and each.earned is not None)
    ]:
        how = "counted for less" if all(each.is_lessened for each in events) else "set apart"
        clauses.append(f"with {f'{len(events)} events' if events[1:] else 'one event'} {how}")
    if (counted := appraisal.finance.captured_share * outlook.revenue_factor) != 1:
        clauses.append(f"capturing {rate(counted)} of {'the merchant' if outlook.is_on else 'this'} revenue")
    if contract.kind:
        clauses.append(f"with {rate(contract.share)} of the plant under a {contract.kind}")
    return ", ".join([f"On {basis}", *clauses]) + "," * bool(clauses or outlook.basis == BY_YEAR)


def verdict(appraisal: Appraisal) -> str:
    if appraisal.is_pending:
        return pending_text(appraisal)
    finance, cost, currency, basis = appraisal.finance, appraisal.cost, appraisal.money.currency, basis_text(appraisal)
    terms = f"{rate(finance.discount_rate)} over {finance.life} years"
    if appraisal.break_even_per_kw <= 0:
        return f"{basis} the plant earns nothing after its yearly costs, so it supports no capital cost."
    if cost is None:
        most = money(appraisal.break_even_per_kw, currency)
        return f"{basis} the plant returns {terms} if it costs {most} per kW; no cost in {currency} is given."
    room = appraisal.break_even_per_kw - cost.per_kw
    margin = f"{money(abs(room), currency)} per kW" + (f" ({percent(abs(room) / cost.per_kw)})" if cost.per_kw else "")
    if room >= 0:
        return f"{basis} the plant returns at least {terms}, with {margin} to spare, in {cost.money_name}."
    return f"{basis} the cost must fall by {margin}, in {cost.money_name}, for the plant to return {terms}."


def cost_source(cost: CapitalCost) -> str:
    """Where the cost comes from, and how it came to be in the prices' money."""
    if cost.stated_year is None:
        return f"{cost.source}, taken to be in {cost.money_name}"
    stated = f"{money(cost.stated_per_kw, cost.money.currency)} in {cost.stated_year} dollars"
    return f"{cost.source}; {stated}, brought to {cost.money_name} by the US CPI"


def findings_page(findings: Sequence[Finding], remedies: bool = True) -> Page:
    """The warnings in one block, and the notes in another. Remedies are for the user, and not for a report's reader."""
    blocks = {
        severity: [each.advice if remedies else each.text for each in findings if each.severity == severity]
        for severity in ("warning", "note")
    }
    return [Text("\n".join(lines), warning=severity == "warning") for severity, lines in blocks.items() if lines]
