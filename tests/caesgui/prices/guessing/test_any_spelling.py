"""One known, synthetic series, written in random combinations: it is read exactly or refused, never otherwise."""

import csv
import io
import os
import random
from dataclasses import dataclass, field

import pandas as pd
import pytest

from caesgui.api import InputError
from caesgui.prices.import_options import Question

SEEDS = int(os.environ.get("CAES_SEEDS", "200"))
ZONES = ["America/Chicago", "Europe/Berlin", "Europe/London", "Australia/Brisbane", "America/New_York"]
DAYS = ["2024-01-02", "2024-02-27", "2024-03-09", "2024-03-30", "2024-10-26", "2024-11-02", "2023-12-31", "2011-11-11"]
DATES = [
    *("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", "%d%b%Y"),
    *("%d %B %Y", "%b %d, %Y", "%m/%d/%y", "%d/%m/%y", "%y-%m-%d", "%d.%m.%y", "%a %d %b %Y"),
]
# How money is written, its currency, and what one of it is worth in that.
MONEY = [
    *((code, code, 1) for code in ("EUR", "USD", "GBP", "AUD", "CHF", "PLN", "DKK", "NOK", "SEK", "TRY", "NGN")),
    *(("€", "EUR", 1), ("£", "GBP", 1), ("$", "USD", 1), ("A$", "AUD", 1), ("Euro", "EUR", 1), ("kr", "SEK", 1)),
    *(("ct", "EUR", 0.01), ("p", "GBP", 0.01), ("öre", "SEK", 0.01), ("øre", "NOK", 0.01), ("US cents", "USD", 0.01)),
]
PER_DOLLAR = {"PLN": 4, "DKK": 7, "NOK": 10, "SEK": 10, "TRY": 30, "NGN": 1000}
IN_ONE_MWH = {"MWh": 1, "kWh": 1000}
IN_ONE_MMBTU = {"MMBtu": 1, "therm": 10, "GJ": 1.055056, "Mcf": 1 / 1.036, "kWh": 293.07107, "MWh": 0.29307107}


@dataclass
class Written:
    headings: list
    rows: list
    options: dict = field(default_factory=dict)
    title: list = field(default_factory=list)


def hour_of(start):
    """Counted from 1, in elapsed time."""
    return (start - start.normalize()) // pd.Timedelta(hours=1) + 1


def with_times(draw, starts, step, date):
    """The columns of time, by one of the conventions; None for a grid."""
    zone, length = {"timezone": str(starts.tz)}, pd.Timedelta(minutes=step)
    clock = draw.choice(["%H:%M", "%H:%M:%S", "%I:%M %p"])
    ways = {
        "start": (["Time"], lambda t: [f"{t:{date} {clock}}"], zone),
        "named start": (["Interval start"], lambda t: [f"{t:{date} {clock}}"], zone),
        "named end": (
            [draw.choice(["Interval End", "period_ending"])],
            lambda t: [f"{t + length:{date} {clock}}"],
            zone,
        ),
        "told end": (["Time"], lambda t: [f"{t + length:{date} {clock}}"], zone | {"stamps": "end"}),
        "untold end": (["Time"], lambda t: [f"{t + length:{date} {clock}}"], zone),
        "offset": (["When"], lambda t: [t.isoformat()], {}),
        "utc": (["Time (UTC)"], lambda t: [f"{t.tz_convert('UTC'):{date} {clock}}"], {}),
        "utc end": (["End_UTC"], lambda t: [f"{(t + length).tz_convert('UTC'):{date} {clock}}"], zone),
        "utc apart": (["Date", "Time (UTC)"], lambda t: f"{t.tz_convert('UTC'):{date}|%H:%M}".split("|"), zone),
        "unix": (["Unix time"], lambda t: [str(int(t.timestamp()))], {}),
        "both ends": (["From", "To"], lambda t: [f"{each:{date} {clock}}" for each in (t, t + length)], zone),
        "apart": (["Date", "Time"], lambda t: [f"{t:{date}}", f"{t:{clock}}"], zone),
        "range": (["Date", "Hours"], lambda t: [f"{t:{date}}", f"{t:%H:%M} - {t + length:%H:%M}"], zone),
        "period": (["Date", "Period"], lambda t: [f"{t:{date}}", (t - t.normalize()) // length + 1], zone),
        "zone column": (["Time", "Time Zone"], lambda t: [f"{t:{date} {clock}}", f"{t:%Z}"], zone),
    }
    if step == 60:
        ways |= {
            "from 0": (["Date", "Hour"], lambda t: [f"{t:{date}}", t.hour], zone),
            "from 1": (["Date", "Hour"], lambda t: [f"{t:{date}}", t.hour + 1], zone),
            "counted": (["Date", "Hour Ending"], lambda t: [f"{t:{date}}", hour_of(t)], zone),
            "to 24:00": (["Date", "HE"], lambda t: [f"{t:{date}}", f"{t.hour + 1:02d}:00"], zone),
            "wrapped": (["Date", "Hour Ending"], lambda t: [f"{t:{date}}", f"{(t.hour + 1) % 24}:00"], zone),
            "next midnight": (
                ["Date", "Hour Ending"],
                lambda t: f"{t.tz_localize(None) + length:{date}|%H:%M}".split("|"),
                zone,
            ),
        }
    else:
        ways["in the hour"] = (
            ["Date", "Hour", "Interval"],
            lambda t: [f"{t:{date}}", t.hour + 1, t.minute // step + 1],
            zone,
        )
    headings, cells, options = ways[draw.choice(list(ways))]
    return Written(headings, [cells(start) for start in starts], dict(options))


def as_grid(draw, starts, step, date, values):
    days = {}
    for start, value in zip(starts, values, strict=True):
        days.setdefault(f"{start:{date}}", []).append((start, value))
    if step == 60 and draw.random() < 0.5:  # by the clock, with a column for the repeated hour
        again = 2 if "Berlin" in str(starts.tz) else 1
        slots = [(hour, False) for hour in range(24)]
        slots.insert(again + 1, (again, True))
        headings = [f"Hour {hour + 1}{'B' if second else 'A' * (hour == again)}" for hour, second in slots]
        cells = {
            day: {(start.hour, hour_of(start) == again + 2 and start.hour == again): value for start, value in own}
            for day, own in days.items()
        }
        rows = [[day, *(own.get(slot, "") for slot in slots)] for day, own in cells.items()]
    else:
        count, prefix = 25 * 60 // step, draw.choice(["", "HE" if step == 60 else "P"])
        headings = [f"{prefix}{number + 1}" for number in range(count)]
        rows = [[day, *(value for _, value in own), *[""] * (count - len(own))] for day, own in days.items()]
    return Written(["Date", *headings], rows, {"timezone": str(starts.tz)})


def with_values(draw, written, values, name, unit, options):
    """The unit stands in one of the places where people put it."""
    money, per = unit
    text = draw.choice([f"{money}/{per}", f"{money} per {per}", f"{money} / {per}"])
    where = draw.choice(
        ["title", "options"] if values is None else ["heading", "snake", "row", "title", "column", "options"]
    )
    if where in ("row", "title", "column") and values and draw.random() < 0.3:
        name = f"{name} {options['currency']}"
    if where == "title":
        written.title = [[f"Prices in {text}"], []]
    elif where == "options":
        written.options |= options
    if values is None:
        return
    heading = {"heading": f"{name} ({text})", "snake": f"{name}_{money}_{per}".replace(" ", "_")}.get(where, name)
    columns = {heading: values} | ({"Unit": [text] * len(values)} if where == "column" else {})
    if name != "Gas price" and draw.random() < 0.4:
        other = draw.choice(["Energy (MWh)", "Volume", "Congestion", "Traded volume (MW)", "Total ($)", "Temp (C)"])
        columns = dict(draw.sample([*columns.items(), (other, [values[0]] * len(values))], len(columns) + 1))
    width = len(written.headings)
    written.headings = [*written.headings, *columns]
    written.rows = [[*row, *cells] for row, *cells in zip(written.rows, *columns.values(), strict=True)]
    if where == "row":
        written.title = []
        written.headings = [written.headings, [""] * width + [text * (each == heading) for each in columns]]


def write(seed):
    """The file, its options, and the kind, currency, starts and values that it stands for."""
    draw = random.Random(seed)
    is_gas, date, (money, currency, worth) = draw.random() < 0.2, draw.choice(DATES), draw.choice(MONEY)
    per, count = draw.choice(list((IN_ONE_MMBTU if is_gas else IN_ONE_MWH).items()))
    first, step = pd.Timestamp(draw.choice(DAYS)), 1440 if is_gas else draw.choice([60, 60, 30, 15])
    end = first + pd.Timedelta(days=draw.choice([5, 40] if is_gas else [1, 3, 3]))
    starts = pd.date_range(first, end, freq=f"{step}min", tz="UTC" if is_gas else draw.choice(ZONES), inclusive="left")
    size, separator = PER_DOLLAR.get(currency, 1), draw.choice(",;\t|")
    shown = [f"{size * (draw.uniform(2, 9) if is_gas else draw.uniform(-20, 150)) / count / worth:.6g}" for _ in starts]
    true = [float(text) * count * worth for text in shown]
    mark = "comma" if draw.random() < (0.7 if separator == ";" else 0.1) else "point"
    if mark == "comma":
        shown = [text.replace(".", ",") for text in shown]
    options = {"unit": per, "currency": currency} | ({"denomination": "minor"} if worth < 1 else {})
    form = "days" if is_gas else draw.choices(["rows", "grid", "list"], [8, 2, 0.5])[0]
    if form == "days":
        written = Written(["Date"], [[f"{start:{date}}"] for start in starts])
    elif form == "list":
        written = Written(
            [], [[] for _ in starts], {"start": first.date(), "timezone": str(starts.tz), "list_minutes": step}
        )
    else:
        written = as_grid(draw, starts, step, date, shown) if form == "grid" else with_times(draw, starts, step, date)
    name = "Gas price" if is_gas else draw.choice(["Price", "Spot price", "LMP", "Preis"])
    with_values(draw, written, None if form == "grid" else shown, name, (money, per), options)
    if money in ("kr", "øre") and draw.random() < 0.7:
        written.options["currency"] = currency
    rows = written.rows[:: -1 if form != "list" and draw.random() < 0.15 else 1]
    header = written.headings if isinstance(written.headings[0], list) else [written.headings]
    csv.writer(out := io.StringIO(), delimiter=separator).writerows([*written.title, *header, *rows])
    content = out.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    order = {"y": "year", "d": "day", "a": "day", "m": "month", "b": "month"}[date[1].lower()]
    truth = options | {"date_order": f"{order}-first", "decimal": mark, "stamps": "end", "list_minutes": step}
    return (
        content,
        written.options,
        truth,
        ("gas" if is_gas else "energy", currency, starts.as_unit("s").asi8.tolist(), true),
    )


def answering(read, content, options, truth):
    """As a user who knows the file, and gives each option that is asked for."""
    while True:
        try:
            return read(content, **options)
        except Question as question:
            if question.option in options or question.option not in truth:
                raise
            options = options | {question.option: truth[question.option]}


def test_series_is_read_exactly_or_refused_with_the_cause(read):
    refused = []
    for seed in range(SEEDS):
        content, options, truth, (kind, currency, starts, values) = write(seed)
        try:
            data = answering(read, content, options, truth)
        except InputError as error:
            assert error.cause and error.remedy, seed
            refused.append(seed)
            continue
        (series,) = data.series
        times, found = series.load()
        assert (series.info.kind, data.currency_of(series), times.tolist()) == (kind, currency, starts), seed
        assert found == pytest.approx(values, rel=1e-6), seed
    assert len(refused) < 0.03 * SEEDS
