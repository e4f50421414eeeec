"""The foresight study's tables, notes and page, from numbers worked out by hand."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from caesgui.pages.parts import Axis, Column
from caesgui.studies.foresight_study import Foresight, captured
from caesgui.studies.points import Point, Trial, Way, frame, from_columns
from caesgui.studies.remarks import Remarks
from solver.dispatch.solve import solve
from solver.errors import InputError
from solver.inputs.options import Options
from tests.making import case, market

ARBITRAGE, BOTH = "Arbitrage only", "Co-optimised"
DAY_LATER, PAST = "Back-cast by 24 h", "Forecast from past prices"


def days(peaks, start="2021-01-01", **series):
    """A 2 MW, 2 MWh plant with wear of 25 buys at 10 and sells at the peak: (peak − 35) / 1000 per kW a day."""
    energy = np.full((len(peaks), 24), 30)
    energy[:, 3], energy[:, 18] = 10, peaks
    return market(energy.ravel(), start=start).with_series(**series)


def run(prices, limits=None, services=(), rule="shared", **study):
    """The tables, and the methods left out followed by the study's notes."""
    problem = case(prices, rule, discharge_mw=2, vom_per_mwh=25, services=services)
    problem = replace(problem, options=Options(limits=limits or {}))

    def solved(points, measure):
        alone = [each.point.arbitrage for each in points]
        return [measure(solve(problem.with_services(() if each else services), "fast")) for each in alone]

    remarks = Remarks()
    ways = [Way.CO_OPTIMISED, Way.ARBITRAGE][not services :]
    tables = Foresight(**study).run(SimpleNamespace(ways=ways, remarks=remarks, solve=solved, one_optimum=dict))
    return tables, [*(finding.text for finding in remarks.findings), *remarks.notes]


def cells(table, *names):
    """Money is in thousandths per kW."""
    scaled = table.assign(earned=(1000 * table.earned).round(6), optimum=(1000 * table.optimum).round(6))
    return scaled[[*names, "earned", "optimum"]].to_numpy().tolist()


def test_each_method_is_set_against_the_optimum_of_its_own_steps_by_year_and_week():
    tables, notes = run(days([50] * 7 + [32, 75], start="2020-12-30"))
    assert cells(tables["points"], "way", "method", "year_label") == [
        [ARBITRAGE, DAY_LATER, "2020 (0.55% of it)", 15, 15],
        [ARBITRAGE, DAY_LATER, "2021 (2% of it)", 75 - 3, 75 + 40],
        [ARBITRAGE, "Back-cast by 168 h", "2020 (0.55% of it)", 0, 0],
        [ARBITRAGE, "Back-cast by 168 h", "2021 (2% of it)", 40 - 3, 40],
        [ARBITRAGE, PAST, "2020 (0.55% of it)", 15, 30],
        [ARBITRAGE, PAST, "2021 (2% of it)", 75 - 3 + 40, 75 + 40],
    ]
    assert tables["points"].share.tolist()[:2] == pytest.approx([2 / 366, 7 / 365])
    assert cells(tables["weeks"], "method", "week") == [
        [DAY_LATER, 1, 90, 90],
        [DAY_LATER, 2, -3, 40],
        ["Back-cast by 168 h", 2, 37, 40],
        [PAST, 1, 90, 105],
        [PAST, 2, 37, 40],
    ]
    assert (list(tables), notes) == (["points", "weeks"], [])


@pytest.mark.parametrize(
    ("study", "methods"),
    [
        ({}, [DAY_LATER, PAST, "Imported forecast", "Actual schedule"]),
        ({"plan_on_forecast": False}, [DAY_LATER, "Actual schedule"]),
        ({"score_schedule": False}, [DAY_LATER, PAST, "Imported forecast"]),
    ],
)
def test_imported_series_are_scored_if_asked_for(study, methods):
    prices = days([50, 60], schedule=np.append([0, 0, 0, -1] + [0] * 14 + [1], [0] * 29))
    tables, notes = run(prices.with_series(forecast=prices.series["energy"]), lag_hours=[24], **study)
    earned = {DAY_LATER: [25, 25], PAST: [25, 40], "Imported forecast": [40, 40], "Actual schedule": [7.5, 40]}
    assert cells(tables["points"], "method") == [[method, *earned[method]] for method in methods]
    assert len(notes) == ("Imported forecast" in methods)


def test_services_add_a_way_and_the_actual_schedule_is_scored_against_arbitrage_alone():
    """Non-spin at 1 earns in each hour in which the expander is off."""
    prices = days([50, 50], nonspin=1, schedule=0)
    tables, notes = run(prices, services=("nonspin",), rule="machine", plan_on_forecast=False)
    assert cells(tables["points"], "way", "method") == [
        [BOTH, DAY_LATER, 38, 38],
        [ARBITRAGE, DAY_LATER, 15, 15],
        [ARBITRAGE, "Actual schedule", 0, 30],
    ]
    assert [note.split(". ")[:2] for note in notes] == [
        [f"Back-cast by 168 h ({way}) is left out", "A lag of 168 h cannot be used"]
        for way in ("co-optimised", "arbitrage only")
    ]


def test_outage_leaves_out_the_back_cast_alone():
    outage = {"outages": [{"first_day": "2021-01-02", "last_day": "2021-01-02"}]}
    tables, notes = run(days([50] * 3), outage, lag_hours=[24])
    assert cells(tables["points"], "method") == [[PAST, 15, 30]]
    assert notes[0].startswith("Back-cast by 24 h is left out. A moved schedule would not fit")
    assert notes[1:] == ["Taken as known in planning on a forecast: the outages."]


def test_study_with_no_method_left_gives_the_reasons():
    with pytest.raises(InputError, match=r"^No method has a figure\. Back-cast by 24 h is .*span\. Actual schedule is"):
        run(days([50], schedule=5), lag_hours=[24], plan_on_forecast=False)


def test_back_cast_of_arbitrage_does_not_stand_in_for_the_scenarios_own():
    prices = days([50, 50], spin=5, spin_call=np.arange(48) >= 24)
    asked = {"services": ("spin",), "lag_hours": [24], "plan_on_forecast": False}
    assert run(prices, **asked)[0]["points"].way.tolist() == [ARBITRAGE]
    with pytest.raises(InputError, match=r"24 h \(co-optimised\) is left out\. The moved schedule fails its audit"):
        run(prices, score_schedule=False, **asked)


def test_study_needs_a_lag():
    with pytest.raises(InputError):
        Foresight(lag_hours=[])
    assert (Foresight.title, Foresight().kind, Foresight().lag_hours) == ("Foresight", "foresight", (24, 168))


def test_share_is_of_the_sums_and_only_of_an_optimum_that_earns():
    rows = from_columns({"way": list("bbacd"), "earned": [1, 2, 0.1, 1, -1], "optimum": [8, 4, 0.5, 0, -2]})
    found = captured(rows, ["way"])
    assert found.way.tolist() == list("bacd")
    assert found.captured.tolist() == pytest.approx([0.25, 0.2, np.nan, np.nan], nan_ok=True)


def stored(names, rows):
    names = ("way", "method", *names, "earned", "optimum")
    return frame((Trial(Point()), dict(zip(names, row, strict=True))) for row in rows)


POINTS = stored(
    ["year_label"],
    [
        (BOTH, "B", "2020", 1, 4),
        (BOTH, "B", "2021", 1, 2),
        (BOTH, "A", "2020", 6, 5),
        (ARBITRAGE, "A", "2020", -1, 4),
        (ARBITRAGE, "C", "2020", 2, 0),
    ],
)
WEEKS = stored(["week"], [(BOTH, "B", 1, 1, 4), (BOTH, "B", 2, -3, 2), (BOTH, "A", 1, 6, 5), (ARBITRAGE, "C", 1, 1, 9)])
COLUMNS = [
    Column("Dispatch"),
    Column("Method"),
    Column("Earned", "€/kW", 2),
    Column("Optimum", "€/kW", 2),
    Column("Captured", "", 1, True),
]


def page(points=POINTS, weeks=WEEKS):
    return Foresight().present({"points": points, "weeks": weeks}, SimpleNamespace(currency="EUR"))


def test_bars_stand_side_by_side_at_their_methods():
    chart = page()[0]
    assert (chart.title, chart.x) == ("Share of the optimum captured", Axis(percent=True))
    assert chart.y == Axis(categories=["B", "A", "C"])
    assert [(bars.name, bars.colour, bars.width, bars.texts, bars.sideways) for bars in chart.layers] == [
        (BOTH, "net", 0.36, ["33%", "120%"], True),
        (ARBITRAGE, "arbitrage", 0.36, ["−25%", ""], True),
    ]
    drawn = [[*bars.at, *bars.start, *bars.end] for bars in chart.layers]
    assert drawn[0] == pytest.approx([-0.19, 0.81, 0, 0, 1 / 3, 1.2])
    assert drawn[1] == pytest.approx([1.19, 2.19, 0, 0, -0.25, np.nan], nan_ok=True)


def test_row_of_the_whole_span_opens_a_scenario_with_its_share():
    table = page()[1]
    assert (table.title, table.columns) == ("Over the whole span", COLUMNS)
    assert table.rows[:2] == [[BOTH, "B", 2, 6, pytest.approx(1 / 3)], [BOTH, "A", 6, 5, 1.2]]
    assert table.note == "A scenario made from a row carries its share into the break-even."
    assert [json.loads(each)["changes"] for each in table.points] == [
        {"finance.captured_share": 0.3333},
        {"finance.captured_share": 1},
        {"finance.captured_share": 0, "operation.services": []},
        {"finance.captured_share": 1, "operation.services": []},
    ]


def test_weeks_of_the_first_way_are_drawn_against_their_optimum():
    chart = page()[2]
    assert (chart.title, chart.x) == ("By week, co-optimised", Axis("The week's optimum, €/kW"))
    assert chart.y == Axis("Captured (cut at −50%)", percent=True)
    assert [(dots.name, list(dots.x), list(dots.y), dots.colour, dots.style) for dots in chart.layers] == [
        ("B", [4, 2], [0.25, -0.5], "0", "points"),
        ("A", [5], [1.2], "1", "points"),
    ]


def test_years_and_the_caveat_close_a_page_that_has_no_weeks():
    _, _, table, caveat = page(weeks=frame([]))
    assert (table.title, table.columns) == ("By year", [Column("Year"), *COLUMNS])
    assert table.rows[:2] == [["2020", BOTH, "B", 1, 4, 0.25], ["2021", BOTH, "B", 1, 2, 0.5]]
    assert caveat.text == (
        "A back-cast knows a little of the future, since the schedule that it moves was planned with later prices."
    )
