"""Putting whole scenarios, prices and plants into a project by name, without disturbing what else it holds."""

from dataclasses import replace

from caesgui.prices.series import DataSet
from caesgui.project.document import Project
from caesgui.scenarios.scenario import Setup
from solver.errors import InputError, suggest
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS


def id_of(project: Project, group: str, name: str) -> str | None:
    return next((own for own, item in project.group(group).items() if item.name == name), None)


def with_data(project: Project, data: DataSet) -> tuple[Project, str]:
    """The project and the id of these prices, which are added unless they are there."""
    same = (own for own, each in project.data.items() if each is data)
    equal = (own for own, each in project.data.items() if each.digest == data.digest)
    found = next(same, None) or next(equal, None)
    return (project, found) if found else project.added("data", data)


def plant_named(project: Project, name: str) -> tuple[Project, str]:
    """One of the project's plants, or else a preset, which is added."""
    if found := id_of(project, "plants", name):
        return project, found
    if name not in PLANTS:
        known = [*(each.name for each in project.plants.values()), *PLANTS]
        raise InputError(f"No plant or preset is called '{name}'.", suggest(name, known))
    return project.with_plant(Plant(preset=name), PLANTS[name].label)


def _with_plant_of(project: Project, setup: Setup, scenario_id: str | None) -> tuple[Project, str]:
    """A plant that another scenario shares is never changed: this scenario gets one of its own."""
    plant = setup.plant
    held = project.scenarios[scenario_id].plant_id if scenario_id else None
    if held and held in project.plants:
        if (before := project.plants[held]).plant == plant:
            return project, held
        if project.users_of(held) == [scenario_id] and before.plant.preset == plant.preset:
            return project.put("plants", held, before.changed(plant=plant)), held
    preset = plant.preset if plant.preset and plant == Plant(preset=plant.preset) else None
    return project.with_plant(plant, PLANTS[preset].label if preset else setup.name)


def with_scenario_as(project: Project, name: str, setup: Setup) -> Project:
    """One that has this name is replaced, and keeps its studies; its results are current only if its inputs are."""
    setup, own = replace(setup, scenario=setup.scenario.changed(name=name)), id_of(project, "scenarios", name)
    project, data_id = with_data(project, setup.data)
    project, plant_id = _with_plant_of(project, setup, own)
    scenario = setup.scenario.changed(data_id=data_id, plant_id=plant_id)
    return project.put("scenarios", own, scenario) if own else project.added("scenarios", scenario)[0]
