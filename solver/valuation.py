"""A case solved together with the companions that give its figure meaning."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from solver.case import Case
from solver.dispatch import solve_all
from solver.finance.terms import Finance
from solver.market import Market
from solver.result import Result
from solver.running import Runner
from solver.version import MODEL_VERSION


@dataclass(frozen=True)
class Valuation:
    results: Mapping[str, Result]  # by role, as `companions` names them

    @property
    def result(self) -> Result:
        return self.results["main"]

    @property
    def arbitrage(self) -> Result:
        """The same case with no services."""
        return self.results.get("arbitrage", self.result)

    @property
    def reserves_add_per_kw_year(self) -> float:
        return self.result.net_revenue_per_kw_year - self.arbitrage.net_revenue_per_kw_year

    @property
    def is_of_older_model(self) -> bool:
        return any(result.model_version != MODEL_VERSION for result in self.results.values())

    def current_for(self, case: Case) -> Valuation | None:
        """This valuation if today's model made it from these inputs, with the prices described as they now are."""
        if self.is_of_older_model or self.result.inputs_hash != case.digest:
            return None
        if _description(self.result.case.market) == _description(case.market):
            return self
        return Valuation(
            {role: replace(each, case=replace(each.case, market=case.market)) for role, each in self.results.items()}
        )

    def terms(self, finance: Finance) -> Finance:
        """The finance, with what the smaller stores were found to earn."""
        whole, sizes = self.result.net_revenue, self.result.case.faded_sizes
        if not sizes or not whole:
            return finance
        return finance.changed(
            fade_curve=((1, 1), *((size, self.results[f"faded {size}"].net_revenue / whole) for size in sizes))
        )


def _description(market: Market) -> tuple[object, ...]:
    return market.label, market.notes, market.filled_share, set(market.series)


def companions(case: Case) -> dict[str, Case]:
    cases = {"main": case}
    if case.operation.services:
        cases["arbitrage"] = case.with_services(())
    if case.options.renewable.capacity_mw:
        site = case.options.renewable.changed(capacity_mw=0)
        cases["plant alone"] = replace(case, options=case.options.changed(renewable=site))
    for size in case.faded_sizes:
        cases[f"faded {size}"] = replace(
            case, plant=case.plant.changed(storage_hours=size * case.plant.storage_hours), faded_sizes=()
        )
    return cases


def value(case: Case, engine: str = "scip", runner: Runner | None = None) -> Valuation:
    cases = companions(case)
    return Valuation(dict(zip(cases, solve_all(list(cases.values()), engine, runner), strict=True)))
