"""A product that only a case file defines reaches every part of the application. All prices here are synthetic."""

import re

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from caesgui import api
from caesgui.pages.dispatch_panels import panels
from caesgui.pages.palette import colour
from caesgui.pages.products_page import sales_table
from caesgui.pages.revenue_page import waterfall
from solver.inputs.built_in import BUILT_IN
from tests.making import ROOT, market
from tests.paper import UNIT, write_case

pytestmark = pytest.mark.usefixtures("no_workers")
LABEL = "=Zippy <b>"


@pytest.fixture
def path(tmp_path):
    """Half a MW at 6 and half at 2, for 48 hours: 144 and 48."""
    return write_case(
        tmp_path,
        plant=UNIT | {"vom_per_mwh": 1},
        prices=market([0] * 48, start="2025-03-03", fast_spin=[6] * 48, nonspin=[2] * 48),
        operation={"services": ["fast_spin", "nonspin"]},
        products={"fast_spin": {"kind": "spinning", "label": LABEL}},
        limits={"fast_spin_cap_mw": 0.5},
    )


def test_it_has_a_line_a_bar_and_an_area(caes, path):
    breakdown = caes("run", path, "--engine", "fast", "--json")["breakdown"]
    assert {line: amount for line, amount in breakdown.items() if amount} == approx({"fast_spin": 144, "nonspin": 48})
    assert {"spin", "reg_up", "reg_down"} < breakdown.keys()
    result = api.solve(api.load(path), "fast", 1)
    chart = waterfall(result)
    bar = chart.layers[list(chart.x.categories).index(LABEL)]
    assert bar.end[0] - bar.start[0] == approx(0.144 * 365 / 2)
    traces = {each.name: each for each in panels(result)[1].traces}
    assert traces[LABEL].height == approx([0.5] * 48) and traces[LABEL].colour == bar.colour
    assert len({colour(each.colour) for each in traces.values()}) == 4
    assert sales_table(result).rows[1] == [LABEL, approx(26.28), 1, approx(0.5), None, 6, approx(6)]


def test_waterfall_turns_sideways_where_its_names_would_not_fit(path):
    label = "A name that is far too long for a column"
    chart = waterfall(api.solve(api.load(path, changes={"products.fast_spin.label": label}), "fast", 1))
    assert label in chart.y.categories and all(bar.sideways for bar in chart.layers)
    assert (chart.layers[-1].start, chart.layers[-1].end) == ([0], [approx(0.192 * 365 / 2)])


def test_overlapping_awards_are_drawn_as_high_as_the_largest(path):
    changes = {"products.fast_spin.overlap": "up", "products.nonspin.overlap": "up"}
    traces = panels(api.solve(api.load(path, changes=changes), "fast", 1))[1].traces[2:]
    assert [(each.values[0], each.height[0]) for each in traces] == [approx((0.5, 1 / 3)), approx((1, 2 / 3))]


def test_it_is_in_the_workbook_as_text(caes, path):
    caes("report", path, "--engine", "fast", "--out", "a.xlsx")
    book = CalamineWorkbook.from_path("a.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in ("Years", "Dispatch", "Products", "Inputs")}
    at = next(number for number, row in enumerate(sheets["Years"]) if f"{LABEL} ($)" in row)
    assert sheets["Years"][at + 1][sheets["Years"][at].index(f"{LABEL} ($)")] == approx(144)
    assert sheets["Dispatch"][1][sheets["Dispatch"][0].index("Fast spin mw (MW)")] == approx(0.5)
    assert any(row[0] == LABEL for row in sheets["Products"])
    assert [LABEL, "Cap", "", "", "0.5 MW", "Given"] in [row[:6] for row in sheets["Inputs"]]


def test_it_is_varied_by_the_sensitivity_study_and_the_sweep(caes, path):
    rows = caes("sensitivity", path, "--field", "products.fast_spin.cap_mw", "--values", "0,1", "--json")["rows"]
    earned = {(row["field"], row["x"]): row["net_revenue"] for row in rows}
    assert [earned["products.fast_spin.cap_mw", x] for x in (0, 1)] == approx([96, 288])
    assert earned["±products.fast_spin.price_factor", 1] == approx(192 + 14.4)
    assert f"{LABEL}: cap" in caes("sensitivity", path, "--field", "products.fast_spin.cap_mw")
    assert "does not sell 'other'" in caes("sensitivity", path, "--field", "products.other.cap_mw", status=2)
    rows = caes("sweep", path, "--vary", "products.fast_spin.market_mw=1,2", "--json")["rows"]
    assert [row["net_revenue"] for row in rows] == approx([128, 48 * (6 * 0.5 * 0.75 + 1)], abs=0.05)


def test_its_cap_can_be_swept_by_either_name(caes, path):
    rows = caes("sweep", path, "--vary", "limits.fast_spin_cap_mw=0,1", "--json")["rows"]
    assert [row["net_revenue"] for row in rows] == approx([96, 288])


def test_slip_in_its_column_is_named(caes, path):
    prices = path.with_name("p.csv")
    prices.write_text(",1O,".join(prices.read_text().rsplit(",6.0,", 1)))
    assert "line 49, column 'fast_spin': '1O' is not a number" in caes("run", path, status=2)


def test_compare_and_screen_sell_it(caes, path):
    assert [row["net_revenue"] for row in caes("compare", path, "--json")["rows"]] == approx([0, 192])
    (row,) = caes("screen", path, "--json")["rows"]
    assert row["all"] == row["per_kw_year"] == approx(0.192 * 365 / 2)


def test_exported_case_file_keeps_it(caes, path):
    caes("report", path, "--out", "again.toml")
    assert caes("run", "again.toml", "--engine", "fast", "--json")["breakdown"]["fast_spin"] == approx(144)


def test_only_the_built_in_table_and_the_layouts_name_a_product():
    named = re.compile(rf"\b({'|'.join([*BUILT_IN.keys() - {'regulation'}, 'ecrs'])})(\b|_)")
    paths = [path for package in ("caesgui", "solver") for path in (ROOT / package).rglob("*.py")]
    naming = [
        path
        for path in paths
        if not {"layouts", "headings.py"} & {*path.parts} and named.search(path.read_text("utf-8"))
    ]
    assert [path.name for path in naming] == ["built_in.py"]
