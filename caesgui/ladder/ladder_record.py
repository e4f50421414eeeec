"""A ladder as far as it has been solved. It holds no finance, so a change of finance needs no new dispatch."""

from __future__ import annotations

import hashlib
from datetime import date
from typing import Self

from pydantic import model_validator

from caesgui.ladder.rungs import Rung, borrowed_rulebook, rung_setup
from caesgui.scenarios.scenario import FINANCIAL, Setup
from solver.checks.findings.finding import Finding
from solver.errors import InputError
from solver.fields import Model
from solver.results.result import Result
from solver.version import MODEL_VERSION


def ladder_key(scenario_id: str) -> str:
    """What tells a scenario's ladder from its result, among jobs and among what a file has lost."""
    return f"ladder:{scenario_id}"


def ladder_digest(setup: Setup) -> str:
    book = borrowed_rulebook(setup)
    parts = [
        setup.data.digest,
        setup.scenario.model_dump_json(exclude={"name", "data_id", "plant_id", *FINANCIAL}, exclude_defaults=True),
        setup.plant.model_dump_json(exclude_defaults=True),
        book.model_dump_json(exclude_defaults=True) if book else "",
    ]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


class Solved(Model):
    """What a ladder keeps of a result."""

    inputs_hash: str
    net_revenue: float
    per_kw_year: float
    engine: str
    method: str
    gap: float | None  # None without hindsight, where no optimum is sought
    hours: float
    step_minutes: int
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]

    @staticmethod
    def of(result: Result) -> Solved:
        case = result.case
        return Solved(
            inputs_hash=case.unfaded_digest,
            net_revenue=result.net_revenue,
            per_kw_year=result.net_revenue_per_kw_year,
            engine=result.engine,
            method=result.method,
            gap=result.gap if case.trading.has_hindsight else None,
            hours=len(case.market) * case.market.step_hours,
            step_minutes=case.market.step_minutes,
            findings=tuple(result.findings),
            notes=tuple(result.remarks),
        )


class Climbed(Model):
    """One rung. The finance's holds the scenario's own solve."""

    rung: Rung
    solved: Solved | None = None  # None if it is absent
    text: str = ""  # what it adds, or why it is absent
    remedy: str = ""
    adds_nothing: bool = False
    failed: bool = False  # it is absent because its solve failed, which is worth another try
    hours_apart: float = 0.0  # those that it or the last rung present before it covers, but not both


class Ladder(Model):
    digest: str
    model_version: int
    engine: str
    currency: str
    synthetic: bool
    span: tuple[date, date]
    has_part_year: bool
    own_hash: str  # of the scenario's own case
    rungs: tuple[Climbed, ...] = ()

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if [each.rung for each in self.rungs] != list(Rung)[: len(self.rungs)]:
            raise InputError("The rungs are not in order.")
        return self

    @property
    def is_whole(self) -> bool:
        return len(self.rungs) == len(Rung)

    @property
    def is_settled(self) -> bool:
        """Whether solving it again could add nothing."""
        return self.is_whole and not any(each.failed for each in self.rungs)

    @property
    def is_of_older_model(self) -> bool:
        return self.model_version != MODEL_VERSION

    @property
    def present(self) -> list[Rung]:
        return [each.rung for each in self.rungs if each.solved]

    def is_current(self, setup: Setup) -> bool:
        """Whether today's model made it from these inputs, their finance apart."""
        return not self.is_of_older_model and self.digest == ladder_digest(setup)

    def setup_of(self, rung: Rung, setup: Setup) -> Setup:
        """A rung that is present, as a scenario. `setup` is the one that the ladder is current for."""
        return setup if rung is Rung.FINANCE else rung_setup(setup, self.present[: self.present.index(rung) + 1])
