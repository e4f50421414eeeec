"""The days ahead as a planner expects them, from what is known when the first of them begins."""

import numpy as np

from solver.analysis.step_finder import NO_STEP, StepFinder
from solver.inputs.case import Case
from solver.inputs.market import DAY, Floats, Ints
from solver.inputs.price_fit import recent_slope
from solver.results.trading_remarks import known_in_advance

OPENING = ("gas", "load")  # with no past, 0 would be a wild guess at these, so their first value stands


class Forecaster:
    """`imported` is an energy forecast of which each day is known the day before, and no sooner."""

    def __init__(self, case: Case, imported: Floats | None = None) -> None:
        self._case = case
        self._imported = imported
        self._clock = StepFinder(case.market, local=True)
        self._days = case.market.rising_days

    def expected(self, now: int, tomorrow: int, stop: int) -> Case:
        """Steps `now` to `stop`; `tomorrow` is the first step of their second day."""
        case, series = self._case, self._case.market.series
        ahead = case.during(slice(now, stop))
        guessed: dict[str, Floats | float] = {}
        sources = self._sources(now, stop)
        for name in case.used_series:
            opening = float(series[name][0]) if name in OPENING else 0.0
            guessed[name] = self._from_the_past(series[name][:now], sources) if now else opening
        if self._imported is not None:
            known = np.concatenate((series["energy"][:now], self._imported[now:tomorrow]))
            guessed["energy"] = np.append(known[now:], self._from_the_past(known, self._sources(tomorrow, stop)))
        return ahead.as_expected(
            guessed, recent_slope(case.market, now) if case.options.price_impact.fit_monthly else None
        )

    def _sources(self, now: int, stop: int) -> Ints:
        """For each step, two before `now` at its time of day: the latest, and that a week before it. Or NO_STEP."""
        readings, found = self._clock.readings[now:stop], np.full((2, stop - now), NO_STEP)
        if not now or now == stop:
            return found
        for day in np.unique(self._days[self._week_before(now) : now]):
            steps = self._clock.steps_at(day * DAY + readings % DAY)
            found[0] = np.where((steps != NO_STEP) & (steps < now), steps, found[0])
        if self._days[now] - 7 >= self._days[0]:
            weeks = (self._days[now:stop] - self._days[now]) // 7 + 1
            found[1] = self._clock.steps_at(readings - weeks * 7 * DAY)
        found[1] = np.where((found[1] != NO_STEP) & (found[1] < now), found[1], found[0])
        found[0] = np.where(found[0] != NO_STEP, found[0], found[1])
        return found

    def _from_the_past(self, past: Floats, sources: Ints) -> Floats:
        """A time of day that the past lacks gets the mean of its last week."""
        usual = past[self._week_before(len(past)) :].mean()
        return np.asarray(np.where(sources == NO_STEP, usual, past[sources]).mean(axis=0))

    def _week_before(self, now: int) -> int:
        """The first step of the last seven days that end with a step before `now`."""
        return int(np.searchsorted(self._days, self._days[now - 1] - 6))


def taken_as_known(case: Case, imported: bool) -> list[str]:
    """What the planner is given that a real one might not have, each as a note."""
    market, used = case.market, case.used_series
    opening = [name for name in OPENING if name in used and np.ptp(market.series[name]) > 0]
    known = {
        "each day's imported forecast, from the day before": imported,
        **dict.fromkeys(known_in_advance(case), True),
        f"on the first day, the opening {' and '.join(opening)}": bool(opening),
    }
    return [f"Taken as known in planning on a forecast: {what}." for what, applies in known.items() if applies]
