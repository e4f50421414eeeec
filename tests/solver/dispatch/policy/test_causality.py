"""The policy cannot see ahead: all that is unknown at some moment is changed, and no earlier decision changes."""

from dataclasses import replace

import numpy as np
import pytest

from solver.analysis import foresight
from solver.dispatch.policy import spreads
from solver.dispatch.solve import bid_curve, solve
from solver.engines.stochastic.bidder import Bidder
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.schedules.schedule import POSITION, SOLD
from tests.trading import HISTORY_DAYS, blind, like_days, random_blind, random_series

# Between them these have every rule, and products, calls, blocks, gas, a farm, a fitted slope and a cap on cycles.
SEEDS = {"day-ahead": (4, 25, 40), "real-time": (16, 25, 10), "both": (4, 30, 40)}
CASES = [(stages, seed) for stages, seeds in SEEDS.items() for seed in seeds]


def with_another_future(problem, seed, now, published):
    """Day-ahead prices change from step `published` on, and all else from `now`. The wind keeps its peak."""
    market, steps = problem.market, np.arange(len(problem.market))
    series = {}
    for name, other in random_series(np.random.default_rng([seed, 6]), market).items():
        is_ahead = name in (DAY_AHEAD_ENERGY, "energy", *"abcd") and name not in market.live_series
        if name in market.series:
            series[name] = np.where(steps < (published if is_ahead else now), market.series[name], other)
    return replace(problem, market=market.with_series(**series), slopes=None)


@pytest.fixture
def valued(monkeypatch):
    """Solves a case. Also gives the stored values that each step bid on, which show even the slightest leak."""
    bid, seen = Bidder.bid, []

    def watched(self, steps, rows, before, deeds):
        seen.extend(row[:, : step["levels"]].tobytes() for step, row in zip(steps, rows, strict=True))
        return bid(self, steps, rows, before, deeds)

    def solved(problem):
        result = solve(problem, "fast")
        return result, seen[-len(problem.market) :] * problem.trading.is_live

    monkeypatch.setattr(Bidder, "bid", watched)
    monkeypatch.setattr(spreads, "_RELEARN_DAYS", 1)
    return solved


def sold_ahead(problem, schedule):
    if problem.trading.is_live:
        return [name for name in schedule.columns if name == POSITION or name.startswith(SOLD)]
    is_cut_back = problem.needs.calls or problem.options.renewable.capacity_mw
    return [name for name in schedule.columns if name.startswith(SOLD) or not is_cut_back]


@pytest.mark.parametrize(("stages", "seed"), CASES)
def test_policy_decides_nothing_on_what_it_could_not_know(stages, seed, valued):
    problem, random = random_blind(seed, stages, days=3), np.random.default_rng(seed)
    published = {4: 10, 25: 23}.get(seed, 13)
    problem = problem.trading_as(published_hour=published)
    market, (one, values) = problem.market, valued(problem)
    day, hour = market.days - market.days[0], (market.times + market.offsets) % 86400 / 3600
    gates = np.flatnonzero(hour == published)
    for now in (int(random.integers(1, 9)), gates[0], int(random.integers(gates[0] + 1, gates[1]))):
        # The steps before `now` know tomorrow's results only if one of them began at that hour or later.
        known_day = day[now - 1] + (hour[now - 1] >= published)
        other, others = valued(with_another_future(problem, seed, now, np.searchsorted(day, known_day + 1)))
        assert values[:now] == others[:now]
        # A schedule is made before its day's gate, and so before its own prices.
        fixed = np.searchsorted(day, day[now] + (hour[now] >= published) + 1)
        for name in one.schedule.columns:
            upto = fixed if name in sold_ahead(problem, one.schedule) else now
            assert np.array_equal(one.schedule[name][:upto], other.schedule[name][:upto]), (name, now)
        assert one.net_revenue != other.net_revenue


def test_tomorrows_awards_are_unknown_until_they_are_sold(valued):
    """Spin is priced in real time, so this morning's price decides whether tomorrow morning's is sold."""
    prices = replace(like_days([10.0] * 12 + [30] * 12, spin=[50] * 24), live_series=("energy", "spin"))
    slump = np.where((np.arange(len(prices)) - 24 * HISTORY_DAYS) // 6 == 1, -5000, 50)
    fields = {"services": ["spin"], "storage_hours": 40, "initial_level_fraction": 0.5}
    (one, values), (other, others) = (
        valued(blind(each, **fields)) for each in (prices, prices.with_series(spin=slump))
    )
    assert (one.schedule[SOLD + "spin"][30], other.schedule[SOLD + "spin"][30]) == pytest.approx((1, 0))
    assert values[:6] == others[:6]


@pytest.mark.parametrize(("stages", "seed"), [("real-time", 25), ("both", 40)])
def test_bid_is_made_before_its_price_is_known_and_that_price_picks_the_point(stages, seed):
    problem, step = random_blind(seed, stages), 20 + seed % 9
    curve = bid_curve(solve(problem, "fast"), step)
    for at in (0, 330, 400, len(curve.prices) - 1):
        energy = np.where(np.arange(len(problem.market)) == step, curve.prices[at], problem.price("energy"))
        taken, given = solve(replace(problem, market=problem.market.with_series(energy=energy)), "fast").flows
        assert given[step] - taken[step] == pytest.approx(curve.net_mw[at], abs=1e-9 * problem.plant.discharge_mw)


@pytest.mark.parametrize(("stages", "seed"), [case for case in CASES if case[0] != "both"])
def test_foresight_studys_forecast_decides_nothing_on_what_it_could_not_know(stages, seed):
    problem = random_blind(seed, stages, days=3).trading_as(foresight="perfect")
    now = int(np.random.default_rng(seed).integers(len(problem.market) // 2, len(problem.market) - 4))
    one, other = map(foresight.forecast_schedule, (problem, with_another_future(problem, seed, now, now)))
    assert all(np.array_equal(one[name][:now], other[name][:now]) for name in one.columns)
    assert one["level"].std() > 0
