"""The main window: it lays the parts out, and shows in each what the session holds."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QStackedWidget

from caesgui import APP_NAME
from caesgui.ladder.rungs import Rung
from caesgui.project.project_file import is_project
from caesgui.ui.commands import Command, edit_commands, file_commands, window_commands
from caesgui.ui.controllers.exports import export_from
from caesgui.ui.controllers.imports import Imports
from caesgui.ui.controllers.item_edits import ItemEdits
from caesgui.ui.controllers.kept_appraisals import Appraisals
from caesgui.ui.controllers.ladder_runs import LadderRuns
from caesgui.ui.controllers.open_and_save import OpenAndSave, recent_paths
from caesgui.ui.controllers.outlook_runs import OutlookRuns
from caesgui.ui.controllers.overview import Overview
from caesgui.ui.controllers.recovery import Recovery
from caesgui.ui.controllers.scenario_runs import BID_JOB, ScenarioRuns
from caesgui.ui.controllers.study_runs import StudyRuns
from caesgui.ui.dialogs.prompts import complain, settings
from caesgui.ui.forms.inspector import Inspector
from caesgui.ui.jobs import Jobs
from caesgui.ui.menus import Menus
from caesgui.ui.session import Session
from caesgui.ui.shortcuts import FieldShortcuts
from caesgui.ui.theme import apply_theme
from caesgui.ui.turns import Turns
from caesgui.ui.views.data_view import DataView
from caesgui.ui.views.message import Message
from caesgui.ui.views.overview_view import OverviewView
from caesgui.ui.views.project_tree import ProjectTree
from caesgui.ui.views.scenario_view import ScenarioView, Shown
from caesgui.ui.views.start_page import StartPage
from caesgui.ui.views.status_bar import Status
from caesgui.ui.views.study_view import StudyView
from caesgui.ui.widgets import finish_cell
from solver.errors import CaesError, GapError


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session, self.jobs = Session(self), Jobs(self)
        self.solving = ScenarioRuns(self.session, self.jobs)
        self.projecting = OutlookRuns(self.session, self.jobs)
        self.appraisals = Appraisals(self.session)
        self.overview = Overview(self.session, self.solving, self.projecting, self.appraisals)
        self.overview_view = OverviewView(self.session.setup)
        self._redrawing, self._filling = Turns(self, self.refresh), Turns(self, self._show_form)
        self._problem: CaesError | None = None  # of what is on show
        self.subject: str | None = None  # what the centre shows results of, and Run runs
        self.tree = ProjectTree(self.session, self._is_current)
        self.inspector = Inspector(self.session)
        self.scenario_view, self.data_view, self.message = (
            ScenarioView(self.run, self.fill_gaps),
            DataView(self.value_data),
            Message(),
        )
        self.studying = StudyRuns(self.session, self.jobs)
        self.study_view = StudyView(self.run, lambda: self.studying.check(self.session.selected or ""))
        self.study_view.page.picked.connect(self._open_point, Qt.ConnectionType.QueuedConnection)
        self.climbing, ladder = LadderRuns(self, self.session, self.jobs), self.scenario_view.ladder
        ladder.started.connect(self.run_ladder)
        ladder.cancelled.connect(lambda: self.climbing.cancel(self.subject or ""))
        ladder.page.picked.connect(self._open_rung, Qt.ConnectionType.QueuedConnection)
        self.scenario_view.breakeven.continued.connect(lambda: self.projecting.run(self.subject or ""))
        self.files = OpenAndSave(self, self.session, self.jobs, self.flush)
        self.recovery = Recovery(self, self.session, self.files.may_leave)
        self.editing = ItemEdits(self, self.session)
        self.importing = Imports(self, self.session, self.jobs)
        self.menus = Menus(self, self._commands(), self.flush, self.tree)
        self.start_page = StartPage(self.menus.actions, self.files.open_path)
        self.status = Status(self.jobs, self.solving, self.cancel)
        self._lay_out()
        apply_theme(str(settings().value("theme", "system")), self)  # last, or each widget is styled at every move

        self.session.changed.connect(self.refresh)
        self.session.replaced.connect(self.jobs.stop)
        self.session.undo.indexChanged.connect(self._show_edit_state)
        self.jobs.changed.connect(self.refresh)
        self.solving.changed.connect(self.refresh)
        bids = self.scenario_view.dispatch.bids
        bids.wanted.connect(partial(self.solving.find_bid, bids.page.draw), Qt.ConnectionType.QueuedConnection)
        self.overview.continued.connect(self.refresh)
        self.overview_view.ticked.connect(self.refresh, Qt.ConnectionType.QueuedConnection)
        self.overview_view.opened.connect(self.session.select, Qt.ConnectionType.QueuedConnection)
        self.inspector.typed.connect(self._show_edit_state)
        FieldShortcuts(self, self.menus.actions)
        self.tree.renamed.connect(self.editing.rename)
        self.files.recent_changed.connect(self._show_recent)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._show_recent()
        self.refresh()

    def _commands(self) -> dict[str, Command]:
        session = self.session
        return {
            **file_commands(session, self.files, self.importing),
            **edit_commands(session, self.editing, self.tree.rename_selected, self.inspector),
            **window_commands(self, self.scenario_view.tabs, self.use_theme),
            "example": Command("Open &example", self.open_example),
            "export": Command("E&xport…", self.export, "Ctrl+E", lambda: session.started),
            "run": Command("&Run", self.run, "F5", lambda: session.started),
            "ladder": Command("Solve the l&adder", self.run_ladder, "Ctrl+L", lambda: session.started),
            "cancel": Command(
                "&Cancel", self.cancel, "Ctrl+.", lambda: bool(self.jobs.running) or self.solving.live.is_slow
            ),
        }

    def _lay_out(self) -> None:
        self.data_view.offer([self.menus.actions[key] for key in ("add_files", "locations")])
        self.centre, self.splitter, self.pages = QStackedWidget(), QSplitter(), QStackedWidget()
        for view in (self.message, self.overview_view, self.scenario_view, self.data_view, self.study_view):
            self.centre.addWidget(view)
        for part in (self.tree, self.centre, self.inspector):
            self.splitter.addWidget(part)
        self.splitter.setStretchFactor(1, 1)
        self.splitter.setChildrenCollapsible(False)
        self.splitter.setSizes([195, 800, 345])
        self.pages.addWidget(self.start_page)
        self.pages.addWidget(self.splitter)
        self.setCentralWidget(self.pages)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        room = self.screen().availableGeometry()
        self.resize(min(1440, room.width() - 8), min(900, room.height() - 36))
        for key, restore in (("geometry", self.restoreGeometry), ("panes", self.splitter.restoreState)):
            if isinstance(state := settings().value(key), QByteArray):
                restore(state)

    def _is_current(self, item_id: str) -> bool:
        if item_id in self.session.project.studies:
            return self.studying.standing(item_id)[0]
        return item_id not in self.session.project.scenarios or self.solving.standing(item_id).current is not None

    def refresh(self) -> None:
        project, selected = self.session.project, self.session.selected or ""
        self.inspector.setVisible(bool(selected))
        self.pages.setCurrentIndex(self.session.started)
        self.menus.toolbar.setVisible(self.session.started)
        if selected in project.plants:  # a plant is shown at work in one of its scenarios
            users = project.users_of(selected)
            self.subject = self.subject if self.subject in users else next(iter(users), None)
        else:
            self.subject = selected if selected in project.scenarios else None
        self._problem = None
        if self.subject:
            self._show_scenario(self.subject)
        elif selected in project.studies:
            self._show_study(selected)
        elif selected in project.data:
            self._show_data(selected)
        elif project.scenarios and not selected:
            self.centre.setCurrentWidget(self.overview_view)
            if entries := self.overview.entries():
                self.overview_view.draw(entries)
        else:
            self.centre.setCurrentWidget(self.message)
            self._suggest_next()
        self.tree.refresh()
        is_new = self.inspector.shown != self.session.selected
        self._filling.ask() if is_new else self._filling.take()  # another item's form takes a turn of its own

    def _show_form(self) -> None:
        self.inspector.refresh(self._problem)
        self._show_edit_state()

    def _show_scenario(self, own: str) -> None:
        self.solving.watch(own)
        standing = self.solving.standing(own)
        self.projecting.watch(own, standing.current is not None)
        outlook, solved, start = self.projecting.standing(own), standing.valuation, self.session.start_of(own)
        self._problem = standing.problem or outlook.problem
        shown = Shown(
            self.session.project.scenarios[own],
            standing,
            self.appraisals.of(own, solved, outlook.projection) if solved else None,
            self.climbing.standing(own),
            outlook,
            start.text if start else "",
            self.solving.live.is_loading,
        )
        self.centre.setCurrentWidget(self.scenario_view)
        self.scenario_view.draw(shown)

    def _show_study(self, own: str) -> None:
        current, self._problem = self.studying.standing(own)
        study, outcome = self.session.project.studies[own], self.session.outcomes.get(own)
        self.centre.setCurrentWidget(self.study_view)
        self.study_view.draw(study, outcome, current, self._problem, own in self.jobs.running)

    def _show_data(self, own: str) -> None:
        first = next(iter(self.session.project.users_of(own)), "")
        start = self.session.start_of(first) if first else None
        self.centre.setCurrentWidget(self.data_view)
        self.data_view.draw(self.session.project.data[own], start.text if start else "")
        if start:  # so that its answer is there at the click
            self.solving.watch(first, wants_draft=False)
            if solved := self.solving.standing(first).current:
                _ = self.appraisals.of(first, solved, self.projecting.standing(first).projection).findings

    def _suggest_next(self) -> None:
        project = self.session.project
        if not project.data:
            self.message.tell(
                "Import prices, or drop price files on this window.", ("Import prices…", self.importing.pick)
            )
        else:
            self.message.tell("A scenario puts a plant to work on prices.", ("Add scenario", self.editing.add_scenario))

    def _show_edit_state(self) -> None:
        name = self.files.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – {APP_NAME}" if self.session.started else f"{APP_NAME}[*]")
        self.setWindowModified(self.session.modified)
        self.scenario_view.hold(self.inspector.is_unsettled)
        self.menus.refresh()

    def _show_recent(self) -> None:
        self.start_page.show_recent(recent_paths())
        self.menus.show_recent(self.files.open_path)

    def flush(self) -> None:
        """Treat whatever is being typed as finished."""
        finish_cell(self.tree)
        self.inspector.flush()

    def run(self) -> None:
        """On the overview it confirms the scenarios that are ticked."""
        selected = self.session.selected or ""
        if self.subject:
            self._start(partial(self.solving.run, self.subject))
        elif selected in self.session.project.studies:
            self._start(partial(self.studying.run, selected))
        elif not selected and (chosen := self.overview_view.chosen):
            for own in chosen:
                self._start(partial(self.solving.run, own))
        else:
            self.status.showMessage("Nothing to run: choose a scenario or a study, or tick some in the overview.", 8000)

    def run_ladder(self) -> None:
        if subject := self.subject:
            self.scenario_view.show_ladder()
            self._start(lambda: self.climbing.run(subject, self.solving.standing(subject)))
        else:
            self.status.showMessage("A ladder is of one scenario: choose it first.", 8000)

    def export(self) -> None:
        if not self.session.project.scenarios:
            self.status.showMessage("Nothing to export yet: import prices, and value a plant on them.", 8000)
        elif self._fields_hold("exported"):
            ticked = [] if self.session.selected else self.overview_view.chosen
            export_from(self, self.session, self.jobs, [self.subject] if self.subject else ticked)

    def _fields_hold(self, done: str) -> bool:
        self.flush()
        if refusal := self.inspector.refusal:
            complain(self, f"Nothing was {done}, because a field holds a value that cannot be used.\n\n{refusal}")
        return not refusal

    def _start(self, run: Callable[[], None]) -> None:
        try:
            if self._fields_hold("run"):
                run()
        except CaesError as error:  # the banner has the whole message
            self.status.showMessage(f"Not run: {error.cause}", 8000)
            if isinstance(error, GapError):
                self.fill_gaps()
            else:
                self.inspector.reveal(error.key)

    def _open_point(self, at: str) -> None:
        """A stale study's points are not those of its present scenario."""
        selected = self.session.selected or ""
        if at and selected in self.session.project.studies and self.studying.standing(selected)[0]:
            self.studying.open_point(selected, at)

    def _open_rung(self, rung: str) -> None:
        if rung and self.subject:
            self.climbing.open_rung(self.subject, Rung(rung))

    def fill_gaps(self) -> None:
        if self.subject and (problem := self.solving.standing(self.subject).problem):
            self.importing.offer_filling(self.subject, problem)

    def value_data(self) -> None:
        """From the selected data to its scenario."""
        if users := self.session.project.users_of(self.session.selected or ""):
            self.session.select(users[0])
        else:
            self.editing.add_scenario()

    def cancel(self) -> None:
        """While an import or an export runs behind it, only the job that the status bar names is cancelled."""
        if BID_JOB in self.jobs.running:
            self.scenario_view.dispatch.bids.give_up()
        self.projecting.stop()
        jobs = list(self.jobs.running.values())
        if any(job.precious for job in jobs[:-1]):
            self.jobs.cancel(jobs[-1].key)
        else:
            self.solving.stop()
        self.status.showMessage("Cancelled.", 5000)

    def open_example(self) -> None:
        self.files.open_example()

    def use_theme(self, name: str) -> None:
        settings().setValue("theme", name)
        apply_theme(name, self)
        self._redrawing.ask()

    def _follow_system(self) -> None:
        self.use_theme(str(settings().value("theme", "system")))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        if len(paths) == 1 and is_project(paths[0]):
            self.files.open_path(paths[0])
        elif paths:
            self.importing.start(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        self.projecting.stop()
        self.solving.stop()
        self.jobs.join()
        self.recovery.close()
        self.session.undo.blockSignals(True)  # it clears itself as it is destroyed, and would tell those who read it
        settings().setValue("geometry", self.saveGeometry())
        settings().setValue("panes", self.splitter.saveState())
        event.accept()
