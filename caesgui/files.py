"""Finding the product's own files, and writing the user's safely."""

import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from solver.errors import InputError

if sys.platform != "win32":
    import fcntl

_LONGEST_NAME = 50  # of a target, within its temporary file's name; a letter may take four of that name's 255 bytes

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


def remove_leftovers(folder: Path, name: str | None = None) -> None:
    """Remove the temporary files that killed writers left, of the file `name` or of all. A live writer's stay."""
    pattern = re.compile(rf"\.{re.escape(name[:_LONGEST_NAME]) if name else '.+'}\.[0-9a-f]{{8}}\.tmp")
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            with suppress(OSError):
                if pattern.fullmatch(entry.name) and entry.is_file(follow_symlinks=False):
                    _remove_unless_held(Path(entry.path))


def _remove_unless_held(path: Path) -> None:
    if sys.platform == "win32":
        # An open file cannot be removed here; the minute covers the moment between its closing and its renaming.
        if time.time() - path.stat().st_mtime > 60:
            path.unlink()
    else:
        with path.open("rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
            path.unlink()


@contextmanager
def _held_temporary(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """A new file beside `target`, with a lock that outlasts the stream's closing and ends with the process."""
    while True:
        path = target.with_name(f".{target.name[:_LONGEST_NAME]}.{secrets.token_hex(4)}.tmp")
        with path.open("xb") as stream, ExitStack() as held:
            held.callback(_discard, path, stream)
            if sys.platform != "win32":
                held.callback(os.close, lock := os.dup(stream.fileno()))
                with suppress(OSError):  # on a disk that has no locks, nothing is taken for a leftover either
                    fcntl.flock(lock, fcntl.LOCK_EX)
            if path.exists():  # until it is locked, another writer may take it for a leftover
                yield path, stream
                return


def _discard(path: Path, stream: BinaryIO) -> None:
    with suppress(OSError):
        stream.close()
    with suppress(OSError):
        path.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file so that, whatever happens, it is either as it was or whole."""
    with explained(path, "written"):
        target = path.resolve()
        if target.exists() and not target.stat().st_mode & 0o222:
            raise PermissionError(errno.EACCES, "it is read-only")
        remove_leftovers(target.parent, target.name)
        with _held_temporary(target) as (temporary, stream):
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            stream.close()  # Windows renames no open file
            with suppress(OSError):
                shutil.copymode(target, temporary)
            _rename(temporary, target)
        with suppress(OSError):  # Windows cannot open a folder, and has no need to
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def file_state(path: Path) -> tuple[int, int] | None:
    """What changes when someone else writes the file; None if there is none."""
    with suppress(OSError):
        return (found := path.stat()).st_mtime_ns, found.st_size
    return None
