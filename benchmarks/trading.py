"""The policy without hindsight beside published results and real plants, for docs/validation.md; and its speed.

trading.py [papers] [fleet] [meters] [speed]
"""

import sys
from typing import Any

import pandas as pd
from common import shared, timed

from caesgui import api
from solver.dispatch.solve import solve
from solver.dispatch.warm_up import load_programme


def earned(setup: api.Setup, **trading: Any) -> api.Result:
    return solve(setup.changed({f"trading.{key}": value for key, value in trading.items()}).case, "fast")


def papers() -> None:
    for zone in ("nyc", "longil"):
        setup = api.load(shared(f"cases/policy/{zone}.toml"))
        best, own = earned(setup, foresight="perfect").net_revenue, earned(setup).net_revenue
        print(f"{zone}: {best:,.0f} with hindsight, {own:,.0f} without, {own / best:.1%}")


def fleet() -> None:
    for year in range(2022, 2026):
        changes = {
            "prices.first_day": f"{year}-01-01",
            "prices.last_day": f"{year}-12-31",
            "prices.gaps": "previous-week",
        }
        changes_of_market = {
            "operation.market": "ercot",
            "operation.services": ["spin", "nonspin", "reg_up", "reg_down", "ecrs"],
        }
        setup = api.load(shared("cases/trading/battery_energy.toml"), changes=changes | changes_of_market)
        ways = (("day-ahead", "perfect"), ("both", "perfect"), ("day-ahead", "none"), ("both", "none"))
        found = {" ".join(way): earned(setup, stages=way[0], foresight=way[1]) for way in ways}
        print(year, {way: round(each.net_revenue_per_kw_year, 1) for way, each in found.items()}, flush=True)


def meters() -> None:
    """Half of the battery was out for some weeks, so each period has the power and the store that its meters show."""
    readings = pd.read_csv(file := shared("prices/uq_battery_qld_5min_2022.csv"))
    efficiency = readings.metered_out_kwh.sum() / readings.metered_in_kwh.sum()
    for first, last in (("2022-01-01", "2022-01-21"), ("2022-01-23", "2022-02-08"), ("2022-02-10", "2022-03-06")):
        rows = readings[readings.timestamp.str[:10].between(first, last)]
        power_mw, store_mwh = 12 * rows.metered_out_kwh.quantile(0.999) / 1000, rows.full_kwh.mean() / 1000
        plant = {"discharge_mw": power_mw, "charge_mw": power_mw, "storage_hours": store_mwh / power_mw}
        plant |= {"round_trip_efficiency": efficiency, "vom_per_mwh": 0}
        changes: dict[str, Any] = {f"plant.{key}": float(value) for key, value in plant.items()}
        changes |= {"prices.files": [{"file": str(file), "stage": "real-time"}], "prices.gaps": "omit"}
        setup = api.load(
            shared("cases/policy/nyc.toml"), changes=changes | {"prices.first_day": first, "prices.last_day": last}
        )
        metered = (rows.energy * (rows.metered_out_kwh - rows.metered_in_kwh)).sum() / 1000
        best = earned(setup, foresight="perfect").net_revenue
        own = earned(setup).net_revenue if first > "2022-01-14" else float("nan")  # the policy needs 14 days first
        print(
            f"{first} to {last}, {power_mw:.2f} MW, {store_mwh:.2f} MWh, {efficiency:.0%}: hindsight {best:,.0f};",
            end=" ",
        )
        print(f"policy {own:,.0f}, {own / best:.0%}; meters {metered:,.0f}, {metered / best:.0%}")


def speed() -> None:
    """Warm, on one core, in CPU time, with learning and the audit."""
    case = api.load(shared("cases/policy/nyc.toml")).case
    twin = case.trading_as(foresight="perfect")
    for programme in (("stochastic",), ("dynamic", "shared")):
        load_programme(*programme)
    solve(twin.during(slice(288)), "scip")
    ours, theirs = timed(lambda: solve(case, "fast"), 3), timed(lambda: solve(twin, "scip"))
    print(
        f"A five-minute battery year: the policy {ours:.2f} s; SCIP with hindsight {theirs:.1f} s; {theirs / ours:.1f}x"
    )


if __name__ == "__main__":
    parts = {each.__name__: each for each in (papers, fleet, meters, speed)}
    for name in sys.argv[1:] or parts:
        parts[name]()
