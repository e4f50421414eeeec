"""The rungs: which of a scenario's options each adds, and the scenario that each is. docs/ladder.md has the rules."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import date
from enum import StrEnum
from typing import Any

from caesgui.prices.companions import at_stage, energy_series, has_day_ahead
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.series import SeriesInfo
from caesgui.rulebooks import rulebook
from caesgui.scenarios.scenario import SECTIONS, Setup
from solver.checks.findings.finding import in_words
from solver.errors import InputError
from solver.fields import Spec, specs
from solver.finance.terms import BY_RULEBOOK
from solver.inputs.built_in import BuiltInCaps
from solver.inputs.options import PriceImpact
from solver.inputs.plant import NO_LOAD_KEYS
from solver.inputs.product_terms import Terms
from solver.inputs.products import Product
from solver.inputs.rulebook import Rulebook
from solver.inputs.series_kinds import series_name
from solver.inputs.timelines import ALL_TIME, days_true
from solver.inputs.trading import BOTH, NO_FORESIGHT, REAL_TIME
from solver.inputs.trading_checks import history_days


class Rung(StrEnum):
    PAPERS = "papers"
    MARKET = "market"
    MACHINE = "machine"
    REAL_TIME = "real_time"
    NO_HINDSIGHT = "no_hindsight"
    OUTAGES = "outages"
    FINANCE = "finance"


def _paths(section: str, *keys: str) -> tuple[str, ...]:
    return tuple(f"{section}.{key}" for key in keys)


# Below its rung, each of these has its default. All other inputs are the papers' plant's, or the finance's.
OPTIONS = {
    Rung.MARKET: (
        "operation.market",
        *_paths("limits", *BuiltInCaps.model_fields, "grid_fee_per_mwh", "carbon_price_per_tonne"),
        *_paths("price_impact", *PriceImpact.model_fields),
    ),
    Rung.MACHINE: (
        *_paths("plant", "discharge_start_cost", "charge_start_cost", *NO_LOAD_KEYS, "bands"),
        *_paths("plant", "ramp_mw_per_minute", "start_minutes", "self_discharge_per_hour"),
        *_paths("limits", "min_run_hours", "min_rest_hours", "max_cycles_per_day"),
    ),
    Rung.REAL_TIME: ("trading.stages",),
    Rung.NO_HINDSIGHT: ("trading.foresight", "trading.published_hour"),
    Rung.OUTAGES: ("limits.outages",),
}
# These say what a product is, and the papers' plant keeps them. Its other fields are the market's rules.
PLAIN_TERMS = ("label", "kind", "direction", "price", "first_day", "last_day")


def _spec(path: str) -> Spec:
    section, key = path.split(".")
    return specs(SECTIONS[section][1])[key]


def _given(setup: Setup, rung: Rung) -> list[str]:
    """Those of the rung's options that the scenario sets."""
    paths = ((path, *path.split(".")) for path in OPTIONS[rung])
    return [path for path, section, key in paths if setup.section(section).at(key) != _spec(path).default]


def _energy(setup: Setup) -> SeriesInfo:
    """The energy price that the scenario is dispatched on."""
    return energy_series(setup.data, at_stage(setup.scenario.prices, setup.scenario.trading.stages)).info


def borrowed_rulebook(setup: Setup) -> Rulebook | None:
    """The one that the data suggests, if the scenario sells services without any."""
    scenario = setup.scenario
    if scenario.rulebook or not scenario.operation.services:
        return None
    listing = suggested_rulebook(setup.data, _energy(setup).location)
    return rulebook(listing.key) if listing else None


def _starts_in_real_time(setup: Setup) -> bool:
    """Whether the first rung has real-time prices: for want of others, or by the choice of a day-ahead scenario."""
    energy = _energy(setup)
    if setup.scenario.trading.is_live:
        return not has_day_ahead(setup.data, energy)
    return energy.is_live or setup.scenario.prices.stage == REAL_TIME


def _stages(setup: Setup) -> str:
    trading = setup.scenario.trading
    return trading.stages if trading.is_live else REAL_TIME if _starts_in_real_time(setup) else BOTH


def _plain(setup: Setup, terms: Terms) -> Product:
    """The product with no rules, and with as much of its rulebook's description as it needs to be sold without it."""
    own = setup.scenario.products.get(terms.key, Product())
    fields = {key: own.at(key) for key in PLAIN_TERMS}
    if setup.product_list.listed(terms.key):
        first, last = days_true(terms.dated["offered"]) or ALL_TIME
        fields |= {"label": terms.label, "kind": terms.kind, "direction": terms.direction}
        fields |= {"first_day": None if first == date.min else first, "last_day": None if last == date.max else last}
        fields["price"] = None if terms.price == series_name(terms.key) else terms.price
    return Product(**fields)


def _plain_products(setup: Setup) -> dict[str, Product]:
    products = setup.product_list
    return {terms.key: _plain(setup, terms) for terms in products.sold if not products.is_plain(terms.key)}


def rung_setup(setup: Setup, added: Collection[Rung]) -> Setup:
    """The papers' plant with what these rungs add, on the scenario's own days."""
    changes: dict[str, Any] = {
        path: _spec(path).default for rung in OPTIONS if rung not in added for path in _given(setup, rung)
    }
    if Rung.MARKET in added and (book := borrowed_rulebook(setup)):
        changes["operation.market"] = book.key
    if Rung.REAL_TIME in added:
        changes["trading.stages"] = _stages(setup)
    elif setup.scenario.trading.is_live and not _starts_in_real_time(setup):
        changes |= setup.on_day_ahead_prices()
    if Rung.NO_HINDSIGHT in added:
        changes["trading.foresight"] = NO_FORESIGHT
    made = setup.changed(changes)
    if made.scenario.trading.stages != setup.scenario.trading.stages:  # the other stage's prices may run longer
        made = made.changed(dict(zip(_paths("prices", "first_day", "last_day"), setup.case.market.span, strict=True)))
    if Rung.MARKET in added:
        return made
    if setup.scenario.finance.accreditation == BY_RULEBOOK:
        with suppress(InputError):  # the scenario's own verdict says what it lacks
            share = setup.finance.accredited_shares[0]
            made = made.changed({"finance.accreditation": "given", "finance.accredited_share": share})
    return replace(made, scenario=made.scenario.changed(products=_plain_products(setup)))


def _labels(paths: list[str]) -> list[str]:
    return [_spec(path).label.lower() for path in paths]


def _of_market(setup: Setup) -> str:
    scenario, borrowed, given = setup.scenario, borrowed_rulebook(setup), _given(setup, Rung.MARKET)
    book, plain = scenario.rulebook or borrowed, _plain_products(setup)
    has_terms = any(
        each.model_dump(exclude=set(PLAIN_TERMS), exclude_defaults=True)
        for key, each in scenario.products.items()
        if key in plain
    )
    caps = _paths("limits", *BuiltInCaps.model_fields)
    things = [
        *([f"the {book.name} rulebook"] if book else []),
        *["the products' own terms"] * has_terms,
        *["the caps on products"] * any(path in caps for path in given),
        *(
            f"the {name}"
            for name in _labels([path for path in given if path.startswith("limits.") and path not in caps])
        ),
        *["price impact"] * scenario.price_impact.is_on,
    ]
    text = f"Adds {in_words(things)}." if things else "Adds nothing that bears on the products that are sold."
    if book and not scenario.operation.apply_depth:
        text += " The scenario turns market depth off."
    if borrowed:
        text += " The scenario has no rulebook: this is the one that its data suggests, and the later rungs keep it."
    return text


def what_it_adds(setup: Setup, rung: Rung, made: Setup) -> str:
    """In a sentence or two. `made` is the rung as a scenario."""
    market, trading = made.case.market, made.scenario.trading
    steps = f"{market.step_minutes}-minute steps"
    match rung:
        case Rung.PAPERS:
            prices = "real-time prices" if _starts_in_real_time(setup) else "day-ahead prices"
            sold = in_words(list(made.product_list.sold_labels.values()))
            services = f" It sells {sold} on plain terms, with no limit but its own." if sold else ""
            return f"The plant knows the {prices} in advance, never moves them, and starts for free.{services}"
        case Rung.MARKET:
            return _of_market(setup)
        case Rung.MACHINE:
            return f"Adds the figures given for {in_words(_labels(_given(setup, rung)))}."
        case Rung.REAL_TIME if trading.settles_twice:
            return f"The day-ahead schedule stands, and departures from it are settled in real time, in {steps}."
        case Rung.REAL_TIME if _starts_in_real_time(setup):
            return "The prices are real-time from the first rung on."
        case Rung.REAL_TIME:
            return f"The plant trades at real-time prices in place of day-ahead ones, in {steps}."
        case Rung.NO_HINDSIGHT:
            where = "" if trading.is_live else " It trades day-ahead only."
            learnt = f"after learning from {history_days(made.case.history, market):,.0f} days of earlier prices"
            return f"Each decision uses only what was known when it was made, {learnt}.{where}"
        case _:
            days = len(set(market.days[made.case.out_of_service].tolist()))
            return f"The plant is out of service on {days} of the days, and knows which in advance."
