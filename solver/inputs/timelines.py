"""A value that changes by date, with where each of its values comes from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from solver.errors import InputError
from solver.inputs.market import Flags, Floats, Ints

GIVEN, DEFAULT = "Given", "Default"  # bases; any other is a rulebook's source

Span = tuple[date, date]  # the first day and the last
ALL_TIME: Span = (date.min, date.max)


@dataclass(frozen=True)
class Dated:
    """A value that holds until the next one's day. None means that there is no such limit."""

    since: date
    value: float | None
    basis: str


Timeline = tuple[Dated, ...]


def check_days(first_day: date | None, last_day: date | None) -> None:
    if first_day and last_day and last_day < first_day:
        raise InputError("The last day is before the first.", "Swap them.", key="last_day")


def always(value: float | None, basis: str = DEFAULT) -> Timeline:
    return (Dated(date.min, value, basis),)


def on_day(timeline: Timeline, day: date) -> Dated:
    return next(each for each in reversed(timeline) if each.since <= day)


def on_days(timeline: Timeline, days: Ints, absent: float) -> float | Floats:
    """At each of the days since 1970; one number if it is the same on all."""
    values = [absent if each.value is None else float(each.value) for each in timeline]
    if len(values) == 1:
        return values[0]
    since = np.array([each.since for each in timeline], dtype="datetime64[D]").astype(int)
    found = np.array(values)[np.searchsorted(since, days, side="right") - 1]
    return float(found[0]) if (found == found[0]).all() else found


def in_spans(days: Ints, spans: Iterable[Span]) -> Flags:
    """Which of the days since 1970 lie in any of them."""
    found = np.zeros(len(days), dtype=bool)
    for first, last in np.array(list(spans), dtype="datetime64[D]").astype(int):
        found |= (days >= first) & (days <= last)
    return found


def overlaid(timeline: Timeline, span: Span, value: float | None) -> Timeline:
    """With the user's value on these days."""
    (first, last), tail = span, list[Dated]()
    if last < first:
        return timeline
    if last < date.max:
        after = last + timedelta(1)
        tail = [replace(on_day(timeline, after), since=after), *(each for each in timeline if each.since > after)]
    return (*(each for each in timeline if each.since < first), Dated(first, value, GIVEN), *tail)


class Stretch(NamedTuple):
    first: date
    last: date
    value: float | None
    basis: str


def within(timeline: Timeline, span: Span = ALL_TIME) -> list[Stretch]:
    """Whole, each stretch that touches the span."""
    ends = [*(later.since - timedelta(1) for later in timeline[1:]), date.max]
    found = (Stretch(each.since, end, each.value, each.basis) for each, end in zip(timeline, ends, strict=True))
    return [each for each in found if each.first <= span[1] and each.last >= span[0]]


def days_true(timeline: Timeline) -> Span | None:
    """The first and the last day on which a yes-or-no value is yes, if it ever is."""
    held = [each for each in within(timeline) if each.value]
    return (held[0].first, held[-1].last) if held else None
