"""Starting Qt."""

import gc
import logging
import signal
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QFileDialog

from caesgui import APP_NAME, __version__
from caesgui.files import resource
from caesgui.system import user_folder
from caesgui.ui.window import MainWindow


class Opener(QObject):
    """Opens the project that the desktop asks for, as soon as the window is free to."""

    def __init__(self) -> None:
        super().__init__()
        self._window: MainWindow | None = None
        self._wanted: Path | None = None  # the window holds one project, so the last request wins
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._open)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._wanted = Path(event.file())
            self._timer.start()
            return True
        return super().event(event)

    def begin(self, window: MainWindow, project: Path | None) -> None:
        """Recovered work comes first, and is not pushed aside by the project that the application was started for."""
        self._wanted = None if window.recovery.offer() else self._wanted or project
        self._window = window
        self._open()

    def _open(self) -> None:
        # Behind a dialog, the project would be replaced under whatever is waiting for the answer.
        if self._window is None or QApplication.activeModalWidget():
            return
        self._timer.stop()
        path, self._wanted = self._wanted, None
        if path:
            if self._window.isMinimized():
                self._window.showNormal()
            if path.absolute() != self._window.session.path:
                self._window.files.open_path(path)


class Application(QApplication):
    """macOS names a double-clicked project in an event to the application, never on the command line."""

    def __init__(self) -> None:
        super().__init__(["caesgui"])
        self.opener = Opener()

    def event(self, event: QEvent) -> bool:
        return self.opener.event(event) if event.type() == QEvent.Type.FileOpen else super().event(event)


def prepare(app: QApplication) -> None:
    app.setApplicationName(APP_NAME)
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("caes-studio")
    app.setWindowIcon(QIcon(str(resource("icon.svg"))))
    app.setStyle("Fusion")
    QFileDialog().deleteLater()  # where Qt draws it itself, the first takes a quarter of a second to make
    # Left to itself, the collector could run in a background thread and destroy Qt objects there.
    gc.disable()
    QTimer.singleShot(0, gc.freeze)  # the modules and the window live for ever, and need not be searched each time
    timer = QTimer(app, interval=1000)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        gc.collect(2 if old > 20 else 1 if middle > 5 else 0)


def run(project: Path | None) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with suppress(OSError):
        user_folder("state").mkdir(parents=True, exist_ok=True)
        log = RotatingFileHandler(user_folder("state") / "log.txt", maxBytes=1 << 20, backupCount=1, encoding="utf-8")
        logging.basicConfig(handlers=[log], level=logging.INFO, format="%(asctime)s %(message)s")
    app = Application()
    prepare(app)
    window = MainWindow()
    window.show()
    window.solving.warm()
    sys.excepthook = window.recovery.report

    def begin() -> None:
        logging.getLogger("caesgui").info("The window is open.")
        app.opener.begin(window, project)

    QTimer.singleShot(0, begin)
    return app.exec()
