from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from caesgui.ui.theme import is_dark


def test_edit_unconfirms_the_result_and_undo_confirms_it_again(ready):
    ready.run()
    before = ready.figures
    ready.type("plant.storage_hours", "8")
    assert ready.state != "confirmed"
    ready.wait()
    assert ready.figures != before
    ready.press("Ctrl+Z")
    assert (ready.state, ready.figures, ready.editor("plant.storage_hours").line.text()) == ("confirmed", before, "20")
    ready.press("Ctrl+Y")
    assert ready.setup.plant.storage_hours == 8
    ready.press("Ctrl+Z")
    ready.type("finance.discount_rate", "5")
    assert ready.state == "confirmed" and ready.figures[2] != before[2]
    assert ready.setup.finance.discount_rate == 0.05


def test_bad_value_is_explained_beside_its_field_and_blocks_the_run(ready):
    form = ready.window.inspector.forms["plant"]
    for text, why in (("-3", "above 0"), ("ten", "not a number"), ("1,000", "two ways"), ("", "needed")):
        ready.type("plant.discharge_mw", text)
        assert why in form.error_at("discharge_mw")
    ready.will("OK")
    ready.run()
    assert "Discharge power" in ready.told[0] and not ready.window.centre.scenario_view.headline.isEnabled()
    ready.type("plant.discharge_mw", "12,5")
    assert (form.error_at("discharge_mw"), ready.setup.plant.discharge_mw) == ("", 12.5)


def test_values_that_are_right_only_together_are_accepted_together(ready):
    ready.choose("plant.rule", "Shared: one rating for all")
    assert "machine rule" in ready.window.inspector.forms["plant"].error_at("rule")
    ready.type("plant.min_discharge_fraction", "0")
    ready.type("plant.min_charge_fraction", "0")
    assert (ready.setup.plant.rule, ready.window.inspector.refusal) == ("shared", "")


def test_items_are_added_renamed_duplicated_and_deleted_and_all_of_it_undone(ready):
    session, tree = ready.window.session, ready.window.tree
    before, depth = session.project, session.undo.index()
    ready.menu("plant:battery")
    ready.select("plants", "Battery")
    ready.press("F2")
    QTest.keyClicks(tree.focusWidget(), "<b>R&D</b>")
    QTest.keyClick(tree.focusWidget(), Qt.Key.Key_Return)
    ready.until(lambda: session.project.item(session.selected).name == "<b>R&D</b>")
    ready.press("Ctrl+D")
    ready.press("Ctrl+T")
    assert [plant.name for plant in session.project.plants.values()][1:] == ["<b>R&D</b>", "<b>R&D</b> 2"]
    ready.select("plants", "<b>R&D</b> 2")
    ready.will("Delete")
    ready.press("Del")
    assert "is used by 'Battery'" in ready.told[0]
    ready.select("scenarios", "Battery")
    assert "no plant" in ready.window.centre.scenario_view.banner.message.text()
    marked_up = [
        each
        for each in ready.window.findChildren(QLabel)
        if each.text() and each.textFormat() != Qt.TextFormat.PlainText
    ]
    assert not [each.text() for each in marked_up if each.window() is ready.window]
    while session.undo.index() > depth:
        ready.press("Ctrl+Z")
    assert session.project == before


def test_unsaved_work_is_not_lost_without_asking(ready):
    ready.will("Cancel")
    ready.press("Ctrl+N")
    assert ready.window.session.project.scenarios
    ready.will("Discard")
    ready.press("Ctrl+N")
    assert ready.window.session.project.is_empty and "Import prices" in ready.window.centre.message.words.text()


def test_gas_file_joins_the_data_in_hand(ready, tmp_path):
    (tmp_path / "gas.csv").write_text("month,gas\n2025-01,4.5\n")
    ready.type("prices.gas", "")
    ready.drop(tmp_path / "gas.csv")
    ready.wait()
    ready.select("scenarios", "Conventional CAES")
    assert set(ready.setup.case.price("gas")) == {4.5}


def test_theme_and_layout_are_remembered(start):
    user = start()
    user.menu("new")
    user.menu("theme:dark")
    QApplication.processEvents()
    user.window.splitter.moveSplitter(260, 1)
    user.window.close()
    user = start()
    user.menu("new")
    QApplication.processEvents()
    assert is_dark() and user.window.menus.actions["theme:dark"].isChecked()
    assert user.window.splitter.sizes()[0] == 260
