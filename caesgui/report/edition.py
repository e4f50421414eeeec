"""A printed report from its first block to its last. The PDF, the Word file and the web page all follow it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase

from caesgui.pages.parts import Chart, Page, Table, Text
from caesgui.project.report_details import section_key
from caesgui.report.chapters import ANSWER, STUDY, TITLES, Chapter, answer_key, chapters
from caesgui.report.first_page_fit import first_page
from caesgui.report.front_page import front_of
from caesgui.report.outline import Report
from caesgui.report.plain_text import all_plain, clipped, one_line, plain
from caesgui.report.printed_blocks import (
    LOGO_BOX,
    PIXEL,
    Block,
    Contents,
    Facts,
    Grid,
    Masthead,
    NewPage,
    Pair,
    Paragraph,
    Plot,
    Style,
)

LONGEST_TABLE = 130  # rows; of a longer one only the top is printed
_TOP_ROWS = 25


@dataclass(frozen=True)
class Logo:
    png: bytes
    width: int
    height: int

    @property
    def size(self) -> tuple[float, float]:
        scale = min(LOGO_BOX[0] / self.width, LOGO_BOX[1] / self.height)
        return self.width * scale, self.height * scale


@dataclass(frozen=True)
class Medium:
    """What a format has room for. A web page has it for everything."""

    spare: Callable[[Sequence[Block]], float] = lambda _blocks: float("inf")  # of a page that holds these
    narrowed: Callable[[Table], list[Table]] = lambda table: [table]
    fits_half: Callable[[Table], bool] = lambda _table: True


def _shortened(table: Table) -> Table:
    if len(table.rows) <= LONGEST_TABLE:
        return table
    note = f"{table.note} These are the first {_TOP_ROWS} of {len(table.rows):,} rows; the workbook has them all."
    return replace(table, rows=table.rows[:_TOP_ROWS], note=note.strip())


def _plot(chart: Chart) -> Plot:
    plot = Plot(all_plain(chart), 0)
    plot.height = max(chart.height * PIXEL * (0.7 if chart.y.categories else 1), plot.least_height)
    return plot


def _blocks(page: Page, medium: Medium) -> list[Block]:
    blocks: list[Block] = []
    waiting: Plot | Grid | None = None  # the last block, if another may stand beside it
    for part in page:
        if isinstance(part, Text):
            style = Style.LEAD if part.leads else Style.WARNING if part.warning else Style.BODY
            blocks += [Paragraph(line, style) for line in plain(part.text).split("\n") if line.strip()]
            waiting = None
            continue
        made: list[Plot | Grid]
        if isinstance(part, Chart):
            made, is_half = [_plot(part)], part.half
        else:
            table = all_plain(_shortened(part))
            made, is_half = [*map(Grid, medium.narrowed(table))], part.half and medium.fits_half(table)
        if is_half and waiting:
            blocks[-1], waiting = Pair(waiting, made[0]), None
        else:
            blocks += made
            waiting = made[0] if is_half else None
    return blocks


def _commentary(report: Report, key: str) -> list[Block]:
    """An empty line starts a paragraph."""
    paragraphs = re.split(r"\n\s*\n", plain(report.details.commentary.get(key, "")))
    return [Paragraph(text.strip("\n"), Style.COMMENTARY) for text in paragraphs if text.strip()]


def _chapter(report: Report, chapter: Chapter, label: str, medium: Medium, style: Style) -> Iterator[Block]:
    name = f"Appendix {label}." if chapter.is_appendix else label
    yield Paragraph(f"{name}\xa0 {clipped(chapter.title, 300)}", style, f"section_{label.replace('.', '_')}")
    if chapter.facts:
        yield Facts(list(chapter.facts))
    yield from _blocks(chapter.page, medium)
    for number, part in enumerate(chapter.parts, 1):
        yield from _chapter(report, part, f"{label}.{number}", medium, Style.SUBHEADING)
    yield from _commentary(report, chapter.key)


def _masthead(report: Report, logo: Logo | None) -> Masthead:
    title = Paragraph(report.title, Style.TITLE if len(report.title) < 100 else Style.LONG_TITLE)
    byline = Paragraph(one_line(report.byline), Style.BYLINE if len(report.byline) < 200 else Style.NOTE)
    return Masthead(title, byline, logo.size if logo else None)


def _number(blocks: list[Block]) -> None:
    numbers = {Plot: count(1), Grid: count(1)}
    for block in blocks:
        for each in (block.left, block.right) if isinstance(block, Pair) else (block,):
            if isinstance(each, Plot | Grid):
                each.number = next(numbers[type(each)])


def edition(report: Report, logo: Logo | None, medium: Medium) -> list[Block]:
    front, body, numbers, letters = front_of(report), list[Block](), count(2), iter(ascii_uppercase)
    heading = Paragraph(f"1\xa0 {TITLES[ANSWER]}", Style.HEADING, "section_1")
    top, plots = [_masthead(report, logo), heading, *front.blocks], [*map(_plot, front.charts)]
    first, rest = first_page(
        report,
        top,
        plots,
        _commentary(report, answer_key(report.scenario_ids, list(report.studies))),
        medium.spare,
    )
    shown = {each.chart.title for each in (*first, *rest) if isinstance(each, Plot) and len(report.scenarios) == 1}
    for chapter in chapters(report):
        if chapter.key not in (section_key(STUDY, own) for own in report.studies):
            page = [part for part in chapter.page if not (isinstance(part, Chart) and part.title in shown)]
            chapter = replace(chapter, page=page)
        label = next(letters) if chapter.is_appendix else str(next(numbers))
        body += _chapter(report, chapter, label, medium, Style.HEADING)
    contents = Contents([heading, *(each for each in body if isinstance(each, Paragraph) and each.anchor)])
    blocks = [*first, NewPage(), *rest, Paragraph("Contents", Style.CONTENTS_HEADING), contents, *body]
    _number(blocks)
    return blocks


def footer_text(report: Report) -> str:
    return clipped(report.title, 70) + " · synthetic prices" * report.is_synthetic
