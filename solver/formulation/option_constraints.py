"""The constraints of a scenario's options."""

import cvxpy as cp
import numpy as np
from scipy import sparse

from solver.formulation.constraints import Constraints
from solver.formulation.variables import Decisions, Expression, earlier
from solver.inputs.case import Case
from solver.inputs.market import Ints
from solver.inputs.price_response import Pieces
from solver.inputs.services import DOWN, UP


def outages(x: Decisions, case: Case) -> Constraints:
    """Every decision of the plant is 0 on those days."""
    steps = np.flatnonzero(case.out_of_service)
    return [
        variable[steps] == 0 for name, variable in x.variables.items() if steps.size and name not in ("level", "wind")
    ]


def behind_a_line(x: Decisions, case: Case) -> Constraints:
    """w ≤ available;  w + out − in + up awards ≤ L;  in − out − w + down awards ≤ L."""
    site = case.options.renewable
    rows = [x.wind <= case.wind_mw] if site.capacity_mw else []
    if site.line_mw is not None:
        export = x.wind + x.given - x.taken
        up, down = x.room(case.legs(*UP), x.award), x.room(case.legs(DOWN), x.award)
        rows += [export + up <= site.line_mw, down - export <= site.line_mw]
    return rows


def charging_from_the_farm(x: Decisions, case: Case) -> Constraints:
    """With no grid charging, in ≤ w and c + down ≤ w: a down award that is called in full draws on the farm too.

    Under swing the award first displaces the discharge, so there c − d + down ≤ w.
    """
    if case.options.renewable.grid_charging:
        return []
    displaced = x.discharge if case.plant.rule == "swing" else 0
    return [x.taken <= x.wind, x.charge - displaced + x.room(case.legs(DOWN), x.charging_part) <= x.wind]


def daily_cycles(x: Decisions, case: Case, delivered_today: Expression) -> Constraints:
    """Σ Δ out over a day ≤ N E, counting what the window before delivered on the first day."""
    cap = case.options.limits.max_cycles_per_day
    if cap is None:
        return []
    day = np.unique(case.market.days, return_inverse=True)[1]
    by_day = sparse.csr_array((np.full(len(day), case.market.step_hours), (day, np.arange(len(day)))))
    return [by_day @ x.given + delivered_today * (np.arange(day.max() + 1) == 0) <= cap * case.plant.storage_mwh]


def least_times(case: Case, on: Expression, was_on: Expression, started: Expression, held: Expression) -> Constraints:
    """Σ starts less than U hours ago ≤ u;  Σ stops less than D hours ago ≤ 1 − u;  u is as before while `held` is 1."""
    stopped = started - on + earlier(on, was_on)
    rows = [on - was_on <= 1 - held, was_on - on <= 1 - held]
    for seconds, events, room in zip(case.options.limits.least_seconds, (started, stopped), (on, 1 - on), strict=True):
        if seconds > 60 * case.market.step_minutes:
            rows.append(_recent(case.market.times, seconds) @ events <= room)
    return rows


def _recent(times: Ints, seconds: int) -> sparse.csr_array:
    """Row t has a 1 for step t and for each earlier one that began less than `seconds` before it."""
    firsts = np.searchsorted(times, times - seconds, side="right")
    columns = [np.arange(first, step + 1) for step, first in enumerate(firsts)]
    edges = np.cumsum([0, *map(len, columns)])
    return sparse.csr_array((np.ones(edges[-1]), np.concatenate(columns), edges), shape=(len(times), len(times)))


def traded_pieces(
    net_purchases: Expression, sides: list[Pieces], convex: bool
) -> tuple[list[list[cp.Variable]], Constraints]:
    """q = Σ bought pieces − Σ sold pieces. Convex pieces stack; otherwise a binary picks one to hold all of q."""
    steps = net_purchases.size
    amounts, rows, picks = [], [], []
    for side in sides:
        widths = side.high - side.low if convex else side.high
        amounts.append([cp.Variable(steps, bounds=[np.zeros(steps), width]) for width in widths.T])
        for amount, low, high in zip(amounts[-1], side.low.T, side.high.T, strict=True) if not convex else ():
            picks.append(cp.Variable(steps, boolean=True))
            rows += [amount <= cp.multiply(high, picks[-1]), amount >= cp.multiply(low, picks[-1])]
    return amounts, [*rows, net_purchases == sum(amounts[0]) - sum(amounts[1]), *([sum(picks) <= 1] if picks else [])]
