from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver.checks.audit import audit
from solver.dispatch.solve import solve
from solver.errors import AuditError, InputError
from solver.inputs.options import Options
from solver.results.agreement import disagreement
from solver.schedules.schedule import POSITION, Schedule
from tests.against_scip import attempt
from tests.paper import found
from tests.trading import random_twice, twice

engines = pytest.mark.parametrize("engine", ["fast", "scip"])


@engines
@pytest.mark.parametrize("rule", ["shared", "swing", "machine"])
def test_departures_from_the_position_are_settled_in_real_time(rule, engine):
    """Day-ahead it buys at 10 and sells at 50. In real time it takes its MWh in at 0 and 20, and waits for 200 and 60.

    The first hour goes as sold. In the second it is short 1 MW at 30 and 40, and the third's MWh is all extra.
    """
    result = solve(twice([10, 50, 20], [0, 20, 30, 40, 200, 60], rule), engine)
    assert result.schedule[POSITION] == approx([-1, -1, 1, 1, 0, 0])
    assert (result.breakdown["day_ahead_energy"], result.breakdown["real_time_energy"]) == approx((40, -35 + 130))
    assert (result.net_revenue, result.day_ahead_alone) == approx((135, 40))
    assert (result.sales(), result.purchases()) == approx((145, -10))
    assert "energy_sales" not in result.breakdown


@engines
def test_day_ahead_schedule_holds_no_bet_on_the_spread(engine):
    """Selling at 30 and buying back at 0 would pay, but alone the day-ahead market offers nothing."""
    result = solve(twice([30, 30], [0, 0, 0, 0], vom_per_mwh=1), engine)
    assert not result.schedule[POSITION].any()
    assert result.net_revenue == approx(0)


@engines
def test_running_costs_are_those_of_what_really_ran(engine):
    """It sells at 50 for fuel of 10 and a start of 5, and then buys the MWh back at 2 and never starts."""
    fields = {"heat_rate_kj_per_kwh": 1055.056, "discharge_start_cost": 5, "initial_level_fraction": 1}
    result = solve(twice([50], [2, 2], "machine", {"gas": [10]}, **fields), engine)
    assert (result.day_ahead_alone, result.net_revenue) == approx((35, 48))
    assert result.breakdown["fuel"] == result.breakdown["starts"] == 0


@engines
@pytest.mark.parametrize(("rule", "product"), [("shared", "spin"), ("machine", "nonspin")])
def test_award_is_held_through_a_spike(rule, product, engine):
    result = solve(twice([10], [10, 9000], rule, {product: [15]}, services=[product], initial_level_fraction=1), engine)
    assert result.breakdown[product] == approx(15)
    assert result.net_revenue == approx(15)


@engines
def test_machine_may_hold_its_award_on_the_other_side(engine):
    """The idle expander sold 1 MW of spin. At −100 the compressor takes over, and holds it by running."""
    fields = {"services": ["spin"]}
    result = solve(twice([5], [5, -100], "machine", {"spin": [8]}, **fields), engine)
    assert result.schedule["spin_c"] == approx([0, 1])
    assert result.net_revenue == approx(8 + 50)


@engines
def test_backing_at_the_end_is_that_of_the_step_that_was_sold(engine):
    """From empty it charges 1 MWh in the hour, which backs 1 MW only when the hour is over."""
    result = solve(twice([0], [0, 0, 0, 0], "swing", {"spin": [9]}, services=["spin"], reserve_hours=1), engine)
    assert result.net_revenue == approx(9)
    assert not found(result.findings, "awards_not_held")


@engines
def test_award_that_no_real_time_schedule_can_hold_is_unpaid_and_named(engine):
    """The hour's mean wind lets the plant sell 1 MW of charging, but all of it blows in the first half."""
    problem = twice([0], [0, 0], "shared", {"reg_down": [10], "wind": [1]}, services=["reg_down"])
    site = {"capacity_mw": 2, "grid_charging": False}
    options = Options(renewable=site, trading=problem.trading)
    result = solve(replace(problem, market=problem.market.with_series(wind=np.array([1, 0])), options=options), engine)
    assert (result.day_ahead_alone, result.net_revenue) == approx((10, 5))
    assert "0.5 MW-h of its awards (50.00%)" in found(result.findings, "awards_not_held")


@pytest.mark.parametrize(
    ("column", "values", "rule"),
    [
        (POSITION, [0, 0.5], "constant within a day-ahead step"),
        (POSITION, [2, 2], "position keeps within the ratings"),
        ("_sold.spin", [0.5, 0.5], "no more spin is held than was sold"),
        ("_sold.spin", [1, 1.5], "sold for whole day-ahead steps"),
    ],
)
def test_audit_holds_the_position_and_the_awards_to_their_rules(column, values, rule):
    result = solve(twice([10], [10, 10], series={"spin": [15]}, services=["spin"]), "fast")
    with pytest.raises(AuditError, match=rule):
        audit(result.case, Schedule({**result.schedule.columns, column: np.array(values, float)}))


def test_price_impact_and_broken_day_ahead_steps_are_refused():
    problem = twice([10, 20], [1, 2, 3, 4])
    with pytest.raises(InputError, match="Price impact cannot be combined"):
        replace(problem, options=problem.options.changed(price_impact={"slope_per_mw": 1}))
    with pytest.raises(InputError, match="lacks some of its real-time steps"):
        replace(problem, market=problem.market[:3])


def test_engines_may_part_by_a_day_ahead_tie_but_not_in_real_time():
    """The MWh costs 10 in either of the first two hours, and real time tells them apart."""
    one = solve(twice([10, 10, 50], [0, 0, 30, 30, 50, 50]), "fast")

    def changed(**columns):
        schedule = Schedule({**one.schedule.columns, **{key: np.repeat(x, 2) for key, x in columns.items()}})
        return replace(one, schedule=schedule, money=audit(one.case, schedule))

    first, second = changed(_position=[-1.0, 0, 1]), changed(_position=[0.0, -1, 1])
    assert second.net_revenue - first.net_revenue == approx(30)
    assert not disagreement(first, second)
    assert disagreement(one, replace(one, day_ahead_alone=1.0))
    assert disagreement(first, changed(_position=[-1.0, 0, 1], charge=[0.0] * 3, discharge=[0.0] * 3, level=[0.0] * 3))


@pytest.mark.parametrize("seed", range(10))
def test_both_engines_settle_any_case_alike_and_its_first_stage_is_the_day_ahead_optimum(seed):
    alone, problem = random_twice(seed)
    fast, exact, ahead = attempt(problem, "fast"), attempt(problem, "scip"), attempt(alone, "fast")
    assert (fast is None) == (exact is None) == (ahead is None)
    if fast:
        assert not disagreement(fast, exact)
        assert fast.day_ahead_alone == approx(ahead.net_revenue, rel=1e-6, abs=1e-6 * problem.plant.discharge_mw)
