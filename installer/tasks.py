"""What dev.py does, once it is known to run on a suitable Python."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

from installer import ROOT
from installer.support import refusal, this_machine

ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
CONSTRAINTS = ROOT / "installer" / "constraints.txt"


def call(program: str, *arguments: str, folder: Path | None = None) -> int:
    return subprocess.call([str(PROGRAMS / program), *arguments], cwd=folder)


def set_up(extras: str) -> None:
    recipe = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + os.fsencode(ROOT)
    stamp = ENVIRONMENT / f"{hashlib.sha256(recipe).hexdigest()[:12]}{extras}.installed"
    if stamp.exists():
        return
    print(f"Setting up {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = ["-m", "pip", "install", "--quiet", "--constraint", str(CONSTRAINTS), "--editable", f".{extras}"]
    if call("python", *install, folder=ROOT):
        sys.exit("The libraries could not be installed; pip's message above says why.")
    stamp.touch()


def test(arguments: list[str]) -> int:
    ask = "from caesgui.system import qt_problem; print(qt_problem(on_screen=False), end='')"
    problem = subprocess.check_output([str(PROGRAMS / "python"), "-c", ask], text=True)
    without_qt = ["-p", "no:pytest-qt", "--ignore", "tests/caesgui/ui"] if problem else []
    status = call("python", "-m", "pytest", "-n", "2", "--dist", "worksteal", *without_qt, *arguments, folder=ROOT)
    if problem:
        print(f"\nThe window's tests were left out. {problem}", file=sys.stderr)
    return status


def lint() -> int:
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(call(*check, folder=ROOT) for check in checks)


def main(usage: str) -> int:
    command, *arguments = sys.argv[1:] or [""]
    if command not in ("run", "caes", "test", "lint", "build", "python"):
        sys.exit(usage)
    if problem := refusal(this_machine()):
        sys.exit(problem)
    set_up("" if command in ("run", "caes") else "[dev]")
    if command == "run":
        return call("python", str(ROOT / "main.py"), *arguments)
    if command == "build":
        return call("python", "-m", "installer.build", folder=ROOT)
    if command == "test":
        return test(arguments)
    return lint() if command == "lint" else call(command, *arguments)
