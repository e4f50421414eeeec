import shutil
import subprocess
import sys

import pytest
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from caesgui.ui.application import Opener
from caesgui.ui.dialogs.prompts import complain
from tests.making import ROOT

PROJECT = ROOT / "tests/fixtures/version-1.caes"

# pytest-qt has an application of its own, so ours runs in another process.
STARTED_BY_FINDER = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from caesgui.ui import application

class Window(application.MainWindow):
    def __init__(self):
        app = application.QApplication.instance()
        app.sendEvent(app, QFileOpenEvent(sys.argv[1]))
        super().__init__()
        self.files.recent_changed.connect(lambda: (print(self.files.name), QTimer.singleShot(0, self.close)))

application.MainWindow = Window
sys.exit(application.run(None))
"""


@pytest.fixture
def first(tmp_path):
    return shutil.copy(PROJECT, tmp_path / "first one.caes")


@pytest.fixture
def second(tmp_path):
    return shutil.copy(PROJECT, tmp_path / "Zürich.caes")


@pytest.fixture
def opener(app):
    opener = Opener()
    yield opener
    opener.deleteLater()


def double_click(opener, path):
    assert QApplication.sendEvent(opener, QFileOpenEvent(str(path)))


def test_application_opens_the_project_that_it_is_sent_before_it_has_a_window(first):
    command = [sys.executable, "-c", STARTED_BY_FINDER, first]
    assert subprocess.check_output(command, cwd=ROOT, text=True, timeout=90).strip() == "first one"


def test_project_on_the_command_line_opens_and_a_double_clicked_one_replaces_it(user, opener, first, second):
    opener.begin(user.window, first)
    assert user.window.session.path == first
    user.window.showMinimized()
    double_click(opener, second)
    user.until(lambda: user.window.session.path == second)
    assert not user.window.isMinimized()


def test_double_click_loses_no_unsaved_work(user, opener, first, second):
    opener.begin(user.window, first)
    user.open_first()
    user.type("plant.storage_hours", "7")
    double_click(opener, first)
    user.qtbot.wait(250)
    assert not user.told
    user.will("Cancel")
    double_click(opener, second)
    user.until(lambda: bool(user.told))
    assert user.window.session.path == first and user.setup.plant.storage_hours == 7


def test_double_click_waits_for_an_open_dialog(user, opener, first):
    def linger(dialog):
        double_click(opener, first)
        user.qtbot.wait(250)
        assert user.window.session.path is None
        dialog.accept()

    opener.begin(user.window, None)
    user.will(linger)
    complain(user.window, "A question")
    user.until(lambda: user.window.session.path == first)


def test_recovered_work_is_not_replaced_by_the_project_of_the_start(user, opener, first, monkeypatch):
    monkeypatch.setattr(user.window.recovery, "offer", lambda: True)
    double_click(opener, first)
    opener.begin(user.window, None)
    assert user.window.session.path is None
