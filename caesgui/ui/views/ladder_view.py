"""A scenario's ladder, filling in as it is solved."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from caesgui.ladder.ladder_page import ladder_page
from caesgui.ladder.ladder_rows import Counted, rows_of
from caesgui.ladder.rungs import Rung
from caesgui.ui.controllers.ladder_runs import LadderStanding
from caesgui.ui.theme import is_dark
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import Banner, Veil, column
from solver.finance.terms import Finance
from solver.results.result import Result


class LadderView(QWidget):
    started = Signal()
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.banner, self.page = Banner(), PageView()
        self._drawn: tuple[object, ...] = ()
        self.veil = Veil(self.page)
        layout = column(self.banner, self.page, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def draw(
        self, standing: LadderStanding, finance: Finance, confirmed: Result | None, counted: Counted | None
    ) -> None:
        if self._drawn == (wanted := (standing, finance, confirmed, counted, is_dark())):
            return
        self._drawn = wanted
        ladder = None if standing.is_solving and not standing.is_current else standing.ladder
        self._explain(standing)
        self.veil.setVisible(ladder is not None and not standing.is_current)
        self.page.draw(
            ladder_page(ladder, rows_of(ladder, finance, confirmed, counted), is_solving=standing.is_solving)
        )

    def _explain(self, standing: LadderStanding) -> None:
        ladder, start = standing.ladder, self.started.emit
        done = len(ladder.rungs) if ladder and standing.is_current else 0
        if standing.is_solving:
            self.banner.tell(
                f"Solving rung {min(done + 1, len(Rung))} of {len(Rung)}…", "calm", ("Cancel", self.cancelled.emit)
            )
        elif ladder is None:
            text = "The ladder leads from the papers' figure to what the finance counts on, one solve at a time."
            self.banner.tell(
                standing.dropped or text, "caution" if standing.dropped else "calm", ("Solve the ladder", start)
            )
        elif not standing.is_current:
            why = "an older model made it" if ladder.is_of_older_model else "the inputs have changed"
            self.banner.tell(f"This ladder is out of date: {why}.", "caution", ("Solve the ladder", start))
        elif not ladder.is_whole:
            self.banner.tell(f"Stopped after {done} of {len(Rung)} rungs.", "caution", ("Continue", start))
        elif not ladder.is_settled:
            self.banner.tell("A rung could not be solved: the reason is below.", "caution", ("Try again", start))
        else:
            self.banner.tell("Double-click a rung in the table to open it as a scenario.", "calm")
