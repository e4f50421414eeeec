"""Compiling the dynamic programmes' kernels with numba."""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import njit, types


def compiler(keep: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A decorator that can `keep` the machine code on disk. Where no folder is writable, each process compiles."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

    def compiled(function: Callable[..., Any]) -> Any:
        try:
            made = njit(cache=keep, **options)(function)
        except RuntimeError:  # numba finds no folder that it can write
            made = njit(**options)(function)
        # Left alone, numba compiles a function again for each constant that is passed to it.
        typed = made.get_call_template
        made.get_call_template = lambda given, named: typed(tuple(map(types.unliteral, given)), named)
        if made.stats.cache_path:
            # numba notices a change only in the function's own file, though its code includes all that it calls.
            index = made._cache._cache_file
            index._source_stamp = (index._source_stamp, _sources(__file__), _sources(inspect.getfile(function)))
        return made

    return compiled


@cache
def _sources(beside: str) -> str:
    """A hash of the source files in this file's folder. A frozen application has none, and is stamped as a whole."""
    folder, hasher = os.path.dirname(beside), hashlib.sha256()  # noqa: PTH120
    for name in sorted(name for _, _, names in os.walk(folder) for name in names if name.endswith(".py")):
        with open(os.path.join(folder, name), "rb") as source:  # noqa: PTH118, PTH123
            hasher.update(source.read())
    return hasher.hexdigest()


# These allocate nothing, so they count no references. Python calls an entry; only other kernels call a kernel.
_LEAN: dict[str, Any] = {"fastmath": {"nnan", "ninf", "nsz", "contract"}, "_nrt": False}
entry = compiler(**_LEAN)
kernel = compiler(keep=False, no_cpython_wrapper=True, **_LEAN)
