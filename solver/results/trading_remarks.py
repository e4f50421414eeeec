"""What a reader must be told of how the energy was traded."""

from collections.abc import Iterator

import numpy as np

from solver.checks.findings.of_trading import is_much, unheld_awards
from solver.inputs.case import Case
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.trading_checks import history_days
from solver.schedules.schedule import Schedule


def trading_remarks(case: Case, schedule: Schedule) -> Iterator[str]:
    if case.trading.settles_twice:
        yield ("The position and any awards are paid day-ahead, and departures from the position in real time.")
        is_finer = case.market.step_minutes < case.market.interval_minutes
        if is_finer and case.operation.backing_at == "end" and any(np.any(leg.backing_hours) for leg in case.legs()):
            yield "Awards are backed only at the end of each day-ahead step. Backing at both ends holds in every step."
        if case.options.renewable.capacity_mw:
            yield "The farm is settled in real time alone."
    if not case.trading.has_hindsight:
        yield from _without_hindsight(case, schedule)
    share, said = unheld_awards(case, schedule)
    if said and not is_much(share):
        yield said


def _without_hindsight(case: Case, schedule: Schedule) -> Iterator[str]:
    market, trading = case.market, case.trading
    yield (
        f"Without hindsight: the plant starts from {history_days(case.history, market):,.0f} days of earlier prices. "
        "The windows and the final SoC bind only its twin with hindsight."
    )
    if trading.is_live and DAY_AHEAD_ENERGY not in case.used_series:
        yield "With no day-ahead prices the bids rest on a forecast. In calm years a fixed schedule may earn more."
    if not trading.is_live and "energy" in market.live_series:
        yield "Each day's schedule is fixed the day before, though the prices are real-time. Trade in real time to bid."
    opening, closing = case.operation.initial_level_fraction, abs(schedule["level"][-1]) / case.plant.storage_mwh
    yield f"The state of charge goes from {opening:.0%} to {closing:.0%}, and that change is priced."
    if case.options.renewable.line_mw is not None and "wind" in case.used_series:
        yield "What is sold the day before rests on the usual wind. If more comes, the farm may be curtailed for it."
    yield from (f"Taken as known without hindsight: {what}." for what in known_in_advance(case))


def known_in_advance(case: Case) -> list[str]:
    """What any planner is given that a real one might not have."""
    market, has_wind = case.market, "wind" in case.used_series
    known = {
        "the outages": case.out_of_service.any(),
        "which steps are left out of the data": (np.diff(market.times) > 60 * market.step_minutes).any(),
        "the wind's peak over the whole span, which sizes the farm": has_wind,
        "each step's own wind and price, when the farm is curtailed": has_wind,
    }
    return [what for what, applies in known.items() if applies]
