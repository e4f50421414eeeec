"""A product that is sold, with its terms at each step of a case."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.inputs.market import DAY, HOUR, Flags, Floats, Ints, Market
from solver.inputs.plant import Plant
from solver.inputs.product_terms import Terms
from solver.inputs.timelines import on_days

PerStep = Any  # one number for every step, or an array with one for each

# The roles in which an award is held.
SPINNING, STANDBY, REGULATING, DOWN = "spinning", "standby", "regulating", "down"
UP = (SPINNING, STANDBY, REGULATING)
DEPTH_ERROR = 5e-4  # of the most that a product can pay the plant: what chords may miss of its concave pay
# The columns of a schedule, a dispatch table and a stored result, that are no product's.
_TAKEN = (
    *("charge", "discharge", "level", "compressor_on", "expander_on", "wind", "in", "out", "curtailed", "moved", "net"),
    *("start_utc", "utc_offset_seconds"),
)


@dataclass(frozen=True, eq=False)
class Leg:
    """An award in one direction. A two-way product has two, which are equal."""

    name: str  # of its column in a schedule; under the machine rule, of the part that the expander holds
    role: str  # an up award's kind, or DOWN
    overlap: str
    backing_hours: PerStep
    flowing: PerStep  # the share that is deployed or called

    @property
    def compressor(self) -> str:
        """The column of the part that a machine's compressor holds."""
        return f"{self.name}_c"

    @property
    def is_up(self) -> bool:
        return self.role != DOWN


def by_room(legs: Iterable[Leg]) -> list[list[Leg]]:
    """Legs that overlap share a list, and take the room of its largest award."""
    groups: dict[object, list[Leg]] = {}
    for leg in legs:
        groups.setdefault((leg.overlap, leg.is_up) if leg.overlap else leg.name, []).append(leg)
    return list(groups.values())


@dataclass(frozen=True, eq=False)
class Service:
    terms: Terms
    legs: tuple[Leg, ...]
    price: Floats  # per MW and hour, with mileage; 0 where the product is not offered
    most_mw: PerStep  # its cap, the whole market or what the plant delivers in time; 0 where it is not offered
    depth_mw: PerStep  # infinite where the market has no depth
    reach_mw: float  # the most that the plant's ratings allow
    block_starts: Flags | None  # None where every step is a block
    has_blocks: bool  # even if no two of these steps share one, the first may share one with the step before
    owed_mw: Floats | None = None  # sold day-ahead. It must be held, or if there is a price, what is not costs that.

    @property
    def key(self) -> str:
        return self.terms.key

    @property
    def label(self) -> str:
        return self.terms.label

    @property
    def lines(self) -> tuple[str, ...]:
        """The money lines that share its pay equally."""
        return self.terms.halves or (self.key,)

    @property
    def columns(self) -> set[str]:
        """Those that it may have in a schedule."""
        return {name for leg in self.legs for name in (leg.name, leg.compressor)}

    @cached_property
    def has_depth(self) -> bool:
        return bool(np.isfinite(self.depth_mw).any())

    @property
    def is_firm(self) -> bool:
        """Whether its award is no choice."""
        return self.owed_mw is not None and not self.price.any()

    def held(self, owed_mw: Floats, forfeit: float) -> Service:
        """In real time, when its award is sold and paid for."""
        price = np.full(len(owed_mw), forfeit)
        return Service(self.terms, self.legs, price, owed_mw, np.inf, self.reach_mw, None, False, owed_mw)

    def backed_only(self, steps: Flags) -> Service:
        legs = (replace(leg, backing_hours=leg.backing_hours * steps) for leg in self.legs)
        return replace(self, legs=tuple(legs)) if any(np.any(leg.backing_hours) for leg in self.legs) else self

    def continues_at(self, step: int) -> bool:
        """Whether the step is in the same block as the one before it."""
        return self.block_starts is not None and 0 < step < len(self.price) and not self.block_starts[step]

    def pay(self, award: Floats) -> Floats:
        """Per hour: p a (1 − a / M) where p > 0, and otherwise p a."""
        if not self.has_depth:
            return self.price * (award if self.owed_mw is None else award - self.owed_mw)
        return np.asarray(award * (self.price - np.maximum(self.price, 0) * award / self.depth_mw))

    @cached_property
    def steepness(self) -> Floats:
        """p / M, where p > 0."""
        return np.asarray(np.maximum(self.price, 0) / self.depth_mw)

    @cached_property
    def useful_mw(self) -> Floats:
        """Past half the market the pay falls, so only an award that has some other use is followed beyond it."""
        has_other_use = any(leg.overlap for leg in self.legs) | (sum(leg.flowing for leg in self.legs) > 0)
        top = np.minimum(np.minimum(self.reach_mw, self.most_mw), self.depth_mw * np.where(has_other_use, 1, 0.5))
        return np.asarray(top + np.zeros(len(self.price)))

    @cached_property
    def _chording(self) -> tuple[Floats, Floats]:
        """By step, how many straight pieces stand for the concave pay, and their width.

        A step's pieces depend on that step alone, so every window has the same.
        """
        share = np.maximum(self.useful_mw / self.depth_mw, 1e-9)
        peak = np.minimum(share, 0.5)
        # A chord of width w lies at most p w² / 4M below the pay, which is at most p M peak (1 − peak).
        count = np.ceil(share / np.sqrt(4 * DEPTH_ERROR * peak * (1 - peak)))
        return count, self.useful_mw / count

    @cached_property
    def most_chords(self) -> int:
        return int(self._chording[0].max())

    @property
    def chords(self) -> Floats:
        """The pieces' widths, with a row for each step. A step that needs fewer has spare ones of no width."""
        count, width = self._chording
        return np.asarray(width[:, None] * (np.arange(self.most_chords) < count[:, None]))

    @property
    def chord_losses(self) -> Floats:
        """What a MW in piece k loses an hour against the full price: p (2k + 1) w / M, the slope of p a² / M there."""
        return np.outer(self.steepness * self._chording[1], 2 * np.arange(self.most_chords) + 1)

    @property
    def chord_error(self) -> float:
        """The most by which chords can miss the pay, summed over the steps as if each were an hour."""
        if not self.has_depth:
            return 0.0
        return float((self.steepness * self._chording[1] ** 2 / 4).sum())

    @property
    def shape(self) -> tuple[object, ...]:
        """All of it that a programme's constraints depend on."""
        figures = [self.most_mw, self.depth_mw, *(x for leg in self.legs for x in (leg.backing_hours, leg.flowing))]
        return (
            *((leg.name, leg.role, leg.overlap) for leg in self.legs),
            *(np.asarray(each).tobytes() for each in figures),
            self.has_blocks,
            self.is_firm,
            None if self.block_starts is None else self.block_starts.tobytes(),
        )


def _block_starts(wall: Ints, hours: PerStep) -> Flags | None:
    """A step belongs to the block in which it starts. An hour that the clock repeats is two hours."""
    if not np.any(hours):
        return None
    length = np.maximum(np.round(np.asarray(hours) * HOUR).astype(np.int64), 1)
    began = wall - wall % DAY % length
    starts = (np.diff(began, prepend=began[0] - 1) != 0) | ((length <= HOUR) & (np.diff(wall, prepend=wall[0]) <= 0))
    return None if starts.all() else starts


def service_of(
    terms: Terms, plant: Plant, market: Market, wall: Ints, calls: Floats | None, extra_backing_hours: float
) -> Service:
    """`wall` has each step's start on the clock that the market's rules follow."""
    days = wall // DAY

    def term(name: str, absent: float = 0.0) -> PerStep:
        return on_days(terms.dated[name], days, absent)

    offered, depth = term("offered"), term("market_mw", np.inf)
    price, *mileage_price = (market.series[name] for name in terms.price_series(market.series))
    if mileage_price:
        price = price + term("mileage") * mileage_price[0]
    if np.any((scale := offered * terms.price_factor) != 1):
        price = price * scale
    backing, flowing = term("backing_hours") + extra_backing_hours, term("deployed")
    if calls is not None:
        flowing = flowing + calls * (1 - flowing)
    block_hours = term("block_hours")
    up, down = terms.halves or (terms.key, f"{terms.key}_down")
    legs = [Leg(up, DOWN if terms.direction == "down" else terms.kind, terms.overlap, backing, flowing)]
    if terms.direction == "both":
        legs.append(Leg(down, DOWN, terms.overlap, backing, term("deployed_down")))
    in_time = _in_time_mw(plant, legs, term("response_minutes", np.inf))
    return Service(
        terms,
        tuple(legs),
        price,
        np.where(offered, np.minimum(np.minimum(term("cap_mw", np.inf), depth), in_time), 0.0),
        depth,
        min(_reach_mw(plant, leg) for leg in legs),
        _block_starts(wall, block_hours),
        bool(np.any(np.round(block_hours * HOUR) > 60 * market.step_minutes)),
    )


def _in_time_mw(plant: Plant, legs: Sequence[Leg], response_minutes: PerStep) -> PerStep:
    """A running machine offers what it can ramp within the response time, and an idle one only if it starts in it."""
    most: PerStep = np.inf
    if plant.ramp_mw_per_minute and any(leg.role != STANDBY for leg in legs):
        most = plant.ramp_mw_per_minute * response_minutes
    if plant.start_minutes and any(leg.role == STANDBY for leg in legs):
        most = np.where(plant.start_minutes <= response_minutes, most, 0.0)
    return most


def _reach_mw(plant: Plant, leg: Leg) -> float:
    if plant.rule == "swing":
        return plant.charge_mw + plant.discharge_mw
    if plant.rule == "machine" and leg.role != STANDBY:
        return max(plant.top_charge_mw, plant.top_discharge_mw)
    return plant.top_discharge_mw if leg.is_up else plant.charge_mw


def check_together(services: Sequence[Service], lines: Mapping[str, str], stamp: Callable[[int], str]) -> None:
    """`lines` are the money lines that are no product's."""
    taken, labels = {*_TAKEN, *lines}, {*lines.values(), "Net", "Net revenue", "Charge", "Discharge", "Energy"}
    for service in services:
        if clash := service.columns & taken:
            cause = f"'{min(clash)}' already names something else in a result."
            raise InputError(cause, "Give the product another key.", key=f"products.{service.key}")
        if service.label in labels:
            cause = f"'{service.label}' is already the name of another product or line."
            raise InputError(cause, "Give it another name.", key=f"products.{service.key}.label")
        taken |= service.columns
        labels.add(service.label)
    for group in by_room(leg for service in services for leg in service.legs):
        if group[1:] and (over := np.flatnonzero(sum(leg.flowing for leg in group) > 1 + 1e-9)).size:
            raise InputError(
                f"The products that overlap as '{group[0].overlap}' would deliver more than the MW that they share, "
                f"at {stamp(int(over[0]))}.",
                "Lower their deployed shares or calls to 100% in all, or end the overlap.",
                key="products",
            )
