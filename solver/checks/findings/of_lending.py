"""Findings about the outlook and the lender's terms as given. Every threshold is our own judgement."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.checks.findings.finding import Code, Finding, in_words
from solver.fields import Model, specs
from solver.finance.costs import CapitalCost
from solver.finance.lender_terms import LenderTerms
from solver.finance.outlook import BY_YEAR, FORWARD, MEAN, OWN, Outlook, Weighed
from solver.finance.terms import BY_RULEBOOK, Finance
from solver.inputs.case import Case
from solver.inputs.currencies import is_dollar_sized
from solver.inputs.future_prices import PastYears
from solver.inputs.market import Year

_PER_KW_YEAR = (20, 2000)  # what a contract price or a revenue is likely to lie between
_MORE_BELOW_ZERO = 0.25  # of the steps
_CARRIED_SHARE = 0.25  # of the life


def _without_effect(lender: LenderTerms) -> Iterator[Finding]:
    sections: dict[str, Model] = vars(lender)
    for name, section in sections.items():
        fields = specs(type(section))
        idle = [
            each for each in fields.values() if not each.counts_in(section) and section.at(each.key) != each.default
        ]
        for needed in dict.fromkeys(each.needs[0] for each in idle):
            own, switch = [each for each in idle if each.needs[0] == needed], fields[needed]
            given = (switch.choices or {}).get(section.at(needed))
            why = f"the {switch.label.lower()} is " + (f"'{given}'" if given else "not given")
            labels = in_words([f"'{each.label}'" for each in own])
            yield Code.NO_EFFECT.found(
                f"{labels} {'have' if own[1:] else 'has'} no effect: {why}.", f"{name}.{own[0].key}"
            )


def _suspect_units(lender: LenderTerms) -> Iterator[Finding]:
    (least, most), price = _PER_KW_YEAR, lender.contract.per_kw_year
    if lender.contract.kind and price and not least <= price <= most:
        said = f"Suspect unit: the contract price is {price:,.8g} per kW-yr. It may be per "
        yield Code.SUSPECT_UNIT.found(said + ("kW-month." if price < least else "MW-yr."), "contract.per_kw_year")
    if lender.outlook.basis == OWN and (usual := float(np.median(lender.outlook.revenue_per_kw_year))) > most:
        said = f"Suspect unit: your revenues are about {usual:,.0f} per kW-yr. They may be per MW-yr."
        yield Code.SUSPECT_UNIT.found(said, "outlook.revenue_per_kw_year")


def _money(case: Case, lender: LenderTerms, finance: Finance, cost: CapitalCost | None) -> Iterator[Finding]:
    outlook, last = lender.outlook, case.market.span[1].year
    if outlook.basis == MEAN and finance.inflation and not finance.growth:
        said = "Fixed O&M rises with inflation and the merchant revenue does not grow, so in real terms it falls."
        yield Code.MIXED_MONEY.found(said, "finance.growth")
    if cost and cost.stated_year and outlook.basis in (FORWARD, OWN) and (outlook.start or last) > last + 1:
        said = f"The capital cost is in {cost.money_name}, and the revenue in money of the day from {outlook.start}."
        yield Code.MIXED_MONEY.found(
            f"{said} The cost is not inflated to the years of building.", "finance.cost_preset"
        )
    impact = case.options.price_impact
    if outlook.basis == FORWARD and (impact.slope_per_mw or impact.supply_curve):
        said = "The plant moves each future year's price by today's slope or supply curve, whatever that year's spread."
        yield Code.MIXED_MONEY.found(said, "price_impact")
    curves = outlook.curves.values()
    if case.plant.burns_gas and any(all(each.gas is None for each in curve) for curve in curves):
        said = "The forward curve gives no gas price, so the plant burns gas at each historical year's price."
        yield Code.MIXED_MONEY.found(said, "outlook.curve")


def of_lender_terms(case: Case, lender: LenderTerms, finance: Finance, cost: CapitalCost | None) -> list[Finding]:
    found = [*_without_effect(lender), *_money(case, lender, finance, cost)]
    if is_dollar_sized(case.market.currency):
        found += _suspect_units(lender)
    if lender.has_loan and cost is None:
        found.append(Code.NO_EFFECT.found("The loan cannot be sized without a capital cost.", "debt.rate"))
    if finance.shows_real and not finance.inflation:
        found.append(Code.NO_EFFECT.found("Real money is shown, and there is no inflation.", "finance.shown_in"))
    return found


def of_rulebook_credit(case: Case, finance: Finance, first_year: int | None) -> Iterator[Finding]:
    if finance.accreditation != BY_RULEBOOK or not finance.capacity_payment or case.rulebook is None:
        return
    last = case.rulebook.accreditation_from(first_year)[-1]
    if last.last_day and (first_year is None or first_year + finance.life - 1 > last.last_day.year):
        yield Code.BEYOND_RULEBOOK.found(
            f"The accreditation of {case.rulebook.name} for {last.first_day} to {last.last_day} is taken to hold "
            f"for the {'rest of the' if first_year else 'whole'} life.",
            "finance.accreditation",
        )


def of_events(events: Sequence[Weighed], basis: str) -> Iterator[Finding]:
    for each in events:
        name, apart = (
            each.event.name,
            " On the curve those days come on top of the year's mean price, which moves its other hours.",
        )
        if each.earned is None:
            yield Code.NO_EFFECT.found(
                f"The event of {name} has no effect: the prices lack its days.", "outlook.events"
            )
        elif each.is_lessened or basis == FORWARD:
            said = (
                f"The finance counts {name} as {each.counted:,.2f} per kW, where the plant earned {each.earned:,.2f}."
            )
            yield Code.EVENT_WEIGHTED.found(said + apart * (basis == FORWARD))
        else:
            said = f"The event of {name} has no effect: neither its weight nor its cap lowers what its days earned."
            yield Code.NO_EFFECT.found(said, "outlook.events")


def of_shape(case: Case, outlook: Outlook, life: int) -> Iterator[Finding]:
    """Of the future year whose spread is widest for its level."""
    year, level = min(
        enumerate(outlook.levels(outlook.case, life)), key=lambda each: each[1].energy / (each[1].spread or 1e-9)
    )
    shares = PastYears(case, outlook.event_days).negative_shares(level.energy, level.spread)
    past, was, would_be = max(shares, key=lambda each: each[2] - each[1])
    if would_be - was > _MORE_BELOW_ZERO:
        yield Code.SHAPE_BELOW_ZERO.found(
            f"Moved to the curve's {(outlook.start or 0) + year}, the prices of {past} are below zero {would_be:.0%} "
            f"of the time, against {was:.0%} in history."
        )


def of_reach(basis: str, years_given: int, finance: Finance, forecast: Sequence[Year]) -> Iterator[Finding]:
    """`forecast` has the data's years that are operating years."""
    carried = finance.life - max(years_given, 0)
    if carried > (_CARRIED_SHARE * finance.life if basis == FORWARD else 0):
        how = f"growing {100 * finance.growth:.6g}% a year" if finance.growth else "flat in money of the day"
        yield Code.CARRIED_ON.found(
            f"The outlook's last year is carried on for {carried} of the {finance.life} years, {how}."
        )
    if basis == BY_YEAR and (slivers := [year.label for year in forecast[: finance.life] if year.is_sliver]):
        yield Code.SHORT_SPAN.found(f"A whole operating year is scaled up from {in_words(slivers)}.", "outlook.basis")
