from python_calamine import CalamineWorkbook


def test_export_confirms_a_preview_first_and_its_figures_are_the_windows(ready, tmp_path):
    def fill_in(dialog):
        ready.type("client", "R&D", enter=False, form=dialog.form)
        ready.choose("suffix", "Excel workbook", dialog.form)
        ready.click(dialog.buttons.buttons()[0])

    ready.wait()
    assert ready.state == "solved"
    ready.will(fill_in, tmp_path / "out.xlsx")
    ready.press("Ctrl+E")
    ready.wait()
    revenue = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("Summary").to_python()[2][2]
    assert (ready.state, ready.figures[0], ready.window.session.project.report.client) == (
        "confirmed",
        f"${revenue:.2f}",
        "R&D",
    )
