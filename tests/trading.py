"""Builders of cases with two settlements, or without hindsight. All prices here are synthetic."""

from dataclasses import replace
from datetime import date

import numpy as np

from solver.inputs.options import Options
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from tests.making import case, market, picker, random_case, with_random_products
from tests.real_machines import machine_with_options, random_machine

HISTORY_DAYS = 14


def traded(problem, history=None, **trading):
    return replace(problem, options=problem.options.changed(trading=trading), history=history)


def twice(day_ahead, real_time, rule="shared", series=None, **fields):
    """Hourly day-ahead prices and other series, on the finer steps of the real-time prices."""
    finer = len(real_time) // len(day_ahead)
    hourly = {
        name: np.repeat(values, finer) for name, values in {DAY_AHEAD_ENERGY: day_ahead, **(series or {})}.items()
    }
    return traded(case(market(real_time, 60 // finer, **hourly), rule, **fields), stages="both")


def blind(prices, rule="shared", stages="real-time", days=HISTORY_DAYS, **fields):
    """The first days of the prices are history."""
    first = int(np.searchsorted(prices.days, prices.days[0] + days))
    return traded(case(prices[first:], rule, **fields), prices[:first], stages=stages, foresight="none")


def like_days(day, count=HISTORY_DAYS + 2, **series):
    """Every day the same, and real time just as day-ahead."""
    series = {name: np.tile(values, count) for name, values in {DAY_AHEAD_ENERGY: day, **series}.items()}
    return market(np.tile(day, count), 1440 // len(day), **series)


def random_twice(seed):
    """Any rule, product and option but price impact, with each step cut in two or three."""
    pick = picker(random := np.random.default_rng([seed, 4]))
    drawn = (
        machine_with_options(each, 8) if seed % 2 else with_random_products(random_case(each, (), 8), each)
        for each in range(seed, 10**8, 10**6)
    )
    problem = next(
        each for each in drawn if each.market.step_minutes in (30, 60) and not each.options.price_impact.is_on
    )
    coarse, parts = problem.market, pick(2, 3)
    fine = coarse[np.repeat(np.arange(len(coarse)), parts)]
    step = coarse.step_minutes // parts
    fine = replace(
        fine,
        times=fine.times + 60 * step * (np.arange(len(fine)) % parts),
        step_minutes=step,
        day_ahead_minutes=coarse.step_minutes,
    )
    live = fine.series["energy"] + pick(0, 20) * random.normal(size=len(fine))
    fine = fine.with_series(**{DAY_AHEAD_ENERGY: fine.series["energy"], "energy": live})
    return problem, traded(replace(problem, market=fine), stages="both")


def random_series(random, prices):
    """Prices, gas, load, wind and calls, with daily shapes and spikes."""
    steps, hour = len(prices), (prices.times + prices.offsets) % 86400 / 3600

    def hourly(values):
        return values[prices.interval_starts][prices.intervals]

    ahead = hourly(30 - 20 * np.cos(hour / 24 * 2 * np.pi) + random.normal(0, 8, steps))
    found = {
        DAY_AHEAD_ENERGY: ahead,
        "energy": ahead + random.normal(0, 10, steps) + 500 * (random.random(steps) < 0.02),
        "gas": random.uniform(1, 4, steps),
        "load": 1000 + 10 * ahead + random.normal(0, 50, steps),
        "wind": random.uniform(0.2, 1, steps),
    }
    for key in "abcd":
        found |= {key: hourly(random.normal(5, 5, steps)), f"{key}_call": 1.0 * (random.random(steps) < 0.03)}
    return found


def random_blind(seed, stages, days=2, step=None):
    """Any plant, products and options, over a change of the clock."""
    pick = picker(random := np.random.default_rng([seed, 5]))
    step = step or pick(60, 30)
    base = random_machine(seed) if seed % 2 else with_random_products(random_case(seed, ()), seed)
    plant = base.plant.changed(storage_hours=pick(1.5, 4, 13), self_discharge_per_hour=pick(0, 0, 0.003))
    power, is_machine = plant.discharge_mw, plant.rule == "machine"
    prices = market(np.zeros((HISTORY_DAYS + days) * 1440 // step), step, "2021-10-24", "America/Chicago")
    prices = prices.with_series(**random_series(random, prices))
    if stages == "day-ahead" or (stages == "real-time" and pick(True, False, False)):
        prices = replace(prices, series={name: x for name, x in prices.series.items() if name != DAY_AHEAD_ENERGY})
    prices = replace(prices, live_series=("energy",) * (stages != "day-ahead"))
    farm = {"capacity_mw": 2 * power, "line_mw": pick(None, 1.2 * power), "grid_charging": pick(True, True, False)}
    site = pick({}, {}, {"renewable": farm}, {"price_impact": {"fit_monthly": stages == "day-ahead", "segments": 2}})
    limits = {
        "min_run_hours": pick(0, 0, 2) * (is_machine and "renewable" not in site),
        "min_rest_hours": pick(0, 0, 1.5) * is_machine,
        "max_cycles_per_day": pick(None, None, None, 0.8),
        "grid_fee_per_mwh": pick(0, 3),
        "outages": pick((), (), (), [{"first_day": date(2021, 11, 8), "last_day": date(2021, 11, 8)}]),
    }
    kept = list(base.products)[: pick(0, 1, 2)]
    products = {key: base.products[key].changed(block_hours=pick(None, None, 4), overlap=None) for key in kept}
    first = int(np.searchsorted(prices.days, prices.days[0] + HISTORY_DAYS))
    return replace(
        base,
        plant=plant,
        market=prices[first:],
        history=prices[:first],
        operation=base.operation.changed(services=kept),
        products=products,
        settings=base.settings.changed(gap=1e-3),
        options=Options(limits=limits, trading={"stages": stages, "foresight": "none"}, **site),
    )
