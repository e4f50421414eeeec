"""The verdict and the figures beside it."""

import numpy as np
import pytest

from caesgui.api import Finance, Plant, equivalent_capital_cost
from caesgui.pages.answer import answer, cost_source, method_text, verdict, years_text
from caesgui.pages.breakeven_page import breakeven_page
from caesgui.pages.investment_page import measures
from solver.finance.breakeven import break_even_costs, with_own
from solver.finance.cashflow import CashFlow, annualised_return, cash_flow, depreciation
from tests.paper import CAES, MEAN_OF_YEARS, MMBTU, UNIT, YEARS, appraisal, data, days, part, words

PLAIN = {"discount_rate": 0, "years": 10, "om_fraction": 0}  # so the unit plant breaks even at 146
ON = "On prices of 2025 (1% of it)"
SPARE = f"{ON} the plant returns at least 0% over 10 years, with {{}} to spare, in 2025 dollars."
SHORT = " the cost must fall by {}, in 2025 dollars, for the plant to return 0% over 10 years."
NO_COST = f"{ON} the plant returns 0% over 10 years if it costs {{}} per kW; no cost in USD is given."
NOTHING = f"{ON} the plant earns nothing after its yearly costs, so it supports no capital cost."


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"capital_cost_per_kw": 100}, SPARE.format("$46 per kW (46%)")),
        ({"capital_cost_per_kw": 145.6}, SPARE.format("$0 per kW (0%)")),
        ({"capital_cost_per_kw": 146.4}, ON + SHORT.format("$0 per kW (0%)")),
        ({"capital_cost_per_kw": 200}, ON + SHORT.format("$54 per kW (27%)")),
        ({"capital_cost_per_kw": 0}, SPARE.format("$146 per kW")),
        (
            {"capital_cost_per_kw": 100, "captured_share": 0.5},
            f"{ON}, capturing 50% of this revenue," + SHORT.format("$27 per kW (27%)"),
        ),
        ({}, NO_COST.format("$146")),
        ({"fixed_om_per_kw_year": 14.55}, NO_COST.format("$0")),
        ({"fixed_om_per_kw_year": 14.65}, NOTHING),
    ],
)
def test_verdict_on_paper(terms, said):
    assert verdict(appraisal(finance=PLAIN | terms)) == said


def test_verdict_reverses_in_like_money():
    found = appraisal(
        plant=CAES, operation={"initial_level_fraction": 0.5}, finance={"cost_preset": "drury-conventional"}
    )
    assert round(found.break_even_per_kw) == 907 and "must fall by $217 per kW (19%), in 2025 dollars" in verdict(found)
    assert cost_source(found.cost).endswith("$749 in 2009 dollars, brought to 2025 dollars by the US CPI")
    longer = appraisal(plant=CAES, operation={"initial_level_fraction": 0.5}, finance={"years": None})
    assert round(longer.break_even_per_kw) == 1155 and "over 30 years" in verdict(longer)


def test_headline_on_paper():
    """With 2 MW, spin at 5 is sold in the 22 hours of a day that are not spent charging or discharging."""
    found = appraisal(
        data(spin=5),
        UNIT | {"discharge_mw": 2},
        operation={"services": ["spin"]},
        finance=PLAIN | {"capital_cost_per_kw": 300},
    )
    assert [(each.value, each.caption) for each in answer(found).figures] == [
        ("$54.75", "$109,500 a year"),
        ("$40.15", "arbitrage alone: $14.60"),
        ("$548", "against a cost of $300"),
    ]
    assert found.npv_per_kw == pytest.approx(247.5) and found.equivalent_capital_cost_per_kw == pytest.approx(
        54.75 / 0.11
    )
    assert cost_source(found.cost) == "your own figure, taken to be in 2025 dollars"
    assert f", {found.result.solve_seconds:.2f} s, audited; model 2" in method_text(found.result)


def test_plant_that_earns_nothing_gets_plain_words():
    idle = appraisal(data(days(0)), finance=PLAIN | {"fixed_om_per_kw_year": 1, "capital_cost_per_kw": 100})
    assert [each.value for each in answer(idle).figures] == ["$0.00", "–", "$0"] and idle.break_even_per_kw == -10
    rows = part(breakeven_page(idle), "At a cost").rows
    assert [row[1] for row in rows[1:]] == ["none", "$11.00 per kW-yr", "not within the life", "none"]
    assert "earns nothing" in verdict(appraisal(data(days(0)), finance=PLAIN))


def test_sliver_of_a_year_is_never_the_best_or_the_worst():
    found = appraisal(data(YEARS, "2021-01-01"), finance=PLAIN | {"capital_cost_per_kw": 100, "captured_share": 0.5})
    page = breakeven_page(found)
    returns = {row[0]: row[1:] for row in part(page, "Annualised return").rows}
    assert returns["Its worst year"] == pytest.approx([7.3, 0.146, 7.3 / 75, 0.073, 7.3 / 125, 7.3 / 150])
    assert (returns["Its best year"][0], returns["This scenario"][0]) == pytest.approx((14.6, MEAN_OF_YEARS / 2))
    band, _, whiskers = part(page, "The capital cost that").layers
    assert (band.low, band.middle, band.high) == pytest.approx((80, 100, 120))
    assert (whiskers.low, whiskers.high) == (pytest.approx([7.3 / 0.11, 73]), pytest.approx([14.6 / 0.11, 146]))
    assert [row[0] for row in part(page, "Per kW and per kWh").rows] == ["Arbitrage alone", "2021", "2022"]
    assert years_text(found.result) == "prices of 2021 to 2023 (0.27% of it)"
    two = appraisal(data(days(40, 400), "2021-12-31")).result
    assert two.yearly_range is None and years_text(two) == "prices of 2021 (0.27% of it) and 2022 (0.27% of it)"


def test_levelised_cost_fades_as_the_smaller_stores_deliveries_do():
    """One spike earns most of the money, whatever the store; the MWh fade with the store."""
    prices = np.tile([10.0] * 12 + [1000] + [20] * 11, 2)
    terms = {"capital_cost_per_kw": 400, "capacity_fade": 0.03}
    found = appraisal(data(prices), UNIT | {"storage_hours": 4}, finance=terms)
    year = np.arange(15)
    discount = 1.075 ** -(year + 1.0)
    mwh = 4 * 365 / 1000 * (0.97**year @ discount)
    assert measures(found, 400)["levelised_cost_per_mwh"] == pytest.approx(10 + (400 + 8 * discount.sum()) / mwh)
    assert found.levelised_cost(400) == pytest.approx(53.06, abs=0.005)
    revenue = 0.365 * (990 + 10 * (4 * 0.97**year - 1))
    assert found.break_even_per_kw == pytest.approx(revenue @ discount / (1 + 0.02 * discount.sum()))
    assert "also counts: capacity fade" in words(breakeven_page(found))


def test_levelised_cost_counts_fuel_carbon_and_fees_and_grows_them():
    limits = {"grid_fee_per_mwh": 1, "carbon_price_per_tonne": 10}
    found = appraisal(plant=CAES | {"storage_hours": 2}, limits=limits, finance=PLAIN)
    assert found.levelised_cost(0) == pytest.approx(11 * 0.72 + MMBTU * (3 + 0.5306) + 2)
    growing = appraisal(finance=PLAIN | {"years": 2, "growth": 0.5, "discount_rate": 0.25})  # it buys at 10
    assert growing.levelised_cost(0) == pytest.approx((8 + 9.6) / 1.44)


def test_heat_rate_on_the_lower_heating_value_burns_more_gas():
    low, high = (
        appraisal(data(days(30, 30, 30, 30), gas=3), CAES | {"storage_hours": 2, "heat_rate_basis": basis})
        for basis in ("LHV", "hhv")
    )
    assert high.result.breakdown["fuel"] == pytest.approx(-800 * 3 * MMBTU)
    assert low.result.breakdown["fuel"] == pytest.approx(-800 * 3 * MMBTU * 1.11)
    assert low.result.statistics["co2_tonnes"] == pytest.approx(800 * MMBTU * 1.11 * 0.05306)
    assert Plant(**CAES).heat_rate_basis == "hhv"


def test_captured_share_scales_the_revenue_and_not_the_capacity_payment():
    terms = Finance(years=2, growth=0.1, captured_share=0.6, capacity_payment=20, accredited_share=0.25, om_fraction=0)
    lines = cash_flow(50, 0, terms).lines
    assert lines["revenue"] == pytest.approx([0, 30, 33]) and lines["capacity"] == pytest.approx([0, 5, 5.5])
    assert equivalent_capital_cost(55, terms) == pytest.approx(300)
    assert annualised_return(50, 23, 2000) == pytest.approx(0.0365)


def test_what_is_not_written_off_within_the_life_is_written_off_at_its_end():
    assert depreciation(Finance(years=3, depreciation_years=5)) == pytest.approx([0.2, 0.2, 0.6])
    assert depreciation(Finance(years=3, depreciation_years=2)) == pytest.approx([0.5, 0.5, 0])
    assert depreciation(Finance(years=3, depreciation="macrs-5")) == pytest.approx([0.2, 0.32, 0.48])


@pytest.mark.parametrize(
    ("net", "rates", "payback"),
    [
        ([-100, 230, -132], [0.1, 0.2], None),
        ([-0.5, 0.25, 0.25], [0], 2),
        ([-1, 0.5], [-0.5], None),
        ([-10, 20, -15, 20], None, 2.25),
        ([-10, 2, 3, 20], None, 2.25),
        ([0, 5], [], 0),
        ([-5, 0], [], None),
        ([-1, 3, -3], [], None),
    ],
)
def test_rates_of_return_and_payback_of_odd_flows(net, rates, payback):
    flow = CashFlow({"all": np.array(net, float)}, np.arange(len(net)), 0)
    assert flow.payback_years == payback and (rates is None or flow.rates_of_return == pytest.approx(rates, abs=1e-9))


def test_revenue_below_the_smallest_dispatched_store_falls_in_a_line_to_nothing():
    terms = Finance(years=3, capacity_fade=0.2, fade_curve=[(1, 1), (0.8, 0.5)])
    assert cash_flow(100, 0, terms).lines["revenue"] == pytest.approx([0, 100, 50, 40])


def test_many_plants_break_even_at_once():
    terms = Finance(**PLAIN | {"years": 3, "capacity_fade": 0.1, "fixed_om_per_kw_year": 1})
    revenues = {1.0: np.array([100, 10]), 0.9: np.array([100, 9]), 0.8: np.array([50, 8])}
    assert break_even_costs(revenues, terms) == pytest.approx([100 + 100 + 55 - 3, 10 + 9 + 8.1 - 3])
    assert with_own((0.1, 0.3), 0.2) == [0.1, 0.2, 0.3] and with_own((0.1, 0.3), 0.3) == [0.1, 0.3]
