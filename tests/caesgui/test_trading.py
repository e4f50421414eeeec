"""Trading, from the files to the report, on the prices of `two_markets`."""

from dataclasses import replace

import numpy as np
import pytest
import tomli_w
from pytest import approx
from python_calamine import CalamineWorkbook

from caesgui import api
from caesgui.ladder.climb import climb
from caesgui.ladder.ladder_rows import of_finance_rung, rows_of
from caesgui.pages.answer import answer
from caesgui.pages.dispatch_panels import panels
from caesgui.prices.series import Series
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.report.outline import report_of
from caesgui.report.text_files import write_case
from caesgui.studies.bounds_study import Bounds
from caesgui.studies.foresight_study import Foresight
from caesgui.studies.screen_study import Screen
from solver.analysis.valuation import value
from solver.errors import InputError
from solver.runner import Runner
from tests.making import ROOT, market, write_tidy
from tests.paper import UNIT, appraisal, data, found, outcome, part, series, setup, two_markets

WORN = UNIT | {"vom_per_mwh": 1}
TWO_DAYS = {"first_day": "2025-03-23", "last_day": "2025-03-24"}
BLIND = {"stages": "both", "foresight": "none"}
# Day-ahead it buys at 10 and sells at 50. In real time it buys again at 30 and sells at 80. O&M is 1 for each sale.
DAY_AHEAD, REAL_TIME, NET = 40, 50, 88


def traded(trading, **sections):
    return setup(two_markets(gas=3), WORN, choice=TWO_DAYS, trading=trading, **sections)


@pytest.fixture
def case_file(tmp_path):
    """The real-time prices are half-hourly, and one of the history's is blank."""
    ahead, live = (each.load()[1][: 24 * 16] for each in two_markets().series)
    live = np.repeat(live, 2)
    live[50] = np.nan
    write_tidy(tmp_path / "ahead.csv", market(ahead, start="2025-03-03"))
    write_tidy(tmp_path / "live.csv", market(live, 30, "2025-03-03"))
    prices = {"files": ["ahead.csv", {"file": "live.csv", "stage": "real-time"}], "first_day": "2025-03-18"}
    tables = {"prices": prices, "plant": WORN, "operation": {"initial_level_fraction": 0}, "trading": BLIND}
    (tmp_path / "c.toml").write_text(tomli_w.dumps(tables))
    return tmp_path / "c.toml"


def test_command_splits_the_money_and_gives_the_share_of_scips_twin(caes, no_workers, case_file):
    got = caes("run", case_file, "--json", "--dispatch", "d.csv")
    trading = got["trading"]
    assert (got["net_revenue"], trading["day_ahead_energy"], trading["real_time_energy"]) == approx(
        (NET, DAY_AHEAD, REAL_TIME)
    )
    assert sum(got["breakdown"].values()) == approx(NET)
    assert (got["gap"], trading["hindsight"]["engine"], trading["kept_share"]) == (None, "scip", approx(1))
    assert "day_ahead_position_mw" in (case_file.parent / "d.csv").read_text()


def test_command_gives_the_bid_of_a_step(caes, no_workers, case_file):
    got = caes("bid", case_file, "--at", "2025-03-18 20:40", "--json")
    assert (got["start"], got["price"], got["net_mw"]) == ("2025-03-18T20:30:00+00:00", 80, approx(1))
    assert (got["rows"][0]["net_mw"], got["rows"][-1]["net_mw"]) == approx((-1, 1))
    assert "no such day" in caes("bid", case_file, "--at", "2025-03-10 20:00", status=2)
    assert "bids no curve" in caes(
        "bid", case_file, "--at", "2025-03-18 20:00", "--set", "trading.foresight=perfect", status=2
    )


def test_exported_case_file_brings_both_stages_and_the_history(case_file, tmp_path):
    write_case(given := api.load(case_file), tmp_path / "out.toml")
    assert api.load(tmp_path / "out.toml").case.digest == given.case.digest


def test_workbook_has_the_revenue_by_market(caes, no_workers, case_file):
    caes("report", case_file, "--out", "r.xlsx", "--engine", "fast", "--no-ladder")
    rows = CalamineWorkbook.from_path(case_file.parent / "r.xlsx").get_sheet_by_name("Trading").to_python()
    assert [row[:3] for row in rows[2:4]] == [
        ["Day-ahead energy", *[approx(14.6)] * 2],
        ["Real-time energy", *[approx(18.25)] * 2],
    ]


@pytest.mark.parametrize(("stages", "daily"), [("day-ahead", 39), ("real-time", NET), ("both", NET)])
def test_stages_choose_the_prices(stages, daily):
    assert api.solve(traded({"stages": stages}), "fast", 1).net_revenue == approx(2 * daily)


def test_awards_are_paid_at_day_ahead_prices_where_the_data_has_both():
    prices = two_markets(spin=100)
    prices = replace(prices, series=(*prices.series, series("spin", [7] * 24 * 24, stage="real-time")))
    given = setup(prices, WORN, choice=TWO_DAYS, operation={"services": ["spin"]}, trading={"stages": "both"})
    result = api.solve(given, "fast", 1)
    assert result.breakdown["spin"] == approx(4800) and not found(result.findings, "mixed_stages")


@pytest.mark.parametrize(
    ("stage", "stages", "said"),
    [
        ("", "both", "has no real-time ones"),
        ("real-time", "both", "has no day-ahead ones"),
        ("day-ahead", "real-time", "are day-ahead, not real-time"),
    ],
)
def test_missing_stage_is_named(stage, stages, said):
    with pytest.raises(InputError, match=said):
        setup(replace(data(), series=(series("energy", [1, 2], stage=stage),)), trading={"stages": stages}).case  # noqa: B018


def test_without_a_first_day_there_is_no_history():
    with pytest.raises(InputError, match="Set the first day to 2025-03-17"):
        setup(two_markets(), trading=BLIND).case  # noqa: B018


def test_omitted_real_time_gap_takes_its_whole_day_ahead_step():
    halves = market([1, 2, np.nan, 4, 5, 6], 30, "2025-03-03")
    live = Series.of(
        halves.times, halves.series["energy"], location="", kind="energy", step_minutes=30, stage="real-time"
    )
    case = setup(data([10, 20, 30], more=[live]), choice={"gaps": "omit"}, trading={"stages": "both"}).case
    assert case.price("energy").tolist() == [1, 2, 5, 6]


def test_finance_rests_on_the_policy_and_warns_of_a_share_on_top():
    plain, shared = (
        appraisal(two_markets(), WORN, choice=TWO_DAYS, trading=BLIND, finance={"captured_share": share})
        for share in (1, 0.8)
    )
    assert plain.revenue == approx(NET * 0.365) and not found(plain.findings, "counted_twice")
    assert "counts only 80%" in found(shared.findings, "counted_twice")
    assert "without hindsight" in answer(plain).verdict and answer(plain).figures[3].value == "100%"
    assert plain.result.operating_cost == approx(2 * (10 + 30 + 2))


def test_chart_has_both_prices_and_the_position_beside_what_ran():
    prices, power, _ = panels(api.solve(traded({"stages": "both"}), "fast", 1))
    at_20 = {trace.name: trace.values[20] for trace in (*prices.traces, *power.traces)}
    assert at_20 == approx({"Day-ahead": 30, "Real-time": 80, "Discharge": 1, "Charge": 0, "Day-ahead position": 0})


def test_report_of_a_policy_claims_no_foresight_and_shows_a_bid():
    project, own = Project().with_setup(given := traded(BLIND))
    report = report_of(Document(project, {own: value(given.case, "fast")}), [own], [])
    assert "Perfect foresight" not in " ".join(report.caveats) and "No hindsight" in " ".join(report.caveats)
    page = [each for section in report.sections for each in section.page]
    assert part(page, "Share kept").rows[0][3] == approx(1) and part(page, "Bid curve")


def test_format_6_opens_with_its_policy_its_history_and_its_ladder():
    document = project_file.load(ROOT / "tests/fixtures/version-6.caes")
    ((own, valuation),) = document.valuations.items()
    assert valuation.current_for(document.project.setup(own).case)
    assert (valuation.result.net_revenue, valuation.optimum.day_ahead_alone) == approx((2 * NET, 78))
    assert document.ladders[own].is_current(document.project.setup(own))


def test_saved_policy_is_audited_again_and_is_stale_when_its_history_changes(tmp_path):
    project, own = Project().with_setup(given := traded(BLIND))
    project_file.save(Document(project, {own: value(given.case, "fast")}), tmp_path / "a.caes")
    valuation = project_file.load(tmp_path / "a.caes").valuations[own]
    assert valuation.current_for(given.case)
    assert not valuation.current_for(replace(given.case, history=given.case.history[24:]))


@pytest.mark.parametrize("study", [Foresight(lag_hours=[24], plan_on_forecast=False), Bounds()])
def test_study_that_needs_an_optimum_says_that_it_takes_one_market_with_hindsight(study):
    done = outcome(study, two_markets(), WORN, choice=TWO_DAYS | {"stage": "real-time"}, trading=BLIND)
    assert any("with hindsight in the day-ahead market" in note for note in done.about.notes)
    points = done.tables["points"]
    assert (points.optimum[0] if "optimum" in points else points.net_revenue[0] / 2000) == approx(0.039)


def test_screen_trades_as_its_scenario_does_where_both_prices_are():
    ahead, live = (each.load()[1] for each in two_markets().series)
    prices = data({"A": ahead, "B": ahead}, more=[series("energy", live, "A", stage="real-time")])
    done = outcome(Screen(), prices, WORN, choice=TWO_DAYS, trading=BLIND)
    assert done.tables["points"].net_revenue.tolist() == approx([2 * NET])
    assert any("lacking day-ahead or real-time prices: B" in note for note in done.about.notes)


@pytest.mark.parametrize(("stages", "live"), [("day-ahead", ()), ("real-time", ("energy", "spin"))])
def test_reserve_price_of_no_stated_stage_is_known_no_sooner_than_its_energy_price(stages, live):
    sections = {"operation": {"services": ["spin"]}, "trading": {"stages": stages, "foresight": "none"}}
    assert setup(data([30] * 24 * 24, spin=5), choice=TWO_DAYS, **sections).case.market.live_series == live


def test_gap_in_the_first_week_is_copied_from_before_the_first_day():
    energy = np.arange(24 * 24.0)
    energy[24 * 20 + 5] = np.nan
    assert setup(data(energy), choice=TWO_DAYS | {"gaps": "previous-week"}).case.price("energy")[5] == 24 * 13 + 5


def test_policy_that_loses_money_is_warned_of():
    """After a week of cheap mornings comes a dear one."""
    prices = data([*([10] * 12 + [50] * 12) * 7, *[50] * 12, 5, *[10] * 11])
    found_out = appraisal(prices, WORN, choice={"first_day": "2025-03-10"}, trading={"foresight": "none"})
    assert found_out.revenue < 0 and found(found_out.findings, "policy_loses")


@pytest.mark.parametrize(("share", "codes"), [(1, []), (0.8, ["counted_twice"])])
def test_ladder_of_a_scenario_without_hindsight_warns_only_of_a_share_on_top(share, codes):
    given = traded({"foresight": "none"}, finance={"captured_share": share})
    rows = rows_of(climb(given, Runner()), given.finance)
    assert [each.code for each in of_finance_rung(rows, "USD")] == codes
