"""Planning one horizon by any method. Engines are imported late: they load slowly, and only workers need them."""

from dataclasses import replace
from importlib import import_module

from solver.engines.methods import PROGRAMMES
from solver.engines.plan import Plan
from solver.inputs.case import Case
from solver.inputs.windows import Sight, Window
from solver.runner import Runner
from solver.schedules.schedule import State, tolerance


def plan_horizon(method: str, horizon: Case, start: State, keep: int, sight: Sight | None = None) -> Plan:
    """The first `keep` steps of the best plan. What a dynamic programme cannot take goes to HiGHS."""
    if method in PROGRAMMES:
        is_beyond = sight and (method != "general" or sight.loose_end)
        windows = [Window(0, keep, len(horizon.market))]
        plan = None if is_beyond else plan_by_programme(method, horizon, windows, start, sight)
        return plan or replace(plan_horizon("highs", horizon, start, keep, sight), handed_on=True)
    engine = import_module(f"solver.engines.{method}")
    if sight is None or not sight.loose_end:
        found: Plan = engine.plan(horizon, start, keep, sight)
        return found
    nearest = engine.plan(horizon, start, sight.loose_end, replace(sight, priced=0))
    miss = abs(nearest.schedule["level"][-1] - horizon.initial_level_mwh)
    # The first solve may overstep a limit by the solver's tolerance, so after a miss the second gets some room.
    leeway = miss + min(tolerance(horizon) / 5, 10 * miss)
    found = engine.plan(horizon, start, keep, replace(sight, leeway_mwh=leeway))
    return replace(found, gave_way=miss > tolerance(horizon), timed_out=found.timed_out or nearest.timed_out)


def plan_by_programme(
    method: str,
    case: Case,
    windows: list[Window],
    start: State | None = None,
    sight: Sight | None = None,
    runner: Runner | None = None,
) -> Plan | None:
    """All the windows in one call. None if the case is too intricate."""
    from solver.engines.dynamic import planner, search

    try:
        if method == "dynamic":
            return planner.plan(case, windows, start)
        from solver.engines.general import machine_plan

        return machine_plan.plan(case, windows, start, sight, runner)
    except search.TooIntricate:
        return None
