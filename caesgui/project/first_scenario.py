"""The scenarios that are made for the user, and keeping them true as their data and plant change."""

import re
from contextlib import suppress

from caesgui.project.document import Project
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.starter import Start, usual_name
from solver.errors import InputError
from solver.finance.terms import COST_KEYS
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS


def _label(plant: Plant) -> str:
    return PLANTS[plant.preset].label if plant.preset else "Plant"


def _with_plant_of(project: Project, start: Start) -> tuple[Project, str]:
    return project.with_plant(start.setup.plant, _label(start.setup.plant))


def with_start(project: Project, start: Start, data_id: str, plant_id: str | None = None) -> tuple[Project, str]:
    if plant_id is None:
        project, plant_id = _with_plant_of(project, start)
    return project.added("scenarios", start.setup.scenario.changed(data_id=data_id, plant_id=plant_id))


def is_as_chosen(setup: Setup, start: Start) -> bool:
    """Whether the user has changed nothing of what was chosen for them, and has put no cost on that plant."""

    def choices(of: Setup) -> tuple[object, ...]:
        own = of.scenario
        return of.plant, own.prices, own.operation, own.products, [own.finance.at(key) for key in COST_KEYS]

    return choices(setup) == choices(start.setup)


def _is_left_over(project: Project, plant_id: str) -> bool:
    """Whether it is a preset under its own name that nothing uses."""
    held = project.plants[plant_id]
    is_studied = any(
        plant_id in ids for each in project.studies.values() for ids in each.referred_ids("plants").values()
    )
    return held.name == _label(held.plant) and not is_studied and not project.users_of(plant_id)


def chosen_again(project: Project, scenario_id: str, start: Start) -> Project:
    """The scenario keeps its finance and its other options."""
    before, chosen = project.scenarios[scenario_id], start.setup.scenario
    after, plant_id = _with_plant_of(project, start)
    scenario = before.changed(plant_id=plant_id, prices=chosen.prices, operation=chosen.operation)
    after = with_names_kept_true(project, after.put("scenarios", scenario_id, scenario))
    return after.without(before.plant_id) if before.plant_id and _is_left_over(after, before.plant_id) else after


def with_names_kept_true(before: Project, after: Project) -> Project:
    """A scenario that is named after its technology and its location follows them."""
    for own, scenario in after.scenarios.items():
        if own in before.scenarios and before.scenarios[own].name == scenario.name:
            with suppress(InputError):  # it lacks its prices or its plant
                old, new = (usual_name(each.setup(own)) for each in (before, after))
                if old != new and re.fullmatch(rf"{re.escape(old)}( \d+)?", scenario.name):
                    after = after.renamed(own, after.free_name("scenarios", new, own))
    return after
