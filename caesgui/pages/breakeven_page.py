"""What the plant may cost, and the page that puts the whole investment case together."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from caesgui.pages.answer import cost_source
from caesgui.pages.decision import decision_page, pending_text
from caesgui.pages.downside_page import downside_page
from caesgui.pages.investment_page import flow_page, returns_page
from caesgui.pages.loan_page import loan_page
from caesgui.pages.outlook_page import outlook_page
from caesgui.pages.parts import (
    Axis,
    Band,
    Bars,
    Chart,
    Column,
    Layer,
    Page,
    Table,
    Text,
    Whiskers,
    money,
    number,
    rate,
    unit,
)
from solver.analysis.appraisal import Appraisal
from solver.analysis.valuation import Valuation
from solver.fields import specs
from solver.finance.breakeven import GROWTHS, RATES, break_even_cost, equivalent_capital_cost, with_own
from solver.finance.outlook import MEAN
from solver.finance.terms import Finance
from solver.results.result import Result


def cost_band(per_kw: float | None, uncertainty: float, currency: str) -> list[Layer]:
    if per_kw is None or per_kw != per_kw:
        return []
    name = f"Capital cost, {money(per_kw, currency)} ± {rate(uncertainty)}"
    return [Band(name, per_kw * (1 - uncertainty), per_kw, per_kw * (1 + uncertainty), "cost", sideways=True)]


def _compared(valuation: Valuation) -> list[tuple[str, str, Result]]:
    """Name, colour and result of arbitrage alone, and of the scenario if it sells more."""
    alone = [("Arbitrage alone", "arbitrage", valuation.arbitrage)]
    return alone if valuation.arbitrage is valuation.result else [*alone, ("With reserves", "net", valuation.result)]


def support_chart(appraisal: Appraisal) -> Chart:
    finance, currency, compared = appraisal.finance, appraisal.money.currency, _compared(appraisal.valuation)
    methods = {
        f"Charge rate {rate(finance.capital_charge_rate)}": equivalent_capital_cost,
        "Discounted": break_even_cost,
    }
    layers = cost_band(appraisal.capital_cost_per_kw, finance.cost_uncertainty, currency)
    for place, (name, colour, result) in enumerate(compared):
        at = [row + 0.36 * (place - (len(compared) - 1) / 2) for row in range(len(methods))]
        means = [method(result.net_revenue_per_kw_year, finance) for method in methods.values()]
        layers.append(Bars(name, at, [0, 0], means, colour, 0.33, [number(mean) for mean in means], sideways=True))
        if result.yearly_range:
            low, high = ([method(end, finance) for method in methods.values()] for end in result.yearly_range)
            layers.append(Whiskers("" if place else "Worst to best year", at, low, high, sideways=True))
    x = Axis(unit("¤/kW", currency))
    return Chart("The capital cost that the revenue supports", x, Axis(categories=list(methods)), layers)


def rate_by_growth(supported: Callable[[Finance], float], finance: Finance, title: str) -> Table:
    """`supported` gives the break-even cost on any terms."""
    rates, growths = with_own(RATES, finance.discount_rate), with_own(GROWTHS, finance.growth)
    rows = [
        [growth, *(supported(finance.changed(discount_rate=r, growth=growth)) for r in rates)] for growth in growths
    ]
    if all(row[1:] == rows[0][1:] for row in rows):  # the outlook gives every year
        growths, rows = [finance.growth], [rows[growths.index(finance.growth)]]
    own = (growths.index(finance.growth), 1 + rates.index(finance.discount_rate))
    return _grid(title, [Column("Growth", percent=True), *(Column(rate(r)) for r in rates)], rows, own)


def _grid(title: str, columns: Sequence[Column], rows: list[list[float]], own: tuple[int, int]) -> Table:
    digits = 0 if abs(rows[own[0]][own[1]]) >= 40 else 1
    return Table(
        title, [columns[0], *(replace(each, digits=digits) for each in columns[1:])], rows, marked=own, half=True
    )


def rate_grids(appraisal: Appraisal) -> Page:
    currency, hours = appraisal.money.currency, appraisal.result.case.plant.storage_hours
    title = "Break-even by discount rate, ¤/kW"
    per_kw = rate_by_growth(
        lambda finance: replace(appraisal.venture, finance=finance).break_even, appraisal.finance, unit(title, currency)
    )
    rows = [[growth, *(cost / hours for cost in costs)] for growth, *costs in per_kw.rows]
    return [per_kw, _grid(unit(f"{title}h", currency), per_kw.columns, rows, per_kw.marked or (0, 1))]


def support_table(valuation: Valuation, finance: Finance) -> Table:
    result = valuation.result
    hours, currency = result.case.plant.storage_hours, result.case.market.currency
    bases = [(name, each.net_revenue_per_kw_year) for name, _, each in reversed(_compared(valuation))]
    if len(result.years) > 1:
        bases += [(each.year.label, each.net_revenue_per_kw_year) for each in result.years if not each.year.is_sliver]
    rows = []
    for name, revenue in bases:
        discounted, equivalent = break_even_cost(revenue, finance), equivalent_capital_cost(revenue, finance)
        rows.append([name, revenue, discounted, discounted / hours, equivalent, equivalent / hours])
    per_kw, per_kwh = unit("¤/kW", currency), unit("¤/kWh", currency)
    columns = [Column("Revenue of"), Column("Net revenue", unit("¤/kW-yr", currency), 2)]
    columns += [
        Column(label, per, digits)
        for label in ("Break-even", "Equivalent")
        for per, digits in ((per_kw, 0), (per_kwh, 1))
    ]
    note = "Every row fades as the scenario's own revenue does." * (bool(finance.fade_curve) and len(rows) > 1)
    return Table("Per kW and per kWh", columns, rows, note)


def terms_text(appraisal: Appraisal) -> str:
    finance, cost, currency = appraisal.finance, appraisal.cost, appraisal.money.currency
    past = " past the outlook's last year," * (appraisal.lender.outlook.basis != MEAN)
    text = (
        f"The break-even cost is discounted at {rate(finance.discount_rate)} over {finance.life} years, with revenue "
        f"growing {rate(finance.growth)} a year{past} and fixed O&M at {rate(finance.om_fraction)} of the capital cost."
    )
    if not appraisal.lender.moves_revenue:
        charge = rate(finance.capital_charge_rate)
        text += f" The equivalent cost is the net revenue divided by a capital charge rate of {charge}."
    options = (
        "capacity_payment",
        "fixed_om_per_kw_year",
        "inflation",
        "construction_years",
        "tax_rate",
        "tax_credit",
        "capacity_fade",
        "replacement_fraction",
    )
    if used := [specs(Finance)[key].label.lower() for key in options if getattr(finance, key)]:
        text += f" The break-even cost also counts: {', '.join(used)}."
    return f"{text} The capital cost is {money(cost.per_kw, currency)} per kW ({cost_source(cost)})." if cost else text


def breakeven_page(appraisal: Appraisal) -> Page:
    """The papers' measures are of the historical mean, so they are left out where the finance is not."""
    if appraisal.is_pending:
        return [Text(pending_text(appraisal), leads=True)]
    is_plain = not appraisal.lender.moves_revenue
    return [
        *decision_page(appraisal),
        *([support_chart(appraisal)] if is_plain else []),
        *outlook_page(appraisal),
        *downside_page(appraisal),
        *loan_page(appraisal),
        *flow_page(appraisal),
        *rate_grids(appraisal),
        *([support_table(appraisal.valuation, appraisal.finance), *returns_page(appraisal)] if is_plain else []),
        Text(terms_text(appraisal)),
    ]
