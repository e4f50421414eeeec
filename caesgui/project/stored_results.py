"""Results and outcomes as a project file keeps them: with their own inputs, so that they can be shown, and a result
audited, without solving.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from caesgui.project.archive import Archive, Columns
from caesgui.studies.catalogue import study_from
from caesgui.studies.points import from_columns
from caesgui.studies.study import About, Outcome
from solver.analysis.projection import Earned, Future, Projection
from solver.analysis.valuation import Valuation, companions
from solver.checks.audit import audit
from solver.fields import Model
from solver.finance.outlook import Level
from solver.inputs.case import Case
from solver.inputs.future_prices import Days
from solver.inputs.market import GasMove, Market
from solver.inputs.operation import Operation, SolverSettings
from solver.inputs.options import Options
from solver.inputs.plant import Plant
from solver.inputs.products import Product
from solver.inputs.rulebook import Rulebook
from solver.results.result import Confirmation, Result
from solver.schedules.schedule import Schedule

_SERIES = "series."
_STAMPS = ("start_utc", "utc_offset_seconds")


class StoredResult(Model):
    table: str
    plant: Plant
    operation: Operation
    solver: SolverSettings
    step_minutes: int
    currency: str
    label: str
    synthetic: bool
    notes: tuple[str, ...]
    engine: str
    method: str
    gap: float
    solve_seconds: float
    warnings: tuple[str, ...]
    net_revenue: float
    inputs_hash: str
    model_version: int
    filled_share: float = 0.0
    options: Options = Options()
    faded_sizes: tuple[float, ...] = ()
    products: dict[str, Product] = {}  # noqa: RUF012 (pydantic copies defaults)
    rulebook: Rulebook | None = None
    other_prices: tuple[str, ...] = ()
    suggested_rulebook: str = ""
    stage_doubts: tuple[tuple[str, str], ...] = ()
    day_ahead_minutes: int | None = None
    live_series: tuple[str, ...] = ()
    gas_move: GasMove | None = None
    is_gas_currency_assumed: bool = False
    day_ahead_alone: float | None = None
    history: str | None = None  # the table of the prices that a policy learnt from
    confirmation: Confirmation | None = None


class StoredOutcome(Model):
    study: dict[str, Any]
    about: About
    tables: dict[str, str]


class StoredRun(Model):
    level: tuple[float, float, float, float | None]
    size: float
    apart: Days
    operating_cost: float
    delivered_mwh: float
    gap: float
    warnings: tuple[str, ...]


class StoredProjection(Model):
    digest: str
    engine: str
    model_version: int
    runs: tuple[StoredRun, ...]
    table: str  # of the daily net revenue, with a column for each run


_OF_RUN = ("operating_cost", "delivered_mwh", "gap", "warnings")
_OF_MARKET = (
    "step_minutes",
    "currency",
    "label",
    "synthetic",
    "notes",
    "filled_share",
    "other_prices",
    "suggested_rulebook",
    "stage_doubts",
    "day_ahead_minutes",
    "live_series",
    "gas_move",
    "is_gas_currency_assumed",
)
_OF_CASE = ("faded_sizes", "options", "products", "rulebook")
_OF_RESULT = (
    "engine",
    "method",
    "gap",
    "solve_seconds",
    "warnings",
    "model_version",
    "day_ahead_alone",
    "confirmation",
)


def _prices_table(market: Market) -> Columns:
    series = {_SERIES + name: values for name, values in market.series.items()}
    return {"start_utc": market.times, "utc_offset_seconds": market.offsets, **series}


def stored_result(result: Result, store: Callable[[Columns], str]) -> StoredResult:
    """`store` keeps a table, and returns its name."""
    case = result.case
    return StoredResult(
        table=store({**_prices_table(case.market), **result.schedule.columns}),
        history=store(_prices_table(case.history)) if case.history else None,
        plant=case.plant,
        operation=case.operation,
        solver=case.settings,
        **{key: getattr(case, key) for key in _OF_CASE},
        **{key: getattr(case.market, key) for key in _OF_MARKET},
        **{key: getattr(result, key) for key in (*_OF_RESULT, "net_revenue", "inputs_hash")},
    )


def _restore_market(stored: StoredResult, table: Columns) -> Market:
    series = {name.removeprefix(_SERIES): values for name, values in table.items() if name.startswith(_SERIES)}
    about = {key: getattr(stored, key) for key in _OF_MARKET}
    return Market(table["start_utc"], table["utc_offset_seconds"], series=series, **about)


def _restore_result(stored: StoredResult, archive: Archive) -> Result:
    table, about = archive.table(stored.table), {key: getattr(stored, key) for key in _OF_CASE}
    history = _restore_market(stored, archive.table(stored.history)) if stored.history else None
    case = Case(stored.plant, _restore_market(stored, table), stored.operation, stored.solver, history=history, **about)
    schedule = Schedule({name: table[name] for name in table if name not in _STAMPS and not name.startswith(_SERIES)})
    money = audit(case, schedule, stored=stored.net_revenue)
    return Result(case, schedule, money, **{key: getattr(stored, key) for key in _OF_RESULT})


def restore_valuation(roles: Any, archive: Archive) -> Valuation:
    stored = {role: StoredResult(**fields) for role, fields in roles.items()}
    results = {role: _restore_result(each, archive) for role, each in stored.items()}
    wanted = {role: case.digest for role, case in companions(results["main"].case).items()}
    if wanted != {role: result.inputs_hash for role, result in results.items()}:
        raise ValueError("the results are not those of one scenario")
    return Valuation(results)


def stored_projection(projection: Projection, store: Callable[[Columns], str]) -> StoredProjection:
    runs = [
        StoredRun(**future._asdict(), **{key: getattr(run, key) for key in _OF_RUN})
        for future, run in projection.runs.items()
    ]
    table = store({str(at): run.daily for at, run in enumerate(projection.runs.values())})
    return StoredProjection(**vars(projection) | {"runs": runs}, table=table)


def restore_projection(fields: Any, archive: Archive) -> Projection:
    stored = StoredProjection(**fields)
    table = archive.table(stored.table)
    if not all(np.isfinite(daily).all() for daily in table.values()):
        raise ValueError("a day has no revenue")
    runs = {
        Future(Level(*run.level), run.size, run.apart): Earned(table[str(at)], **{key: run.at(key) for key in _OF_RUN})
        for at, run in enumerate(stored.runs)
    }
    return Projection(stored.digest, stored.engine, runs, stored.model_version)


def restore_outcome(fields: Any, archive: Archive) -> Outcome:
    stored = StoredOutcome(**fields)
    tables = {name: from_columns(archive.table(member)) for name, member in stored.tables.items()}
    outcome = Outcome(study_from(stored.study), stored.about, tables)
    _ = outcome.own_page  # so that tables that do not suit their study fail now
    return outcome
