"""Findings about a ladder as a whole."""

from solver.checks.findings.finding import Code, Finding


def uneven_rungs(rung: str, before: str, hours: float, hours_before: float, hours_apart: float) -> Finding:
    return Code.UNEVEN_RUNGS.found(
        f"'{rung}' and '{before}' are not on the same steps, so not like for like: they cover {hours:,g} and "
        f"{hours_before:,g} hours, of which {hours_apart:,g} are in only one."
    )


def above_no_hindsight(counted: str, excess: str, earned: str) -> Finding:
    return Code.ABOVE_NO_HINDSIGHT.found(
        f"At these prices the finance counts on {counted} per kW-yr, which is {excess} more than the {earned} "
        "that the plant earns without hindsight."
    )


def projected_above_no_hindsight(share: str, kept: str, earned: str, with_hindsight: str) -> Finding:
    """In shares, since what the finance counts on is then of other years than the rungs."""
    return Code.ABOVE_NO_HINDSIGHT.found(
        f"The finance counts on {share} of the merchant revenue with hindsight. On the prices' own years, a plant "
        f"without hindsight keeps {kept}: {earned} per kW-yr against {with_hindsight}."
    )


def ladder_dropped(name: str) -> Finding:
    return Code.RESULT_DROPPED.found(f"The stored ladder of '{name}' cannot be read, and was dropped.")
