"""On which clock a table's times are written, and which is the market's."""

import re
from dataclasses import dataclass

import numpy as np

from caesgui.prices.clock import PREVAILING, Clock, abbreviations, zone_names, zone_offset
from caesgui.prices.guessing.header import Surroundings
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.stamps import Stamps, clock_of
from caesgui.prices.parsing.words import phrase_of
from solver.inputs.market import DAY, HOUR, offset_text

# People write these for the clock that follows summer time as often as for the fixed one.
_FOLLOWING = {
    "Europe/Berlin": "cet|cest|mez|mesz|central europe(?:an)?",
    "Europe/Helsinki": "eet|eest|eastern europe(?:an)?",
    "Europe/London": "bst",
    "Australia/Sydney": "aedt",
    "America/New_York": "est|edt|eastern",
    "America/Chicago": "cst|cdt|central",
    "America/Denver": "mst|mdt|mountain",
    "America/Los_Angeles": "pst|pdt|pacific",
}
_IN_CAPITALS = {"ET": "America/New_York", "CT": "America/Chicago"}
# Beside these words, the name of a zone may not be that of the times, or not be the American one.
_IN_DOUBT = (
    r"(?i)lo[ck]al.*(utc|gmt)|(utc|gmt).*lo[ck]al|(?<![a-z])(not|from (utc|gmt))(?![a-z])|"
    r"austral|chin|asia|africa|brazil|indones"
)
_FIXED = "aest|jst|awst"
_ALWAYS = " all year"


def zone_in(text: str) -> str:
    """The zone that a text names: UTC, an offset, a name such as Europe/Berlin, or an abbreviation as it stands."""
    text = re.sub(r"(?i)[ _]?minus[ _]?", "-", re.sub(r"(?i)[ _]?plus[ _]?", "+", text))
    if shift := re.search(r"(?i)(?:utc|gmt) ?([+\-−]) ?(\d\d?)(?::?([0-5]\d))?(?!\d)", text):
        seconds = int(shift[2]) * HOUR + int(shift[3] or 0) * 60
        return offset_text(seconds if shift[1] == "+" else -seconds) if seconds <= 14 * HOUR else ""
    if (name := re.search(r"[A-Za-z]+/[A-Za-z_]+", text)) and (known := zone_names().get(name[0].lower())):
        return known
    if re.search(_IN_DOUBT, text):
        return ""
    if short := re.search(r"(?<![A-Za-z])[EC]T(?![A-Za-z])", text):
        return _IN_CAPITALS[short[0]]
    phrase = phrase_of(text)
    for zone, pattern in _FOLLOWING.items():
        if found := list(dict.fromkeys(re.findall(rf"\b(?:{pattern})\b", phrase))):
            if re.search(r"\bstandard\b", phrase):
                return pattern[:3].upper() + _ALWAYS
            return found[0].upper() if len(found) == 1 and zone_offset(found[0]) is not None else zone
    word = re.search(rf"\b({'|'.join(PREVAILING)}|{_FIXED})\b|(utc|gmt)\b", phrase)
    return "" if not word else "UTC" if word[2] else PREVAILING.get(word[1]) or word[1].upper() + _ALWAYS


def _zone_of_all(text: str) -> str:
    """A title's 'Printed 14:05 UTC' says nothing of the table, and nor does its 'Eastern Hub'."""
    text = re.sub(r"\d\d?:\d\d(:\d\d)? ?([AaPp][Mm])? ?\(?[A-Za-z]+\b(?![+-])", "", text)
    is_about_times = re.search(
        r"(?i)time|hours?\b|zeit|stamps|^\W*\w{3}\W*$|\b(in|are) [A-Z]{3,4}\b|\([A-Z]{3,4}\)", text
    )
    places = r"(?i)real.?time|(eastern|central|mountain|pacific)(?! (\w+ ){0,2}time)|\b[ec]t\b"
    return zone_in(re.sub(places, "", text)) if is_about_times else ""


@dataclass(frozen=True)
class Clocks:
    written: Clock  # for the times that state no offset
    market: Clock


def clocks_of(stamps: Stamps, around: Surroundings, columns: list[int]) -> Clocks:
    """`columns` hold the date and the hour. A stated zone goes before the user's, which is then the market's clock."""
    sheet = stamps.table.sheet
    given = Clock(zone=sheet.options.timezone) if sheet.options.timezone else None
    zone, source = next(((zone, "its heading") for at in columns if (zone := zone_in(around.heading(at)))), ("", ""))
    if not zone and not any(re.search("(?i)lo[ck]al", around.heading(at)) for at in columns):
        zone, source = around.said(_zone_of_all)
    word = zone.removesuffix(_ALWAYS).lower()
    if given and abbreviations(given.zone).get(word, zone_offset(word)) != zone_offset(word):
        zone = ""  # the user's zone goes by that name too
    if not zone or stamps.states_offsets:
        clock = clock_of(stamps)
        if given and not stamps.states_offsets and zone_offset(given.zone) and given.zone.lower() not in zone_names():
            offset = offset_text(zone_offset(given.zone) or 0)
            sheet.notes.append(
                f"{given.zone} was taken as UTC{offset} all year. For summer time, give the zone's name."
            )
        return Clocks(clock, clock)
    if zone == "UTC" or zone[0] in "+-":
        sheet.notes.append(f"The times are in {'UTC' + zone.removeprefix('UTC')}, as {source} says.")
        return Clocks(Clock(zone=zone), given or Clock(zone=zone))
    times = np.concatenate((stamps.wall, stamps.wall + DAY * (not (stamps.wall % DAY).any())))
    readings = _readings(zone)
    if given and any(given.agrees_with(each, times) for each in readings):
        return Clocks(given, given)
    zone = zone.removesuffix(_ALWAYS)
    if not readings[0].agrees_with(readings[-1], times):
        cause = f"The times are in {zone}, as {source} says, which may or may not follow summer time."
        raise ask("timezone", cause, f"Give {readings[0].zone} if they do, or {readings[-1].zone}")
    if given:
        sheet.overrule("timezone", f"The times are in {zone}, as {source} says")
    sheet.notes.append(f"The times are in {zone}, as {source} says.")
    return Clocks(readings[0], readings[0])


def _readings(zone: str) -> list[Clock]:
    """The clock that follows summer time first."""
    word = zone.removesuffix(_ALWAYS).lower()
    if (offset := zone_offset(word)) is None:
        return [Clock(zone=zone)]
    following = [name for name, pattern in _FOLLOWING.items() if re.fullmatch(pattern, word) and _ALWAYS not in zone]
    return [Clock(zone=each) for each in (*following, offset_text(offset))]
