import psutil
import pytest
from PySide6.QtTest import QTest

from caesgui import api
from caesgui.files import resource
from caesgui.pages.parts import money
from tests.caesgui.ui.driving import LEFT, living_children
from tests.making import synthetic_market
from tests.paper import part


@pytest.mark.workers
def test_new_user_imports_runs_saves_quits_and_finds_it_all_again(start, prices_file, tmp_path):
    user = start()
    window, view = user.window, user.window.centre.scenario_view
    user.will(prices_file)
    user.click(window.start_page.buttons["import"])
    user.wait()
    user.click(window.centre.data_view.go_on)
    user.choose("plant.preset", "Battery")
    user.choose("plant.preset", "Conventional CAES")
    assert "no gas price" in window.inspector.forms["prices"].error_at("gas")
    user.tick("operation.services", "reg_up", "reg_down")
    user.type("prices.gas", "2.6", enter=False)
    user.run()

    problem = api.Case(
        api.Plant(preset="conventional-caes"),
        synthetic_market(10, gas=2.6),
        api.Operation(services=["spin", "nonspin"]),
    )
    both, alone = (api.solve(each, workers=1).net_revenue_per_kw_year for each in (problem, problem.with_services(())))
    figures = [
        money(both, "USD", 2),
        money(both - alone, "USD", 2),
        money(api.break_even_cost(both, api.Finance(years=30)), "USD"),
    ]
    assert user.figures == figures
    assert view.dispatch.timeline.span[1] - view.dispatch.timeline.span[0] == pytest.approx(168)
    user.tab(view.tabs.tabBar(), 1)
    assert view.revenue.widgets[0].chart.layers[-1].end == pytest.approx([both])
    user.tab(view.tabs.tabBar(), 2)
    assert part([getattr(each, "table", None) for each in view.breakeven.page.widgets], "Break-even by").rows[0][
        3
    ] == pytest.approx(api.break_even_cost(both, api.Finance(years=30)))

    assert window.isWindowModified()
    user.will("Save", tmp_path / "study.caes")
    user.press("Ctrl+Q")
    assert not window.isVisible()
    prices_file.unlink()

    user = start()
    recent = user.window.start_page.recent
    QTest.mouseClick(recent.viewport(), LEFT, pos=recent.visualItemRect(recent.item(0)).center())
    assert user.window.centre.overview_view.table.table.rows[0][-1] == "Confirmed"
    user.open_first()
    assert user.figures == figures and user.state == "confirmed"
    assert not user.window.jobs.running and not user.window.isWindowModified()


def test_example_shows_its_charts_ladder_and_loan_with_no_solve(user):
    window, view = user.window, user.window.centre.scenario_view
    user.click(window.start_page.buttons["example"])
    assert view.dispatch.timeline.isVisible() and "synthetic" in view.headline.verdict.text()
    user.press("Ctrl+3")
    assert "carries a loan" in view.breakeven.page.widgets[0].words.text()
    user.press("Ctrl+4")
    assert "Double-click a rung" in view.ladder.banner.message.text()
    user.press("Ctrl+0")
    assert {row[-1] for row in window.centre.overview_view.table.table.rows} == {"Solved"}
    assert not (window.jobs.running or window.solving.live.busy or window.projecting.busy or window.isWindowModified())


@pytest.mark.workers
def test_cancel_stops_the_run_and_leaves_no_process_and_the_next_run_works(user):
    user.show(api.load(resource("example.caes"), "Conventional CAES"))
    user.click(user.window.menus.run_button)
    user.until(lambda: user.window.status.bar.value() > 0)
    assert psutil.Process().children()
    user.click(user.window.status.cancel)
    assert living_children() == [] and user.state != "confirmed"
    user.type("prices.last_day", "2025-01-02")
    user.run()
    assert user.state == "confirmed"


def test_superseded_run_never_lands(ready):
    ready.click(ready.window.menus.run_button)
    ready.type("plant.storage_hours", "3")
    ready.run()
    (kept,) = ready.window.session.valuations.values()
    assert kept.result.case.plant.storage_hours == 3


def test_failed_run_says_why(ready):
    ready.type("solver.time_limit_seconds", "0.000001")
    ready.run()
    assert "time limit" in ready.window.centre.scenario_view.banner.message.text()
