"""Solves a case window by window, carries the state over the seams, and audits the whole."""

import time
from collections.abc import Sequence
from concurrent.futures import Future

from solver.audit import audit
from solver.case import Case
from solver.engines.plan import Plan
from solver.errors import InputError, located, suggest
from solver.result import Result
from solver.running import Runner
from solver.schedule import Schedule, State
from solver.windows import independent, window_name, windows

ENGINES = ("scip",)
METHODS = {"scip": "CVXPY with SCIP"}


def solve(case: Case, engine: str = "scip", runner: Runner | None = None) -> Result:
    return solve_all([case], engine, runner)[0]


def solve_all(cases: Sequence[Case], engine: str = "scip", runner: Runner | None = None) -> list[Result]:
    """Solve cases side by side: every window that waits for no other is handed to the runner at once."""
    if engine not in ENGINES:
        raise InputError(f"'{engine}' is not an engine.", suggest(engine, ENGINES))
    runner = runner or Runner()
    solves = [_Solve(case, engine) for case in cases]
    runner.expect(sum(len(each.windows) for each in solves))
    pending: dict[Future[Plan], tuple[_Solve, int]] = {}
    for each in sorted(solves, key=lambda each: each.independent):  # chains first: they take longest
        for number in range(len(each.windows) if each.independent else 1):
            pending[each.submit(runner, number, State(each.case.initial_level_mwh))] = (each, number)
    for (each, number), plan in runner.completed(pending):
        each.accept(number, plan)
        runner.advance()
        if not each.independent and number + 1 < len(each.windows):
            pending[each.submit(runner, number + 1, plan.schedule.last_state)] = (each, number + 1)
    return [each.result() for each in solves]


def _plan_window(method: str, horizon: Case, start: State, keep: int, name: str) -> Plan:
    from solver.engines import scip  # slow to import, and only workers need it

    with located(name):
        return scip.plan(horizon, start, keep)


class _Solve:
    """One case on its way to a result."""

    def __init__(self, case: Case, engine: str) -> None:
        self.case = case
        self.engine = engine
        self.method = engine
        self.windows = windows(case)
        self.independent = independent(case)
        self._plans: dict[int, Plan] = {}
        self._began = self._ended = time.perf_counter()

    def submit(self, runner: Runner, number: int, start: State) -> Future[Plan]:
        window = self.windows[number]
        horizon = self.case.during(slice(window.start, window.horizon))
        name = window_name(self.case, window)
        return runner.submit(_plan_window, self.method, horizon, start, window.stop - window.start, name)

    def accept(self, number: int, plan: Plan) -> None:
        self._plans[number] = plan
        self._ended = time.perf_counter()

    def result(self) -> Result:
        plans = [self._plans[number] for number in range(len(self.windows))]
        schedule = _rest_idle_machines(self.case, Schedule.join([plan.schedule for plan in plans]))
        money = audit(self.case, schedule, sum(plan.earned for plan in plans))
        warnings = tuple(
            f"The time limit stopped {window_name(self.case, window)} at a gap of {_gap([plan]):.2%}."
            for window, plan in zip(self.windows, plans, strict=True)
            if plan.timed_out
        )
        seconds = self._ended - self._began
        return Result(self.case, schedule, money, self.engine, METHODS[self.method], _gap(plans), seconds, warnings)


def _gap(plans: Sequence[Plan]) -> float:
    slack = sum(plan.slack for plan in plans)
    return slack / max(sum(abs(plan.objective) for plan in plans), slack) if slack > 1e-9 else 0.0


def _rest_idle_machines(case: Case, schedule: Schedule) -> Schedule:
    """With no least load and no start cost, a solver may switch a machine on for nothing: that is no start."""
    plant, columns = case.plant, dict(schedule.columns)
    if plant.rule != "machine":
        return schedule
    if not plant.min_charge_fraction and not plant.charge_start_cost:
        columns["compressor_on"] = columns["compressor_on"] * (schedule["charge"] + schedule["reg_down_c"] > 0)
    if not plant.min_discharge_fraction and not plant.discharge_start_cost:
        busy = schedule["discharge"] + schedule["spin"] + schedule["reg_up"] > 0
        columns["expander_on"] = columns["expander_on"] * busy
    return Schedule(columns)
