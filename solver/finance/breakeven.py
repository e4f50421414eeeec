"""The capital cost that a revenue supports. Costs come out per kW, per kWh or in total, as the revenue goes in."""

from solver.finance.terms import Finance

RATES = (0.025, 0.05, 0.075, 0.10)
GROWTHS = (0.0, 0.03, 0.06)


def annuity_factor(rate: float, years: int, growth: float = 0.0) -> float:
    """GAF = Σ (1 + g)^(t−1) / (1 + r)^t, and AF at g = 0. As a sum, it needs no special case at r = g or r = 0."""
    return sum((1 + growth) ** (year - 1) / (1 + rate) ** year for year in range(1, years + 1))


def equivalent_capital_cost(revenue: float, finance: Finance) -> float:
    """Net revenue / capital charge rate."""
    return finance.captured_share * revenue / finance.capital_charge_rate


def break_even_cost(revenue: float, finance: Finance) -> float:
    """GAF × revenue / (1 + k AF)."""
    rate, years, revenue = finance.discount_rate, finance.years, finance.captured_share * revenue
    return (
        annuity_factor(rate, years, finance.growth) * revenue / (1 + finance.om_fraction * annuity_factor(rate, years))
    )


def with_own(usual: tuple[float, ...], own: float) -> list[float]:
    """A grid of usual values that includes the user's."""
    return sorted({*(value for value in usual if abs(value - own) > 1e-9), own})
