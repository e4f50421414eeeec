"""Findings about no-load losses, pressure bands, and ramp and start times. Every threshold is our own judgement."""

from collections.abc import Iterator

import numpy as np

from solver.checks.findings.finding import Code, Finding, in_words
from solver.fields import specs
from solver.inputs.case import Case
from solver.inputs.market import DAY, Floats
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS
from solver.inputs.services import STANDBY, Service
from solver.inputs.timelines import on_days
from solver.schedules.schedule import Schedule, tolerance

RAMP, START = "ramp_mw_per_minute", "start_minutes"
_SLOWEST_RAMP_MINUTES = 120  # to the rating


def limits_on(service: Service) -> list[str]:
    """The fields of a plant that the product's response time is set against."""
    return sorted({START if leg.role == STANDBY else RAMP for leg in service.legs})


def _response_minutes(case: Case, service: Service) -> Floats:
    """By step; infinite where the product has none, or is not bought."""
    days, dated = case.market.clock_in(case.needs.zone) // DAY, service.terms.dated
    minutes = on_days(dated["response_minutes"], days, np.inf) + np.zeros(len(days))
    return np.where(on_days(dated["offered"], days, 0.0), minutes, np.inf)


def _assumed(plant: Plant) -> Iterator[Finding]:
    if plant.preset and (labels := plant.assumed):
        yield Code.ASSUMED_PLANT.found(
            f"Of {PLANTS[plant.preset].label}, these are our assumptions, not published figures: {'; '.join(labels)}."
        )


def _without_effect(case: Case) -> Iterator[Finding]:
    plant = case.plant
    if plant.no_load_fuel_fraction and not plant.burns_gas:
        yield Code.NO_EFFECT.found("'No-load fuel' has no effect: the plant burns none.", "plant.no_load_fuel_fraction")
    for key in filter(plant.at, (RAMP, START)):
        label, subject = specs(Plant)[key].label, [each for each in case.services if key in limits_on(each)]
        if untimed := [each.label for each in subject if np.isinf(_response_minutes(case, each)).all()]:
            said = f"'{label}' has no effect on {in_words(untimed)}: no response time is given, by you or a rulebook."
            yield Code.NO_EFFECT.found(said, f"plant.{key}")
        elif not subject and key not in plant.sources:
            kinds = "standby" if key == START else "spinning and regulating"
            said = f"'{label}' has no effect: it limits only {kinds} products, and none is sold."
            yield Code.NO_EFFECT.found(said, f"plant.{key}")


def _in_time(case: Case, schedule: Schedule) -> Iterator[Finding]:
    ramp, start, capped = case.plant.ramp_mw_per_minute, case.plant.start_minutes, []
    if ramp and (minutes := case.plant.discharge_mw / ramp) > _SLOWEST_RAMP_MINUTES:
        yield Code.SUSPECT_UNIT.found(
            f"Suspect unit: at {ramp:g} MW a minute the plant takes {minutes:,.0f} minutes to reach its rating.",
            f"plant.{RAMP}",
        )
    for service in case.services if ramp or start else ():
        response, near = _response_minutes(case, service), tolerance(case)
        if start and START in limits_on(service) and (late := response < start).any():
            when = "" if late.all() else f" in {late.mean():.0%} of the steps"
            yield Code.SLOW_START.found(
                f"{service.label} is not sold{when}: it is due in {response[late].max():g} minutes, and the plant "
                f"takes {start:g} to start.",
                f"products.{service.key}",
            )
        if ramp and RAMP in limits_on(service):
            most = ramp * response
            if (held := (schedule.award(service.legs[0]) >= most - near) & (most < service.reach_mw - near)).any():
                capped.append(f"{service.label} to {most[held].max():,.4g} MW in {held.sum():,} steps")
    if capped:
        yield Code.RAMP_LIMITED.found(f"The ramp rate holds {in_words(capped)}.")


def _deployed_standby(case: Case, schedule: Schedule) -> Iterator[Finding]:
    if share := max(case.plant.no_load_store_fraction, case.plant.no_load_fuel_fraction * case.plant.burns_gas):
        mwh = case.market.step_hours * sum(
            float((leg.flowing * schedule.award(leg)).sum()) for leg in case.legs(STANDBY)
        )
        if mwh > tolerance(case):
            yield Code.CHEAP_STANDBY.found(
                f"Standby awards deliver {mwh:,.4g} MWh with the expander off, and so with no no-load loss: up to "
                f"{share:.0%} less fuel or air than at full load. That flatters the plant."
            )


def _bands(case: Case) -> Iterator[Finding]:
    plant, hours = case.plant, case.market.step_hours
    if not plant.bands:
        return
    for machine, way, least in (
        ("compressor", "charge", max(plant.min_charge_fraction, plant.no_load_charge_fraction)),
        ("expander", "discharge", plant.min_discharge_fraction),
    ):
        stopped = [str(at) for at, band in enumerate(plant.bands, 1) if band.at(way) < least or not band.at(way)]
        if stopped:
            yield Code.BAND_STOPS_MACHINE.found(
                f"The {machine} cannot run in band {in_words(stopped)}: its top load there is 0, or below its least.",
                f"plant.bands.{way}",
            )
    moves = [
        plant.efficiency * plant.charge_mw * (len({(band.efficiency, band.charge) for band in plant.bands}) > 1),
        plant.discharge_mw * (len({band.discharge for band in plant.bands}) > 1),
    ]
    if (step_mwh := hours * max(moves)) > (narrowest := np.diff(plant.band_edges_mwh).min()) + tolerance(case):
        yield Code.COARSE_BANDS.found(
            f"A step at full load moves the store by {step_mwh:,.4g} MWh, and a band is only {narrowest:,.4g} MWh "
            "wide. The whole step takes the factors of the band in which it starts."
        )


def of_machine(case: Case, schedule: Schedule) -> list[Finding]:
    if case.plant.rule != "machine":
        return list(_assumed(case.plant))
    return [
        *_assumed(case.plant),
        *_without_effect(case),
        *_in_time(case, schedule),
        *_deployed_standby(case, schedule),
        *_bands(case),
    ]
