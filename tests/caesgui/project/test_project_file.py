import json
import zipfile

import numpy as np
import pytest

from caesgui import api
from caesgui.project import project_file, upgrades
from caesgui.project.document import Document
from caesgui.project.example import example_project
from solver.analysis.valuation import value
from tests.making import ROOT


@pytest.fixture(scope="module")
def document():
    project = example_project()
    first = project.named("scenarios", "Conventional CAES", "")
    short = project.setup(first).changed({"prices.last_day": "2025-01-03"})
    return Document(
        project.put("scenarios", first, short.scenario).renamed(first, "Köln <b>東京"), {first: value(short.case)}
    )


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(members["project.json"])
    change(index)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (members | {"project.json": json.dumps(index)}).items():
            archive.writestr(name, data)


def test_project_reopens_whole_and_outlives_its_own_file(document, tmp_path):
    project_file.save(document, tmp_path / "a.caes")
    opened = project_file.load(tmp_path / "a.caes")
    (tmp_path / "a.caes").unlink()
    project_file.save(opened, tmp_path / "b.caes")
    again = project_file.load(tmp_path / "b.caes")
    assert list(again.project.scenarios.items()) == list(document.project.scenarios.items())
    assert again.project.plants == document.project.plants
    ((key, kept),) = again.valuations.items()
    original = document.valuations[key]
    assert kept.result.breakdown == original.result.breakdown
    assert kept.reserves_add_per_kw_year == original.reserves_add_per_kw_year
    assert np.array_equal(kept.result.schedule["level"], original.result.schedule["level"])
    assert kept.result.inputs_hash == again.project.setup(key).case.digest


def test_newer_format_is_refused_plainly(document, tmp_path):
    project_file.save(document, path := tmp_path / "a.caes")
    rewrite(path, lambda index: index.update(format_version=99))
    with pytest.raises(api.InputError, match=r"a\.caes: It was saved by a newer"):
        project_file.load(path)


def test_stored_result_that_fails_its_audit_is_dropped_and_the_project_opens(document, tmp_path):
    project_file.save(document, path := tmp_path / "a.caes")
    rewrite(path, lambda index: next(iter(index["results"].values()))["main"].update(net_revenue=1e9))
    opened = project_file.load(path)
    assert opened.project.scenarios == document.project.scenarios and not opened.valuations
    assert ["no longer passes the audit" in each.text for each in opened.dropped.values()] == [True]


def test_upgrades_run_in_order(monkeypatch):
    monkeypatch.setattr(upgrades, "FORMAT_VERSION", 3)
    monkeypatch.setattr(upgrades, "UPGRADES", {1: lambda old: old | {"a": 1}, 2: lambda old: old | {"b": old["a"] + 1}})
    assert upgrades.upgraded({"format_version": 1}) == {"format_version": 3, "a": 1, "b": 2}


def test_scenario_of_a_project_is_chosen_by_name(document, tmp_path):
    project_file.save(document, path := tmp_path / "a.caes")
    assert api.load(path, "Battery", {"plant.storage_hours": 2}).plant.storage_mwh == 200
    with pytest.raises(api.InputError, match="Did you mean 'Battery'"):
        api.load(path, "Batery")
    with pytest.raises(api.InputError, match="--scenario"):
        api.load(path)


def test_format_8_opens_with_scips_confirmation_the_commentary_and_a_study_of_two_locations():
    document = project_file.load(ROOT / "tests/fixtures/version-8.caes")
    (valuation,), (outcome,), report = document.valuations.values(), document.outcomes.values(), document.project.report
    assert valuation.is_confirmed and valuation.result.net_revenue_per_kw_year == pytest.approx(14.6)
    assert list(report.commentary.values()) == ["Mostly summer."] and report.logo.startswith(b"\x89PNG")
    assert outcome.study.locations == ("Hub", "Node") and not document.dropped
