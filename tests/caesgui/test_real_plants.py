"""The presets of real plants, through costs, files, reports and studies."""

import pytest
from pytest import approx

from caesgui import api
from caesgui.api import Finance, InputError, Plant
from caesgui.pages.machine_page import machine_page
from caesgui.project import project_file
from caesgui.project.example import example_project
from caesgui.report.assumptions import preset_table
from caesgui.report.text_files import write_case
from caesgui.studies.points import Point
from caesgui.studies.sensitivity_study import Sensitivity
from caesgui.studies.site_studies import ImpactStudy
from caesgui.studies.sizing_study import Sizing
from solver.checks.findings.of_investment import of_cost
from solver.finance.costs import Money
from solver.inputs.presets import PLANTS
from tests.making import ROOT, market, write_tidy
from tests.paper import UNIT, data, outcome, part

REAL = [key for key, preset in PLANTS.items() if preset.technology]


@pytest.fixture
def case_file(tmp_path):
    write_tidy(tmp_path / "prices.csv", market([10, 300], gas=[3, 3], spin=[9, 9]))
    (path := tmp_path / "case.toml").write_text(
        '[prices]\nfiles = ["prices.csv"]\n[plant]\npreset = "huntorf"\n[products.spin]\nresponse_minutes = 1\n'
        '[operation]\nservices = ["spin"]\n'
    )
    return path


@pytest.mark.parametrize("key", REAL)
def test_each_value_of_a_real_plant_has_its_own_source(key):
    plant = Plant(preset=key)
    assert plant.sources.keys() == PLANTS[key].plant.keys() and all(plant.sources.values())
    assert "Given" not in [row[-1] for row in preset_table(plant, "USD").rows]


def test_published_gas_is_taken_as_lhv():
    assert Plant(preset="mcintosh").mmbtu_per_mwh == approx(1.17 * 3.412142 * 1.11, rel=1e-4)
    assert Plant(preset="mcintosh", heat_rate_basis="hhv").mmbtu_per_mwh == approx(1.17 * 3.412142, rel=1e-4)
    assert "Heat rate basis" in Plant(preset="mcintosh", heat_rate_kj_per_kwh=4000).assumed


def test_efficiency_that_counts_the_gas_is_suspect(case_file):
    found = api.solve(api.load(case_file, changes={"plant.round_trip_efficiency": 0.42}), "fast", 1).findings
    assert any(each.code == "suspect_unit" and "already counts the gas" in each.text for each in found)


def test_real_plant_keeps_its_proportions_at_another_power():
    half = Plant(preset="huntorf", discharge_mw=145)
    assert (half.charge_mw, half.ramp_mw_per_minute, half.storage_hours) == (30, 29, 2)
    assert "Scaled from 290 MW" in half.sources["charge_mw"] and "discharge_mw" not in half.sources
    assert (half.as_preset(preset="mcintosh").discharge_mw, half.as_preset(preset="battery").charge_mw) == (110, 145)
    with pytest.raises(InputError, match="discharge_mw"):
        Plant(preset="huntorf", discharge_mw="much")


def test_another_rule_refuses_a_real_plants_losses():
    with pytest.raises(InputError, match=r"Clear it, .*'Pressure bands'"):
        Plant(preset="huntorf", rule="shared")


def test_cost_of_a_technology_suits_its_real_plants():
    money, plant = Money("USD", {2021: 1}, {2021: 1}), Plant(preset="mcintosh")
    assert of_cost(Finance(cost_preset="pnnl-caes"), plant, money) == []
    assert [each.code for each in of_cost(Finance(cost_preset="pnnl-pumped-hydro"), plant, money)] == ["cost_mismatch"]


def test_example_keeps_to_the_typical_plants():
    assert {each.plant.preset for each in example_project().plants.values()} == PLANTS.keys() - set(REAL)


def test_exported_case_does_not_get_back_what_was_cleared(case_file):
    setup = api.load(case_file, changes={"plant.ramp_mw_per_minute": "none", "plant.bands": []})
    assert (setup.plant.ramp_mw_per_minute, setup.plant.start_minutes) == (None, 11)
    for each in (setup, api.load(case_file)):
        write_case(each, out := case_file.with_name("out.toml"))
        assert api.load(out).plant == each.plant


def test_report_has_the_curves_and_bands_only_of_a_plant_with_them():
    heat_rate, ratio, _, bands = machine_page(Plant(preset="huntorf"))
    assert heat_rate.layers[0].y[[0, -1]] == approx([5760 * (0.85 + 0.15 / 0.2), 5760])
    assert [line.y[0] for line in ratio.layers] == approx([0.8 * 1.6, 0.8 * 0.91 / (1 - 0.09 / 0.2)])
    assert [row[2] for row in bands.rows] == approx([0.8 / 1.16, 0.8 / 1.01, 0.8 / 0.87])
    assert machine_page(Plant(preset="conventional-caes")) == []


def test_format_5_opens_with_its_machine_and_the_bands_of_its_result():
    document = project_file.load(ROOT / "tests/fixtures/version-5.caes")
    ((own, valuation),) = document.valuations.items()
    assert valuation.result.inputs_hash == document.project.setup(own).case.digest
    assert valuation.result.columns()["band"].tolist() == [1, 2, 2]
    assert valuation.result.net_revenue == approx(86)


RAMPING = UNIT | {"rule": "machine", "discharge_mw": 4, "ramp_mw_per_minute": 0.1}


def test_sensitivity_varies_a_response_time():
    """The idle expander holds 0.1 MW of spin for each minute, at 10 an hour: 8,760 a year, on 4 MW."""
    sections = {"operation": {"services": ["spin"]}, "products": {"spin": {"response_minutes": 10}}}
    study = Sensitivity(field="products.spin.response_minutes", values=[5, 20])
    page = outcome(study, data([0, 0], spin=10), RAMPING, **sections).page()
    assert [row[1] for row in part(page, "Sensitivity to").rows] == approx([5 * 2.19, 20 * 2.19])
    assert "Ramp rate" in part(page, "Tornado").y.categories


@pytest.mark.parametrize(
    ("study", "sections"),
    [(Sizing(steps=2, hours=[1]), {}), (ImpactStudy(sizes_mw=[2]), {"price_impact": {"slope_per_mw": 1}})],
)
def test_ramp_rate_follows_the_expanders_size(study, sections):
    for text in outcome(study, data([10, 50]), RAMPING, **sections).tables["points"].point:
        changes = Point.read(text).changes
        assert changes["plant.ramp_mw_per_minute"] == approx(changes["plant.discharge_mw"] / 40)
