"""Made-up prices with a real market's habits, for the example and for tests. They are labelled synthetic."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.series import DataInfo, DataSet, Series
from solver.inputs.built_in import ONE_WAY
from solver.inputs.market import DAY, HOUR, Floats
from solver.inputs.trading import DAY_AHEAD, REAL_TIME

ZONE = "America/Chicago"
LOCATIONS = ("Windy Plain", "City Gate")


def synthetic_data(first_year: int, years: int = 1, seed: int = 0) -> DataSet:
    """Hourly energy at two locations, with system-wide reserves, gas, load and wind.

    Demand has daily, weekly and seasonal shapes and spells of weather. The price follows demand less wind up a
    convex supply curve, spikes when the system is tight, and turns negative on windy nights.
    """
    clock = Clock(zone=ZONE)
    ends = np.array([f"{first_year}", f"{first_year + years}"], dtype="datetime64[s]").astype(np.int64)
    first, end = clock.instants(ends)[0].tolist()
    times = np.arange(first, end, HOUR)
    local = times + clock.offsets(times)
    hour, season = local % DAY / HOUR, 2 * np.pi * (local - ends[0]) / (365.25 * DAY)
    random = np.random.default_rng(seed)

    def spells(hours: float) -> Floats:
        """Noise of unit size that lingers for about this long."""
        memory = np.exp(-np.arange(4 * hours) / hours)
        noise = random.standard_normal(len(times) + len(memory) - 1)
        return np.convolve(noise, memory / np.linalg.norm(memory), mode="valid")

    def around(peak_hour: float, width: float) -> Floats:
        return np.exp(-0.5 * (((hour - peak_hour + 12) % 24 - 12) / width) ** 2)

    summer = np.clip(np.cos(season - 3.6), 0, None) ** 1.5
    winter = np.clip(np.cos(season - 0.25), 0, None) ** 2
    weekend = (local // DAY + 3) % 7 >= 5
    weather = spells(70)
    shape = (0.2 + 0.38 * summer) * around(16, 4.2) + (0.06 + 0.16 * winter) * around(7.5, 1.7) + 0.13 * around(19.5, 2)
    load = 31000 * (1 + 0.24 * summer + 0.08 * winter + shape * (1 + 0.18 * weather) - 0.05 * weekend + 0.03 * weather)
    breeze = 1.2 * spells(20) + 0.55 * np.cos(2 * np.pi * (hour - 1) / 24) + 0.4 * np.cos(season - 1.7) - 0.45
    wind = 15000 / (1 + np.exp(-breeze))
    gas = np.round(2.9 + 0.6 * winter + 0.3 * spells(500), 2)[(local // DAY - local[0] // DAY) * 24 % len(times)]

    tight = (load - wind - 20000) / 38000
    spikes = (random.random(len(times)) < 0.002 + 0.05 * np.clip(tight - 0.55, 0, None)) * random.lognormal(
        4.5, 0.9, len(times)
    )
    energy = gas * (4.2 + 6 * tight + 14 * np.clip(tight, 0, None) ** 3) * np.exp(0.1 * spells(4)) + spikes
    congestion = 75 * np.clip(wind / 15000 - 0.6, 0, None) * np.clip(1 - 1.6 * tight, 0, None)
    spinning = (1.8 + 0.15 * energy) * np.exp(0.35 * spells(10))
    standby = 0.35 * spinning * np.exp(0.3 * spells(6))
    up = 1.1 * spinning * np.exp(0.25 * spells(4))
    down = (3 + 5 * around(4, 3.5)) * np.exp(0.35 * spells(6))
    system = {
        **dict(zip(ONE_WAY, (spinning, standby, up, down), strict=True)),
        "gas": gas,
        "load": load,
        "wind": wind,
    }
    located = {
        LOCATIONS[0]: energy - congestion,
        LOCATIONS[1]: energy * (1.08 + 0.22 * around(17, 3)) + 1.5 * spells(3),
    }
    columns = [(place, "energy", values) for place, values in located.items()]
    columns += [("", kind, values) for kind, values in system.items()]
    about: dict[str, Any] = {"step_minutes": 60, "clock": clock, "currency": "USD", "origin": f"synthetic, seed {seed}"}
    series = tuple(Series.of(times, np.round(v, 2), location=place, kind=kind, **about) for place, kind, v in columns)
    span = f"{first_year}" if years == 1 else f"{first_year}-{first_year + years - 1}"
    return DataSet(DataInfo(name=f"Synthetic prices {span}", synthetic=True), series)


def synthetic_history(first_year: int, seeds: Sequence[int], levels: Sequence[float]) -> DataSet:
    """Years that differ, each from its own seed and with its prices times its level, and energy in both stages.

    Real time strays from the day before for hours at a time, and has spikes that the day before did not see coming.
    """
    years = [synthetic_data(year, seed=seed).series for year, seed in enumerate(seeds, first_year)]
    series = []
    for parts in zip(*years, strict=True):
        info, points = parts[0].info, [each.load() for each in parts]
        factors = levels if info.described.is_money else [1.0] * len(parts)
        times = np.concatenate([times for times, _ in points])
        values = np.concatenate([factor * values for factor, (_, values) in zip(factors, points, strict=True)])
        stages = {"": values}
        if info.kind == "energy":
            random = np.random.default_rng(seeds)  # the same surprises at every location
            lingering = np.convolve(random.standard_normal(len(times)), np.ones(4) / 2, mode="same")
            spikes = (random.random(len(times)) < 0.004) * random.lognormal(4.6, 0.8, len(times))
            stages = {DAY_AHEAD: values, REAL_TIME: 0.98 * values + 0.2 * np.abs(values) * lingering + spikes}
        about = {key: info.at(key) for key in ("location", "kind", "step_minutes", "clock", "currency")}
        series += [
            Series.of(times, np.round(own, 2), stage=stage, origin="synthetic", **about)
            for stage, own in stages.items()
        ]
    name = f"Synthetic prices {first_year}-{first_year + len(seeds) - 1}"
    return DataSet(DataInfo(name=name, synthetic=True), tuple(series))
