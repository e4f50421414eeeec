"""How net revenue, or the investment, answers to one input, and to each of the main ones."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from caesgui.pages.parts import Axis, Chart, Column, Layer, Line, Page, Whiskers, rate, unit
from caesgui.scenarios.scenario import FINANCIAL, SECTIONS, Setup, product_and_field
from caesgui.studies.choosing import AtPlaces
from caesgui.studies.context import Context
from caesgui.studies.investment_sensitivity import (
    COST,
    MEASURES,
    Variant,
    appraised_rows,
    costing,
    investment_page,
    main_terms,
)
from caesgui.studies.points import Frame, Point, frame
from caesgui.studies.side_by_side import LOCATION, across, are_several, changes_from, curves, part_years, where
from caesgui.studies.study import About, Tables, over_span, table_of
from caesgui.studies.tornado import tornado
from solver.checks.findings.of_studies import dates_flattened
from solver.errors import InputError, suggest
from solver.fields import Spec, spec, specs
from solver.finance.breakeven import equivalent_capital_cost
from solver.finance.outlook import OWN
from solver.inputs.market import DAY, Floats
from solver.inputs.plant import NO_LOAD_KEYS
from solver.inputs.products import Product
from solver.inputs.timelines import on_days

FIELDS = {
    f"{section}.{key}": field
    for section, (_, model) in SECTIONS.items()
    for key, field in specs(model).items()
    if field.kind in (int, float) and not field.many and section != "solver"
}
_OF_A_PRODUCT = {key: field for key, field in specs(Product).items() if field.kind is float}
_PAPERS_RANGES = {
    "plant.storage_hours": (4, 6, 8, 10, 12, 16, 20, 30, 40),
    "plant.min_discharge_fraction": (0.1, 0.2, 0.3, 0.4),
}
_MAIN = ("storage_hours", "discharge_mw", "charge_mw", "round_trip_efficiency", "energy_ratio", "heat_rate_kj_per_kwh")
_OF_A_MACHINE = ("min_discharge_fraction", "discharge_start_cost", *NO_LOAD_KEYS, "ramp_mw_per_minute")
_MAIN_PATHS = [f"plant.{key}" for key in (*_MAIN, "vom_per_mwh", *_OF_A_MACHINE)]


def field_at(path: str, labels: Mapping[str, str]) -> Spec | None:
    """The field that a path names, if it can be varied. `labels` are the products'."""
    section, _, rest = path.partition(".")
    key, _, name = rest.partition(".")
    if section == "products" and (field := _OF_A_PRODUCT.get(name)):
        return replace(field, label=f"{labels.get(key, key)}: {field.label.lower()}")
    return FIELDS.get(path)


def _field(path: str, labels: Mapping[str, str]) -> Spec:
    return field_at(path, labels) or FIELDS[path]


def variable_fields(products: Mapping[str, str]) -> dict[str, str]:
    """The labels of all that can be varied, by path, in a scenario that sells these products."""
    paths = (*FIELDS, *(f"products.{key}.{name}" for key in products for name in _OF_A_PRODUCT))
    return {path: field.label for path in paths if (field := field_at(path, products))}


def _term_by_step(setup: Setup, key: str, name: str) -> Floats:
    """NaN where the product has no such limit."""
    sold = {terms.key: terms for terms in setup.product_list.sold}
    if key not in sold:
        raise InputError(f"The scenario does not sell '{key}'.", suggest(key, sold), key="field")
    if name == "price_factor":
        return np.array([sold[key].price_factor])
    days = setup.case.market.clock_in(setup.needs.zone) // DAY
    return np.atleast_1d(on_days(sold[key].dated[name], days, np.nan))


def _term_changes(setup: Setup, path: str, value: float) -> dict[str, Any]:
    """The value holds on every day, so the user's dated values of that term make way."""
    key, name = product_and_field(path)
    periods = setup.scenario.products[key].periods if key in setup.scenario.products else ()
    others = [each.model_dump(mode="json", exclude={name}, exclude_none=True) for each in periods]
    return {path: value} | ({f"products.{key}.periods": others} if periods else {})


def _uses_gas(setup: Setup) -> bool:
    return setup.plant.burns_gas or setup.scenario.prices.gas_moves_power


def _present_value(setup: Setup, path: str) -> Any:
    section, _, key = path.partition(".")
    if section == "products":
        values = _term_by_step(setup, *product_and_field(path))
        return None if np.isnan(values).all() else float(f"{np.nanmean(values):.9g}")
    if key in ("round_trip_efficiency", "energy_ratio"):
        return setup.plant.efficiency ** (1 if key == "round_trip_efficiency" else -1)
    if path == "prices.gas":
        gas = setup.case.market.series["gas"] if _uses_gas(setup) else setup.case.price("gas")
        return float(gas.mean()) / (setup.scenario.prices.gas_factor or 1)
    if path in ("contract.years", "finance.years"):
        return setup.section(section).years or setup.finance.life
    return getattr(setup.case.operation if section == "operation" else setup.section(section), key)


def _changes(setup: Setup, path: str, value: float) -> dict[str, Any]:
    """A gas series keeps its shape, and is scaled to the mean that is asked for. So is a gas price that moves power."""
    if path not in FIELDS:
        return _term_changes(setup, path, value)
    prices = setup.scenario.prices
    is_scaled = prices.gas_moves_power or (prices.gas is None and setup.plant.burns_gas)
    if path != "prices.gas" or not is_scaled:
        return {path: value}
    if (mean := _present_value(setup, path)) <= 0:
        raise InputError("The gas series has no positive mean to scale.", "Vary the gas price factor.", key="field")
    return {"prices.gas_factor": prices.gas_factor * value / mean}


class Sensitivity(AtPlaces):
    title: ClassVar[str] = "Sensitivity"
    kind: Literal["sensitivity"] = "sensitivity"
    field: str = spec(
        "Field", "plant.storage_hours", help="Such as plant.storage_hours or products.KEY.cap_mw.", refers="inputs"
    )
    values: tuple[float, ...] = spec(
        "Values",
        (),
        help="Shares are fractions. Left empty: Drury's range, or 20% either side.",
        blank="the usual range",
    )
    swing: float = spec("Tornado ±", 0.1, help="How far each main field is moved.", percent=True, gt=0, lt=1)

    measure: str | None = spec(
        "Measure",
        None,
        help="Left empty: the net revenue for a field of the dispatch, and the NPV for one of the finance.",
        choices={"net_revenue": "Historical net revenue", **MEASURES},
        blank="By the field",
    )

    @model_validator(mode="after")
    def _can_be_measured(self) -> Self:
        if self.measure == "net_revenue" and self.field.partition(".")[0] in FINANCIAL:
            raise InputError(
                "That field does not move the historical net revenue.", "Choose another measure.", key="measure"
            )
        return self

    @field_validator("field")
    @classmethod
    def _can_be_varied(cls, path: str) -> str:
        """A path may be written in any case, but for a product's key."""
        path = path.lower() if path.lower() in FIELDS else path
        if field_at(path, {}) is None:
            key = path.split(".")[1] if path.count(".") > 1 else "KEY"
            raise InputError(f"'{path}' is not known.", suggest(path, variable_fields({key: key})))
        return path

    @property
    def counts_lender_terms(self) -> bool:
        return self.measure in MEASURES or (self.measure is None and self.field.partition(".")[0] in FINANCIAL)

    def _swept(self, context: Context) -> list[Variant]:
        base, field = context.base, _field(self.field, context.base.product_list.sold_labels)
        now = _present_value(base, self.field)
        replaces_cost = self.field == COST and not base.finance.has_own_cost
        if replaces_cost and (cost := context.cost(base)):
            now = cost.per_kw
        changes = costing if replaces_cost else partial(_changes, base, self.field)
        if not (values := self.values or _PAPERS_RANGES.get(self.field)):
            usual = [now * share for share in (0.8, 0.9, 1, 1.1, 1.2) if now]
            values = tuple(
                x for x in (map(round, usual) if field.kind is int else usual) if self._allows(base, changes(x))
            )
            if len(values) < len(usual):
                context.remarks.note(f"{field.label} cannot take all of its usual range, so some values are left out.")
        if not values:
            raise InputError("The field is empty or zero, so it has no usual range.", "Give the values.", key="values")
        if self.field == "prices.gas" and base.scenario.prices.gas_moves_power:
            context.remarks.note("Each gas price is reached by the gas price factor, so power prices move with it.")
        if self.field not in FIELDS and len(np.unique(_term_by_step(base, *product_and_field(self.field)))) > 1:
            context.remarks.find(dates_flattened(field.label))
        return [Variant(Point(changes(x)), self.field, x) for x in sorted(set(values))]

    def _allows(self, base: Setup, changes: Mapping[str, Any]) -> bool:
        try:
            setup = base.changed(changes)
            if self.counts_lender_terms:
                setup.check_terms()
        except InputError:
            return False
        return True

    def _moved(self, context: Context) -> list[Variant]:
        """The tornado's. A measure per kW would hide what the ratings do, and own revenues follow no dispatch."""
        base, labels = context.base, context.base.product_list.sold_labels
        paths = [path for path in _MAIN_PATHS if getattr(base.plant, path.removeprefix("plant."))]
        paths += ["prices.gas_factor"] * _uses_gas(base)
        paths += [f"products.{key}.price_factor" for key in base.scenario.operation.services]
        cost = context.cost(base) if self.counts_lender_terms else None
        if self.counts_lender_terms:
            dispatched = [
                path for path in paths if not path.endswith("charge_mw") and base.scenario.outlook.basis != OWN
            ]
            paths = [*[COST] * bool(cost), *main_terms(base), *dispatched]
        moves = []
        for path, sign in product(paths, (-1, 1)):
            factor = 1 + sign * self.swing
            changes = (
                costing(factor * cost.per_kw) if cost and path == COST else {path: _present_value(base, path) * factor}
            )
            if self._allows(base, changes):
                moves.append(Variant(Point(changes), f"±{path}", float(sign)))
            else:
                way = "up" if sign > 0 else "down"
                context.remarks.note(f"{_field(path, labels).label} cannot move that far {way}, and is left out there.")
        return moves

    def _variants(self, context: Context) -> list[Variant]:
        if self.counts_lender_terms:
            context.base.checked_case  # noqa: B018 (so that a fault of the scenario's is not laid to a variant)
        return [Variant(Point(), "", 0.0), *self._swept(context), *self._moved(context)]

    def run(self, context: Context) -> Tables:
        base, labels = context.base, context.base.product_list.sold_labels
        variants = self.trials(context, self._variants)
        products = {"products": frame({"key": key, "label": label} for key, label in labels.items())} if labels else {}
        if self.counts_lender_terms:
            return {"points": appraised_rows(context, variants, self.measure)} | products
        rows = context.yearly(variants)
        rows["change"] = changes_from(rows, rows[rows.field == ""], base.plant)
        return {"points": rows} | products

    def present(self, tables: Tables, about: About) -> Page:
        labels = dict(tables["products"].itertuples(index=False)) if "products" in tables else {}
        rows, field, per = tables["points"], _field(self.field, labels), unit("¤/kW-yr", about.currency)

        def label_of(path: str) -> str:
            return _field(path, labels).label

        if self.counts_lender_terms:
            return investment_page(rows, self.measure, field, self.swing, about.currency, label_of)
        swept = rows[rows.field == self.field]
        places = LOCATION if are_several(rows) else {}
        found = over_span(swept, [*places, "x"], "change").assign(revenue=over_span(swept, [*places, "x"]).value)
        found["cost"] = equivalent_capital_cost(found.value, about.finance)
        own = Column(field.label, unit(field.unit, about.currency), percent=field.percent)
        columns = places | {"x": own, "revenue": Column("Net revenue", per, 2)}
        columns |= {
            "value": Column("Change", per, 2),
            "spread": Column("Its std. dev.", per, 2),
            "cost": Column("Cost it supports", unit("¤/kW", about.currency), 0),
        }
        note = (
            "Every other field is held, the other rating too. Changes are per kW of the scenario's plant; costs count "
            f"{rate(about.finance.captured_share)} of them, at a capital charge rate of "
            f"{rate(about.finance.capital_charge_rate)}."
        )
        moves = over_span(rows[~rows.field.isin(["", self.field])], [*places, "field", "x"], "change")
        chart, figures = tornado(moves, self.swing, Column("Change in net revenue", per, 2), label_of)
        title = f"Sensitivity to {field.label if self.field not in FIELDS else field.label.lower()}"
        table = table_of(found, title, columns, note)
        if not places:
            return [*where(rows), *_own_curves(found, own.axis, about.currency), chart, table, figures]
        lines = curves(found, "Change in net revenue", (own.axis, Axis(per)), "x", "value", "spread")
        yearly = across(
            swept, "The change by year", places | {"x": own}, "year", "change", columns["value"], part_years(swept)
        )
        return [lines, chart, table, *[yearly] * (swept.year.nunique() > 1), figures]


def _own_curves(found: Frame, x: Axis, currency: str) -> Page:
    layers: list[Layer] = [Line("", found.x, found.value, "net", "marked", list(found.point))]
    if found.spread.notna().any():
        low, high = found.value - found.spread, found.value + found.spread
        layers.append(Whiskers("± one standard deviation over years", found.x, low, high))
    cost = Line("", found.x, found.cost, "discharge", "marked", list(found.point))
    return [
        Chart("Change in net revenue", x, Axis(unit("¤/kW-yr", currency)), layers, half=True),
        Chart("Capital cost that the change supports", x, Axis(unit("¤/kW", currency)), [cost], half=True),
    ]
