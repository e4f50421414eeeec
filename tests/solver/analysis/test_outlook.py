"""The four bases of the outlook, and events, on the unit plant: a daily spread of 1 earns it 0.365 per kW-yr."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from caesgui.api import InputError
from solver.analysis.projection import Projection, projected
from solver.inputs.future_prices import PastYears
from solver.runner import Runner
from tests.paper import CAES, MMBTU, THREE_YEARS, UNIT, YEARS, appraisal, data, days, found, setup, two_markets

PLAIN = {"discount_rate": 0, "om_fraction": 0}


def forward(*points, **more):
    keys = ("year", "energy", "spread", "reserves", "gas")
    return {"basis": "forward", "curve": [dict(zip(keys, point, strict=False)) for point in points]} | more


def revenues(*arguments, years, finance=None, **sections):
    return appraisal(*arguments, finance=PLAIN | {"years": years} | (finance or {}), **sections).venture.flow.revenue


def test_plant_begins_to_earn_in_the_year_that_the_spread_passes_its_wear_cost():
    outlook = forward((2030, 60, 1), (2034, 60, 1.2))  # 85, 89.25, 93.5, 97.75, 102
    earned = revenues(data(days(85, 85)), UNIT | {"vom_per_mwh": 90}, years=6, outlook=outlook)
    assert earned / 0.365 == approx([0, 0, 3.5, 7.75, 12, 12], abs=1e-6)


def test_curve_is_flat_before_its_years_and_grows_only_past_them():
    outlook = forward((2031, 30, 1), (2033, 30, 2), first_year=2030, revenue_factor=0.5)
    assert revenues(years=6, finance={"growth": 0.1}, outlook=outlook) / 7.3 == approx([1, 1, 1.5, 2, 2.2, 2.42])
    late = revenues(years=2, finance={"growth": 0.1}, outlook=outlook | {"first_year": 2035})
    assert late / 7.3 == approx([2.42, 2.662])


def test_each_historical_year_is_moved_from_its_own_mean_and_losses_are_bought_at_the_new_level():
    """Both years become 100 ∓ half their spread. At 80% the plant earns 120 − 80 / 0.8, and 140 − 60 / 0.8."""
    prices = data(np.append(days(40, 40), days(80, 80, low=500)), "2021-12-30")
    lossy = UNIT | {"round_trip_efficiency": 0.8}
    assert revenues(prices, lossy, years=1, outlook=forward((2030, 100))) == approx([0.365 * (20 + 65) / 2])


def test_reserves_are_multiplied_and_gas_is_scaled_to_its_mean():
    flat = data(np.full(48, 30.0), nonspin=4, gas=3)
    sold = {"services": ["nonspin"]}
    earned = revenues(flat, CAES, years=2, operation=sold, outlook=forward((2030, 0, 1, 0.5), (2031, 0, 1, 2)))
    assert earned == approx([2 * 8.76, 8 * 8.76])
    shaped = data(days(90, 90), gas=np.repeat([2, 6], 24))  # it becomes 7.5 and 22.5
    plant = CAES | {"storage_hours": 2}
    earned = revenues(shaped, plant, years=1, operation={"window_hours": 24}, outlook=forward((2030, 55, 1, 1, 15)))
    assert earned == approx([0.365 * 2 * (100 - 10 * 0.72 - 2 - 15 * MMBTU)])


def test_each_future_year_is_dispatched_with_its_own_faded_store():
    """A day has only 12 cheap hours, so a store of more than that earns no more."""
    fading = {"capacity_fade": 0.2, "replacement_year": 3, "replacement_fraction": 0.1}
    earned = revenues(None, UNIT | {"storage_hours": 16}, years=4, finance=fading, outlook=forward((2030, 30)))
    assert earned / 14.6 == approx([12, 12, 10.24, 12])


def test_both_stages_and_what_a_policy_learns_from_move_together():
    """With no losses the level is nothing to the plant, so twice the spread earns twice as much."""
    trading = {"stages": "both", "foresight": "none"}
    sections = {"choice": {"first_day": "2025-03-24"}, "trading": trading, "outlook": forward((2030, 70, 2))}
    given = setup(two_markets(), **sections)
    past = PastYears(given.case)
    future = past.at(past.pieces[0], 70, 2, 1, None)
    for market in (future.market, future.history):
        assert market.series["day_ahead_energy"][[0, 3, 18, 20]] == approx([70, 30, 110, 70])
        assert market.series["energy"][[0, 20]] == approx([70, 170])
    twice = appraisal(two_markets(), **sections | {"trading": {"stages": "both"}})
    assert twice.venture.flow.revenue[0] == approx(2 * twice.revenue) and twice.revenue > 20


def test_later_year_of_a_policy_learns_only_from_the_days_before_it():
    given = setup(
        data(days(*range(1, 21)), "2021-12-16"), choice={"first_day": "2021-12-28"}, trading={"foresight": "none"}
    )
    past = PastYears(given.case)
    first, second = (past.at(piece, 0, 1, 1, None) for piece in past.pieces)
    assert [len(each) // 24 for each in (first.history, first.market, second.history, second.market)] == [12, 4, 16, 4]
    assert second.history.series["energy"] == approx(days(*range(1, 17)) - 19.25)  # the mean of 2022's days
    assert (first.price("energy").mean(), second.price("energy").mean()) == approx((0, 0))


def test_scrap_of_a_year_goes_with_its_neighbour():
    assert [piece.stop for piece in PastYears(setup(data(YEARS, "2021-01-01")).case).pieces] == [8760, len(YEARS)]


def test_only_the_dispatches_that_are_lacking_are_made():
    given = setup(finance={"years": 9}, outlook=forward((2030, 30, 1, 1, 2), (2032, 30, 2, 5, 9)))
    first = projected(given.case, given.futures, Runner(), Projection(given.case.digest))
    same = given.changed({"contract.kind": "toll", "contract.per_kw_year": 9, "debt.rate": 0.1, "debt.years": 3})
    assert len(first.runs) == 3 and projected(same.case, same.futures, Runner(), first) is first
    high = given.changed({"outlook.high_curve": [{"year": 2030, "energy": 30, "spread": 3, "gas": 1}]})
    both = projected(high.case, high.futures, Runner(), first)
    assert len(both.runs) == 4 and all(both.runs[key] is run for key, run in first.runs.items())
    assert not first.is_of(given.changed({"plant.storage_hours": 2}).case) and not replace(
        first, model_version=0
    ).is_of(given.case)


def test_low_and_high_cases_serve_the_loan_of_the_case_that_the_finance_rests_on():
    others = {f"{name}_curve": [{"year": 2030, "energy": 30, "spread": x}] for name, x in (("low", 0.25), ("high", 2))}
    terms = {"finance": PLAIN | {"years": 2, "capital_cost_per_kw": 100}, "debt": {"rate": 0, "years": 2}}
    for case, covers in (("central", [0.5, 2, 4]), ("low", [2, 8, 16])):
        cases = appraisal(outlook=forward((2030, 30), case=case, **others), **terms).price_cases
        assert [each.min_dscr for each in cases.values()] == approx(covers)


def test_data_of_its_own_years_is_taken_from_the_first_year_and_grown_past_the_last_whole_one():
    prices, growing = data(np.append(THREE_YEARS, days(999)), "2021-01-01"), {"growth": 0.5, "capacity_fade": 0.1}
    assert revenues(prices, years=2, outlook={"basis": "by-year"}) == approx([14.6, 29.2])
    later = appraisal(prices, finance=growing | {"years": 3}, outlook={"basis": "by-year", "first_year": 2022})
    assert later.venture.flow.revenue == approx([29.2, 43.8 * 0.9, 43.8 * 1.5 * 0.81]) and later.downside is None
    assert "carried on for 1 of the 3 years, growing 50%" in found(later.findings, "carried_on")


def test_own_revenues_fade_as_the_dispatch_does_and_are_carried_on_only_by_a_growth():
    own = {"basis": "own", "revenue_per_kw_year": [100, 50]}
    assert revenues(years=3, finance={"growth": 0.1, "capacity_fade": 0.1}, outlook=own) == approx([100, 45, 55 * 0.81])
    assert revenues(None, UNIT | {"storage_hours": 16}, years=2, finance={"capacity_fade": 0.1}, outlook=own) == approx(
        [100, 50]
    )


@pytest.mark.parametrize(
    ("event", "counted"),
    [
        ({"weight": 0}, 0.04),
        ({"weight": 0.25}, 0.29),
        ({"cap_per_kw": 0.1}, 0.1),
        ({"weight": 0.25, "cap_per_kw": 5}, 0.29),
    ],
)
def test_event_counts_as_an_ordinary_day_and_its_weight_of_the_rest_up_to_its_cap(event, counted):
    outlook = {"events": [{"first_day": "2025-03-04", "last_day": "2025-03-04"} | event]}
    weighed = appraisal(data(days(40, 1040, 40, 40)), operation={"window_hours": 24}, outlook=outlook)
    assert weighed.revenue == approx(0.365 * 290) and weighed.venture.flow.revenue[0] == approx(
        365 * (0.12 + counted) / 4
    )
    assert f"as {counted:.2f} per kW, where the plant earned 1.04" in found(weighed.findings, "event_weighted")


def test_event_never_raises_what_poor_days_earned():
    outlook = {"events": [{"first_day": "2025-03-04", "last_day": "2025-03-04", "weight": 0}]}
    poor = appraisal(data(days(40, 0, 40, 40)), outlook=outlook)
    assert poor.venture.flow.revenue[0] == approx(poor.revenue) and "lowers" in found(poor.findings, "no_effect")


def test_fitted_slope_is_fitted_again_to_the_future_prices():
    past = PastYears(setup(data(load=days(20, 20, 20, 20)), price_impact={"fit_monthly": True}).case)
    assert (past.case.slopes[0], past.at(past.pieces[0], 30, 3, 1, None).slopes[0]) == approx((2, 6))


def test_event_is_weighted_in_future_years_and_in_the_downside():
    event = {"first_day": "2023-01-01", "last_day": "2023-12-31", "weight": 0}  # it becomes the mean of the other two
    outlook = forward((2030, 50, 2), events=[event])
    weighed = appraisal(data(THREE_YEARS, "2021-01-01"), finance={"years": 1}, outlook=outlook)
    assert weighed.downside.by_year.amounts[:, 0] == approx([29.2, 58.4, 43.8]) and weighed.downside.worst[0] == 2021


def test_event_is_left_out_of_its_years_mean_or_else_the_negative_prices_are_a_finding():
    """The storm lifts the mean from 30 to 155, and so would push the other days from 80 and 120 to −45 and −5."""
    stormy, lossy = data(days(40, 1040, 40, 40)), UNIT | {"round_trip_efficiency": 0.8}
    terms = {"operation": {"window_hours": 24}, "finance": {"years": 1}}
    warned = appraisal(stormy, lossy, outlook=forward((2030, 100)), **terms).findings
    assert "below zero 88% of the time, against 0%" in found(warned, "shape_below_zero")
    event = {"first_day": "2025-03-04", "last_day": "2025-03-04", "weight": 0}
    calm = appraisal(stormy, lossy, outlook=forward((2030, 100), events=[event]), **terms)
    assert calm.venture.flow.revenue == approx([0.365 * 20]) and not found(calm.findings, "shape_below_zero")


def test_levelised_cost_follows_the_future_purchases():
    dearer = appraisal(finance=PLAIN | {"years": 2}, outlook=forward((2030, 50), (2031, 70)))
    assert dearer.levelised_cost(7.3) == approx((30 + 50) / 2 + 7.3 / 0.73)


@pytest.mark.parametrize(
    ("changes", "key", "said"),
    [
        ({"debt.rate": 0.05, "debt.years": 16}, "debt.years", "runs for 16 years, and the plant's life is 15"),
        ({"debt.rate": 0.05}, "debt.years", "no term"),
        ({"debt.dscr_merchant": 0.9}, "debt.dscr_merchant", "at least 1"),
        ({"contract.kind": "floor"}, "contract.per_kw_year", "no price"),
        ({"contract.kind": "toll", "contract.per_kw_year": 1, "contract.years": 16}, "contract.years", "life is 15"),
        ({"outlook.basis": "own", "outlook.revenue_per_kw_year": [1] * 14}, "outlook.revenue_per_kw_year", "has 14"),
        (
            {"outlook.basis": "own", "outlook.revenue_per_kw_year": [1] * 16, "finance.growth": 0.1},
            "outlook.revenue_per_kw_year",
            "has 16",
        ),
        (
            {
                "outlook.basis": "forward",
                "outlook.curve": [{"year": 2030, "energy": 1, "gas": 3}],
                "outlook.low_curve": [{"year": 2030, "energy": 1}],
            },
            "outlook.low_curve",
            "no gas price",
        ),
        ({"outlook.curve": "curve.csv"}, "outlook.curve", "Only a case file"),
        ({"outlook.basis": "forward"}, "outlook.curve", "no central"),
        (
            {"outlook.basis": "forward", "outlook.curve": [{"year": 2030, "energy": 1}], "outlook.case": "low"},
            "outlook.low_curve",
            "no low",
        ),
        (
            {"outlook.curve": [{"year": year, "energy": 1} for year in (2031, 2030)]},
            "outlook.curve",
            "2030 follows 2031",
        ),
        ({"outlook.basis": "by-year", "outlook.first_year": 2030}, "outlook.first_year", "no day of 2030"),
        ({"outlook.events": [{"first_day": "2025-01-01", "last_day": "2025-12-31"}]}, "outlook.events", "no ordinary"),
        ({"outlook.events": [{"first_day": "2025-03-04", "last_day": "2025-03-04"}] * 2}, "outlook.events", "share"),
        ({"finance.accreditation": "rulebook"}, "finance.accreditation", "No rulebook"),
    ],
)
def test_terms_that_make_no_sense_are_refused_at_their_field(changes, key, said):
    with pytest.raises(InputError, match=said) as refused:
        _ = setup().changed(changes).checked_case
    assert refused.value.key == key
