"""Seeded real machines with all their options drawn together, and holding the fast engine against SCIP on them."""

from dataclasses import replace
from datetime import date

import numpy as np

from solver.dispatch.solve import solve
from solver.errors import AuditError, SolveError
from solver.inputs.options import Options
from solver.results.agreement import disagreement
from solver.schedules.settlement import goal
from tests.making import random_case, with_random_products


class Unproven(Exception):
    """A machine that only runs flat out poses a subset-sum puzzle, on which branching can take hours."""


def attempt(problem, engine, seconds=3):
    """None if there is no schedule."""
    try:
        result = solve(replace(problem, settings=problem.settings.changed(time_limit_seconds=seconds)), engine)
    except AuditError:
        raise
    except SolveError as error:
        if "time limit" in error.cause:
            raise Unproven from None
        return None
    if result.warnings:
        raise Unproven
    return result


def rounding(problem):
    """SCIP may overstep a limit by 1e-6 of a rating, which earns that much at the highest price."""
    return problem.plant.discharge_mw * (4e-6 * np.abs(problem.price("energy")).sum() + 1e-4)


def _bands(random, pick, most_efficiency):
    tops = sorted({pick(0.25, 0.5, random.uniform(0.05, 0.95)) for _ in range(random.integers(1, 4))} | {1.0})
    return [
        {
            "up_to": top,
            "efficiency": min(pick(1, random.uniform(0.8, 1.15)), most_efficiency),
            "charge": pick(1, 1, random.uniform(0.5, 1.2)),
            "discharge": pick(1, 1, random.uniform(0.5, 1.2), random.uniform(0, 1)),
        }
        for top in tops
    ]


def real_machine(seed, most_steps=24):
    """One window of a machine with no blocks and no cap on cycles. The days change, and some steps are missing."""
    random = np.random.default_rng([seed, 2])

    def pick(*options):
        return options[random.integers(len(options))]

    drawn = (random_case(seed + 1_000_000 * tries, (), most_steps) for tries in range(100))
    problem = next(each for each in drawn if each.plant.rule == "machine")
    problem = with_random_products(problem, seed) if random.random() < 0.85 else problem
    plant, market, power = problem.plant, problem.market, problem.plant.discharge_mw
    hours, steps = market.step_hours, len(market)
    plant = plant.changed(
        no_load_fuel_fraction=pick(0, 0.15, random.uniform(0, 0.5)),
        no_load_store_fraction=pick(0, 0.15, random.uniform(0, 0.5)),
        no_load_charge_fraction=pick(0, 0.09, random.uniform(0, 0.5)),
        ramp_mw_per_minute=pick(None, power * random.uniform(0.01, 0.1)),
        start_minutes=pick(None, 12),
        bands=pick((), _bands(random, pick, 2 if plant.burns_gas else 1 / plant.efficiency)),
    )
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
            response_minutes=pick(None, 5, 10, 30),
            periods=pick((), (), [{"first_day": date(2021, 1, 1), "backing_hours": hours, "deployed": 0.2}]),
        )
        for key, product in problem.products.items()
    }
    return replace(problem, plant=plant, market=market, products=products, options=Options(limits=limits, **site))


def in_windows(problem, seed):
    hours = max(1, problem.market.step_hours * (4 + seed % 5))
    return replace(
        problem, operation=problem.operation.changed(window_hours=hours, lookahead_hours=hours / 4 * (seed % 3))
    )


def hold_against_scip(problem, seconds=3):
    """The fast engine's result, or None if neither has a schedule. Raises AssertionError if they disagree."""
    fast, exact = attempt(problem, "fast", seconds), attempt(problem, "scip", seconds)
    if problem.operation.window_hours:  # equally good plans can leave different states at a seam
        assert not (fast and exact and disagreement(fast, exact)), "they disagree over the windows"
        return fast
    assert (fast is None) == (exact is None), "only one has a schedule"
    if fast:
        (ours, chords), (theirs, _) = (goal(problem, each.schedule, each.net_revenue) for each in (fast, exact))
        assert fast.gap <= 1e-4 or "HiGHS" in fast.method or abs(ours) < rounding(problem), f"the gap is {fast.gap}"
        impact = chords * problem.options.price_impact.is_on
        slack = rounding(problem) + 1e-7 * abs(theirs)
        assert -fast.gap * abs(theirs) - impact - slack <= ours - theirs <= chords + slack, f"{ours} against {theirs}"
    return fast
