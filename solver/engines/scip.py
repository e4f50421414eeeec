"""The engine of record: the CVXPY formulation, solved by SCIP.

CVXPY compiles the programme and this module loads its matrices. CVXPY's own call to SCIP would switch presolving off
for linear programmes, fetch duals that nothing uses, and hold the interpreter lock while it solves.
"""

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Expr, ExprCons, Model, Variable
from pyscipopt.scip import Term

from solver.engines.cache import ModelCache
from solver.engines.plan import Plan, infeasible, out_of_time
from solver.errors import SolveError
from solver.formulation.programme import Matrices, Programme
from solver.inputs.case import Case
from solver.inputs.windows import Sight
from solver.schedules.schedule import State

programmes = ModelCache(Programme, size=4)
_NO_SCHEDULE = ("infeasible", "inforunbd")


def plan(case: Case, start: State, keep: int, sight: Sight | None = None) -> Plan:
    programme = programmes.get(case, sight)
    matrices = programme.matrices(case, start)
    model, columns = _solved(case, matrices, tuned=bool(matrices.binary.any()))
    if model.getStatus() in _NO_SCHEDULE and matrices.binary.any():
        # With little presolving, a level that is stuck on a limit can make the relaxation seem infeasible.
        model, columns = _solved(case, matrices, tuned=False)

    status = model.getStatus()
    if status in _NO_SCHEDULE:
        raise infeasible()
    if status == "timelimit" and (not model.getNSols() or model.isInfinity(abs(model.getDualbound()))):
        raise out_of_time(case.settings.time_limit_seconds)
    if status not in ("optimal", "gaplimit", "timelimit"):
        raise SolveError(f"SCIP stopped with the status '{status}'.", "Try shorter windows.")
    best = model.getBestSol()
    schedule, earned = programme.read(matrices, np.array([model.getSolVal(best, x) for x in columns]), keep)
    objective, bound = programme.money(model.getPrimalbound()), programme.money(model.getDualbound())
    return Plan(schedule, earned, objective, max(bound - objective, 0.0), status == "timelimit")


def _solved(case: Case, matrices: Matrices, tuned: bool) -> tuple[Model, list[Variable]]:
    model, columns = _load(matrices)
    if tuned:
        _tune(model, matrices)
    limits = {"limits/gap": case.settings.gap, "limits/time": case.settings.time_limit_seconds}
    model.setParams(limits | {"misc/catchctrlc": False})
    model.optimizeNogil()
    return model, columns


def _load(matrices: Matrices) -> tuple[Model, list[Variable]]:
    model = Model()
    model.hideOutput()
    bounds = (matrices.binary, matrices.lower, matrices.upper, matrices.cost)
    columns = [
        model.addVar("x", "B" if binary else "C", lower, upper, cost)
        for binary, lower, upper, cost in zip(*(values.tolist() for values in bounds), strict=True)
    ]
    model.addObjoffset(matrices.offset)
    terms = [Term(column) for column in columns]
    starts, entries = matrices.rows.indptr.tolist(), matrices.rows.data.tolist()
    used = [terms[column] for column in matrices.rows.indices.tolist()]
    for row, limit in enumerate(matrices.limits.tolist()):
        first, last = starts[row], starts[row + 1]
        total = Expr(dict(zip(used[first:last], entries[first:last], strict=True)))
        model.addCons(ExprCons(total, limit if row < matrices.equalities else None, limit), name="r")
    return model, columns


def _tune(model: Model, matrices: Matrices) -> None:
    """The relaxation is nearly whole, so restarts, long cutting and most heuristics cost more than they save."""
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    # A very long window may stop at the time limit, and should have found some schedule by then.
    model.setHeuristics(SCIP_PARAMSETTING.OFF if matrices.binary.sum() < 4000 else SCIP_PARAMSETTING.FAST)
    model.setParams(
        {
            "heuristics/rens/freq": 0,
            "presolving/maxrestarts": 0,
            "misc/usesymmetry": 0,
            "separating/aggregation/freq": -1,
            "separating/maxroundsroot": 5,
            "separating/maxrounds": 0,
            "branching/relpscost/maxreliable": 1,
        }
    )
