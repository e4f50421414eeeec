"""What a reader must be told of how the products were paid."""

from collections.abc import Iterator
from itertools import pairwise

from solver.fields import specs
from solver.inputs.case import Case
from solver.inputs.product_terms import Terms
from solver.inputs.products import Rules
from solver.inputs.timelines import GIVEN, within
from solver.schedules.schedule import Schedule


def _series(case: Case, terms: Terms) -> Iterator[str]:
    if terms.calls in case.used_series:
        yield f"Awards are delivered as the series '{terms.calls}' calls them."
    elif terms.calls in case.market.series:
        why = "the machine rule has no calls" if case.plant.rule == "machine" else "calls are switched off"
        why = why if terms.can_be_called else "only a spinning or standby up award is called"
        yield f"The series '{terms.calls}' is not applied: {why}."
    if terms.has_mileage and terms.mileage_price in case.used_series:
        yield f"{terms.label} is paid '{terms.price}', plus its mileage × '{terms.mileage_price}'."
    elif terms.has_mileage:
        yield f"{terms.label} earns no mileage beyond its price: the data has no '{terms.mileage_price}'."
    if terms.price_factor != 1:
        yield f"The price of {terms.label} is multiplied by {terms.price_factor:g}."


def _dates(case: Case, sold: list[Terms]) -> Iterator[str]:
    """The user's own changes are each named, and of the rulebook's only the days."""
    rule_days = set()
    for terms in (each for each in sold if not case.product_list.is_plain(each.key)):
        for _, later in pairwise(within(terms.dated["offered"], case.market.span)):
            yield f"{terms.label} is {'sold only' if later.value else 'not sold'} from {later.first}."
        for term, field in specs(Rules).items():
            for earlier, later in pairwise(within(terms.dated[term], case.market.span)):
                if earlier.value != later.value and GIVEN in (earlier.basis, later.basis):
                    yield f"A dated term changes the {field.label.lower()} of {terms.label} on {later.first}."
                elif earlier.value != later.value:
                    rule_days.add(later.first.isoformat())
    if rule_days:
        yield f"The rulebook's terms change on {', '.join(sorted(rule_days))}."


def product_remarks(case: Case, schedule: Schedule) -> Iterator[str]:
    sold = case.product_list.sold
    for terms in sold:
        yield from _series(case, terms)
    yield from _dates(case, sold)
    if case.has_depth:
        awards = [(service, schedule.award(service.legs[0])) for service in case.services]
        published = sum(float((service.price * award).sum()) for service, award in awards)
        lost = published - sum(float(service.pay(award).sum()) for service, award in awards)
        if lost > 0 and published > 0:
            yield f"Market depth takes {lost / published:.1%} off what these awards would earn at the published prices."
