from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.caesgui.ui.driving import LEFT
from tests.paper import UNIT, setup, two_markets


def test_no_hindsight_is_chosen_solved_and_bids_in_any_step(user):
    window, given = user.window, setup(two_markets(16), UNIT | {"vom_per_mwh": 1})
    user.show(given)
    dispatch = window.centre.scenario_view.dispatch
    user.until(lambda: user.state == "solved")
    assert not dispatch.switch.isTabVisible(2) and len(user.figures) == 3
    user.choose("trading.stages", "Day-ahead, then real-time")
    user.choose("trading.foresight", "None: without hindsight")
    assert "Set the first day to 2025-03-17" in window.centre.scenario_view.banner.message.text()
    user.type("prices.first_day", "2025-03-17")
    user.until(lambda: user.state == "solved")
    assert (user.figures[0], user.figures[3]) == ("$32.12", "100%")  # 88 a day

    def said():
        return dispatch.bids.page.widgets[0].words.text() if dispatch.bids.page.widgets else ""

    box = dispatch.timeline.plots[1].vb
    spot = dispatch.timeline.mapFromScene(box.mapViewToScene(QPointF(20.5, 0)))
    QTest.mouseClick(dispatch.timeline.viewport(), LEFT, pos=spot)
    QTest.mouseDClick(dispatch.timeline.viewport(), LEFT, pos=spot)
    QTest.mouseRelease(dispatch.timeline.viewport(), LEFT, pos=spot)
    user.until(lambda: "store held" in said())
    assert (
        dispatch.bids.isVisible()
        and "2025-03-17 20:00" in said()
        and "$80.00 per MWh, and the net output 1.00" in said()
    )
    QTest.keyClick(dispatch.bids.later, Qt.Key.Key_Space)
    user.until(lambda: "At 2025-03-17 21:00" in said())
    user.menu("undo")
    user.menu("undo")
    user.until(lambda: user.state == "solved")
    assert dispatch.timeline.isVisible() or dispatch.pattern.isVisible()
    assert len(user.figures) == 3
