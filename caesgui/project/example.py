"""The example project: built from its recipe, and as it ships, with its results."""

from caesgui.files import resource
from caesgui.prices.synthetic import synthetic_history
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.scenarios.casefile import read_toml
from caesgui.scenarios.scenario import NamedPlant, Scenario
from caesgui.studies.catalogue import STUDIES
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS

SOLVED = "example.caes"  # made by installer/solve_example.py


def example_document() -> Document:
    """With its results, so that its charts wait for no solver to be compiled. They are audited as any project's are."""
    return project_file.load(resource(SOLVED))


def example_project() -> Project:
    recipe = read_toml(resource("example.toml"))
    project, data_id = Project().added("data", synthetic_history(**recipe["prices"]))
    plant_ids = {}
    for key in (key for key, preset in PLANTS.items() if not preset.technology):
        project, plant_ids[key] = project.added("plants", NamedPlant(name=PLANTS[key].label, plant=Plant(preset=key)))
    for scenario in recipe["scenarios"]:
        if isinstance(plant := scenario.pop("plant"), str):
            plant_id = plant_ids[plant]
        else:
            project, plant_id = project.added("plants", NamedPlant(name=plant.pop("name"), plant=Plant(**plant)))
        project, _ = project.added("scenarios", Scenario.new(data_id=data_id, plant_id=plant_id, **scenario))
    for kind, fields in recipe["studies"].items():
        scenario_id = project.named("scenarios", fields.pop("scenario", recipe["studied"]), "")
        project, _ = project.with_study(STUDIES[kind](**fields), scenario_id)
    return project
