"""One function for each family of constraints, with its equation.

sp, ns, ru and rd are the room taken by the spinning, standby, regulating and down awards. up is the first three's.
A machine's top loads Pc and Pd have the factors of the step's pressure band.
"""

import cvxpy as cp
import numpy as np

from solver.formulation.variables import Decisions, Expression, earlier, weighted
from solver.inputs.case import Case
from solver.inputs.services import DOWN, REGULATING, SPINNING, STANDBY, UP
from solver.inputs.windows import Sight

Constraints = list[cp.Constraint]


def store_balance(x: Decisions, case: Case, start_mwh: Expression) -> Constraints:
    """s[t] = k^Δ s[t−1] + Δ (η (in − e Pc uc) / (1 − e) − b Pd ud − (1 − b) out);  in ≥ e Pc uc.

    In deliverable MWh. η has its band's factor.
    """
    rows = [x.level == case.retention * earlier(x.level, start_mwh) + case.market.step_hours * (x.stored - x.drawn)]
    return [*rows, x.compressed >= 0] if case.plant.no_load_charge_fraction else rows


def pressure_bands(x: Decisions, case: Case, start_mwh: Expression) -> Constraints:
    """Σ z = 1;  Σ bottom z ≤ s[t−1] ≤ Σ top z;  uc, ud and in − e Pc uc each lie wholly in the band with z = 1."""
    plant, before, edges = case.plant, earlier(x.level, start_mwh), case.plant.band_edges_mwh
    if not plant.bands:
        return []
    rows = [
        sum(part.holds for part in x.bands) == 1,
        sum(bottom * part.holds for bottom, part in zip(edges, x.bands, strict=False)) <= before,
        sum(top * part.holds for top, part in zip(edges[1:], x.bands, strict=True)) >= before,
        sum(part.compressor_on for part in x.bands) == x.compressor_on,
        sum(part.expander_on for part in x.bands) == x.expander_on,
        sum(part.compressed for part in x.bands) == x.compressed,
    ]
    for band, part in zip(plant.bands, x.bands, strict=True):
        most_mw = (band.charge - plant.no_load_charge_fraction) * plant.charge_mw
        rows += [part.compressor_on + part.expander_on <= part.holds, part.compressed <= most_mw * part.compressor_on]
    return rows


def reserve_backing(x: Decisions, case: Case, start_mwh: Expression) -> Constraints:
    """s_min + Σ H up ≤ s[t] ≤ E − Σ H down, and if asked the same of s[t−1]. With H = 0 the level's bounds say it."""
    up = weighted((leg.backing_hours, x.on_expander(leg)) for leg in case.legs(*UP))
    down = weighted((leg.backing_hours, x.charging_part(leg)) for leg in case.legs(DOWN))
    plant, rows = case.plant, []
    for level in (x.level, earlier(x.level, start_mwh))[: 2 if case.operation.backing_at == "both" else 1]:
        rows += [level >= plant.min_level_mwh + up] if isinstance(up, cp.Expression) else []
        rows += [level <= plant.storage_mwh - down] if isinstance(down, cp.Expression) else []
    return rows


def end_level(x: Decisions, case: Case, sight: Sight, leeway: Expression) -> Constraints:
    """s[t] = the initial level at each fixed end t;  |s[t] − the initial level| ≤ leeway at one that gives way."""
    rows = [x.level[end - 1] == case.initial_level_mwh for end in sight.ends]
    if sight.loose_end:
        rows += [sign * (x.level[sight.loose_end - 1] - case.initial_level_mwh) <= leeway for sign in (1, -1)]
    return rows


def compressor(x: Decisions, case: Case) -> Constraints:
    """sp_c + ru_c ≤ c;  ru_c ≤ c − mc uc;  rd_c ≤ Pc uc − c."""
    plant, part = case.plant, x.on_compressor
    rows = [
        x.room(case.legs(REGULATING), part) <= x.charge - plant.min_charge_mw * x.compressor_on,
        x.room(case.legs(DOWN), part) <= x.top_charge - x.charge,
    ]
    if any(case.legs(SPINNING)):
        rows.append(x.room(case.legs(SPINNING, REGULATING), part) <= x.charge)
    return rows


def expander(x: Decisions, case: Case) -> Constraints:
    """sp_d + ru_d ≤ Pd ud − d;  rd_d ≤ d − md ud;  ns ≤ Pd (1 − ud)."""
    plant, part = case.plant, x.on_expander
    rows = [
        x.room(case.legs(SPINNING, REGULATING), part) <= x.top_discharge - x.discharge,
        x.room(case.legs(DOWN), part) <= x.discharge - plant.min_discharge_mw * x.expander_on,
    ]
    if any(case.legs(STANDBY)):
        rows.append(x.room(case.legs(STANDBY), part) <= x.top_standby)
    return rows


def one_machine_at_a_time(x: Decisions, case: Case) -> Constraints:
    """uc + ud ≤ 1.

    It follows that a step's discharge comes out of the level before it, and that its charge fits on top of that
    level. Whole schedules obey those two rows anyway; stating them cuts off fractional ones, which shortens the search.
    They do not hold if a standby award flows, because that may be while the compressor runs.
    """
    hours, plant = case.market.step_hours, case.plant
    rows = [x.compressor_on + x.expander_on <= 1]
    if case.retention == 1 and not any(np.any(leg.flowing) for leg in case.legs(STANDBY)):
        rows += [
            x.level - hours * x.stored >= plant.min_level_mwh,
            x.level + hours * x.drawn <= plant.storage_mwh,
        ]
    return rows


def starts(on: Expression, was_on: Expression) -> tuple[Expression, Constraints]:
    """a[t] ≥ u[t] − u[t−1], a ≥ 0. The start cost presses a down to that bound."""
    started = cp.Variable(on.size, bounds=[0, 1])
    return started, [started >= on - earlier(on, was_on)]


def shared_rating(x: Decisions, case: Case) -> Constraints:
    """(c + rd) / Pc + (d + up) / Pd ≤ 1."""
    plant, up, down = case.plant, x.room(case.legs(*UP), x.award), x.room(case.legs(DOWN), x.award)
    return [(x.charge + down) / plant.charge_mw + (x.discharge + up) / plant.discharge_mw <= 1]


def swing_ratings(x: Decisions, case: Case) -> Constraints:
    """d − c + up ≤ Pd;  c − d + rd ≤ Pc;  c / Pc + d / Pd ≤ 1."""
    plant = case.plant
    return [
        x.discharge - x.charge + x.room(case.legs(*UP), x.award) <= plant.discharge_mw,
        x.charge - x.discharge + x.room(case.legs(DOWN), x.award) <= plant.charge_mw,
        x.charge / plant.charge_mw + x.discharge / plant.discharge_mw <= 1,
    ]


RULES = {
    "machine": (compressor, expander, one_machine_at_a_time),
    "shared": (shared_rating,),
    "swing": (swing_ratings,),
}
