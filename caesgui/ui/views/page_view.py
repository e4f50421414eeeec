"""Shows a Page: its parts one below another, or two to a line."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout

from caesgui.pages.parts import Chart, Page, Part, Table, Text
from caesgui.ui.charts.chart import ChartWidget
from caesgui.ui.views.table_view import TableWidget
from caesgui.ui.widgets import Scrolling, column, holding, label, row, styled


class TextWidget(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.words = label(wrap=True)
        self.setLayout(row(self.words, margin=6))

    def draw(self, text: Text) -> None:
        self.words.setText(text.text)
        styled(self.words, "heading" if text.leads else "")
        styled(self, "caution" if text.warning else "calm" if text.leads else "")


_WIDGETS: dict[type, Any] = {Text: TextWidget, Table: TableWidget, Chart: ChartWidget}


class PageView(Scrolling):
    """Widgets are kept from one page to the next, because making a plot costs more than redrawing it."""

    picked = Signal(str)  # a study's point

    def __init__(self) -> None:
        self._grid = QGridLayout()
        self._grid.setSpacing(4)
        for at in (0, 1):
            self._grid.setColumnStretch(at, 1)
        super().__init__(holding(column(self._grid, None, margin=4), "paper"))
        self.widgets: list[Any] = []
        self._shape: list[tuple[type, bool]] = []

    def draw(self, page: Page) -> None:
        shape = [(type(part), part.half) for part in page]
        if shape != self._shape:
            self._shape = shape
            self._arrange(page)
        for widget, part in zip(self.widgets, page, strict=True):
            if isinstance(part, Chart):
                widget.setFixedHeight(part.height)
            widget.draw(part)

    def _arrange(self, page: Page) -> None:
        spare, self.widgets = self.widgets, []
        for widget in spare:
            self._grid.removeWidget(widget)
        line = side = 0
        for at, part in enumerate(page):
            widget = next((each for each in spare if isinstance(each, _WIDGETS[type(part)])), None)
            if widget is None:
                widget = self.make(part)
            else:
                spare.remove(widget)
            paired = side == 1 or (part.half and at + 1 < len(page) and page[at + 1].half)
            self._grid.addWidget(widget, line, side, 1, 1 if paired else 2)
            line, side = (line, 1) if paired and not side else (line + 1, 0)
            self.widgets.append(widget)
        for widget in spare:
            widget.hide()
            widget.deleteLater()

    def make(self, part: Part) -> Any:
        widget = _WIDGETS[type(part)]()
        if not isinstance(part, Text):
            widget.picked.connect(self.picked)
        return widget
