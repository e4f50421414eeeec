"""The project: an immutable value, so that undoing an edit is going back to the value before it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any
from uuid import uuid4

from caesgui.ladder.ladder_record import Ladder
from caesgui.prices.series import DataSet
from caesgui.project.report_details import ReportDetails
from caesgui.scenarios.scenario import NamedPlant, Scenario, Setup
from caesgui.studies.context import Context
from caesgui.studies.study import Outcome, Study
from solver.analysis.projection import Projection
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Finding
from solver.errors import InputError, suggest
from solver.inputs.plant import Plant

GROUPS = {"data": "Price data", "plants": "Plants", "scenarios": "Scenarios", "studies": "Studies"}


def new_id() -> str:
    return uuid4().hex[:12]


@dataclass(frozen=True)
class Project:
    """Each group maps ids, which never change, to items in the order shown."""

    data: Mapping[str, DataSet] = field(default_factory=dict)
    plants: Mapping[str, NamedPlant] = field(default_factory=dict)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)

    studies: Mapping[str, Study] = field(default_factory=dict)

    report: ReportDetails = field(default_factory=ReportDetails)

    def group(self, name: str) -> Mapping[str, Any]:
        items: Mapping[str, Any] = getattr(self, name)
        return items

    def group_of(self, item_id: str | None) -> str | None:
        return next((name for name in GROUPS if item_id in self.group(name)), None)

    def item(self, item_id: str) -> Any:
        return next(self.group(name)[item_id] for name in GROUPS if item_id in self.group(name))

    @property
    def is_empty(self) -> bool:
        return not any(self.group(name) for name in GROUPS)

    def put(self, group: str, item_id: str, item: Any) -> Project:
        changed: dict[str, Any] = {group: {**self.group(group), item_id: item}}
        return replace(self, **changed)

    def free_name(self, group: str, wanted: str, own_id: str | None = None) -> str:
        taken = {item.name for item_id, item in self.group(group).items() if item_id != own_id}
        names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
        return next(name for name in names if name not in taken)

    def added(self, group: str, item: Any) -> tuple[Project, str]:
        """With a new item, under a name that no other in its group has."""
        item_id = new_id()
        return self.put(group, item_id, _with_name(item, self.free_name(group, item.name))), item_id

    def renamed(self, item_id: str, name: str) -> Project:
        group, name = self.group_of(item_id) or "", name.strip()
        if self.free_name(group, name, item_id) != name:
            raise InputError(f"There is already one called '{name}'.", "Choose another name.", key="name")
        return self.put(group, item_id, _with_name(self.item(item_id), name))

    def users_of(self, item_id: str) -> list[str]:
        """The ids of the items that refer to this one."""
        scenarios = [own for own, each in self.scenarios.items() if item_id in (each.data_id, each.plant_id)]
        return scenarios + [own for own, study in self.studies.items() if study.scenario_id == item_id]

    def without(self, item_id: str) -> Project:
        """What referred to the item stays, and asks for another."""
        groups = {name: {own: item for own, item in self.group(name).items() if own != item_id} for name in GROUPS}
        for own in self.users_of(item_id):
            key = "data_id" if item_id in self.data else "plant_id" if item_id in self.plants else "scenario_id"
            groups[self.group_of(own) or ""][own] = self.item(own).changed(**{key: None})
        return Project(**groups, report=self.report)

    def setup(self, scenario_id: str) -> Setup:
        scenario = self.scenarios[scenario_id]
        if not scenario.data_id or scenario.data_id not in self.data:
            raise InputError("The scenario has no prices.", "Choose price data, or import some.", key="data_id")
        if not scenario.plant_id or scenario.plant_id not in self.plants:
            raise InputError("The scenario has no plant.", "Choose one, or add one.", key="plant_id")
        return Setup(self.data[scenario.data_id], self.plants[scenario.plant_id].plant, scenario)

    def context(self, study_id: str) -> Context:
        study = self.studies[study_id]
        if not study.scenario_id or study.scenario_id not in self.scenarios:
            raise InputError("The study has no scenario.", "Choose one, or add one.", key="scenario_id")
        for group in ("plants", "data"):
            for key, ids in study.referred_ids(group).items():
                if any(own not in self.group(group) for own in ids):
                    raise InputError("Something that the study uses has been deleted.", "Choose again.", key=key)
        return Context(self.setup(study.scenario_id), self.plants, self.data)

    def with_plant(self, plant: Plant, name: str) -> tuple[Project, str]:
        """The project and the id of this plant, which is added unless an equal one is there."""
        found = next((own for own, each in self.plants.items() if each.plant == plant), None)
        return (self, found) if found else self.added("plants", NamedPlant(name=name, plant=plant))

    def with_setup(self, setup: Setup) -> tuple[Project, str]:
        data_id = next((own for own, each in self.data.items() if each is setup.data), None)
        project, data_id = (self, data_id) if data_id else self.added("data", setup.data)
        project, plant_id = project.with_plant(setup.plant, setup.name)
        return project.added("scenarios", setup.scenario.changed(data_id=data_id, plant_id=plant_id))

    def with_study(self, study: Study, scenario_id: str | None) -> tuple[Project, str]:
        return self.added("studies", study.changed(name=study.title, scenario_id=scenario_id))

    def named(self, group: str, name: str | None, flag: str) -> str:
        """The id of the item with this name; with no name, of the only one."""
        ids = {item.name: item_id for item_id, item in self.group(group).items()}
        if name is None and len(ids) == 1:
            return next(iter(ids.values()))
        if name is None:
            listed = ", ".join(f"'{name}'" for name in ids)
            raise InputError(
                f"The project has {len(ids)} {group}.", f"Name one with {flag}: {listed}." if ids else "Add one."
            )
        if name not in ids:
            raise InputError(f"None of the project's {group} is called '{name}'.", suggest(name, ids))
        return ids[name]


def _with_name(item: Any, name: str) -> Any:
    return replace(item, info=item.info.changed(name=name)) if isinstance(item, DataSet) else item.changed(name=name)


@dataclass(frozen=True)
class Document:
    """A project with the results of its last runs, by the id of the item that was run."""

    project: Project = field(default_factory=Project)
    valuations: Mapping[str, Valuation] = field(default_factory=dict)
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    dropped: Mapping[str, Finding] = field(default_factory=dict)  # why an item's stored result was not opened
    ladders: Mapping[str, Ladder] = field(default_factory=dict)
    projections: Mapping[str, Projection] = field(default_factory=dict)
