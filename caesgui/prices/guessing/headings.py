"""What a heading says that its column holds."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

from caesgui.prices.parsing.units import TO_MMBTU, TO_MWH, is_unit_word, unit_in
from caesgui.prices.parsing.words import PRICE, phrase_of, stage_in, without_stage, words_of
from caesgui.prices.reading.text import key_of
from caesgui.rulebooks import product_series
from solver.inputs.series_kinds import KINDS, MILEAGE, series_name

_OWN_NAMES = {key_of(kind): kind for kind in KINDS}
_UP, _DOWN = r"(up|upward|pos\w*|\+)", r"(down|dn|downward|neg\w*)"
_REGULATION = r"(reg|regulation|regulating)"
_FCAS = {"1s": r"1 ?s(ec\w*)?", "6s": r"6 ?s(ec\w*)?", "60s": r"60 ?s(ec\w*)?", "5min": r"5 ?min\w*", "reg": r"reg\w*"}
FOREIGN_GAS = r"ttf|nbp|peg|aeco|psv|ztp|pvb|cegh|mibgas|wallumbilla|sttm|dwgm"
# The first that matches whole words of a heading wins.
_PRODUCTS = {
    **{f"{way}_{name}": f"{way} ?{pattern}" for way in ("raise", "lower") for name, pattern in _FCAS.items()},
    "mfrr_up": f"m ?frr ?{_UP}|{_UP} m ?frr",
    "mfrr_down": f"m ?frr ?{_DOWN}|{_DOWN} m ?frr",
    "reserve_30min": r"(30|thirty) ?min\w*( \w+)? reserves?|or 30( min)?|tmor|secondary reserves?",
    "nonspin": r"non ?(spin|sync)\w*|n ?spin|nsrs?|tmnsr|supp|supplemental",
    "spin": r"spin(ning)?|rrs|sr|tmsr|sync(h\w*)?|responsive",
    "ecrs": "ecrs",
    "reg_up": f"({_REGULATION}|a ?frr) ?{_UP}|{_UP} ({_REGULATION}|a ?frr)|ru",
    "reg_down": f"({_REGULATION}|a ?frr) ?{_DOWN}|{_DOWN} ({_REGULATION}|a ?frr)|rd",
    "regulation": f"{_REGULATION}|fcr",
    "ramp_up": f"ramp ?{_UP}",
    "ramp_down": f"ramp ?{_DOWN}",
}
GAS = rf"(nat|natural|erd|aard)?gas(tag|day|dag)?|gazu?|henry|{FOREIGN_GAS}"
NOT_GAS = r"electric\w*|power|strom\w*|lb?mps?|scenario|case"  # as in Pacific Gas and Electric, or the high gas case
# What a price includes, or is weighted by, says nothing of what it is.
_ASIDES = (
    r"\b((in|ex)[ck]l?(uding|usive)?|ex|with(out)?|ohne|zzgl|net of|before|after) (vat|tax\w*|mwst|moms|btw|"
    r"loss\w*|fees?)\b"
)
_ASIDES += r"|\b\w+ weighted\b"
_QUANTITIES = {
    "load": r"(system|total)?(load|demand)(?! ?zone)|last",
    "wind": r"(wind|solar|pv)(power|gen\w*|output)?(?! (speed|direction))",
    "schedule": r"schedule|net ?output|dispatch|actual ?(mw|output)",
}
_WHOLE_PRICE = r"lb?mps?|spp|locational|pml|marginal local"
_COMPONENT = (
    r"cong\w*|con lb?mp|lb?mp con|loss(es)?|mcc|mlc|mec|mce|mcl|mghg|ghg|componente?s?|p[eé]rdidas|adder|lambda|"
    r"system energy"
)
_OTHER_GOODS = (
    r"carbon|co ?2|eua|coal|oil|brent|fuel|capacity|recs?|certificates?|mileage|movement|reserves?|ancillary|ffr|"
    r"[am] ?frr|scarcity|revenue|profit|amount|tax|vat|fee|exchange rate|fx"
)
_CHARGES = r"tariff|charges?|levy|margin|premium|netzentgelte?"
_VOLUME = r"vol|vol[uü]m\w*|menge|quantity|qty|award\w*|requirement|req|cleared|procured|offered|generation|output|flow"
_ENERGY = rf"{PRICE}|spp|spot|energy|hoep|usep|smp|pml|ptf|pun|elspot"
# Words that say nothing of where a price is.
_FILLER = (
    rf"{_ENERGY}|{_WHOLE_PRICE}|total|settlement|point|market|electricity|power|wholesale|clearing|marginal|hourly|auction|"
    r"pool|strom|el|börsen?|in|of|the|for|at|value|reserves?|capacity|operating|service|\d+ min\w*|hour|ten minute"
)
# Words that make it one of several prices of one place.
_ROLES = (
    r"buy\w*|sell\w*|purchase|sale|bid|ask|offer|min|max|minimum|maximum|avg|average|mean|median|std|high|low|open|"
    r"close|last|import|export|retail|tariff|net|gross|netto|brutto|incl?|excl?|lag\w*|prev\w*|rolling|change|"
    r"spread|diff\w*|intraday|id|cap|capped|floor|weighted|vwap|index|peak|base|capture|real|nominal|adjust\w*|"
    r"ex ?ante|prelim\w*|pre ?dispatch|settled|old|new|raw|up|down|long|short|vat|tax|volume|price|\d+|h"
)


def has(pattern: str, phrase: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", phrase) is not None


@dataclass(frozen=True)
class Meaning:
    kind: str = ""  # empty if it is none of ours
    stage: str = ""
    rest: str = ""  # the words that are left, which may name a place
    is_component: bool = False  # of an energy price
    is_whole: bool = False  # it says that it is the whole of one
    says_energy: bool = False  # which is also the name of a component, and of a volume
    says_price: bool = False
    is_vague: bool = False  # only its money suggests a price, and that may be an amount


def own_kind(name: str, products: Collection[str] = ()) -> str:
    """The series that a column is by its very name: one of ours, a rulebook's, or one of these `products`."""
    if kind := _OWN_NAMES.get(key_of(name)):
        return kind
    kind = series_name(name)
    is_own = kind in products or (kind not in KINDS and (kind in product_series() or kind.endswith(MILEAGE)))
    return kind if is_own else ""


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    phrase, unit = re.sub(_ASIDES, "", phrase_of(heading)), unit_in(heading)
    says_price = has(f"{PRICE}|spp", phrase) or (unit.is_money and unit.is_rate)
    if has(_COMPONENT, phrase):
        return Meaning(is_component=True)
    is_quantity = not unit.is_money and (has(_VOLUME, phrase) or (bool(unit.per) and not (says_price or unit.is_rate)))
    kind, pattern = _kind(phrase, says_price, is_quantity)
    if not kind and unit.is_money and not has(_OTHER_GOODS, phrase):
        # Money for a quantity of power is a price, and money alone may be one; money for anything else is not.
        kind = (
            "energy"
            if unit.per in TO_MMBTU or unit.per in TO_MWH or not (unit.per or has("cost|total|sum", phrase))
            else ""
        )
    if unit.is_for_gas and kind == "energy":
        kind = "gas"
    left = re.sub(
        rf"\b(?:{_FILLER})\b", " ", without_stage(re.sub(rf"\b(?:{pattern})\b", " ", phrase_of(heading)))
    ).split()
    rest = [word for word in words_of(heading) if word.lower() in left and not (unit and is_unit_word(word))]
    place = re.sub(r" (?=\d)", "", " ".join(rest))
    is_whole = has(_WHOLE_PRICE, phrase) or (says_price and has("total", phrase))
    is_vague = (
        kind == "energy" and unit.is_money and not has(_ENERGY, phrase) and (not says_price or has(_CHARGES, phrase))
    )
    return Meaning(kind, stage_in(heading), place, False, is_whole, has("energy", phrase), says_price, is_vague)


def with_roles(rests: Mapping[str, str]) -> list[str]:
    """Those of these columns that differ from the others only by words such as High or Buy, and so name no place."""
    words = {name: set(phrase_of(rest).split()) for name, rest in rests.items()}
    shared = set.intersection(*words.values()) if words else set()
    own = {name: " ".join(word for word in phrase_of(rests[name]).split() if word not in shared) for name in rests}
    return [name for name, rest in own.items() if re.fullmatch(rf"(?:(?:{_ROLES})\b ?)+", rest) and not rest.isdigit()]


def _kind(phrase: str, says_price: bool, is_quantity: bool) -> tuple[str, str]:
    """With the pattern that showed it."""

    def first(patterns: dict[str, str]) -> tuple[str, str] | None:
        return next(((kind, pattern) for kind, pattern in patterns.items() if has(pattern, phrase)), None)

    none = ("", "$^")
    if product := first(_PRODUCTS):
        if has("calls?", phrase):
            return (f"{product[0]}_call", product[1]) if f"{product[0]}_call" in KINDS else none
        if has("mileage|movement", phrase):
            return (product[0] + MILEAGE, f"{product[1]}|mileage|movement") if says_price else none
        return none if is_quantity or has("activation|activated|energy", phrase) else product
    if not has(NOT_GAS, phrase) and (fuel := first({"gas": GAS})):
        return none if is_quantity and (has(_VOLUME, phrase) or not has("mmbtu", phrase)) else fuel
    if not says_price and (quantity := first(_QUANTITIES)):
        return quantity
    if is_quantity or (has(_OTHER_GOODS, phrase) and not has("lb?mps?", phrase)):
        return none
    if has(r"forecast\w*|predict\w*|prognose", phrase):
        return "forecast", r"forecast\w*|predict\w*|prognose"
    return (
        ("energy", "$^")
        if has(_ENERGY, phrase) or (phrase not in ("", "imbalance") and not without_stage(phrase).strip())
        else none
    )
