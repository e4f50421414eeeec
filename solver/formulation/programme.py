"""The whole programme for one horizon: built once in CVXPY, and compiled to the matrices that solvers load."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from solver.case import Case
from solver.formulation import constraints
from solver.formulation.variables import Decisions, Expression
from solver.market import Flags, Floats
from solver.schedule import CHARGING, DISCHARGING, Schedule, State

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

    @property
    def floors(self) -> Floats:
        return np.where(np.arange(len(self.limits)) < self.equalities, self.limits, -np.inf)


class Programme:
    """Prices and the starting state are parameters, so one programme serves every horizon of the same shape."""

    def __init__(self, case: Case) -> None:
        self.x = x = Decisions(case)
        self._start_mwh = cp.Parameter()
        self._was_on = {CHARGING: cp.Parameter(), DISCHARGING: cp.Parameter()}
        self._terms: list[tuple[cp.Parameter, Rate, Expression]] = []
        self._unit_mw = case.plant.discharge_mw
        self._counts: list[cp.Variable] = []  # variables that are not in MW or MWh

        rows = constraints.store_balance(x, case, self._start_mwh)
        shared = (constraints.reserve_backing, constraints.end_level, constraints.two_way_regulation)
        for family in (*shared, *constraints.RULES[case.plant.rule]):
            rows += family(x, case)
        self._energy_and_reserves(case)
        rows += self._start_costs(case)
        earned = sum(rate @ quantity for rate, _, quantity in self._terms)
        self._problem = cp.Problem(cp.Maximize(earned), rows)

    def _pay(self, rate: Rate, quantity: Expression) -> None:
        self._terms.append((cp.Parameter(quantity.size), rate, quantity))

    def _energy_and_reserves(self, case: Case) -> None:
        """Σ Δ [ p (out − in) + p_sp sp + p_ns ns + p_ru ru + p_rd rd − (f + v) out ]."""
        hours = case.market.step_hours

        def margin(now: Case) -> Floats:
            return hours * (now.price("energy") - now.plant.mmbtu_per_mwh * now.price("gas") - now.plant.vom_per_mwh)

        def price_of(name: str, sign: float = 1.0) -> Rate:
            return lambda now: sign * hours * now.price(name)

        self._pay(margin, self.x.given)
        self._pay(price_of("energy", -1.0), self.x.taken)
        for service in case.operation.services:
            self._pay(price_of(service), self.x.award(service))

    def _start_costs(self, case: Case) -> constraints.Constraints:
        """− Sc Σ a_c − Sd Σ a_d."""
        rows = []
        for mode, on, cost in (
            (CHARGING, self.x.compressor_on, case.plant.charge_start_cost),
            (DISCHARGING, self.x.expander_on, case.plant.discharge_start_cost),
        ):
            if cost:
                started, bound = constraints.starts(on, self._was_on[mode])
                self._counts.append(started)
                self._pay(_constant(-cost), started)
                rows += bound
        return rows

    def matrices(self, case: Case, start: State) -> Matrices:
        """The programme at these prices and from this state.

        Power is measured in discharge ratings and each row is scaled to a largest entry of 1, so that the solvers'
        absolute tolerances mean the same for a 5 kW plant as for a 3 GW one.
        """
        self._start_mwh.value = start.level_mwh
        for mode, was_on in self._was_on.items():
            was_on.value = float(start.mode == mode)
        for parameter, rate, _ in self._terms:
            parameter.value = rate(case)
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
        cost = 0.0
        for variable in self._problem.variables():
            columns = self._columns(variable)
            cost += float(model.cost[columns][:keep] @ solution[columns][:keep])
        values = solution * self._scale
        schedule = {name: values[self._columns(variable)][:keep] for name, variable in self.x.variables.items()}
        return Schedule(schedule), self.money(cost)


def _constant(amount: float) -> Rate:
    return lambda now: np.full(len(now.market), amount)


def shape(case: Case) -> tuple[Any, ...]:
    """What two horizons must have in common to share a programme: all but their prices and starting state."""
    plant = case.plant.model_dump(exclude={"preset", "vom_per_mwh", "heat_rate_kj_per_kwh"})
    calls = [(name, case.price(name).tobytes()) for name in case.used_series if name.endswith("_call")]
    return (*plant.values(), case.operation, len(case.market), case.market.step_minutes, *calls)
