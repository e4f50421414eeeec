"""Market depth, which takes p a² / M off an award's pay, as straight pieces that lie above that curve.

So the programme's bound holds for the curve itself, and what its schedule really earns is known afterwards.
"""

import numpy as np

from solver.engines.general.linear import Range, Scaled
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.inputs.services import PerStep, Service
from solver.schedules.schedule import Schedule


def _count(service: Service, fineness: float) -> int:
    return int(np.ceil(fineness * service.most_chords))


def tangents(case: Case, service: Service, paid_hours: PerStep, fineness: float) -> Range:
    """They touch at evenly spaced awards, from none to the most that is of use, and meet halfway between those."""
    count, top = _count(service, fineness), service.useful_mw * ~case.out_of_service
    loss = -2 * paid_hours * service.steepness * top
    points = [0.0, *(Scaled(min((k + 0.5) / count, 1), top) for k in range(count + 1))]
    return Range(points, [Scaled(k / count, loss) for k in range(count + 1)])


def overstated(case: Case, schedule: Schedule, steps: slice, fineness: float) -> Floats:
    """By how much the tangents overstate an hour's pay in each of these steps, which are the schedule's."""
    excess = np.zeros(len(schedule))
    for service in (each for each in case.services if each.has_depth):
        award, spacing = schedule.award(service.legs[0]), service.useful_mw[steps] / _count(service, fineness)
        beyond = award - spacing * np.round(award / np.where(spacing > 0, spacing, 1))
        excess += service.steepness[steps] * beyond**2
    return excess
