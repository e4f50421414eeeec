"""What all charts share: a themed canvas that can be copied and saved, its caption, and its axes."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QAction, QFontMetrics, QImage, QKeySequence, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsTextItem

from caesgui.pages.palette import colour
from caesgui.report.plain_text import clipped, one_line, plain
from caesgui.ui.dialogs.prompts import save_bytes
from caesgui.ui.theme import is_dark, shade
from solver.inputs.market import DAY, HOUR, Ints

Key = tuple[str, str, str]  # a legend's symbol, name and colour
_LONGEST_KEY = 70  # letters
WIDEST_LABEL = 246  # pixels, of a category beside a chart
_ELIDE = Qt.TextElideMode.ElideMiddle  # names often differ only at their ends


class Caption(pg.GraphicsWidget):
    """A title and a legend that wrap above a plot, so that they never cover it."""

    def __init__(self) -> None:
        super().__init__()
        self._text = QGraphicsTextItem(self)
        self._text.document().setDocumentMargin(1)
        self._html = ""

    def write(self, title: str, keys: Sequence[Key], dark: bool) -> None:
        entries = [f"<b>{html.escape(one_line(title))}</b>&nbsp;&nbsp;"] if title else []
        for symbol, name, quantity in keys:
            words = (
                html.escape(clipped(name, _LONGEST_KEY)).replace(" ", "&nbsp;").replace("-", "-&#8288;")
            )  # an entry never breaks
            entries.append(f"<span style='color:{colour(quantity, dark)}'>{symbol}</span>&nbsp;{words}&nbsp;&nbsp;")
        text = f"<span style='color:{shade('text', dark)}'>{' '.join(entries)}</span>"
        if text != self._html:
            self._html = text
            self._text.setHtml(text)
            self.fit()

    def fit(self) -> None:
        self._text.setTextWidth(max(self.size().width(), 120))
        self.setFixedHeight(math.ceil(self._text.boundingRect().height()) if self._text.toPlainText() else 2)

    def resizeEvent(self, event: Any) -> None:
        if event.oldSize().width() != event.newSize().width():
            self.fit()


class Scale(pg.AxisItem):
    """An axis of numbers, percentages, categories, or hours since `origin` shown on the market's clock."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0, hideOverlappingLabels=False, tickTextOffset=4)
        self._dates = pg.DateAxisItem(utcOffset=0)
        self.show_as()

    def show_as(
        self, categories: Sequence[str] = (), percent: bool = False, clock: tuple[Ints, Ints] | None = None
    ) -> None:
        """`clock` holds instants and their offsets; the first instant is the origin."""
        self._categories, self._percent, self._clock = [*map(plain, categories)], percent, clock
        self._labels = self._categories
        self.picture = None
        self.update()

    def paint_in(self, text: str, dark: bool) -> None:
        self.setPen(shade("disabled", dark))
        self.setTickPen(shade("disabled", dark))
        self.setTextPen(shade("muted", dark))
        self.setLabel(html.escape(one_line(text)) or None, color=shade("muted", dark))
        self.resizeEvent()  # only then does pyqtgraph centre the label

    def boundingRect(self) -> QRectF:
        """With room for the labels at the very ends, which would otherwise be left out."""
        across, along = (14, 0) if self.orientation == "bottom" else (0, 8)
        return QRectF(super().boundingRect()).adjusted(-across, -along, across, along)

    def _offset(self, instant: float) -> int:
        assert self._clock is not None
        times, offsets = self._clock
        return int(offsets[max(int(np.searchsorted(times, int(instant), side="right")) - 1, 0)])

    def _category_ticks(self, each: float) -> list[float]:
        """With so many pixels for each. A few names are wrapped or cut short, and of many some are left out."""
        metrics, names = QFontMetrics(self.font()), self._categories
        if self.orientation != "bottom":
            room = metrics.height()
            self._labels = [metrics.elidedText(name, _ELIDE, WIDEST_LABEL) for name in names]
        else:
            room = max(map(metrics.horizontalAdvance, names)) + 8
            is_wrapped = room > each >= 4 * metrics.height()
            self._labels = [_wrapped(name, metrics, int(each) - 6) for name in names] if is_wrapped else names
            room = int(each) if is_wrapped else room
        stride = max(math.ceil(room / each), 1)
        stride = next((round_ for round_ in (1, 2, 3, 4, 6, 12, 24) if round_ >= stride), stride)
        return list(range(0, len(names), stride))

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if self._categories:
            return [(1.0, self._category_ticks(max(size, 1) / max(abs(high - low), 1e-9)))]
        if self._clock is None:
            return list(super().tickValues(low, high, size)[:1])
        origin = int(self._clock[0][0])
        ends = [origin + HOUR * end + self._offset(origin + HOUR * end) for end in (low, high)]
        self._dates.fontMetrics = QFontMetrics(self.font())
        levels = self._dates.tickValues(*ends, size) if ends[1] > ends[0] else []
        levels = _uncrowded(levels, size / max(ends[1] - ends[0], 1), self._dates.fontMetrics)
        self._spacing = {wall: spacing for spacing, walls in reversed(levels) for wall in walls}
        self._walls = {(wall - self._offset(wall - self._offset(wall)) - origin) / HOUR: wall for wall in self._spacing}
        return [(1.0, list(self._walls))]

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        if high == low or size <= 0:
            return []
        least = abs(high - low) * (60 if self.orientation == "bottom" else 26) / size
        power = 10.0 ** math.floor(math.log10(least))
        steps = [power * factor for factor in (0.2, 0.5, 1, 2, 5, 10)]
        roomy = next(step for step in steps if step >= least)
        # One label is no scale, so a short axis takes a finer step.
        scales = [step for step in steps if step <= roomy and max(low, high) // step > math.ceil(min(low, high) / step)]
        return [(max(scales, default=roomy), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self._categories:
            return [self._labels[int(at)] for at in values]
        if self._clock is not None:
            return [_date_text(self._walls[at], self._spacing[self._walls[at]]) for at in values]
        factor = 100 if self._percent else 1
        digits = max(-math.floor(math.log10(spacing * factor) + 1e-9), 0)
        return [
            f"{round(at * factor, digits) + 0.0:,.{digits}f}{'%' * self._percent}".replace("-", "−") for at in values
        ]


def _wrapped(name: str, metrics: QFontMetrics, width: int) -> str:
    """On two lines at most."""
    words = name.split(" ")
    fitting = (at for at in range(len(words), 1, -1) if metrics.horizontalAdvance(" ".join(words[:at])) <= width)
    at = next(fitting, 1)
    lines = [metrics.elidedText(" ".join(line), _ELIDE, width) for line in (words[:at], words[at:]) if line]
    return "\n".join(lines) + "\n " * (len(lines) > 1)  # pyqtgraph gives a label only four fifths of its height


def _uncrowded(levels: list[Any], per_second: float, metrics: QFontMetrics) -> list[Any]:
    """Where pyqtgraph offers more months than there is room to name, only some are kept. Days give way to months."""
    if levels[1:] and DAY <= levels[-1][0] < 28 * DAY:
        room, named = metrics.horizontalAdvance("30 Sep") / per_second, [at for _, own in levels[:-1] for at in own]
        return [*levels[:-1], (levels[-1][0], [at for at in levels[-1][1] if all(abs(at - x) >= room for x in named)])]
    if not levels or not 28 * DAY <= levels[-1][0] < 360 * DAY:
        return levels
    spacing, walls = levels[-1]
    months = (metrics.horizontalAdvance("2000") + 8) / (30 * DAY * per_second)
    every = next((each for each in (1, 2, 3, 4, 6) if each >= months), 12)
    kept = [wall for wall in walls if np.datetime64(int(wall), "s").item().month % every == 1 % every]
    return [*levels[:-1], (spacing, kept)]


def _date_text(wall: float, spacing: float) -> str:
    moment = np.datetime64(int(wall), "s").item()
    if spacing < 24 * HOUR:
        return f"{moment:%H:%M}"
    if spacing >= 360 * 24 * HOUR:
        return f"{moment:%Y}"
    return f"{moment:%b}" if spacing >= 28 * 24 * HOUR else f"{moment.day} {moment:%b}"


def new_plot() -> Any:
    plot = pg.PlotItem(axisItems={side: Scale(side) for side in ("left", "bottom")}, enableMenu=False)
    plot.hideButtons()
    plot.setMouseEnabled(False, False)
    plot.showGrid(y=True, alpha=0.22)
    return plot


class Canvas(pg.GraphicsLayoutWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title = "chart"
        self.dark = is_dark()
        self.ci.setContentsMargins(6, 6, 24, 4)
        self.ci.setSpacing(2)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, action in (
            ("Copy chart", lambda: QApplication.clipboard().setImage(self.image())),
            ("Save as PNG…", lambda: save_bytes(self, f"{self.title}.png", self.png)),
            ("Save as SVG…", lambda: save_bytes(self, f"{self.title}.svg", self.svg)),
        ):
            made = QAction(text, self)
            made.triggered.connect(action)
            self.addAction(made)
        self.actions()[0].setShortcut(QKeySequence.StandardKey.Copy)
        self.actions()[0].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def begin(self, title: str, dark: bool | None = None) -> None:
        self.title, self.dark = title, is_dark() if dark is None else dark
        self.setAccessibleName(title)
        self.setBackground(shade("paper", self.dark))

    def colour(self, quantity: str) -> str:
        return colour(quantity, self.dark)

    def image(self, scale: int = 2) -> QImage:
        image = QImage(self.viewport().size() * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        painter = QPainter(image)
        # pyqtgraph's pens are so many device pixels wide, whatever the scale.
        self._widen_pens(scale)
        self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())
        painter.end()
        self._widen_pens(1 / scale)
        return image

    def _widen_pens(self, factor: float) -> None:
        def wider(pen: Any) -> Any:
            return pg.mkPen(pen.color(), width=pen.widthF() * factor, style=pen.style())

        for item in self.scene().items():
            if isinstance(item, pg.PlotCurveItem) and item.opts["pen"]:
                item.opts["pen"] = wider(item.opts["pen"])
            elif isinstance(item, pg.InfiniteLine):
                item.setPen(wider(item.pen))
            elif isinstance(item, Scale):
                item.setTickPen(wider(item.tickPen()))

    def png(self) -> bytes:
        return png_of(self.image())

    def paint_on(self, painter: QPainter) -> None:
        """As lines, shapes and text, one of the painter's units to a pixel."""
        items = [item for item in self.scene().items() if isinstance(item, pg.GraphicsItem)]
        for item in items:
            item.setExportMode(True, {"antialias": True, "painter": painter})
        self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())
        for item in items:
            item.setExportMode(False)

    def svg(self) -> bytes:
        from pyqtgraph.exporters import SVGExporter

        return bytes(SVGExporter(self.scene()).export(toBytes=True))


def png_of(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
