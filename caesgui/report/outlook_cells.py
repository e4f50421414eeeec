"""The workbook's Outlook sheet: what was dispatched or given, and how each year finds its revenue there."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from caesgui.pages.parts import Column
from caesgui.report.faded_stores import shares_by_size
from caesgui.report.named_cells import AMOUNT, SHARE, YELLOW, NamedCells
from caesgui.report.year_sheets import Yearly, factor, money, share
from solver.analysis.appraisal import Appraisal
from solver.analysis.prospects import Prospects
from solver.finance.outlook import FORWARD, MEAN
from solver.finance.terms import FADED_SIZES
from solver.inputs.market import Floats

_SAME = "1E-9"  # sizes of the store that are this close are one


def _write_given(cells: NamedCells, sheet: Any, appraisal: Appraisal, shares: Mapping[float, Floats]) -> list[Yearly]:
    """Where the smallest stores were not dispatched the table stops short, and a year that needs them is #N/A."""
    outlook, finance, given = appraisal.lender.outlook, appraisal.finance, appraisal.prospects.given_by_size[1.0]
    shares = {**shares, 0.0: 0 * given} if FADED_SIZES[-1] in shares else shares
    sizes, count = sorted(shares), len(given)
    top = cells.title(
        sheet,
        0,
        "Merchant revenue of the given years, before the revenue factor and the captured share",
        "Later years grow from the last." + " Events are already weighted." * bool(outlook.counted_events),
        "To the right: by the capacity left, the share of that revenue which the store earns, as dispatched.",
    )
    years = {"given_years": (Column("Operating year"), range(1, count + 1))}
    cells.table(sheet, top, years | {"given_revenues": (Column("Revenue", "¤/kW-yr", 2), given.tolist())})
    if outlook.basis == MEAN:
        cells.formula(
            sheet, top + 1, 1, "net_revenue" + "-event_deduction" * bool(outlook.events), given[0], cells.look(AMOUNT)
        )
    else:
        sheet.write_column(top + 1, 1, given.tolist(), cells.look(AMOUNT, bg_color=YELLOW))
        sheet.data_validation(
            top + 1, 1, top + count, 1, {"validate": "decimal", "criteria": "between", "minimum": -1e9, "maximum": 1e9}
        )
    for at, size in enumerate(sizes, 2):
        sheet.write_number(
            top, at, size, cells.look(Column("", digits=0, percent=True), bold=True, bg_color="#E6F1F9", valign="top")
        )
        sheet.write_column(top + 1, at, shares[size].tolist(), cells.look(SHARE))
    cells.name("store_sizes", sheet, top, 2, 1, len(sizes))
    cells.name("store_shares", sheet, top + 1, 2, count, len(sizes))
    row = np.minimum(np.arange(1, finance.life + 1), count)
    kept = np.array(
        [
            np.interp(size, sizes, [shares[each][at - 1] for each in sizes])
            for at, size in zip(row, finance.store_sizes, strict=True)
        ]
    )
    lower, upper = (f"INDEX(store_shares,[given],[smaller]{step})" for step in ("", "+1"))
    below, above = (f"INDEX(store_sizes,1,[smaller]{step})" for step in ("", "+1"))
    between = f"{lower}+({upper}-{lower})*([size]-{below})/({above}-{below})"
    return [
        Yearly("given", Column("Given year"), "[alive]*MIN([year],ROWS(given_years))", row),
        Yearly(
            "smaller",
            Column("Column of the next smaller store"),
            f"IF([alive]=1,MATCH([size]+{_SAME},store_sizes,1),0)",
            np.searchsorted(sizes, np.add(finance.store_sizes, float(_SAME)), side="right"),
        ),
        Yearly(
            "kept", share("Revenue after fade"), f"IF([alive]=0,0,IF([smaller]=COLUMNS(store_sizes),1,{between}))", kept
        ),
        Yearly(
            "outlook",
            money("Outlook revenue"),
            "IF([alive]=1,INDEX(given_revenues,[given],1)*[kept],0)",
            _unfactored(appraisal).merchant(outlook.case).amounts,
        ),
    ]


def _unfactored(appraisal: Appraisal) -> Prospects:
    return replace(appraisal.prospects, outlook=appraisal.lender.outlook.changed(revenue_factor=1))


def _write_forward(cells: NamedCells, sheet: Any, appraisal: Appraisal) -> list[Yearly]:
    """A year takes the revenue of any that was dispatched at its prices and with its store, and is #N/A if none was."""
    outlook, finance, prospects = appraisal.lender.outlook, appraisal.finance, _unfactored(appraisal)
    cases, year = list(prospects.dispatched), np.arange(1, finance.life + 1)
    ends = [prospects.years_given(name) for name in cases]
    amounts = {name: prospects.merchant(name).amounts for name in cases}
    energy, spread, reserves, gas = zip(
        *(each for name in cases for each in outlook.levels(name, finance.life)), strict=True
    )
    top = cells.title(
        sheet,
        0,
        "Merchant revenue on the forward curves, before the revenue factor and the captured share",
        "Each row was dispatched at its prices and with its store. Other prices or stores need another export.",
    )
    last: dict[str, tuple[Column, Any]] = {
        "curve_cases": (Column("Case"), cases),
        "curve_ends": (Column("Curve's last operating year"), ends),
    }
    runs: dict[str, tuple[Column, Any]] = {
        "run_cases": (Column("Case"), [name for name in cases for _ in year]),
        "run_years": (Column("Operating year"), year.tolist() * len(cases)),
        "run_prices": (Column("At the prices of year"), [min(each, end) for end in ends for each in year.tolist()]),
        "run_energy": (Column("Energy", "¤/MWh", 2), energy),
        "run_spread": (factor("Spread"), spread),
        "run_reserves": (factor("Reserves"), reserves),
        "run_gas": (Column("Gas", "¤/MMBtu", 2), gas),
        "run_sizes": (share("Capacity left"), finance.store_sizes * len(cases)),
        "run_revenues": (Column("Revenue", "¤/kW-yr", 2), np.concatenate(list(amounts.values())).tolist()),
    }
    if all(each is None for each in gas):
        del runs["run_gas"]
    cells.table(sheet, cells.table(sheet, top, last), runs)
    given, sizes = np.minimum(year, prospects.years_given(outlook.case)), np.array(finance.store_sizes)
    alike = f"(run_cases=price_case)*(run_prices=[given])*(ABS(run_sizes-[size])<{_SAME})"
    counts = ((given == given[:, None]) & (abs(sizes - sizes[:, None]) < float(_SAME))).sum(axis=1)
    return [
        Yearly(
            "given",
            Column("At the prices of year"),
            "[alive]*MIN([year],SUMIF(curve_cases,price_case,curve_ends))",
            given,
        ),
        Yearly("runs", Column("Rows dispatched so"), f"[alive]*SUMPRODUCT({alike})", counts),
        Yearly(
            "outlook",
            money("Outlook revenue"),
            f"IF([alive]=0,0,IF([runs]=0,NA(),SUMPRODUCT({alike}*run_revenues)/[runs]))",
            amounts[outlook.case],
        ),
    ]


def write_outlook(
    cells: NamedCells, sheet: Any, appraisal: Appraisal, shares: Mapping[float, Floats] | None
) -> list[Yearly]:
    """Returns the yearly columns that read it. With no `shares`, it has the stores that the scenario itself needs."""
    sheet.set_column(0, 13, 16)
    if appraisal.lender.outlook.basis == FORWARD:
        found = _write_forward(cells, sheet, appraisal)
    else:
        found = _write_given(cells, sheet, appraisal, shares or shares_by_size(appraisal.prospects))
    grown = appraisal.venture.merchant.years_grown
    return [*found, Yearly("grown", Column("Years of growth"), "[alive]*([year]-[given])", grown)]
