import errno
import io
import os
import re
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from caesgui import api
from caesgui.pages.parts import Bars
from caesgui.project.document import Document
from caesgui.project.example import example_project
from caesgui.project.report_details import ReportDetails
from caesgui.report import workbook
from caesgui.report.export import export
from caesgui.report.native_charts import piles
from solver.runner import Runner

NAME = "=1+1 <b>R&D Köln 東京"
TERMS = {
    "tax_rate": 0.21,
    "depreciation": "macrs-7",
    "tax_credit": 0.3,
    "capacity_fade": 0.02,
    "growth": 0.01,
    "capacity_payment": 30,
}
TERMS |= {"replacement_year": 8, "replacement_fraction": 0.2, "fixed_om_per_kw_year": 3}


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    project = replace(example_project(), report=ReportDetails(title=NAME, client=NAME, paper="Letter"))
    ids = list(project.scenarios)[1:3]
    for own, terms in zip(ids, (TERMS, {}), strict=True):
        changes = {"prices.last_day": "2025-01-04"} | {f"finance.{key}": value for key, value in terms.items()}
        project = project.put("scenarios", own, project.setup(own).changed(changes).scenario)
    studies = [project.named("studies", name, "") for name in ("Sensitivity", "Bounds")]
    state = [Document(project.renamed(ids[0], NAME).renamed(studies[0], NAME))]

    def write(path):
        chosen = ids[:1] if path.suffix == ".toml" else ids
        state[0] = export(state[0], chosen, studies, path, Runner())
        return [(state[0].valuations.get(own), state[0].project.setup(own).finance) for own in ids]

    return write


def cells(path, sheet):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


def test_workbook_has_numbers_dates_and_text_splits_a_long_series_and_prints_no_blank_year(
    write, tmp_path, monkeypatch
):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 60)
    (valuation, _), _ = write(path := tmp_path / "r.xlsx")
    assert cells(path, "Summary")[2][:3] == [NAME, "USD", pytest.approx(valuation.result.net_revenue_per_kw_year)]
    rows = cells(path, "Dispatch")[1:] + cells(path, "Dispatch 2")[1:]
    assert len(rows) == 96 and sum(row[-1] for row in rows) == pytest.approx(valuation.result.net_revenue)
    assert (str(rows[1][0]), str(rows[1][1])) == ("2025-01-01 01:00:00", "2025-01-01 07:00:00")
    with zipfile.ZipFile(path) as book:
        sheets = [book.read(name).decode() for name in book.namelist() if "worksheets/sheet" in name]
        areas = re.findall(r"Print_Area[^>]*>'Cash flow'!\$A\$1:\$[A-Z]+\$(\d+)", book.read("xl/workbook.xml").decode())
    assert sum('fitToPage="1"' not in each for each in sheets) == 1  # the charts' hidden data
    assert areas == ["32"]  # the headings, year 0 and thirty more


def test_csv_files_and_the_case_file_give_the_same_result(write, tmp_path):
    (valuation, _), _ = write(tmp_path / "r.zip")
    with zipfile.ZipFile(tmp_path / "r.zip") as archive:
        tables = [
            pd.read_csv(io.BytesIO(archive.read(name)))
            for name in archive.namelist()
            if "Dispatch" in name or "Headline" in name
        ]
    assert tables[0].Scenario[0] == f"'{NAME}" and tables[1].timestamp[0] == "2025-01-01T00:00:00-06:00"
    write(tmp_path / "c.toml")
    again = api.load(tmp_path / "c.toml")
    assert again.case.digest == valuation.result.inputs_hash and again.case.market.synthetic


def test_failed_export_says_why_and_leaves_the_earlier_file_whole(write, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "r.zip").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(api.InputError, match=r"No space left.*Free some space"):
        write(path)
    assert path.read_text() == "earlier" and not list(tmp_path.glob("*.tmp"))


def test_archive_keeps_its_folders_whatever_the_printed_report_leaves_out(write, tmp_path):
    write(tmp_path / "r.zip")
    names = zipfile.ZipFile(tmp_path / "r.zip").namelist()
    assert names[0] == "00 The answer/01 Headline figures.csv" and names[-1] == "Caveats.txt"
    folders = [name.partition("/")[0] for name in names[:-1]]
    assert [*dict.fromkeys(folders)][4:6] == ["04 Bounds", "05 Assumptions data and method"]
    assert "02 Adiabatic CAES/04 Months.csv" in names and folders[-1] == "07 Adiabatic CAES the ladder"


def test_floating_bar_stands_on_an_unseen_one_and_is_parted_where_it_crosses_zero():
    bars = [Bars("up", [0], [0], [10], "net"), Bars("down", [1], [10], [4], "net"), Bars("over", [2], [4], [-3], "net")]
    found = [(each and each.name, np.nan_to_num(sizes).tolist()) for each, sizes in piles(3, bars)]
    assert found == [
        (None, [0, 4, 0]),
        ("up", [10, 0, 0]),
        ("down", [0, 6, 0]),
        ("over", [0, 0, 4]),
        ("over", [0, 0, -3]),
    ]
