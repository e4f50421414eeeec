"""Bounds on the arbitrage of a plant with no-load losses or pressure bands, for which plain pairing bounds nothing.

The duration curve may use any band and any load in each step. The daily rule keeps to what is possible in every band,
so it is 0 if one band stops a machine.
"""

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.plant import Plant

_HALVINGS = 60


def best_pairing(case: Case) -> float:
    """Give a stored MWh any worth w, and let each machine do in each step what pays best, in any band. No schedule
    that ends where it began earns more. The bound is least at the w for which as much is stored as is drawn.
    """
    plant, fuel = case.plant, case.fuel_cost
    a, b, e = plant.no_load_fuel_fraction, plant.no_load_store_fraction, plant.no_load_charge_fraction
    pc, pd, off = plant.charge_mw, plant.discharge_mw, np.zeros(len(fuel))
    # What a machine can do, at the ends of its range: the money of each step, and the rise of the store.
    compressor = [(off, 0.0), (-e * pc * case.buying_price, 0.0)] + [
        (-band.charge * pc * case.buying_price, plant.efficiency * band.efficiency * (band.charge - e) * pc / (1 - e))
        for band in plant.every_band
        if band.charge > e
    ]
    expander = [(off, 0.0)] + [
        (out * case.selling_margin - a * (pd - out) * fuel, -b * pd - (1 - b) * out)
        for out in (0.0, plant.top_discharge_mw)
    ]
    machines = [tuple(map(np.array, zip(*ways, strict=True))) for ways in (compressor, expander)]

    def at(worth: float) -> tuple[float, float]:
        earned = surplus = 0.0
        for money, rises in machines:
            values = money + worth * rises[:, None]
            earned, surplus = earned + values.max(axis=0).sum(), surplus + rises[values.argmax(axis=0)].sum()
        return earned, surplus

    high = 1e3 * (1 + float(np.abs([case.buying_price, case.selling_margin, fuel]).max()))
    low = -high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if at(middle)[1] > 0 else (middle, high)
    return float(case.market.step_hours * at(high)[0])


def assured_day(plant: Plant, prices: Floats, earnings: Floats, fuel: Floats) -> float:
    """The best day of the cheapest hours' charge and the dearest hours' discharge that is possible in every band.

    Each hour of running bears its whole no-load loss, and each purchase the efficiency that is worst for it.
    """
    a, b, e = plant.no_load_fuel_fraction, plant.no_load_store_fraction, plant.no_load_charge_fraction
    gain, bands, pd = plant.efficiency / (1 - e), plant.every_band, plant.discharge_mw
    rise = gain * plant.charge_mw * min(band.efficiency * (band.charge - e) for band in bands)
    top, factors = pd * min(band.discharge for band in bands), [band.efficiency for band in bands]
    if rise <= 0 or top <= 0:
        return 0.0
    per_stored = prices / (gain * np.where(prices > 0, min(factors), max(factors)))
    cheapest, best = np.argsort(prices), 0.0
    for charging in range(1, len(prices)):
        bought, rest = np.split(cheapest, [charging])
        dearest = rest[np.argsort(-earnings[rest])]
        for count in range(1, len(dearest) + 1):
            sold, idling = dearest[:count], count * b * pd
            stored = min(charging * rise, idling + count * (1 - b) * top, plant.storage_mwh - plant.min_level_mwh)
            if stored >= idling:
                out = np.clip((stored - idling) / (1 - b) - top * np.arange(count), 0, top)
                cost = np.clip(stored - rise * np.arange(charging), 0, rise) @ per_stored[bought]
                cost += e * plant.charge_mw * prices[bought].sum() + a * (pd - out) @ fuel[sold]
                best = max(best, float(out @ earnings[sold] - cost))
    return best
