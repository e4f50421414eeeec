import time
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from caesgui.project import project_file
from caesgui.ui.controllers import live_solver, scenario_runs
from solver.analysis.valuation import Valuation, value
from tests.caesgui.ui.driving import LEFT


def never(_case):
    time.sleep(600)


def kept(user):
    return user.window.session.document.valuations[user.window.centre.subject]


def test_fast_result_is_saved_as_it_is_and_run_adds_scips_word_without_moving_it(ready, tmp_path):
    view, path = ready.window.centre.scenario_view, tmp_path / "fast.caes"
    ready.wait()
    before = ready.figures
    ready.type("plant.storage_hours", "4")
    ready.wait()
    fast = kept(ready).result
    assert ready.figures != before and view.dispatch.timeline.result.case.plant.storage_hours == 4
    assert (ready.state, view.provenance.text().strip()) == ("solved", "Exact; by the fast engine")
    ready.will(path)
    ready.press("Ctrl+S")
    (saved,) = project_file.load(path).valuations.values()
    assert (saved.result.engine, saved.result.net_revenue, saved.is_confirmed) == ("fast", fast.net_revenue, False)

    ready.run()
    assert (ready.state, view.provenance.text().strip()) == ("confirmed", "Exact; confirmed by SCIP")
    assert ready.window.isWindowModified()
    ready.press("Ctrl+S")
    (saved,) = project_file.load(path).valuations.values()
    assert saved.is_confirmed and saved.result.net_revenue == fast.net_revenue
    assert saved.result.confirmation.net_revenue == pytest.approx(fast.net_revenue, rel=2e-4)


def test_dragging_a_slider_ends_on_its_last_value_and_is_one_undo(ready):
    slider = ready.editor("plant.storage_hours").slider
    x = round(slider.width() * 19 / 47)
    QTest.mousePress(slider, LEFT, pos=QPoint(x, 8))
    for further in range(10, 90, 10):
        QTest.mouseMove(slider, QPoint(x - further, 8))
    QTest.mouseRelease(slider, LEFT, pos=QPoint(x - 80, 8))
    ready.wait()
    hours = ready.setup.plant.storage_hours
    assert hours < 12 and ready.window.centre.scenario_view.dispatch.timeline.result.case.plant.storage_hours == hours
    ready.press("Ctrl+Z")
    assert ready.setup.plant.storage_hours == 20
    ready.type("plant.discharge_mw", "1")
    QTest.keyClick(ready.editor("plant.discharge_mw").slider, Qt.Key.Key_Right)
    assert ready.setup.plant.discharge_mw == 1.01


@pytest.mark.workers
def test_slow_solve_is_preceded_by_a_draft_and_gives_way_to_the_next_edit(ready, monkeypatch):
    view = ready.window.centre.scenario_view
    ready.wait()
    monkeypatch.setattr(live_solver, "ABANDON_SECONDS", 0.1)
    with monkeypatch.context() as patch:
        patch.setattr(ready.window.solving.live, "_work", never)
        ready.tick("operation.services", "reg_up")
        ready.until(lambda: "Draft" in view.banner.message.text())
    assert "% more" in view.banner.message.text() and "draft" in view.headline.cards[0].name.text()
    assert (
        view.dispatch.timeline.result.breakdown["reg_up"] > 0
        and "reg_up" not in kept(ready).result.case.operation.services
    )
    assert ready.window.status.cancel.isVisible()
    ready.type("plant.storage_hours", "4")
    ready.wait()
    assert not ready.window.status.cancel.isVisible()
    assert ready.state == "solved" and kept(ready).result.method == "General dynamic programme"


def test_user_is_told_if_the_engines_disagree(ready, monkeypatch):
    def poorer(case, engine, runner):
        found = value(replace(case, plant=case.plant.changed(storage_hours=2)), "fast").result
        return Valuation({"main": replace(found, case=case)})

    monkeypatch.setattr(scenario_runs, "value", poorer)
    ready.run()
    assert "engines disagree" in ready.window.centre.scenario_view.banner.message.text()
