"""The prices that the bounds rest on: the mean day of the year and of each quarter, and the duration curves."""

import numpy as np

from caesgui.pages.parts import Axis, Chart, Line, Page, Ribbon, unit
from caesgui.studies.points import frame, from_columns
from caesgui.studies.study import Tables
from solver.inputs.market import Market

_WHOLE = "All"
_SHARES = np.linspace(0.01, 0.99, 99)  # of the time; the spikes beyond would flatten the rest


def shape_tables(market: Market) -> Tables:
    """A quarter or a month holds those of every year."""
    month = market.local.astype("datetime64[M]").astype(int) % 12
    steps = from_columns({"price": market.series["energy"], "hour": market.hours_of_day, "month": month + 1})
    quarters = [(_WHOLE, steps), *((f"Q{at}", own) for at, own in steps.groupby(month // 3 + 1))]
    months = [(_WHOLE, steps), *((f"{at:02d}", own) for at, own in steps.groupby("month"))]
    return {
        "mean_day": frame(
            {"quarter": name, "hour": hour, "price": prices.mean(), "spread": prices.std()}
            for name, own in quarters
            for hour, prices in own.groupby("hour").price
        ),
        "duration_curves": frame(
            {"month": name, "share": share, "price": price}
            for name, own in months
            for share, price in zip(_SHARES, own.price.quantile(1 - _SHARES), strict=True)
        ),
    }


def shape_charts(tables: Tables, currency: str) -> Page:
    days, curves, y = tables["mean_day"], tables["duration_curves"], Axis(unit("¤/MWh", currency))
    whole, hour = days[days.quarter == _WHOLE], Axis("Hour beginning")
    spread = whole.spread.fillna(0)
    mean = Line("Mean", whole.hour, whole.price, "energy")
    ribbon = Ribbon("± one standard deviation", whole.hour, whole.price - spread, whole.price + spread, "level")
    quarters = days[days.quarter != _WHOLE].groupby("quarter")
    seasons = [Line(name, own.hour, own.price, str(at)) for at, (name, own) in enumerate(quarters)]
    months = [
        Line(
            "The whole span" if name == _WHOLE else "Each month",
            own.share,
            own.price,
            "energy" if name == _WHOLE else "level",
        )
        for name, own in curves.groupby("month")
    ]
    return [
        Chart("The mean day's price", hour, y, [ribbon, mean], half=True),
        Chart("By quarter", hour, y, seasons, half=True),
        Chart("Price duration curves, less 1% at each end", Axis("Share of time", percent=True), y, months),
    ]
