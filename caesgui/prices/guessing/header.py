"""Where a table's header is, and what the text around it says."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations

from caesgui.prices.import_options import ask
from caesgui.prices.parsing.grids import grid_columns
from caesgui.prices.parsing.hours import is_range
from caesgui.prices.parsing.numbers import is_number
from caesgui.prices.parsing.stamps import DATED
from caesgui.prices.parsing.units import TO_MMBTU, TO_MWH, Unit, is_only_a_unit, unit_in
from caesgui.prices.parsing.words import LONGEST_TEXT
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.reading.text import key_of
from solver.errors import InputError

_TIME = r"time|date|datum|stamp|day|month|period|interval|start|begin|zeit|fecha|tag|data|tid|utc"
DATE_PARTS = ("year|yr|jahr|année|año|anno", "month|monat|mois|mes|mese", "day|tag|jour|d[ií]a|giorno")
_PATTERN = r"(?i)\W?[hmsdtjy]{2,4}(\W[hmsdtjy]{2,4}){1,5}\W?"  # of a date or a time, such as hh:mm
Statement = tuple[str, str]  # a text, and where it stands


def is_date(cell: str, name: str = "") -> bool:
    if is_number(cell) and not re.fullmatch(r"\d\d?\.\d\d?\.\d{4}", cell):
        serial = re.fullmatch(r"[2-6]\d{4}([.,]\d+)?|(19|20)\d{6}(\d\d){0,3}|1\d{9}(\d{3})?", cell)
        return bool(serial and re.search(_TIME, key_of(name)))
    return bool(re.search(DATED, cell)) and not is_range(cell) and not re.fullmatch(r"\d+[.,]\d+ ?[^\d\s.]+", cell)


def _is_grid_header(row: list[str]) -> bool:
    seconds = list(dict.fromkeys(grid_columns(row).values()))
    return (
        len(seconds) >= 23
        and seconds in (sorted(seconds), sorted(seconds, reverse=True))
        and not any(map(is_date, filter(None, row)))
    )


def find_header(sheet: Sheet) -> int | None:
    """The row above the first run of data, counted from 0; −1 if the data starts at once; None if there is no data."""
    if sheet.options.header_row is not None:
        return sheet.options.header_row - 1
    head = sheet.head
    if (grid := next((number for number, row in enumerate(head[:-1]) if _is_grid_header(row)), None)) is not None:
        return grid
    filled = [sum(map(bool, row)) for row in head]
    is_data = [any(map(is_number, filter(None, row))) for row in head]
    widths = sorted(width for width, data in zip(filled, is_data, strict=True) if data)
    if not widths:  # the prices may begin further down
        first = next((at for at in range(len(head) - 20) if all(map(_dated, head[at:]))), 0)
        return first - 1 if first and filled[first - 1] > 1 else None
    usual = widths[len(widths) // 2]
    full = (at for at, row in enumerate(head) if is_data[at] and (filled[at] >= usual or _dated(row)))
    first = next((at for at in full if _mostly_values(head[at])), is_data.index(True))
    while (
        first
        and _dated(head[first])
        and _dated(head[first - 1])[:1] == _dated(head[first])[:1]
        and _is_like(head[first - 1], head[first])
    ):
        first -= 1  # a row with its time and no price
    above = [at for at in range(first) if filled[at] >= max(usual - 1, min(usual, 2)) or _is_units(head[at])]
    while len(above) > 1 and above[-2] == above[-1] - 1 and _is_units(head[above[-1]]):
        above.pop()
    return above[-1] if above else -1


def _dated(row: list[str]) -> list[int]:
    return [at for at, cell in enumerate(row) if cell and is_date(cell)]


def _is_like(row: list[str], other: list[str]) -> bool:
    """Whether their first dates have one shape, as a title's date and a stamp seldom have."""
    at = _dated(other)[0]
    shapes = {re.sub(r"[^\W\d]+|\d+", "0", each[at]) for each in (row, other)}
    return len(shapes) == 1 and (len(row) >= len(other) - 1)


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row[1:] if re.search(r"[\w$€£]", cell)]
    return (
        bool(cells)
        and all(is_only_a_unit(cell) or "/" in cell or len(cell) < 4 or re.fullmatch(_PATTERN, cell) for cell in cells)
        and any(is_only_a_unit(cell) or "/" in cell for cell in cells)
    )


def _mostly_values(row: list[str]) -> bool:
    return 2 * sum(is_number(cell) or is_date(cell) for cell in row if cell) >= min(sum(map(bool, row)), 4)


def column_names(sheet: Sheet, header: int) -> list[str]:
    """Unnamed columns are called by their number."""
    head = sheet.head
    named = head[header] if 0 <= header < len(head) else []
    width = len(named) or max(map(len, head[-20:]), default=0)
    return [named[at] if at < len(named) and named[at] else str(at + 1) for at in range(width)]


class Surroundings:
    """The words about a table: its headings, the rows next to them, its title and its footer."""

    def __init__(self, sheet: Sheet, header: int) -> None:
        self.sheet, self.header, self.names = sheet, header, column_names(sheet, header)

    @staticmethod
    def _is_words(row: list[str]) -> bool:
        return not any(is_number(cell) or is_date(cell) for cell in row if cell)

    @cached_property
    def _beside(self) -> list[tuple[list[str], str]]:
        """Rows that say more of each column."""
        head, header, rows = self.sheet.head, self.header, []
        for row in head[header + 1 : header + 4] if header >= 0 else ():
            if not self._is_words(row):
                break
            rows.append((row, "the row of units"))
        above = head[header - 1] if 0 < header <= len(head) else []
        is_by_column = any(above[1:]) and (not above[0] or (key_of(above[0]) in ("unit", "units") and any(above[2:])))
        if is_by_column and self._is_words(above):
            rows.append((above, "the row above its heading"))
        return rows

    def of_column(self, at: int) -> list[Statement]:
        if at >= len(self.names):
            return []
        beside = [(row[at], source) for row, source in self._beside if at < len(row) and row[at]]
        return [(self.names[at], "its heading"), *beside]

    def heading(self, at: int) -> str:
        """With what stands above and below it."""
        return " ".join(text for text, _ in self.of_column(at))[:LONGEST_TEXT]

    @cached_property
    def remarks(self) -> list[Statement]:
        """The clauses of the title and the footer, and the sheet's name."""
        sheet = self.sheet
        top = [row for row in sheet.head[: max(self.header, 0)] if all(row is not each for each, _ in self._beside)]
        own = sheet.head[: self.header + 4]
        foot = [row for row in sheet.foot() if self._is_words(row) and row not in own]

        def clauses(rows: list[list[str]], source: str) -> Iterator[Statement]:
            for row in rows:
                for clause in re.split(r"[,;|]|\. | and | und ", ", ".join(filter(None, row))):
                    yield clause.strip()[:LONGEST_TEXT], source

        found = (
            *clauses(top, "the title"),
            *clauses(foot, "the footer"),
            (sheet.tab, "the sheet's name"),
            (sheet.format_sign, "the cells' format"),
        )
        return [each for each in found if each[0]]

    def said(self, read: Callable[[str], str]) -> tuple[str, str]:
        """What `read` finds in the remarks, and where; nothing if they disagree."""
        found = {value: source for text, source in reversed(self.remarks) if (value := read(text))}
        return next(iter(found.items())) if len(found) == 1 else ("", "")

    def unit(self, kind: str, own: Unit, has_power: bool) -> Unit:
        """A column's `own` unit, filled in from the remarks. Beside power prices, a title's MWh are not the gas's."""
        if own.per and len(own.currencies) == 1:
            return own
        is_guest = kind == "gas" and has_power
        fits = TO_MWH.keys() if kind != "gas" else TO_MMBTU.keys() - (TO_MWH.keys() if is_guest else ())
        stated = [replace(unit, source=source) for text, source in self.remarks if (unit := unit_in(text))]
        stated = [
            unit
            for unit in stated
            if (unit.is_rate and unit.per in fits) or (unit.is_money and not unit.per and not is_guest)
        ]
        if own.per:  # only its currency is open
            stated = [replace(unit, per="", is_rate=False) for unit in stated if unit.shares_money(own)]
        for unit in self._agreed(stated, "gas_unit" if is_guest else "unit"):
            if not own.per and unit.per and not unit.shares_money(own):
                raise InputError(
                    f"The money of {own.source} is not that of the unit in {unit.source}.", "Correct one of them."
                )
            own = own.beside(unit)
        return own

    def _agreed(self, stated: list[Unit], unit_option: str) -> list[Unit]:
        """Of remarks that contradict one another, those that the options choose."""
        for one, other in combinations(stated, 2):
            if one.contradicts(other):
                option = unit_option if one.per and other.per and one.per != other.per else "currency"
                given = getattr(self.sheet.options, option)
                if not given:
                    raise ask(option, "The text around the table names more than one unit or currency.", "Say which")
                return [each for each in stated if given == each.per or given in each.currencies][:1]
        return stated
