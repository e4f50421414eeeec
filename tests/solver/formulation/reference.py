"""The manual's equations for one window, written out row by row for SciPy. It shares no code with the formulation."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


class Rows:
    """An expression is a list of (column, weight)."""

    def __init__(self):
        self.gain, self.limits, self.whole, self.rows = [], [], [], []

    def new(self, low=0.0, high=np.inf, whole=False):
        self.gain.append(0.0), self.limits.append((low, high)), self.whole.append(whole)
        return [(len(self.gain) - 1, 1.0)]

    def hold(self, expression, low=-np.inf, high=0.0):
        self.rows.append((expression, low, high))

    def earn(self, expression):
        for column, weight in expression:
            self.gain[column] += weight

    def best(self, presolve):
        matrix = np.zeros((len(self.rows), len(self.gain)))
        for at, (expression, _, _) in enumerate(self.rows):
            for column, weight in expression:
                matrix[at, column] += weight
        rows = LinearConstraint(matrix, [row[1] for row in self.rows], [row[2] for row in self.rows])
        bounds, options = Bounds(*np.transpose(self.limits)), {"mip_rel_gap": 0, "presolve": presolve}
        found = milp(-np.array(self.gain), constraints=rows, bounds=bounds, integrality=self.whole, options=options)
        return -found.fun if found.success else None


def times(weight, expression):
    return [(column, weight * own) for column, own in expression]


def optimum(case, presolve=False):
    """In money, or None if there is no schedule. Power is in discharge ratings; depth is bounded by tangents."""
    plant, market, lp = case.plant, case.market, Rows()
    unit, hours, machine = plant.discharge_mw, market.step_hours, plant.rule == "machine"
    pc, full, empty = plant.charge_mw / unit, plant.storage_hours, plant.storage_hours * plant.min_level_fraction
    start = full * case.operation.initial_level_fraction
    before, were_on, sold = lp.new(start, start), (lp.new(0, 0), lp.new(0, 0)), defaultdict(list)

    def room(parts):
        groups = defaultdict(list)
        for name, part in parts:
            groups[name].append(part)
        total = []
        for members in groups.values():
            total += (largest := lp.new())
            for part in members:
                lp.hold(part + times(-1, largest))
        return total

    a, b, e = plant.no_load_fuel_fraction, plant.no_load_store_fraction, plant.no_load_charge_fraction
    bands = [(each.up_to, each.efficiency, each.charge, each.discharge) for each in plant.bands] or [(1, 1, 1, 1)]
    most_in, most_out = pc * max(band[2] for band in bands), max(band[3] for band in bands)

    def when(chosen, expression, high, big):
        """The row binds only if its band is chosen."""
        lp.hold(expression + times(big, chosen), high=high + big)

    for t in range(len(market)):
        c, d, level = lp.new(0, most_in), lp.new(0, most_out), lp.new(empty, full)
        taken, given, up_mwh, down_mwh, held = list(c), list(d), [], [], defaultdict(list)
        for key, product in case.products.items():
            awards = []
            for way in ("up", "down") if product.direction == "both" else (product.direction or "up",):
                role, share, name = (
                    "down" if way == "down" else product.kind,
                    product.deployed or 0,
                    product.overlap or key,
                )
                own, other = lp.new(), lp.new(0, np.inf if machine and role != "standby" else 0)
                held[role, "d"].append((name, own)), held[role, "c"].append((name, other))
                awards.append(own + other)
                if way == "up":
                    given, taken = given + times(share, own), taken + times(-share, other)
                    up_mwh += times(product.backing_hours, own)
                elif machine:
                    given, taken = given + times(-share, own), taken + times(share, other)
                    down_mwh += times(product.backing_hours, other)
                else:
                    taken, down_mwh = taken + times(share, own), down_mwh + times(product.backing_hours, own)
            award, price = awards[0], market.series[key][t]
            lp.hold(awards[-1] + times(-1, award), 0, 0)
            lp.hold(award, high=min(product.cap_mw or np.inf, product.market_mw or np.inf) / unit)
            if minutes := product.response_minutes:
                kinds = {"up": {product.kind}, "down": {"down"}, "both": {product.kind, "down"}}[
                    product.direction or "up"
                ]
                if plant.ramp_mw_per_minute and kinds != {"standby"}:
                    lp.hold(award, high=plant.ramp_mw_per_minute * minutes / unit)
                if "standby" in kinds and (plant.start_minutes or 0) > minutes:
                    lp.hold(award)
            lp.earn(times(hours * price, award))
            if product.market_mw and price > 0:
                lp.earn(times(-hours * price * unit / product.market_mw, square := lp.new()))
                for x in np.linspace(0, min(most_in + most_out, product.market_mw / unit), 200):
                    lp.hold(times(2 * x, award) + times(-1, square), high=x * x)
            if product.block_hours:
                day, second = divmod(int(market.times[t] + market.offsets[t]), 86400)
                sold[key, day, second // round(3600 * product.block_hours)].append(award)
        if machine:
            uc, ud = on = lp.new(0, 1, True), lp.new(0, 1, True)
            lp.hold(uc + ud, high=1)
            lp.hold(room(held["spinning", "c"] + held["regulating", "c"]) + times(-1, c))
            lp.hold(room(held["regulating", "c"]) + times(-1, c) + times(pc * plant.min_charge_fraction, uc))
            lp.hold((top_in := room(held["down", "c"]) + c) + times(-most_in, uc))
            lp.hold((top_out := room(held["spinning", "d"] + held["regulating", "d"]) + d) + times(-most_out, ud))
            lp.hold(room(held["down", "d"]) + times(-1, d) + times(plant.min_discharge_fraction, ud))
            lp.hold((standby := room(held["standby", "d"])) + times(most_out, ud), high=most_out)
            lp.hold(times(-1, useful := times(1 / (1 - e), taken + times(-e * pc, uc))))
            stored, choices = lp.new(), [lp.new(0, 1, True) for _ in bands]
            lp.hold([term for chosen in choices for term in chosen], 1, 1)
            for chosen, bottom, (top, gain, inward, outward) in zip(
                choices, [0, *(band[0] for band in bands)], bands, strict=False
            ):
                when(chosen, before, top * full, full)
                when(chosen, times(-1, before), -bottom * full, full)
                when(chosen, top_in, inward * pc, most_in)
                when(chosen, top_out + standby, outward, most_out)
                for sign in (1, -1):
                    when(chosen, times(sign, stored + times(-gain, useful)), 0, 2 * most_in / (1 - e))
            drawn, fired = (times(share, ud) + times(1 - share, given) for share in (b, a))
            for now, then, cost in zip(on, were_on, (plant.charge_start_cost, plant.discharge_start_cost), strict=True):
                lp.earn(times(-cost / unit, started := lp.new()))
                lp.hold(now + times(-1, then + started))
            were_on = on
        else:
            stored, drawn, fired = taken, given, given
            up, down = (
                room(held["spinning", "d"] + held["standby", "d"] + held["regulating", "d"]),
                room(held["down", "d"]),
            )
            if plant.rule == "shared":
                lp.hold(times(1 / pc, c + down) + d + up, high=1)
            else:
                lp.hold(d + times(-1, c) + up, high=1)
                lp.hold(c + times(-1, d) + down, high=pc)
                lp.hold(times(1 / pc, c) + d, high=1)
        kept = (1 - plant.self_discharge_per_hour) ** hours
        lp.hold(level + times(-kept, before) + times(-hours * plant.efficiency, stored) + times(hours, drawn), 0, 0)
        for moment in (level, before) if case.operation.backing_at == "both" else (level,):
            lp.hold(up_mwh + times(-1, moment), high=-empty)
            lp.hold(down_mwh + moment, high=full)
        lp.earn(times(-hours * plant.heat_rate_kj_per_kwh / 1055.056 * market.series["gas"][t], fired))
        energy = market.series["energy"][t]
        lp.earn(times(hours * (energy - plant.vom_per_mwh), given) + times(-hours * energy, taken))
        before = level
    if case.operation.end_level == "initial":
        lp.hold(before, start, start)
    for one, other in (pair for awards in sold.values() for pair in pairwise(awards)):
        lp.hold(one + times(-1, other), 0, 0)
    best = lp.best(presolve)
    return None if best is None else best * unit
