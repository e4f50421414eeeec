"""Dates and times of day as people write them."""

import re
from collections.abc import Mapping
from datetime import date
from itertools import pairwise

from caesgui.prices.clock import zone_offset
from solver.inputs.market import HOUR

ORDERS = ("month-first", "day-first", "year-first")
EPOCH = date(1970, 1, 1)
EXCEL_EPOCH_DAYS = 25569  # a spreadsheet's number for that day

_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan jän ene gen",
            "feb fév fev",
            "mar mär mrz mrt maa",
            "apr avr abr",
            "may mai mei maj mag",
            "jun juin giu",
            "jul juil lug",
            "aug ago aoû",
            "sep set",
            "oct okt ott out",
            "nov",
            "dec dez déc dic des",
        ],
        start=1,
    )
    for name in names.split()
}
_TIME = re.compile(
    r"(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d)([.,]\d+)?)?)? ?(?:([ap])\.? ?m\.?)? ?"
    r"\(?([a-z]{1,4})? ?(?:([+-])(\d\d?):?(\d\d)?)?\)?",
    re.ASCII,
)


def _day(year: str, month: int | str, day: int | str) -> int | None:
    if len(year) not in (2, 4):
        return None
    full = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return (date(full, int(month), int(day)) - EPOCH).days if 1900 <= full <= 2200 else None
    except (ValueError, OverflowError):
        return None


def read_date(text: str, order: str) -> int | None:
    """Days since 1970. `order` matters only where the text does not settle it. A month stands for its first day."""
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(st|nd|rd|th)\b|[年月日]", " ", text.casefold())
    parts = re.findall(r"[0-9]+", text)
    words = re.findall(r"[^\W\d_]+", text)
    if words:
        month = _MONTHS.get(words[0][:4]) or _MONTHS.get(words[0][:3])
        if len(words) > 1 or month is None or len(parts) not in (1, 2):
            return None
        if len(parts) == 1:  # 13-Jan is a day with no year
            return _day(parts[0], month, 1) if len(parts[0]) == 4 or not text.strip()[0].isdigit() else None
        day, year = parts[::-1] if len(parts[0]) == 4 or (order == "year-first" and text[0].isdigit()) else parts
        return _day(year, month, day)
    if len(parts) == 1 and len(parts[0]) in (6, 8):
        return _day(parts[0][:4], parts[0][4:6], parts[0][6:] or 1)
    if len(parts) == 2:
        year, number = parts if len(parts[0]) == 4 else parts[::-1]
        return _day(year, number, 1) if len(year) == 4 else None
    if len(parts) != 3:
        return None
    first, second, third = parts
    if len(first) == 4 or order == "year-first":
        return _day(first, second, third)
    return _day(third, second, first) if order == "day-first" else _day(third, first, second)


def names_a_day(text: str) -> bool:
    """Whether a date is of a day, and not of a whole month."""
    parts = re.findall(r"\d+|[^\W\d_]{3,}", text)
    return len(parts) >= 3 or (len(parts) == 1 and len(parts[0]) != 6) or "." in text[5:6]


def _follow(days: list[int]) -> list[bool]:
    return [later - earlier <= 4 for earlier, later in pairwise(sorted(set(days)))]


def regular(days: list[int]) -> bool:
    """Whether these days follow one another, weekends apart, as the days of a price series do."""
    return all(_follow(days) or [False])


def mostly_regular(days: list[int]) -> bool:
    """Likewise, but for long holidays and a few gaps."""
    return sum(_follow(days)) >= 0.95 * (len(set(days)) - 1) > 0


def read_time(text: str, own: Mapping[str, int] | None = None) -> tuple[int, int | None] | None:
    """Seconds since midnight (24:00 is allowed), and the offset from UTC if the text states one.

    `own` are abbreviations that go before the usual ones.
    """
    found = _TIME.fullmatch(" ".join(text.casefold().replace("−", "-").split()))
    if not found:
        return None
    hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
    if found[5]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (found[5] == "p")
    seconds = hour * HOUR + minute * 60 + second + round(float("0." + (found[4] or ".0")[1:]))
    offset = (own or {}).get(found[6], zone_offset(found[6])) if found[6] else None
    if minute > 59 or second > 59 or seconds > 24 * HOUR or (found[6] and offset is None):
        return None
    if found[7]:
        offset = (int(found[8]) * HOUR + int(found[9] or 0) * 60) * (-1 if found[7] == "-" else 1)
    return None if abs(offset or 0) > 14 * HOUR else (seconds, offset)
