from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from caesgui.pages.comparison import inputs_table
from caesgui.prices.series import DataInfo, DataSet, Series
from caesgui.project.document import Project
from caesgui.project.example import example_document, example_project
from caesgui.project.first_scenario import with_names_kept_true, with_start
from caesgui.scenarios.starter import starter
from solver.analysis.projection import lacks
from solver.analysis.valuation import value
from solver.inputs.plant import Plant

JANUARY_2021 = 1609459200


def series(kind, days=10, location="", holes=(), level=20.0):
    values = np.full(24 * days, level, dtype=float)
    values[list(holes)] = np.nan
    return Series.of(JANUARY_2021 + 3600 * np.arange(24 * days), values, step_minutes=60, location=location, kind=kind)


def data(*parts, **info):
    return DataSet(DataInfo(name="Made up", **info), parts)


def test_location_is_the_broadest_hub_with_a_whole_record_whatever_its_prices():
    places = {"BARTON": 10, "HB_WEST": 10, "HB_HUBAVG": 4}
    start = starter(data(*(series("energy", days, place, level=99 / days) for place, days in places.items())))
    assert start.setup.name == "Adiabatic CAES at HB_WEST" and "HB_WEST, of 3 locations" in start.text


def test_markets_rulebook_and_its_priced_products_are_chosen_and_gas_only_if_it_is_priced():
    given = data(series("energy"), series("spin"), series("reg_down"), series("gas", level=3), publishers=("ERCOT",))
    setup = starter(given).setup
    assert (setup.case.rulebook.key, setup.case.operation.services) == ("ercot", ("spin", "reg_down"))
    assert setup.plant.preset == "conventional-caes"
    assert starter(data(series("energy"), series("gas", 5, level=3))).setup.plant.preset == "adiabatic-caes"
    assert starter(given, Plant(preset="battery")).setup.plant.preset == "battery"


@pytest.mark.parametrize(
    ("spin", "services", "last_day", "steps", "said"),
    [
        (series("spin", holes=[5, 6]), ("spin",), None, 238, "left out"),
        (series("spin", 6), ("spin",), date(2021, 1, 6), 144, "Only 2021-01-01 to 2021-01-06"),
        (series("spin", 2), (), None, 240, "Not Spin"),
        (series("spin", holes=range(24, 100)), (), None, 240, "Not Spin"),
    ],
)
def test_reserve_prices_that_fall_short_are_used_or_left_and_it_is_said(spin, services, last_day, steps, said):
    start = starter(data(series("energy"), spin))
    case = start.setup.case
    assert (case.operation.services, start.setup.scenario.prices.last_day, len(case.market)) == (
        services,
        last_day,
        steps,
    )
    assert said in start.text


def test_any_mixture_of_spans_and_holes_can_be_solved():
    random = np.random.default_rng(1)
    for _ in range(25):
        kinds = ["energy", *(kind for kind in ("spin", "regulation", "reg_up", "ecrs", "gas") if random.random() < 0.6)]
        parts = [
            series(kind, random.choice([2, 6, 10]), holes=random.choice(48, random.choice([0, 1, 30])))
            for kind in kinds
        ]
        assert starter(data(*parts, publishers=("ERCOT",) * random.integers(2))).setup.checked_case


def test_name_follows_the_technology_and_the_location_until_the_user_gives_one():
    project, data_id = Project().added("data", data(series("energy", location="A"), series("energy", location="B")))
    project, own = with_start(project, starter(project.data[data_id]), data_id)

    def moved(before):
        scenario = before.setup(own).changed({"prices.location": "B"}).scenario
        return with_names_kept_true(before, before.put("scenarios", own, scenario)).scenarios[own].name

    assert (moved(project), moved(project.renamed(own, "Mine at A"))) == ("Adiabatic CAES at B", "Mine at A")


def test_comparison_marks_what_differs_even_where_it_reads_alike():
    one = starter(data(series("energy"), series("spin"))).setup
    other = replace(one, data=data(series("energy", level=21), series("spin"))).changed({"products.spin.cap_mw": 5})
    table = inputs_table([one, one.changed({"finance.years": 30}), other])  # 30 is what the technology gives
    assert table.rows == [
        ["Price data", "Made up (version 1)", "Made up (version 1)", "Made up (version 2)"],
        ["Spin: Cap", "–", "–", "5 MW"],
    ]
    assert set(table.differing) == {(0, 3), (1, 3)}


def test_example_ships_with_results_that_are_those_of_its_recipe():
    """If this fails, run installer/solve_example.py."""
    document, recipe = example_document(), example_project()
    project, first = document.project, next(iter(document.project.scenarios))
    assert not document.dropped and len(project.studies) == len(recipe.studies)
    for own, wanted in zip(project.scenarios, recipe.scenarios, strict=True):
        setup, fresh = project.setup(own), recipe.setup(wanted)
        assert setup.scenario.changed(data_id=None, plant_id=None) == fresh.scenario.changed(
            data_id=None, plant_id=None
        )
        assert setup.plant == fresh.plant and document.valuations[own].current_for(setup.case)
    setup, ladder = project.setup(first), document.ladders[first]
    assert ladder.is_current(setup) and len(ladder.present) == 7 and not any(each.adds_nothing for each in ladder.rungs)
    assert document.projections[first].is_of(setup.case) and not lacks(document.projections[first], setup.futures)
    plain = project.named("scenarios", "Conventional CAES", "")
    solved = value(project.setup(plain).case, "fast").result
    assert document.valuations[plain].result.net_revenue == pytest.approx(solved.net_revenue)


def test_real_time_prices_are_said_to_be_so_and_are_averaged_if_awards_would_span_their_steps():
    times = JANUARY_2021 + 900 * np.arange(960)
    live = Series.of(times, np.full(960, 20.0), step_minutes=15, location="", kind="energy", stage="real-time")
    alone, selling = (starter(data(live, *more, publishers=("ERCOT",))) for more in ([], [series("spin")]))
    assert "Real-time prices." in alone.choices and alone.setup.case.market.step_minutes == 15
    assert "Hourly means" in selling.text and selling.setup.case.market.step_minutes == 60
