"""Draws a Chart."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QTextOption, QWheelEvent
from PySide6.QtWidgets import QGraphicsPathItem

from caesgui.pages.palette import DIVERGING
from caesgui.pages.parts import Band, Bars, Chart, Line, Ribbon, Surface, Whiskers
from caesgui.ui.charts.canvas import WIDEST_LABEL, Canvas, Caption, Key, Scale, new_plot
from caesgui.ui.charts.thinning import buckets, extremes
from caesgui.ui.theme import shade
from solver.inputs.market import HOUR, Floats

_MOST_POINTS = 4000
_SYMBOLS = {"area": "■", "solid": "━", "steps": "━", "dashed": "╍", "points": "●", "marked": "●"}


class ChartWidget(Canvas):
    """A chart over dates pans when dragged, and zooms with Ctrl and the wheel."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.caption, self.plot = Caption(), new_plot()
        self.addItem(self.caption, 0, 0)
        self.addItem(self.plot, 1, 0)
        self._bar: Any = None
        self._long: list[tuple[Any, Floats, Floats]] = []
        self._origin = 0
        self.plot.sigXRangeChanged.connect(self._thin)
        self._targets: list[tuple[float, float, str]] = []
        self.scene().sigMouseClicked.connect(self._click)

    def _click(self, event: Any) -> None:
        box, spot = self.plot.vb, event.scenePos()
        if self._targets and event.button() == Qt.MouseButton.LeftButton and box.sceneBoundingRect().contains(spot):
            away, at = min(
                ((box.mapViewToScene(QPointF(x, y)) - spot).manhattanLength(), at) for x, y, at in self._targets
            )
            assert self.chart is not None
            if away <= 14 or any(isinstance(layer, Surface) for layer in self.chart.layers):
                self.picked.emit(at)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def draw(self, chart: Chart, dark: bool | None = None) -> None:
        self.begin(chart.title, dark)
        self.chart, self._long, self._targets = chart, [], []
        self._extent: dict[str, list[float]] = {"x": [], "y": []}
        self._room = {"x": 0.0, "y": 0.0}  # beyond the data, for the bars' texts
        plot = self.plot
        plot.clear()
        plot.disableAutoRange()
        if self._bar is not None:
            plot.layout.removeItem(self._bar)
            self.scene().removeItem(self._bar)
            self._bar = None
        firsts = [
            np.asarray(layer.x)[0] for layer in chart.layers if isinstance(layer, Line | Surface) and len(layer.x)
        ]
        self._origin = int(min(firsts)) if chart.x.dates and firsts else 0
        for side, axis in (("bottom", chart.x), ("left", chart.y)):
            clock = (np.array([self._origin]), np.array([0])) if axis.dates else None
            plot.getAxis(side).show_as(axis.categories, axis.percent, clock)
            plot.getAxis(side).paint_in(axis.label, self.dark)
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, chart.y.categories), default=0)
        plot.getAxis("left").setWidth(min(widest, WIDEST_LABEL) + 14 if widest else 66)
        drawers: dict[type, Any] = {
            Bars: self._bars,
            Line: self._line,
            Ribbon: self._ribbon,
            Whiskers: self._whiskers,
            Band: self._band,
            Surface: self._surface,
        }
        keys = [drawers[type(layer)](layer) for layer in chart.layers]
        self.caption.write(chart.title, list(dict.fromkeys(key for key in keys if key and key[1])), self.dark)
        filled = any(isinstance(layer, Surface) for layer in chart.layers)
        plot.showGrid(x=bool(chart.y.categories), y=not (chart.y.categories or filled))
        plot.invertY(bool(chart.y.categories))
        plot.setMouseEnabled(chart.x.dates, False)
        x, y = (self._range(name, filled) for name in "xy")
        plot.setLimits(xMin=x[0], xMax=x[1])
        plot.setRange(xRange=x, yRange=y, padding=0)
        self._thin()

    def _range(self, name: str, filled: bool) -> tuple[float, float]:
        assert self.chart is not None
        axis, values = getattr(self.chart, name), self._extent[name] or [0.0]
        if axis.categories:
            spare = max(3 - len(axis.categories), 0) / 2 if name == "x" else 0
            return -0.6 - spare, len(axis.categories) - 0.4 + spare
        low, high = min(values), max(values)
        span = high - low or abs(high) or 1.0
        margin = 0.0 if filled or axis.dates else span * 0.04
        room = span * self._room[name]
        return low - (margin + room * (low < 0) if low else span * 1e-4), high + (margin + room or span * (high == low))

    def _spans(self, name: str, *values: Any) -> None:
        numbers = np.concatenate([np.ravel(np.asarray(each, dtype=float)) for each in values])
        if (numbers := numbers[np.isfinite(numbers)]).size:
            self._extent[name] += [float(numbers.min()), float(numbers.max())]

    def _x(self, values: Any) -> Floats:
        assert self.chart is not None
        x = np.asarray(values, dtype=float)
        return (x - self._origin) / HOUR if self.chart.x.dates else x

    def _bars(self, bars: Bars) -> Key:
        at, start, end = (np.nan_to_num(np.asarray(each, dtype=float)) for each in (bars.at, bars.start, bars.end))
        along, across = ("x", "y") if bars.sideways else ("y", "x")
        edges = {f"{across}0": at - bars.width / 2, f"{across}1": at + bars.width / 2}
        edges |= {f"{along}0": np.minimum(start, end), f"{along}1": np.maximum(start, end)}
        self.plot.addItem(pg.BarGraphItem(**edges, brush=self.colour(bars.colour), pen=pg.mkPen(None)))
        self._spans(along, start, end)
        self._spans(across, edges[f"{across}0"], edges[f"{across}1"])
        for place, far, text in zip(at, np.maximum(start, end), bars.texts, strict=False):
            item = pg.TextItem(text, shade("text", self.dark), anchor=(0, 0.5) if bars.sideways else (0.5, 0.9))
            if "\n" in text:
                item.textItem.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))
                item.setTextWidth(item.textItem.boundingRect().width())
            item.setPos(*((far, place) if bars.sideways else (place, far)))
            item.setZValue(10)
            self.plot.addItem(item)
            self._room[along] = 0.16 if bars.sideways else max(self._room[along], 0.1 * (1 + text.count("\n")))
        return "■", bars.name, bars.colour

    def _line(self, line: Line) -> Key:
        x, y, colour = self._x(line.x), np.asarray(line.y, dtype=float), self.colour(line.colour)
        self._spans("x", x)
        self._spans("y", y)
        self._targets += zip(x.tolist(), y.tolist(), line.points, strict=False)
        if line.style in ("steps", "area"):
            x, y = x.repeat(2)[1:-1], y.repeat(2)
        if line.style == "area":
            # As one shape: pyqtgraph's own fill is made of strips, whose seams show in a PDF.
            area = QGraphicsPathItem(pg.arrayToQPath(np.r_[x[0], x, x[-1]], np.r_[0, np.nan_to_num(y), 0]))
            area.setPen(pg.mkPen(None))
            area.setBrush(pg.mkBrush(colour))
            area.setZValue(-1 - len(self.plot.items))  # each lies behind those that it is stacked on
            self.plot.addItem(area)
            self._spans("y", [0])
        elif line.style != "points":
            dashes = Qt.PenStyle.DashLine if line.style == "dashed" else Qt.PenStyle.SolidLine
            fine = len(x) > 500
            curve = pg.PlotCurveItem(pen=pg.mkPen(colour, width=1 if fine else 1.8, style=dashes), antialias=not fine)
            self.plot.addItem(curve)
            if len(x) > _MOST_POINTS:
                self._long.append((curve, x, y))
            else:
                curve.setData(x, y, connect="finite")
        if line.style in ("points", "marked"):
            known = np.isfinite(x) & np.isfinite(y)
            size = 8 if len(x) < 60 else 5
            brush = colour
            if line.shades is not None:
                shades = np.asarray(line.shades, dtype=float)[known]
                colours, (low, high) = self._colour_bar(shades, line.name, None, None)
                brush, size = colours.map((shades - low) / (high - low), mode="qcolor"), size + 3
            outline = pg.mkPen(shade("paper", self.dark), width=0.7)
            self.plot.addItem(
                pg.ScatterPlotItem(
                    x[known], y[known], size=size, brush=brush, pen=outline, antialias=True, useCache=False
                )
            )
        return _SYMBOLS[line.style], line.name if line.shades is None else "", line.colour

    def _thin(self) -> None:
        for curve, x, y in self._long:
            first, last = np.searchsorted(x, self.plot.viewRange()[0])
            first, last = max(int(first) - 1, 0), min(int(last) + 1, len(x))
            few = last - first <= _MOST_POINTS
            shown = (x[first:last], y[first:last]) if few else extremes(x, y, buckets(first, last, _MOST_POINTS // 4))
            curve.setData(*shown, connect="finite")

    def _ribbon(self, ribbon: Ribbon) -> Key:
        x, fill = self._x(ribbon.x), QColor(self.colour(ribbon.colour))
        fill.setAlpha(60)
        low, high = (pg.PlotCurveItem(x, np.asarray(edge, dtype=float)) for edge in (ribbon.low, ribbon.high))
        area = pg.FillBetweenItem(low, high, fill)
        area.setZValue(-10)
        self.plot.addItem(area)
        self._spans("x", x)
        self._spans("y", ribbon.low, ribbon.high)
        return "▒", ribbon.name, ribbon.colour

    def _whiskers(self, whiskers: Whiskers) -> Key:
        at, low, high = (np.asarray(each, dtype=float) for each in (whiskers.at, whiskers.low, whiskers.high))
        cap = 0.06 if whiskers.sideways else 0.008 * (np.ptp(at) or 1)
        across = np.column_stack([at, at, at - cap, at + cap, at - cap, at + cap]).ravel()
        along = np.column_stack([low, high, low, low, high, high]).ravel()
        known = np.isfinite(low + high).repeat(6)
        x, y = (along[known], across[known]) if whiskers.sideways else (across[known], along[known])
        self.plot.addItem(pg.PlotCurveItem(x, y, connect="pairs", pen=pg.mkPen(self.colour(whiskers.colour))))
        self._spans("x" if whiskers.sideways else "y", low, high)
        return "↔" if whiskers.sideways else "↕", whiskers.name, whiskers.colour

    def _band(self, band: Band) -> Key:
        fill = QColor(self.colour(band.colour))
        fill.setAlpha(55)
        orientation = "vertical" if band.sideways else "horizontal"
        region = pg.LinearRegionItem((band.low, band.high), orientation, fill, pg.mkPen(None), movable=False)
        region.setZValue(-10)
        pen = pg.mkPen(shade("muted", self.dark), style=Qt.PenStyle.DashLine)
        self.plot.addItem(region)
        self.plot.addItem(pg.InfiniteLine(band.middle, 90 if band.sideways else 0, pen))
        self._spans("x" if band.sideways else "y", [band.low, band.high])
        return "▒" if band.high > band.low else "╍", band.name, band.colour

    def _surface(self, surface: Surface) -> None:
        x, y, z = self._x(surface.x), np.asarray(surface.y, dtype=float), np.asarray(surface.z, dtype=float)
        dx, dy = (float(np.ptp(each)) / (len(each) - 1) if len(each) > 1 else 1.0 for each in (x, y))
        image = pg.ImageItem(z, axisOrder="col-major", levels=(0, 1))
        image.setRect(QRectF(x[0] - dx / 2, y[0] - dy / 2, dx * len(x), dy * len(y)))
        self.plot.addItem(image)
        self._spans("x", [x[0] - dx / 2, x[-1] + dx / 2])
        self._spans("y", [y[0] - dy / 2, y[-1] + dy / 2])
        colours, levels = self._colour_bar(z, surface.label, surface.centre, surface.limits)
        image.setColorMap(colours)
        image.setLevels(levels)
        self._targets += zip(x.repeat(len(y)).tolist(), np.tile(y, len(x)).tolist(), surface.points, strict=False)
        span = float(np.ptp(z)) if surface.contours else 0.0
        for level in self.plot.getAxis("left").tickValues(z.min(), z.max(), 220)[0][1] if span > 0 else ():
            for path in pg.isocurve(z, level, connected=True):
                along, up = ((np.array(path) - 0.5) * (dx, dy) + (x[0], y[0])).T
                self.plot.addItem(pg.PlotCurveItem(along, up, pen=pg.mkPen(shade("muted", self.dark)), antialias=True))
                text = pg.TextItem(f"{level:.3g}", shade("text", self.dark), anchor=(0.5, 0.5))
                text.setPos(along[len(along) // 2], up[len(up) // 2])
                self.plot.addItem(text)

    def _colour_bar(
        self, z: Floats, text: str, centre: float | None, limits: tuple[float, float] | None
    ) -> tuple[Any, Any]:
        known = z[np.isfinite(z)]
        low, high = limits or ((known.min(), known.max()) if known.size else (0, 1))
        colours = pg.colormap.get("viridis")
        if centre is not None:
            reach = max(centre - low, high - centre)
            low, high = centre - reach, centre + reach
            middle = shade("window", True) if self.dark else DIVERGING[1]
            colours = pg.ColorMap([0, 0.5, 1], [DIVERGING[0], middle, DIVERGING[2]])
        levels = (low, high) if high > low else (low - 1, high + 1)
        scale = Scale("right")
        scale.paint_in(text, self.dark)
        scale.setWidth(58)
        self._bar = bar = pg.PlotItem(axisItems={"right": scale}, enableMenu=False)
        bar.showAxes((False, False, True, False), showValues=(False, False, True, False))
        bar.hideButtons()
        bar.setMouseEnabled(False, False)
        bar.setFixedWidth(80)
        bar.layout.setContentsMargins(8, 0, 0, 0)
        # Each step reaches to the top, under the next, so that no seam shows.
        starts, brushes = np.linspace(*levels, 65)[:-1], colours.map(np.linspace(0, 1, 64), mode="qcolor")
        strip = pg.BarGraphItem(x0=0 * starts, width=1, y0=starts, y1=levels[1], brushes=brushes, pen=pg.mkPen(None))
        bar.addItem(strip)
        bar.setRange(xRange=(0, 1), yRange=levels, padding=0)
        self.plot.layout.addItem(bar, 2, 3)
        return colours, levels
