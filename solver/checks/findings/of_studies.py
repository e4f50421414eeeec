"""Findings about a study as a whole, and about a stored result."""

from collections.abc import Iterable

from solver.checks.findings.finding import Code, Finding
from solver.checks.findings.of_inputs import of_inputs
from solver.finance.components import SCALES, Component
from solver.inputs.case import Case


def of_components(components: Iterable[Component]) -> list[Finding]:
    priced = {"base", *(each.scales_with for each in components if each.cost)}
    free = " or the ".join(label.lower() for scale, label in SCALES.items() if scale not in priced)
    return [Code.FREE_COMPONENT.found(f"No cost follows the {free}, so more of it always pays.")] if free else []


def of_rival(name: str, case: Case) -> list[Finding]:
    """Of the gas price and the heat rate of a plant that a study sets beside the scenario's."""
    return [
        each if each.input == "gas" else each.changed(text=f"{name}: {each.text}", input=name)
        for each in of_inputs(case)
        if each.input in ("gas", "plant.heat_rate_kj_per_kwh")
    ]


def uneven_years(lacks: str, basis: str) -> Finding:
    return Code.UNEVEN_YEARS.found(f"The locations cover different days: {lacks}. {basis}")


def mixed_stages(real_time: str) -> Finding:
    return Code.MIXED_STAGES.found(f"The locations are not like for like: only {real_time} on real-time prices.")


def dates_flattened(field: str) -> Finding:
    return Code.DATES_FLATTENED.found(
        f"'{field}' changes by date in the scenario. Each row puts one value on every day, so none is the scenario's."
    )


def method_left_out(method: str, why: str) -> Finding:
    return Code.METHOD_LEFT_OUT.found(f"{method} is left out. {why}")


def result_dropped(name: str, failed_audit: bool) -> Finding:
    why = "no longer passes the audit" if failed_audit else "cannot be read"
    return Code.RESULT_DROPPED.found(f"The stored result of '{name}' {why}, so it is out of date and was dropped.")
