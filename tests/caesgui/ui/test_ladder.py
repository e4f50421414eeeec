import threading

from PySide6.QtTest import QTest

from caesgui.ladder import climb
from tests.caesgui.ui.driving import LEFT
from tests.paper import setup


def table(view):
    return next(widget for widget in view.page.widgets if hasattr(widget, "table"))


def figures(view):
    shown = table(view).table
    return [shown.columns[1].text(row[1]) for row in shown.rows]


def double_click(view, at):
    cells = table(view).view
    spot = cells.visualRect(cells.model().index(at, 0)).center()
    QTest.mouseClick(cells.viewport(), LEFT, pos=spot)
    QTest.mouseDClick(cells.viewport(), LEFT, pos=spot)


def test_ladder_fills_in_is_cancelled_continued_saved_and_opened_as_a_scenario(user, tmp_path, monkeypatch):
    window, view, solve, held, solved = (
        user.window,
        user.window.centre.scenario_view.ladder,
        climb._solve,
        threading.Event(),
        [],
    )

    def second_waits(case, engine, runner):
        while solved and not held.wait(0.01):
            runner.check()
        solved.append(case)
        return solve(case, engine, runner)

    monkeypatch.setattr(climb, "_solve", second_waits)
    limits = {"grid_fee_per_mwh": 4, "outages": [{"first_day": "2025-03-06", "last_day": "2025-03-06"}]}
    own = user.show(setup(limits=limits))
    user.until(lambda: user.state == "solved")
    user.tab(window.centre.scenario_view.tabs.tabBar(), 3)
    user.click(view.banner.button)
    user.until(lambda: any(figures(view)))
    assert figures(view) == ["14.60", *[""] * 6] and window.status.cancel.isVisible()
    user.click(view.banner.button)
    assert not window.jobs.running and figures(view)[0] == "14.60" and view.banner.button.text() == "Continue"
    user.until(lambda: not any(thread.name == "job" for thread in threading.enumerate()))
    held.set()
    user.click(view.banner.button)
    user.wait()
    user.type("finance.captured_share", "40")
    whole = ["14.60", "13.14", "13.14", "", "", "9.86", "3.94"]
    assert figures(view) == whole and len(solved) == 2  # the fast result is the scenario's own rung

    user.will(tmp_path / "a.caes")
    user.press("Ctrl+S")
    window.files.open_path(tmp_path / "a.caes")
    user.open_first()
    assert figures(view) == whole and view.isVisible() and window.climbing.standing(own).is_current

    user.type("plant.storage_hours", "2")
    assert "out of date" in view.banner.message.text()
    assert view.veil.isVisible() and view.veil.size() == view.page.size()
    double_click(view, 1)
    user.qtbot.wait(20)
    assert window.centre.subject == own
    user.menu("undo")
    assert not view.veil.isVisible()
    double_click(view, 1)
    user.until(lambda: window.centre.subject != own and user.state == "solved")
    assert user.figures[0] == "$13.14" and user.setup.name == "Market rules: Unit" and figures(view) == [""] * 7
