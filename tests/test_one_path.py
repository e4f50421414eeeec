"""With every option on, each way of asking gives the same figures."""

import zipfile

import numpy as np
import pytest

from caesgui import api
from tests.making import market
from tests.paper import write_case

pytestmark = pytest.mark.usefixtures("no_workers")
FAST = ("--engine", "fast")


def every_option(folder, seed):
    """A day on each side of a new year. Price impact and a line exclude each other, so the seeds take turns."""
    random = np.random.default_rng(seed)
    shape = np.tile(30 + 28 * np.sin(np.arange(24) / 24 * 2 * np.pi - 2), 2)
    others = {"gas": (2, 4), "spin": (1, 8), "nonspin": (0, 3), "load": (900, 1200), "wind": (0, 50)}
    columns = {name: random.uniform(*ends, 48).round(2) for name, ends in others.items()}
    columns["spin"][5] = np.nan
    prices = market((shape + random.normal(0, 6, 48)).round(2), start="2022-12-31", **columns)
    site = [
        {},
        {"price_impact": {"slope_per_mw": 0.02, "segments": 3}},
        {"renewable": {"capacity_mw": 80, "line_mw": 120}},
    ]
    plant = {"preset": "conventional-caes", "charge_mw": 70, "storage_hours": float(random.uniform(3, 8))}
    plant |= {"heat_rate_basis": "lhv", "self_discharge_per_hour": 0.001, "discharge_start_cost": 150}
    if seed % 3 == 2:  # behind a line a machine takes HiGHS a minute, and a linear programme none
        plant |= {"rule": "shared", "discharge_start_cost": 0}
    finance = {"captured_share": float(random.uniform(0.5, 0.9)), "capacity_fade": 0.02, "growth": 0.01, "years": 12}
    finance |= {"tax_rate": 0.21, "depreciation": "macrs-7", "tax_credit": 0.3, "capacity_payment": 30}
    finance |= {"accredited_share": 0.7, "replacement_year": 8, "replacement_fraction": 0.1, "fixed_om_per_kw_year": 3}
    return write_case(
        folder,
        plant=plant,
        prices=prices,
        choice={"gaps": "omit", "gas_factor": 1.1},
        operation={"services": ["spin", "nonspin"], "initial_level_fraction": 0.4},
        finance=finance,
        limits={"grid_fee_per_mwh": 1.5, "carbon_price_per_tonne": 20} | ({"spin_cap_mw": 60} if seed % 3 == 2 else {}),
        solver={"gap": 0},
        **site[seed % 3],
    )


@pytest.mark.parametrize("seed", range(3))
def test_base_point_of_every_study_is_the_scenario(caes, tmp_path, seed):
    path = every_option(tmp_path, seed)
    run = caes("run", path, *FAST, "--json")
    revenue, per_kw, supported, cost = (
        run[key] for key in ("net_revenue", "net_revenue_per_kw_year", "break_even_per_kw", "capital_cost_per_kw")
    )
    years, alone = sum(year["share"] for year in run["years"]), run["arbitrage_only_per_kw_year"]
    assert 0 < alone < per_kw and all(run["breakdown"][line] < 0 for line in ("carbon", "grid_fee", "fuel"))

    def same(*pairs):
        assert [ours for ours, _ in pairs] == pytest.approx([theirs for _, theirs in pairs], rel=1e-6)

    def total(rows, key="net_revenue", **wanted):
        return sum(row[key] for row in rows if wanted.items() <= row.items())

    found = api.appraise(api.load(path), "fast", 1)
    same((found.result.net_revenue, revenue), (found.break_even_per_kw, supported), (found.capital_cost_per_kw, cost))
    same(
        (api.solve(api.load(path), "fast", 1).net_revenue, revenue),
        (caes("breakeven", path, *FAST, "--json")["break_even"], supported),
    )
    (row,) = caes("sweep", path, "--vary", "plant.charge_mw=70", "--json")["rows"]
    same((row["net_revenue"], revenue), (row["break_even_per_kw"], supported), (row["capital_cost_per_kw"], cost))
    rows = caes("compare", path, "--json")["rows"]
    same(
        (total(rows, way="Co-optimised"), revenue),
        (total(rows, way="Arbitrage only"), alone * 1e5 * years),
        (rows[0]["capital_cost_per_kw"], cost),
    )
    same((total(caes("operation", path, "--json")["rows"]), revenue))
    same((total(caes("sensitivity", path, "--values", 4, "--json")["rows"], field=""), revenue))
    rows = caes("size", path, "--steps", 2, "--hours", 4, "--json")["rows"]
    same(
        *(
            (total(rows, key, part="axes", expander=1, compressor=1), right)
            for key, right in (("net_revenue", revenue), ("cost", cost * 1e5))
        )
    )
    rows = caes("foresight", path, "--lag-hours", 0, "--json")["rows"]
    method = "Forecast from past prices"
    same(
        (1e5 * total(rows, "optimum", way="Co-optimised", method=method), revenue),
        (total(rows, "optimum", way="Arbitrage only", method=method), alone * years),
    )
    (row,) = caes("screen", path, "--service-set", "arbitrage", "--json")["ranking"]
    same(
        (row["net_revenue_per_kw_year"], per_kw),
        (row["break_even_per_kw"], supported),
        (row["capital_cost_per_kw"], cost),
    )
    if "price_impact" in run:
        same((caes("impact", path, "--sizes-mw", 100, "--json")["rows"][0]["plant_revenue"], per_kw))
    elif "renewable" in run:
        (row,) = caes("line", path, "--line-shares", 1.5, "--plant-shares", 1.25, "--line-cost-per-kw", 0, "--json")[
            "rows"
        ]
        same((row["revenue"] * years, run["renewable"]["together"]), (row["charge"], 0.11 * cost * 1e5))
    else:
        same((total(caes("bounds", path, "--json")["rows"]), alone * 1e5 * years))
    caes("report", path, *FAST, "--out", "r.zip")
    with zipfile.ZipFile(tmp_path / "r.zip") as archive:
        headline = archive.read(archive.namelist()[0]).decode().splitlines()[1].split(",")
    same(*zip(map(float, headline[2:]), (per_kw, per_kw - alone, supported, cost), strict=True))
