"""PJM Data Miner 2: starts in UTC, written month first with no zone."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import UTC, Block, Frame, Layout, by_code, even_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from caesgui.prices.regions import PJM_SUBZONE
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="America/New_York")
_TIME = "datetimebeginning(utc|ept)"
_PRIMARY = "primary"  # stands for non-spin where a file has no price of that
_PRODUCTS = {
    "sr|synchronizedreserve": "spin",
    "nsr|nonsynchronizedreserve": "nonspin",
    "pr|primaryreserve": _PRIMARY,
    "30min|(thirtyminutes?|secondary)reserve": "reserve_30min",
    "reg|regulation": "regulation",
    "regulationcapability": "reg_capability",
    "regulation(performance|mileage)": "reg_performance",
    "mileageratio": "mileage_ratio",
}
_PARTS = {"regccp": "reg_capability", "regpcp": "reg_performance"}  # of regulation's price; mileage scales the second
_REGION = r"(?i)(PJM[ _]RTO|RTO|MAD|Mid-Atlantic/Dominion)?( Reserve (?:Sub)?zone)? ?(.*)"


def _current(table: Table) -> Table:
    table = dated_rows(table, _TIME)
    if table.find("rowiscurrent") is not None and (old := table.matches("rowiscurrent", "false|0|falsch")).any():
        table.sheet.notes.append(f"Left out {old.sum():,} rows that PJM marks as superseded.")
        return table.where(~old)
    return table


def _frame(table: Table, places: Labels | None, stage: str = "") -> Frame:
    in_utc = table.find("datetimebeginningutc") is not None
    stamps = read_stamps(table, "datetimebeginningutc" if in_utc else _TIME, "month-first")
    times = localise(stamps, UTC if in_utc else CLOCK, places.codes if places else None)
    return even_frame(table, times, CLOCK, places, "USD", stage, usual=60)


def read_energy(table: Table) -> Iterator[Block]:
    table = _current(table)
    places = table.labels("pnodename")
    if table.find("pnodeid") is not None:  # buses at one station share a name
        both = places.pair(table.labels("pnodeid"), "{} #{}".format)
        if len(both.names) > len(places.names):
            sharing = Counter(name.rpartition(" #")[0] for name in both.names)
            places = both.renamed(lambda name: name if sharing[own := name.rpartition(" #")[0]] > 1 else own)
    frame = _frame(table, places)
    for suffix, stage in (("da", DAY_AHEAD), ("rt", REAL_TIME)):
        if table.find(f"totallmp{suffix}") is not None:
            yield replace(frame, stage=stage).block("energy", numbers(table, f"totallmp{suffix}"))


def _region_and_product(name: str) -> tuple[str, str]:
    """The day-ahead feeds spell the regions out."""
    found = re.fullmatch(_REGION, name)
    region, _, product = found.groups() if found else (None, None, name)
    region = PJM_SUBZONE if "/" in (region or "") else (region or "").upper().replace(" ", "_")
    return region, product or ""


def _stage(table: Table, column: str) -> str:
    """The two markets' feeds have the same columns, so it shows only in the file's name and the regions' spelling."""
    is_spelt_out = any(re.match("(?i)PJM RTO|Mid-Atl", name) for name in table.labels(column).names)
    if is_spelt_out or re.search(r"(?i)(?<![a-z])da_(res|anc)", table.sheet.name):
        return DAY_AHEAD
    if not table.options.stage:
        table.sheet.notes.append("Taken as real-time, since neither its name nor its regions are the day-ahead feed's.")
    return table.options.stage or REAL_TIME


def _by_product(table: Table, products: Labels) -> Iterator[tuple[str, Table]]:
    found = dict(by_code(table, "service|ancillaryservice", _PRODUCTS, products))
    if (primary := found.pop(_PRIMARY, None)) is not None and found.setdefault("nonspin", primary) is not primary:
        table.sheet.notes.append("Primary reserve was left out, since non-synchronized reserve has a price of its own.")
    yield from found.items()


def read_reserves(table: Table) -> Iterator[Block]:
    table = _current(table)
    stage = _stage(table, "locale")
    for kind, own in _by_product(table, table.labels("service")):
        frame = _frame(own, own.labels("locale").renamed(lambda name: _region_and_product(name)[0] or name), stage)
        yield frame.block(kind, numbers(own, "mcp"))
        if kind == "regulation" and all(own.find(column) is not None for column in _PARTS):
            parts = {part: numbers(own, column) for column, part in _PARTS.items()}
            if not any(np.isnan(values).all() for values in parts.values()):
                yield from starmap(frame.block, parts.items())


def read_ancillary(table: Table) -> Iterator[Block]:
    """Region and product share a name, and regulation comes in two parts that add up to its price."""
    table = _current(table)
    if not (wanted := table.matches("unit", "price|ratio")).all():
        table.sheet.notes.append(f"Left out {(~wanted).sum():,} rows whose unit is no price.")
    table = table.where(wanted)
    stage, blocks = _stage(table, "ancillaryservice"), {}
    for kind, own in _by_product(
        table, table.labels("ancillaryservice").renamed(lambda name: _region_and_product(name)[1])
    ):
        places = own.labels("ancillaryservice").renamed(lambda name: _region_and_product(name)[0])
        blocks[kind] = _frame(own, places, stage).block(kind, numbers(own, "value"))
    if (capability := blocks.get("reg_capability")) and "regulation" not in blocks:
        values = capability.values
        if performance := blocks.get("reg_performance"):
            extra = dict(zip(performance.times.tolist(), performance.values.tolist(), strict=True))
            values = values + np.array([extra.get(time, np.nan) for time in capability.times.tolist()])
        else:
            del blocks["reg_capability"]
        blocks["regulation"] = replace(capability, kind="regulation", values=values)
        table.sheet.notes.append(
            f"The regulation price is capability {'plus performance' if performance else 'alone'}."
        )
    yield from blocks.values()


def read_mileage(table: Table) -> Iterator[Block]:
    """reg_market_results has no price. The ratio of the signals' mileage multiplies RegD's performance price."""
    table = _current(table)
    frame = _frame(table, None, REAL_TIME)
    miles = {
        signal: numbers(table, table.find(f"{signal}hourly", f"{signal}mileage") or 0) for signal in ("rega", "regd")
    }
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(miles["rega"] > 0, miles["regd"] / miles["rega"], np.nan)
    for kind, values in (("rega_miles", miles["rega"]), ("regd_miles", miles["regd"]), ("mileage_ratio", ratio)):
        yield frame.block(kind, values)


LAYOUTS = [
    Layout("PJM", (_TIME, "pnodename", "totallmp(da|rt)"), read_energy),
    Layout("PJM", (_TIME, "locale", "service", "mcp"), read_reserves),
    Layout("PJM", (_TIME, "ancillaryservice", "unit", "value"), read_ancillary),
    Layout("PJM", (_TIME, "rega(hourly|mileage)", "regd(hourly|mileage)"), read_mileage),
]
