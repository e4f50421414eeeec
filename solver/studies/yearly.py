"""The figures that most studies want of each case."""

from typing import Any

from solver.result import Result
from solver.settlement import RESERVE_LINES

Row = dict[str, Any]


def years_of(result: Result) -> list[Row]:
    """A row for each calendar year. All but `net_revenue` and the prices are per kW-yr."""
    case, rows = result.case, []
    for each in result.years:
        lines, per = each.breakdown, 1 / (1000 * case.plant.discharge_mw * each.year.share)
        reserves = sum(lines[line] for line in RESERVE_LINES)
        rows.append(
            {
                "year": each.year.number,
                "year_label": each.year.label,
                "share": each.year.share,
                "net_revenue": each.net_revenue,
                "per_kw_year": each.net_revenue_per_kw_year,
                "sales": per * lines["energy_sales"],
                "reserves": per * reserves,
                "operating_cost": per * (lines["energy_sales"] + reserves - each.net_revenue),
                "mean_price": float(case.price("energy")[each.year.steps].mean()),
                "mean_gas": float(case.price("gas")[each.year.steps].mean()) if case.plant.burns_gas else float("nan"),
            }
        )
    return rows
