"""The general dynamic programme, on paper and against itself. test_engines_agree.py holds it against SCIP."""

from dataclasses import replace
from threading import Event

import pytest

from caesgui import api
from solver.dispatch.solve import solve
from solver.engines.general import accuracy, commitment, packing, shortcut, work
from solver.errors import Cancelled
from solver.inputs.options import Options
from solver.runner import Runner
from tests.against_scip import attempt, rounding
from tests.making import synthetic_market
from tests.real_machines import machine, machine_with_options

GENERAL = "General dynamic programme"


def real_plant(days=7, **settings):
    plant = api.Plant(preset="conventional-caes", charge_mw=71.3, no_load_store_fraction=0.15, discharge_start_cost=900)
    operation = api.Operation(services=["spin", "nonspin", "reg_up"], reserve_hours=1, reg_up_deployed=0.15)
    options = Options(limits={"min_run_hours": 3})
    return api.Case(plant, synthetic_market(days), operation, api.SolverSettings(**settings), options=options)


def earned(problem):
    result = solve(problem, "fast")
    assert result.method == GENERAL
    return result.net_revenue


def test_backing_shares_the_store_between_output_and_spin():
    """0.6 MWh is stored. d + 2 sp ≤ 0.6, and a MWh earns 10 as energy or 30 / 2 as backing, so d stays at its least."""
    fields = {"services": ["spin"], "reserve_hours": 2, "initial_level_fraction": 0.6, "min_discharge_fraction": 0.2}
    assert earned(machine([10], {"spin": [30]}, **fields)) == pytest.approx(0.2 * 10 + 0.2 * 30)


def test_least_run_holds_the_expander_through_a_bad_hour():
    limits = Options(limits={"min_run_hours": 2})
    fields = {"storage_hours": 2, "initial_level_fraction": 1, "min_discharge_fraction": 0.5, "options": limits}
    assert earned(machine([-40, 100, -10, -30], **fields | {"vom_per_mwh": 5})) == pytest.approx(95 - 0.5 * 15 + 30)


def test_level_on_an_edge_takes_the_better_band_at_each_step():
    """Half full, it charges with the lower band's whole rating; full, it discharges with the upper band's."""
    bands = [{"up_to": 0.5, "discharge": 0.1}, {"up_to": 1, "charge": 0.1}]
    assert earned(machine([1, 50, 50], storage_hours=2, initial_level_fraction=0.5, bands=bands)) == pytest.approx(99)


def test_depth_is_met_within_the_gap_of_its_curve():
    """30 a (1 − a / 1.3) is greatest at a = 0.65, which no tangent need touch."""
    problem = machine([0], {"nonspin": [30]}, services=["nonspin"], products={"nonspin": {"market_mw": 1.3}})
    result = solve(replace(problem, settings=api.SolverSettings()), "fast")
    assert result.gap <= 1e-4 and result.net_revenue <= 9.75 <= result.net_revenue * (1 + result.gap) + 1e-9


def test_seam_with_no_schedule_is_planned_again_by_the_same_method():
    """Starting in the second hour would earn 100, but the third would then have no air."""
    fields = {"initial_level_fraction": 1, "min_discharge_fraction": 0.4, "window_hours": 2}
    result = solve(machine([-50, 100, 0], options=Options(limits={"min_run_hours": 2}), **fields), "fast")
    assert (result.method, result.net_revenue) == (GENERAL, pytest.approx(60))


@pytest.mark.parametrize(
    "ways",
    [
        {(packing, "MOST_STRIPS"): 0, (shortcut, "applies"): lambda *_: False},
        {(shortcut, "applies"): lambda *_: False},
    ],
    ids=["traced", "tiled"],
)
def test_every_way_through_a_step_gives_one_optimum(ways, monkeypatch):
    for seed in range(40):
        problem = machine_with_options(seed, 40)
        if problem.has_depth or min(problem.plant.min_charge_fraction, problem.plant.min_discharge_fraction) == 1:
            continue
        usual = attempt(problem, "fast")
        with monkeypatch.context() as patch:
            for place, value in ways.items():
                patch.setattr(*place, value)
            other = attempt(problem, "fast")
        assert (usual is None) == (other is None), seed
        if usual and not problem.options.price_impact.is_on:
            assert other.net_revenue == pytest.approx(usual.net_revenue, abs=rounding(problem)), seed


def test_checkpoints_change_nothing(monkeypatch):
    whole = earned(real_plant())
    monkeypatch.setattr(work, "VALUE_ROWS", 9000)
    assert earned(real_plant()) == pytest.approx(whole, rel=1e-10)


@pytest.mark.parametrize("gap", [1e-2, 1e-4])
def test_smoothed_answer_is_within_its_gap_of_the_exact_one(gap, monkeypatch):
    exact = solve(real_plant(gap=0), "fast")
    monkeypatch.setattr(accuracy, "EXACT_PIECES", 0)
    found = solve(real_plant(gap=gap), "fast")
    assert exact.gap == 0 < found.gap <= gap
    assert found.net_revenue - 1e-6 <= exact.net_revenue <= found.net_revenue * (1 + found.gap) + 1e-6


def test_too_many_states_go_to_highs_and_the_result_says_so(monkeypatch):
    monkeypatch.setattr(commitment, "MOST_STATES", 2)
    result = solve(machine([10, 10, 50, 50], options=Options(limits={"min_run_hours": 2})), "fast")
    assert "HiGHS" in result.method and result.net_revenue == pytest.approx(40)


def test_window_at_the_time_limit_takes_a_draft_and_is_named():
    best, stopped = (solve(real_plant(15, time_limit_seconds=seconds), "fast") for seconds in (600, 1e-9))
    assert stopped.method == GENERAL and stopped.gap > 1e-4 and stopped.net_revenue < best.net_revenue
    assert ["2025-01-15" in warning for warning in stopped.warnings] == [False, True]


def test_each_window_is_a_step_of_progress_and_a_chance_to_cancel():
    heard, cancel = [], Event()

    def hear(done, expected):
        heard.append((done, expected))
        if done == 1:
            cancel.set()

    with pytest.raises(Cancelled):
        solve(real_plant(28), "fast", Runner(progress=hear, cancel=cancel))
    assert heard == [(0, 2), (1, 2)]
