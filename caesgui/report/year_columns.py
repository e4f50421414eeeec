"""The yearly columns: each one's formula, beside what the application has for it."""

from dataclasses import replace

import numpy as np

from caesgui.pages.parts import Column
from caesgui.report.year_sheets import Yearly, factor, money, share
from solver.finance.cashflow import LINES, CashFlow, cash_flow, depreciation
from solver.finance.debt import EQUITY_LINES, Loan, sculpted, to_equity
from solver.finance.venture import Venture


def calendar(venture: Venture, first_year: int | None, rows: int) -> list[Yearly]:
    """Inputs that make no sense turn every year, and so every result, to #N/A."""
    finance, years = venture.finance, venture.flow.years[0] + np.arange(rows)
    named = (
        [Yearly("calendar", Column("Calendar year"), f"[year]+{first_year - 1}", years + first_year - 1)]
        if first_year
        else []
    )
    served = "IF(faults=0,([year]>=1)*([year]<=years),NA())"
    age = "[year]-1-replacement_year*([year]>replacement_year)"
    return [
        Yearly("year", Column("Year"), "IF(ISNUMBER([year above]),[year above]+1,-construction_years)", years),
        *named,
        Yearly("alive", Column("In service"), served, np.ones(finance.life)),
        Yearly("size", share("Capacity left"), f"[alive]*(1-capacity_fade)^({age})", finance.store_sizes),
    ]


def revenue_columns(venture: Venture) -> list[Yearly]:
    """From [outlook] and [grown], which depend on the basis."""
    finance, flow = venture.finance, venture.flow
    grown, (signed, price) = venture.merchant.grown(finance), venture.contract.by_year(finance.life)
    accredited = "accredited_share"
    if finance.credit_classes:  # the best of the year's classes, a longer one counting pro rata
        pro_rata = "(([size]>=class_sizes)+([size]<class_sizes)*[size]/class_sizes)"
        best = f"SUMPRODUCT(MAX((class_years=MIN([year],MAX(class_years)))*class_credits*{pro_rata}))"
        accredited = f'IF(accreditation="given",accredited_share,{best})'
    return [
        Yearly("market", money("With factor and growth"), "revenue_factor*[outlook]*(1+growth)^[grown]", grown),
        Yearly("captured", money("Captured"), "captured_share*[market]", finance.captured_share * grown),
        Yearly(
            "signed",
            share("Under contract"),
            '[alive]*contract_share*(contract_kind<>"none")*OR(contract_years=0,[year]<=contract_years)',
            signed,
        ),
        Yearly(
            "price",
            money("Contract price"),
            "IF([signed]>0,contract_price*(1+contract_escalation)^([year]-1),0)",
            price,
        ),
        Yearly("contract", money(LINES["contract"]), "[signed]*[price]", flow.lines["contract"]),
        Yearly(
            "merchant",
            money(LINES["revenue"]),
            '(1-[signed])*[captured]+IF(contract_kind="floor",[signed]*upside_share*MAX([captured]-[price],0),0)',
            flow.lines["revenue"],
        ),
        Yearly("accredited", share("Accredited"), f"[alive]*{accredited}", finance.accredited_shares),
        Yearly(
            "capacity",
            money(LINES["capacity"]),
            "capacity_payment*[accredited]*(1+growth)^([year]-1)",
            flow.lines["capacity"],
        ),
        Yearly("revenue", money("Revenue"), "[contract]+[merchant]+[capacity]", flow.revenue),
    ]


def cash_columns(venture: Venture) -> list[Yearly]:
    finance, flow = venture.finance, venture.flow
    deflator, written_off = finance.to_real(flow.years), depreciation(finance)

    def line(key: str, formula: str) -> Yearly:
        return Yearly(key, money(LINES[key]), formula, flow.lines[key])

    return [
        Yearly("income", money("Revenue"), "[revenue]", flow.revenue),
        line("fixed_om", "-(om_fraction*capital_cost+fixed_om_per_kw_year)*[inflated]"),
        line("replacement", "-[alive]*replacement_fraction*capital_cost*([year]=replacement_year)"),
        Yearly("cash", money("Cash for debt"), "[income]+[fixed_om]+[replacement]", flow.cash_for_debt),
        Yearly(
            "depreciation",
            money("Depreciation, not cash"),
            "capital_cost*(1-tax_credit/2)*[written_off]",
            venture.capital * (1 - finance.tax_credit / 2) * written_off,
        ),
        line("tax", "-tax_rate*([cash]-[depreciation])"),
        line("capital", "-capital_cost*[spent]"),
        line("credit", "tax_credit*capital_cost*([year]=0)"),
        Yearly("project", money("Project cash"), "[cash]+[tax]+[capital]+[credit]", flow.net),
        Yearly("discount", factor("Discount factor"), "([year]<=years)/(1+discount_rate)^[year]", flow.discount),
        Yearly("discounted", money("Discounted"), "[project]*[discount]", flow.net * flow.discount),
        Yearly("deflator", factor("Deflator"), "([year]<=years)/(1+inflation)^[year]", deflator),
        Yearly("real_project", money("Project cash, real"), "[project]*[deflator]", flow.net * deflator),
    ]


def _no_loan(venture: Venture) -> Loan:
    return Loan(0.0, np.zeros(venture.finance.life), np.zeros(venture.finance.life), False)


def uncapped_loan(venture: Venture) -> Loan:
    """What the cover alone would allow."""
    return sculpted(venture.flow, np.inf, venture.debt) if venture.loan else _no_loan(venture)


def loan_columns(venture: Venture) -> list[Yearly]:
    flow, loan = venture.flow, venture.loan or _no_loan(venture)
    equity, real = to_equity(flow, loan, venture.finance.tax_rate), venture.finance.to_real(flow.years)
    closing = equity.lines["loan"] + flow.placed(loan.closing_balance)
    in_term = (np.arange(venture.finance.life) < (venture.debt.years or 0)) * bool(venture.loan)
    return [
        Yearly("in_term", Column("In the term"), '[alive]*(has_loan="yes")*([year]<=debt_years)', in_term),
        Yearly("serving", money("Cash for debt"), "[cash]", flow.cash_for_debt),
        Yearly(
            "weight", share("Contracted share"), "IF([revenue]>0,MIN([contract]/[revenue],1),0)", flow.contracted_share
        ),
        Yearly(
            "unscaled",
            money("Service that the cover allows"),
            "[in_term]*MAX([serving],0)*([weight]/dscr_contracted+(1-[weight])/dscr_merchant)",
            uncapped_loan(venture).service,
        ),
        Yearly(
            "service", money(EQUITY_LINES["debt_service"]), "IF(debt>0,[unscaled]*debt/debt_by_cover,0)", loan.service
        ),
        Yearly("opening", money("Opening balance"), "[in_term]*N([closing above])", np.append(0, closing[:-1])),
        Yearly("drawn", money("Drawn"), "debt*([year]=0)", equity.lines["loan"]),
        Yearly("interest", money("Interest"), "debt_rate*[opening]", loan.interest),
        Yearly("principal", money("Principal"), "[service]-[interest]", loan.service - loan.interest),
        Yearly("closing", money("Closing balance"), "[opening]+[drawn]-[principal]", closing),
        Yearly("cover", Column("Cover, DSCR", "×", 2), 'IF([service]>0,[serving]/[service],"")', loan.cover(flow), ""),
        Yearly("tax_saved", money(EQUITY_LINES["tax_saved"]), "tax_rate*[interest]", equity.lines["tax_saved"]),
        Yearly("equity", money("Equity cash"), "[project]+[drawn]-[service]+[tax_saved]", equity.net),
        Yearly("real_equity", money("Equity cash, real"), "[equity]*[deflator]", equity.net * real),
    ]


def signs(flow: CashFlow) -> tuple[list[float], list[int]]:
    """Year by year, the sign of the last amount that is not zero, and how often it has changed."""
    last, changes = [0.0], [0]
    for amount in np.round(flow.net, 9):
        changes.append(changes[-1] + int(amount * last[-1] < 0))
        last.append(float(np.sign(amount)) or last[-1])
    return last[1:], changes[1:]


def _sign_columns(key: str, flow: CashFlow) -> list[Yearly]:
    last, changes = signs(flow)
    sign = f"IF(ROUND([{key}],9)=0,N([{key}_sign above]),SIGN([{key}]))"
    turns = f"N([{key}_turns above])+([{key}_sign]*N([{key}_sign above])<0)"
    return [
        Yearly(f"{key}_sign", Column(f"Sign of {key} cash"), sign, last, None),
        Yearly(f"{key}_turns", Column("Changes of sign so far"), turns, changes, None),
    ]


def working_columns(venture: Venture) -> list[Yearly]:
    """The cash flow is linear in the capital cost: [free] + capital_cost × [per_cost]. So no Goal Seek is needed."""
    finance = venture.finance
    nothing, one = cash_flow(0, 0, finance), cash_flow(0, 1, finance)
    over = "IF(depreciation_years>0,depreciation_years,years)"
    macrs = "SUMPRODUCT((macrs_years=[year])*(macrs_methods=depreciation)*macrs_shares)"
    due = f'IF(depreciation="straight-line",([year]<={over})/{over},{macrs})'
    upkeep = "om_fraction*[inflated]+[alive]*replacement_fraction*([year]=replacement_year)"
    return [
        Yearly(
            "spent",
            share("Share of the cost spent"),
            "IF(construction_years>0,([year]<0)/construction_years,1*([year]=0))",
            -one.lines["capital"],
        ),
        Yearly(
            "inflated",
            factor("Index of fixed O&M"),
            "[alive]*(1+inflation)^([year]-1)",
            (1 + finance.inflation) ** np.arange(float(finance.life)),
        ),
        Yearly(
            "written_off",
            Column("Share written off", digits=2, percent=True),
            f"[alive]*IF([year]=years,1-SUM([written_off so far]),{due})",
            depreciation(finance),
        ),
        Yearly(
            "free",
            money("Project cash at no cost"),
            "(1-tax_rate)*([revenue]-fixed_om_per_kw_year*[inflated])",
            replace(venture, capital=0.0).flow.net,
        ),
        Yearly(
            "per_cost",
            Column("Project cash per unit of cost", digits=4),
            f"tax_credit*([year]=0)-[spent]-(1-tax_rate)*({upkeep})+tax_rate*(1-tax_credit/2)*[written_off]",
            one.net - nothing.net,
        ),
        *_sign_columns("project", venture.flow),
        *_sign_columns("equity", venture.equity),
    ]
