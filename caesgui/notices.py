"""The libraries that the product is made with, and the notices that their licences ask for."""

import re
from contextlib import suppress
from importlib import metadata

from caesgui.files import resource

NOTICES_FILE = "THIRD-PARTY-NOTICES.txt"  # the build writes it from what the bundle holds

_PREFACE = (
    "This copy of CAES Studio uses the libraries below, which were installed beside it, each under its own licence. "
    "Qt and PySide6 are under the GNU Lesser General Public License, version 3. "
    "The installers also give the notices of all that these libraries link."
)
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|legal code", re.IGNORECASE)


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


def licence_texts(library: metadata.Distribution) -> list[str]:
    """The licence files of a distribution: those in its metadata, and those that lie beside code of others."""
    texts = []
    for file in library.files or ():
        in_metadata = file.parts[0].endswith(".dist-info") and "licenses" in file.parts
        if in_metadata or (_LICENCE_FILE.search(file.name) and file.suffix in ("", ".txt", ".md", ".rst")):
            with suppress(OSError):
                texts.append(file.read_binary().decode(errors="replace"))
    return list(dict.fromkeys(texts))


def notices() -> str:
    if (bundled := resource(NOTICES_FILE)).is_file():
        return bundled.read_text("utf-8")
    parts = [_PREFACE]
    for name, library in libraries().items():
        stated = library.metadata.get_all("License-Expression") or library.metadata.get_all("License") or [""]
        parts += [f"{'=' * 60}\n{name} {library.version}\n{stated[0]}", *licence_texts(library)]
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
