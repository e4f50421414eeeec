"""The live sheets, recalculated in LibreOffice, against the application."""

import io
import shutil
import zipfile

import pytest

from caesgui.report.input_cells import OK
from tests.paper import UNIT, setup, write_case
from tests.workbooks import (
    appraised,
    as_cells,
    assert_is_the_application,
    assert_same_cells,
    front,
    live_sheets,
    near,
    random_scenario,
    read,
    recalculated,
)

needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
SEEDS = range(4)  # one for each basis
PAPER = setup(plant=UNIT | {"storage_hours": 4}, finance={"capital_cost_per_kw": 400, "capacity_fade": 0.03})
RESULTS = ("Break-even capital cost", "Net present value", "Internal rate of return", "Debt", "Equity IRR")


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """By name, as exported and as recalculated. LibreOffice starts only once."""
    scenarios = {seed: random_scenario(seed) for seed in SEEDS}
    edits = {seed: (live_sheets(given), as_cells(changes)) for seed, (given, changes) in scenarios.items()}
    edits["untouched"] = (edits[0][0], {})
    edits["paper"] = (live_sheets(PAPER, PAPER), {"replacement_year": 8, "years_2": 30})
    edits["long loan"] = (edits[1][0], {"has_loan": "yes", "debt_years": 40})
    edits["other store"] = (edits[3][0], {"capacity_fade": 0.02})
    free = {"has_loan": "yes", "debt_rate": 0, "capital_cost": 10, "tax_credit": 0.5, "inflation": 0.5}
    edits["no equity"] = (edits["paper"][0], free)
    found = recalculated(tmp_path_factory.mktemp("office"), list(edits.values()))
    return {name: (content, again) for (name, (content, _)), again in zip(edits.items(), found, strict=True)}


@needs_office
@pytest.mark.parametrize("seed", SEEDS)
def test_workbook_with_other_inputs_is_the_application_with_them(books, seed):
    given, changes = random_scenario(seed)
    assert_is_the_application(read(books[seed][0]), appraised(given))
    assert_is_the_application(read(books[seed][1]), appraised(given.changed(changes)))


@needs_office
def test_every_formula_carries_the_value_that_it_works_out_to_with_no_circular_reference(books):
    assert_same_cells(*map(read, books["untouched"]))
    ours, theirs = (zipfile.ZipFile(io.BytesIO(each)) for each in books["untouched"])
    assert b"iterate" not in ours.read("xl/workbook.xml")
    assert not any(b't="e"' in theirs.read(name) for name in theirs.namelist() if "worksheets/" in name)


@needs_office
def test_each_scenario_has_its_own_inputs_and_follows_a_replacement_or_a_longer_life(books):
    sheets = read(books["paper"][1])
    found = [front(sheets, name)["Break-even capital cost"] for name in ("Break-even", "Break-even 2")]
    assert found == pytest.approx([400.97, 429.31], abs=0.005)


@needs_office
def test_equity_that_puts_nothing_in_has_no_rate_of_return(books):
    row = next(row for row in read(books["no equity"][1])["Break-even"] if row[0] == "Equity IRR")
    assert row[1] == "none" and "Nothing is put in" in row[4]


def test_of_two_rates_of_return_the_higher_is_shown_with_a_remark():
    """−100, 230 and −132 are worth nothing at 10% and at 20%."""
    finance = {"capital_cost_per_kw": 100, "years": 2, "om_fraction": 0}
    sheets = read(live_sheets(setup(finance=finance, outlook={"basis": "own", "revenue_per_kw_year": [230, -132]})))
    _, shown, _, _, remark, _ = next(row for row in sheets["Break-even"] if row[0] == "Internal rate of return")
    assert shown == near(0.2) and "changes sign more than once" in remark and remark.endswith("2")


@needs_office
@pytest.mark.parametrize(("name", "said"), [("long loan", "The loan runs past"), ("other store", "export again")])
def test_inputs_that_the_workbook_cannot_follow_give_a_message_and_no_number(books, name, said):
    sheets = read(books[name][1])
    assert said in sheets["Break-even"][0][1]
    assert [front(sheets)[label] for label in RESULTS] == [""] * len(RESULTS)


def test_exported_workbook_has_the_outlook_as_values_and_its_name_as_text(caes, no_workers, tmp_path):
    curve = [{"year": 2030, "energy": 30}, {"year": 2031, "energy": 30, "spread": 2}]
    outlook = {"basis": "forward", "curve": curve, "low_curve": curve[:1]}
    path = write_case(tmp_path, "=1+1.toml", finance={"years": 2, "capital_cost_per_kw": 30}, outlook=outlook)
    caes("report", path, "--engine", "fast", "--no-ladder", "--out", "r.xlsx")
    sheets = read((tmp_path / "r.xlsx").read_bytes())
    assert sheets["Break-even"][0][0] == "=1+1" and front(sheets)["Every year was dispatched"] == OK
    assert [row[-1] for row in sheets["Outlook"][-4:]] == near([14.6, 14.6, 14.6, 29.2])
    assert sheets["Outlook as exported"][0][0].endswith("as exported") and "Downside as exported" in sheets
    with zipfile.ZipFile(tmp_path / "r.xlsx") as archive:
        charts = [archive.read(name) for name in archive.namelist() if "charts/chart" in name]
    assert any(b"<c:barChart>" in each and b"<c:lineChart>" in each for each in charts)
