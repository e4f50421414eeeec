import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from caesgui.pages.parts import Chart, Table
from caesgui.project import project_file
from caesgui.studies.catalogue import STUDIES
from caesgui.ui import jobs
from solver.runner import Runner
from tests.caesgui.ui.driving import LEFT
from tests.paper import DAYS, data


def cells(outcome):
    return [
        [[each.text(cell) for each, cell in zip(part.columns, row, strict=True)] for row in part.rows]
        for part in outcome.page()
        if isinstance(part, Table)
    ]


def test_every_study_runs_draws_and_reopens_with_the_project(ready, tmp_path):
    window = ready.window
    ready.type("prices.last_day", "2025-01-04")
    ready.tick("operation.services", "spin")
    ready.menu("plant:battery")
    for kind in [kind for kind in STUDIES if kind not in ("impact", "line", "duration", "actual")]:
        ready.menu(f"study:{kind}")
        if kind == "sizing":
            ready.type("sizing study.steps", "4")
        if kind == "gas":
            ready.type("gas study.gas_prices", "6")
        if kind == "screen":
            ready.tick("screen study.service_sets", "regulation", "all")
        ready.run()
        assert window.studying.standing(window.session.selected) == (True, None), kind
        assert any(
            isinstance(getattr(widget, "chart", None), Chart) for widget in window.centre.study_view.page.widgets
        )
    ready.will(tmp_path / "a.caes")
    ready.press("Ctrl+S")
    before = window.session.outcomes
    window.files.open_path(tmp_path / "a.caes")
    for study_id, outcome in project_file.load(tmp_path / "a.caes").outcomes.items():
        assert cells(outcome) == cells(before[study_id]) and window.studying.standing(study_id)[0]
    assert len(window.session.outcomes) == len(STUDIES) - 4
    ready.open_first()
    ready.type("plant.storage_hours", "9")
    assert not any(window.studying.standing(study_id)[0] for study_id in before)


def test_locations_are_picked_and_a_row_opens_as_a_scenario_there(ready, monkeypatch):
    def tick_all(picker):
        ready.click(picker.all)
        ready.click(picker.buttons.buttons()[0])

    monkeypatch.setattr(jobs, "Runner", lambda _pool, *more: Runner(None, *more))
    session = ready.window.session
    session.edit("Two", session.project.put("data", next(iter(session.project.data)), data({"A": DAYS, "B": DAYS})))
    ready.menu("study:operation")
    ready.will(tick_all)
    ready.click(ready.editor("operation study.locations").button)
    ready.run()
    table = next(widget for widget in ready.window.centre.study_view.page.widgets if hasattr(widget, "cells"))
    assert [row[0] for row in table.table.rows] == ["A", "B"]
    table.view.setCurrentIndex(table.cells.index(1, 0))
    QTest.keyClick(table.view, Qt.Key.Key_Return)
    ready.until(lambda: ready.window.centre.subject is not None)
    assert ready.setup.scenario.prices.location == "B"


def test_point_is_checked_with_scip_and_opens_as_a_scenario(ready):
    view = ready.window.centre.study_view
    ready.type("prices.last_day", "2025-01-03")
    ready.menu("study:sensitivity")
    ready.type("sensitivity study.values", "4, 8")
    ready.run()
    ready.click(view.banner.button)
    ready.wait()
    widgets = [widget for widget in view.page.widgets if not hasattr(widget, "words")]
    assert [row[-1][:5] for row in widgets[0].table.rows] == ["agree"] * 3
    ready.qtbot.wait(100)
    chart, expected = widgets[1], widgets[4].table.rows[1][1]
    spot = chart.plot.vb.mapViewToScene(QPointF(8, chart.chart.layers[0].y.iloc[1]))
    QTest.mouseClick(chart.viewport(), LEFT, pos=chart.mapFromScene(spot))
    ready.until(lambda: ready.window.centre.subject is not None and ready.state == "solved")
    assert ready.setup.plant.storage_hours == 8
    assert ready.window.solving.standing(
        ready.window.centre.subject
    ).valuation.result.net_revenue_per_kw_year == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "fields", "title"),
    [
        ("impact", {"price_impact.slope_per_mw": "0.01"}, "Over the whole span"),
        ("line", {"renewable.capacity_mw": "300", "renewable.line_mw": "150"}, "Behind the line"),
    ],
)
def test_large_plant_and_shared_line_are_run_shown_studied_and_saved(ready, tmp_path, kind, fields, title):
    window = ready.window
    ready.type("prices.last_day", "2025-01-03")
    assert not window.centre.scenario_view.tabs.isTabVisible(4)
    for path, text in fields.items():
        ready.type(path, text)
    ready.run()
    ready.press("Ctrl+5")
    assert title in [
        widget.table.title for widget in window.centre.scenario_view.site.widgets if hasattr(widget, "table")
    ]
    ready.menu(f"study:{kind}")
    ready.run()
    assert window.studying.standing(window.session.selected) == (True, None)
    ready.will(tmp_path / "a.caes")
    ready.press("Ctrl+S")
    ((key, kept),) = project_file.load(tmp_path / "a.caes").valuations.items()
    assert kept.result.breakdown == window.session.valuations[key].result.breakdown and not kept.result.warnings
