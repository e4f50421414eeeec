"""A real plant's net output as a schedule. Meters and real machines never match a model, so each limit has a margin."""

import numpy as np

from solver.checks.audit import Breach, breaches
from solver.checks.option_rules import limits, line
from solver.dispatch.followed_plan import beside_the_farm
from solver.dispatch.store_levels import level_changes, levelled
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.schedules.schedule import SWITCHES, Schedule, tolerance

# Our assumptions, wide enough for a real battery's meters and far too narrow for another plant's.
POWER_MARGIN = 0.1  # of a rating
SHORTFALL_MARGIN = 0.05  # of all the energy delivered: what the store may have lacked
SPILL_MARGIN = 0.25  # of all the energy stored: what may not have fitted, being lost in ways that the model lacks


def metered_schedule(case: Case, net_mw: Floats) -> Schedule:
    """The level starts at the initial one and is held within the store."""
    columns = {"charge": np.maximum(-net_mw, 0), "discharge": np.maximum(net_mw, 0), "level": np.zeros(len(net_mw))}
    if case.plant.rule == "machine":
        columns |= {"compressor_on": (net_mw < 0) * 1.0, "expander_on": (net_mw > 0) * 1.0}
    return beside_the_farm(case, levelled(case, Schedule(columns), case.initial_level_mwh, held_within=True))


def beyond_the_margins(case: Case, schedule: Schedule) -> Breach | None:
    """A breach that shows this to be no schedule of the case's plant. Least loads and times are not among those: a
    step's mean output may come from part of the step.
    """
    plant, changes = case.plant, level_changes(case, schedule)
    before = np.append(case.initial_level_mwh, schedule["level"][:-1])
    lacked = schedule["level"] - case.retention * before - changes
    for rule, excess, margin in (
        (
            "output keeps within its rating",
            schedule["discharge"] - plant.top_discharge_mw,
            POWER_MARGIN * plant.discharge_mw,
        ),
        ("charging keeps within its rating", schedule["charge"] - plant.top_charge_mw, POWER_MARGIN * plant.charge_mw),
        ("the store holds what is delivered", lacked.clip(0).cumsum(), SHORTFALL_MARGIN * (-changes).clip(0).sum()),
        ("the store has room for what is bought", (-lacked).clip(0).cumsum(), SPILL_MARGIN * changes.clip(0).sum()),
    ):
        if (over := excess > margin + tolerance(case)).any():
            return Breach(rule, case.market.stamp(int(over.argmax())), float(excess[over.argmax()]))
    powers = Schedule({name: values for name, values in schedule.columns.items() if name not in SWITCHES})
    return next(breaches(case, powers, (limits, line), POWER_MARGIN * min(plant.discharge_mw, plant.charge_mw)), None)
