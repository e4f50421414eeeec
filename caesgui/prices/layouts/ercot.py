"""ERCOT: a delivery date and an hour ending on the Central clock, with a flag on the repeated hour."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Frame, Layout, by_code
from caesgui.prices.parsing.hours import hour_endings
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import NOWHERE, dated_rows, localise, read_stamps
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from solver.errors import InputError
from solver.inputs.market import Flags
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

CLOCK = Clock(zone="America/Chicago")
_DATE, _HOUR, _FLAG = "deliverydate", "hourending|deliveryhour", "dstflag|repeatedhourflag"
_POINT = "settlementpoint(name)?"
_SERVICES = {"regup": "reg_up", "regdn": "reg_down", "rrs": "spin", "nspin": "nonspin", "ecrs": "ecrs"}
_SERVICE, _MCPC, _RUN = "ancillarytype|astype", "(capped)?mcpc", "scedtimestamp"


def _second_pass(table: Table) -> Flags | None:
    return table.matches(_FLAG, "y|yes|true|1") if table.find(_FLAG) is not None else None


def _frame(table: Table, places: Labels | None) -> Frame:
    quarters = table.labels("deliveryinterval") if table.find("deliveryinterval") is not None else None
    second = _second_pass(table)
    groups = places or quarters
    if places and quarters and second is None:  # with no flag, the order of each group's rows shows the repeated hour
        groups = places.pair(quarters, "{} {}".format)
    times = hour_endings(read_stamps(table, _DATE, "month-first"), _HOUR, CLOCK, groups, second)
    if quarters is None:
        return Frame(table, times, CLOCK, 60, places, "USD", DAY_AHEAD if table.find("hourending") is not None else "")
    quarter = numbers(table, "deliveryinterval")
    if (wrong := np.flatnonzero(~np.isin(quarter, (1, 2, 3, 4)))).size:
        raise InputError("The interval is not 1, 2, 3 or 4.", "Correct it.", place=table.place(int(wrong[0])))
    times = np.where(times == NOWHERE, times, times + 900 * (quarter.astype(np.int64) - 1))
    return Frame(table, times, CLOCK, 15, places, "USD", REAL_TIME)


def read_energy(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _DATE)
    places = table.labels(_POINT)
    if table.find("settlementpointtype") is not None:  # a load zone comes twice, the second time weighted by energy
        types = table.labels("settlementpointtype")
        places = places.pair(
            types, lambda name, kind: f"{name} (energy weighted)" if kind.upper().endswith("EW") else name
        )
    yield _frame(table, places).block("energy", numbers(table, "settlementpointprice"))


def read_reserve_rows(table: Table) -> Iterator[Block]:
    for kind, own in by_code(dated_rows(table, _DATE), _SERVICE, _SERVICES):
        yield _frame(own, None).block(kind, numbers(own, _MCPC))


def read_reserve_columns(table: Table) -> Iterator[Block]:
    """A service's column is empty in the years before it began."""
    table = dated_rows(table, _DATE)
    frame = _frame(table, None)
    for code, kind in _SERVICES.items():
        if table.find(code) is not None and not np.isnan(values := numbers(table, code)).all():
            yield frame.block(kind, values)


def read_reserve_runs(table: Table) -> Iterator[Block]:
    """SCED runs some seconds into each five minutes, and now and then once more."""
    table.sheet.notes.append("Each five minutes has the mean price of the SCED runs in it; settlement is on NP6-331.")
    for kind, own in by_code(dated_rows(table, _RUN), _SERVICE, _SERVICES):
        runs = localise(read_stamps(own, _RUN, "month-first"), CLOCK, second_pass=_second_pass(own))
        block = Frame(own, runs, CLOCK, 5, None, "USD", REAL_TIME).block(kind, numbers(own, _MCPC))
        times, slots = np.unique(block.times // 300 * 300, return_inverse=True)
        means = np.bincount(slots, block.values) / np.bincount(slots)
        yield replace(block, locations=Labels.constant("", len(times)), times=times, values=means)


LAYOUTS = [
    Layout("ERCOT", (_DATE, _HOUR, _POINT, "settlementpointprice"), read_energy),
    Layout("ERCOT", (_DATE, _HOUR, _SERVICE, _MCPC), read_reserve_rows),
    Layout("ERCOT", (_DATE, _HOUR, "regdn|rrs|nspin"), read_reserve_columns),
    Layout("ERCOT", (_RUN, _SERVICE, _MCPC), read_reserve_runs),
]
