"""The capital cost that a revenue supports. Costs come out per kW, per kWh or in total, as the revenue goes in."""

from collections.abc import Mapping

import numpy as np

from solver.finance.cashflow import cash_flow
from solver.finance.terms import Finance
from solver.inputs.market import Floats

RATES = (0.025, 0.05, 0.075, 0.10)
GROWTHS = (0.0, 0.03, 0.06)
LIVES = (10, 15)


def equivalent_capital_cost(revenue: float, finance: Finance) -> float:
    """Net revenue / capital charge rate."""
    return finance.captured_share * revenue / finance.capital_charge_rate


def break_even_cost(revenue: float, finance: Finance) -> float:
    """The cost at which the NPV, which is linear in it, is zero. With no options it is GAF × revenue / (1 + k AF)."""
    return cash_flow(revenue, 0, finance).npv / npv_per_unit_of_cost(finance)


def npv_per_unit_of_cost(finance: Finance) -> float:
    """What each unit of capital cost takes off the NPV, with all that follows it."""
    return cash_flow(0, 0, finance).npv - cash_flow(0, 1, finance).npv


def break_even_costs(revenue_by_size: Mapping[float, Floats], finance: Finance) -> Floats:
    """Of many plants at once, from what each earns with its whole store (size 1) and with smaller ones.

    The cost is linear in each of those revenues, so one cash flow for each size serves them all.
    """
    nothing, costs = break_even_cost(0, finance), []
    for size, revenue in revenue_by_size.items():
        alone = finance.changed(fade_curve=tuple((each, float(each == size)) for each in revenue_by_size))
        costs.append(revenue * (break_even_cost(1, alone) - nothing))
    return nothing + np.sum(costs, axis=0)


def with_own(usual: tuple[float, ...], own: float) -> list[float]:
    """A grid of usual values that includes the user's."""
    return sorted({*(value for value in usual if abs(value - own) > 1e-9), own})
