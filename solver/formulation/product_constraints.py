"""The constraints on one product's award a."""

import cvxpy as cp
import numpy as np
from scipy import sparse

from solver.formulation.constraints import Constraints
from solver.formulation.variables import Decisions, Expression
from solver.inputs.services import Service


def equal_both_ways(x: Decisions, service: Service) -> Constraints:
    """a up = a down."""
    first, *others = map(x.award, service.legs)
    return [first == other for other in others]


def cap(x: Decisions, service: Service) -> Constraints:
    """a ≤ its cap, a ≤ M, and a = 0 on days when the market does not buy it."""
    most = service.most_mw + np.zeros(len(service.price))
    limited = np.flatnonzero(most < service.reach_mw)
    return [x.award(service.legs[0])[limited] <= most[limited]] if limited.size else []


def held(x: Decisions, service: Service) -> Constraints:
    """In real time, a = what was sold day-ahead."""
    return [x.award(service.legs[0]) == service.owed_mw] if service.is_firm else []


def blocks(x: Decisions, service: Service) -> Constraints:
    """a[t] = a[t−1] within a block."""
    if service.block_starts is None:
        return []
    award, within = x.award(service.legs[0]), np.flatnonzero(~service.block_starts)
    return [award[within] == award[within - 1]]


def held_over(x: Decisions, service: Service, least_mw: Expression, most_mw: Expression) -> Constraints:
    """a[0] is what the window before sold, if its block goes on."""
    first = x.award(service.legs[0])[0]
    return [first >= least_mw, first <= most_mw]


def depth(x: Decisions, service: Service) -> tuple[cp.Variable, Constraints]:
    """a = Σ pieces, each from 0 to w. They lie step by step in one variable."""
    widths = service.chords
    pieces = cp.Variable(widths.size, bounds=[np.zeros(widths.size), widths.ravel()])
    by_step = sparse.kron(sparse.eye_array(len(widths)), np.ones((1, widths.shape[1])), format="csr")
    return pieces, [by_step @ pieces == x.award(service.legs[0])]


FAMILIES = (equal_both_ways, cap, held, blocks)
