"""The scenarios that are made for the user, and keeping them true as their data and plant change."""

import re
from contextlib import suppress

from caesgui.project.document import Project
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.starter import Start, usual_name
from solver.errors import InputError
from solver.inputs.presets import PLANTS


def _with_plant_of(project: Project, start: Start) -> tuple[Project, str]:
    plant = start.setup.plant
    return project.with_plant(plant, PLANTS[plant.preset].label if plant.preset else "Plant")


def with_start(project: Project, start: Start, data_id: str, plant_id: str | None = None) -> tuple[Project, str]:
    if plant_id is None:
        project, plant_id = _with_plant_of(project, start)
    return project.added("scenarios", start.setup.scenario.changed(data_id=data_id, plant_id=plant_id))


def is_as_chosen(setup: Setup, start: Start) -> bool:
    """Whether the user has changed nothing of what was chosen for them."""
    own, chosen = setup.scenario, start.setup.scenario
    return (setup.plant, own.prices, own.operation, own.products) == (
        start.setup.plant,
        chosen.prices,
        chosen.operation,
        chosen.products,
    )


def chosen_again(project: Project, scenario_id: str, start: Start) -> Project:
    """The scenario keeps its finance and its other options."""
    before, chosen = project.scenarios[scenario_id], start.setup.scenario
    after, plant_id = _with_plant_of(project, start)
    scenario = before.changed(plant_id=plant_id, prices=chosen.prices, operation=chosen.operation)
    after = with_names_kept_true(project, after.put("scenarios", scenario_id, scenario))
    return after if not before.plant_id or after.users_of(before.plant_id) else after.without(before.plant_id)


def with_names_kept_true(before: Project, after: Project) -> Project:
    """A scenario that is named after its technology and its location follows them."""
    for own, scenario in after.scenarios.items():
        if own in before.scenarios and before.scenarios[own].name == scenario.name:
            with suppress(InputError):  # it lacks its prices or its plant
                old, new = (usual_name(each.setup(own)) for each in (before, after))
                if old != new and re.fullmatch(rf"{re.escape(old)}( \d+)?", scenario.name):
                    after = after.renamed(own, after.free_name("scenarios", new, own))
    return after
