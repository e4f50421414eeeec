"""What the product needs of the machine, and where it keeps things there."""

import ctypes
import os
import sys
from pathlib import Path

import platformdirs

WORKER_FLAG = "--worker"  # makes the bundled `caes` a worker process

# Each library that Qt loads on Linux, and the Debian or Ubuntu package that has it.
DRAWING_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
# The bundle leaves these to the system, whose settings and drivers they must match.
DESKTOP_LIBRARIES = DRAWING_LIBRARIES | {
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libfreetype.so.6": "libfreetype6",
    "libX11.so.6": "libx11-6",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def qt_problem(on_screen: bool) -> str:
    """What would make Qt abort at its start, and the remedy; empty if nothing would."""
    if not sys.platform.startswith("linux"):
        return ""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    needs_x11 = on_screen and (platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY")))
    wanted = DRAWING_LIBRARIES | (X11_LIBRARIES if needs_x11 else {})
    if missing := {library: package for library, package in wanted.items() if not _loads(library)}:
        return (
            f"Qt needs system libraries that are not installed: {', '.join(missing)}.\n"
            f"On Debian or Ubuntu: sudo apt-get install {' '.join(missing.values())} fonts-dejavu-core"
        )
    if needs_x11 and not os.environ.get("DISPLAY"):
        return "There is no screen: DISPLAY is not set. Start it from a desktop, or use the caes command."
    return ""


def user_folder(purpose: str) -> Path:
    """The user's 'config', 'cache' or 'state' folder. CAES_STUDIO_HOME moves all three."""
    if home := os.environ.get("CAES_STUDIO_HOME"):
        return Path(home) / purpose
    return Path(getattr(platformdirs, f"user_{purpose}_dir")("caes-studio", appauthor=False))
