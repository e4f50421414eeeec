from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver.analysis.valuation import value
from solver.dispatch.policy import day_before
from solver.dispatch.solve import bid_curve, solve
from solver.engines.stochastic.spread_chain import SPREADS, learnt, recent_means
from solver.errors import InputError
from solver.inputs.options import Options
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from tests.making import market
from tests.paper import found
from tests.trading import HISTORY_DAYS, blind, like_days

DAY = [30.0] * 3 + [10] + [30] * 14 + [90] + [30] * 5  # buy at 03:00, sell at 18:00
STAGES = ["day-ahead", "real-time", "both"]
GAS_FIRED = {"energy_ratio": 0.5, "heat_rate_kj_per_kwh": 1055.056, "storage_hours": 2}


def without(prices, name):
    return replace(prices, series={key: values for key, values in prices.series.items() if key != name})


@pytest.mark.parametrize("stages", STAGES)
@pytest.mark.parametrize(
    ("rule", "fields", "daily"),
    [
        ("shared", {"vom_per_mwh": 5}, 90 - 10 - 5),
        ("swing", {"round_trip_efficiency": 0.8}, 90 - 10 - 0.25 * 30),
        ("machine", {"min_charge_fraction": 1, "discharge_start_cost": 20, "charge_start_cost": 7}, 90 - 10 - 27),
        ("machine", {"discharge_start_cost": 81}, 0),
        # One MWh bought gives two, which burn 20 each: one sells at 90, and the other at 30.
        ("machine", GAS_FIRED | {"min_discharge_fraction": 1, "min_charge_fraction": 1}, 90 + 30 - 10 - 40),
    ],
)
def test_where_every_day_is_alike_it_earns_the_optimum(stages, rule, fields, daily):
    result = solve(blind(like_days(DAY, HISTORY_DAYS + 3, gas=[20] * 24), rule, stages, **fields), "fast")
    assert sum(result.lines(slice(24, 48)).values()) == approx(daily, abs=1e-6)


def test_with_no_day_ahead_prices_it_bids_on_its_own_forecast():
    result = solve(blind(without(like_days(DAY), DAY_AHEAD_ENERGY), vom_per_mwh=5), "fast")
    assert result.net_revenue == approx(150)
    assert any("no day-ahead prices" in note for note in result.remarks)


@pytest.mark.parametrize(("stages", "earned"), [("day-ahead", 75), ("real-time", 985 + 55), ("both", 985 + 55)])
def test_only_a_bid_catches_a_spike_that_never_came_before(stages, earned):
    """At 10:00 the price is 1,000. The plant sells then, buys again at 30, and still sells at 18:00."""
    prices = like_days(DAY, HISTORY_DAYS + 1)
    prices.series["energy"][-14] = 1000
    assert solve(blind(prices, stages=stages, vom_per_mwh=5), "fast").net_revenue == approx(earned)


def test_it_keeps_energy_for_a_spike_that_comes_on_every_other_day():
    """17:00 pays 100 for sure. 18:00 pays 30 day-ahead, but 2,030 on every other day."""
    day = [30.0] * 17 + [100] + [30] * 6
    prices = like_days(day, 30)
    prices.series["energy"][18::48] = 2030
    result = solve(blind(prices, days=28, vom_per_mwh=1), "fast")
    assert result.schedule["discharge"][[17, 18]] == approx([0, 1])


@pytest.mark.parametrize("stages", ["real-time", "both"])
def test_award_is_held_through_a_spike_with_its_backing(stages):
    prices = like_days([30.0] * 24, HISTORY_DAYS + 1, spin=[7] * 24)
    prices.series["energy"][-5] = 9000
    fields = {"services": ["spin"], "reserve_hours": 1, "initial_level_fraction": 1, "vom_per_mwh": 1}
    result = solve(blind(prices, stages=stages, **fields), "fast")
    assert (result.breakdown["spin"], result.net_revenue) == approx((7 * 24, 7 * 24))


def test_deployed_awards_that_leave_one_way_through_the_day_are_all_held():
    prices = like_days(DAY, HISTORY_DAYS + 3, reg_up=[40] * 24, reg_down=[30] * 12 + [0] * 12)
    live = prices.series["energy"] + np.random.default_rng(1).normal(0, 40, len(prices))
    fields = {"services": ["reg_up", "reg_down"], "reg_up_deployed": 0.23, "reg_down_deployed": 0.11}
    problem = blind(prices.with_series(energy=live), "swing", "both", reserve_hours=0.5, **fields)
    schedule = solve(problem, "fast").schedule
    for service in problem.services:
        assert schedule.award(service.legs[0]) == approx(schedule.sold(service))
        assert schedule.sold(service).sum() > 10


@pytest.mark.parametrize("stages", STAGES)
def test_emptying_the_store_is_no_profit(stages):
    """Prices jump to 100 for good. Whatever it sells of its opening store, it must buy back at 100 / 0.8."""
    prices = like_days(DAY, HISTORY_DAYS + 1)
    for name in ("energy", DAY_AHEAD_ENERGY):
        prices.series[name][-24:] = 100
    result = solve(blind(prices, stages=stages, initial_level_fraction=1, round_trip_efficiency=0.8), "fast")
    assert result.breakdown["store_change"] == approx(-125 * (1 - result.schedule["level"][-1]))
    assert result.net_revenue <= 1e-9


def test_filling_the_store_is_no_profit():
    """It fills at 10 in the last hour, for tomorrow. That MWh would sell for more, but counts at its cost."""
    result = solve(blind(like_days([70.0] + [30] * 22 + [10], HISTORY_DAYS + 1), vom_per_mwh=5), "fast")
    assert (result.breakdown["store_change"], result.net_revenue) == approx((10, 0))


def test_cap_on_cycles_and_minimum_up_time_bind():
    prices = like_days([10.0, 10, 90, 90] * 6)
    problem = blind(prices, "machine", storage_hours=2, min_discharge_fraction=0.5)
    options = Options(limits={"max_cycles_per_day": 2, "min_run_hours": 2}, trading=problem.trading)
    result = solve(replace(problem, options=options), "fast")
    assert result.statistics["delivered_mwh"] == approx(2 * 4)


def test_bid_buys_below_and_sells_above_what_a_stored_mwh_will_fetch():
    """At 17:00 the plant is half full. A MWh that it keeps sells at 90, less 5."""
    day = [60.0] * 18 + [90] + [60] * 5
    result = solve(blind(like_days(day), round_trip_efficiency=0.5, vom_per_mwh=5, initial_level_fraction=0.5), "fast")
    curve = bid_curve(result, 17)
    assert curve.worth == approx(85)
    for (low, high), net_mw in {(-1e9, 42): -1, (43, 89): 0, (91, 1e9): 0.5}.items():
        assert curve.net_mw[(curve.prices > low) & (curve.prices < high)] == approx(net_mw, abs=1e-9)


def test_valuation_has_the_twin_with_hindsight_on_the_engine_that_was_asked_for():
    prices = like_days(DAY, HISTORY_DAYS + 1)
    prices.series["energy"][-14] = 1000
    valuation = value(blind(prices, stages="day-ahead", vom_per_mwh=5), "scip")
    assert (valuation.result.engine, valuation.optimum.engine) == ("fast", "scip")
    assert valuation.kept_share == approx(75 / 1040)


@pytest.mark.parametrize(("stages", "days", "later"), [("day-ahead", 4, "01-08"), ("both", 13, "01-15")])
def test_too_little_history_is_refused_with_the_day_on_which_there_is_enough(stages, days, later):
    with pytest.raises(InputError, match=f"the data has {days}. Set the first day to 2021-{later}"):
        blind(like_days(DAY), stages=stages, days=days)


def test_history_without_gas_is_refused_and_a_short_one_is_noted():
    prices = like_days(DAY, gas=[3] * 24)
    assert "only 14 days" in found(solve(blind(prices), "fast").findings, "short_history")
    prices.series["gas"][: 24 * HISTORY_DAYS] = np.nan
    with pytest.raises(InputError, match="earlier gas price"):
        blind(prices, "machine", **GAS_FIRED)


def test_history_is_among_the_inputs_only_without_hindsight():
    one = blind(like_days(DAY))
    other = replace(one, history=one.history.with_series(energy=5))
    assert one.digest != other.digest
    assert one.trading_as(foresight="perfect").digest == other.trading_as(foresight="perfect").digest


def test_chain_keeps_the_mean_of_a_spiky_spread_and_its_persistence():
    random = np.random.default_rng(0)
    spreads = np.repeat(random.lognormal(0, 1.5, 3000), 8)
    hours = np.arange(len(spreads)) % 24
    chain = learnt(spreads, recent_means(spreads, 1 / 12), hours, np.zeros(len(spreads)), 1 / 12)
    assert chain.chances.sum(axis=2) == approx(1)
    at = chain.place(spreads, spreads)[0]
    assert np.interp(at, np.arange(SPREADS), chain.spreads).mean() == approx(spreads.mean(), rel=1e-3)
    assert (np.diff((chain.spreads @ chain.chances[0, 2])[:13:3]) > 0).all()


def test_day_ahead_alone_plans_on_the_past_and_not_on_the_day_itself():
    """The dear hour moves from 18:00 to 10:00, and the plan still sells at 18:00."""
    moved = [30.0] * 3 + [10] + [30] * 6 + [90] + [30] * 13
    result = solve(blind(market(DAY * 7 + moved), stages="day-ahead", days=7, vom_per_mwh=1), "fast")
    assert result.net_revenue == approx(30 - 10 - 1)


def test_spread_that_comes_every_day_is_expected():
    """Real time is the day-ahead price upside down, in half-hours: dear at 03:00 and cheap at 18:00."""
    prices = like_days(np.repeat(DAY, 2), HISTORY_DAYS + 3)
    result = solve(blind(prices.with_series(energy=100 - prices.series["energy"]), vom_per_mwh=5), "fast")
    assert sum(result.lines(slice(48, 96)).values()) == approx(90 - 10 - 5)


def test_crisis_that_is_over_does_not_shape_the_plan():
    """Three days ago the plant would have sold at 03:00 for 9,000."""
    crisis = [5000.0] * 3 + [9000] + [5000] * 14 + [1000] + [5000] * 5
    result = solve(blind(market(DAY * 5 + crisis + DAY * 3), stages="day-ahead", days=8, vom_per_mwh=5), "fast")
    assert result.net_revenue == approx(75)


def test_awards_that_need_the_plant_to_take_turns_are_held():
    """Spin pays so well that the full plant wastes energy, to sell the MW that it would stop buying."""
    prices = like_days([30.0] * 24, HISTORY_DAYS + 1, spin=[500] * 24)
    fields = {"services": ["spin"], "round_trip_efficiency": 0.5, "initial_level_fraction": 1}
    result = solve(blind(prices, "swing", "both", **fields), "fast")
    assert result.schedule["spin"] == approx(result.schedule["_sold.spin"])
    assert result.schedule["spin"].mean() == approx(1 + 2 / 3 - 1 / 3)


def test_award_that_is_sold_with_no_day_ahead_position_is_backed_in_every_step():
    prices = like_days([1.0] * 48, HISTORY_DAYS + 1, spin=[500] * 48)
    schedule = solve(blind(prices, "swing", services=["spin"], reserve_hours=1), "fast").schedule
    assert (schedule["level"] >= schedule["spin"] - 1e-9).all() and schedule["spin"].sum() > 40


def test_each_month_has_its_own_change_in_the_store():
    """It buys at 10 in January's last hour, and sells at 70 in February's first."""
    prices = market(([70.0] + [30] * 22 + [10]) * 9, start="2021-01-24")[: 8 * 24 + 12]
    result = solve(blind(prices, stages="day-ahead", days=7, vom_per_mwh=5), "fast")
    assert [result.lines(steps)["store_change"] for steps in (slice(24), slice(24, None))] == approx([10, -10])


def test_plan_that_the_time_limit_stops_is_told(monkeypatch):
    planned = day_before.plan_quickly
    monkeypatch.setattr(day_before, "plan_quickly", lambda *given: replace(planned(*given), timed_out=True))
    result = solve(blind(like_days(DAY), stages="both"), "fast")
    assert "stopped 2 of the daily plans" in found(result.findings, "solver_warning")
