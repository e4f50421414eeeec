"""A printed report from its first block to its last. The PDF, the Word file and the web page all follow it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase

from caesgui.pages.parts import Chart, Page, Table, Text
from caesgui.project.report_details import section_key
from caesgui.report.blocks import (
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
from caesgui.report.chapters import ANSWER, TITLES, Chapter, chapters
from caesgui.report.front_page import front_of
from caesgui.report.outline import Report
from caesgui.report.plain_text import all_plain, clipped, one_line, plain

LONGEST_TABLE = 130  # rows; of a longer one only the top is printed
_TOP_ROWS = 25
_FRONT_CHART = (150.0, 290.0)  # the least height and the greatest
_LONGEST_CAVEATS = 900  # letters, that may stand on the first page ahead of findings
_LEAST_FINDINGS = 3  # that commentary may leave on the first page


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
    title = Paragraph(report.title, Style.TITLE if len(report.title) < 80 else Style.LONG_TITLE)
    return Masthead(title, Paragraph(one_line(report.byline), Style.BYLINE), logo.size if logo else None)


def _answer(report: Report, top: list[Block], plot: Plot | None, medium: Medium) -> tuple[list[Block], list[Block]]:
    """The first page, and what of the answer finds no room on it."""
    findings: list[Block] = [
        Paragraph(plain(each.text), Style.WARNING if each.severity == "warning" else Style.REMARK)
        for each in report.remarks
    ]
    caveats = [Paragraph(plain(" ".join(report.standing_caveats)), Style.NOTE)] * bool(report.standing_caveats)
    if caveats and len(caveats[0].text) > _LONGEST_CAVEATS:
        findings += [Paragraph(plain(text), Style.REMARK) for text in report.standing_caveats]
        caveats = []
    comment = _commentary(report, section_key(ANSWER))

    def page(shown: int, with_comment: bool) -> list[Block]:
        left = len(findings) - shown
        warnings = sum(each.severity == "warning" for each in report.remarks[shown:])
        more = f"{left} more {'findings follow' if left > 1 else 'finding follows'} on page 2"
        more += f", {warnings} of them {'warnings' if warnings > 1 else 'a warning'}." if warnings and left > 1 else "."
        return [
            *top,
            *([plot] if plot else []),
            *(comment if with_comment else []),
            *[Paragraph("Findings and caveats", Style.MINOR_HEADING)] * bool(findings or caveats),
            *findings[:shown],
            *[Paragraph(more, Style.LEAD)] * bool(left),
            *caveats,
        ]

    if plot:
        plot.height = max(_FRONT_CHART[0], plot.least_height)
    with_comment = medium.spare(page(min(_LEAST_FINDINGS, len(findings)), True)) >= 0
    shown = len(findings)
    if medium.spare(page(shown, with_comment)) < 0:
        shown = next((at for at in range(1, shown) if medium.spare(page(at, with_comment)) < 0), shown) - bool(shown)
    first = page(shown, with_comment)
    if plot:
        plot.height += max(min(medium.spare(first), _FRONT_CHART[1] - plot.height), 0)
    rest = findings[shown:] and [Paragraph("Further findings", Style.MINOR_HEADING), *findings[shown:]]
    if comment and not with_comment:
        rest += [Paragraph("Commentary on the answer", Style.MINOR_HEADING), *comment]
    return first, rest


def _number(blocks: list[Block]) -> None:
    numbers = {Plot: count(1), Grid: count(1)}
    for block in blocks:
        for each in (block.left, block.right) if isinstance(block, Pair) else (block,):
            if isinstance(each, Plot | Grid):
                each.number = next(numbers[type(each)])


def edition(report: Report, logo: Logo | None, medium: Medium) -> list[Block]:
    front, body, numbers, letters = front_of(report), list[Block](), count(2), iter(ascii_uppercase)
    for chapter in chapters(report):
        if front.chart and len(report.scenarios) == 1 and chapter.key.startswith(report.scenarios[0].scenario_id):
            chapter = replace(chapter, page=[part for part in chapter.page if not _is_same(part, front.chart)])
        label = next(letters) if chapter.is_appendix else str(next(numbers))
        body += _chapter(report, chapter, label, medium, Style.HEADING)
    heading = Paragraph(f"1\xa0 {TITLES[ANSWER]}", Style.HEADING, "section_1")
    top = [_masthead(report, logo), heading, *front.blocks]
    first, rest = _answer(report, top, _plot(front.chart) if front.chart else None, medium)
    contents = Contents([heading, *(each for each in body if isinstance(each, Paragraph) and each.anchor)])
    blocks = [*first, NewPage(), *rest, Paragraph("Contents", Style.CONTENTS_HEADING), contents, *body]
    _number(blocks)
    return blocks


def _is_same(part: object, chart: Chart) -> bool:
    return isinstance(part, Chart) and part.title == chart.title


def footer_text(report: Report) -> str:
    return clipped(report.title, 70) + " · synthetic prices" * report.is_synthetic
