"""The `caesgui` command."""

import argparse
import sys
from pathlib import Path

from caesgui import APP_NAME, __version__
from caesgui.system import qt_problem


def main() -> None:
    parser = argparse.ArgumentParser(prog="caesgui", description=f"Open the {APP_NAME} window.")
    parser.add_argument("project", nargs="?", type=Path, help="a .caes project to open")
    parser.add_argument("--version", action="version", version=f"{APP_NAME}, version {__version__}")
    arguments = parser.parse_args()
    if problem := qt_problem(on_screen=True):
        parser.exit(2, f"caesgui: {problem}\n")

    from caesgui.ui.application import run

    sys.exit(run(arguments.project))
