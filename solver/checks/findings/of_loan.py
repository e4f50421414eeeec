"""Findings about the loan and the downside. Every threshold is our own judgement."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from solver.checks.findings.finding import Code, Finding
from solver.finance.contract import FLOOR
from solver.finance.downside import Downside
from solver.finance.venture import Venture
from solver.inputs.market import Year

_SHOWN = 0.5  # per kW: less does not show in an NPV


def of_price_cases(cases: Mapping[str, Venture]) -> Iterator[Finding]:
    """They are given from low to high."""
    for (lower, one), (higher, other) in pairwise(cases.items()):
        if (more := one.flow.npv - other.flow.npv) > _SHOWN:
            yield Code.CASES_REVERSED.found(
                f"The {lower} case is worth {more:,.0f} per kW more than the {higher} one: storage earns from the "
                "spread, and pays for its losses at the mean price."
            )


def of_downside(downside: Downside, undrawn: Sequence[tuple[Year, float]]) -> Iterator[Finding]:
    if len(downside.years) < 2:
        return
    for year, counted in undrawn:
        yield Code.UNDRAWN_YEAR.found(
            f"The base case rests on {year.label}, at {counted:,.2f} per kW-yr, and the downside leaves it out as too "
            "short. So P50 and P90 cannot be set against the base case."
        )
    if downside.venture.contract.kind == FLOOR and (more := downside.floor_adds) > _SHOWN:
        yield Code.FLOOR_ON_MEAN.found(
            f"The floor is set against the mean year. Set against each historical year it adds {more:,.0f} per kW more "
            "to the NPV, as it does in P50 and P90."
        )


def of_loan(venture: Venture, downside: Downside | None, is_on_hindsight: bool) -> Iterator[Finding]:
    if not (loan := venture.loan) or not loan.amount:
        return
    if (given := loan.amount / venture.capital + venture.finance.tax_credit) >= 1 - 1e-9:
        yield Code.NO_EQUITY.found(
            f"The loan and the investment credit come to {given:.0%} of the cost, so equity has nothing left in the "
            "plant once it runs, and its rate of return means little."
        )
    short = loan.years_without_cash(venture.flow)
    if (years := np.union1d(np.flatnonzero(loan.interest > loan.service + 1e-9 * loan.amount) + 1, short)).size:
        when = f"year {years[0]}" + f" and {len(years) - 1} more" * (len(years) > 1)
        yield Code.LOAN_GROWS.found(
            f"In {when} the debt service does not pay the interest, so the loan grows."
            + " In a year without cash nothing is due, and the least cover leaves it out." * bool(short.size)
        )
    if (
        is_on_hindsight
        and venture.finance.captured_share == 1
        and venture.flow.operating("revenue")[loan.service > 0].any()
    ):
        yield Code.LENT_ON_HINDSIGHT.found("The loan is sized on merchant revenue that needs perfect foresight.")
    if downside is None:
        return
    if shortfall := downside.shortfall:
        year, cover = shortfall
        yield Code.COVER_FAILS.found(f"In a year like {year} the cash covers only {cover:.2f} of the debt service.")
    if not downside.has_p90:
        count = len(downside.years)
        yield Code.FEW_YEARS.found(
            f"The loan rests on {count} historical {'years' if count > 1 else 'year'}: too few for a P90."
        )
