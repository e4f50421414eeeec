"""The right of the window: the forms of the selected item."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.price_choice import on_other_data
from caesgui.prices.series import DataSet
from caesgui.project.document import GROUPS, Project
from caesgui.project.first_scenario import with_names_kept_true
from caesgui.rulebooks import listings
from caesgui.scenarios.scenario import SECTIONS, Scenario
from caesgui.studies.sensitivity_study import variable_fields
from caesgui.studies.study import Study
from caesgui.ui.forms.form import Commit, Fields, Form
from caesgui.ui.forms.plant_tools import PlantTools
from caesgui.ui.forms.products_dialog import ProductsDialog
from caesgui.ui.forms.scenario_form import HEAD, ScenarioForm
from caesgui.ui.session import Session
from caesgui.ui.widgets import Banner, Scrolling, button, column, holding, row
from solver.errors import CaesError, InputError
from solver.fields import Model, Spec
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS
from solver.inputs.series_kinds import is_reserve

_OF_PRODUCTS = "products and their terms: ancillary services, reserves, backing, deployed, depth, cap, blocks, mileage"


class Inspector(QWidget):
    """`forms` has one for each group's own fields, and one for each section of a scenario."""

    typed = Signal()  # `is_unsettled` may have changed

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.shown: str | None = None
        self._problem: CaesError | None = None
        self._drawn: tuple[object, ...] = ()
        self._plant_id: str | None = None
        self._data: DataSet | None = None
        self._scenario: Scenario | None = None  # the one selected, or that of the study selected
        self.products_button = button("Products and their terms…", self._edit_products)
        self._products = holding(row(self.products_button, None))
        self.plant_tools, self.sharing = PlantTools(self.flush, self._replace_plant), Banner()
        after = {"plant": holding(column(self.plant_tools, self.sharing, spacing=3)), "operation": self._products}
        self.scenario_form = ScenarioForm(self._commit_of, self._choices, after)
        self.forms: dict[str, Fields] = dict(self.scenario_form.sections)
        self.forms["finance"].usual = Scenario.new(name="New").finance
        self.search = QLineEdit(placeholderText="Find a field (Ctrl+F)", clearButtonEnabled=True)
        self.search.setAccessibleName("Find a field")
        self.search.textChanged.connect(lambda: self.refresh(self._problem))
        self.search.returnPressed.connect(self._go_to_match)
        self._searching = holding(row(self.search))
        self._searching.setContentsMargins(8, 6, 8, 0)
        self._forms = column(self.scenario_form, None, margin=8, spacing=2)
        self.scrolling = Scrolling(holding(self._forms))
        self.setLayout(column(self._searching, self.scrolling, spacing=0))
        self.setMinimumWidth(320)
        for form in self.forms.values():
            self._listen(form)

    def _listen(self, form: Fields) -> None:
        for each in form.rows.values():
            each.editor.edited.connect(self.typed)
            each.editor.typed.connect(self.typed)

    def _add_form(self, name: str, value: Model) -> None:
        """When it is first needed, since making them all would hold up the window's start."""
        title = value.title if isinstance(value, Study) else GROUPS[name] * (name == "data")
        self.forms[name] = form = Form(type(value), self._commit_of(HEAD), self._choices, title)
        self._forms.insertWidget(0, form)
        self._listen(form)

    def _commit_of(self, section: str) -> Commit:
        own: dict[str, Commit] = {HEAD: self._change_item, "plant": self._change_plant}
        change = own.get(section, partial(self._change_section, section))

        def commit(changes: dict[str, Any], text: str, gesture: object) -> None:
            if self._session.project.group_of(self.shown or ""):  # the form of a deleted item stays for a moment
                change(changes, text, gesture)

        return commit

    def flush(self) -> None:
        for form in self.forms.values():
            form.flush()

    def forget(self) -> None:
        """Put back what the fields held before any value that was refused."""
        for form in self.forms.values():
            form.forget()
        self._drawn = ()

    @property
    def refusal(self) -> str:
        return next((form.refusal for form in self.forms.values() if form.refusal), "")

    @property
    def is_unsettled(self) -> bool:
        """Whether some field shows other than the project holds."""
        return any(form.refusal or form.is_typing for form in self.forms.values())

    def find_field(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _go_to_match(self) -> None:
        rows = (each for form in self.forms.values() for each in form.rows.values())
        if found := next((each for each in rows if each.editor.isVisible()), None):
            found.editor.setFocus()

    def refresh(self, problem: CaesError | None) -> None:
        project, selected, self._problem = self._session.project, self._session.selected, problem
        if selected != self.shown:
            self.shown = selected
            self.forget()
            with QSignalBlocker(self.search):
                self.search.clear()
        searched = self.search.text().casefold().split()
        wanted = (project, selected, problem and (problem.key, problem.advice), searched)
        if self._drawn == wanted:
            return
        self._drawn = wanted
        values = self._values(project, selected)
        currency = self._data.info.currency if self._data else "USD"
        section, _, key = problem.key.rpartition(".") if problem else ("", "", "")
        if problem and problem.key.partition(".")[0] == "products":
            section, key = "operation", "services"
        self._show_plant(values.get("plant"), currency, bool(searched))
        for name in values.keys() - self.forms.keys():
            self._add_form(name, values[name])
        for name, form in self.forms.items():
            form.searched = searched
            if name in values:
                at_fault = problem is not None and name == (section or next(iter(values)))
                form.show_value(values[name], currency, (key, problem.advice) if problem and at_fault else ("", ""))
            if isinstance(form, Form):
                form.setVisible(name in values)
            elif name not in values:
                form.put_away()
        is_grouped = HEAD in values or "plant" in values
        self.scenario_form.tidy(searched)
        self.scenario_form.setVisible(is_grouped)
        self._searching.setVisible(is_grouped)
        self._products.setVisible(HEAD in values and all(word in _OF_PRODUCTS for word in searched))

    def _show_plant(self, plant: Model | None, currency: str, is_searching: bool) -> None:
        """And what follows from the plant in the other sections."""
        project, scenario_id = self._session.project, self.shown if self._scenario else None
        others = [own for own in project.users_of(self._plant_id or "") if own != scenario_id] if plant else []
        self.plant_tools.setVisible(plant is not None and not is_searching)
        if scenario_id and others and not is_searching:
            whom = f"'{project.item(others[0]).name}'" if len(others) == 1 else f"{len(others)} other scenarios"
            self.sharing.tell(f"Plant shared with {whom}.", "calm", ("Unshare", self._unshare))
        else:
            self.sharing.tell("")
        if isinstance(plant, Plant):
            self.plant_tools.show_value(self._plant_id or "", plant, currency)
            self.forms["plant"].usual = plant.as_preset(preset=plant.preset) if plant.preset else None
            self.forms["prices"].idle = () if plant.burns_gas else ("gas", "gas_location")

    def _unshare(self) -> None:
        self.flush()
        project, item_id = self._session.project, self.shown or ""
        project, plant_id = project.added("plants", project.plants[self._plant_id or ""])
        scenario = project.scenarios[item_id].changed(plant_id=plant_id)
        self._session.edit("Give the scenario its own plant", project.put("scenarios", item_id, scenario))

    def _values(self, project: Project, selected: str | None) -> dict[str, Model]:
        group = project.group_of(selected)
        self._plant_id, self._scenario, self._data = None, None, next(iter(project.data.values()), None)
        if selected is None or group is None:
            return {}
        item = project.item(selected)
        values = {f"{item.kind} study" if group == "studies" else group: item.info if group == "data" else item}
        if group == "studies" and (scenario := project.scenarios.get(item.scenario_id)):
            self._scenario, self._data = scenario, project.data.get(scenario.data_id or "")
            values = {name: item.filled_in(scenario) for name in values}
        if group == "plants":
            self._plant_id = selected
        elif group == "scenarios":
            self._plant_id, self._scenario, self._data = item.plant_id, item, project.data.get(item.data_id)
            values |= {name: getattr(item, name) for name in SECTIONS if name != "plant"}
        if self._plant_id and self._plant_id in project.plants:
            values["plant"] = project.plants[self._plant_id].plant
        return values

    def reveal(self, key: str) -> QWidget | None:
        """Scroll to the field with this dotted key and put the cursor in it."""
        section, _, name = key.rpartition(".")
        try:
            form = self.forms[section or HEAD]
            editor: QWidget = form.editor(name)
        except KeyError:
            return None
        self.search.clear()
        form.group_of(name).unfold()
        QTimer.singleShot(0, self, lambda: self.scrolling.ensureWidgetVisible(editor))  # once it is laid out
        editor.setFocus()
        return editor

    def _choices(self, field: Spec) -> Mapping[Any, str]:
        if field.refers in GROUPS:
            return {item_id: item.name for item_id, item in self._session.project.group(field.refers).items()}
        if field.refers == "locations":
            return {name: name for data in self._session.project.data.values() for name in data.addresses if name}
        if field.refers == "rulebooks":
            return self._rulebooks()
        if field.refers in ("products", "inputs"):
            products = (self._scenario or Scenario(name="None")).product_list(None, self._data)
            offered = {key: products.label(key) for key in products.on_offer}
            return offered if field.refers == "products" else variable_fields(products.sold_labels)
        reserves = list(filter(is_reserve, self._data.kinds if self._data else ()))
        kinds = {"location": ["energy"], "reserve_region": reserves, "gas_location": ["gas"]}[field.refers]
        return {name: name for kind in kinds for name in (self._data.of_kind(kind) if self._data else ()) if name}

    def _rulebooks(self) -> dict[str, str]:
        scenario, names = self._scenario, {key: each.name for key, each in listings().items()}
        if scenario and scenario.rulebook:
            names[scenario.rulebook.key] = scenario.rulebook.name
        if scenario and self._data and (book := suggested_rulebook(self._data, scenario.prices.location)):
            names[book.key] += " (suggested)"
        return names

    def _edit_products(self) -> None:
        self.flush()
        project, item_id = self._session.project, self.shown or ""
        scenario, plant = project.scenarios[item_id], project.plants.get(self._plant_id or "")
        dialog = ProductsDialog(self, scenario, plant.plant if plant else None, self._data)
        if dialog.exec():  # an import may have landed meanwhile
            self._session.edit("Change products", self._session.project.put("scenarios", item_id, dialog.scenario))
        dialog.deleteLater()

    def _change_item(self, changes: dict[str, Any], text: str, gesture: object) -> None:
        project, item_id = self._session.project, self.shown or ""
        if "name" in changes:
            project = project.renamed(item_id, changes.pop("name") or "")
        item = project.item(item_id)
        if isinstance(item, DataSet):
            item = replace(item, info=item.info.changed(**changes))
        elif data := project.data.get(changes.get("data_id") or ""):
            item = item.changed(**changes, prices=on_other_data(item.prices, self._data, data))
        else:
            item = item.changed(**changes)
        self._edit(text, project.put(project.group_of(item_id) or "", item_id, item), gesture)

    def _change_section(self, section: str, changes: dict[str, Any], text: str, gesture: object) -> None:
        project, item_id = self._session.project, self.shown or ""
        scenario = project.scenarios[item_id]
        scenario = scenario.changed(**{section: getattr(scenario, section).changed(**changes)})
        self._edit(text, project.put("scenarios", item_id, scenario), gesture)

    def _edit(self, text: str, project: Project, gesture: object) -> None:
        self._session.edit(text, with_names_kept_true(self._session.project, project), gesture=gesture)

    def _replace_plant(self, plant_id: str, plant: Plant, text: str) -> None:
        project = self._session.project
        self._session.edit(text, project.put("plants", plant_id, project.plants[plant_id].changed(plant=plant)))

    def _change_plant(self, changes: dict[str, Any], text: str, gesture: object) -> None:
        project, plant_id = self._session.project, self._plant_id
        if plant_id is None:
            raise InputError("There is no plant.", "Choose one.")
        item = project.plants[plant_id]
        old, preset = item.plant, changes.get("preset")
        project = project.put(
            "plants", plant_id, item.changed(plant=old.as_preset(**changes) if preset else old.changed(**changes))
        )
        if preset and old.preset and item.name.rstrip(" 0123456789") == PLANTS[old.preset].label:
            project = project.renamed(plant_id, project.free_name("plants", PLANTS[preset].label, plant_id))
        self._edit(text, project, gesture)
