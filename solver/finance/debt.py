"""A loan sculpted to the cash that can serve it, and what it leaves to equity."""

from dataclasses import dataclass, replace

import numpy as np

from solver.fields import Model, spec
from solver.finance.cashflow import CashFlow
from solver.inputs.market import Floats, Ints

EQUITY_LINES = {"loan": "Loan", "debt_service": "Debt service", "tax_saved": "Tax saved on interest"}
_LENT = ("rate",)
_USUAL = "Assumption: about what lenders to US storage have asked."


class Debt(Model):
    rate: float | None = spec(
        "Interest rate", None, help="Nominal. Giving it turns the loan on.", percent=True, blank="no loan", ge=0, le=1
    )
    years: int | None = spec("Loan term", None, "yr", "From commissioning.", needs=_LENT, ge=1, le=200)
    dscr_contracted: float = spec(
        "Cover, contracted",
        1.2,
        "×",
        "Cash over debt service, asked of contracted cash.",
        source=_USUAL,
        needs=_LENT,
        ge=1,
        le=100,
    )
    dscr_merchant: float = spec(
        "Cover, merchant",
        2.0,
        "×",
        "Asked of all other cash, capacity payments too.",
        source=_USUAL,
        needs=_LENT,
        ge=1,
        le=100,
    )
    max_share: float = spec(
        "Most debt", 0.8, help="A share of the capital cost.", source=_USUAL, percent=True, needs=_LENT, gt=0, le=1
    )


@dataclass(frozen=True, eq=False)
class Loan:
    """Per kW. The arrays are of years 1 to T."""

    amount: float
    service: Floats
    interest: Floats  # on the opening balance
    is_capped: bool  # by its share of the cost, and not by the cover

    @property
    def closing_balance(self) -> Floats:
        owed = self.amount - np.cumsum(self.service - self.interest)
        return np.where(owed > 1e-9 * self.amount, owed, 0.0)

    def cover(self, flow: CashFlow) -> Floats:
        """Cash for debt over debt service, by year; NaN where none is due."""
        return flow.cash_for_debt / np.where(self.service > 0, self.service, np.nan)

    def years_without_cash(self, flow: CashFlow) -> Ints:
        """While something is owed. They have no service, and so no cover."""
        return np.flatnonzero((flow.cash_for_debt <= 0) & (self.closing_balance > 0)) + 1

    def least_cover(self, flow: CashFlow) -> Floats:
        """For each life in the flow; NaN if nothing is lent."""
        return np.asarray(np.fmin.reduce(self.cover(flow), axis=-1))


def sculpted(flow: CashFlow, capital: float, debt: Debt) -> Loan:
    """service = max(cash for debt, 0) (w / dscr_contracted + (1 − w) / dscr_merchant), w being the contracted share
    of the revenue. The loan is its present value; if that passes its share of the cost, all is scaled down to fit.
    """
    w, rate = flow.contracted_share, debt.rate or 0.0
    year = np.arange(1, len(w) + 1)
    service = np.maximum(flow.cash_for_debt, 0) * (w / debt.dscr_contracted + (1 - w) / debt.dscr_merchant)
    service *= year <= (debt.years or 0)
    # What is owed at each year's start is the present value of the service still to come.
    opening = np.cumsum((service / (1 + rate) ** year)[::-1])[::-1] * (1 + rate) ** (year - 1.0)
    most = debt.max_share * capital
    scale = most / opening[0] if opening[0] > most else 1.0
    return Loan(float(scale * opening[0]), scale * service, scale * rate * opening, bool(scale < 1))


def to_equity(flow: CashFlow, loan: Loan, tax_rate: float) -> CashFlow:
    """The project's flow with the loan drawn at year 0 and served, and its interest deducted from taxable income."""
    added = (loan.amount * (flow.years == 0), flow.placed(-loan.service), flow.placed(tax_rate * loan.interest))
    return replace(flow, lines=flow.lines | dict(zip(EQUITY_LINES, added, strict=True)))
