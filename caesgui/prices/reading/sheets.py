"""A grid of text cells, wherever it came from, and the table below one of its rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from caesgui.prices.import_options import ImportOptions
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.large_text import lines_in, split_large
from caesgui.prices.reading.size_limits import grid_cost, is_too_empty
from caesgui.prices.reading.text import (
    Bytes,
    find_delimiter,
    folded,
    key_of,
    listed,
    other_encoding,
    split_rows,
    to_utf8,
    trimmed,
)
from solver.errors import InputError, suggest
from solver.inputs.market import Flags, Ints

HEAD_ROWS = 60  # the header is looked for among these
MOST_COLUMNS = 50_000
_HEAD_BYTES = 1 << 20
_FOOT_ROWS = 6
_PADDING = " \t\r\n\xa0\u202f\u2009\u3000\ufeff\u200b\u200e\u200f\x1a\x00"

Column = int | str
Cells = Any  # an Arrow array of text


def ignore_progress(_share: float) -> None:
    pass


@dataclass
class Sheet:
    """`notes` collects what the reader should be told about how this sheet was read."""

    name: str
    rows: list[list[str]]  # all of them, unless `large` holds the text
    options: ImportOptions
    delimiter: str = ""
    large: Bytes | None = None
    columns: Any = None  # or an Arrow table of text holds all that is below the first row
    tab: str = ""  # its name in a workbook
    tabs: tuple[str, ...] = ()  # those of all the workbook's sheets
    format_sign: str = ""  # the currency that its workbook's number formats show, if they show one
    notes: list[str] = field(default_factory=list)
    heeded: set[str] = field(default_factory=set)  # the options that were followed, or that it agrees with
    overruled: dict[str, str] = field(default_factory=dict)  # those that it contradicts, and how
    marks: str = "start"  # which end of an interval its times were read as
    misstated: set[tuple[str, float]] = field(default_factory=set)  # units that its values belie
    has_unit_for_gas: bool = False  # whether the option `unit` is meant for its gas, whatever that unit is
    progress: Callable[[float], None] = ignore_progress  # takes the share of its text that has been split
    _on_columns: dict[str, dict[str, None]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for line, row in enumerate(self.rows[: 2 * HEAD_ROWS], 1):
            if len(row) > MOST_COLUMNS:
                raise InputError(
                    f"The row has more cells than the limit of {MOST_COLUMNS:,}.",
                    "Delete the stray cells, or give each time a row of its own.",
                    place=f"line {line}",
                )

    @staticmethod
    def from_text(name: str, data: Bytes, options: ImportOptions) -> Sheet:
        text, guessed = to_utf8(data, options.encoding)
        large = len(text) > _HEAD_BYTES
        start = str(text[:_HEAD_BYTES], "utf-8", errors="ignore")
        lines = start.splitlines(keepends=True)[: 2 * HEAD_ROWS]
        delimiter = find_delimiter("".join(lines))
        rows = split_rows("".join(lines) if large else start, delimiter)
        sheet = Sheet(name, rows, options, delimiter, text if large else None)
        sheet.say_encoding(data, guessed)
        return sheet

    def say_encoding(self, data: Bytes, guessed: str) -> None:
        if guessed:
            self.notes.append(f"It is not valid Unicode text, and was read as {guessed}, which its letters suggest.")
        if self.options.encoding and (own := other_encoding(data, self.options.encoding)):
            self.overrule("encoding", f"It is {own} text")

    def heed(self, *options: str) -> None:
        self.heeded.update(options)

    def overrule(self, option: str, why: str) -> None:
        self.overruled.setdefault(option, why)

    def note_on(self, heading: str, text: str) -> None:
        """What holds for several columns is said once."""
        self._on_columns.setdefault(text, {})[f"'{heading}'" if heading else "The prices"] = None

    @property
    def all_notes(self) -> list[str]:
        on_columns = (f"{listed(list(names), 6)}: {text}" for text, names in self._on_columns.items())
        return list(dict.fromkeys((*self.notes, *on_columns)))

    def all_rows(self) -> list[list[str]]:
        if self.large is not None:
            self.rows, self.large = split_rows(str(self.large, "utf-8"), self.delimiter), None
        return self.rows

    def foot(self) -> list[list[str]]:
        """The last few rows."""
        if self.large is None:
            return [trimmed(row) for row in self.rows[-_FOOT_ROWS:]]
        lines = str(self.large[-4096:], "utf-8", errors="ignore").splitlines()[1:][-_FOOT_ROWS:]
        return [trimmed(line.replace('"', "").split(self.delimiter)) for line in lines]

    def table_of(self, names: Sequence[str], rows: Iterable[tuple[int, Sequence[str]]]) -> Table:
        """A table that a layout has put together, from rows that each come with their place in the sheet."""
        lines = list(rows)
        cells = [[row[at] if at < len(row) else "" for _, row in lines] for at in range(len(names))]
        read = [pa.array(column, pa.string()) for column in cells]
        return Table(self, -1, list(names), read.__getitem__, len(lines), _lines=[at + 1 for at, _ in lines])

    def rows_at_top(self) -> Iterator[list[str]]:
        return (trimmed(row) for row in self.rows[:HEAD_ROWS])

    @cached_property
    def head(self) -> list[list[str]]:
        return list(self.rows_at_top())

    def table(self, header_row: int, names: Sequence[str] | None = None) -> Table:
        """The rows below `header_row`, which counts from 0; it is -1 if there is no header and `names` are given."""
        names = list(trimmed(self.rows[header_row]) if names is None else names)
        first = header_row + 1
        if self.columns is not None:
            return Table(self, 0, names, self.columns.column, self.columns.num_rows)
        if self.large is not None and (read := self._read_large(first, len(names))) is not None:
            return Table(self, header_row, names, read.column, read.num_rows)
        body = self.rows[first:]
        lengths = list(map(len, body))
        narrowest, widest = min(lengths, default=0), max(lengths, default=0)
        if header_row >= 0 and not any(trimmed(self.rows[header_row][widest:])):
            names = names[: max(widest, 1)]  # separators that trail the header alone make no columns
        width = len(names)
        _check_filled(len(body), width, sum(lengths))
        for number, row in enumerate(body if widest > width else ()):
            if len(row) > width and any(trimmed(row[width:])) and re.search(r"\d", row[0] + row[min(1, width)]):
                raise InputError(
                    f"The row has {len(row)} cells, and the header has {width}.",
                    "Put quotation marks around numbers and names that hold the separator, or name every column.",
                    place=f"line {first + number + 1}",
                )

        @cache
        def cells(column: int) -> Cells:
            if column < narrowest:
                return pa.array(list(map(itemgetter(column), body)), pa.string())
            return pa.array([row[column] if column < len(row) else "" for row in body], pa.string())

        return Table(self, header_row, names, cells, len(body))

    def _read_large(self, first: int, width: int) -> Any:
        """None if the rows are uneven, and are then all in `rows`."""
        assert self.large is not None
        width = max(width, *(len(row) for row in self.rows[first : first + 1]), 1)
        lines = lines_in(self.large)
        _check_filled(lines, width, len(self.large) - lines)
        if (split := split_large(self.large, self.delimiter, first, self.rows[first:], width, self.progress)) is None:
            self.all_rows()
            return None
        if remarks := [text for text in split[1] if text.strip(_PADDING)]:
            self.notes.append(skipped_note(len(remarks), remarks[0]))
        return split[0]


def _check_filled(rows: int, width: int, most_values: int) -> None:
    """Short and empty rows are filled out to the header's width."""
    if is_too_empty(grid_cost(rows, width), most_values):
        raise InputError(
            f"The table has {width:,} columns and about {rows:,} rows, and nearly all of it is empty.",
            "Delete the empty rows, and the header's stray cells.",
        )


def skipped_note(count: int, example: str) -> str:
    return f"Passed over {count:,} row{'s' * (count != 1)} with no data, such as '{example[:60]}'."


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int
    names: list[str]
    _read: Callable[[int], Cells]
    _size: int
    _rows: Ints | None = None  # those that are left, if any were dropped
    _encoded: dict[int, tuple[Ints, Cells]] = field(default_factory=dict)  # shared by all selections of one table
    _used: set[int] = field(default_factory=set)  # likewise: the columns that have been looked at
    signs: dict[int, str] = field(default_factory=dict)  # likewise: the currency signs found in their cells
    usual_mark: str | None = None  # its publisher's decimal mark, for where the numbers do not show one
    _lines: Sequence[int] | None = None  # each row's line, if the rows do not simply follow the header

    def __len__(self) -> int:
        return self._size if self._rows is None else len(self._rows)

    @property
    def options(self) -> ImportOptions:
        return self.sheet.options

    def find(self, *patterns: str) -> int | None:
        """The first column whose key matches the first regular expression that any matches."""
        keys = [key_of(name) for name in self.names]
        return next((at for pattern in patterns for at, key in enumerate(keys) if re.fullmatch(pattern, key)), None)

    def index(self, column: Column) -> int:
        found = column if isinstance(column, int) else self.find(column)
        if found is None:
            wanted = re.sub(r"\W", "", str(column).split("|")[0])
            raise InputError(f"There is no column '{wanted}'.", suggest(wanted, filter(None, self.names)))
        return found

    def cells(self, column: Column) -> Cells:
        self._used.add(at := self.index(column))
        cells = self._read(at)
        return (cells if self._rows is None else cells.take(self._rows)).cast(pa.string())

    def distinct(self, column: Column) -> tuple[Ints, Cells]:
        """The column's different texts, trimmed, and each row's position among them."""
        self._used.add(at := self.index(column))
        if at not in self._encoded:
            encoded = self._read(at)
            encoded = encoded if pa.types.is_dictionary(encoded.type) else pc.dictionary_encode(encoded)
            encoded = encoded.combine_chunks() if isinstance(encoded, pa.ChunkedArray) else encoded
            texts = pc.utf8_trim(pc.utf8_trim(encoded.dictionary, _PADDING), '"')
            self._encoded[at] = encoded.indices.to_numpy(), texts
        codes, texts = self._encoded[at]
        if self._rows is None:
            return codes, texts
        codes = codes[self._rows]
        used = np.bincount(codes, minlength=len(texts)) > 0
        return (np.cumsum(used) - 1)[codes], texts.filter(used)

    def labels(self, column: Column) -> Labels:
        codes, texts = self.distinct(column)
        spellings: dict[str, str] = {}
        names = [" ".join(name.split()) for name in texts.to_pylist()]
        return Labels(codes, names).renamed(lambda name: spellings.setdefault(folded(name), name))

    def matches(self, column: Column, pattern: str) -> Flags:
        """The rows whose cell has this key."""
        return np.asarray(self.labels(column).map(lambda text: bool(re.fullmatch(pattern, key_of(text)))), dtype=bool)

    def where(self, keep: Flags) -> Table:
        if keep.all():
            return self
        return replace(self, _rows=np.flatnonzero(keep) if self._rows is None else self._rows[keep])

    def chosen_rows(self) -> Table:
        """Those that the option only_rows asks for, if this table has its columns."""
        table, keys = self, {key_of(name) for name in self.names}
        for name, _, value in (each.partition("=") for each in filter(None, (self.options.only_rows or "").split(";"))):
            if key_of(name) not in keys:
                self.sheet.overrule("only_rows", f"There is no column '{name.strip()}'")
                continue
            labels = table.labels(table.position(name.strip()))
            if not (keep := labels.map(lambda text: folded(text) == folded(value.strip())).astype(bool)).any():  # noqa: B023
                raise InputError(f"No row has '{value}' in '{name}'.", suggest(value, filter(None, labels.names)))
            self.sheet.heed("only_rows")
            self.sheet.notes.append(f"Left out {(~keep).sum():,} rows whose '{name.strip()}' is not {value.strip()}.")
            table = table.where(keep)
        return table

    def with_column(self, name: str, labels: Labels) -> Table:
        """Of a table from which no row has been dropped."""
        cells, width = pa.array(labels.names, pa.string()).take(labels.codes), len(self.names)
        return replace(self, names=[*self.names, name], _read=lambda at: cells if at == width else self._read(at))

    def filled(self) -> Flags:
        """The rows that have any text."""
        unseen = replace(self, _used=set())
        return np.logical_or.reduce([unseen.labels(at).map(bool).astype(bool) for at in range(len(self.names))])

    @property
    def unused(self) -> list[str]:
        """The named columns that nothing has read."""
        return [name for at, name in enumerate(self.names) if name and at not in self._used]

    def position(self, name: str) -> int:
        """Of the column that a user names, or gives the number of."""
        matches = [at for at, own in enumerate(self.names) if own == name]
        matches = matches or [at for at, own in enumerate(self.names) if key_of(own) == key_of(name)]
        if not matches and name.isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        if len(matches) != 1:
            if matches:
                raise InputError(f"Two columns are called '{name}'.", "Rename or delete one of them.")
            raise InputError(f"There is no column '{name}'.", suggest(name, self.names))
        return matches[0]

    def row(self, row: int) -> list[str]:
        at = int(row if self._rows is None else self._rows[row])
        return trimmed(self._read(column)[at].as_py() for column in range(len(self.names)))

    def place(self, row: int, column: Column | None = None) -> str:
        at = int(row if self._rows is None else self._rows[row])
        line = self.header_row + 2 + at if self._lines is None else self._lines[at]
        return f"line {line}" if column is None else f"line {line}, column '{self.names[self.index(column)]}'"
