"""Answers hold the commands' figures, as numbers with units. All prices here are synthetic."""

import json

import numpy as np
import pandas as pd
import pytest

from caesgui import api
from caesgui.studies.catalogue import STUDIES
from tests.making import market
from tests.paper import CAES, DAYS, UNIT, data, days, real_unit, setup, write_case

pytestmark = pytest.mark.usefixtures("no_workers")

LENT = {
    "finance": {"capital_cost_per_kw": 100, "years": 2, "discount_rate": 0, "om_fraction": 0},
    "debt": {"rate": 0.0, "years": 2},
    "outlook": {
        "basis": "forward",
        "curve": [{"year": 2030, "energy": 60, "spread": 2}],
        "events": [{"first_day": "2025-03-04", "last_day": "2025-03-04", "weight": 1}],
    },
}


def project_of(given):
    return api.Project(given, workers=1)


def check_tables(answer):
    """Every column of numbers has a unit, no other has one, and nothing internal shows."""
    for name, table in answer.tables.items():
        assert set(table.select_dtypes("number")) == set(table.attrs["units"]), name
        assert "point" not in table and "¤" not in str(table.attrs)
        assert all(
            isinstance(cell, list | None) for each in table if table[each].dtype == object for cell in table[each]
        )


def check_same(table, printed):
    expected = pd.json_normalize(printed).drop(columns=["findings", "notes", "local"], errors="ignore")
    ours = json.loads(table[list(expected)].to_json(orient="records", double_precision=15))
    pd.testing.assert_frame_equal(pd.DataFrame(ours), expected, check_dtype=False, rtol=1e-12)


@pytest.mark.parametrize(
    ("command", "ask"),
    [
        (("run", "--engine", "fast"), api.Project.run),
        (("finance",), api.Project.finance),
        (("ladder",), api.Project.ladder),
        (("compare", "--plant", "battery"), lambda project: project.study("compare", plants="battery")),
        (("sweep", "--vary", "debt.years=1,2"), lambda project: project.sweep({"debt.years": np.arange(1, 3)})),
    ],
    ids=lambda each: each[0] if isinstance(each, tuple) else "",
)
def test_the_figures_are_those_of_the_command(caes, tmp_path, command, ask):
    prices = market(DAYS, start="2025-03-03", spin=[2] * 96)
    path = write_case(tmp_path, prices=prices, choice={"synthetic": True}, operation={"services": ["spin"]}, **LENT)
    printed, answer = caes(command[0], path, *command[1:], "--json"), ask(project_of(api.load(path)))
    assert [each.model_dump() for each in answer.findings] == printed.pop("findings")
    assert answer.findings or len(answer["rung_findings"])
    assert answer.notes == printed.pop("notes")
    for name in printed.keys() & answer.tables.keys():
        if isinstance(rows := printed.pop(name), list):
            check_same(answer[name], rows)
    figures = pd.json_normalize({key: each for key, each in printed.items() if each != []}).iloc[0].to_dict()
    figures.pop("solve_seconds", None)
    assert {key: answer[key] for key in figures} == figures
    check_tables(answer)
    assert answer["synthetic"] and "synthetic" in repr(answer)
    assert all(set(table.prices_are) <= {"synthetic"} for table in answer.tables.values())


def test_a_run_and_its_loan_on_paper():
    """Twice the spread earns 29.2 a year. Half of that serves the loan, which at no interest is 29.2 over two years."""
    project = project_of(setup(data(currency="EUR"), **LENT))
    run, finance = project.run(), project.finance()
    assert run["net_revenue"] == run["dispatch"].net_revenue.sum() == pytest.approx(160)
    assert run["dispatch"].local.iloc[1] == pd.Timestamp("2025-03-03 01:00") and "prices_are" not in run.table
    assert list(finance.table.revenue) == pytest.approx([29.2, 29.2])
    assert (finance["npv"], finance["debt"], finance["cases"].npv[0]) == pytest.approx((-41.6, 29.2, -41.6))
    units = run["dispatch"].attrs["units"] | finance.table.attrs["units"]
    assert [units[key] for key in ("energy_price", "level_mwh", "owed", "dscr")] == [
        "EUR/MWh",
        "MWh",
        "EUR/kW",
        "ratio",
    ]


def test_an_absent_rung_is_nan_with_its_reason():
    rows = project_of(setup(limits={"grid_fee_per_mwh": 10})).ladder().table.set_index("rung")
    assert list(rows.net_revenue_per_kw_year[["papers", "market"]]) == pytest.approx([14.6, 10.95])
    assert np.isnan(rows.net_revenue_per_kw_year["real_time"]) and rows.remedy["real_time"]


def test_two_settlements_have_units_too():
    check_tables(project_of(real_unit(trading__stages="both")).run())


def small(kind):
    """The least that this kind of study runs on, and fields that keep it quick."""
    prices = data(
        {"North": days(40, 60, 40, 50)}, gas=3, spin=2, reg_up=1, reg_down=1, load=900, wind=np.tile([0.0, 5], 48)
    )
    costed = {"finance": {"capital_cost_per_kw": 100, "capacity_fade": 0.01}, "operation": {"services": ["spin"]}}
    return {
        "sizing": (setup(prices, CAES), {"steps": 2, "hours": 4}),
        "impact": (setup(prices, UNIT, price_impact={"slope_per_mw": 0.1, "segments": 2}), {"sizes_mw": 1}),
        "line": (
            setup(prices, UNIT, renewable={"capacity_mw": 2}, **costed),
            {"line_shares": 0.5, "plant_shares": 0.5},
        ),
        "screen": (setup(prices, UNIT, **costed), {}),
        "actual": (setup(data(schedule=np.tile([-1.0] + [0] * 22 + [1], 4))), {}),
        "bounds": (setup(prices, CAES), {"draw_prices": True}),
        "duration": (real_unit(), {"storage_hours": 1}),
    }.get(kind, (setup(prices, CAES, operation={"services": ["spin"]}), {}))


@pytest.mark.parametrize("kind", STUDIES)
def test_every_study_gives_tables_with_units_and_can_be_asked_for_again(kind):
    given, fields = small(kind)
    wanted = fields | {"locations": "North"}  # several studies have further columns once they are given locations
    fields = {name: value for name, value in wanted.items() if name in set(api.study_fields(kind).field)}
    answer = (project := project_of(given)).study(kind, **fields)
    assert answer.table is answer["rows"] and len(answer.table)
    check_tables(answer)
    (arguments,) = project.studies.values()
    assert list(arguments) == ["kind", "scenario", *api.study_fields(kind).field]
    answer.table["mine"] = 1  # which must not reach what the project keeps
    assert "mine" not in project.study(**arguments).table and len(project.studies) == 1


def test_a_swept_field_has_its_own_unit():
    rows = project_of(setup()).sweep({"plant.storage_hours": [1, 2], "limits.grid_fee_per_mwh": 10}).table
    assert list(rows.net_revenue) == pytest.approx([120, 240])
    assert [rows.attrs["units"][key] for key in rows.columns[:2]] == ["h", "USD/MWh"]


def test_a_name_stays_text_in_a_notebook():
    (project := api.Project(workers=1))["<b>Unit</b>"] = setup()
    assert "&lt;b&gt;Unit" in project.run()._repr_html_()
    with pytest.raises(api.InputError, match="Did you mean 'dispatch'"):
        project.run()["dispach"]
