import json

import pytest
from click.testing import CliRunner

from caesgui.cli.main import caes as command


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
