"""A scenario's investment case, with news of its forward curves above it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from caesgui.ui.controllers.outlook_runs import OutlookStanding
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import Banner, column


class BreakevenView(QWidget):
    continued = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.banner, self.page = Banner(), PageView()
        layout = column(self.banner, self.page, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def explain(self, standing: OutlookStanding) -> None:
        left = (
            f"{standing.lacking} future {'year is' if standing.lacking == 1 else 'years are'} still to be dispatched."
        )
        if not standing.lacking:
            self.banner.tell("")
        elif standing.problem:
            self.banner.tell(str(standing.problem), "alarm", ("Try again", self.continued.emit))
        elif standing.is_coming:
            self.banner.tell(f"{left} Each case appears as soon as it is whole.", "calm")
        else:
            self.banner.tell(f"Stopped: {left}", "caution", ("Continue", self.continued.emit))
