"""Plans a case window by window with the general programme, each within the gap that is asked for."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.engines.dynamic.search import TooIntricate
from solver.engines.general import shortcut
from solver.engines.general.accuracy import Accuracy
from solver.engines.general.commitment import commitment_of
from solver.engines.general.horizons import Horizons
from solver.engines.general.moves import Move, Restriction, moves_of
from solver.engines.general.packing import Packed, packed
from solver.engines.general.records import ONE, SCALES, Records
from solver.engines.general.tangents import overstated
from solver.engines.general.work import Path, path_for
from solver.engines.plan import Plan, infeasible
from solver.inputs.case import Case
from solver.inputs.windows import Sight, Window
from solver.runner import Runner
from solver.schedules.schedule import BAND, CHARGING, DISCHARGING, Schedule, State

_ROUNDING = 100  # cents a step
_MOST_TRIES = 8


class _OutOfTime(Exception):
    pass


def plan(
    case: Case,
    windows: Sequence[Window],
    start: State | None = None,
    sight: Sight | None = None,
    runner: Runner | None = None,
) -> Plan:
    """A `sight` is for a single window, and must have no loose end. At the time limit a draft is taken."""
    runner = runner or Runner()
    planner = _Planner(case, windows, Accuracy.of(case), start, sight)
    if not sight and shortcut.applies(case, planner.moves):
        with suppress(TooIntricate):
            return planner.plan_by_shortcut(runner)
    try:
        return planner.plan(runner)
    except _OutOfTime:
        if windows[1:]:  # one by one, so that the result can name the window
            raise TooIntricate from None
        return replace(_Planner(case, windows, Accuracy.of_draft(case), start, sight).plan(runner), timed_out=True)


def rough_plan(case: Case, windows: Sequence[Window], restriction: Restriction | None) -> Plan:
    """Sooner, at whatever gap comes of it. The gap is that to the best plan without the restriction."""
    planner = _Planner(case, windows, Accuracy.of_draft(case))
    if restriction:
        planner.restrict(restriction)
    return planner.plan(Runner())


class _Planner:
    def __init__(
        self,
        case: Case,
        windows: Sequence[Window],
        accuracy: Accuracy,
        start: State | None = None,
        sight: Sight | None = None,
    ) -> None:
        self.case, self.windows, self.accuracy = case, windows, accuracy
        start, plant, steps = start or State(case.initial_level_mwh), case.plant, len(case.market)
        self.start, self.level, self.state = start, start.level_mwh, 0
        scales = _scales(case, accuracy.exact_pieces)
        self.cent = float(scales["cent"][0])
        self.hourly = 0.3 * scales["price"][0] * plant.discharge_mw  # earnings; this is a first guess
        returns = case.operation.end_level == "initial" and not sight
        end = (case.initial_level_mwh,) * 2 if returns else (plant.min_level_mwh, plant.storage_mwh)
        priced = (np.arange(steps) < (sight.priced if sight else steps)).astype(float)
        longest = max(window.horizon - window.start for window in windows)
        self.horizons = Horizons(commitment_of(case, start, priced), scales, end, longest)
        self.paid_hours = case.market.step_hours * priced
        self.restriction = Restriction(ends=sight.ends if sight else ())
        self.unrestricted: Packed | None = None
        self._set_moves()
        self.path = path_for(steps, self.packed.moves["columns"].max())

    def _set_moves(self) -> None:
        self.moves = moves_of(self.case, self.paid_hours, self.accuracy.fineness, self.restriction)
        self.packed: Packed = packed(self.moves, self.case.plant)

    def restrict(self, restriction: Restriction) -> None:
        """The bound stays that of the moves so far."""
        self.unrestricted, self.restriction = self.packed, restriction
        self._set_moves()

    def plan_by_shortcut(self, runner: Runner) -> Plan:
        shortcut.fill(self.case, self.windows, self.start, self.packed, self.horizons.work, self.path)
        runner.advance(len(self.windows))
        kept = slice(0, self.windows[-1].stop)
        earned = float(self.path.earned[kept].sum())
        return Plan(self._schedule(kept), earned, earned)

    def plan(self, runner: Runner) -> Plan:
        objective = slack = 0.0
        for window in self.windows:
            if self.accuracy.gap == np.inf:
                earned, _, bound = self._try(window, runner.check)
            else:
                earned, bound = self._prove(window, max(self.accuracy.gap * objective - slack, 0.0), runner)
            objective, slack = objective + abs(earned), slack + max(bound - earned, 0.0)
            self.level, self.state = self.path.levels[window.stop - 1], self.path.states[window.stop - 1]
            runner.advance()
        kept = slice(0, self.windows[-1].stop)
        return Plan(self._schedule(kept), float(self.path.earned[kept].sum()), objective, slack)

    def _prove(self, window: Window, spare: float, runner: Runner) -> tuple[float, float]:
        """What the horizon earns, and the most that it could. `spare` is the gap that earlier windows left unused."""
        rounding = _ROUNDING * self.cent * (window.horizon - window.start)
        deadline = time.perf_counter() + self.case.settings.time_limit_seconds

        def check() -> None:
            runner.check()
            if time.perf_counter() > deadline:
                raise _OutOfTime

        for _ in range(_MOST_TRIES):
            (earned, planned, bound), before = self._try(window, check), self.accuracy
            if planned > bound + rounding:  # then it is no bound
                raise TooIntricate
            if bound - earned <= rounding:
                return earned, earned
            allowed = before.gap * abs(earned)
            is_proven = bound - earned <= allowed + spare
            self.accuracy = before.tuned(bound - planned, planned - earned, allowed, may_loosen=is_proven)
            if self.case.has_depth and self.accuracy.fineness != before.fineness:
                self._set_moves()
            if is_proven:
                return earned, bound
        if bound - planned > allowed + spare + rounding:
            raise TooIntricate
        return earned, bound  # it earns so nearly nothing that no tangents are fine enough

    def _try(self, window: Window, check: Callable[[], None]) -> tuple[float, float, float]:
        """What the horizon's schedule earns; that with the tangents for market depth; and the bound."""
        steps, error = slice(window.start, window.horizon), max(self.cent, self.accuracy.smoothing * self.hourly)
        terms = (window, self.level, self.state, error, self.path, check)
        unrestricted = self.horizons.plan(self.unrestricted, *terms) if self.unrestricted else None
        if (bound := self.horizons.plan(self.packed, *terms)) is None:
            raise infeasible()
        planned = float(self.path.earned[steps].sum())
        if self.case.has_depth:
            hourly = overstated(self.case, self._schedule(steps), steps, self.accuracy.fineness)
            self.path.earned[steps] -= self.paid_hours[steps] * hourly
        earned = float(self.path.earned[steps].sum())
        self.hourly = abs(earned) / (window.horizon - window.start) / self.case.market.step_hours
        return earned, planned, bound if unrestricted is None else unrestricted

    def _schedule(self, steps: slice) -> Schedule:
        return _schedule(self.case, self.moves, Path._make(each[steps] for each in self.path), steps.start)


def _scales(case: Case, exact_pieces: int) -> Records:
    plant, hours = case.plant, case.market.step_hours
    step_mwh = hours * max(plant.top_discharge_mw, plant.efficiency * plant.top_charge_mw)
    size = max(plant.storage_mwh, step_mwh, hours * (case.options.renewable.capacity_mw or 0))
    prices = (case.buying_price, case.running_cost, *(service.price for service in case.services))
    price = 1 + sum(float(np.abs(each).mean()) for each in prices)
    near, cent = 1e-10 * size, 1e-11 * size * price
    return np.array([(plant.min_level_mwh, plant.storage_mwh, near, cent, price, cent, exact_pieces)], SCALES)


def _schedule(case: Case, moves: Sequence[Move], path: Path, first: int) -> Schedule:
    """The path is that from the case's step `first` on."""
    whole = len(case.market)
    columns = {name: np.zeros(len(path.moves)) for move in moves for name in move.columns} | {"level": path.levels}
    for number, move in enumerate(moves):
        steps = np.flatnonzero(path.moves == number)
        for name, amount in move.columns.items():
            columns[name][steps] = np.broadcast_to(amount.weights.get(ONE, 0.0), whole)[first + steps]
            if (variable := max(amount.weights)) != ONE:
                columns[name][steps] += np.maximum(path.variables[steps, variable], 0)
    if case.plant.rule == "machine":
        modes = np.array([move.mode for move in moves])[path.moves]
        columns |= {"compressor_on": 1.0 * (modes == CHARGING), "expander_on": 1.0 * (modes == DISCHARGING)}
    if case.plant.bands:
        columns[BAND] = np.array([move.band for move in moves], dtype=float)[path.moves]
    return Schedule(columns)
