from dataclasses import replace

import numpy as np
import pytest

from caesgui.pages.site_page import site_figures
from solver.analysis.valuation import value
from solver.checks.audit import audit
from solver.dispatch.solve import solve
from solver.engines.methods import ENGINES
from solver.errors import AuditError
from solver.inputs.options import Options
from solver.inputs.price_response import error_bound
from solver.schedules.settlement import goal
from tests.against_scip import attempt
from tests.making import case, market, random_case
from tests.solver.engines.test_engines_agree import SEEDS, batches, each_provable

CURVE = [{"load_mw": 100, "price": 10}, {"load_mw": 200, "price": 30}, {"load_mw": 300, "price": 60}]


def with_options(problem, **options):
    return replace(problem, options=Options(**options))


@pytest.fixture(params=ENGINES)
def engine(request):
    return request.param


@pytest.mark.parametrize("rule", ["machine", "shared"])
@pytest.mark.parametrize(("objective", "cost"), [("profit", -1000), ("production-cost", -1300)])
def test_stepped_supply_curve_on_paper(engine, rule, objective, cost):
    """20 MW can be bought at 10 and 30 sold at 60. The next 10 MW still save 30 each, but raise the price of all 30."""
    problem = case(market([10, 60], load=[80, 230]), rule, discharge_mw=50, vom_per_mwh=0.0)
    valuation = value(with_options(problem, price_impact={"supply_curve": CURVE, "objective": objective}), engine)
    found = site_figures(valuation)["price_impact"]
    assert found["change_in_production_cost"] == pytest.approx(cost)
    assert found["plant_revenue"] == pytest.approx(1000) if objective == "profit" else found["plant_revenue"] < 1000


@pytest.mark.parametrize("rule", ["machine", "shared"])
def test_slope_gives_the_quadratics_optimum_and_a_small_plant_is_a_price_taker(engine, rule):
    large = with_options(case([10, 50], rule, discharge_mw=170), price_impact={"slope_per_mw": 0.1})
    assert 2000 - error_bound(large) <= solve(large, engine).net_revenue <= 2000 + 1e-6  # 40 q − 0.2 q² at q = 100
    small = with_options(case([10, 50], rule, discharge_mw=1e-3), price_impact={"slope_per_mw": 0.1})
    assert solve(small, engine).net_revenue == pytest.approx(0.04, rel=1e-4)


def test_falling_fit_is_flagged_and_moves_nothing():
    result = solve(with_options(case(market([10, 50], load=[9, 1])), price_impact={"fit_monthly": True}))
    assert result.net_revenue == pytest.approx(40) and "negative or weak in 2021-01" in result.notes[1]


def test_plant_stores_what_the_line_cannot_carry(engine):
    problem = with_options(case(market([20, 30], wind=[5, 0])), renewable={"capacity_mw": 3, "line_mw": 2})
    found = site_figures(value(problem, engine))["renewable"]
    assert [found[key] for key in ("farm_alone", "plant_alone", "together", "increment")] == pytest.approx(
        [40, 10, 70, 20]
    )
    assert (found["curtailed_alone_mwh"], found["curtailed_together_mwh"]) == pytest.approx((1, 0))


def test_with_an_unlimited_line_together_is_the_sum_of_the_two(engine):
    problem = case(market([20, -5, 30, 8], wind=[5, 4, 0, 2], spin=[3] * 4), "machine", services=["spin"])
    found = site_figures(value(with_options(problem, renewable={"capacity_mw": 3}), engine))["renewable"]
    assert found["together"] == pytest.approx(found["farm_alone"] + solve(problem).net_revenue)


@pytest.mark.parametrize(
    ("rule", "renewable", "sold"),
    [
        ("shared", {"line_mw": 10}, 10),
        ("machine", {"line_mw": 10}, 10),
        ("swing", {"line_mw": 10, "capacity_mw": 3}, 13),
        ("shared", {"grid_charging": False}, 0),
        ("swing", {"grid_charging": False}, 0),
        ("machine", {"grid_charging": False, "capacity_mw": 3}, 3),
    ],
)
def test_down_awards_need_the_line_or_the_farm(engine, rule, renewable, sold):
    problem = case(market([0], reg_down=[35], wind=[1]), rule, discharge_mw=100, services=["reg_down"])
    assert solve(with_options(problem, renewable=renewable), engine).net_revenue == pytest.approx(35 * sold)


@pytest.mark.parametrize(
    ("prices", "fields", "limits", "earned"),
    [
        ([10, 50], {}, {"grid_fee_per_mwh": 15}, 25),
        (market([0, 50], gas=[0, 0]), {"heat_rate_kj_per_kwh": 1055.056}, {"carbon_price_per_tonne": 100}, 50 - 5.306),
        (market([0], spin=[10]), {"services": ["spin"]}, {"spin_cap_mw": 0.3}, 3),
        ([10, 50] * 4, {"window_hours": 2}, {"max_cycles_per_day": 1.5}, 60),
        ([10, 50] * 24, {}, {"outages": [{"first_day": "2021-01-02", "last_day": "2021-01-02"}]}, 480),
        (
            [50, -10, -10, 0],
            {"storage_hours": 9, "initial_level_fraction": 1, "min_discharge_fraction": 0.5, "window_hours": 1},
            {"min_run_hours": 3},
            40,
        ),
        (
            [50, -10, 40],
            {
                "storage_hours": 2,
                "initial_level_fraction": 1,
                "min_discharge_fraction": 1,
                "window_hours": 1,
                "min_charge_fraction": 1,
            },
            {"min_rest_hours": 2},
            60,
        ),
    ],
)
def test_limits_on_paper(engine, prices, fields, limits, earned):
    free = case(prices, "machine", **fields)
    assert solve(with_options(free, limits=limits), engine).net_revenue == pytest.approx(earned)
    if not {"grid_fee_per_mwh", "carbon_price_per_tonne"} & limits.keys():
        with pytest.raises(AuditError):
            audit(with_options(free, limits=limits), solve(free, engine).schedule)


def random_options(seed):
    problem, random = random_case(seed, ("spin", "nonspin"), 12), np.random.default_rng([seed, 1])
    size, steps = problem.plant.discharge_mw, len(problem.market)
    offered = {"grid_fee_per_mwh": 3, "carbon_price_per_tonne": 40, "max_cycles_per_day": 0.6, "spin_cap_mw": size / 3}
    offered |= {"min_run_hours": 2, "min_rest_hours": 1.5} if problem.plant.rule == "machine" else {}
    limits = {key: each for key, each in offered.items() if random.random() < 0.22}
    limits |= {"outages": [{"first_day": "2021-01-01", "last_day": "2021-01-01"}]} if random.random() < 0.3 else {}
    objective = ("profit", "production-cost")[seed % 2]
    curve = [{"load_mw": size * (at + 1) / 2, "price": 7 * at**2} for at in range(6)]
    site = [
        {},
        {"price_impact": {"slope_per_mw": 9 / size, "objective": objective, "segments": 3}},
        {"price_impact": {"supply_curve": curve, "objective": objective}},
        {"renewable": {"capacity_mw": 2 * size, "line_mw": size, "grid_charging": bool(seed % 2)}},
    ][random.integers(4)]
    prices = problem.market.with_series(load=size * random.uniform(0.2, 3, steps), wind=random.uniform(0.1, 1, steps))
    prices = replace(prices, times=prices.times + 22 * 3600)  # so that the outage ends within the span
    return replace(problem, market=prices, options=Options(limits=limits, **site))


@pytest.mark.parametrize("seeds", batches(SEEDS), ids=str)
def test_fast_engine_never_ignores_an_option(seeds):
    def check(seed):
        problem = random_options(seed)
        fast, exact = attempt(problem, "fast"), attempt(problem, "scip")
        assert (fast is None) == (exact is None), seed
        if fast:
            (ours, bound), (theirs, _) = (goal(problem, each.schedule, each.net_revenue) for each in (fast, exact))
            slack = problem.plant.discharge_mw * (1e-5 * np.abs(problem.price("energy")).sum() + 1e-3)
            assert ours == pytest.approx(theirs, abs=slack + bound), seed

    each_provable(seeds, check)
