"""Each term of a product, on a case small enough for paper; and random products against a second formulation."""

import os
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from caesgui.api import InputError, Market, SolveError
from solver.analysis import foresight
from solver.checks.audit import breaches
from solver.dispatch.solve import solve
from solver.errors import GapError
from solver.inputs.options import Options
from solver.schedules.schedule import Schedule
from solver.schedules.settlement import depth_error
from tests.making import case, market, random_case, with_random_products
from tests.solver.formulation.reference import optimum

SPINNING = {"kind": "spinning"}
both_engines = pytest.mark.parametrize("engine", ["scip", "fast"])


def selling(prices, rule="shared", products=None, **fields):
    """The unit plant, half full at both ends, selling each product given."""
    fields = {"initial_level_fraction": 0.5, "end_level": "initial", "services": list(products)} | fields
    return case(prices, rule, products=products, **fields)


def awards(result, key):
    return result.columns()[f"{key}_mw"].round(6).tolist()


@both_engines
def test_each_product_has_its_own_backing(engine):
    """Half a MWh backs 0.25 MW of the one for 2 h, at 8 a MWh; or 0.125 MW of the dearer one for 4 h, at 7.5."""
    products = {"a": SPINNING | {"backing_hours": 2}, "b": SPINNING | {"backing_hours": 4}}
    result = solve(selling(market([0], a=[16], b=[30]), products=products), engine)
    assert (result.breakdown["a"], result.breakdown["b"], result.net_revenue) == approx((4, 0, 4))


@pytest.mark.parametrize(("at", "revenue"), [("end", 10), ("both", 5)])
def test_backing_at_both_ends_counts_no_energy_that_the_step_itself_buys(at, revenue):
    products = {"a": SPINNING | {"backing_hours": 1}}
    problem = selling(market([0], a=[10]), "swing", products, end_level="free", backing_at=at)
    assert solve(problem).net_revenue == approx(revenue)


def test_down_award_needs_room_and_its_deployed_share_is_bought():
    """0.5 + 0.25 a + a ≤ 1 gives 0.4 MW, paid 10, of which 0.1 MWh is bought at 4. Selling costs too much wear."""
    products = {"a": {"direction": "down", "backing_hours": 1, "deployed": 0.25}}
    result = solve(selling(market([4], a=[10]), products=products, end_level="free", vom_per_mwh=99))
    assert (result.breakdown["a"], result.breakdown["energy_purchases"]) == approx((4, -0.4))


def test_standby_award_that_is_deployed_burns_fuel_and_sells_energy():
    products = {"a": {"kind": "standby", "deployed": 0.1}}
    plant = {"heat_rate_kj_per_kwh": 1055.056, "discharge_start_cost": 99}
    result = solve(selling(market([30], a=[5], gas=[4]), "machine", products, end_level="free", **plant))
    assert [result.breakdown[line] for line in ("a", "energy_sales", "fuel")] == approx([5, 3, -0.4])


@pytest.mark.parametrize(("rule", "mw"), [("shared", 0.5), ("swing", 1)])
def test_two_way_product_is_paid_once_on_a_line_of_its_own(rule, mw):
    result = solve(selling(market([0], a=[10]), rule, {"a": {"kind": "regulating", "direction": "both"}}))
    assert (result.breakdown["a"], result.net_revenue, awards(result, "a")) == (approx(10 * mw), approx(10 * mw), [mw])


@both_engines
@pytest.mark.parametrize(("overlap", "revenue"), [(None, 6), ("raise", 9)])
def test_overlapping_products_are_sold_from_the_same_mw(engine, overlap, revenue):
    products = {"a": SPINNING | {"overlap": overlap}, "b": SPINNING | {"overlap": overlap}, "c": SPINNING}
    assert solve(selling(market([0], a=[4], b=[5], c=[6]), "machine", products), engine).net_revenue == approx(revenue)


def test_overlap_shares_the_line_but_not_the_backing():
    prices, product = market([0], a=[4], b=[5]), SPINNING | {"overlap": "raise", "backing_hours": 0.5}
    problem = selling(prices, products={"a": product, "b": product}, options=Options(renewable={"line_mw": 0.8}))
    result = solve(problem)
    assert (awards(result, "a"), awards(result, "b")) == ([0.2], [0.8])


def test_overlapping_products_cannot_deliver_more_than_their_mw():
    product = SPINNING | {"overlap": "raise", "deployed": 0.6}
    with pytest.raises(InputError, match="more than the MW that they share"):
        selling(market([0], a=[4], b=[5]), products={"a": product, "b": product})


@both_engines
def test_block_is_counted_from_midnight_on_the_markets_clock(engine):
    """From 02:00, the blocks are of 2 h and 4 h; the first pays 5 − 6, and the second 4 × 1 − 2."""
    prices = market([0] * 6, start="2021-01-01 02:00", zone="Europe/Berlin", a=[5, -6, 1, 1, -1, 1])
    result = solve(selling(prices, products={"a": SPINNING | {"block_hours": 4}}), engine)
    assert (awards(result, "a"), result.net_revenue) == ([0, 0, 1, 1, 1, 1], approx(2))


@pytest.mark.parametrize(
    ("start", "step", "hours", "firsts"),
    [("2021-03-28", 60, 4, [0, 3, 7]), ("2021-10-31", 60, 4, [0, 5]), ("2021-10-31", 30, 1, [0, 2, 4, 6])],
)
def test_blocks_follow_the_clock_through_its_changes(start, step, hours, firsts):
    prices = market([0] * 8, step, start, "Europe/Berlin", a=[1] * 8)
    (service,) = selling(prices, products={"a": SPINNING | {"block_hours": hours}}).services
    assert np.flatnonzero(service.block_starts).tolist() == firsts


@both_engines
def test_award_is_held_to_its_blocks_end_across_a_seam(engine):
    prices = market([0] * 8, a=[1, 1, 1, -1, -1, -1, 1, 0.5])
    result = solve(selling(prices, products={"a": SPINNING | {"block_hours": 4}}, window_hours=3), engine)
    assert (awards(result, "a"), result.net_revenue) == ([1, 1, 1, 1, 0, 0, 0, 0], approx(2))


@both_engines
@pytest.mark.parametrize(("mw", "sold", "pay"), [(800, 800, 800 * (1 - 800 / 2300)), (2000, 1150, 575)])
def test_depth_lowers_the_price_and_no_more_than_half_the_market_pays(engine, mw, sold, pay):
    products = {"a": SPINNING | {"market_mw": 2300}}
    result = solve(selling(market([0], a=[10]), products=products, discharge_mw=mw), engine)
    assert (awards(result, "a"), result.net_revenue) == ([sold], approx(10 * pay))
    assert 0 < result.gap < 5e-4
    undamped = replace(result.case, operation=result.case.operation.changed(apply_depth=False))
    assert solve(undamped, engine).net_revenue == approx(10 * mw)


def test_depth_that_changes_by_date_is_chorded_alike_in_every_window():
    product = SPINNING | {"market_mw": 1, "periods": [{"first_day": "2021-01-02", "market_mw": 900}]}
    prices = market([0] * 48, a=[0.01] * 24 + [10] * 24)
    problem = selling(prices, products={"a": product | {"backing_hours": 1}}, window_hours=24, vom_per_mwh=1)
    days = [problem.during(slice(first, first + 24)) for first in (0, 24)]
    assert depth_error(problem) == approx(sum(map(depth_error, days)))
    assert solve(problem, "fast").breakdown["a"] > 24 * 10 * 0.5 * (1 - 0.5 / 900)


@pytest.mark.parametrize("columns", [["energy", "Energy"], ["energy ($/kWh)"], ["energy", "a b", "a_b"]], ids=str)
def test_frame_whose_columns_are_not_plain_is_refused(columns):
    frame = pd.DataFrame(1.0, pd.date_range("2025-01-01", periods=2, freq="h", tz="UTC"), columns)
    with pytest.raises(InputError, match="not clear what the column"):
        Market.from_frame(frame)


def test_depth_leaves_a_negative_price_as_it_is():
    """Over the block, 10 a (1 − a) − 2 a is greatest at 0.4."""
    result = solve(selling(market([0, 0], a=[10, -2]), products={"a": SPINNING | {"market_mw": 1, "block_hours": 2}}))
    assert result.net_revenue == approx(1.6, abs=0.002) and awards(result, "a") == approx([0.4, 0.4], abs=0.015)


@both_engines
def test_terms_and_the_first_day_go_by_date_and_no_price_is_needed_before_it(engine):
    periods = [{"first_day": date(2021, 1, 3), "cap_mw": 0.25}, {"first_day": "2021-01-04", "cap_mw": 0.75}]
    product = SPINNING | {"first_day": "2021-01-02", "last_day": "2021-01-04", "cap_mw": 0.5, "periods": periods}
    prices = market([0] * 120, a=[np.nan] * 12 + [2] * 108)
    result = solve(selling(prices, products={"a": product}), engine)
    assert awards(result, "a")[12::24] == [0, 0.5, 0.25, 0.75, 0] and result.net_revenue == approx(2 * 24 * 1.5)
    with pytest.raises(GapError, match="If the product began later"):
        selling(prices, products={"a": SPINNING})


def test_price_is_of_the_series_named_with_its_mileage_and_factor():
    product = {"kind": "regulating", "price": "Cap ($/MW)", "mileage": 3, "mileage_price": "moved", "price_factor": 0.9}
    assert solve(selling(market([0], cap=[10], moved=[2]), products={"a": product})).net_revenue == approx(14.4)


def test_any_contingency_product_can_be_called():
    prices = market([0, 30], a=[100, 100], a_call=[0, 1])
    result = solve(selling(prices, products={"a": SPINNING}, end_level="free", initial_level_fraction=1))
    assert (result.breakdown["a"], result.breakdown["energy_sales"]) == approx((200, 30))


@pytest.mark.parametrize(
    ("products", "services", "message"),
    [
        ({"b": SPINNING}, ["b"], "'b' is chosen, but the data has no 'b' price; it has prices for a"),
        ({}, ["a"], r"'a' is not a known product.*\[products.a\]"),
        ({"a": SPINNING | {"label": "Fuel"}}, ["a"], "'Fuel' is already the name"),
        ({}, ["spinn"], "Did you mean 'spin'"),
        ({"a": {}}, ["a"], "products.a.kind: 'a' is a new product, and has no kind"),
        ({"spinn": {"cap_mw": 1}}, [], "Did you mean 'spin'"),
        ({"a": SPINNING | {"mileage": 2}}, ["a"], "has no 'a' mileage price"),
        ({"a": SPINNING | {"market_mw": 0}}, ["a"], "products.a.market_mw: 0 is out of range"),
        ({"a": SPINNING | {"depth": 1}}, ["a"], "products.a.depth: This key is not known"),
        ({"a.b": SPINNING}, [], "cannot be a product's key"),
        ({"gas": SPINNING}, ["gas"], "'gas' series cannot be a product's price"),
        ({"fuel": SPINNING | {"price": "a"}}, ["fuel"], "'fuel' already names something else"),
        ({"a": SPINNING, "a_c": SPINNING | {"price": "a"}}, ["a", "a_c"], "'a_c' already names something else"),
        ({}, ["regulation", "reg_up"], "either as one two-way product or as up and down"),
    ],
)
def test_ill_defined_product_is_refused_by_name(products, services, message):
    with pytest.raises(InputError, match=message):
        selling(market([0], a=[1]), products=products, services=services)


@pytest.mark.parametrize(
    ("product", "fields", "award", "rule"),
    [
        ({"block_hours": 2}, {}, [0.2, 0.3], "a is constant within a block"),
        ({"market_mw": 0.25}, {}, [0.2, 0.3], "a keeps within its cap, its market, its days and its response time"),
        (
            {"first_day": "2022-01-01"},
            {},
            [0, 0.1],
            "a keeps within its cap, its market, its days and its response time",
        ),
        ({"backing_hours": 2}, {}, [0.2, 0.3], "the store holds enough for its up awards"),
        ({"direction": "both"}, {}, [0, 0.1], "two-way a is equal up and down"),
    ],
)
def test_audit_names_a_broken_term(product, fields, award, rule):
    problem = selling(market([0, 0], a=[1, 1]), products={"a": SPINNING | product}, **fields)
    schedule = Schedule({"level": np.full(2, 0.5), "a": np.array(award, float)})
    assert [(each.rule, each.stamp[11:16]) for each in breaches(problem, schedule)] == [(rule, "01:00")]


def test_audit_holds_the_backing_at_a_steps_start_only_if_asked():
    schedule = Schedule({"charge": np.array([0.5]), "level": np.array([1.0]), "a": np.array([1.0])})
    for at, count in (("end", 0), ("both", 1)):
        products = {"a": SPINNING | {"backing_hours": 1}}
        problem = selling(market([0], a=[1]), "swing", products, end_level="free", backing_at=at)
        assert len(list(breaches(problem, schedule))) == count


def test_back_cast_gives_up_a_block_or_a_day_that_it_cannot_sell():
    """Moved by two hours, the first block has no start, and the award would run on past the product's last day."""
    product = SPINNING | {"block_hours": 4, "last_day": "2021-01-01"}
    best = solve(selling(market([0] * 28, a=[1] * 28), products={"a": product}, vom_per_mwh=1), "fast")
    assert foresight.back_cast(best, 2)[2:] == approx([1] * 22 + [0] * 4)


@pytest.mark.parametrize("first", range(0, int(os.environ.get("CAES_SEEDS", "200")) // 4, 25))
def test_random_products_earn_what_a_second_formulation_finds(first):
    for seed in range(first, first + 25):
        problem = with_random_products(random_case(seed, (), 6), seed)
        if (best := optimum(problem)) is None:
            with pytest.raises(SolveError):
                solve(problem, "fast")
            continue
        near = 1e-5 * problem.plant.discharge_mw * (np.abs(problem.price("energy")).sum() + 10)
        short = best - solve(problem, "fast").net_revenue
        assert -near <= short <= near + 1.05 * depth_error(problem), seed
