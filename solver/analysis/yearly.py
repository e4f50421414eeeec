"""The figures that most studies want of each case."""

from dataclasses import dataclass

import numpy as np

from solver.inputs.market import Floats, Market
from solver.results.result import Result
from solver.schedules.settlement import net_by_step, reserve_lines


@dataclass(frozen=True)
class YearRow:
    """A calendar year. All amounts but `net_revenue` and the prices are per kW-yr."""

    year: int
    year_label: str
    share: float
    net_revenue: float
    per_kw_year: float
    sales: float
    reserves: float
    operating_cost: float
    mean_price: float
    mean_gas: float


@dataclass(frozen=True)
class MonthRow:
    month: str
    days: int  # a bit for each day that has a step
    years: float  # the share of a year that its steps cover
    per_kw: float


def years_of(result: Result) -> list[YearRow]:
    case, rows = result.case, []
    for each in result.years:
        lines, per = each.breakdown, 1 / (1000 * case.plant.discharge_mw * each.year.share)
        sales = result.sales(each.year.steps)
        reserves = sum(lines[line] for line in reserve_lines(case))
        rows.append(
            YearRow(
                year=each.year.number,
                year_label=each.year.label,
                share=each.year.share,
                net_revenue=each.net_revenue,
                per_kw_year=each.net_revenue_per_kw_year,
                sales=per * sales,
                reserves=per * reserves,
                operating_cost=per * (sales + reserves - each.net_revenue),
                mean_price=float(case.price("energy")[each.year.steps].mean()),
                mean_gas=float(case.price("gas")[each.year.steps].mean()) if case.plant.burns_gas else float("nan"),
            )
        )
    return rows


def months_of(result: Result) -> list[MonthRow]:
    return months_in(result.case.market, net_by_step(result.money), 1000 * result.case.plant.discharge_mw)


def months_in(market: Market, net: Floats | None = None, kw: float = 1.0) -> list[MonthRow]:
    """Without each step's net revenue, they tell only which days there are."""
    names, starts = market.periods("M")
    steps = np.diff(starts, append=len(market))
    day = np.maximum(market.days - np.repeat(names.astype("datetime64[D]").astype(int), steps), 0)
    share_per_step = {year.number: year.share / len(market.times[year.steps]) for year in market.years()}
    days = np.bitwise_or.reduceat(1 << day, starts).tolist()
    earned = (np.zeros(len(starts)) if net is None else np.add.reduceat(net, starts) / kw).tolist()
    return [
        MonthRow(str(name), bits, count * share_per_step[int(str(name)[:4])], per_kw)
        for name, bits, count, per_kw in zip(names, days, steps.tolist(), earned, strict=True)
    ]
