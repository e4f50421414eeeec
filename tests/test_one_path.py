"""With every option on, each way of asking gives the same figures."""

import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from caesgui import api
from tests.making import market
from tests.paper import UNIT, write_case

pytestmark = pytest.mark.usefixtures("no_workers")
FAST = ("--engine", "fast")
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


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


def recalculated(folder, books):
    """The Break-even sheet of each workbook, after LibreOffice has worked it out with other values in some inputs."""
    for number, (source, inputs) in enumerate(books):
        with zipfile.ZipFile(source) as old, zipfile.ZipFile(folder / f"{number}.xlsx", "w") as new:
            names = old.read("xl/workbook.xml").decode()
            sheet = re.findall(r'<sheet name="([^"]*)"', names).index("Break-even") + 1
            for member in old.namelist():
                content = re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(member))
                for key, given in inputs.items() if member.endswith(f"/sheet{sheet}.xml") else ():
                    row = re.search(rf'name="{key}">[^<]*\$B\$(\d+)<', names)[1]
                    content = re.sub(rf'(<c r="B{row}"[^>]*><v>)[^<]*'.encode(), rf"\g<1>{given}".encode(), content)
                new.writestr(member, content)
    profile, files = (
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        [f"{at}.xlsx" for at in range(len(books))],
    )
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *files], cwd=folder, check=True
    )
    sheets = [CalamineWorkbook.from_path(folder / "out" / name).get_sheet_by_name("Break-even") for name in files]
    return [{row[0]: row[1] for row in sheet.to_python()} for sheet in sheets]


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


@needs_office
def test_recalculated_workbook_is_the_scenario_with_the_same_inputs(caes, tmp_path):
    books, runs = [], []
    for seed in range(3):
        (folder := tmp_path / str(seed)).mkdir()
        path, random = every_option(folder, seed), np.random.default_rng(seed)
        caes("report", path, *FAST, "--no-ladder", "--out", folder / "r.xlsx")
        changes = {"years": int(random.integers(20, 60)), "replacement_year": int(random.integers(2, 19))}
        changes |= {key: round(random.uniform(0.02, 0.09), 3) for key in ("capacity_fade", "discount_rate", "growth")}
        for inputs in ({}, changes):
            books.append((folder / "r.xlsx", inputs))
            runs.append(
                caes("run", path, *FAST, *(f"--set=finance.{key}={given}" for key, given in inputs.items()), "--json")
            )
    write_case(tmp_path, plant=UNIT | {"storage_hours": 4}, finance={"capital_cost_per_kw": 400, "capacity_fade": 0.03})
    caes("report", "c.toml", *FAST, "--no-ladder", "--out", "r.xlsx")
    *sheets, replaced, longer = recalculated(
        tmp_path, [*books, (tmp_path / "r.xlsx", {"replacement_year": 8}), (tmp_path / "r.xlsx", {"years": 30})]
    )
    assert [each["Break-even capital cost"] for each in (replaced, longer)] == pytest.approx(
        [400.97, 429.31], abs=0.005
    )
    for sheet, run in zip(sheets, runs, strict=True):
        theirs = [
            sheet[label]
            for label in ("Break-even capital cost", "Equivalent capital cost", "Net present value", "Capital cost")
        ]
        ours = [
            run["break_even_per_kw"],
            run["equivalent_capital_cost_per_kw"],
            run["investment"]["npv_per_kw"],
            run["capital_cost_per_kw"],
        ]
        assert theirs == pytest.approx(ours, rel=1e-6)
