"""A scenario as it is stored, and joined with its prices and plant so that it can be solved."""

from __future__ import annotations

from collections.abc import Container, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from pydantic import field_validator, model_validator

from caesgui.prices.companions import at_stage, energy_series, has_day_ahead, serving
from caesgui.prices.market_builder import build_history, build_market
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.series import DataSet, Series
from caesgui.rulebooks import key_of_market, listings, rulebook
from solver.analysis.past_days import PastDays
from solver.analysis.projection import Future, wanted
from solver.errors import InputError, located, suggest
from solver.fields import Model, spec
from solver.finance.contract import Contract
from solver.finance.debt import Debt
from solver.finance.lender_terms import LenderTerms
from solver.finance.outlook import FORWARD, Outlook
from solver.finance.terms import Finance
from solver.inputs.case import Case
from solver.inputs.needs import Needs, needs_of
from solver.inputs.operation import Operation, SolverSettings
from solver.inputs.options import Limits, Options, PriceImpact, Renewable
from solver.inputs.plant import Plant
from solver.inputs.product_terms import ProductList
from solver.inputs.products import Product, products_from
from solver.inputs.rulebook import Rulebook
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY, is_reserve
from solver.inputs.trading import Trading

_market = lru_cache(maxsize=6)(build_market)  # a study asks for the same one hundreds of times
_history = lru_cache(maxsize=2)(build_history)

_OPTIONAL_SERIES = ("gas", "forecast", "schedule")  # taken along if the data has them

# The tables of a case file, and the sections of a scenario's form.
SECTIONS: dict[str, tuple[str, type[Model]]] = {
    "prices": ("Prices", PriceChoice),
    "plant": ("Plant", Plant),
    "operation": ("Operation", Operation),
    "trading": ("Trading", Trading),
    "finance": ("Finance", Finance),
    "outlook": ("Outlook", Outlook),
    "contract": ("Contract", Contract),
    "debt": ("Debt", Debt),
    "limits": ("Limits, fees and outages", Limits),
    "price_impact": ("Price impact", PriceImpact),
    "renewable": ("Wind or solar behind a line", Renewable),
    "solver": ("Solver", SolverSettings),
}
FINANCIAL = ("finance", "outlook", "contract", "debt")  # the sections that change no historical dispatch


def _field(section: Any, key: str) -> Any:
    return section.get(key) if isinstance(section, dict) else getattr(section, key, None)


def product_path(path: str, products: Container[str]) -> str:
    """limits.KEY_cap_mw is another way to write the cap of any of these products."""
    key = path.removeprefix("limits.").removesuffix("_cap_mw")
    is_cap = path == f"limits.{key}_cap_mw" and key in products and f"{key}_cap_mw" not in Limits.model_fields
    return f"products.{key}.cap_mw" if is_cap else path


def product_and_field(path: str) -> tuple[str, str]:
    """Of a path such as products.KEY.cap_mw."""
    key, _, field = path.removeprefix("products.").partition(".")
    if not field:
        raise InputError(f"'{path}' names no field of a product.", "Write it like products.KEY.cap_mw.")
    return key, field


class NamedPlant(Model):
    name: str = spec("Name", min_length=1)
    plant: Plant


class Scenario(Model):
    name: str = spec("Name", min_length=1)
    data_id: str | None = spec("Price data", None, refers="data", blank="Choose…")
    plant_id: str | None = spec(
        "Plant", None, help="Scenarios that name one plant share its fields.", refers="plants", blank="Choose…"
    )
    prices: PriceChoice = PriceChoice()
    operation: Operation = Operation()
    finance: Finance = Finance()
    outlook: Outlook = Outlook()
    contract: Contract = Contract()
    debt: Debt = Debt()
    solver: SolverSettings = SolverSettings()
    limits: Limits = Limits()
    price_impact: PriceImpact = PriceImpact()
    renewable: Renewable = Renewable()
    trading: Trading = Trading()
    products: dict[str, Product] = {}  # noqa: RUF012 (pydantic copies defaults)
    rulebook: Rulebook | None = None  # a copy, so that a later release's rules never change this scenario's answer

    @model_validator(mode="before")
    @classmethod
    def _take_the_rulebook(cls, given: Any) -> Any:
        """The copy stays for as long as operation.market names it."""
        if not isinstance(given, dict):
            return given
        operation, copy = given.get("operation"), given.get("rulebook")
        market = _field(operation, "market")
        if isinstance(market, str) and market != _field(copy, "key"):
            with located(key="operation.market"):
                key = key_of_market(market)
            copy = copy if key == _field(copy, "key") else rulebook(key)
            return given | {"operation": dict(operation or {}) | {"market": key}, "rulebook": copy}
        if market is None and isinstance(copy, dict):
            raise InputError("A rulebook is given, but not chosen.", "Give its key here.", key="operation.market")
        return given if market else given | {"rulebook": None}

    @field_validator("products", mode="before")
    @classmethod
    def _check_products(cls, given: Any) -> dict[str, Product]:
        return products_from(given)

    @staticmethod
    def new(**fields: Any) -> Scenario:
        """As the window makes one: with better defaults than those that a key left out of a file must keep."""
        return Scenario(**fields | {"finance": {"years": None} | dict(fields.get("finance", {}))})

    def product_list(self, plant: Plant | None, data: DataSet | None) -> ProductList:
        operation = self.operation.for_plant(plant) if plant else self.operation
        return ProductList(operation, self.limits, self.products, self.rulebook, data.kinds if data else ())

    @property
    def lender(self) -> LenderTerms:
        return LenderTerms(self.outlook, self.contract, self.debt)

    @property
    def options(self) -> Options:
        return Options(
            limits=self.limits, price_impact=self.price_impact, renewable=self.renewable, trading=self.trading
        )


@dataclass(frozen=True, eq=False)
class Setup:
    """All the inputs of one scenario."""

    data: DataSet
    plant: Plant
    scenario: Scenario

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def lifelong(self) -> Finance:
        """The finance as it was given, with the technology's life."""
        with located(key="finance"):
            return self.scenario.finance.for_plant(self.plant)

    @cached_property
    def finance(self) -> Finance:
        finance = self.lifelong
        with located(key="finance"):
            return finance.accredited_by(self.scenario.rulebook, self.plant, self.scenario.outlook.start)

    def section(self, name: str) -> Any:
        if name not in SECTIONS:
            raise InputError(f"'{name}' is not a section.", suggest(name, SECTIONS))
        return self.plant if name == "plant" else getattr(self.scenario, name)

    def changed(self, changes: Mapping[str, Any]) -> Setup:
        """A copy with new values, by keys such as 'plant.storage_hours'."""
        by_section: dict[str, dict[str, Any]] = {}
        products: dict[str, Any] = {}
        for given, value in changes.items():
            path = product_path(given, self.product_list.keys)
            section, dot, key = path.partition(".")
            if section == "products":
                key, field = product_and_field(path)
                products.setdefault(key, dict(self.scenario.products.get(key, {})))[field] = value
                continue
            if not dot:
                keys = [f"{name}.{key}" for name, (_, model) in SECTIONS.items() for key in model.model_fields]
                raise InputError(f"'{path}' names no section.", suggest(path, keys))
            by_section.setdefault(section, {})[key] = value
        new: dict[str, Any] = {"products": self.scenario.products | products} if products else {}
        for section, values in by_section.items():
            old = self.section(section)
            with located(key=section):
                swaps_preset = section == "plant" and values.get("preset") not in (None, old.preset)
                new[section] = old.as_preset(**values) if swaps_preset else old.changed(**values)
        plant = new.pop("plant", self.plant)
        return replace(self, plant=plant, scenario=self.scenario.changed(**new) if new else self.scenario)

    @cached_property
    def product_list(self) -> ProductList:
        return self.scenario.product_list(self.plant, self.data)

    @cached_property
    def needs(self) -> Needs:
        scenario, needs = self.scenario, needs_of(self.plant, self.scenario.options, self.product_list)
        if self._is_guided_by_day_ahead():
            needs = replace(needs, names=tuple(dict.fromkeys((*needs.names, DAY_AHEAD_ENERGY))))
        if scenario.price_impact.is_on and scenario.prices.gaps and self.data.of_kind("load"):
            return replace(needs, names=(*needs.names, "load"))  # so that its gaps are filled, and buyers' pay is known
        return needs

    def _is_guided_by_day_ahead(self) -> bool:
        """A real-time policy uses the day-ahead prices if there are any."""
        trading = self.scenario.trading
        if trading.has_hindsight or not trading.is_live:
            return False
        with suppress(InputError):  # a screen's scenario need not name a location; a run says what is wrong
            return has_day_ahead(
                self.data, energy_series(self.data, at_stage(self.scenario.prices, trading.stages)).info
            )
        return False

    @property
    def optional_series(self) -> tuple[str, ...]:
        """Those that are taken along if the data has them."""
        own = (name for terms in self.product_list.sold for name in (terms.calls, terms.mileage_price))
        return (*own, *_OPTIONAL_SERIES, *["load"] * self.scenario.price_impact.is_on)

    def on_day_ahead_prices(self) -> dict[str, Any]:
        """The changes that choose the day-ahead prices, where its own choice may name the real-time ones."""
        place = energy_series(self.data, self.scenario.prices.changed(stage=None)).info.location
        return {"prices.stage": None, "prices.location": place or None}

    def served_by(self) -> list[Series]:
        """The data's series that the run uses, the energy price first."""
        found = serving(self.data, self.scenario.prices, self.case.used_series, self.scenario.trading.stages)
        is_used = DAY_AHEAD_ENERGY in self.case.used_series
        return [found[0], *(series for series in found[1:] if is_used or series.info.kind != "energy")]

    def _unused_prices(self) -> tuple[str, ...]:
        """The data's series that are the price of some product that we know, in any market."""
        kinds, products = self.data.kinds, self.product_list
        if not (unused := [kind for kind in kinds if is_reserve(kind) and kind not in self.needs.names]):
            return ()
        known = {products.series_names(key)[0] for key in products.keys}
        if not known.issuperset(unused):
            listed = (names for book in listings().values() for names in book.prices)
            known |= {next((name for name in names if name in kinds), "") for names in listed}
        return tuple(kind for kind in unused if kind in known)

    def check_terms(self) -> None:
        """Raises InputError if the lender's terms do not suit the other inputs. It reads no prices."""
        prices = self.scenario.prices
        if self.scenario.outlook.basis == FORWARD and prices.gas_moves_power and prices.gas_factor != 1:
            raise InputError(
                "A forward curve gives its own power and gas prices, so gas cannot move them as well.",
                "Set the gas price factor to 1, and put the case in the curve's energy, spread and gas.",
                key="prices.gas_factor",
            )
        self.scenario.lender.check(self.finance)

    @cached_property
    def checked_case(self) -> Case:
        """The case, if the lender's terms suit it too. Raises InputError."""
        self.check_terms()
        PastDays(self.case.market, self.scenario.outlook).check()
        return self.case

    @cached_property
    def futures(self) -> dict[Future, str]:
        """The dispatches that its forward curves need."""
        return wanted(self.checked_case, self.scenario.outlook, self.finance)

    @property
    def case(self) -> Case:
        """Raises InputError if the prices lack something that the plant needs."""
        if isinstance(found := self._case_or_fault, InputError):
            raise copy(found)  # whoever catches it may add a place
        return found

    @cached_property
    def _case_or_fault(self) -> Case | InputError:
        try:
            return self._new_case()
        except InputError as error:
            return error

    def _new_case(self) -> Case:
        scenario, trading = self.scenario, self.scenario.trading
        return Case(
            self.plant,
            _market(
                self.data, scenario.prices, self.needs, self.optional_series, self._unused_prices(), trading.stages
            ),
            scenario.operation,
            scenario.solver,
            faded_sizes=self.lifelong.sizes_to_dispatch,
            options=scenario.options,
            products=scenario.products,
            rulebook=scenario.rulebook,
            history=None if trading.has_hindsight else _history(self.data, scenario.prices, self.needs, trading.stages),
        )
