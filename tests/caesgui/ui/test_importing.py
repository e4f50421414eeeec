import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from caesgui.project import project_file
from tests.caesgui.prices.layouts.test_publishers import write
from tests.caesgui.prices.writing import WRITERS
from tests.making import market, write_tidy


def only_data(user):
    (data,) = user.window.session.project.data.values()
    return data


def test_operator_files_need_no_questions_and_locations_can_be_searched_and_kept(user, tmp_path):
    write(tmp_path / "downloads", "nyiso_day_ahead", "2024-03-09", 1)
    write(tmp_path / "downloads" / "reserves", "nyiso_east_and_west", "2024-03-09", 1)
    user.drop(tmp_path / "downloads")
    user.wait()
    assert only_data(user).locations == ["A", "B"] and user.window.centre.data_view.isVisible()
    assert [widget.chart.title for widget in user.window.centre.data_view.page.widgets[-3:]] == [
        "Energy price at A",
        "Duration curve",
        "By day and hour",
    ]

    def untick_b(picker):
        QTest.keyClicks(picker.search, "b")
        user.click(picker.none)
        user.click(picker.buttons.buttons()[0])

    user.will(untick_b)
    user.menu("locations")
    user.click(user.window.centre.data_view.go_on)
    assert "do not cover this location" in user.window.centre.scenario_view.banner.message.text()
    user.tick("operation.services", "nonspin")
    assert "East, West" in user.window.inspector.forms["prices"].error_at("reserve_region")
    user.choose("prices.reserve_region", WRITERS["nyiso_east_and_west"].location)
    user.wait()
    assert user.state == "solved"


def settled(user, dialog):
    user.until(lambda: not dialog.is_reading)
    return dialog.outcome.summary.text()


def test_unknown_table_is_plotted_as_it_is_corrected_and_the_correction_is_remembered(user, tmp_path):
    rows = "".join(f"13/01/2024;{hour};{hour},5;{hour}00\n" for hour in range(1, 25))
    (tmp_path / "mine.csv").write_text(f"My prices in ct/kWh\nDate;Hour;Spot price;Other\n{rows}")
    (tmp_path / "next.csv").write_text(f"More\nin ct/kWh\nDate;Hour;Spot price;Other\n{rows.replace('13/', '14/')}")

    def correct(dialog):
        options = dialog.options
        assert (options.header_row, options.time_column, options.hour_column) == (2, "Date", "Hour")
        assert dialog.roles[2].currentText() == "Energy price" and dialog.preview.item(1, 2).text() == "1,5"
        assert "Nothing can be imported" in settled(user, dialog) and "no time zone" in dialog.banner.message.text()
        QTest.keyClicks(dialog.roles[3], "Load")
        user.choose("timezone", "Europe/Berlin", dialog.form)
        assert settled(user, dialog) == "Mean 130.00 EUR/MWh; 24 hourly values from 2024-01-13 00:00 (UTC+01:00)."
        assert dialog.outcome.chart.chart.layers[0].y[:2].tolist() == [15, 25]
        assert "as the title says" in dialog.outcome.notes.toPlainText()
        user.click(dialog.buttons.buttons()[0])

    user.will(correct)
    user.drop(tmp_path / "mine.csv")
    user.until(lambda: bool(user.window.session.project.data))
    data = only_data(user)
    assert (data.of_kind("energy")[""].info.mean, data.of_kind("load")[""].info.max) == (130, 2400)

    def confirm(dialog):
        assert "from 2024-01-14 00:00 (UTC+01:00)" in settled(user, dialog) and dialog.roles[3].currentText() == "Load"
        assert "as you corrected them" in dialog.banner.message.text()
        user.click(dialog.buttons.buttons()[0])

    user.will(confirm)
    user.drop(tmp_path / "next.csv")
    user.until(lambda: len(user.window.session.project.data) == 2)


def test_sheet_encoding_and_stage_are_chosen_in_the_dialog(user, tmp_path):
    times = [f"2024-01-13T{hour:02d}:00Z" for hour in range(24)]
    with pd.ExcelWriter(tmp_path / "book.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"Time": times, "Price": 20}).to_excel(book, sheet_name="One", index=False)
        pd.DataFrame({"Zone": "Łódź", "When": times, "LMP": 30}).to_excel(book, sheet_name="Two", index=False)
    text = "".join(f"{time},Łódź,40\n" for time in times)
    (tmp_path / "tidy.csv").write_bytes(f"timestamp,location,energy\n{text}".encode("cp1250"))

    def second_sheet(dialog):
        user.choose("sheet", "Two", dialog.form)
        assert "Mean 30.00" in settled(user, dialog) and dialog.options.time_column == "When"
        user.click(dialog.buttons.buttons()[0])

    def real_time_in_polish(dialog):
        user.choose("encoding", "Central European", dialog.form)
        user.choose("stage", "Real-time", dialog.form)
        assert "Mean 40.00" in settled(user, dialog) and dialog.preview.item(1, 1).text() == "Łódź"
        user.click(dialog.buttons.buttons()[0])

    user.will(second_sheet)
    user.drop(tmp_path / "book.xlsx")
    user.until(lambda: bool(user.window.session.project.data))
    user.select("data", "book")
    user.will(tmp_path / "tidy.csv", real_time_in_polish)
    user.menu("import_options")
    user.until(lambda: len(only_data(user).series) == 2)
    user.click(user.window.centre.data_view.go_on)
    user.choose("plant.preset", "Adiabatic CAES")
    assert user.setup.case.price("energy")[0] == 30
    user.choose("prices.stage", "Real-time")
    assert (only_data(user).locations, user.setup.case.price("energy")[0]) == (["Łódź"], 40)


def test_run_that_stops_on_a_gap_offers_to_fill_it_and_the_project_records_that(user, tmp_path):
    user.drop(write_tidy(tmp_path / "holed.csv", market([10, np.nan, 30, 90], gas=[3] * 4)))
    user.wait()
    user.click(user.window.centre.data_view.go_on)
    assert user.setup.scenario.prices.gaps == "omit"
    user.choose("prices.gaps", "Stop the run")
    user.will("Interpolate short gaps")
    user.run()
    assert "2021-01-01 01:00" in user.told[0]
    user.run()
    user.will(tmp_path / "a.caes")
    user.press("Ctrl+S")
    (valuation,) = project_file.load(tmp_path / "a.caes").valuations.values()
    assert valuation.result.case.price("energy")[1] == 20 and "interpolated" in valuation.result.remarks[-1]


def test_conflict_with_the_data_in_hand_is_put_to_the_user(ready, tmp_path):
    clash = write_tidy(
        tmp_path / "more.csv", market([0, 0], start="2025-01-01", zone="America/Chicago", spin=[77, 77]), ["energy"]
    )

    def keep_last(dialog):
        ready.choose("overlaps", "Keep the last", dialog.form)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    ready.will(keep_last)
    ready.drop(clash)
    ready.until(lambda: only_data(ready).of_kind("spin")[""].load()[1][0] == 77)


def test_import_can_be_cancelled(user, prices_file):
    user.drop(prices_file)
    user.click(user.window.status.cancel)
    user.qtbot.wait(200)
    assert user.window.session.project.is_empty
