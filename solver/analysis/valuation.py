"""A case solved together with the companions that give its figure meaning."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from solver.dispatch.draft import draft
from solver.dispatch.solve import solve, solve_all
from solver.engines.methods import method_for
from solver.errors import SolveError
from solver.finance.terms import FADED_SIZES, Finance
from solver.inputs.case import Case
from solver.inputs.market import Market
from solver.inputs.trading import PERFECT
from solver.results.agreement import confirmed
from solver.results.result import LOOSEST_PROOF, Result
from solver.runner import Runner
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
    def optimum(self) -> Result:
        """The same case with hindsight."""
        return self.results.get("hindsight", self.result)

    @property
    def kept_share(self) -> float | None:
        """Of what the plant earns with hindsight. None if it has hindsight, or would earn nothing with it."""
        is_known = self.optimum is not self.result and self.optimum.net_revenue > 0
        return self.result.net_revenue / self.optimum.net_revenue if is_known else None

    @property
    def reserves_add_per_kw_year(self) -> float:
        return self.result.net_revenue_per_kw_year - self.arbitrage.net_revenue_per_kw_year

    @property
    def is_of_older_model(self) -> bool:
        return any(result.model_version != MODEL_VERSION for result in self.results.values())

    @property
    def has_met_scip(self) -> bool:
        """Whether SCIP has solved it, or without hindsight its twin."""
        return self.optimum.engine == "scip" or self.optimum.confirmation is not None

    @property
    def scips_gap(self) -> float:
        """Of one that has met SCIP."""
        return (self.optimum.confirmation or self.optimum).gap

    @property
    def is_disputed(self) -> bool:
        return any(each.confirmation and not each.confirmation.agrees for each in self.results.values())

    @property
    def is_confirmed(self) -> bool:
        """SCIP confirms nothing if it stopped far from a proof."""
        return self.has_met_scip and not self.is_disputed and self.scips_gap <= LOOSEST_PROOF

    def confirmed_by(self, scip: Valuation) -> Valuation:
        """Both are of the same inputs. A disagreement about a companion is told with the main result."""
        results = {role: confirmed(each, scip.results[role]) for role, each in self.results.items()}
        disputes = [each.warnings[0] for each in results.values() if each.confirmation and not each.confirmation.agrees]
        main = replace(results["main"], warnings=tuple(dict.fromkeys((*disputes, *results["main"].warnings))))
        return Valuation(results | {"main": main})

    def current_for(self, case: Case) -> Valuation | None:
        """This valuation if today's model made it from these inputs, with the prices described as they now are."""
        if self.is_of_older_model or self.result.inputs_hash != case.digest:
            return None
        if _description(self.result.case.market) == _description(case.market):
            return self
        return Valuation(
            {role: replace(each, case=replace(each.case, market=case.market)) for role, each in self.results.items()}
        )

    @property
    def by_size(self) -> dict[float, Result]:
        """The result with the whole store, at 1, and those with the smaller stores."""
        return {1.0: self.result} | {size: self.results[_faded(size)] for size in self.result.case.faded_sizes}

    def terms(self, finance: Finance) -> Finance:
        """The finance, with what the smaller stores were found to earn."""
        whole = self.result.net_revenue
        if not self.result.case.faded_sizes or not whole:
            return finance
        return finance.changed(
            fade_curve=tuple((size, each.net_revenue / whole) for size, each in self.by_size.items())
        )


def _faded(size: float) -> str:
    return f"faded {size}"


def smaller(case: Case, size: float) -> Case:
    """The case with this share of its store."""
    return replace(case, plant=case.plant.changed(storage_hours=size * case.plant.storage_hours), faded_sizes=())


def _description(market: Market) -> tuple[object, ...]:
    return (
        market.label,
        market.notes,
        market.filled_share,
        set(market.series),
        market.other_prices,
        market.suggested_rulebook,
        market.live_series,
        market.gas_move,
        market.is_gas_currency_assumed,
    )


def companions(case: Case) -> dict[str, Case]:
    cases = {"main": case}
    if case.operation.services:
        cases["arbitrage"] = case.with_services(())
    if not case.trading.has_hindsight:
        cases["hindsight"] = case.trading_as(foresight=PERFECT)
    if case.options.renewable.capacity_mw:
        site = case.options.renewable.changed(capacity_mw=0)
        cases["plant alone"] = replace(case, options=case.options.changed(renewable=site))
    return cases | {_faded(size): smaller(case, size) for size in case.faded_sizes}


def with_smaller_stores(result: Result) -> Valuation:
    """As much of a valuation as the finance needs, by the fast engine: a study has no use for the other companions."""
    sizes = result.case.faded_sizes
    found = solve_all([smaller(result.case, size) for size in sizes], "fast")
    return Valuation({"main": result} | dict(zip(map(_faded, sizes), found, strict=True)))


def with_every_store(valuation: Valuation, runner: Runner) -> dict[float, Result]:
    """Its results by size; if the store fades, carried on to the smallest one that has a schedule."""
    case, found = valuation.result.case, valuation.by_size
    if not case.faded_sizes:
        return found
    with suppress(SolveError):
        for size in FADED_SIZES[len(case.faded_sizes) :]:
            found[size] = solve_all([smaller(case, size)], "fast", runner)[0]
    return found


def value(case: Case, engine: str = "scip", runner: Runner | None = None) -> Valuation:
    cases = companions(case)
    return Valuation(dict(zip(cases, solve_all(list(cases.values()), engine, runner), strict=True)))


def drafted(case: Case) -> Valuation | None:
    """A first valuation, of feasible schedules that may fall short of the best. None if one of them has no draft."""
    if not case.trading.is_one_optimum:
        return None
    results = {}
    for role, each in companions(case).items():
        if (found := solve(each, "fast") if method_for(each, "fast") == "dynamic" else draft(each)) is None:
            return None
        results[role] = found
    return Valuation(results)


def best_proven(kept: Iterable[Valuation | None], case: Case) -> Valuation | None:
    """Of those that are current for the case: the first on which SCIP has had its say, or else the first.

    One at which SCIP stopped far from a proof gives way to a tighter one.
    """
    current = (found for each in kept if each and (found := each.current_for(case)))
    return max(current, key=_proof, default=None)


def _proof(valuation: Valuation) -> tuple[bool, float, bool]:
    gap = max(valuation.optimum.gap, LOOSEST_PROOF)
    return valuation.is_confirmed or valuation.is_disputed, -gap, valuation.has_met_scip
