"""From the bytes of a text file, a workbook, a Parquet file or a web page to its sheets."""

import io
import re
import zipfile
from collections.abc import Callable
from datetime import datetime, timedelta
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from caesgui.prices.import_options import ImportOptions
from caesgui.prices.reading.extents import check_extents
from caesgui.prices.reading.sheets import HEAD_ROWS, Sheet, ignore_progress
from caesgui.prices.reading.size_limits import FREE_CELLS, MOST_PACKING, grid_cost, is_too_empty, most_unpacked
from caesgui.prices.reading.text import Bytes, listed, to_utf8
from caesgui.prices.reading.unpacker import Source
from solver.errors import InputError, suggest

MOST_PARQUET_CELLS = 300_000_000
_STYLES = "xl/styles.xml"


def sheets_in(
    source: Source, options: ImportOptions, progress: Callable[[float], None] = ignore_progress
) -> list[Sheet]:
    """The kind of file is told by its first bytes, whatever its name. `progress` takes the share that has been read."""
    data = bytes(source.data[:200])
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = _workbook(source, options, progress)
    elif data.startswith(b"PAR1"):
        sheets = [_parquet(source, options)]
    elif re.match(rb"[\s\0\xef\xbb\xbf\xff\xfe]*<\0?[!?a-zA-Z]", data):
        return [_web_page(source, options)]
    else:
        sheet = Sheet.from_text(source.name, source.data, options)
        sheet.progress = progress
        return [sheet]
    for sheet in sheets if options.encoding else ():
        sheet.overrule("encoding", "It is not a text file")
    return sheets


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime):
        return str((cell + timedelta(milliseconds=500)).replace(microsecond=0))
    if isinstance(cell, timedelta):
        return "{}:{:02d}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)


def _workbook(source: Source, options: ImportOptions, progress: Callable[[float], None]) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        check_extents(source.data, options.sheet)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        if options.sheet and options.sheet not in book.sheet_names:
            raise InputError(f"There is no sheet '{options.sheet}'.", suggest(options.sheet, book.sheet_names))
        names = [options.sheet] if options.sheet else book.sheet_names
        grids, sign = {}, _format_sign(source.data)
        for name in names:
            grids[name] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            progress(len(grids) / len(names))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # the reader is written in Rust, and its panics are not Exceptions
        raise InputError("The workbook is damaged, or protected by a password.", "Open it and save it again.") from None
    return [
        Sheet(
            f"{source.name}, sheet {name}",
            [[cell if type(cell) is str else _text(cell) for cell in row] for row in grid],
            options,
            tab=name,
            format_sign=sign,
            tabs=tuple(book.sheet_names),
            heeded={"sheet"},
        )
        for name, grid in grids.items()
        if grid
    ]


def _format_sign(data: Bytes) -> str:
    """The reader gives no cell's format, so this is of the whole workbook."""
    if data[:2] != b"PK":
        return ""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        styles = archive.read(_STYLES).decode(errors="replace") if _STYLES in archive.NameToInfo else ""
    formats = " ".join(re.findall(r'formatCode="([^"]*)"', styles))
    signs = {code or sign for code, sign in re.findall(r"\[\$([^]\[-]+)[]-]|([€£¥])", formats)}
    return signs.pop() if len(signs) == 1 else ""


def _parquet(source: Source, options: ImportOptions) -> Sheet:
    try:
        file = pq.ParquetFile(pa.BufferReader(source.data))
        _check_parquet(file.metadata, len(source.data))
        flat = [column.name for column in file.schema_arrow if not pa.types.is_nested(column.type)]
        read = file.read(flat)
        names = [
            "timestamp" if name == "__index_level_0__" and pa.types.is_timestamp(read[name].type) else name
            for name in flat
        ]
        columns = pa.table([_as_text(read[name]) for name in flat], names=[str(at) for at in range(len(flat))])
        head = [list(row.values()) for row in columns.slice(0, HEAD_ROWS).to_pylist()]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError):
        raise InputError("The Parquet file is damaged.", "Write or download it again.") from None
    nested = [name for name in file.schema_arrow.names if name not in flat]
    notes = [f"These columns hold lists or records, and were left out: {listed(nested)}."] * bool(nested)
    return Sheet(source.name, [names, *head], options, columns=columns, notes=notes)


def _check_parquet(about: Any, size: int) -> None:
    cells = about.num_rows * about.num_columns
    if cells > MOST_PARQUET_CELLS:
        raise InputError(f"It has more cells than the limit of {MOST_PARQUET_CELLS:,}.", "Split it.")
    unpacked = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    if cells > FREE_CELLS + MOST_PACKING * size or unpacked > most_unpacked(size):
        raise InputError(
            f"Its {size:,} bytes unpack to {about.num_rows:,} rows, so nearly all of it is empty or repeated.",
            "Write it again without the empty or repeated rows.",
        )


def _as_text(column: Any) -> Any:
    if pa.types.is_timestamp(column.type):
        stamps = pc.dictionary_encode(column.cast(pa.timestamp("s", column.type.tz), safe=False).combine_chunks())
        column = pa.array(stamps.dictionary.to_pandas().astype(str).tolist(), pa.string()).take(stamps.indices)
    return pc.fill_null(column.cast(pa.string()), "")


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: Any) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
        self._in_cell = bool(self.rows and self.rows[-1]) and (self._in_cell or tag in ("td", "th"))

    def handle_endtag(self, tag: str) -> None:
        self._in_cell = self._in_cell and tag not in ("td", "th", "tr")

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self.rows[-1][-1] += data


def _web_page(source: Source, options: ImportOptions) -> Sheet:
    """Some operators' .xls files are HTML tables, and a failed download is often an XML or HTML message."""
    data, guessed = to_utf8(source.data, options.encoding)
    text = str(data, "utf-8")
    if failure := re.search(r"<(?:\w+:)?ERR_DESC>([^<]{0,200})", text):
        raise InputError(f"It is the operator's error message, and has no prices: '{failure[1]}'.", "Repeat the query.")
    parser = _TableParser()
    try:
        parser.feed(text)
    except AssertionError:  # how the standard parser gives up on some declarations
        parser.rows = []
    if not (rows := parser.rows or _records(text)):
        raise InputError("It is an XML or web page with no table of prices.", "Download the CSV form.")
    sheet = Sheet(source.name, rows, options, delimiter=";")
    sheet.say_encoding(source.data, guessed)
    return sheet


def _records(text: str) -> list[list[str]]:
    """The table of an XML file whose root holds an element for each row, with one within it for each cell."""
    if "<!DOCTYPE" in text or "<!ENTITY" in text:  # entities can swell a small file without bound
        return []
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError:
        return []
    flat = [row for row in root if len(row) and not any(map(len, row))]
    records = [{cell.tag.rpartition("}")[2]: cell.text or "" for cell in row} for row in flat]
    names = list(dict.fromkeys(name for record in records for name in record))
    if len({row.tag for row in flat}) != 1 or is_too_empty(grid_cost(len(flat), len(names)), sum(map(len, flat))):
        return []
    return [names, *([record.get(name, "") for name in names] for record in records)]
