"""Keeping the window live by doing its own long work a little at a time."""

import math
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

TURN_SECONDS = 0.012  # if it is infinite, all work is done at once
_LONGEST_WAIT_SECONDS = 0.2


class Turns(QTimer):
    """Calls `work` after the window has painted and answered. Work that finds its turn over asks for another."""

    def __init__(self, parent: QObject, work: Callable[[], object]) -> None:
        super().__init__(parent, singleShot=True, interval=3)
        self._work, self._began = work, 0.0
        self._asked = self._started = 0.0
        self.timeout.connect(self._come)

    def ask(self) -> None:
        if math.isinf(TURN_SECONDS):
            self.take()
        elif not self.isActive():
            self._asked = self._started = time.perf_counter()
            self.start()

    def _come(self) -> None:
        """A turn that comes late follows other long work, and lets the user in first."""
        now = time.perf_counter()
        if now - self._started > TURN_SECONDS and now - self._asked < _LONGEST_WAIT_SECONDS:
            self._started = now
            self.start()
        else:
            self.take()

    def take(self) -> None:
        self.stop()
        self.begin()
        self._work()

    def begin(self) -> None:
        self._began = time.perf_counter()

    @property
    def is_over(self) -> bool:
        return time.perf_counter() - self._began > TURN_SECONDS
