import pytest

from tests.making import market, write_tidy


@pytest.fixture(autouse=True)
def case_file(tmp_path):
    write_tidy(tmp_path / "p.csv", market(([10] * 12 + [50] * 12) * 4, start="2008-12-30", gas=[1] * 96))
    plant = 'rule = "shared"\ndischarge_mw = 1\nstorage_hours = 1\nround_trip_efficiency = 1'
    (tmp_path / "c.toml").write_text(
        f'[prices]\nfiles = ["p.csv"]\n[plant]\n{plant}\n[operation]\ninitial_level_fraction = 0'
    )


def test_sweep_gives_every_combination(caes):
    rows = caes("sweep", "c.toml", "--vary", "plant.storage_hours=1,2", "--vary", "plant.vom_per_mwh=0,10", "--json")[
        "rows"
    ]
    assert [(row["plant.storage_hours"], row["plant.vom_per_mwh"], round(row["net_revenue"])) for row in rows] == [
        (1, 0, 160),
        (1, 10, 120),
        (2, 0, 320),
        (2, 10, 240),
    ]


def test_backcast_of_repeating_days_captures_everything(caes, no_workers):
    assert caes("backcast", "c.toml", "--lag-hours", 24, "--json")["captured_fraction"] == pytest.approx(1)
    assert "whole number of steps" in caes("backcast", "c.toml", "--lag-hours", 0.5, status=2)


def test_compare_in_constant_money_by_the_built_in_and_an_imported_index(caes, no_workers, tmp_path):
    rows = caes("compare", "c.toml", "--money-year", 2009, "--json")["rows"]
    assert [row["net_revenue"] for row in rows[:2]] == pytest.approx([80 * 214.537 / 215.303, 80])
    (tmp_path / "index.csv").write_text("year;index\n2008;50,0\n2009;100,0\n")
    found = caes("compare", "c.toml", "--money-year", 2009, "--index", "index.csv", "--check", "--json")
    assert found["rows"][0]["net_revenue"] == pytest.approx(160)
    assert all(row["verdict"].startswith("agree") for row in found["check"])


def test_sizing_warns_when_the_best_lies_on_the_edge(caes, no_workers):
    assert "on the edge" in caes("size", "c.toml", "--steps", 3, "--hours", "1,2")
