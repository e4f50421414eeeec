"""What is said of a plant that moves the price, or shares a line with a farm."""

import numpy as np

from caesgui.pages.parts import Axis, Bars, Chart, Column, Layer, Line, Page, Table, money, number, unit
from solver.analysis.valuation import Valuation
from solver.inputs import price_response
from solver.inputs.price_fit import monthly_fits
from solver.results.result import Result
from solver.results.site_figures import impact_figures, line_figures

IMPACTS = {
    "plant_revenue": "The plant's net revenue",
    "change_in_buyers_payments": "Change in what buyers pay",
    "change_in_production_cost": "Change in production cost",
}
_WAYS = {"farm_alone": "Farm alone", "plant_alone": "Plant alone", "together": "Together", "increment": "Increment"}


def has_site(result: Result) -> bool:
    return result.case.options.price_impact.is_on or result.case.options.renewable.is_on


def site_figures(valuation: Valuation) -> dict[str, dict[str, float | None]]:
    result, options = valuation.result, valuation.result.case.options
    if options.price_impact.is_on:
        return {"price_impact": impact_figures(result)}
    return (
        {"renewable": line_figures(result, valuation.results.get("plant alone", result))}
        if options.renewable.is_on
        else {}
    )


def site_page(valuation: Valuation) -> Page:
    found = site_figures(valuation)
    if "price_impact" in found:
        return _impact_page(valuation.result, found["price_impact"])
    if "renewable" in found:
        return _line_page(valuation.result, found["renewable"])
    return []


def _impact_page(result: Result, found: dict[str, float | None]) -> Page:
    case, market, sign = result.case, result.case.market, unit("¤", result.case.market.currency)
    rows = [[name, amount := found[key], amount and amount / case.plant.discharge_mw] for key, name in IMPACTS.items()]
    note = "What buyers pay needs a load series with no gaps. " * (found["change_in_buyers_payments"] is None)
    if bound := found["error_bound"]:
        note += (
            f"Amounts are exact for this schedule; the segments may cost its "
            f"objective up to {money(bound, market.currency)}."
        )
    page: Page = [
        Table(
            "Over the whole span", [Column("Amount"), Column("Total", sign, 0), Column("Per MW", sign, 0)], rows, note
        )
    ]
    q, hour = result.flows[0] - result.flows[1], (market.times + market.offsets) // 3600 % 24
    moved = {"Price": (case.price("energy"), price_response.price_change(case, q), f"{sign}/MWh")}
    moved |= {"Load": (market.series["load"], q, "MW")} if "load" in market.series else {}
    for name, (before, change, label) in moved.items():
        hours = np.unique(hour[~np.isnan(before)])
        lines = [
            Line(text, hours, [np.nanmean(values[hour == at]) for at in hours], colour, "marked")
            for text, values, colour in (("Without", before, "faint"), ("With the plant", before + change, "net"))
        ]
        apart = Line("", hours, np.subtract(lines[1].y, lines[0].y), "net", "marked")
        page.append(Chart(f"{name}, mean day", Axis("Hour"), Axis(label), lines, half=True))
        page.append(Chart("The plant's effect on it", Axis("Hour"), Axis(label), [apart], half=True))
    return [*page, *(_fit_parts(result, sign) if case.options.price_impact.fit_monthly else [])]


def _fit_parts(result: Result, sign: str) -> Page:
    market = result.case.market
    fits, (load, price) = monthly_fits(market), (market.series[kind] for kind in ("load", "energy"))
    shown = np.flatnonzero(price <= np.percentile(price, 99))[:: len(price) // 1200 + 1]
    layers: list[Layer] = [Line("A sample of steps, less the dearest 1%", load[shown], price[shown], "idle", "points")]
    for fit in fits:
        ends = np.array([load[fit.steps].min(), load[fit.steps].max()])
        layers.append(
            Line(
                "Flagged" if fit.flaw else "A month's fit",
                ends,
                fit.intercept + fit.slope * ends,
                "fuel" if fit.flaw else "charge",
            )
        )
    columns = [Column("Month"), Column("Slope", f"{sign}/MWh per GW", 3), Column("R²", digits=2), Column("Flag")]
    rows = [[fit.month, 1000 * fit.slope, fit.r_squared, fit.flaw] for fit in fits]
    return [Chart("Price against load", Axis("MW"), Axis(f"{sign}/MWh"), layers), Table("Monthly fits", columns, rows)]


def _line_page(result: Result, found: dict[str, float | None]) -> Page:
    sign = unit("¤", result.case.market.currency)
    bars = [
        Bars("", [at], [0], [(found[key] or 0) / 1e6], colour, texts=[number((found[key] or 0) / 1e6, 2)])
        for at, (key, colour) in enumerate(zip(_WAYS, ("wind", "arbitrage", "net", "best"), strict=True))
    ]
    energy = {"farm_alone": "alone", "together": "together"}
    rows = [
        [name, found[key], found.get(f"curtailed_{energy.get(key)}_mwh"), found.get(f"line_use_{energy.get(key)}")]
        for key, name in _WAYS.items()
    ]
    columns = [
        Column("Case"),
        Column("Net revenue", sign, 0),
        Column("Curtailed", "MWh", 0),
        Column("Line use", digits=1, percent=True),
    ]
    note = (
        "The increment is both together, less each alone behind the same line. "
        "The headline is together, less the farm alone."
    )
    return [
        Chart("Net revenue over the span", Axis(categories=list(_WAYS.values())), Axis(f"{sign} million"), bars),
        Table("Behind the line", columns, rows, note),
    ]
