import ast
import plistlib
import runpy
import sys
import tomllib

import pytest

from installer import macos, tasks
from installer.support import Machine, refusal, this_machine
from tests.making import ROOT

DEV = ROOT / "installer/dev.py"


@pytest.mark.parametrize(
    "machine",
    [
        Machine("linux", "x86_64", (2, 34)),
        Machine("linux", "aarch64", (2, 39)),
        Machine("darwin", "arm64", (13, 0)),
        Machine("win32", "amd64"),
        this_machine(),
    ],
)
def test_platform_with_wheels_is_accepted(machine):
    assert refusal(machine) == ""


@pytest.mark.parametrize(
    ("machine", "words"),
    [
        (Machine("linux", "x86_64", (2, 31)), "glibc 2.34 or later on x86_64, and this Linux has 2.31"),
        (Machine("linux", "aarch64", (2, 36)), "glibc 2.39"),
        (Machine("linux", "x86_64"), "another C library"),
        (Machine("linux", "x86_64", (2, 36), standard_python=False), "free-threaded"),
        (Machine("darwin", "arm64", (12, 7)), "macOS 13 or later, and this is 12.7"),
        (Machine("darwin", "x86_64", (15, 0)), "Apple silicon"),
        (Machine("win32", "arm64"), "(win32, arm64)"),
        (Machine("win32", "32-bit"), "64-bit"),
    ],
)
def test_platform_without_wheels_is_refused_before_anything_is_installed(monkeypatch, machine, words):
    monkeypatch.setattr(tasks, "this_machine", lambda: machine)
    monkeypatch.setattr(tasks, "set_up", pytest.fail)
    monkeypatch.setattr(sys, "argv", ["dev.py", "run"])
    with pytest.raises(SystemExit) as stop:
        tasks.main("usage")
    assert words in stop.value.code


@pytest.mark.parametrize("version", [(2, 7), (3, 10), (3, 15)])
def test_other_python_is_refused(monkeypatch, version):
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as stop:
        patch.setattr(sys, "version_info", (*version, 0))
        exec(DEV.read_text("utf-8"), {"__name__": "__main__"})
    assert f"needs Python 3.11 to 3.14, and this is {version[0]}.{version[1]}." in stop.value.code


def test_old_python_can_read_as_far_as_the_refusal():
    source = DEV.read_text("ascii")
    assert not any(isinstance(node, ast.JoinedStr | ast.FunctionDef) for node in ast.walk(ast.parse(source)))
    ast.parse(source, feature_version=(3, 4))


def test_pip_and_the_script_accept_the_same_pythons():
    script = runpy.run_path(str(DEV))
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["requires-python"]
    assert stated == f">=3.{script['OLDEST'][1]},<3.{script['NEWEST'][1] + 1}"


def test_macos_is_told_that_the_application_opens_projects():
    plist = plistlib.loads(plistlib.dumps(macos.INFO_PLIST))
    (declared,), (opened,) = plist["UTExportedTypeDeclarations"], plist["CFBundleDocumentTypes"]
    assert declared["UTTypeTagSpecification"] == {"public.filename-extension": ["caes"]}
    assert opened["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
