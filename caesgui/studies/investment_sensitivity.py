"""A sensitivity study that measures the investment: its NPV, its break-even, its returns or its loan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from caesgui.pages.parts import Chart, Column, Line, Page, Text, unit
from caesgui.scenarios.scenario import Setup
from caesgui.studies.appraisals import appraise_all
from caesgui.studies.context import Context, described, in_labels, varied
from caesgui.studies.points import Frame, Trial, frame
from caesgui.studies.side_by_side import LOCATION, are_several, curves, where
from caesgui.studies.study import table_of
from caesgui.studies.tornado import tornado
from solver.errors import InputError
from solver.fields import Model, Spec, specs
from solver.finance.terms import COST_KEYS

COST = "finance.capital_cost_per_kw"
MEASURES = {
    "npv": "NPV",
    "break_even_per_kw": "Break-even",
    "project_irr": "Project IRR",
    "debt": "Debt",
    "min_dscr": "Least cover",
    "equity_irr": "Equity IRR",
}
_MAIN = {
    "finance": "discount_rate growth inflation om_fraction fixed_om_per_kw_year capacity_payment tax_rate tax_credit "
    "capacity_fade replacement_fraction",
    "outlook": "revenue_factor energy_factor spread_factor reserves_factor gas_factor",
    "contract": "per_kw_year share escalation upside_share",
    "debt": "rate dscr_contracted dscr_merchant max_share",
}


@dataclass(frozen=True)
class Variant(Trial):
    field: str  # empty for the scenario itself; after a ± in the tornado
    x: float  # the field's value, or in the tornado the way that it moves


def measure_columns(per_kw: str) -> dict[str, Column]:
    looks: dict[str, tuple[Any, ...]] = {
        "project_irr": ("", 2, True),
        "equity_irr": ("", 2, True),
        "min_dscr": ("×", 2),
    }
    return {key: Column(label, *looks.get(key, (per_kw, 0))) for key, label in MEASURES.items()}


def main_terms(setup: Setup) -> list[str]:
    """The paths of those that are in use."""
    sections: list[tuple[str, Model, str]] = [
        (name, setup.section(name), key) for name, keys in _MAIN.items() for key in keys.split()
    ]
    return [f"{name}.{key}" for name, own, key in sections if own.at(key) and specs(type(own))[key].counts_in(own)]


def costing(per_kw: float) -> dict[str, Any]:
    """The changes that make this the whole capital cost, in the prices' money, wherever it came from before."""
    return {f"finance.{key}": () if key == "components" else None for key in COST_KEYS} | {COST: per_kw}


def appraised_rows(context: Context, variants: Sequence[Variant], measure: str | None) -> Frame:
    """A place's first variant is the scenario itself. The tornado's are the study's own doing, and are not heard."""
    setups = (
        (", ".join(filter(None, (each.place, described(varied(each))))), context.setup(each.point)) for each in variants
    )
    found = appraise_all(setups, len(variants), context.runner)
    if measure and all(each.figures[measure] is None for each in found):
        remedy = "Give the scenario a capital cost, and for a lender's figure a loan; or choose another measure."
        raise InputError(f"No case has a figure for '{MEASURES[measure]}'.", remedy, key="measure")
    for variant, each in zip(variants, found, strict=True):
        if not variant.field.startswith("±"):
            context.remarks.hear(
                variant.subject, () if variant.field else each.remarks, each.findings, in_labels(varied(variant))
            )
    rows = frame((variant, each.figures) for variant, each in zip(variants, found, strict=True))
    return rows.drop(columns="currency").astype(dict.fromkeys((*MEASURES, "capital_cost_per_kw"), float))


def investment_page(
    rows: Frame, measure: str | None, field: Spec, swing: float, currency: str, label_of: Callable[[str], str]
) -> Page:
    measure = measure or ("npv" if rows.npv.notna().any() else "break_even_per_kw")
    columns = measure_columns(unit("¤/kW", currency))
    shown, is_moved = columns[measure], rows.field.str.startswith("±")
    several = are_several(rows)
    # The scenario's own figure is each location's first, and stays blank if it has none.
    unmoved = (
        rows.location.map(rows[rows.field == ""].set_index("location")[measure]) if several else rows[measure].iloc[0]
    )
    swept, moves = rows[~is_moved & (rows.field != "")], rows.assign(value=rows[measure] - unmoved)[is_moved]
    own = Column(field.label, unit(field.unit, currency), percent=field.percent)
    reach = moves.value.abs().groupby(moves.field).transform("max")
    base = shown.text(rows[measure].iloc[0]) or "none"
    change = replace(shown, label=f"Change in {shown.label}" + f" from {base}" * (not several), digits=2)
    note = "Every other field is held, and any loan is sized again. The cost follows the plant as its source has it."
    moves = moves[(reach > 1e-9) & moves.value.notna()]
    chart, figures = tornado(moves, swing, change, lambda path: "Capital cost" if path == COST else label_of(path))
    title = f"{shown.label} against {field.label.lower()}"
    page: Page = [
        *where(rows),
        curves(swept, title, (own.axis, shown.axis), "x", measure)
        if several
        else Chart(
            title, own.axis, shown.axis, [Line("", swept.x, swept[measure], "net", "marked", list(swept.point))]
        ),
        chart,
        table_of(
            swept,
            f"Sensitivity to {field.label.lower()}",
            (LOCATION if several else {})
            | {"x": own}
            | {key: each for key, each in columns.items() if swept[key].notna().any()},
            note,
        ),
        figures,
    ]
    lacking = rows[measure].isna().sum()
    return (
        [*page, Text(f"Left out of the charts, as having no single {shown.label}: {lacking} of the cases.")]
        if lacking
        else page
    )
