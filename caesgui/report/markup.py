"""A report's words and tables in HTML: the whole of the web page, and the pieces that the PDF lays out."""

import math
from base64 import b64encode
from collections.abc import Callable
from dataclasses import replace
from html import escape

from caesgui.pages.parts import Chart, Table, Text
from caesgui.report.outline import Report

LONGEST_TABLE = 130  # rows; of a longer one only the top is printed
_TOP_ROWS = 25
_WIDEST_TABLE = 12  # columns
STYLE = """
h1 { font-size: 26px; color: #0B4F7C; margin: 0 0 4px 0; }
h2 { font-size: 18px; color: #0B4F7C; margin: 0; }
p { margin: 0; }
p.title { font-weight: 600; margin-bottom: 3px; }
p.muted { color: #5F6773; }
p.warning { color: #7A4A00; }
table { border-collapse: collapse; }
th { background-color: #E6F1F9; font-weight: 600; padding: 2px 4px; }
td { border-bottom: 1px solid #D5D9DF; padding: 2px 4px; }
td.marked { background-color: #FFF3D6; font-weight: 600; }
"""
_SCREEN = """
body { font: 14px/1.4 system-ui, sans-serif; color: #1D2229; background: white; max-width: 900px; margin: 40px auto; }
h2 { margin-top: 36px; } div { margin: 12px 0; break-inside: avoid; overflow-x: auto; } img { width: 100%; }
table { font-size: 12px !important; }
"""


def shortened(table: Table) -> Table:
    if len(table.rows) <= LONGEST_TABLE:
        return table
    note = f"{table.note} These are the first {_TOP_ROWS} of {len(table.rows):,} rows; the workbook has them all."
    return replace(table, rows=table.rows[:_TOP_ROWS], note=note.strip())


def narrowed(table: Table) -> list[Table]:
    """One that is too wide for a page goes on below, with its first column again."""
    count = math.ceil((len(table.columns) - 1) / (_WIDEST_TABLE - 1))
    if count < 2:
        return [table]
    each = math.ceil((len(table.columns) - 1) / count)
    parts = [
        replace(
            table,
            title=table.title + " (continued)" * (at > 1),
            columns=[table.columns[0], *table.columns[at : at + each]],
            rows=[[row[0], *row[at : at + each]] for row in table.rows],
            note="",
            marked=None,
        )
        for at in range(1, len(table.columns), each)
    ]
    return [*parts[:-1], replace(parts[-1], note=table.note)]


def text_html(text: Text) -> str:
    look = "title" if text.leads else "warning" * text.warning
    return f"<p class='{look}'>{escape(text.text).replace(chr(10), '<br>')}</p>"


def table_html(table: Table) -> str:
    sides = ["left" if column.digits is None else "right" for column in table.columns]
    head = "".join(
        f"<th align='{side}' "
        f"valign='bottom'>{escape(column.label)}{'<br>' * bool(column.unit)}{escape(column.unit)}</th>"
        for side, column in zip(sides, table.columns, strict=True)
    )
    body = ""
    for line, row in enumerate(table.rows):
        cells = (
            f"<td align='{sides[at]}' "
            f"class='{'marked' * ((line, at) == table.marked)}'>{escape(column.text(row[at]))}</td>"
            for at, column in enumerate(table.columns)
        )
        body += f"<tr>{''.join(cells)}</tr>"
    note = f"<p class='muted'>{escape(table.note)}</p>" if table.note else ""
    size = 10 if len(sides) <= 8 else 8
    return (
        f"<p class='title'>{escape(table.title)}</p><table width='100%' style='font-size: "
        f"{size}px'><tr>{head}</tr>{body}</table>{note}"
    )


def masthead(report: Report) -> str:
    return f"<h1>{escape(report.details.title)}</h1><p class='muted'>{escape(report.byline)}</p>"


def web_page(report: Report, png_of: Callable[[Chart], bytes]) -> bytes:
    parts = [masthead(report)]
    for section in report.sections:
        parts.append(f"<h2>{escape(section.title)}</h2>")
        for part in section.page:
            if isinstance(part, Chart):
                inner = (
                    f'<img alt="{escape(part.title)}" src="data:image/png;base64,{b64encode(png_of(part)).decode()}">'
                )
            else:
                inner = table_html(shortened(part)) if isinstance(part, Table) else text_html(part)
            parts.append(f"<div>{inner}</div>")
    head = f"<meta charset='utf-8'><title>{escape(report.details.title)}</title><style>{STYLE}{_SCREEN}</style>"
    return f"<!DOCTYPE html><html lang='en'><head>{head}</head><body>{chr(10).join(parts)}</body></html>".encode()
