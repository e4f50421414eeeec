"""Whether the plant pays and what a bank would lend, in a sentence and in the few figures that decide it."""

from caesgui.pages.parts import Column, Page, Table, Text, money, number, percent, rate, times
from solver.analysis.appraisal import Appraisal
from solver.finance.cashflow import CashFlow
from solver.finance.terms import Finance


def pending_text(appraisal: Appraisal) -> str:
    return f"No verdict yet. {appraisal.withheld or 'The forward curve is still to be dispatched.'}"


def returns_text(flow: CashFlow, finance: Finance) -> str:
    """Every rate at which the NPV is zero, in the money that is shown."""
    if not flow.is_investment or not (rates := flow.rates_of_return):
        return "none"
    nominal = " and ".join(percent(each, 1) for each in rates)
    if not (finance.shows_real and finance.inflation):
        return nominal
    real = " and ".join(percent((1 + each) / (1 + finance.inflation) - 1, 1) for each in rates)
    return f"{real} real; {nominal} nominal"


def against_text(flow: CashFlow, wanted: str) -> str:
    if not flow.is_investment:
        return "nothing is put in at the start"
    if len(rates := flow.rates_of_return) == 1:
        return f"against {wanted}"
    return "the flow changes sign more than once" if rates else "no rate makes the NPV zero"


def loan_text(appraisal: Appraisal) -> str:
    venture, currency = appraisal.venture, appraisal.money.currency
    if (loan := venture.loan) is None or appraisal.cost is None:
        return ""
    if venture.min_dscr is None:
        return "It carries no loan." if loan.is_capped else "It has no cash to serve a loan."
    text = (
        f"It carries a loan of {money(loan.amount, currency)} per kW, {percent(loan.amount / venture.capital)} of its "
        f"cost, at a cover of at least {times(venture.min_dscr)}"
    )
    if (years := loan.years_without_cash(venture.flow)).size:
        text += f" when it has cash, which in year {years[0]} it has not"
    if appraisal.downside and (shortfall := appraisal.downside.shortfall):
        year, cover = shortfall
        text += f", but of {times(cover)} in a year like {year}"
    meets = "meets" if venture.beyond_target >= 0 else "misses"
    earns = "" if venture.equity.irr is None else f"earns {percent(venture.equity.irr, 1)}, and "
    return f"{text}. Equity {earns}{meets} its target of {rate(venture.target_return)}."


def pays_text(appraisal: Appraisal) -> str:
    """Of a plant that has a cost."""
    npv = appraisal.venture.flow.npv
    pays = "The plant pays" if npv >= 0 else "The plant does not pay"
    return f"{pays}: its NPV is {money(npv, appraisal.money.currency)} per kW."


def decision_text(appraisal: Appraisal) -> str:
    currency, npv = appraisal.money.currency, appraisal.npv_per_kw
    if npv is None:
        supported = money(max(appraisal.break_even_per_kw, 0), currency)
        return f"The plant may cost {supported} per kW. Its cash flow, NPV, IRR and loan need its capital cost."
    return f"{pays_text(appraisal)} {loan_text(appraisal)}".strip()


def _for_target(appraisal: Appraisal) -> list[list[str]]:
    venture, currency = appraisal.venture, appraisal.money.currency
    contract, price, cost = venture.contract_to_price, venture.price_for_target, venture.cost_for_target
    target = f"for {rate(venture.target_return)}" + " on equity" * bool(venture.loan)
    on = f"in year 1, on {rate(contract.share)} of the plant for {contract.years or venture.finance.life} years"
    needed = "none is enough" if price is None else f"{money(price, currency, 2)} per kW-yr" if price else "any"
    rows = [[f"{str(contract.kind).title()} {target}", needed, on]]
    if venture.loan or venture.target_return != venture.finance.discount_rate:  # or else it is the break-even
        most = "any" if cost is None else f"{money(cost, currency)} per kW" if cost else "none is low enough"
        rows.append([f"Capital cost {target}", most, "with the loan sized again" * bool(venture.loan)])
    return rows


def decision_table(appraisal: Appraisal) -> Table:
    venture, finance, currency = appraisal.venture, appraisal.finance, appraisal.money.currency
    flow, loan, downside = venture.flow, venture.loan, appraisal.downside
    kw = 1000 * appraisal.result.case.plant.discharge_mw
    p90 = downside.at(90) if downside else None
    rows = [
        [
            "Net present value",
            f"{money(flow.npv, currency)} per kW",
            f"{money(flow.npv * kw, currency)} in all" + (f"; P90 {money(p90.npv, currency)} per kW" if p90 else ""),
        ],
        [
            "Project IRR",
            returns_text(flow, finance),
            against_text(flow, f"a discount rate of {rate(finance.discount_rate)}"),
        ],
    ]
    if loan and venture.min_dscr is not None:
        target, beyond = rate(venture.target_return), money(venture.beyond_target, currency)
        limit = "its share of the cost" if loan.is_capped else "the cover"
        asked = f"asked: {times(venture.debt.dscr_contracted)} contracted, {times(venture.debt.dscr_merchant)} merchant"
        rows += [
            [
                "Debt",
                f"{money(loan.amount, currency)} per kW",
                f"{money(loan.amount * kw, currency)} in all, limited by {limit}",
            ],
            [
                "Least cover (DSCR)",
                times(venture.min_dscr),
                asked + (f"; P90 {times(p90.min_dscr or 0)}" if p90 else ""),
            ],
            [
                "Equity IRR",
                returns_text(venture.equity, finance),
                f"{against_text(venture.equity, f'a target of {target}')}; NPV at {target}: {beyond} per kW",
            ],
        ]
    payback, levelised = flow.payback_years, appraisal.levelised_cost(venture.capital)
    rows += _for_target(appraisal)
    rows += [
        [
            "Payback",
            "not within the life" if payback is None else f"{number(payback, 1)} years",
            "from commissioning, undiscounted",
        ],
        [
            "Levelised cost of storage",
            *(
                ["none", "the plant delivers no energy"]
                if levelised is None
                else [f"{money(levelised, currency)} per MWh", "delivered, before tax"]
            ),
        ],
    ]
    columns = [Column("Measure"), Column("Value"), Column("Remark")]
    return Table(f"At a cost of {money(venture.capital, currency)} per kW", columns, rows)


def decision_page(appraisal: Appraisal) -> Page:
    return [Text(decision_text(appraisal), leads=True), *([decision_table(appraisal)] if appraisal.cost else [])]
