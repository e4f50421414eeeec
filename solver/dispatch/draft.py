"""A schedule that can be shown while the proven one is solved: feasible, audited, and with its gap.

A draft meets blocks by lowering each award to its block's least, and leaves out a deployed product for which that
could break a limit. It meets a cap on cycles by giving each day's MWh to its dearest steps. Its gap counts both, and
can be large. There is none with two settlements or without hindsight, where the plain programme applies, or where
blocks or a cap on cycles meet a seam with no schedule.
"""

import time
from dataclasses import replace

import numpy as np

from solver.checks.audit import audit
from solver.dispatch.windowed import gap_of, solve_windows
from solver.engines.methods import method_for
from solver.engines.plan import NoSchedule
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.services import REGULATING, Service
from solver.inputs.windows import windows
from solver.results.result import Result
from solver.runner import Runner
from solver.schedules.schedule import Schedule
from solver.schedules.settlement import goal, net_by_step

METHOD = "Draft by the general dynamic programme"
_LOOSE_GAP = 0.03


def draft(case: Case) -> Result | None:
    """None if the quick way finds no schedule, which does not mean that there is none.

    The programme knows nothing of blocks or of a cap on cycles, so they are met in simple ways, which the gap counts.
    """
    from solver.engines.dynamic.search import TooIntricate
    from solver.engines.general.machine_plan import rough_plan
    from solver.engines.general.moves import Restriction

    began, blocked = time.perf_counter(), [each for each in case.services if each.block_starts is not None]
    unsold = frozenset(each.key for each in blocked if not _can_be_lowered(case, each))
    has_cap = case.options.limits.max_cycles_per_day is not None
    restriction = Restriction(_rationed_mw(case) if has_cap else np.inf, unsold) if has_cap or unsold else None
    try:
        plan = rough_plan(case, windows(case), restriction)
    except NoSchedule:
        return _window_by_window(case)
    except TooIntricate:
        return None
    schedule = plan.schedule
    for service in blocked:
        schedule = _even_in_blocks(case, service, schedule)
    money = audit(case, schedule, None if blocked else plan.earned)
    lost = max(plan.earned - goal(case, schedule, float(net_by_step(money).sum()))[0], 0.0) if blocked else 0.0
    gap = gap_of([replace(plan, objective=plan.objective - lost, slack=plan.slack + lost)])
    return Result(case, schedule, money, "fast", METHOD, gap, time.perf_counter() - began)


def _window_by_window(case: Case) -> Result | None:
    """A seam had no schedule, so the ordinary solve is taken, which plans again there, at a loose gap."""
    if method_for(case, "fast") != "general":
        return None
    try:
        (found,) = solve_windows([replace(case, settings=case.settings.changed(gap=_LOOSE_GAP))], "fast", Runner())
    except NoSchedule:
        return None
    return replace(found, case=case, method=METHOD)


def _rationed_mw(case: Case) -> Floats:
    """Each day's cycles go to its dearest steps, at full power."""
    plant, days, hours = case.plant, case.market.days, case.market.step_hours
    order = np.lexsort((-case.selling_margin, days))
    ranks = np.empty(len(days))
    ranks[order] = np.arange(len(days)) - np.searchsorted(days[order], days[order])
    allowed_mw = (case.options.limits.max_cycles_per_day or 0) * plant.storage_mwh / hours
    return np.clip(allowed_mw - ranks * plant.top_discharge_mw, 0, plant.top_discharge_mw)


def _can_be_lowered(case: Case, service: Service) -> bool:
    """Whether the charge or discharge can always make up for what a smaller award no longer deploys."""
    if not any(np.any(leg.flowing) for leg in service.legs):
        return True
    return case.plant.rule != "swing" and service.terms.kind == REGULATING and not service.terms.overlap


def _even_in_blocks(case: Case, service: Service, schedule: Schedule) -> Schedule:
    """With each block's award lowered to its least, and the same energy in and out."""
    assert service.block_starts is not None
    award, columns = schedule.award(service.legs[0]), dict(schedule.columns)
    least = np.minimum.reduceat(award, np.flatnonzero(service.block_starts))[np.cumsum(service.block_starts) - 1]
    for leg in service.legs:
        for name in columns.keys() & {leg.name, leg.compressor}:
            columns[name] = np.minimum(schedule[name], least)
            deployed = leg.flowing * (schedule[name] - columns[name])
            charges = name == leg.compressor if case.plant.rule == "machine" else not leg.is_up
            power = "charge" if charges else "discharge"
            columns[power] = columns[power] + (deployed if charges != leg.is_up else -deployed)
    return Schedule(columns)
