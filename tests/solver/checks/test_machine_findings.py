import numpy as np
import pytest

from caesgui.api import Case, Plant
from solver.checks.findings.of_machine import of_machine
from solver.checks.findings.of_products import of_products
from solver.schedules.schedule import Schedule
from solver.schedules.settlement import settle
from tests.making import market
from tests.real_machines import machine

IDLE = Schedule({"level": np.zeros(1)})


def said(key=None, minutes=None, mw=0.0, **fields):
    sold = {"services": [key], "products": {key: {"response_minutes": minutes}}} if key else {}
    problem = machine([0], {key: [1]} if key else {}, **sold, **fields)
    schedule = Schedule({**IDLE.columns, key or "wind": np.array([mw])})
    found = of_machine(problem, schedule) + of_products(problem, schedule, settle(problem, schedule))
    return [f"{each.code}: {each.text}" for each in found if each.code != "mostly_reserves"]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"no_load_fuel_fraction": 0.1}, "no_effect: 'No-load fuel'"),
        ({"ramp_mw_per_minute": 1}, "no_effect: 'Ramp rate' has no effect: it limits only spinning"),
        ({"key": "spin", "ramp_mw_per_minute": 1}, "no_effect: 'Ramp rate' has no effect on Spin"),
        ({"key": "nonspin", "start_minutes": 9}, "no_effect: 'Start time' has no effect on Non-spin"),
        ({"key": "spin", "minutes": 10}, "the plant has no ramp rate."),
        ({"key": "nonspin", "minutes": 10}, "the plant has no start time."),
        ({"key": "nonspin", "minutes": 10, "start_minutes": 14}, "slow_start: Non-spin is not sold: it is due in 10"),
        ({"key": "spin", "minutes": 10, "mw": 0.3, "ramp_mw_per_minute": 0.03}, "holds Spin to 0.3 MW in 1 steps"),
        ({"key": "spin", "minutes": 10, "ramp_mw_per_minute": 0.002}, "suspect_unit"),
        ({"bands": [{"up_to": 1, "charge": 0.2}], "min_charge_fraction": 0.3}, "compressor cannot run in band 1"),
        ({"bands": [{"up_to": 0.5, "discharge": 0.5}, {"up_to": 1}]}, "coarse_bands"),
    ],
)
def test_each_doubt_is_named_once(given, text):
    (found,) = said(**given)
    assert text in found


def test_machine_that_is_in_time_raises_nothing():
    assert said("nonspin", 10, 1.0, start_minutes=10) == []
    assert said("spin", 10, 0.2, ramp_mw_per_minute=0.03) == []


def test_real_plant_names_only_the_assumptions_that_still_stand():
    plant = Plant(preset="mcintosh", no_load_fuel_fraction=0.1)
    (found,) = of_machine(Case(plant, market([0], gas=[3])), IDLE)
    assert found.code == "assumed_plant" and "Charge power" in found.text
    assert "No-load fuel" not in found.text and "Start time" not in found.text


def test_deployed_standby_that_bears_no_no_load_loss_is_named():
    sold = {"services": ["nonspin"], "products": {"nonspin": {"deployed": 0.5}}, "no_load_store_fraction": 0.15}
    (found,) = of_machine(
        machine([0], {"nonspin": [1]}, **sold), Schedule({**IDLE.columns, "nonspin": np.array([0.8])})
    )
    assert found.code == "cheap_standby" and "0.4 MWh" in found.text and "15% less" in found.text
