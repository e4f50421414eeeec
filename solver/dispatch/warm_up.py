"""Compiling a dynamic programme, or loading it from numba's cache, so that no solve's time includes that."""

from functools import cache

import numpy as np

from solver.engines.horizon import plan_by_programme
from solver.engines.methods import STOCHASTIC
from solver.inputs.case import Case
from solver.inputs.market import Market
from solver.inputs.plant import Plant
from solver.inputs.windows import Window


@cache
def load_programme(method: str, rule: str = "machine") -> None:
    hour = Market(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64), 60, {"energy": np.zeros(1)})
    if method == STOCHASTIC:
        _load_stochastic(Case(Plant(preset="battery"), hour))
        return
    for start_cost in (0, 1) if rule == "machine" else (0,):  # with starts and without, other kernels run
        plant = Plant(preset="battery", rule=rule, charge_start_cost=start_cost)
        plan_by_programme(method, Case(plant, hour), [Window(0, 1, 1)])


def _load_stochastic(case: Case) -> None:
    from solver.engines.stochastic.bidder import Bidder
    from solver.engines.stochastic.bids import DEED
    from solver.engines.stochastic.layout import STEP
    from solver.engines.stochastic.spread_chain import learnt, recent_means

    bidder, steps, flat, hours = Bidder(case, 1.0), np.zeros(1, STEP), np.zeros(2), np.zeros(2, np.int64)
    chain = learnt(flat, recent_means(flat, 1.0), hours, flat, 1.0)
    bidder.lay_grids(steps)
    rows = bidder.stored_values(steps, chain, hours[:1], flat[:1], flat[:1])
    bidder.bid(steps, rows, np.zeros(1, DEED), np.zeros(1, DEED))
