"""Builders of cases with no-load losses, pressure bands, and ramp and start times, and with options on top."""

from dataclasses import replace
from datetime import date

import numpy as np

from solver.inputs.options import Options
from tests.making import case, market, picker, random_case, with_random_products

GAS_FIRED = {"heat_rate_kj_per_kwh": 1055.056}  # 1 MMBtu per MWh


def machine(energy, series=None, **fields):
    return case(market(energy, **series or {}), "machine", **fields)


def _bands(random, pick, most_efficiency):
    tops = sorted({pick(0.25, 0.5, random.uniform(0.05, 0.95)) for _ in range(random.integers(1, 4))} | {1.0})
    return [
        {
            "up_to": top,
            "efficiency": min(pick(1, random.uniform(0.8, 1.15)), most_efficiency),
            "charge": pick(1, 1, random.uniform(0.5, 1.2), random.uniform(0, 1)),
            "discharge": pick(1, 1, random.uniform(0.5, 1.2), random.uniform(0, 1)),
        }
        for top in tops
    ]


def random_machine(seed, steps=5, products=True):
    pick = picker(random := np.random.default_rng([seed, 2]))
    drawn = (random_case(seed + 1_000_000 * tries, (), steps) for tries in range(100))
    problem = next(each for each in drawn if each.plant.rule == "machine")
    plant = problem.plant.changed(
        bands=pick((), _bands(random, pick, 2 if problem.plant.burns_gas else 1 / problem.plant.efficiency)),
        ramp_mw_per_minute=pick(None, problem.plant.discharge_mw * random.uniform(0.01, 0.1)),
        start_minutes=pick(None, 10, 14),
        **{f"no_load_{what}_fraction": pick(0, 0.15, random.uniform(0, 0.5)) for what in ("fuel", "store", "charge")},
    )
    problem = replace(problem, plant=plant)
    if not products:
        return problem
    problem = with_random_products(problem, seed)
    timed = {key: each.changed(response_minutes=pick(None, 5, 10, 30)) for key, each in problem.products.items()}
    return replace(problem, products=timed)


def machine_with_options(seed, most_steps=24):
    """One window, with everything but blocks and a cap on cycles. The day changes, and some steps are missing."""
    pick = picker(random := np.random.default_rng([seed, 3]))
    problem = random_machine(seed, most_steps, products=random.random() < 0.85)
    market, power = problem.market, problem.plant.discharge_mw
    hours, steps = market.step_hours, len(market)
    skipped = np.cumsum(random.random(steps) < pick(0, 0, 0.15))
    times = market.times + 60 * market.step_minutes * (skipped - random.integers(steps))
    market = replace(market, times=times).with_series(
        wind=np.maximum(random.uniform(-0.3, 1, steps), 0.01 * (np.arange(steps) == 0)),
        load=random.uniform(0, 4 * power, steps),
    )
    limits = {
        "min_run_hours": hours * pick(0, 0, 2, 3, random.uniform(0, 6)),
        "min_rest_hours": hours * pick(0, 0, 2, random.uniform(0, 6)),
        "grid_fee_per_mwh": pick(0, 0, 3),
        "carbon_price_per_tonne": pick(0, 0, 60),
        "outages": pick(*[()] * 9, [{"first_day": date(2020, 12, 31), "last_day": date(2020, 12, 31)}]),
    }
    farm = {"capacity_mw": power * random.uniform(0.5, 3), "line_mw": pick(None, power, power * random.uniform(0.2, 2))}
    curve = [{"load_mw": power * at, "price": price} for at, price in ((1, 10), (1.7, 14), (2.5, 30), (9, 70))]
    impact = pick({"slope_per_mw": 8 / power, "segments": 4}, {"supply_curve": curve})
    site = pick(
        *[{}] * 4,
        *[{"renewable": farm | {"grid_charging": random.random() < 0.7}}] * 3,
        {"renewable": {"line_mw": power * random.uniform(0.2, 1.2)}},
        {"price_impact": impact | {"objective": pick("profit", "production-cost")}},
    )
    products = {
        key: product.changed(
            block_hours=None,
            periods=pick((), (), [{"first_day": date(2021, 1, 1), "backing_hours": hours, "deployed": 0.2}]),
        )
        for key, product in problem.products.items()
    }
    return replace(problem, market=market, products=products, options=Options(limits=limits, **site))


def in_windows(problem, seed):
    hours = max(1, problem.market.step_hours * (4 + seed % 5))
    return replace(
        problem, operation=problem.operation.changed(window_hours=hours, lookahead_hours=hours / 4 * (seed % 3))
    )
