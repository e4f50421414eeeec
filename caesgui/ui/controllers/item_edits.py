"""Adding, renaming, duplicating and deleting the project's items."""

from functools import partial

from PySide6.QtWidgets import QWidget

from caesgui.project.document import Project
from caesgui.project.first_scenario import with_start
from caesgui.scenarios.scenario import NamedPlant, Scenario
from caesgui.scenarios.starter import starter
from caesgui.studies.catalogue import STUDIES
from caesgui.ui.dialogs.prompts import choose, complain, wait_for
from caesgui.ui.session import Session
from solver.errors import InputError
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS


def with_plant(project: Project, preset: str = "conventional-caes") -> tuple[Project, str]:
    return project.added("plants", NamedPlant(name=PLANTS[preset].label, plant=Plant(preset=preset)))


class ItemEdits:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window = window
        self._session = session

    def add_plant(self, preset: str) -> None:
        self._session.edit("Add plant", *with_plant(self._session.project, preset))

    def add_scenario(self) -> None:
        """On the data or the plant that is selected, and otherwise on the newest data."""
        project, around = self._session.project, self._session.selected or ""
        if around in project.scenarios:
            around = project.scenarios[around].data_id or ""
        data_id = around if around in project.data else next(reversed(list(project.data)), None)
        plant_id = around if around in project.plants else None
        if data_id is None:
            project, plant_id = (project, plant_id) if plant_id else with_plant(project)
            self._session.edit(
                "Add scenario", *project.added("scenarios", Scenario.new(name="Scenario", plant_id=plant_id))
            )
            return
        plant = project.plants[plant_id].plant if plant_id else None
        start = wait_for(self._window, "Choosing…", partial(starter, project.data[data_id], plant))
        project, own = with_start(self._session.project, start, data_id, plant_id)
        self._session.note_start(own, start)
        self._session.edit("Add scenario", project, own)

    def add_study(self, kind: str) -> None:
        project, selected = self._session.project, self._session.selected or ""
        if selected in project.studies:
            selected = project.studies[selected].scenario_id or ""
        scenario_id = selected if selected in project.scenarios else next(iter(project.scenarios), None)
        self._session.edit("Add study", *project.with_study(STUDIES[kind](), scenario_id))

    def rename(self, item_id: str, name: str) -> None:
        try:
            self._session.edit("Rename", self._session.project.renamed(item_id, name))
        except InputError as error:
            complain(self._window, error.advice)
        self._session.changed.emit()

    def duplicate(self) -> None:
        project, selected = self._session.project, self._session.selected
        if selected and (group := project.group_of(selected)):
            item = project.item(selected)
            self._session.edit(f"Duplicate {item.name}", *project.added(group, item))

    def delete(self) -> None:
        project, selected = self._session.project, self._session.selected
        if selected is None:
            return
        name = project.item(selected).name
        if users := project.users_of(selected):
            names = ", ".join(f"'{project.item(user).name}'" for user in users)
            question = f"'{name}' is used by {names}, which cannot be run again until given another."
            if choose(self._window, question, ["Delete", "Cancel"]) != "Delete":
                return
            project = self._session.project  # an import may have landed meanwhile
        siblings = [other for other in project.group(project.group_of(selected) or "") if other != selected]
        self._session.edit(f"Delete {name}", project.without(selected), next(iter(siblings or users), None))
