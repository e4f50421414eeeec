"""Appraising many variants of a scenario. Neighbours that differ only in their finance share their dispatches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, islice

from caesgui.pages.finance_summary import returns
from caesgui.scenarios.scenario import Scenario, Setup
from caesgui.scenarios.scenario_appraisal import appraised
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import Future, Projection, projected, wanted
from solver.analysis.valuation import with_smaller_stores
from solver.checks.findings.finding import Finding
from solver.dispatch.solve import solve
from solver.errors import located
from solver.inputs.case import Case
from solver.runner import Runner

_LARGEST_GROUP = 100


@dataclass(frozen=True)
class Appraised:
    figures: dict[str, float | str | None]
    remarks: list[str]
    findings: list[Finding]

    @staticmethod
    def of(found: Appraisal) -> "Appraised":
        figures = {
            "net_revenue": found.result.net_revenue,
            "net_revenue_per_kw_year": found.revenue,
            "capital_cost_per_kw": found.capital_cost_per_kw,
            "currency": found.money.currency,
        }
        return Appraised(
            {**figures, **returns(found.venture, found.cost is not None)}, found.result.remarks, found.findings
        )


@dataclass(frozen=True)
class _Group:
    name: str  # of its first variant
    case: Case
    futures: dict[Future, str]
    scenarios: list[Scenario]


def _appraise(group: _Group) -> list[Appraised]:
    with located(group.name):
        valuation = with_smaller_stores(solve(group.case, "fast"))
        projection = projected(group.case, group.futures, Runner(), Projection(group.case.unfaded_digest))
    return [Appraised.of(appraised(valuation, scenario, projection)) for scenario in group.scenarios]


def _groups(variants: Iterable[tuple[str, Setup]]) -> Iterator[_Group]:
    def alone() -> Iterator[_Group]:
        for name, setup in variants:
            with located(name):
                case = setup.checked_case
            yield _Group(
                name, case, wanted(case, setup.scenario.outlook, setup.finance, every_case=False), [setup.scenario]
            )

    for _, alike in groupby(alone(), lambda each: (each.case.digest, each.futures.keys())):
        for first in alike:
            first.scenarios.extend(each.scenarios[0] for each in islice(alike, _LARGEST_GROUP - 1))
            yield first


def appraise_all(variants: Iterable[tuple[str, Setup]], count: int, runner: Runner) -> list[Appraised]:
    """Of `count` set-ups, each with a name for its errors, in their order."""
    runner.expect(count)
    found = {}
    for position, group in runner.stream(_appraise, _groups(variants)):
        found[position] = group
        runner.advance(len(group))
    return [each for position in sorted(found) for each in found[position]]
