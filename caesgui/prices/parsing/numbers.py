"""Numbers as people write them: either decimal mark, thousands separators, currency signs, negatives in brackets."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from caesgui.prices.currency_names import EVIDENT_CODES
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.units import unit_in
from caesgui.prices.reading.sheets import Column, Table
from solver.errors import InputError
from solver.inputs.market import Floats

_BLANKS = {
    "",
    "-",
    "–",
    "—",
    "--",
    ".",
    "na",
    "n/a",
    "#n/a",
    "#nv",
    "n/e",
    "n.a.",
    "nan",
    "null",
    "none",
    "missing",
    "w",
    "\\n",
}
_SIGNS = rf"[€£¥¢₹₺₩]|[A-Z]{{0,3}}\$|{'|'.join(EVIDENT_CODES)}|kr\.?|zł|Kč|ct$|(?<=\d)p$"
_SIGN_WORDS = {"ct": "eurocent", "p": "pence"}
_UNSEEN = re.compile(r"[\ufeff\u200b\u200e\u200f\x00\x1a]")
_DRESSING = re.compile(rf"[\s'’\"=]|{_SIGNS}")
_DIGITS = re.compile(r"[.,]?\d.*\d", re.DOTALL)  # from the first to the last
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[ \xa0\u2007\u2009\u202f'’]\d{3})+(?:[.,]\d+)?")
LARGEST = 1e12


def _form(mark: str, separator: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{separator}]\d{{2,3}})*[{separator}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_FORMS = {"point": _form(".", ","), "comma": _form(",", ".")}


def has_sign(text: str) -> bool:
    return re.search(_SIGNS, text) is not None


def signs_in(table: Table, column: Column) -> str:
    """The currency sign that a column's cells carry, once `numbers` has read them."""
    return table.signs.get(table.index(column), "")


def _keep_sign(table: Table, column: Column, cells: list[str]) -> None:
    signs = dict.fromkeys(_SIGN_WORDS.get(sign, sign) for cell in cells for sign in re.findall(_SIGNS, cell))
    units = [unit_in(sign) for sign in signs]
    if any(not unit.shares_money(units[0]) or unit.scale != units[0].scale for unit in units):
        raise InputError(
            f"The column '{table.names[table.index(column)]}' has prices in {' and '.join(signs)}.",
            "Give them all in one.",
        )
    table.signs[table.index(column)] = " ".join(signs)


def is_split(text: str) -> bool:
    """Whether a space, an apostrophe or a sign stands between digits, other than to group thousands."""
    digits = _DIGITS.search(text)
    return digits is not None and bool(_DRESSING.search(digits[0])) and not _GROUPED.fullmatch(digits[0])


def _bare(text: str) -> str:
    """Without its dressing. Split digits stay split, and so are no number."""
    text, dressed = _DRESSING.subn("", seen := _UNSEEN.sub("", text))
    if dressed and is_split(seen):
        return seen
    if text.casefold() in _BLANKS:
        return ""
    text = text.replace("−", "-").replace("–", "-")
    if text[0] == "(" and text[-1] == ")":
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text[-1] == "-" else text


def _marks(text: str) -> list[str]:
    """The decimal marks under which this is a number."""
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def is_number(text: str) -> bool:
    return bool(_marks(_bare(text)))


def _mark_nearby(table: Table) -> str | None:
    """The decimal mark that the sheet's first rows show, if they show only one."""
    rows = table.sheet.rows[table.header_row + 1 : table.header_row + 25]
    shown = {marks[0] for row in rows for cell in row[:40] if len(marks := _marks(_bare(cell))) == 1}
    return shown.pop() if len(shown) == 1 else None


def numbers(table: Table, column: Column) -> Floats:
    """A column's values, NaN where blank."""
    stated, values = table.options.decimal, None
    if not table.sheet.delimiter:  # a workbook's numbers need no reading, unless they are kept as text
        values = _plain(table, column)
        if values is not None and stated == "comma":
            table.sheet.overrule("decimal", "Its numbers are stored as numbers, with no decimal mark to read")
        elif values is None:
            table.sheet.heed("decimal")
    elif stated == "point" or (stated is None and table.sheet.delimiter != ";"):
        values = _plain(table, column)
        # Only whole numbers, or all with three decimals, could be thousands written with points.
        if values is not None and stated is None and _could_be_thousands(table, column):
            values = None
    if values is None:
        values = _dressed(table, column, stated)
    if (wild := np.flatnonzero(np.abs(values) > LARGEST)).size:
        raise _not_a_number(table, column, int(wild[0]))
    return values


def _plain(table: Table, column: Column) -> Floats | None:
    cells = table.cells(column)
    empty = pc.equal(cells, "")
    if pc.any(empty).as_py():
        cells = pc.if_else(empty, None, cells)
    for _ in range(2):
        try:
            return np.asarray(pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False))
        except pa.ArrowInvalid:
            cells = pc.ascii_trim_whitespace(cells)
    return None


def _could_be_thousands(table: Table, column: Column) -> bool:
    texts = table.cells(column)[:25].to_pylist()
    return all(len(_marks(text)) != 1 for text in texts) and _mark_nearby(table) == "comma"


def _dressed(table: Table, column: Column, stated: str | None) -> Floats:
    codes, cells = table.distinct(column)
    texts = [_bare(text) for text in cells.to_pylist()]
    _keep_sign(
        table,
        column,
        [text for text, bare in zip(cells.to_pylist(), texts, strict=True) if text != bare and _marks(bare)],
    )
    marks = [_marks(text) if text else list(_FORMS) for text in texts]
    shown = np.array([own[0] if len(own) == 1 else "" for own in marks], dtype=str)
    votes = {mark: int((shown == mark).sum()) for mark in _FORMS}
    mark = stated or (
        max(votes, key=votes.__getitem__) if any(votes.values()) else table.usual_mark or _mark_nearby(table)
    )
    if mark is None:
        unsure = [at for at, text in enumerate(texts) if marks[at] and ("." in text or "," in text)]
        if unsure and (table.sheet.delimiter == ";" or any("," in texts[at] for at in unsure)):
            place = table.place(int(np.argmax(codes == unsure[0])), column)
            cause = f"'{texts[unsure[0]]}' may have a decimal mark or a thousands separator."
            raise ask("decimal", cause, "Say whether the decimal mark is a point or a comma", place)
        mark = "point"
    wrong = np.array([mark not in own for own in marks], dtype=bool)
    if wrong.any():
        row = int(np.argmax(wrong[codes]))
        raise _not_a_number(table, column, row, mark if marks[codes[row]] else "")
    plain = str.maketrans(",", ".", ".") if mark == "comma" else str.maketrans("", "", ",")
    return np.array([float(text.translate(plain) or "nan") for text in texts])[codes]


def _not_a_number(table: Table, column: Column, row: int, mark: str = "") -> InputError:
    text = table.row(row)[table.index(column)]
    detail = f" with a decimal {mark}, as the others are" if mark else ""
    return InputError(
        f"'{text[:40]}' is not a number{detail}.", "Correct it, or empty the cell.", place=table.place(row, column)
    )
