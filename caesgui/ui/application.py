"""Starting Qt."""

import gc
import logging
import signal
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from caesgui import APP_NAME, __version__
from caesgui.files import resource
from caesgui.system import user_folder
from caesgui.ui.window import MainWindow


def prepare(app: QApplication) -> None:
    app.setApplicationName(APP_NAME)
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("caes-studio")
    app.setWindowIcon(QIcon(str(resource("icon.svg"))))
    app.setStyle("Fusion")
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
    app = QApplication(["caesgui"])
    prepare(app)
    window = MainWindow()
    window.show()
    window.solving.preview.warm()
    sys.excepthook = window.recovery.report

    def begin() -> None:
        logging.getLogger("caesgui").info("The window is open.")
        if not window.recovery.offer() and project:
            window.files.open_path(project)

    QTimer.singleShot(0, begin)
    return app.exec()
