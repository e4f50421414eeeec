"""Charts as a spreadsheet's own, which read their numbers and their names from a hidden sheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from caesgui.pages.palette import colour
from caesgui.pages.parts import Axis, Band, Bars, Chart, Layer, Line, Numbers, Ribbon, Surface
from caesgui.prices.parsing.dates import EXCEL_EPOCH_DAYS
from caesgui.report.printed_blocks import INK, MUTED, RULE
from solver.inputs.market import DAY, Floats

DATA_SHEET = "Chart data"
SIZE = {"width": 720, "height": 420}
TITLE_FONT = {"size": 11, "bold": True, "color": INK}
_FONT = {"size": 9, "bold": False, "color": MUTED}
_UNSEEN = {"fill": {"none": True}, "border": {"none": True}}
_MOST_NAMES = 13  # along the foot of a chart


def axis_look(has_grid: bool) -> dict[str, Any]:
    grid = {"visible": has_grid, "line": {"color": RULE, "width": 0.5}}
    return {
        "num_font": _FONT,
        "name_font": _FONT,
        "line": {"color": RULE},
        "major_gridlines": grid,
        "label_position": "low",
    }


def _as_lines(layer: Layer) -> list[Line]:
    """A ribbon is drawn as its two edges."""
    if isinstance(layer, Ribbon):
        edges = {"lower": layer.low, "upper": layer.high}
        return [Line(f"{layer.name}, {edge}", layer.x, y, layer.colour, "dashed") for edge, y in edges.items()]
    return [layer] if isinstance(layer, Line) and len(layer.y) > (layer.style != "points") else []


def _drawable(layer: Layer, chart: Chart) -> Layer:
    """Of a band only its middle is drawn: as one more bar in each category, or as a line."""
    if not isinstance(layer, Band):
        return layer
    if count := len(chart.x.categories or chart.y.categories):
        middle = np.full(count, layer.middle)
        if not layer.sideways:
            return Line(layer.name, range(count), middle, layer.colour, "dashed")
        is_piled = any(np.any(each.start) for each in chart.layers if isinstance(each, Bars))
        return layer if is_piled else Bars(layer.name, range(count), 0 * middle, middle, layer.colour, sideways=True)
    across = _known([[], *(line.y if layer.sideways else line.x for line in chart.layers if isinstance(line, Line))])
    if not across.size:
        return layer
    ends, middle = [across.min(), across.max()], np.full(2, layer.middle)
    return Line(
        layer.name, middle if layer.sideways else ends, ends if layer.sideways else middle, layer.colour, "dashed"
    )


def _placed(count: int, at: Numbers, amounts: Numbers) -> Floats:
    """Over the categories, with gaps where there is no amount."""
    placed = np.full(count, np.nan)
    placed[np.clip(np.round(np.asarray(at, dtype=float)).astype(int), 0, count - 1)] = amounts
    return placed


def piles(count: int, bars: Sequence[Bars]) -> list[tuple[Bars | None, Floats]]:
    """A spreadsheet's bars cannot float. They stand on an unseen one, here None, on each side of zero."""
    found: list[tuple[Bars | None, Floats]] = []
    for sign in (1, -1):
        ends = [[np.maximum(sign * _placed(count, e.at, end), 0) for end in (e.start, e.end)] for e in bars]
        sizes = [np.abs(far - near) for near, far in ends]
        feet = [np.where(size > 0, np.minimum(*own), np.inf) for size, own in zip(sizes, ends, strict=True)]
        foot = np.nan_to_num(np.min(feet, axis=0), posinf=0)
        found += [
            (own, sign * size) for own, size in zip([None, *bars], [foot, *sizes], strict=True) if np.nansum(size)
        ]
    return found


class NativeCharts:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._data: Any = None
        self._column = 0
        self._keys: list[str] = []  # of the series of the chart in hand

    def _cells(self, name: str, values: Any) -> dict[str, list[Any]]:
        if self._data is None:
            self._data = self._workbook.add_worksheet(DATA_SHEET)
            self._data.hide()
        at, self._column = self._column, self._column + 1
        self._data.write_string(0, at, name)
        for row, each in enumerate(values, 1):
            if isinstance(each, str):
                self._data.write_string(row, at, each)
            elif np.isfinite(each):
                self._data.write_number(row, at, each)
        return {"name": [DATA_SHEET, 0, at], "values": [DATA_SHEET, 1, at, max(len(values), 1), at]}

    def _add(self, native: Any, name: str, x: Any, y: Floats, look: dict[str, Any]) -> None:
        self._keys.append(name)
        native.add_series(self._cells(name or " ", y) | {"categories": self._cells("", x)["values"]} | look)

    def _bars(self, names: Sequence[str], bars: list[Bars]) -> Any:
        count, is_piled = len(names), any(np.any(layer.start) for layer in bars)
        is_piled = is_piled or (
            len(bars) > 1 and not any(layer.name for layer in bars)
        )  # each has a category to itself
        if len(bars) == 2 and np.array_equal(bars[0].at, bars[1].at):  # as in a tornado
            is_piled = is_piled or bool(np.all(np.multiply(bars[0].end, bars[1].end) <= 0))
        kind = {"type": "bar" if bars[0].sideways else "column"} | ({"subtype": "stacked"} if is_piled else {})
        native = self._workbook.add_chart(kind)
        for layer, amounts in piles(count, bars) if is_piled else [(e, _placed(count, e.at, e.end)) for e in bars]:
            look: dict[str, Any] = {"fill": {"color": colour(layer.colour)}} if layer else dict(_UNSEEN)
            if layer and not is_piled and layer.texts:
                look["data_labels"] = _labels(count, [layer], "outside_end")
            self._add(native, layer.name if layer else "", names, amounts, look | {"gap": 50})
        if is_piled and any(layer.texts for layer in bars):
            room = np.full(count, 0.08 * max(np.nanmax(np.abs([*layer.start, *layer.end])) for layer in bars))
            self._add(native, "", names, room, _UNSEEN | {"data_labels": _labels(count, bars, "inside_base")})
        return native

    def _lines(self, chart: Chart, lines: list[Line]) -> Any:
        names = chart.x.categories
        native = self._workbook.add_chart({"type": "line"} if names else {"type": "scatter", "subtype": "straight"})
        for line in lines:
            x: Numbers = np.asarray(line.x, dtype=float)
            y = np.asarray(line.y, dtype=float)
            if names:
                is_level = len(y) == 2 and y[0] == y[1] and np.ptp(x) >= len(names)
                x, y = names, np.full(len(names), y[0]) if is_level else _placed(len(names), x[: len(y)], y)
            elif line.style in ("steps", "area"):
                x, y = x.repeat(2)[1:-1], y.repeat(2)
            ink = {"color": colour(line.colour)}
            stroke = ink | {"width": 1.5, "dash_type": "dash" if line.style == "dashed" else "solid"}
            look: dict[str, Any] = {"line": {"none": True} if line.style == "points" else stroke}
            if line.style in ("points", "marked"):
                look["marker"] = {"type": "circle", "size": 5 if len(y) < 100 else 3, "fill": ink, "border": ink}
            self._add(native, line.name, _serial(x) if chart.x.dates else x, y, look)
        return native

    def _axis(self, axis: Axis, values: Floats, is_upright: bool) -> dict[str, Any]:
        found = {"name": self._cells(axis.label, [])["name"]} if axis.label else {}
        if axis.categories:
            every = 1 if is_upright else -(-len(axis.categories) // _MOST_NAMES)
            return axis_look(False) | found | {"reverse": is_upright, "interval_unit": every, "interval_tick": every}
        low, high = (values.min(), values.max()) if values.size else (0, 1)
        if axis.dates:
            first, last = np.floor(_serial(low)), np.ceil(_serial(high) - 0.05)
            return axis_look(False) | {
                "num_format": "d mmm",
                "min": first,
                "max": last,
                "major_unit": max((last - first) // 7, 1),
            }
        shown = "0%" if axis.percent else "#,##0" if high - low > 20 else "General"
        return (
            axis_look(True)
            | found
            | {"num_format": shown}
            | ({"max": 1} if axis.percent and abs(high - 1) < 1e-6 else {})
        )

    def of(self, chart: Chart) -> Any:
        """Bars, lines or both, of a chart that can be drawn."""
        names = chart.x.categories or chart.y.categories
        chart = replace(chart, layers=[_drawable(layer, chart) for layer in chart.layers])
        bars = [layer for layer in chart.layers if isinstance(layer, Bars) and names]
        lines, self._keys = [line for layer in chart.layers for line in _as_lines(layer)], []
        native = self._bars(names, bars) if bars else self._lines(chart, lines)
        if bars and lines and chart.x.categories:
            native.combine(self._lines(chart, lines))
        native.set_title({"name": self._cells(chart.title, [])["name"], "name_font": TITLE_FONT})
        unnamed = [at for at, key in enumerate(self._keys) if not key or key in self._keys[:at]]
        native.set_legend({"position": "bottom", "none": not any(self._keys), "delete_series": unnamed, "font": _FONT})
        native.set_chartarea({"border": {"color": RULE}})
        native.set_size(SIZE)
        lengths = [end for layer in bars for end in (layer.start, layer.end)]
        x, y = _known([*lengths, *(line.x for line in lines)]), _known([*lengths, *(line.y for line in lines)])
        for axis, values, setter in ((chart.x, x, native.set_x_axis), (chart.y, y, native.set_y_axis)):
            # Left to itself, a spreadsheet cuts the foot off bars of much the same height.
            from_zero = bars and not axis.categories and not np.any(values < -1e-9)
            look = self._axis(axis, values, axis is chart.y) | ({"min": 0} if from_zero else {})
            is_turned = axis is chart.x and chart.y.categories  # the categories run down, which puts this axis on top
            setter(look | ({"label_position": "high"} if is_turned else {}))
        return native


def can_draw(chart: Chart) -> bool:
    """A heat map has no native form; its table stands for it."""
    has_bars = bool(chart.x.categories or chart.y.categories) and any(isinstance(each, Bars) for each in chart.layers)
    return (has_bars or any(map(_as_lines, chart.layers))) and not any(isinstance(e, Surface) for e in chart.layers)


def _serial(seconds: Any) -> Any:
    return seconds / DAY + EXCEL_EPOCH_DAYS


def _known(arrays: Sequence[Numbers]) -> Floats:
    values = np.concatenate([np.asarray(each, dtype=float) for each in arrays])
    return values[np.isfinite(values)]


def _labels(count: int, bars: Sequence[Bars], position: str) -> dict[str, Any]:
    texts = {round(at): text for layer in bars for at, text in zip(layer.at, layer.texts, strict=False)}
    custom = [{"value": texts[at].lstrip("=")} if texts.get(at) else {"delete": True} for at in range(count)]
    return {"value": True, "custom": custom, "position": position, "font": _FONT | {"color": INK}}
