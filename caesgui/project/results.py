"""A result as a project file keeps it: with its own inputs, so that it can be shown and audited without solving."""

from caesgui.project.archive import Columns
from solver.audit import audit
from solver.case import Case
from solver.fields import Model
from solver.market import Market
from solver.operation import Operation, SolverSettings
from solver.options import Options
from solver.plant import Plant
from solver.result import Result
from solver.schedule import COLUMNS, Schedule

_SERIES = "series."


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
    options: Options = Options()
    faded_sizes: tuple[float, ...] = ()


_OF_MARKET = ("step_minutes", "currency", "label", "synthetic", "notes")
_OF_RESULT = ("engine", "method", "gap", "solve_seconds", "warnings")


def result_table(result: Result) -> Columns:
    market = result.case.market
    series = {_SERIES + name: values for name, values in market.series.items()}
    return {"start_utc": market.times, "utc_offset_seconds": market.offsets, **series, **result.schedule.columns}


def describe_result(result: Result, table: str) -> StoredResult:
    case = result.case
    return StoredResult(
        table=table,
        plant=case.plant,
        operation=case.operation,
        solver=case.settings,
        faded_sizes=case.faded_sizes,
        options=case.options,
        **{key: getattr(case.market, key) for key in _OF_MARKET},
        **{key: getattr(result, key) for key in (*_OF_RESULT, "net_revenue", "inputs_hash")},
    )


def restore_result(stored: StoredResult, table: Columns) -> Result:
    series = {name.removeprefix(_SERIES): values for name, values in table.items() if name.startswith(_SERIES)}
    about = {key: getattr(stored, key) for key in _OF_MARKET}
    market = Market(table["start_utc"], table["utc_offset_seconds"], series=series, **about)
    case = Case(
        stored.plant, market, stored.operation, stored.solver, faded_sizes=stored.faded_sizes, options=stored.options
    )
    schedule = Schedule({name: table[name] for name in COLUMNS if name in table})
    money = audit(case, schedule, stored=stored.net_revenue)
    return Result(case, schedule, money, **{key: getattr(stored, key) for key in _OF_RESULT})
