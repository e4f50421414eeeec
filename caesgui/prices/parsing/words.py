"""The words of a heading or a title, however they are run together."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from caesgui.prices.currency_names import DOLLAR_PREFIXES, EVIDENT_CODES, NATIONS
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

LONGEST_TEXT = 300  # of a heading or a clause, that is searched
PRICE = r"prices?|preise?|prijs|prijzen|pris|priser|prix|precios?|prezz[oi]|preço|hinta|cena|lb?mps?|rrp|mcpc?"
_RUN_TOGETHER = re.compile(rf"(.*?)({PRICE})?(ct|cents?|{'|'.join(EVIDENT_CODES)})?(per)?", re.IGNORECASE)
_SPELLINGS: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?i)([mkg]wh)(?:rs?|el?|th)?(?![a-z])|(mmbtu)", lambda found: f" {(found[1] or found[2]).lower()} "),
    (r"(?<![A-Za-z])kW(?![a-z])", " kw "),
    (r"GBp|GBX", " GBP pence "),
    (r"(?<![A-Za-z])ct[ _]+(?=(?i:mwh|mmbtu|gj|mcf))", " ct/"),  # CT is Connecticut
    (r"(?i)per ?cent(?![a-z])", "%"),
    (r"(?i)(?<![a-z])ppt(?![a-z])", " p/therm "),
    (r"USc(?![a-z])", " USD cents "),
    (
        r"(?i)(?<![a-z])ct?s?\.?€|€ ?-?ct?s?(?![a-z])|eur?[ _-]?ct?s?(?![a-z])|(?<![a-z])ce(?:ur)(?![a-z])",
        " EUR cents ",
    ),
    (r"(?<![A-Za-z])[kT](?=€|\$|£|EUR|USD|GBP)", " thousand "),
    *(
        (rf"(?i)\b(?:{word})(?=[ _]?(?:dollars?|\$|kron|crown|franc|peso|cents?))", f" {code} ")
        for word, code in NATIONS.items()
    ),
    (r"(?i)(?<![a-z])(mmcf|mbtu|mmscf)(?![a-z])", lambda found: f" {found[1].lower()} "),
    (r"(?<=\w) da (?=[^\W\d])|(?<= )Dam\b", " "),  # Portuguese and a place, not the day-ahead market
    (r"\bTHE\b(?! [A-Z]{2})", "THE gas"),  # Germany's hub
    (r"(?i)million btus?", " mmbtu "),
    (r"(?i)thousand cubic f[eo]+t", " mcf "),
    (r"(?i)(mega|kilo)[ -]?watt[ -]?(?:hours?|stunden?)", lambda found: f" {found[1][0].lower()}wh "),
    (rf"(?<![A-Za-z])({'|'.join(DOLLAR_PREFIXES)})\$", lambda found: f" {DOLLAR_PREFIXES[found[1]]} "),
    (r"([A-Z]{3})(per)(?![a-z])", r"\1 \2"),
    (r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " "),
)
_STAGES = {
    DAY_AHEAD: r"\b(dam?|day ?ahead|elspot)\b",
    REAL_TIME: r"\b(rt|rtm|rtd|rtpd|rtbm|fmm|real ?time|imbalance)\b",
}


def mended(text: str) -> str:
    """Users' copies often have UTF-8 that was read as Windows text, so that € stands as three letters."""
    with suppress(UnicodeError):
        return text.encode("cp1252").decode()
    return text


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Words, numbers, signs, brackets and slashes: PriceSEKperMWh is Price, SEK, per and mwh."""
    text = unicodedata.normalize("NFKC", mended(text[:LONGEST_TEXT]))
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+|[^\w\s.,:;'\"|*#&+=<>\\-]", text):
        parts = _RUN_TOGETHER.fullmatch(word)
        is_compound = parts and (parts[2] or (parts[3] and not parts[1]))
        words += filter(None, parts.groups()) if parts and is_compound else [word]
    return tuple(words)


def phrase_of(text: str) -> str:
    """The words and numbers alone, in lower case, for regular expressions to search."""
    return " ".join(word.lower() for word in words_of(text) if word.isalnum())


def stage_in(text: str) -> str:
    """The stage that a text names, if it names only one."""
    found = [stage for stage, pattern in _STAGES.items() if re.search(pattern, phrase_of(text))]
    return found[0] if len(found) == 1 else ""


def is_only_a_stage(text: str) -> bool:
    """As DAM and REAL_TIME_15_MIN are, and a place called NI-DA is not."""
    rest = re.sub(r"\b(market|hourly|\d+|min\w*|prices?|auction|spot)\b", "", without_stage(phrase_of(text)))
    return bool(stage_in(text)) and not rest.strip()


def without_stage(phrase: str) -> str:
    return re.sub("|".join(_STAGES.values()), " ", phrase)
