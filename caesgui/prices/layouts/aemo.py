"""AEMO: the ends of the intervals, in market time, which has no summer time. Its only market is in real time."""

from collections.abc import Iterator

from caesgui.prices.clock import Clock
from caesgui.prices.parsing.blocks import Block, Layout, even_frame
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import dated_rows, localise, read_stamps
from caesgui.prices.reading.sheets import Sheet, Table
from caesgui.prices.reading.text import listed, trimmed
from solver.errors import InputError
from solver.inputs.trading import REAL_TIME

CLOCK = Clock(zone="+10:00")
_TIME, _REGION = "settlementdate", "region(id)?"
_FCAS = {"1sec": "1s", "6sec": "6s", "60sec": "60s", "5min": "5min", "reg": "reg"}
_PRICES = {"rrp": "energy"} | {
    f"{way}{code}rrp": f"{way}_{name}" for way in ("raise", "lower") for code, name in _FCAS.items()
}
_FIVE_MINUTES_SINCE = 1_633_010_400  # 1 October 2021, when settlement moved from half-hours
_SETTLED = ("DISPATCH PRICE", "DREGION", "TRADING PRICE", "TREGION")  # nemweb's tables of prices, the finest first


def read(table: Table) -> Iterator[Block]:
    table = dated_rows(table, _TIME)
    if table.find("intervention") is not None and (physical := numbers(table, "intervention") > 0).any():
        table.sheet.notes.append(f"Left out {physical.sum():,} rows of intervention runs, whose prices are not paid.")
        table = table.where(~physical)
    ends = localise(read_stamps(table, _TIME), CLOCK)
    is_dispatch = table.find("dispatchinterval") is not None or (ends % 1800).any() or ends.min() > _FIVE_MINUTES_SINCE
    frame = even_frame(table, ends, CLOCK, table.labels(_REGION), "AUD", REAL_TIME, 5 if is_dispatch else 30, ends=True)
    for pattern, kind in (_PRICES | {"totaldemand": "load"}).items():
        if table.find(pattern) is not None:
            yield frame.block(kind, numbers(table, pattern))


def _table_name(row: list[str]) -> str:
    return " ".join(trimmed(row[1:3])).strip().upper()


def gather_nemweb(sheet: Sheet, _header: int) -> Table:
    """Each row starts with its type and its table: I names the columns of the D rows below it."""
    rows = sheet.all_rows()
    present = dict.fromkeys(_table_name(row) for row in rows if trimmed(row[:1]) == ["I"])
    if (wanted := next((name for name in _SETTLED if name in present), None)) is None:
        raise InputError(
            f"It has no table of settled prices, only {listed(list(present)) or 'comments'}.",
            "Download DISPATCHPRICE, DispatchIS or TradingIS.",
        )
    if others := [name for name in present if name != wanted]:
        sheet.notes.append(f"Read the table {wanted}. These were not needed: {listed(others)}.")
    own = [(at, row) for at, row in enumerate(rows) if _table_name(row) == wanted]
    names = list(dict.fromkeys(name for _, row in own if row[0].strip() == "I" for name in trimmed(row[4:]) if name))
    found, order = [], list[int]()
    for at, row in own:
        if row[0].strip() == "I":  # later versions of a table add columns
            header = trimmed(row)
            order = [header.index(name, 4) if name in header[4:] else len(row) for name in names]
        elif order:
            found.append((at, [row[column] if column < len(row) else "" for column in order]))
    return sheet.table_of(names, found)


LAYOUTS = [
    Layout("AEMO", ("c", "(nemp|setp)world"), read, gather_nemweb),
    Layout("AEMO", ("i", "dispatch|trading|[dt]region", _TIME), read, gather_nemweb),
    Layout("AEMO", (_REGION, _TIME, "|".join(_PRICES)), read),
]
