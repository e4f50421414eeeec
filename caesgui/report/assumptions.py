"""A report's tables of inputs, each value with its source."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from caesgui.pages.answer import cost_source
from caesgui.pages.data_page import series_table
from caesgui.pages.parts import Column, Table, rate, unit
from caesgui.prices.series import DataSet
from caesgui.scenarios.scenario import SECTIONS, Setup
from caesgui.studies.study import Study
from solver.analysis.appraisal import Appraisal
from solver.fields import Model, Spec, specs
from solver.finance.outlook import CurveYear, Event
from solver.inputs.bands import Band
from solver.inputs.operation import by_technology
from solver.inputs.plant import Plant
from solver.inputs.presets import LIFE_SOURCE, PLANTS
from solver.inputs.products import Period
from solver.results.result import Result

_ALWAYS_KEY = ("window_hours", "lookahead_hours")  # they bound the hindsight


def _shown(value: Any, field: Spec) -> Any:
    if field.kind is Band:  # they have a table of their own
        return f"Up to {', '.join(rate(band.up_to) for band in value)}"
    if field.kind is CurveYear:
        return f"{len(value)} {'years' if value[1:] else 'year'}, in a table below"
    if isinstance(value, Event):
        cap = "" if value.cap_per_kw is None else f", cap {value.cap_per_kw:g} per kW"
        return f"{value.name}: weight {rate(value.weight)}{cap}"
    if isinstance(value, Model):
        return " ".join(str(part) for part in value.model_dump().values())
    if isinstance(value, tuple):
        return (
            "; ".join(str(_shown(item, field)) for item in value[:40]).replace(".0;", ";") + "; …" * (len(value) > 40)
            or field.blank
            or "none"
        )
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(f"{100 * value:.10g}") if field.percent else value
    return (field.choices or {}).get(value, str(value))


def _field_rows(
    model: Model,
    currency: str,
    sources: dict[str, str] | None = None,
    names: dict[str, str] | None = None,
    unused: Collection[str] = (),
    key_only: bool = False,
) -> list[list[Any]]:
    """`names` has the labels of the products and the rulebook that a field may refer to.

    With `key_only`, a rare field is left out while it has its default.
    """
    rows = []
    for key, field in specs(type(model)).items():
        given = getattr(model, key)
        if (
            given is not None
            and key not in ("name", *unused)
            and (key != "heat_rate_basis" or model.at("burns_gas"))
            and not key.endswith(("_id", "_ids"))
            and not (given == () and (field.advanced or field.needs or field.kind is Period))
            and field.counts_in(model)
            and not (key_only and field.advanced and given == field.default and key not in _ALWAYS_KEY)
        ):
            usual = (field.source or "Default") if given == field.default else "Given"
            source = (sources or {}).get(key, usual)
            shown = _shown(given, replace(field, choices=names) if field.refers in ("products", "rulebooks") else field)
            rows.append([field.label, shown, "%" * field.percent + unit(field.unit, currency), source])
    return rows


_INPUT_COLUMNS = [Column("Input"), Column("Value"), Column("Unit"), Column("Source")]


def preset_table(plant: Plant, currency: str) -> Table:
    title = f"{PLANTS[plant.preset].label}: values and sources" if plant.preset else "Values and sources"
    return Table(title, _INPUT_COLUMNS, _field_rows(plant, currency, plant.sources, unused=["preset"]))


def _rows_by_section(setup: Setup, appraisal: Appraisal, key_only: bool) -> dict[str, list[list[Any]]]:
    case, rows = appraisal.result.case, {}
    names = {each.key: each.label for each in case.services} | (
        {case.rulebook.key: case.rulebook.name} if case.rulebook else {}
    )
    # Where products have terms of their own, a default that none of them takes is no assumption of the run.
    defaults = by_technology(case.plant) if case.rulebook or case.products else ()
    unused = [key for key in defaults if not case.product_list.follows(key)]
    preset = PLANTS.get(case.plant.preset or "")
    for name, (_, model) in SECTIONS.items():
        section = {"operation": case.operation, "finance": setup.finance}.get(name) or setup.section(name)
        typical = case.plant.sources if name == "plant" else {}
        if name == "operation":
            unset = [key for key, given in setup.scenario.operation if given is None]
            usual = by_technology(case.plant)
            typical = {key: preset.source if preset and usual.get(key) else "Default" for key in unset}
        if name == "finance" and setup.scenario.finance.years is None:
            typical = {"years": LIFE_SOURCE}
        if name in ("prices", "plant", "operation", "finance", "solver") or section != model():
            rows[name] = _field_rows(section, case.market.currency, typical, names, unused, key_only)
    if cost := appraisal.cost:
        per_kw = unit("¤/kW", case.market.currency)
        used = ["Capital cost used", round(cost.per_kw, 2), per_kw, cost_source(cost)]
        rows["finance" if key_only else "solver"].append(used)
    return rows


def assumptions_table(setup: Setup, appraisal: Appraisal) -> Table:
    rows = [row for own in _rows_by_section(setup, appraisal, key_only=False).values() for row in own]
    return Table(f"{setup.name}: assumptions", _INPUT_COLUMNS, rows)


def key_assumptions(setup: Setup, appraisal: Appraisal) -> Table:
    """The main inputs, and every other that is not at its default."""
    groups = [(SECTIONS[name][0], own) for name, own in _rows_by_section(setup, appraisal, key_only=True).items()]
    case = appraisal.result.case
    groups += [
        (each.label, _field_rows(case.products[each.key], case.market.currency, unused=["label"], key_only=True))
        for each in case.services
        if each.key in case.products
    ]
    rows = [
        [title * (not at), label, _with_unit(value, own_unit), source]
        for title, own in groups
        for at, (label, value, own_unit, source) in enumerate(own)
    ]
    return Table("Key assumptions", [*map(Column, ("Group", "Input", "Value", "Source"))], rows)


def _with_unit(value: Any, own_unit: str) -> str:
    return f"{Column('').text(value)}{' ' * (not own_unit.startswith(('%', '×')))}{own_unit}".strip()


def curve_tables(setup: Setup, currency: str) -> dict[str, Table]:
    """As they were given, by price case."""
    fields = specs(CurveYear)
    columns = [Column(each.label, unit(each.unit, currency)) for each in fields.values()]
    return {
        name: Table(
            f"{setup.name}: the {name} forward curve", columns, [[each.at(key) for key in fields] for each in curve]
        )
        for name, curve in setup.scenario.outlook.curves.items()
    }


def data_table(data: DataSet, result: Result) -> Table:
    whole = series_table(data)
    keep = [at for at, column in enumerate(whole.columns) if column.label not in ("Min", "Max", "First", "Last")]
    market = result.case.market
    span = f"Counts and means are of each whole series. The run covers {market.stamp(0)} to {market.stamp(-1)}."
    return Table(
        whole.title, [whole.columns[at] for at in keep], [[row[at] for at in keep] for row in whole.rows], span
    )


def settings_table(study: Study, currency: str) -> Table:
    return Table(f"{study.name}: settings", _INPUT_COLUMNS, _field_rows(study, currency))
