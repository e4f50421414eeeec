"""Projects that pass between a program and the window. All prices here are synthetic."""

import json
import shutil
import zipfile

import pandas as pd
import pytest

from caesgui import api
from caesgui.project import current_results, project_file
from tests.making import ROOT
from tests.paper import DAYS, UNIT, data, setup

FIXTURES = ROOT / "tests" / "fixtures"
FORWARD = {"outlook.basis": "forward", "outlook.curve": [{"year": 2030, "energy": 60, "spread": 2}]}


@pytest.fixture
def project():
    return api.Project(setup(), workers=1)


def index_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("project.json"))


def test_what_was_solved_is_current_in_the_saved_file(project, tmp_path, monkeypatch):
    project["Later"] = project["Unit"].changed(FORWARD)

    def ask(project):
        answers = project.finance("Later"), project.ladder("Later"), project.study("operation", "Unit")
        return [answer.table for answer in answers]

    before = ask(project)
    project.save(tmp_path / "p.caes")
    for name in ("value", "climb", "run_study"):
        monkeypatch.delattr(current_results, name)
    monkeypatch.delattr("solver.analysis.projection.solve")
    for ours, again in zip(before, ask(api.Project.open(tmp_path / "p.caes", workers=1)), strict=True):
        pd.testing.assert_frame_equal(ours, again)


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("version-[3-9].caes")), ids=lambda path: path.stem)
def test_a_project_is_saved_with_all_that_the_window_would_save(path, tmp_path):
    project_file.save(project_file.load(path), tmp_path / "window.caes")
    project = api.Project.open(shutil.copy(path, tmp_path / "ours.caes"))
    for name in project:
        project[name] = project[name]
    project.save()
    assert index_of(tmp_path / "ours.caes") == index_of(tmp_path / "window.caes")


def test_solving_one_scenario_leaves_all_else_in_the_file(tmp_path):
    project = api.Project.open(FIXTURES / "version-7.caes", workers=1)
    project.save(tmp_path / "before.caes")
    project["Ours"] = setup()
    project.run("Ours"), project.ladder("Ours"), project.study("bounds", "Ours")
    project.save(tmp_path / "after.caes")
    before, after = index_of(tmp_path / "before.caes"), index_of(tmp_path / "after.caes")
    assert before["results"] and before["projections"]
    for key, held in before.items():
        assert ({own: after[key][own] for own in held} if isinstance(held, dict) else after[key]) == held


def test_a_change_is_solved_anew_and_reaches_no_other_scenario(project):
    project["Twin"] = project["Unit"]
    assert len(project.plants) == len(project.prices) == 1
    assert [project.run(name)["net_revenue"] for name in project] == pytest.approx([160, 160])
    project.study("operation", "Twin", plants="Unit")
    for hours in (2, 3):
        project["Twin"] = project["Twin"].changed({"plant.storage_hours": hours})
    assert [project.run(name)["net_revenue"] for name in project] == pytest.approx([160, 480])
    assert list(project.plants) == ["Unit", "Twin"]
    assert project.run_study(plants=["Twin"]).table.net_revenue[0] == pytest.approx(480)


def test_scips_confirmation_is_added_to_the_result_and_saved(project, tmp_path):
    assert not (before := project.run())["confirmed"]
    assert project.finance(confirm=True)["confirmed"]
    project.save(tmp_path / "p.caes")
    after = api.Project.open(tmp_path / "p.caes").run()
    assert after["confirmed"] and after["solve_seconds"] == before["solve_seconds"]


def test_a_study_replaces_another_only_by_name_and_a_failed_one_leaves_nothing(project):
    for hours in (1, 2, 2):
        project.study("sensitivity", values=hours)
    project.study("sensitivity", name="Sensitivity", values=[3])
    with pytest.raises(api.InputError, match="no 'Nowhere'"):
        project.study("compare", plants="battery", locations="Nowhere")
    assert {name: each["values"] for name, each in project.studies.items()} == {
        "Sensitivity": (3,),
        "Sensitivity 2": (2,),
    }
    assert list(project.plants) == ["Unit"]


def test_a_study_takes_other_prices_and_a_table(project, tmp_path):
    hours = pd.date_range("2025-03-03", periods=96, freq="h", tz="UTC")
    other = api.import_prices(pd.DataFrame({"energy": 2 * DAYS}, index=hours), name="Other", synthetic=True)
    (tmp_path / "index.csv").write_text("year,value\n2025,100\n2030,150\n")
    for index in (pd.read_csv(tmp_path / "index.csv"), tmp_path / "index.csv"):
        answer = project.study("compare", prices=["Prices", other], money_year=2030, index=index)
        assert answer.table.groupby("location").net_revenue.max().to_dict() == pytest.approx(
            {"Prices": 240, "Other": 480}
        )
    assert answer["synthetic"] and len(project.studies) == 1


def test_saving_replaces_only_what_it_has_seen(project, tmp_path):
    project.save(path := tmp_path / "p.caes")
    project.save()
    other = api.Project(setup(data(2 * DAYS), UNIT))
    with pytest.raises(api.InputError, match="exists already"):
        other.save(path)
    other.save(path, overwrite=True)
    with pytest.raises(api.InputError, match="Someone else has changed it"):
        project.save()
    assert api.Project.open(path, workers=1).run()["net_revenue"] == pytest.approx(320)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda project: project.run("unit"), "Did you mean 'Unit'"),
        (lambda project: project.run(project["Unit"]), "by its name"),
        (lambda project: project.study("size"), "Did you mean 'sizing'"),
        (lambda project: project.study("sizing", step=3), "Did you mean 'steps'"),
        (lambda project: project.study("compare", plants="batery"), "Did you mean 'battery'"),
        (lambda project: project.sweep({"plant.storage_hours": []}), "nothing to vary"),
        (lambda project: project.save(), "no file yet"),
        (lambda project: project.save("prices.csv"), "ends in .caes"),
        (lambda project: api.Project.open("case.toml"), "load"),
        (lambda project: api.Project("p.caes"), "Project.open"),
        (lambda project: api.Project(project["Unit"], project["Unit"]), "Two scenarios"),
    ],
)
def test_a_slip_is_explained(project, call, words):
    with pytest.raises(api.InputError, match=words):
        call(project)


def test_a_study_of_another_kind_under_the_same_name_is_run_anew(project):
    bounds = project.study("bounds", name="Ours").table
    operation = project.study("operation", name="Ours").table
    pd.testing.assert_frame_equal(operation, api.Project(setup(), workers=1).study("operation").table)
    assert list(bounds) != list(operation)


def test_amounts_in_constant_money_say_its_year(project):
    units = project.study("compare", money_year=2009).table.attrs["units"]
    assert (units["per_kw_year"], units["mean_price"]) == ("USD/kW-yr of 2009", "USD/MWh of 2009")


def test_an_investment_sensitivity_on_a_forward_curve_leaves_out_gas_that_would_move_power(project):
    project["Unit"] = project["Unit"].changed(FORWARD | {"prices.on_peak_btu_per_kwh": 1e4})
    rows = project.study("sensitivity", field="finance.discount_rate", values=[0.05]).table
    assert "finance.discount_rate" in {*rows.field} and "±prices.gas_factor" not in {*rows.field}
