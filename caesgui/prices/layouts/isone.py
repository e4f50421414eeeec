"""ISO New England: a date and an hour ending on the Eastern clock, with 02X for the repeated hour."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout, date_in_title, title_of
from caesgui.prices.parsing.hours import hour_endings, hour_starts
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import NOWHERE, dated_rows, localise, read_stamps
from caesgui.prices.parsing.words import stage_in
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="America/New_York")
_DATE, _HOUR, _TIME = "(local)?date", "hourending|hrend|(local)?hour", "localtime"
_PLACES = ("locationname", "location", "reservezonename", "locationid|reservezoneid")
_REGULATION = {
    "reg(ulation)?capacity(clearing)?price|regcp": "regulation",
    "reg(ulation)?service(clearing)?price": "regulation_mileage",
}
_PRICES = {
    "locationalmarginalprice|lmp": "energy",
    "(tenminutespinningreserve|tmsr)clearingprice": "spin",
    "(tenminute(nonspinning)?reserve|tmnsr)clearingprice": "nonspin",
    "(total(thirty)?reserve|thirtyminuteoperatingreserve|tmor)clearingprice": "reserve_30min",
    **_REGULATION,
}


def _hourly(table: Table, hour: str, places: Labels | None) -> Frame:
    times = hour_endings(read_stamps(table, _DATE, "month-first"), hour, CLOCK, places)
    return Frame(table, times, CLOCK, 60, places, "USD")


def read_report(table: Table) -> Iterator[Block]:
    """In the five-minute reports, Local Time is a start, with or without its date and up to a second late."""
    stage = stage_in(title_of(table.sheet, table.header_row))
    first = next((row for row in table.sheet.head[table.header_row :] if row[:1] != ["H"]), [])
    has_date = table.find(_DATE) is not None
    if not has_date and not re.search(r"\d[-/]\d", "".join(first[table.index(_TIME) :][:1])):
        table = date_in_title(table)
    if table.names[0].upper() == "H":  # each row starts with its type, and D is data
        table = table.where(table.matches(0, "d"))
    time = _TIME if table.find(_DATE) is None else _DATE
    table = dated_rows(table, time)
    places = None if (place := table.find(*_PLACES)) is None else table.labels(place)
    if table.find(_HOUR) is not None or (has_date and ":" not in table.labels(_TIME).names[0]):
        frame = _hourly(table, _TIME if table.find(_HOUR) is None else _HOUR, places)
    else:
        stamps = read_stamps(table, time, "month-first")
        if time == _DATE:
            times = hour_starts(stamps, _TIME, CLOCK, places)
        else:
            times = localise(stamps, CLOCK, places.codes if places else None)
        frame, stage = (
            Frame(table, np.where(times == NOWHERE, times, times // 60 * 60), CLOCK, 5, places, "USD"),
            REAL_TIME,
        )
    for pattern, kind in _PRICES.items():
        if table.find(pattern) is not None:
            yield replace(frame, stage=stage).block(kind, numbers(table, pattern))


def read_workbook(table: Table) -> Iterator[Block]:
    """A sheet for each zone. Some years have 24 rows on every day; the spring one that stands for no hour is hour 2."""
    table = dated_rows(table, _DATE)
    frame = _hourly(table, _HOUR, Labels.constant(table.sheet.tab, len(table)))
    if (skipped := np.flatnonzero(frame.times == NOWHERE)).size:
        table.sheet.notes.append("Left out hour 2 of the day on which the clocks go forward, which has only 23 hours.")
        table = table.where(~np.isin(np.arange(len(table)), skipped - 1))
        frame = _hourly(table, _HOUR, Labels.constant(table.sheet.tab, len(table)))
    for pattern, kind, stage in (
        ("dalmp", "energy", DAY_AHEAD),
        ("rtlmp", "energy", REAL_TIME),
        ("rtdemand|demand", "load", ""),
    ):
        if table.find(pattern) is not None:
            yield replace(frame, stage=stage).block(kind, numbers(table, pattern))
    for pattern, kind in _REGULATION.items():
        if table.find(pattern) is not None:
            yield replace(frame, stage=REAL_TIME).block(kind, numbers(table, pattern), location="")


LAYOUTS = [
    Layout("ISO-NE", ("date", "hourending", "locationname", "locationalmarginalprice"), read_report),
    Layout("ISO-NE", ("h", f"{_HOUR}|{_TIME}", f"{_DATE}|{_TIME}", "|".join(_PRICES)), read_report),
    Layout("ISO-NE", ("date", "hrend|hour", "dalmp", "dademand|dademd|daec"), read_workbook),
    Layout("ISO-NE", ("date", "hrend", "dalmp"), read_workbook),
]
