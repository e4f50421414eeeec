"""Findings about the reserve products and the rulebook. Every threshold is our own judgement."""

from collections.abc import Iterator

import numpy as np

from solver.checks.findings.finding import Code, Finding, in_words
from solver.checks.findings.of_machine import limits_on
from solver.fields import specs
from solver.finance.terms import BY_RULEBOOK, Finance
from solver.inputs.built_in import BUILT_IN, BuiltInCaps
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.operation import Operation, by_technology
from solver.inputs.plant import Plant
from solver.inputs.products import Product, Rules
from solver.inputs.services import REGULATING
from solver.inputs.timelines import DEFAULT, within
from solver.schedules.schedule import Schedule
from solver.schedules.settlement import net_by_step, reserve_lines

# Of the mean award in the steps with any.
_LARGE_REGULATING_MW, _LARGE_OTHER_MW, _LARGE_SHARE = 150, 250, 0.2
_NO_AWARD_MW = 1e-6


def _sales(case: Case, schedule: Schedule, money: dict[str, Floats]) -> Iterator[Finding]:
    large, dominant = [], []
    for service in case.services:
        award = schedule.award(service.legs[0])
        large_mw = _LARGE_REGULATING_MW if service.terms.kind == REGULATING else _LARGE_OTHER_MW
        if not service.has_depth and award.max() <= large_mw:
            continue
        deep = np.isfinite(service.depth_mw + 0 * award)
        if (steps := (award > _NO_AWARD_MW) & ~deep).any() and (mean := award[steps].mean()) > large_mw:
            large.append(f"{mean:,.0f} MW of {service.label}")
        steps = (award > _NO_AWARD_MW) & deep
        if steps.any() and (share := (award / service.depth_mw)[steps].mean()) >= _LARGE_SHARE:
            dominant.append(f"{share:.0%} of {service.label} ({award[steps].mean():,.0f} MW)")
    if large:
        yield Code.LARGE_RESERVE_SALES.found(
            f"The plant sells {in_words(large)} at a time, at unmoved prices. That is much of any market's reserve."
        )
    if dominant:
        yield Code.MARKET_SHARE.found(
            f"When it sells, the plant supplies on average {in_words(dominant)}. Depth lowers the price that it gets, "
            "but other sellers may take more of the market."
        )
    total, paid = float(net_by_step(money).sum()), sum(float(money[line].sum()) for line in reserve_lines(case))
    if paid > 0.5 * total > 0:
        yield Code.MOSTLY_RESERVES.found(
            f"Reserve payments are {paid / total:.0%} of the net revenue. Reserve markets are small, and their prices "
            "fall as storage is built."
        )


def _unsold(case: Case) -> Iterator[Finding]:
    products, market = case.product_list, case.market
    unused = market.series.keys() - case.used_series
    has = {*market.other_prices, *(name for name in unused if not np.isnan(market.series[name]).all())}
    # A two-way product and its halves are one service, priced in two ways.
    for key, each in BUILT_IN.items():
        if each.halves and products.is_plain(key) and {key, *each.halves} & set(case.operation.services):
            has -= set(each.halves) if key in case.operation.services else {key}
    for key in case.operation.services:  # the same product, priced whole and in parts
        has -= {key, listed.price if (listed := products.listed(key)) else ""}
    others = {products.series_names(key)[0]: key for key in products.keys if key not in case.operation.services}
    has -= {name for name, key in others.items() if products.listed(key) and not products.terms(key).is_ever_offered}
    known = {name: products.label(key) for name, key in others.items()}
    names = [known.get(name, f"'{name}'") for name in (*known, *market.other_prices) if name in has]
    if names := list(dict.fromkeys(names)):
        yield Code.UNSOLD_PRODUCT.found(f"The data has prices for {in_words(names)}, which the plant does not sell.")
    for service in case.services:
        if service.terms.mileage_price in has and service.terms.dated["mileage"][0].basis == DEFAULT:
            said = f"The data has a mileage price for {service.label}, which earns none: no mileage is given for it."
            yield Code.NO_EFFECT.found(said, f"products.{service.key}.mileage")


def _without_effect(case: Case) -> Iterator[Finding]:
    operation, products = case.operation, case.product_list
    if not case.services:
        return
    for name, field in specs(BuiltInCaps).items():
        if case.options.limits.at(name) is not None and not products.follows(name):
            said = f"'{field.label}' has no effect: that service is not sold, or has a cap of its own."
            yield Code.NO_EFFECT.found(said, f"limits.{name}")
    for key, usual in by_technology(case.plant).items():
        if operation.at(key) in (usual, 0):
            continue
        followed = products.follows(key)
        if followed is False or (followed is None and case.rulebook is not None):
            said = f"'{specs(Operation)[key].label}' has no effect: the products have their own, or the rulebook's."
            yield Code.NO_EFFECT.found(said, f"operation.{key}")
    for key, own in case.products.items():
        for field_key, what, why in _idle_terms(case, key, own):
            said = f"{what} {products.label(key)} has no effect: {why}."
            yield Code.NO_EFFECT.found(said, f"products.{key}.{field_key}".rstrip("."))
    for service in case.services:
        if not any(each.value for each in within(service.terms.dated["offered"], case.market.span)):
            said = f"{service.label} earns nothing: the market does not buy it from this plant on any of these days."
            yield Code.NO_EFFECT.found(said, f"products.{service.key}")


def _idle_terms(case: Case, key: str, own: Product) -> Iterator[tuple[str, str, str]]:
    """Of what the user gave for a product: each field that does nothing, what to call it, and why."""
    if key not in case.operation.services:
        yield "", "What is given for", "it is not among the services sold"
        return
    first, last = case.market.span
    if own.response_minutes is not None:
        limits = [name for each in case.services if each.key == key for name in limits_on(each)]
        if not any(map(case.plant.at, limits)):
            lacking = " or ".join(specs(Plant)[name].label.lower() for name in limits)
            yield "response_minutes", "The response time of", f"the plant has no {lacking}"
    if not case.operation.apply_depth and any(rules.at("market_mw") for rules in (own, *own.periods)):
        yield "market_mw", "The depth of", "market depth is switched off"
    if any(period.span[0] > last or period.span[1] < first for period in own.periods):
        yield "periods", "A dated term of", f"the run, from {first} to {last}, has none of its days"
    for term in Rules.model_fields if own.periods else ():
        whole = (period.span for period in own.periods if period.at(term) is not None)
        if own.at(term) is not None and any(since <= first and until >= last for since, until in whole):
            yield term, f"The {specs(Rules)[term].label.lower()} of", "a dated term takes its place on all these days"


def _rulebook(case: Case) -> Iterator[Finding]:
    book, market = case.rulebook, case.market
    if not case.services:
        return
    if book is None:
        if market.suggested_rulebook:
            yield Code.NO_RULEBOOK.found(
                f"The prices seem to be from {market.suggested_rulebook}, and its rulebook is not applied."
            )
        return
    odd = []
    if market.suggested_rulebook not in ("", book.name):
        odd.append(f"the prices seem to be from {market.suggested_rulebook}")
    if market.currency != book.currency:
        odd.append(f"the prices are in {market.currency}, not {book.currency}")
    if market.offsets.any() and np.abs(market.clock_in(book.timezone) - market.clock_in(None)).min() > 0:
        odd.append(f"the prices are not on the clock of {book.timezone}, which its blocks and dates follow")
    if strangers := [each.label for each in case.services if case.product_list.is_plain(each.key)]:
        odd.append(f"it does not have {in_words(strangers)}")
    if odd:
        yield Code.RULEBOOK_MISMATCH.found(f"The rulebook is that of {book.name}, but {'; and '.join(odd)}.")
    first, last = market.span
    if first < book.first_day or last > book.last_day:
        yield Code.BEYOND_RULEBOOK.found(
            f"The rulebook describes {book.first_day} to {book.last_day}. On other days its nearest rules are used."
        )


def of_products(case: Case, schedule: Schedule, money: dict[str, Floats]) -> list[Finding]:
    return [*_sales(case, schedule, money), *_unsold(case), *_without_effect(case), *_rulebook(case)]


def of_accreditation(case: Case, finance: Finance) -> list[Finding]:
    book = case.rulebook
    if book is None or not finance.capacity_payment or finance.accreditation == BY_RULEBOOK:
        return []
    day, hours = case.market.span[1], case.plant.usable_hours
    counted = f"The capacity payment is counted on {finance.accredited_share:.0%} of the plant's power"
    if (table := book.accreditation_on(day)) is None:
        said = f"{counted}, and the rulebook of {book.name} has no capacity credit for storage on {day}."
        return [Code.OVER_ACCREDITED.found(said)] if finance.accredited_share == 1 else []
    said = (
        f"{counted}. By the classes of {book.name} on {day}, {hours:g} h of storage count for {table.share(hours):.0%}."
    )
    return [Code.OVER_ACCREDITED.found(said)] if finance.accredited_share > table.share(hours) + 0.005 else []
