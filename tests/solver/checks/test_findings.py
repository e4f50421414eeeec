import numpy as np
import pytest

from caesgui.api import InputError
from caesgui.pages.data_page import data_notes
from caesgui.project.example import example_project
from caesgui.scenarios.scenario_appraisal import appraised
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Code
from solver.dispatch.solve import solve
from tests.making import ROOT
from tests.paper import CAES, DAYS, UNIT, appraisal, data, days, found, setup

WORN = UNIT | {"vom_per_mwh": 1}


def told(code, *arguments, **sections):
    return found(appraisal(*arguments, **sections).findings, code)


def test_ordinary_scenario_has_no_findings():
    assert appraisal(data(days(*[40] * 365), "2025-01-01"), WORN, finance={"capital_cost_per_kw": 300}).findings == []


def test_example_shows_at_most_three():
    project = example_project()
    for own in list(project.scenarios)[1:6]:
        given = project.setup(own)
        assert len(appraised(Valuation({"main": solve(given.case, "fast")}), given.scenario).findings) <= 3


def test_manual_lists_every_kind_and_each_has_its_own_remedy():
    manual = (ROOT / "docs/findings.md").read_text("utf-8")
    assert all(f"`{code.key}`" in manual for code in Code) and len(Code) == len(Code.__members__)


def test_one_week_or_month_that_carries_the_revenue_is_named_with_its_share():
    def year(first, count, spread):
        return data(days(*[10] * first, *[spread] * count, *[10] * (365 - first - count)), "2021-01-01")

    assert told("concentrated_revenue", year(43, 7, 300)) == (
        "One week, 2021-02-13 to 2021-02-19, is 37% of the net revenue. Without it the plant earns 3.65 per kW-yr."
    )
    assert told("concentrated_revenue", year(212, 31, 100)).startswith("One month, 2021-08, is 48%")
    assert not told("concentrated_revenue", year(43, 7, 40)) and not told("concentrated_revenue")


def test_week_that_sells_what_other_weeks_bought_bears_its_cost():
    prices = data(np.repeat([50, 55, 50], [24 * 20, 24 * 7, 24 * 20]))  # 100 MWh are bought at 50 and sold at 55
    said = told("concentrated_revenue", prices, UNIT | {"storage_hours": 100}, operation={"window_hours": 0})
    assert "is 100% of the net revenue" in said


def test_verdict_on_a_few_weeks_is_warned_of_and_so_is_the_week_that_carries_them():
    storm = appraisal(data(days(*[1] * 12, *[900] * 7, 1))).findings
    assert "on 20 days" in found(storm, "short_span") and "is 100%" in found(storm, "concentrated_revenue")


def test_days_of_zeros_and_a_negative_gas_price_are_suspect():
    assert "48 hours in all, from 2025-03-04 00:00" in told(
        "suspect_value", data(np.concatenate([days(40), np.zeros(48), days(40)]))
    )
    assert "gas price is -99 at 2025-03-03 05:00" in told(
        "suspect_value", data(gas=np.where(np.arange(96) == 5, -99, 3)), CAES
    )


def test_reserve_sales_that_are_large_or_most_of_the_revenue():
    def sold(code, mw, price):
        return told(code, data(spin=price), UNIT | {"discharge_mw": mw}, operation={"services": ["spin"]})

    assert "sells 600 MW of Spin" in sold("large_reserve_sales", 600, 5) and not sold("large_reserve_sales", 100, 5)
    assert "73% of the net revenue" in sold("mostly_reserves", 1, 5) and not sold("mostly_reserves", 1, 1)


def test_free_starts_and_free_wear():
    assert "Starts are free" in told("free_starts", plant=CAES)
    assert "The expander's starts" in told("free_starts", plant=CAES | {"charge_start_cost": 10})
    assert not told("free_starts", plant=CAES | {"charge_start_cost": 10, "discharge_start_cost": 10})
    assert "365 full cycles" in told("no_wear") and not told("no_wear", plant=WORN)
    assert not told("no_wear", plant={"preset": "pumped-hydro", "vom_per_mwh": 0})


def test_free_end_level_names_the_opening_store_and_its_worth():
    free = {"end_level": "free", "initial_level_fraction": 0.5}
    said = told("opening_store", plant=UNIT | {"storage_hours": 4}, operation=free)
    assert "2 MWh stored at the start" in said and "about 100 USD" in said and "about 20 USD to buy back" in said
    assert not told("opening_store", operation={"end_level": "free"})


@pytest.mark.parametrize(
    ("method", "hours", "share"), [("interpolate", 1, ""), ("omit", 24, "25%"), ("interpolate", 12, "12%")]
)
def test_much_filled_data(method, hours, share):
    prices = np.where((np.arange(96) >= 30) & (np.arange(96) < 30 + hours), np.nan, DAYS)
    assert told("much_filled", data(prices), choice={"gaps": method, "longest_gap_hours": 24})[:3] == share


def test_previous_week_is_not_copied_without_end():
    def filled(weeks):
        prices = np.concatenate([days(*[40] * 7), np.full(168 * weeks, np.nan), days(40)])
        return setup(data(prices), choice={"gaps": "previous-week"}).case.market

    assert len(filled(4)) == 36 * 24
    with pytest.raises(InputError, match="blank in 840 steps, the first at 2025-03-10 00:00"):
        filled(5)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"plant": CAES | {"heat_rate_kj_per_kwh": 4.22}}, "heat rate is 4.22 kJ/kWh"),
        ({"plant": CAES, "choice": {"gas": 35}}, "gas price averages 35.0"),
        ({"plant": CAES, "choice": {"gas": 0.3}}, "gas price averages 0.3"),
        ({"plant": CAES, "choice": {"gas_factor": 10}}, "gas price averages 30.0"),
        ({"plant": UNIT | {"round_trip_efficiency": 0.085}}, "delivers 8% of what it buys"),
        ({"plant": UNIT | {"vom_per_mwh": 0.002}}, "O&M is 0.002"),
        ({"finance": {"capacity_payment": 60_000}}, "may be per MW-yr"),
        ({"prices": data(DAYS / 1000)}, "may be per kWh"),
        ({"finance": {"capital_cost_per_kw": 1.2e6}}, "capital cost is 1,200,000 per kW"),
    ],
)
def test_input_in_the_wrong_unit(inputs, said):
    assert said in told("suspect_unit", **inputs)


@pytest.mark.parametrize(
    ("mark", "suspect"),
    [(-9999, True), (9999, True), (-999, True), (1e6, True), (9000, False), (999, False), (-250, False)],
)
def test_mark_for_a_missing_value_is_named_with_its_step(mark, suspect):
    prices = data(np.where(np.arange(96) == 30, mark, DAYS))
    assert ("at 2025-03-04 06:00" in told("suspect_value", prices)) == suspect
    assert not suspect or any("Suspect" in note for note in data_notes(prices))
    assert any("Suspect value" in note for note in solve(setup(prices).case, "fast").notes) == suspect


def test_cost_far_from_the_prices_years_or_beyond_the_index():
    assert "from 2009" in told("old_cost", plant=CAES) and "× 1.50" in told("old_cost", plant=CAES)
    assert not told("old_cost", data(start="2011-03-03", gas=3), CAES) and not told("beyond_index", plant=CAES)
    assert "The revenue is in 2040 dollars" in told("beyond_index", data(start="2040-03-03", gas=3), CAES)


def test_end_level_that_gives_way_to_an_outage_is_named():
    outage = {"outages": [{"first_day": "2025-03-04", "last_day": "2025-03-04"}]}
    leaking, daily = WORN | {"self_discharge_per_hour": 0.01}, {"window_hours": 24, "initial_level_fraction": 1}
    said = told("end_level_missed", plant=leaking, operation=daily, limits=outage)
    assert f"at 2025-03-04 23:00 (UTC+00:00) the plant is {1 - 0.99**24:.4g} MWh below" in said


def test_cost_of_another_plant():
    quoted, battery = {"cost_preset": "drury-conventional"}, {"preset": "battery"}
    assert "10 hours of storage, and this one has 20" in told("cost_mismatch", plant=CAES, finance=quoted)
    assert not told("cost_mismatch", plant=CAES | {"storage_hours": 10}, finance=quoted)
    assert "the plant is 'Battery'" in told("cost_mismatch", plant=battery, finance=quoted)
    assert "4 hours of storage" in told("cost_mismatch", plant=battery | {"storage_hours": 0.25})
    assert "400 MW against 100" in told("cost_mismatch", plant=battery | {"charge_mw": 400})
    assert "machines cost nothing" in told("cost_mismatch", plant=CAES, finance={"capital_cost_per_kwh": 6})
    assert "CAES plant" in told("cost_mismatch", plant=battery, finance={"cost_preset": "components"})


def test_batterys_life_on_a_long_lived_plant():
    assert "usually given 30" in told("short_life", plant=CAES)
    assert not any(told("short_life", plant=CAES, finance={"years": years}) for years in (None, 25))


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"limits": {"outages": [{"first_day": "2024-03-04", "last_day": "2024-03-04"}]}}, "outage of 2024-03-04"),
        ({"limits": {"carbon_price_per_tonne": 40}}, "carbon price"),
        ({"prices": data(spin=1), "operation": {"services": ["spin"]}, "limits": {"nonspin_cap_mw": 1}}, "Non-spin"),
        ({"finance": {"components": [{"name": "All", "cost": 1}]}}, "Component costs"),
        ({"finance": {"cost_preset": "pnnl-caes", "capital_cost_per_kw": 900}}, "your own cost takes its place"),
        ({"prices": data(currency="EUR"), "finance": {"cost_preset": "pnnl-caes"}}, "the prices are in EUR"),
        ({"finance": {"depreciation": "macrs-7"}}, "no income tax"),
        ({"finance": {"replacement_year": 7}}, "year 7 has no cost"),
    ],
)
def test_input_that_has_no_effect(inputs, said):
    assert said in told("no_effect", **inputs)
