"""The capital cost that a revenue supports. Costs come out per kW, per kWh or in total, as the revenue goes in."""

from solver.finance.cashflow import cash_flow
from solver.finance.terms import Finance

RATES = (0.025, 0.05, 0.075, 0.10)
GROWTHS = (0.0, 0.03, 0.06)
LIVES = (10, 15)


def equivalent_capital_cost(revenue: float, finance: Finance) -> float:
    """Net revenue / capital charge rate."""
    return finance.captured_share * revenue / finance.capital_charge_rate


def break_even_cost(revenue: float, finance: Finance) -> float:
    """The cost at which the NPV, which is linear in it, is zero. With no options it is GAF × revenue / (1 + k AF)."""
    per_unit_of_cost = cash_flow(0, 0, finance).npv - cash_flow(0, 1, finance).npv
    return cash_flow(revenue, 0, finance).npv / per_unit_of_cost


def with_own(usual: tuple[float, ...], own: float) -> list[float]:
    """A grid of usual values that includes the user's."""
    return sorted({*(value for value in usual if abs(value - own) > 1e-9), own})
