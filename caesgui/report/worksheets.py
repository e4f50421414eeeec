"""Writing text, tables and native charts to a workbook. Text is always written as text, never as a formula."""

import re
from typing import Any

import numpy as np

from caesgui.pages.palette import colour
from caesgui.pages.parts import Bars, Chart, Column, Line, Page, Table, Text
from caesgui.prices.parsing.dates import EXCEL_EPOCH_DAYS

_CHART_ROWS = 17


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

    def _chart(self, chart: Chart) -> Any:
        """Bars or lines. A heat map has no native form; its table stands for it."""
        bars = [layer for layer in chart.layers if isinstance(layer, Bars)]
        lines = [layer for layer in chart.layers if isinstance(layer, Line) and len(layer.y) > 1]
        if bars:
            names, piled = chart.x.categories or chart.y.categories, any(np.any(layer.start) for layer in bars)
            native = self.workbook.add_chart(
                {"type": "bar" if bars[0].sideways else "column"} | ({"subtype": "stacked"} if piled else {})
            )
            categories = self._cells("", names)["values"]
            for layer in bars:
                amounts = np.full(len(names), np.nan)
                amounts[np.round(np.asarray(layer.at, dtype=float)).astype(int)] = np.subtract(layer.end, layer.start)
                native.add_series(
                    self._cells(layer.name, amounts)
                    | {"categories": categories, "fill": {"color": colour(layer.colour)}, "gap": 50}
                )
        elif lines:
            native = self.workbook.add_chart({"type": "scatter", "subtype": "straight"})
            for line in lines:
                x = np.asarray(line.x, dtype=float)[: len(line.y)]
                x, ink = x / 86400 + EXCEL_EPOCH_DAYS if chart.x.dates else x, {"color": colour(line.colour)}
                dots = {"line": {"none": True}, "marker": {"type": "circle", "fill": ink, "border": ink}}
                look = dots if line.style == "points" else {"line": ink | {"width": 1.5}}
                native.add_series(
                    self._cells(line.name or chart.title, np.asarray(line.y, dtype=float))
                    | {"categories": self._cells("x", x)["values"]}
                    | look
                )
        else:
            return None
        native.set_title({"name": self._cells(chart.title, [])["name"], "name_font": {"size": 11}})
        native.set_legend({"position": "bottom", "none": not any(layer.name for layer in bars or lines)})
        for axis, setter in ((chart.x, native.set_x_axis), (chart.y, native.set_y_axis)):
            shown = "d mmm" if axis.dates else "0%" if axis.percent else "General"
            named = {"name": self._cells(axis.label, [])["name"]} if axis.label else {}
            # Left to itself, a spreadsheet cuts the foot off bars of much the same height.
            from_zero = bars and not axis.categories and all(not np.any(np.less(x.end, x.start)) for x in bars)
            setter(named | {"num_format": shown, "label_position": "low"} | ({"min": 0} if from_zero else {}))
        return native

    def finish(self) -> None:
        if self._data is not None:
            self._data.hide()
        self.workbook.close()
