import json

import pandas as pd
import pytest

from tests.making import SHARED, market, needs_shared, write_tidy

CASE = """
[prices]
files = ["prices.csv"]

[plant]
preset = "battery"
discharge_mw = 1
storage_hours = 1
round_trip_efficiency = 0.8

[operation]
initial_level_fraction = 0
"""


@pytest.fixture(autouse=True)
def case_file(tmp_path):
    write_tidy(tmp_path / "prices.csv", market([10, 50], spin=[1, None]))
    (tmp_path / "case.toml").write_text(CASE)


def test_run_reports_the_money_and_writes_the_dispatch(caes):
    found = caes("run", "case.toml", "--dispatch", "out.csv", "--json")
    assert found["net_revenue"] == pytest.approx(30) == sum(found["breakdown"].values())
    assert found["net_revenue_per_kw_year"] == pytest.approx(30 / 1000 * 8760 / 2)
    assert (found["engine"], found["gap"], found["years"][0]["part_year"]) == ("scip", 0, True)
    dispatch = pd.read_csv("out.csv")
    assert dispatch.timestamp[1] == "2021-01-01T01:00:00+00:00"
    assert dispatch.net_revenue.tolist() == pytest.approx([-10, 40])


def test_set_changes_an_input(caes, no_workers):
    assert caes("run", "case.toml", "--set", "plant.energy_ratio=2", "--json")["net_revenue"] == pytest.approx(15)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("plant.storage_hour=8", "case.toml: plant.storage_hour: This key is not known. Did you mean 'storage_hours'?"),
        ("storage_hours=8", "Did you mean 'plant.storage_hours'?"),
        ("plnt.storage_hours=8", "Did you mean 'plant'?"),
        ("plant.storage_hours=-1", "It must be above 0"),
        ("operation.services=spin", "blank at 2021-01-01 01:00"),
        ("operation.services=reg_up", "it has prices for spin"),
        ("operation.services=spinn", "Did you mean 'spin'?"),
        ("plant.preset=conventional-caes", "no gas price"),
        ("prices.first_day=2030-01-01", "no prices on the chosen days"),
        ("prices.file=x", "Did you mean 'files'?"),
        ("prices.files=gone.csv", "gone.csv: It cannot be read"),
    ],
)
def test_bad_input_exits_2_with_one_message(caes, change, message):
    assert message in caes("run", "case.toml", "--set", change, "--json", status=2)


def test_broken_toml_names_its_line(caes, tmp_path):
    (tmp_path / "case.toml").write_text(CASE.replace('"battery"', "battery"))
    assert "line 6" in caes("run", "case.toml", status=2)


def test_breakeven_from_a_revenue_and_from_a_source(caes, no_workers):
    terms = ["--discount-rate", 0, "--growth", 0, "--years", 10, "--om-fraction", 0.025, "--json"]
    assert caes("breakeven", "--revenue", 50, *terms)["break_even"] == pytest.approx(400)
    assert caes("breakeven", "case.toml", *terms)["break_even"] == pytest.approx(8 * 131.4)
    assert "Exactly one" in caes("breakeven", status=2)


def test_example_runs_is_labelled_synthetic_and_overwrites_nothing(caes, no_workers):
    assert "Pumped hydro" in caes("example", "e.caes")
    assert "synthetic" in caes("run", "e.caes", "--scenario", "Battery", "--set", "prices.last_day=2025-01-02")
    assert "exists already" in caes("example", "e.caes", status=2)


@needs_shared
@pytest.mark.parametrize("name", ["caes_regulation", "pumped_hydro"])
def test_real_prices_give_the_independently_solved_optimum(caes, no_workers, name):
    expected = json.loads((SHARED / "cases/expected.json").read_text())[name]["net_revenue"]
    assert caes("run", SHARED / f"cases/{name}.toml", "--json")["net_revenue"] == pytest.approx(expected, rel=2e-4)
