"""Re-checks a schedule against the model, with rules that are written apart from the formulation and the engines.

It shares their inputs: the case with its derived values (efficiency, MWh, minimum stable loads, scaled wind, outage
steps, fitted slopes, the products' terms at each step), the cutting of windows, and the supply curve. Its flows and
money come from the settlement that every figure uses. An error in those would pass.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.checks.option_rules import Excess, limits, line
from solver.errors import AuditError
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.services import DOWN, REGULATING, SPINNING, STANDBY, UP
from solver.inputs.stages import day_ahead_case
from solver.inputs.windows import fixed_ends
from solver.schedules.outages import given_way
from solver.schedules.schedule import (
    BAND,
    PLANNED_LEVEL,
    PLANNED_OUT,
    PLANT_COLUMNS,
    POSITION,
    SOLD,
    TOLERANCE,
    TOLL,
    Schedule,
    tolerance,
)
from solver.schedules.settlement import backing_mwh, band_factors, flows, goal, settle

Family = Callable[[Case, Schedule], Excess]


@dataclass(frozen=True)
class Breach:
    """The first step at which a rule is broken."""

    rule: str
    stamp: str
    amount: float

    def __str__(self) -> str:
        return f"at {self.stamp} it breaks the rule '{self.rule}' by {self.amount:.6g}"


def breaches(case: Case, schedule: Schedule, families: Sequence[Family] = (), slack: float = 0.0) -> Iterator[Breach]:
    """Each rule, of all families unless some are given, that is broken by more than the tolerance and the `slack`."""
    allowed = tolerance(case) + slack
    ratings = _machine if case.plant.rule == "machine" else _inverter
    for family in families or (_offers, _store, ratings, _products, _position, limits, line):
        for rule, excess in family(case, schedule):
            if not excess.max() <= allowed:  # written so that NaN fails
                step = int(np.argmin(excess <= allowed))
                yield Breach(rule, case.market.stamp(step), float(excess[step]))


def audit(
    case: Case, schedule: Schedule, claimed: float | None = None, stored: float | None = None
) -> dict[str, Floats]:
    """Check every constraint, and the objective that an engine `claimed` or the net revenue that a file `stored`.

    Returns the money lines per step.
    """
    if any(len(values) != len(case.market) for values in schedule.columns.values()):
        raise _failure("it does not have one row for each step")
    if breach := next(breaches(case, schedule), None):
        raise _failure(str(breach))
    money = settle(case, schedule)
    totals = [float(amounts.sum()) for amounts in money.values()]
    rounding = TOLERANCE * (sum(map(abs, totals)) + 100 * case.plant.discharge_mw)
    for who, said, (found, approximation) in (
        ("engine", claimed, goal(case, schedule, sum(totals))),
        ("file", stored, (sum(totals), 0)),
    ):
        if said is not None and not abs(found - said) <= rounding + approximation:
            raise _failure(f"it earns {found:.2f}, where the {who} says {said:.2f}")
    return money


def _failure(what: str) -> AuditError:
    return AuditError(
        f"The schedule failed its audit: {what}.", "No figure is given. Please report this, with the project."
    )


def _offers(case: Case, schedule: Schedule) -> Excess:
    known = set(PLANT_COLUMNS).union(*(service.columns for service in case.services))
    known |= {TOLL, PLANNED_LEVEL, PLANNED_OUT, *(SOLD + service.key for service in case.services)}
    for name, values in schedule.columns.items():
        if name == POSITION and case.trading.settles_twice:
            continue
        yield f"{name} is not negative", -values
        if name not in known:
            yield f"{name} is sold only if chosen", values
    for leg in case.legs():
        if leg.compressor in schedule.columns and case.plant.rule != "machine":
            yield f"only a machine has {leg.compressor}", schedule.on_compressor(leg)
        elif leg.compressor in schedule.columns and leg.role == STANDBY:
            yield f"the compressor holds no {leg.name}", schedule.on_compressor(leg)


def _products(case: Case, schedule: Schedule) -> Excess:
    """A product's terms bind the award as it was sold, on the steps in which it was."""
    steps, market = np.arange(len(schedule)), case.market
    is_coarser = case.has_two_steps and bool(case.services)
    firsts, intervals = (market.interval_starts, market.intervals) if is_coarser else (steps, steps)
    for service, as_sold in zip(case.services, (day_ahead_case(case) if is_coarser else case).services, strict=True):
        (award, *others), sold, key = map(schedule.award, service.legs), schedule.sold(service), service.key
        for other in others:
            yield f"two-way {key} is equal up and down", np.abs(award - other)
        yield f"no more {key} is held than was sold", award - sold
        if service.is_firm:
            yield f"{key} is held as it was sold", service.most_mw - award
        if is_coarser:
            yield f"{key} is sold for whole day-ahead steps", np.abs(sold - sold[firsts][intervals])
        if np.isfinite(as_sold.most_mw).any():
            rule = f"{key} keeps within its cap, its market, its days and its response time"
            yield rule, (sold[firsts] - as_sold.most_mw)[intervals]
        if as_sold.block_starts is not None:
            opening = sold[firsts][as_sold.block_starts][np.cumsum(as_sold.block_starts) - 1]
            yield f"{key} is constant within a block", np.abs(sold - opening[intervals])


def _position(case: Case, schedule: Schedule) -> Excess:
    """The day-ahead schedule is audited in full when it is made. Only its position and awards are kept."""
    if not case.trading.settles_twice:
        return
    position, plant, market = schedule[POSITION], case.plant, case.market
    yield (
        "the position is constant within a day-ahead step",
        np.abs(position - position[market.interval_starts][market.intervals]),
    )
    yield (
        "the position keeps within the ratings",
        np.maximum(position - plant.top_discharge_mw, -position - plant.top_charge_mw),
    )
    yield "there is no position in an outage", np.abs(position) * case.out_of_service


def _store(case: Case, schedule: Schedule) -> Excess:
    plant, level, both_ends = case.plant, schedule["level"], case.operation.backing_at == "both"
    taken, given = flows(case, schedule)
    before = np.concatenate(([case.initial_level_mwh], level[:-1]))
    kept = (1 - plant.self_discharge_per_hour) ** case.market.step_hours
    if plant.has_no_load_losses:
        taken = taken - plant.no_load_charge_fraction * plant.charge_mw * schedule["compressor_on"]
        yield "the compressor covers its no-load loss", -taken
        taken = taken / (1 - plant.no_load_charge_fraction)
        given = given + plant.no_load_store_fraction * (plant.discharge_mw * schedule["expander_on"] - given)
    stored = plant.efficiency * band_factors(case, schedule, "efficiency") * taken
    yield "the store balances", np.abs(level - kept * before - case.market.step_hours * (stored - given))
    if plant.bands:
        edges, band = np.array(plant.band_edges_mwh), np.clip(schedule[BAND].astype(int), 0, len(plant.bands) - 1)
        outside = np.maximum(edges[band] - before, before - edges[band + 1])
        yield "a step's band holds the level at its start", np.where(band == schedule[BAND], outside, np.inf)
    up, down = backing_mwh(case, schedule)
    lowest, highest = (np.minimum(level, before), np.maximum(level, before)) if both_ends else (level, level)
    yield "the store holds enough for its up awards", plant.min_level_mwh + up - lowest
    yield "the store has room for its down awards", highest + down - plant.storage_mwh
    if ends := [stop - 1 for stop in fixed_ends(case)]:
        miss = np.zeros(len(level))
        miss[ends] = np.abs(level[ends] - case.initial_level_mwh)
        for end in given_way(case, schedule):
            miss[end.step] -= _leeway_mwh(case, kept ** len(level[end.stretch]))
        yield "a horizon ends at the initial state of charge", miss


def _leeway_mwh(case: Case, kept: float) -> float:
    """The most that an outage can explain: what a full store leaks, and one shortest run at the least load."""
    plant, hours = case.plant, case.options.limits.min_run_hours + case.market.step_hours
    stored = plant.efficiency * max(band.efficiency for band in plant.every_band) * plant.min_charge_mw
    drawn = plant.min_discharge_mw + plant.no_load_store_fraction * (plant.discharge_mw - plant.min_discharge_mw)
    return plant.storage_mwh * (1 - kept) + hours * max(stored, drawn)


def _machine(case: Case, schedule: Schedule) -> Excess:
    plant, s = case.plant, schedule
    charge, discharge, uc, ud = s["charge"], s["discharge"], s["compressor_on"], s["expander_on"]
    shed, lowered, raised = (
        s.room(case.legs(*roles), s.on_compressor) for roles in ((SPINNING, REGULATING), (REGULATING,), (DOWN,))
    )
    headroom, footroom, standby = (
        s.room(case.legs(*roles), s.on_expander) for roles in ((SPINNING, REGULATING), (DOWN,), (STANDBY,))
    )
    top_charge, top_discharge = (plant.at(f"{way}_mw") * band_factors(case, s, way) for way in ("charge", "discharge"))
    huge = plant.storage_mwh + plant.discharge_mw + plant.charge_mw
    yield "a machine is on or off", huge * (np.abs(uc * (1 - uc)) + np.abs(ud * (1 - ud)))
    yield "one machine runs at a time", huge * (uc + ud - 1)
    yield "the compressor sheds no more than its load", shed - charge
    yield "the compressor keeps its minimum stable load", lowered + plant.min_charge_mw * uc - charge
    yield "the compressor keeps within its rating", charge + raised - top_charge * uc
    yield "the expander keeps within its rating", discharge + headroom - top_discharge * ud
    yield "the expander keeps its minimum stable load", footroom + plant.min_discharge_mw * ud - discharge
    yield "standby reserve needs the expander off", standby - top_discharge * (1 - ud)


def _inverter(case: Case, schedule: Schedule) -> Excess:
    pd, pc = case.plant.discharge_mw, case.plant.charge_mw
    charge, discharge = schedule["charge"], schedule["discharge"]
    up, down = schedule.room(case.legs(*UP), schedule.award), schedule.room(case.legs(DOWN), schedule.award)
    if case.plant.rule == "shared":
        yield "everything shares one rating", min(pc, pd) * ((charge + down) / pc + (discharge + up) / pd - 1)
    else:
        yield "up awards fit above the net position", discharge - charge + up - pd
        yield "down awards fit below the net position", charge - discharge + down - pc
        yield "charge and discharge take turns", min(pc, pd) * (charge / pc + discharge / pd - 1)
