"""What has been promised stays. Names, fields and optional arguments may be added here, and none taken out."""

import inspect
import subprocess
import sys
from operator import attrgetter

import pytest

from caesgui import api
from tests.making import ROOT
from tests.paper import setup

SIGNATURES = {
    "load": "source, scenario=None, changes=None",
    "solve": "case, engine='scip', workers=None",
    "appraise": "setup, engine='scip', workers=None",
    "break_even_cost": "revenue, finance",
    "equivalent_capital_cost": "revenue, finance",
    "rulebook": "market",
    "Case": "plant, market, operation=<factory>, settings=<factory>",
    "Market.from_frame": "frame, *, currency='USD', label=''",
    "Setup": "data, plant, scenario",
    "Setup.changed": "self, changes",
    "CaesError": "cause, remedy='', *, place='', key=''",
    "import_prices": "*sources, name=None, locations=None, synthetic=False, products=(), **options",
    "inputs": "setup",
    "study_fields": "kind=None",
    "Prices.to_frame": "self, series=None, location=None, stage=None",
    "Prices.scenario": "self, plant, changes=None, name=None",
    "Prices.suggested_scenario": "self, plant=None, changes=None, name=None",
    "Prices.choices": "self, plant=None",
    "Project": "*scenarios, workers=None",
    "Project.open": "path, workers=None",
    "Project.save": "self, path=None, overwrite=False",
    "Project.run": "self, scenario=None, *, confirm=False",
    "Project.finance": "self, scenario=None, *, confirm=False",
    "Project.ladder": "self, scenario=None",
    "Project.sweep": "self, vary, scenario=None",
    "Project.study": "self, kind, scenario=None, *, name=None, check=False, **fields",
    "Project.run_study": "self, name=None, *, check=False, **fields",
}
FIELDS = {
    "Finance": """cost_preset capital_cost_per_kw capital_cost_per_kwh cost_year discount_rate growth years om_fraction
        capital_charge_rate captured_share capacity_payment accreditation accredited_share construction_years inflation
        shown_in target_return fixed_om_per_kw_year tax_rate depreciation depreciation_years tax_credit capacity_fade
        replacement_year replacement_fraction components cost_uncertainty credit_classes fade_curve""",
    "Finding": "code severity text remedy input",
    "Operation": """market services window_hours lookahead_hours initial_level_fraction end_level reserve_hours
        reg_up_deployed reg_down_deployed backing_at apply_depth apply_calls""",
    "Plant": """preset discharge_mw charge_mw storage_hours round_trip_efficiency energy_ratio heat_rate_kj_per_kwh
        heat_rate_basis vom_per_mwh rule min_discharge_fraction min_charge_fraction discharge_start_cost
        charge_start_cost min_level_fraction self_discharge_per_hour no_load_fuel_fraction no_load_store_fraction
        no_load_charge_fraction ramp_mw_per_minute start_minutes bands""",
    "Product": """label kind direction backing_hours deployed market_mw cap_mw block_hours mileage first_day last_day
        overlap price price_factor mileage_price response_minutes periods""",
    "Rulebook": "key name currency timezone first_day last_day publishers clues remarks sources products accreditation",
    "SolverSettings": "gap time_limit_seconds",
}
OTHERS = {"Answer", "Appraisal", "InputError", "Result", "SolveError"}


def test_the_surface_is_what_is_pinned_here_and_the_manual_names_it_all():
    assert set(api.__all__) == {name.partition(".")[0] for name in (*SIGNATURES, *FIELDS, *OTHERS)}
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in (*api.__all__, *SIGNATURES) if name.rpartition(".")[2] not in manual] == []
    assert issubclass(api.InputError, api.CaesError) and issubclass(api.SolveError, api.CaesError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signature_takes_what_it_always_took(name):
    signature, promised = inspect.signature(attrgetter(name)(api)), SIGNATURES[name]
    found = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    count = len([word for word in promised.split(", ") if word != "*"])
    assert str(inspect.Signature(found[:count])) == f"({promised})"
    assert all(each.default is not each.empty for each in found[count:])


@pytest.mark.parametrize("name", FIELDS)
def test_value_has_the_fields_that_it_always_had(name):
    assert set(FIELDS[name].split()) <= set(getattr(api, name).model_fields)


def test_results_have_the_attributes_that_the_manual_promises():
    appraisal = api.appraise(given := setup(), "fast", workers=1)
    promised = [
        (given, "name plant finance case"),
        (appraisal, "finance break_even_per_kw equivalent_capital_cost_per_kw capital_cost_per_kw npv_per_kw findings"),
        (appraisal.result, "net_revenue net_revenue_per_kw_year breakdown statistics mode_shares to_frame findings"),
        (appraisal.result, "notes engine method gap solve_seconds model_version inputs_hash"),
        (appraisal.result.years[0], "year.number year.share net_revenue net_revenue_per_kw_year breakdown"),
        (given.case, "products rulebook"),
    ]
    for owner, names in promised:
        attrgetter(*names.split())(owner)
    assert appraisal.result.net_revenue == pytest.approx(4 * 40)


def test_importing_it_loads_no_qt():
    script = "import sys, caesgui.api; print(*{'PySide6', 'pyqtgraph', 'cvxpy', 'numba'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT).strip() == ""
