"""The lender's case as plain data, for programs. Amounts are per kW, in money of the day; money in is positive."""

from dataclasses import replace
from typing import Any

import numpy as np

from caesgui.pages.answer import cost_source, verdict
from caesgui.pages.decision import decision_text
from solver.analysis.appraisal import Appraisal
from solver.finance.downside import Measures
from solver.finance.venture import Venture
from solver.inputs.market import Floats

_OF_A_LOAN = ("debt", "min_dscr", "equity_irr")


def returns(venture: Venture, has_cost: bool) -> dict[str, float | None]:
    """The figures that decide it. Those that need a cost, or a loan, are None without one."""
    loan = venture.loan if has_cost else None
    lent = (loan.amount, venture.min_dscr, venture.equity.irr) if loan else (None,) * len(_OF_A_LOAN)
    return {
        "npv": venture.flow.npv if has_cost else None,
        "project_irr": venture.flow.irr if has_cost else None,
        "break_even_per_kw": venture.break_even,
        **dict(zip(_OF_A_LOAN, lent, strict=True)),
    }


def _rows(columns: dict[str, Floats]) -> list[dict[str, Any]]:
    cells = zip(*(np.asarray(each).tolist() for each in columns.values()), strict=True)
    return [{key: cell if cell == cell else None for key, cell in zip(columns, row, strict=True)} for row in cells]


def _years(appraisal: Appraisal) -> list[dict[str, Any]]:
    venture, downside = appraisal.venture, appraisal.downside
    flow, finance = venture.flow, venture.finance
    year = flow.years[flow.years > 0]
    columns: dict[str, Any] = {
        "year": year,
        "calendar_year": year + appraisal.first_year - 1 if appraisal.first_year else np.nan * year,
        "deflator": finance.to_real(year),
        "outlook": venture.merchant.grown(finance),
        "revenue": flow.revenue,
        "contract": flow.operating("contract"),
        "merchant": flow.operating("revenue"),
        "capacity": flow.operating("capacity"),
        "accredited_share": finance.accredited_shares,
    }
    if downside:
        columns |= {f"revenue_p{chance}": downside.yearly_revenue(chance) for chance in (50, 90) if downside.at(chance)}
    if appraisal.cost:
        columns |= {line: flow.operating(line) for line in ("fixed_om", "replacement", "tax")}
        columns |= {"cash_for_debt": flow.cash_for_debt, "project_cash": flow.operating(*flow.lines)}
    if appraisal.cost and (loan := venture.loan):
        columns |= {line: venture.equity.operating(line) for line in ("debt_service", "tax_saved")}
        columns |= {"interest": 0.0 - loan.interest, "owed": loan.closing_balance, "dscr": loan.cover(flow)}
        columns["equity_cash"] = venture.equity.operating(*venture.equity.lines)
    return _rows(columns)


def _measures(found: Measures | None, has_cost: bool) -> dict[str, Any] | None:
    if found is None:
        return None
    npv = found.npv if has_cost else None
    return {"revenue": found.revenue, "npv": npv, "break_even_per_kw": found.break_even, "min_dscr": found.min_dscr}


def _case(venture: Venture, has_cost: bool) -> dict[str, Any]:
    yearly = venture.flow.revenue
    return {"revenue": float(yearly.mean()), **returns(venture, has_cost), "revenue_by_year": yearly.tolist()}


def _downside(appraisal: Appraisal) -> dict[str, Any] | None:
    if (downside := appraisal.downside) is None:
        return None
    (year, worst), has_cost = downside.worst, appraisal.cost is not None
    return {
        "historical_years": downside.years,
        "p50": _measures(downside.at(50), has_cost),
        "p90": _measures(downside.at(90), has_cost),
        "worst_year": {"year": year, **_case(worst, has_cost)},
        "share_of_lives_short": downside.share_short if downside.has_p90 else None,
    }


def finance_summary(shown: Appraisal) -> dict[str, Any]:
    appraisal = replace(shown, given=shown.given.changed(shown_in="nominal"))
    venture, cost, prospects = appraisal.venture, appraisal.cost, appraisal.prospects
    flow, loan = venture.flow, venture.loan if cost else None
    before = {"year": flow.years, "capital": flow.lines["capital"], "credit": flow.lines["credit"]}
    before |= {"project_cash": flow.net} | ({"equity_cash": venture.equity.net} if loan else {})
    history = zip(appraisal.result.years, prospects.counted_history[1.0].tolist(), strict=True)
    return {
        **returns(venture, cost is not None),
        "project_rates_of_return": flow.rates_of_return if cost else None,
        "equity_rates_of_return": venture.equity.rates_of_return if loan else None,
        "debt_limited_by": ("max_share" if loan.is_capped else "cover") if loan else None,
        "capital_cost_per_kw": appraisal.capital_cost_per_kw,
        "capital_cost_source": cost_source(cost) if cost else None,
        "target_return": venture.target_return,
        "contract_price_for_target": venture.price_for_target if cost else None,
        "capital_cost_for_target": venture.cost_for_target,
        "verdict": f"{verdict(appraisal)} {decision_text(appraisal)}",
        "basis": appraisal.lender.outlook.basis,
        "life_years": appraisal.finance.life,
        "years": _years(appraisal),
        "before_operation": _rows({key: each[flow.years <= 0] for key, each in before.items()}) if cost else [],  # type: ignore[misc]
        "history": [
            {
                "year": each.year.number,
                "share": each.year.share,
                "earned": each.net_revenue_per_kw_year,
                "counted": counted,
            }
            for each, counted in history
        ],
        "events": [
            event.model_dump(mode="json") | {"earned": earned, "counted": counted}
            for event, earned, counted in prospects.events
        ],
        "cases": {name: _case(each, cost is not None) for name, each in appraisal.price_cases.items()},
        "downside": _downside(appraisal),
        "currency": appraisal.money.currency,
        "synthetic": appraisal.result.case.market.synthetic,
        "engine": appraisal.result.engine,
        "confirmed": appraisal.valuation.is_confirmed,
        "model_version": appraisal.result.model_version,
        "inputs_hash": appraisal.result.inputs_hash,
    }
