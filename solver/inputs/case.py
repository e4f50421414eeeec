"""Everything that decides a schedule: a plant, its operation and its market."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from solver.errors import InputError, located
from solver.inputs.market import Flags, Floats, Market
from solver.inputs.money_lines import ENERGY_LINES, OTHER_LINES, STAGE_LINES, STORE_LINE
from solver.inputs.needs import Needs, needs_of
from solver.inputs.operation import Operation, SolverSettings
from solver.inputs.options import Options
from solver.inputs.plant import CO2_TONNES_PER_MMBTU, Plant
from solver.inputs.price_fit import slopes_of
from solver.inputs.product_terms import ProductList
from solver.inputs.products import Product, products_from
from solver.inputs.rulebook import Rulebook
from solver.inputs.services import Leg, Service, check_together, service_of
from solver.inputs.timelines import in_spans
from solver.inputs.trading import Trading
from solver.inputs.trading_checks import check_trading


@dataclass(frozen=True, eq=False)
class Held:
    """The awards that the real-time stage inherits."""

    mw: Mapping[str, Floats]  # by product
    forfeit: float = 0.0  # for each MW-h that is not held; 0 if all must be

    def __getitem__(self, steps: slice) -> Held:
        return Held({key: mw[steps] for key, mw in self.mw.items()}, self.forfeit)


@dataclass(frozen=True, eq=False)
class Case:
    """A problem that can be solved: building one checks that the market has all that the plant needs."""

    plant: Plant
    market: Market
    operation: Operation = field(default_factory=Operation)
    settings: SolverSettings = field(default_factory=SolverSettings)
    faded_sizes: tuple[float, ...] = field(
        default=(), kw_only=True
    )  # smaller stores to value too, as shares of this one

    options: Options = field(default=Options(), kw_only=True)
    products: Mapping[str, Product] = field(default_factory=dict, kw_only=True)
    rulebook: Rulebook | None = field(default=None, kw_only=True, repr=False)  # the one that operation.market names
    history: Market | None = field(default=None, kw_only=True, repr=False)  # before the span; it may have blanks
    held: Held | None = field(default=None, kw_only=True, repr=False)
    # Where a later stage builds on the plan, a tie must fall the same way whatever was solved before.
    is_built_on: bool = field(default=False, kw_only=True, repr=False)
    extra_backing_hours: float = field(default=0.0, kw_only=True, repr=False)  # a planner's margin on every award
    # Worked out over the whole span, and handed on to its windows:
    wind_peak: float | None = field(default=None, kw_only=True, repr=False)
    slopes: Any = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "operation", self.operation.for_plant(self.plant))
        if self.operation.initial_level_fraction < self.plant.min_level_fraction:
            raise InputError(
                "The initial state of charge is below the plant's minimum state of charge.",
                "Raise the one or lower the other.",
                key="operation.initial_level_fraction",
            )
        with located(key="products"):
            object.__setattr__(self, "products", products_from(self.products))
        self._check_rulebook()
        object.__setattr__(self, "market", self.needs.met_by(self.market))
        check_trading(self.options, self.plant.burns_gas, self.market, self.history)
        check_together(self.services, self.energy_lines | self.other_lines, self.market.stamp)
        self._check_options()

    @property
    def trading(self) -> Trading:
        return self.options.trading

    @property
    def energy_lines(self) -> dict[str, str]:
        return STAGE_LINES if self.trading.settles_twice else ENERGY_LINES

    @property
    def other_lines(self) -> dict[str, str]:
        return OTHER_LINES if self.trading.has_hindsight else OTHER_LINES | STORE_LINE

    @property
    def has_two_steps(self) -> bool:
        """Whether it is dispatched on real-time steps, with awards that were sold on day-ahead ones."""
        return self.trading.is_live and not self.trading.is_one_optimum

    def _check_rulebook(self) -> None:
        named = self.operation.market
        if named is None and self.rulebook:
            object.__setattr__(self, "operation", self.operation.changed(market=self.rulebook.key))
        elif named is not None and (self.rulebook is None or self.rulebook.key != named):
            raise InputError(
                f"The case has no rulebook with the key '{named}'.",
                f"Give it rulebook=api.rulebook('{named}'), and leave the market out.",
                key="operation.market",
            )

    def _check_options(self) -> None:
        options = self.options
        if options.limits.has_least_times and self.plant.rule != "machine":
            raise InputError(
                "Minimum up and down times belong to the machine rule.", "Set them to 0.", key="limits.min_run_hours"
            )
        if options.price_impact.is_on and options.renewable.is_on:
            raise InputError(
                "Price impact and a shared line cannot be combined.",
                "Use a scenario for each.",
                key="renewable.capacity_mw",
            )
        if options.price_impact.is_on and (self.slopes is None or len(self.slopes) != len(self.market)):
            object.__setattr__(self, "slopes", slopes_of(self.market, options.price_impact))
        if options.renewable.capacity_mw and self.wind_peak is None:
            object.__setattr__(self, "wind_peak", float(self.price("wind").max()))
            if not (self.wind_peak or 0) > 0:
                raise InputError(
                    "The 'wind' series is never above zero.", "Import the farm's output.", key="renewable.capacity_mw"
                )

    @cached_property
    def wind_mw(self) -> Floats:
        """What the farm could give."""
        return self.farm_mw(self.price("wind"))

    def farm_mw(self, wind: Floats) -> Floats:
        """Values of the 'wind' series, at the farm's size."""
        return np.maximum(wind, 0) * (self.options.renewable.capacity_mw or 0) / (self.wind_peak or 1)

    @cached_property
    def wind_alone_mw(self) -> Floats:
        """What it would give with the line to itself: all that fits, unless the price is negative."""
        line = self.options.renewable.line_mw
        return np.minimum(self.wind_mw, np.inf if line is None else line) * (self.price("energy") >= 0)

    @cached_property
    def out_of_service(self) -> Flags:
        return in_spans(self.market.days, ((each.first_day, each.last_day) for each in self.options.limits.outages))

    @property
    def buying_price(self) -> Floats:
        return self.price("energy") + self.options.limits.grid_fee_per_mwh

    @property
    def selling_margin(self) -> Floats:
        """What a MWh delivered at full load earns after fuel, carbon and O&M."""
        return self.price("energy") - self.running_cost

    @property
    def running_cost(self) -> Floats:
        """Fuel, carbon and O&M per MWh delivered at full load."""
        return self.plant.vom_per_mwh + self.fuel_cost

    @property
    def fuel_cost(self) -> Floats:
        """Fuel and its carbon per MWh delivered at full load."""
        carbon = CO2_TONNES_PER_MMBTU * self.options.limits.carbon_price_per_tonne
        return self.plant.mmbtu_per_mwh * (self.price("gas") + carbon)

    @cached_property
    def product_list(self) -> ProductList:
        series = frozenset(self.market.series)
        return ProductList(self.operation, self.options.limits, self.products, self.rulebook, series)

    @cached_property
    def needs(self) -> Needs:
        return needs_of(self.plant, self.options, self.product_list)

    @property
    def used_series(self) -> tuple[str, ...]:
        return self.needs.names

    @cached_property
    def services(self) -> list[Service]:
        """The products that are sold."""
        if not (sold := self.product_list.sold):
            return []
        market, wall = self.market, self.market.clock_in(self.needs.zone)
        calls = {name: market.series[name] for name in self.needs.calls}
        found = [
            service_of(
                terms,
                self.plant,
                market,
                wall,
                calls.get(terms.calls) if terms.can_be_called else None,
                self.extra_backing_hours,
            )
            for terms in sold
        ]
        is_sold_by_interval = self.held or self.trading.settles_twice
        if is_sold_by_interval and self.operation.backing_at == "end":
            closes = market.seconds_into_interval == 60 * (market.interval_minutes - market.step_minutes)
            found = [each.backed_only(closes) for each in found]
        return [each.held(self.held.mw[each.key], self.held.forfeit) for each in found] if self.held else found

    @property
    def has_depth(self) -> bool:
        return any(service.has_depth for service in self.services)

    def series_of(self, service: Service) -> list[str]:
        return service.terms.price_series(self.market.series)

    def legs(self, *roles: str) -> Iterator[Leg]:
        """The awards of the products that are sold: all, or those in any of these roles."""
        return (leg for service in self.services for leg in service.legs if not roles or leg.role in roles)

    def price(self, name: str) -> Floats:
        """A series that the run uses; zeros for one that it does not."""
        return self.market.series[name] if name in self.used_series else np.zeros(len(self.market))

    @property
    def initial_level_mwh(self) -> float:
        return self.operation.initial_level_fraction * self.plant.storage_mwh

    @property
    def retention(self) -> float:
        """The share of the level that is left after one step."""
        return float((1 - self.plant.self_discharge_per_hour) ** self.market.step_hours)

    def during(self, steps: slice) -> Case:
        """A part of a sound case is sound, so it is not checked again, and keeps the products' terms as settled."""
        part = object.__new__(Case)
        kept = (*(each.name for each in fields(self)), "product_list", "needs")
        vars(part).update({name: getattr(self, name) for name in kept}, market=self.market[steps])
        vars(part).update(
            slopes=None if self.slopes is None else self.slopes[steps], held=self.held and self.held[steps]
        )
        return part

    def with_services(self, services: tuple[str, ...]) -> Case:
        """The prices of those that it gives up go too, so that no finding calls them unsold."""
        kept = {name for each in self.services if each.key in services for name in self.series_of(each)}
        gone = {name for each in self.services for name in self.series_of(each)} - kept
        market = replace(self.market, series={name: x for name, x in self.market.series.items() if name not in gone})
        return replace(self, market=market, operation=self.operation.changed(services=services))

    def as_expected(self, guessed: Mapping[str, Floats | float], slope: float | None = None) -> Case:
        """With these series, and this fitted slope. No call is foreseen, so each award is backed for one more step."""
        calls = dict.fromkeys(self.needs.calls, 0.0)
        return replace(
            self,
            market=self.market.with_series(**{**guessed, **calls}),
            extra_backing_hours=self.market.step_hours * bool(calls),
            is_built_on=True,
            slopes=self.slopes if slope is None else np.full(len(self.market), slope),
        )

    def trading_as(self, **changes: Any) -> Case:
        trading = self.trading.changed(**changes)
        history = None if trading.has_hindsight else self.history
        return replace(self, options=self.options.changed(trading=trading), history=history)

    def unfaded(self) -> Case:
        """Without all that the finance puts in a case."""
        return replace(self, faded_sizes=()) if self.faded_sizes else self

    @cached_property
    def unfaded_digest(self) -> str:
        return self.unfaded().digest

    @cached_property
    def digest(self) -> str:
        """A hash of all that the figures depend on. Fields at their defaults are left out, so that a new field
        changes no old hash.
        """
        market = self.market
        hasher = hashlib.sha256(f"{market.step_minutes} {market.currency} {market.synthetic}".encode())
        for model in (self.plant, self.operation, self.settings, self.options):
            hasher.update(model.model_dump_json(exclude_defaults=True).encode())
        for key, product in sorted(self.products.items()):
            hasher.update(f"{key} {product.model_dump_json(exclude_defaults=True)}".encode())
        if self.rulebook:
            hasher.update(self.rulebook.model_dump_json(exclude_defaults=True).encode())
        hasher.update(np.array(self.faded_sizes).tobytes())
        names = {*self.used_series, *["load"] * self.options.price_impact.is_on}  # what buyers pay depends on the load
        markets = [market]
        if not self.trading.is_one_optimum:
            hasher.update(f"{market.interval_minutes} {sorted(names & {*market.live_series})}".encode())
            markets += [self.history] if self.history and not self.trading.has_hindsight else []
        for each in markets:
            columns = {name: each.series[name] for name in sorted(names & each.series.keys())}
            for name, values in {"times": each.times, "offsets": each.offsets, **columns}.items():
                hasher.update(name.encode())
                hasher.update(np.ascontiguousarray(values).data)
        return hasher.hexdigest()[:16]
