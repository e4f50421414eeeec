"""The lender's case as users reach it: pages, commands, studies, the ladder, reports and files."""

import zipfile

import pytest
from pytest import approx

from caesgui import api
from caesgui.ladder.rungs import rung_setup
from caesgui.pages.answer import verdict
from caesgui.pages.breakeven_page import breakeven_page
from caesgui.pages.finance_summary import finance_summary
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.report.export import brought_up_to_date
from caesgui.scenarios.scenario_appraisal import appraised
from caesgui.studies.operation_study import OperationStudy
from caesgui.studies.sensitivity_study import Sensitivity
from solver.runner import Runner
from tests.caesgui.project.test_project_file import rewrite
from tests.making import ROOT
from tests.paper import CAES, THREE_YEARS, appraisal, context, data, found, outcome, part, setup, words, write_case

pytestmark = pytest.mark.usefixtures("no_workers")
PLAIN = {"discount_rate": 0, "om_fraction": 0, "years": 2, "capital_cost_per_kw": 40}
CURVE = {"basis": "forward", "curve": [{"year": 2030, "energy": 30}, {"year": 2031, "energy": 30, "spread": 2}]}
TOLL = {"kind": "toll", "share": 0.5, "per_kw_year": 30}
LOAN = {"rate": 0, "years": 2, "dscr_contracted": 1.5}
# The market pays 14.6 and 29.2, so the revenue is 22.3 and 29.6. Each year's service is 10 + a quarter of the market.
LENT = {"finance": PLAIN, "outlook": CURVE, "contract": TOLL, "debt": LOAN}


def test_finance_command_gives_the_lenders_figures(caes, tmp_path):
    got = caes("finance", write_case(tmp_path, **LENT), "--json")
    assert (got["npv"], got["break_even_per_kw"], got["debt"]) == approx((11.9, 51.9, 30.95))
    assert got["min_dscr"] == approx(22.3 / 13.65) and got["debt_limited_by"] == "cover"
    assert -9.05 + 8.65 / (1 + got["equity_irr"]) + 12.3 / (1 + got["equity_irr"]) ** 2 == approx(0, abs=1e-9)
    wanted = {
        "calendar_year": 2031,
        "revenue": 29.6,
        "contract": 15,
        "debt_service": -17.3,
        "equity_cash": 12.3,
        "owed": 0,
    }
    assert {key: got["years"][1][key] for key in wanted} == approx(wanted)
    assert got["contract_price_for_target"] == approx(18.1) and got["downside"] is None
    assert caes("breakeven", "c.toml", "--engine", "fast", "--json")["break_even"] == approx(51.9)
    assert api.appraise(api.load(tmp_path / "c.toml"), "fast", 1).npv_per_kw == approx(11.9)
    assert caes("finance", "c.toml", "--engine", "scip", "--json")["debt"] == approx(30.95)
    assert "debt.years: The loan runs for 3 years" in caes("finance", "c.toml", "--set", "debt.years=3", status=2)
    rung = caes("ladder", "c.toml", "--json")["rows"][-1]
    assert rung["net_revenue_per_kw_year"] == approx(22.3) and "central forward curve" in rung["text"]


def test_without_a_cost_there_is_a_break_even_and_no_loan(caes, tmp_path):
    write_case(tmp_path, **LENT | {"finance": {"years": 2, "discount_rate": 0, "om_fraction": 0}})
    got = caes("finance", "c.toml", "--json")
    assert [got[key] for key in ("npv", "debt", "equity_irr", "break_even_per_kw")] == [None, None, None, approx(51.9)]
    assert "cannot be sized without a capital cost" in caes("finance", "c.toml")


def test_view_leads_with_the_verdict_and_shows_the_downside_of_three_years():
    lent = appraisal(data(THREE_YEARS, "2021-01-01"), finance=PLAIN, debt=LOAN | {"dscr_merchant": 1.6, "max_share": 1})
    page = breakeven_page(lent)  # the mean of 29.2 serves 18.25 a year, so 3.5 of equity gets 10.95 twice
    assert page[0].text == (
        "The plant pays: its NPV is $18 per kW. It carries a loan of $36 per kW, 91% of its cost, at a cover of at "
        "least 1.60×, but of 0.80× in a year like 2021. Equity earns 292.6%, and meets its target of 0%."
    )
    table = part(page, "Downside")
    rows = {row[0]: row[1:5] for row in table.rows}
    assert [rows["P90"], rows["Every year like 2021"]] == [approx([14.6, 29.2, -10.8, 0.8])] * 2
    assert [rows["P50"][:3], rows["Base case"][:3]] == [
        approx([29.2, 58.4, 18.4])
    ] * 2 and "only 3 historical" in table.note
    ribbon = part(page, "Each year's revenue").layers[0]
    assert (ribbon.low, ribbon.high) == (approx([14.6] * 2), approx([43.8] * 2))
    assert "covers only 0.80" in found(lent.findings, "cover_fails") and found(lent.findings, "lent_on_hindsight")
    two = appraisal(data(THREE_YEARS[: 2 * 8760], "2021-01-01"), finance=PLAIN, debt=LOAN)
    table = part(breakeven_page(two), "Downside")
    assert "P90" not in [row[0] for row in table.rows] and "only 2 historical years" in table.note
    assert "too few for a P90" in found(two.findings, "few_years")


def test_every_figure_of_a_losing_plant_stands_in_its_place():
    """The curve halves the spread and then keeps it, so the years earn 7.3, 14.6 or 21.9, and then twice that.

    The mean's 14.6 and 29.2 serve 7.3 and 14.6, which is 18.70 at 10%. The rest, 21.9 in all, is equity's.
    """
    outlook = {"basis": "forward", "curve": [{"year": 2030, "energy": 70, "spread": 0.5}, {"year": 2031, "energy": 80}]}
    terms = {"finance": PLAIN | {"capital_cost_per_kw": 50}, "outlook": outlook, "debt": {"rate": 0.1, "years": 2}}
    lent = appraisal(data(THREE_YEARS, "2021-01-01"), **terms)
    page, got = breakeven_page(lent), finance_summary(lent)
    assert page[0].text == (
        "The plant does not pay: its NPV is −$6 per kW. It carries a loan of $19 per kW, 37% of its cost, at a cover "
        "of at least 2.00×. Equity earns −19.0%, and misses its target of 0%."
    )
    assert [" | ".join(row) for row in page[1].rows[:7]] == [
        "Net present value | −$6 per kW | −$6,200 in all; P90 −$28 per kW",
        "Project IRR | −7.6% | against a discount rate of 0%",
        "Debt | $19 per kW | $18,702 in all, limited by the cover",
        "Least cover (DSCR) | 2.00× | asked: 1.20× contracted, 2.00× merchant; P90 1.00×",
        "Equity IRR | −19.0% | against a target of 0%; NPV at 0%: −$9 per kW",
        "Toll for 0% on equity | $28.05 per kW-yr | in year 1, on 100% of the plant for 2 years",  # at the cap of 40
        "Capital cost for 0% on equity | $41 per kW | with the loan sized again",
    ]
    assert part(page, "Merchant revenue on the").rows[0] == ("2030", 70, 0.5, approx(14.6))
    assert part(page, "Loan and equity").rows[1][1:] == approx((14.6, 7.3, 1.870248, 14.6 / 1.1, 7.3, 2, 1))
    assert [got["downside"][key]["npv"] for key in ("p50", "p90")] == approx([-6.2, -28.1])
    assert (got["years"][1]["revenue_p90"], got["capital_cost_for_target"]) == approx((14.6, 21.9 + 18.702479))


def test_equity_that_puts_nothing_in_has_no_rate_of_return():
    """The credit of 20 and the loan of 32 pay for the plant, and year 2 loses money: +12, +68, −100."""
    own = {"basis": "own", "revenue_per_kw_year": [100, -100]}
    free = appraisal(finance=PLAIN | {"tax_credit": 0.5}, outlook=own, debt={"rate": 0, "years": 1})
    assert free.venture.equity.rates_of_return and finance_summary(free)["equity_irr"] is None
    assert "130% of the cost" in found(free.findings, "no_equity") and "earns" not in breakeven_page(free)[0].text


def test_downside_says_where_it_parts_from_the_base_case():
    floor = {"kind": "floor", "per_kw_year": 29.2, "upside_share": 1}  # it adds 14.6 in one year of three
    floored = appraisal(data(THREE_YEARS, "2021-01-01"), finance=PLAIN, contract=floor)
    assert "adds 10 per kW more" in found(floored.findings, "floor_on_mean")
    short = appraisal(data(THREE_YEARS[: 24 * 913], "2021-01-01"), finance=PLAIN)
    assert "2023 (50% of it), at 43.80 per kW-yr" in found(short.findings, "undrawn_year")
    assert "too short to be drawn" in part(breakeven_page(short), "Downside").note


def test_history_and_outlook_share_a_calendar_and_real_money_changes_only_what_is_shown():
    nominal, real = (
        appraisal(**LENT | {"finance": PLAIN | {"inflation": 0.25, "shown_in": way}}) for way in ("nominal", "real")
    )
    chart = part(breakeven_page(nominal), "Merchant revenue: history")
    bars, line = chart.layers
    assert [chart.x.categories[at] for at in (*bars.at, *line.x)] == ["2025", "2030", "2031"]
    assert [*bars.end, *line.y] == approx([14.6, 14.6, 29.2])
    page = breakeven_page(real)
    assert [row[-2] for row in part(page, "Cash flow by year, real").rows] == approx([-40, 22.3 / 1.25, 29.6 / 1.5625])
    assert real.npv_per_kw == nominal.npv_per_kw and part(page, "At a cost").rows[1][1] == "−5.4% real; 18.3% nominal"
    assert verdict(real).startswith("On the central forward curve from 2030 and prices of 2025 (1% of it), with 50% of")
    assert part(page, "Break-even by discount rate").rows[0][1] == approx(51.9)


def test_verdict_waits_for_the_dispatch_and_for_terms_that_suit():
    solved = appraisal().valuation
    for changes, said in (({}, "still to be dispatched"), ({"debt.years": 9}, "runs for 9 years")):
        waiting = appraised(solved, setup(**LENT).changed(changes).scenario).or_withheld()
        assert said in verdict(waiting) and said in words(breakeven_page(waiting)) and waiting.findings


@pytest.mark.parametrize(
    ("sections", "code", "said"),
    [
        (
            {"contract": {"per_kw_year": 90}},
            "no_effect",
            "'Contract price' has no effect: the contract kind is not given",
        ),
        ({"outlook": {"curve": CURVE["curve"]}}, "no_effect", "the outlook basis is 'Historical mean'"),
        (
            {"outlook": {"events": [{"first_day": "2021-02-01", "last_day": "2021-02-28"}]}},
            "no_effect",
            "lack its days",
        ),
        ({"contract": TOLL | {"per_kw_year": 9}}, "suspect_unit", "kW-month"),
        ({"finance": {"inflation": 0.02}}, "mixed_money", "in real terms it falls"),
        ({"plant": CAES, "outlook": CURVE}, "mixed_money", "not inflated to the years of building"),
        ({"plant": CAES, "outlook": CURVE}, "mixed_money", "gives no gas price"),
        ({"outlook": CURVE | {"high_curve": CURVE["curve"][:1]}}, "cases_reversed", "central case is worth"),
        ({"outlook": CURVE, "price_impact": {"slope_per_mw": 1, "segments": 2}}, "mixed_money", "today's slope"),
        ({"outlook": CURVE}, "carried_on", "13 of the 15 years, flat"),
        (
            {"finance": PLAIN | {"replacement_year": 1, "replacement_fraction": 1}, "debt": LOAN},
            "loan_grows",
            "In year 1",
        ),
    ],
)
def test_findings_name_what_a_lender_would_pick_on(sections, code, said):
    assert said in found(appraisal(**sections).findings, code)


def test_rung_without_the_rulebook_keeps_its_accredited_share():
    finance = {"accreditation": "rulebook", "capacity_payment": 9}
    given = setup(
        plant={"preset": "battery"}, operation={"market": "pjm"}, finance=finance, outlook={"first_year": 2025}
    )
    assert rung_setup(given, []).finance.accredited_shares[0] == approx(0.59)


def test_sweep_over_terms_and_curves_gives_each_its_own_figures(caes, tmp_path):
    varied = ("--vary", "contract.per_kw_year=30,36", "--vary", "outlook.spread_factor=1,0")
    rows = caes("sweep", write_case(tmp_path, **LENT), *varied, "--json")["rows"]
    assert [row["npv"] for row in rows] == approx([11.9, -10, 17.9, -4])
    assert [row["debt"] for row in rows] == approx([30.95, 20, 32, 24])


def test_tornado_moves_cost_contract_loan_and_curve():
    done = outcome(Sensitivity(field="contract.per_kw_year"), **LENT)
    assert part(done.page(), "NPV against").layers[0].y.tolist() == approx([5.9, 8.9, 11.9, 14.9, 17.9])
    chart = part(done.page(), "Tornado")
    down, up = (
        {chart.y.categories[at]: end for at, end in zip(bars.at, bars.end, strict=True)} for bars in chart.layers
    )
    assert (up["Capital cost"], down["Contract price"], up["Curve's spread factor"]) == approx((-4, -3, 2.19))
    assert part(done.page(), "In the tornado").rows[0] == ("Capital cost", approx(4), approx(-4))
    assert chart.y.categories[0] == "Capital cost" and "Cover, merchant" not in up
    chart = part(outcome(Sensitivity(measure="debt", values=[2]), **LENT).page(), "Tornado")
    assert chart.layers[1].end.tolist()[
        chart.layers[1].at.tolist().index(chart.y.categories.index("Cover, contracted"))
    ] == approx(20 / 1.1 - 20)
    with pytest.raises(api.InputError, match="No case has a figure for 'Debt'"):
        outcome(Sensitivity(measure="debt", values=[2]))
    dated = outcome(Sensitivity(field="finance.capital_cost_per_kw"), plant=CAES, finance={"cost_year": 2009}).tables[
        "points"
    ]
    assert dated.npv[3] == approx(dated.npv[0]) and dated.capital_cost_per_kw[3] == approx(dated.x[3])
    plain, lent = (context(setup(debt=debt)) for debt in ({}, LOAN))
    assert OperationStudy().digest(plain) == OperationStudy().digest(lent)
    assert any("not counted in it" in note for note in outcome(OperationStudy(), **LENT).about.notes)


def test_report_and_exported_case_hold_the_lenders_case(caes, tmp_path):
    event = {"first_day": "2025-03-04", "last_day": "2025-03-04", "weight": 0.5}
    write_case(tmp_path, **LENT | {"outlook": CURVE | {"events": [event]}})
    caes("report", "c.toml", "--engine", "fast", "--out", "r.zip")
    with zipfile.ZipFile(tmp_path / "r.zip") as archive:
        text = "".join(archive.read(name).decode() for name in archive.namelist() if "Dispatch" not in name)
    assert "Debt,$31 per kW" in text and "2025-03-04 to 2025-03-04: weight 50%" in text
    caes("report", "c.toml", "--out", "again.toml")
    assert api.load(tmp_path / "again.toml").scenario.lender == api.load(tmp_path / "c.toml").scenario.lender


def lent_document():
    project, own = Project().with_setup(setup(**LENT))
    return brought_up_to_date(Document(project), [own], [], "fast", Runner())


def test_format_7_opens_with_its_outlook_dispatched():
    document = project_file.load(ROOT / "tests/fixtures/version-7.caes")
    ((own, scenario),) = document.project.scenarios.items()
    assert appraised(document.valuations[own], scenario, document.projections[own]).venture.loan.amount == approx(30.95)


def test_saved_dispatches_come_back_and_damaged_ones_keep_no_project_shut(tmp_path):
    project_file.save(lent_document(), path := tmp_path / "a.caes")
    (projection,) = project_file.load(path).projections.values()
    assert [run.daily.sum() for run in projection.runs.values()] == approx([0.16, 0.32])
    rewrite(path, lambda index: next(iter(index["projections"].values())).update(table="gone"))
    opened = project_file.load(path)
    assert opened.valuations and not opened.projections
