import pytest


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "own.csv").write_text("Day;Hr;P1;Wind\n13.01.2024;1;10,5;7\n13.01.2024;2;;7\n13.01.2024;4;20,5;7\n")
    (tmp_path / "spin.csv").write_text("timestamp,spin\n2024-01-13T00:00+01:00,1\n2024-01-13T01:00+01:00,2\n")


FLAGS = ["--timezone", "Europe/Berlin", "--column", "P1=energy", "--stamps", "end", "--currency", "eur"]


def test_file_with_gaps_is_reported_not_refused(caes):
    (series,) = caes("prices", "own.csv", *FLAGS, "--json")["series"]
    assert {
        key: series[key]
        for key in ("series", "count", "missing", "first_start_utc", "step_minutes", "mean", "currency")
    } == {
        "series": "energy",
        "count": 2,
        "missing": 2,
        "first_start_utc": "2024-01-12T23:00:00Z",
        "step_minutes": 60,
        "mean": 15.5,
        "currency": "EUR",
    }
    assert "--timezone" in caes("prices", "own.csv", status=2)


def test_csv_output_imports_as_the_same_series(caes, tmp_path):
    (tmp_path / "tidy.csv").write_text(caes("prices", "own.csv", *FLAGS, "--csv"))
    assert caes("prices", "tidy.csv", "--json")["series"][0]["mean"] == 15.5


def test_location_shows_one_stage(caes, tmp_path):
    (tmp_path / "both.csv").write_text("Time,Node,DA LMP,RT LMP\n2024-01-13T00:00Z,A,10,20\n2024-01-13T01:00Z,A,10,20")
    for words, found in (
        ((), [("day-ahead", 10), ("real-time", 20)]),
        (("--location", "A"), [("day-ahead", 10)]),
        (("--location", "A (real time)"), [("real-time", 20)]),
        (("--stage", "real-time"), [("real-time", 20)]),
    ):
        series = caes("prices", "both.csv", *words, "--json")["series"]
        assert [(each["stage"], each["mean"]) for each in series] == found and series[0]["location"] == "A"


def test_case_file_gives_each_file_its_own_options_and_records_the_filling(caes, tmp_path):
    (tmp_path / "case.toml").write_text("""
        [prices]
        files = ["spin.csv", {file = "own.csv", timezone = "+01:00", stamps = "end", columns = {P1 = "energy"}}]
        gaps = "omit"
        [plant]
        preset = "battery"
    """)
    assert "2 steps, the first at 2024-01-13 01:00" in " ".join(
        caes("run", "case.toml", "--engine", "fast", "--json")["notes"]
    )
