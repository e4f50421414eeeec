"""What two settlements earn, what hindsight is worth, and what the plant bids."""

import numpy as np

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Table, Text, money, number, unit
from solver.analysis.valuation import Valuation
from solver.inputs.money_lines import STAGE_LINES
from solver.results.bid_curve import BidCurve
from solver.results.result import Result

_SAME_MW = 2e-3  # of the plant's power: bids closer than this are one row of the table


def trading_page(valuation: Valuation) -> Page:
    """Empty for a plant with hindsight in one market."""
    result, optimum = valuation.result, valuation.optimum
    if result.case.trading.is_one_optimum:
        return []
    per = unit("¤/kW-yr", result.case.market.currency)
    ways = {"With hindsight": optimum} | ({} if optimum is result else {"Without hindsight": result})
    amounts = [each.breakdown | each.energy_by_stage | {"net": each.net_revenue} for each in ways.values()]
    lines = STAGE_LINES | {line: label for line, label in result.labels.items() if line in result.money}
    shown = {
        line: label for line, label in lines.items() if line in STAGE_LINES or line not in result.case.energy_lines
    }
    rows = [
        [label, *(result.per_kw_year(each.get(line, 0.0)) for each in amounts)]
        for line, label in (shown | {"net": "Net revenue"}).items()
    ]
    note = ""
    if optimum.day_ahead_alone is not None:
        alone = money(result.per_kw_year(optimum.day_ahead_alone), result.case.market.currency, 2)
        note = f"With hindsight, the day-ahead schedule alone would earn {alone} per kW-yr."
    page: Page = [Table("Revenue by market", [Column("Line"), *(Column(way, per, 2) for way in ways)], rows, note)]
    return page if optimum is result else [*page, _kept_by_year(result, optimum)]


def _kept_by_year(result: Result, optimum: Result) -> Table:
    per = unit("¤/kW-yr", result.case.market.currency)
    rows = [
        [
            ours.year.label,
            best.net_revenue_per_kw_year,
            ours.net_revenue_per_kw_year,
            ours.net_revenue / best.net_revenue if best.net_revenue > 0 else None,
        ]
        for ours, best in zip(result.years, optimum.years, strict=True)
    ]
    columns = [
        Column("With hindsight", per, 2),
        Column("Without hindsight", per, 2),
        Column("Kept", digits=1, percent=True),
    ]
    return Table("Share kept without hindsight", [Column("Year"), *columns], rows, f"With hindsight: {optimum.method}.")


def telling_step(result: Result) -> int:
    """The dearest step at no unusual price, of those in which awards leave the plant most free."""
    case = result.case
    price = case.price("energy")
    sold = sum((result.schedule.sold(each) for each in case.services), np.zeros(len(price)))
    return int(np.lexsort((-price, sold, price > np.percentile(price, 90)))[0])


def bid_table(result: Result, curve: BidCurve) -> Table:
    """A row for each run of prices at which the bid is the same."""
    plant, prices, sign = result.case.plant, curve.prices, unit("¤/MWh", result.case.market.currency)
    levels = np.round(curve.net_mw / (_SAME_MW * max(plant.discharge_mw, plant.charge_mw)))
    firsts = np.flatnonzero(np.diff(levels, prepend=np.nan))
    lows, highs = [None, *prices[firsts[1:]].tolist()], [*prices[firsts[1:] - 1].tolist(), None]
    rows = [list(row) for row in zip(lows, highs, curve.net_mw[firsts].tolist(), strict=True)]
    return Table(
        "Bid",
        [Column("From", sign, 2), Column("To", sign, 2), Column("Net output", "MW", 2)],
        rows,
        "Below zero, the plant buys.",
    )


def bid_page(result: Result, curve: BidCurve) -> Page:
    case, step, currency = result.case, curve.step, result.case.market.currency
    price, net_mw = case.price("energy")[step], result.flows[1][step] - result.flows[0][step]
    level = result.schedule["level"][step - 1] if step else case.initial_level_mwh
    sign, stamp = unit("¤/MWh", currency), case.market.stamp(step)
    said = (
        f"At {stamp} the store held {number(level, 1)} MWh. The {'synthetic ' * case.market.synthetic}price was "
        f"{money(price, currency, 2)} per MWh, and the net output {number(net_mw, 2)} MW."
    )
    if not curve.worth.size:
        return [Text(f"{said} That schedule was fixed the day before, so it was the same at any price.")]
    if not np.ptp(curve.net_mw):
        return [Text(f"{said} It would have been the same at any price: awards or limits left the plant no choice.")]
    # The chart shows the prices at which the bid changes, and the one that came.
    telling = np.append(curve.prices[np.flatnonzero(np.diff(curve.net_mw))], price)
    margin = 0.25 * max(float(np.ptp(telling)), abs(price), 1.0)
    near = (curve.prices >= telling.min() - margin) & (curve.prices <= telling.max() + margin)
    bid = [
        Line("Bid", curve.prices[near], curve.net_mw[near], "net"),
        Line("What came", [price], [net_mw], "discharge", "points"),
    ]
    middles, priced = (curve.level_edges[1:] + curve.level_edges[:-1]) / 2, np.isfinite(curve.worth)
    worth = Line("", middles[priced], curve.worth[priced], "level")
    return [
        Text(said),
        Chart(f"Bid curve, {stamp[:16]}", Axis(f"Price, {sign}"), Axis("Net output, MW"), bid, half=True),
        Chart("Value of a stored MWh", Axis("State of charge after the step, MWh"), Axis(sign), [worth], half=True),
        bid_table(result, curve),
    ]
