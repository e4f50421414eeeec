"""From a valuation to the figures of the investment. The window, reports, commands and studies all read them here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Finding, gravest_first
from solver.checks.findings.of_investment import of_investment
from solver.checks.findings.of_products import of_accreditation
from solver.checks.findings.of_trading import of_share
from solver.finance.breakeven import break_even_cost, equivalent_capital_cost
from solver.finance.cashflow import CashFlow, by_store_size, cash_flow, levelised_cost
from solver.finance.costs import CapitalCost, Index, Money, capital_cost
from solver.finance.terms import Finance
from solver.inputs.market import Floats
from solver.results.result import Result


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Amounts are per kW of discharge power, in the money of the prices' years."""

    valuation: Valuation
    given: Finance
    index: Index

    @property
    def result(self) -> Result:
        return self.valuation.result

    @cached_property
    def finance(self) -> Finance:
        """The terms given, with the technology's life and with what the smaller stores were found to earn."""
        return self.valuation.terms(self.given.for_plant(self.result.case.plant))

    @cached_property
    def money(self) -> Money:
        return Money.of(self.result.case.market, self.index)

    @cached_property
    def cost(self) -> CapitalCost | None:
        return capital_cost(self.finance, self.result.case.plant, self.money)

    @property
    def capital_cost_per_kw(self) -> float | None:
        return self.cost.per_kw if self.cost else None

    @property
    def revenue(self) -> float:
        return self.result.net_revenue_per_kw_year

    @cached_property
    def break_even_per_kw(self) -> float:
        return break_even_cost(self.revenue, self.finance)

    @property
    def equivalent_capital_cost_per_kw(self) -> float:
        return equivalent_capital_cost(self.revenue, self.finance)

    @property
    def npv_per_kw(self) -> float | None:
        return self.cash_flow(self.cost.per_kw).npv if self.cost else None

    def cash_flow(self, capital: float) -> CashFlow:
        return cash_flow(self.revenue, capital, self.finance)

    def levelised_cost(self, capital: float) -> float | None:
        """Each year's MWh and running costs are those of that year's store, as it was dispatched."""

        def by_year(amount: Callable[[Result], float]) -> Floats:
            stores = self.valuation.by_size.items()
            return by_store_size([(size, each.per_kw_year(amount(each))) for size, each in stores], self.finance)

        running = by_year(lambda each: each.operating_cost)
        return levelised_cost(capital, running, by_year(lambda each: each.statistics["delivered_mwh"]), self.finance)

    @cached_property
    def findings(self) -> list[Finding]:
        case = self.result.case
        own = [*of_investment(self.given, case.plant, self.money), *of_accreditation(case, self.given)]
        own += of_share(case, self.given, self.valuation.kept_share)
        return gravest_first([*self.result.findings, *own])
