"""The storage value presentation's studies, against numbers worked out by hand."""

import numpy as np
import pytest

from caesgui.api import InputError
from caesgui.studies.actual_study import ActualStudy
from caesgui.studies.bounds_study import Bounds
from caesgui.studies.gas_study import GasStudy
from caesgui.studies.points import Point
from caesgui.studies.screen_study import Screen
from caesgui.studies.sensitivity_study import Sensitivity
from caesgui.studies.split_study import Split
from caesgui.studies.study import run_study
from tests.paper import UNIT, context, data, days, found, outcome, part, setup, two_markets, words

approx = pytest.approx
# With gas at 3, a MWh costs it 13.5 of gas, and 0.75 MWh of charging. A turbine's costs 27.
FIRED = {"rule": "shared", "discharge_mw": 1, "storage_hours": 4, "energy_ratio": 0.75}
FIRED |= {"heat_rate_kj_per_kwh": 4500 * 1.055056}
PEAK = {"peak_from_hour": 12, "peak_hours": 12}
FOLLOWS = {"gas_factor": 1.5, "on_peak_btu_per_kwh": 10_000, "off_peak_btu_per_kwh": 7000} | PEAK


def test_caes_is_a_turbine_with_storage_added():
    done = outcome(Split(), data(days(40, 40), gas=3, spin=5), FIRED, operation={"services": ["spin"]})
    page = done.page()
    # A day's money, times 0.365, is per kW-yr. The turbine runs for 12 hours and the plant for 4; or both for 10.
    daily = [
        [600, -324, 0, 0, 276],
        [-400, 270, -30, 0, -160],
        [200, -54, -30, 0, 116],
        [500, -270, 0, 0, 230],
        [0, 135, -75, 0, 60],
        [500, -135, -75, 0, 290],
    ]
    assert np.array([row[2:] for row in part(page, "Line by line").rows]) == approx(0.365 * np.array(daily))
    assert list(part(page, "On the duration").layers[0].end) == approx(0.365 * np.array([500, 135, 75, 0, 290]))
    _, turbine, storage, reserves, net = part(page, "The optimum by year").rows[0]
    assert (turbine, storage, reserves) == approx((0.365 * 276, 0.365 * -160, 0.365 * 17 * 5))
    assert turbine + storage + reserves == approx(net)
    assert part(page, "The duration curve by").rows[0] == approx([0.6, 10, 6, 83.95, 0.365 * 75, 0.365 * 305])
    assert "a gas turbine would earn $100.7, and storage adds −$58.4." in words(page)


def test_parts_hold_every_cost_of_a_real_machine():
    plant = FIRED | {"rule": "machine", "vom_per_mwh": 2, "discharge_start_cost": 3, "no_load_fuel_fraction": 0.1}
    limits = {"grid_fee_per_mwh": 1, "carbon_price_per_tonne": 20}
    limits |= {"outages": [{"first_day": "2025-03-04", "last_day": "2025-03-04"}]}
    tables = outcome(Split(), data(days(60, 60), gas=3), plant, limits=limits).tables
    year = tables["points"].iloc[0]
    assert year.turbine + year.storage == approx(year.per_kw_year)
    assert tables["lines"].sales.iloc[3] == approx(0.365 * 700 / 2), "the duration curve keeps out of the outage"


def test_duration_curve_takes_the_hours_that_fit_and_a_plant_must_burn_gas():
    done = outcome(Split(energy_ratios=[]), data(days(40), gas=3), FIRED | {"charge_mw": 0.25})
    assert part(done.page(), "The duration curve by").rows[0][:3] == approx([0.75, 6, 18])
    assert "hours that fit" in words(done.page())
    with pytest.raises(InputError, match="burns no gas"):
        outcome(Split())


def test_gas_moves_power_by_the_heat_rate_of_the_unit_that_sets_it():
    """From 4 to 6: on-peak by 20, off-peak by 14 or not at all, and the plant's fuel by 9."""
    given = context(setup(data(days(40, 40), gas=4), FIRED))
    done = run_study(GasStudy(gas_prices=[6], **PEAK), given)
    table, per = part(done.page(), "Unit: by gas"), 4 * 0.365
    assert table.rows == [
        ["As it was", 4, 10, 50, approx(per * 24.5), 0, 0, 0],
        ["Fuel cost only", 6, 10, 50, approx(per * 15.5), approx(per * -9), approx(per * -9), 0],
        ["Coal off-peak", 6, 10, 70, approx(per * 35.5), approx(per * 11), approx(per * -9), approx(per * 20)],
        ["Gas off-peak", 6, 24, 70, approx(per * 25), approx(per * 0.5), approx(per * -9), approx(per * 9.5)],
    ]
    assert list(given.setup(Point.read(table.points[-1])).case.price("energy")[11:13]) == [24, 70]
    assert "reserve prices do not move" in words(done.page())


def test_gas_so_cheap_that_the_day_turns_over_is_left_out():
    done = outcome(GasStudy(gas_prices=[1], **PEAK), data(days(20), gas=4))
    assert list(done.tables["points"].case) == ["As it was", "Fuel cost only", "Gas off-peak"]
    assert "'Coal off-peak' with gas at 1.00 is left out" in found(done.about.findings, "method_left_out")
    with pytest.raises(InputError, match="there is no gas price"):
        outcome(GasStudy(), data())


def test_both_stages_and_what_a_policy_learns_from_follow_gas_and_reserves_do_not():
    choice, trading = FOLLOWS | {"first_day": "2025-03-23"}, {"stages": "both", "foresight": "none"}
    case = setup(two_markets(gas=4, spin=5), choice=choice, trading=trading, operation={"services": ["spin"]}).case
    for market in (case.market, case.history):
        assert [list(market.series[name][[3, 20]]) for name in case.used_series if "energy" in name] == [
            [24, 100],
            [24, 50],
        ]
        assert set(market.series["spin"]) == {5}


def test_gap_in_gas_is_named_or_filled_before_it_moves_power():
    prices = data(days(40, 40), gas=np.where(np.arange(48) == 13, np.nan, 4))
    with pytest.raises(InputError, match=r"'gas'.* is blank"):
        setup(prices, choice=FOLLOWS).case  # noqa: B018
    assert setup(prices, choice=FOLLOWS | {"gaps": "interpolate"}).case.price("energy")[13] == 70


def test_sensitivity_to_a_typed_gas_price_moves_power_where_the_scenario_says_so():
    choice = FOLLOWS | {"gas": 4, "gas_factor": 1}
    done = outcome(Sensitivity(field="prices.gas", values=[6]), data(days(40)), choice=choice)
    assert part(done.page(), "Sensitivity to").rows[0][2] == approx(0.365 * (20 - 14))


def test_screen_of_a_plant_that_burns_nothing_still_has_the_gas_that_moves_power():
    rows = outcome(Screen(service_sets=[]), data({"A": days(40)}, gas=4), choice=FOLLOWS).tables["points"]
    assert list(rows.net_revenue) == approx([46])


def test_actual_dispatch_stands_beside_the_optimum():
    """It cycles half of the store on the first day, and all of it on the second."""
    prices, schedule = np.tile(np.select([np.arange(24) == 3, np.arange(24) == 18], [10, 70], 30), 2), np.zeros(48)
    schedule[[3, 18, 27, 42]] = -0.5, 0.5, -1, 1
    given = data(prices, schedule=schedule), UNIT | {"vom_per_mwh": 20}
    page = outcome(ActualStudy(first_day="2025-03-03", days=1), *given).page()
    assert "75% of the optimum with hindsight. In the days drawn it was 50%." in words(page)
    assert [(line.name, len(line.y), line.y[18]) for line in part(page, "Net output").layers] == [
        ("Optimal", 24, approx(1)),
        ("Actual", 24, 0.5),
    ]
    assert [line.y[10] for line in part(page, "State of charge").layers] == approx([1, 0.5])
    assert [line.y[3] for line in part(page, "Net output, mean").layers] == approx([-1, -0.75])
    lines = np.array([row[1:] for row in part(page, "Line by line").rows[:4]])
    assert lines == approx(np.array([[105, 140], [-15, -20], [-30, -40], [60, 80]]))
    with pytest.raises(InputError, match="from 2025-03-03 to 2025-03-04"):
        outcome(ActualStudy(first_day="2025-04-01"), *given)
    with pytest.raises(InputError, match="no actual dispatch"):
        outcome(ActualStudy())


def test_days_drawn_are_typical_unless_they_are_chosen():
    steps = outcome(ActualStudy(days=1), data(days(10, 900, 40), schedule=0)).tables["steps"]
    assert (len(steps), steps.price.max()) == (24, 50)


def test_bounds_draw_the_prices_that_they_rest_on():
    page = outcome(Bounds(draw_prices=True), data(days(20, 60), "2025-03-31")).page()
    ribbon, mean = part(page, "The mean day").layers
    assert (mean.y.iloc[12], ribbon.high.iloc[12]) == approx((50, 50 + 20 * 2**0.5))
    assert [(line.name, line.y.iloc[12]) for line in part(page, "By quarter").layers] == [("Q1", 30), ("Q2", 70)]
    assert [(line.y.iloc[10], line.y.iloc[40]) for line in part(page, "Price duration").layers] == [
        (30, 30),
        (70, 70),
        (70, 30),
    ]
