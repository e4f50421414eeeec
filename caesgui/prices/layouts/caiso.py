"""CAISO OASIS: unsorted rows stamped in UTC, with the price in a column that is usually called MW."""

from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import UTC, Block, Layout, by_code, even_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Table
from caesgui.prices.regions import CAISO_SYSTEM, OWN_SHARE
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="America/Los_Angeles")
_TIME, _VALUE = "intervalstarttimegmt", "mw|value|prc"
_SERVICES = {"ru": "reg_up", "rd": "reg_down", "sr": "spin", "nr": "nonspin"}
_SERVICES |= {"rmu": "reg_up_mileage", "rmd": "reg_down_mileage"}


def _blocks(table: Table, place: str, kind: str) -> Iterator[Block]:
    has_runs = table.find("marketrunid") is not None
    for run in table.labels("marketrunid").names if has_runs else [""]:
        own = table.where(table.labels("marketrunid").map(run.__eq__)) if has_runs else table
        times, usual = localise(read_stamps(own, _TIME, "month-first"), UTC), 60
        if own.find("intervalendtimegmt") is not None:
            usual = max(
                int(localise(read_stamps(own, "intervalendtimegmt", "month-first"), UTC)[0] - times[0]) // 60, 1
            )
        stage = "" if not run else DAY_AHEAD if run.upper() in ("DAM", "RUC") else REAL_TIME
        places = own.labels(place).renamed(str if kind == "energy" else _as_published)
        yield even_frame(own, times, CLOCK, places, "USD", stage, usual).block(kind, numbers(own, _VALUE))


def _as_published(region: str) -> str:
    """The regions are nested, and each one's price is only what it adds to those around it."""
    return region.upper() + OWN_SHARE * (region.upper() != CAISO_SYSTEM)


def read_energy(table: Table) -> Iterator[Block]:
    for kind, own in by_code(dated_rows(table, _TIME), "lmptype", {"lmp": "energy"}):
        yield from _blocks(own, "node", kind)


def read_reserves(table: Table) -> Iterator[Block]:
    for kind, own in by_code(dated_rows(table, _TIME), "anctype", _SERVICES):
        yield from _blocks(own, "ancregion", kind)


LAYOUTS = [
    Layout("CAISO", (_TIME, "node", "lmptype", _VALUE), read_energy),
    Layout("CAISO", (_TIME, "anctype", "ancregion", _VALUE), read_reserves),
]
