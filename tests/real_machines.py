"""Builders of cases with no-load losses, pressure bands, and ramp and start times."""

from dataclasses import replace

import numpy as np

from tests.making import case, market, random_case, with_random_products

GAS_FIRED = {"heat_rate_kj_per_kwh": 1055.056}  # 1 MMBtu per MWh


def machine(energy, series=None, **fields):
    return case(market(energy, **series or {}), "machine", **fields)


def random_machine(seed, steps=5, products=True):
    random = np.random.default_rng([seed, 2])

    def pick(*options):
        return options[random.integers(len(options))]

    problem = random_case(seed, (), steps)
    plant, tops = problem.plant, pick((), (0.5, 1), (0.2, 0.61, 1))
    best = 1.3 if plant.burns_gas else min(1.3, 1 / plant.efficiency)
    bands = [
        {"up_to": top, "efficiency": pick(1, 0.7, best), "charge": pick(1, 0.6, 1.2, 0), "discharge": pick(1, 0.5, 1.3)}
        for top in tops
    ]
    plant = plant.changed(
        rule="machine",
        bands=bands,
        ramp_mw_per_minute=pick(None, 0.04 * plant.discharge_mw),
        start_minutes=pick(None, 10, 14),
        **{f"no_load_{what}_fraction": pick(0, 0.15, 0.4) for what in ("fuel", "store", "charge")},
    )
    problem = replace(problem, plant=plant)
    if not products:
        return problem
    problem = with_random_products(problem, seed)
    timed = {key: each.changed(response_minutes=pick(None, 5, 10, 30)) for key, each in problem.products.items()}
    return replace(problem, products=timed)
