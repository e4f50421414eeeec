"""The whole ladder of a 300 MW CAES on ERCOT Houston 2024, beside one SCIP run of its real-machine rung.

    ladder.py [EVERY]

Both are warm, on one core, in CPU time, audit included. SCIP solves every EVERY-th window (5 unless given), and its
time is scaled up to the year. It is stopped after a time limit in each window, and is then a lower bound.
"""

import sys
import time

from common import shared
from machines import scip_seconds

from caesgui import api
from caesgui.ladder.climb import climb
from caesgui.ladder.ladder_rows import rows_of
from caesgui.ladder.rungs import Rung
from solver.runner import Runner

PLANT = {"discharge_mw": 300, "charge_mw": 200, "discharge_start_cost": 6000, "charge_start_cost": 1500}
PLANT |= {"no_load_fuel_fraction": 0.15, "no_load_store_fraction": 0.15, "no_load_charge_fraction": 0.09}
PLANT |= {"ramp_mw_per_minute": 60, "start_minutes": 10}
CHANGES = {f"plant.{key}": value for key, value in PLANT.items()} | {
    "prices.first_day": "2024-01-01",
    "prices.last_day": "2024-12-31",
    "operation.market": "ercot",
    "operation.services": ["spin", "nonspin", "reg_up", "reg_down", "ecrs"],
    "limits.min_run_hours": 2,
    "limits.outages": [{"first_day": "2024-10-14", "last_day": "2024-10-27"}],
    "trading.foresight": "none",
}


def houston() -> api.Setup:
    return api.load(shared("cases/trading/caes_energy.toml"), changes=CHANGES)


def compare(setup: api.Setup, every: int) -> None:
    climb(setup.changed({"prices.last_day": "2024-01-02"}), Runner())
    began = time.process_time()
    ladder = climb(setup, Runner())
    ours = time.process_time() - began
    for row in rows_of(ladder, setup.finance):
        print(f"{row.label}: " + (f"absent. {row.text}" if row.figure is None else f"{row.figure:.2f} per kW-yr"))
    print(f"The ladder: {ours:.1f} s", flush=True)
    theirs, windows, stopped = scip_seconds(ladder.setup_of(Rung.MACHINE, setup).case, every)
    over = "over " * bool(stopped)
    print(
        f"SCIP, the real machine: {over}{theirs:,.0f} s from {windows} windows, {stopped} stopped; {theirs / ours:.1f}x"
    )


def main(every: int = 5) -> None:
    """The plainest real machine is the hardest case: SCIP is quick on it, and the policy is not much quicker."""
    compare(houston(), every)
    print("With energy alone, and no minimum up time:")
    compare(houston().changed({"operation.services": [], "operation.market": None, "limits.min_run_hours": 0}), 1)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
