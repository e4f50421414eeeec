"""Where the money comes from and goes."""

from collections.abc import Sequence

import numpy as np

from caesgui.pages.palette import line_colour
from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Page, Table, number, unit
from caesgui.pages.products_page import sales_table
from solver.inputs.money_lines import STAGE_LINES
from solver.results.result import Result
from solver.schedules.settlement import reserve_lines

_SHORT = {"energy_sales": "Sales", "energy_purchases": "Purchases"}
_MOST_LETTERS = 85  # that fit side by side under a chart; with more, each name gets a row


def lines_of(result: Result) -> list[str]:
    """The money lines that this case can have."""
    return [line for line in result.labels if line in result.money]


def months_of(result: Result) -> list[tuple[str, dict[str, float]]]:
    names, starts = result.case.market.periods("M")
    stops = [*starts[1:], None]
    return [(str(name), result.lines(slice(a, b))) for name, a, b in zip(names, starts, stops, strict=True)]


def month_label(month: str, with_year: bool = True) -> str:
    name = "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * int(month[5:7]) - 3 :][:3]
    return f"{name} {month[:4]}" if with_year else name


def waterfall(result: Result) -> Chart:
    """Income first, then costs, so that the bars climb to gross revenue and come down to net."""
    lines = sorted(
        lines_of(result), key=lambda line: line not in ("energy_sales", *STAGE_LINES, *reserve_lines(result.case))
    )
    amounts = [result.per_kw_year(result.breakdown[line]) for line in lines]
    ends = np.cumsum(amounts)
    names = [*(_SHORT.get(line, result.labels[line]) for line in lines), "Net"]
    sideways = len(names) * max(map(len, names)) > _MOST_LETTERS
    colours = [*(line_colour(result.case, line) for line in lines), "net"]
    bars = zip(colours, [*amounts, ends[-1]], [*ends, ends[-1]], strict=True)
    layers = [
        Bars("", [at], [end - amount], [end], colour, texts=[number(amount, 2)], sideways=sideways)
        for at, (colour, amount, end) in enumerate(bars)
    ]
    along, money = Axis(categories=names), Axis(unit("¤/kW-yr", result.case.market.currency))
    return Chart("From sales to net revenue", money if sideways else along, along if sideways else money, layers)


def stacked(
    at: Sequence[float], parts: Sequence[tuple[str, str, Sequence[float]]], sideways: bool = False
) -> list[Layer]:
    """Bars of each (name, colour, amounts), gains above zero and losses below."""
    above, below = np.zeros(len(at)), np.zeros(len(at))
    layers: list[Layer] = []
    for name, colour, given in parts:
        amounts = np.array(given, dtype=float)
        start = np.where(amounts >= 0, above, below)
        layers.append(Bars(name, at, start, start + amounts, colour, sideways=sideways))
        above, below = above + np.maximum(amounts, 0), below + np.minimum(amounts, 0)
    return layers


def _by_period(result: Result, title: str, names: list[str], periods: list[dict[str, float]], per: str) -> Chart:
    kw, at = 1000 * result.case.plant.discharge_mw, range(len(names))
    layers = stacked(
        at,
        [
            (result.labels[line], line_colour(result.case, line), [each[line] / kw for each in periods])
            for line in lines_of(result)
        ],
    )
    layers.append(Line("Net", at, [sum(each.values()) / kw for each in periods], "ink", "points"))
    return Chart(title, Axis(categories=names), Axis(unit(per, result.case.market.currency)), layers)


def by_month(result: Result) -> Chart:
    months = months_of(result)
    names = [month_label(month, len(result.years) > 1) for month, _ in months]
    return _by_period(result, "By month", names, [lines for _, lines in months], "¤/kW")


def by_year(result: Result) -> Chart:
    years = result.years
    scaled = [{line: amount / each.year.share for line, amount in each.breakdown.items()} for each in years]
    return _by_period(result, "By year", [each.year.label for each in years], scaled, "¤/kW-yr")


def _money_columns(result: Result) -> list[Column]:
    sign = unit("¤", result.case.market.currency)
    return [Column("Net revenue", sign, 0), *(Column(result.labels[line], sign, 0) for line in lines_of(result))]


def _money_cells(result: Result, lines: dict[str, float]) -> list[float]:
    return [sum(lines.values()), *(lines[line] for line in lines_of(result))]


def year_table(result: Result) -> Table:
    per_kw = Column("Net revenue", unit("¤/kW-yr", result.case.market.currency), 2)
    rows = [[y.year.label, y.net_revenue_per_kw_year, *_money_cells(result, y.breakdown)] for y in result.years]
    if len(rows) > 1:
        rows.append(["All", result.net_revenue_per_kw_year, *_money_cells(result, result.breakdown)])
    part = any(each.year.is_part for each in result.years)
    note = "A part year's figure per kW-yr is scaled to a whole year; its amounts are not." if part else ""
    return Table("Years", [Column("Year"), per_kw, *_money_columns(result)], rows, note)


def month_table(result: Result) -> Table:
    rows = [[month, *_money_cells(result, lines)] for month, lines in months_of(result)]
    return Table("Months", [Column("Month"), *_money_columns(result)], rows)


def revenue_page(result: Result) -> Page:
    sales = [sales_table(result)] if result.case.services else []
    return [waterfall(result), *sales, by_month(result), by_year(result), year_table(result), month_table(result)]
