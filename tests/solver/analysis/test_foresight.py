"""Back-casts, plans on a forecast and actual schedules, on days that can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from solver.analysis import foresight
from solver.analysis.forecast import Forecaster, taken_as_known
from solver.dispatch.followed_plan import followed
from solver.dispatch.solve import solve
from solver.engines.plan import Plan
from solver.errors import GapError, InputError, SolveError
from solver.inputs.options import Options
from solver.schedules.schedule import Schedule
from tests.making import case, market

SPRING, AUTUMN = ({"start": day, "zone": "America/Chicago"} for day in ("2021-03-12", "2021-11-05"))
SECOND_DAY = {"outages": [{"first_day": "2021-01-02", "last_day": "2021-01-02"}]}
KNOWN = "Taken as known in planning on a forecast: "


def alike(steps, cheap=3, dear=18, **clock):
    """Each day has an hour at 10 and one at 50, and is otherwise at 30. With wear of 25, only that trade pays: 15."""
    prices = market([30] * steps, **clock)
    hour = (prices.times + prices.offsets) // 3600 % 24
    return prices.with_series(energy=np.select([hour == cheap, hour == dear], [10, 50], 30))


def worn(prices, rule="shared", **fields):
    return case(prices, rule, vom_per_mwh=25, **fields)


def without(prices, first, stop):
    return prices[(np.arange(len(prices)) < first) | (np.arange(len(prices)) >= stop)]


def having(problem, **options):
    return replace(problem, options=Options(**options))


def back_cast(problem, lag=24):
    notes = []
    return foresight.back_cast(solve(problem, "fast"), lag, notes.append), notes


@pytest.mark.parametrize(
    ("prices", "unknown"),
    [
        (without(alike(96), 30, 36), 24),
        (without(alike(96), 6, 12), 18),
        (alike(95, **SPRING), 24),
        (alike(97, **AUTUMN), 24),
        (alike(4 * 97, step=15, **AUTUMN), 96),
        (alike(96, start="2021-01-01 01:00"), 24),
    ],
)
def test_back_cast_of_like_days_earns_each_day_whatever_the_gaps_and_the_clock(prices, unknown):
    earned, notes = back_cast(worn(prices))
    assert np.isnan(earned).tolist() == [True] * unknown + [False] * (len(prices) - unknown)
    assert (np.nansum(earned), notes) == (pytest.approx(45), [])


def test_back_cast_by_part_of_a_day_goes_by_elapsed_time():
    prices = market([10, 50, 20, 45, 5, 70], 45, "2021-03-14 01:00", "America/Chicago")
    problem = case(prices, storage_hours=0.75)
    assert back_cast(problem, 1.5)[0][2:] == pytest.approx(0.75 * np.array([-20, 45, -5, 70]))
    assert back_cast(problem, 3.75)[0][5:] == pytest.approx([-0.75 * 70])


def test_back_cast_by_nothing_is_the_optimum_even_in_an_hour_that_comes_twice():
    prices = market([30, 10, 50, 30], start="2021-11-07", zone="America/Chicago")
    assert back_cast(worn(prices), 0)[0] == pytest.approx([0, -10, 25, 0])


def test_back_cast_longer_than_the_clocks_span_goes_by_elapsed_time():
    earned, _ = back_cast(worn(alike(25, start="2021-11-07", zone="America/Chicago")))
    assert np.isnan(earned).sum() == 24


@pytest.mark.parametrize("lag", [-1, 0.5, 4, np.nan])
def test_lag_is_whole_steps_within_the_span(lag):
    with pytest.raises(
        InputError, match=rf"^A lag of {lag:g} h cannot be used\. Give a whole number of steps, shorter"
    ):
        back_cast(case([1, 2, 3, 4]), lag)


def test_back_cast_does_not_sell_what_a_gap_kept_it_from_buying():
    """The second day's purchase falls in the gap, and the optimum of that day gives the third none to repeat."""
    earned, notes = back_cast(worn(without(alike(96), 27, 28)))
    assert np.nansum(earned) == pytest.approx(15)
    assert notes == [
        "The back-cast by 24 h is cut back in 1 of its steps, to what the state of charge and the site allow."
    ]


def test_back_cast_that_the_clock_change_would_break_goes_by_elapsed_time():
    """Moved on the clock, a run through the skipped hour is too short."""
    prices = market([40, 5, 5, 40] + [30] * 24, start="2021-03-13", zone="America/Chicago")
    fields = {"storage_hours": 2, "min_charge_fraction": 1, "vom_per_mwh": 25}
    problem = having(
        case(prices.with_series(energy=prices.series["energy"] - 9), "machine", **fields), limits={"min_run_hours": 2}
    )
    earned, notes = back_cast(problem)
    assert np.nansum(earned) == pytest.approx(-2 * 21 + 21 - 25)
    assert notes[0].startswith("The back-cast by 24 h is by elapsed time. Moved on the market's clock, at 2021-03-14")


def test_back_cast_that_answers_calls_from_an_empty_store_is_refused():
    prices = replace(market([50] * 4, spin=[5] * 4, spin_call=[0, 0, 1, 1]), label="Hub")
    with pytest.raises(InputError, match=r"^Hub: The moved schedule fails its audit: at 2021-01-01 02:00.* Plan on a"):
        back_cast(case(prices, services=["spin"], vom_per_mwh=9), 2)


def test_back_cast_whose_calls_the_store_can_answer_has_a_figure():
    prices = market([0, 0, 20, 7], spin=[9, 9, 6, 8], spin_call=[0, 0, 1, 0])
    earned, notes = back_cast(case(prices, services=["spin"], vom_per_mwh=15, initial_level_fraction=1), 2)
    assert (earned[2:].tolist(), notes) == ([6 + 20 - 15, 8], [])


def test_back_cast_is_refused_for_a_farm_or_an_outage_but_not_for_a_line_or_an_outage_in_another_year():
    problem = worn(alike(48).with_series(wind=1))
    for options in ({"limits": SECOND_DAY}, {"renewable": {"capacity_mw": 1}}):
        with pytest.raises(
            InputError, match=r"^A moved schedule would not fit .* outages\. Use a scenario without them"
        ):
            back_cast(having(problem, **options))
    long_ago = {"outages": [{"first_day": "2020-01-02", "last_day": "2020-01-02"}]}
    assert np.nansum(back_cast(having(problem, limits=long_ago, renewable={"line_mw": 0.4}))[0]) == pytest.approx(6)


@pytest.mark.parametrize(
    ("prices", "days"),
    [
        (alike(96), 3),
        (without(alike(96), 30, 36), 3),
        (alike(95, **SPRING), 3),
        (alike(97, **AUTUMN), 3),
        (alike(60, cheap=14, start="2021-01-01 12:00"), 2),
    ],
)
def test_plan_on_like_days_earns_each_day_after_the_first(prices, days):
    assert foresight.on_forecast(worn(prices)).sum() == pytest.approx(15 * days)


def test_forecast_is_the_mean_of_yesterday_and_a_week_before():
    problem = case(np.repeat(10 * np.arange(12), 24) + np.tile(np.arange(24), 12))
    assert Forecaster(problem).expected(144, 168, 240).price("energy")[[0, 29]].tolist() == [50, 55]
    assert Forecaster(problem).expected(192, 216, 288).price("energy")[[0, 29]].tolist() == [40, 50]


def test_time_of_day_that_yesterday_lacks_comes_from_the_day_before_or_the_mean():
    problem = case(without(market([7, 8] + [3] * 70, start="2021-01-01 22:00"), 24, 25))
    assert Forecaster(problem).expected(2, 25, 30).price("energy")[[0, 22]].tolist() == [7.5, 8]
    assert Forecaster(problem).expected(25, 49, 49).price("energy")[[22, 23]].tolist() == [7, 3]


def test_imported_forecast_is_known_one_day_at_a_time():
    """The rise to 90 on the last day is not bought for."""
    energy = np.repeat([10, 11, 90], 24)
    problem, notes = worn(market(energy, forecast=energy)), []
    assert not foresight.on_forecast(problem, True, notes.append).any()
    assert notes == [KNOWN + "each day's imported forecast, from the day before."]
    assert Forecaster(problem, energy + 1.0).expected(24, 48, 72).price("energy")[[0, 24]].tolist() == [12, 12]


def test_first_day_on_an_imported_forecast_knows_that_gas_is_not_free():
    prices = alike(24)
    problem = case(prices.with_series(forecast=prices.series["energy"], gas=45), heat_rate_kj_per_kwh=1055.056)
    assert not foresight.on_forecast(problem, imported=True).any()


@pytest.mark.parametrize(("run", "hours"), [(0, 96), (72, 96), (73, 120), (97, 144)])
def test_day_is_planned_with_three_more_in_view_or_with_a_least_run(run, hours, monkeypatch):
    seen = []

    def idle(horizon, state):
        seen.append(len(horizon.market))
        return Plan(Schedule({"level": np.zeros(len(horizon.market))}), 0, 0)

    monkeypatch.setattr(foresight, "plan_quickly", idle)
    foresight.forecast_schedule(having(case([1] * 168, "machine"), limits={"min_run_hours": run}))
    assert seen == [min(hours, left) for left in range(168, 0, -24)]


def test_plan_that_cannot_end_at_the_initial_level_says_so():
    fields = {"initial_level_fraction": 0.5, "self_discharge_per_hour": 0.01, "end_level": "initial"}
    notes = []
    foresight.on_forecast(
        having(
            worn(
                [10] * 48, storage_hours=4, initial_level_fraction=1, self_discharge_per_hour=0.01, end_level="initial"
            ),
            limits=SECOND_DAY,
        ),
        tell=notes.append,
    )
    assert notes[0] == KNOWN + "the outages."
    assert notes[1].startswith("The plan on past prices ends with 3.14") and notes[1].endswith("not the initial 4.")
    foresight.on_forecast(worn([10] * 48, **fields), tell=notes.append)
    foresight.on_forecast(worn([10] * 48, **fields | {"end_level": "free"}), tell=notes.append)
    assert len(notes) == 2


def test_plan_names_an_outage_that_it_cannot_survive():
    fields = {"min_level_fraction": 0.5, "initial_level_fraction": 0.5, "self_discharge_per_hour": 0.1}
    with pytest.raises(SolveError, match="the outage from 2021-01-02"):
        foresight.on_forecast(having(worn([10] * 48, **fields), limits=SECOND_DAY))


def test_call_is_answered_from_the_store_and_then_nothing_is_offered():
    prices = market([20] * 48, forecast=[20] * 48, spin=[5] * 48, spin_call=np.arange(48) == 26)
    notes = []
    earned = foresight.on_forecast(worn(prices, services=["spin"], initial_level_fraction=1), True, notes.append)
    assert earned[24:] == pytest.approx([5, 5, 5 + 20 - 25] + [0] * 21)
    assert notes[1].startswith("The plan on the imported forecast is cut back in 21 of its steps")


def test_plan_charges_only_from_the_wind_that_comes():
    prices = alike(72).with_series(wind=np.repeat([1, 0.25, 1], 24))
    notes = []
    problem = having(worn(prices), renewable={"capacity_mw": 1, "grid_charging": False})
    earned = foresight.on_forecast(problem, tell=notes.append)
    assert earned.reshape(3, 24).sum(axis=1) == pytest.approx([0, 15 / 4, 15 / 4])
    assert "peak over the whole span" in notes[0] and "cut back in 2 of its steps" in notes[2]


def test_plan_that_a_calm_cuts_short_of_its_least_run_is_refused():
    prices = alike(48).with_series(wind=np.arange(48) != 27)
    prices = prices.with_series(energy=np.where(np.arange(48) % 24 == 2, 10, prices.series["energy"]))
    problem = worn(prices, "machine", min_charge_fraction=1, storage_hours=2, discharge_mw=2, charge_mw=1)
    problem = having(problem, renewable={"capacity_mw": 1, "grid_charging": False}, limits={"min_run_hours": 2})
    with pytest.raises(
        InputError, match=r"^The plan, carried out, fails its audit: .* long enough.* Lower the minimum"
    ):
        foresight.on_forecast(problem)


def test_farm_fills_the_line_and_at_a_negative_price_gives_only_what_the_plant_needs():
    problem = case(market([5, -5, 5], wind=[1, 1, 0]), discharge_mw=4, initial_level_fraction=0.25)
    plan = Schedule({"discharge": np.array([0.5, 0, 0]), "charge": np.array([0, 2.25, 4]), "level": np.zeros(3)})
    done, cut = followed(having(problem, renewable={"capacity_mw": 3, "line_mw": 2}), plan, 1)
    assert (done["wind"].tolist(), done["level"].tolist(), cut) == ([1.5, 0.25, 0], [0.5, 2.75, 4], 1)


@pytest.mark.parametrize("seed", range(8))
def test_changing_the_future_changes_no_earlier_decision(seed):
    """Every series changes from a step on. The wind keeps its peak, which is taken as known."""
    random, steps = np.random.default_rng(seed), 70
    ranges = {"energy": (0, 90), "forecast": (0, 90), "spin": (0, 20), "gas": (1, 9), "load": (5, 9), "wind": (0, 1)}

    def drawn():
        series = {name: random.uniform(*ends, steps) for name, ends in ranges.items()}
        series["energy"] += 9 * series["load"]
        return series | {"spin_call": random.random(steps) < 0.2, "wind": np.append(1, series["wind"][1:])}

    rule, services, options = [
        ("machine", ["spin"], {"price_impact": {"fit_monthly": True, "segments": 3}}),
        ("machine", [], {"price_impact": {"supply_curve": [{"load_mw": at, "price": 9 * at} for at in range(5, 9)]}}),
        ("shared", ["spin"], {}),
        ("swing", [], {"renewable": {"capacity_mw": 2, "line_mw": 1.5, "grid_charging": False}}),
    ][seed % 4]
    clock, imported = market([0] * steps, start="2021-03-12 13:00", zone="America/Chicago"), seed >= 4
    cut, past, future = int(random.integers(36, 57)), drawn(), drawn()
    # A day's imported forecast is known from its first step, and the last day begins at step 58.
    changed = {
        name: np.where(np.arange(steps) < (58 if name == "forecast" else cut), past[name], future[name])
        for name in past
    }
    fields = {"services": services, "storage_hours": 6, "heat_rate_kj_per_kwh": 1000, "initial_level_fraction": 0.5}
    one, other = (
        foresight.forecast_schedule(having(case(clock.with_series(**each), rule, **fields), **options), imported)
        for each in (past, changed)
    )
    assert all(one[name][:cut] == pytest.approx(other[name][:cut], abs=1e-7) for name in one.columns)
    assert not np.allclose(one["level"], other["level"])


def test_gaps_and_a_changing_gas_price_are_noted_as_known():
    problem = case(without(market([1] * 4, gas=[1, 2, 3, 4]), 1, 2), heat_rate_kj_per_kwh=4000)
    assert taken_as_known(problem, False) == [
        KNOWN + "which steps are left out of the data.",
        KNOWN + "on the first day, the opening gas.",
    ]


def metered(net, rule="shared", **fields):
    prices = market([10, 50, 20, 40][: len(net)], schedule=net, spin=[9] * len(net), wind=[1] * len(net))
    return case(prices, rule, **fields)


def test_actual_schedule_pays_for_its_wear_and_starts_and_sells_no_reserves():
    fields = {"vom_per_mwh": 2, "charge_start_cost": 3, "discharge_start_cost": 7, "end_level": "initial"}
    notes = []
    earned = foresight.actual(metered([-1, 0.5, 0, 0.25], "machine", services=["spin"], **fields), notes.append)
    assert (earned.tolist(), notes) == ([-13, 17, 0, 2.5], [])


def test_actual_schedule_beside_a_farm_is_not_charged_with_the_farms_revenue():
    problem = having(metered([-1, 1]), renewable={"capacity_mw": 3, "line_mw": 3.5})
    assert foresight.actual(problem).tolist() == [-10, 50 - 0.5 * 50]


def test_actual_schedule_within_the_margins_has_a_figure_and_its_breaches_are_named():
    notes = []
    earned = foresight.actual(metered([-1.09, 0.1, 0.94], "machine", min_discharge_fraction=0.5), notes.append)
    assert earned == pytest.approx([-10.9, 5, 18.8])
    assert notes == [
        "The actual schedule is settled as metered, though "
        "at 2021-01-01 00:00 (UTC+00:00) it breaks the rule 'the store balances' by 0.09; "
        "at 2021-01-01 00:00 (UTC+00:00) it breaks the rule 'the compressor keeps within its rating' by 0.09; "
        "at 2021-01-01 01:00 (UTC+00:00) it breaks the rule 'the expander keeps its minimum stable load' by 0.4. "
        "Amounts are in MW, or in MWh for the store."
    ]


@pytest.mark.parametrize(
    ("net", "options", "rule"),
    [
        ([-1, 1.11], {}, "output keeps within its rating"),
        ([0, -1.11], {}, "charging keeps within its rating"),
        ([-0.94, 1], {}, "the store holds what is delivered"),
        ([-1, -0.34], {}, "the store has room for what is bought"),
        ([0, -0.61], {"renewable": {"line_mw": 0.5}}, "the line has room for imports"),
    ],
)
def test_actual_schedule_beyond_the_margins_is_refused(net, options, rule):
    with pytest.raises(
        InputError, match=rf"^The actual schedule fails its audit: at \S+ 01:00 .*'{rule}'.* Check that"
    ):
        foresight.actual(having(metered(net), **options))


def test_blank_in_a_forecast_or_a_schedule_is_named():
    problem = case(market([1, 2], forecast=[1, np.nan], schedule=[0, np.inf]))
    with pytest.raises(GapError, match=r"^The 'forecast' series is blank at 2021-01-01 01:00 .* Choose days that it"):
        foresight.on_forecast(problem, imported=True)
    with pytest.raises(GapError, match="'schedule' series is blank"):
        foresight.actual(problem)
