"""How the energy price answers to the plant's net purchases q, in MW. The response is added to the historical price."""

from dataclasses import dataclass

import numpy as np

from solver.inputs.case import Case
from solver.inputs.market import Floats


def _curve(case: Case) -> tuple[Floats, Floats]:
    """The loads at which the price steps up, and the prices."""
    steps = case.options.price_impact.supply_curve
    return np.array([step.load_mw for step in steps[:-1]]), np.array([step.price for step in steps])


def price_change(case: Case, q: Floats) -> Floats:
    """On a supply curve the price moves once a step's edge is passed, not when it is reached."""
    if not case.options.price_impact.supply_curve:
        return np.asarray(case.slopes * q)
    (edges, prices), load = _curve(case), case.price("load")
    short = np.sign(q) * np.minimum(np.abs(q), 1e-5 * max(case.plant.discharge_mw, case.plant.charge_mw))
    return prices[np.searchsorted(edges, load + q - short)] - prices[np.searchsorted(edges, load)]


def extra_production_cost(case: Case, q: Floats) -> Floats:
    """∫ price_change from 0 to q, per hour."""
    if not case.options.price_impact.supply_curve:
        return np.asarray(case.slopes * q**2 / 2)
    (edges, prices), load = _curve(case), case.price("load")
    above = np.maximum((load + q)[:, None] - edges, 0) - np.maximum(load[:, None] - edges, 0)
    return np.asarray(above @ np.diff(prices) + (prices[0] - prices[np.searchsorted(edges, load)]) * q)


def goal_less_revenue(case: Case, q: Floats) -> float:
    """What the objective counts beyond the plant's own net revenue."""
    if case.options.price_impact.objective == "profit":
        return 0.0
    return float(case.market.step_hours * (q * price_change(case, q) - extra_production_cost(case, q)).sum())


def error_bound(case: Case) -> float:
    """The most by which segments can miss the objective: a chord lies at most b w² / 4 above b q²."""
    impact, plant = case.options.price_impact, case.plant
    width = max(plant.top_discharge_mw, plant.top_charge_mw) / impact.segments
    return float(np.sum(case.slopes) * width**2 * case.market.step_hours / (4 if impact.objective == "profit" else 8))


@dataclass(frozen=True)
class Pieces:
    """The objective's hourly cost of trading u MW one way: base + rate × u from `low` to `high`, by step and piece."""

    low: Floats
    high: Floats
    rate: Floats
    base: Floats


def is_convex(case: Case) -> bool:
    """An owner on a stepped curve moves the price of all its MW at once, which takes binaries."""
    return not (case.options.price_impact.supply_curve and case.options.price_impact.objective == "profit")


def pieces(case: Case, buying: bool) -> Pieces:
    impact, reach = case.options.price_impact, case.plant.top_charge_mw if buying else case.plant.top_discharge_mw
    if not impact.supply_curve:
        ends = np.linspace(0, reach, impact.segments + 1) + np.zeros((len(case.market), 1))
        weight = np.asarray(case.slopes)[:, None] * (1 if impact.objective == "profit" else 0.5)
        low, high = ends[:, :-1], ends[:, 1:]
        return Pieces(low, high, weight * (low + high), -weight * low * high)
    (edges, prices), load, sign = _curve(case), case.price("load")[:, None], 1 if buying else -1
    own = np.searchsorted(edges, load)
    count = int(np.abs(np.searchsorted(edges, load + sign * reach) - own).max()) + 1
    step = np.clip(own + sign * np.arange(count), 0, len(edges))
    limits = np.concatenate(([-np.inf], edges, [np.inf]))
    high = np.minimum(sign * (limits[step + buying] - load), reach)
    low, rate = np.column_stack([np.zeros(len(load)), high[:, :-1]]), sign * (prices[step] - prices[own])
    if impact.objective == "profit":
        return Pieces(low, high, rate, 0 * rate)
    return Pieces(low, high, rate, np.cumsum(rate * (high - low), axis=1) - rate * high)
