import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from caesgui.scenarios.scenario import SECTIONS
from solver.fields import specs


def on_show(user):
    forms = user.window.inspector.forms
    return [f"{name}.{key}" for name in forms for key, row in forms[name].rows.items() if row.editor.isVisible()]


def is_stale(user):
    return not user.window.centre.scenario_view.headline.isEnabled()


def test_a_dozen_fields_come_first_and_every_other_is_found_by_searching(ready):
    inspector = ready.window.inspector
    first = on_show(ready)
    assert len(first) == 12 and "debt.rate" not in first
    for name, (_, model) in SECTIONS.items():
        assert all(inspector.forms[name].editor(key) for key in specs(model))
    ready.press("Ctrl+F")
    QTest.keyClicks(ready.window.focusWidget(), "interest RATE")
    assert on_show(ready) == ["debt.rate"]
    QTest.keyClick(inspector.search, Qt.Key.Key_Return)
    QTest.keyClicks(ready.window.focusWidget(), "6\r")
    assert ready.setup.scenario.debt.rate == 0.06
    ready.type("debt.years", "10")  # which its error has brought into view
    inspector.search.setText("zzz")
    assert on_show(ready) == [] and inspector.scenario_form.no_match.isVisible()
    inspector.search.clear()
    groups = inspector.scenario_form.groups
    assert groups["Debt"].fold.text().endswith("2 set") and groups["Outlook"].fold.text() == "Outlook"


def test_undo_after_enter_takes_the_field_and_the_result_back_together(ready):
    ready.wait()
    before, line = ready.figures, ready.editor("plant.storage_hours").line
    ready.type("plant.storage_hours", "4")
    ready.wait()
    after = ready.figures
    assert ready.window.focusWidget() is line and after != before
    ready.press("Ctrl+Z")
    assert (line.text(), ready.setup.plant.storage_hours, ready.figures) == ("20", 20, before)
    ready.press("Ctrl+Y")
    assert (line.text(), ready.setup.plant.storage_hours, ready.figures) == ("4", 4, after)


def test_result_looks_stale_while_a_field_shows_something_else(ready):
    ready.wait()
    line, depth = ready.editor("plant.storage_hours").line, ready.window.session.undo.index()
    line.setFocus()
    QTest.keyClicks(line, "5")
    assert is_stale(ready)
    ready.press("Ctrl+Z")
    assert line.text() == "20" and not is_stale(ready)
    ready.type("plant.storage_hours", "many")
    assert is_stale(ready)
    ready.press("Ctrl+Z")
    assert line.text() == "20" and not is_stale(ready) and ready.window.session.undo.index() == depth


@pytest.mark.parametrize("keys", ["Ctrl+E", "Ctrl+D"])
def test_windows_shortcuts_work_from_a_field_during_a_solve(ready, keys):
    session = ready.window.session
    ready.click(ready.window.menus.run_button)
    ready.type("plant.storage_hours", "4")
    assert ready.window.jobs.running
    ready.will(*[lambda dialog: dialog.reject()] * (keys == "Ctrl+E"))
    ready.press(keys)
    assert len(session.project.scenarios) == 1 + (keys == "Ctrl+D")


def test_action_that_cannot_run_says_why(user):
    user.menu("new")
    for keys, why in (("F5", "Nothing to run"), ("Ctrl+E", "Nothing to export"), ("Ctrl+L", "of one scenario")):
        user.press(keys)
        assert why in user.window.status.currentMessage()
