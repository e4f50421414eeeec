"""Scenarios small enough to work out on paper. All prices here are synthetic.

The unit plant has 1 MW and 1 MWh, no losses, and starts empty. On a day of 12 cheap and 12 dear hours it earns the
spread once: 40 a day, which is 14.6 per kW-yr.
"""

import numpy as np
import pandas as pd
import tomli_w

from caesgui.api import Plant
from caesgui.prices.series import DataInfo, DataSet, Series
from caesgui.project.document import Project
from caesgui.scenarios.scenario import NamedPlant, Scenario, Setup
from caesgui.scenarios.scenario_appraisal import appraise
from caesgui.studies.context import Context
from caesgui.studies.study import run_study
from solver.runner import Runner
from tests.making import market, write_tidy

UNIT = {"rule": "shared", "discharge_mw": 1, "storage_hours": 1, "round_trip_efficiency": 1}
CAES = {"preset": "conventional-caes"}
MMBTU = 4.22 / 1.055056  # that the CAES preset burns for a MWh
TO_2025 = 321.943 / 214.537  # from 2009, by the CPI


def days(*spreads, low=10):
    return np.concatenate([[low] * 12 + [low + spread] * 12 for spread in spreads]).astype(float)


DAYS = days(40, 40, 40, 40)
# From 2021: 14.6 per kW-yr, then 29.2, then one day of 2023 at a rate of 146.
YEARS = days(*[40] * 365, *[80] * 365, 400)
THREE_YEARS = days(*[40] * 365, *[80] * 365, *[120] * 365)  # from 2021: 14.6, 29.2 and 43.8 per kW-yr
MEAN_OF_YEARS = (14.6 + 29.2 + 0.4) / (2 + 1 / 365)


def series(kind, values, location="", start="2025-03-03", **about):
    times = int(pd.Timestamp(start, tz="UTC").timestamp()) + 3600 * np.arange(len(values))
    return Series.of(times, np.array(values, float), location=location, kind=kind, step_minutes=60, **about)


def data(energy=DAYS, start="2025-03-03", currency="USD", more=(), **others):
    """`energy` may be a table by location; a number among the `others` is a constant series."""
    located = energy if isinstance(energy, dict) else {"": energy}
    steps = np.zeros(max(map(len, located.values())))
    found = [series("energy", values, place, start) for place, values in located.items()]
    found += [series(kind, steps + values, start=start) for kind, values in others.items()]
    return DataSet(DataInfo(name="Prices", currency=currency), (*found, *more))


def setup(prices=None, plant=UNIT, **sections):
    """Sections are tables of a case file; `choice` stands for [prices]."""
    sections["operation"] = {"initial_level_fraction": 0} | sections.get("operation", {})
    sections["prices"] = sections.pop("choice", {})
    return Setup(prices or data(gas=3), Plant(**plant), Scenario(name="Unit", **sections))


def appraisal(*arguments, **sections):
    return appraise(setup(*arguments, **sections), "fast", Runner())


def context(given, **plants):
    project, own = Project().with_setup(given)
    for name, plant in plants.items():
        project, _ = project.added("plants", NamedPlant(name=name, plant=Plant(**plant)))
    return Context(project.setup(own), project.plants, project.data)


def outcome(study, *arguments, **sections):
    return run_study(study, context(setup(*arguments, **sections)))


def part(page, title):
    """The first table or chart whose title starts so."""
    return next(each for each in page if getattr(each, "title", "").startswith(title))


def words(page):
    return " ".join(getattr(each, "text", "") for each in page)


def found(findings, code):
    """The texts of one kind of finding, joined."""
    return " ".join(finding.text for finding in findings if finding.code == code)


def write_case(folder, name="c.toml", plant=UNIT, prices=None, **sections):
    write_tidy(folder / "p.csv", prices or market(DAYS, start="2025-03-03", gas=[3] * 96))
    sections["operation"] = {"initial_level_fraction": 0} | sections.get("operation", {})
    tables = {"prices": {"files": ["p.csv"]} | sections.pop("choice", {}), "plant": plant, **sections}
    (folder / name).write_text(tomli_w.dumps(tables))
    return folder / name


def two_markets(days=24, live_days=None, **others):
    """Every day costs 30, but 10 at 03:00 and 50 at 18:00. In real time alone, 20:00 costs 80."""
    ahead = np.full(24, 30.0)
    ahead[[3, 18]] = 10, 50
    live = np.where(np.arange(24) == 20, 80, ahead)
    more = [series("energy", np.tile(live, live_days or days), stage="real-time")]
    return data(np.tile(ahead, days), more=more, **others)


def real_unit(prices=None, **changes):
    """Four days, after twenty others. A cycle pays a fee of 4 and a start of 6, and the last day is an outage."""
    plant = UNIT | {"rule": "machine", "min_discharge_fraction": 1, "discharge_start_cost": 6}
    limits = {"grid_fee_per_mwh": 4, "outages": [{"first_day": "2025-03-26", "last_day": "2025-03-26"}]}
    given = setup(prices or two_markets(), plant, choice={"first_day": "2025-03-23"}, limits=limits)
    return given.changed({key.replace("__", "."): value for key, value in changes.items()})
