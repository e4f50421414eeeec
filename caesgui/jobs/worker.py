"""A worker process: takes pickled calls on standard input, and answers on standard output."""

import os
import pickle
import queue
import signal
import threading
import traceback
from typing import IO, Any

_answers: IO[bytes] | None = None


def send(stream: IO[bytes], payload: bytes) -> None:
    stream.write(len(payload).to_bytes(8, "little"))
    stream.write(payload)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    header = stream.read(8)
    size = int.from_bytes(header, "little")
    payload = stream.read(size)
    if len(header) < 8 or len(payload) < size:
        raise EOFError
    return payload


def report_progress(done: int, expected: int) -> None:
    """For a long call to say how far it is."""
    if _answers is not None:
        send(_answers, pickle.dumps(("progress", (done, expected))))


def _listen(calls: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent ends, however it ends; the solvers release the interpreter lock for this."""
    try:
        while True:
            inbox.put(receive(calls))
    finally:
        os._exit(0)


def _answer(call: bytes) -> bytes:
    reply: tuple[str, Any]
    try:
        function, arguments = pickle.loads(call)
        return pickle.dumps(("result", function(*arguments)), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        trace = traceback.format_exc()
        error.add_note(f"In the worker:\n{trace}")
        reply = ("error", error)
    try:
        pickle.loads(pickle.dumps(reply))
    except Exception:
        reply = ("error", RuntimeError(trace))
    return pickle.dumps(reply)


def main() -> None:
    global _answers
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl+C stops
    if hasattr(os, "nice"):
        os.nice(5)  # the window comes first
    calls, _answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)  # whatever a solver prints must not reach the pipe
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls, inbox), daemon=True).start()
    try:
        while True:
            send(_answers, _answer(inbox.get()))
    except BrokenPipeError:
        os._exit(0)
