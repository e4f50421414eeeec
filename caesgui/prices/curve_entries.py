"""From the numbers of a table, read or typed, to forward curves."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from caesgui.prices.curve_headings import ENERGY, FACTORS
from solver.errors import InputError
from solver.finance.outlook import CurveYear

Curves = dict[str, tuple[CurveYear, ...]]  # by case


class Entry(NamedTuple):
    """One year of one case."""

    case: str
    row: int
    values: dict[str, Any]  # by CurveYear's keys, without the blanks


class EntryError(InputError):
    """Its key is that of the entry's value at fault."""

    def __init__(self, entry: Entry, key: str, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy, key=key)
        self.entry = entry


def curves_from(entries: Sequence[Entry]) -> Curves:
    """A case skips a year for which it has no values. A blank factor is 1 only if no other is anything else."""
    varied = [key for key in FACTORS if any(entry.values.get(key, 1) != 1 for entry in entries)]
    curves: dict[str, list[CurveYear]] = {}
    for entry in entries:
        if not entry.values.keys() - {"year"}:
            continue
        if ENERGY not in entry.values:
            raise EntryError(entry, ENERGY, "The energy price is blank.", "Enter it, or empty this year of the case.")
        try:
            made = CurveYear(**entry.values)
        except InputError as error:
            hint = " It is a factor: 1.5, or 150%, is half as much again." * (error.key in FACTORS)
            raise EntryError(entry, error.key, error.cause, error.remedy + hint) from None
        if blank := next((key for key in varied if key not in entry.values), None):
            cause = f"The {blank} factor is blank here, and given elsewhere."
            raise EntryError(entry, blank, cause, "Enter it: 1 keeps the historical prices.")
        curve = curves.setdefault(entry.case, [])
        if curve and made.year <= (last := curve[-1].year):
            cause = f"{last} is given twice." if made.year == last else f"{made.year} follows {last}."
            raise EntryError(entry, "year", cause, "Give each year once, the earliest first.")
        curve.append(made)
    return {case: tuple(curve) for case, curve in curves.items()}
