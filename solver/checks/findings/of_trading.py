"""Findings about two settlements, and about trading without hindsight. Every threshold is our own judgement."""

from collections.abc import Iterator

import numpy as np

from solver.checks.findings.finding import Code, Finding
from solver.fields import specs
from solver.finance.terms import Finance
from solver.inputs.case import Case
from solver.inputs.market import DAY
from solver.inputs.trading import Trading
from solver.inputs.trading_checks import LEAST_DAYS_AHEAD, RECENT_DAYS, history_days
from solver.schedules.schedule import SOLD, Schedule, tolerance

_MOST_UNHELD = 0.005  # of the MW-h sold
_FEW_DAYS = 90


def unheld_awards(case: Case, schedule: Schedule) -> tuple[float, str]:
    """The share of the MW-h sold that the plant did not hold, and that in words. Nothing if it held them all."""
    if not any(SOLD + each.key in schedule.columns for each in case.services):
        return 0.0, ""
    sold = np.add.reduce([schedule.sold(each) for each in case.services])
    short = sold - np.add.reduce([schedule.award(each.legs[0]) for each in case.services])
    if not (steps := short > tolerance(case)).any():
        return 0.0, ""
    share, first = float(short.sum() / sold.sum()), case.market.stamp(int(steps.argmax()))
    return share, (
        f"The plant could not hold {short.sum() * case.market.step_hours:,.1f} MW-h of its awards ({share:.2%}), in "
        f"{steps.sum():,} steps, the first at {first}. They are not paid."
    )


def is_much(unheld_share: float) -> bool:
    return unheld_share >= _MOST_UNHELD


def of_trading(case: Case, schedule: Schedule) -> Iterator[Finding]:
    trading, hour = case.trading, specs(Trading)["published_hour"]
    share, said = unheld_awards(case, schedule)
    if is_much(share):
        yield Code.AWARDS_NOT_HELD.found(said)
    if trading.has_hindsight and trading.published_hour != hour.default:
        yield Code.NO_EFFECT.found(f"'{hour.label}' has no effect: the plant has hindsight.", "trading.published_hour")
    if trading.is_live and not trading.has_hindsight and (days := history_days(case.history, case.market)) < _FEW_DAYS:
        yield Code.SHORT_HISTORY.found(f"The policy begins with only {days:.0f} days of prices, which hold few spikes.")
    yield from _unseen(case)


def _unseen(case: Case) -> Iterator[Finding]:
    """Series other than energy that a policy must forecast from next to nothing."""
    history, start = case.history, case.market.times[0]
    if history is None or case.trading.has_hindsight:
        return
    recent, first_week = history.times >= start - RECENT_DAYS * DAY, case.market.times < start + 7 * DAY
    for name in case.used_series:
        if name not in ("energy", "gas", *case.needs.calls) and case.price(name)[first_week].any():
            days = (recent & np.isfinite(history.series.get(name, np.nan))).sum() * history.step_hours / 24
            if days < LEAST_DAYS_AHEAD - 1:
                said = f"The {case.needs.kind(name).noun} has {days:.2g} days of recent history"
                yield Code.SHORT_HISTORY.found(f"{said}, so its first forecasts are poor.", name)


def counted_twice(captured_share: float) -> Finding:
    return Code.COUNTED_TWICE.found(
        f"The revenue is already that without hindsight, yet the finance counts only {captured_share:.0%} of it. The "
        "cost of not knowing the prices may be counted twice."
    )


def of_share(case: Case, finance: Finance, kept_share: float | None) -> Iterator[Finding]:
    if not case.trading.has_hindsight and finance.captured_share < 1:
        yield counted_twice(finance.captured_share)
    if kept_share is not None and kept_share < 0:
        yield Code.POLICY_LOSES.found(
            "Without hindsight the plant loses money, where standing idle would lose none. The policy's forecasts miss "
            "these prices, and a trader would have stopped."
        )
    if kept_share is not None and kept_share > 1.0005:
        yield Code.ABOVE_HINDSIGHT.found(
            f"Without hindsight the plant earns {kept_share:.1%} of the figure with it. That figure is no upper bound: "
            "it is planned in windows with their own final SoC, and a day-ahead position may win on the spread by luck."
        )
