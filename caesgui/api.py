"""The Python interface. The names in `__all__` keep working in every later release; docs/python.md describes them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from caesgui.jobs.pool import ProcessPool
from caesgui.project import file
from caesgui.scenarios.casefile import read_case
from caesgui.scenarios.scenario import Setup
from solver import dispatch
from solver.case import Case
from solver.errors import CaesError, InputError, SolveError, located
from solver.finance.breakeven import break_even_cost, equivalent_capital_cost
from solver.finance.terms import Finance
from solver.market import Market
from solver.operation import Operation, SolverSettings
from solver.plant import Plant
from solver.result import Result
from solver.running import Runner

__all__ = [
    "CaesError",
    "Case",
    "Finance",
    "InputError",
    "Market",
    "Operation",
    "Plant",
    "Result",
    "Setup",
    "SolveError",
    "SolverSettings",
    "break_even_cost",
    "equivalent_capital_cost",
    "load",
    "solve",
]


def load(source: str | PathLike[str], scenario: str | None = None, changes: Mapping[str, Any] | None = None) -> Setup:
    """The inputs of a case file, or of a project's scenario, with `changes` such as {'plant.storage_hours': 8}."""
    path = Path(source)
    if not file.is_project(path):
        if scenario is not None:
            raise InputError("A case file has no scenarios to choose from.", "Leave the scenario out.", place=str(path))
        return read_case(path, dict(changes or {}))
    project = file.load(path).project
    with located(str(path)):
        return project.setup(project.named("scenarios", scenario, "--scenario")).changed(changes or {})


def solve(case: Case | Setup, engine: str = "scip", workers: int | None = None) -> Result:
    """The best schedule, audited, by the "scip" or the "fast" engine.

    `workers` is the number of processes: by default one per core, and 1 for none."""
    case = case.case if isinstance(case, Setup) else case
    if workers == 1:
        return dispatch.solve(case, engine)
    with ProcessPool(workers) as pool:
        return dispatch.solve(case, engine, Runner(pool, pool.size))
