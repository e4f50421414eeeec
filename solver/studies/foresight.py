"""What is earned without knowing the prices in advance. Each function gives the net revenue of every step."""

from dataclasses import replace

import numpy as np

from solver.audit import audit
from solver.case import Case
from solver.dispatch import plan_quickly
from solver.errors import GapError, InputError
from solver.market import KINDS, Floats
from solver.result import Result
from solver.schedule import Schedule, State
from solver.seams import carried
from solver.settlement import net_by_step, settle

PLAN_DAYS = 4  # each day is planned with three more in view, so that energy is carried over


def back_cast(optimum: Result, lag_hours: float) -> Floats:
    """The optimal schedule moved later by the lag and settled at the actual prices. The first steps have none: NaN."""
    case = optimum.case
    if case.options.renewable.is_on or case.options.limits.outages:
        raise InputError(
            "A moved schedule would not fit the farm's output or the outages.", "Use a scenario without them."
        )
    lag = lag_hours / case.market.step_hours
    if not 0 <= lag < len(case.market) or abs(lag - round(lag)) > 1e-9:
        raise InputError(
            f"A lag of {lag_hours:g} h cannot be used.", "Give a whole number of steps, shorter than the span."
        )
    moved = optimum.schedule.during(slice(0, len(case.market) - round(lag)))
    return np.append(np.full(round(lag), np.nan), net_by_step(settle(case.during(slice(round(lag), None)), moved)))


def from_the_past(values: Floats, now: int, ahead: int, per_day: int) -> Floats:
    """The mean of yesterday and of the same day a week before, from `values[:now]` alone. With no past, zeros."""
    if now < per_day:
        return np.zeros(ahead)
    later = np.arange(ahead)
    yesterday = values[now - per_day + later % per_day]
    return (yesterday + values[now - 7 * per_day + later % (7 * per_day)]) / 2 if now >= 7 * per_day else yesterday


def _complete(case: Case, name: str) -> Floats:
    values = case.market.series[name]
    if (blank := np.isnan(values)).any():
        raise GapError(
            f"The '{name}' series is blank at {case.market.stamp(int(blank.argmax()))}.", "Choose days that it covers."
        )
    return values


def forecast_schedule(case: Case, imported: bool = False) -> Schedule:
    """Each day is planned on a forecast: our own from past prices, or for energy the `imported` series."""
    market, per_day = case.market, round(24 / case.market.step_hours)
    state, days = State(case.initial_level_mwh), []
    theirs = _complete(case, "forecast") if imported else None
    whole = replace(case, operation=case.operation.changed(window_hours=0, lookahead_hours=0))
    for now in range(0, len(market), per_day):
        ahead = whole.during(slice(now, now + PLAN_DAYS * per_day))
        horizon, guessed = ahead.market, [name for name in case.used_series if KINDS[name].is_money]
        series = {name: from_the_past(market.series[name], now, len(horizon), per_day) for name in guessed}
        if theirs is not None:
            series["energy"] = theirs[now : now + len(horizon)]
        days.append(plan_quickly(replace(ahead, market=horizon.with_series(**series)), state).during(slice(per_day)))
        state = carried(whole, now, state, days[-1])
    return Schedule.join(days)


def on_forecast(case: Case, imported: bool = False) -> Floats:
    whole = replace(case, operation=case.operation.changed(window_hours=0, lookahead_hours=0))
    return net_by_step(audit(whole, forecast_schedule(case, imported)))


def actual(case: Case) -> Floats:
    """A real plant's imported net output, settled for energy, fuel, O&M and starts."""
    net = _complete(case, "schedule")
    columns = {"charge": np.maximum(-net, 0), "discharge": np.maximum(net, 0), "level": np.zeros(len(net))}
    columns |= {"compressor_on": (net < 0) * 1.0, "expander_on": (net > 0) * 1.0}
    return net_by_step(settle(case.with_services(()), Schedule(columns)))
