import errno
import os
import shutil
import sys

import psutil
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from caesgui.ui.dialogs.manual import PAGES, Manual
from tests.caesgui.project.test_no_lost_work import VERSION_1
from tests.caesgui.ui.driving import living_children
from tests.making import ROOT


@pytest.fixture
def opened(user, tmp_path):
    user.drop(shutil.copy(VERSION_1, tmp_path / "a.caes"))
    user.open_first()
    user.type("plant.storage_hours", "7")
    return user


def test_autosaved_work_is_offered_after_a_crash_and_not_while_its_owner_lives(start, opened):
    recovery = opened.window.recovery
    recovery.timer.start(20)
    opened.until(recovery.path.exists)
    recovery.timer.start(10**6)
    user = start()
    assert not user.window.recovery.offer()
    recovery.lock.unlock()  # as its process's end would
    user.will("Recover")
    assert user.window.recovery.offer()
    user.open_first()
    assert user.setup.plant.storage_hours == 7 and user.window.isWindowModified()


@pytest.mark.parametrize(("call", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_full_disk_or_read_only_folder_is_reported_and_overwrites_nothing(opened, tmp_path, monkeypatch, call, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, call, fail)
    opened.will("OK")
    opened.press("Ctrl+S")
    assert os.strerror(code) in opened.told[0] and opened.window.isWindowModified()
    assert (tmp_path / "a.caes").read_bytes() == VERSION_1.read_bytes()


def test_file_changed_by_someone_else_is_not_overwritten(opened, tmp_path):
    (tmp_path / "a.caes").write_text("theirs")
    opened.will("Save as…", tmp_path / "mine.caes")
    opened.press("Ctrl+S")
    assert (tmp_path / "a.caes").read_text() == "theirs" and opened.window.session.path.name == "mine.caes"


@pytest.mark.workers
def test_worker_that_dies_fails_that_run_alone_and_quitting_in_a_solve_leaves_no_process(opened):
    opened.wait()
    before = set(psutil.Process().children())
    opened.click(opened.window.menus.run_button)
    opened.until(lambda: bool(set(psutil.Process().children()) - before))
    (set(psutil.Process().children()) - before).pop().kill()
    opened.wait()
    assert "ended unexpectedly" in opened.window.centre.scenario_view.banner.message.text()
    opened.run()
    assert opened.state == "confirmed"
    opened.click(opened.window.menus.run_button)
    opened.will("Discard")
    opened.press("Ctrl+Q")
    assert living_children() == []


def test_unexpected_error_shows_a_log_to_copy_and_keeps_the_project(opened, monkeypatch):
    def copy_and_close(dialog):
        opened.click(dialog.copy)
        dialog.accept()

    monkeypatch.setattr(sys, "excepthook", opened.window.recovery.report)
    opened.will(copy_and_close)
    QTimer.singleShot(0, lambda: 1 / 0)
    opened.until(
        lambda: "ZeroDivisionError" in QApplication.clipboard().text() and opened.window.recovery.path.exists()
    )
    assert opened.setup.plant.storage_hours == 7


def test_hurried_user_edits_in_a_solve_deletes_undoes_and_opens_another_project(opened):
    session = opened.window.session
    opened.click(opened.window.menus.run_button)
    opened.type("plant.storage_hours", "9")
    opened.wait()
    assert opened.state == "solved" and opened.setup.plant.storage_hours == 9
    opened.select("plants", "Conventional CAES")
    opened.will("Delete")
    opened.press("Del")
    while session.undo.canUndo():
        opened.press("Ctrl+Z")
    opened.run()
    opened.click(opened.window.menus.run_button)
    opened.will("Discard")
    opened.drop(VERSION_1)
    opened.open_first()
    assert not opened.window.jobs.running and opened.setup.plant.storage_hours == 20


def test_f1_opens_every_page_of_the_manual_and_about_names_the_solvers(user):
    def read(dialog):
        assert (
            "SCIP" in dialog.words.text()
            and "Lesser" in dialog.text.toPlainText()
            and "numpy" in dialog.text.toPlainText()
        )
        dialog.accept()

    user.will(read)
    user.menu("about")
    user.press("F1")
    assert "From the first click".lower() in user.window.findChild(Manual).browser.toPlainText().lower()
    assert set(PAGES.split()) == {path.stem for path in (ROOT / "docs").glob("*.md")}
