"""Terms that both we and the single-owner model of NREL's SAM can express. Amounts are per kW."""

from typing import NamedTuple

import numpy as np

from solver.finance.cashflow import Merchant
from solver.finance.contract import Contract
from solver.finance.debt import Debt
from solver.finance.terms import Finance
from solver.finance.venture import Venture

REVENUES = [190, 160, 145, 130, 180, 220, 170, 135, 150, 160, 175, 140, 165, 185, 200, 155, 170, 190, 180, 210]


class Figures(NamedTuple):
    debt: float
    least_dscr: float
    project_irr: float
    equity_irr: float


def figures(venture):
    return Figures(venture.loan.amount, venture.min_dscr, venture.flow.irr, venture.equity.irr)


def _venture(toll=130, term=20, max_share=0.9, revenues=REVENUES, **finance):
    terms = Finance(years=20, om_fraction=0.01, fixed_om_per_kw_year=8, inflation=0.025, **finance)
    contract = Contract(kind="toll", per_kw_year=toll, escalation=0.01) if toll else Contract()
    debt = Debt(rate=0.065, years=term, dscr_contracted=1.3, dscr_merchant=2, max_share=max_share)
    return Venture(Merchant(np.array(revenues, float), np.zeros(20)), 1200, terms, contract, debt)


TERMS = {
    "Toll, no tax": _venture(),
    "Toll, tax, straight line": _venture(tax_rate=0.21),
    "Toll, tax, MACRS 5, 10-year loan": _venture(term=10, tax_rate=0.21, depreciation="macrs-5"),
    "Toll, tax, MACRS 15, 10-year loan": _venture(term=10, tax_rate=0.21, depreciation="macrs-15"),
    "Toll, tax, MACRS 5, 30% credit": _venture(term=10, tax_rate=0.21, depreciation="macrs-5", tax_credit=0.3),
    "Merchant, tax, 12-year loan": _venture(toll=None, term=12, tax_rate=0.21),
    "Merchant, with a year of loss": _venture(toll=None, term=12, revenues=[*REVENUES[:3], 5, *REVENUES[4:]]),
    "Toll, at the gearing cap": _venture(toll=170, max_share=0.6, tax_rate=0.21),
}
