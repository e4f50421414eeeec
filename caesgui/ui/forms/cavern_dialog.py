"""Working out a plant's hours of storage from its cavern."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from caesgui.pages.parts import number, rate
from caesgui.ui.dialogs.prompts import ok_and_cancel
from caesgui.ui.forms.form import Form
from caesgui.ui.forms.form_dialog import FormDialog
from caesgui.ui.widgets import column, label
from solver.errors import InputError
from solver.fields import specs
from solver.inputs.cavern import WALLS, Cavern
from solver.inputs.plant import Plant


class CavernDialog(FormDialog):
    """`plant` has the cavern's hours, once they can be worked out."""

    def __init__(self, parent: QWidget, plant: Plant, cavern: Cavern) -> None:
        super().__init__(parent)
        self.setWindowTitle("Hours of storage from a cavern")
        self.plant, self._before, self.cavern = plant, plant, cavern
        self.form = Form(Cavern, self._commit, lambda _field: {})
        self.hours, self.detail = label(role="figure"), label(wrap=True)
        self.buttons = ok_and_cancel(self, "Set the hours")
        self._usable = False
        self.setLayout(column(self.form, self.hours, self.detail, None, self.buttons, margin=10))
        self.resize(440, 400)
        self.form.show_value(cavern)
        for key in specs(Cavern):
            self.form.editor(key).edited.connect(self._work_out)
        self._work_out()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter finishes a field, so that the hours are seen before they are set."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def accept(self) -> None:
        self.form.flush()
        if self._usable:
            super().accept()

    def _commit(self, changes: dict[str, Any], _text: str, _gesture: object) -> None:
        self.cavern = self.cavern.changed(**changes)
        self.form.show_value(self.cavern)

    def _work_out(self) -> None:
        self._usable = False
        self.hours.setText("–")
        self.detail.setText("")
        if self.form.refusal:
            return
        mw = self._before.discharge_mw
        try:
            hours = self.cavern.hours(mw)
            self.plant = self._before.changed(storage_hours=float(f"{hours:.4g}"))
        except InputError as error:
            self.detail.setText(error.advice if error.key != "storage_hours" else f"Hours of storage: {error.advice}")
            return
        self._usable = True
        (other,) = WALLS.keys() - {self.cavern.walls}
        floor = self._before.min_level_fraction
        self.hours.setText(f"{self.plant.storage_hours:g} hours")
        self.detail.setText(
            f"{number(self.cavern.working_air_kg / 1000)} t of air deliver {number(self.plant.storage_mwh)} MWh at "
            f"{mw:g} MW. If the air {WALLS[other].lower()}, it is {self.cavern.changed(walls=other).hours(mw):.4g} "
            "hours; a real cavern lies between the two."
            + f" The plant's minimum SoC of {rate(floor)} still comes off these hours."
            * bool(floor)
        )
