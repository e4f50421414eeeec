"""What the headings and the notes of a forward curve say. A word that is not known is refused, not passed over:
'Peak power' is not the year's mean price.
"""

import re
from typing import NamedTuple

from caesgui.prices.parsing.units import is_unit_word, unit_in
from caesgui.prices.parsing.words import words_of
from caesgui.prices.small_tables import check_currency
from solver.errors import InputError
from solver.finance.outlook import CENTRAL, HIGH, LOW

ENERGY, GAS = "energy", "gas"
FACTORS = ("spread", "reserves")
QUANTITIES = (ENERGY, *FACTORS, GAS)
PER = {ENERGY: "MWh", GAS: "MMBtu"}
BY_YEAR = "Give one row for each calendar year, such as 2030: average months or quarters first."


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in table.items() for word in words.split()}


_CASES = _by_word({LOW: "low", CENTRAL: "central base mid medium reference ref", HIGH: "high"})
_QUANTITIES = _by_word(
    {
        ENERGY: "energy power electricity baseload atc lmp",
        "spread": "spread spreads volatility",
        "reserves": "reserves reserve ancillary ancillaries",
        GAS: "gas fuel henry",
    }
)
_FILLING = re.compile(
    "cases?|scenarios?|prices?|mean|average|avg|annual|yearly|nominal|wholesale|market|forward|curve|forecast|natural|"
    "hub|services?|factor|multiplier|multiple|scalar|ratio|x|percent|in|of|the|day|ahead|money|us|ca?|au?|nz"
)
_REAL = re.compile(
    r"(?i)(?<![a-z])(real(?![a-z]|[\s_-]*time)|constant\W+(\d{4}|dollars|prices|money|terms|[$€£])|today.s money)"
    r"|(?<!\d)(?<!\d[-–])(?<!\d to )20\d\d ?([$€£]|usd|eur|gbp|dollars|money|prices|terms)(?![a-z])"
    r"|(excl\w*\.?|without|before|net of|no)\s+inflation|uninflated"
    r"|([$€£]|usd|eur|gbp) ?20\d\d(?!\d)"
)
_A_FACTOR = re.compile(r"(?i)factor|multipl|scalar|ratio|percent|[%×]|(?<![a-z])x(?![a-z])")
_SHORTER = re.compile(r"(?i)(?<![a-z])(month|quarter|week|hour|season)")


class Heading(NamedTuple):
    """Empty where it does not say."""

    case: str
    quantity: str
    unknown: str  # its first word that means nothing here


def heading_of(text: str) -> Heading:
    words = [word.lower() for word in words_of(re.sub(r"(?i)base[\s-]load", "baseload", text)) if word.isalnum()]
    cases, quantities = ({table[word] for word in words if word in table} for table in (_CASES, _QUANTITIES))
    if len(quantities) == 2 and "spread" in quantities:  # as in 'Energy spread'
        quantities.discard(ENERGY)
    strange = (each for each in words if not (each in _CASES | _QUANTITIES or _FILLING.fullmatch(each)))
    unknown = next((word for word in strange if not is_unit_word(word)), "")
    if len(cases) > 1 or len(quantities) > 1:
        return Heading("", "", text)
    return Heading("".join(cases), "".join(quantities), unknown)


def case_of(text: str) -> str:
    """Of a cell in the column of cases."""
    said = heading_of(text)
    if not said.case or said.quantity or said.unknown:
        raise InputError(f"'{text[:40]}' is not a known case.", "Call it low, central or high, or delete its rows.")
    _check_nominal(text)
    return said.case


def cases_in(note: str) -> set[str]:
    """Those that a title names as cases: 'High Plains' names none."""
    said, names = heading_of(note), "|".join(_CASES)
    if said.case and not said.unknown:
        return {said.case}
    if not said.case and re.fullmatch(r"(?i)\w+ (case|scenario)|(case|scenario)\W+\w+", note) and said.unknown:
        raise InputError(f"'{note[:40]}' is not a known case.", "Call it low, central or high.")
    found = re.findall(rf"\b({names})(?:\W+price)?\W+(?:case|scenario)|(?:case|scenario)\W+({names})\b", note.lower())
    return {_CASES["".join(pair)] for pair in found}


def check_yearly(heading: str) -> None:
    if shorter := _SHORTER.search(re.sub(r"(?i)watt.?hour", "", heading)):
        raise InputError(f"The table is by {shorter[1].lower()}.", BY_YEAR)


def _check_nominal(text: str) -> None:
    if _REAL.search(text):
        raise InputError(
            f"'{text[:80]}' says that the prices are real, and the curve is in money of the day.",
            "Add inflation to them, and correct those words.",
        )


def check_note(note: str) -> None:
    """A note may tell how real prices were made nominal."""
    if not re.search(r"(?i)((converted|inflated)( from [^.;]*)? to|are) (nominal|money.of.the.day)|not real", note):
        _check_nominal(note)


def quantity_of(heading: str, notes: list[str]) -> str:
    """Of a column of numbers."""
    _check_nominal(heading)
    check_yearly(heading)
    said = heading_of(heading)
    if said.unknown:
        raise InputError(
            f"'{said.unknown[:40]}' is not understood in a heading.",
            "Head the column energy, spread, reserves or gas, with any case (low, central, high); or delete it.",
        )
    if said.quantity:
        return said.quantity
    if unit_in(heading).is_for_gas:
        return GAS
    others = {_QUANTITIES.get(word.lower()) for note in notes for word in words_of(note)} - {None, ENERGY}
    is_price = unit_in(heading).is_rate or "price" in heading.lower()
    if others or not (is_price or said.case):
        raise InputError("The heading does not say what it holds.", "Add energy, spread, reserves or gas to it.")
    return ENERGY


def check_unit(quantity: str, own: str, notes: list[str], currency: str) -> None:
    """`own` is the column's heading and the sign in its cells. What that leaves open, the notes may say."""
    stated = unit_in(own)
    if quantity in FACTORS:
        if stated:
            raise InputError(
                f"This is a price, and the {quantity} column holds a factor on the historical prices.",
                "Give it as 1.5, or 150%, for half as much again.",
            )
        return
    if _A_FACTOR.search(own):
        raise InputError(
            f"This is a factor, and the {quantity} column holds a price.",
            f"Give the price in {currency}/{PER[quantity]}.",
        )
    parts = [part.strip() for note in notes for part in re.split(r"[,;]|\. | and ", note)]
    about = [part for part in parts if _may_concern(part, quantity)]
    for text in [own, *(about if not stated.currencies else ())]:
        check_currency(text, currency)
    for text in [own, *(part for part in about if not stated.per and unit_in(part).is_rate)]:
        if unit_in(text).per not in ("", PER[quantity]) or unit_in(text).scale not in (None, 1):
            raise InputError(f"'{text[:80]}' is another unit.", f"Convert it to {currency}/{PER[quantity]}.")


def _may_concern(note: str, quantity: str) -> bool:
    if named := {_QUANTITIES.get(word.lower()) for word in words_of(note)} - {None}:
        return quantity in named and (len(named) == 1 or unit_in(note).is_for_gas == (quantity == GAS))
    return not unit_in(note).is_rate or unit_in(note).is_for_gas == (quantity == GAS)
