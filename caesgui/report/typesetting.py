"""Blocks as strips of ink, between which a page may end. It reckons as Word does, so both break pages alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from caesgui.report.column_widths import PAD_X, PAD_Y, Ruler, cell_texts, fitted, heading_of, insets
from caesgui.report.printed_blocks import (
    GAP,
    MARK,
    MUTED,
    RULE,
    TINT,
    Block,
    Cards,
    Contents,
    Facts,
    Grid,
    Look,
    Masthead,
    NewPage,
    Pair,
    Paragraph,
    Plot,
    Style,
    card_texts,
)

RULE_WIDTH = 0.5
FACT_LABEL_WIDTH = 62.0
CARD_PAD = 5.0
ABOVE = 4.0  # a table, and the key figures
SUBENTRY_INDENT = 16.0
_NUMBER_WIDTH = 28.0  # of the contents' page numbers
_WHOLE_TABLE = 170.0  # a table that is no taller is never parted
_MOST_CELL_LINES = 45


@dataclass(frozen=True)
class Words:
    x: float
    y: float  # of the line's top
    text: str
    look: Look


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    colour: str


@dataclass(frozen=True)
class Picture:
    x: float
    y: float
    width: float
    height: float
    plot: Plot | None  # None for the logo


Ink = Words | Box | Picture


@dataclass
class Strip:
    height: float
    ink: list[Ink] = field(default_factory=list)
    before: float = 0  # space that is dropped at the top of a page
    keeps: bool = False  # no page ends after it
    anchor: str = ""
    headings: "Strip | None" = None  # which stand above it if it begins a page


@dataclass(frozen=True)
class _Cell:
    text: str
    look: Look
    width: float
    is_right: bool = False
    inset: float = 0
    fill: str = ""


def moved(ink: Sequence[Ink], x: float, y: float) -> list[Ink]:
    return [replace(each, x=each.x + x, y=each.y + y) for each in ink]


def height_of(strips: Sequence[Strip]) -> float:
    return sum(each.before + each.height for each in strips)


def _stacked(strips: Sequence[Strip], x: float = 0, y: float = 0) -> list[Ink]:
    ink = []
    for strip in strips:
        ink += moved(strip.ink, x, y + strip.before)
        y += strip.before + strip.height
    return ink


class Typesetter:
    def __init__(self, ruler: Ruler, pages: Mapping[str, int]) -> None:
        """`pages` has the number of each heading's page, as far as it is known."""
        self._ruler, self._pages = ruler, pages

    def strips(self, block: Block, width: float) -> list[Strip]:
        match block:
            case Paragraph():
                return self._paragraph(block, width)
            case Masthead():
                return [self._masthead(block, width)]
            case Facts():
                return self._facts(block, width)
            case Cards():
                return [self._cards(block, line, width) for line in range(len(block.lines))]
            case Contents():
                return [strip for heading in block.headings for strip in self._entry(heading, width)]
            case Plot():
                picture = Strip(block.height, [Picture(0, 0, width, block.height, block)])
                return [*self._paragraph(Paragraph(block.caption, Style.CAPTION), width), picture]
            case Grid():
                return self._grid(block, width)
            case Pair():
                left, right = (self.strips(each, (width - GAP) / 2) for each in (block.left, block.right))
                ink = _stacked(left) + _stacked(right, (width + GAP) / 2)
                return [Strip(max(height_of(left), height_of(right)) + 2, ink)]
            case NewPage():
                return []

    def _paragraph(self, paragraph: Paragraph, width: float) -> list[Strip]:
        """No page holds only the first line, or only the last."""
        look = paragraph.style.value
        lines = self._ruler.lines(paragraph.text, look, width - look.indent)
        bar: list[Ink] = [Box(0, 0, 2, look.leading + 0.1, look.bar)] if look.bar else []
        strips = [Strip(look.leading, [*bar, Words(look.indent, 0, line, look)], keeps=look.keeps) for line in lines]
        strips[0].before, strips[0].anchor = look.before, paragraph.anchor
        if strips[1:]:
            strips[0].keeps = strips[-2].keeps = True
        return strips

    def _masthead(self, masthead: Masthead, width: float) -> Strip:
        across, down = masthead.logo_size or (0, 0)
        room = width - across - GAP * bool(across)
        lines = [*self._paragraph(masthead.title, room), *self._paragraph(masthead.byline, room)]
        logo = [Picture(width - across, 0, across, down, None)] if across else []
        return Strip(max(height_of(lines), down), [*_stacked(lines), *logo])

    def _row(self, cells: Sequence[_Cell], sinks: bool = False) -> Strip:
        wrapped = [self._ruler.lines(each.text, each.look, each.width - 2 * PAD_X - each.inset) for each in cells]
        wrapped = [lines[:_MOST_CELL_LINES] + ["…"] * (len(lines) > _MOST_CELL_LINES) for lines in wrapped]
        most, left, ink = max(map(len, wrapped)), 0.0, list[Ink]()
        height = most * cells[0].look.leading + 2 * PAD_Y + RULE_WIDTH
        for cell, lines in zip(cells, wrapped, strict=True):
            ink += [Box(left, 0, cell.width + 0.2, height, cell.fill)] if cell.fill else []
            for at, line in enumerate(lines, (most - len(lines)) * sinks):
                x = cell.width - PAD_X - self._ruler.width(line, cell.look) if cell.is_right else PAD_X + cell.inset
                ink.append(Words(left + x, PAD_Y + at * cell.look.leading, line, cell.look))
            left += cell.width
        return Strip(height, [*ink, Box(0, height - RULE_WIDTH, left, RULE_WIDTH, RULE)])

    def _facts(self, facts: Facts, width: float) -> list[Strip]:
        look = Style.FACT.value
        rows = [
            self._row(
                [
                    _Cell(name, replace(look, colour=MUTED), FACT_LABEL_WIDTH),
                    _Cell(text, look, width - FACT_LABEL_WIDTH),
                ]
            )
            for name, text in facts.rows
        ]
        return [Strip(ABOVE, keeps=True), *(replace(row, keeps=True) for row in rows[:-1]), *rows[-1:]]

    def _cards(self, cards: Cards, line: int, width: float) -> Strip:
        each = width / len(cards.lines[0])
        texts = [
            [strip for text in card_texts(figure) for strip in self._paragraph(text, each - 2 * CARD_PAD)]
            for figure in cards.lines[line]
        ]
        height, ink = max(map(height_of, texts)) + 2 * CARD_PAD, list[Ink]()
        for at, strips in enumerate(texts):
            ink.append(Box(at * each, 0, each - 3 * (at < len(cards.lines[0]) - 1), height, TINT))
            ink += _stacked(strips, at * each + CARD_PAD, CARD_PAD)
        return Strip(height, ink, before=3 + 2 * ABOVE * (not line))

    def _entry(self, heading: Paragraph, width: float) -> list[Strip]:
        style = Style.ENTRY if heading.style is Style.HEADING else Style.SUBENTRY
        indent, look = SUBENTRY_INDENT * (style is Style.SUBENTRY), style.value
        strips = self._paragraph(Paragraph(heading.text, style), width - indent - _NUMBER_WIDTH)
        page, last = str(self._pages.get(heading.anchor, "")), strips[-1].ink[-1]
        assert isinstance(last, Words)
        strips = [replace(each, ink=moved(each.ink, indent, 0)) for each in strips]
        start, end = indent + self._ruler.width(last.text, look) + 4, width - self._ruler.width(page, look)
        strips[-1].ink += [Box(start, 0.72 * look.leading, end - start - 4, 0.4, RULE), Words(end, 0, page, look)]
        return strips

    def _grid(self, grid: Grid, width: float) -> list[Strip]:
        table, fit = grid.table, fitted(grid.table, width, self._ruler)
        look, bold = fit.style.value, replace(fit.style.value, bold=True)
        heads = [
            _Cell(heading_of(column), bold, own, column.digits is not None, inset, TINT)
            for column, own, inset in zip(table.columns, fit.widths, insets(table), strict=True)
        ]
        headings, rows = replace(self._row(heads, sinks=True), keeps=True), []
        for line, texts in enumerate(cell_texts(table)):
            marks = [table.is_marked(line, at) for at in range(len(texts))]
            cells = [
                replace(head, text=text, look=bold if is_marked else look, fill=MARK * is_marked)
                for head, text, is_marked in zip(heads, texts, marks, strict=True)
            ]
            rows.append(replace(self._row(cells), headings=headings))
        is_short = height_of(rows) <= _WHOLE_TABLE
        for at, row in enumerate(rows):
            row.keeps = bool(table.note) if row is rows[-1] else is_short or at < 2 or at >= len(rows) - 3
        note = self._paragraph(Paragraph(table.note, Style.NOTE), width) if table.note else []
        caption = self._paragraph(Paragraph(grid.caption, Style.CAPTION), width)
        return [*caption, replace(headings, before=2), *rows, *note]

    def kept_rows(self, grid: Grid, width: float) -> list[bool]:
        """For each row, whether it stays on the page of what follows."""
        return [strip.keeps for strip in self._grid(grid, width) if strip.headings]
