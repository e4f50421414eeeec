"""What a way of trading needs of the prices, and the options that it cannot be combined with."""

from datetime import timedelta

import numpy as np

from solver.errors import InputError
from solver.inputs.market import DAY, Market
from solver.inputs.options import Options
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY

LEAST_DAYS_AHEAD, LEAST_DAYS_LIVE = 7, 14  # of history, for a day-ahead schedule and for a real-time policy
MOST_HISTORY_DAYS = 1096
RECENT_DAYS = 28  # a forecast rests on these


def history_days(history: Market | None, market: Market, within_days: int = MOST_HISTORY_DAYS) -> float:
    """How many days of it have every energy price that the market has."""
    if history is None:
        return 0.0
    known = history.times >= market.times[0] - within_days * DAY
    for name in market.series.keys() & {"energy", DAY_AHEAD_ENERGY}:
        known &= np.isfinite(history.series.get(name, np.nan))
    return float(known.sum()) * history.step_hours / 24


def check_trading(options: Options, burns_gas: bool, market: Market, history: Market | None) -> None:
    trading = options.trading
    if trading.is_one_optimum:
        return
    if trading.is_live and options.price_impact.is_on:
        raise InputError(
            "Price impact cannot be combined with two settlements, or with bidding in real time without hindsight.",
            "Trade day-ahead only, or leave the price impact out.",
            key="trading.stages",
        )
    if trading.is_live and market.interval_minutes % market.step_minutes:
        raise InputError(
            f"Steps of {market.step_minutes} minutes do not fit day-ahead steps of {market.interval_minutes}.",
            "Choose a time step that divides the day-ahead one.",
            key="prices.step_minutes",
        )
    if trading.settles_twice and (part := np.flatnonzero(market.in_part_intervals)).size:
        cause = f"The day-ahead step that holds {market.stamp(int(part[0]))} lacks some of its real-time steps."
        raise InputError(cause, "Give whole day-ahead steps.", place=market.label)
    if not trading.has_hindsight:
        _check_history(market, history, LEAST_DAYS_LIVE if trading.is_live else LEAST_DAYS_AHEAD)
        if burns_gas and history and not _has_gas(history[history.times < market.times[0] - DAY]):
            raise InputError(
                "Without hindsight the first day is planned on an earlier gas price, and the data has none.",
                "Import one, enter a gas price, or begin two days later.",
                key="prices.first_day",
            )


def _has_gas(history: Market) -> bool:
    return bool(np.isfinite(history.series.get("gas", np.nan)).any())


def _check_history(market: Market, history: Market | None, least_days: int) -> None:
    if history and (history.step_minutes != market.step_minutes or history.times[-1] >= market.times[0]):
        raise InputError("The history must end before the span begins, and have the same time step.", "Cut it there.")
    days, first = history_days(history, market, RECENT_DAYS), market.span[0]
    if days < least_days - 1 / 24:  # a clock change takes an hour
        later = first + timedelta(days=int(np.ceil(least_days - days)))
        which = "both energy prices" if DAY_AHEAD_ENERGY in market.series else "them"
        raise InputError(
            f"Without hindsight the plant learns from earlier prices. It needs {least_days} days of {which} in the "
            f"{RECENT_DAYS} before {first}, and the data has {days:.3g}.",
            f"Set the first day to {later} or later, or import earlier prices. A year of them is best.",
            key="prices.first_day",
        )
