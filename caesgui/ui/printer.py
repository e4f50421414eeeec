"""A report as a PDF or a web page, with the window's own charts in their light colours. It needs no screen."""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from html import escape

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QFont, QFontDatabase, QImage, QPageSize, QPainter, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication

from caesgui import APP_NAME
from caesgui.pages.parts import Chart, Part, Table
from caesgui.report.markup import STYLE, masthead, narrowed, shortened, table_html, text_html, web_page
from caesgui.report.outline import Report
from caesgui.ui.charts.chart import ChartWidget
from solver.errors import InputError

# Lengths are in pixels of 1/96 inch.
_MARGIN, _GAP, _DOTS_PER_PIXEL = 56, 12, 10
_CHART_ZOOM = 1.22  # charts are drawn this much larger and then shrunk, so that their type suits the text's


@cache
def _application() -> QApplication:
    if sys.platform.startswith("linux") and QApplication.instance() is None:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication.instance() or QApplication(["caes"])
    assert isinstance(app, QApplication)
    if not QFontDatabase.families():
        raise InputError(
            "No fonts are installed, so a report would have no text.", "Install some, such as fonts-dejavu-core."
        )
    return app


def _drawn(chart: Chart, width: float, height: float) -> ChartWidget:
    app, widget = _application(), ChartWidget()
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(round(width), round(height))
    widget.show()
    widget.draw(chart, dark=False)
    for _ in range(3):  # the axes and the caption settle their sizes as they are first laid out
        app.processEvents()
    return widget


def html(report: Report) -> bytes:
    return web_page(report, lambda chart: _drawn(chart, 900, chart.height).png())


@dataclass(frozen=True)
class _Block:
    content: QTextDocument | QImage
    width: float
    height: float


def _font(pixels: int) -> QFont:
    font = QFont(_application().font().family())
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _typeset(markup: str, width: float) -> _Block:
    document = QTextDocument()
    document.setDefaultFont(_font(11))
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet(STYLE + "body { color: #1D2229; }")
    document.setHtml(f"<body>{markup}</body>")
    document.setTextWidth(width)
    return _Block(document, width, document.size().height())


def _blocks(part: Part, width: float, room: float) -> Iterator[_Block]:
    """A table that no page could hold becomes several whole ones, each with its headings."""
    if isinstance(part, Chart):
        height = min(part.height / _CHART_ZOOM, room)
        yield _Block(_drawn(part, width * _CHART_ZOOM, height * _CHART_ZOOM).image(3), width, height)
    elif isinstance(part, Table) and (narrower := narrowed(part))[1:]:
        yield from (block for each in narrower for block in _blocks(each, width, room))
    elif isinstance(part, Table):
        part = shortened(part)
        block, half = _typeset(table_html(part), width), len(part.rows) // 2
        if block.height <= room or not half:
            yield block
        else:
            yield from _blocks(replace(part, rows=part.rows[:half], note=""), width, room)
            title = f"{part.title.removesuffix(' (continued)')} (continued)"
            yield from _blocks(replace(part, rows=part.rows[half:], title=title, marked=None), width, room)
    else:
        yield _typeset(text_html(part), width)


def _lines(parts: list[Part], width: float, room: float) -> Iterator[list[_Block]]:
    waiting = list(parts)
    while waiting:
        part = waiting.pop(0)
        if part.half and waiting and waiting[0].half:
            yield [block for each in (part, waiting.pop(0)) for block in _blocks(each, (width - _GAP) / 2, room)]
        else:
            yield from ([block] for block in _blocks(part, width, room))


def _pages(report: Report, width: float, room: float) -> list[list[tuple[float, list[_Block]]]]:
    """Each page's lines, with their distances from the top. A study starts a page if little is left."""
    top = _typeset(masthead(report), width)
    pages, used = [[(0.0, [top])]], top.height + 2 * _GAP
    for number, section in enumerate(report.sections):
        heading = _typeset(f"<h2>{escape(section.title)}</h2>", width)
        if number and (section.starts_page or used > room / 2):
            pages.append([])
            used = 0
        for line in [[heading], *_lines(section.page, width, room - heading.height - _GAP)]:
            height = max(block.height for block in line)
            if used + height > room:
                stranded = [pages[-1].pop()] if pages[-1][-1][1] == [heading] else []
                pages.append([(0.0, own) for _, own in stranded])
                used = (heading.height + _GAP) * len(stranded)
            pages[-1].append((used, line))
            used += height + _GAP
        used += _GAP
    return pages


def pdf(report: Report) -> bytes:
    _application()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(getattr(QPageSize.PageSizeId, report.details.paper)))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96 * _DOTS_PER_PIXEL)
    writer.setTitle(report.details.title)
    writer.setCreator(APP_NAME)
    width, room = (size / _DOTS_PER_PIXEL - 2 * _MARGIN for size in (writer.width(), writer.height()))
    pages, painter = _pages(report, width, room), QPainter(writer)
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    synthetic = " · synthetic prices" * any(each.valuation.result.case.market.synthetic for each in report.scenarios)
    for number, lines in enumerate(pages, 1):
        footer = (
            f"<p class='muted' align='right'>{escape(report.details.title[:70])}{synthetic} "
            f"· page {number} of {len(pages)}</p>"
        )
        for top, line in [*lines, (room + 18, [_typeset(footer, width)])]:
            for at, block in enumerate(line):
                painter.resetTransform()
                painter.scale(_DOTS_PER_PIXEL, _DOTS_PER_PIXEL)
                painter.translate(_MARGIN + at * (block.width + _GAP), _MARGIN + top)
                if isinstance(block.content, QImage):
                    painter.drawImage(QRectF(0, 0, block.width, block.height), block.content)
                else:
                    block.content.drawContents(painter)
        if number < len(pages):
            writer.newPage()
    painter.end()
    return bytes(buffer.data().data())
