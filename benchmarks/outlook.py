"""A 30-year forward outlook on five historical years, beside two SCIP runs of one of them; and a change of terms.

The conventional preset sells spin and non-spin at ERCOT Houston. Every future year has prices of its own, so none
shares a dispatch. Wall time on the same warm workers, audits included. The curve and the terms are made up.
"""

import time
from functools import partial

from common import open_window, shared, show_setup, spin_until, timed

from caesgui import api
from caesgui.jobs.pool import ProcessPool
from caesgui.project.document import Document
from caesgui.scenarios.scenario_appraisal import appraise
from solver.dispatch.solve import solve
from solver.runner import Runner

wall = partial(timed, clock=time.perf_counter)


def curve(energy: float, spread: float) -> list[dict[str, float]]:
    first = {"year": 2030, "energy": 45, "spread": 0.9, "reserves": 0.5, "gas": 3.5}
    return [first, {"year": 2059, "energy": energy, "spread": spread, "reserves": 0.2, "gas": 6}]


def houston() -> api.Setup:
    prices = {"prices.files": [str(shared("prices/ercot_houston_da_2021-2025.csv"))], "prices.gaps": "previous-week"}
    terms = {"plant.preset": "conventional-caes", "finance.years": 30, "debt.rate": 0.065, "debt.years": 15}
    outlook = {"outlook.basis": "forward", "outlook.curve": curve(80, 1.6)}
    return api.load(shared("cases/caes_reserves.toml"), changes=prices | terms | outlook)


def against_scip(setup: api.Setup) -> None:
    three = setup.changed({"outlook.low_curve": curve(60, 1.1), "outlook.high_curve": curve(110, 2.2)})
    year = setup.changed({"prices.first_day": "2024-01-01", "prices.last_day": "2024-12-31"}).case
    with ProcessPool() as pool:
        runner = Runner(pool, pool.size)
        appraise(setup.changed({"finance.years": 15, "prices.last_day": "2021-01-31"}), "fast", runner)
        solve(year.during(slice(0, 672)), "scip", runner)
        scip = wall(lambda: solve(year, "scip", runner))
        print(f"One SCIP run of 2024: {scip:.1f} s")
        for name, each in (("One case", setup), ("Low, central and high", three)):
            ours = wall(lambda each=each: appraise(each, "fast", runner).findings)
            print(f"{name}, {5 * len(each.futures)} years dispatched: {ours:.1f} s, or {ours / scip:.2f} SCIP runs")


def redraw(setup: api.Setup) -> None:
    window = open_window(draws_at_once=True)
    own, view = show_setup(window, setup), window.centre.scenario_view
    view.tabs.setCurrentWidget(view.breakeven)
    spin_until(lambda: own in window.session.projections and not window.projecting.busy)
    rates = iter(range(50, 70))

    def edit() -> None:
        project, debt = window.session.project, setup.scenario.debt.changed(rate=next(rates) / 1000)
        window.session.edit("Rate", project.put("scenarios", own, project.scenarios[own].changed(debt=debt)))
        window.repaint()

    seconds = wall(edit, 9)
    assert not (window.projecting.busy or window.solving.live.busy or window.jobs.running)
    print(f"From a change of the loan to the redrawn view, with no dispatch: {1000 * seconds:.0f} ms")
    window.session.replace(Document(), None)
    window.close()


if __name__ == "__main__":
    against_scip(houston())
    redraw(houston())
