"""A pool of worker processes that can be killed in mid-solve.

The standard library's pool cannot be killed, leaves a helper process behind, and runs the caller's main script again
in each worker.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from caesgui.jobs.worker import receive, send
from caesgui.system import WORKER_FLAG
from solver.errors import Cancelled, SolveError

_Call = tuple[Future[Any], Callable[..., Any], tuple[Any, ...]]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _spawn() -> subprocess.Popen[bytes]:
    root = str(Path(__file__).parents[2])
    start = f"import sys; sys.path.append({root!a}); from caesgui.jobs.worker import main; main()"
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    # The bundle's window has no console, and so on Windows no standard streams; its `caes` has.
    program = Path(sys.executable)
    bundled = [str(program.with_name(f"caes{program.suffix}")), WORKER_FLAG]
    return subprocess.Popen(
        bundled if getattr(sys, "frozen", False) else [sys.executable, "-P", "-c", start],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | one_thread,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for stream in (process.stdin, process.stdout):
        with suppress(OSError):
            assert stream is not None
            stream.close()


class ProcessPool(Executor):
    """Workers start when there is work for them, and one that dies fails only the call that it had."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size or cores()
        self.on_progress: Callable[[int, int], None] | None = None  # hears worker.report_progress
        self._calls: queue.SimpleQueue[_Call | None] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._unfinished = 0
        self._closed = False

    def submit(self, fn: Callable[..., Any], /, *args: Any) -> Future[Any]:  # type: ignore[override]
        future: Future[Any] = Future()
        with self._lock:
            if self._closed:
                raise Cancelled
            self._unfinished += 1
            self._calls.put((future, fn, args))
            if len(self._threads) < min(self.size, self._unfinished):
                self._threads.append(threading.Thread(target=self._serve, name="pool", daemon=True))
                self._threads[-1].start()
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Kill every worker now. Unfinished calls raise Cancelled."""
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
            for _ in self._threads:
                self._calls.put(None)
        for thread in self._threads if wait else ():
            thread.join()

    def _serve(self) -> None:
        process = None
        while (call := self._calls.get()) is not None:
            future, outcome = call[0], None
            if future.set_running_or_notify_cancel():
                try:
                    process = self._living(process)
                    outcome = self._exchange(process, pickle.dumps(call[1:], pickle.HIGHEST_PROTOCOL))
                except Exception as error:
                    outcome = ("error", error)
            with self._lock:
                self._unfinished -= 1
            if outcome is not None:
                (future.set_result if outcome[0] == "result" else future.set_exception)(outcome[1])
            del call, future, outcome
        if process:
            _end(process)

    def _living(self, process: subprocess.Popen[bytes] | None) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise Cancelled
            if process is not None and process.poll() is None:
                return process
            if process is not None:
                _end(process)
                self._processes = [other for other in self._processes if other is not process]
            try:
                self._processes.append(_spawn())
            except OSError as error:
                raise SolveError(
                    f"A worker process cannot be started: {error.strerror or error}.",
                    "Close other programs, and try again.",
                ) from error
            return self._processes[-1]

    def _exchange(self, process: subprocess.Popen[bytes], call: bytes) -> tuple[str, Any]:
        assert process.stdin is not None and process.stdout is not None
        try:
            send(process.stdin, call)
            while (reply := pickle.loads(receive(process.stdout)))[0] == "progress":
                if self.on_progress:
                    self.on_progress(*reply[1])
        except (EOFError, OSError):
            _end(process)
            if self._closed:
                raise Cancelled from None
            raise SolveError(
                f"A worker process ended unexpectedly (code {process.returncode}).",
                "Try again. If memory is short, choose fewer days or shorter windows.",
            ) from None
        return reply[0], reply[1]
