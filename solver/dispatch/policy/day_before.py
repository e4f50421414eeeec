"""Each day's schedule, made the day before on what is expected of it.

Each series is forecast by its mean at that time of day over the last 28 days. A day's weight halves every four days,
weekdays and weekends count 0.3 for each other, and values above the 99th percentile count as that. A day that was
over twice as dear as both the last and the median one counts for less, so that a crisis is soon forgotten. Gas keeps
its last value. No call is foreseen, so awards are backed for one more step. The fast engine plans the day with one to
seven more in view, to a gap of 0.2%, and the day is sold at whatever prices come.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.checks.audit import audit
from solver.dispatch.followed_plan import carried_out
from solver.dispatch.policy.chronicle import MOST_DAYS_IN_VIEW, Calendar, chronicle_of, latest
from solver.dispatch.seams import carried
from solver.dispatch.second_stage import commitments
from solver.dispatch.windowed import gap_of, plan_quickly, rest_idle_machines
from solver.engines.plan import NoSchedule
from solver.errors import SolveError
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.price_fit import recent_slope
from solver.inputs.series_kinds import is_reserve
from solver.inputs.stages import ahead_of, alone
from solver.schedules.outages import past_outage
from solver.schedules.schedule import PLANNED_LEVEL, PLANNED_OUT, Schedule, State
from solver.schedules.settlement import flows

_GAP = 2e-3  # a forecast is not worth a closer optimum
_IF_NO_SCHEDULE = "Shorten any outage, or lower the minimum SoC, stable loads, up and down times or self-discharge."
_IF_TOO_SLOW = "Raise the time limit, or leave out the blocks or the cap on cycles, which make a machine slow to plan."


@dataclass(frozen=True)
class _Day:
    number: int  # counted from 1970
    steps: slice  # of the chronicle


def may_be_cut_back(case: Case) -> bool:
    """Whether a plan can meet other wind or calls than it was made for."""
    return bool(case.needs.calls or case.options.renewable.capacity_mw)


class DayBefore:
    """Plans on the day-ahead steps of a case."""

    def __init__(self, case: Case) -> None:
        whole = chronicle_of(case)
        self._known = market = ahead_of(whole) if case.has_two_steps else whole
        self._calendar = calendar = Calendar(market, case.trading.published_hour)
        filled = {name: np.nan_to_num(values) for name, values in market.series.items()}
        filled |= {name: filled[name].clip(0, 1) for name in case.needs.calls}
        days = 2 + round(max(case.plant.cycle_hours, case.options.limits.min_run_hours) / 20)
        self._in_view = min(days, MOST_DAYS_IN_VIEW)
        # A store that is too large to cycle within the days in view would be emptied for good if their end were free.
        end = "free" if days <= MOST_DAYS_IN_VIEW else "initial"
        operation = case.operation.changed(end_level=end, window_hours=0, lookahead_hours=0)
        if case.has_two_steps and not case.trading.settles_twice and market.step_minutes > case.market.step_minutes:
            operation = operation.changed(backing_at="both")  # so that the awards are backed in every finer step
        planner = replace(case, operation=operation, settings=case.settings.changed(gap=max(case.settings.gap, _GAP)))
        self._case = alone(planner, replace(market, series=filled))
        first = int(np.searchsorted(market.times, case.market.times[0], side="right")) - 1
        stop = int(np.searchsorted(market.times, case.market.times[-1], side="right"))
        self._days = [
            _Day(day, slice(max(calendar.start(day), first), min(calendar.start(day + 1), stop)))
            for day in np.unique(market.rising_days[first:stop]).tolist()
        ]
        self._span = slice(first, stop)
        self._stopped: list[float] = []  # the gap of each plan that the time limit stopped

    def _expected(self, day: _Day) -> Case:
        """The day and those in view after it, as they are expected when its schedule is made."""
        case, calendar, market = self._case, self._calendar, self._known
        steps = slice(day.steps.start, past_outage(case, calendar.start(day.number + self._in_view)))
        gate, guessed = calendar.gate(day.number), dict[str, Floats | float]()
        for name in case.used_series:
            is_published = (name == "energy" or is_reserve(name)) and name not in market.live_series
            known = calendar.start(day.number) if is_published else gate
            guessed[name] = (
                latest(market.series[name], gate)
                if name == "gas"
                else np.nan_to_num(calendar.usual(market.series[name], known, steps))
            )
        slope = recent_slope(market, gate) if case.options.price_impact.fit_monthly else None
        return case.during(steps).as_expected(guessed, slope)

    def _plan(self, expected: Case, state: State) -> Schedule:
        try:
            plan = plan_quickly(expected, state)
        except SolveError as error:
            error.place = f"the plan made without hindsight for {expected.market.span[0]}"
            error.remedy = _IF_NO_SCHEDULE if isinstance(error, NoSchedule) else _IF_TOO_SLOW
            raise
        self._stopped += [gap_of([plan])] * plan.timed_out
        return plan.schedule

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self._stopped:
            return ()
        count, gap = len(self._stopped), max(self._stopped)
        return (f"The time limit stopped {count} of the daily plans, at gaps of up to {gap:.2%}.",)

    def schedule(self) -> Schedule:
        """With no later market: the plans, as far as the real wind and calls let them be carried out."""
        case, done = self._case, list[Schedule]()
        state = foreseen = State(case.initial_level_mwh)
        for day in self._days:
            expected, length = self._expected(day), day.steps.stop - day.steps.start
            plan = self._plan(expected, foreseen).during(slice(length))
            done.append(today := carried_out(case.during(day.steps), plan, state.level_mwh))
            foreseen = carried(case, day.steps.start, state, self._at_the_gate(day, expected, plan, today, state))
            state = carried(case, day.steps.start, state, today)
        return rest_idle_machines(case, Schedule.join(done))

    def _at_the_gate(self, day: _Day, expected: Case, plan: Schedule, done: Schedule, start: State) -> Schedule:
        """How the day looks when the next is planned: as it went so far, and from there as it is expected to go."""
        past = max(self._calendar.gate(day.number + 1) - day.steps.start, 0)
        if past >= len(plan) or not may_be_cut_back(self._case):
            return done
        level, rest = float(done["level"][past - 1]) if past else start.level_mwh, slice(past, len(plan))
        return Schedule.join([done.during(slice(past)), carried_out(expected.during(rest), plan.during(rest), level)])

    def commitments(self, with_position: bool) -> dict[str, Floats]:
        """As if there were no later market: each plan starts where the last ends, and is audited on its forecast."""
        case, state, days = self._case, State(self._case.initial_level_mwh), []
        for day in self._days:
            expected, length = self._expected(day), day.steps.stop - day.steps.start
            plan = self._plan(expected, state)
            days.append((expected.during(slice(length)), plan.during(slice(length))))
            state = carried(case, day.steps.start, state, days[-1][1])
        paper, whole = self._on_paper([each for each, _ in days]), Schedule.join([plan for _, plan in days])
        audit(paper, whole)
        return commitments(paper, whole, with_position) | {
            PLANNED_LEVEL: whole["level"],
            PLANNED_OUT: flows(paper, whole)[1],
        }

    def _on_paper(self, days: list[Case]) -> Case:
        """The span as its days were expected to be."""
        span = self._case.during(self._span)
        guessed = {name: np.concatenate([day.market.series[name] for day in days]) for name in span.used_series}
        return replace(span, operation=span.operation.changed(end_level="free")).as_expected(guessed)
