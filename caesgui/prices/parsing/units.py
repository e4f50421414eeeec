"""The unit that a text states: which money, and per what."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from caesgui.prices import currency_names as names
from caesgui.prices.parsing.words import PRICE, words_of
from solver.errors import InputError
from solver.inputs.plant import GJ_PER_MMBTU

MMBTU_PER_MCF = 1.036  # the EIA's mean heat content of gas as delivered
_KWH_PER_MMBTU = 293.07107

# What turns a price per each unit into one per MWh, or per MW and hour; and into one per MMBtu.
TO_MWH = {"MWh": 1.0, "MW": 1.0, "kWh": 1e3, "kW": 1e3, "GWh": 1e-3, "GW": 1e-3}
TO_MMBTU = {
    "MMBtu": 1.0,
    "therm": 10.0,
    "GJ": GJ_PER_MMBTU,
    "MJ": 1e3 * GJ_PER_MMBTU,
    "Mcf": 1 / MMBTU_PER_MCF,
    "Ccf": 10 / MMBTU_PER_MCF,
    "kWh": _KWH_PER_MMBTU,
    "MWh": _KWH_PER_MMBTU / 1e3,
}
_QUANTITIES = {name.lower(): name for name in (*TO_MWH, *TO_MMBTU)}
_QUANTITIES |= dict.fromkeys(("therms", "thm"), "therm") | dict.fromkeys(("gigajoule", "gigajoules"), "GJ")
_QUANTITIES |= dict.fromkeys(("dth", "dekatherm", "dekatherms", "decatherm"), "MMBtu")
_AFTER_A_SLASH = _QUANTITIES | {"th": "therm"}
_SLASHES = ("/", "per", "pro", "por", "par", "je", "pr")
_SPANS = r"days?|d|tag|weeks?|months?|mo|years?|yr|a|min|\d+|isp|ptu|mtu|block|period"
_BRACKETS = ("(", ")", "[", "]")


@dataclass(frozen=True)
class Unit:
    """Empty fields are not stated."""

    currencies: tuple[str, ...] = ()  # those that its money may be
    scale: float | None = None  # the worth of one unit as written: 0.01 for cents
    per: str = ""  # a key of TO_MWH or TO_MMBTU, or else the text of a unit that is not known
    is_rate: bool = False  # whether it is a price per that, and not a quantity in it
    strange: str = ""  # what stands where the money should, if it is none that is known
    source: str = ""  # where it is stated

    def __bool__(self) -> bool:
        return bool(self.scale or self.per)

    @property
    def is_money(self) -> bool:
        return self.scale is not None

    @property
    def is_for_gas(self) -> bool:
        return self.per in TO_MMBTU and self.per not in TO_MWH

    @property
    def is_bare(self) -> bool:
        """Whether it names a currency and no more."""
        return self.scale == 1 and not self.per

    def shares_money(self, other: Unit) -> bool:
        return not self.currencies or not other.currencies or bool({*self.currencies} & {*other.currencies})

    def contradicts(self, other: Unit) -> bool:
        sizes = {TO_MWH.get(each.per, each.per) for each in (self, other) if each.is_rate}
        scales = {each.scale for each in (self, other) if each.is_money and not each.is_bare}
        return len(sizes) > 1 or len(scales) > 1 or not self.shares_money(other)

    def beside(self, other: Unit) -> Unit:
        """With what it leaves open taken from a weaker statement. A bare EUR beside ct/kWh only says whose cents."""
        agreed = tuple(code for code in self.currencies if code in other.currencies)
        made = Unit(
            agreed or self.currencies or other.currencies,
            other.scale if self.is_bare and other.is_money and self.shares_money(other) else self.scale or other.scale,
            self.per or other.per,
            self.is_rate or (other.is_rate and not self.per),
            self.strange or (other.strange if not self.currencies else ""),
        )
        sources = [self.source] * bool(self) + [other.source] * (made != replace(self, source=""))
        return replace(made, source=" with ".join(dict.fromkeys(filter(None, sources))))


def stated_by(statements: Iterable[tuple[str, str]]) -> Unit:
    """Of texts about one column, with their sources. They must agree."""
    unit, first = Unit(), ""
    for text, source in statements:
        if unit.contradicts(own := replace(unit_in(text), source=source)):
            raise InputError(
                f"The unit is '{first}' by {unit.source}, and '{text}' by {source}.", "Correct the one that is wrong."
            )
        unit, first = unit.beside(own), first or text * bool(own)
    return unit


@lru_cache(maxsize=4096)
def unit_in(text: str) -> Unit:
    words = ["/" if word.lower() in _SLASHES else word.lower() for word in words_of(text)]
    currencies: list[tuple[str, ...]] = []
    scale, money_at = None, []
    for at, word in enumerate(words):
        if (found := _money(words, at)) is not None:
            currencies.append(found[0])
            scale = found[1] if scale in (None, 1) else scale
            money_at.append(at)
            if at and words[at - 1] in ("thousand", "000", "1000") and word.isascii() == word.isalpha():
                scale = 1e3
    per, slash = _per(words, money_at)
    strange = _strange(words, slash) if slash and not money_at else ""
    if (prefixed := re.search(r"(?<![A-Za-z])([A-Z]{1,2})\$", text)) and prefixed[1] not in names.DOLLAR_PREFIXES:
        currencies, strange = [], prefixed[0]
    return Unit(_narrowest(currencies), scale, per, bool(per and (slash or money_at)), strange)


def _money(words: list[str], at: int) -> tuple[tuple[str, ...], float] | None:
    word, code = words[at], words[at].upper()
    before, after, later = (words[place] if 0 <= place < len(words) else "" for place in (at - 1, at + 1, at + 2))
    is_in_unit = after == "/" and later in _AFTER_A_SLASH
    is_alone = (before in ("(", "[", "") and after in (")", "]", "")) or before == "in"
    is_beside_price = any(re.fullmatch(f"{PRICE}|spot", each) for each in (before, after))
    if word in names.MINOR:
        return names.MINOR[word], 0.01
    if word in names.SHORT_MINOR:
        before_unit = after in ("kwh", "therm") or (after in _QUANTITIES and is_beside_price and word != "ct")
        is_priced = any(re.fullmatch(PRICE, each) for each in words)  # Temp (C) is no money, and nor is Time (CT)
        is_set_apart = is_alone and word != "gr" and (is_priced or len(words) == 1) and (word != "ct" or before != "(")
        return (names.SHORT_MINOR[word], 0.01) if is_in_unit or before_unit or is_set_apart else None
    if word in ("mill", "mills") and is_in_unit:
        return names.DOLLARS, 0.001
    if word in names.SIGNS:
        return names.SIGNS[word], 1.0
    if word in names.SHORT_SIGNS and (is_in_unit or (word == "kr" and (is_alone or is_beside_price))):
        return names.SHORT_SIGNS[word], 1.0
    may_be_code = (is_alone or is_beside_price or after in _QUANTITIES) and code not in names.OTHER_THINGS
    if code in names.EVIDENT_CODES or (code in names.CODES and (is_in_unit or may_be_code)):
        return (code,), 1.0
    return None


def _narrowest(currencies: list[tuple[str, ...]]) -> tuple[str, ...]:
    """AUD beside $ is AUD. Two that exclude one another both remain."""
    named = list(filter(None, currencies))
    every = tuple(dict.fromkeys(code for each in named for code in each))
    return tuple(code for code in every if all(code in each for each in named)) or every


def _per(words: list[str], money_at: list[int]) -> tuple[str, int]:
    """The quantity, and the position of the slash before it, if there is one."""
    for at, word in enumerate(words):
        after = [each for each in words[at + 1 :] if each not in _BRACKETS] if word == "/" else []
        if after and after[0] in _AFTER_A_SLASH:
            per, span = _AFTER_A_SLASH[after[0]], [each for each in words[at + 2 : at + 5] if each not in ("/", ")")]
            is_for_a_span = per in ("MW", "kW") and span and re.fullmatch(_SPANS, span[0])
            return f"{per}-{''.join(span[: 1 + span[0].isdigit()])}" if is_for_a_span else per, at
        if after and at - 1 in money_at and at + 1 not in money_at:
            return " ".join(after[: 1 + after[0].isdigit()]) + "".join(filter(str.isdigit, after[1:2])), at
    return next((_QUANTITIES[word] for word in reversed(words) if word in _QUANTITIES), ""), 0


def _strange(words: list[str], slash: int) -> str:
    """A sign that a wrong code page has garbled, or a short word that we do not know, as in (Bs/MWh)."""
    word, is_bracketed = words[slash - 1], slash < 2 or words[slash - 2] in "(["
    if word in _BRACKETS or re.fullmatch(rf"{PRICE}|cost|spp", word) or len(word) > 4:
        return ""
    return word if is_bracketed or not word.isalnum() or (len(word) == 1 and not word.isascii()) else ""


def is_unit_word(word: str) -> bool:
    """Whether a word of a heading may belong to its unit."""
    tables = (_AFTER_A_SLASH, names.MINOR, names.SHORT_MINOR, names.SIGNS, names.SHORT_SIGNS, _SLASHES, ("h", "hr"))
    return any(word.lower() in table for table in tables) or word.upper() in names.CODES - names.OTHER_THINGS


def is_only_a_unit(text: str) -> bool:
    words = [word for word in words_of(text) if word.isalnum() and word.lower() not in ("in", "hour", "us")]
    return bool(unit_in(text)) and (all(map(is_unit_word, words)) or (unit_in(text).is_rate and len(words) <= 3))
