"""How a venture fares over seeded lives, in which each year is one of the historical years."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.finance.breakeven import npv_per_unit_of_cost
from solver.finance.cashflow import Merchant
from solver.finance.venture import Venture
from solver.inputs.market import Floats, Ints

LIVES, SEED = 4000, 1
LEAST_YEARS = 3  # for a P90
_COVERED = 1 - 1e-9


def draws(years: int, life: int) -> Ints:
    """A row for each life. In each column every historical year stands equally often, in an order of its own, so a
    life is drawn with replacement and a single year's percentiles have no sampling error.
    """
    random, evenly = np.random.default_rng(SEED), np.arange(years).repeat(-(-LIVES // years))
    return np.column_stack([random.permutation(evenly) for _ in range(life)])


@dataclass(frozen=True)
class Measures:
    """Per kW. The revenue is the contract's, the market's and capacity payments together, as a mean over the life
    in the money that is shown.
    """

    revenue: float
    npv: float
    break_even: float
    min_dscr: float | None

    @staticmethod
    def of(venture: Venture) -> "Measures":
        return Measures(
            float((venture.flow.revenue * venture.deflators).mean()),
            venture.flow.npv,
            venture.break_even,
            venture.min_dscr,
        )


@dataclass(frozen=True, eq=False)
class Downside:
    """The loan stays as the venture sized it."""

    venture: Venture
    years: list[int]  # the historical ones
    by_year: Merchant  # a row for each, as if it came in every operating year

    @property
    def has_p90(self) -> bool:
        return len(self.years) >= LEAST_YEARS

    @cached_property
    def _repeated(self) -> Venture:
        return self.venture.earning(self.by_year)

    def _drawn(self, by_year: Floats) -> Floats:
        """A year's cash depends on no other year's draw, so the lives are put together from the repeated years."""
        return np.take_along_axis(by_year, self._draws, axis=0)

    @cached_property
    def _draws(self) -> Ints:
        return draws(len(self.years), self.venture.finance.life)

    @cached_property
    def _lives(self) -> tuple[Floats, Floats, Floats | None]:
        """Each life's mean revenue, NPV and least cover."""
        flow, loan = self._repeated.flow, self.venture.loan
        worth, runs = flow.net * flow.discount, flow.years > 0
        npv = worth[0, ~runs].sum() + self._drawn(worth[:, runs]).sum(axis=1)
        cover = np.fmin.reduce(self._drawn(loan.cover(flow)), axis=1) if loan and loan.amount else None
        return self._drawn(flow.revenue * self.venture.deflators).mean(axis=1), npv, cover

    def at(self, chance: int) -> Measures | None:
        """Each measure is met in this percentage of the lives. With too few years there is only a P50."""
        if chance != 50 and not self.has_p90:
            return None
        revenues, npvs, covers = self._lives
        npv, least = float(_met(npvs, chance)), None if covers is None else float(_met(covers, chance))
        break_even = self.venture.capital + npv / npv_per_unit_of_cost(self.venture.finance)
        return Measures(float(_met(revenues, chance)), npv, break_even, least)

    def yearly_revenue(self, chance: int) -> Floats:
        """What each single year meets with this percentage chance."""
        return _met(self._repeated.flow.revenue, chance)

    def yearly_cover(self, chance: int) -> Floats | None:
        return _met(loan.cover(self._repeated.flow), chance) if (loan := self.venture.loan) else None

    @property
    def share_short(self) -> float | None:
        """Of the lives, those with a year whose cash is less than its debt service."""
        return None if (cover := self._lives[2]) is None else float((cover < _COVERED).mean())

    @cached_property
    def worst(self) -> tuple[int, Venture]:
        """The historical year that is worth least if it comes every year, and the venture then."""
        merchant = self.by_year.grown(self.venture.finance) @ self.venture.flow.discount[self.venture.flow.years > 0]
        return self._like(int(merchant.argmin()))

    @cached_property
    def tightest(self) -> tuple[int, Venture]:
        """The one that leaves the least cover. On a forward curve it need not be the worst over the whole life."""
        loan = self.venture.loan
        return self._like(int(loan.least_cover(self._repeated.flow).argmin())) if loan and loan.amount else self.worst

    @property
    def shortfall(self) -> tuple[int, float] | None:
        """The tightest year and its cover, if its cash is less than the debt service."""
        year, venture = self.tightest
        return (year, cover) if (cover := venture.min_dscr) is not None and cover < _COVERED else None

    @property
    def floor_adds(self) -> float:
        """The NPV that a floor has in single years beyond what it has on their mean."""
        on_mean = self.venture.earning(replace(self.by_year, amounts=self.by_year.amounts.mean(axis=0))).flow
        return float(self._repeated.flow.net.mean(axis=0) @ on_mean.discount - on_mean.npv)

    def _like(self, at: int) -> tuple[int, Venture]:
        return self.years[at], self.venture.earning(replace(self.by_year, amounts=self.by_year.amounts[at]))


def _met(values: Floats, chance: int) -> Floats:
    return np.asarray(np.percentile(values, 100 - chance, axis=0, method="averaged_inverted_cdf"))
