"""A report as a PDF, a Word file or a web page, with the window's own charts in their light colours.

It needs no screen.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QImage,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextLayout,
    QTextOption,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from caesgui import APP_NAME
from caesgui.report.edition import Logo, footer_text
from caesgui.report.markup import web_page
from caesgui.report.outline import Report
from caesgui.report.pagination import laid_out
from caesgui.report.plain_text import LOSS
from caesgui.report.printed_blocks import FONT, MARGIN, PIXEL, Look, Plot, Style
from caesgui.report.typesetting import Box, Ink, Picture, Words
from caesgui.ui.charts.canvas import png_of
from caesgui.ui.charts.chart import ChartWidget
from caesgui.ui.logo_picture import decoded_logo
from solver.errors import InputError

_JOINER = "\u2060"
_FINE = 10  # Qt's fonts are whole pixels high, so text is set this much larger and then shrunk
_CHART_TYPE = 10  # pixels
_SHARPNESS = 3  # dots for each of a chart's pixels in Word: 288 an inch
_LARGEST_LOGO = (1200, 400)  # pixels, as it is printed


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


def _font(pixels: float, bold: bool = False) -> QFont:
    font = QFont(FONT)
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setPixelSize(round(pixels))
    font.setBold(bold)
    font.setKerning(False)  # as in Word
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class _Ruler:
    def __init__(self) -> None:
        self.font = cache(lambda look: _font(look.size * _FINE, look.bold))
        self._metrics = cache(lambda look: QFontMetricsF(self.font(look)))

    def width(self, text: str, look: Look) -> float:
        return float(self._metrics(look).horizontalAdvance(text)) / _FINE

    def lines(self, text: str, look: Look, width: float) -> list[str]:
        return [line for each in text.split("\n") for line in self._wrapped(each, look, width)]

    def _wrapped(self, text: str, look: Look, width: float) -> list[str]:
        if self.width(text, look) <= width:
            return [text]
        text = LOSS.sub(f"−{_JOINER}\\1", text)
        layout, option, units, lines = QTextLayout(text, self.font(look)), QTextOption(), text.encode("utf-16-le"), []
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width * _FINE)
            start = 2 * line.textStart()
            lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "ignore").rstrip(" "))
        layout.endLayout()
        return [line.replace(f"−{_JOINER}", "−") for line in lines]


@contextmanager
def _printing() -> Iterator[None]:
    """Charts take their type from the application."""
    app = _application()
    usual = app.font()
    app.setFont(_font(_CHART_TYPE))
    try:
        yield
    finally:
        app.setFont(usual)


@contextmanager
def _drawn(plot: Plot, width: float) -> Iterator[ChartWidget]:
    """Without its title, which is in its caption."""
    widget = ChartWidget()
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(round(width / PIXEL), round(plot.height / PIXEL))
    widget.ci.setContentsMargins(0, 4, 16, 2)
    widget.show()
    widget.draw(replace(plot.chart, title=""), dark=False)
    for _ in range(3):  # the axes and the legend settle their sizes as they are first laid out
        _application().processEvents()
    if plot.chart.x.categories:  # and an axis learns only as it is painted that its names take two lines
        widget.grab()
        for _ in range(3):
            _application().processEvents()
    yield widget
    widget.close()


def _logo(report: Report) -> Logo | None:
    if report.details.logo is None:
        return None
    image = decoded_logo(report.details.logo)
    if image.width() > _LARGEST_LOGO[0] or image.height() > _LARGEST_LOGO[1]:
        image = image.scaled(
            *_LARGEST_LOGO, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    dots = max(image.dotsPerMeterX(), 3780)  # Word would stretch a picture whose dots are not square
    image.setDotsPerMeterX(dots)
    image.setDotsPerMeterY(dots)
    return Logo(png_of(image), image.width(), image.height())


def _inline_svg(plot: Plot, width: float) -> str:
    """SVG Tiny has no clipping, which a chart of its whole range does not need, and which Qt writes wrongly."""
    with _drawn(plot, width) as widget:
        buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.SvgTiny12)
        generator.setOutputDevice(buffer)
        generator.setResolution(widget.logicalDpiX())
        generator.setViewBox(widget.viewport().rect())
        painter = QPainter(generator)
        widget.paint_on(painter)
        painter.end()
    text = bytes(buffer.data().data()).decode()
    # Qt opens a group at every change of its painter, whether or not anything is drawn.
    return re.sub(r"<(title|desc)>[^<]*</\1>|<g [^>]*>\s*</g>\s*", "", text[text.index("<svg") :])


def html(report: Report) -> bytes:
    with _printing():
        return web_page(report, _logo(report), _inline_svg)


def _png(plot: Plot, width: float) -> bytes:
    with _drawn(plot, width) as widget:
        return png_of(widget.image(_SHARPNESS))


def word(report: Report) -> bytes:
    from caesgui.report.word_file import word_file  # only this format needs python-docx loaded

    with _printing():
        logo = _logo(report)
        return word_file(report, laid_out(report, logo, _Ruler()), logo, _png)


def _paint(painter: QPainter, ink: Ink, ruler: _Ruler, logo: Logo | None) -> None:
    """From the ink's own corner, in points."""
    match ink:
        case Words():
            painter.scale(1 / _FINE, 1 / _FINE)
            painter.setFont(ruler.font(ink.look))
            painter.setPen(QColor(ink.look.colour))
            painter.drawText(QPointF(0, _FINE * (ink.look.leading / 2 + 0.35 * ink.look.size)), ink.text)
        case Box():
            painter.fillRect(QRectF(0, 0, ink.width, ink.height), QColor(ink.colour))
        case Picture(plot=Plot() as plot):
            painter.scale(PIXEL, PIXEL)
            with _drawn(plot, ink.width) as widget:
                widget.paint_on(painter)
        case Picture() if logo:
            painter.drawImage(QRectF(0, 0, ink.width, ink.height), QImage.fromData(logo.png))


def pdf(report: Report) -> bytes:
    with _printing():
        ruler, logo, buffer = _Ruler(), _logo(report), QBuffer()
        layout = laid_out(report, logo, ruler)
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageSize(QPageSize(getattr(QPageSize.PageSizeId, report.details.paper)))
        writer.setPageMargins(QMarginsF())
        # pyqtgraph's pens and recorded axes are in the screen's dots, so the page has the same.
        writer.setResolution(round(_application().primaryScreen().logicalDotsPerInch()))
        writer.setTitle(report.title)
        writer.setCreator(APP_NAME)
        painter, look, below = QPainter(writer), Style.FOOTER.value, layout.height + MARGIN / 2 - 10
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        try:
            for number, page in enumerate(layout.pages, 1):
                if number > 1:
                    writer.newPage()
                count = f"page {number} of {len(layout.pages)}"
                right = Words(layout.width - ruler.width(count, look), below, count, look)
                for ink in [*page, Words(0, below, footer_text(report), look), right]:
                    painter.save()
                    painter.scale(writer.resolution() / 72, writer.resolution() / 72)
                    painter.translate(MARGIN + ink.x, MARGIN + ink.y)
                    _paint(painter, ink, ruler, logo)
                    painter.restore()
        finally:
            painter.end()
        return bytes(buffer.data().data())
