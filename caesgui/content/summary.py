"""A valuation as plain data, for programs."""

from typing import Any

from caesgui.content.answer import answer
from caesgui.content.investment import measures
from caesgui.content.site import site_figures
from solver.finance.breakeven import break_even_cost, equivalent_capital_cost
from solver.finance.terms import Finance, capital_cost
from solver.valuation import Valuation


def summary(valuation: Valuation, finance: Finance) -> dict[str, Any]:
    result, finance = valuation.result, valuation.terms(finance)
    market, revenue = result.case.market, result.net_revenue_per_kw_year
    cost = capital_cost(finance, result.case.plant, market.currency)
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
        "break_even_per_kw": break_even_cost(revenue, finance),
        "equivalent_capital_cost_per_kw": equivalent_capital_cost(revenue, finance),
        "capital_cost_per_kw": cost.per_kw if cost else None,
        "investment": measures(result, finance, cost.per_kw) if cost else None,
        "verdict": answer(valuation, finance).verdict,
        "currency": market.currency,
        "synthetic": market.synthetic,
        "breakdown": result.breakdown,
        "years": years,
        "modes": result.mode_shares(),
        "statistics": result.statistics,
        "engine": result.engine,
        "method": result.method,
        "gap": result.gap,
        "solve_seconds": result.solve_seconds,
        "model_version": result.model_version,
        "inputs_hash": result.inputs_hash,
        "notes": result.notes,
        **site_figures(valuation),
    }
