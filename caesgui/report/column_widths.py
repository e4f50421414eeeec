"""Fitting a table's columns to a page."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Protocol

from caesgui.pages.parts import Column, Table
from caesgui.report.printed_blocks import Look, Style

PAD_X, PAD_Y = 3.0, 1.75  # inside a cell
_INSET = 8.0
_MOST_NAMING = 4
_LONGEST_WORD = 90.0  # a longer one is broken if room is short
_SLACK = 1.5  # for a word processor that measures text a little differently


class Ruler(Protocol):
    def width(self, text: str, look: Look) -> float: ...

    def lines(self, text: str, look: Look, width: float) -> list[str]: ...


@dataclass(frozen=True)
class Fit:
    widths: list[float]
    style: Style


def heading_of(column: Column) -> str:
    return "\n".join(filter(None, (column.label, column.unit)))


def insets(table: Table) -> list[float]:
    """Of each column: text keeps its distance from figures to its left."""
    are_figures = [column.digits is not None for column in table.columns]
    return [_INSET * (before and not own) for before, own in pairwise([False, *are_figures])]


def cell_texts(table: Table) -> list[list[str]]:
    return [[column.text(cell) for column, cell in zip(table.columns, row, strict=True)] for row in table.rows]


def _needs(table: Table, style: Style, ruler: Ruler) -> tuple[list[float], list[float]]:
    """Each column's width if its text is wrapped at every space, and if only its heading is."""
    look, cells, least, whole = style.value, cell_texts(table), [], []
    bold = replace(look, bold=True)
    for at, (column, inset) in enumerate(zip(table.columns, insets(table), strict=True)):
        around = 2 * PAD_X + _SLACK + inset
        texts = {(row[at], bold if table.is_marked(line, at) else look) for line, row in enumerate(cells)}
        words = {(word, own) for text, own in texts for word in text.replace("\n", " ").split(" ")}
        words |= {(word, bold) for word in (*column.label.split(" "), column.unit)}
        widest = min(max(ruler.width(*each) for each in words), _LONGEST_WORD)
        least.append(widest + around)
        whole.append(max([widest, *(ruler.width(*each) for each in texts)]) + around)
    return least, whole


def fitted(table: Table, width: float, ruler: Ruler) -> Fit:
    """Short texts stay whole, and long ones share what is left."""
    style = Style.CELL
    least, whole = _needs(table, style, ruler)
    if sum(least) > width or (len(least) > 6 and sum(whole) > width):
        style = Style.SMALL_CELL
        least, whole = _needs(table, style, ruler)
    if sum(whole) <= width:
        return Fit([each + (width - sum(whole)) / len(whole) for each in whole], style)
    low, high = 0.0, width
    for _ in range(20):
        level = (low + high) / 2
        # The square root gives a column of sentences more than one of phrases, but not all.
        widths = [max(a, min(b, level * (b / width) ** 0.5 * 3)) for a, b in zip(least, whole, strict=True)]
        low, high = (low, level) if sum(widths) > width else (level, high)
    return Fit([each * width / sum(widths) for each in widths], style)


def fits_whole(table: Table, width: float, ruler: Ruler) -> bool:
    return len(table.rows) <= 14 and sum(_needs(table, Style.CELL, ruler)[1]) <= width


def _of_columns(table: Table, kept: list[int]) -> Table:
    marks = [(row, at) for row in range(len(table.rows)) for at, own in enumerate(kept) if table.is_marked(row, own)]
    rows = [[row[at] for at in kept] for row in table.rows]
    return replace(table, columns=[table.columns[at] for at in kept], rows=rows, marked=None, differing=marks, note="")


def _naming_columns(table: Table) -> int:
    """How many of the first columns it takes to tell the rows apart; past the first, only those of text count."""
    cells, count = cell_texts(table), 1
    while count < min(len(table.columns) - 1, _MOST_NAMING) and table.columns[count].digits is None:
        if len({tuple(row[:count]) for row in cells}) == len(cells):
            break
        count += 1
    return count


def narrowed(table: Table, width: float, ruler: Ruler) -> list[Table]:
    """One that is too wide for a page goes on below, with the columns that name its rows again."""
    needs, naming = _needs(table, Style.SMALL_CELL, ruler)[0], _naming_columns(table)
    first, others = sum(needs[:naming]), needs[naming:]
    for each in dict.fromkeys(-(-len(others) // count) for count in range(1, len(others) + 1)):
        starts = range(0, len(others), each)
        if all(first + sum(others[at : at + each]) <= width for at in starts):
            break
    if not others or each == len(others):
        return [table]
    parts = [_of_columns(table, [*range(naming), *range(naming, len(table.columns))[at : at + each]]) for at in starts]
    parts[1:] = [replace(part, title=f"{table.title} (continued)") for part in parts[1:]]
    return [*parts[:-1], replace(parts[-1], note=table.note)]
