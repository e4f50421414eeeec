"""A case solved together with the companions that give its figure meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from solver.case import Case
from solver.dispatch import solve_all
from solver.finance.terms import Finance
from solver.result import Result
from solver.running import Runner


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

    def terms(self, finance: Finance) -> Finance:
        """The finance, with what the smaller stores were found to earn."""
        whole, sizes = self.result.net_revenue, self.result.case.faded_sizes
        if not sizes or not whole:
            return finance
        return finance.changed(
            fade_curve=((1, 1), *((size, self.results[f"faded {size}"].net_revenue / whole) for size in sizes))
        )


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
