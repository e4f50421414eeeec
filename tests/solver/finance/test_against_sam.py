"""The figures are those of PySAM 7.1.1's single-owner model, as benchmarks/pysam_check.py prints them."""

from dataclasses import replace

import numpy as np
import pytest

from tests.sam_terms import TERMS, figures

# Debt per kW, least DSCR, project IRR and equity IRR. SAM was given our straight line, with a whole first year.
SAM = {
    "Toll, no tax": (982.814379, 1.3, 0.07283337, 0.10596341),
    "Toll, tax, straight line": (982.814379, 1.3, 0.05962539, 0.09965387),
    "Toll, tax, MACRS 5, 10-year loan": (625.919853, 1.3, 0.06749750, 0.07630081),
    "Toll, tax, MACRS 15, 10-year loan": (625.919853, 1.3, 0.06173283, 0.06654021),
    "Merchant, tax, 12-year loan": (576.573094, 2.0, 0.08445135, 0.10075170),
    "Toll, at the gearing cap": (720.0, 2.434843, 0.09635205, 0.15801743),
}


@pytest.mark.parametrize("name", SAM)
def test_debt_cover_and_returns_are_those_of_sam(name):
    assert figures(TERMS[name]) == pytest.approx(SAM[name], abs=1e-6)


def test_returns_with_a_credit_are_those_of_sam_once_it_is_paid_a_year_later():
    venture = TERMS["Toll, tax, MACRS 5, 30% credit"]
    late = {"credit": np.roll(venture.flow.lines["credit"], 1)}
    rates = [replace(flow, lines=flow.lines | late).irr for flow in (venture.flow, venture.equity)]
    assert rates == pytest.approx([0.11175047, 0.17412224], abs=1e-6)


def test_debt_passes_that_of_sam_by_its_negative_service_in_a_year_of_loss():
    loss = 20 * 1.025**3 - 5  # in year 4
    assert TERMS["Merchant, with a year of loss"].loan.amount == pytest.approx(
        527.990400 + loss / 2 / 1.065**4, abs=1e-6
    )
