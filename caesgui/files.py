"""Finding the product's own files, and writing the user's safely."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from solver.errors import InputError

_REMEDIES = {
    errno.ENOENT: "Check the name and the folder.",
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.EACCES: "Close it in other programs, or choose a place that you have rights to.",
    errno.EROFS: "Choose a folder that can be written to.",
    errno.EISDIR: "Name a file, not a folder.",
}


def resource(name: str) -> Path:
    """A file of resources/, or the docs, which lie inside the package once installed and beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "resources" / name
    return next(
        (path for path in (installed, package.parent / "resources" / name) if path.exists()), package.parent / name
    )


@contextmanager
def explained(path: Path | str, doing: str) -> Iterator[None]:
    """Turn the system's complaint about a file into one of ours; `doing` is 'read' or 'written'."""
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "Check the disk, or choose another place.")
        raise InputError(f"It cannot be {doing}: {error.strerror or error}.", remedy, place=str(path)) from error


def _rename(source: Path, target: Path) -> None:
    """On Windows a virus scanner or a sync client may hold either file for a moment."""
    for _ in range(10 if os.name == "nt" else 0):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.1)
    source.replace(target)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file so that, whatever happens, it is either as it was or whole."""
    with explained(path, "written"):
        target = path.resolve()
        if target.exists() and not target.stat().st_mode & 0o222:
            raise PermissionError(errno.EACCES, "it is read-only")
        temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        try:
            with temporary.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, temporary)
            _rename(temporary, target)
        finally:
            with suppress(OSError):
                temporary.unlink()
        with suppress(OSError):  # Windows cannot open a folder, and has no need to
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
