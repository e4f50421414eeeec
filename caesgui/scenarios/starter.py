"""A first scenario on any prices: one that can be solved, with each choice that was made for the user put in words."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from caesgui.prices.market_builder import build_market
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.series import DataSet, SeriesInfo
from caesgui.scenarios.scenario import Scenario, Setup
from solver.checks.findings.finding import in_words
from solver.engines.methods import method_for
from solver.errors import GapError, InputError
from solver.inputs.market import DAY, Flags, Market
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS

# Our own judgement, all three. A series with more blanks than this share is not filled unasked.
_MOST_BLANK = 0.02
# The days are cut to those that have reserve prices, if that leaves half of them or this many.
_ENOUGH_DAYS = 360
# Names that stand for much of a market, the broadest first.
_BROAD = (r"hub.?avg", r"(\b|_)(rto|system)(\b|_)", r"hub(\b|_)|^hb_|^th_")

_WITH_GAS, _WITHOUT_GAS = "conventional-caes", "adiabatic-caes"


@dataclass(frozen=True)
class Start:
    setup: Setup
    choices: tuple[str, ...]  # sentences
    has_given_plant: bool = False

    @property
    def text(self) -> str:
        return " ".join(("Chosen for you:", *self.choices))


def usual_name(setup: Setup) -> str:
    plant, place = setup.plant, setup.scenario.prices.location
    return (PLANTS[plant.preset].label if plant.preset else "Plant") + (f" at {place}" if place else "")


def starter(data: DataSet, plant: Plant | None = None) -> Start:
    """With no plant given it is CAES, which burns gas only if the data prices it. No price is ever assumed."""
    place, where = _location(data)
    book = suggested_rulebook(data, place)
    scenario = Scenario.new(name="New", prices={"location": place}, operation={"market": book.key if book else None})
    setup, unsold, span = Setup(data, plant or Plant(preset=_WITHOUT_GAS), scenario), list[str](), ""
    with suppress(InputError):  # no choice mends such prices, and the scenario says what is wrong with them
        setup, span = _on_priced_days(setup)
        if (
            plant is None
            and _blank_share(gas_fired := setup.changed({"plant.preset": _WITH_GAS}), "gas") <= _MOST_BLANK
        ):
            setup = gas_fired
        setup, unsold = _with_services(setup)
    setup, filled = _without_gaps(setup)
    setup, steps = _at_a_quick_step(setup)
    sold = in_words(list(setup.product_list.sold_labels.values()))
    choices = [
        where,
        "" if plant else _plant_text(setup),
        f"The {book.name} rulebook." if book else "",
        f"Selling {sold}." if sold else "Arbitrage only." if unsold else "Arbitrage only, for want of reserve prices.",
        f"Not {in_words(unsold)}: their prices do not cover this location and these days." if unsold else "",
        _stage_text(setup),
        span,
        filled,
        steps,
    ]
    named = Setup(data, setup.plant, setup.scenario.changed(name=usual_name(setup)))
    return Start(named, tuple(filter(None, choices)), plant is not None)


def _gas_fault(setup: Setup) -> str:
    try:
        _blanks(setup.changed({"plant.preset": _WITH_GAS}), "gas")
    except InputError as error:
        if error.key == "prices.gas_exchange_rate":
            return "the gas price is in another currency, and needs an exchange rate"
        if error.key == "prices.gas_location":
            return "the data has several gas prices, and one must be chosen"
    return "there is no gas price for these days"


def _plant_text(setup: Setup) -> str:
    plant = setup.plant
    why = "" if plant.burns_gas else f", as {_gas_fault(setup)}"
    return f"{PLANTS[plant.preset or ''].label} of {plant.discharge_mw:g} MW and {plant.storage_hours:g} h{why}."


def _stage_text(setup: Setup) -> str:
    with suppress(InputError):
        return "Real-time prices." * setup.served_by()[0].info.is_live
    return ""


def _location(data: DataSet) -> tuple[str | None, str]:
    """Among those with nearly the longest record, the broadest hub, or else the first. Never by its prices."""
    found = [series.info for series in data.of_kind("energy").values()]
    found = [info for info in found if not info.is_calendar] or found
    if not found:
        return None, ""
    longest = max(info.count * info.step_minutes for info in found)

    def breadth(info: SeriesInfo) -> int:
        return next((at for at, name in enumerate(_BROAD) if re.search(name, info.location, re.I)), len(_BROAD))

    place = min((info for info in found if info.count * info.step_minutes >= 0.98 * longest), key=breadth).location
    if len(data.locations) == 1:
        return place or None, f"{place}." if place else ""
    return place, f"{place or 'The unnamed location'}, of {len(data.locations):,} locations."


def _blanks(setup: Setup, *names: str) -> tuple[Market, Flags]:
    """The steps that lack any of these series. Raises InputError if one cannot be had at all."""
    market = build_market(setup.data, setup.scenario.prices, setup.needs)
    if absent := next((name for name in names if name not in market.series), None):
        raise setup.needs.absent(absent, market.series, market.label)
    return market, np.logical_or.reduce([setup.needs.blanks(name, market) for name in names])


def _blank_share(setup: Setup, *names: str) -> float:
    """Of the steps that have an energy price."""
    try:
        market, blank = _blanks(setup, *names)
    except InputError:
        return 1.0
    priced = np.isfinite(market.series["energy"])
    return float(blank[priced].mean()) if priced.any() else 1.0


def _selling(setup: Setup, *keys: str) -> Setup:
    return setup.changed({"operation.services": keys})


def _on_priced_days(setup: Setup) -> tuple[Setup, str]:
    """Cut to the days of the best-covered product, if it lacks many and has enough."""
    spans: list[tuple[int, int]] = []
    for terms in setup.product_list.priced:
        with suppress(InputError):
            market, _ = _blanks(_selling(setup, terms.key), terms.price)
            days = (market.times + market.offsets) // DAY
            priced = days[np.isfinite(market.series["energy"] + market.series[terms.price])]
            spans += [(int(priced[0]), int(priced[-1]))] if priced.size else []
    if not spans:
        return setup, ""
    first, last = max(spans, key=lambda span: span[1] - span[0])
    kept, whole = last - first + 1, int(days[-1] - days[0]) + 1
    if kept >= (1 - _MOST_BLANK) * whole or kept < min(whole / 2, _ENOUGH_DAYS):
        return setup, ""
    ends: list[date] = [np.datetime64(day, "D").item() for day in (first, last)]
    changes: dict[str, Any] = dict(zip(("prices.first_day", "prices.last_day"), ends, strict=True))
    return setup.changed(changes), f"Only {ends[0]} to {ends[1]}, which have reserve prices."


def _with_services(setup: Setup) -> tuple[Setup, list[str]]:
    """And the labels of the products that have prices, but not ones that serve."""
    sold: list[str] = []
    unsold = []
    for terms in setup.product_list.priced:
        try:
            trial = _selling(setup, *sold, terms.key)
            names = [use.series for use in trial.needs.uses if use.product == terms.key]
        except InputError:  # two-way regulation, beside its halves
            continue
        if _blank_share(trial, *names) > _MOST_BLANK:
            unsold.append(terms.label)
        elif np.isfinite(_blanks(trial, terms.price)[0].series[terms.price]).any():  # or it came after these days
            sold.append(terms.key)
    return _selling(setup, *sold), unsold


def _without_gaps(setup: Setup) -> tuple[Setup, str]:
    """Steps with a blank are left out: that makes up no price, and the result says how many they are."""
    try:
        setup.case  # noqa: B018
    except GapError:
        return setup.changed({"prices.gaps": "omit"}), "Steps with a blank price are left out."
    except InputError:
        pass
    return setup, ""


def _at_a_quick_step(setup: Setup) -> tuple[Setup, str]:
    """A machine whose awards span several steps is left to HiGHS, which takes tens of minutes for a year."""
    with suppress(InputError):
        hourly = setup.changed({"prices.step_minutes": 60})
        if method_for(setup.case, "fast") == "highs" != method_for(hourly.case, "fast"):
            return hourly, "Hourly means of the prices, which miss spikes within the hour but are far quicker to solve."
    return setup, ""
