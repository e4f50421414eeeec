"""No-load losses, pressure bands, and ramp and start times: on paper, in the audit, and against a second model."""

import os

import numpy as np
import pytest
from pytest import approx

from caesgui.api import SolveError
from solver.checks.audit import breaches
from solver.dispatch.solve import solve
from solver.schedules.schedule import BAND, Schedule
from solver.schedules.settlement import depth_error
from tests.real_machines import GAS_FIRED, machine, random_machine
from tests.solver.formulation.reference import optimum

HALVES = [{"up_to": 0.5, "efficiency": 0.8, "discharge": 0.25}, {"up_to": 1, "efficiency": 0.5, "charge": 0.6}]


def run(*arguments, **fields):
    return solve(machine(*arguments, **fields), "scip")


def test_half_load_burns_its_share_and_the_no_load_fuel():
    fields = GAS_FIRED | {"no_load_fuel_fraction": 0.2, "vom_per_mwh": 2, "initial_level_fraction": 0.5}
    result = run([50], {"gas": [10]}, **fields)
    assert result.statistics["fuel_mmbtu"] == approx(0.2 + 0.8 * 0.5)
    assert result.statistics["co2_tonnes"] == approx(0.6 * 0.05306)
    assert result.net_revenue == approx(25 - 6 - 1)
    assert run([13], {"gas": [10]}, **fields).net_revenue == 0  # 6.5 does not cover 7


def test_running_expander_draws_its_no_load_air():
    result = run([50], no_load_store_fraction=0.2, initial_level_fraction=0.6)
    assert result.schedule["discharge"] == approx([(0.6 - 0.2) / 0.8])


def test_compressor_stores_nothing_of_its_no_load_power():
    result = run([10, 50], no_load_charge_fraction=0.2, storage_hours=0.4, round_trip_efficiency=0.8)
    assert result.schedule["charge"] == approx([0.2 + 0.8 * 0.4 / 0.8, 0])
    assert result.net_revenue == approx(20 - 6)


def test_full_load_is_unchanged_by_no_load_losses():
    losses = {f"no_load_{what}_fraction": 0.3 for what in ("fuel", "store", "charge")}
    assert run([10, 50], {"gas": [4, 4]}, **GAS_FIRED, **losses).net_revenue == approx(50 - 10 - 4)


def test_step_takes_the_band_that_holds_its_opening_level():
    """The first purchase stores 0.8 and passes the edge. The second stores half of its 0.6 MW."""
    result = run([-30, -10, 50], bands=HALVES, storage_hours=1.2)
    assert result.schedule["level"] == approx([0.8, 1.1, 0.1])
    assert result.net_revenue == approx(30 + 6 + 50)
    assert result.columns()["band"].tolist() == [1, 2, 2]
    assert result.mode_shares()["full_charge"] == approx(2 / 3)


def test_level_on_an_edge_has_the_better_band():
    assert run([50], bands=HALVES, initial_level_fraction=0.5).net_revenue == approx(25)
    assert run([50], bands=HALVES, initial_level_fraction=0.49).net_revenue == approx(12.5)
    assert run([-10], bands=HALVES, initial_level_fraction=0.5, storage_hours=4).net_revenue == approx(10)
    assert run([-10], bands=HALVES, initial_level_fraction=0.51, storage_hours=4).net_revenue == approx(6)


@pytest.mark.parametrize(("level", "mw"), [(0.2, 0.25), (0.8, 1)])
def test_band_limits_non_spin(level, mw):
    result = run([0], {"nonspin": [8]}, bands=HALVES, initial_level_fraction=level, services=["nonspin"])
    assert result.net_revenue == approx(8 * mw)


def timed(key, minutes, **fields):
    fields |= {"services": [key], "products": {key: {"response_minutes": minutes}}, "initial_level_fraction": 1}
    return machine([0], {key: [8]}, **fields)


@pytest.mark.parametrize(
    ("key", "minutes", "mw"),
    [("spin", 10, 0.3), ("spin", 60, 1), ("spin", None, 1), ("nonspin", 14, 1), ("nonspin", 10, 0)],
)
def test_ramp_caps_a_running_machine_and_start_time_bars_an_idle_one(key, minutes, mw):
    result = solve(timed(key, minutes, ramp_mw_per_minute=0.03, start_minutes=14), "scip")
    assert result.net_revenue == approx(8 * mw)


def broken(problem, **columns):
    schedule = Schedule({name.replace("band", BAND): np.array([value], float) for name, value in columns.items()})
    return [breach.rule for breach in breaches(problem, schedule)]


def test_audit_holds_the_store_to_the_no_load_terms():
    losses = machine([0], no_load_store_fraction=0.2, no_load_charge_fraction=0.2, initial_level_fraction=0.6)
    assert broken(losses, discharge=0.25, expander_on=1, level=0.2) == []
    assert broken(losses, discharge=0.25, expander_on=1, level=0.35) == ["the store balances"]
    assert broken(losses, charge=0.4, compressor_on=1, level=0.85) == []
    assert broken(losses, charge=0.4, compressor_on=1, level=1) == ["the store balances"]
    assert broken(losses, charge=0.12, compressor_on=1, level=0.5) == ["the compressor covers its no-load loss"]


def test_audit_holds_a_step_to_its_band():
    low, high = (machine([0], bands=HALVES, storage_hours=10, initial_level_fraction=level) for level in (0.4, 0.6))
    assert broken(low, charge=1, compressor_on=1, level=4.8, band=0) == []
    assert broken(low, charge=1, compressor_on=1, level=5, band=0) == ["the store balances"]
    assert broken(low, discharge=1, expander_on=1, level=3, band=0) == ["the expander keeps within its rating"]
    assert broken(low, discharge=1, expander_on=1, level=3, band=1) == ["a step's band holds the level at its start"]
    assert broken(high, charge=1, compressor_on=1, level=6.5, band=1) == ["the compressor keeps within its rating"]
    standing = machine([0], {"nonspin": [1]}, bands=HALVES, services=["nonspin"])
    assert broken(standing, nonspin=0.3, level=0, band=0) == ["standby reserve needs the expander off"]


def test_audit_holds_an_award_to_its_response_time():
    ramping, slow = timed("spin", 10, ramp_mw_per_minute=0.03), timed("nonspin", 10, start_minutes=14)
    assert broken(ramping, spin=0.3, expander_on=1, level=1) == []
    for found in (broken(ramping, spin=0.31, expander_on=1, level=1), broken(slow, nonspin=0.01, level=1)):
        assert ["response time" in rule for rule in found] == [True]


def test_random_machines_earn_what_a_second_formulation_finds():
    """Without presolve, SciPy stops short of the optimum on about one of these in a hundred."""
    for seed in range(int(os.environ.get("CAES_SEEDS", "200")) // 40):
        if (best := optimum(problem := random_machine(seed), presolve=True)) is None:
            with pytest.raises(SolveError):
                solve(problem, "scip")
            continue
        near = 1e-5 * problem.plant.discharge_mw * (np.abs(problem.price("energy")).sum() + 10)
        assert -near <= best - solve(problem, "scip").net_revenue <= near + 1.05 * depth_error(problem), seed
