"""Real machines on ERCOT West 2016 in two-week windows: the fast engine beside SCIP, warm, in CPU time, audit included.

    machines.py [EVERY]

SCIP solves every EVERY-th window (5 unless given), and its time is scaled up to the year. It is stopped after
SCIP_SECONDS in a window, and a ratio is then a lower bound.
"""

import resource
import sys
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
from common import open_window, shared, show_setup, spin_until, timed

from caesgui import api
from solver.dispatch.draft import draft
from solver.dispatch.solve import solve

PLANTS = ("backing", "everything", "minimum_times", "part_load", "pressure_bands", "regulation_and_caps", "wind_line")
YEAR = {"prices.first_day": "2016-01-01", "prices.last_day": "2016-12-31"}
SCIP_SECONDS, WINDOW = 30, 336


def year_of(name: str) -> api.Setup:
    return api.load(shared(f"cases/{name}.toml"), changes=YEAR)


def fast(case: api.Case, repeats: int = 5) -> tuple[float, api.Result]:
    result = solve(case, "fast")
    return timed(lambda: solve(case, "fast"), repeats), result


def scip_seconds(case: api.Case, every: int) -> tuple[float, int, int]:
    """For the whole of an hourly year; how many windows that comes from; and how many of them were stopped."""
    limited = replace(case, settings=case.settings.changed(time_limit_seconds=SCIP_SECONDS))
    parts = [limited.during(slice(first, first + WINDOW)) for first in range(0, 26 * WINDOW, every * WINDOW)]

    def by_scip(part: api.Case) -> None:
        with suppress(api.SolveError):  # no schedule within the limit
            solve(part, "scip")

    by_scip(case.during(slice(0, 24)))
    windows = [timed(lambda part=part: by_scip(part)) for part in parts]
    stopped = sum(seconds > 0.95 * SCIP_SECONDS for seconds in windows)
    return float(np.mean(windows)) * len(case.market) / WINDOW, len(parts), stopped


def against_scip(name: str, every: int) -> None:
    case = year_of(name).case
    (theirs, windows, stopped), (ours, result) = scip_seconds(case, every), fast(case)
    print(
        f"{name}: {1000 * ours:.0f} ms, gap {result.gap:.0e}; SCIP {theirs:,.0f} s from {windows} windows, "
        f"{stopped} stopped; {'over ' * bool(stopped)}{theirs / ours:,.0f}x",
        flush=True,
    )


def with_twice_the_products(case: api.Case) -> api.Case:
    """Each has a twin, whose price is that of a day before, and which is capped so that both are sold."""
    twins, prices = {}, {}
    for service in case.services:
        terms, key = service.terms, f"other_{service.key}"
        twins[key] = {
            "kind": terms.kind,
            "direction": terms.direction,
            "deployed": service.legs[0].flowing,
            "cap_mw": 40,
        }
        prices[key] = np.roll(service.price, 24)
    operation = case.operation.changed(services=[*case.operation.services, *twins])
    return replace(case, market=case.market.with_series(**prices), operation=operation, products=twins)


def in_quarter_hours(case: api.Case) -> api.Case:
    """Synthetic: the prices run in straight lines from one hour to the next."""
    market = case.market
    times = (market.times[:, None] + 900 * np.arange(4)).ravel()
    series = {name: np.interp(times, market.times, values) for name, values in market.series.items()}
    return replace(
        case, market=replace(market, times=times, offsets=market.offsets.repeat(4), step_minutes=15, series=series)
    )


def ten_times(case: api.Case) -> api.Case:
    """The same year ten times over."""
    market = case.market
    series = {name: np.tile(values, 10) for name, values in market.series.items()}
    times = market.times[0] + 3600 * np.arange(10 * len(market))
    return replace(case, market=replace(market, times=times, offsets=np.tile(market.offsets, 10), series=series))


def growth(case: api.Case) -> None:
    year = fast(case)[0]
    for name, other in (
        ("ten years", ten_times(case)),
        ("twice the products", with_twice_the_products(case)),
        ("15-minute steps", in_quarter_hours(case)),
    ):
        seconds, result = fast(other, 3)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"everything, {name}: {seconds:.2f} s, gap {result.gap:.0e}; {seconds / year:.1f}x; peak {peak:.0f} MB")
    print(f"everything, a draft: {1000 * timed(lambda: draft(case), 5):.0f} ms, gap {draft(case).gap:.1%}", flush=True)


def edits(setup: api.Setup) -> None:
    """In wall time, which counts the twin with no services, the workers and the drawing."""
    window = open_window(draws_at_once=True)
    show_setup(window, setup)
    spin_until(lambda: not window.solving.live.busy and not window.solving.drafting.busy)
    slider = window.inspector.forms["plant"].editor("storage_hours").slider
    seconds = []
    for change in (1, -1) * 5:
        began, row = time.perf_counter(), []
        slider.setValue(slider.value() + change)
        for states in (("draft", "solved"), ("solved",)):
            spin_until(lambda states=states: window.solving.standing(window.centre.subject).state in states)
            window.centre.scenario_view.dispatch.timeline.viewport().repaint()
            row.append(time.perf_counter() - began)
        seconds.append(row)
    first, proven = 1000 * np.median(seconds, axis=0)
    print(f"everything, edit to redrawn chart: the draft {first:.0f} ms; the proven answer {proven:.0f} ms", flush=True)
    window.session.undo.clear()
    window.solving.stop()


def main(every: int = 5) -> None:
    growth(year_of("plants/everything").case)
    edits(year_of("plants/everything"))
    against_scip("caes_reserves", 1)
    for name in PLANTS:
        against_scip(f"plants/{name}", every)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
