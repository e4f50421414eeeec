"""What is earned without knowing the prices in advance.

Each method gives the net revenue of every step, from a schedule that was audited. It raises InputError if it has no
honest figure, and passes to `tell` what a reader of its figure must know.

Back-cast: The optimal schedule is moved later by a lag and settled at the actual prices, against the optimum in the
same hours. Whole days move on the market's clock, and other lags by elapsed time. After a gap the plant idles where
it has nothing to repeat; steps that the store cannot follow are cut back and counted, and an award that cannot be
held through its block is given up. A farm, an outage or a call that cannot be answered rules it out. It still knows a
little of the future.

Forecast from past prices: Each market day is planned, with three more in view, on the mean of yesterday and of a week
before, for prices, gas, load and wind. A fitted slope is that of the last 30 days. No call is foreseen, so awards are
backed for one more step. The plan is cut back step by step to the real store and wind, and settled at the actual
prices. The first day has no forecast. Notes list what is taken as known; a gap that was interpolated can carry a
later price into the past.

Imported forecast: The same, with the data's `forecast` series for energy, known one day at a time.

Actual schedule: The data's `schedule` is settled for energy, fuel, O&M and starts, against the arbitrage optimum. It
is refused if it exceeds a rating by 10%, lacks 5% of the energy that it delivers, or overfills the store by 25% of
what it stores; likewise for the line, outages and cycles. These margins are our assumptions, and smaller breaches are
named.

A plan follows the band of the level that it really reaches. Cutting back leaves the no-load loss whole. A metered
step with any output bears a whole step's loss.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.analysis.forecast import Forecaster, taken_as_known
from solver.analysis.metered import beyond_the_margins, metered_schedule
from solver.analysis.step_finder import NO_STEP, StepFinder
from solver.checks.audit import Breach, breaches
from solver.dispatch.followed_plan import carried_out, followed
from solver.dispatch.seams import carried
from solver.dispatch.store_levels import levelled
from solver.dispatch.windowed import plan_quickly
from solver.errors import GapError, InputError
from solver.inputs.case import Case
from solver.inputs.market import DAY, HOUR, Floats
from solver.results.result import Result
from solver.schedules.outages import past_outage
from solver.schedules.schedule import BAND, Schedule, State, tolerance
from solver.schedules.settlement import net_by_step, settle

PLAN_DAYS = 4  # each day is planned with three more in view, so that energy is carried over

Tell = Callable[[str], object]

_AMOUNTS = "Amounts are in MW, or in MWh for the store."


def _unheard(note: str) -> None:
    pass


def back_cast(optimum: Result, lag_hours: float, tell: Tell = _unheard) -> Floats:
    """The optimal schedule moved later by the lag and settled at the actual prices. The first steps have none: NaN."""
    case, market, lag = optimum.case, optimum.case.market, lag_hours * HOUR
    if case.options.renewable.capacity_mw or case.out_of_service.any():
        raise InputError(
            "A moved schedule would not fit the farm's output or the outages.", "Use a scenario without them."
        )
    if not 0 <= lag <= market.times[-1] - market.times[0] or round(lag) % (60 * market.step_minutes):
        raise InputError(
            f"A lag of {lag_hours:g} h cannot be used.", "Give a whole number of steps, shorter than the span."
        )
    clock_changes = len(np.unique(market.offsets)) > 1
    # Prices follow the market's clock, so whole days are counted on it.
    by_the_clock = lag % DAY == 0 and clock_changes and 0 < lag <= int(np.ptp(market.times + market.offsets))
    later, moved, cut = _moved(optimum, round(lag), by_the_clock)
    if by_the_clock and (breach := next(breaches(later, moved), None)):
        later, moved, cut = _moved(optimum, round(lag), False)
        tell(f"The back-cast by {lag_hours:g} h is by elapsed time. Moved on the market's clock, {breach}.")
    earned = _audited(later, moved, "The moved schedule", "Plan on a forecast instead, or give another lag.")
    _tell_cuts(tell, f"The back-cast by {lag_hours:g} h", cut)
    return np.append(np.full(len(market) - len(earned), np.nan), earned)


def _moved(optimum: Result, lag: int, by_the_clock: bool) -> tuple[Case, Schedule, int]:
    """The case from the lag on, its schedule, and the steps cut back. Where the past has no step, the plant is idle."""
    case = optimum.case
    clock = StepFinder(case.market, local=by_the_clock)
    first = int(np.argmax(clock.readings - lag >= clock.readings[0]))
    sources = clock.steps_at(clock.readings[first:] - lag)
    later = _open_ended(case).during(slice(first, None))
    plan = Schedule({name: values[sources] * (sources != NO_STEP) for name, values in optimum.schedule.columns.items()})
    if case.needs.calls:  # the optimum knew its calls, and no cutting back makes that knowledge honest
        return later, levelled(later, plan, case.initial_level_mwh), 0
    return later, *followed(later, plan, case.initial_level_mwh)


def forecast_schedule(case: Case, imported: bool = False, tell: Tell = _unheard) -> Schedule:
    """Each of the market's days is planned on a forecast: ours from the past, or for energy the `imported` series."""
    market = case.market
    forecaster = Forecaster(case, _complete(case, "forecast") if imported else None)
    days, firsts = market.periods("D")
    edges = np.append(firsts, len(market)).tolist()
    # A run that begins today must be seen to its end.
    in_view = max(PLAN_DAYS, 1 + int(np.ceil(case.options.limits.min_run_hours / 24)))
    state, done, cut, stopped = State(case.initial_level_mwh), [], 0, 0
    for now, tomorrow, last in zip(edges, edges[1:], np.searchsorted(days, days + in_view), strict=False):
        found = plan_quickly(forecaster.expected(now, tomorrow, past_outage(case, edges[last])), state)
        plan, stopped = found.schedule.during(slice(tomorrow - now)), stopped + found.timed_out
        today = carried_out(case.during(slice(now, tomorrow)), plan, state.level_mwh)
        short = [today[name] < mw for name, mw in plan.columns.items() if name not in ("level", "wind", BAND)]
        state, cut = carried(case, now, state, today), cut + int(np.any(short, axis=0).sum())
        done.append(today)
    for note in taken_as_known(case, imported):
        tell(note)
    whose = "The plan on the imported forecast" if imported else "The plan on past prices"
    _tell_cuts(tell, whose, cut)
    if stopped:
        tell(f"{whose} was stopped by the time limit on {stopped} of its days.")
    if case.operation.end_level == "initial" and abs(state.level_mwh - case.initial_level_mwh) > tolerance(case):
        tell(f"{whose} ends with {state.level_mwh:,.6g} MWh stored, not the initial {case.initial_level_mwh:,.6g}.")
    return Schedule.join(done)


def on_forecast(case: Case, imported: bool = False, tell: Tell = _unheard) -> Floats:
    schedule = forecast_schedule(case, imported, tell)
    remedy = "Lower the minimum up time, stable loads or state of charge, which leave no room for a wrong forecast."
    return _audited(_open_ended(case), schedule, "The plan, carried out,", remedy)


def actual(case: Case, tell: Tell = _unheard) -> Floats:
    return net_by_step(as_metered(case, tell).money)


def as_metered(case: Case, tell: Tell = _unheard) -> Result:
    """A real plant's imported net output, settled for energy, fuel, O&M and starts."""
    case = _open_ended(case.with_services(()))
    schedule = metered_schedule(case, _complete(case, "schedule"))
    if breach := beyond_the_margins(case, schedule):
        remedy = (
            "Check that 'schedule' is net output in MW, and the plant's sizes, efficiency and initial state of charge."
        )
        raise _refusal(case, "The actual schedule", breach, remedy)
    if named := [str(breach) for breach in breaches(case, schedule)]:
        tell(f"The actual schedule is settled as metered, though {'; '.join(named)}. {_AMOUNTS}")
    if case.plant.no_load_fuel_fraction and case.plant.burns_gas:
        tell("The actual schedule pays a whole step's no-load fuel in every step with any output.")
    return Result(case, schedule, settle(case, schedule), engine="none", method="metered", gap=0.0, solve_seconds=0.0)


def _open_ended(case: Case) -> Case:
    """Only a schedule that was planned in the case's own windows is held to their end level."""
    return replace(case, operation=case.operation.changed(end_level="free"))


def _audited(case: Case, schedule: Schedule, subject: str, remedy: str) -> Floats:
    if breach := next(breaches(case, schedule), None):
        raise _refusal(case, subject, breach, remedy)
    return net_by_step(settle(case, schedule))


def _refusal(case: Case, subject: str, breach: Breach, remedy: str) -> InputError:
    return InputError(f"{subject} fails its audit: {breach}. {_AMOUNTS}", remedy, place=case.market.label)


def _tell_cuts(tell: Tell, subject: str, steps: int) -> None:
    if steps:
        tell(f"{subject} is cut back in {steps:,} of its steps, to what the state of charge and the site allow.")


def _complete(case: Case, name: str) -> Floats:
    values = case.market.series[name]
    if (blank := ~np.isfinite(values)).any():
        raise GapError(
            f"The '{name}' series is blank at {case.market.stamp(int(blank.argmax()))}.", "Choose days that it covers."
        )
    return values
