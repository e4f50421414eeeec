"""Below a plant's fields: its datasheet, its cavern, and the sources of its preset."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QWidget

from caesgui.report.assumptions import preset_table
from caesgui.ui.forms.cavern_dialog import CavernDialog
from caesgui.ui.forms.datasheet_dialog import DatasheetDialog
from caesgui.ui.forms.sources_table import SourcesTable
from caesgui.ui.widgets import button, column, label, row
from solver.inputs.cavern import Cavern
from solver.inputs.plant import Plant


class SourcesDialog(QDialog):
    def __init__(self, parent: QWidget, plant: Plant, currency: str) -> None:
        super().__init__(parent)
        found = preset_table(plant, currency)
        self.setWindowTitle(found.title)
        self.table = SourcesTable(found.columns)
        self.table.fill(
            [[each.text(cell) for each, cell in zip(found.columns, line, strict=True)] for line in found.rows]
        )
        self.setLayout(column(self.table, row(None, button("Close", self.accept)), margin=10))
        self.resize(980, 600)


class PlantTools(QWidget):
    """`flush` finishes what is being typed, and `change` takes a plant's id, its new value and a name for the edit."""

    def __init__(self, flush: Callable[[], None], change: Callable[[str, Plant, str], None]) -> None:
        super().__init__()
        self._flush, self._change = flush, change
        self._plant_id, self._plant, self._currency = "", Plant(preset="battery"), "USD"
        self._cavern = Cavern()  # as last typed
        self.datasheet = button("Datasheet…", self._enter_datasheet)
        self.cavern = button("Cavern…", self._enter_cavern)
        self.sources = button("Sources…", self._show_sources)
        self.assumed = label(role="muted", wrap=True)
        self.setLayout(column(row(self.datasheet, self.cavern, self.sources, None), self.assumed, spacing=3))

    def show_value(self, plant_id: str, plant: Plant, currency: str) -> None:
        self._plant_id, self._plant, self._currency, assumed = plant_id, plant, currency, plant.assumed
        self.datasheet.setVisible(plant.rule == "machine")
        self.cavern.setVisible(plant.is_caes)
        self.sources.setVisible(plant.preset is not None)
        self.assumed.setText(f"Our assumptions: {'; '.join(assumed)}.")
        self.assumed.setVisible(bool(assumed))

    def _enter_datasheet(self) -> None:
        self._flush()
        plant_id, dialog = self._plant_id, DatasheetDialog(self, self._plant)
        if dialog.exec():  # an import may have changed the selection meanwhile
            self._change(plant_id, dialog.plant, "Enter a datasheet")
        dialog.deleteLater()

    def _enter_cavern(self) -> None:
        self._flush()
        plant_id, dialog = self._plant_id, CavernDialog(self, self._plant, self._cavern)
        if dialog.exec():
            self._change(plant_id, dialog.plant, "Set the hours from a cavern")
        self._cavern = dialog.cavern
        dialog.deleteLater()

    def _show_sources(self) -> None:
        self._flush()
        dialog = SourcesDialog(self, self._plant, self._currency)
        dialog.exec()
        dialog.deleteLater()
