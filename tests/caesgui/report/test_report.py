import errno
import html
import io
import os
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from caesgui import api
from caesgui.jobs.pool import ProcessPool
from caesgui.pages.parts import Column, Table
from caesgui.project.document import Document, ReportDetails
from caesgui.project.example import example_project
from caesgui.report import workbook
from caesgui.report.export import export
from caesgui.report.markup import narrowed
from caesgui.system import qt_problem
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
needs_qt = pytest.mark.skipif(bool(qt_problem(on_screen=False)), reason="Qt's system libraries are missing")


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    project = replace(example_project(), report=ReportDetails(title=NAME, client=NAME, paper="Letter"))
    ids = list(project.scenarios)[:2]
    for own, terms in zip(ids, (TERMS, {}), strict=True):
        changes = {"prices.last_day": "2025-01-04"} | {f"finance.{key}": value for key, value in terms.items()}
        project = project.put("scenarios", own, project.setup(own).changed(changes).scenario)
    studies = [project.named("studies", name, "") for name in ("Sensitivity", "Bounds")]
    state = [Document(project.renamed(ids[0], NAME).renamed(studies[0], NAME))]

    def write(path, local=False):
        chosen = ids[:1] if path.suffix == ".toml" else ids
        state[0] = export(state[0], chosen, studies, path, Runner() if local else Runner(pool, 2))
        return [(state[0].valuations.get(own), state[0].project.setup(own).finance) for own in ids]

    with ProcessPool(2) as pool:
        yield write


def cells(path, sheet):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


@needs_qt
@needs("pdftotext")
def test_pdf_answers_on_its_first_page_and_numbers_its_pages(write, tmp_path):
    (valuation, _), _ = write(tmp_path / "r.pdf")
    pages = subprocess.check_output(
        ["pdftotext", "-layout", "-enc", "UTF-8", tmp_path / "r.pdf", "-"], encoding="utf-8"
    ).split("\f")[:-1]
    first = " ".join(pages[0].split())
    for words in (
        "=1+1 <b>R&D Köln",
        f"${valuation.result.net_revenue_per_kw_year:.2f}",
        "Synthetic prices",
        "Part year",
        "Price taker",
    ):
        assert words in first
    assert f"page {len(pages)} of {len(pages)}" in " ".join(pages[-1].split())


@needs_qt
def test_web_page_is_self_contained_and_keeps_names_as_text(write, tmp_path):
    write(tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert html.escape(NAME) in text and "<b>" not in text
    assert set(re.findall(r'(?:src|href)="(.{5})', text)) == {"data:"}


def test_workbook_has_numbers_dates_and_text_and_splits_a_long_series(write, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 60)
    (valuation, _), _ = write(path := tmp_path / "r.xlsx", local=True)
    assert cells(path, "Summary")[2][:3] == [NAME, "USD", pytest.approx(valuation.result.net_revenue_per_kw_year)]
    rows = cells(path, "Dispatch")[1:] + cells(path, "Dispatch 2")[1:]
    assert len(rows) == 96 and sum(row[-1] for row in rows) == pytest.approx(valuation.result.net_revenue)
    assert (str(rows[1][0]), str(rows[1][1])) == ("2025-01-01 01:00:00", "2025-01-01 07:00:00")


def test_csv_files_and_the_case_file_give_the_same_result(write, tmp_path):
    (valuation, _), _ = write(tmp_path / "r.zip", local=True)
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
        write(path, local=True)
    assert path.read_text() == "earlier" and not list(tmp_path.glob("*.tmp"))


def test_table_too_wide_for_a_page_goes_on_below_with_its_first_column():
    first, second = narrowed(Table("Years", [Column(str(at)) for at in range(14)], [list(range(14))], "A note."))
    assert (first.rows, second.rows) == ([[0, 1, 2, 3, 4, 5, 6, 7]], [[0, 8, 9, 10, 11, 12, 13]])
    assert (second.title, second.columns[1].label, first.note, second.note) == ("Years (continued)", "8", "", "A note.")
