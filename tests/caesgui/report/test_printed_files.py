"""The PDF, the Word file and the web page, read back."""

import re
import shutil
import subprocess
import zipfile
from dataclasses import replace

import docx
import pytest
from lxml import etree, html

from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.project.report_details import ReportDetails, section_key
from caesgui.report import export as exporting
from caesgui.report.export import brought_up_to_date, export
from caesgui.report.printed_blocks import Style
from caesgui.system import qt_problem
from solver.runner import Runner
from tests.paper import DAYS, data, setup, write_case

pytestmark = [
    pytest.mark.usefixtures("no_workers"),
    pytest.mark.skipif(bool(qt_problem(on_screen=False)), reason="Qt's system libraries are missing"),
]
NAME, SHOWN = "=1+1 <b>R&D</svg>\x07Köln Ελλάς", "=1+1 <b>R&D</svg> Köln Ελλάς"
COMMENT = "<script>1</script>\x00{PAGE}\r\nNext line.\n\nNext paragraph."


def picture(path, size=(60, 20)):
    from PySide6.QtGui import QImage

    image = QImage(*size, QImage.Format.Format_RGB32)
    image.fill(0x336699)
    assert image.save(str(path))
    return path


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("printed")
    sold = {"operation": {"services": ["spin"]}, "products": {"spin": {"label": NAME}}}
    project, own = Project().with_setup(setup(data({"Hub": DAYS}, spin=0), **sold))
    logo, said = picture(folder / "logo.jpg").read_bytes(), {section_key("revenue", own): COMMENT}
    details = ReportDetails(client=NAME, paper="Letter", logo=logo, commentary=said)
    document = brought_up_to_date(
        Document(replace(project.renamed(own, NAME), report=details)), [own], [], "fast", Runner()
    )

    def write(suffix):
        export(document, [own], [], folder / f"r{suffix}", Runner(), ladders=False)
        return folder / f"r{suffix}"

    return write


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed")
def test_pdf_numbers_its_pages_and_has_no_picture_but_the_logo_and_a_heat_maps_cells(written):
    text = subprocess.check_output(
        ["pdftotext", "-layout", "-enc", "UTF-8", path := written(".pdf"), "-"], encoding="utf-8"
    )
    pages = [" ".join(page.split()) for page in text.split("\f")[:-1]]
    assert all(words in pages[0] for words in (f"For {SHOWN}", "$14.60", "Part year", "Price taker", "Hub"))
    assert all(page.endswith(f"page {number} of {len(pages)}") for number, page in enumerate(pages, 1))
    listed = int(re.search(r"Operation (\d+)", pages[1])[1])
    assert "3 Operation Figure" in pages[listed - 1] and "<script>1</script> {PAGE} Next line." in " ".join(pages)
    images = [line.split() for line in subprocess.check_output(["pdfimages", "-list", path], text=True).splitlines()]
    assert [(each[3], each[4]) for each in images if each[2:3] == ["image"]] == [("60", "20"), ("4", "24")]


def test_web_page_is_self_contained_and_keeps_names_as_text_in_its_charts_too(written):
    page = html.fromstring(written(".html").read_bytes())
    assert not page.xpath("//b | //script") and page.xpath("//title")[0].text.startswith(f"Storage valuation: {SHOWN}")
    assert [each[:5] for each in page.xpath("//@src")] == ["data:"] and len(page.xpath("//image")) == 1
    assert len(page.xpath("//figure/svg")) == len(page.xpath("//figure")) > 5
    assert any("<b>R&D</svg>" in each for each in page.xpath("//svg//text/text()"))
    assert [each[1:] for each in page.xpath("//@href")] == page.xpath("//h2/@id")
    assert [list(each.itertext()) for each in page.find_class("commentary")] == [
        ["<script>1</script> {PAGE}", "Next line."],
        ["Next paragraph."],
    ]


def test_word_file_has_real_headings_tables_captions_and_filled_fields(written):
    document, by_style = docx.Document(written(".docx")), {}
    for paragraph in document.paragraphs:
        by_style.setdefault(paragraph.style.name, []).append(paragraph.text)
    assert by_style["Heading 1"][:2] == ["1\xa0 The answer", "2\xa0 Revenue"]
    assert [each.rpartition("\t")[0] for each in by_style["toc 1"]] == by_style["Heading 1"]
    assert by_style["toc 1"][1].endswith("\t2") and by_style["Caption"][0] == "Figure 1. From sales to net revenue"
    assert by_style["Commentary"] == ["<script>1</script> {PAGE}\nNext line.", "Next paragraph."]
    products = next(table for table in document.tables if table.cell(0, 0).text == "Product")
    assert products.cell(1, 0).text == SHOWN and len(products._tbl.xpath("w:tr/w:trPr/w:tblHeader")) == 1
    (section,), body = document.sections, document.element
    fields = {
        each.split()[0] for part in (body, section.footer._element) for each in part.xpath("//w:instrText/text()")
    }
    assert fields == {"TOC", "PAGEREF", "SEQ", "PAGE", "NUMPAGES"} and section.page_width.inches == 8.5
    assert body.xpath("//w:hyperlink/@w:anchor") == body.xpath("//w:bookmarkStart/@w:name")


def test_workbook_is_well_formed_whatever_the_names_hold(written):
    with zipfile.ZipFile(written(".xlsx")) as book:
        parts = {name: etree.fromstring(book.read(name)) for name in book.namelist()}
    assert not [each for part in parts.values() for each in part.iter("{*}f") if "R&D" in each.text]


def test_line_never_ends_between_a_minus_and_its_amount(qapp):
    from caesgui.ui.printer import _Ruler

    ruler, look = _Ruler(), Style.BODY.value
    assert ruler.lines("Its NPV is −$891", look, ruler.width("Its NPV is −$", look)) == ["Its NPV is", "−$891"]


@pytest.fixture
def reported(monkeypatch):
    """The reports that would have been printed."""
    reports = []
    monkeypatch.setattr(exporting, "_render", lambda report, _suffix: reports.append(report) or b"")
    return reports


def test_command_reuses_a_fast_result_unless_scip_is_named(caes, tmp_path, reported):
    project, own = Project().with_setup(setup(data(DAYS[:24])))
    project_file.save(brought_up_to_date(Document(project), [own], [], "fast", Runner()), tmp_path / "p.caes")
    for more in ((), ("--engine", "fast"), ("--engine", "scip")):
        caes("report", "p.caes", "--no-ladder", "--out", "r.docx", *more)
    assert [each.scenarios[0].valuation.is_confirmed for each in reported] == [False, False, True]


def test_project_keeps_the_details_and_the_command_can_change_them(caes, tmp_path, reported):
    project, own = Project().with_setup(setup())
    logo, said = picture(tmp_path / "a.png").read_bytes(), {section_key("revenue", own): "Kept."}
    details = ReportDetails(logo=logo, appendices=("years",), commentary=said | {section_key("revenue", "gone"): "No."})
    project_file.save(Document(replace(project.renamed(own, "New"), report=details)), tmp_path / "p.caes")
    command = ("report", "p.caes", "--engine", "fast", "--no-ladder", "--out", "r.docx")
    caes(*command)
    caes(*command, "--appendix", "none", "--comment", "New/revenue=a = b", "--logo", picture(tmp_path / "b.jpg"))
    kept, changed = (each.details for each in reported)
    assert kept == details.changed(commentary=said)
    assert (changed.appendices, [*changed.commentary.values()], changed.logo[:2]) == ((), ["a = b"], b"\xff\xd8")
    assert "revenue" in caes(*command, "--comment", "revenu=Text", status=2)


def test_bad_logo_is_refused_plainly(caes, tmp_path):
    png, jpeg = (picture(tmp_path / name, (300, 300)).read_bytes() for name in ("a.png", "a.jpg"))
    for content, cause in [
        (b"<svg/>", "not a PNG or JPEG"),
        (png + bytes(2 << 20), "2 MB at most"),
        (png[: len(png) // 2], "damaged"),
        (jpeg[:-200], "damaged"),
        (picture(tmp_path / "wide.png", (4001, 1)).read_bytes(), "4,001 × 1 pixels"),
    ]:
        (tmp_path / "logo.png").write_bytes(content)
        assert cause in caes("report", write_case(tmp_path), "--logo", "logo.png", "--out", "r.pdf", status=2)
    assert not (tmp_path / "r.pdf").exists()
