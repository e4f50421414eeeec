import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from caesgui import api
from caesgui.project import archive, project_file
from caesgui.studies.catalogue import STUDIES
from tests.caesgui.prices.layouts.test_publishers import mangled
from tests.making import ROOT

VERSION_1 = ROOT / "tests/fixtures/version-1.caes"

VERSION_7 = VERSION_1.with_name("version-7.caes")  # which opens and saves far quicker
KILLER = """
import os, random, signal, sys, time
from dataclasses import replace
from pathlib import Path
from caesgui.project import project_file

whole, path = project_file.load(Path(sys.argv[1])), Path(sys.argv[2])
details = [whole.project.report.changed(title=title) for title in ("old", "new")]
documents = [type(whole)(replace(whole.project, report=each)) for each in details]
began = time.perf_counter()
project_file.save(documents[0], path)
seconds, seen, left = time.perf_counter() - began, set(), []
random.seed(1)
for _ in range(200):
    if not (child := os.fork()):
        while True:
            for document in reversed(documents):
                project_file.save(document, path)
    time.sleep(random.uniform(0, 0.01 + 4 * seconds))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    project = project_file.load(path).project
    assert all(len(series.load()[0]) for data in project.data.values() for series in data.series)
    seen.add(project.report.title)
    left.append(len(list(path.parent.glob(".*.tmp"))))
assert max(left) == 1, "no kill fell within a save, or what the kills left piles up"
print(*sorted(seen))
"""


def test_version_2_project_opens_whole():
    document = project_file.load(VERSION_1.with_name("version-2.caes"))
    project = document.project
    assert not document.dropped and [study.kind for study in project.studies.values()] == list(STUDIES)[:9]
    assert document.valuations.keys() == project.scenarios.keys() and document.outcomes.keys() == project.studies.keys()
    assert [project.setup(own).finance.years for own in project.scenarios] == [30, 30, 30, 15, 30, 30]
    assert all(each.current_for(project.setup(own).case) for own, each in document.valuations.items())
    assert all(
        each.is_current(project.studies[own].kind, project.studies[own].digest(project.context(own)))
        for own, each in document.outcomes.items()
    )


def test_version_1_project_opens_whole_with_its_results_marked_out_of_date():
    document = project_file.load(VERSION_1)
    project = document.project
    assert {study.kind for study in project.studies.values()} >= set(list(STUDIES)[:9])
    assert document.valuations.keys() == project.scenarios.keys() and document.outcomes.keys() == project.studies.keys()
    for own, valuation in document.valuations.items():
        assert valuation.is_of_older_model and not valuation.current_for(project.setup(own).case)
        assert api.solve(project.setup(own), "fast", 1).net_revenue == pytest.approx(
            valuation.result.net_revenue, rel=1e-3
        )
    for outcome in document.outcomes.values():
        assert outcome.page() and outcome.is_of_older_model


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks, to be quick")
def test_process_ended_at_random_moments_of_a_save_leaves_the_old_or_the_new_project(tmp_path):
    seen = subprocess.check_output([sys.executable, "-c", KILLER, VERSION_7, tmp_path / "a.caes"], text=True)
    assert set(seen.split()) <= {"old", "new"} and seen.split()


def opens_or_is_refused_by_name(path):
    try:
        for data in project_file.load(path).project.data.values():
            for series in data.series:
                series.load()
    except api.InputError as error:
        assert path.name in str(error)
        return False
    return True


def test_mangled_project_is_refused_by_name(tmp_path):
    path, outcomes = tmp_path / "m.caes", []
    for seed in range(100):
        original = VERSION_1 if seed < 6 else VERSION_7
        data, random = original.read_bytes(), np.random.default_rng(seed)
        at = int(random.integers(len(data)))
        path.write_bytes(mangled(data, random) if seed % 2 else data[:at] + random.bytes(4) + data[at + 4 :])
        outcomes.append(opens_or_is_refused_by_name(path))
    assert outcomes.count(False) > 50


def test_project_with_a_wrong_value_anywhere_in_its_index_never_gives_a_traceback(tmp_path):
    outcomes = []
    for seed in range(90):
        with zipfile.ZipFile(VERSION_1 if seed < 12 else VERSION_7) as original:
            members = {name: original.read(name) for name in original.namelist()}
        random, node = np.random.default_rng(seed), (index := json.loads(members["project.json"]))
        while True:
            key = list(node)[random.integers(len(node))] if isinstance(node, dict) else int(random.integers(len(node)))
            if not isinstance(node[key], dict | list) or not node[key] or random.random() < 0.15:
                break
            node = node[key]
        node[key] = [None, -1, "x", [], {}, 1e300][seed % 6]
        with zipfile.ZipFile(path := tmp_path / "m.caes", "w") as changed:
            for name, data in (members | {"project.json": json.dumps(index)}).items():
                changed.writestr(name, data)
        outcomes.append(opens_or_is_refused_by_name(path))
    assert outcomes.count(False) > 20


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "LARGEST_MEMBER"])
def test_oversized_project_is_refused(monkeypatch, limit):
    monkeypatch.setattr(archive, limit, 1000)
    with pytest.raises(api.InputError, match=r"version-1.caes.*larger than the limit"):
        project_file.load(VERSION_1)
