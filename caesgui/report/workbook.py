"""A report as an Excel workbook."""

import io
from dataclasses import replace
from typing import Any

import xlsxwriter

from caesgui.ladder.ladder_page import ladder_sheet
from caesgui.pages.dispatch_panels import dispatch_charts
from caesgui.pages.downside_page import downside_page
from caesgui.pages.machine_page import machine_page
from caesgui.pages.outlook_page import outlook_page
from caesgui.pages.parts import Page, Table, Text, unit
from caesgui.pages.products_page import sales_table
from caesgui.pages.revenue_page import by_month, by_year, month_table, waterfall, year_table
from caesgui.pages.site_page import site_figures, site_page
from caesgui.pages.trading_page import trading_page
from caesgui.prices.parsing.dates import EXCEL_EPOCH_DAYS
from caesgui.report.formulas import LIVE_SHEETS, write_finance
from caesgui.report.outline import Report
from caesgui.report.plain_text import one_line
from caesgui.report.subject import solved_text
from caesgui.report.valued import Valued
from caesgui.report.worksheets import Book
from solver.inputs.market import DAY, HOUR

_FROZEN = f"Nothing on this sheet follows a changed input. The live sheets have orange tabs: {', '.join(LIVE_SHEETS)}."
ROWS_PER_SHEET = 1_048_575
_UNITS = {"gas_price": "¤/MMBtu", "_price": "¤/MWh", "_mwh": "MWh", "_mw": "MW", "_money": "¤", "_revenue": "¤"}


def _dispatch(book: Book, valued: Valued) -> None:
    result = valued.valuation.result
    market, columns = result.case.market, result.columns()
    units = [next((each for ending, each in _UNITS.items() if name.endswith(ending)), "") for name in columns]
    names = [
        name.replace("_", " ").capitalize() + f" ({unit(each, market.currency)})" * bool(each)
        for name, each in zip(columns, units, strict=True)
    ]
    times = [(seconds / DAY + EXCEL_EPOCH_DAYS) for seconds in (market.times + market.offsets, market.times)]
    stamp, figure = book.look(num_format="yyyy-mm-dd hh:mm", align="left"), book.look(num_format="#,##0.00")
    for first in range(0, len(market), ROWS_PER_SHEET):
        sheet = book.sheet("Dispatch")
        book.headings(
            sheet,
            0,
            ["Start, market time" + " (synthetic prices)" * market.synthetic, "Start, UTC", "UTC offset (h)", *names],
        )
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        for at, values in enumerate([*times, market.offsets / HOUR, *columns.values()]):
            sheet.write_column(1, at, values[first : first + ROWS_PER_SHEET].tolist(), stamp if at < 2 else figure)


def _as_exported(page: Page, **changes: Any) -> Page:
    return [
        replace(part, title=f"{part.title}, as exported", **changes) if isinstance(part, Table) else part
        for part in page
    ]


def workbook(report: Report) -> bytes:
    """A second scenario's sheets are called Months 2, and so on."""
    book = Book(xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}), report.details.paper)
    book.workbook.set_properties({"title": report.title, "author": one_line(report.details.author or "")})
    solved = [Text(f"{each.setup.name}: {solved_text(each.valuation)}.") for each in report.scenarios]
    opening = _as_exported(report.opening.page, note=_FROZEN)
    book.page("Summary", [Text(report.title, leads=True), Text(report.byline), *opening, *solved])
    book.page("Inputs", report.inputs)
    for number, valued in enumerate(report.scenarios, 1):
        result, whose = (
            valued.valuation.result,
            Text(f"{valued.setup.name}, on {valued.valuation.result.case.market.label}"),
        )
        if valued.ladder:
            book.page("Ladder", [*ladder_sheet(valued.ladder, valued.rungs), whose])
        book.page("Months", [month_table(result), by_month(result), whose])
        book.page("Years", [year_table(result), by_year(result), *dispatch_charts(result), whose])
        if result.case.services:
            book.page("Products", [sales_table(result), waterfall(result), whose])
        if trading := trading_page(valued.valuation):
            book.page("Trading", [*trading, whose])
        if machine := machine_page(result.case.plant):
            book.page("Machine", [*machine, whose])
        if site_figures(valued.valuation):
            book.page("Site", [*site_page(valued.valuation), whose])
        write_finance(book, valued, number)
        for name, page in (("Outlook", outlook_page(valued.appraisal)), ("Downside", downside_page(valued.appraisal))):
            if any(isinstance(part, Table) for part in page):
                book.page(f"{name} as exported", [*_as_exported(page), Text(_FROZEN), whose])
        _dispatch(book, valued)
    for study in report.studies.values():
        book.page(study.title, sorted(study.page, key=lambda part: -len(part.rows) if isinstance(part, Table) else 0))
    book.finish()
    return out.getvalue()
