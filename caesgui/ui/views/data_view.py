"""A data set: what it holds, and pictures of one series."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from caesgui.pages.data_page import data_page, series_charts
from caesgui.pages.parts import Page, Text
from caesgui.prices.series import DataSet
from caesgui.ui.forms.editors import Combo
from caesgui.ui.theme import is_dark
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import Banner, button, column, label, row
from solver.errors import CaesError


class DataView(QWidget):
    def __init__(self, go_on: Callable[[], object]) -> None:
        super().__init__()
        self._data: DataSet | None = None
        self._dark = is_dark()
        self.picker, self.banner, self.page = Combo(), Banner(), PageView()
        self.picker.setAccessibleName("Series to plot")
        self.picker.currentIndexChanged.connect(self._redraw)
        self.go_on = button("Value a plant here", go_on, "primary")
        self._tools = row(label("Plot"), self.picker, self.go_on)
        self.setLayout(column(self._tools, self.banner, self.page, margin=6))

    def offer(self, actions: list[QAction]) -> None:
        for action in actions:
            made = QToolButton()
            made.setDefaultAction(action)
            self._tools.insertWidget(self._tools.count() - 1, made)

    def draw(self, data: DataSet, chosen: str = "") -> None:
        """`chosen` says what its scenario is."""
        self.banner.tell(chosen, "calm")
        if data is self._data and is_dark() == self._dark:
            return
        self.go_on.setEnabled(bool(data.locations))
        same = self._data is not None and data.series is self._data.series
        self._data, self._dark = data, is_dark()
        first_energy = next((at for at, series in enumerate(data.series) if series.info.kind == "energy"), 0)
        titles = {at: series.info.title for at, series in enumerate(data.series)}
        self.picker.offer(titles, self.picker.chosen() if same else first_energy)
        self._redraw()

    def _redraw(self) -> None:
        if self._data is None:
            return
        charts: Page = []
        try:
            if self._data.series:
                charts = series_charts(self._data, self._data.series[self.picker.chosen()])
        except CaesError as error:
            charts = [Text(str(error), warning=True)]
        self.page.draw([*data_page(self._data), *charts])
