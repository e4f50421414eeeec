import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit
from python_calamine import CalamineWorkbook

from caesgui.project.document import Document, Project
from caesgui.project.report_details import ReportDetails, section_key
from caesgui.report.export import brought_up_to_date
from caesgui.ui import jobs
from caesgui.ui.forms.commentary_editor import CommentaryEditor
from solver.runner import Runner
from tests.paper import DAYS, data, setup


@pytest.fixture
def valued(user, monkeypatch):
    """A user whose scenario has a fast result, and whose jobs start no worker."""
    monkeypatch.setattr(jobs, "Runner", lambda _pool, *more: Runner(None, *more))
    project, own = Project().with_setup(setup(data({"Hub": DAYS}), choice={"location": "Hub"}))
    user.window.session.replace(brought_up_to_date(Document(project), [own], [], "fast", Runner()), None)
    user.window.session.select(own)
    return user


def test_export_takes_the_fast_result_as_it_is_and_suggests_a_name(valued, tmp_path):
    session, suggested = valued.window.session, []
    before = dict(session.valuations)

    def fill_in(dialog):
        assert dialog.height() < 700 and dialog.width() < 1300
        valued.choose("suffix", "Excel workbook", dialog.form)
        valued.click(dialog.buttons.buttons()[0])

    def save(dialog):
        suggested.extend(dialog.selectedFiles())
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "out.xlsx"))
        dialog.accept()

    valued.will(fill_in, save)
    valued.press("Ctrl+E")
    valued.until(lambda: not valued.window.jobs.precious)
    summary = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("Summary").to_python()
    assert summary[2][2] == pytest.approx(14.6) and "By the fast engine" in summary[-1][0]
    assert session.valuations == before and session.undo.count() == 0
    assert suggested[0].endswith("Storage valuation - Unit at Hub.xlsx")


@pytest.mark.parametrize("cancelled", ["the export", "the file"])
def test_what_is_written_outlives_cancelling_and_is_one_edit(valued, tmp_path, cancelled):
    session, picture = valued.window.session, QImage(6, 2, QImage.Format.Format_RGB32)
    picture.save(str(tmp_path / "logo.png"))
    (tmp_path / "bad.png").write_text("Not a picture")

    def fill_in(dialog):
        for _ in range(2):
            valued.click(dialog.choose_logo)
        valued.click(dialog.appendices.editor("appendices").boxes["years"])
        sections = dialog.commentary.sections
        QTest.mouseClick(
            sections.viewport(), Qt.MouseButton.LeftButton, pos=sections.visualItemRect(sections.item(2)).center()
        )
        QTest.keyClicks(dialog.commentary.text, "Mostly <b>summer</b>.")
        valued.type("client", "R&D", enter=False, form=dialog.form)
        if cancelled == "the export":
            QTest.keyClick(dialog, Qt.Key.Key_Escape)
        else:
            valued.will(lambda files: files.reject())
            valued.click(dialog.buttons.buttons()[0])

    valued.will(fill_in, tmp_path / "bad.png", "OK", tmp_path / "logo.png")
    valued.press("Ctrl+E")
    said = {section_key("revenue", session.selected): "Mostly <b>summer</b>."}
    logo = (tmp_path / "logo.png").read_bytes()
    assert session.project.report == ReportDetails(client="R&D", appendices=("years",), commentary=said, logo=logo)
    assert "bad.png" in valued.told[0] and "not a PNG or JPEG" in valued.told[0] and not valued.window.jobs.precious
    valued.menu("undo")
    assert session.project.report == ReportDetails()


def test_commentary_on_other_scenarios_is_offered_and_not_taken_unasked(qtbot):
    editor, said = CommentaryEditor({section_key("answer", "a", "b"): "A wins."}), []
    qtbot.addWidget(editor)
    editor.written.connect(lambda *words: said.append(words))
    editor.show_sections({(key := section_key("answer", "a", "b", "c")): "The answer"})
    editor.show()
    assert not editor.text.toPlainText() and editor.earlier.isVisible()
    QTest.mouseClick(editor.earlier.button, Qt.MouseButton.LeftButton)
    assert said[-1] == (key, "A wins.") and not editor.earlier.isVisible()
