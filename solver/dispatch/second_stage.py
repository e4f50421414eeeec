"""Dispatching the plant again in real time, with its day-ahead awards held.

Backing at the step's end means the end of the day-ahead step.

The second stage can earn less than the first alone: bands, leaks and wind act on its finer steps, and backing at both
ends holds in each of them.
"""

import numpy as np

from solver.checks.audit import audit
from solver.dispatch.windowed import solve_windows
from solver.engines.plan import NoSchedule
from solver.errors import located
from solver.inputs.case import Case, Held
from solver.inputs.market import Floats
from solver.inputs.stages import real_time_case
from solver.results.result import Result
from solver.runner import Runner
from solver.schedules.schedule import POSITION, SOLD, Schedule, tolerance
from solver.schedules.settlement import flows

_FORFEIT = 100  # times the dearest energy, so that no price makes it worth giving up an award


def awards_of(ahead: Case, plan: Schedule) -> dict[str, Floats]:
    """By product. A solver's rounding is no award: it would keep a machine running."""
    awards = {service.key: plan.award(service.legs[0]) for service in ahead.services}
    return {key: mw * (mw > tolerance(ahead) / 100) for key, mw in awards.items()}


def commitments(ahead: Case, plan: Schedule, with_position: bool) -> dict[str, Floats]:
    """The columns that a day-ahead schedule hands on."""
    taken, given = flows(ahead, plan)
    sold = {SOLD + key: mw for key, mw in awards_of(ahead, plan).items()}
    return sold | ({POSITION: given - taken} if with_position else {})


def settled_twice(case: Case, first: Result, runner: Runner) -> Result:
    """`first` is the day-ahead stage. Awards are given up only if there is no schedule that holds them all."""
    columns = {name: mw[case.market.intervals] for name, mw in commitments(first.case, first.schedule, True).items()}
    owed = {service.key: columns[SOLD + service.key] for service in case.services}
    with located("in real time"):
        try:
            (second,) = solve_windows([real_time_case(case, Held(owed))], first.engine, runner)
        except NoSchedule:
            if not any(mw.any() for mw in owed.values()):
                raise
            forfeit = _FORFEIT * (1 + float(np.abs([case.buying_price, case.selling_margin]).max()))
            (second,) = solve_windows([real_time_case(case, Held(owed, forfeit))], first.engine, runner)
    schedule = Schedule({**second.schedule.columns, **columns})
    method = first.method if first.method == second.method else f"{first.method}, then {second.method}"
    return Result(
        case,
        schedule,
        audit(case, schedule),
        first.engine,
        method,
        max(first.gap, second.gap),
        first.solve_seconds + second.solve_seconds,
        (*first.warnings, *second.warnings),
        day_ahead_alone=first.net_revenue,
    )
