"""Which method an engine uses for a case. Nothing here imports a solver."""

import numpy as np

from solver.errors import InputError, suggest
from solver.inputs.case import Case
from solver.inputs.services import SPINNING, STANDBY, Service

ENGINES = ("scip", "fast")
METHODS = {
    "scip": "CVXPY with SCIP",
    "dynamic": "Exact dynamic programme",
    "general": "General dynamic programme",
    "highs": "CVXPY with HiGHS",
}
PROGRAMMES = ("dynamic", "general")
STOCHASTIC = "stochastic"

Programme = tuple[str, str]  # a method and a rule


def check_engine(engine: str) -> None:
    if engine not in ENGINES:
        raise InputError(f"'{engine}' is not an engine.", suggest(engine, ENGINES))


def method_for(case: Case, engine: str) -> str:
    check_engine(engine)
    if engine == "scip":
        return "scip"
    if case.options.limits.max_cycles_per_day is not None or any(service.has_blocks for service in case.services):
        return "highs"
    if _depends_on_level_alone(case):
        return "dynamic"
    return "general" if case.plant.rule == "machine" else "highs"


def programmes_for(case: Case) -> list[Programme]:
    """The dynamic programmes that the fast engine may use on a case."""
    rule = case.plant.rule
    is_general = method_for(case, "fast") == "general" or (rule == "machine" and case.services and case.has_two_steps)
    bids = case.trading.is_live and not case.trading.has_hindsight
    return [("dynamic", rule), *[("general", "machine")] * bool(is_general), *[(STOCHASTIC, "machine")] * bids]


def _depends_on_level_alone(case: Case) -> bool:
    """Whether a step's earnings follow from its mode and its change of level."""
    options, plant = case.options, case.plant
    if options.limits.has_least_times or options.renewable.is_on or plant.bands:
        return False
    if plant.rule != "machine":
        return not case.services and not options.price_impact.is_on
    return all(map(_takes_what_room_is_left, case.services))


def _takes_what_room_is_left(service: Service) -> bool:
    """Whether a machine sells all that it can of it whenever it pays, and is otherwise unaffected."""
    if service.has_depth or service.owed_mw is not None or np.any(np.isfinite(service.most_mw) & (service.price > 0)):
        return False
    return all(
        leg.role in (SPINNING, STANDBY) and not np.any(leg.backing_hours) and not np.any(leg.flowing)
        for leg in service.legs
    )
