"""The loan, year by year, and what is left for equity."""

import numpy as np

from caesgui.pages.life_years import in_money, per, year_axis, year_names
from caesgui.pages.outlook_page import CASE_COLOURS
from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Page, Table
from solver.analysis.appraisal import Appraisal
from solver.finance.debt import Loan
from solver.finance.outlook import LOW


def _service_chart(appraisal: Appraisal, loan: Loan, term: int) -> Chart:
    venture, at = appraisal.venture, np.arange(term)
    cash, service, interest = (
        (each * venture.deflators)[:term] for each in (venture.flow.cash_for_debt, loan.service, loan.interest)
    )
    paid = np.minimum(interest, service)
    layers: list[Layer] = [
        Bars("Interest", at, 0 * at, paid, "discharge"),
        Bars("Principal", at, paid, service, "charge"),
        Line("Cash for debt", at, cash, "ink", "marked"),
    ]
    return Chart(
        in_money(appraisal, "Debt service"), year_axis(appraisal, at + 1), Axis(per(appraisal, "kW")), layers, half=True
    )


def _cover_chart(appraisal: Appraisal, loan: Loan, term: int) -> Chart:
    at, downside = np.arange(term), appraisal.downside
    layers: list[Layer] = [
        Line("", [-0.5, term - 0.5], [1, 1], "faint", "dashed"),
        Line("As sized", at, loan.cover(appraisal.venture.flow)[:term], "net", "marked"),
    ]
    if appraisal.lender.outlook.case != LOW and (low := appraisal.price_cases.get(LOW)):
        layers.append(Line("Low case", at, loan.cover(low.flow)[:term], CASE_COLOURS[LOW], "marked"))
    if downside and len(downside.years) > 1:
        year, worst = downside.tightest
        layers.append(Line(f"Like {year}", at, loan.cover(worst.flow)[:term], "fuel", "marked"))
    return Chart("Cover (DSCR)", year_axis(appraisal, at + 1), Axis("Cash over service"), layers, half=True)


def loan_table(appraisal: Appraisal, loan: Loan) -> Table:
    venture, downside = appraisal.venture, appraisal.downside
    flow, per_kw = venture.flow, per(appraisal, "kW")
    real, at_start = venture.finance.deflators(flow.years), loan.amount * (flow.years == 0)
    amounts = {
        "Cash for debt": flow.placed(flow.cash_for_debt),
        "Service": flow.placed(loan.service),
        "Interest": flow.placed(loan.interest),
        "Owed": at_start + flow.placed(loan.closing_balance),
        "To equity": venture.equity.net,
    }
    cells = {Column(label, per_kw, 1): each * real for label, each in amounts.items()}
    covers = {"Cover": loan.cover(flow)}
    if downside and downside.has_p90 and (p90 := downside.yearly_cover(90)) is not None:
        covers["P90 cover"] = p90
    cells |= {
        Column(label, "×", 2): np.where(flow.years > 0, flow.placed(each), np.nan) for label, each in covers.items()
    }
    rows = list(zip(year_names(appraisal, flow.years), *(each.tolist() for each in cells.values()), strict=True))
    note = "Cash for debt is revenue less fixed O&M and replacement, before tax. What is owed is at the year's end."
    note += " In real money inflation wears it down too." * (
        venture.finance.shows_real and bool(venture.finance.inflation)
    )
    return Table(in_money(appraisal, "Loan and equity by year"), [Column("Year"), *cells], rows, note)


def loan_page(appraisal: Appraisal) -> Page:
    loan, term = appraisal.venture.loan, appraisal.lender.debt.years
    if loan is None or not loan.amount or term is None:
        return []
    return [_service_chart(appraisal, loan, term), _cover_chart(appraisal, loan, term), loan_table(appraisal, loan)]
