"""Workbooks on seeded terms and synthetic prices, with inputs typed over and worked out again by LibreOffice."""

import io
import re
import subprocess
import zipfile

import numpy as np
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from caesgui.pages.breakeven_page import breakeven_page
from caesgui.pages.finance_summary import finance_summary
from caesgui.report.faded_stores import faded_shares
from caesgui.report.formulas import write_finance
from caesgui.report.valued import Valued
from caesgui.report.worksheets import Book
from caesgui.scenarios.scenario_appraisal import appraise
from solver.runner import Runner
from tests.making import picker
from tests.paper import UNIT, data, part, setup

BASES = ("mean", "own", "by-year", "forward")
# The cells whose names are not their keys in [finance].
NAMES = {"finance.capital_cost_per_kw": "capital_cost", "contract.per_kw_year": "contract_price"}
NAMES |= {"outlook.case": "price_case"} | {f"debt.{key}": f"debt_{key}" for key in ("rate", "years", "max_share")}
NAMES |= {f"contract.{key}": f"contract_{key}" for key in ("kind", "share", "years", "escalation")}
# The yearly columns, with their keys in `caes finance --json` and the sign that they have there.
YEARLY = {
    "Revenue": {
        "With factor and growth": "outlook",
        "Contract": "contract",
        "Merchant revenue": "merchant",
        "Accredited": "accredited_share",
        "Capacity payment": "capacity",
    },
    "Cash flow": {
        "Fixed O&M": "fixed_om",
        "Replacement": "replacement",
        "Income tax": "tax",
        "Cash for debt": "cash_for_debt",
        "Project cash": "project_cash",
        "Deflator": "deflator",
    },
    "Loan": {
        "Debt service": "-debt_service",
        "Interest": "-interest",
        "Closing balance": "owed",
        "Cover, DSCR": "dscr",
        "Equity cash": "equity_cash",
    },
}


def random_terms(random, life, stores=True):
    """By their keys in a case file. Without `stores`, every year keeps the store that it had."""
    pick, between = picker(random), lambda low, high: round(float(random.uniform(low, high)), 4)
    finance = {
        "years": life,
        "capital_cost_per_kw": between(100, 1500),
        "discount_rate": between(0, 0.14),
        "growth": between(-0.04, 0.05),
        "om_fraction": between(0, 0.03),
        "captured_share": between(0.5, 1),
        "capacity_payment": pick(0, between(5, 60)),
        "accredited_share": between(0.3, 1),
        "construction_years": pick(0, 1, 4),
        "inflation": pick(0, between(-0.01, 0.06)),
        "target_return": between(0.05, 0.2),
        "fixed_om_per_kw_year": between(0, 15),
        "tax_rate": pick(0, 0.21, 0.35),
        "tax_credit": pick(0, 0.3),
        "depreciation": pick("straight-line", "straight-line", "macrs-5", "macrs-7", "macrs-15", "macrs-20"),
        "depreciation_years": pick(None, 3, 25),
    }
    if stores:
        year = pick(None, int(random.integers(1, life)))
        finance |= {"capacity_fade": between(0.005, 0.08), "replacement_year": year}
        finance["replacement_fraction"] = pick(0.05, 0.4) if year else 0
    contract = {"kind": pick(None, "toll", "floor", "floor"), "per_kw_year": between(40, 200)}
    contract |= {"share": pick(1, between(0.2, 1)), "years": pick(None, int(random.integers(1, life + 1)))}
    contract |= {"escalation": between(-0.02, 0.04), "upside_share": between(0, 1)}
    debt = {"rate": pick(None, 0.0, between(0.03, 0.1), between(0.03, 0.1)), "years": int(random.integers(1, life + 1))}
    debt |= {"dscr_contracted": between(1, 1.5), "dscr_merchant": between(1.5, 2.5), "max_share": between(0.3, 0.95)}
    sections = {
        "finance": finance,
        "contract": contract,
        "debt": debt,
        "outlook": {"revenue_factor": between(0.7, 1.4)},
    }
    return {f"{section}.{key}": value for section, terms in sections.items() for key, value in terms.items()}


def random_scenario(seed):
    """A scenario, and changes to it that need no new export. The bases take turns."""
    random, basis = np.random.default_rng(seed), BASES[seed % 4]
    shape = np.tile(200 + 190 * np.sin(np.arange(24) / 24 * 2 * np.pi), 4)
    prices = data((shape + random.normal(0, 40, 96)).round(2), start="2024-12-30")
    life, outlook = int(random.integers(3, 6 if basis == "forward" else 26)), {"basis": basis}
    terms, changes = (
        random_terms(random, life),
        random_terms(random, life + int(random.integers(0, 30)), basis != "forward"),
    )
    if seed // 4 % 2 == 0:
        outlook["events"] = [{"first_day": "2024-12-31", "last_day": "2024-12-31", "weight": 0.3, "cap_per_kw": 0.2}]
    if basis == "own":
        outlook["revenue_per_kw_year"] = random.uniform(-20, 300, life).round(1).tolist()
    if basis == "forward":
        for key, spread in (("low_curve", 0.6), ("curve", 1.1)):
            outlook[key] = [{"year": 2025, "energy": 200}, {"year": 2027, "energy": 250, "spread": spread}]
        changes["outlook.case"] = "low"
        if seed // 4 % 2:
            changes["finance.years"] = life
            changes |= {"contract.years": None, "debt.years": life - 1}
        else:
            terms |= {"finance.capacity_fade": 0}
    operation = {}
    if seed % 3 == 0:
        operation, terms["finance.accreditation"] = {"market": "pjm"}, "rulebook"
        outlook["first_year"] = 2024
        terms["finance.capacity_payment"] = changes["finance.capacity_payment"] = 40
    if "first_year" in outlook and basis == "forward":
        outlook["first_year"] = 2025
    plant = UNIT | {"storage_hours": 7, "round_trip_efficiency": 0.85}
    return setup(prices, plant, outlook=outlook, operation=operation).changed(terms), changes


def appraised(given):
    return appraise(given, "fast", Runner())


def live_sheets(*scenarios):
    book = Book(xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}))
    for number, given in enumerate(scenarios, 1):
        found = appraised(given)
        valued = Valued(given, found.valuation, faded_shares(found, Runner()), projection=found.projection)
        write_finance(book, valued, number)
    book.finish()
    return out.getvalue()


def as_cells(changes):
    """What is typed into which named cell for these changes to a scenario."""
    typed = {NAMES.get(key, key.partition(".")[2]): value or 0 for key, value in changes.items()}
    if "contract.kind" in changes:
        typed["contract_kind"] = changes["contract.kind"] or "none"
    if "debt.rate" in changes:
        typed["has_loan"] = "no" if changes["debt.rate"] is None else "yes"
    return typed


def _typed_over(content, inputs, path):
    """Without any cached value. Of a name for several cells, the first is typed over."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(path, "w") as new:
        parts = {name: old.read(name).decode() for name in old.namelist()}
        sheets = re.findall(r'<sheet name="([^"]*)"', parts["xl/workbook.xml"])
        for name, given in inputs.items():
            sheet, *cell = re.search(rf"name=\"{name}\">'([^']*)'!\$(\w+)\$(\d+)", parts["xl/workbook.xml"]).groups()
            member, cell = f"xl/worksheets/sheet{sheets.index(sheet) + 1}.xml", "".join(cell)
            held = f' t="inlineStr"><is><t>{given}</t></is>' if isinstance(given, str) else f"><v>{given}</v>"
            parts[member], count = re.subn(rf'(<c r="{cell}" s="\d+").*?</c>', rf"\1{held}</c>", parts[member])
            assert count == 1
        for name, text in parts.items():
            new.writestr(name, re.sub(r"</f><v>[^<]*</v>", "</f>", text))


def read(content):
    """The rows of each sheet. A cell with an error reads as empty."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def recalculated(folder, books):
    """Each workbook, after LibreOffice has worked it out with other values in some named cells."""
    files = [f"{at}.xlsx" for at in range(len(books))]
    for name, (content, inputs) in zip(files, books, strict=True):
        _typed_over(content, inputs, folder / name)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return [(folder / "out" / name).read_bytes() for name in files]


def front(sheets, name="Break-even"):
    return {row[0]: row[1] for row in sheets[name]}


def near(expected):
    """Numbers to within 1e-6, and words as they are."""
    if isinstance(expected, dict):
        return {key: near(each) for key, each in expected.items()}
    if isinstance(expected, list):
        return list(map(near, expected))
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-6, abs=1e-6)


def assert_same_cells(ours, theirs):
    for name, rows in ours.items():
        for number, (row, other) in enumerate(zip(rows, theirs[name], strict=True), 1):
            for cell, found in zip(row, other, strict=True):
                is_close = isinstance(cell, float) and isinstance(found, float) and abs(cell - found) < 1e-9
                assert is_close or cell == near(found), f"{name}, row {number}: {cell} is not {found}"


def assert_is_the_application(sheets, appraisal):
    shown, ours, venture = front(sheets), finance_summary(appraisal), appraisal.venture
    assert sheets["Break-even"][0][1] == "Every check passes."
    expected = {
        "Break-even capital cost": ours["break_even_per_kw"],
        "Equivalent capital cost": appraisal.equivalent_capital_cost_per_kw,
        "Net present value": ours["npv"],
        "Internal rate of return": max(ours["project_rates_of_return"], default="none"),
        "Debt": ours["debt"] or 0,
        "Gearing": (ours["debt"] or 0) / ours["capital_cost_per_kw"],
        "Least cover (DSCR)": ours["min_dscr"] or "none",
        "Equity IRR": max(venture.equity.rates_of_return * venture.equity.is_investment, default="none"),
        "Equity NPV at the target return": venture.beyond_target,
    }
    assert {label: shown[label] for label in expected} == near(expected)
    for name, columns in YEARLY.items():
        headings, *rows = sheets[name]
        by_year = {row[0]: dict(zip([each.split(" (")[0] for each in headings], row, strict=True)) for row in rows}
        for year in ours["years"]:
            keys = {label: key for label, key in columns.items() if year.get(key.lstrip("-")) is not None}
            expected = {label: -year[key[1:]] if key[0] == "-" else year[key] for label, key in keys.items()}
            assert {label: by_year[year["year"]][label] for label in keys} == near(expected), f"year {year['year']}"
    # The grid keeps the rates that it was exported with, so it is held against the page where they meet.
    top = next(at for at, row in enumerate(sheets["Break-even"]) if str(row[0]).startswith("Break-even: growth"))
    rates, *rows = sheets["Break-even"][top : top + 5]
    theirs = {(row[0], rate): cell for row in rows for rate, cell in zip(rates[1:], row[1:], strict=True)}
    page = part(breakeven_page(appraisal), "Break-even by discount rate")
    for growth in (0, 0.03, 0.06):
        cells = dict(
            zip(
                [each.label for each in page.columns],
                next((r for r in page.rows if r[0] == growth), page.rows[0]),
                strict=True,
            )
        )
        assert [theirs[growth, 0.025], theirs[growth, 0.1]] == near([cells["2.5%"], cells["10%"]])
