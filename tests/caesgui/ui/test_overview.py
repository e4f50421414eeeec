import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from caesgui.project import project_file
from caesgui.ui import turns
from tests.caesgui.ui.driving import LEFT
from tests.making import market, write_tidy


def cell_place(user, row, column):
    view = user.window.centre.overview_view.table.view
    place = view.visualRect(view.model().index(row, column))
    return view.viewport(), QPoint(place.left() + 12, place.center().y())


def tick(user, row):
    viewport, place = cell_place(user, row, 0)
    QTest.mouseClick(viewport, LEFT, pos=place)


def column(table, label):
    at = [each.label for each in table.columns].index(label)
    return [row[at] for row in table.rows]


@pytest.fixture
def two(user, tmp_path):
    """Batteries of 100 MW, lossless, of 1 h and of 2 h, on one day at 10 and then 60."""
    user.drop(write_tidy(tmp_path / "day.csv", market([10] * 8 + [60] * 8 + [10] * 8)))
    user.wait()
    user.click(user.window.centre.data_view.go_on)
    user.choose("plant.preset", "Battery")
    user.type("plant.round_trip_efficiency", "100")
    user.type("plant.storage_hours", "1")
    user.press("Ctrl+D")
    user.click(user.window.inspector.sharing.button)
    user.type("plant.storage_hours", "2")
    return user


def test_project_opens_on_every_scenario_and_solves_those_that_lack_a_result(two, tmp_path, monkeypatch):
    window, table = two.window, two.window.centre.overview_view.table
    monkeypatch.setattr(turns, "TURN_SECONDS", 0.001)
    project_file.save(project_file.Document(window.session.project), tmp_path / "a.caes")
    two.will("Discard")
    two.drop(tmp_path / "a.caes")
    two.until(lambda: table.table.rows and column(table.table, "State") == ["Solved"] * 2)
    assert table.isVisible() and not window.isWindowModified()
    assert column(table.table, "Net revenue") == pytest.approx([50 * 365 / 1000, 100 * 365 / 1000])
    assert all("warning" in said for said in column(table.table, "Findings"))  # a day is a short span
    two.until(lambda: len(window.centre.overview_view.page.widgets) == 3)
    viewport, place = cell_place(two, 1, 1)
    QTest.mouseClick(viewport, LEFT, pos=place)
    QTest.keyClick(table.view, Qt.Key.Key_Return)
    two.until(lambda: window.centre.subject is not None)
    assert two.setup.plant.storage_hours == 2


def test_ticked_scenarios_are_compared_with_what_differs_marked_and_run_confirms_them(two):
    view = two.window.centre.overview_view
    two.press("Ctrl+0")
    two.wait()
    tick(two, 1)
    tick(two, 0)
    two.until(view.all_inputs.isVisible)
    inputs, figures = (each.table for each in view.page.widgets)
    assert (inputs.rows, set(inputs.differing)) == ([["Plant: Storage", "2 h", "1 h"]], {(0, 2)})
    assert figures.rows[0] == ["Net revenue, per kW-yr", "$36.50", "$18.25"]
    two.click(view.all_inputs)
    two.until(lambda: len(view.page.widgets[0].table.rows) > 40)
    assert len(view.page.widgets[0].table.differing) == 1
    two.run()
    assert column(view.table.table, "State") == ["Confirmed"] * 2


def test_overview_shows_no_figure_for_a_scenario_that_cannot_be_solved(two):
    two.wait()
    two.choose("plant.preset", "Conventional CAES")
    two.press("Ctrl+0")
    two.wait()
    view = two.window.centre.overview_view
    assert column(view.table.table, "Net revenue")[1] is None and view.table.table.rows[1][-1] == "Needs mending"
    assert "no gas price" in view.page.widgets[-1].words.text()


def test_files_that_come_one_by_one_end_as_if_they_had_come_together(user, tmp_path):
    prices = market([10, 60] * 12, spin=[5] * 24, gas=[3] * 24)
    for name, others in (("energy", ["spin", "gas"]), ("spin", ["energy", "gas"]), ("gas", ["energy", "spin"])):
        user.drop(write_tidy(tmp_path / f"{name}.csv", prices, others))
        user.wait()
    assert "Selling Spin" in user.window.centre.data_view.banner.message.text()
    user.click(user.window.centre.data_view.go_on)
    user.wait()
    assert (user.state, user.setup.name, user.setup.scenario.operation.services) == (
        "solved",
        "Conventional CAES",
        ("spin",),
    )
    assert len(user.window.session.project.plants) == 1

    user.tick("operation.services", "spin")
    assert not user.window.centre.scenario_view.banner.isVisible()
    user.drop(write_tidy(tmp_path / "more.csv", market([0] * 24, nonspin=[1] * 24), ["energy"]))
    user.wait()
    user.open_first()
    assert user.setup.scenario.operation.services == ()  # the user's own choice stands


def test_import_never_replaces_a_plant_that_the_user_gave(user, tmp_path):
    session, prices = user.window.session, market([10, 60] * 12, gas=[3] * 24)
    user.drop(write_tidy(tmp_path / "energy.csv", prices, ["gas"]))
    user.wait()
    user.open_first()
    user.press("Del")
    user.menu("plant:battery")
    user.press("Ctrl+T")
    user.drop(write_tidy(tmp_path / "gas.csv", prices, ["energy"]))
    user.wait()
    user.open_first()
    assert user.setup.plant.preset == "battery" and len(session.project.plants) == 2
