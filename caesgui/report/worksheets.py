"""Writing text, tables and native charts to a workbook. Text is always written as text, never as a formula."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from caesgui.pages.palette import colour
from caesgui.pages.parts import Bars, Chart, Column, Layer, Line, Numbers, Page, Ribbon, Table, Text
from caesgui.prices.parsing.dates import EXCEL_EPOCH_DAYS

_CHART_ROWS = 17


def _as_lines(layer: Layer) -> list[Line]:
    """A ribbon is drawn as its two edges."""
    if isinstance(layer, Ribbon):
        edges = {"lower": layer.low, "upper": layer.high}
        return [Line(f"{layer.name}, {edge}", layer.x, y, layer.colour, "dashed") for edge, y in edges.items()]
    return [layer] if isinstance(layer, Line) else []


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[str, Any] = {}
        self._taken = {"history", "chart data"}
        self._data: Any = None
        self._data_column = 0

    def look(self, **properties: Any) -> Any:
        key = repr(properties)
        return self._formats.get(key) or self._formats.setdefault(key, self.workbook.add_format(properties))

    def number_look(self, column: Column, **more: Any) -> Any:
        decimals = "." * bool(column.digits) + "0" * (column.digits or 0)
        if column.digits is None:
            return self.look(num_format="0.0#%" if column.percent else "General", align="left", **more)
        return self.look(num_format=f"0{decimals}%" if column.percent else f"#,##0{decimals}", **more)

    def sheet(self, wanted: str) -> Any:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:27].strip(" '") or "Sheet"
        name = next(name for name in (stem, *(f"{stem} {n}" for n in range(2, 999))) if name.lower() not in self._taken)
        self._taken.add(name.lower())
        sheet = self.workbook.add_worksheet(name)
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 40, 15)
        return sheet

    @property
    def heading_look(self) -> Any:
        return self.look(bold=True, bg_color="#E6F1F9", text_wrap=True, valign="top")

    def headings(self, sheet: Any, row: int, texts: list[str]) -> None:
        sheet.set_row(row, 32)
        for at, text in enumerate(texts):
            sheet.write_string(row, at, text, self.heading_look)

    def table(self, sheet: Any, row: int, table: Table) -> int:
        """Returns the next free row."""
        sheet.write_string(row, 0, table.title, self.look(bold=True))
        self.headings(sheet, row + 1, [column.heading for column in table.columns])
        for line, cells in enumerate(table.rows, row + 2):
            for at, (column, cell) in enumerate(zip(table.columns, cells, strict=True)):
                if column.label == "Month" and re.fullmatch(r"\d{4}-\d\d", str(cell)):
                    sheet.write_datetime(
                        line, at, np.datetime64(cell, "D").item(), self.look(num_format="mmm yyyy", align="left")
                    )
                elif isinstance(cell, str):
                    sheet.write_string(line, at, cell)
                elif cell is not None and np.isfinite(cell):
                    sheet.write_number(line, at, cell, self.number_look(column))
        end = row + 2 + len(table.rows)
        sheet.write_string(end, 0, table.note)
        return end + 2

    def page(self, name: str, page: Page, charts_below: bool = False) -> None:
        """Tables first, so that the top one's headings can be frozen; then words; and charts to the right.

        Long words run on to the right, where a chart would hide them, so it may stand below them instead.
        """
        sheet, row = self.sheet(name), 0
        tables = [part for part in page if isinstance(part, Table)]
        for table in tables:
            row = self.table(sheet, row, table)
        texts = [part for part in page if isinstance(part, Text)]
        for at, text in enumerate(texts):
            sheet.write_string(row + at, 0, text.text)
        sheet.freeze_panes(2 * bool(tables), 0)
        beside = max((len(table.columns) for table in tables), default=0) + 1
        top, left = (row + len(texts) + 1, 0) if charts_below else (2, beside)
        for at, native in enumerate(filter(None, (self._chart(part) for part in page if isinstance(part, Chart)))):
            sheet.insert_chart(top + at * _CHART_ROWS, left, native, {"x_scale": 1.4, "y_scale": 1.1})

    def _cells(self, name: str, values: Any) -> dict[str, list[Any]]:
        """Charts read their numbers and their names from a sheet of their own."""
        self._data = self._data or self.workbook.add_worksheet("Chart data")
        at, self._data_column = self._data_column, self._data_column + 1
        self._data.write_string(0, at, name)
        for row, each in enumerate(values, 1):
            if isinstance(each, str):
                self._data.write_string(row, at, each)
            elif np.isfinite(each):
                self._data.write_number(row, at, each)
        return {"name": ["Chart data", 0, at], "values": ["Chart data", 1, at, max(len(values), 1), at]}

    def _along(self, names: Sequence[str], name: str, at: Numbers, amounts: Numbers) -> dict[str, list[Any]]:
        """A series over categories, with gaps where it has no amount."""
        placed = np.full(len(names), np.nan)
        placed[np.round(np.asarray(at, dtype=float)).astype(int)] = amounts
        return self._cells(name, placed) | {"categories": self._cells("", names)["values"]}

    def _bars(self, names: Sequence[str], bars: list[Bars]) -> Any:
        piled = {"subtype": "stacked"} if any(np.any(layer.start) for layer in bars) else {}
        native = self.workbook.add_chart({"type": "bar" if bars[0].sideways else "column"} | piled)
        for layer in bars:
            series = self._along(names, layer.name, layer.at, np.subtract(layer.end, layer.start))
            native.add_series(series | {"fill": {"color": colour(layer.colour)}, "gap": 50})
        return native

    def _lines(self, chart: Chart, lines: list[Line]) -> Any:
        names = chart.x.categories
        native = self.workbook.add_chart({"type": "line"} if names else {"type": "scatter", "subtype": "straight"})
        for line in lines:
            x, y = np.asarray(line.x, dtype=float)[: len(line.y)], np.asarray(line.y, dtype=float)
            if names:
                series = self._along(names, line.name or chart.title, x, y)
            else:
                x = x / 86400 + EXCEL_EPOCH_DAYS if chart.x.dates else x
                series = self._cells(line.name or chart.title, y) | {"categories": self._cells("x", x)["values"]}
            ink = {"color": colour(line.colour)}
            dots = {"line": {"none": True}, "marker": {"type": "circle", "fill": ink, "border": ink}}
            stroke = ink | {"width": 1.5, "dash_type": "dash" if line.style == "dashed" else "solid"}
            native.add_series(series | (dots if line.style == "points" else {"line": stroke}))
        return native

    def _chart(self, chart: Chart) -> Any:
        """Bars, lines or both. A heat map has no native form; its table stands for it."""
        bars = [layer for layer in chart.layers if isinstance(layer, Bars)]
        lines = [line for layer in chart.layers for line in _as_lines(layer) if len(line.y) > 1]
        if bars:
            native = self._bars(chart.x.categories or chart.y.categories, bars)
            if lines and chart.x.categories:
                native.combine(self._lines(chart, lines))
        elif lines:
            native = self._lines(chart, lines)
        else:
            return None
        native.set_title({"name": self._cells(chart.title, [])["name"], "name_font": {"size": 11}})
        has_names = any(layer.name for layer in bars) or any(line.name for line in lines)
        native.set_legend({"position": "bottom", "none": not has_names})
        falls = any(np.any(np.subtract(x.end, x.start) < -1e-9) for x in bars) or any(
            np.any(np.less(x.y, 0)) for x in lines
        )
        for axis, setter in ((chart.x, native.set_x_axis), (chart.y, native.set_y_axis)):
            shown = "d mmm" if axis.dates else "0%" if axis.percent else "General"
            named = {"name": self._cells(axis.label, [])["name"]} if axis.label else {}
            # Left to itself, a spreadsheet cuts the foot off bars of much the same height.
            from_zero = bars and not axis.categories and not falls
            setter(named | {"num_format": shown, "label_position": "low"} | ({"min": 0} if from_zero else {}))
        return native

    def finish(self) -> None:
        if self._data is not None:
            self._data.hide()
        self.workbook.close()
