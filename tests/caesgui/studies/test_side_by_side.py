"""Sensitivity, sizing, operation and foresight at several locations, against numbers worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from caesgui.api import InputError
from caesgui.pages.parts import Chart, Whiskers
from caesgui.studies.compare_study import Compare
from caesgui.studies.foresight_study import Foresight
from caesgui.studies.operation_study import OperationStudy
from caesgui.studies.points import Point, from_columns
from caesgui.studies.screen_study import Screen
from caesgui.studies.sensitivity_study import Sensitivity
from caesgui.studies.side_by_side import curves
from caesgui.studies.sizing_study import Sizing
from caesgui.studies.study import check_with_scip, run_study
from solver.dispatch.solve import solve
from tests.paper import CAES, DAYS, UNIT, context, data, days, found, outcome, part, series, setup, words, write_case

approx = pytest.approx
TWO = {"A": days(40, 40), "B": days(100, 100)}  # 14.6 and 36.5 per kW-yr for each hour of storage
BOTH = {"locations": ["A", "B"]}
FINANCE = {"capital_cost_per_kw": 100, "discount_rate": 0, "years": 10, "om_fraction": 0}
STUDIES = [
    Sensitivity(values=[2]),
    Sizing(steps=2, hours=[2]),
    OperationStudy(),
    Foresight(lag_hours=[24], plan_on_forecast=False),
]
each_study = pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.kind)


def with_other(given, other, **plants):
    """A context whose project has a second data set, and the ids of both."""
    around = context(given, **plants)
    sets = {**around.data, "other": replace(other, info=other.info.changed(name="Other"))}
    return replace(around, data=sets), list(sets)


def test_sensitivity_is_from_each_locations_own_year():
    prices = data({"A": days(40, 80), "B": days(100, 20)}, "2022-12-31")
    page = outcome(Sensitivity(values=[3], **BOTH), prices).page()
    assert [(line.name, *line.y) for line in part(page, "Change in").layers] == [
        ("A", approx(43.8)),
        ("B", approx(43.8)),
    ]
    assert part(page, "The change by year").rows == [
        ["A", 3, approx(29.2), approx(58.4)],
        ["B", 3, approx(73), approx(14.6)],
    ]


def test_tornado_is_the_mean_of_the_locations_with_their_range():
    chart = part(outcome(Sensitivity(values=[3], **BOTH), data(TWO)).page(), "Tornado, mean")
    _, up, whiskers = chart.layers
    at = chart.y.categories.index("Storage")
    assert up.end[up.at == at].item() == approx((1.46 + 3.65) / 2)
    assert (whiskers.low[whiskers.at == at].max(), whiskers.high[whiskers.at == at].max()) == approx((1.46, 3.65))


def test_finance_is_measured_from_each_locations_own_npv():
    page = outcome(Sensitivity(field="finance.years", values=[20], **BOTH), data(TWO), finance=FINANCE).page()
    assert [(line.name, *line.y) for line in part(page, "NPV against").layers] == [
        ("A", approx(192)),
        ("B", approx(630)),
    ]
    moves = {row[0]: row[1:] for row in part(page, "In the tornado").rows}
    assert moves["Capital cost"] == approx((10, -10)) and moves["Storage"] == approx((-25.55, 25.55))


def test_sizing_sets_each_location_against_its_own_base_plant():
    """A's dear hours come one at a time, so half the expander sells half as much. B's last, so it sells the same."""
    spike = np.tile(np.where(np.arange(24) == 18, 50, 10), 2)
    study = Sizing(steps=2, largest=2, hours=[1], **BOTH)
    done = outcome(study, data({"A": spike, "B": TWO["B"]}), finance=FINANCE)
    page = done.page()
    # Half of the cost follows the expander: 75, 100 and 150.
    a, b = part(page, "Expander: relative").layers
    assert (list(a.y), list(b.y)) == (approx([0.5 / 0.75, 1, 1 / 1.5]), approx([1 / 0.75, 1, 1 / 1.5]))
    assert list(part(page, "Expander: change").layers[0].y) == approx([-7.3, 0, 0])
    assert [row[:3] for row in part(page, "The best size").rows] == [["A", 1, 1], ["B", 0.5, approx(4 / 3)]]
    assert "map" not in set(done.tables["points"].part) and list(done.tables["years"].roi) == approx(
        list(done.tables["points"].roi)
    )
    one = outcome(study.changed(locations=["B"]), data(TWO), finance=FINANCE).page()
    assert "At B." in words(one) and part(one, "Relative ROI, with")


def test_operation_has_both_ways_at_each_location():
    """Both cycle once a day; at B only the dear day pays for the wear."""
    prices, plant = data({"A": days(40, 40), "B": days(40, 0)}, spin=5), UNIT | {"vom_per_mwh": 1}
    chart = part(outcome(OperationStudy(**BOTH), prices, plant, operation={"services": ["spin"]}).page(), "Unit: modes")
    year = "2025 (0.55% of it)"
    assert chart.y.categories == [f"{place}, {year}, {way}" for place in "AB" for way in ("arb.", "co-opt.")]
    discharging = chart.layers[-1]
    assert list(discharging.end - discharging.start) == approx([2 / 48, 2 / 48, 1 / 48, 1 / 48])


def test_many_bars_are_taken_over_the_years():
    prices = data({f"N{at}": days(40, 0) for at in range(13)}, "2022-12-31")
    chart = part(
        outcome(OperationStudy(locations=prices.locations), prices, UNIT | {"vom_per_mwh": 1}).page(), "Unit: modes"
    )
    assert chart.y.categories == prices.locations
    assert list(chart.layers[-1].end - chart.layers[-1].start) == approx([1 / 48] * 13)


def test_foresight_is_a_table_of_locations_plants_and_ways():
    """At B the peak comes an hour later on the second day, and the hour before it pays half the spread."""
    day = np.where(np.arange(24) == 3, 10, 20.0)
    first, second = day.copy(), day.copy()
    first[18], second[18:20] = 90, (50, 90)
    plant = UNIT | {"vom_per_mwh": 20}
    given = context(
        setup(data({"A": np.tile(first, 2), "B": np.append(first, second)}), plant), Worn=plant | {"vom_per_mwh": 30}
    )
    page = run_study(STUDIES[3].changed(plant_ids=list(given.plants), **BOTH), given).page()
    table = next(each for each in page if hasattr(each, "rows"))
    assert [row[1:] for row in table.rows] == [
        ["A", "Unit", approx(1)],
        ["A", "Worn", approx(1)],
        ["B", "Unit", approx(20 / 60)],
        ["B", "Worn", approx(10 / 50)],
    ]
    opened = given.setup(Point.read(part(page, "Over the whole span").points[-1]))
    assert (opened.scenario.prices.location, opened.plant.vom_per_mwh, opened.finance.captured_share) == ("B", 30, 0.2)


@each_study
def test_other_data_keeps_its_own_span_gas_and_products(study):
    other = data(days(80, 80, 80), "2019-06-01", gas=1)
    given, ids = with_other(setup(data(days(40, 40), gas=3, spin=5), CAES, operation={"services": ["spin"]}), other)
    done = run_study(study.changed(data_ids=ids), given)
    rows = done.tables["points"]
    assert list(rows.location.unique()) == ["Prices", "Other (arbitrage only)"]
    assert "not like for like" in found(done.about.findings, "uneven_years") and done.page()
    last = rows[rows.location != "Prices"].iloc[0]
    opened = given.setup(Point.read(last.point))
    assert (opened.case.market.span[0].year, opened.case.price("gas")[0], opened.case.services) == (2019, 1, [])
    if "net_revenue" in rows:
        assert solve(opened.case, "fast").net_revenue == approx(last.net_revenue)
    changed, _ = with_other(given.base, data(DAYS, gas=1))
    assert done.about.digest != done.study.digest(replace(given, data={**given.data, "other": changed.data["other"]}))


@each_study
def test_other_currencies_and_unknown_locations_are_refused(study):
    given, ids = with_other(setup(), data({"Berlin": DAYS}, currency="EUR"))
    with pytest.raises(InputError, match="different currencies"):
        run_study(study.changed(data_ids=ids), given)
    with pytest.raises(InputError, match="Choose 'Other' as price data too"):
        run_study(study.changed(locations=["Berlin"]), given)


@pytest.mark.parametrize("study", [Compare(services=["spin"]), Screen(service_sets=[]), OperationStudy(**BOTH)])
@pytest.mark.parametrize(("home", "paid"), [("A", [1, 2]), ("R", [4, 4])])
def test_location_takes_its_own_reserve_prices_unless_the_scenario_overrules_its_own(study, home, paid):
    spins = [series("spin", [price] * 48, place) for place, price in zip("ABR", (1, 2, 4), strict=True)]
    sections = {"choice": {"location": "A", "reserve_region": home}, "operation": {"services": ["spin"]}}
    rows = outcome(study, data({"A": TWO["A"], "B": TWO["A"]}, more=spins), **sections).tables["points"]
    assert list(rows.groupby("location").net_revenue.max()) == approx([80 + 44 * price for price in paid])


def test_two_stages_are_of_each_location_and_scip_checks_them_by_name():
    """Bought at 10 and sold at 50 the day before; real time then lifts the last hour to 80 at A, and to 150 at B."""
    ahead = np.tile(np.select([np.arange(24) == 3, np.arange(24) == 18], [10, 50], 30), 2)
    live = [
        series("energy", np.where(np.arange(48) % 24 == 19, peak, ahead), place, stage="real-time")
        for place, peak in (("A", 80), ("B", 150))
    ]
    plant = UNIT | {"vom_per_mwh": 25}
    given = context(setup(data({"A": ahead, "B": ahead, "C": ahead}, more=live), plant, trading={"stages": "both"}))
    done = check_with_scip(run_study(OperationStudy(data_ids=list(given.data)), given), given)
    assert list(done.tables["points"].net_revenue) == approx([2 * 45, 2 * 115]) and "lacking day-ahead" in words(
        done.page()
    )
    assert [(row.case[:2], row.verdict[:5]) for row in done.tables["check"].itertuples()] == [
        ("A:", "agree"),
        ("B:", "agree"),
    ]
    with pytest.raises(InputError, match=r"^C: .*real-time"):
        run_study(OperationStudy(locations=["A", "C"]), given)


@pytest.mark.parametrize(
    ("count", "names", "whiskers"), [(2, ["0", "1"], 2), (5, list("01234"), 0), (11, ["10", "0"], 0)]
)
def test_lines_stay_legible_however_many_locations_there_are(count, names, whiskers):
    slopes = np.arange(count).repeat(2)
    rows = from_columns(
        {"location": slopes.astype(str), "x": [0, 1] * count, "y": slopes * ([0, 1] * count), "spread": 1}
    )
    chart: Chart = curves(rows, "", (None, None), "x", "y", "spread")
    assert [layer.name for layer in chart.layers if getattr(layer, "style", "") == "marked"] == names
    assert sum(isinstance(layer, Whiskers) for layer in chart.layers) == whiskers


def test_command_line_takes_locations_as_compare_does(caes, no_workers, tmp_path):
    case = write_case(tmp_path)
    stamps = [f"2025-03-03T{hour:02d}:00:00+00:00" for hour in range(24)]
    lines = [
        f"{stamp},{place},{price}"
        for place, prices in TWO.items()
        for stamp, price in zip(stamps, prices, strict=False)
    ]
    (tmp_path / "p.csv").write_text("\n".join(["timestamp,location,energy", *lines]))
    shown = caes("operation", case, "--location", "B", "--location", "A", "--json")
    assert [(row["location"], row["net_revenue"]) for row in shown["rows"]] == [("A", approx(40)), ("B", approx(100))]
