"""A valuation as plain data, for programs."""

from collections.abc import Sequence
from typing import Any

from caesgui.pages.answer import cost_source, verdict
from caesgui.pages.investment_page import measures
from caesgui.pages.site_page import site_figures
from caesgui.scenarios.scenario import Setup
from solver.analysis.appraisal import Appraisal
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Finding


def told(remarks: Sequence[str], findings: Sequence[Finding]) -> dict[str, Any]:
    """The notes hold the findings' words too, for programs that read only them."""
    return {
        "findings": [finding.model_dump() for finding in findings],
        "notes": [*remarks, *(finding.text for finding in findings)],
    }


def remarks_on(setup: Setup, appraisal: Appraisal) -> list[str]:
    """How the figures were made, and how their prices were read."""
    return [*appraisal.result.remarks, *setup.data.info.notes]


def told_of(setup: Setup, appraisal: Appraisal, more: Sequence[Finding] = ()) -> dict[str, Any]:
    return told(remarks_on(setup, appraisal), [*appraisal.findings, *more])


def _trading(valuation: Valuation) -> dict[str, Any]:
    result, optimum = valuation.result, valuation.optimum
    twin = {
        "net_revenue": optimum.net_revenue,
        "net_revenue_per_kw_year": optimum.net_revenue_per_kw_year,
        "engine": optimum.engine,
        "gap": optimum.gap,
    }
    return {
        "stages": result.case.trading.stages,
        "foresight": result.case.trading.foresight,
        **result.energy_by_stage,
        "day_ahead_alone": result.day_ahead_alone,
        "hindsight": None if optimum is result else twin,
        "kept_share": valuation.kept_share,
    }


def summary(appraisal: Appraisal) -> dict[str, Any]:
    valuation, result, cost = appraisal.valuation, appraisal.result, appraisal.cost
    market, revenue = result.case.market, appraisal.revenue
    years = [
        {
            "year": each.year.number,
            "share": each.year.share,
            "part_year": each.year.is_part,
            "net_revenue": each.net_revenue,
            "net_revenue_per_kw_year": each.net_revenue_per_kw_year,
            "breakdown": each.breakdown,
        }
        for each in result.years
    ]
    return {
        "net_revenue": result.net_revenue,
        "net_revenue_per_kw_year": revenue,
        "arbitrage_only_per_kw_year": valuation.arbitrage.net_revenue_per_kw_year,
        "reserves_add_per_kw_year": valuation.reserves_add_per_kw_year,
        "break_even_per_kw": appraisal.break_even_per_kw,
        "equivalent_capital_cost_per_kw": appraisal.equivalent_capital_cost_per_kw,
        "capital_cost_per_kw": appraisal.capital_cost_per_kw,
        "capital_cost_source": cost_source(cost) if cost else None,
        "life_years": appraisal.finance.life,
        "investment": measures(appraisal, cost.per_kw) if cost else None,
        "verdict": verdict(appraisal),
        "currency": market.currency,
        "synthetic": market.synthetic,
        "breakdown": result.breakdown,
        "trading": _trading(valuation),
        "rulebook": result.case.operation.market,
        "years": years,
        "modes": result.mode_shares(),
        "statistics": result.statistics,
        "engine": result.engine,
        "confirmed": valuation.is_confirmed,
        "method": result.method,
        "gap": result.gap if result.case.trading.has_hindsight else None,
        "solve_seconds": result.solve_seconds,
        "model_version": result.model_version,
        "inputs_hash": result.inputs_hash,
        **site_figures(valuation),
    }
