"""Entering a machine from its datasheet, beside the curves that follow."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from caesgui.pages.machine_page import efficiency_chart, heat_rate_chart
from caesgui.pages.parts import number, percent
from caesgui.ui.charts.chart import ChartWidget
from caesgui.ui.dialogs.prompts import ok_and_cancel
from caesgui.ui.forms.editors import Combo, read_number
from caesgui.ui.widgets import Banner, column, holding, label, row
from solver.errors import InputError, located
from solver.fields import specs
from solver.inputs.datasheet import (
    COMPRESSOR_UNITS,
    ENERGY_RATIO,
    EXPANDER_UNITS,
    FUEL_UNITS,
    ROUND_TRIP,
    Readings,
    with_datasheet,
)
from solver.inputs.plant import NO_LOAD_KEYS, Plant

_HINT = (
    "Give each figure at two loads; neither need be full load. What you leave empty stays as it is. An expander's "
    "energy ratio or round trip is that of a charge at full load."
)


class ReadingsBox(QWidget):
    """A figure at two loads, with its unit."""

    def __init__(self, title: str, rating: str, units: Sequence[str], *more: QWidget) -> None:
        super().__init__()
        self.title, self.unit = title, Combo()
        self.unit.offer({unit: unit for unit in units}, units[0])
        self.unit.setAccessibleName(f"{title}: unit")
        self.loads, self.figures = (QLineEdit("100"), QLineEdit("50")), (QLineEdit(), QLineEdit())
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setColumnMinimumWidth(0, 230)
        grid.addWidget(label(f"Load, % of {rating}"), 0, 0)
        grid.addLayout(row(self.unit, *more), 1, 0)
        for line, (name, pair) in enumerate((("load", self.loads), ("figure", self.figures))):
            for at, edit in enumerate(pair, 1):
                edit.setAccessibleName(f"{title}: {name} {at}")
                grid.addWidget(edit, line, at)
        self.setLayout(column(label(title, "section"), grid, spacing=3))

    def readings(self) -> Readings | None:
        if not any(edit.text().strip() for edit in self.figures):
            return None
        with located(self.title):
            if not all(edit.text().strip() for edit in (*self.loads, *self.figures)):
                raise InputError("Two loads and two figures are needed.", "Fill in all four, or empty both figures.")
            x, y = (read_number(edit.text(), percent=True) for edit in self.loads)
            first, second = (read_number(edit.text().strip().removesuffix("%"), False) for edit in self.figures)
            return Readings(self.unit.chosen(), (x, y), (first, second))


def _in_words(plant: Plant) -> dict[str, str]:
    """The fields that a datasheet sets, by label."""
    labels = {key: field.label for key, field in specs(Plant).items()}
    heat_rate = f"{number(plant.heat_rate_kj_per_kwh)} kJ/kWh {plant.heat_rate_basis.upper()}"
    return {
        labels["heat_rate_kj_per_kwh"]: heat_rate if plant.burns_gas else "none",
        labels["energy_ratio"]: f"{number(1 / plant.efficiency, 3)} ({percent(plant.efficiency, 1)})",
        **{labels[key]: percent(plant.at(key), 1) for key in NO_LOAD_KEYS},
    }


class DatasheetDialog(QDialog):
    """`plant` follows what is typed. The dialog stays open while that cannot be used."""

    def __init__(self, parent: QWidget, plant: Plant) -> None:
        super().__init__(parent)
        self.setWindowTitle("Enter from a datasheet")
        self.plant = self._before = plant
        self.basis, self.banner = Combo(), Banner()
        self.basis.offer(specs(Plant)["heat_rate_basis"].choices or {}, plant.heat_rate_basis)
        self.basis.setAccessibleName("Heat rate basis")
        self.basis.setFixedWidth(66)
        out, into = f"{plant.discharge_mw:g} MW out", f"{plant.charge_mw:g} MW in"
        self.fuel = ReadingsBox("Fuel", out, FUEL_UNITS, self.basis)
        self.expander = ReadingsBox("Expander", out, EXPANDER_UNITS)
        self.expander.unit.setCurrentText(ENERGY_RATIO if plant.burns_gas else ROUND_TRIP)
        self.compressor = ReadingsBox("Compressor", into, COMPRESSOR_UNITS)
        self.outcome = {name: label() for name in _in_words(plant)}
        table = QGridLayout()
        table.setVerticalSpacing(3)
        for at, text in enumerate(("Now", "From the datasheet"), 1):
            table.addWidget(label(text, "muted"), 0, at)
        for line, (name, now) in enumerate(_in_words(plant).items(), 1):
            for at, widget in enumerate((label(name), label(now, "muted"), self.outcome[name])):
                table.addWidget(widget, line, at)
        self.charts, self.buttons = (ChartWidget(), ChartWidget()), ok_and_cancel(self, "OK")
        boxes = (self.fuel, self.expander, self.compressor)
        left = holding(
            column(label(_HINT, "muted", wrap=True), *boxes, label("The plant", "section"), table, self.banner, None)
        )
        left.setFixedWidth(440)
        self.setLayout(column(row(left, column(*self.charts), spacing=12), self.buttons, margin=10))
        self.resize(980, 600)
        for edit in self.findChildren(QLineEdit):
            edit.textChanged.connect(self._follow)
        for combo in self.findChildren(Combo):
            combo.currentIndexChanged.connect(self._follow)
        self._follow()
        (self.fuel if plant.burns_gas else self.expander).figures[0].setFocus()

    def _follow(self) -> None:
        try:
            fuel, expander, compressor = given = [box.readings() for box in (self.fuel, self.expander, self.compressor)]
            self.plant = with_datasheet(self._before, fuel, self.basis.chosen(), expander, compressor)
        except InputError as error:
            self.plant, given, refusal = self._before, [None] * 3, ": ".join(filter(None, (error.place, error.advice)))
        else:
            refusal = ""
        self.banner.tell(refusal, "alarm")
        self.buttons.buttons()[0].setEnabled(not refusal)
        before = _in_words(self._before)
        for name, text in _in_words(self.plant).items():
            self.outcome[name].setText("–" if refusal else "as now" if text == before[name] else text)
        at_fuel, *at_machines = (each.loads if each else () for each in given)
        charts = heat_rate_chart(self.plant, at_fuel), efficiency_chart(self.plant, *at_machines)
        for widget, chart in zip(self.charts, charts, strict=True):
            widget.draw(chart)
        self.charts[0].setVisible(self.plant.burns_gas)
