"""Series and data sets: what importing yields and a project keeps."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.currency_names import DOLLAR, in_dollars_of
from caesgui.rulebooks import product_series
from solver.errors import InputError
from solver.fields import Model, spec
from solver.inputs.market import Floats, Ints, stamp_text
from solver.inputs.series_kinds import KINDS, MILEAGE, Kind, is_reserve, kind_of
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

# A calendar series is stamped with dates on the market's clock, not with instants.
DAILY = 1440
MONTHLY = 43200

STAGES = {DAY_AHEAD: "Day-ahead", REAL_TIME: "Real-time"}
IN_REAL_TIME = "(real time)"  # after a location's name, it asks for the real-time series there

Points = tuple[Ints, Floats]  # rising starts in seconds since 1970, and values; NaN is a blank


def step_text(step_minutes: int) -> str:
    return {60: "hourly", DAILY: "daily", MONTHLY: "monthly"}.get(step_minutes, f"{step_minutes}-minute")


def place_and_stage(name: str) -> tuple[str, str]:
    """The location that a name stands for, and the stage if it asks for one."""
    if name.casefold().endswith(IN_REAL_TIME):
        return name[: -len(IN_REAL_TIME)].strip(), REAL_TIME
    return name, ""


def title_of_series(kind: str, location: str, stage: str = "") -> str:
    return f"{stage} " * (stage == REAL_TIME) + (f"{kind} at {location}" if location else kind)


def is_known(kind: str) -> bool:
    """Whether the name alone says what a series is. Others are columns that were kept for a product to name."""
    return kind in KINDS or kind in product_series() or kind.endswith(MILEAGE)


def described(kind: str) -> Kind:
    return kind_of(kind, is_known(kind))


def has_stage(kind: str) -> bool:
    return kind == "energy" or is_reserve(kind)


class SeriesInfo(Model):
    """All that is known of a series without loading it."""

    location: str  # empty if it serves every location
    kind: str = spec("Series", min_length=1)
    step_minutes: int = spec("Step", ge=1, le=MONTHLY)
    clock: Clock = Clock()
    currency: str = ""  # empty if the file does not say, and DOLLAR if it says only that
    origin: str = ""
    stage: str = ""  # one of STAGES; empty if the file does not say, or if it is no price of power
    suffix: str = ""  # added to the location to tell it from another series there
    aliases: tuple[str, ...] = ()  # its column's heading and its rows' stage as written, which serve as its location
    remark: str = ""  # how it was worked out, if it is made of other series
    first: int = spec("First", ge=-(10**10), le=10**10)
    last: int = spec("Last", ge=-(10**10), le=10**10)
    count: int
    missing: int
    mean: float | None
    min: float | None
    max: float | None

    @property
    def is_calendar(self) -> bool:
        return self.step_minutes >= DAILY

    @property
    def described(self) -> Kind:
        return described(self.kind)

    @property
    def is_live(self) -> bool:
        return self.stage == REAL_TIME

    @property
    def is_money(self) -> bool:
        return self.described.is_money or bool(self.currency)

    @property
    def is_derived(self) -> bool:
        """Whether it is made of other series, and so is made anew when they change."""
        return bool(self.remark)

    @property
    def place(self) -> str:
        return self.location.removesuffix(self.suffix.strip()).strip()

    def is_called(self, name: str) -> bool:
        return any(name in (alias, f"{self.location} {alias}") for alias in self.aliases)

    @property
    def title(self) -> str:
        return title_of_series(self.kind, self.location, self.stage)

    def stamp(self, time: int) -> str:
        if self.is_calendar:
            return str(np.datetime64(int(time), "s"))[: 7 if self.step_minutes == MONTHLY else 10]
        return stamp_text(time, self.clock.offsets(np.array([time]))[0])


@dataclass(frozen=True)
class InMemory:
    times: Ints
    values: Floats

    def __call__(self) -> Points:
        return self.times, self.values


@dataclass(frozen=True, eq=False)
class Series:
    info: SeriesInfo
    load: Callable[[], Points]
    stored_digest: str = ""  # as a project file keeps it, so that opening one loads no series

    @cached_property
    def digest(self) -> str:
        """A hash of every time and value."""
        if self.stored_digest:
            return self.stored_digest
        try:
            times, values = self.load()
        except InputError:  # it fails whatever uses it, and nothing else
            return ""
        hasher = hashlib.sha256(np.ascontiguousarray(times, np.int64).data)
        hasher.update(np.ascontiguousarray(values, np.float64).data)
        return hasher.hexdigest()[:24]

    @staticmethod
    def of(times: Ints, values: Floats, *, step_minutes: int, **about: Any) -> Series:
        known = values[~blank] if (blank := np.isnan(values)).any() else values
        if step_minutes == MONTHLY:
            slots = int(np.ptp(times[[0, -1]].astype("datetime64[s]").astype("datetime64[M]").astype(int))) + 1
        elif step_minutes == DAILY:
            slots = len(times)  # markets close at weekends, so an absent day is no gap
        else:
            slots = int(times[-1] - times[0]) // (60 * step_minutes) + 1
        figures: dict[str, Any] = {
            name: float(getattr(known, name)()) if len(known) else None for name in ("mean", "min", "max")
        }
        span: dict[str, Any] = {
            "first": int(times[0]),
            "last": int(times[-1]),
            "count": len(known),
            "missing": slots - len(known),
        }
        return Series(SeriesInfo(step_minutes=step_minutes, **span, **figures, **about), InMemory(times, values))


class DataInfo(Model):
    name: str = spec("Name", min_length=1)
    currency: str = spec(
        "Currency",
        "USD",
        help="The currency of prices whose files name none. Nothing is converted.",
        min_length=1,
        max_length=8,
    )
    synthetic: bool = spec("Synthetic prices", False, help="Made-up prices are labelled so wherever they appear.")
    notes: tuple[str, ...] = ()  # what the import found and did
    has_conflicts: bool = False  # whether it had to settle rows that disagree
    publishers: tuple[str, ...] = ()  # whose layouts its files had


@dataclass(frozen=True, eq=False)
class DataSet:
    info: DataInfo
    series: tuple[Series, ...]

    @property
    def name(self) -> str:
        return self.info.name

    @property
    def label(self) -> str:
        """The name, saying so if the prices are made up."""
        unsaid = self.info.synthetic and "synthetic" not in self.name.lower()
        return f"{self.name} (synthetic)" if unsaid else self.name

    @cached_property
    def _by_kind(self) -> dict[tuple[str, bool], dict[str, Series]]:
        """For each kind and whether real time is wanted."""
        table: dict[tuple[str, bool], dict[str, Series]] = {}
        for series in self.series:
            for live in (False, True):
                found = table.setdefault((series.info.kind, live), {})
                if series.info.location not in found or live == series.info.is_live:
                    found[series.info.location] = series
        return table

    @cached_property
    def digest(self) -> str:
        described = "".join(
            series.info.model_dump_json(exclude={"origin"}, exclude_defaults=True) + series.digest
            for series in self.series
        )
        about = self.info.model_dump_json(exclude={"name", "has_conflicts", "publishers"})
        return hashlib.sha256(f"{about} {described}".encode()).hexdigest()

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(kind for kind, _ in self._by_kind))

    def of_kind(self, kind: str, stage: str | None = None) -> dict[str, Series]:
        """By location. Where one has both stages: the real-time series if `stage` asks for it, and else the other."""
        return self._by_kind.get((kind, stage == REAL_TIME), {})

    def in_both_stages(self, kind: str) -> list[str]:
        live = self.of_kind(kind, REAL_TIME)
        return [place for place, series in self.of_kind(kind).items() if series is not live[place]]

    def named(self, kind: str, name: str, stage: str | None = None) -> Series | None:
        """The series at the location that a user names, in any case. 'NAME (real time)' names its stage too."""
        for place, asked in dict.fromkeys([(name, ""), place_and_stage(name)]):
            found = self.of_kind(kind, asked or stage)
            series = found.get(place) or next((found[own] for own in found if own.casefold() == place.casefold()), None)
            if series and asked in ("", series.info.stage):
                return series
        return next((each for each in self.series if each.info.kind == kind and each.info.is_called(name)), None)

    @property
    def locations(self) -> list[str]:
        return list(self.of_kind("energy"))

    @property
    def addresses(self) -> list[str]:
        """The locations, and a name for the real-time series of each that has both stages."""
        return [*self.locations, *(f"{place} {IN_REAL_TIME}".strip() for place in self.in_both_stages("energy"))]

    def currency_of(self, series: Series) -> str:
        own = series.info.currency
        return in_dollars_of(self.info.currency) if own == DOLLAR else own or self.info.currency
