"""Prices, power and level on one linked time axis, with an overview strip and a crosshair."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from caesgui.pages.dispatch_panels import Trace, lively_week, panels
from caesgui.pages.parts import number
from caesgui.ui.charts.canvas import Canvas, Caption, new_plot
from caesgui.ui.charts.thinning import buckets, extremes, means
from caesgui.ui.theme import shade
from solver.inputs.market import HOUR, Floats
from solver.results.result import Result

_MOST_STEPS = 800
_ROWS = 3


@dataclass
class _Drawn:
    row: int
    trace: Trace
    values: Floats  # for an area, the top of the stack so far
    curve: Any


class Timeline(Canvas):
    """Only the steps in view are handed to pyqtgraph, thinned to the screen, so ten years move as one week does."""

    read_out = Signal(str)
    picked = Signal(int)  # a step, by a double click

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.captions = [Caption() for _ in range(_ROWS)]
        self.plots = [new_plot() for _ in range(_ROWS)]
        self.overview = new_plot()
        self._drawn: list[_Drawn] = []
        self._hairs = [pg.InfiniteLine() for _ in self.plots]
        self._edges = np.array([0.0, 1.0])
        for at, (caption, plot, stretch) in enumerate(zip(self.captions, self.plots, (3, 4, 2), strict=True)):
            self.addItem(caption, 2 * at, 0)
            self.addItem(plot, 2 * at + 1, 0)
            self.ci.layout.setRowStretchFactor(2 * at + 1, stretch)
            plot.setPreferredHeight(30 * stretch)
            plot.setMouseEnabled(True, False)
            plot.disableAutoRange()
            plot.getAxis("bottom").setStyle(showValues=at == _ROWS - 1)
            plot.addItem(self._hairs[at], ignoreBounds=True)
            self._hairs[at].setZValue(100)
            self._hairs[at].hide()
            plot.sigXRangeChanged.connect(lambda _view, span: self.show_span(*span))
        self.addItem(self.overview, 2 * _ROWS, 0)
        self.overview.setFixedHeight(50)
        self.overview.showGrid(y=False)
        self.overview.getAxis("left").setStyle(showValues=False, tickLength=0)
        self._outline = self.overview.plot()
        self.region = pg.LinearRegionItem()
        self.overview.addItem(self.region, ignoreBounds=True)
        self.region.sigRegionChanged.connect(lambda: self.show_span(*self.region.getRegion()))
        self._moving = False
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._jump)

    @property
    def span(self) -> tuple[float, float]:
        """What is in view, in hours since the first step."""
        low, high = self.plots[0].viewRange()[0]
        return low, high

    def draw(self, result: Result) -> None:
        market, before = result.case.market, self.result
        self.begin("Dispatch")
        self.result = result
        self._edges = (
            np.append(market.times - market.times[0], market.times[-1] - market.times[0] + 60 * market.step_minutes)
            / HOUR
        )
        spare = {(drawn.row, drawn.trace.name): drawn.curve for drawn in self._drawn}
        self._drawn = []
        self._moving = True
        for row, panel in enumerate(panels(result)):
            plot = self.plots[row]
            keys = [("■" if trace.stack else "━", trace.name, trace.colour) for trace in panel.traces]
            self.captions[row].write(f"{panel.title} ({panel.unit})", keys if len(keys) > 1 else [], self.dark)
            tops: dict[int, Any] = {1: 0.0, -1: 0.0}
            for depth, trace in enumerate(panel.traces):
                values = trace.values
                if trace.stack:
                    values = tops[trace.stack] = tops[trace.stack] + trace.height
                curve = spare.pop((row, trace.name), None)
                if curve is None:
                    plot.addItem(curve := pg.PlotCurveItem(skipFiniteCheck=True))
                curve.setZValue((0 if trace.stack else 50) - depth)
                curve.setPen(None if trace.stack else pg.mkPen(self.colour(trace.colour)))
                curve.setFillLevel(0 if trace.stack else None)
                curve.setBrush(self.colour(trace.colour) if trace.stack else None)
                self._drawn.append(_Drawn(row, trace, values, curve))
            if row:
                own = [drawn.values for drawn in self._drawn if drawn.row == row]
                plot.setYRange(min(0, *(v.min() for v in own)), max(panel.top, *(v.max() for v in own)), padding=0.05)
        for (row, _), curve in spare.items():
            self.plots[row].removeItem(curve)
        self._dress(result)
        self._moving = False
        same_span = before is not None and np.array_equal(before.case.market.times[[0, -1]], market.times[[0, -1]])
        start = self._edges[lively_week(result).start]
        self.show_span(*(self.span if same_span else (start, start + 168)))

    def _dress(self, result: Result) -> None:
        market, end = result.case.market, self._edges[-1]
        for plot in (*self.plots, self.overview):
            plot.getAxis("bottom").show_as(clock=(market.times, market.offsets))
            plot.getAxis("left").setWidth(48)
            plot.setLimits(xMin=0, xMax=end, minXRange=min(6 * market.step_hours, end))
            for side in ("left", "bottom"):
                plot.getAxis(side).paint_in("", self.dark)
        for hair in self._hairs:
            hair.setPen(pg.mkPen(shade("muted", self.dark), style=Qt.PenStyle.DashLine))
        energy = result.case.price("energy")
        self._outline.setData(*extremes(self._edges, energy, buckets(0, len(energy), 500)), pen=self.colour("faint"))
        self.overview.setXRange(0, end, padding=0)
        tint = QColor(shade("accent", self.dark))
        tint.setAlpha(70)
        self.region.setBrush(tint)
        self.region.setBounds((0, end))
        for line in self.region.lines:
            line.setPen(shade("accent", self.dark), width=2)

    def show_span(self, low: float, high: float) -> None:
        if self._moving or self.result is None:
            return
        end, hours = self._edges[-1], self.result.case.market.step_hours
        width = min(max(high - low, 6 * hours), end)
        low = min(max(low, 0), end - width)
        self._moving = True
        for plot in self.plots:
            plot.setXRange(low, low + width, padding=0)
        self.region.setRegion((low, low + width))
        self._moving = False
        first = max(int(np.searchsorted(self._edges, low, side="right")) - 1, 0)
        last = min(int(np.searchsorted(self._edges, low + width)), len(self._edges) - 1)
        sizes = (1, *(max(round(each / hours), 1) for each in (1, 2, 3, 6, 12, 24, 48, 168)))
        edges = buckets(first, max(last, first + 1), _MOST_STEPS, sizes)
        stairs, whole = self._edges[edges].repeat(2)[1:-1], len(edges) > edges[-1] - edges[0]
        prices = []
        for drawn in self._drawn:
            if drawn.trace.stack or whole:
                x, y = stairs, means(drawn.values, edges).repeat(2)
            else:
                x, y = extremes(self._edges, drawn.values, edges)
            drawn.curve.setData(x, y)
            if not drawn.row:
                prices += [y.min(), y.max()]
        self.plots[0].setYRange(min(0, *prices), max(1, *prices), padding=0.06)
        market = self.result.case.market
        thinned = "" if whole else f"; areas are means over {np.diff(edges).max() * hours:g} h, lines show extremes"
        self._resting = f"{market.stamp(first)} to {market.stamp(max(last - 1, first))}{thinned}"
        self.read_out.emit(self._resting)

    def zoom(self, hours: float) -> None:
        middle = sum(self.span) / 2
        self.show_span(middle - hours / 2, middle + hours / 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        (low, high), key = self.span, Qt.Key(event.key())
        width = high - low
        moves = {Qt.Key.Key_Left: -width / 4, Qt.Key.Key_Right: width / 4, Qt.Key.Key_Home: -1e9, Qt.Key.Key_End: 1e9}
        zooms = {Qt.Key.Key_Plus: 0.5, Qt.Key.Key_Equal: 0.5, Qt.Key.Key_Minus: 2}
        if key in moves:
            self.show_span(low + moves[key], high + moves[key])
        elif key in zooms:
            self.zoom(width * zooms[key])
        else:
            event.ignore()

    def _jump(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.overview.sceneBoundingRect().contains(event.scenePos()):
            x, (low, high) = self.overview.vb.mapSceneToView(event.scenePos()).x(), self.span
            self.show_span(x - (high - low) / 2, x + (high - low) / 2)
        elif event.double() and any(plot.vb.sceneBoundingRect().contains(event.scenePos()) for plot in self.plots):
            self.picked.emit(self._step_at(self.plots[0].vb.mapSceneToView(event.scenePos()).x()))

    def _step_at(self, x: float) -> int:
        return int(np.clip(np.searchsorted(self._edges, x, side="right") - 1, 0, len(self._edges) - 2))

    def _hover(self, position: QPointF) -> None:
        if self.result is None:
            return
        inside = any(plot.vb.sceneBoundingRect().contains(position) for plot in self.plots)
        x = self.plots[0].vb.mapSceneToView(position).x()
        for hair in self._hairs:
            hair.setPos(x)
            hair.setVisible(inside)
        step = self._step_at(x)
        values = [
            f"{drawn.trace.name}{'' if drawn.row else ' price'} {number(value, 1 if drawn.row else 2)}".replace(
                " ", "\xa0"
            )
            for drawn in self._drawn
            if abs(value := drawn.trace.values[step]) > 1e-6 or drawn.row != 1
        ]
        self.read_out.emit(" · ".join([self.result.case.market.stamp(step), *values]) if inside else self._resting)

    def leaveEvent(self, event: Any) -> None:
        super().leaveEvent(event)
        self._hover(QPointF(-1, -1))
