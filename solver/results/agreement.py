"""Whether two engines' results for one case agree."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.inputs.market import HOUR
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.windows import independent, windows
from solver.results.result import Confirmation, Result
from solver.schedules.schedule import POSITION, tolerance
from solver.schedules.settlement import goal, net_by_step


def explicable(one: Result, other: Result) -> float:
    """The largest difference in net revenue that the gaps, rounding, and ties at window seams can account for.

    Two equally good plans may hand different states to the next window. That can be worth the energy between the two
    levels at the best price nearby, and for a machine also its starts and a step at full power.
    """
    case, plant, cuts = one.case, one.case.plant, windows(one.case)
    operation, hours = case.operation, case.market.step_hours
    earned = np.abs(np.add.reduceat(net_by_step(one.money), [window.start for window in cuts])).sum()
    horizons = 1 + (operation.lookahead_hours / operation.window_hours if operation.window_hours else 0)
    turnover = sum(abs(amount) for amount in one.breakdown.values())
    allowed = 2 * (one.gap + other.gap) * earned * horizons + 1e-6 * turnover + 1e-3 * plant.discharge_mw
    if independent(case):
        return float(allowed)
    dearest = sum((np.abs(service.price) for service in case.services), np.abs(case.price("energy")))
    times, limits = case.market.times, case.options.limits
    memory_hours = max(24, limits.min_run_hours, limits.min_rest_hours)
    for window, following in pairwise(cuts):
        ours, theirs = (each.schedule.during(slice(0, window.stop)).last_state for each in (one, other))
        apart = abs(ours.level_mwh - theirs.level_mwh)
        if limits.has_least_times or limits.max_cycles_per_day is not None:
            # A run that must go on, or a day's cycles that are spent, can be worth that long at full output.
            day = slice(np.searchsorted(times, times[window.stop] - memory_hours * HOUR), window.stop)
            if any(
                np.abs(one.schedule[name][day] - other.schedule[name][day]).max() > 1e-5 * plant.discharge_mw
                for name in ("charge", "discharge", "compressor_on", "expander_on")
            ):
                apart += memory_hours * plant.discharge_mw
        for leg in (service.legs[0] for service in case.services if service.continues_at(window.stop)):
            # An award that must be held to its block's end.
            apart += 24 * abs(one.schedule.award(leg)[window.stop] - other.schedule.award(leg)[window.stop])
        if apart > 1e-5 * plant.storage_mwh:
            lump = hours * max(plant.discharge_mw, plant.charge_mw) * (plant.rule == "machine")
            price = np.max(np.asarray(dearest)[window.start : following.horizon])
            allowed += 2 * (apart / min(plant.efficiency, 1) + lump) * price
        if apart > 1e-5 * plant.storage_mwh or ours.mode != theirs.mode:
            allowed += plant.charge_start_cost + plant.discharge_start_cost
    return float(allowed)


def _hold_other_awards(one: Result, other: Result) -> bool:
    apart = (np.abs(one.schedule.sold(each) - other.schedule.sold(each)).max() for each in one.case.services)
    return any(each > tolerance(one.case) for each in apart)


def _apart_by_stage(one: Result, other: Result, allowed: float) -> tuple[float, float]:
    """Equally good day-ahead schedules may fare differently in real time. So the first stage is compared where no seam
    can part the two, and the second where they hold the same awards, without the positions' gain on the spread.
    """
    case, ahead = one.case, abs((one.day_ahead_alone or 0.0) - (other.day_ahead_alone or 0.0))
    if (independent(case) or not windows(case)[1:]) and ahead > allowed:
        return ahead, allowed
    if _hold_other_awards(one, other):
        return 0.0, allowed
    spread = case.market.step_hours * (case.price(DAY_AHEAD_ENERGY) - case.price("energy"))
    by_position = float(spread @ (one.schedule[POSITION] - other.schedule[POSITION]))
    return abs(one.net_revenue - other.net_revenue - by_position), allowed


def disagreement(one: Result, other: Result) -> str:
    """A warning if the two differ by more than can be explained, and otherwise nothing."""
    if not one.case.trading.has_hindsight:  # a policy is no optimum
        return ""
    (ours, approximation), (theirs, _) = (goal(each.case, each.schedule, each.net_revenue) for each in (one, other))
    apart, allowed = abs(ours - theirs), explicable(one, other) + approximation
    if one.case.trading.settles_twice:
        apart, allowed = _apart_by_stage(one, other, allowed)
    if apart <= allowed:
        return ""
    return (
        f"The engines disagree: {one.engine} earns {one.net_revenue:,.2f} and {other.engine} {other.net_revenue:,.2f}, "
        f"where gaps and ties explain only {allowed:,.2f}. Both schedules passed the audit, so the lower is not the "
        "best. Please report this, with the project."
    )


def confirmed(fast: Result, scip: Result) -> Result:
    """The fast result with SCIP's word for it, so that a figure already quoted does not move by SCIP's gap.

    SCIP's takes its place where it has the tighter proof, or where the two disagree and it earns more.
    """
    if not fast.case.trading.has_hindsight:
        return fast
    found = Confirmation(
        scip.net_revenue, scip.gap, is_whole=not (fast.case.trading.settles_twice and _hold_other_awards(fast, scip))
    )
    if warning := disagreement(scip, fast):
        better = max(fast, scip, key=lambda result: result.net_revenue)
        return replace(better, warnings=(warning, *better.warnings), confirmation=found._replace(agrees=False))
    if fast.gap > max(scip.gap, fast.case.settings.gap):
        return scip
    return replace(fast, confirmation=found)
