"""Shows a Page: its parts one below another, or two to a line."""

from itertools import takewhile
from operator import eq
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from caesgui.pages.parts import Chart, Page, Part, Table, Text
from caesgui.ui.charts.chart import ChartWidget
from caesgui.ui.turns import Turns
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
Place = tuple[int, int, int, int]  # in a grid: the line and the side, and how many of each it takes


def _places(page: Page) -> list[Place]:
    places: list[Place] = []
    line = side = 0
    for at, part in enumerate(page):
        paired = side == 1 or (part.half and at + 1 < len(page) and page[at + 1].half)
        places.append((line, side, 1, 1 if paired else 2))
        line, side = (line, 1) if paired and not side else (line + 1, 0)
    return places


class PageView(Scrolling):
    """Widgets are kept from one page to the next, because making a plot costs more than redrawing it.

    A long page is drawn from the top in several turns, so that the window stays live. `top` stands above the page.
    """

    picked = Signal(str)  # a study's point

    def __init__(self, top: QWidget | None = None) -> None:
        self._grid = QGridLayout()
        self._grid.setSpacing(4)
        for at in (0, 1):
            self._grid.setColumnStretch(at, 1)
        super().__init__(holding(column(*[top] * bool(top), self._grid, None, margin=4), "paper"))
        self.widgets: list[Any] = []
        self._places: list[tuple[type, Place]] = []
        self._page: Page = []
        self._spare: list[Any] = []
        self._done = 0
        self._turns = Turns(self, self._go_on)

    def draw(self, page: Page) -> None:
        places = list(zip(map(type, page), _places(page), strict=True))
        same = sum(takewhile(bool, map(eq, places, self._places[: len(self.widgets)])))
        for widget in self.widgets[same:]:
            self._grid.removeWidget(widget)
            widget.hide()
        self._spare += self.widgets[same:]
        self.widgets, self._places, self._page, self._done = self.widgets[:same], places, page, 0
        self._turns.ask()

    def _go_on(self) -> None:
        while self._done < len(self._page):
            if self._turns.is_over:
                self._turns.ask()
                return
            part = self._page[self._done]
            if self._done == len(self.widgets):
                spare = next((each for each in self._spare if isinstance(each, _WIDGETS[type(part)])), None)
                if spare is None:  # making one may take a turn of its own
                    self._spare.append(self.make(part))
                    continue
                self._spare.remove(spare)
                self._grid.addWidget(spare, *self._places[self._done][1])
                spare.show()
                self.widgets.append(spare)
            if isinstance(part, Chart):
                self.widgets[self._done].setFixedHeight(part.height)
            self.widgets[self._done].draw(part)
            self._done += 1

    def make(self, part: Part) -> Any:
        widget = _WIDGETS[type(part)]()
        widget.setParent(self.widget())
        widget.hide()
        if not isinstance(part, Text):
            widget.picked.connect(self.picked)
        return widget
