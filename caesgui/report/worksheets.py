"""Writing text, tables and native charts to a workbook. Text is always written as text, never as a formula."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np

from caesgui.pages.parts import Chart, Column, Page, Table, Text
from caesgui.report.column_widths import insets
from caesgui.report.native_charts import DATA_SHEET, NativeCharts, can_draw
from caesgui.report.plain_text import all_plain
from caesgui.report.printed_blocks import AMBER, INK, MARK, MUTED, TINT

_PAPERS = {"Letter": 1, "A4": 9}  # as a workbook numbers them
_CHART_ROWS, _CHARTS_A_PAGE = 22, 2
_ROWS_ABOVE_CHART = 26  # under more than these, a chart would be out of sight
_LEAST_WIDTH, _MOST_WIDTH, _PAGE_WIDTH = 14, 48, 100  # in letters: of a column, and of an upright page
_HEADING = {"bold": True, "bg_color": TINT, "text_wrap": True, "valign": "top"}
_LINE, _TALLEST_ROW = 15, 400  # points


def _line_count(text: str, width: float) -> int:
    return sum(len(textwrap.wrap(line, int(width))) or 1 for line in text.split("\n"))


def fit_row(sheet: Any, row: int, texts: Iterable[tuple[str, float]]) -> None:
    """To texts that wrap at these widths, since not every spreadsheet does so by itself."""
    if (lines := max((_line_count(text, width - 2) for text, width in texts), default=1)) > 1:
        sheet.set_row(row, min(_LINE * lines, _TALLEST_ROW))


def _widths(tables: list[Table]) -> list[int]:
    """Enough columns to fill a page, each as wide as its cells need."""
    widths = [_LEAST_WIDTH] * max((len(table.columns) for table in tables), default=1)
    for table in tables:
        for at, column in enumerate(table.columns):
            longest = max((len(column.text(row[at])) for row in table.rows[:500]), default=0)
            widths[at] = max(widths[at], min(longest + 2, _MOST_WIDTH))
    while sum(widths) > 2 * _PAGE_WIDTH and max(widths) > 1.5 * _LEAST_WIDTH:
        widths[widths.index(max(widths))] -= 1
    return widths + [_LEAST_WIDTH] * max(-(-(_PAGE_WIDTH - sum(widths)) // _LEAST_WIDTH), 0)


class Book:
    def __init__(self, workbook: Any, paper: str = "A4") -> None:
        self.workbook, self._paper = workbook, _PAPERS[paper]
        self._formats: dict[str, Any] = {}
        self._taken = {"history", DATA_SHEET.lower()}
        self._charts = NativeCharts(workbook)

    def look(self, **properties: Any) -> Any:
        key = repr(properties)
        return self._formats.get(key) or self._formats.setdefault(key, self.workbook.add_format(properties))

    def number_look(self, column: Column, **more: Any) -> Any:
        decimals = "." * bool(column.digits) + "0" * (column.digits or 0)
        if column.digits is None:
            return self.look(num_format="0.0#%" if column.percent else "General", align="left", **more)
        return self.look(num_format=f"0{decimals}%" if column.percent else f"#,##0{decimals}", **more)

    def sheet(self, wanted: str) -> Any:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", " ", wanted)[:27].strip(" '") or "Sheet"
        name = next(name for name in (stem, *(f"{stem} {n}" for n in range(2, 999))) if name.lower() not in self._taken)
        self._taken.add(name.lower())
        sheet = self.workbook.add_worksheet(name)
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 40, 15)
        sheet.set_paper(self._paper)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&8&A&R&8page &P of &N")
        return sheet

    @property
    def heading_look(self) -> Any:
        return self.look(**_HEADING)

    def headings(self, sheet: Any, row: int, texts: list[str]) -> None:
        sheet.set_row(row, 32)
        for at, text in enumerate(texts):
            sheet.write_string(row, at, text, self.heading_look)

    def _words(self, sheet: Any, row: int, text: str, widths: list[int], **look: Any) -> None:
        """Across the page."""
        wrapped = self.look(text_wrap=True, valign="top", **look)
        sheet.merge_range(row, 0, row, len(widths) - 1, "", wrapped)
        sheet.write_string(row, 0, text, wrapped)
        fit_row(sheet, row, [(text, sum(widths))])

    def _table(self, sheet: Any, row: int, table: Table, widths: list[int]) -> int:
        """Returns the next free row."""
        sheet.write_string(row, 0, table.title, self.look(bold=True))
        fit_row(sheet, row + 1, zip((column.heading for column in table.columns), widths, strict=False))
        sides = [
            {"align": "left" if column.digits is None else "right", "indent": int(inset > 0)}
            for column, inset in zip(table.columns, insets(table), strict=True)
        ]
        for at, column in enumerate(table.columns):
            sheet.write_string(row + 1, at, column.heading, self.look(**_HEADING, **sides[at]))
        for line, cells in enumerate(table.rows):
            texts = [(cell, own) for cell, own in zip(cells, widths, strict=False) if isinstance(cell, str)]
            fit_row(sheet, row + 2 + line, texts)
            for at, (column, cell) in enumerate(zip(table.columns, cells, strict=True)):
                look: dict[str, Any] = {"bg_color": MARK, "bold": True} if table.is_marked(line, at) else {}
                place, look = (row + 2 + line, at), look | {"valign": "top"}
                if column.label == "Month" and re.fullmatch(r"\d{4}-\d\d", str(cell)):
                    month = self.look(num_format="mmm yyyy", align="left", **look)
                    sheet.write_datetime(*place, np.datetime64(cell, "D").item(), month)
                elif isinstance(cell, str):
                    sheet.write_string(*place, cell, self.look(text_wrap=True, **sides[at], **look))
                elif cell is not None and np.isfinite(cell):
                    sheet.write_number(*place, cell, self.number_look(column, **look))
        end = row + 2 + len(table.rows)
        if table.note:
            self._words(sheet, end, table.note, widths, font_color=MUTED)
        return end + 2

    def page(self, name: str, page: Page) -> None:
        """Tables first, so that the top one's headings can be frozen; then words; then charts, or a sheet of them."""
        sheet, row = self.sheet(name), 0
        tables = [part for part in page if isinstance(part, Table)]
        widths = _widths(tables)
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        for table in tables:
            row = self._table(sheet, row, table, widths)
        for text in (part for part in page if isinstance(part, Text)):
            self._words(sheet, row, text.text, widths, bold=text.leads, font_color=AMBER if text.warning else INK)
            row += 1
        sheet.freeze_panes(2 * (len(tables) == 1), 0)
        if sum(widths) > 1.25 * _PAGE_WIDTH:
            sheet.set_landscape()
        charts = [part for part in page if isinstance(part, Chart) and can_draw(part)]
        if charts[1:] or (charts and row > _ROWS_ABOVE_CHART):
            sheet, row = self.sheet(f"{name[:20]} charts"), -1
            sheet.set_h_pagebreaks([at * _CHART_ROWS for at in range(_CHARTS_A_PAGE, len(charts), _CHARTS_A_PAGE)])
        elif charts:
            sheet.fit_to_pages(1, 1)
        for at, chart in enumerate(charts):
            sheet.insert_chart(row + 1 + at * _CHART_ROWS, 0, self._charts.of(all_plain(chart)))

    def finish(self) -> None:
        self.workbook.close()
