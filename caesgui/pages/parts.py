"""The parts of a page. They hold numbers and words, and know nothing of how they are drawn."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

Numbers = Any  # a sequence or an array of floats

_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "AUD": "A$", "CAD": "C$"}


def unit(text: str, currency: str) -> str:
    """A unit with the currency in place of ¤."""
    return text.replace("¤", _SIGNS.get(currency, currency))


def number(value: float, digits: int = 0) -> str:
    if value != value:
        return ""
    return f"{round(value, digits) + 0.0:,.{digits}f}".replace("-", "−")


def percent(share: float, digits: int = 0) -> str:
    return f"{number(100 * share, digits)}%" if share == share else ""


def rate(share: float) -> str:
    """An input such as 0.075, with the digits that it has."""
    return f"{100 * share:.6g}%".replace("-", "−")


def times(ratio: float) -> str:
    return f"{number(ratio, 2)}×"


def money(value: float, currency: str, digits: int = 0) -> str:
    text = number(value, digits)
    sign = _SIGNS.get(currency, f"{currency}\xa0")
    return f"−{sign}{text[1:]}" if text.startswith("−") else f"{sign}{text}"


@dataclass(frozen=True)
class Column:
    label: str
    unit: str = ""
    digits: int | None = None  # None for text, and for numbers shown as they are
    percent: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def axis(self) -> "Axis":
        return Axis(", ".join(filter(None, (self.label, self.unit))), percent=self.percent)

    def text(self, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if value != value:
            return ""
        if self.digits is None:
            return rate(value) if self.percent else f"{value:.10g}"
        return percent(value, self.digits) if self.percent else number(value, self.digits)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    marked: tuple[int, int] | None = None  # the row and column of the user's own case
    half: bool = False  # may share a line with its neighbour
    points: Sequence[str] = ()  # for each row, the study's point that it opens
    differing: Collection[tuple[int, int]] = ()  # the cells of a comparison that are not as its first scenario's

    def is_marked(self, row: int, column: int) -> bool:
        return (row, column) == self.marked or (row, column) in self.differing


@dataclass(frozen=True)
class Axis:
    label: str = ""
    categories: Sequence[str] = ()  # the labels of positions 0, 1, 2, …
    percent: bool = False
    dates: bool = False  # positions are seconds since 1970 on the market's clock


@dataclass(frozen=True)
class Bars:
    """From `start` to `end` at each position. `colour` names a quantity in the palette."""

    name: str
    at: Numbers
    start: Numbers
    end: Numbers
    colour: str
    width: float = 0.7
    texts: Sequence[str] = ()
    sideways: bool = False


@dataclass(frozen=True)
class Line:
    name: str
    x: Numbers
    y: Numbers
    colour: str
    style: str = (
        "solid"  # solid, dashed, steps or area (x has one more edge than y), points, or marked (solid with points)
    )
    points: Sequence[str] = ()
    shades: Numbers = None  # colours the points by value, on a scale that `name` labels


@dataclass(frozen=True)
class Ribbon:
    """From `low` to `high` along x. It is translucent, so that ribbons darken where they overlap."""

    name: str
    x: Numbers
    low: Numbers
    high: Numbers
    colour: str


@dataclass(frozen=True)
class Whiskers:
    name: str
    at: Numbers
    low: Numbers
    high: Numbers
    colour: str = "ink"
    sideways: bool = False


@dataclass(frozen=True)
class Band:
    """A range of y across the whole chart, or of x if `sideways`, with a dashed line at `middle`."""

    name: str
    low: float
    middle: float
    high: float
    colour: str
    sideways: bool = False


@dataclass(frozen=True)
class Surface:
    """z[i, j] at x[i] and y[j], both evenly spaced."""

    label: str
    x: Numbers
    y: Numbers
    z: Numbers
    centre: float | None = None  # the colours diverge from this value
    limits: tuple[float, float] | None = None
    contours: bool = False
    points: Sequence[str] = ()  # in the order of z's cells


Layer = Bars | Line | Ribbon | Whiskers | Band | Surface


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    half: bool = False

    @property
    def height(self) -> int:
        """In pixels, as suits what it shows."""
        if self.y.categories:
            return max(230, 100 + 30 * len(self.y.categories))
        return (
            380
            if any(
                getattr(layer, "contours", False) or getattr(layer, "shades", None) is not None for layer in self.layers
            )
            else 260
        )


@dataclass(frozen=True)
class Text:
    text: str
    warning: bool = False
    leads: bool = False  # it is the page's conclusion
    half: bool = field(default=False, init=False)


Part = Text | Table | Chart
Page = list[Part]
