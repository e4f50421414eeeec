"""The two stages of a case that trades day-ahead and in real time, each as a case of its own."""

from dataclasses import replace

from solver.inputs.case import Case, Held
from solver.inputs.market import Market
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.trading import Trading


def alone(case: Case, market: Market) -> Case:
    """The plant with hindsight in one market."""
    options = case.options.changed(trading=Trading())
    return replace(case, market=market, options=options, history=None, faded_sizes=(), is_built_on=True)


def ahead_of(market: Market) -> Market:
    """On the day-ahead steps, and at the day-ahead energy price if there is one."""
    coarse = market.by_interval()
    series = dict(coarse.series)
    if DAY_AHEAD_ENERGY not in series:
        return coarse
    series["energy"] = series.pop(DAY_AHEAD_ENERGY)
    return replace(coarse, series=series, live_series=tuple(name for name in market.live_series if name != "energy"))


def day_ahead_case(case: Case) -> Case:
    """As if there were no later market."""
    return alone(case, ahead_of(case.market) if case.has_two_steps else case.market)


def real_time_case(case: Case, held: Held) -> Case:
    """Its position is a sunk cost, so it is left out, as are the products of which nothing was sold."""
    owed = tuple(key for key, mw in held.mw.items() if mw.any())
    return replace(alone(case, case.market).with_services(owed), held=held)
