"""A scenario's form: the fields that matter first, then the rest in folded groups."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QWidget

from caesgui.scenarios.scenario import SECTIONS, Scenario
from caesgui.ui.forms.editors import Choices
from caesgui.ui.forms.field_group import FieldGroup
from caesgui.ui.forms.form import Commit, Fields
from caesgui.ui.widgets import column, label
from solver.fields import Model, Spec, specs

HEAD = "scenarios"  # the scenario's own fields, beside its sections

FIRST = {
    "prices": ("location", "gas"),
    "plant": ("preset", "discharge_mw", "charge_mw", "storage_hours"),
    "operation": ("market", "services"),
    "finance": ("cost_preset", "capital_cost_per_kw", "discount_rate", "years"),
}
# Each group holds what FIRST leaves of its section, from the field named on to the next group's. So a new field has a
# home without being listed here.
GROUPS = (
    ("Costs, capacity pay, returns", "finance", ""),
    ("Outlook", "outlook", ""),
    ("Contract", "contract", ""),
    ("Debt", "debt", ""),
    ("Tax, fade and replacement", "finance", "tax_rate"),
    ("Dates, gaps and price series", "prices", ""),
    ("Efficiency and running costs", "plant", ""),
    ("Starts, part load and cavern", "plant", "rule"),
    ("Windows and reserve backing", "operation", ""),
    ("Real time and foresight", "trading", ""),
    ("Limits, fees and outages", "limits", ""),
    ("Price impact", "price_impact", ""),
    ("Wind or solar behind a line", "renewable", ""),
    ("Solver", "solver", ""),
    ("Name, price data and plant", HEAD, ""),
)


class ScenarioForm(QWidget):
    """`commit` gives each section's way to change it. `after` has widgets to follow a section's first fields."""

    def __init__(self, commit: Callable[[str], Commit], choices: Choices, after: Mapping[str, QWidget]) -> None:
        super().__init__()
        self.first = FieldGroup()
        self.groups = {title: FieldGroup(title, "group") for title, _, _ in GROUPS}
        self.no_match = label("No field matches. The products' own terms are in their table.", "muted", wrap=True)
        self.sections: dict[str, Fields] = {}
        models: dict[str, type[Model]] = {name: model for name, (_, model) in SECTIONS.items()} | {HEAD: Scenario}
        for name, model in models.items():
            self.sections[name] = Fields(model, commit(name), choices, self._homes(name, model))
            if name in after:
                self.first.add(after[name])
        self.setLayout(column(self.first, *self.groups.values(), self.no_match, spacing=2))

    def _homes(self, section: str, model: type[Model]) -> Callable[[Spec], FieldGroup]:
        keys = list(specs(model))
        starts = [(keys.index(key) if key else 0, title) for title, own, key in GROUPS if own == section]

        def home(field: Spec) -> FieldGroup:
            if field.key in FIRST.get(section, ()):
                return self.first
            return self.groups[max(each for each in starts if each[0] <= keys.index(field.key))[1]]

        return home

    def tidy(self, searched: Sequence[str]) -> None:
        """After its sections have been shown: a group with no row on show goes, and the others say what they hold."""
        rows = [each for section in self.sections.values() for each in section.rows.values() if not each.is_hidden]
        for title, group in self.groups.items():
            own = [each for each in rows if each.group is group]
            group.setVisible(bool(own))
            group.force_open(bool(searched))
            group.tell_count(sum(each.is_set for each in own) * (title != GROUPS[-1][0]))
        self.no_match.setVisible(not rows)
