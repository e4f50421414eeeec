"""Contract, loan and equity, on revenues small enough for paper."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from caesgui.api import Finance, InputError, Plant, rulebook
from solver.finance.cashflow import Merchant, cash_flow
from solver.finance.contract import Contract
from solver.finance.debt import Debt
from solver.finance.downside import Downside, Measures, draws
from solver.finance.venture import Venture


def venture(revenues, capital=1000, contract=None, debt=None, **finance):
    amounts = np.array(revenues, float)
    terms = Finance(**{"years": amounts.shape[-1], "om_fraction": 0, "discount_rate": 0.1} | finance)
    return Venture(
        Merchant(amounts, np.zeros(terms.life)), capital, terms, Contract(**contract or {}), Debt(**debt or {})
    )


def test_cost_is_spent_before_commissioning_and_compounded_to_it():
    built = venture([110, 121], 100, construction_years=2, tax_credit=0.3)
    assert built.flow.years.tolist() == [-2, -1, 0, 1, 2] and built.flow.net == approx([-50, -50, 30, 110, 121])
    assert built.flow.npv == approx(200 + 30 - 50 * 1.21 - 50 * 1.1)
    assert built.break_even == approx(200 / (1.155 - 0.3)) and built.flow.payback_years == approx(70 / 110)


def test_inflation_raises_both_kinds_of_fixed_om_from_year_two_and_nothing_else():
    terms = {"om_fraction": 0.01, "fixed_om_per_kw_year": 10, "replacement_year": 2, "replacement_fraction": 0.05}
    flow = venture([100] * 3, inflation=0.1, capacity_payment=7, **terms).flow
    assert flow.operating("fixed_om") == approx([-20, -22, -24.2])
    assert flow.cash_for_debt == approx([87, 107 - 22 - 50, 107 - 24.2])


def test_toll_takes_the_place_of_the_captured_revenue_on_its_share_until_it_ends():
    toll = {"kind": "toll", "share": 0.25, "per_kw_year": 80, "escalation": 0.5, "years": 2, "upside_share": 1}
    flow = venture([400, 400, 400], contract=toll, captured_share=0.5).flow
    assert (flow.operating("contract"), flow.operating("revenue")) == (approx([20, 30, 0]), approx([150, 150, 200]))


def test_floor_pays_its_price_and_a_share_of_what_lies_above():
    floor = {"kind": "floor", "share": 0.5, "per_kw_year": 100, "upside_share": 0.4}
    flow = venture([60, 100, 200], contract=floor).flow
    assert flow.operating("contract") == approx([50] * 3) and flow.revenue == approx([80, 100, 170])


def test_loan_is_the_present_value_of_cash_over_a_blended_cover():
    """Year 1 is half contracted: 220 × (0.5 / 1.25 + 0.5 / 2) = 143. Year 2 is merchant: 242 / 2 = 121."""
    toll = {"kind": "toll", "share": 0.5, "per_kw_year": 220, "years": 1}
    lent = venture(
        [220, 242, 500], contract=toll, debt={"rate": 0.1, "years": 2, "dscr_contracted": 1.25}, tax_rate=0.3
    )
    loan = lent.loan
    assert (loan.amount, loan.is_capped, lent.min_dscr) == (approx(230), False, approx(220 / 143))
    assert (loan.service, loan.interest) == (approx([143, 121, 0]), approx([23, 11, 0]))
    assert loan.closing_balance == approx([110, 0, 0])
    taxes = 0.3 * (np.array([220 - 23, 242 - 11, 500]) - 1000 / 3)
    assert lent.equity.net == approx([-770, *(np.array([77, 121, 500]) - taxes)])


def test_loan_at_its_share_of_the_cost_has_every_service_scaled_down():
    lent = venture([220, 242], 200, debt={"rate": 0.1, "years": 2, "max_share": 0.5})
    assert (lent.loan.amount, lent.loan.is_capped, lent.min_dscr) == (approx(100), True, approx(4))
    assert lent.equity.net == approx([-100, 165, 181.5])


def test_year_without_cash_pays_nothing_and_its_interest_is_added_to_the_loan():
    lent = venture([-5, 242], debt={"rate": 0.1, "years": 2})
    assert lent.loan.closing_balance == approx([110, 0]) and lent.min_dscr == approx(2)
    assert venture([-5, 0], debt={"rate": 0.1, "years": 2}).min_dscr is None


def test_toll_and_cost_for_a_target_return_on_paper():
    """A toll F carries F / 1.25 / 1.1 of debt and leaves 0.2 F, worth F / 6 at 20%. Merchant, 220 carries 100."""
    lent = venture(
        [220], 590, debt={"rate": 0.1, "years": 1, "dscr_contracted": 1.25, "max_share": 1}, target_return=0.2
    )
    assert lent.price_for_target == approx(590 / (8 / 11 + 1 / 6)) and lent.cost_for_target == approx(100 + 110 / 1.2)
    half = {"kind": "toll", "share": 0.5, "per_kw_year": 1}
    assert venture([900], 100, half).price_for_target == 0 and venture([-1]).cost_for_target == 0


@pytest.mark.parametrize("seed", range(25))
def test_loan_is_repaid_within_its_limits_and_solved_terms_give_the_target(seed):
    random = np.random.default_rng(seed)
    life, draw = int(random.integers(3, 41)), random.uniform
    contract = {"kind": ("toll", "floor")[seed % 2], "share": draw(0.1, 1), "per_kw_year": draw(40, 200)}
    contract |= {"years": int(random.integers(1, life + 1)), "escalation": draw(0, 0.03), "upside_share": draw(0, 1)}
    debt = {"rate": draw(0, 0.1), "years": int(random.integers(1, life + 1)), "max_share": draw(0.3, 0.9)}
    terms = {"tax_rate": draw(0, 0.3), "inflation": draw(0, 0.04), "om_fraction": 0.01, "construction_years": seed % 4}
    lent = venture(draw(-10, 250, life), draw(300, 2000), contract, debt, target_return=draw(0.05, 0.15), **terms)
    owed = lent.loan.amount
    for service, interest in zip(lent.loan.service, lent.loan.interest, strict=True):
        assert interest == approx(debt["rate"] * owed, abs=1e-8)
        owed += interest - service
    assert owed == approx(0, abs=1e-7) and lent.loan.amount <= debt["max_share"] * lent.capital + 1e-9
    assert lent.min_dscr >= 1.2 - 1e-9 and replace(lent, capital=lent.break_even).flow.npv == approx(0, abs=1e-7)
    solved = [replace(lent, capital=lent.cost_for_target)]
    if lent.price_for_target:
        solved.append(replace(lent, contract=lent.contract.changed(per_kw_year=lent.price_for_target)))
    assert all(approx(lent.target_return, abs=1e-7) in each.equity.rates_of_return for each in solved)


def downside(yearly, life, **terms):
    base = venture([np.mean(yearly)] * life, **terms)
    rows = np.array(yearly, float)[:, None].repeat(life, axis=1)
    return Downside(base, list(range(2021, 2021 + len(yearly))), replace(base.merchant, amounts=rows))


def test_percentiles_are_those_of_all_nine_lives_of_two_years_with_the_loan_held():
    """Sums of two from 10, 20 and 60: 20, 30, 30, 40, 70, 70, 80, 80, 120. The loan is served 15 a year."""
    found = downside([20, 10, 60], 2, capital=50, debt={"rate": 0, "years": 2}, discount_rate=0)
    assert found.at(90) == Measures(approx(10), approx(-30), approx(20), approx(10 / 15))
    assert found.at(50) == Measures(approx(35), approx(20), approx(70), approx(10 / 15))
    assert found.share_short == approx(5 / 9, abs=0.02) and found.yearly_revenue(50) == approx([20, 20])
    year, worst = found.worst
    assert (year, worst.flow.npv, worst.loan.amount, worst.equity.net) == (2022, approx(-30), 30, approx([-20, -5, -5]))


def test_cover_is_tried_on_the_year_that_is_worst_while_the_loan_runs():
    base = venture([20, 100], debt={"rate": 0, "years": 1})
    found = Downside(base, [2021, 2022], replace(base.merchant, amounts=np.array([[5.0, 190], [35, 10]])))
    assert (found.worst[0], found.tightest[0], found.tightest[1].min_dscr) == (2022, 2021, approx(0.5))


def test_two_years_give_no_p90():
    found = downside([10, 30], 1)
    assert found.at(90) is None and found.at(50).revenue == approx(20)


def test_long_life_has_the_spread_of_independent_years():
    yearly = [354, 46, 120, 90, 210]
    found = downside(yearly, 40)
    assert found.at(90).revenue == approx(np.mean(yearly) - 1.2816 * np.std(yearly) / 40**0.5, rel=0.01)
    assert np.array_equal(draws(5, 40)[:, :7], draws(5, 7))


def test_rulebook_accredits_each_year_by_its_own_classes_and_the_faded_duration():
    """PJM credits 4 h with 59% from June 2025, 50% from June 2026 and at last 57%; a shorter plant is derated."""
    terms, plant = Finance(years=7, accreditation="rulebook", capacity_payment=100), Plant(preset="battery")
    dated = terms.accredited_by(rulebook("pjm"), plant, 2025)
    assert dated.accredited_shares == approx([0.59, 0.5, 0.58, 0.59, 0.57, 0.57, 0.57])
    assert cash_flow(0, 0, dated.changed(capacity_fade=0.1)).operating("capacity")[:3] == approx([59, 45, 58 * 0.81])
    assert terms.accredited_by(rulebook("pjm"), Plant(preset="conventional-caes"), 2025).accredited_shares[0] == 0.78
    for book, said in ((rulebook("ercot"), "accredits no storage"), (None, "No rulebook")):
        with pytest.raises(InputError, match=said):
            terms.accredited_by(book, plant, None)
