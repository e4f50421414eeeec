from dataclasses import replace

import pytest

from solver.analysis.valuation import drafted
from solver.dispatch.draft import draft
from solver.inputs.options import Options
from solver.schedules.settlement import goal
from tests.against_scip import Unproven, attempt, rounding
from tests.making import case, market, random_case, with_random_products
from tests.real_machines import machine, machine_with_options


def test_block_is_lowered_to_its_least_award_and_the_gap_counts_that():
    """Hour by hour it would hold 1 MW of spin, then sell 1 MWh: 110. Held to the block, it sells only the energy."""
    prices = market([0, 100], spin=[10, 0])
    found = draft(case(prices, services=["spin"], products={"spin": {"block_hours": 2}}, initial_level_fraction=1))
    assert (found.net_revenue, found.gap) == (pytest.approx(100), pytest.approx(0.1))


def test_days_cycles_go_to_its_dearest_steps():
    found = draft(machine([0, 50, 0, 80], options=Options(limits={"max_cycles_per_day": 1})))
    assert (found.net_revenue, found.gap) == (pytest.approx(80), pytest.approx(50 / 80))


def test_seam_with_no_schedule_is_planned_again_for_a_draft_too():
    fields = {"initial_level_fraction": 1, "min_discharge_fraction": 0.4, "window_hours": 2}
    problem = machine([-50, 100, 0], options=Options(limits={"min_run_hours": 2}), **fields)
    found = draft(problem)
    assert found.net_revenue == pytest.approx(60) and found.inputs_hash == problem.digest


def test_case_with_no_schedule_has_no_draft():
    fields = {"initial_level_fraction": 1, "end_level": "initial", "self_discharge_per_hour": 0.1}
    assert drafted(machine([1], min_charge_fraction=1, bands=[{"up_to": 1}], **fields)) is None


@pytest.mark.parametrize("first", [0, 30])
def test_best_schedule_lies_between_a_draft_and_its_bound(first):
    """Any rule, with blocks and caps on cycles. A draft is audited as it is made."""
    drafts = 0
    for seed in range(first, first + 30):
        problem = (
            machine_with_options(seed, 8) if seed % 3 == 0 else with_random_products(random_case(seed, (), 8), seed)
        )
        if seed % 4 == 0:
            limits = problem.options.limits.changed(max_cycles_per_day=0.7)
            problem = replace(problem, options=problem.options.changed(limits=limits))
        if (found := draft(problem)) is None:
            continue
        try:
            best = attempt(problem, "fast")
        except Unproven:
            continue
        (ours, chords), (theirs, _) = (goal(problem, each.schedule, each.net_revenue) for each in (found, best))
        slack, drafts = rounding(problem) + chords + best.gap * abs(theirs), drafts + 1
        assert ours <= theirs + slack and (found.gap == 1 or theirs <= ours + found.gap * abs(ours) + slack), seed
    assert drafts > 20
