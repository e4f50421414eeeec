"""Filling a report's first page, and no more than that page, with the answer."""

from collections.abc import Callable, Sequence

from caesgui.report.outline import Report
from caesgui.report.plain_text import plain
from caesgui.report.printed_blocks import Block, Paragraph, Plot, Style

_LEAST_HEIGHT, _MOST_HEIGHT = 135.0, 260.0  # of a chart
_LEAST_FINDINGS = 3  # that commentary leaves on the page


def _more(left: int, warnings: int) -> Paragraph:
    if left == 1:
        return Paragraph(f"1 more {'warning' if warnings else 'finding'} follows on page 2.", Style.POINTER)
    of_them = f", {warnings} of them {'warnings' if warnings > 1 else 'a warning'}" * bool(warnings)
    return Paragraph(f"{left} more findings follow from page 2{of_them}.", Style.POINTER)


def first_page(
    report: Report, top: list[Block], plots: list[Plot], comment: list[Block], spare: Callable[[Sequence[Block]], float]
) -> tuple[list[Block], list[Block]]:
    """The page, and what of the answer follows it. Charts after the first are there only to fill it."""
    findings = [
        Paragraph(plain(each.text), Style.WARNING if each.severity == "warning" else Style.REMARK)
        for each in report.remarks
    ]
    caveats = [Paragraph(plain(" ".join(report.standing_caveats)), Style.NOTE)] * bool(report.standing_caveats)
    charts, said, rest = plots[:1], list[Block](), list[Block]()
    for plot in plots:
        plot.height = plot.least_height if plot.chart.y.categories else _LEAST_HEIGHT

    def page(shown: int) -> list[Block]:
        left = findings[shown:]
        more = [_more(len(left), sum(each.style is Style.WARNING for each in left))] if left else []
        heading = [Paragraph("Findings and caveats", Style.MINOR_HEADING)] * bool(findings or caveats)
        return [*top, *charts, *said, *heading, *findings[:shown], *more, *caveats]

    if spare([each for each in page(1) if each not in caveats]) < 0:
        rest, charts = [*charts], []
    if spare(page(1)) < 0:  # the gravest finding comes before them
        findings += [Paragraph(plain(text), Style.REMARK) for text in report.standing_caveats]
        caveats = []
    said = comment
    if comment and spare(page(_LEAST_FINDINGS)) < 0:
        said, rest = [], [*rest, Paragraph("Commentary on the answer", Style.MINOR_HEADING), *comment]
    shown = len(findings)
    if findings and spare(page(shown)) < 0:
        shown = next((at for at in range(1, shown) if spare(page(at)) < 0), shown) - 1
    elif charts and 0 <= spare([*page(shown), *plots[1:2]]) < float("inf"):
        charts = plots[:2]
    for at, plot in enumerate(charts):
        rows = len(plot.chart.y.categories)
        most = min(_MOST_HEIGHT, 60 + 40 * rows) if rows else _MOST_HEIGHT
        plot.height += max(min(spare(page(shown)) / (len(charts) - at), most - plot.height), 0)
    further = [Paragraph("Further findings", Style.MINOR_HEADING), *findings[shown:]] if findings[shown:] else []
    return page(shown), [*further, *rest]
