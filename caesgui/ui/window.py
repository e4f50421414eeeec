"""The main window: it lays the parts out, and shows in each what the session holds."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QStackedWidget

from caesgui import APP_NAME
from caesgui.project.project_file import is_project
from caesgui.ui.centre import Centre, Offers, Runs
from caesgui.ui.commands import Command, edit_commands, file_commands, window_commands
from caesgui.ui.controllers.exports import export_from
from caesgui.ui.controllers.imports import Imports
from caesgui.ui.controllers.item_edits import ItemEdits
from caesgui.ui.controllers.ladder_runs import LadderRuns
from caesgui.ui.controllers.open_and_save import OpenAndSave, recent_paths
from caesgui.ui.controllers.outlook_runs import OutlookRuns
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
from caesgui.ui.views.project_tree import ProjectTree
from caesgui.ui.views.start_page import StartPage
from caesgui.ui.views.status_bar import Status
from caesgui.ui.widgets import finish_cell
from solver.errors import CaesError, GapError, InputError


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session, self.jobs = Session(self), Jobs(self)
        self.solving, self.projecting = ScenarioRuns(self.session, self.jobs), OutlookRuns(self.session, self.jobs)
        self.studying, self.climbing = StudyRuns(self.session, self.jobs), LadderRuns(self, self.session, self.jobs)
        self.editing, self.importing = ItemEdits(self, self.session), Imports(self, self.session, self.jobs)
        self._redrawing, self._filling = Turns(self, self.refresh), Turns(self, self._show_form)
        offers = Offers(
            self.run, self.run_ladder, self.fill_gaps, self.value_data, self.importing.pick, self.editing.add_scenario
        )
        self.centre = Centre(
            self.session, self.jobs, Runs(self.solving, self.projecting, self.studying, self.climbing), offers
        )
        self.tree, self.inspector = ProjectTree(self.session, self.centre.is_current), Inspector(self.session)
        self.files = OpenAndSave(self, self.session, self.jobs, self.flush)
        self.recovery = Recovery(self, self.session, self.files.may_leave)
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
            **window_commands(self, self.centre.scenario_view.tabs, self.use_theme),
            "example": Command("Open &example", self.files.open_example),
            "export": Command("E&xport…", self.export, "Ctrl+E", lambda: session.started),
            "run": Command("&Run", self.run, "F5", lambda: session.started),
            "ladder": Command("Solve the l&adder", self.run_ladder, "Ctrl+L", lambda: session.started),
            "cancel": Command(
                "&Cancel", self.cancel, "Ctrl+.", lambda: bool(self.jobs.running) or self.solving.live.is_slow
            ),
        }

    def _lay_out(self) -> None:
        self.centre.data_view.offer([self.menus.actions[key] for key in ("add_files", "locations")])
        self.splitter, self.pages = QSplitter(), QStackedWidget()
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

    def refresh(self) -> None:
        self.inspector.setVisible(bool(self.session.selected))
        self.pages.setCurrentIndex(self.session.started)
        self.menus.toolbar.setVisible(self.session.started)
        self.centre.refresh()
        self.tree.refresh()
        is_new = self.inspector.shown != self.session.selected
        self._filling.ask() if is_new else self._filling.take()  # another item's form takes a turn of its own

    def _show_form(self) -> None:
        self.inspector.refresh(self.centre.problem)
        self._show_edit_state()

    def _show_edit_state(self) -> None:
        name = self.files.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – {APP_NAME}" if self.session.started else f"{APP_NAME}[*]")
        self.setWindowModified(self.session.modified)
        for view in (self.centre.scenario_view, self.centre.study_view):
            view.hold(self.inspector.is_unsettled)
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
        if self.centre.subject:
            self._start(partial(self.solving.run, self.centre.subject))
        elif selected in self.session.project.studies:
            self._start(partial(self.studying.run, selected))
        elif not selected and (chosen := self.centre.overview_view.chosen):
            for own in chosen:
                self._start(partial(self.solving.run, own))
        else:
            self.status.showMessage("Nothing to run: choose a scenario or a study, or tick some in the overview.", 8000)

    def run_ladder(self) -> None:
        if subject := self.centre.subject:
            self.centre.scenario_view.show_ladder()
            self._start(lambda: self.climbing.run(subject, self.solving.standing(subject)))
        else:
            self.status.showMessage("A ladder is of one scenario: choose it first.", 8000)

    def export(self) -> None:
        if not self.session.project.scenarios:
            self.status.showMessage("Nothing to export yet: import prices, and value a plant on them.", 8000)
        elif not self._fields_hold("exported"):
            return
        elif self.centre.subject and (problem := self.centre.problem) and isinstance(problem, InputError):
            complain(self, f"The scenario cannot be exported yet.\n\n{problem.advice}")
            self.inspector.reveal(problem.key)
        else:
            ticked = [] if self.session.selected else self.centre.overview_view.chosen
            export_from(self, self.session, self.jobs, [self.centre.subject] if self.centre.subject else ticked)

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

    def fill_gaps(self) -> None:
        if self.centre.subject and (problem := self.solving.standing(self.centre.subject).problem):
            self.importing.offer_filling(self.centre.subject, problem)

    def value_data(self) -> None:
        """From the selected data to its scenario."""
        if users := self.session.project.users_of(self.session.selected or ""):
            self.session.select(users[0])
        else:
            self.editing.add_scenario()

    def cancel(self) -> None:
        """While an import or an export runs behind it, only the job that the status bar names is cancelled."""
        if BID_JOB in self.jobs.running:
            self.centre.scenario_view.dispatch.bids.give_up()
        self.projecting.stop()
        jobs = list(self.jobs.running.values())
        if any(job.precious for job in jobs[:-1]):
            self.jobs.cancel(jobs[-1].key)
        else:
            self.solving.stop()
        self.status.showMessage("Cancelled.", 5000)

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
