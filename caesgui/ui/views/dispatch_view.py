"""The Dispatch tab."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QTabBar, QToolButton, QWidget

from caesgui.pages.operation_page import operation_page
from caesgui.ui.charts.timeline import Timeline
from caesgui.ui.views.bid_view import BidView
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import column, holding, label, row
from solver.results.result import Result

_ZOOMS = {"Day": 24, "Week": 168, "Month": 730, "All": 1e9}
_BIDS = 2  # the tab


class DispatchView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self.timeline, self.pattern, self.bids = Timeline(), PageView(), BidView()
        self.timeline.picked.connect(self._show_bid)
        self.reading = label(role="muted", wrap=True)
        self.reading.setFixedHeight(2 * self.fontMetrics().height() + 2)
        self.timeline.read_out.connect(self.reading.setText)
        self.zooms = {}
        for text, hours in _ZOOMS.items():
            self.zooms[text] = made = QToolButton()
            made.setText(text)
            made.clicked.connect(partial(lambda hours, _checked=False: self.timeline.zoom(hours), hours))
        self.switch = QTabBar()
        self.switch.setShape(QTabBar.Shape.RoundedSouth)
        self.switch.setDrawBase(False)
        self.switch.setExpanding(False)
        self.switch.addTab("Timeline")
        self.switch.addTab("Day by hour, and modes")
        self.switch.addTab("Bid curve")
        tools = row(self.reading, *self.zooms.values(), spacing=2)
        tools.setStretch(0, 1)
        tools.setContentsMargins(8, 2, 6, 0)
        self._pages = QStackedWidget()
        self._pages.addWidget(holding(column(tools, self.timeline, spacing=0), "paper"))
        self._pages.addWidget(self.pattern)
        self._pages.addWidget(self.bids)
        self.switch.currentChanged.connect(self._redraw)
        self.setLayout(column(self._pages, self.switch, spacing=0))

    def draw(self, result: Result) -> None:
        self._result = result
        self.switch.setTabVisible(_BIDS, not result.case.trading.has_hindsight)
        self._redraw()

    def _show_bid(self, step: int) -> None:
        if self._result and self.switch.isTabVisible(_BIDS):
            self.bids.draw(self._result, step)
            self.switch.setCurrentIndex(_BIDS)

    def _redraw(self) -> None:
        self._pages.setCurrentIndex(self.switch.currentIndex())
        if self._result is None:
            return
        if self.switch.currentIndex() == _BIDS:
            self.bids.draw(self._result)
        elif self.switch.currentIndex():
            self.pattern.draw(operation_page(self._result))
        else:
            self.timeline.draw(self._result)
