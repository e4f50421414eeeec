"""One market's products and rules by date, each figure with its source or marked as our assumption."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import pairwise
from typing import Self
from zoneinfo import ZoneInfo

from pydantic import model_validator

from solver.errors import InputError, located, suggest
from solver.fields import Model, spec
from solver.inputs.products import DIRECTIONS, PRODUCT_KINDS, Product, check_key

FIGURES = ("offered", "backing_hours", "deployed", "market_mw", "block_hours", "mileage", "response_minutes")


class Source(Model):
    title: str
    url: str = ""


class Cited(Model):
    """`source` is a key of the rulebook's sources; `assumed` says why we take the value, where none was found."""

    source: str = ""
    assumed: str = ""
    note: str = ""

    @model_validator(mode="after")
    def _has_one_basis(self) -> Self:
        if bool(self.source) == bool(self.assumed):
            raise InputError("A rule has either a source or an assumption.", "Give one of the two.", key="source")
        return self


class Figure(Cited):
    since: date | None = None  # it holds until the next one's; the first has none
    value: bool | float


class Listed(Cited):
    """A product that the market buys."""

    label: str
    kind: str = spec("Kind", choices=PRODUCT_KINDS)
    direction: str = spec("Direction", "up", choices=DIRECTIONS)
    overlap: str = ""
    # Where the data has the first of these series, it and the second take the place of KEY and KEY_mileage.
    price: str = ""
    mileage_price: str = ""
    offered: tuple[Figure, ...] = ()
    backing_hours: tuple[Figure, ...] = ()
    deployed: tuple[Figure, ...] = ()
    market_mw: tuple[Figure, ...] = ()
    block_hours: tuple[Figure, ...] = ()
    mileage: tuple[Figure, ...] = ()
    response_minutes: tuple[Figure, ...] = ()

    @model_validator(mode="after")
    def _check_figures(self) -> Self:
        for term in FIGURES:
            days = [each.since or date.min for each in self.at(term)]
            if days and (days[0] != date.min or any(a >= b for a, b in pairwise(days))):
                raise InputError("The dates do not rise.", "Give the first no 'since', and sort the rest.", key=term)
            for each in self.at(term):
                if term != "offered":
                    Product(**{term: each.value})
                elif not isinstance(each.value, bool):
                    raise InputError(f"{each.value:g} cannot be used.", "Enter true or false.", key=term)
        return self


def best_credit(classes: Iterable[tuple[float, float]], duration: float) -> float:
    """Of (duration, credit) classes. That a plant may enter a longer one at a lower rating is our assumption."""
    return max(credit * min(duration / needed, 1) for needed, credit in classes)


class Accreditation(Cited):
    """The share of its power for which storage of each duration is paid as capacity."""

    first_day: date
    last_day: date | None = None
    hours: tuple[float, ...]
    shares: tuple[float, ...]

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        rising = all(a < b for a, b in pairwise((0, *self.hours)))
        if not rising or not 0 < len(self.hours) == len(self.shares) or not all(0 <= x <= 1 for x in self.shares):
            raise InputError("The table is not of rising hours, each with a share.", "Correct it.", key="shares")
        return self

    def share(self, hours: float) -> float:
        return best_credit(zip(self.hours, self.shares, strict=True), hours)

    def days_from(self, day: date) -> int:
        """To the nearest day on which it holds."""
        return max((self.first_day - day).days, (day - (self.last_day or day)).days, 0)


class Rulebook(Model):
    key: str
    name: str
    currency: str
    timezone: str
    first_day: date  # the days that it describes
    last_day: date
    publishers: tuple[str, ...] = ()  # the layouts whose files are of this market
    clues: tuple[str, ...] = ()  # words that show it in the name of a file, a location or a series
    remarks: tuple[str, ...] = ()
    sources: dict[str, Source] = {}  # noqa: RUF012 (pydantic copies defaults)
    products: dict[str, Listed]
    accreditation: tuple[Accreditation, ...] = ()

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        try:
            ZoneInfo(self.timezone)
        except (LookupError, ValueError, OSError):
            remedy = "Give a name such as America/Chicago."
            raise InputError(f"'{self.timezone}' is not a time zone.", remedy, key="timezone") from None
        for key in self.products:
            with located(key="products"):
                check_key(key)
        if lost := next((each.source for each in self.cited() if each.source not in ("", *self.sources)), None):
            raise InputError(f"'{lost}' is not among the sources.", suggest(lost, self.sources), key="sources")
        return self

    def cited(self) -> Iterator[Cited]:
        for product in self.products.values():
            yield product
            yield from (figure for term in FIGURES for figure in product.at(term))
        yield from self.accreditation

    def basis(self, cited: Cited) -> str:
        said = f"{self.sources[cited.source].title}." if cited.source else f"Our assumption. {cited.assumed}"
        return f"{said} {cited.note}".strip()

    def accreditation_on(self, day: date) -> Accreditation | None:
        return next((each for each in self.accreditation if not each.days_from(day)), None)

    def accreditation_from(self, first_year: int | None) -> list[Accreditation]:
        """For each year until the last has begun, the one nearest to 1 July; with no year, to the last day."""
        last = max(each.first_day.year for each in self.accreditation) + 1
        years = range(first_year, max(first_year, last) + 1) if first_year else ()
        days = [date(year, 7, 1) for year in years] or [self.last_day]
        return [min(self.accreditation, key=lambda each: each.days_from(day)) for day in days]
