"""The whole programme for one horizon: built once in CVXPY, and compiled to the matrices that solvers load."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from solver.formulation import constraints, option_constraints, product_constraints
from solver.formulation.variables import Decisions, Expression
from solver.inputs import price_response
from solver.inputs.case import Case
from solver.inputs.market import Flags, Floats
from solver.inputs.options import Options
from solver.inputs.windows import Sight
from solver.schedules.schedule import BAND, CHARGING, DISCHARGING, Schedule, State

Rate = Callable[[Case], Floats]  # money per unit of a quantity, in each step


@dataclass(frozen=True)
class Matrices:
    """Minimise cost·x, with rows·x = limits in the first `equalities` rows and ≤ in the others."""

    cost: Floats
    rows: Any  # a sparse matrix in CSR form
    limits: Floats
    equalities: int
    lower: Floats
    upper: Floats
    binary: Flags
    offset: float = 0.0

    @property
    def floors(self) -> Floats:
        return np.where(np.arange(len(self.limits)) < self.equalities, self.limits, -np.inf)


class Programme:
    """Prices and the starting state are parameters, so one programme serves every horizon of the same shape."""

    def __init__(self, case: Case, sight: Sight | None = None) -> None:
        steps = len(case.market)
        sight = sight or Sight(steps, (steps,) if case.operation.end_level == "initial" else ())
        self._priced = np.arange(steps) < sight.priced
        self.x = x = Decisions(case)
        self._start_mwh = cp.Parameter()
        self._was_on = {CHARGING: cp.Parameter(), DISCHARGING: cp.Parameter()}
        self._held = {mode: cp.Parameter(len(case.market)) for mode in self._was_on}
        self._delivered_today = cp.Parameter()
        self._terms: list[tuple[cp.Parameter, Rate, Expression]] = []
        self._held_awards: dict[str, tuple[cp.Parameter, cp.Parameter]] = {}  # the least and most MW in the first step
        self._pieces: list[tuple[cp.Variable, int]] = []  # of each product with depth, and how many to a step
        self._unit_mw = case.plant.discharge_mw
        self._counts: list[cp.Variable] = []  # variables that are not in MW or MWh

        rows = constraints.store_balance(x, case, self._start_mwh)
        rows += constraints.pressure_bands(x, case, self._start_mwh)
        if case.plant.bands:
            self._counts += [on for part in x.bands for on in (part.compressor_on, part.expander_on)]
        sought = sight.loose_end and sight.leeway_mwh is None
        leeway = cp.Variable(bounds=[0, case.plant.storage_mwh]) if sought else sight.leeway_mwh
        rows += constraints.reserve_backing(x, case, self._start_mwh) + constraints.end_level(x, case, sight, leeway)
        optional = (
            option_constraints.outages,
            option_constraints.behind_a_line,
            option_constraints.charging_from_the_farm,
        )
        for family in (*constraints.RULES[case.plant.rule], *optional):
            rows += family(x, case)
        self._energy(case)
        for at in range(len(case.services)):
            rows += self._product(case, at)
        rows += x.overlaps
        rows += (
            self._start_costs(case)
            + self._price_impact(case)
            + option_constraints.daily_cycles(x, case, self._delivered_today)
        )
        earned = sum(rate @ quantity for rate, _, quantity in self._terms)
        self._problem = cp.Problem(cp.Maximize(earned - leeway if sought else earned), rows)

    def _pay(self, rate: Rate, quantity: Expression) -> None:
        self._terms.append((cp.Parameter(quantity.size), rate, quantity))

    def _energy(self, case: Case) -> None:
        """Σ Δ [ p (out − in) − v out − f (a Pd ud + (1 − a) out) ]."""
        hours, idling = case.market.step_hours, case.plant.no_load_fuel_fraction
        self._pay(lambda now: hours * (now.selling_margin + idling * now.fuel_cost), self.x.given)
        if idling:
            self._pay(lambda now: -hours * idling * now.plant.discharge_mw * now.fuel_cost, self.x.expander_on)
        self._pay(lambda now: -hours * now.buying_price, self.x.taken)
        if case.options.renewable.capacity_mw:
            self._pay(lambda now: hours * now.price("energy"), self.x.wind)

    def _product(self, case: Case, at: int) -> constraints.Constraints:
        """Σ Δ p a, less Σ Δ p a² / M where the market has depth and p > 0."""
        x, service, hours = self.x, case.services[at], case.market.step_hours
        self._pay(lambda now: hours * now.services[at].price, x.award(service.legs[0]))
        rows = [row for family in product_constraints.FAMILIES for row in family(x, service)]
        if service.has_blocks:
            self._held_awards[service.key] = cp.Parameter(), cp.Parameter()
            rows += product_constraints.held_over(x, service, *self._held_awards[service.key])
        if service.has_depth:
            pieces, total = product_constraints.depth(x, service)
            self._pieces.append((pieces, service.chords.shape[1]))
            self._pay(lambda now: -hours * now.services[at].chord_losses.ravel(), pieces)
            rows += total
        return rows

    def _start_costs(self, case: Case) -> constraints.Constraints:
        """− Sc Σ a_c − Sd Σ a_d."""
        rows = []
        for mode, on, cost in (
            (CHARGING, self.x.compressor_on, case.plant.charge_start_cost),
            (DISCHARGING, self.x.expander_on, case.plant.discharge_start_cost),
        ):
            if cost or case.options.limits.has_least_times:
                started, bound = constraints.starts(on, self._was_on[mode])
                self._counts.append(started)
                self._pay(_constant(-cost), started)
                rows += bound
                if case.options.limits.has_least_times:
                    rows += option_constraints.least_times(case, on, self._was_on[mode], started, self._held[mode])
        return rows

    def _price_impact(self, case: Case) -> constraints.Constraints:
        """− Σ Δ rate × piece: what moving the price costs the owner, or the system."""
        if not case.options.price_impact.is_on:
            return []
        sides = [price_response.pieces(case, buying) for buying in (True, False)]
        amounts, rows = option_constraints.traded_pieces(
            self.x.taken - self.x.given, sides, price_response.is_convex(case)
        )
        for side, own in zip(sides, amounts, strict=True):
            for rate, amount in zip(side.rate.T, own, strict=True):
                self._pay(_constant(-case.market.step_hours * rate), amount)
        return rows

    def matrices(self, case: Case, start: State) -> Matrices:
        """The programme at these prices and from this state.

        Power is measured in discharge ratings and each row is scaled to a largest entry of 1, so that the solvers'
        absolute tolerances mean the same for a 5 kW plant as for a 3 GW one.
        """
        self._start_mwh.value = start.level_mwh
        self._delivered_today.value = start.delivered_today_mwh
        awards, most_mw = dict(start.awards), case.plant.top_charge_mw + case.plant.top_discharge_mw
        for key, (least, most) in self._held_awards.items():
            least.value, most.value = awards.get(key, 0.0), awards.get(key, most_mw)
        run, rest = case.options.limits.least_seconds
        for (mode, was_on), switched in zip(self._was_on.items(), start.switched_at, strict=True):
            was_on.value = float(start.mode == mode)
            self._held[mode].value = 1.0 * (case.market.times < switched + (run if start.mode == mode else rest))
        # The farm's earnings on its own are no part of what the plant adds, nor of the gap; nor is a forfeit avoided.
        forfeits = sum(each.price * each.owed_mw for each in case.services if each.owed_mw is not None)
        self._baseline = case.market.step_hours * (case.price("energy") * case.wind_alone_mw + forfeits) * self._priced
        for parameter, rate, _ in self._terms:
            parameter.value = rate(case) * self._priced.repeat(parameter.size // len(self._priced))
        data, _, _ = self._problem.get_problem_data(cp.SCIP, canon_backend=cp.COO_CANON_BACKEND)
        self._first_column = data["param_prob"].var_id_to_col
        binary = np.zeros(len(data["c"]), dtype=bool)
        binary[list(data["bool_vars_idx"])] = True
        self._scale = np.where(binary, 1.0, self._unit_mw)
        for variable in self._counts:
            self._scale[self._columns(variable)] = 1.0
        rows = sparse.csr_array(data["A"] @ sparse.diags_array(self._scale))
        rows.eliminate_zeros()
        largest = abs(rows).max(axis=1).toarray()
        largest[largest == 0] = 1.0
        return Matrices(
            cost=data["c"] * self._scale / self._unit_mw,
            rows=sparse.csr_array(sparse.diags_array(1 / largest) @ rows),
            limits=data["b"] / largest,
            equalities=data["dims"].zero,
            lower=np.where(binary, 0.0, data["lower_bounds"] / self._scale),
            upper=np.where(binary, 1.0, data["upper_bounds"] / self._scale),
            binary=binary,
            offset=float(self._baseline.sum()) / self._unit_mw,
        )

    def _columns(self, variable: cp.Variable) -> slice:
        first = self._first_column[variable.id]
        return slice(first, first + variable.size)

    def money(self, cost: float) -> float:
        """A value of the matrices' objective, as earnings."""
        return -cost * self._unit_mw

    def read(self, model: Matrices, solution: Floats, keep: int) -> tuple[Schedule, float]:
        """The first `keep` steps of a solver's solution, and what the objective earns in them."""
        solution = np.clip(solution, model.lower, model.upper)
        solution = np.where(model.binary, np.round(solution), solution)
        solution[(solution < 1e-9) & (model.lower == 0)] = 0.0
        for pieces, count in self._pieces:  # short of the optimum, a solver may fill them out of order
            columns = self._columns(pieces)
            widths, awards = model.upper[columns].reshape(-1, count), solution[columns].reshape(-1, count).sum(axis=1)
            solution[columns] = np.clip(awards[:, None] - widths[:, :1] * np.arange(count), 0, widths).ravel()
        cost = 0.0
        for variable in self._problem.variables():
            columns, kept = self._columns(variable), keep * max(variable.size // len(self._priced), 1)
            cost += float(model.cost[columns][:kept] @ solution[columns][:kept])
        values = solution * self._scale
        schedule = {name: values[self._columns(variable)][:keep] for name, variable in self.x.variables.items()}
        if holds := [values[self._columns(part.holds)] for part in self.x.bands if isinstance(part.holds, cp.Variable)]:
            schedule[BAND] = 1.0 * np.argmax(holds, axis=0)[:keep]
        return Schedule(schedule), self.money(cost) - float(self._baseline[:keep].sum())


def _constant(amount: float | Floats) -> Rate:
    return lambda now: np.full(len(now.market), amount)


def shape(case: Case) -> tuple[Any, ...]:
    """What two horizons must have in common to share a programme: all but their prices and starting state."""
    plant = case.plant.model_dump_json(exclude={"preset", "vom_per_mwh", "heat_rate_kj_per_kwh"})
    # The options' series are constants of the programme, so with options only the very same horizon can share it.
    own = case.digest if case.options != Options(trading=case.trading) else None
    slopes = None if case.slopes is None else case.slopes.tobytes()
    return (
        plant,
        case.operation,
        len(case.market),
        case.market.step_minutes,
        *(service.shape for service in case.services),
        own,
        slopes,
        case.wind_peak,
    )
