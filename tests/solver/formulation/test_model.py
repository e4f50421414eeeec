"""Cases small enough to check on paper."""

import pytest

from caesgui.api import InputError, SolveError
from solver.dispatch.solve import solve
from solver.engines.methods import ENGINES
from tests.making import case, market


@pytest.fixture(params=ENGINES)
def run(request):
    return lambda *arguments, **fields: solve(case(*arguments, **fields), request.param)


@pytest.mark.parametrize("rule", ["machine", "shared", "swing"])
def test_buys_low_and_sells_what_is_left_after_losses(run, rule):
    result = run([10, 50], rule, round_trip_efficiency=0.8, vom_per_mwh=5)
    assert result.breakdown["energy_purchases"] == pytest.approx(-10)
    assert result.breakdown["energy_sales"] == pytest.approx(40)
    assert result.net_revenue == pytest.approx(40 - 10 - 4)


@pytest.mark.parametrize("step", [5, 15, 20, 30, 60])
def test_the_step_length_does_not_change_the_money(run, step):
    prices = market([10] * (60 // step) + [50] * (60 // step), step)
    assert run(prices, "machine").net_revenue == pytest.approx(40)


def test_gas_fired_plant_delivers_more_than_it_buys_and_pays_for_fuel(run):
    result = run(market([10, 50], gas=[99, 3]), "machine", energy_ratio=0.72, heat_rate_kj_per_kwh=4220)
    fuel = 4.22 / 1.055056
    assert result.net_revenue == pytest.approx(50 - 7.2 - 3 * fuel)
    assert result.statistics["fuel_mmbtu"] == pytest.approx(fuel)
    assert result.statistics["co2_tonnes"] == pytest.approx(fuel * 0.05306)


def test_charging_machine_sells_spin_once_on_its_load_and_nonspin_at_full_rating(run):
    result = run(
        market([1], spin=[7], nonspin=[2]),
        "machine",
        discharge_mw=3,
        charge_mw=2,
        min_discharge_fraction=0.2,
        services=["spin", "nonspin"],
    )
    assert (result.breakdown["spin"], result.breakdown["nonspin"]) == pytest.approx((14, 6))


def test_expander_runs_at_least_load_to_sell_its_headroom(run):
    prices = market([5], spin=[20])
    result = run(prices, "machine", min_discharge_fraction=0.2, initial_level_fraction=1, services=["spin"])
    assert result.net_revenue == pytest.approx(0.2 * 5 + 0.8 * 20)
    assert result.mode_shares()["part_discharge"] == 1


def test_negative_reserve_prices_are_declined(run):
    result = run(market([10, 50], spin=[-3, -3], nonspin=[-1, -1]), "machine", services=["spin", "nonspin"])
    assert result.net_revenue == pytest.approx(40)


def test_least_load_that_does_not_fit_keeps_the_plant_idle(run):
    assert run([0, 100], "machine", storage_hours=0.4, min_charge_fraction=0.5).net_revenue == 0


def test_start_cost_keeps_the_expander_on_through_a_dip(run):
    fields = {"storage_hours": 3, "initial_level_fraction": 1, "min_discharge_fraction": 0.5}
    result = run([100, -10, 100], "machine", discharge_start_cost=20, **fields)
    assert result.net_revenue == pytest.approx(200 - 5 - 20)
    assert result.statistics["discharge_starts"] == 1


def test_expander_stays_on_across_a_window_seam(run):
    result = run(
        [50] * 4, "machine", storage_hours=4, initial_level_fraction=1, discharge_start_cost=30, window_hours=2
    )
    assert result.net_revenue == pytest.approx(200 - 30)


def test_lookahead_carries_energy_into_the_next_window(run):
    assert run([20, 10, 50, 0], window_hours=2).net_revenue == pytest.approx(0)
    assert run([20, 10, 50, 0], window_hours=2, lookahead_hours=1).net_revenue == pytest.approx(40)


def test_each_window_ends_at_the_initial_level_and_the_last_may_be_short(run):
    result = run([10, 50, 60, 20, 99], window_hours=2, initial_level_fraction=0.5, end_level="initial")
    assert result.schedule["level"] == pytest.approx([1, 0.5, 0, 0.5, 0.5])


def test_self_discharge_and_least_level(run):
    assert run([0, 100], self_discharge_per_hour=0.1).net_revenue == pytest.approx(90)
    assert run([100], min_level_fraction=0.25, initial_level_fraction=1).net_revenue == pytest.approx(75)


def test_only_a_linear_rule_takes_turns_within_a_step(run):
    fields = {"round_trip_efficiency": 0.5, "initial_level_fraction": 1}
    assert run([-30], "shared", **fields).net_revenue == pytest.approx(30 * (2 / 3 - 1 / 3))
    assert run([-30], "machine", **fields).net_revenue == 0


def test_swing_sells_up_from_a_charging_position_and_shared_does_not(run):
    prices = market([0], spin=[10])
    assert run(prices, "shared", services=["spin"]).net_revenue == pytest.approx(10)
    assert run(prices, "swing", services=["spin"]).net_revenue == pytest.approx(20)


def test_reserve_hours_limit_the_award_to_what_the_store_can_back(run):
    result = run(
        market([1000], spin=[10]), services=["spin"], reserve_hours=2, initial_level_fraction=0.5, end_level="initial"
    )
    assert result.net_revenue == pytest.approx(2.5)


def test_two_way_regulation_is_paid_once(run):
    result = run(market([0], regulation=[12]), services=["regulation"])
    assert result.net_revenue == pytest.approx(6)
    assert result.breakdown["reg_up"] == result.breakdown["reg_down"] == pytest.approx(3)


def test_deployed_regulation_is_settled_as_energy_and_drawn_from_the_store(run):
    result = run(market([8], reg_up=[30]), services=["reg_up"], reg_up_deployed=0.25, initial_level_fraction=1)
    assert result.net_revenue == pytest.approx(30 + 2)
    assert result.schedule["level"] == pytest.approx([0.75])


def test_machine_regulates_between_its_least_load_and_its_rating(run):
    fields = {"min_discharge_fraction": 0.2, "min_charge_fraction": 1, "initial_level_fraction": 1}
    assert run(market([0], regulation=[10]), "machine", services=["regulation"], **fields).net_revenue == pytest.approx(
        4
    )


def test_called_spin_is_delivered(run):
    result = run(market([20], spin=[5], spin_call=[1]), services=["spin"], initial_level_fraction=1)
    assert result.net_revenue == pytest.approx(25)
    assert result.schedule["level"] == pytest.approx([0])


def test_window_that_fails_is_named(run):
    fields = {"min_charge_fraction": 1, "min_discharge_fraction": 1, "self_discharge_per_hour": 0.01}
    with pytest.raises(SolveError, match=r"window from 2021-01-01 00:00.*No schedule can meet"):
        run([1, 2], "machine", initial_level_fraction=0.5, end_level="initial", **fields)


def test_years_go_by_the_market_clock_and_part_years_say_so(run):
    result = run(market([10, 50] * 3, start="2019-12-31 22:00", zone="America/Chicago"))
    assert [(each.year.number, each.net_revenue) for each in result.years] == [(2019, 40), (2020, 80)]
    assert result.years[1].net_revenue_per_kw_year == pytest.approx(80 / 1000 * 8784 / 4)
    assert sum(result.breakdown.values()) == result.net_revenue
    assert "Part year" in result.notes[0]


@pytest.mark.parametrize(
    ("prices", "fields", "message"),
    [
        (market([1, 2]), {"services": ["spin"]}, "'spin' is chosen, but the data has no spin price"),
        (market([1, 2]), {"heat_rate_kj_per_kwh": 4000}, "no gas price"),
        (market([1, 2], spin=[1, None]), {"services": ["spin"]}, r"spin price.* blank at 2021-01-01 01:00"),
        (market([1, 2]), {"min_charge_fraction": 0.2}, "belongs to the machine rule"),
        (market([1, 2]), {"energy_ratio": 1.2, "round_trip_efficiency": 0.8}, "Exactly one"),
        (market([1, 2]), {"round_trip_efficiency": 1.2}, "burns no gas"),
        (market([1, 2]), {"storage_hour": 4}, "Did you mean 'storage_hours'"),
        (market([1, 2]), {"storage_hours": True}, "must be a number"),
        (market([1, 2]), {"storage_hours": float("nan")}, "finite"),
        (market([1, 2]), {"services": ["regulation", "reg_up"]}, "either"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(prices, fields, message):
    with pytest.raises(InputError, match=message):
        case(prices, **fields)


def test_blank_in_an_unused_series_does_no_harm(run):
    assert run(market([10, 50], spin=[None, 1])).net_revenue == pytest.approx(40)
