"""From bytes in any encoding to UTF-8, and from that to rows of cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import dropwhile

import numpy as np

from solver.errors import InputError

Bytes = bytes | memoryview

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECIMAL_COMMA = re.compile(r"-?\d+(,\d+)?(e-\d+)?")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a\x00"


def to_utf8(data: Bytes, encoding: str | None = None) -> tuple[Bytes, str]:
    """The text as UTF-8 with no byte-order mark, and the name of the code page if it had to be guessed."""
    marked, guessed = _wide_encoding(data), ""
    if marked is None and _is_utf8(data):
        text: Bytes = data
    else:
        if not (marked or encoding):
            guessed = _code_page(bytes(data[:1_000_000]))
        text = str(data, marked or encoding or guessed, errors="replace").encode()
    if re.search(rb"[\x00-\x08]", bytes(text[:4096]).rstrip(b"\0")):
        raise InputError("It is not a text file or a table.", "Save it as CSV.")
    while text[:3] == codecs.BOM_UTF8:
        text = text[3:]
    return text, guessed


def _wide_encoding(data: Bytes) -> str | None:
    start = bytes(data[:4096])
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if marked is None and start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return marked


def other_encoding(data: Bytes, given: str) -> str:
    """The encoding that the text is evidently in, if that is not the one given."""
    is_plain = np.frombuffer(data, np.uint8).max(initial=0) <= 127
    own = _wide_encoding(data) or ("utf-8" if _is_utf8(data) else "")
    if not own or codecs.lookup(given).name.startswith(own[:6]):
        return ""
    return "" if own == "utf-8" and is_plain and "a".encode(given) == b"a" else own[:6].upper()


def _is_utf8(data: Bytes) -> bool:
    try:
        if np.frombuffer(data, np.uint8).max(initial=0) > 127:
            str(data, "utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    """Scattered accents are western Windows text, which statistical detection gets wrong on so few letters."""
    as_utf8 = data.decode(errors="replace")
    if 10 * as_utf8.count("\ufffd") < len(re.findall(r"[^\0-\x7f]", as_utf8)):
        return "utf-8"  # with a stray byte
    with suppress(UnicodeDecodeError):
        if re.search("[ぁ-ヿ]{2}|円/|[一-鿿]{2}[ぁ-ヿ]", data[: data.rfind(b"\n") + 1 or None].decode("cp932")):
            return "cp932"
    if not re.search(rb"[\x80-\xff]{3}", re.sub(rb"[\x80\x91-\x97\xa0\xa3]", b" ", data)):
        return "cp1252"  # dashes, signs and spaces may come in runs, but accented letters seldom do
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return best.encoding if best else "cp1252"


def split_rows(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        return list(reader)
    except csv.Error:
        if '"' not in text:
            limit = f"A cell is longer than the limit of {csv.field_size_limit():,} characters."
            raise InputError(limit, "Delete what is no part of the table.", place=f"line {reader.line_num}") from None
        raise InputError(
            "A quotation mark is never closed.",
            "Remove it, or save the file again.",
            place=f"before line {reader.line_num}",
        ) from None


def trimmed(cells: Iterable[str]) -> list[str]:
    return [cell and cell.strip().strip(_INVISIBLE).strip() for cell in cells]


def find_delimiter(start: str) -> str:
    """The comma comes last, because it may be a decimal mark."""
    has_bars = start.count(",") <= start.count("|") or re.search(r"(?m)^[^,\n]*\|[^,\n]*$", start)
    for delimiter in ";\t|" if has_bars else ";\t":
        if delimiter not in start:
            continue
        rows = [[cell for cell in trimmed(row) if cell] for row in split_rows(start, delimiter)]
        rows = [row for row in rows if row and re.search(r"\d", "".join(row))]
        if 2 * sum(len(row) > 1 and row[0][-1] not in ",;" for row in rows) > len(rows):
            return delimiter
    if ";" in start and "," not in start:
        return ";"
    words = start.split()
    values = list(dropwhile(lambda word: not _DECIMAL_COMMA.fullmatch(word), words))
    heading = words[: len(words) - len(values)]
    if heading and values and "," not in "".join(heading) and all(map(_DECIMAL_COMMA.fullmatch, values)):
        return ";"  # one heading over one column, with decimal commas
    return ","


def listed(names: Sequence[str], most: int = 20, between: str = ", ") -> str:
    """All of them, or the first few and a count of the rest."""
    return between.join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def key_of(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return name and re.sub(r"[\W_]+", "", folded(name))


def folded(name: str) -> str:
    """What two spellings of one name have in common."""
    return unicodedata.normalize("NFKC", name).casefold()
