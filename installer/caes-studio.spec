# The PyInstaller bundle for every platform: the window and `caes`, sharing one set of libraries.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

from caesgui import APP_NAME, __version__
from caesgui.notices import libraries

ROOT = Path(SPECPATH).parent
UNUSED_MODULES = """tkinter pytest hypothesis mypy setuptools pip distributed dask psutil yaml jinja2 IPython matplotlib sparsediffpy
pyqtgraph.examples pyqtgraph.opengl PySide6.QtTest PySide6.QtNetwork PySide6.QtQml PySide6.QtQuick
pyarrow.flight pyarrow._flight pyarrow.substrait pyarrow._substrait pyarrow.tests""".split()
UNUSED_FILES = re.compile(
    r"arrow(_python)?_flight|pyarrow/(include|includes|src|tests)/|Qt6(Qml|Quick|Pdf|VirtualKeyboard)|/translations/"
    r"|plugins/(egldeviceintegrations|generic|tls|networkinformation|platformthemes/libqgtk)|libgtk-3|opengl32sw"
)

analysis = Analysis(
    [str(ROOT / "installer/entry.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "caesgui/resources"),
        (str(ROOT / "docs/*.md"), "caesgui/resources/docs"),
        (str(ROOT / "docs/images"), "caesgui/resources/docs/images"),
        *(entry for name in ("caes-studio", *libraries()) for entry in copy_metadata(name)),
    ],
    hiddenimports=[
        *collect_submodules("caesgui"),
        *collect_submodules("solver"),
        *collect_submodules("cvxpy", lambda name: ".tests" not in name),
    ],
    excludes=UNUSED_MODULES,
    # numba keys its cache on the source's path, and CVXPY lists its own folders as it is imported.
    module_collection_mode={"solver": "py", "cvxpy": "pyz+py"},
)
binaries, datas = (
    [entry for entry in entries if not UNUSED_FILES.search(entry[0].replace("\\", "/")) and not entry[0].endswith("direct_url.json")]
    for entries in (analysis.binaries, analysis.datas)
)
archive = PYZ(analysis.pure)
icon = {"win32": str(ROOT / "build/icon.ico"), "darwin": str(ROOT / "build/icon.icns")}.get(sys.platform)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("caes", True), ("caesgui", False))
]
bundle = COLLECT(*programs, binaries, datas, name="caes-studio")
if sys.platform == "darwin":
    BUNDLE(bundle, name=f"{APP_NAME}.app", icon=icon, version=__version__, info_plist={"CFBundleExecutable": "caesgui"})
