"""One scenario outside any project: loading it, reading it and solving it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from caesgui.jobs.pool import ProcessPool
from caesgui.project.source import Source
from caesgui.scenarios.scenario import SECTIONS, Setup
from caesgui.scenarios.scenario_appraisal import appraise as _appraise
from solver.analysis.appraisal import Appraisal
from solver.dispatch.solve import solve_all
from solver.inputs.case import Case
from solver.results.result import Result
from solver.runner import Runner


def load(source: str | PathLike[str], scenario: str | None = None, changes: Mapping[str, Any] | None = None) -> Setup:
    """The inputs of a case file, or of a project's scenario, with `changes` such as {'plant.storage_hours': 8}."""
    return Source(Path(source)).setup(scenario, changes or {})


def inputs(setup: Setup) -> dict[str, Any]:
    """Every input of a scenario, by the keys that `changed` takes."""
    found = {f"{name}.{key}": value for name in SECTIONS for key, value in setup.section(name).model_dump().items()}
    for key, product in setup.scenario.products.items():
        found |= {f"products.{key}.{term}": value for term, value in product.model_dump(exclude_defaults=True).items()}
    return found


def solve(case: Case | Setup, engine: str = "scip", workers: int | None = None) -> Result:
    """The best schedule, audited, by the "scip" or the "fast" engine.

    `workers` is the number of processes: by default one per core, and 1 for none."""
    with running(workers) as runner:
        return solve_all([case.case if isinstance(case, Setup) else case], engine, runner)[0]


def appraise(setup: Setup, engine: str = "scip", workers: int | None = None) -> Appraisal:
    """All that `caes run` gives: the result, its break-even and cost in like money, and the findings."""
    with running(workers) as runner:
        return _appraise(setup, engine, runner)


@contextmanager
def running(workers: int | None) -> Iterator[Runner]:
    if workers == 1:
        yield Runner()
        return
    with ProcessPool(workers) as pool:
        yield Runner(pool, pool.size)
