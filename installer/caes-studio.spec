# The PyInstaller bundle for every platform: the window and `caes`, sharing one set of libraries.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from caesgui import APP_NAME, __version__
from caesgui.notices import NOTICES_FILE, libraries
from installer import macos
from installer.attribution import notices_of
from installer.inventory import LicenceError, parts_of, scip_links
from installer.trimming import UNUSED_MODULES, without_orphans, without_unused

ROOT = Path(SPECPATH).parent

analysis = Analysis(
    [str(ROOT / "installer/entry.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "caesgui/resources"),
        (str(ROOT / "docs/*.md"), "caesgui/resources/docs"),
        (str(ROOT / "docs/images"), "caesgui/resources/docs/images"),
        *collect_data_files("docx"),
        *(entry for name in ("caes-studio", *libraries()) for entry in copy_metadata(name)),
    ],
    hiddenimports=[
        *collect_submodules("caesgui"),
        *collect_submodules("solver"),
        *collect_submodules("cvxpy", lambda name: ".tests" not in name),
    ],
    excludes=UNUSED_MODULES,
    # numba keys its cache on the source's path, and CVXPY lists its own folders as it is imported.
    # python-docx finds its templates by way of docx/parts/.., so that folder must be there.
    module_collection_mode={"solver": "py", "cvxpy": "pyz+py", "docx": "pyz+py"},
)
binaries, datas = without_unused(analysis.binaries), without_unused(analysis.datas)
if sys.platform == "linux":
    binaries = without_orphans(binaries)

# These four lists are all that the bundle is made of. PyInstaller's run-time hooks bring in its own licence.
try:
    parts = parts_of([*analysis.scripts, *analysis.pure, *binaries, *datas], scip_links())
except LicenceError as error:
    sys.exit(f"The bundle may not be handed out.\n{error}")
notices = ROOT / "build" / NOTICES_FILE
notices.write_text(notices_of(parts), "utf-8")
datas.append((f"caesgui/resources/{NOTICES_FILE}", str(notices), "DATA"))

archive = PYZ(analysis.pure)
icon = {"win32": str(ROOT / "build/icon.ico"), "darwin": str(ROOT / "build/icon.icns")}.get(sys.platform)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("caes", True), ("caesgui", False))
]
bundle = COLLECT(*programs, binaries, datas, name="caes-studio")
if sys.platform == "darwin":
    BUNDLE(
        bundle,
        name=f"{APP_NAME}.app",
        icon=icon,
        version=__version__,
        bundle_identifier=macos.IDENTIFIER,
        info_plist=macos.INFO_PLIST,
    )
