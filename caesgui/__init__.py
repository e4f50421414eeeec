"""CAES Studio. The names that programs may rely on are in `caesgui.api`."""

from solver.version import __version__

APP_NAME = "CAES Studio"

__all__ = ["APP_NAME", "__version__"]
