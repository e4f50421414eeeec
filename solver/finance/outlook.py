"""What the merchant revenue of the operating years rests on."""

from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import field_validator, model_validator

from solver.errors import InputError
from solver.fields import Model, spec
from solver.inputs.timelines import Span, check_days

MEAN, BY_YEAR, FORWARD, OWN = "mean", "by-year", "forward", "own"
LOW, CENTRAL, HIGH = "low", "central", "high"
CURVE_KEYS = {LOW: "low_curve", CENTRAL: "curve", HIGH: "high_curve"}
_ON_A_CURVE = ("basis", FORWARD)


class CurveYear(Model):
    year: int = spec("Year", ge=1900, le=2200)
    energy: float = spec("Energy", unit="¤/MWh", help="The year's mean price, in money of the day.", ge=-1e6, le=1e7)
    spread: float = spec("Spread", 1.0, "×", "Multiplies each price's distance from its year's mean.", ge=0, le=20)
    reserves: float = spec("Reserves", 1.0, "×", "Multiplies the prices of the ancillary services.", ge=0, le=20)
    gas: float | None = spec("Gas", None, "¤/MMBtu", "The year's mean. Left out, gas stays as it was.", ge=0, le=1e6)


class Event(Model):
    """Days whose revenue is not to be counted on in full."""

    first_day: date = spec("First day")
    last_day: date = spec("Last day")
    weight: float = spec("Weight", 1.0, help="Of what they earned beyond ordinary days.", percent=True, ge=0, le=1)
    cap_per_kw: float | None = spec("Cap", None, "¤/kW", "The most that they count for, in all.", ge=0, le=1e9)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_days(self.first_day, self.last_day)
        return self

    @property
    def name(self) -> str:
        return f"{self.first_day} to {self.last_day}"


class Weighed(NamedTuple):
    """What an event's days earned per kW, and what they count for. None if the prices have none of them."""

    event: Event
    earned: float | None
    counted: float | None

    @property
    def is_lessened(self) -> bool:
        return self.earned is not None and self.counted is not None and self.counted < self.earned - 1e-9


class Level(NamedTuple):
    """The prices of one future year."""

    energy: float
    spread: float
    reserves: float
    gas: float | None


def _factor(label: str, help: str, needs: tuple[str, ...] = _ON_A_CURVE) -> Any:
    return spec(label, 1.0, "×", help, advanced=True, needs=needs, ge=0, le=10)


class Outlook(Model):
    basis: str = spec(
        "Outlook basis",
        MEAN,
        help="A forward curve has each historical year dispatched again at each future year's prices.",
        choices={
            MEAN: "Historical mean",
            FORWARD: "Forward curve",
            BY_YEAR: "The data's own years",
            OWN: "Your own revenues",
        },
    )
    first_year: int | None = spec(
        "First operating year",
        None,
        help="Left empty: the first year of the curve, or of the data. The other bases need none.",
        blank="automatic",
        ge=1900,
        le=2200,
    )
    curve: tuple[CurveYear, ...] = spec(
        "Forward curve", (), help="Linear between its years, and flat beyond them.", needs=_ON_A_CURVE
    )
    low_curve: tuple[CurveYear, ...] = spec("Low curve", (), needs=_ON_A_CURVE)
    high_curve: tuple[CurveYear, ...] = spec("High curve", (), needs=_ON_A_CURVE)
    case: str = spec(
        "Finance rests on",
        CENTRAL,
        help="The loan is sized on this case. The others are shown beside it.",
        choices={key: f"The {key} case" for key in CURVE_KEYS},
        needs=_ON_A_CURVE,
    )
    revenue_per_kw_year: tuple[float, ...] = spec(
        "Revenues",
        (),
        "¤/kW-yr",
        "One for each year of the life, in money of the day, before the captured share and fade.",
        needs=("basis", OWN),
    )
    events: tuple[Event, ...] = spec(
        "Events to count for less",
        (),
        help="Such as February 2021. The weight is of what the days earned beyond ordinary ones.",
        advanced=True,
        needs=("basis", MEAN, FORWARD, BY_YEAR),
    )
    revenue_factor: float = _factor("Revenue factor", "Multiplies the merchant revenue, on any basis.", ())
    energy_factor: float = _factor("Curve's energy factor", "Multiplies the curves' mean energy price.")
    spread_factor: float = _factor("Curve's spread factor", "Multiplies the curves' spread.")
    reserves_factor: float = _factor("Curve's reserves factor", "Multiplies the curves' reserve prices.")
    gas_factor: float = _factor("Curve's gas factor", "Multiplies the gas price that the curves give.")

    @field_validator(*CURVE_KEYS.values(), mode="before")
    @classmethod
    def _is_no_file(cls, given: Any) -> Any:
        if isinstance(given, str):
            raise InputError("Only a case file can name a curve's file.", "In a project, import it in the window.")
        return given

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        for key in CURVE_KEYS.values():
            for before, after in pairwise(self.at(key)):
                if after.year <= before.year:
                    cause = f"The curve is out of order: {after.year} follows {before.year}."
                    raise InputError(cause, "Give each year once, the earliest first.", key=key)
        for before, after in pairwise(sorted(self.events, key=lambda event: event.first_day)):
            if after.first_day <= before.last_day:
                raise InputError(f"Two events share {after.first_day}.", "Give each day to one.", key="events")
        if any(abs(each) > 1e9 for each in self.revenue_per_kw_year):
            raise InputError("A revenue is out of range.", "Give it per kW-yr.", key="revenue_per_kw_year")
        return self

    @property
    def curves(self) -> dict[str, tuple[CurveYear, ...]]:
        """By case, from low to high: those that are given and in use."""
        return {case: self.at(key) for case, key in CURVE_KEYS.items() if self.basis == FORWARD and self.at(key)}

    @property
    def counted_events(self) -> tuple[Event, ...]:
        return () if self.basis == OWN else self.events

    @property
    def event_days(self) -> tuple[Span, ...]:
        return tuple(sorted((event.first_day, event.last_day) for event in self.counted_events))

    @property
    def is_on(self) -> bool:
        """Whether the revenue is anything but the historical mean."""
        return self.basis != MEAN or bool(self.events) or self.revenue_factor != 1

    @property
    def start(self) -> int | None:
        """The first operating year, as far as it is known without the prices."""
        return self.first_year or (self.curve[0].year if self.basis == FORWARD and self.curve else None)

    def levels(self, case: str, life: int) -> list[Level]:
        """In years 1 to T."""
        curve, years = self.curves[case], (self.start or 0) + np.arange(life)

        def along(key: str) -> list[Any]:
            given = [(each.year, each.at(key) * self.at(f"{key}_factor")) for each in curve if each.at(key) is not None]
            return np.interp(years, *np.array(given).T).tolist() if given else [None] * life

        return list(map(Level, *map(along, Level._fields)))

    def check(self, life: int, growth: float) -> None:
        """What can be judged only beside the finance, or is entered in several steps."""
        if self.basis == FORWARD:
            for case in dict.fromkeys((CENTRAL, self.case)):
                if case not in self.curves:
                    remedy = "Enter, paste or import one."
                    raise InputError(f"There is no {case} forward curve.", remedy, key=CURVE_KEYS[case])
        has_gas = {case: any(each.gas is not None for each in curve) for case, curve in self.curves.items()}
        if lacking := next((case for case, has in has_gas.items() if not has and any(has_gas.values())), None):
            cause = f"The {lacking} case gives no gas price, and another does."
            raise InputError(cause, "Give it in every case, or in none.", key=CURVE_KEYS[lacking])
        given = len(self.revenue_per_kw_year)
        if self.basis == OWN and given != life and not (0 < given < life and growth):
            raise InputError(
                f"The list has {given} {'revenue' if given == 1 else 'revenues'}, and the life is {life} years.",
                "Give one for each year"
                + (", or a revenue growth to carry the last one on." if 0 < given < life else "."),
                key="revenue_per_kw_year",
            )
