"""A study's outcome."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from caesgui.studies.study import Outcome, Study
from caesgui.ui.theme import is_dark
from caesgui.ui.views.message import Message
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import Banner, Veil, column
from solver.errors import CaesError


class StudyView(QWidget):
    def __init__(self, run: Callable[[], object], check: Callable[[], object]) -> None:
        super().__init__()
        self._run, self._check = ("Run", run), ("Check with SCIP", check)
        self.banner, self.page, self.message = Banner(), PageView(), Message()
        self._drawn: tuple[Outcome, bool] | None = None
        self.veil = Veil(self.page)
        self._is_current = self._is_unsettled = False
        layout = column(self.banner, self.page, self.message, margin=6, spacing=4)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def hold(self, is_unsettled: bool) -> None:
        """While a field shows what the outcome was not worked out on, the outcome looks stale."""
        self._is_unsettled = is_unsettled
        self.veil.setVisible(is_unsettled or not self._is_current)

    def draw(
        self, study: Study, outcome: Outcome | None, current: bool, problem: CaesError | None, running: bool
    ) -> None:
        self.page.setVisible(outcome is not None)
        self.message.setVisible(outcome is None)
        run = None if running else self._run
        self.message.tell(
            f"Running '{study.name}'…" if running else f"Set the study up on the right, then run '{study.name}'.", run
        )
        if problem:
            self.banner.tell(str(problem), "alarm")
        elif current:
            self.banner.tell(
                "Click a point, or double-click a row, to open it as a scenario.",
                "calm",
                None if running else self._check,
            )
        elif outcome and outcome.is_of_older_model:
            self.banner.tell("This outcome is out of date: an older model made it.", "caution", run)
        else:
            self.banner.tell("The inputs have changed since this study was run." if outcome else "", "caution", run)
        self._is_current = current
        self.hold(self._is_unsettled)
        if outcome and self._drawn != (outcome, is_dark()):
            self._drawn = (outcome, is_dark())
            self.page.draw(outcome.own_page)
