"""What PyInstaller finds that the bundle does without."""

import re
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path

from caesgui.system import DESKTOP_LIBRARIES

Entry = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source, and the kind

# GNU readline is under the GPL. Only interactive prompts import it, and they do without it, as without curses.
UNUSED_MODULES = [
    *("readline", "curses", "_curses", "tkinter", "setuptools", "pip", "pytest", "hypothesis", "mypy", "IPython"),
    *("distributed", "dask", "fsspec", "psutil", "yaml", "jinja2", "markupsafe", "matplotlib", "sparsediffpy"),
    *("sitecustomize", "usercustomize", "pyqtgraph.examples", "pyqtgraph.opengl"),
    *("PySide6.QtTest", "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick"),
    *("pyarrow.flight", "pyarrow._flight", "pyarrow.substrait", "pyarrow._substrait", "pyarrow.tests"),
    # python-docx needs only lxml.etree, and some of isoschematron's files have no licence.
    *("lxml.isoschematron", "lxml.html", "lxml.objectify", "lxml.cssselect", "lxml.sax", "lxml.builder"),
]
_UNUSED_FILES = re.compile(
    r"""arrow(_python)?_flight | pyarrow/(include|includes|src|tests)/ | direct_url\.json$ | (tbb|omp)pool\.
    | lxml/isoschematron/
    | Qt6?(Qml|Quick|Pdf|VirtualKeyboard|EglF[sS]) | Qt6Network\.so | /translations/ | opengl32sw
    | plugins/(egldeviceintegrations|generic|tls|networkinformation|platformthemes/libqgtk)
    | plugins/imageformats/(?!(lib)?q(svg|ico|icns|jpeg)\.) | qtvirtualkeyboardplugin
    | libq(eglfs|linuxfb|minimalegl|vkkhrdisplay|vnc)\. | -server\.so | lib(fullscreen|ivi|qt)-shell
    | (?i:^(api-ms-win-|ucrtbase\.dll))  # part of Windows 10 and later
    """,
    re.VERBOSE,
)


def without_unused(entries: Iterable[Entry]) -> list[Entry]:
    # A link's source is the name of its target in the bundle.
    return [
        (name, source, kind)
        for name, source, kind in entries
        if not any(_UNUSED_FILES.search(each.replace("\\", "/")) for each in (name, source * (kind == "SYMLINK")))
    ]


def _needed(binary: str) -> list[str]:
    headers = subprocess.run(["objdump", "-p", binary], capture_output=True, text=True, check=True).stdout
    return re.findall(r"NEEDED\s+(\S+)", headers)


def without_orphans(binaries: list[Entry], needed: Callable[[str], list[str]] = _needed) -> list[Entry]:
    """Keep only those of Linux's own libraries that a kept file links, and that not every desktop has.

    PyInstaller also collects what the unused files link, and that depends on what the machine has installed.
    """
    spare = {
        name: source
        for name, source, kind in binaries
        if kind == "BINARY" and Path(name).name == name and not name.startswith("libpython")
    }
    waiting = [source for name, source, kind in binaries if name not in spare and kind != "SYMLINK"]
    while waiting:
        for library in needed(waiting.pop()):
            if library in spare and library not in DESKTOP_LIBRARIES:
                waiting.append(spare.pop(library))
    return [entry for entry in binaries if entry[0] not in spare]
