"""Plans a case window by window with the general programme, each within the gap that is asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.engines.dynamic.search import TooIntricate
from solver.engines.general.commitment import commitment_of
from solver.engines.general.horizons import Horizons
from solver.engines.general.moves import Move, Restriction, moves_of
from solver.engines.general.packing import Packed, packed
from solver.engines.general.records import ONE, SCALES, Records
from solver.engines.general.tangents import FINEST, overstated
from solver.engines.general.work import Path, path_for
from solver.engines.plan import Plan, infeasible
from solver.inputs.case import Case
from solver.inputs.windows import Window
from solver.runner import Runner
from solver.schedules.schedule import BAND, CHARGING, DISCHARGING, Schedule, State

EXACT_PIECES = 500  # a V with no more is never smoothed, unless the case has curves or the plan is a draft
_LEAST_GAP_WITH_DEPTH = 1e-5  # tangents never reach a curve
_DRAFT_ERROR = 0.1  # of a step's earnings
_ROUNDING = 100  # cents a step


@dataclass
class _Accuracy:
    """Where the tries begin. What a window had to tighten stays tightened for those after it."""

    gap: float
    smoothing: float  # the error allowed in a step, in gaps of a step's earnings; errors seldom add up
    fineness: float  # of the tangents to market depth
    exact_pieces: int


def plan(case: Case, windows: Sequence[Window], start: State | None = None, runner: Runner | None = None) -> Plan:
    has_depth = any(service.has_depth for service in case.services)
    gap = max(case.settings.gap, _LEAST_GAP_WITH_DEPTH * has_depth)
    accuracy = _Accuracy(gap, 2.0, 1.5, 0 if has_depth or case.options.price_impact.is_on else EXACT_PIECES)
    return _Planner(case, windows, start, accuracy, None).plan(runner or Runner())


def rough_plan(case: Case, windows: Sequence[Window], restriction: Restriction | None) -> Plan:
    """Several times sooner, at whatever gap comes of it. The gap is that to the best plan without the restriction."""
    return _Planner(case, windows, None, _Accuracy(np.inf, 0.0, 0.3, 0), restriction).plan(Runner())


class _Planner:
    def __init__(
        self,
        case: Case,
        windows: Sequence[Window],
        start: State | None,
        accuracy: _Accuracy,
        restriction: Restriction | None,
    ) -> None:
        self.case, self.windows, self.accuracy, self.restriction = case, windows, accuracy, restriction
        start, plant = start or State(case.initial_level_mwh), case.plant
        self.level, self.state = start.level_mwh, 0
        self.scales = _scales(case, accuracy.exact_pieces)
        self.step_earnings = 0.3 * self.scales["price"][0] * plant.discharge_mw * case.market.step_hours  # a guess
        returns = case.operation.end_level == "initial"
        end = (case.initial_level_mwh,) * 2 if returns else (plant.min_level_mwh, plant.storage_mwh)
        longest = max(window.horizon - window.start for window in windows)
        self.horizons = Horizons(commitment_of(case, start), self.scales, end, longest)
        self.moves, self.packed = self._moves(restriction)
        self.unrestricted = self._moves(None)[1] if restriction else None
        self.path = path_for(len(case.market), self.packed.moves["columns"].max())

    def _moves(self, restriction: Restriction | None) -> tuple[list[Move], Packed]:
        moves = moves_of(self.case, self.accuracy.fineness, restriction or Restriction())
        return moves, packed(moves, self.case.plant)

    def plan(self, runner: Runner) -> Plan:
        objective = slack = 0.0
        for window in self.windows:
            spare = max(self.accuracy.gap * objective - slack, 0.0) if objective else 0.0
            earned, bound = self._window(window, spare, runner.check)
            objective, slack = objective + abs(earned), slack + bound - earned
            self.level, self.state = self.path.levels[window.stop - 1], self.path.states[window.stop - 1]
            runner.advance()
        kept = slice(0, self.windows[-1].stop)
        return Plan(self._schedule(kept), float(self.path.earned[kept].sum()), objective, slack)

    def _window(self, window: Window, spare: float, check: Callable[[], None]) -> tuple[float, float]:
        """What its horizon earns, and the most that it could. `spare` is the gap that earlier windows left unused."""
        accuracy, steps, cent = self.accuracy, slice(window.start, window.horizon), float(self.scales["cent"][0])
        rounding, is_draft = _ROUNDING * cent * (window.horizon - window.start), accuracy.gap == np.inf
        while True:
            error = max(cent, self.step_earnings * (_DRAFT_ERROR if is_draft else accuracy.smoothing * accuracy.gap))
            start = (window, self.level, self.state, error, self.path, check)
            loosest = self.horizons.plan(self.unrestricted, *start) if self.unrestricted else None
            if (bound := self.horizons.plan(self.packed, *start)) is None:
                raise infeasible()
            planned = float(self.path.earned[steps].sum())
            if any(service.has_depth for service in self.case.services):
                self.path.earned[steps] -= overstated(self.case, self._schedule(steps), steps, accuracy.fineness)
            earned = float(self.path.earned[steps].sum())
            self.step_earnings = abs(earned) / (window.horizon - window.start)
            if planned > bound + rounding:
                raise TooIntricate
            if is_draft:
                return earned, max(earned, bound if loosest is None else loosest)
            allowed, smoothed, curved = spare + accuracy.gap * abs(earned), bound - planned, planned - earned
            if smoothed + curved <= max(allowed, rounding):
                return earned, bound if bound - earned > rounding else earned
            if smoothed > max(allowed / 2, rounding):
                if error == cent:
                    raise TooIntricate
                accuracy.smoothing = accuracy.smoothing / 3 if accuracy.smoothing > 0.01 else 0.0
            elif accuracy.fineness < FINEST:
                accuracy.fineness = min(1.5 * accuracy.fineness, FINEST)
                self.moves, self.packed = self._moves(None)
            else:
                return earned, bound

    def _schedule(self, steps: slice) -> Schedule:
        return _schedule(self.case, self.moves, Path._make(each[steps] for each in self.path))


def _scales(case: Case, exact_pieces: int) -> Records:
    plant, hours = case.plant, case.market.step_hours
    step_mwh = hours * max(plant.top_discharge_mw, plant.efficiency * plant.top_charge_mw)
    size = max(plant.storage_mwh, step_mwh, hours * (case.options.renewable.capacity_mw or 0))
    prices = (case.buying_price, case.running_cost, *(service.price for service in case.services))
    price = 1 + sum(float(np.abs(each).mean()) for each in prices)
    near, cent = 1e-10 * size, 1e-11 * size * price
    return np.array([(plant.min_level_mwh, plant.storage_mwh, near, cent, price, cent, exact_pieces)], SCALES)


def _schedule(case: Case, moves: Sequence[Move], path: Path) -> Schedule:
    columns = {name: np.zeros(len(path.moves)) for move in moves for name in move.columns} | {"level": path.levels}
    for number, move in enumerate(moves):
        steps = np.flatnonzero(path.moves == number)
        for name, amount in move.columns.items():
            variable = max(amount.weights)
            columns[name][steps] = amount.weights.get(ONE, 0.0) + np.maximum(path.variables[steps, variable], 0)
    if case.plant.rule == "machine":
        modes = np.array([move.mode for move in moves])[path.moves]
        columns |= {"compressor_on": 1.0 * (modes == CHARGING), "expander_on": 1.0 * (modes == DISCHARGING)}
    if case.plant.bands:
        columns[BAND] = np.array([move.band for move in moves], dtype=float)[path.moves]
    return Schedule(columns)
