"""What looks wrong with a series. Nothing here changes one."""

import numpy as np

from caesgui.prices.series import Series, SeriesInfo
from solver.market import KINDS

_DOLLAR_SIZED = ("", "USD", "EUR", "GBP", "AUD", "CAD", "NZD", "CHF")


def suspicion(info: SeriesInfo, currency: str) -> str:
    """A warning if the values' size does not suit their unit."""
    if info.mean is None or info.min is None or info.max is None or not KINDS[info.kind].is_money:
        return ""
    largest, what = max(abs(info.min), abs(info.max)), f"Suspect unit: the {info.title} series"
    if info.kind == "gas":
        if abs(info.mean) > 25 and currency in _DOLLAR_SIZED:
            return f"{what} averages {info.mean:,.1f}, which is high for a price per MMBtu. It may be per MWh."
    elif info.kind in ("energy", "forecast") and 0 < largest < 5 and abs(info.mean) < 0.6:
        return f"{what} averages {info.mean:.3g}, which is low for a price per MWh. It may be per kWh."
    elif abs(info.mean) > 3000 and currency in _DOLLAR_SIZED:
        return f"{what} averages {info.mean:,.0f}. It may be a thousand times too large."
    return ""


def gaps(series: Series) -> list[tuple[int, int]]:
    """The first time and the number of steps of each run that is blank or absent."""
    info, (times, values) = series.info, series.load()
    if not info.missing:
        return []
    if info.is_calendar:
        return [(time, 1) for time in times[np.isnan(values)].tolist()]
    step = 60 * info.step_minutes
    known = np.concatenate(([info.first - step], times[~np.isnan(values)], [info.last + step]))
    jumps = np.flatnonzero(np.diff(known) > step)
    return [(int(known[at] + step), int((known[at + 1] - known[at]) // step - 1)) for at in jumps]
