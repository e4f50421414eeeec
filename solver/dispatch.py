"""Solves a case window by window, carries the state over the seams, and audits the whole."""

import time
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from importlib import import_module

import numpy as np

from solver.audit import audit
from solver.case import Case
from solver.engines.methods import METHODS, method_for
from solver.engines.plan import Plan
from solver.errors import located
from solver.market import Market
from solver.plant import Plant
from solver.result import Result
from solver.running import Runner
from solver.schedule import Schedule, State
from solver.seams import carried
from solver.windows import Window, independent, window_name, windows


def solve(case: Case, engine: str = "scip", runner: Runner | None = None) -> Result:
    return solve_all([case], engine, runner)[0]


def solve_all(cases: Sequence[Case], engine: str = "scip", runner: Runner | None = None) -> list[Result]:
    """Solve cases side by side: every window that waits for no other is handed to the runner at once.

    The dynamic programme runs in the caller's own thread, because handing it over would take longer than doing it.
    """
    runner = runner or Runner()
    solves = [_Solve(case, engine) for case in cases]
    waiting = [each for each in solves if not each.finish_at_once()]
    runner.expect(sum(len(each.windows) for each in waiting))
    pending: dict[Future[Plan], tuple[_Solve, int]] = {}
    for each in sorted(waiting, key=lambda each: each.independent):  # chains first: they take longest
        for number in range(len(each.windows) if each.independent else 1):
            pending[each.submit(runner, number, State(each.case.initial_level_mwh))] = (each, number)
    for (each, number), plan in runner.completed(pending):
        each.accept(number, plan)
        runner.advance()
        if not each.independent and number + 1 < len(each.windows):
            pending[each.submit(runner, number + 1, each.state_after(number))] = (each, number + 1)
    return [each.result() for each in solves]


def plan_quickly(horizon: Case, start: State) -> Schedule:
    """One horizon from any state, by the fast engine. Whoever joins such plans audits the whole."""
    from solver.engines import dynamic, search

    whole = Window(0, len(horizon.market), len(horizon.market))
    if method_for(horizon, "fast") == "dynamic":
        with suppress(search.TooIntricate):
            return dynamic.plan(horizon, [whole], start).schedule
    return _plan_window("highs", horizon, start, whole.stop, window_name(horizon, whole)).schedule


@cache
def load_dynamic(rule: str) -> None:
    """Compile the dynamic programme for a rule, or load it from numba's cache, so that no solve's time includes it."""
    from solver.engines import dynamic

    hour = Market(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64), 60, {"energy": np.zeros(1)})
    dynamic.plan(Case(Plant(preset="battery", rule=rule), hour), [Window(0, 1, 1)])


def _plan_window(method: str, horizon: Case, start: State, keep: int, name: str) -> Plan:
    engine = import_module(f"solver.engines.{method}")  # slow to import, and only workers need it
    with located(name):
        plan: Plan = engine.plan(horizon, start, keep)
    return plan


class _Solve:
    """One case on its way to a result."""

    def __init__(self, case: Case, engine: str) -> None:
        self.case = case
        self.engine = engine
        self.method = method_for(case, engine)
        self.windows = windows(case)
        self.independent = independent(case)
        self._plans: dict[int, Plan] = {}
        self._began = self._ended = 0.0

    def finish_at_once(self) -> bool:
        if self.method != "dynamic":
            return False
        from solver.engines import dynamic, search

        load_dynamic(self.case.plant.rule)
        self._began = time.perf_counter()
        try:
            self.accept(0, dynamic.plan(self.case, self.windows))
        except search.TooIntricate:
            self.method = "highs"
        return bool(self._plans)

    def submit(self, runner: Runner, number: int, start: State) -> Future[Plan]:
        self._began = self._began or time.perf_counter()
        window, self._start = self.windows[number], start
        horizon = self.case.during(slice(window.start, window.horizon))
        name = window_name(self.case, window)
        return runner.submit(_plan_window, self.method, horizon, start, window.stop - window.start, name)

    def state_after(self, number: int) -> State:
        return carried(self.case, self.windows[number].start, self._start, self._plans[number].schedule)

    def accept(self, number: int, plan: Plan) -> None:
        self._plans[number] = plan
        self._ended = time.perf_counter()

    def result(self) -> Result:
        plans = [plan for _, plan in sorted(self._plans.items())]
        schedule = _rest_idle_machines(self.case, Schedule.join([plan.schedule for plan in plans]))
        money = audit(self.case, schedule, sum(plan.earned for plan in plans))
        warnings = tuple(
            f"The time limit stopped {window_name(self.case, self.windows[number])} at a gap of {_gap([plan]):.2%}."
            for number, plan in enumerate(plans)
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
    if plant.rule != "machine" or case.options.limits.has_least_times:
        return schedule
    if not plant.min_charge_fraction and not plant.charge_start_cost:
        columns["compressor_on"] = columns["compressor_on"] * (schedule["charge"] + schedule["reg_down_c"] > 0)
    if not plant.min_discharge_fraction and not plant.discharge_start_cost:
        busy = schedule["discharge"] + schedule["spin"] + schedule["reg_up"] > 0
        columns["expander_on"] = columns["expander_on"] * busy
    return Schedule(columns)
