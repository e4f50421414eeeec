"""History and the outlook: what the operating years' merchant revenue rests on."""

import numpy as np

from caesgui.pages.life_years import in_money, per, year_names
from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Page, Table, number, rate
from solver.analysis.appraisal import Appraisal
from solver.finance.outlook import CENTRAL, FORWARD, HIGH, LOW
from solver.inputs.market import Floats

CASE_COLOURS = {LOW: "discharge", CENTRAL: "net", HIGH: "best"}


def market_revenues(appraisal: Appraisal) -> dict[str, Floats]:
    """By price case: in years 1 to T and in the money shown, after fade and growth, and before the captured share."""
    ventures = appraisal.price_cases or {CENTRAL: appraisal.venture}
    return {name: each.merchant.grown(each.finance) * each.deflators for name, each in ventures.items()}


def outlook_chart(appraisal: Appraisal) -> Chart:
    prospects, life, first = appraisal.prospects, appraisal.finance.life, appraisal.first_year
    past = [year.number for year in prospects.days.years]
    start = min(past[0], first or past[0]) - 1  # with room for the first bar's figure
    if first:
        names, ahead = list(map(str, range(start, max(past[-1] + 1, first + life)))), first - start + np.arange(life)
    else:
        names = [*map(str, range(start, past[-1] + 1)), "", *map(str, range(1, life + 1))]
        ahead = len(names) - life + np.arange(life)
    # A sliver scaled up to a year would dwarf the rest.
    shown = prospects.days.whole or list(range(len(past)))
    at, counted = np.array(past)[shown] - start, prospects.counted_history[1.0][shown]
    earned = np.array([each.net_revenue_per_kw_year for each in appraisal.result.years])[shown]
    name = "The data's years"
    if first:
        real = appraisal.finance.deflators(np.array(past)[shown] - first + 1)
        earned, counted = earned * real, counted * real
    elif appraisal.finance.shows_real:
        name += ", in their own money"
    texts = [number(whole) if abs(whole - part) > 0.005 else "" for whole, part in zip(earned, counted, strict=True)]
    name += " as counted; in figures, as earned" * any(texts)
    layers: list[Layer] = [Bars(name, at, 0 * at, counted, "arbitrage", texts=texts * any(texts))]
    revenues, own = market_revenues(appraisal), appraisal.lender.outlook.case
    for name, revenue in revenues.items():
        label, is_own = (
            f"{name.title()} case" if appraisal.price_cases else "Outlook",
            name == own or len(revenues) == 1,
        )
        layers.append(Line(label, ahead, revenue, CASE_COLOURS[name], "marked" if is_own else "dashed"))
    x = Axis("Year" if first else "Calendar years of the data, then operating years", names)
    return Chart(in_money(appraisal, "Merchant revenue: history and outlook"), x, Axis(per(appraisal, "kW-yr")), layers)


def events_table(appraisal: Appraisal) -> Table:
    rows = [[event.name, event.weight, event.cap_per_kw, *sums] for event, *sums in appraisal.prospects.events]
    columns = [Column("Days"), Column("Weight", percent=True)]
    columns += [Column(label, per(appraisal, "kW"), 2) for label in ("Cap", "Earned", "Counted")]
    note = "The days count as ordinary ones, plus the weight of what they earned beyond those, and at most for the cap."
    if appraisal.lender.outlook.basis == FORWARD:
        note += " These are history's figures; each future year's are treated alike, on top of the curve's mean price."
    return Table("Events that count for less", columns, rows, note)


def curve_table(appraisal: Appraisal) -> Table:
    """The prices of the case that the finance rests on, and every case's revenue."""
    outlook, finance, case = appraisal.lender.outlook, appraisal.finance, appraisal.result.case
    energy, spread, reserves, gas = zip(*outlook.levels(outlook.case, finance.life), strict=True)
    cells = {Column("Energy", per(appraisal, "MWh"), 2): energy, Column("Spread", "×", 3): spread}
    if case.services:
        cells[Column("Reserves", "×", 3)] = reserves
    if case.plant.burns_gas and gas[0] is not None:
        cells[Column("Gas", per(appraisal, "MMBtu"), 2)] = gas
    if finance.capacity_fade:
        cells[Column("Capacity left", digits=1, percent=True)] = tuple(finance.store_sizes)
    for name, revenue in market_revenues(appraisal).items():
        cells[Column(f"{name.title()} case", per(appraisal, "kW-yr"), 2)] = tuple(revenue.tolist())
    rows = list(zip(year_names(appraisal, range(1, finance.life + 1)), *cells.values(), strict=True))
    note = f"The prices are the {outlook.case} case's, in money of the day. {outlook_method(appraisal)}"
    if finance.captured_share < 1:
        note += f" The finance counts on {rate(finance.captured_share)} of these revenues."
    return Table(in_money(appraisal, "Merchant revenue on the forward curve"), [Column("Year"), *cells], rows, note)


def outlook_method(appraisal: Appraisal) -> str:
    assert appraisal.projection is not None
    runs = {run for own in appraisal.prospects.dispatched.values() for run in own}
    engine = "SCIP" if appraisal.projection.engine == "scip" else "the fast engine"
    gap = f", at a gap of up to {max(run.gap for run in runs):.3%}" * appraisal.result.case.trading.has_hindsight
    return f"History was dispatched again {number(len(runs))} times, by {engine}{gap}, and audited."


def outlook_summary(appraisal: Appraisal) -> Page:
    """Nothing for the plain mean of a single year."""
    outlook = appraisal.lender.outlook
    if not outlook.is_on and len(appraisal.prospects.days.whole) < 2:
        return []
    page: Page = [outlook_chart(appraisal)]
    return [*page, events_table(appraisal)] if outlook.counted_events else page


def curve_page(appraisal: Appraisal) -> Page:
    return [curve_table(appraisal)] if appraisal.lender.outlook.basis == FORWARD else []


def outlook_page(appraisal: Appraisal) -> Page:
    return [*outlook_summary(appraisal), *curve_page(appraisal)]
