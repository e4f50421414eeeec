"""Background jobs. Each is a thread that hands its work to worker processes and reports back by signals."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Signal

from caesgui.jobs.pool import ProcessPool
from solver.errors import CaesError
from solver.runner import Runner

_PARTING_SECONDS = 10


@dataclass(eq=False)
class Job:
    key: str
    label: str
    pool: ProcessPool
    done: Callable[[Any], None]
    failed: Callable[[CaesError], None]
    precious: bool = False  # it brings in or writes out the user's files, so it is never ended unasked
    interim: Callable[[Any], None] | None = None  # is given what its work hands to Jobs.meanwhile
    cancel: threading.Event = field(default_factory=threading.Event)
    began: float = field(default_factory=time.monotonic)
    progress: tuple[int, int] = (0, 0)

    @property
    def seconds_left(self) -> float | None:
        done, expected = self.progress
        return (time.monotonic() - self.began) * (expected - done) / done if done >= 2 else None


class Jobs(QObject):
    """A job that is cancelled, or superseded by another with its key, is killed, and its outcome never lands."""

    changed = Signal()
    _ended = Signal(object, object, object)
    _told = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: dict[str, Job] = {}
        self._warm: ProcessPool | None = None  # workers that have their libraries loaded
        self._threads: list[threading.Thread] = []
        self._here = threading.local()  # in a job's thread, that job
        self._ended.connect(self._land)
        self._told.connect(self._land_interim)

    @property
    def precious(self) -> list[Job]:
        return [job for job in self.running.values() if job.precious]

    def start(
        self,
        key: str,
        label: str,
        work: Callable[[Runner], Any],
        done: Callable[[Any], None],
        failed: Callable[[CaesError], None],
        precious: bool = False,
        interim: Callable[[Any], None] | None = None,
    ) -> None:
        self.cancel(key)
        pool, self._warm = self._warm or ProcessPool(), None
        job = self.running[key] = Job(key, label, pool, done, failed, precious, interim)
        thread = threading.Thread(target=self._work, args=(job, work), name="job", daemon=True)
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        thread.start()
        self.changed.emit()

    def _work(self, job: Job, work: Callable[[Runner], Any]) -> None:
        def progress(done: int, expected: int) -> None:
            job.progress = (done, expected)

        job.pool.on_progress, self._here.job = progress, job
        outcome, error = None, None
        try:
            outcome = work(Runner(job.pool, job.pool.size, progress, job.cancel))
        except Exception as failure:
            error = failure
        if not job.cancel.is_set():
            self._ended.emit(job, outcome, error)

    def meanwhile(self, part: Any) -> None:
        """For a job's work to hand over what it has so far."""
        self._told.emit(self._here.job, part)

    def _land_interim(self, job: Job, part: Any) -> None:
        if self.running.get(job.key) is job and job.interim:
            job.interim(part)

    def _land(self, job: Job, outcome: Any, error: Exception | None) -> None:
        if self.running.get(job.key) is not job:
            return
        del self.running[job.key]
        if error is None and self._warm is None:
            self._warm = job.pool
        else:
            job.pool.shutdown()
        try:
            if error is None:
                job.done(outcome)
            elif isinstance(error, CaesError):
                job.failed(error)
            else:
                raise error
        finally:
            self.changed.emit()

    def cancel(self, key: str) -> None:
        if job := self.running.pop(key, None):
            job.cancel.set()
            job.pool.shutdown()
            self.changed.emit()

    def stop(self) -> None:
        """Cancel every job, and end every worker."""
        for key in list(self.running):
            self.cancel(key)
        if self._warm:
            self._warm.shutdown()
            self._warm = None

    def join(self) -> None:
        """Let cancelled jobs tidy up: the process's end would cut them off in mid-write, or with a cluster in hand."""
        deadline = time.monotonic() + _PARTING_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))
