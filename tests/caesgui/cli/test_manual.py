"""The manual's commands and examples run, and its links lead somewhere."""

import re
import shlex
from contextlib import nullcontext

import pytest

from caesgui.api import open_project, solving
from caesgui.system import qt_problem
from solver.runner import Runner
from tests.making import ROOT, synthetic_market, write_tidy

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = [
    (page.name, *found)
    for page in PAGES
    for found in re.findall(r"```(console|toml|csv)\n(.*?)```", page.read_text("utf-8"), re.S)
]
CASE_FILES = {page: text for page, language, text in BLOCKS if language == "toml"}
NOTEBOOKS = {
    page.name: cells for page in PAGES if (cells := re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
}


@pytest.mark.parametrize(
    ("page", "language", "text"), BLOCKS, ids=[f"{page}-{language}" for page, language, _ in BLOCKS]
)
def test_example_runs(caes, no_workers, tmp_path, page, language, text):
    if ".pdf" in text and qt_problem(on_screen=False):
        pytest.skip("Qt's system libraries are missing")
    (path := tmp_path / f"example.{language}").write_text(text, "utf-8")
    write_tidy(tmp_path / "prices.csv", synthetic_market(8))
    if language == "console":
        (tmp_path / "case.toml").write_text(CASE_FILES.get(page, CASE_FILES["command-line.md"]), "utf-8")
        assert all(caes(*shlex.split(line)[1:]) for line in text.splitlines())
    else:
        assert caes("run" if language == "toml" else "prices", path, "--json")


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_python_examples_run_one_after_another(monkeypatch, tmp_path, capsys, page):
    monkeypatch.chdir(tmp_path)
    for module in (open_project, solving):
        monkeypatch.setattr(module, "running", lambda _workers: nullcontext(Runner()))
    (tmp_path / "downloads").mkdir()
    write_tidy(tmp_path / "downloads" / "prices.csv", synthetic_market(4))
    names = {}
    for cell in NOTEBOOKS[page]:
        exec(cell, names)
        assert capsys.readouterr().out


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert [link for page, link in links if not (page.parent / link).exists()] == []
