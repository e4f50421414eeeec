"""The slope of the energy price against load: given, or fitted month by month."""

from dataclasses import dataclass

import numpy as np

from solver.inputs.market import Floats, Market
from solver.inputs.options import PriceImpact

WEAKEST_FIT = 0.1  # R²
FIT_DAYS = 30  # of the past, for a planner without hindsight


@dataclass(frozen=True)
class Fit:
    month: str
    steps: slice
    slope: float
    intercept: float
    r_squared: float

    @property
    def flaw(self) -> str:
        if not self.slope > 0:
            return "not positive, so the price is left unmoved"
        return "used, but load explains little of the price" if self.r_squared < WEAKEST_FIT else ""


def fitted_line(load: Floats, price: Floats) -> tuple[float, float, float]:
    """The slope, intercept and R² of price against load. Where either never changes, the line is level."""
    if not (np.ptp(load) > 0 and np.ptp(price) > 0):
        return 0.0, price.mean(), 0.0
    slope, intercept = np.polyfit(load, price, 1)
    return slope, intercept, np.corrcoef(load, price)[0, 1] ** 2


def recent_slope(market: Market, known: int) -> float:
    """Of the last days before step `known`, without their blanks."""
    if not known:
        return 0.0
    past = slice(np.searchsorted(market.rising_days, market.days[known - 1] - FIT_DAYS + 1), known)
    load, price = market.series["load"][past], market.series["energy"][past]
    both = np.isfinite(load + price)
    return max(fitted_line(load[both], price[both])[0], 0.0) if both.any() else 0.0


def monthly_fits(market: Market) -> list[Fit]:
    names, starts = market.periods("M")
    months = [slice(start, stop) for start, stop in zip(starts, [*starts[1:], None], strict=True)]
    return [
        Fit(str(name), steps, *fitted_line(market.series["load"][steps], market.series["energy"][steps]))
        for name, steps in zip(names, months, strict=True)
    ]


def slopes_of(market: Market, impact: PriceImpact) -> Floats:
    slopes = np.full(len(market), impact.slope_per_mw or 0.0)
    for fit in monthly_fits(market) if impact.fit_monthly else ():
        slopes[fit.steps] = max(fit.slope, 0)
    return slopes
