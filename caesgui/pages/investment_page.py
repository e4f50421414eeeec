"""The investment case at the plant's own cost."""

from typing import Any

import numpy as np

from caesgui.pages.life_years import in_money, per, year_axis, year_names
from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Table, money, unit
from caesgui.pages.revenue_page import stacked
from solver.analysis.appraisal import Appraisal
from solver.analysis.valuation import Valuation
from solver.finance.cashflow import LINES, annualised_return
from solver.finance.terms import Finance

_COLOURS = {
    "capital": "cost",
    "credit": "2",
    "contract": "6",
    "revenue": "1",
    "capacity": "4",
    "fixed_om": "0",
    "replacement": "8",
    "tax": "5",
}


def measures(appraisal: Appraisal, capital: float) -> dict[str, Any]:
    """Per kW. `irr` is None unless exactly one rate gives an NPV of zero."""
    flow = appraisal.cash_flow(capital)
    return {
        "npv_per_kw": flow.npv,
        "irr": flow.irr,
        "rates_of_return": flow.rates_of_return,
        "payback_years": flow.payback_years,
        "levelised_cost_per_mwh": appraisal.levelised_cost(capital),
        "cash_flow_per_kw": flow.net.tolist(),
        "cash_flow_first_year": int(flow.years[0]),
    }


def flow_page(appraisal: Appraisal) -> Page:
    if appraisal.cost is None:
        return []
    flow, per_kw = appraisal.venture.flow, per(appraisal, "kW")
    at, real = np.arange(len(flow.years)), appraisal.finance.deflators(flow.years)
    lines = {line: amounts * real for line, amounts in flow.lines.items() if amounts.any()}
    layers = stacked(at.tolist(), [(LINES[line], _COLOURS[line], amounts.tolist()) for line, amounts in lines.items()])
    running = np.cumsum(flow.net * flow.discount)
    layers.append(Line("Discounted running total", at, running, "ink", "marked"))
    columns = [
        Column("Year"),
        *(Column(label, per_kw, 1) for label in (*(LINES[line] for line in lines), "Net", "Discounted total")),
    ]
    cells = np.column_stack([*lines.values(), flow.net * real, running]).tolist()
    rows = [[name, *own] for name, own in zip(year_names(appraisal, flow.years), cells, strict=True)]
    note = "Amounts fall at each year's end, and are discounted to commissioning. The project's flow has no loan."
    return [
        Chart(in_money(appraisal, "Cash flow"), year_axis(appraisal, flow.years), Axis(per_kw), layers),
        Table(in_money(appraisal, "Cash flow by year"), columns, rows, note),
    ]


def returns_table(valuation: Valuation, finance: Finance, capital: float) -> Table:
    result, currency = valuation.result, valuation.result.case.market.currency
    cases = (
        {"Arbitrage alone": valuation.arbitrage.net_revenue_per_kw_year} if valuation.arbitrage is not result else {}
    )
    cases |= {"This scenario": result.net_revenue_per_kw_year}
    if result.yearly_range:
        cases["Its worst year"], cases["Its best year"] = result.yearly_range
    payment, costs = (
        finance.capacity_payment * finance.accredited_shares[0],
        [capital * share for share in (0.5, 0.75, 1, 1.25, 1.5)],
    )
    rows = []
    for suffix, paid in (("", 0.0), (" + capacity", payment))[: 1 + bool(payment)]:
        for name, revenue in cases.items():
            counted = revenue * finance.captured_share
            rows.append([name + suffix, counted + paid, *(annualised_return(counted, paid, cost) for cost in costs)])
    columns = [Column("Revenue of"), Column("Revenue", unit("¤/kW-yr", currency), 1)]
    columns += [Column(f"At {money(cost, currency)}", "per kW", 1, percent=True) for cost in costs]
    return Table("Annualised return", columns, rows, "" if payment else "No capacity payment is counted.")


def returns_page(appraisal: Appraisal) -> Page:
    around = appraisal.cost.per_kw if appraisal.cost else appraisal.break_even_per_kw
    return [returns_table(appraisal.valuation, appraisal.finance, around)] if around > 0 else []
