"""The libraries that the product is made with, and the notices that their licences ask for."""

import re
from contextlib import suppress
from importlib import metadata

_PREFACE = """CAES Studio includes the libraries below, each under its own licence.

Qt and PySide6 are copyright The Qt Company Ltd. and other contributors. They are used unmodified under the GNU Lesser
General Public License, version 3 (https://www.gnu.org/licenses/lgpl-3.0.html), as shared libraries that you may
replace. Their source is at https://download.qt.io.

SCIP and SoPlex are copyright Zuse Institute Berlin, under the Apache License 2.0; https://www.scipopt.org lists what
their builds include. Python is copyright the Python Software Foundation, under the PSF License."""


def libraries() -> dict[str, metadata.Distribution]:
    """All that is installed of what the product requires, directly or not."""
    found: dict[str, metadata.Distribution] = {}
    waiting = ["caes-studio"]
    while waiting:
        with suppress(metadata.PackageNotFoundError):
            library = metadata.distribution(waiting.pop())
            if library.name not in found:
                found[library.name] = library
                waiting += [re.split(r"[^\w.-]", need)[0] for need in library.requires or () if "extra" not in need]
    return {name: found[name] for name in sorted(found, key=str.lower) if name != "caes-studio"}


def notices() -> str:
    parts = [" ".join(paragraph.split()) for paragraph in _PREFACE.split("\n\n")]
    for name, library in libraries().items():
        stated = library.metadata.get_all("License-Expression") or library.metadata.get_all("License") or [""]
        parts.append(f"{'=' * 60}\n{name} {library.version}\n{stated[0]}")
        for file in library.files or ():
            if ".dist-info" in str(file) and re.search("licen[cs]e|copying|notice", str(file), re.IGNORECASE):
                with suppress(OSError):
                    parts.append(file.read_binary().decode(errors="replace"))
    return "\n\n".join(parts)


def solver_versions() -> str:
    """Slow, because it loads the solvers."""
    import cvxpy
    import highspy
    import numba
    import pyscipopt

    scip = pyscipopt.Model()
    version = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return f"SCIP {version}, HiGHS {highspy.Highs().version()}, CVXPY {cvxpy.__version__}, numba {numba.__version__}"
