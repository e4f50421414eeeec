"""The ladder on paper. A gain of 1 a day on 1 MW is 0.365 per kW-yr."""

import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from caesgui.ladder import climb as climbing
from caesgui.ladder.climb import climb, hours_apart
from caesgui.ladder.ladder_page import ladder_findings, ladder_page
from caesgui.ladder.ladder_record import ladder_key
from caesgui.ladder.ladder_rows import Counted, rows_of
from caesgui.ladder.rungs import OPTIONS, PLAIN_TERMS, Rung, rung_setup
from caesgui.prices.series import DataSet
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.report.export import export
from caesgui.report.outline import report_of
from caesgui.scenarios.scenario import FINANCIAL, SECTIONS
from solver.dispatch.solve import solve
from solver.errors import SolveError
from solver.inputs.products import Product
from solver.runner import Runner
from tests.making import market
from tests.paper import DAYS, UNIT, data, found, part, real_unit, setup, two_markets, words, write_case

A_DAY = 0.365
TRADING = {"trading__stages": "both", "trading__foresight": "none"}
FEE_AND_OUTAGE = {"grid_fee_per_mwh": 4, "outages": [{"first_day": "2025-03-06", "last_day": "2025-03-06"}]}


def rows(given, **more):
    return {row.rung: row for row in rows_of(climb(given, Runner(), **more), given.finance)}


def daily(by_rung):
    return [row.figure and round(row.figure / A_DAY, 6) for row in by_rung.values()]


def own_rungs(by_rung):
    return [rung for rung, row in by_rung.items() if row.is_own]


@pytest.fixture
def solves(monkeypatch):
    cases = []
    monkeypatch.setattr(climbing, "solve", lambda case, *how: cases.append(case) or solve(case, *how))
    return cases


def test_each_rung_adds_one_thing_and_opens_as_a_scenario_with_its_figure():
    given = real_unit(**TRADING, finance__captured_share=0.5)
    ladder = climb(given, Runner())
    by_rung = {row.rung: row for row in rows_of(ladder, given.finance)}
    # In real time a second cycle, from 30 to 80, pays 40 after its fee and its start.
    assert daily(by_rung)[:4] == [40, 36, 30, 70]
    assert by_rung[Rung.MACHINE].change == pytest.approx(-6 * A_DAY)
    for rung in list(Rung)[:-1]:
        assert solve(ladder.setup_of(rung, given).case, "fast").net_revenue_per_kw_year == by_rung[rung].figure
    assert ladder.setup_of(Rung.OUTAGES, given).scenario == given.scenario and own_rungs(by_rung) == [Rung.OUTAGES]
    assert by_rung[Rung.FINANCE].figure == 0.5 * solve(given.case, "fast").net_revenue_per_kw_year
    assert by_rung[Rung.NO_HINDSIGHT].solved.gap is None and not any(row.uneven for row in by_rung.values())


def test_every_input_belongs_to_one_rung():
    """A new field must be listed here, as the papers' plant's, or in OPTIONS."""
    papers = {
        "plant": "preset discharge_mw charge_mw storage_hours round_trip_efficiency energy_ratio heat_rate_kj_per_kwh "
        "heat_rate_basis vom_per_mwh rule min_discharge_fraction min_charge_fraction min_level_fraction",
        "operation": "services window_hours lookahead_hours initial_level_fraction end_level reserve_hours backing_at "
        "reg_up_deployed reg_down_deployed apply_depth apply_calls",
    }
    listed = [f"{name}.{key}" for name, keys in papers.items() for key in keys.split()]
    listed += [path for paths in OPTIONS.values() for path in paths]
    whole = ("prices", "renewable", "solver", *FINANCIAL)
    every = [
        f"{name}.{key}" for name, (_, model) in SECTIONS.items() if name not in whole for key in model.model_fields
    ]
    assert sorted(listed) == sorted(every) and set(PLAIN_TERMS) < set(Product.model_fields)


def test_papers_plant_loses_what_its_preset_gave_it():
    given = setup(plant={"preset": "huntorf", "self_discharge_per_hour": 0.01}, limits={"min_run_hours": 2})
    bare = rung_setup(given, [Rung.PAPERS])
    assert bare.plant.is_proportional and bare.plant.ramp_mw_per_minute is bare.plant.start_minutes is None
    assert (bare.plant.min_discharge_fraction, bare.plant.self_discharge_per_hour) == (0.2, 0)
    assert rung_setup(given, [Rung.PAPERS, Rung.MACHINE]).case.digest == given.case.digest


def test_rungs_that_are_given_nothing_are_not_solved_and_absent_ones_say_why(solves):
    by_rung = rows(setup())
    assert daily(by_rung) == [40, 40, 40, None, None, 40, 40] and len(solves) == 1
    assert [row.state for row in by_rung.values()][1:6] == ["unchanged"] * 2 + ["absent"] * 2 + ["unchanged"]
    assert "start costs" in by_rung[Rung.MACHINE].remedy and own_rungs(by_rung) == [Rung.PAPERS]
    assert "real-time" in by_rung[Rung.REAL_TIME].text and "first day" in by_rung[Rung.NO_HINDSIGHT].remedy


def test_product_of_a_rulebook_is_sold_plainly_first_and_only_on_its_days():
    """ECRS began on 10 June 2023. With no cycle to make, the plant that holds half its store backs 0.25 MW for 2 h."""
    prices = data(np.full(96, 30), start="2023-06-08", ecrs=[np.nan] * 48 + [10] * 48)
    operation = {"market": "ercot", "services": ["ecrs"], "initial_level_fraction": 0.5, "apply_depth": False}
    by_rung = rows(setup(prices, operation=operation, limits={"max_cycles_per_day": 0}))
    assert daily(by_rung)[0] == 10 * 48 / 4 and by_rung[Rung.MARKET].change < 0
    assert "ERCOT rulebook" in by_rung[Rung.MARKET].text and own_rungs(by_rung) == [Rung.MACHINE]


def test_suggested_rulebook_is_said_to_be_borrowed_and_the_finance_does_not_use_it():
    prices = data(np.full(96, 30), spin=10)
    prices = DataSet(prices.info.changed(publishers=["ERCOT"]), prices.series)
    given = setup(prices, operation={"services": ["spin"]}, products={"spin": {"cap_mw": 0.5}})
    by_rung = rows(given)
    assert daily(by_rung)[0] == 240 and daily(by_rung)[1] < 120 == daily(by_rung)[-1]
    assert "suggests" in by_rung[Rung.MARKET].text and own_rungs(by_rung) == [Rung.FINANCE]


def test_finance_follows_without_a_solve_and_says_when_it_is_above_no_hindsight():
    given = real_unit(trading__stages="both", limits__outages=[])
    ladder = climb(given, Runner())
    blind = ladder.rungs[4].solved.changed(per_kw_year=50 * A_DAY)
    ladder = ladder.changed(
        rungs=[each.changed(solved=blind) if at == 4 else each for at, each in enumerate(ladder.rungs)]
    )
    for share, warning in ((0.8, "$20.44 per kW-yr, which is $2.19 more than the $18.25"), (0.5, "")):
        other = given.changed({"finance.captured_share": share, "finance.capacity_fade": 0.02})
        found_rows = rows_of(ladder, other.finance)
        assert ladder.is_current(other) and found_rows[-1].figure == pytest.approx(share * 70 * A_DAY)
        said = found(ladder_findings(ladder, found_rows), "above_no_hindsight")
        assert warning in said and bool(said) == bool(warning)
    assert not ladder.is_current(given.changed({"plant.storage_hours": 2}))
    # With an outlook the last rung is another figure, so the warning is in shares: 50 of 70 is 71%.
    projected = rows_of(ladder, given.finance.changed(captured_share=0.8), counted=Counted(99.0))
    said = found(ladder_findings(ladder, projected), "above_no_hindsight")
    assert "counts on 80%" in said and "keeps 71%: $18.25 per kW-yr against $25.55" in said and "$20.44" not in said


def test_last_rung_rests_on_the_headline_only_if_that_is_of_the_same_inputs():
    given = setup(finance={"captured_share": 0.5})
    ladder, result = climb(given, Runner()), solve(given.case, "fast")
    better = replace(result, money={line: 1.1 * amounts for line, amounts in result.money.items()})
    last = rows_of(ladder, given.finance, better)[-1]
    assert last.figure == pytest.approx(22 * A_DAY) and "$14.60" in last.text
    other = solve(given.changed({"plant.storage_hours": 2}).case, "fast")
    assert rows_of(ladder, given.finance, other)[-1].figure == pytest.approx(20 * A_DAY)


def test_rung_on_fewer_days_says_so_and_shows_no_change():
    given = real_unit(two_markets(live_days=22), limits__outages=[], prices__gaps="omit")
    ladder = climb(given, Runner())
    found_rows = rows_of(ladder, given.finance)
    assert found_rows[3].figure == pytest.approx(70 * A_DAY) and found_rows[3].change is None
    assert "cover 48 and 96 hours" in words(ladder_page(ladder, found_rows))


def test_early_rungs_keep_to_the_days_of_a_scenario_in_real_time():
    by_rung = rows(real_unit(two_markets(live_days=22), limits__outages=[], trading__stages="real-time"))
    assert daily(by_rung)[:4] == [40, 36, 30, 70] and {row.solved.hours for row in by_rung.values()} == {48}


@pytest.mark.parametrize(("stages", "expected"), [("both", [40, 36, 30, 70]), ("day-ahead", [90, 82, 70, 70])])
def test_real_time_series_is_the_first_rungs_only_if_the_scenario_has_no_other(stages, expected):
    given = real_unit(limits__outages=[], prices__stage="real-time", trading__stages=stages, prices__first_day=None)
    assert daily(rows(given.changed({"prices.last_day": "2025-03-04"})))[:4] == expected


def test_hours_apart_are_counted_across_steps_of_any_length():
    hourly, quarters = market([1] * 4), market([1] * 16, step=15)
    assert hours_apart(hourly, quarters) == 0
    assert hours_apart(hourly[1:], quarters[np.arange(16) != 9]) == 1.25


def test_later_rungs_build_on_the_last_that_was_solved_and_only_failures_are_tried_again(monkeypatch, solves):
    def failing(case, engine):
        if case.options.limits.grid_fee_per_mwh:
            raise SolveError("No schedule.", "Try less.")
        return solve(case, engine)

    given = setup(limits=FEE_AND_OUTAGE)
    with monkeypatch.context() as patch:
        patch.setattr(climbing, "solve", failing)
        ladder = climb(given, Runner())
    by_rung = {row.rung: row for row in rows_of(ladder, given.finance)}
    assert daily(by_rung) == [40, None, 40, None, None, 30, None] and by_rung[Rung.MARKET].remedy == "Try less."
    assert daily(rows(given, earlier=ladder)) == [40, 36, 36, None, None, 27, 27] and len(solves) == 2


def test_waterfall_steps_from_each_rung_to_the_next():
    given = setup(limits=FEE_AND_OUTAGE, finance={"captured_share": 0.5})
    ladder = climb(given, Runner())
    _left, *bars, captions = part(ladder_page(ladder, rows_of(ladder, given.finance)), "From the papers").layers
    ends = [(bar.start[0] / A_DAY, bar.end[0] / A_DAY) for bar in bars]
    assert np.allclose(ends, [(0, 40), (40, 36), (36, 36), (0, 0), (0, 0), (36, 27), (0, 13.5)])
    assert [captions.texts[at] for at in (1, 3)] == ["13.14\n(−1.46)", "absent"]


def test_ladder_is_saved_and_a_damaged_one_is_dropped_alone(tmp_path):
    project, own = Project().with_setup(setup())
    ladder = climb(project.setup(own), Runner())
    project_file.save(Document(project, ladders={own: ladder}), tmp_path / "a.caes")
    again = project_file.load(tmp_path / "a.caes")
    assert again.ladders == {own: ladder} and ladder.is_current(again.project.setup(own))
    assert not ladder.changed(model_version=0).is_current(project.setup(own))
    with zipfile.ZipFile(tmp_path / "a.caes") as old, zipfile.ZipFile(tmp_path / "b.caes", "w") as new:
        index = json.loads(old.read("project.json"))
        index["ladders"][own]["rungs"].reverse()
        for name in old.namelist():
            new.writestr(name, json.dumps(index) if name == "project.json" else old.read(name))
    damaged = project_file.load(tmp_path / "b.caes")
    assert not damaged.ladders and list(damaged.dropped) == [ladder_key(own)] and damaged.project.scenarios


def test_command_and_workbook_give_the_same_rungs(caes, no_workers, tmp_path):
    prices = market(DAYS, start="2025-03-03")
    path = write_case(tmp_path, prices=prices, limits=FEE_AND_OUTAGE, choice={"synthetic": True})
    told = caes("ladder", path, "--set", "finance.captured_share=0.5", "--json")
    figures = {row["rung"]: row["net_revenue_per_kw_year"] for row in told["rows"]}
    assert list(figures) == list(Rung) and told["synthetic"]
    expected = [14.6, 13.14, 13.14, None, None, 9.855, 4.9275]
    assert list(figures.values()) == pytest.approx(expected)
    assert "synthetic prices of 2025-03-03 to 2025-03-06, scaled" in caes("ladder", path)
    report = ("report", path, "--set", "finance.captured_share=0.5", "--engine", "fast", "--out", "r.xlsx")
    caes(*report)
    cells = CalamineWorkbook.from_path("r.xlsx").get_sheet_by_name("Ladder").to_python()
    assert [row[1] or None for row in cells[2:9]] == pytest.approx(expected)
    caes(*report, "--no-ladder")
    assert "Ladder" not in CalamineWorkbook.from_path("r.xlsx").sheet_names


def test_report_has_the_ladder_in_a_section_of_its_own_with_each_rungs_warnings(tmp_path):
    plant = UNIT | {"discharge_mw": 500}
    given = setup(data(np.full(96, 30), spin=10), plant, operation={"services": ["spin"]}, limits={"spin_cap_mw": 5})
    project, own = Project().with_setup(given)
    document = export(Document(project), [own], [], tmp_path / "r.zip", Runner(), "fast")
    section = report_of(document, [own], []).sections[1]
    assert section.is_ladder and "Papers' plant: The plant sells 500 MW" in words(section.page)
    assert [row[1] for row in part(section.page, "Rung by rung").rows[:2]] == pytest.approx([87.6, 0.876])
