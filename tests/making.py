"""Builders of the small cases and files that the tests use. All prices here are synthetic."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from caesgui.api import Case, Market, Operation, Plant, SolverSettings
from caesgui.prices.market_builder import build_market
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.synthetic import LOCATIONS, synthetic_data
from solver.inputs.needs import Needs
from solver.inputs.series_kinds import KINDS

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of real prices is not beside the checkout")


def market(energy, step=60, start="2021-01-01", zone="UTC", **series):
    first = int(pd.Timestamp(start, tz=zone).timestamp())
    times = first + 60 * step * np.arange(len(energy))
    offsets = pd.to_datetime(times, unit="s", utc=True).tz_convert(zone).tz_localize(None).as_unit("s").asi8 - times
    return Market(times, offsets, step, {}).with_series(
        energy=np.array(energy, float), **{name: np.array(values, float) for name, values in series.items()}
    )


def case(prices, rule="shared", **fields):
    """1 MW, 1 MWh and no losses, in one window from empty to wherever, at gap 0; `fields` change that."""
    operation = {"window_hours": 0, "initial_level_fraction": 0, "end_level": "free"}
    more = {key: fields.pop(key) for key in ("products", "rulebook", "options") if key in fields}
    operation |= {key: fields.pop(key) for key in list(fields) if key in Operation.model_fields}
    plant = {"rule": rule, "discharge_mw": 1, "storage_hours": 1} | fields
    if "energy_ratio" not in plant:
        plant.setdefault("round_trip_efficiency", 1)
    prices = prices if isinstance(prices, Market) else market(prices)
    return Case(Plant(**plant), prices, Operation(**operation), SolverSettings(gap=0), **more)


def picker(random):
    return lambda *options: options[random.integers(len(options))]


def random_case(seed, services=("spin", "nonspin", "reg_up", "reg_down"), most_steps=30):
    """Any rule, awkward sizes, and prices that are negative, flat, tied or at the cap."""
    random = np.random.default_rng(seed)
    pick = picker(random)

    steps, step = int(random.integers(1, most_steps + 1)), pick(60, 60, 60, 30, 15, 5, 45)
    energy = pick(
        random.normal(30, 25, steps),
        random.normal(30, 25, steps),
        random.normal(-5, 20, steps),
        np.full(steps, pick(0.0, 25.0, -10.0)),
        random.choice([0.0, 20.0, 40.0], steps),
        np.where(random.random(steps) < 0.15, 9000, random.normal(30, 10, steps)),
    )
    series = {name: pick(random.normal(6, 6, steps), random.choice([0.0, 5.0], steps)) for name in services}
    rule, power = pick("machine", "machine", "machine", "shared", "swing"), pick(1.0, 100.0, 317.0, 0.005, 2750.0)
    fields = {
        "discharge_mw": power,
        "charge_mw": power * pick(1.0, 203 / 317, random.uniform(0.3, 2)),
        "storage_hours": step / 60 * pick(1.0, 4.0, random.uniform(0.4, 9)),
        "vom_per_mwh": pick(0.0, 2.0),
        "min_level_fraction": (least := pick(0.0, 0.0, 0.17)),
        "self_discharge_per_hour": pick(0.0, 0.0, 0.0, 0.013),
        "services": tuple(name for name in services if random.random() < (0.6 if rule == "machine" else 0.25)),
        "initial_level_fraction": pick(0.5, least, 1.0, random.uniform(least, 1)),
        "end_level": pick("initial", "free"),
    }
    fields |= pick(
        {"energy_ratio": 0.683, "heat_rate_kj_per_kwh": 4220},
        {"round_trip_efficiency": random.uniform(0.5, 1)},
        {"round_trip_efficiency": pick(1.0, 0.8)},
    )
    if rule == "machine":
        fields["min_discharge_fraction"] = pick(0.0, 0.2, 0.13, 1.0, random.uniform(0, 1))
        fields["min_charge_fraction"] = pick(0.0, 0.2, 0.57, 1.0, random.uniform(0, 1))
        fields["discharge_start_cost"] = power * pick(0.0, 0.0, 5.0, random.uniform(0, 30))
        fields["charge_start_cost"] = power * pick(0.0, 0.0, 3.0)
    if "reg_up" in services:
        fields |= {"reserve_hours": pick(0.0, 0.5), "reg_up_deployed": pick(0.0, 0.25), "reg_down_deployed": 0.1}
    return case(market(energy, step, gas=random.uniform(1, 6, steps), **series), rule, **fields)


def with_random_products(problem, seed, plain=False):
    """One to four made-up products. `plain` ones have only what the dynamic programme takes."""
    random = np.random.default_rng([seed, 1])
    pick = picker(random)

    power, hours, steps = problem.plant.discharge_mw, problem.market.step_hours, len(problem.market)
    products, prices = {}, {}
    for key in "abcd"[: random.integers(1, 5)]:
        prices[key] = pick(random.normal(9, 9, steps), random.choice([0.0, 5.0, 40.0], steps))
        products[key] = {"kind": pick("spinning", "standby"), "overlap": pick(None, "x", "x", "y"), "backing_hours": 0}
        if not plain:
            products[key] |= {
                "kind": pick("spinning", "standby", "regulating"),
                "direction": pick("up", "up", "down", "both"),
                "backing_hours": hours * pick(0, 0.5, 3),
                "deployed": pick(0, 0.1, 0.25),
                "cap_mw": pick(None, None, 0.3 * power),
                "block_hours": pick(None, None, 2 * hours, 4 * hours),
                "market_mw": pick(None, None, None, 0.9 * power, 20 * power),
            }
    operation = problem.operation.changed(services=list(products), backing_at=pick("end", "both"))
    return replace(problem, market=problem.market.with_series(**prices), operation=operation, products=products)


def synthetic_market(days=28, **choice):
    data = synthetic_data(2025, seed=3)
    kinds = [kind for kind in KINDS if data.of_kind(kind)]
    return build_market(data, PriceChoice(**{"location": LOCATIONS[0], **choice}), Needs(tuple(kinds)))[: 24 * days]


def write_tidy(path, prices, leave_out=()):
    series = {name: values for name, values in prices.series.items() if name not in leave_out}
    pd.DataFrame({"timestamp": prices.iso_stamps(), **series}).to_csv(path, index=False)
    return path
