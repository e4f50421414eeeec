"""Splitting a large text with Arrow, which is far quicker than the csv module but takes only rows of one width."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from caesgui.prices.reading.text import Bytes

_SAMPLED_BYTES = 20_000
_SLICE_BYTES = 1 << 25  # progress is reported after each
_LONGEST_LINE = 1 << 20
_NUMBERED = pa.dictionary(pa.int32(), pa.string())
_NO_MERE_REMARK = r"(?i)^\W*\d|real.?time|day.?ahead|[mk]wh"  # it may be a row of data, or head another table


def split_large(
    text: Bytes, delimiter: str, first: int, top: list[list[str]], width: int, progress: Callable[[float], None]
) -> tuple[Any, list[str]] | None:
    """The rows from `first` on, of which `top` are the first few, and the lines of remarks among them that were left
    out. None if the rows are uneven.
    """
    names = [str(column) for column in range(width)]
    # Dates, names and flags repeat, and the parser can number them on all cores as it goes.
    repeats = [
        2 * len({tuple(row[at : at + 1]) for row in top}) <= len(top)
        or not re.match(r"[-\d ]", "".join(top[0][at : at + 1] if top else ""))
        for at in range(width)
    ]
    types = {name: _NUMBERED if repeated else pa.string() for name, repeated in zip(names, repeats, strict=True)}
    remarks = []

    def odd_row(row: Any) -> str:
        if row.actual_columns > 1 or re.search(_NO_MERE_REMARK, row.text):
            return "error"
        remarks.append(row.text)
        return "skip"

    parsing = pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=odd_row)
    converting = pyarrow.csv.ConvertOptions(check_utf8=False, column_types=types)
    view, parts = memoryview(text), []
    try:
        for start, end in _slices(view):
            reading = pyarrow.csv.ReadOptions(skip_rows=0 if start else first, column_names=names, block_size=1 << 22)
            parts.append(pyarrow.csv.read_csv(pa.BufferReader(view[start:end]), reading, parsing, converting))
            progress(end / len(view))
    except pa.ArrowInvalid:
        return None
    return pa.concat_tables(parts), remarks


def _slices(text: memoryview) -> Iterator[tuple[int, int]]:
    """Each ends with a line."""
    start = 0
    while start < len(text):
        cut = start + _SLICE_BYTES
        end = cut + at + 1 if (at := bytes(text[cut : cut + _LONGEST_LINE]).find(b"\n")) >= 0 else len(text)
        yield start, end
        start = end


def lines_in(text: Bytes) -> int:
    """An estimate, because counting them would slow a large import."""
    sample = np.frombuffer(text, np.uint8)[np.random.default_rng(0).integers(len(text), size=_SAMPLED_BYTES)]
    return int(np.isin(sample, list(b"\r\n")).mean() * len(text))
