import gc
import math
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from caesgui.project.document import Document
from caesgui.ui import jobs, turns
from caesgui.ui.application import prepare
from caesgui.ui.window import MainWindow
from solver.runner import Runner
from tests.caesgui.ui.driving import User, living_children
from tests.making import synthetic_market, write_tidy


@pytest.fixture(scope="session")
def app(qapp):
    prepare(qapp)
    return qapp


@pytest.fixture
def start(app, qtbot, monkeypatch):
    """Starts the application. Afterwards no worker or job may be left."""
    users = []
    monkeypatch.setattr(turns, "TURN_SECONDS", math.inf)  # a page is whole as soon as it is shown

    def start():
        if users:
            users[-1].leave()
        window = MainWindow()
        window.resize(1366, 730)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        users.append(User(qtbot, window))
        return users[-1]

    yield start
    for user in users:
        user.window.session.replace(Document(), None)
        user.window.close()
        user.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    users[-1].leave()
    qtbot.waitUntil(lambda: not any(thread.name in ("job", "pool") for thread in threading.enumerate()))
    assert living_children() == []
    gc.collect()


@pytest.fixture
def user(start):
    return start()


@pytest.fixture
def prices_file(tmp_path):
    return write_tidy(tmp_path / "synthetic.csv", synthetic_market(10), leave_out=["gas"])


@pytest.fixture
def ready(user, prices_file):
    """A user with ten days of prices, and a CAES scenario that sells no services."""
    with pytest.MonkeyPatch.context() as patch:  # the import starts no worker, which would take a second or two
        patch.setattr(jobs, "Runner", lambda _pool, *more: Runner(None, *more))
        user.drop(prices_file)
        user.wait()
    user.click(user.window.data_view.go_on)
    user.choose("plant.preset", "Conventional CAES")
    user.type("prices.gas", "2.6")
    user.tick("operation.services", *user.setup.scenario.operation.services)
    return user
