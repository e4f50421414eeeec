"""The bid curve of any step of a plant without hindsight."""

import numpy as np
from PySide6.QtCore import QDateTime, QTimeZone, Signal
from PySide6.QtWidgets import QDateTimeEdit, QWidget

from caesgui.pages.parts import Text
from caesgui.pages.trading_page import telling_step
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import button, column, label, row
from solver.results.result import Result


class BidView(QWidget):
    """It asks for a curve, and is given its page when that has been worked out."""

    wanted = Signal(object, int)  # a result and a step

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._time: int | None = None  # in UTC, so that it outlasts a change of the step or the span
        self._asked: tuple[Result, int] | None = None
        self._is_cancelled = False
        self.when, self.page = QDateTimeEdit(), PageView()
        self.when.setTimeZone(QTimeZone.utc())  # it holds the market's clock, which the computer's must not shift
        self.when.setDisplayFormat("yyyy-MM-dd HH:mm")
        self.when.setKeyboardTracking(False)
        self.when.setAccessibleName("Start of the step, on the market's clock")
        self.when.dateTimeChanged.connect(self._typed)
        self.earlier, self.later = button("Earlier", lambda: self._move(-1)), button("Later", lambda: self._move(1))
        hint = label("Or double-click a step in the timeline.", role="muted")
        tools = row(self.when, self.earlier, self.later, hint, None)
        tools.setContentsMargins(6, 2, 6, 2)
        self.setLayout(column(tools, self.page, spacing=0))

    def draw(self, result: Result, step: int | None = None) -> None:
        market, self._result = result.case.market, result
        if step is None:
            is_inside = self._time is not None and market.times[0] <= self._time <= market.times[-1]
            step = int(np.searchsorted(market.times, self._time or 0)) if is_inside else telling_step(result)
        self._time = int(market.times[step])
        self.when.blockSignals(True)
        self.when.setDateTime(QDateTime.fromSecsSinceEpoch(self._time + int(market.offsets[step]), QTimeZone.utc()))
        self.when.blockSignals(False)
        if self._asked != (result, step) or self._is_cancelled:
            self._asked, self._is_cancelled = (result, step), False
            self.page.draw([Text(f"Working out the bid of {market.stamp(step)}…")])
            self.wanted.emit(result, step)

    def give_up(self) -> None:
        self._is_cancelled = True
        self.page.draw([Text("Cancelled. Choose a step to work out its bid.")])

    def _typed(self, when: QDateTime) -> None:
        if self._result:
            self.draw(self._result, self._result.case.market.step_at(when.toSecsSinceEpoch()))

    def _move(self, steps: int) -> None:
        if self._asked:
            result, step = self._asked
            self.draw(result, min(max(step + steps, 0), len(result.schedule) - 1))
