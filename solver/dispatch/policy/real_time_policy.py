"""Bidding in real time. Once a day, when the next day's results come, the stored energy is valued anew."""

import numpy as np

from solver.dispatch.followed_plan import beside_the_farm
from solver.dispatch.policy.chronicle import MOST_DAYS_IN_VIEW, Calendar, chronicle_of
from solver.dispatch.policy.spreads import Spreads
from solver.engines.general.records import Records
from solver.engines.stochastic.bidder import Bidder
from solver.engines.stochastic.bids import DEED
from solver.engines.stochastic.layout import STEP, award_records
from solver.errors import SolveError
from solver.inputs.case import Case
from solver.inputs.market import DAY, HOUR, Floats, Ints
from solver.inputs.services import STANDBY
from solver.results.bid_curve import BidCurve
from solver.schedules.schedule import BAND, CHARGING, DISCHARGING, EXPECTED, SOLD, TOLL, Schedule
from solver.schedules.settlement import flows

_LEAST_HOURS_IN_VIEW = 6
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
        sold, foreseen = (
            {each.key: committed[prefix + each.key] for each in case.services} for prefix in (SOLD, EXPECTED)
        )
        self._foreseen = award_records(unasked, foreseen)
        self._planned = steps = np.zeros(len(whole) - self._first, STEP)
        wall, span = (whole.times + whole.offsets)[self._first :], slice(self._count)
        steps["hour"], steps["day"] = wall % DAY // HOUR, np.maximum.accumulate(wall // DAY)
        steps["pattern"] = np.pad(self._bidder.commitment.patterns, (0, len(steps) - self._count), "edge")
        outages = np.append(np.flatnonzero(case.out_of_service), 2 * len(steps))
        steps["in_service"] = outages[np.searchsorted(outages, np.arange(len(steps)))] - np.arange(len(steps))
        steps["awards"][span] = award_records(unasked, sold)
        self._real = real = steps[span].copy()
        real["price"], real["fuel"], real["wind"] = case.price("energy"), case.fuel_cost, case.wind_mw
        real["awards"] = award_records(case, sold)
        real["promised_mwh"], real["wanted_mwh"] = _later_that_day(case, steps[span])
        hours = np.clip(case.plant.cycle_hours, _LEAST_HOURS_IN_VIEW, 24 * (MOST_DAYS_IN_VIEW - 1))
        self._in_view = int(hours / case.market.step_hours)  # beyond the last step that is bid

    def _turns(self) -> list[tuple[int, slice]]:
        """The last day whose results are known, and the steps that know no more than that."""
        days = range(int(self._real["day"][0]), int(self._real["day"][-1]) + 3)
        gates = np.clip([self._calendar.gate(day) - self._first for day in days], 0, self._count).tolist()
        return [(day, slice(a, b)) for day, a, b in zip(days, gates, gates[1:], strict=False) if b > a]

    def _stored_values(self, day: int, turn: slice, toll: float, asked_steps: Ints, prices: Floats) -> Floats:
        """W after each asked step, if it had this price. A row rests on nothing later than its own step."""
        first, now = self._first, turn.start
        unknown, then = (self._calendar.start(day + later) - first for later in (1, 2))
        stop = min(max(unknown * bool(self._case.services), turn.stop + self._in_view), len(self._planned))
        steps, view = self._planned[now:stop].copy(), slice(first + now, first + stop)
        steps["base"], steps["scale"] = self._spreads.expected(day, view)
        steps["fuel"], steps["toll"] = self._real["fuel"][now], toll
        steps["awards"][unknown - now :] = 0
        foreseen = self._foreseen[unknown : min(then, stop)]
        steps["awards"][unknown - now :][: len(foreseen)] = foreseen
        if self._wind is not None:
            steps["wind"] = self._case.farm_mw(np.nan_to_num(self._calendar.usual(self._wind, first + now + 1, view)))
        states = self._spreads.states(first + asked_steps, prices)
        return self._bidder.stored_values(steps, self._spreads.chain(day), asked_steps - now, *states)

    def schedule(self) -> Schedule:
        deeds, toll, cap = np.zeros(self._count + 1, DEED), 0.0, self._case.options.limits.max_cycles_per_day
        deeds["level"][0] = self._case.initial_level_mwh
        for day, turn in self._turns():
            steps = self._real[turn]
            steps["toll"] = toll
            rows = self._stored_values(day, turn, toll, np.arange(turn.start, turn.stop), steps["price"])
            if (done := self._bidder.bid(steps, rows, deeds[turn], deeds[turn.start + 1 : turn.stop + 1])) < len(steps):
                when = self._case.market.stamp(turn.start + done)
                raise SolveError(
                    f"Without hindsight the plant cannot meet every limit at {when}.",
                    "Lower the minimum up time, stable loads, state of charge or self-discharge, which leave no room "
                    "for a wrong forecast.",
                )
            if cap is not None:
                spent = deeds["delivered_today"][turn.start + 1 : turn.stop + 1].max() / self._case.plant.storage_mwh
                toll = max(toll + _TOLL_STEP * self._spreads.usual_price * (2 if spent > 0.98 * cap else -1), 0.0)
        return self._as_schedule(deeds[1:])

    def _as_schedule(self, deeds: Records) -> Schedule:
        case, is_machine = self._case, self._case.plant.rule == "machine"
        charging, discharging = (1.0 * (deeds["mode"] == mode) for mode in (CHARGING, DISCHARGING))
        columns = {
            "charge": charging * deeds["load"],
            "discharge": discharging * deeds["load"],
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
        rows, deeds = (
            self._stored_values(day, turn, schedule[TOLL][step], np.full(len(prices), step), prices),
            before.copy(),
        )
        self._bidder.bid(steps, rows, before, deeds)
        worth = self._bidder.marginal_values(rows[own, deeds["state"][own]])
        return BidCurve(step, prices, deeds["net_mw"].copy(), self._bidder.levels, worth)


def _later_that_day(case: Case, steps: Records) -> tuple[Floats, Floats]:
    """The MWh that the awards after each step deliver; and that with what it may take to hold them."""
    awards, plant = steps["awards"], case.plant
    delivered = awards["running_flow"] + awards["standby_flow"]
    running_mw = plant.min_discharge_mw * (awards["running"] + awards["down"] > 0)
    totals = np.cumsum([delivered, np.maximum(delivered + running_mw, plant.efficiency * awards["down_flow"])], axis=1)
    promised, wanted = (
        totals[:, np.searchsorted(steps["day"], steps["day"], side="right") - 1] - totals
    ) * case.market.step_hours
    return promised, wanted
