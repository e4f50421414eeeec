"""Plans, meters and bounds of a plant with no-load losses or bands."""

import os
from dataclasses import replace

import numpy as np
from pytest import approx

from solver.analysis import bounds, foresight
from solver.checks.audit import breaches
from solver.dispatch.followed_plan import followed
from solver.dispatch.solve import solve
from solver.schedules.schedule import BAND, Schedule
from tests.real_machines import GAS_FIRED, machine, random_machine

SEEDS = range(int(os.environ.get("CAES_SEEDS", "200")) // 100)


def follow(problem, **columns):
    steps = len(problem.market)
    plan = Schedule({"level": np.zeros(steps)} | {name: np.array(values, float) for name, values in columns.items()})
    done, short = followed(problem, plan, problem.initial_level_mwh)
    assert list(breaches(problem, done)) == []
    return done, short


def test_cutting_back_leaves_the_no_load_air_whole():
    problem = machine([0, 0], no_load_store_fraction=0.2, initial_level_fraction=0.6)
    done, short = follow(problem, discharge=[1, 1], expander_on=[1, 1])
    assert (done["discharge"], done["expander_on"].tolist(), short) == (approx([0.5, 0]), [1, 0], 2)


def test_cutting_back_leaves_the_no_load_charge_whole():
    problem = machine([0], no_load_charge_fraction=0.2, initial_level_fraction=0.75)
    assert follow(problem, charge=[1], compressor_on=[1])[0]["charge"] == approx([0.2 + 0.8 * 0.25])


def test_plan_follows_the_band_that_it_really_reaches():
    bands = [{"up_to": 0.5, "discharge": 0.25}, {"up_to": 1, "efficiency": 0.5}]
    problem = machine([0] * 3, bands=bands, storage_hours=4, initial_level_fraction=0.55)
    done, short = follow(
        problem, charge=[1, 0, 0], compressor_on=[1, 0, 0], discharge=[0, 1, 1], expander_on=[0, 1, 1], _band=[0, 1, 1]
    )
    assert (done["level"], done[BAND].tolist(), short) == (approx([2.7, 1.7, 1.45]), [1, 1, 0], 1)


def test_compressor_stops_rather_than_fall_below_its_no_load_power():
    problem = machine([0], no_load_charge_fraction=0.2, bands=[{"up_to": 1, "charge": 0.1}])
    assert follow(problem, charge=[1], compressor_on=[1])[0]["compressor_on"].tolist() == [0]


def test_any_plan_that_is_followed_passes_the_audit():
    for seed in SEEDS:
        problem = random_machine(seed, 8)
        plant = problem.plant.changed(self_discharge_per_hour=0)
        problem = replace(problem, plant=plant, operation=problem.operation.changed(end_level="free"))
        plan = solve(problem, "fast").schedule
        same, short = followed(problem, plan, problem.initial_level_mwh)
        assert short == 0 and same["level"] == approx(plan["level"], abs=1e-4 * plant.storage_mwh), seed
        for level in (plant.min_level_fraction, 0.37, 1):
            other = replace(problem, operation=problem.operation.changed(initial_level_fraction=level))
            assert list(breaches(other, followed(other, plan, other.initial_level_mwh)[0])) == [], seed


def test_metered_output_pays_no_load_fuel_and_may_reach_a_bands_top_load():
    series, told = {"gas": [10, 10], "schedule": [1.3, 0.5]}, []
    fields = {"no_load_fuel_fraction": 0.2, "bands": [{"up_to": 1, "discharge": 1.3}], "initial_level_fraction": 1}
    earned = foresight.actual(machine([50, 50], series, storage_hours=2, **GAS_FIRED, **fields), told.append)
    assert earned == approx([65 - 2 - 10.4, 25 - 2 - 4])
    assert ["no-load fuel" in note for note in told] == [True]


def test_duration_curve_has_the_best_band_and_the_rule_the_worst():
    bands = [{"up_to": 0.5, "efficiency": 0.5, "discharge": 0.5}, {"up_to": 1, "charge": 1.2, "discharge": 1.2}]
    problem = machine([10, 50], bands=bands, storage_hours=9)
    assert bounds.duration_curve(problem) == approx(1.2 * 40)
    assert bounds.daily_rule(problem) == approx(0.5 * 50 - 10)


def test_rule_pays_the_no_load_loss_of_a_part_loaded_hour():
    losses = {f"no_load_{what}_fraction": 0.2 for what in ("fuel", "store", "charge")}
    problem = machine([10, 50], {"gas": [10, 10]}, storage_hours=0.6, **GAS_FIRED, **losses)
    assert bounds.daily_rule(problem) == approx(25 - 6 - 10 * (0.2 + 0.8 * 0.6))


def test_duration_curve_counts_what_is_paid_for_wasting_energy():
    problem = machine([-10, -10], no_load_charge_fraction=0.3, vom_per_mwh=99, end_level="initial")
    assert bounds.duration_curve(problem) == approx(6) == solve(problem, "scip").net_revenue


def test_duration_curve_bounds_random_machines():
    for seed in SEEDS:
        problem = random_machine(seed, 8, products=False)
        plant = problem.plant.changed(self_discharge_per_hour=0)
        problem = replace(problem, plant=plant, operation=problem.operation.changed(end_level="initial"))
        best = solve(problem, "fast").net_revenue
        assert bounds.duration_curve(problem) >= best - 1e-5 * (abs(best) + plant.discharge_mw), seed
