"""A reserve product as the user gives it. What is left empty comes from the rulebook, or from the defaults."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from solver.errors import InputError, located
from solver.fields import Model, spec
from solver.inputs.timelines import check_days

PRODUCT_KINDS = {"spinning": "Spinning", "standby": "Standby", "regulating": "Regulating"}
DIRECTIONS = {"up": "Up", "down": "Down", "both": "Both"}
NONE = "none"  # in place of a term, it lifts the rulebook's
LIFTED = {"market_mw": 1e9, "cap_mw": 1e9, "block_hours": 0.01, "mileage": 0.0}  # how that is stored


class Rules(Model):
    """The terms that may change by date."""

    backing_hours: float | None = spec(
        "Backing", None, "h", "Hours for which the plant must be able to sustain the award.", ge=0, le=1000
    )
    deployed: float | None = spec(
        "Deployed", None, help="The share of the award that flows, and is settled as energy.", percent=True, ge=0, le=1
    )
    market_mw: float | None = spec(
        "Depth", None, "MW", "The market's size M. An award a is paid the price × (1 − a / M).", gt=0, le=1e9
    )
    cap_mw: float | None = spec("Cap", None, "MW", "The most that the plant sells.", ge=0, le=1e9)
    block_hours: float | None = spec(
        "Block", None, "h", "The award is constant in each block of the day, from midnight.", ge=0.01, le=24
    )
    mileage: float | None = spec(
        "Mileage", None, "×", "Multiplies the mileage price: MW moved in an hour, per MW awarded.", ge=0, le=1000
    )

    @field_validator(*LIFTED, mode="before")
    @classmethod
    def _lift(cls, given: Any, info: ValidationInfo) -> Any:
        return LIFTED[info.field_name or ""] if isinstance(given, str) and given.casefold() == NONE else given


class Days(Model):
    first_day: date | None = spec("First day", None, help="On the market's clock, as YYYY-MM-DD.")
    last_day: date | None = spec("Last day", None, help="This day is included.")

    @property
    def span(self) -> tuple[date, date]:
        return self.first_day or date.min, self.last_day or date.max

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_days(self.first_day, self.last_day)
        return self


class Period(Rules, Days):
    """Terms that hold between two days. A day left empty leaves that end open."""


class _Nature(Model):
    label: str | None = spec("Name", None, help="As charts and reports show it.", min_length=1, max_length=40)
    kind: str | None = spec(
        "Kind",
        None,
        help="Spinning needs a running machine, standby an idle expander, and regulating room to move.",
        choices=PRODUCT_KINDS,
    )
    direction: str | None = spec(
        "Direction", None, help="Both means equal awards up and down, paid once.", choices=DIRECTIONS
    )


class Product(Days, Rules, _Nature):
    """Its first and last day are those on which the market buys it."""

    overlap: str | None = spec(
        "Overlap",
        None,
        help=f"Products of one direction with the same name here are sold from the same MW. '{NONE}' ends it.",
        min_length=1,
        max_length=40,
    )
    price: str | None = spec(
        "Price series", None, help="The series of its price, if that is not its key.", min_length=1
    )
    price_factor: float | None = spec("Price factor", None, "×", "Multiplies all its pay.", ge=0, le=100)
    mileage_price: str | None = spec(
        "Mileage series", None, help="The series of its mileage price, if that is not KEY_mileage.", min_length=1
    )
    response_minutes: float | None = spec(
        "Response",
        None,
        "min",
        "How soon it must be delivered: see the plant's ramp rate and start time.",
        gt=0,
        le=1440,
    )
    periods: tuple[Period, ...] = spec(
        "Terms by date", (), help="Each holds between its days, over all else. A later row goes before an earlier."
    )


def check_key(key: str) -> None:
    if not re.fullmatch(r"[^\W_][\w -]{0,39}(?<! )", key):
        raise InputError(
            f"'{key}' cannot be a product's key.", "Use up to 40 letters, digits and underscores, as in fast_reserve."
        )


def products_from(given: Any) -> dict[str, Product]:
    """From products or their fields, by key."""
    if not isinstance(given, Mapping):
        raise InputError("This must be a table of products.", "Write [products.KEY] above each one's keys.")
    products = {}
    for key, fields in given.items():
        with located(key=str(key)):
            check_key(str(key))
            if not isinstance(fields, Product | Mapping):
                raise InputError("This must be a table of a product's keys.", "Write [products.KEY] above them.")
            products[key] = fields if isinstance(fields, Product) else Product(**fields)
    return products
