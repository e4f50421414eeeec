"""Scenarios side by side: their figures, and their inputs with those that differ marked."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from caesgui.pages.overview_page import MEASURES
from caesgui.pages.parts import Column, Page, Table, Text, unit
from caesgui.scenarios.scenario import SECTIONS, Setup
from solver.analysis.appraisal import Appraisal
from solver.errors import InputError
from solver.fields import Model, Spec, specs

_LONGEST_TEXT = 70  # of a list, in letters


class _Input(NamedTuple):
    label: str
    value: Any  # which decides whether two differ, since their texts are cut short
    text: str
    is_default: bool = False


def _text(value: Any, field: Spec, names: dict[str, str]) -> str:
    if value is None or value == ():
        return "none" if field.many else "–" if field.blank in ("", "YYYY-MM-DD") else field.blank
    if isinstance(value, tuple):
        text = ("; " if isinstance(value[0], Model) else ", ").join(_text(each, field, names) for each in value)
        return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}… ({len(value)} in all)"
    if isinstance(value, Model):
        given = ((value.at(key), own) for key, own in specs(type(value)).items())
        return " ".join(_text(each, own, names) for each, own in given if each is not None)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return Column("", percent=field.percent).text(value)
    return {**(field.choices or {}), **(names if field.refers in ("products", "rulebooks") else {})}.get(
        value, str(value)
    )


def _as_solved(setup: Setup, section: str) -> Model:
    """With what is left to the technology filled in: two blanks may stand for different values."""
    found: Model = setup.section(section)
    if section == "operation":
        return setup.scenario.operation.for_plant(setup.plant)
    with suppress(InputError):
        return setup.lifelong if section == "finance" else found
    return found


def _inputs(setup: Setup, currency: str) -> Iterator[tuple[str, _Input]]:
    scenario, data = setup.scenario, setup.data
    names = setup.product_list.sold_labels | ({book.key: book.name} if (book := scenario.rulebook) else {})
    yield "data", _Input("Price data", data.digest, data.label)
    models = {name: (title, _as_solved(setup, name)) for name, (title, _) in SECTIONS.items()}
    models |= {f"products.{key}": (setup.product_list.label(key), each) for key, each in scenario.products.items()}
    for section, (title, model) in models.items():
        for key, field in specs(type(model)).items():
            given = model.at(key)
            if field.counts_in(model) and not (section.startswith("products.") and given == field.default):
                text = _text(given, field, names)
                is_amount = isinstance(given, int | float) and not isinstance(given, bool)
                text = f"{text} {unit(field.unit, currency)}".strip() if is_amount else text
                is_money = "¤" in field.unit and bool(given)
                value = book if field.refers == "rulebooks" else (given, currency) if is_money else given
                label = field.label if field.label.startswith(title) else f"{title}: {field.label}"
                yield f"{section}.{key}", _Input(label, value, text, given == field.default)


def _currency(setup: Setup) -> str:
    with suppress(InputError):
        return setup.case.market.currency
    return setup.data.info.currency


def _told_apart(cells: list[_Input]) -> list[str]:
    """Values that differ never read alike."""
    texts = []
    for cell in cells:
        alike: list[Any] = []
        for other in cells:
            alike += [other.value] * (other.text == cell.text and other.value not in alike)
        texts.append(cell.text + f" (version {alike.index(cell.value) + 1})" * (len(alike) > 1))
    return texts


def inputs_table(setups: Sequence[Setup], only_differing: bool = True) -> Table:
    """A cell is marked where it is not as the first scenario's."""
    found = [dict(_inputs(each, _currency(each))) for each in setups]
    order = [f"{name}.{key}" for name, (_, model) in SECTIONS.items() for key in specs(model)]
    rows: list[list[str]] = []
    marked = set()
    for path in dict.fromkeys(("data", *order, *(path for own in found for path in own))):
        if label := next((own[path].label for own in found if path in own), ""):
            cells = [own.get(path, _Input(label, None, "–")) for own in found]
            differing = [at for at, cell in enumerate(cells, 1) if cell.value != cells[0].value]
            is_switched_off = all(own[path].is_default for own in found if path in own)  # the switch has a row
            if (differing and not (is_switched_off and any(path not in own for own in found))) or not only_differing:
                marked |= {(len(rows), at) for at in differing}
                rows.append([label, *_told_apart(cells)])
    columns = [Column("Input"), *(Column(each.name) for each in setups)]
    note = f"Marked: not as in '{setups[0].name}'." + " All other inputs are the same." * only_differing
    return Table("Inputs that differ" if only_differing else "Inputs", columns, rows, note, differing=marked)


def figures_table(names: Sequence[str], appraisals: Sequence[Appraisal | None]) -> Table:
    """A scenario with no current result has an empty column."""
    rows = [
        [measure.heading, *(measure.text(each) if each else "" for each in appraisals)]
        for measure in MEASURES
        if any(each and measure.of(each) is not None for each in appraisals)
    ]
    is_synthetic = any(each and each.result.case.market.synthetic for each in appraisals)
    title = "Figures" + ", on synthetic prices" * is_synthetic
    return Table(title, [Column("Measure"), *map(Column, names)], rows)


def differences_page(setups: Sequence[Setup], only_differing: bool = True) -> Page:
    table = inputs_table(setups, only_differing)
    return [table if table.rows else Text("These scenarios have the same inputs.")]


def comparison_page(
    setups: Sequence[Setup], appraisals: Sequence[Appraisal | None], only_differing: bool = True
) -> Page:
    figures = figures_table([each.name for each in setups], appraisals)
    return differences_page(setups, only_differing) + [figures] * bool(figures.rows)
