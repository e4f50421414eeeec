import numpy as np
import pytest
from pytest import approx

from caesgui.api import InputError, Plant
from solver.inputs import datasheet
from solver.inputs.cavern import Cavern
from solver.inputs.datasheet import Readings, with_datasheet

CAES = Plant(preset="conventional-caes", charge_mw=50)


def test_heat_rate_at_two_part_loads_gives_that_at_full_load():
    """4,000 Btu/kWh with a fifth at no load is 4,200 at 80% and 5,200 at 40%."""
    plant = with_datasheet(CAES, Readings("Btu/kWh", (0.4, 0.8), (5200, 4200)), "lhv")
    assert (plant.no_load_fuel_fraction, plant.mmbtu_per_mwh) == approx((0.2, 4 * 1.11), rel=1e-5)
    assert datasheet.heat_rate_at(plant, np.array([0.4, 0.8])) == approx([5486.3, 4431.2], abs=0.1)
    assert plant.energy_ratio == 0.72


def test_round_trip_and_compressor_efficiency_give_their_no_load_shares():
    expander = Readings(datasheet.ROUND_TRIP, (1, 0.5), (72, 60))
    compressor = Readings(datasheet.OWN_EFFICIENCY, (1, 0.5), (90, 80))
    plant = with_datasheet(CAES, expander=expander, compressor=compressor)
    assert (plant.efficiency, plant.no_load_store_fraction, plant.no_load_charge_fraction) == approx((0.72, 0.2, 0.1))
    assert datasheet.efficiency_generating_at(plant, np.array([0.5])) == approx(0.6)
    assert datasheet.efficiency_charging_at(plant, np.array([0.5])) == approx(0.64)


@pytest.mark.parametrize(
    "compressor",
    [
        Readings("Air flow, t/h", (1, 0.55), (360, 180)),
        Readings(datasheet.SPECIFIC_ENERGY, (1, 0.55), (1250 / 9, 1375 / 9)),
    ],
)
def test_air_flows_of_both_machines_give_the_energy_ratio(compressor):
    """150 kg/s for 100 MW out, and 100 kg/s from 50 MW in."""
    expander = Readings("Air flow, kg/s", (1, 0.5), (150, 90))
    plant = with_datasheet(CAES, expander=expander, compressor=compressor)
    assert (plant.energy_ratio, plant.no_load_store_fraction, plant.no_load_charge_fraction) == approx((0.75, 0.2, 0.1))
    assert with_datasheet(CAES, expander=expander).energy_ratio == 0.72


@pytest.mark.parametrize(
    ("loads", "figures", "cause"),
    [
        ((1, 1), (4000, 4200), "loads are the same"),
        ((0.8, 0.004), (4000, 4200), "load is out of range"),
        ((1, 0.5), (4000, -1), "figure is out of range"),
        ((1, 0.5), (4000, 3900), "Fuel: .* more efficient than full load"),
        ((1, 0.5), (4000, 7800), "no-load loss is 95%"),
        ((1, 0.5), (4000, 8000), "does not rise"),
    ],
)
def test_impossible_pair_is_refused(loads, figures, cause):
    with pytest.raises(InputError, match=cause):
        with_datasheet(CAES, Readings("kJ/kWh", loads, figures))


def test_cavern_on_paper():
    """At 287.05 J/(kg K) and 300 K, 86,115 m³ hold 100 t for each bar."""
    cavern = Cavern(
        volume=86_115, highest_pressure=70, lowest_pressure=40, celsius=26.85, air_use=5, walls="isothermal"
    )
    assert (cavern.working_air_kg, cavern.hours(100)) == approx((3e6, 6))
    assert cavern.changed(walls="adiabatic").working_air_kg == approx(7e6 * (1 - 0.67050), rel=1e-4)
    with pytest.raises(InputError, match="not below the highest"):
        cavern.changed(lowest_pressure=70)


def test_mcintoshs_published_26_hours_are_at_the_low_end_of_the_caverns_range():
    """The figures and their sources are in docs/validation.md."""
    units = {"volume_unit": "million ft³", "pressure_unit": "psi", "air_unit": "Air flow, lb/s"}
    cavern = Cavern(volume=19, highest_pressure=1100, lowest_pressure=650, air_use=340, **units)
    assert [cavern.hours(110), cavern.changed(walls="isothermal").hours(110)] == approx([26.0, 34.0], abs=0.05)
