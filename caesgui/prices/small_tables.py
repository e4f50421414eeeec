"""Small tables that fill a field, such as a price index or a list of components."""

from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from caesgui.prices.import_options import ImportOptions, Question
from caesgui.prices.parsing.numbers import is_number, numbers, signs_in
from caesgui.prices.parsing.units import unit_in
from caesgui.prices.reading.containers import sheets_in
from caesgui.prices.reading.sheets import Sheet, Table
from caesgui.prices.reading.text import key_of, trimmed
from caesgui.prices.reading.unpacker import Unpacker
from solver.errors import InputError, located
from solver.fields import Model, Spec, specs
from solver.inputs.products import LIFTED, NONE

Row = TypeVar("Row", bound=Model)
Cells = list[tuple[int, str]]  # texts, each after its line, which counts from 0


def sheets_of(path: Path) -> list[Sheet]:
    sources = list(Unpacker().read(path, True))
    with located(path.name):
        if len(sources) != 1:
            raise InputError("The archive holds several files.", "Unpack the one that is meant.")
        return sheets_in(sources[0], ImportOptions())


def check_currency(text: str, currency: str) -> None:
    stated = unit_in(text)
    is_strange = stated.strange and not stated.strange.isalpha()  # the word before a slash may be the name
    if is_strange or (stated.currencies and currency not in stated.currencies):
        raise InputError(f"'{text[:80]}' is not in {currency}, as the price data is.", f"Convert it to {currency}.")


def amounts(sheet: Sheet, heading: str, cells: Cells) -> tuple[list[float | None], str]:
    """The numbers of one column, None where blank, and the currency sign that they carry."""
    top = [[cell.strip().rstrip("%x×") for cell in row] for row in sheet.head]  # these may show the decimal mark
    table = replace(sheet, rows=top).table_of([heading], [(line, [text]) for line, text in cells])
    try:
        values = numbers(table, 0)
    except Question as error:  # the option that it asks for is not offered here
        remedy = "Leave thousands separators out, or give a decimal one more digit."
        raise InputError(error.cause, remedy, place=error.place) from None
    return [None if np.isnan(value) else float(value) for value in values], signs_in(table, 0)


def ratios(sheet: Sheet, heading: str, cells: Cells, usual_most: float) -> list[float | None]:
    """Shares or factors: 150% is 1.5, and so is 150 under a heading with %. A workbook stores 150% as 1.5, so there
    a column that stays within `usual_most` is taken as it is stored.
    """
    values, sign = amounts(sheet, heading, [(line, text.rstrip("%x×").strip()) for line, text in cells])
    if sign:
        raise InputError(f"The column '{heading}' holds money.", "Give factors, such as 0.5 or 50%.")
    if signed := next((cell for cell in cells if cell[1].startswith("+")), None):
        cause, remedy = f"'{signed[1]}' may be a change, or the factor itself.", "For a fifth more, write 1.2 or 120%."
        raise InputError(cause, remedy, place=f"line {signed[0] + 1}, column '{heading}'")
    bare = [(value, *cell) for value, cell in zip(values, cells, strict=True) if value and cell[1][-1] not in "%x×"]
    says_percent = "%" in heading or "percent" in key_of(heading)
    if says_percent and bare and max(bare)[0] <= usual_most:
        if sheet.delimiter:
            value, line, text = max(bare)
            cause = f"'{text}' may be {value:g}% or {100 * value:g}%."
            raise InputError(cause, "Write % after each number.", place=f"line {line + 1}, column '{heading}'")
        says_percent = False
    return [
        float(f"{value / 100:.12g}")
        if value and (text[-1] == "%" or (says_percent and text[-1] not in "x×"))
        else value
        for value, (_, text) in zip(values, cells, strict=True)
    ]


def read_rows(path: Path, model: type[Row], currency: str = "") -> tuple[Row, ...]:
    """Columns are matched to the model's fields by name if they all can be, and otherwise taken in order. A blank
    cell is its field's default.
    """
    sheets = sheets_of(path)
    with located(path.name):
        table = _table(sheets, model)
        places = _places(table, model)
        texts = {key: trimmed(table.cells(at).to_pylist()) for key, at in places.items()}
        filled = [at for at in range(len(table)) if any(each[at] for each in texts.values())]
        columns = {}
        for key, at in places.items():
            cells = [(table.header_row + 1 + row, texts[key][row]) for row in filled]
            columns[key] = _values(table.sheet, table.names[at], cells, specs(model)[key], currency)
        rows = []
        for at, row in enumerate(filled):
            with located(table.place(row)):
                rows.append(model(**{key: values[at] for key, values in columns.items() if values[at] is not None}))
    return tuple(rows)


def _no_table(model: type[Model]) -> InputError:
    return InputError("No such table was found.", f"Give these columns: {', '.join(specs(model))}.")


def _table(sheets: list[Sheet], model: type[Model]) -> Table:
    head = sheets[0].head if sheets else []
    first = next((at for at, row in enumerate(head) if sum(map(bool, row)) >= min(len(specs(model)), 2)), None)
    if first is None:
        raise _no_table(model)
    if not any(cell[:1].isdigit() or is_number(cell) for cell in head[first]):
        return sheets[0].table(first)
    width = max(len(head[first]), min(len(specs(model)), max(map(len, head))))
    return sheets[0].table(first - 1, [str(at + 1) for at in range(width)])


def _places(table: Table, model: type[Model]) -> dict[str, int]:
    """Each field's column."""
    fields, found = specs(model), dict[str, int]()
    for ending in ("", ".*"):
        for key, field in fields.items():
            at = table.find(key_of(key) + ending, key_of(field.label) + ending)
            if at is not None and at not in found.values():
                found.setdefault(key, at)
    if len(found) not in (len(fields), sum(map(bool, table.names))):
        in_order = dict(zip(fields, range(len(table.names)), strict=False))
        if any(in_order.get(key) != at for key, at in found.items()):
            unknown = next(name for at, name in enumerate(table.names) if name and at not in found.values())
            raise InputError(f"The column '{unknown}' is not known.", _no_table(model).remedy)
        found = in_order
    if any(model.model_fields[key].is_required() for key in fields if key not in found):
        raise _no_table(model)
    return found


def _values(sheet: Sheet, heading: str, cells: Cells, field: Spec, currency: str) -> list[Any]:
    if field.kind not in (int, float):
        return [text or None for _, text in cells]
    if field.percent:
        values = ratios(sheet, heading, cells, 1)
    else:
        values, sign = amounts(sheet, heading, cells)
        if "¤" in field.unit:
            stated, wanted = unit_in(heading), unit_in(field.unit.replace("¤", "$"))
            if stated.per not in ("", wanted.per) or stated.scale not in (None, 1):
                raise InputError(f"The column '{heading}' is in another unit.", f"Give it per {wanted.per}.")
            for text in (heading, sign) if currency else ():
                check_currency(text, currency)
    lifts = field.key in LIFTED  # 'none' lifts a rule that a blank leaves in force
    return [NONE if lifts and text.casefold() == NONE else each for each, (_, text) in zip(values, cells, strict=True)]
