"""Quick bounds on the value of arbitrage, in money over the steps given."""

from dataclasses import replace

import numpy as np

from solver.analysis.machine_bounds import assured_day, best_pairing
from solver.inputs.case import Case
from solver.inputs.market import DAY, HOUR, Floats
from solver.inputs.plant import GJ_PER_MMBTU, Plant


def break_even_selling_price(case: Case, purchase_price: Floats) -> Floats:
    """(purchase price + grid fee) / η + f + v, at full load and a band factor of 1; fuel and carbon at their mean."""
    bought = purchase_price + case.options.limits.grid_fee_per_mwh
    return bought / case.plant.efficiency + float(case.running_cost.mean())


def paired(plant: Plant, prices: Floats, earnings: Floats, hours: float, most_mwh: float = np.inf) -> float:
    """The dearest steps served from the cheapest for as long as that pays, up to `most_mwh` delivered."""
    costs, gains = np.sort(prices) / plant.efficiency, np.sort(earnings)[::-1]
    stored, delivered = (
        size * hours * np.arange(len(prices) + 1) for size in (plant.efficiency * plant.charge_mw, plant.discharge_mw)
    )
    amounts = np.minimum(np.concatenate((stored, delivered)), min(stored[-1], delivered[-1], most_mwh))
    earned = np.interp(amounts, delivered, np.append(0, np.cumsum(gains)) * delivered[1])
    return float((earned - np.interp(amounts, stored, np.append(0, np.cumsum(costs)) * stored[1])).max())


def duration_curve(case: Case) -> float:
    """What pairing alone could earn, with the store ignored, ending where it began."""
    if not case.plant.is_proportional:
        return best_pairing(case)
    return paired(case.plant, case.buying_price, case.selling_margin, case.market.step_hours)


def daily_rule(case: Case) -> float:
    """The same hours every day, chosen from the mean daily shape. Least loads and start costs are not applied."""
    market, plant = case.market, case.plant
    hour = (market.times + market.offsets) % DAY // HOUR
    counts = np.bincount(hour)
    prices, earnings, fuel = (
        np.bincount(hour, each)[counts > 0] / counts[counts > 0]
        for each in (case.buying_price, case.selling_margin, case.fuel_cost)
    )
    days = len(market) * market.step_hours / len(prices)
    if not plant.is_proportional:
        return days * assured_day(plant, prices, earnings, fuel)
    in_a_day = len(prices) / (1 / (plant.efficiency * plant.charge_mw) + 1 / plant.discharge_mw)
    return days * paired(plant, prices, earnings, 1, min(in_a_day, plant.storage_mwh - plant.min_level_mwh))


def burning(case: Case, btu_per_kwh: float) -> Case:
    """The case with this heat rate, on the higher heating value."""
    plant = case.plant.changed(heat_rate_kj_per_kwh=btu_per_kwh * GJ_PER_MMBTU, heat_rate_basis="hhv")
    return replace(case, plant=plant)


def gas_turbine(case: Case, btu_per_kwh: float) -> float:
    """A turbine of the plant's power, O&M and outages, running whenever the price covers its fuel, carbon and O&M."""
    margin = np.maximum(burning(case, btu_per_kwh).selling_margin, 0) * ~case.out_of_service
    return float(margin.sum() * case.market.step_hours * case.plant.discharge_mw)
