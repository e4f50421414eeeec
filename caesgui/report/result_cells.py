"""The workbook's results, its checks, and the break-even at other rates."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from caesgui.pages.parts import Column, rate
from caesgui.report.input_cells import OK
from caesgui.report.named_cells import AMOUNT, GREY, SHARE, WHOLE, NamedCells
from caesgui.report.year_columns import signs, uncapped_loan
from solver.analysis.appraisal import Appraisal
from solver.finance.breakeven import GROWTHS, RATES, with_own
from solver.finance.cashflow import CashFlow
from solver.finance.venture import Venture

ALL_PASS = "Every check passes."
# From −95% to 1,900%, closest near 0. Beyond them a power of the longest life overflows.
TRIAL_RATES = np.round(np.expm1(np.log(20) * np.sinh(np.linspace(-3, 3, 181)) / np.sinh(3)), 4)
_NO_RATE = "No rate from −95% to 1,900% makes the NPV zero."
_NO_OUTLAY = "Nothing is put in at the start, so there is no return. See the NPV."
_TURNS = "The flow changes sign more than once. Rates found, of which the highest is shown: "
# Label, what must hold, and what is said if it does not. Those of the inputs depend on nothing that is worked out.
_OF_INPUTS = (
    ("Each input is allowed", 'COUNTIF(input_checks,"Not allowed")=0', "An input is not allowed: see its check."),
    ("Loan term within the life", 'OR(has_loan="no",debt_years<=years)', "The loan runs past the life. Shorten it."),
    (
        "Contract term within the life",
        'OR(contract_kind="none",contract_years<=years)',
        "The contract runs past the life. Shorten it.",
    ),
    (
        "Replacement within the life",
        "AND(replacement_year<years,OR(replacement_year>0,replacement_fraction=0))",
        "The replacement needs a year before the last of the life.",
    ),
    (
        "Tax savings below the cost",
        "AND(tax_credit+tax_rate*(1-tax_credit/2)<1,OR(tax_rate=0,discount_rate>=0))",
        "Tax savings could exceed the cost. Lower them, or raise the discount rate.",
    ),
)
_OF_RESULTS = (
    (
        "Every year was dispatched",
        "ISNUMBER(SUM(outlook_column))",
        "A year's store or prices were not dispatched. Change the scenario, and export again.",
    ),
    (
        "Loan repaid at the end of its term",
        "ABS(SUM(principal_column)-debt)<=1E-6*(1+debt)",
        "The principal does not add up to the loan.",
    ),
    (
        "NPV is zero at the break-even cost",
        "ABS(project_npv+(break_even-capital_cost)*SUMPRODUCT(per_cost_column,discount_column))"
        "<=1E-9*(1+SUMPRODUCT(ABS(discounted_column)))",
        "The cash flow and the break-even cost disagree.",
    ),
)
# The Revenue sheet in one cell, at growth {g} and rate {r}. MAX(x, 0) is (x + ABS(x)) / 2, which works year by year.
_CAPTURED = "captured_share*revenue_factor*outlook_column*(1+{g})^grown_column"
_BREAK_EVEN = (
    f"-(1-tax_rate)*SUMPRODUCT((contract_column+(1-signed_column)*{_CAPTURED}"
    f'+(contract_kind="floor")*signed_column*upside_share*({_CAPTURED}-price_column+ABS({_CAPTURED}-price_column))/2'
    "+capacity_payment*accredited_column*(1+{g})^(year_column-1)-fixed_om_per_kw_year*inflated_column)"
    "/(1+{r})^year_column)/SUMPRODUCT(per_cost_column/(1+{r})^year_column)"
)


class Output(NamedTuple):
    name: str
    label: str
    formula: str
    value: float | str
    unit: str = "¤/kW"
    shown: Column = AMOUNT
    remark: tuple[str, str] | None = None  # a formula, and its value


def _return(key: str, label: str, flow: CashFlow) -> Output:
    rates = [each for each in flow.rates_of_return if TRIAL_RATES[0] < each < TRIAL_RATES[-1]]
    found = f"COUNT({key}_guess_column)"
    borrows = f"INDEX({key}_sign_column,ROWS({key}_sign_column),1)*(-1)^MAX({key}_turns_column)>=0"  # its first sign
    formula = (
        f'IF(ISERROR(project_npv),NA(),IF(OR({found}=0,{borrows}),"none",IRR({key}_column,MAX({key}_guess_column))))'
    )
    turns = f'IF(MAX({key}_turns_column)>1,"{_TURNS}"&{found},IF({found}=0,"{_NO_RATE}",""))'
    remark = f'IF(ISERROR(project_npv),"",IF({borrows},"{_NO_OUTLAY}",{turns}))'
    said = f"{_TURNS}{len(rates)}" if signs(flow)[1][-1] > 1 else "" if rates else _NO_RATE
    if not flow.is_investment:
        rates, said = [], _NO_OUTLAY
    return Output(f"{key}_irr", label, formula, rates[-1] if rates else "none", "", SHARE, (remark, said))


def _outputs(appraisal: Appraisal, venture: Venture) -> list[Output]:
    debt, hours = venture.loan.amount if venture.loan else 0.0, appraisal.result.case.plant.storage_hours
    break_even = "-SUMPRODUCT(free_column,discount_column)/SUMPRODUCT(per_cost_column,discount_column)"
    equivalent = "IF(faults=0,net_revenue*captured_share/capital_charge_rate,NA())"
    by_cover, least = "SUMPRODUCT(unscaled_column/(1+debt_rate)^year_column)", 'IF(debt>0,MIN(cover_column),"none")'
    at_target = "SUMPRODUCT(equity_column/(1+target_return)^year_column)"
    return [
        Output("break_even", "Break-even capital cost", break_even, venture.break_even),
        Output(
            "break_even_per_kwh", "Break-even per kWh", "break_even/storage_hours", venture.break_even / hours, "¤/kWh"
        ),
        Output("equivalent_cost", "Equivalent capital cost", equivalent, appraisal.equivalent_capital_cost_per_kw),
        Output("project_npv", "Net present value", "SUM(discounted_column)", venture.flow.npv),
        _return("project", "Internal rate of return", venture.flow),
        Output("debt_by_cover", "Debt that the cover allows", by_cover, uncapped_loan(venture).amount),
        Output("debt", "Debt", "MIN(debt_by_cover,debt_max_share*capital_cost)", debt),
        Output("gearing", "Gearing", "IF(debt>0,debt/capital_cost,0)", debt and debt / venture.capital, "", SHARE),
        Output("least_dscr", "Least cover (DSCR)", least, venture.min_dscr or "none", "×"),
        _return("equity", "Equity IRR", venture.equity),
        Output("equity_npv", "Equity NPV at the target return", at_target, venture.beyond_target),
    ]


def _band(cells: NamedCells, sheet: Any, row: int, title: str) -> int:
    sheet.write_row(row, 0, [title, *[""] * 5], cells.book.heading_look)
    return row + 1


def write_results(cells: NamedCells, sheet: Any, top: int, appraisal: Appraisal, venture: Venture) -> int:
    """Returns the next free row, as do the others."""
    grey = cells.book.look(font_color=GREY)
    for row, each in enumerate(_outputs(appraisal, venture), _band(cells, sheet, top, "Results")):
        sheet.write_string(row, 0, each.label, cells.book.look(bold=True))
        cells.formula(sheet, row, 1, each.formula, each.value, cells.look(each.shown, bold=True))
        cells.name(each.name, sheet, row, 1)
        sheet.write_string(row, 2, cells.unit(each.unit))
        sheet.write_string(row, 3, each.name + cells.suffix, grey)
        if each.remark:
            cells.formula(sheet, row, 4, *each.remark, cells.book.look())
    return row + 2


def write_targets(cells: NamedCells, sheet: Any, top: int, venture: Venture) -> int:
    contract, price, cost = venture.contract_to_price, venture.price_for_target, venture.cost_for_target
    term = contract.years or venture.finance.life
    on = f"For a {contract.kind} on {rate(contract.share)} of the plant for {term} years."
    on += "" if venture.contract.kind else " To seek it, choose that kind of contract."
    solved = (
        ("Contract price for the target", "none is enough" if price is None else price or "any", "¤/kW-yr", on),
        ("Capital cost for the target", "any" if cost is None else cost or "none is low enough", "¤/kW", ""),
    )
    grey = cells.book.look(font_color=GREY)
    for row, (label, value, unit, note) in enumerate(solved, _band(cells, sheet, top, "As exported: not live")):
        sheet.write_string(row, 0, label)
        cells.constant(sheet, row, 1, value, cells.look(AMOUNT))
        sheet.write_string(row, 2, cells.unit(unit))
        sheet.write_string(row, 3, note, grey)
    seek = "To find them again, Goal Seek equity_npv{0} to 0 by changing contract_price{0} or capital_cost{0}."
    sheet.write_string(row + 1, 0, seek.format(cells.suffix), grey)
    return row + 3


def write_checks(cells: NamedCells, sheet: Any, top: int) -> int:
    """The first that fails is repeated at the top of the sheet."""
    first, checks = _band(cells, sheet, top, "Checks"), (*_OF_INPUTS, *_OF_RESULTS)
    for row, check in enumerate(checks, first):
        label, holds, message = check
        formula = f'IF(IFERROR({holds},FALSE),"{OK}","{message}")'
        if check in _OF_RESULTS:
            passed = f'COUNTIF(B{first + 1}:B{row},"{OK}")={row - first}'
            formula = f'IF({passed},{formula},"Not checked")'
        sheet.write_string(row, 0, label)
        cells.formula(sheet, row, 1, formula, OK, cells.book.look())
    status = f'"{ALL_PASS}"'
    for number in range(row + 1, first, -1):
        status = f'IF(B{number}<>"{OK}",B{number},{status})'
    cells.formula(sheet, 0, 1, status, ALL_PASS, cells.book.look())
    cells.flag(sheet, 0, 1, 1, ALL_PASS)
    cells.flag(sheet, first, 1, len(checks), OK)
    sheet.write_string(row + 1, 0, "Faults in the inputs")
    faults = f'{len(_OF_INPUTS)}-COUNTIF(B{first + 1}:B{first + len(_OF_INPUTS)},"{OK}")'
    cells.formula(sheet, row + 1, 1, faults, 0, cells.book.number_look(WHOLE))
    cells.name("faults", sheet, row + 1, 1)
    return row + 3


def write_grid(cells: NamedCells, sheet: Any, top: int, venture: Venture) -> int:
    finance, edge = venture.finance, cells.look(SHARE, bold=True, bg_color="#E6F1F9")
    sheet.write_string(top, 0, "Break-even: growth (down) by discount rate", cells.book.heading_look)
    for column, discount_rate in enumerate(with_own(RATES, finance.discount_rate), 1):
        sheet.write_number(top, column, discount_rate, edge)
        for row, growth in enumerate(with_own(GROWTHS, finance.growth), top + 1):
            sheet.write_number(row, 0, growth, edge)
            r, g = xl_rowcol_to_cell(top, column, row_abs=True), xl_rowcol_to_cell(row, 0, col_abs=True)
            found = replace(venture, finance=finance.changed(discount_rate=discount_rate, growth=growth)).break_even
            cells.formula(sheet, row, column, _BREAK_EVEN.format(r=r, g=g), found, cells.look(Column("", digits=0)))
    return row + 2


def write_rate_search(cells: NamedCells, sheet: Any, venture: Venture) -> None:
    """IRR() finds only a rate that is near its guess, so the NPV is tried at many rates to see where it crosses 0."""
    count = len(TRIAL_RATES)
    cells.table(sheet, 0, {"trial_rates": (Column("Trial rate", digits=2, percent=True), TRIAL_RATES.tolist())})
    cells.place("trial", sheet, 0, count)
    sheet.set_column(0, 4, 18)
    sheet.freeze_panes(1, 0)
    wide = cells.book.look(num_format="0.000E+00")
    for at, key, flow in ((1, "project", venture.flow), (3, "equity", venture.equity)):
        cells.place(f"{key}_trial", sheet, at, count)
        cells.place(f"{key}_guess", sheet, at + 1, count)
        cells.heading(sheet, 0, at, f"NPV of {key} cash (¤/kW)")
        cells.heading(sheet, 0, at + 1, "Crosses zero near")
        npv = np.array([replace(flow, discount_rate=each).npv for each in TRIAL_RATES])
        cells.formulas(sheet, 1, at, f"SUMPRODUCT({key}_column/(1+[trial])^year_column)", npv.tolist(), wide)
        here, above = f"[{key}_trial]", f"[{key}_trial above]"
        guess = f'IF(({here}>0)=({above}>0),"",[trial]-{here}*([trial]-[trial above])/({here}-{above}))'
        crosses, rises = np.diff(npv > 0), np.diff(npv)
        near = TRIAL_RATES[1:] - npv[1:] * np.diff(TRIAL_RATES) / np.where(crosses, rises, np.nan)
        cells.formulas(sheet, 2, at + 1, guess, near.tolist(), cells.look(SHARE))
