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


def ladder_dropped(name: str) -> Finding:
    return Code.RESULT_DROPPED.found(f"The stored ladder of '{name}' cannot be read, and was dropped.")
