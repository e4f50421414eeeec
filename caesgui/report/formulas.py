"""The finance as live sheets: formulas from named inputs to the returns. Each also carries the application's value."""

from dataclasses import replace
from typing import Any

from caesgui.pages.palette import colour
from caesgui.pages.parts import Column
from caesgui.report.input_cells import NOTE_WIDTH, inputs_of, write_inputs, year_count
from caesgui.report.named_cells import NamedCells
from caesgui.report.native_charts import SIZE, TITLE_FONT, axis_look
from caesgui.report.outlook_cells import write_outlook
from caesgui.report.result_cells import write_checks, write_grid, write_rate_search, write_results, write_targets
from caesgui.report.valued import Valued
from caesgui.report.worksheets import Book
from caesgui.report.year_columns import calendar, cash_columns, loan_columns, revenue_columns, working_columns
from caesgui.report.year_sheets import Yearly, share, write_years
from solver.fields import specs
from solver.finance.cashflow import macrs
from solver.finance.terms import Finance

LIVE_SHEETS = ("Break-even", "Outlook", "Revenue", "Cash flow", "Loan", "Workings", "Schedules", "IRR search")


def write_finance(book: Book, valued: Valued, number: int) -> None:
    """With no capital cost given, the plant is taken to cost what it may, and its loan is switched off."""
    appraisal = valued.appraisal
    venture = appraisal.venture
    if appraisal.cost is None:
        venture = replace(venture, capital=max(appraisal.break_even_per_kw, 0), debt=venture.debt.changed(rate=None))
    cells, rows = NamedCells(book, number, appraisal.money.currency), year_count(appraisal)
    front, outlook, revenue, cash, loan, workings, schedules, search = map(book.sheet, LIVE_SHEETS)
    for sheet in (front, outlook, revenue, cash, loan, workings):
        sheet.set_landscape()
    for sheet in (front, outlook, revenue, cash, loan, workings, schedules, search):
        sheet.set_tab_color("#E69F00")

    for column, width in enumerate((40, 24, 11, 23, 11, NOTE_WIDTH)):
        front.set_column(column, column, width, book.look(indent=1) if column == 2 else None)
    front.freeze_panes(2, 0)
    front.write_string(0, 0, valued.setup.name, book.look(bold=True))
    row = write_inputs(cells, front, inputs_of(appraisal, venture.capital))
    row = write_results(cells, front, row, appraisal, venture)
    row = write_grid(cells, front, row, venture)
    write_targets(cells, front, write_checks(cells, front, row), venture)

    given = write_outlook(cells, outlook, appraisal, valued.faded_shares)
    years = [
        (revenue, [*calendar(venture, appraisal.first_year, rows), *given, *revenue_columns(venture)]),
        (cash, project := cash_columns(venture)),
        (loan, loan_columns(venture)),
        (workings, working_columns(venture)),
    ]
    write_years(cells, years, venture, rows)
    _chart(book, cash, project, len(venture.flow.years))
    _write_schedules(cells, schedules, venture.finance)
    write_rate_search(cells, search, venture)


def _chart(book: Book, sheet: Any, columns: list[Yearly], count: int) -> None:
    """Of the project's cash, in as many years as were exported."""
    at, chart = 1 + [each.key for each in columns].index("project"), book.workbook.add_chart({"type": "column"})
    years, amounts = ([sheet.name, 1, column, count, column] for column in (0, at))
    chart.add_series(
        {
            "name": [sheet.name, 0, at],
            "categories": years,
            "values": amounts,
            "gap": 50,
            "fill": {"color": colour("net")},
        }
    )
    chart.set_title({"name": [sheet.name, 0, at], "name_font": TITLE_FONT})
    chart.set_x_axis(axis_look(has_grid=False) | {"name": "Year"})
    chart.set_y_axis(axis_look(has_grid=True) | {"num_format": "#,##0"})
    chart.set_size(SIZE)
    chart.set_legend({"none": True})
    sheet.insert_chart(1, len(columns) + 2, chart)


def _write_schedules(cells: NamedCells, sheet: Any, finance: Finance) -> None:
    sheet.set_column(0, 2, 18)
    row = 0
    if finance.credit_classes:
        classes = [(year, *each) for year, table in enumerate(finance.credit_classes, 1) for each in table]
        years, sizes, credits = zip(*classes, strict=True)
        note = "The last year's hold on. A store may enter a longer class pro rata."
        row = cells.table(
            sheet,
            cells.title(sheet, row, "The rulebook's classes of accreditation", note),
            {
                "class_years": (Column("Operating year"), years),
                "class_sizes": (share("Duration, of the new store's"), sizes),
                "class_credits": (share("Accredited"), credits),
            },
        )
    known = [key for key in specs(Finance)["depreciation"].choices or () if key.startswith("macrs-")]
    due = [(key, *each) for key in known for each in enumerate(macrs(int(key.removeprefix("macrs-"))), 1)]
    methods, years, shares = zip(*due, strict=True)
    cells.table(
        sheet,
        cells.title(sheet, row, "MACRS depreciation", "What is left at the end of the life is written off then."),
        {
            "macrs_methods": (Column("Method"), methods),
            "macrs_years": (Column("Operating year"), years),
            "macrs_shares": (Column("Written off", digits=2, percent=True), shares),
        },
    )
