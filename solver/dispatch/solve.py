"""Solves any case: in one market or two, with hindsight or without."""

from collections.abc import Sequence
from dataclasses import replace

from solver.dispatch.second_stage import settled_twice
from solver.dispatch.windowed import solve_windows
from solver.engines.methods import check_engine
from solver.errors import InputError
from solver.inputs.case import Case
from solver.inputs.stages import day_ahead_case
from solver.results.bid_curve import BidCurve
from solver.results.result import Result
from solver.runner import Runner


def solve(case: Case, engine: str = "scip", runner: Runner | None = None) -> Result:
    return solve_all([case], engine, runner)[0]


def solve_all(cases: Sequence[Case], engine: str = "scip", runner: Runner | None = None) -> list[Result]:
    """Side by side, as far as the runner allows. A policy is no optimum, so it is the same on either engine."""
    check_engine(engine)
    runner = runner or Runner()
    blind = [case for case in cases if not case.trading.has_hindsight]
    sighted = [case for case in cases if case.trading.has_hindsight]
    if blind:
        runner.expect(len(blind))
    policies = {runner.submit(_without_hindsight, case): case for case in blind}
    try:
        firsts = [day_ahead_case(case) if case.trading.settles_twice else case for case in sighted]
        found = {
            case: settled_twice(case, first, runner) if case.trading.settles_twice else first
            for case, first in zip(sighted, solve_windows(firsts, engine, runner), strict=True)
        }
        for case, result in runner.completed(policies):
            found[case] = replace(result, case=case)
            runner.advance()
    finally:
        for future in policies:
            future.cancel()
    return [found[case] for case in cases]


def check_bids(case: Case) -> None:
    if case.trading.has_hindsight:
        raise InputError("A plant with hindsight bids no curve.", "Set its foresight to none.", key="trading.foresight")


def bid_curve(result: Result, step: int) -> BidCurve:
    """Worked out again, from what was known at that step."""
    from solver.dispatch.policy import run

    check_bids(result.case)
    return run.bid_curve(result, step)


def _without_hindsight(case: Case) -> Result:
    from solver.dispatch.policy.run import run_policy  # it loads numba, which only a worker needs

    return run_policy(case)
