import pytest

from caesgui.api import Finance, InputError, Plant
from caesgui.scenarios.price_index import us_cpi
from solver.finance.components import Component, table_4, total_cost
from solver.finance.costs import Money, capital_cost
from solver.finance.terms import typical_life
from tests.making import market
from tests.paper import TO_2025, UNIT

IN_2009, IN_2025 = (Money("USD", {year: 1}, us_cpi()) for year in (2009, 2025))
MADE_UP = {2000: 100, 2001: 110, 2002: 150}


@pytest.mark.parametrize(
    ("plant", "per_kw"),
    [
        ({"discharge_mw": 400, "storage_hours": 200}, 84 * 110 / 81 + 33 + 60 + 140 + 44 + 215 + 98 + 7.5 * 200),
        ({}, 854.07),
        ({"charge_mw": 300, "storage_hours": 100}, 1682.22),
        ({"preset": "adiabatic-caes"}, (129 + 150) * 72 / 96 + 114 + 100 + 60 + 255 + 137 + 8.6 * 20),
    ],
)
def test_default_cost_of_caes_follows_its_size(plant, per_kw):
    plant = Plant(**{"preset": "conventional-caes"} | plant)
    assert capital_cost(Finance(), plant, IN_2009).per_kw == pytest.approx(per_kw, abs=0.01)
    assert capital_cost(Finance(), plant, IN_2025).per_kw == pytest.approx(per_kw * TO_2025, abs=0.02)


@pytest.mark.parametrize(
    ("preset", "per_kw"),
    [
        ("drury-conventional", 1124),
        ("pnnl-pumped-hydro", (1567 + 64 * 4) * 321.943 / 270.97),
        ("nrel-battery", (311 + 310 * 4) * 321.943 / 292.655),
        (None, 493 * 4 * 321.943 / 292.655),
    ],
)
def test_published_cost_is_brought_to_the_prices_dollars(preset, per_kw):
    cost = capital_cost(Finance(cost_preset=preset), Plant(preset="battery"), IN_2025)
    assert cost.per_kw == pytest.approx(per_kw, abs=0.05) and cost.money_name == "2025 dollars"


def test_default_cost_of_pumped_hydro_follows_its_pumps():
    cost = capital_cost(Finance(), Plant(preset="pumped-hydro", charge_mw=300), Money("USD", {2021: 1}, us_cpi()))
    assert cost.per_kw == pytest.approx(1567 * (1 + 3) / 2 + 64 * 20) and "our assumption" in cost.source


def test_own_cost_replaces_the_preset_and_is_indexed_only_if_its_year_is_given():
    battery, euros = Plant(preset="battery"), Money("EUR", {2025: 1}, us_cpi())
    assert capital_cost(Finance(capital_cost_per_kw=900), battery, IN_2025).per_kw == 900
    assert capital_cost(Finance(capital_cost_per_kwh=50), battery, IN_2025).per_kw == 200
    dated = Finance(capital_cost_per_kw=900, capital_cost_per_kwh=25, cost_year=2009)
    assert capital_cost(dated, battery, IN_2025).per_kw == pytest.approx(1000 * TO_2025)
    assert capital_cost(dated, battery, euros).per_kw == 1000
    assert capital_cost(dated, battery, euros).money_name == "2025 EUR"
    assert capital_cost(Finance(), battery, euros) is None
    assert capital_cost(Finance(), Plant(**UNIT), IN_2025) is None


def test_own_component_table_counts_only_when_it_is_chosen():
    table = [{"name": "Pump", "cost": 100, "scales_with": "charge"}, {"name": "Dam", "cost": 7, "scales_with": "store"}]
    plant = Plant(preset="conventional-caes", charge_mw=50)
    assert capital_cost(Finance(cost_preset="components", components=table), plant, IN_2025).per_kw == 50 + 140
    assert capital_cost(Finance(components=table), plant, IN_2009).per_kw == pytest.approx(797.04, abs=0.01)


def test_money_of_several_years_is_their_mean_by_share():
    money = Money("USD", {2001: 1, 2002: 0.25}, MADE_UP)
    assert money.per_dollar_of(2000) == pytest.approx((110 + 37.5) / 1.25 / 100)
    assert money.name(indexed=True) == "2001–2002 dollars"
    assert money.years_from(2005) == pytest.approx(3.8) and money.years_beyond_index == 0
    assert Money.of(market([1] * 48, start="2001-12-31"), MADE_UP).shares == {2001: 1 / 365, 2002: 1 / 365}


def test_years_beyond_the_index_take_its_nearest_and_are_named_so():
    money = Money("USD", {2005: 1}, MADE_UP)
    assert money.per_dollar_of(1990) == 1.5 and money.years_beyond_index == 3
    assert (money.name(indexed=True), money.name(indexed=False)) == ("2002 dollars", "2005 dollars")


def test_cost_without_a_table_is_split_so_that_other_sizes_can_be_costed():
    def per_kw_of(other, finance, plant):
        parts = capital_cost(finance, plant, IN_2025).stated_components(plant)
        return total_cost(parts, plant.changed(**other), plant) / (1000 * plant.discharge_mw)

    own, battery, caes = (
        Finance(capital_cost_per_kw=300, capital_cost_per_kwh=50),
        Plant(preset="battery"),
        Plant(preset="conventional-caes"),
    )
    assert per_kw_of({}, own, battery) == pytest.approx(500)
    assert per_kw_of({"charge_mw": 200}, own, battery) == pytest.approx(650)
    assert per_kw_of({"storage_hours": 6}, own, battery) == pytest.approx(600)
    assert per_kw_of({"storage_hours": 30}, own, caes) == pytest.approx(300 + 1500)
    assert per_kw_of({"charge_mw": 200}, own, caes) == pytest.approx(1300 + 300 * 114.074 / 704.074)
    whole = Finance(capital_cost_per_kw=2 * 854.0741)
    assert per_kw_of({"storage_hours": 30}, whole, caes) == pytest.approx(2 * (854.0741 + 75))


def test_base_components_follow_the_base_plant_alone():
    parts = tuple(
        Component(name=scale, cost=cost, scales_with=scale) for scale, cost in (("base", 3), ("discharge", 5))
    )
    assert total_cost(parts, Plant(**UNIT | {"discharge_mw": 7}), Plant(**UNIT | {"discharge_mw": 2})) == 41_000
    assert [each.cost for each in table_4(True)] == [114.0741, 33, 60, 140, 44, 7.5, 215, 98]
    assert [each.cost for each in table_4(False)] == [96.75, 112.5, 114, 100, 60, 8.6, 255, 137]


def test_life_left_to_the_technology_is_filled_in_and_a_given_one_is_kept():
    lives = [
        Finance(years=None).for_plant(Plant(preset=key)).life
        for key in ("conventional-caes", "pumped-hydro", "battery")
    ]
    assert lives == [30, 30, 15] and Finance().for_plant(Plant(preset="pumped-hydro")).years == 15
    assert [typical_life(Plant(**UNIT | {"rule": rule})) for rule in ("machine", "shared")] == [30, 15]


def test_defaults_are_those_that_the_manual_gives():
    assert {key: given for key, given in Finance() if given} == {
        "discount_rate": 0.075,
        "years": 15,
        "om_fraction": 0.02,
        "capital_charge_rate": 0.11,
        "captured_share": 1,
        "accreditation": "given",
        "accredited_share": 1,
        "shown_in": "nominal",
        "depreciation": "straight-line",
        "cost_uncertainty": 0.2,
    }


@pytest.mark.parametrize(
    ("key", "allowed", "refused"),
    [
        ("capital_cost_per_kw", (0, 1e9), (-0.5, 1e9 + 1)),
        ("capital_cost_per_kwh", (0, 1e9), (-0.5, 1e9 + 1)),
        ("cost_year", (1900, 2200), (1899, 2201)),
        ("discount_rate", (-0.49, 1), (-0.5, 1.01)),
        ("growth", (-0.99, 1), (-1, 1.01)),
        ("years", (1, 200), (0, 201)),
        ("om_fraction", (0, 1), (-0.01, 1.01)),
        ("capital_charge_rate", (0.001, 1), (0, 1.01)),
        ("captured_share", (0, 1), (-0.01, 1.01)),
        ("capacity_payment", (0, 1e6), (-0.5, 1e6 + 1)),
        ("accredited_share", (0, 1), (-0.01, 1.01)),
        ("fixed_om_per_kw_year", (0, 1e6), (-0.5, 1e6 + 1)),
        ("tax_rate", (0, 0.9), (-0.01, 0.91)),
        ("depreciation", ("macrs-5", "macrs-7", "macrs-15", "macrs-20"), ("macrs-6",)),
        ("depreciation_years", (1, 200), (0, 201)),
        ("tax_credit", (0, 0.9), (-0.01, 0.91)),
        ("capacity_fade", (0, 0.2), (-0.01, 0.21)),
        ("replacement_year", (1, 14), (0, 15, 16)),
        ("cost_uncertainty", (0, 1), (-0.01, 1.01)),
    ],
)
def test_terms_that_make_no_sense_are_refused_at_their_field(key, allowed, refused):
    assert [getattr(Finance(**{key: each}), key) for each in allowed] == list(allowed)
    for each in refused:
        with pytest.raises(InputError, match=f"^{key}"):
            Finance(**{key: each})


def test_terms_that_make_no_sense_together_are_refused():
    assert Finance(tax_credit=0.5, tax_rate=0.66) and Finance(tax_rate=0.1, discount_rate=0)
    for terms in ({"tax_credit": 0.5, "tax_rate": 0.67}, {"tax_rate": 0.1, "discount_rate": -0.01}):
        with pytest.raises(InputError, match="Tax savings"):
            Finance(**terms)
    for share in (-0.01, 5.01):
        with pytest.raises(InputError, match=r"^replacement_fraction"):
            Finance(replacement_year=5, replacement_fraction=share)
    with pytest.raises(InputError, match="a cost and no year"):
        Finance(replacement_fraction=0.1)


def test_shorter_life_drops_a_replacement_that_it_does_not_reach():
    terms = Finance(replacement_year=10, replacement_fraction=0.3)
    assert terms.over(10) == Finance(years=10) and terms.over(11) == terms.changed(years=11)
    assert Finance().over(1).years == 1


def test_store_fades_until_it_is_replaced_and_is_dispatched_in_tenths():
    terms = Finance(years=5, capacity_fade=0.2, replacement_year=3)
    assert terms.store_sizes == pytest.approx([1, 0.8, 0.64, 1, 0.8])
    assert terms.sizes_to_dispatch == (0.9, 0.8, 0.7, 0.6) and Finance().sizes_to_dispatch == ()
    assert Finance(years=2, capacity_fade=0.2).sizes_to_dispatch == (0.9, 0.8)
    assert Finance(years=30, capacity_fade=0.2).sizes_to_dispatch == (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
