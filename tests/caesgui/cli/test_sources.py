"""What the commands do with their inputs: changes, sweeps, and never writing over them."""

import zipfile

import pytest

from caesgui import api
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.project.source import Source
from caesgui.studies.screen_study import Screen
from caesgui.studies.sensitivity_study import Sensitivity
from tests.making import market
from tests.paper import CAES, DAYS, found, setup, write_case

pytestmark = pytest.mark.usefixtures("no_workers")
FAST = ("--engine", "fast")


def member(path, ending):
    with zipfile.ZipFile(path) as archive:
        return archive.read(next(name for name in archive.namelist() if name.endswith(ending))).decode("utf-8-sig")


@pytest.mark.parametrize(
    "change", ["plant.discharge_mw=200", "plant.rule=shared", "finance.capacity_fade=0.1", "prices.currency=EUR"]
)
def test_sweep_gives_what_a_run_with_the_same_change_gives(caes, tmp_path, change):
    write_case(tmp_path, plant=CAES)
    (row,), run = (
        caes("sweep", "c.toml", "--vary", change, "--json")["rows"],
        caes("run", "c.toml", "--set", change, *FAST, "--json"),
    )
    run |= caes("finance", "c.toml", "--set", change, "--json")
    figures = {key: row[key] for key in row if "." not in key}
    assert {key: run[key] for key in figures} == pytest.approx(figures)


def test_sweep_of_too_many_cases_is_refused_at_once(caes):
    values = ",".join(map(str, range(1, 101)))
    varied = [word for key in "abcd" for word in ("--vary", f"plant.{key}={values}")]
    assert "100,000,000 cases, and a sweep may have 100,000" in caes("sweep", "absent.toml", *varied, status=2)


def test_no_warning_hides_another_of_its_kind(caes, tmp_path):
    write_case(tmp_path, plant=CAES)
    odd = ("--set", "plant.heat_rate_kj_per_kwh=4.22", "--set", "finance.capital_cost_per_kw=1.5")
    said = caes("size", "c.toml", "--steps", 2, "--hours", 20, *odd)
    assert "heat rate is 4.22" in said and "cost is 1.5" in said
    said = caes("sweep", "c.toml", "--vary", "prices.gas=3,35,36", "--vary", "plant.heat_rate_kj_per_kwh=4.22,4220")
    assert "averages 35.0" in said and "averages 36.0" in said
    said = caes(
        "bounds", write_case(tmp_path), "--set", "prices.gas=35", "--turbine-btu-per-kwh", 9, "--caes-btu-per-kwh", 4.5
    )
    assert said.count("averages 35.0") == 1 and "The turbine: Suspect" in said and "CAES: Suspect" in said


def test_screen_of_a_case_file_has_one_digest_so_that_it_can_resume(tmp_path):
    assert len({Screen().digest(Source(write_case(tmp_path)).context(None, {})) for _ in range(2)}) == 1


def test_replacement_must_lie_within_the_technologys_life(caes):
    caes("example", "e.caes")
    late = {"finance.replacement_year": 20, "finance.replacement_fraction": 0.1}
    assert api.load("e.caes", "Pumped hydro", late).finance.replacement_year == 20
    with pytest.raises(api.InputError, match=r"finance\.replacement_year"):
        api.solve(api.load("e.caes", "Battery", late))


def test_life_is_reported_in_both_forms_of_breakeven(caes, tmp_path):
    valued = caes("breakeven", write_case(tmp_path), "--years", 30, *FAST, "--json")
    bare = caes("breakeven", "--revenue", 10, "--years", 30, "--json")
    assert (valued["life_years"], valued["years"][0]["year"], bare["life_years"], bare["years"]) == (30, 2025, 30, 30)


def test_findings_reach_the_json_the_text_and_the_reports_caveats(caes, tmp_path):
    write_case(tmp_path, plant=CAES | {"heat_rate_kj_per_kwh": 4.22})
    for command in (("run", *FAST), ("sweep", "--vary", "plant.storage_hours=2"), ("bounds",), ("backcast",)):
        printed = caes(command[0], "c.toml", *command[1:], "--json")
        first = printed["findings"][0]
        assert (first["code"], first["severity"]) == ("suspect_unit", "warning") and first["text"] in printed["notes"]
        assert first["text"] in caes(command[0], "c.toml", *command[1:])
    caes("report", "c.toml", *FAST, "--set", "finance.captured_share=0.9", "--out", "r.zip")
    caveats = member(tmp_path / "r.zip", "Caveats.txt")
    assert "heat rate is 4.22" in caveats and "Perfect foresight" in caveats and first["remedy"] not in caveats


@pytest.mark.parametrize(("slope", "caveat"), [(0, "Price taker: "), (0.01, "Price taker in reserves")])
def test_reserves_keep_the_price_taker_caveat(caes, tmp_path, slope, caveat):
    write_case(
        tmp_path,
        plant=CAES,
        prices=market(DAYS, gas=[3] * 96, spin=[5] * 96),
        operation={"services": ["spin"]},
        price_impact={"slope_per_mw": slope, "segments": 2},
    )
    caes("report", "c.toml", *FAST, "--out", "r.zip")
    assert caveat in member(tmp_path / "r.zip", "Caveats.txt")


def test_no_command_writes_over_what_it_read_or_over_a_project(caes, tmp_path):
    write_case(tmp_path)
    write_case(tmp_path, "other.toml")
    project_file.save(Document(Project().with_setup(setup())[0]), tmp_path / "other.caes")
    (tmp_path / "sub").mkdir()
    with zipfile.ZipFile(tmp_path / "p.zip", "w") as archive:
        archive.write(tmp_path / "p.csv", "p.csv")
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    for target in ("p.csv", "c.toml", "sub/../p.csv", "other.caes", "other.toml"):
        assert "Write to another name" in caes("run", "c.toml", *FAST, "--dispatch", target, status=2)
    assert "inputs" in caes("run", "other.caes", *FAST, "--dispatch", "other.caes", status=2)
    assert "inputs" in caes("run", "c.toml", "--set", "prices.files=p.zip", "--dispatch", "p.csv", status=2)
    assert "inputs" in caes("report", "c.toml", "--out", "c.toml", status=2)
    assert "inputs" in caes("report", "c.toml", "--set", "prices.files=p.zip", "--out", "p.zip", status=2)
    assert before == {path: path.read_bytes() for path in tmp_path.glob("*.*")}


def test_case_files_prices_never_replace_another_file(caes, tmp_path):
    write_case(tmp_path)
    (tmp_path / "x-prices.csv").write_bytes(whole := (tmp_path / "p.csv").read_bytes())
    for _ in range(2):
        caes(
            "report",
            "c.toml",
            "--set",
            "prices.files=x-prices.csv",
            "--set",
            "prices.last_day=2025-03-03",
            "--out",
            "x.toml",
        )
    assert (tmp_path / "x-prices.csv").read_bytes() == whole and len(api.load(tmp_path / "x.toml").case.market) == 24
    assert sorted(path.name for path in tmp_path.glob("x-*")) == ["x-prices-2.csv", "x-prices.csv"]


def test_changes_reach_a_reported_study_whose_scenario_is_not_named(caes, tmp_path):
    project, own = Project().with_setup(setup())
    project_file.save(Document(project.with_study(Sensitivity(values=[2]), own)[0]), tmp_path / "s.caes")
    caes("report", "s.caes", "--study", "Sensitivity", "--set", "plant.vom_per_mwh=20", "--out", "r.zip")
    assert member(tmp_path / "r.zip", "storage.csv").splitlines()[1].startswith("2,14.6,")


def test_new_scenarios_life_follows_its_technology_and_is_written_to_its_case_file(caes, tmp_path):
    caes("example", "e.caes")
    given = api.load(tmp_path / "e.caes", "Conventional CAES")
    assert (given.finance.years, given.changed({"plant.preset": "battery"}).finance.years) == (30, 15)
    caes(
        "report", "e.caes", "--scenario", "Conventional CAES", "--set", "prices.last_day=2025-01-02", "--out", "c.toml"
    )
    again = api.appraise(api.load(tmp_path / "c.toml"), "fast", 1)
    assert again.finance.years == 30 and not found(again.findings, "short_life")
