"""The Python interface. The names in `__all__` keep working in every later release; docs/python.md describes them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from caesgui.jobs.pool import ProcessPool
from caesgui.project.source import Source
from caesgui.rulebooks import rulebook
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.scenario_appraisal import appraise as _appraise
from solver.analysis.appraisal import Appraisal
from solver.checks.findings.finding import Finding
from solver.dispatch.solve import solve_all
from solver.errors import CaesError, InputError, SolveError
from solver.finance.breakeven import break_even_cost, equivalent_capital_cost
from solver.finance.terms import Finance
from solver.inputs.case import Case
from solver.inputs.market import Market
from solver.inputs.operation import Operation, SolverSettings
from solver.inputs.plant import Plant
from solver.inputs.products import Product
from solver.inputs.rulebook import Rulebook
from solver.results.result import Result
from solver.runner import Runner

__all__ = [
    "Appraisal",
    "CaesError",
    "Case",
    "Finance",
    "Finding",
    "InputError",
    "Market",
    "Operation",
    "Plant",
    "Product",
    "Result",
    "Rulebook",
    "Setup",
    "SolveError",
    "SolverSettings",
    "appraise",
    "break_even_cost",
    "equivalent_capital_cost",
    "load",
    "rulebook",
    "solve",
]


def load(source: str | PathLike[str], scenario: str | None = None, changes: Mapping[str, Any] | None = None) -> Setup:
    """The inputs of a case file, or of a project's scenario, with `changes` such as {'plant.storage_hours': 8}."""
    return Source(Path(source)).setup(scenario, changes or {})


def solve(case: Case | Setup, engine: str = "scip", workers: int | None = None) -> Result:
    """The best schedule, audited, by the "scip" or the "fast" engine.

    `workers` is the number of processes: by default one per core, and 1 for none."""
    with _runner(workers) as runner:
        return solve_all([case.case if isinstance(case, Setup) else case], engine, runner)[0]


def appraise(setup: Setup, engine: str = "scip", workers: int | None = None) -> Appraisal:
    """All that `caes run` gives: the result, its break-even and cost in like money, and the findings."""
    with _runner(workers) as runner:
        return _appraise(setup, engine, runner)


@contextmanager
def _runner(workers: int | None) -> Iterator[Runner]:
    if workers == 1:
        yield Runner()
        return
    with ProcessPool(workers) as pool:
        yield Runner(pool, pool.size)
