"""All the scenarios in a table, and below it their charts, or those that are ticked side by side."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from caesgui.pages.comparison import comparison_page
from caesgui.pages.overview_page import Entry, overview_page, overview_table
from caesgui.scenarios.scenario import Setup
from caesgui.ui.theme import is_dark
from caesgui.ui.views.page_view import PageView
from caesgui.ui.views.table_view import TableWidget
from caesgui.ui.widgets import column, holding, label, row
from solver.errors import InputError


class OverviewView(QWidget):
    opened = Signal(str)  # a scenario's id
    ticked = Signal()

    def __init__(self, setup_of: Callable[[str], Setup]) -> None:
        super().__init__()
        self._setup_of = setup_of
        self._drawn: tuple[object, ...] = ()
        self.table = TableWidget(can_tick=True)
        self.table.picked.connect(self.opened)
        self.table.cells.ticks_changed.connect(self.ticked)
        self.all_inputs = QCheckBox("Show every input")
        self.all_inputs.toggled.connect(self.ticked)
        hint = label("Tick two or more to compare them. Double-click one to open it.", "muted")
        tools = row(hint, None, self.all_inputs)
        tools.setContentsMargins(6, 0, 6, 0)
        self.page = PageView(holding(column(self.table, tools, spacing=0)))
        self.setLayout(column(self.page, margin=6))

    @property
    def chosen(self) -> list[str]:
        """In the order in which they were ticked: the first is what the others are set against."""
        return [own for own in self.table.cells.ticks or () if own in self.table.table.points]

    def draw(self, entries: Sequence[Entry]) -> None:
        by_key, setups = {each.key: each for each in entries}, {}
        for own in filter(by_key.__contains__, self.table.cells.ticks or ()):
            with suppress(InputError):  # it has no prices or no plant, as its row says
                setups[own] = self._setup_of(own)
        if self._drawn == (wanted := (entries, list(setups.values()), self.all_inputs.isChecked(), is_dark())):
            return
        if self._drawn[:1] != wanted[:1]:
            hints = ["\n".join([each.problem, *(own.text for own in each.findings)]).strip() for each in entries]
            self.table.cells.hints = hints
            self.table.draw(overview_table(entries))
        self._drawn = wanted
        self.all_inputs.setVisible(len(setups) > 1)
        if len(setups) > 1:
            appraisals = [by_key[own].appraisal for own in setups]
            self.page.draw(comparison_page(list(setups.values()), appraisals, not self.all_inputs.isChecked()))
        else:
            self.page.draw(overview_page(entries))
