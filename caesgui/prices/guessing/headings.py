"""What a heading says that its column holds."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from caesgui.prices.parsing.units import is_unit_word, unit_in
from caesgui.prices.parsing.words import PRICE, phrase_of, stage_in, without_stage, words_of
from caesgui.prices.reading.text import key_of
from caesgui.rulebooks import product_series
from solver.inputs.series_kinds import KINDS, MILEAGE, series_name

_OWN_NAMES = {key_of(kind): kind for kind in KINDS}
_UP, _DOWN = r"(up|upward|pos\w*|\+)", r"(down|dn|downward|neg\w*)"
_REGULATION = r"(reg|regulation|regulating)"
_FCAS = {"1s": r"1 ?s(ec\w*)?", "6s": r"6 ?s(ec\w*)?", "60s": r"60 ?s(ec\w*)?", "5min": r"5 ?min\w*", "reg": r"reg\w*"}
FOREIGN_GAS = r"ttf|nbp|aeco|psv|ztp|pvb|cegh|mibgas|wallumbilla|sttm|dwgm"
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
GAS = rf"(nat|natural|erd)?gas|gaz|henry|{FOREIGN_GAS}"
_QUANTITIES = {
    "load": r"(system|total)?(load|demand)(?! ?zone)|last",
    "wind": r"(wind|solar|pv)(power|gen\w*|output)?(?! (speed|direction))",
    "schedule": r"schedule|net ?output|dispatch|actual ?(mw|output)",
}
_WHOLE_PRICE = r"lb?mps?|spp|total|locational"
_COMPONENT = r"cong\w*|con lb?mp|lb?mp con|loss(es)?|mcc|mlc|mec|mce|mcl|mghg|ghg|component|adder|lambda|system energy"
_OTHER_GOODS = (
    r"carbon|co ?2|eua|coal|oil|brent|fuel|capacity|recs?|certificates?|mileage|movement|reserves?|ancillary|ffr|"
    r"[am] ?frr|scarcity|revenue|profit|amount|tax|vat|fee|exchange rate|fx"
)
_VOLUME = r"vol|vol[uü]m\w*|menge|quantity|qty|award\w*|requirement|req|cleared|procured|offered|generation|output|flow"
_ENERGY = rf"{PRICE}|spp|spot|energy|hoep|usep|smp|ptf|pun|elspot"
# Words that say nothing of where a price is.
_FILLER = (
    rf"{_ENERGY}|{_WHOLE_PRICE}|settlement|point|market|electricity|power|wholesale|clearing|marginal|hourly|auction|"
    r"pool|strom|el|börsen?|in|of|the|for|at|value|reserves?|capacity|operating|service|\d+ min\w*|hour|ten minute"
)
# Words that make it one of several prices of one place.
ROLES = (
    r"buy\w*|sell\w*|purchase|sale|bid|ask|offer|min|max|minimum|maximum|avg|average|mean|median|std|high|low|open|"
    r"close|last|import|export|retail|tariff|net|gross|netto|brutto|incl?|excl?|lag\w*|prev\w*|rolling|change|"
    r"spread|diff\w*|intraday|id|cap|capped|floor|weighted|vwap|index|peak|base|capture|real|nominal|adjust\w*|"
    r"ex ?ante|prelim\w*|pre ?dispatch|settled|old|new|raw|up|down|long|short"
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


def own_kind(name: str, products: Collection[str] = ()) -> str:
    """The series that a column is by its very name: one of ours, a rulebook's, or one of these `products`."""
    if kind := _OWN_NAMES.get(key_of(name)):
        return kind
    kind = series_name(name)
    is_own = kind in products or (kind not in KINDS and (kind in product_series() or kind.endswith(MILEAGE)))
    return kind if is_own else ""


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    phrase, unit = phrase_of(heading), unit_in(heading)
    says_price = has(f"{PRICE}|spp", phrase) or (unit.is_money and unit.is_rate)
    if has(_COMPONENT, phrase):
        return Meaning(is_component=True)
    is_quantity = not unit.is_money and (has(_VOLUME, phrase) or (bool(unit.per) and not (says_price or unit.is_rate)))
    kind, pattern = _kind(phrase, says_price, is_quantity)
    if unit.is_for_gas and kind in ("", "energy") and says_price:
        kind = "gas"
    elif (not kind and unit.is_money and not has(f"{_OTHER_GOODS}|cost", phrase) and not unit.per.islower()) or (
        not kind and says_price and has("cost", phrase) and not has(_OTHER_GOODS, phrase)
    ):
        kind = "energy"
    left = re.sub(rf"\b(?:{_FILLER})\b", " ", without_stage(re.sub(rf"\b(?:{pattern})\b", " ", phrase))).split()
    rest = [word for word in words_of(heading) if word.lower() in left and not (unit and is_unit_word(word))]
    place = re.sub(r" (?=\d)", "", " ".join(rest))
    return Meaning(kind, stage_in(heading), place, False, has(_WHOLE_PRICE, phrase), has("energy", phrase), says_price)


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
    if fuel := first({"gas": GAS}):
        return none if is_quantity and (has(_VOLUME, phrase) or not has("mmbtu", phrase)) else fuel
    if not says_price and (quantity := first(_QUANTITIES)):
        return quantity
    if is_quantity or has(_OTHER_GOODS, phrase):
        return none
    if has(r"forecast\w*|predict\w*|prognose", phrase):
        return "forecast", r"forecast\w*|predict\w*|prognose"
    return (
        ("energy", "$^")
        if has(_ENERGY, phrase) or (phrase not in ("", "imbalance") and not without_stage(phrase).strip())
        else none
    )
