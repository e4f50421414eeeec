import pytest

from caesgui.studies.duration_study import DurationStudy
from caesgui.studies.points import Point
from caesgui.studies.study import check_with_scip, run_study
from solver.dispatch.solve import solve
from solver.errors import InputError
from tests.paper import context, data, days, outcome, part, setup, words


def test_share_is_the_scenario_without_hindsight_over_the_same_with_it():
    """After twenty days on which the evening is dear, on the last the morning is: hindsight alone earns that."""
    prices = data([*days(*[40] * 23), *[90] * 12, *[10] * 12])
    around = context(setup(prices, choice={"first_day": "2025-03-23"}))
    found = run_study(DurationStudy(storage_hours=[4, 1]), around)
    rows = found.tables["points"]
    # Two cycles from 10 to 50, and one from 10 to 90, in four days.
    assert list(rows.storage_hours) == [1, 4] and list(rows.with_hindsight) == pytest.approx([14.6, 58.4])
    opened = [around.setup(Point.read(at)) for at in rows.point]
    assert [each.scenario.trading.foresight for each in opened] == ["none"] * 2
    earned = [solve(each.case, "fast").net_revenue_per_kw_year for each in opened]
    assert list(rows.share_kept) == pytest.approx([earned[0] / 14.6, earned[1] / 58.4]) and rows.share_kept.max() < 1
    assert list(part(found.page(), "Share kept").layers[0].y) == list(rows.share_kept)
    assert all("with hindsight" in name for name in check_with_scip(found, around).tables["check"].case)


def test_flat_prices_leave_no_share_to_keep():
    found = outcome(DurationStudy(storage_hours=[1]), data([30] * 24 * 10), choice={"first_day": "2025-03-11"})
    assert "no share to keep" in words(found.page())


def test_scenario_with_no_history_is_told_what_it_needs():
    with pytest.raises(InputError) as raised:
        outcome(DurationStudy())
    assert raised.value.key == "prices.first_day"
