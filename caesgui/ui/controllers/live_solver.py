"""Re-solving with the fast engine while the user edits."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from caesgui.jobs.pool import ProcessPool
from solver.dispatch.warm_up import load_programme
from solver.engines.methods import Programme
from solver.errors import CaesError
from solver.inputs.case import Case

PATIENCE_SECONDS = 0.3  # until then, the figures of a moment ago do not look stale
ABANDON_SECONDS = 2.0  # a superseded solve that has taken this long is killed


class LiveSolver(QObject):
    """One worker of its own, so that neither a Run nor compiling holds up the window. Only the newest wish waits.

    `needs` names the dynamic programmes that `work` uses on a case. They are loaded first, and that is never cut short.
    """

    landed = Signal(str, object, object)  # the scenario's id, the case, and what `work` returned or its CaesError
    dragging_on = Signal()
    _ended = Signal(object)

    def __init__(self, parent: QObject, work: Callable[[Case], Any], needs: Callable[[Case], list[Programme]]) -> None:
        super().__init__(parent)
        self._work, self._needs = work, needs
        self._pool: ProcessPool | None = None
        self._loading: dict[Programme, Future[Any]] = {}
        self._solving: tuple[str, Case, Future[Any]] | None = None
        self._wish: tuple[str, Case] | None = None
        self._began = self._working_since = 0.0
        self._timer = QTimer(self, singleShot=True, interval=round(1000 * PATIENCE_SECONDS) + 30)
        self._timer.timeout.connect(self.dragging_on)
        self._watchdog = QTimer(self, interval=100)
        self._watchdog.timeout.connect(self._abandon_if_superseded)
        self._ended.connect(self._land)

    @property
    def busy(self) -> bool:
        return self._solving is not None

    @property
    def is_prompt(self) -> bool:
        return self.busy and time.monotonic() - self._began < PATIENCE_SECONDS

    @property
    def is_slow(self) -> bool:
        return self.busy and not self.is_prompt

    @property
    def is_loading(self) -> bool:
        return not all(future.done() for future in self._loading.values())

    def warm(self, *programmes: Programme) -> ProcessPool:
        self._pool = self._pool or ProcessPool(1)
        for programme in programmes:
            if programme not in self._loading:
                self._loading[programme] = self._pool.submit(load_programme, *programme)
        return self._pool

    def wish(self, scenario_id: str, case: Case) -> None:
        is_under_way = self._solving and (self._solving[0], self._solving[1].digest) == (scenario_id, case.digest)
        self._wish = None if is_under_way else (scenario_id, case)
        self._start()

    def _start(self) -> None:
        if self._solving is None and self._wish is not None:
            (scenario_id, case), self._wish = self._wish, None
            future = self.warm(*self._needs(case)).submit(self._work, case)
            self._solving = (scenario_id, case, future)
            self._began = self._working_since = time.monotonic()
            self._timer.start()
            self._watchdog.start()
            future.add_done_callback(self._ended.emit)

    def _abandon_if_superseded(self) -> None:
        if self.is_loading:
            self._working_since = time.monotonic()
        elif (wish := self._wish) and time.monotonic() - self._working_since > ABANDON_SECONDS:
            self.stop()
            self.wish(*wish)

    def _land(self, future: Future[Any]) -> None:
        if self._solving is None or self._solving[2] is not future:
            return
        (scenario_id, case, _), self._solving = self._solving, None
        self._timer.stop()
        self._watchdog.stop()
        self._start()
        error = future.exception()
        if error is not None and not isinstance(error, CaesError):
            self.landed.emit(scenario_id, case, CaesError("The fast engine failed unexpectedly.", "Try Run."))
            raise error
        self.landed.emit(scenario_id, case, error or future.result())

    def stop(self) -> None:
        pool, self._pool, self._solving, self._wish, self._loading = self._pool, None, None, None, {}
        self._timer.stop()
        self._watchdog.stop()
        if pool:
            pool.shutdown()
