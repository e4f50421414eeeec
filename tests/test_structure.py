import subprocess
import sys
from pathlib import Path

import pytest

from caesgui import system
from tests.making import ROOT


def test_imports_run_one_way():
    done = subprocess.run([Path(sys.executable).with_name("lint-imports"), "--no-cache"], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


def test_command_line_starts_without_qt_or_the_solvers():
    script = "import sys, caesgui.cli.main; print(*{'PySide6', 'cvxpy', 'pyscipopt', 'numba'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has these libraries")
def test_missing_system_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system, "_loads", lambda library: library != "libxcb-icccm.so.4")
    assert "apt-get install libxcb-icccm4" in system.qt_problem(on_screen=True)
    assert system.qt_problem(on_screen=False) == ""
