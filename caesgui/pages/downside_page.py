"""What the plant earns and covers if the years are worse than the mean."""

from typing import Any

import numpy as np

from caesgui.pages.life_years import in_money, per, year_axis
from caesgui.pages.parts import Axis, Chart, Column, Layer, Line, Page, Ribbon, Table, Text, percent
from solver.analysis.appraisal import Appraisal
from solver.checks.findings.finding import in_words
from solver.finance.downside import LEAST_YEARS, Downside, Measures
from solver.finance.outlook import BY_YEAR, OWN
from solver.finance.venture import Venture


def rests_on(appraisal: Appraisal) -> str:
    downside = appraisal.downside
    if downside is None:
        why = {
            OWN: "your own revenues are one path, with no historical years to draw from",
            BY_YEAR: "the data's own years are one path, with no historical years to draw from",
        }
        return f"There is no P50 or P90: {why.get(appraisal.lender.outlook.basis, 'the prices hold no whole year')}."
    years, count = downside.years, len(downside.years)
    named = f"{years[0]} to {years[-1]}" if 2 < count == years[-1] - years[0] + 1 else in_words(list(map(str, years)))
    if not downside.has_p90:
        basis = f"only {count} historical {'years' if count > 1 else 'year'} ({named})"
        return f"The downside rests on {basis}, so there is no P90: that needs {LEAST_YEARS}."
    return (
        f"P50 and P90 rest on only {count} historical years ({named}), drawn with replacement into seeded lives. They "
        "know of no year worse than the worst of those, nor of a market that has changed for good."
    )


def _row(name: str, found: Measures, venture: Venture | None = None) -> dict[str, Any]:
    return {"name": name, **vars(found), "irr": venture.equity.irr if venture else None}


def downside_table(appraisal: Appraisal) -> Table:
    own, downside = appraisal.venture, appraisal.downside
    cases = {f"{name.title()} case": each for name, each in appraisal.price_cases.items()} or {"Base case": own}
    rows = [_row(name, Measures.of(each), each) for name, each in cases.items()]
    note = rests_on(appraisal)
    if downside and len(downside.years) > 1:
        whose = f", {appraisal.lender.outlook.case}" * (len(cases) > 1)
        rows += [_row(f"P{chance}{whose}", found) for chance in (50, 90) if (found := downside.at(chance))]
        bad = dict((downside.worst, downside.tightest))
        rows += [_row(f"Every year like {year}{whose}", Measures.of(each), each) for year, each in bad.items()]
        if left_out := [year.label for year, _ in appraisal.prospects.undrawn]:
            note += f" The other rows also rest on {in_words(left_out)}, which is too short to be drawn."
        if downside.has_p90 and downside.share_short is not None:
            note += (
                f" In {percent(downside.share_short, 1)} of the lives some year's cash falls short of its debt service."
            )
    columns = {"name": Column("Case"), "revenue": Column("Mean revenue", per(appraisal, "kW-yr"), 1)}
    columns["break_even"] = Column("Break-even", per(appraisal, "kW"), 0)
    if appraisal.cost:
        columns["npv"] = Column("NPV", per(appraisal, "kW"), 0)
        if own.min_dscr is not None:
            columns["min_dscr"], note = Column("Least cover", "×", 2), f"The loan is the same in every row. {note}"
        columns["irr"] = Column("Equity IRR" if own.loan else "IRR", digits=1, percent=True)
    cells = [[row[key] for key in columns] for row in rows]
    return Table(in_money(appraisal, "Downside"), list(columns.values()), cells, note)


def fan_chart(appraisal: Appraisal, downside: Downside) -> Chart:
    venture = appraisal.venture
    at, real = np.arange(venture.finance.life), venture.deflators
    layers: list[Layer] = [
        Ribbon(
            f"P{low} to P{high}", at, downside.yearly_revenue(low) * real, downside.yearly_revenue(high) * real, colour
        )
        for low, high, colour in ((90, 10, "arbitrage"), (75, 25, "charge"))[: 1 + (len(downside.years) > 3)]
    ]
    year, worst = downside.worst
    layers += [
        Line("P50", at, downside.yearly_revenue(50) * real, "charge"),
        Line("What the finance counts on", at, venture.flow.revenue * real, "ink", "dashed"),
        Line(f"A year like {year}", at, worst.flow.revenue * real, "fuel"),
    ]
    title = in_money(appraisal, f"Each year's revenue, from {len(downside.years)} historical years")
    return Chart(title, year_axis(appraisal, at + 1), Axis(per(appraisal, "kW-yr")), layers)


def downside_page(appraisal: Appraisal) -> Page:
    downside, table = appraisal.downside, downside_table(appraisal)
    if len(table.rows) == 1:
        return [Text(rests_on(appraisal))]
    return [table, fan_chart(appraisal, downside)] if downside and downside.has_p90 else [table]
