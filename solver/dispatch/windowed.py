"""Solves a case in one market with hindsight: window by window, with the state carried over the seams.

SCIP and HiGHS solve windows on all cores unless they depend on one another, which start costs, look-ahead, a free
end, minimum up and down times, a cap on cycles, a block across a seam and an outage of a leaking store make them do.
"""

import time
from collections.abc import Sequence
from concurrent.futures import Future

from solver.checks.audit import audit
from solver.dispatch.retreat import Retreat
from solver.dispatch.seams import carried
from solver.dispatch.warm_up import load_programme
from solver.engines.horizon import plan_by_programme, plan_horizon
from solver.engines.methods import METHODS, PROGRAMMES, method_for
from solver.engines.plan import NoSchedule, Plan, infeasible
from solver.errors import located
from solver.inputs.case import Case
from solver.inputs.services import DOWN, REGULATING, SPINNING
from solver.inputs.windows import Sight, Window, independent, window_name, windows
from solver.results.result import Result
from solver.runner import Runner
from solver.schedules.outages import outages_in
from solver.schedules.schedule import Schedule, State
from solver.schedules.settlement import depth_error


def solve_windows(cases: Sequence[Case], engine: str, runner: Runner) -> list[Result]:
    """Solve cases side by side: every window that waits for no other is handed to the runner at once.

    The dynamic programmes run in the caller's own thread, a case at a time: most take less than a worker does to start.
    """
    solves = [_Solve(case, engine) for case in cases]
    runner.expect(sum(len(each.windows) for each in solves if each.method == "general"))
    waiting = [each for each in solves if not each.finish_at_once(runner)]
    runner.expect(sum(len(each.windows) for each in waiting if each.method != "general"))
    pending: dict[Future[Plan | None], tuple[_Solve, int]] = {}
    for each in sorted(waiting, key=lambda each: each.independent):  # chains first: they take longest
        for number in range(len(each.windows) if each.independent else 1):
            pending[each.submit(runner, number)] = (each, number)
    for (each, number), plan in runner.completed(pending):
        if plan is None:
            following = each.retreat_from(number)
        else:
            runner.advance(int(number not in each.plans))
            each.accept(number, plan)
            following = len(each.windows) if each.independent else number + 1
        if following < len(each.windows):
            pending[each.submit(runner, following)] = (each, following)
    return [each.result() for each in solves]


def plan_quickly(horizon: Case, start: State) -> Plan:
    """One horizon from any state, by the fast engine, ending as near to its end level as it can.

    Whoever joins such plans audits the whole.
    """
    steps, method = len(horizon.market), method_for(horizon, "fast")
    name = window_name(horizon, Window(0, steps, steps))
    plan = _plan_window(method, horizon, start, steps, None, name)
    if plan is None and horizon.operation.end_level == "initial":
        plan = _plan_window(method, horizon, start, steps, Sight(steps, loose_end=steps), name)
    if plan is None:
        with located(name):
            raise infeasible(outages_in(horizon))
    return plan


def _plan_window(method: str, horizon: Case, start: State, keep: int, sight: Sight | None, name: str) -> Plan | None:
    """None if it has no schedule."""
    try:
        with located(name):
            return plan_horizon(method, horizon, start, keep, sight)
    except NoSchedule:
        return None


class _Solve:
    """One case on its way to a result."""

    def __init__(self, case: Case, engine: str) -> None:
        self.case = case
        self.engine = engine
        self.method = method_for(case, engine)
        self.windows = windows(case)
        self.independent = independent(case)
        self.plans: dict[int, Plan] = {}
        self._starts = {0: State(case.initial_level_mwh)}
        self._retreat = Retreat(case, self.windows)
        self._began = self._ended = 0.0

    def finish_at_once(self, runner: Runner) -> bool:
        """If that fails, the windows are planned one by one, which finds the one at fault."""
        if self.method not in PROGRAMMES:
            return False
        load_programme(self.method, self.case.plant.rule)
        self._began = time.perf_counter()
        try:
            if plan := plan_by_programme(self.method, self.case, self.windows, runner=runner):
                self.accept(0, plan)
            elif self.method == "dynamic":
                self.method = "highs"
        except NoSchedule:
            self.independent = False
        return bool(self.plans)

    def submit(self, runner: Runner, number: int) -> Future[Plan | None]:
        self._began = self._began or time.perf_counter()
        window = self.windows[number]
        if number and not self.independent:
            before = number - 1
            kept = self.plans[before].schedule
            self._starts[number] = carried(self.case, self.windows[before].start, self._starts[before], kept)
        horizon = self.case.during(slice(window.start, self._retreat.reach(number)))
        start, keep = self._starts[0 if self.independent else number], window.stop - window.start
        name = window_name(self.case, window)
        return runner.submit(_plan_window, self.method, horizon, start, keep, self._retreat.sight(number), name)

    def retreat_from(self, number: int) -> int:
        before = self.plans.get(number - 1)
        return self._retreat.after_failure(number, before is not None and before.gave_way)

    def accept(self, number: int, plan: Plan) -> None:
        self.plans[number] = plan
        self._ended = time.perf_counter()

    def result(self) -> Result:
        plans = [plan for _, plan in sorted(self.plans.items())]
        schedule = rest_idle_machines(self.case, Schedule.join([plan.schedule for plan in plans]))
        money = audit(self.case, schedule, sum(plan.earned for plan in plans))
        warnings = tuple(
            f"The time limit stopped {window_name(self.case, self.windows[number])} at a gap of {gap_of([plan]):.2%}."
            for number, plan in enumerate(plans)
            if plan.timed_out
        )
        handed_on = any(plan.handed_on for plan in plans)
        # The general programme's own bound covers market depth.
        gap = gap_of(plans, 0.0 if self.method == "general" and not handed_on else depth_error(self.case))
        seconds = self._ended - self._began
        method = METHODS[self.method] + (f", and {METHODS['highs']}" if handed_on else "")
        return Result(self.case, schedule, money, self.engine, method, gap, seconds, warnings)


def gap_of(plans: Sequence[Plan], approximation: float = 0.0) -> float:
    slack = approximation + sum(plan.slack for plan in plans)
    return slack / max(sum(abs(plan.objective) for plan in plans), slack) if slack > 1e-9 else 0.0


def rest_idle_machines(case: Case, schedule: Schedule) -> Schedule:
    """With no least load and no start cost, a solver may switch a machine on for nothing: that is no start."""
    plant, columns = case.plant, dict(schedule.columns)
    if plant.rule != "machine" or case.options.limits.has_least_times:
        return schedule
    if not plant.min_charge_fraction and not plant.charge_start_cost:
        busy = sum(map(schedule.on_compressor, case.legs(DOWN)), schedule["charge"]) > 0
        columns["compressor_on"] = columns["compressor_on"] * busy
    idling = plant.no_load_fuel_fraction or plant.no_load_store_fraction
    if not plant.min_discharge_fraction and not plant.discharge_start_cost and not idling:
        busy = sum(map(schedule.on_expander, case.legs(SPINNING, REGULATING)), schedule["discharge"]) > 0
        columns["expander_on"] = columns["expander_on"] * busy
    return Schedule(columns)
