"""One plant as an investment: its cash flow, its loan and its equity, and the terms at which equity earns a target."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from solver.finance.breakeven import npv_per_unit_of_cost
from solver.finance.cashflow import CashFlow, Merchant, cash_flow
from solver.finance.contract import TOLL, Contract
from solver.finance.debt import Debt, Loan, sculpted, to_equity
from solver.finance.terms import Finance
from solver.inputs.market import Floats

_MOST = 1e12  # per kW, in any currency


@dataclass(frozen=True, eq=False)
class Venture:
    """Per kW, in money of the day."""

    merchant: Merchant
    capital: float
    finance: Finance
    contract: Contract
    debt: Debt
    signed: Loan | None = None  # a loan that was sized on another revenue, and must be served from this one

    @cached_property
    def flow(self) -> CashFlow:
        """The project's, as if it had no loan."""
        return cash_flow(self.merchant, self.capital, self.finance, self.contract)

    @cached_property
    def loan(self) -> Loan | None:
        return self.signed or (None if self.debt.rate is None else sculpted(self.flow, self.capital, self.debt))

    @cached_property
    def equity(self) -> CashFlow:
        return to_equity(self.flow, self.loan, self.finance.tax_rate) if self.loan else self.flow

    @property
    def min_dscr(self) -> float | None:
        return float(self.loan.least_cover(self.flow)) if self.loan and self.loan.amount else None

    @cached_property
    def break_even(self) -> float:
        return replace(self, capital=0.0).flow.npv / npv_per_unit_of_cost(self.finance)

    @property
    def deflators(self) -> Floats:
        """For years 1 to T, what turns money of the day into the money that is shown."""
        return self.finance.deflators(self.flow.years[self.flow.years > 0])

    def earning(self, merchant: Merchant) -> "Venture":
        """If the market pays otherwise than the loan was sized on."""
        return replace(self, merchant=merchant, signed=self.loan)

    @property
    def target_return(self) -> float:
        return self.finance.discount_rate if self.finance.target_return is None else self.finance.target_return

    @property
    def beyond_target(self) -> float:
        """Equity's NPV at its target return."""
        return replace(self.equity, discount_rate=self.target_return).npv

    @property
    def contract_to_price(self) -> Contract:
        """Its own; or with none, a toll on the whole plant for its life."""
        return self.contract if self.contract.kind else Contract(kind=TOLL)

    @cached_property
    def price_for_target(self) -> float | None:
        """Of `contract_to_price`, the loan being sized again. 0 if any price will do, and None if none will."""
        contract = self.contract_to_price
        return _zero_of(
            lambda price: replace(self, contract=contract.model_copy(update={"per_kw_year": price})).beyond_target
        )

    @cached_property
    def cost_for_target(self) -> float | None:
        """The loan being sized again. 0 if no cost is low enough, and None if none is too high."""
        return _zero_of(lambda capital: -replace(self, capital=capital).beyond_target)


def _zero_of(rising: Callable[[float], float]) -> float | None:
    """From 0 up, by false position (Illinois). Importing SciPy's roots would hold the window up for longer."""
    low, high = 0.0, 100.0
    if (below := rising(low)) >= 0:
        return 0.0
    while (above := rising(high)) < 0:
        if high > _MOST:
            return None
        low, below, high = high, above, 8 * high
    middle, side = high, 0
    for _ in range(200):
        middle = (low * above - high * below) / (above - below)
        if abs(found := rising(middle)) < 1e-10 or high - low < 1e-12 * high:
            break
        if found < 0:
            low, below, above, side = middle, found, above / (2 if side < 0 else 1), -1
        else:
            high, above, below, side = middle, found, below / (2 if side > 0 else 1), 1
    return middle
