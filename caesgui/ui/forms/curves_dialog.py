"""Editing the forward curves, with the low, central and high cases side by side."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget

from caesgui.pages.outlook_page import CASE_COLOURS
from caesgui.pages.parts import Axis, Chart, Line, unit
from caesgui.prices.curve_entries import Curves
from caesgui.prices.curve_headings import ENERGY, QUANTITIES
from caesgui.prices.forward_curves import UNNAMED, read_curves
from caesgui.ui.charts.chart import ChartWidget
from caesgui.ui.dialogs.prompts import choose, pick_files
from caesgui.ui.forms.cell_grid import TABLE_FILES
from caesgui.ui.forms.curves_table import COLUMNS, CurvesTable
from caesgui.ui.forms.editors import Editor
from caesgui.ui.forms.grid_dialog import GridDialog
from caesgui.ui.widgets import button, column, finish_cell, label, row
from solver.errors import InputError
from solver.fields import Model, specs
from solver.finance.outlook import CENTRAL, CURVE_KEYS, HIGH, LOW, CurveYear

_HINT = (
    "Yearly means in money of the day; years between them are interpolated. Spread and reserves multiply the "
    "historical prices: 1.5 or 150%. Only the central energy price is needed. Type, paste cells, or paste a whole "
    "table with its headings."
)


def summary(curves: Curves) -> str:
    """Such as '2030 to 2050; low, central, high'."""
    if not (years := [each.year for curve in curves.values() for each in curve]):
        return ""
    span = " to ".join(dict.fromkeys(map(str, (min(years), max(years)))))
    return f"{span}; {', '.join(case for case in CURVE_KEYS if curves.get(case))}"


class CurvesDialog(GridDialog):
    """`curves` are the table's, as they last made sense. The chart shows the quantity under the cursor."""

    table: CurvesTable

    def __init__(self, parent: QWidget, curves: Curves, currency: str) -> None:
        super().__init__(parent, "Forward curves", CurvesTable(curves, currency))
        self.curves, self._currency = curves, currency
        self.import_button, self.chart = button("&Import…", self._import), ChartWidget()
        self.chart.setFixedHeight(190)
        self.chart.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tools, table = row(self.import_button, None, self.buttons), column(self._case_names(), self.table, spacing=2)
        layout = column(label(_HINT, "muted", wrap=True), table, self.banner, self.chart, tools, margin=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resize(1080, 670)
        self.table.read_whole.connect(self._take)
        self.table.currentCellChanged.connect(self._draw)
        self.table.setFocus()
        self.check()

    def _case_names(self) -> QLayout:
        """Each above its columns, which are all equally wide."""
        names = row(spacing=0)
        names.addStretch(1)
        for case in CURVE_KEYS:
            name = label(case.capitalize(), "heading")
            name.setAlignment(Qt.AlignmentFlag.AlignCenter)
            names.addWidget(name, len(QUANTITIES))
        names.addSpacing(self.table.verticalScrollBar().sizeHint().width())
        return names

    def read(self) -> None:
        self.curves = self.table.curves()
        self._draw()

    def _draw(self) -> None:
        at = self.table.currentColumn()
        field = specs(CurveYear)[COLUMNS[at][1] if at > 0 else ENERGY]
        years = [each.year for curve in self.curves.values() for each in curve] or [0]
        span, lines = range(min(years), max(years) + 1), []
        for case in CURVE_KEYS:
            if given := [each for each in self.curves.get(case, ()) if each.at(field.key) is not None]:
                x, y = [each.year - span[0] for each in given], [each.at(field.key) for each in given]
                lines.append(Line(case.capitalize(), x, y, CASE_COLOURS[case], "marked"))
        names = [str(year) * (year % (len(span) // 22 + 1) == 0) for year in span]
        self.chart.draw(Chart(field.label, Axis(categories=names), Axis(unit(field.unit, self._currency)), lines))
        self.chart.setVisible(any(self.curves))

    def _import(self) -> None:
        finish_cell(self.table)
        for path in pick_files(self, "Import forward curves", TABLE_FILES, several=False):
            try:
                self._take(read_curves(path, self._currency))
            except InputError as error:
                self.refuse(error)

    def _take(self, curves: Curves) -> None:
        if UNNAMED in curves:
            case = CENTRAL
            if self.table.cases:
                choices = [each.capitalize() for each in (CENTRAL, LOW, HIGH)]
                case = choose(self, "The table names no case. Which is it?", [*choices, "Cancel"]).lower()
            if case not in CURVE_KEYS:
                return
            curves = {case: curves[UNNAMED]}
        kept = [case for case in self.table.cases if case not in curves]
        self.table.enter(self.table.with_curves(curves))
        if self.fault is None:
            self.banner.tell(f"Read {summary(curves)}." + f" Kept as before: {', '.join(kept)}." * bool(kept), "calm")


class CurvesEditor(Editor):
    """One line for the three curves."""

    wide = True

    def build(self) -> None:
        self._curves: Curves = {}
        self.summary, self.button = label(role="muted", wrap=True), button("Curves…", self._open)
        layout = row(self.button, self.summary)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.button)

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(CURVE_KEYS.values())

    def changes(self) -> dict[str, Any]:
        return {key: self._curves.get(case, ()) for case, key in CURVE_KEYS.items()}

    def show_model(self, model: Model) -> None:
        self._curves = {case: model.at(key) for case, key in CURVE_KEYS.items() if model.at(key)}
        self.summary.setText(summary(self._curves) or "None yet")

    def _open(self) -> None:
        dialog = CurvesDialog(self, self._curves, self.currency)
        if dialog.exec() and dialog.curves != self._curves:
            self._curves = dialog.curves
            self.edited.emit()
        dialog.deleteLater()
