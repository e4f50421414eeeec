"""The series that a run uses, and the check that a market has them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.errors import GapError, InputError
from solver.inputs.market import DAY, Flags, Market
from solver.inputs.options import Options
from solver.inputs.plant import Plant
from solver.inputs.product_terms import ProductList
from solver.inputs.series_kinds import CALLS, DAY_AHEAD_ENERGY, Kind, is_reserve, kind_of
from solver.inputs.timelines import Timeline, on_days


@dataclass(frozen=True)
class Use:
    series: str
    product: str
    offered: Timeline


@dataclass(frozen=True)
class Needs:
    names: tuple[str, ...]
    uses: tuple[Use, ...] = ()  # of those that belong to products
    zone: str | None = None  # whose clock the products' dates follow, if not the data's

    @property
    def calls(self) -> list[str]:
        return [name for name in self.names if name.endswith(CALLS)]

    def kind(self, name: str) -> Kind:
        return kind_of(name, is_price=True)

    def product_of(self, name: str) -> str | None:
        return next((use.product for use in self.uses if use.series == name), None)

    def blanks(self, name: str, market: Market) -> Flags:
        """A product's series may be blank on days when the market does not buy it."""
        blank = ~np.isfinite(market.series[name])
        if blank.any() and (lines := [use.offered for use in self.uses if use.series == name]):
            days = market.clock_in(self.zone) // DAY
            blank &= sum(on_days(line, days, 0.0) for line in lines) > 0
        return blank

    def met_by(self, market: Market) -> Market:
        """The market, with zeros for the blanks that do not matter. Raises InputError for anything else it lacks."""
        for name in self.names:
            if name not in market.series:
                raise self.absent(name, market.series, market.label)
            if not np.isfinite(values := market.series[name]).all():
                if (blank := np.flatnonzero(self.blanks(name, market))).size:
                    raise self._gap(name, market, blank.tolist())
                market = market.with_series(**{name: (values := np.where(np.isfinite(values), values, 0.0))})
            if name.endswith(CALLS) and (wrong := np.flatnonzero((values < 0) | (values > 1))).size:
                raise InputError(
                    f"The series of {self.kind(name).noun} is {values[wrong[0]]:g} at {market.stamp(wrong[0])}.",
                    "A call is 0 or 1.",
                    place=market.label,
                )
        return market

    def _gap(self, name: str, market: Market, blank: list[int]) -> GapError:
        when = f"at {market.stamp(blank[0])}"
        if len(blank) > 1:
            when = f"in {len(blank):,} steps, the first {when} and the last at {market.stamp(blank[-1])}"
        remedy = (
            "Check those time stamps, choose other days, or have the gaps filled (prices.gaps: interpolate for "
            "a few hours, previous-week for up to four weeks, or omit)."
        )
        if self.product_of(name) and blank[0] == 0:
            or_rulebook = " or choose its market's rulebook" * (self.zone is None)
            remedy = f"If the product began later, give its first day{or_rulebook}. {remedy}"
        return GapError(f"The {self.kind(name).noun} ('{name}') is blank {when}.", remedy, place=market.label)

    def absent(self, name: str, available: Iterable[str], place: str) -> InputError:
        noun = self.kind(name).noun
        if name == "gas":
            return InputError(
                "The plant burns gas, and there is no gas price.",
                "Enter a gas price per MMBtu, or add a gas column or file.",
                key="prices.gas",
            )
        if product := self.product_of(name):
            others = [each for each in available if is_reserve(each)]
            has = f"it has prices for {', '.join(others[:25]) or 'no service'}"
            return InputError(
                f"'{product}' is chosen, but the data has no {noun}; {has}.",
                "Drop that service, import its prices, or name the series that holds them in the product's table.",
                place=place,
                key="operation.services",
            )
        return InputError(f"The data has no {noun} ('{name}').", "Import it.", place=place)


def needs_of(plant: Plant, options: Options, products: ProductList) -> Needs:
    """Call schedules are used if the data has them, as are day-ahead prices by a real-time policy."""
    prices = [(name, terms) for terms in products.sold for name in terms.price_series(products.series)]
    applies_calls = plant.rule != "machine" and products.operation.apply_calls
    called = (terms for terms in products.sold if applies_calls and terms.can_be_called)
    calls = [(terms.calls, terms) for terms in called if terms.calls in products.series]
    wanted = {"gas": plant.burns_gas, "wind": options.renewable.capacity_mw, "load": options.price_impact.needs_load}
    trading = options.trading
    is_guide = trading.is_live and not trading.has_hindsight and DAY_AHEAD_ENERGY in products.series
    wanted[DAY_AHEAD_ENERGY] = trading.settles_twice or is_guide
    names = ["energy", *dict(prices), *(name for name, needed in wanted.items() if needed), *dict(calls)]
    uses = tuple(Use(name, terms.key, terms.dated["offered"]) for name, terms in (*prices, *calls))
    return Needs(tuple(names), uses, products.rulebook.timezone if products.rulebook else None)
