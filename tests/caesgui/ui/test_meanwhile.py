"""A job may land at any moment: while a dialog is open, a field is half typed, or the user is leaving."""

import os
import shutil
import subprocess
import sys
import threading
from contextlib import suppress

import psutil
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from caesgui.prices import importer
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.scenarios.scenario import Scenario
from caesgui.ui.controllers import exports
from caesgui.ui.controllers.item_edits import with_plant
from caesgui.ui.views.table_view import TableWidget
from solver.analysis.valuation import value
from solver.errors import Cancelled
from tests.making import ROOT, case


def prices(folder, *places):
    rows = [f"2025-01-01T0{hour}:00:00Z,{place},{10 * hour},3\n" for place in places for hour in range(4)]
    (path := folder / f"{''.join(places)}.csv").write_text("timestamp,location,energy,gas\n" + "".join(rows))
    return path


class Imports:
    """Real imports, in the job's own thread, that end when the test lets them."""

    def __init__(self, user, monkeypatch):
        self.user, self.jobs, self.gate = user, user.window.jobs, threading.Event()
        start = self.jobs.start

        def gated(key, label, work, *rest, **more):
            def held(runner):
                while not self.gate.wait(0.01):
                    runner.check()
                return work(runner.on(None, 1))

            start(key, label, held, *rest, **more)

        monkeypatch.setattr(self.jobs, "start", gated)

    def land(self):
        self.gate.set()
        self.user.until(lambda: not self.jobs.running)

    def landing_before(self, text):
        def answer(box):
            self.land()
            self.user.click(next(button for button in box.buttons() if button.text() == text))

        return answer


@pytest.fixture
def saved(tmp_path):
    """Its scenario has no location chosen, and so needs no solve."""
    project, data_id = Project().added("data", importer.read_prices([prices(tmp_path, "A", "B")]))
    project, plant_id = with_plant(project)
    project, _ = project.added("scenarios", Scenario.new(name="AB", data_id=data_id, plant_id=plant_id))
    project_file.save(Document(project), tmp_path / "a.caes")
    return tmp_path / "a.caes"


@pytest.fixture
def imports(user, saved, monkeypatch):
    user.drop(saved)
    user.open_first()
    return Imports(user, monkeypatch)


def places(project):
    return [sorted(data.locations) for data in project.data.values()]


def test_import_that_lands_while_a_deletion_is_confirmed_stays(user, imports, tmp_path):
    user.drop(prices(tmp_path, "C", "D"))
    user.select("plants", "Conventional CAES")
    user.will(imports.landing_before("Delete"))
    user.press("Del")
    project = user.window.session.project
    assert places(project) == [["A", "B"], ["C", "D"]] and not project.plants
    assert [scenario.plant_id for scenario in project.scenarios.values()] == [None, None]


def test_locations_that_land_while_others_are_unticked_stay(user, imports, tmp_path):
    def untick_b(picker):
        imports.land()
        QTest.keyClicks(picker.search, "b")
        user.click(picker.none)
        user.click(picker.buttons.buttons()[0])

    user.select("data", "AB")
    user.will(prices(tmp_path, "C"), untick_b)
    user.menu("add_files")
    user.menu("locations")
    assert places(user.window.session.project) == [["A", "C"]]


def test_import_that_lands_while_another_is_merged_stays(user, imports, tmp_path, monkeypatch):
    def slow(data, more, overlaps):
        if more.locations == ["C"] and not second.is_set():
            begun.set()
            second.wait()
        return importer.combined(data, more, overlaps)

    session, begun, second = user.window.session, threading.Event(), threading.Event()
    monkeypatch.setattr("caesgui.ui.controllers.imports.combined", slow)
    user.select("data", "AB")
    session.changed.connect(lambda: second.set() if ["A", "B", "D"] in places(session.project) else None)
    user.window.importing.start([prices(tmp_path, "C")], session.selected)
    timer = QTimer(interval=10)
    timer.timeout.connect(
        lambda: (
            begun.is_set() and (timer.stop(), user.window.importing.start([prices(tmp_path, "D")], session.selected))
        )
    )
    timer.start()
    imports.land()
    assert places(session.project) == [["A", "B", "C", "D"]]


def test_import_that_lands_leaves_a_half_typed_field_and_a_half_typed_name_alone(user, imports, tmp_path):
    session, tree = user.window.session, user.window.tree
    user.drop(prices(tmp_path, "C", "D"))
    user.type("plant.storage_hours", "1", enter=False)
    imports.land()
    QTest.keyClicks(user.window.focusWidget(), "2")
    QTest.keyClick(user.window.focusWidget(), Qt.Key.Key_Return)
    assert user.setup.plant.storage_hours == 12
    user.drop(prices(tmp_path, "E", "F"))
    user.press("F2")
    QTest.keyClicks(tree.focusWidget(), "Mi")
    imports.land()
    QTest.keyClicks(tree.focusWidget(), "ne")
    user.press("Ctrl+S")
    assert (
        project_file.load(session.path).project.item(session.selected).name == "Mine" and len(session.project.data) == 3
    )


def test_table_cell_that_is_being_typed_is_saved(user, imports, saved):
    table = user.editor("limits.outages").table
    table.setFocus()
    for column, text in enumerate(["2025-01-01", "2025-01-02"]):
        table.setCurrentCell(0, column)
        QTest.keyClicks(table, text[0])
        QTest.keyClicks(table.focusWidget(), text[1:])
    user.press("Ctrl+S")
    (scenario,) = project_file.load(saved).project.scenarios.values()
    assert str(scenario.limits.outages[0].last_day) == "2025-01-02"


@pytest.mark.parametrize("leave", ["quit", "open"])
def test_leaving_in_an_import_asks_and_save_waits_for_it(user, imports, saved, tmp_path, leave):
    def save(box):
        QTimer.singleShot(50, imports.gate.set)
        user.click(box.buttons()[0])

    other = shutil.copy(saved, tmp_path / "other.caes")
    user.drop(prices(tmp_path, "C", "D"))
    for answer in ("Cancel", save):
        assert imports.jobs.running
        user.will(answer)
        user.drop(other) if leave == "open" else user.menu(leave)
    assert "Importing CD.csv has not finished" in user.told[0]
    assert places(project_file.load(saved).project) == [["A", "B"], ["C", "D"]]


def test_waiting_for_an_import_can_be_given_up_and_the_window_stays(user, imports, tmp_path):
    def save(box):
        QTimer.singleShot(50, escape)
        user.click(box.buttons()[0])

    def escape():
        QTest.keyClick(QApplication.activeModalWidget(), Qt.Key.Key_Escape)

    user.drop(prices(tmp_path, "C", "D"))
    user.will(save)
    user.press("Ctrl+Q")
    assert user.window.isVisible() and imports.jobs.running


def test_cancelling_a_solve_spares_the_import_behind_it(user, imports, tmp_path):
    user.drop(prices(tmp_path, "C", "D"))
    imports.jobs.start("solve:", "Solving", str, print, print)
    user.click(user.window.status.cancel)
    assert [job.label for job in imports.jobs.running.values()] == ["Importing CD.csv"]


def test_cancel_stops_work_that_is_not_in_a_worker(user):
    def work(runner):
        try:
            while not over.wait(0.01):
                runner.check()
        except Cancelled:
            stopped.set()

    over, stopped = threading.Event(), threading.Event()
    user.window.jobs.start("study:", "Running", work, print, print)
    user.click(user.window.status.cancel)
    try:
        assert stopped.wait(20)
    finally:
        over.set()


def accept(user, suffix=None):
    def fill_in(dialog):
        if suffix:
            user.choose("suffix", suffix, dialog.form)
        user.click(dialog.buttons.buttons()[0])

    return fill_in


def test_export_that_lands_does_not_replace_a_later_run(user, imports, tmp_path, monkeypatch):
    session, kept = user.window.session, []
    monkeypatch.setattr(exports, "export", lambda before, ids, *_, **__: Document(before.project, {ids[0]: "older"}))
    monkeypatch.setattr(session, "keep", lambda *pair: kept.append(pair))
    user.press("Ctrl+0")
    user.will(accept(user), tmp_path / "out.pdf")
    user.press("Ctrl+E")
    user.select("data", "AB")
    session.valuations[next(iter(session.project.scenarios))] = value(case([10, 50]), "fast")
    imports.land()
    assert kept == []


def test_file_that_the_user_did_not_name_is_not_replaced_unasked(user, imports, tmp_path):
    user.select("data", "AB")
    page = user.window.centre.data_view.page
    actions = {action.text(): action for action in page.findChildren(QAction)} | user.window.menus.actions
    for command, typed, victim in [
        ("save_as", "v1.2", "v1.2.caes"),
        ("PDF report", "out", "out.pdf"),
        ("Save as CSV…", "out", "out.csv"),
        ("Save as PNG…", "out", "out.png"),
        ("Save as SVG…", "out.1", "out.1.svg"),
    ]:
        (tmp_path / victim).write_text("mine")
        for answer in ("Cancel", "Replace"):
            assert (tmp_path / victim).read_text() == "mine" and not imports.jobs.running
            user.will(*([] if command in actions else [accept(user, command)]), tmp_path / typed, answer)
            actions.get(command, actions["export"]).trigger()
            assert user.told.pop() == f"{victim} exists already."
        assert imports.jobs.running or (tmp_path / victim).read_bytes() != b"mine"
        imports.jobs.stop()


def test_table_is_saved_as_it_was_though_its_page_goes_meanwhile(user, imports, tmp_path):
    def name_it(dialog):
        page.draw([])
        user.qtbot.wait(20)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "out.csv"))
        dialog.accept()

    user.select("data", "AB")
    page = user.window.centre.data_view.page
    user.will(name_it)
    page.findChild(TableWidget).view.actions()[-1].trigger()
    assert "A,energy,hourly" in (tmp_path / "out.csv").read_text()


@pytest.mark.workers
def test_solve_whose_worker_is_killed_says_so_and_the_next_edit_starts_another(user, imports):
    user.choose("prices.location", "A")
    user.until(lambda: bool(psutil.Process().children()))
    while user.window.solving.live.busy:
        for worker in psutil.Process().children():
            with suppress(psutil.NoSuchProcess):
                worker.kill()
        user.qtbot.wait(10)
    assert "ended unexpectedly" in user.window.centre.scenario_view.banner.message.text()
    user.type("plant.storage_hours", "3")
    assert user.window.solving.live.busy


def test_start_removes_what_a_killed_autosave_left(user):
    folder = user.window.recovery.path.parent
    folder.mkdir(parents=True)
    (leftover := folder / ".0123456789ab.caes.01234567.tmp").touch()
    os.utime(leftover, (0, 0))
    assert not user.window.recovery.offer() and not leftover.exists()


QUITTER = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from caesgui.ui import application, turns
from tests.caesgui.ui.driving import User

turns.TURN_SECONDS = float("inf")
project, more, answer, way = sys.argv[1:]

class Window(application.MainWindow):
    def show(self):
        super().show()
        self.files.recent_changed.connect(lambda: None if hasattr(self, "user") else QTimer.singleShot(0, self.use))

    def use(self):
        self.user = user = User(None, self)
        user.open_first()
        user.choose("prices.location", "A")
        user.menu("run")
        user.drop(more)
        user.type("plant.storage_hours", "7", enter=False)
        user.will(answer)
        {"menu": lambda: user.menu("quit"), "system": QApplication.quit}[way]()

application.MainWindow = Window
sys.exit(application.run(Path(project)))
"""


@pytest.mark.parametrize(("answer", "way"), [("Save", "menu"), ("Discard", "system")])
def test_process_quits_in_silence_with_jobs_running_and_a_field_half_typed(saved, tmp_path, answer, way):
    words = [sys.executable, "-c", QUITTER, saved, prices(tmp_path, "C", "D"), answer, way]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True)
    said = done.stderr + (tmp_path / "home/state/log.txt").read_text()
    assert done.returncode == 0 and "Traceback" not in said and "Error" not in said, said
    project = project_file.load(saved).project
    plant = next(iter(project.plants.values()))
    assert (len(project.data) == 2, plant.plant.storage_hours == 7) == (answer == "Save",) * 2
