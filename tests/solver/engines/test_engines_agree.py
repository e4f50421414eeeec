"""The engines check each other. CAES_SEEDS=20000 makes these tests a long campaign."""

import json
import os
from dataclasses import replace

import pytest

from caesgui import api
from caesgui.pages.answer import proof_text
from solver.analysis.valuation import Valuation, best_proven
from solver.dispatch.solve import solve
from solver.engines import highs
from solver.engines.dynamic import piecewise, search
from solver.engines.methods import method_for
from solver.inputs.options import Options
from solver.results.agreement import disagreement
from tests.against_scip import Unproven, attempt, hold_against_scip, rounding
from tests.making import SHARED, case, market, needs_shared, random_case, synthetic_market, with_random_products
from tests.real_machines import in_windows, machine_with_options

SEEDS = int(os.environ.get("CAES_SEEDS", "100"))
ODD = api.Plant(
    preset="conventional-caes",
    discharge_mw=317,
    charge_mw=203,
    energy_ratio=0.683,
    min_discharge_fraction=0.13,
    min_charge_fraction=0.57,
)


def batches(count):
    return [range(first, min(first + 20, count)) for first in range(0, count, 20)]


def each_provable(seeds, check):
    unproven = 0
    for seed in seeds:
        try:
            check(seed)
        except Unproven:
            unproven += 1
    assert unproven <= len(seeds) // 4


def assert_same_optimum(problem, seed, seconds=3):
    fast, exact = attempt(problem, "fast"), attempt(problem, "scip", seconds)
    assert (fast is None) == (exact is None), seed
    if fast:
        lost = fast.gap * abs(exact.net_revenue)
        assert fast.net_revenue == pytest.approx(exact.net_revenue, rel=1e-7, abs=rounding(problem) + lost), seed


@pytest.mark.parametrize("seeds", batches(SEEDS), ids=str)
def test_dynamic_programme_finds_what_scip_proves_best(seeds):
    each_provable(seeds, lambda seed: assert_same_optimum(random_case(seed, ("spin", "nonspin"), 16), seed))


@pytest.mark.parametrize("seeds", batches(SEEDS // 5), ids=str)
def test_fast_engine_finds_what_scip_proves_best_with_regulation_and_backing(seeds):
    each_provable(seeds, lambda seed: assert_same_optimum(random_case(seed, most_steps=10), seed))


@pytest.mark.parametrize("seeds", batches(SEEDS // 5), ids=str)
def test_engines_agree_over_windows_with_lookahead(seeds):
    def check(seed):
        problem = random_case(seed, ("spin", "nonspin"), 24)
        problem = replace(
            problem, operation=problem.operation.changed(window_hours=1 + seed % 5, lookahead_hours=seed % 3)
        )
        fast, exact = attempt(problem, "fast"), attempt(problem, "scip")
        if fast and exact:
            assert not disagreement(fast, exact), seed

    each_provable(seeds, check)


@pytest.mark.parametrize("seeds", batches(SEEDS // 2), ids=str)
def test_dynamic_programme_takes_any_plain_products(seeds):
    def check(seed):
        problem = with_random_products(random_case(seed, (), 12), seed, plain=True)
        if problem.plant.rule == "machine":
            assert method_for(problem, "fast") == "dynamic"
            assert_same_optimum(problem, seed)

    each_provable(seeds, check)


@pytest.mark.parametrize("seeds", batches(SEEDS // 5), ids=str)
def test_engines_agree_on_random_products_over_windows(seeds):
    def check(seed):
        problem = with_random_products(random_case(seed, (), 10), seed)
        problem = replace(problem, operation=problem.operation.changed(window_hours=seed % 4, lookahead_hours=seed % 3))
        fast, exact = attempt(problem, "fast"), attempt(problem, "scip")
        if fast and exact:
            assert not disagreement(fast, exact), seed

    each_provable(seeds, check)


@pytest.mark.parametrize("seeds", batches(SEEDS // 2), ids=str)
def test_general_programme_takes_every_option_together(seeds):
    def check(seed):
        problem = machine_with_options(seed, 10)
        result = hold_against_scip(in_windows(problem, seed // 5) if seed % 5 == 1 else problem, smoothed=seed % 3 == 2)
        assert not result or "HiGHS" not in result.method or problem.plant.self_discharge_per_hour, seed

    each_provable(seeds, check)


@pytest.mark.parametrize("seeds", batches(SEEDS // 2), ids=str)
def test_pruning_and_checkpoints_change_no_long_optimum(seeds, monkeypatch):
    def check(seed):
        problem = random_case(seed, ("spin", "nonspin"), 300)
        if problem.plant.rule != "machine" or problem.plant.min_discharge_fraction > 0.9:
            return
        with monkeypatch.context() as patch:
            patch.setattr(search, "LONGEST_PRUNED", 0)
            patch.setattr(search, "VALUE_ROWS", 16 * piecewise.MOST_PIECES + 3000)
            plain = attempt(problem, "fast")
        pruned = attempt(problem, "fast")
        assert (plain is None) == (pruned is None), seed
        if plain:
            assert pruned.net_revenue == pytest.approx(plain.net_revenue, rel=1e-8, abs=1e-6), seed

    each_provable(seeds, check)


@pytest.mark.parametrize(
    "changes", [{}, {"min_charge_fraction": 1}, {"discharge_start_cost": 900, "charge_start_cost": 70}]
)
def test_real_valued_plant_over_three_days(changes):
    operation = api.Operation(services=["spin", "nonspin"])
    assert_same_optimum(
        api.Case(ODD.changed(**changes), synthetic_market(3), operation, api.SolverSettings(gap=0)),
        changes,
        seconds=120,
    )


def test_machine_that_only_runs_flat_out_finds_the_isolated_way_back():
    fields = {"min_charge_fraction": 1, "min_discharge_fraction": 1, "round_trip_efficiency": 2 / 3, "storage_hours": 9}
    result = solve(case([1, 1, 1, 1, 50, 50, 50], "machine", end_level="initial", **fields), "fast")
    assert result.net_revenue == pytest.approx(2 * 50 - 3)


@pytest.mark.parametrize(
    ("rule", "fields", "method"),
    [
        ("machine", {"services": ["spin"], "no_load_store_fraction": 0.1}, "Exact dynamic programme"),
        ("swing", {"reserve_hours": 2}, "Exact dynamic programme"),
        ("shared", {"services": ["spin"]}, "CVXPY with HiGHS"),
        ("machine", {"services": ["spin"], "reserve_hours": 1}, "General dynamic programme"),
        ("machine", {"services": ["reg_up"]}, "General dynamic programme"),
        ("machine", {"bands": [{"up_to": 0.5}, {"up_to": 1}]}, "General dynamic programme"),
        ("machine", {"services": ["spin"], "products": {"spin": {"block_hours": 2}}}, "CVXPY with HiGHS"),
        ("machine", {"options": Options(limits={"max_cycles_per_day": 1})}, "CVXPY with HiGHS"),
    ],
)
def test_result_names_the_method_that_ran(rule, fields, method):
    result = solve(case(market([1, 2], spin=[1, 1], reg_up=[1, 1]), rule, **fields), "fast")
    assert (result.engine, result.method) == ("fast", method)


def test_scip_asks_twice_before_it_says_that_there_is_no_schedule():
    """A full store whose band stops the expander: standing idle is the only schedule."""
    assert hold_against_scip(machine_with_options(427)).statistics["delivered_mwh"] == 0


def test_too_many_pieces_go_to_highs(monkeypatch):
    monkeypatch.setattr(piecewise, "backward", lambda *_: piecewise.TOO_MANY_PIECES)
    result = solve(case([10, 50], "machine"), "fast")
    assert "HiGHS" in result.method and result.net_revenue == pytest.approx(40)


def test_linear_programme_keeps_its_model_and_basis_when_only_costs_change():
    first = api.Case(api.Plant(preset="battery"), synthetic_market(7), api.Operation(services=["spin", "reg_up"]))
    second = replace(first, plant=first.plant.changed(vom_per_mwh=0.2))
    highs.models.clear()
    cold = solve(second, "fast")
    from_nothing = highs.models.get(second).highs.getInfo().simplex_iteration_count
    solve(first, "fast")
    assert solve(second, "fast").net_revenue == pytest.approx(cold.net_revenue, rel=1e-8)
    assert highs.models.get(first).highs.getInfo().simplex_iteration_count < from_nothing / 3


def test_confirmation_keeps_the_fast_figure_unless_scips_is_better_proven_or_contradicts_it():
    problem = case([10, 50])
    fast, scip = solve(problem, "fast"), solve(problem)
    idle = replace(solve(case([50, 50]), "fast"), case=problem)

    def settled(fast, scip):
        return Valuation({"main": fast}).confirmed_by(Valuation({"main": scip}))

    agreed = settled(fast, scip)
    assert (agreed.result.engine, agreed.is_confirmed, proof_text(agreed)) == ("fast", True, "Exact; confirmed by SCIP")
    assert proof_text(settled(fast, replace(scip, gap=0.005))) == "Exact; confirmed by SCIP to within 0.5%"
    stopped = settled(fast, replace(scip, gap=0.9))
    assert not stopped.is_confirmed and proof_text(stopped).endswith("SCIP stopped at a gap of 90.0%")
    assert settled(replace(fast, gap=0.02), scip).result.engine == "scip"
    for disputed in (settled(idle, scip), settled(fast, replace(idle, engine="scip"))):
        assert disputed.result.net_revenue == pytest.approx(fast.net_revenue) and fast.net_revenue > 0
        assert not disputed.is_confirmed and "disagree" in proof_text(disputed) and len(disputed.result.warnings) == 1


def test_scips_own_result_is_not_confirmed_if_it_stopped_far_from_a_proof():
    problem = case([10, 50])
    fast, scip = solve(problem, "fast"), solve(problem)
    fast, proven, loose = (Valuation({"main": each}) for each in (fast, scip, replace(scip, gap=0.3)))
    assert proven.is_confirmed and not loose.is_confirmed and proof_text(loose) == "Gap 30.000%; by SCIP"
    allowed = replace(loose.result, case=replace(problem, settings=problem.settings.changed(gap=0.3)))
    assert "wide_gap" in [each.code for each in allowed.findings]
    assert best_proven([loose, fast], problem) is fast and best_proven([fast, loose, proven], problem) is proven


def test_schedule_that_is_not_the_best_is_called_a_disagreement():
    problem = case([10, 50])
    assert "disagree" in disagreement(solve(problem), replace(solve(case([50, 50]), "fast"), case=problem))


@needs_shared
@pytest.mark.parametrize("folder", ["cases", "cases/plants"])
def test_every_case_on_real_prices(folder):
    for name, wanted in json.loads((SHARED / folder / "expected.json").read_text()).items():
        assert solve(api.load(SHARED / folder / f"{name}.toml").case, "fast").net_revenue == pytest.approx(
            wanted["net_revenue"], rel=1e-6 if wanted["fast_is_exact"] else 2e-4
        ), name
