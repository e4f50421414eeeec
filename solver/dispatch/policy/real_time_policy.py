"""Bidding in real time. Once a day, when the next day's results come, the stored energy is valued anew.

A step is expected at its day-ahead price, plus any spread that three quarters of the last 28 days had in that hour.
With no day-ahead prices the forecast of `day_before` stands in. That reference slopes from hour to hour as far as the
history's prices did, and half of the last days' mean departure from it is expected to last.

What remains, x, is measured against the reference price, and is a Markov chain by hour of day, with 16 nodes that
reach far into the spikes. Its state also holds a running mean of x, with a half-life of an hour and 5 nodes, which
tells a lasting shortage from a blip. It is learnt anew every 28 days, and a day's weight halves in a year.

When each day's results come, a backward pass over the days in view gives the value of the store for each state, level
and on/off state. Each step then takes the load that earns most, with that value, at its own price. Minimum stable
loads, starts, fuel, no-load losses, bands, minimum times, leaks, a line and outages are all in that pass. The levels
are a grid of up to 29 points, laid on the range from which the awards can still be held; the schedule itself is
exact, and audited.

Under a cap on cycles the plant keeps enough for its day-ahead plan, and charges itself a toll per MWh that rises on
days when it runs out.

It charges and discharges in one step only to hold up awards under the `swing` rule. A battery with hindsight may also
do so at a negative price.
"""

import numpy as np

from solver.dispatch.followed_plan import beside_the_farm
from solver.dispatch.policy.chronicle import MOST_DAYS_IN_VIEW, Calendar, chronicle_of
from solver.dispatch.policy.spreads import Spreads
from solver.engines.general.records import Records
from solver.engines.stochastic.bidder import Bidder
from solver.engines.stochastic.bids import DEED
from solver.engines.stochastic.layout import GRID, STEP, award_records
from solver.errors import SolveError
from solver.inputs.case import Case
from solver.inputs.market import Floats, Ints
from solver.inputs.services import STANDBY
from solver.results.bid_curve import BidCurve
from solver.schedules.schedule import BAND, CHARGING, DISCHARGING, PLANNED_LEVEL, PLANNED_OUT, SOLD, TOLL, Schedule
from solver.schedules.settlement import flows

_CYCLES_IN_VIEW, _LEAST_HOURS_IN_VIEW = 0.6, 6
_TOLL_STEP = 0.03  # of a usual price, by which the toll moves in a day


class RealTimePolicy:
    """`committed` has the columns that the day-ahead stage hands on. Steps are counted from the span's first."""

    def __init__(self, case: Case, committed: Schedule) -> None:
        self._case, self._committed, self._count = case, committed, len(case.market)
        whole = chronicle_of(case)
        self._first = len(case.history or ())
        self._calendar = Calendar(whole, case.trading.published_hour)
        self._spreads = Spreads(whole, self._calendar, self._first)
        self._wind = whole.series.get("wind")
        self._bidder = Bidder(case, self._spreads.usual_price)
        unasked = case.as_expected({})
        sold = {each.key: committed[SOLD + each.key] for each in case.services}
        self._planned = steps = np.zeros(len(whole) - self._first, STEP)
        span = slice(self._count)
        steps["hour"], steps["day"] = whole.hours_of_day[self._first :], whole.rising_days[self._first :]
        steps["pattern"] = np.pad(self._bidder.commitment.patterns, (0, len(steps) - self._count), "edge")
        outages = np.append(np.flatnonzero(case.out_of_service), 2 * len(steps))
        steps["in_service"] = outages[np.searchsorted(outages, np.arange(len(steps)))] - np.arange(len(steps))
        steps["awards"][span] = award_records(unasked, sold)
        self._real = real = steps[span].copy()
        real["price"], real["fuel"], real["wind"] = case.price("energy"), case.fuel_cost, case.wind_mw
        real["awards"] = award_records(case, sold)
        flowing = steps["awards"]["running_flow"][span] + steps["awards"]["standby_flow"][span]
        real["promised_mwh"], real["planned_level"] = _later_that_day(case, flowing), case.plant.storage_mwh
        if case.services:
            real["planned_mwh"] = _later_that_day(case, committed[PLANNED_OUT])
            real["planned_level"] = _between_intervals(case, committed[PLANNED_LEVEL])
        hours = np.clip(_CYCLES_IN_VIEW * case.plant.cycle_hours, _LEAST_HOURS_IN_VIEW, 24 * (MOST_DAYS_IN_VIEW - 1))
        self._in_view = int(hours / case.market.step_hours)  # beyond the last step that is bid

    def _turns(self) -> list[tuple[int, slice]]:
        """The last day whose results are known, and the steps that know no more than that."""
        days = range(int(self._real["day"][0]), int(self._real["day"][-1]) + 3)
        gates = np.clip([self._calendar.gate(day) - self._first for day in days], 0, self._count).tolist()
        return [(day, slice(a, b)) for day, a, b in zip(days, gates, gates[1:], strict=False) if b > a]

    def _ahead(self, day: int, turn: slice, toll: float) -> Records:
        """The steps in view, as they are expected when a turn begins. Days that are not yet sold have no awards."""
        case, first, now = self._case, self._first, turn.start
        unknown = self._calendar.start(day + 1) - first
        is_bound = bool(case.services) and unknown <= self._count  # by awards that are yet to be sold
        stop = min(max(unknown * bool(case.services), turn.stop + self._in_view), len(self._planned))
        steps, view = self._planned[now:stop].copy(), slice(first + now, first + stop)
        steps["base"], steps["scale"] = self._spreads.expected(day, view)
        steps["fuel"], steps["toll"] = self._real["fuel"][now], toll
        steps["awards"][unknown - now :] = 0
        if self._wind is not None:
            steps["wind"] = case.farm_mw(np.nan_to_num(self._calendar.usual(self._wind, first + now + 1, view)))
        # Those are planned from where the day-ahead schedule ends, so that level must be within reach when they come.
        anchor = (
            (turn.stop - 1 - now, unknown - 1 - now, self._committed[PLANNED_LEVEL][unknown - 1]) if is_bound else ()
        )
        self._bidder.lay_grids(steps, *anchor)
        return steps

    def _bid(self, day: int, turn: slice, at: Ints, steps: Records, before: Records, deeds: Records) -> Floats:
        """Fill in the deeds of these steps of a turn. Returns W after each, which rests on nothing later than it."""
        ahead, states = self._ahead(day, turn, steps["toll"][0]), self._spreads.states(self._first + at, steps["price"])
        steps[GRID] = ahead[GRID][at - turn.start]
        rows = self._bidder.stored_values(ahead, self._spreads.chain(day), at - turn.start, *states)
        self._bidder.add_drift(rows, steps, self._spreads.drift[self._first + at])
        if (done := self._bidder.bid(steps, rows, before, deeds)) < len(steps):
            raise SolveError(
                f"Without hindsight the plant cannot meet every limit at {self._case.market.stamp(at[done])}.",
                "Lower the minimum up time, stable loads, state of charge or self-discharge, which leave no room for "
                "a wrong forecast.",
            )
        return rows

    def schedule(self) -> Schedule:
        deeds, toll, cap = np.zeros(self._count + 1, DEED), 0.0, self._case.options.limits.max_cycles_per_day
        deeds["level"][0] = self._case.initial_level_mwh
        for day, turn in self._turns():
            steps = self._real[turn]
            steps["toll"] = toll
            self._bid(
                day, turn, np.arange(turn.start, turn.stop), steps, deeds[turn], deeds[turn.start + 1 : turn.stop + 1]
            )
            if cap is not None:
                spent = deeds["delivered_today"][turn.start + 1 : turn.stop + 1].max() / self._case.plant.storage_mwh
                toll = max(toll + _TOLL_STEP * self._spreads.usual_price * (2 if spent > 0.98 * cap else -1), 0.0)
        return self._as_schedule(deeds[1:])

    def _as_schedule(self, deeds: Records) -> Schedule:
        case, is_machine = self._case, self._case.plant.rule == "machine"
        charging, discharging = (1.0 * (deeds["mode"] == mode) for mode in (CHARGING, DISCHARGING))
        columns = {
            "charge": deeds["charge"].copy(),
            "discharge": deeds["discharge"].copy(),
            "level": deeds["level"].copy(),
        }
        columns |= {"compressor_on": charging, "expander_on": discharging} if is_machine else {}
        columns |= {BAND: 1.0 * deeds["band"]} if case.plant.bands else {}
        columns |= {TOLL: self._real["toll"].copy()} if case.options.limits.max_cycles_per_day is not None else {}
        for service in case.services:
            held = deeds["share"] * self._committed[SOLD + service.key]
            for leg in service.legs:
                has_sides = is_machine and leg.role != STANDBY
                columns |= (
                    {leg.compressor: held * charging, leg.name: held * discharging} if has_sides else {leg.name: held}
                )
        return beside_the_farm(case, Schedule({**self._committed.columns, **columns}))

    def bid_curve(self, step: int) -> BidCurve:
        """The policy must have been given the whole schedule that it made."""
        case, schedule = self._case, self._committed
        prices, own = self._spreads.possible_prices(self._first + step)
        day, turn = next(each for each in self._turns() if step < each[1].stop)
        steps, before = np.repeat(self._real[step : step + 1], len(prices)), np.zeros(len(prices), DEED)
        steps["price"], steps["toll"] = prices, schedule[TOLL][step]
        modes, state = (CHARGING * schedule["compressor_on"] + DISCHARGING * schedule["expander_on"]).astype(int), 0
        for pattern, mode in zip(self._real["pattern"][:step].tolist(), modes.tolist(), strict=False):
            state = self._bidder.commitment.following[pattern, state, mode]
        today = self._real["day"][:step] == steps["day"][0]
        before["level"] = schedule["level"][step - 1] if step else self._case.initial_level_mwh
        before["state"], before["day"] = state, steps["day"]
        before["delivered_today"] = flows(case, schedule)[1][:step][today].sum() * case.market.step_hours
        rows = self._bid(day, turn, np.full(len(prices), step), steps, before, deeds := before.copy())
        worth = self._bidder.marginal_values(steps[own], rows[own, deeds["state"][own]])
        return BidCurve(step, prices, deeds["net_mw"].copy(), *worth)


def _later_that_day(case: Case, mw: Floats) -> Floats:
    """The MWh of the steps after each one, up to its day's end."""
    days, total = case.market.rising_days, np.cumsum(mw) * case.market.step_hours
    return np.asarray(total[np.searchsorted(days, days, side="right") - 1] - total)


def _between_intervals(case: Case, closing: Floats) -> Floats:
    """The level after each step, from that after its day-ahead step."""
    market = case.market
    opening = np.append(case.initial_level_mwh, closing)[market.interval_starts][market.intervals]
    gone = (market.seconds_into_interval / 60 + market.step_minutes) / market.interval_minutes
    return np.asarray(opening + gone * (closing - opening))
