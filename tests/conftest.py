import json
import os
import subprocess
import sys
from contextlib import nullcontext

import pytest
from click.testing import CliRunner

from caesgui.cli import ladder_command, report_command, study_commands, value_commands
from caesgui.cli.main import caes as command
from solver.runner import Runner

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_configure(config):
    """With several processes, fill numba's cache beside the first tests, or each compiles the programmes itself."""
    if config.getoption("numprocesses", None) and not hasattr(config, "workerinput"):
        script = (
            "from solver.dispatch.warm_up import load_programme; list(map(load_programme, ['general', 'stochastic']))"
        )
        config.add_cleanup(subprocess.Popen([sys.executable, "-c", script], cwd=config.rootpath).wait)


@pytest.fixture(autouse=True)
def own_user_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("CAES_STUDIO_HOME", str(tmp_path / "home"))


@pytest.fixture
def caes(tmp_path, monkeypatch):
    """Runs the command in a scratch folder. Returns its JSON, its text, or the message of the expected failure."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        done = CliRunner().invoke(command, [str(word) for word in words], catch_exceptions=False)
        assert done.exit_code == status, done.output
        if status:
            assert done.stdout == ""
            return done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout

    return run


@pytest.fixture
def no_workers(monkeypatch):
    """Commands solve in this process, which saves seconds each."""
    for module in (ladder_command, report_command, study_commands, value_commands):
        monkeypatch.setattr(module, "working", lambda _label: nullcontext(Runner()))
