"""Holding the fast engine against SCIP."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

from solver.dispatch.solve import solve
from solver.engines.general import accuracy
from solver.engines.plan import NoSchedule
from solver.errors import SolveError
from solver.inputs.operation import SolverSettings
from solver.results.agreement import disagreement
from solver.schedules.settlement import goal


class Unproven(Exception):
    """A machine that only runs flat out poses a subset-sum puzzle, on which branching can take hours."""


def attempt(problem, engine, seconds=3):
    """None if there is no schedule."""
    try:
        result = solve(replace(problem, settings=problem.settings.changed(time_limit_seconds=seconds)), engine)
    except NoSchedule:
        return None
    except SolveError as error:
        if "time limit" in error.cause:
            raise Unproven(engine) from None
        raise
    if result.warnings:
        raise Unproven(engine)
    return result


def rounding(problem):
    """SCIP may overstep a limit by 1e-6 of a rating, which earns that much at the highest price."""
    return problem.plant.discharge_mw * (4e-6 * np.abs(problem.price("energy")).sum() + 1e-4)


def hold_against_scip(problem, seconds=3, smoothed=False):
    """The fast engine's result, or None if neither has a schedule. Raises AssertionError if they disagree.

    `smoothed` gives the fast engine the default gap, and has it smooth even the smallest functions.
    """
    with patch.object(accuracy, "EXACT_PIECES", 0 if smoothed else accuracy.EXACT_PIECES):
        fast = attempt(replace(problem, settings=SolverSettings()) if smoothed else problem, "fast", seconds)
    exact = attempt(problem, "scip", seconds)
    assert (fast is None) == (exact is None), "only one has a schedule"
    if problem.operation.window_hours:  # equally good plans can leave different states at a seam
        assert not (fast and disagreement(fast, exact)), "they disagree over the windows"
        return fast
    if fast:
        (ours, chords), (theirs, _) = (goal(problem, each.schedule, each.net_revenue) for each in (fast, exact))
        assert fast.gap <= 1e-4 or "HiGHS" in fast.method or abs(ours) < rounding(problem), f"the gap is {fast.gap}"
        impact = chords * problem.options.price_impact.is_on
        slack = rounding(problem) + 1e-7 * abs(theirs)
        assert -fast.gap * abs(theirs) - impact - slack <= ours - theirs <= chords + slack, f"{ours} against {theirs}"
    return fast
