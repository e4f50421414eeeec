"""Where the years, the headings and the notes of a forward curve stand in a sheet."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from caesgui.prices.curve_headings import BY_YEAR, QUANTITIES, check_yearly, heading_of
from caesgui.prices.parsing.numbers import is_number
from caesgui.prices.parsing.units import is_only_a_unit
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.reading.text import key_of, trimmed
from solver.errors import InputError, located

_YEAR = re.compile(r"(?i)(?:(?:cal|cy)\W?)?((?:19|20|21)\d\d)(?:[aefp]|[.,]0+|-(?:01-01|12-31)(?: 00:00:00)?)?")
_REMARKS = "(remark|comment|note|source)s?"
_MOST_CELLS = 100_000


class Cell(NamedTuple):
    line: int  # counts from 0
    text: str


Grid = list[list[Cell]]


@dataclass(frozen=True)
class Strip:
    """A column, or a row if the years run across."""

    heading: str
    cells: list[Cell]

    @property
    def is_empty(self) -> bool:
        return not any(cell.text for cell in self.cells)


@dataclass(frozen=True)
class Layout:
    years: list[Cell]
    strips: list[Strip]
    notes: list[Cell]  # the titles above, and the remarks below


def year_in(text: str) -> int | None:
    return int(found[1]) if (found := _YEAR.fullmatch(text)) else None


def _is_value(text: str) -> bool:
    return is_number(text.rstrip("%x×"))


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell.text]


def _note(row: list[Cell]) -> Cell:
    return Cell(row[0].line, " ".join(cell.text for cell in _filled(row)))


def layout_of(sheet: Sheet) -> Layout:
    """A sheet with no table by year is all notes."""
    grid = _grid(sheet)
    first = next((at for at, row in enumerate(grid) if _starts_the_table(row)), None)
    if first is None:
        return Layout([], [], list(map(_note, grid)))
    at = next(at for at, cell in enumerate(grid[first]) if year_in(cell.text))
    are_years = [bool(year_in(cell.text)) for cell in grid[first] if year_in(cell.text) or _is_value(cell.text)]
    if sum(are_years) > 1 and all(are_years) and grid[first + 1 :] and not year_in(grid[first + 1][at].text):
        return _across(grid, first, at)
    return _down(grid, first, at)


def _grid(sheet: Sheet) -> Grid:
    """Without its empty rows and columns."""
    rows = [(line, texts) for line, row in enumerate(sheet.all_rows()) if any(texts := trimmed(row))]
    used = sorted({at for _, texts in rows for at, text in enumerate(texts) if text})
    if sheet.columns is not None or len(rows) * len(used) > _MOST_CELLS:
        raise InputError("It is too large to be a forward curve, or is no sheet.", BY_YEAR)
    return [[Cell(line, texts[at] if at < len(texts) else "") for at in used] for line, texts in rows]


def _starts_the_table(row: list[Cell]) -> bool:
    years = [cell for cell in row if year_in(cell.text)]
    return bool(years) and len(years) + sum(_is_value(cell.text) for cell in row if cell not in years) > 1


def _down(grid: Grid, first: int, at: int) -> Layout:
    for row in grid[:first]:  # a price may look like a year
        at = next((own for own, cell in enumerate(row) if key_of(cell.text) == "year" and _filled(row)[1:]), at)
    while first and year_in(grid[first - 1][at].text):
        first -= 1
    end = len(grid)
    while not any(cell.text[:1].isdigit() or _is_value(cell.text) for cell in grid[end - 1]):
        end -= 1
    top = first
    while top and _is_heading_row(grid[top - 1], is_nearest=top == first):
        top -= 1
    heads, body = grid[top:first], grid[first:end]
    with located(f"line {grid[top][0].line + 1}"):
        check_yearly(" ".join(row[at].text for row in heads))
    others = [own for own in range(len(grid[0])) if own != at]
    columns = [[row[own] for row in body] for own in others]
    headings = _headings([[row[own].text for own in others] for row in heads]) if heads else _in_order(columns, at)
    notes = [*map(_note, grid[:top] + grid[end:]), *(row[at] for row in heads)]
    strips = list(map(Strip, headings, columns))
    remarks = [strip for strip in strips if re.fullmatch(_REMARKS, key_of(strip.heading))]
    notes += [cell for strip in remarks for cell in strip.cells if cell.text]
    return Layout([row[at] for row in body], [strip for strip in strips if strip not in remarks], notes)


def _is_heading_row(row: list[Cell], is_nearest: bool) -> bool:
    if not _filled(row[1:]):
        return False
    said = [(heading_of(cell.text), cell.text) for cell in _filled(row)]
    return is_nearest or any(
        ((each.case or each.quantity) and not each.unknown) or is_only_a_unit(text) or key_of(text) == "year"
        for each, text in said
    )


def _in_order(columns: list[list[Cell]], year_at: int) -> list[str]:
    if year_at or len(columns) > len(QUANTITIES):
        raise InputError(
            "The table has no headings, and is not year, energy, spread, reserves and gas.", "Give each column one."
        )
    return list(QUANTITIES[: len(columns)])


def _headings(rows: list[list[str]]) -> list[str]:
    """A merged cell is stored in its first column, and holds for those after it that do not say otherwise."""
    merged, headings = [""] * len(rows), []
    for own in zip(*rows, strict=True):
        said = heading_of(" ".join(own))
        for at, text in enumerate(own):
            above = heading_of(merged[at])
            holds = above.unknown or (above.case and not said.case) or (above.quantity and not said.quantity)
            merged[at] = text or (merged[at] if holds else "")
        headings.append(" ".join(dict.fromkeys(filter(None, merged))) if any(own) else "")
    return headings


def _across(grid: Grid, first: int, at: int) -> Layout:
    """A row with a label and no values heads the rows below it."""
    if not at:
        raise InputError("The rows have no headings.", "Name each in a first column: energy, spread, reserves or gas.")
    used = [own for own in range(at, len(grid[0])) if any(row[own].text for row in grid[first:])]
    notes = [*map(_note, grid[:first]), _note(grid[first][:at])]
    end = max(own for own, row in enumerate(grid) if _filled(row[at:])) + 1
    body = grid[first + 1 : end]
    sections = ["" if _filled(row[at:]) else _note(row).text for row in body]
    of_cases = [text * (not heading_of(text).quantity) for text in sections]
    of_quantities = [text * bool(heading_of(text).quantity and not heading_of(text).case) for text in sections]
    headings = _headings([of_cases, of_quantities, *([row[own].text for row in body] for own in range(at))])
    strips = [Strip(heading, [row[own] for own in used]) for heading, row in zip(headings, body, strict=True)]
    return Layout([grid[first][own] for own in used], strips, [*notes, *map(_note, grid[end:])])
