"""The merchant revenue of the operating years, on the outlook's basis."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.analysis.past_days import PastDays
from solver.analysis.projection import Earned, Projection, futures
from solver.finance.cashflow import Merchant, by_store_size
from solver.finance.outlook import BY_YEAR, FORWARD, MEAN, OWN, Outlook, Weighed
from solver.finance.terms import Finance
from solver.inputs.case import Case
from solver.inputs.market import Floats, Year
from solver.results.result import Result

_SCRAP = 0.05  # of a year: less hardly moves a mean


@dataclass(frozen=True, eq=False)
class Prospects:
    """Amounts are per kW-yr. `price_case` names a forward curve, and means nothing on the other bases."""

    by_size: Mapping[float, Result]  # history, with the whole store at 1 and with smaller ones
    outlook: Outlook
    finance: Finance
    projection: Projection | None = None

    @property
    def case(self) -> Case:
        return self.by_size[1.0].case

    @cached_property
    def days(self) -> PastDays:
        return PastDays(self.case.market, self.outlook)

    @cached_property
    def dispatched(self) -> dict[str, list[Earned]]:
        """Years 1 to T of each forward curve that has been dispatched."""
        runs = self.projection.runs if self.projection and self.projection.is_of(self.case) else {}
        needed = {name: futures(self.case, self.outlook, self.finance, name) for name in self.outlook.curves}
        return {name: [runs[key] for key in keys] for name, keys in needed.items() if runs.keys() >= set(keys)}

    @property
    def is_pending(self) -> bool:
        return self.outlook.basis == FORWARD and self.outlook.case not in self.dispatched

    @cached_property
    def counted_history(self) -> dict[float, Floats]:
        """By the store's size, each calendar year with its events counted for less."""
        return {size: self.days.yearly(self.days.counted(each.daily_per_kw)) for size, each in self.by_size.items()}

    @cached_property
    def events(self) -> list[Weighed]:
        """In history."""
        return self.days.weighed(self.by_size[1.0].daily_per_kw) if self.outlook.counted_events else []

    @property
    def undrawn(self) -> list[tuple[Year, float]]:
        """The part years that weigh in the mean and are too short for the downside, with what they count for."""
        years = zip(self.days.years, self.counted_history[1.0].tolist(), strict=True)
        return [(year, counted) for year, counted in years if year.is_sliver and year.share >= _SCRAP]

    def _given(self, yearly: Floats) -> Floats:
        """From the calendar years' amounts, those of the operating years that the data gives."""
        return yearly[self.days.forecast] if self.outlook.basis == BY_YEAR else self.days.mean(yearly)[None]

    @cached_property
    def given_by_size(self) -> dict[float, Floats]:
        """By the store's size, the revenue of the first operating years; later ones grow from the last of them.

        Not for a forward curve. The user's own revenues fade as the historical one does.
        """
        found = {size: self._given(yearly) for size, yearly in self.counted_history.items()}
        if self.outlook.basis != OWN:
            return found
        own, whole = np.array(self.outlook.revenue_per_kw_year), found[1.0][0]
        return {size: own * (each[0] / whole if whole > 0 else size) for size, each in found.items()}

    def years_given(self, price_case: str) -> int:
        """Growth acts past this operating year, which is 0 or less if a curve ends before operation begins."""
        if self.outlook.basis == FORWARD:
            return self.outlook.curves[price_case][-1].year - (self.outlook.start or 0) + 1
        return len(self.given_by_size[1.0])

    def _over_life(self, by_size: Mapping[float, Floats]) -> Floats:
        """Each year at its own store's size. The given years lie along the last axis, and the last of them holds on."""
        year, total = np.arange(self.finance.life), np.zeros(())
        for size, given in by_size.items():
            weight = by_store_size([(each, float(each == size)) for each in by_size], self.finance)
            total = total + weight * given[..., np.minimum(year, given.shape[-1] - 1)]
        return total

    def _merchant(self, amounts: Floats, price_case: str) -> Merchant:
        return Merchant(self.outlook.revenue_factor * amounts, self._years_past(self.years_given(price_case)))

    def _years_past(self, last_given: int) -> Floats:
        return np.maximum(np.arange(1.0, self.finance.life + 1) - last_given, 0)

    @cached_property
    def _forward(self) -> dict[str, Floats]:
        """By price case: a row for each operating year, and a column for each historical one."""
        daily = {name: np.array([each.daily for each in runs]) for name, runs in self.dispatched.items()}
        return {name: self.days.yearly(self.days.counted(each)) for name, each in daily.items()}

    def merchant(self, price_case: str) -> Merchant:
        if self.outlook.basis == FORWARD:
            return self._merchant(self.days.mean(self._forward[price_case]), price_case)
        return self._merchant(self._over_life(self.given_by_size), price_case)

    def by_past_year(self, price_case: str) -> Merchant | None:
        """A row for each whole historical year. None where the revenue is not made from them."""
        if self.outlook.basis not in (MEAN, FORWARD) or not (whole := self.days.whole):
            return None
        if self.outlook.basis == FORWARD:
            return self._merchant(self._forward[price_case].T[whole], price_case)
        by_size = {size: yearly[whole, None] for size, yearly in self.counted_history.items()}
        return self._merchant(self._over_life(by_size), price_case)

    def operations(self, price_case: str) -> tuple[Floats, Floats]:
        """In years 1 to T, the operating cost in money of the day, and the MWh delivered. Events count in full."""
        if self.outlook.basis == FORWARD:
            runs = [(each.operating_cost, each.delivered_mwh) for each in self.dispatched[price_case]]
            cost, delivered = np.array(runs).T / self.days.shares.sum()
        else:
            cost = self._from_history(Result.operating_cost_in)
            delivered = self._from_history(lambda each, steps: each.flows[1][steps].sum() * each.case.market.step_hours)
        # Beside the user's own revenues the dispatch is history's, so its cost grows as the mean does.
        last_given = 1 if self.outlook.basis == OWN else self.years_given(price_case)
        return Merchant(cost, self._years_past(last_given)).grown(self.finance), delivered

    def _from_history(self, amount: Callable[[Result, slice], float]) -> Floats:
        per = 1000 * self.case.plant.discharge_mw * self.days.shares
        yearly = {
            size: np.array([amount(each, year.steps) for year in self.days.years]) / per
            for size, each in self.by_size.items()
        }
        return self._over_life({size: self._given(each) for size, each in yearly.items()})
