"""The CVXPY formulation, solved by HiGHS: for what the dynamic programme does not cover."""

import highspy
import numpy as np

from solver.engines.cache import ModelCache
from solver.engines.plan import Plan, infeasible, out_of_time
from solver.errors import SolveError
from solver.formulation.programme import Matrices, Programme
from solver.inputs.case import Case
from solver.inputs.windows import Sight
from solver.schedules.schedule import State

_MOST_BASIS_COLUMNS = 5_000_000
_Status = highspy.HighsModelStatus


def pass_model(highs: highspy.Highs, matrices: Matrices) -> None:
    rows = matrices.rows
    sizes = (len(matrices.cost), len(matrices.limits), rows.nnz)
    form = (int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), matrices.offset)
    bounds = (matrices.lower, matrices.upper, matrices.floors, matrices.limits)
    entries = (rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data)
    highs.passModel(*sizes, *form, matrices.cost, *bounds, *entries, matrices.binary.astype(np.int32))


class _Model:
    """A linear programme stays loaded, so that a solve with other prices starts from the last basis."""

    def __init__(self, case: Case, sight: Sight | None) -> None:
        self.programme = Programme(case, sight)
        self.highs = highspy.Highs()
        self.highs.silent()
        self._loaded: Matrices | None = None
        self._bases: dict[int, highspy.HighsBasis] = {}
        self._when: int | None = None

    def recall(self, when: int) -> None:
        """Start from the last basis for these same hours, which suits better than that of the window before."""
        if when != self._when and self._when is not None:
            if len(self._bases) * self.highs.getNumCol() < _MOST_BASIS_COLUMNS:
                self._bases[self._when] = self.highs.getBasis()
            if (basis := self._bases.get(when)) is not None and basis.valid:
                self.highs.setBasis(basis)
        self._when = when

    def load(self, matrices: Matrices, afresh: bool) -> None:
        loaded, self._loaded = self._loaded, matrices
        if loaded is None or afresh:
            pass_model(self.highs, matrices)
            return
        columns_changed = np.flatnonzero(matrices.cost != loaded.cost).astype(np.int32)
        self.highs.changeColsCost(len(columns_changed), columns_changed, matrices.cost[columns_changed])
        if (moved := np.flatnonzero(matrices.limits != loaded.limits).astype(np.int32)).size:
            self.highs.changeRowsBounds(len(moved), moved, matrices.floors[moved], matrices.limits[moved])


models = ModelCache(_Model, size=6)


def plan(case: Case, start: State, keep: int, sight: Sight | None = None) -> Plan:
    model = models.get(case, sight)
    programme, highs = model.programme, model.highs
    matrices = programme.matrices(case, start)
    whole = bool(matrices.binary.any())
    model.load(matrices, afresh := whole or case.is_built_on)
    if not afresh:
        model.recall(int(case.market.times[0]))
    # HiGHS counts a linear programme's time over all its solves.
    limit = case.settings.time_limit_seconds + (0 if whole else highs.getRunTime())
    for option, setting in (("time_limit", limit), ("mip_rel_gap", case.settings.gap), ("mip_abs_gap", 1e-9)):
        highs.setOptionValue(option, setting)
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        raise infeasible()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if status == _Status.kTimeLimit and not (whole and found and np.isfinite(info.mip_dual_bound)):
        raise out_of_time(case.settings.time_limit_seconds)
    if status not in (_Status.kOptimal, _Status.kTimeLimit):
        raise SolveError(
            f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'.", "Use the scip engine."
        )
    schedule, earned = programme.read(matrices, np.array(highs.getSolution().col_value), keep)
    objective = programme.money(info.objective_function_value)
    slack = max(programme.money(info.mip_dual_bound) - objective, 0.0) if whole else 0.0
    return Plan(schedule, earned, objective, slack, status == _Status.kTimeLimit)
