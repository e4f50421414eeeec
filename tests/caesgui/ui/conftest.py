import gc
import math
import pickle
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from caesgui.jobs.pool import ProcessPool
from caesgui.project.document import Document
from caesgui.ui import jobs, turns
from caesgui.ui.application import prepare
from caesgui.ui.controllers import live_solver
from caesgui.ui.window import MainWindow
from solver.errors import Cancelled
from solver.runner import Runner
from tests.caesgui.ui.driving import User, living_children
from tests.making import synthetic_market, write_tidy


class InThreads(ProcessPool):
    """Saves the seconds that a worker takes to start. A test that needs real ones is marked `workers`."""

    def _living(self, _process):
        if self._closed:
            raise Cancelled

    def _exchange(self, _process, call):
        function, arguments = pickle.loads(call)
        return "result", pickle.loads(pickle.dumps(function(*arguments)))


@pytest.fixture(scope="session")
def app(qapp):
    prepare(qapp)
    return qapp


@pytest.fixture
def start(app, qtbot, monkeypatch, request):
    """Starts the application. Afterwards no worker or job may be left."""
    users = []
    if not request.node.get_closest_marker("workers"):
        for module in (jobs, live_solver):
            monkeypatch.setattr(module, "ProcessPool", InThreads)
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
        patch.setattr(user.window.solving, "watch", lambda *_, **__: None)  # nor is the first choice solved
        user.drop(prices_file)
        user.wait()
        user.click(user.window.centre.data_view.go_on)
        user.choose("plant.preset", "Conventional CAES")
    user.tick("operation.services", *user.setup.scenario.operation.services)
    user.type("prices.gas", "2.6")
    return user
