"""The example project, built from its recipe."""

from caesgui.files import resource
from caesgui.prices.synthetic import synthetic_data
from caesgui.project.document import Project
from caesgui.scenarios.casefile import read_toml
from caesgui.scenarios.scenario import NamedPlant, Scenario
from caesgui.studies.catalogue import STUDIES
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS


def example_project() -> Project:
    recipe = read_toml(resource("example.toml"))
    project, data_id = Project().added("data", synthetic_data(**recipe["prices"]))
    plant_ids = {}
    for key in (key for key, preset in PLANTS.items() if not preset.technology):
        project, plant_ids[key] = project.added("plants", NamedPlant(name=PLANTS[key].label, plant=Plant(preset=key)))
    for scenario in recipe["scenarios"]:
        plant_id = plant_ids[scenario.pop("plant")]
        project, _ = project.added("scenarios", Scenario.new(data_id=data_id, plant_id=plant_id, **scenario))
    for kind, fields in recipe["studies"].items():
        scenario_id = project.named("scenarios", fields.pop("scenario", recipe["scenarios"][0]["name"]), "")
        project, _ = project.with_study(STUDIES[kind](**fields), scenario_id)
    return project
