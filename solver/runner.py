"""Running many pieces of work on any executor, with progress and cancellation."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from threading import Event
from typing import Any, TypeVar

from solver.errors import Cancelled

Key = TypeVar("Key")
Item = TypeVar("Item")
Value = TypeVar("Value")


class Runner:
    """With no executor the work is done in the caller's thread. `progress` is told the units done and expected.

    `watch` is called while waiting, and raises if the executor can no longer finish the work.
    """

    def __init__(
        self,
        executor: Executor | None = None,
        width: int = 1,
        progress: Callable[[int, int], None] | None = None,
        cancel: Event | None = None,
        watch: Callable[[], None] | None = None,
    ) -> None:
        self._executor = executor
        self._width = width
        self._progress = progress
        self._cancel = cancel or Event()
        self._watch = watch
        self._done = self._expected = 0

    def on(self, executor: Executor, width: int, watch: Callable[[], None] | None = None) -> "Runner":
        return Runner(executor, width, self._progress, self._cancel, watch)

    def expect(self, units: int) -> None:
        self._expected += units
        self.advance(0)

    def advance(self, units: int = 1) -> None:
        self.check()
        self._done += units
        if self._progress:
            self._progress(min(self._done, self._expected), self._expected)

    def check(self) -> None:
        if self._cancel.is_set():
            raise Cancelled
        if self._watch:
            self._watch()

    def submit(self, function: Callable[..., Value], *arguments: Any) -> Future[Value]:
        self.check()
        if self._executor:
            return self._executor.submit(function, *arguments)
        future: Future[Value] = Future()
        future.set_result(function(*arguments))
        return future

    def completed(self, pending: dict[Future[Value], Key]) -> Iterator[tuple[Key, Value]]:
        """Each result as it arrives. The caller may add to `pending` meanwhile."""
        try:
            while pending:
                done, _ = wait(pending, timeout=0.05, return_when=FIRST_COMPLETED)
                self.check()
                for future in done:
                    yield pending.pop(future), future.result()
        finally:
            for future in pending:
                future.cancel()

    def stream(self, function: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[tuple[int, Value]]:
        """Each item's position and result, as they finish. Only a few items are drawn ahead, so memory stays level."""
        numbered = enumerate(items)
        ahead = 3 * self._width if self._executor else 1
        pending = {self.submit(function, item): position for position, item in islice(numbered, ahead)}
        for finished in self.completed(pending):
            for position, item in islice(numbered, 1):
                pending[self.submit(function, item)] = position
            yield finished

    def map(self, function: Callable[[Item], Value], items: Iterable[Item], count: int) -> list[Value]:
        """The results in the items' order. Each of the `count` items is a unit of progress."""
        self.expect(count)
        found = {}
        for position, value in self.stream(function, items):
            found[position] = value
            self.advance()
        return [found[position] for position in range(count)]
