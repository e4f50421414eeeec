from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from caesgui.pages.parts import Column, Table
from caesgui.project.document import Document, Project
from caesgui.scenarios.scenario import NamedPlant, Scenario
from caesgui.ui.charts.canvas import Canvas
from caesgui.ui.charts.timeline import Timeline
from caesgui.ui.views.table_view import TableWidget
from solver.checks.audit import audit
from solver.dispatch.solve import solve
from solver.results.result import Result
from solver.schedules.schedule import Schedule
from tests.caesgui.ui.driving import LEFT
from tests.making import case, market


@pytest.fixture
def timeline(app, qtbot):
    qtbot.addWidget(made := Timeline())
    made.resize(800, 500)
    made.show()
    return made


def test_crosshair_reads_market_time_through_the_repeated_hour(timeline, qtbot):
    timeline.draw(solve(case(market([10, 20, 30, 40, 50, 60], start="2021-11-07", zone="America/Chicago"))))
    qtbot.wait(50)
    read = []
    timeline.read_out.connect(read.append)
    box = timeline.plots[0].vb
    for hour in (1.5, 2.5):
        spot = timeline.mapFromScene(box.mapViewToScene(QPoint(0, 30)))
        spot.setX(spot.x() + round(hour / 6 * box.width()))
        QTest.mouseMove(timeline.viewport(), spot)
        qtbot.wait(30)
    assert read[-2].startswith("2021-11-07 01:00 (UTC-05:00) · Energy\xa0price\xa020.00")
    assert read[-1].startswith("2021-11-07 01:00 (UTC-06:00) · Energy\xa0price\xa030.00")


def test_ten_years_are_thinned_without_losing_a_spike_and_move_by_keys_and_the_strip(timeline, qtbot):
    energy = np.full(87660, 20.0)
    energy[50001] = 9000
    problem, idle = case(energy), Schedule({"level": np.zeros(len(energy))})
    timeline.draw(Result(problem, idle, audit(problem, idle), "scip", "", 0, 0))
    QTest.keyClick(timeline, Qt.Key.Key_Right)
    assert timeline.span == pytest.approx((42, 210))
    qtbot.wait(30)
    QTest.mouseClick(
        timeline.viewport(), LEFT, pos=timeline.mapFromScene(timeline.overview.vb.sceneBoundingRect().center())
    )
    assert timeline.span[0] == pytest.approx(43830, rel=0.02)
    assert all(plot.viewRange()[0] == pytest.approx(timeline.span) for plot in timeline.plots)
    timeline.zoom(1e9)
    _, shown = timeline.plots[0].listDataItems()[0].getData()
    assert len(shown) < 2000 and shown.max() == 9000


def test_table_sorts_and_copies_numbers_as_numbers_and_text_as_text(app, qtbot):
    qtbot.addWidget(widget := TableWidget())
    widget.draw(Table("T", [Column("Name"), Column("Net", "$", 0)], [["=1+1", 1234.5], ["Köln", -2.0]]))
    widget.show()
    header = widget.view.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(1) + 15, 5))
    widget.view.actions()[0].trigger()
    assert QApplication.clipboard().text() == "Name\tNet ($)\nKöln\t-2\n'=1+1\t1234.5\n"


def test_every_view_draws_at_the_least_size_and_its_charts_export_in_both_themes(ready):
    ready.tick("operation.services", "spin", "reg_down")
    ready.type("prices.last_day", "2025-01-01")
    ready.run()
    scenario = ready.setup.name
    for theme in ("light", "dark"):
        ready.select("scenarios", scenario)
        ready.press("Ctrl+1")
        ready.tab(ready.window.centre.scenario_view.dispatch.switch, 0)
        ready.menu(f"theme:{theme}")
        walk_through_the_views(ready)


def walk_through_the_views(ready):
    window, view = ready.window, ready.window.centre.scenario_view
    steps = [
        lambda: None,
        lambda: ready.tab(view.dispatch.switch, 1),
        lambda: ready.press("Ctrl+2"),
        lambda: ready.press("Ctrl+3"),
    ]
    for step in [*steps, lambda: ready.select("data", "synthetic")]:
        step()
        QApplication.processEvents()
        assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 730
        charts = [chart for chart in window.findChildren(Canvas) if chart.isVisible()]
        assert charts
        for chart in charts:
            assert ElementTree.fromstring(chart.svg()).tag.endswith("svg")
            assert QImage.fromData(chart.png()).width() > 400


def test_every_kind_of_item_with_nothing_behind_it_says_what_to_do_next(user):
    project, plant = Project().added("plants", NamedPlant(name="P", plant=case([1]).plant))
    project, scenario = project.added("scenarios", Scenario(name="S"))
    user.window.session.replace(Document(project), None)
    user.window.session.select(plant)
    assert "Import prices" in user.window.centre.message.words.text()
    user.window.session.select(scenario)
    assert "has no prices" in user.window.centre.scenario_view.banner.message.text()
