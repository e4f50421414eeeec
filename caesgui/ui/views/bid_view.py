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
        self._shown: tuple[Result, int] | None = None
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
        market, step = result.case.market, self._same_time(result) if step is None else step
        self.when.blockSignals(True)
        self.when.setDateTime(
            QDateTime.fromSecsSinceEpoch(int(market.times[step] + market.offsets[step]), QTimeZone.utc())
        )
        self.when.blockSignals(False)
        if self._shown != (result, step) or self._is_cancelled:
            self._shown, self._is_cancelled = (result, step), False
            self.page.draw([Text(f"Working out the bid of {market.stamp(step)}…")])
            self.wanted.emit(result, step)

    def _same_time(self, result: Result) -> int:
        """The step on show outlasts a change of the time step or the span, if the new result has its time."""
        times = result.case.market.times
        if self._shown and times[0] <= (time := self._shown[0].case.market.times[self._shown[1]]) <= times[-1]:
            return int(np.searchsorted(times, time))
        return telling_step(result)

    def give_up(self) -> None:
        self._is_cancelled = True
        self.page.draw([Text("Cancelled. Choose a step to work out its bid.")])

    def _typed(self, when: QDateTime) -> None:
        if self._shown:
            result = self._shown[0]
            self.draw(result, result.case.market.step_at(when.toSecsSinceEpoch()))

    def _move(self, steps: int) -> None:
        if self._shown:
            result, step = self._shown
            self.draw(result, min(max(step + steps, 0), len(result.schedule) - 1))
