"""Sending work to a Dask cluster. Each task carries its own prices, so no disk is shared."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

from solver.errors import InputError, SolveError
from solver.running import Runner
from solver.version import __version__

PATIENCE_SECONDS = 5


def _version() -> str:
    from solver import version

    return version.__version__


@contextmanager
def on_cluster(runner: Runner, address: str | None) -> Iterator[Runner]:
    """A runner with the same progress and cancellation on the scheduler at `address`; with none, `runner` itself."""
    if not address:
        yield runner
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "Dask is not installed.", 'Install it with pip install ".[cluster]", or leave the scheduler out.'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            "The Dask scheduler cannot be reached.", "Check its address, and that it is running.", place=address
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
            versions = set(client.run(_version).values())
        except Exception as error:
            raise InputError(
                "The scheduler has no worker that can run CAES Studio.",
                "Install it on the workers, and start them.",
                place=address,
            ) from error
        if versions != {__version__}:
            raise InputError(
                "The workers have another version of CAES Studio.", f"Install {__version__} on them.", place=address
            )
        try:
            yield runner.on(client.get_executor(pure=False), sum(client.nthreads().values()))
        except (KilledWorker, OSError, CancelledError) as error:
            raise SolveError(
                "The cluster lost the work.", "Run it again: a screen resumes where it stopped.", place=address
            ) from error
