"""What a plant costs to build, in the money of the years whose prices value it."""

from collections.abc import Mapping
from dataclasses import dataclass

from solver.finance.components import TABLE_4_YEAR, Component, scaled, table_4, total_cost
from solver.finance.terms import Finance
from solver.inputs.market import Market
from solver.inputs.plant import Plant
from solver.inputs.presets import COMPONENTS, COSTS, DRURY, PLANTS

Index = Mapping[int, float]  # US consumer prices by year


@dataclass(frozen=True)
class Money:
    """What amounts are stated in: a currency, in the years of some prices, each weighted by the share covered."""

    currency: str
    shares: Mapping[int, float]
    index: Index

    @staticmethod
    def of(market: Market, index: Index) -> "Money":
        return Money(market.currency, {year.number: year.share for year in market.years()}, index)

    def _mean(self, by_year: Mapping[int, float]) -> float:
        return sum(by_year[year] * share for year, share in self.shares.items()) / sum(self.shares.values())

    def nearest(self, year: int) -> int:
        """The closest year that the index has."""
        return min(max(year, min(self.index)), max(self.index))

    def years_from(self, year: int) -> float:
        return self._mean({own: abs(own - year) for own in self.shares})

    @property
    def years_beyond_index(self) -> float:
        return self._mean({year: abs(year - self.nearest(year)) for year in self.shares})

    def per_dollar_of(self, year: int) -> float:
        return self._mean({own: self.index[self.nearest(own)] for own in self.shares}) / self.index[self.nearest(year)]

    def name(self, indexed: bool) -> str:
        """Such as '2025 dollars'. An `indexed` amount is in the years that the index reaches."""
        years = [self.nearest(year) if indexed else year for year in self.shares]
        span = "–".join(map(str, sorted({min(years), max(years)})))
        return f"{span} {'dollars' if self.currency == 'USD' else self.currency}"


@dataclass(frozen=True)
class CapitalCost:
    """Per kW of discharge power, all in."""

    stated_per_kw: float  # as its source has it
    stated_year: int | None  # None if it is taken to be in the prices' money already
    source: str
    money: Money
    table: tuple[Component, ...]  # that it was added up from, if it was
    per_kwh: float = 0.0  # the part that follows the store, if there is no table
    meets_outlook: bool = False  # it is set against revenues in money of the day, and not against the prices' mean

    @property
    def factor(self) -> float:
        return 1.0 if self.stated_year is None else self.money.per_dollar_of(self.stated_year)

    @property
    def per_kw(self) -> float:
        return self.stated_per_kw * self.factor

    @property
    def money_name(self) -> str:
        if self.meets_outlook and self.stated_year is None:
            return "money of the day"
        return self.money.name(indexed=self.stated_year is not None)

    def stated_components(self, plant: Plant) -> tuple[Component, ...]:
        """The plant's cost in its source's money, split by what it follows, so that other sizes can be costed.

        Without a table the split is our assumption: as in Table 4 for CAES, and otherwise half to each rating.
        """
        if self.table:
            return self.table
        shape = table_4(plant.burns_gas) if plant.is_caes else _RATINGS
        shape = tuple(each for each in shape if each.scales_with != "store" or not self.per_kwh)
        rest = max(self.stated_per_kw - self.per_kwh * plant.storage_hours, 0)
        store = Component(name="Energy capacity", cost=self.per_kwh, scales_with="store")
        return (*scaled(shape, rest / _per_kw(shape, plant)), store)


_RATINGS = tuple(Component(name=side.title(), cost=1, scales_with=side) for side in ("charge", "discharge"))


def _per_kw(components: tuple[Component, ...], plant: Plant) -> float:
    return total_cost(components, plant, plant) / (1000 * plant.discharge_mw)


def cost_key(finance: Finance, plant: Plant) -> str | None:
    """The key in COSTS, or COMPONENTS, that prices the plant; None if the user's own figure does, or nothing."""
    if finance.has_own_cost:
        return None
    return finance.cost_preset or (PLANTS[plant.preset].cost if plant.preset else None)


def capital_cost(finance: Finance, plant: Plant, money: Money) -> CapitalCost | None:
    """What the plant costs, or None if nothing says so in this currency."""
    key, in_dollars = cost_key(finance, plant), money.currency == "USD"
    own_year = finance.cost_year if in_dollars else None
    if finance.has_own_cost:
        per_kwh = finance.capital_cost_per_kwh or 0.0
        own = (finance.capital_cost_per_kw or 0.0) + per_kwh * plant.storage_hours
        return CapitalCost(own, own_year, "your own figure", money, (), per_kwh)
    if finance.cost_preset == COMPONENTS and (table := finance.components):
        return CapitalCost(_per_kw(table, plant), own_year, "your component table", money, table)
    if key is None or not in_dollars:
        return None
    if key == COMPONENTS:
        table, source = table_4(plant.burns_gas), f"{DRURY}, Table 4, scaled to this plant"
        return CapitalCost(_per_kw(table, plant), TABLE_4_YEAR, source, money, table)
    preset = COSTS[key]
    stated = preset.per_kw + preset.per_kwh * plant.storage_hours
    quoted = CapitalCost(stated, preset.dollar_year, preset.source, money, (), preset.per_kwh)
    if not preset.follows_charge or plant.charge_mw == plant.discharge_mw:
        return quoted
    table = quoted.stated_components(plant.changed(charge_mw=plant.discharge_mw))
    source = f"{preset.source}, scaled to the charge power by our assumption"
    return CapitalCost(_per_kw(table, plant), preset.dollar_year, source, money, table)
