import threading

from caesgui.ui.controllers import outlook_runs
from tests.caesgui.test_lenders_case import CURVE, PLAIN
from tests.paper import setup


def test_curve_is_dispatched_unasked_and_a_contract_or_a_loan_needs_no_dispatch(user, tmp_path, monkeypatch):
    window, view, held, started = user.window, user.window.centre.scenario_view, threading.Event(), []
    projected = outlook_runs.projected

    def waits(case, needed, runner, *more):
        started.append(case)
        while not held.wait(0.01):
            runner.check()
        return projected(case, needed, outlook_runs.Runner(), *more)

    def lead():
        return view.breakeven.page.widgets[0].words.text()

    monkeypatch.setattr(outlook_runs, "projected", waits)
    user.show(setup(finance=PLAIN, outlook=CURVE))
    user.until(lambda: bool(started))
    user.tab(view.tabs.tabBar(), 2)
    assert user.figures == ["$14.60", "–", "…"] and "No verdict yet" in lead()
    user.click(window.status.cancel)
    assert view.breakeven.banner.button.text() == "Continue" and not window.projecting.busy
    held.set()
    user.click(view.breakeven.banner.button)
    user.wait()
    assert user.figures[2] == "$44" and not view.breakeven.banner.isVisible()

    user.choose("contract.kind", "Toll")
    assert "has no price" in window.inspector.forms["contract"].error_at("per_kw_year") and user.figures[2] == "…"
    for path, text in (
        ("contract.per_kw_year", "30"),
        ("contract.share", "50"),
        ("debt.rate", "0"),
        ("debt.years", "3"),
    ):
        user.type(path, text)
    assert "life is 2" in window.inspector.forms["debt"].error_at("years") and "life is 2" in lead()
    user.type("debt.years", "2")
    user.type("debt.dscr_contracted", "1.5")
    assert lead().startswith("The plant pays: its NPV is $12 per kW. It carries a loan of $31 per kW")
    assert not (window.projecting.busy or window.solving.live.busy or window.jobs.running) and len(started) == 2

    user.will(tmp_path / "a.caes")
    user.press("Ctrl+S")
    window.files.open_path(tmp_path / "a.caes")
    user.open_first()
    user.wait()
    user.menu("duplicate")
    user.wait()
    assert user.figures[2] == "$52" and len(started) == 2
    user.type("plant.storage_hours", "2")
    user.wait()
    assert user.figures[2] == "$74" and len(started) == 3
    user.menu("undo")
    user.wait()
    assert user.figures[2] == "$52" and len(started) == 3 and len(window.session.document.projections) == 2
