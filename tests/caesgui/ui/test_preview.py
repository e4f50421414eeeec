import time
from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from caesgui.ui.controllers import preview, scenario_runs
from solver.analysis.valuation import Valuation, value
from tests.caesgui.ui.driving import LEFT


def never(_case):
    time.sleep(600)


def test_edit_is_previewed_and_marked_until_run_confirms_it(ready):
    view = ready.window.scenario_view
    ready.wait()
    before = ready.figures
    ready.type("plant.storage_hours", "4")
    ready.wait()
    previewed = ready.figures
    assert ready.state == "preview" and previewed != before
    assert "preview" in view.headline.cards[0].name.text() and "Preview" in view.banner.message.text()
    assert view.dispatch.timeline.result.case.plant.storage_hours == 4
    assert not ready.window.session.document.valuations
    ready.run()
    assert (ready.state, ready.figures[2], view.banner.isVisible()) == ("confirmed", previewed[2], False)


def test_dragging_a_slider_ends_on_its_last_value_and_is_one_undo(ready):
    slider = ready.editor("plant.storage_hours").slider
    x = round(slider.width() * 19 / 47)
    QTest.mousePress(slider, LEFT, pos=QPoint(x, 8))
    for further in range(10, 90, 10):
        QTest.mouseMove(slider, QPoint(x - further, 8))
    QTest.mouseRelease(slider, LEFT, pos=QPoint(x - 80, 8))
    ready.wait()
    hours = ready.setup.plant.storage_hours
    assert hours < 12 and ready.window.scenario_view.dispatch.timeline.result.case.plant.storage_hours == hours
    ready.press("Ctrl+Z")
    assert ready.setup.plant.storage_hours == 20
    ready.type("plant.discharge_mw", "1")
    QTest.keyClick(ready.editor("plant.discharge_mw").slider, Qt.Key.Key_Right)
    assert ready.setup.plant.discharge_mw == 1.01


def test_slow_preview_is_preceded_by_a_draft_and_gives_way_to_the_next_edit(ready, monkeypatch):
    view = ready.window.scenario_view
    ready.wait()
    monkeypatch.setattr(preview, "ABANDON_SECONDS", 0.1)
    with monkeypatch.context() as patch:
        patch.setattr(ready.window.solving.preview, "_work", never)
        ready.tick("operation.services", "reg_up")
        ready.until(lambda: "Draft" in view.banner.message.text())
    assert "% more" in view.banner.message.text() and "draft" in view.headline.cards[0].name.text()
    assert view.dispatch.timeline.result.breakdown["reg_up"] > 0 and not ready.window.session.document.valuations
    assert ready.window.status.cancel.isVisible()
    ready.type("plant.storage_hours", "4")
    ready.wait()
    assert not ready.window.status.cancel.isVisible()
    assert ready.state == "preview" and view.provenance.text().startswith("General dynamic programme, gap 0.000%")


def test_user_is_told_if_run_and_preview_disagree(ready, monkeypatch):
    def poorer(case, engine, runner):
        found = value(replace(case, plant=case.plant.changed(storage_hours=2)), "fast").result
        return Valuation({"main": replace(found, case=case)})

    monkeypatch.setattr(scenario_runs, "value", poorer)
    ready.run()
    assert "engines disagree" in ready.window.scenario_view.banner.message.text()
