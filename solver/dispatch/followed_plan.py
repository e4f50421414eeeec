"""Carrying out a plan that was made for other hours, or on a forecast."""

from dataclasses import replace

import numpy as np

from solver.dispatch.store_levels import band_finder, levelled, load_changes, no_load_changes
from solver.inputs.case import Case
from solver.inputs.market import Flags, Floats
from solver.inputs.services import DOWN, REGULATING, UP, Service
from solver.schedules.schedule import BAND, SOLD, SWITCHES, Schedule, tolerance
from solver.schedules.settlement import backing_mwh, charging_part, flows


def followed(case: Case, plan: Schedule, level_mwh: float) -> tuple[Schedule, int]:
    """The plan as far as the store, the wind and the line allow, and the number of steps that fall short of it.

    An award is given up where the market does not buy so much, and for a whole block if it cannot be held throughout.
    """
    short = np.zeros(len(plan), dtype=bool)
    while True:
        done, shares = _cut_back(case, plan, level_mwh)
        lost = {service: _broken(case, service, done) for service in case.services}
        if not any(steps.any() for steps in lost.values()):
            return done, int((short | (shares < 1)).sum())
        columns = dict(plan.columns)
        for service, steps in lost.items():
            short |= steps
            for name in columns.keys() & service.columns:
                columns[name] = columns[name] * ~steps
        plan = Schedule(columns)


def carried_out(case: Case, plan: Schedule, level_mwh: float) -> Schedule:
    """As `followed`, for a plan whose awards are sold. Each step holds what it can, whatever later ones bring."""
    done = _cut_back(case, plan, level_mwh)[0]
    return Schedule({**done.columns, **{SOLD + each.key: plan.award(each.legs[0]) for each in case.services}})


def _broken(case: Case, service: Service, plan: Schedule) -> Flags:
    """The steps of every block in which the award is too large, or not constant."""
    award, near = plan.award(service.legs[0]), tolerance(case) / 2
    if service.block_starts is None:
        return np.asarray(award > service.most_mw + near)
    firsts = np.flatnonzero(service.block_starts)
    uneven = np.maximum.reduceat(award, firsts) - np.minimum.reduceat(np.minimum(award, service.most_mw), firsts) > near
    return np.asarray(uneven[np.cumsum(service.block_starts) - 1])


def _cut_back(case: Case, plan: Schedule, level_mwh: float) -> tuple[Schedule, Floats]:
    """All of a step's power and awards are cut by one factor, and a machine that would fall below its minimum load is
    off. Its no-load loss is not cut. A call is not known before its step, so an award must fit whether or not it is
    called.
    """
    plant, kept, near = case.plant, case.retention, tolerance(case) / 2
    unasked, asked = (
        replace(case, market=case.market.with_series(**dict.fromkeys(case.needs.calls, call))) for call in (0.0, 1.0)
    )
    up, down = backing_mwh(case, plan)
    most = np.minimum(_site_share(unasked, asked, plan), _band_share(case, plan))
    falls, rises = load_changes(asked, plan) - up, load_changes(unasked, plan) + down
    by_band = np.stack((no_load_changes(case, plan), load_changes(case, plan), falls, rises, most), axis=-1)
    at_start, band_at = case.operation.backing_at == "both", band_finder(case)
    steps = (by_band.swapaxes(0, 1), plan[BAND], up * at_start, down * at_start, _least_share(case, plan))
    lowest, highest, level, found, bands = plant.min_level_mwh, plant.storage_mwh, level_mwh, [], []
    for terms, planned, held, free, least in zip(*(values.tolist() for values in steps), strict=True):
        bands.append(band_at(level, planned))
        idling, change, fall, rise, share = terms[bands[-1]]
        if held > 0 and level - held < lowest - near:
            share = min(share, max((level - lowest) / held, 0.0))
        if free > 0 and level + free > highest + near:
            share = min(share, max((highest - level) / free, 0.0))
        level *= kept
        idled = level + idling
        if fall < 0 and idled + fall < lowest - near:
            share = min(share, max((lowest - idled) / fall, 0.0))
        if rise > 0 and idled + rise > highest + near:
            share = min(share, max((highest - idled) / rise, 0.0))
        runs = share > 0 and share >= least and not (idling and idled + share * fall < lowest - near)
        found.append(share * runs)
        level = idled + share * change if runs else level
    shares = np.array(found)
    columns = {name: values * (shares > 0 if name in SWITCHES else shares) for name, values in plan.columns.items()}
    done = Schedule(columns | ({BAND: np.array(bands, dtype=float)} if plant.bands else {}))
    return beside_the_farm(case, levelled(case, done, level_mwh)), shares


def _band_share(case: Case, plan: Schedule) -> Floats:
    """The most of each step's plan that the top loads allow, with a row for each band."""
    plant, shares = case.plant, np.ones((len(case.plant.every_band), len(plan)))
    if not plant.bands:
        return shares
    charge = plan["charge"] + plan.room(case.legs(DOWN), plan.on_compressor)
    discharge = plan["discharge"] + plan.room(case.legs(*UP), plan.on_expander)
    for share, band in zip(shares, plant.bands, strict=True):
        for use, top in ((charge, band.charge * plant.charge_mw), (discharge, band.discharge * plant.discharge_mw)):
            over = use > top + tolerance(case) / 2
            share[over] = np.minimum(share[over], top / use[over])
    return shares


def beside_the_farm(case: Case, plan: Schedule) -> Schedule:
    """With the farm giving all that the line takes, or at a negative price only what the plant needs."""
    if not case.options.renewable.capacity_mw:
        return plan
    exported, imported, drawn = _site_use(case, plan)
    needed = np.maximum(imported - _line_mw(case), drawn)
    wind = np.where(case.price("energy") >= 0, _line_mw(case) - exported, needed)
    return Schedule({**plan.columns, "wind": np.clip(wind, 0, case.wind_mw)})


def _line_mw(case: Case) -> float:
    line = case.options.renewable.line_mw
    return np.inf if line is None else line


def _site_use(case: Case, plan: Schedule) -> tuple[Floats, Floats, Floats]:
    """The MW that the plant needs of the line outwards, of the line and the farm inwards, and of the farm alone."""
    taken, given = flows(case, plan)
    up, down = plan.room(case.legs(*UP), plan.award), plan.room(case.legs(DOWN), plan.award)
    charging = plan.room(case.legs(DOWN), charging_part(case, plan))
    called = plan["charge"] + charging - plan["discharge"] * (case.plant.rule == "swing")
    drawn = np.maximum(taken, called) * (not case.options.renewable.grid_charging)
    return given - taken + up, taken - given + down, drawn


def _site_share(unasked: Case, asked: Case, plan: Schedule) -> Floats:
    """The most of each step's plan that the line and the wind allow."""
    line, wind, shares = _line_mw(unasked), unasked.wind_mw, np.ones(len(plan))
    uses = (_site_use(asked, plan)[0], *_site_use(unasked, plan)[1:])
    for use, room in zip(uses, (np.full(len(plan), line), line + wind, wind), strict=True):
        over = use > room + tolerance(unasked) / 2
        shares[over] = np.minimum(shares[over], room[over] / use[over])
    return shares


def _least_share(case: Case, plan: Schedule) -> Floats:
    """The least of each step's plan at which its running machine keeps its least load, and covers its no-load loss."""
    plant = case.plant
    least = plant.min_charge_mw * plan["compressor_on"] + plant.min_discharge_mw * plan["expander_on"]
    lowered = plan.room(case.legs(REGULATING), plan.on_compressor) + plan.room(case.legs(DOWN), plan.on_expander)
    idling, taken = plant.no_load_charge_fraction * plant.charge_mw * plan["compressor_on"], flows(case, plan)[0]
    stable, covered = (
        np.divide(mw, np.maximum(load, mw), out=np.zeros(len(plan)), where=mw > 0)
        for mw, load in ((least, plan["charge"] + plan["discharge"] - lowered), (idling, taken))
    )
    # A down award that was given up may have taken with it the power that covered the loss.
    return np.where((idling > 0) & (taken < idling - tolerance(case) / 2), np.inf, np.maximum(stable, covered))
