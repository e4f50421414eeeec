"""How a machine does at part load, and over its cavern's pressure."""

from collections.abc import Callable, Sequence

import numpy as np

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Table
from solver.fields import specs
from solver.inputs.bands import Band
from solver.inputs.datasheet import efficiency_charging_at, efficiency_generating_at, heat_rate_at
from solver.inputs.market import Floats
from solver.inputs.plant import Plant

_LEAST_DRAWN = 0.1  # of a rating, above the load that stores nothing: the curves are boundless there
_BAND_COLOURS = {"efficiency": "level", "charge": "charge", "discharge": "discharge"}


def _curve(name: str, colour: str, at: Callable[[Floats], Floats], least: float, marks: Sequence[float]) -> list[Line]:
    """From the least load up. `marks` are loads to show as points."""
    loads, marked = np.linspace(min([least, *marks]), 1, 60), np.array(marks or [1.0] * (least == 1))
    return [
        Line(name, loads, at(loads), colour),
        *([Line("", marked, at(marked), colour, "points")] * bool(len(marked))),
    ]


def heat_rate_chart(plant: Plant, marks: Sequence[float] = ()) -> Chart:
    least = max(plant.min_discharge_fraction, _LEAST_DRAWN)
    return Chart(
        "Heat rate at part load",
        Axis("Expander load", percent=True),
        Axis(f"kJ/kWh, {plant.heat_rate_basis.upper()}"),
        _curve("", "fuel", lambda loads: heat_rate_at(plant, loads), least, marks),
        half=True,
    )


def efficiency_chart(plant: Plant, expander: Sequence[float] = (), compressor: Sequence[float] = ()) -> Chart:
    """Each machine's curve has the other at full load. A gas-fired plant's is of the energy ratio."""
    power = -1 if plant.burns_gas else 1
    generating = max(plant.min_discharge_fraction, _LEAST_DRAWN)
    charging = max(plant.min_charge_fraction, plant.no_load_charge_fraction + _LEAST_DRAWN)
    return Chart(
        f"{'Energy ratio' if plant.burns_gas else 'Efficiency'} at part load",
        Axis("Load, with the other machine at full load", percent=True),
        Axis("MWh in per MWh out") if plant.burns_gas else Axis("Round trip", percent=True),
        [
            *_curve(
                "Expander", "discharge", lambda x: efficiency_generating_at(plant, x) ** power, generating, expander
            ),
            *_curve("Compressor", "charge", lambda x: efficiency_charging_at(plant, x) ** power, charging, compressor),
        ],
        half=True,
    )


def _bands(plant: Plant) -> Page:
    edges, fields = [0.0, *(band.up_to for band in plant.bands)], specs(Band)
    lines = [
        Line(fields[key].label, edges, factors, colour, "steps")
        for key, colour in _BAND_COLOURS.items()
        if set(factors := [band.at(key) for band in plant.bands]) != {1}
    ]
    rows = [
        [
            at,
            band.up_to,
            1 / (plant.efficiency * band.efficiency) if plant.burns_gas else plant.efficiency * band.efficiency,
            band.charge * plant.charge_mw,
            band.discharge * plant.discharge_mw,
        ]
        for at, band in enumerate(plant.bands, 1)
    ]
    columns = [
        Column("Band"),
        Column("Up to SoC", digits=0, percent=True),
        Column("Energy ratio", digits=3) if plant.burns_gas else Column("Efficiency", digits=1, percent=True),
        Column("Charge", "MW", 1),
        Column("Discharge", "MW", 1),
    ]
    chart = Chart("Pressure bands", Axis("State of charge", percent=True), Axis("Factor"), lines, half=True)
    return [*[chart] * bool(lines), Table("At full rating in each band", columns, rows, half=True)]


def machine_page(plant: Plant) -> Page:
    """Empty for a plant with no part-load loss and no bands."""
    page: Page = [heat_rate_chart(plant)] if plant.burns_gas and plant.no_load_fuel_fraction else []
    page += [efficiency_chart(plant)] if plant.no_load_store_fraction or plant.no_load_charge_fraction else []
    return page + (_bands(plant) if plant.bands else [])
