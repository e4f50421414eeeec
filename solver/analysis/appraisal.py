"""From a valuation to the figures of the investment. The window, reports, commands and studies all read them here."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.analysis.past_days import PastDays
from solver.analysis.projection import Projection
from solver.analysis.prospects import Prospects
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Code, Finding, gravest_first
from solver.checks.findings.of_investment import of_investment
from solver.checks.findings.of_lending import (
    of_events,
    of_lender_terms,
    of_reach,
    of_rulebook_credit,
    of_shape,
)
from solver.checks.findings.of_loan import of_downside, of_loan, of_price_cases
from solver.checks.findings.of_products import of_accreditation
from solver.checks.findings.of_trading import of_share
from solver.errors import InputError, located
from solver.finance.breakeven import equivalent_capital_cost
from solver.finance.cashflow import CashFlow, levelised_cost
from solver.finance.costs import CapitalCost, Index, Money, capital_cost
from solver.finance.downside import Downside
from solver.finance.lender_terms import LenderTerms
from solver.finance.outlook import BY_YEAR, FORWARD, MEAN, OWN
from solver.finance.terms import COST_KEYS, Finance
from solver.finance.venture import Venture
from solver.results.result import Result


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Amounts are per kW of discharge power. While it `is_pending`, it has only those of history."""

    valuation: Valuation
    given: Finance
    index: Index
    lender: LenderTerms = field(default_factory=LenderTerms)
    projection: Projection | None = None  # which a forward outlook needs
    withheld: str = ""  # why there is no verdict on these terms

    @property
    def result(self) -> Result:
        return self.valuation.result

    @cached_property
    def finance(self) -> Finance:
        """The terms given, with the technology's life, the rulebook's classes and what smaller stores earned."""
        case = self.result.case
        with located(key="finance"):
            filled = self.given.for_plant(case.plant).accredited_by(case.rulebook, case.plant, self.first_year)
        return self.valuation.terms(filled)

    @cached_property
    def first_year(self) -> int | None:
        return PastDays(self.result.case.market, self.lender.outlook).first_year

    @cached_property
    def prospects(self) -> Prospects:
        return Prospects(self.valuation.by_size, self.lender.outlook, self.finance, self.projection)

    @property
    def is_pending(self) -> bool:
        """Whether its forward curve is still to be dispatched, or its terms to be corrected."""
        return bool(self.withheld) or self.prospects.is_pending

    def or_withheld(self) -> "Appraisal":
        """Itself; or if its terms do not suit each other or its result, the appraisal of that result alone."""
        try:
            self.lender.check(self.finance)
            self.prospects.days.check()
        except InputError as error:
            plain = Finance(**{key: self.given.at(key) for key in COST_KEYS}, years=None)
            return Appraisal(self.valuation, plain, self.index, withheld=error.advice)
        return self

    @cached_property
    def venture(self) -> Venture:
        """At the capital cost; with none given, at no cost, so that only its revenue and break-even mean anything."""
        merchant, lender = self.prospects.merchant(self.lender.outlook.case), self.lender
        return Venture(merchant, self.capital_cost_per_kw or 0.0, self.finance, lender.contract, lender.debt)

    @cached_property
    def price_cases(self) -> dict[str, Venture]:
        """On each forward curve that has been dispatched, with the loan as the finance's own case sized it."""
        return {name: self.venture.earning(self.prospects.merchant(name)) for name in self.prospects.dispatched}

    @cached_property
    def downside(self) -> Downside | None:
        days, by_year = self.prospects.days, self.prospects.by_past_year(self.lender.outlook.case)
        return Downside(self.venture, [days.years[at].number for at in days.whole], by_year) if by_year else None

    @cached_property
    def money(self) -> Money:
        return Money.of(self.result.case.market, self.index)

    @cached_property
    def cost(self) -> CapitalCost | None:
        cost = capital_cost(self.finance, self.result.case.plant, self.money)
        return cost and replace(cost, meets_outlook=self.lender.outlook.basis != MEAN)

    @property
    def capital_cost_per_kw(self) -> float | None:
        return self.cost.per_kw if self.cost else None

    @property
    def revenue(self) -> float:
        return self.result.net_revenue_per_kw_year

    @cached_property
    def break_even_per_kw(self) -> float:
        return self.venture.break_even

    @property
    def equivalent_capital_cost_per_kw(self) -> float:
        return equivalent_capital_cost(self.revenue, self.finance)

    @property
    def npv_per_kw(self) -> float | None:
        return self.venture.flow.npv if self.cost else None

    def cash_flow(self, capital: float) -> CashFlow:
        return replace(self.venture, capital=capital).flow

    def levelised_cost(self, capital: float) -> float | None:
        """Each year's MWh and running costs are those of that year's store, as it was dispatched."""
        return levelised_cost(capital, *self.prospects.operations(self.lender.outlook.case), self.finance)

    @cached_property
    def findings(self) -> list[Finding]:
        if self.withheld:
            return self.result.findings
        case = self.result.case
        own = [*of_investment(self.given, case.plant, self.money), *of_accreditation(case, self.given)]
        own += of_share(case, self.given, self.valuation.kept_share)
        return gravest_first([*self.result.findings, *own, *self._of_lending()])

    def _of_lending(self) -> Iterator[Finding]:
        case, outlook, prospects = self.result.case, self.lender.outlook, self.prospects
        yield from of_lender_terms(case, self.lender, self.finance, self.cost)
        yield from of_rulebook_credit(case, self.finance, self.first_year)
        yield from of_events(prospects.events, outlook.basis)
        if outlook.basis == FORWARD:
            yield from of_shape(case, outlook, self.finance.life)
        if outlook.basis != MEAN:
            forecast = [prospects.days.years[at] for at in prospects.days.forecast] if outlook.basis == BY_YEAR else []
            yield from of_reach(outlook.basis, prospects.years_given(outlook.case), self.finance, forecast)
        for runs in prospects.dispatched.values():
            yield from (Code.SOLVER_WARNING.found(text) for text in [text for run in runs for text in run.warnings][:1])
        if self.is_pending:
            return
        yield from of_price_cases(self.price_cases)
        if self.downside:
            yield from of_downside(self.downside, prospects.undrawn)
        if self.lender.has_loan:
            yield from of_loan(self.venture, self.downside, case.trading.has_hindsight and outlook.basis != OWN)
