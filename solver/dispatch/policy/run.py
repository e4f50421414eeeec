"""A case without hindsight, from its day-ahead plans to its audited result."""

import time

import numpy as np

from solver.checks.audit import audit, breaches
from solver.dispatch.policy.day_before import DayBefore, may_be_cut_back
from solver.dispatch.policy.real_time_policy import RealTimePolicy
from solver.dispatch.warm_up import load_programme
from solver.dispatch.windowed import rest_idle_machines
from solver.engines.methods import programmes_for
from solver.errors import SolveError
from solver.inputs.case import Case
from solver.inputs.trading import REAL_TIME
from solver.results.bid_curve import BidCurve
from solver.results.result import Result
from solver.schedules.schedule import Schedule

LIVE, AHEAD = "Stochastic dynamic programme", "Daily plans on a forecast"


def run_policy(case: Case) -> Result:
    for programme in programmes_for(case):
        load_programme(*programme)
    began = time.perf_counter()
    trading = case.trading
    plans = DayBefore(case) if case.services or trading.stages != REAL_TIME else None
    schedule = _day_ahead_only(case, plans) if plans and not trading.is_live else _in_real_time(case, plans)
    money, method = audit(case, schedule), LIVE if trading.is_live else AHEAD
    return Result(
        case, schedule, money, "fast", method, 0.0, time.perf_counter() - began, plans.warnings if plans else ()
    )


def bid_curve(result: Result, step: int) -> BidCurve:
    case, (taken, given) = result.case, result.flows
    if case.trading.is_live:
        return RealTimePolicy(case, result.schedule).bid_curve(step)
    price = case.price("energy")[step]
    prices = price + (abs(price) + 1) * np.array([-1.0, 0.0, 1.0])
    return BidCurve(step, prices, np.full(3, given[step] - taken[step]), np.empty(0), np.empty(0))


def _day_ahead_only(case: Case, plans: DayBefore) -> Schedule:
    schedule = plans.schedule()
    if may_be_cut_back(case) and (breach := next(breaches(case, schedule), None)):
        raise SolveError(
            f"The day-ahead plan cannot be carried out in the real wind and calls: {breach}.",
            "Lower the minimum up time, stable loads or state of charge, which leave no room for a wrong forecast.",
        )
    return schedule


def _in_real_time(case: Case, plans: DayBefore | None) -> Schedule:
    columns = {"level": np.zeros(len(case.market))}
    if plans:
        committed = plans.commitments(case.trading.settles_twice)
        columns |= {name: mw[case.market.intervals] for name, mw in committed.items()}
    return rest_idle_machines(case, RealTimePolicy(case, Schedule(columns)).schedule())
