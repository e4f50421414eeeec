"""Columns of text that sort a table's rows: by stage, by unit, by series and by location."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from caesgui.prices.guessing.header import Statement, is_date
from caesgui.prices.guessing.headings import Meaning, has, meaning_of
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.numbers import is_number
from caesgui.prices.parsing.units import is_only_a_unit, unit_in
from caesgui.prices.parsing.words import is_only_a_stage, phrase_of
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Table
from caesgui.prices.reading.text import key_of, listed
from solver.inputs.market import Ints
from solver.inputs.series_kinds import is_reserve, series_name

_MOST_GROUPS = 40
_SAMPLED_ROWS = 200_000
_LEAST_REPEATS = 0.06  # of the rows; the autumn's repeated hour makes fewer, even in a single day
_SERIES = r"(data|xml)?(variable|series|metric|item|dataitem|quantity|measure|component)(name)?"
_UNITS = r"(price)?(units?|uom|einheit|currency)(ofmeasure|name|code)?"
_STEPS = r"resolution.*|aufl.sung|granularity|frequency|duration.*|(interval|period)(length|minutes)|mtulength"
_STEP = r"(pt?)?\d+[mh]|\d+min(ute)?s?|(half|quarter)?hour(ly)?"
FLAG = r"y|n|yes|no|true|false|0|1|"


@dataclass(frozen=True)
class Group:
    """Rows that the text columns say the same of."""

    table: Table
    said: tuple[Statement, ...] = ()
    kind: str = ""  # if a column names their series
    label: str = ""  # and how


def names_series(heading: str, labels: Sequence[str]) -> bool:
    """Whether a column says of each row which series it is of, as one with LMP, MCC and MLC does."""
    meanings = [_meaning(label) for label in dict.fromkeys(labels)]
    if re.fullmatch(_SERIES, key_of(heading)):
        return any(each.kind or each.is_component for each in meanings)
    has_parts = any(each.is_component for each in meanings)
    plain = [each for each in meanings if each.kind and not each.rest]
    return any(is_reserve(each.kind) or each.is_whole or (has_parts and each.kind == "energy") for each in plain)


def _meaning(label: str) -> Meaning:
    return meaning_of("total price" if key_of(label) == "total" else label)


def text_columns(table: Table, taken: Collection[int]) -> list[int]:
    """Those that are not yet for anything, and hold words or name a resolution."""

    def is_text(at: int) -> bool:
        cells = [cell for cell in top.cells(at).to_pylist() if cell.strip()]
        if not cells and key_of(table.names[at]) in ("stage", "market", "unit", "currency"):
            return True
        is_words = 2 * sum(not is_number(cell) and not is_date(cell) for cell in cells) > len(cells)
        return is_words or bool(re.fullmatch(_STEPS, key_of(table.names[at])))

    top = table.where(np.arange(len(table)) < 200)
    return [at for at in range(len(table.names)) if at not in taken and is_text(at)]


def groups_of(table: Table, columns: Sequence[int], may_name_series: bool) -> tuple[list[Group], list[int]]:
    """The groups, and those of the text `columns` that made them."""
    groups, used = [Group(table)], []
    for at in columns:
        name, labels = table.names[at], [label for label in table.labels(at).names if label]
        if not 0 < len(labels) <= _MOST_GROUPS:
            continue
        _refuse_forecasts(name, labels)
        is_series = may_name_series and names_series(name, labels)
        is_units = all(map(unit_in if re.fullmatch(_UNITS, key_of(name)) else is_only_a_unit, labels))
        if is_series or is_units or all(map(is_only_a_stage, labels)):
            groups = [each for group in groups for each in _split(group, at, is_series)]
            may_name_series = may_name_series and not is_series
            used.append(at)
    return groups, used


def _refuse_forecasts(name: str, labels: Sequence[str]) -> None:
    """A column of two or three states, one of them a forecast."""
    forecasts = [label for label in labels if has(r"forecast\w*|pre ?dispatch|predicted", phrase_of(label))]
    if 0 < len(forecasts) < len(labels) <= 3 and not re.fullmatch(_SERIES, key_of(name)):
        cause = f"The column '{name}' marks some rows as forecasts: {listed(labels)}."
        raise ask("only_rows", cause, f"Say which are wanted, as in {name}={labels[0]}")


def _split(group: Group, column: int, is_series: bool) -> Iterator[Group]:
    table = group.table
    labels, source = table.labels(column), f"the column '{table.names[column]}'"
    meanings = {label: _meaning(label) for label in labels.names}
    has_whole = any(each.is_whole for each in meanings.values())
    left = []
    for code, (label, meaning) in enumerate(meanings.items()):
        own = group
        if is_series:
            is_part = meaning.is_component or (has_whole and meaning.says_energy and not meaning.is_whole)
            own = replace(group, kind="" if is_part else meaning.kind or series_name(label), label=label)
            if not own.kind or (not meaning.kind and own.kind == "energy"):
                left.append(label or "(blank)")
                continue
        yield replace(own, table=table.where(labels.codes == code), said=(*group.said, (label, source)))
    if left:
        table.sheet.notes.append(f"The rows with {listed(left)} in {source} are no whole price, and were left out.")


def locations_of(
    table: Table, times: Ints, known: Labels | None, columns: Sequence[int]
) -> tuple[Labels | None, list[int]]:
    """Where rows share a time and a `known` location, the text column that tells them apart is part of the location.

    `times` has a number for each row's time. Also gives those of the `columns` that it used.
    """
    rows, used = slice(_SAMPLED_ROWS), []

    def different(places: Labels | None) -> int:
        keys = times[rows].astype(np.int64)
        return len(np.unique(keys if places is None else keys * len(places.names) + places.codes[rows]))

    def joined(at: int) -> Labels:
        return table.labels(at) if known is None else known.pair(table.labels(at), lambda *both: " ".join(both).strip())

    count = len(times[rows])
    columns = [at for at in columns if not all(re.fullmatch(FLAG, key_of(each)) for each in table.labels(at).names)]
    while columns and (repeats := count - different(known)) > _LEAST_REPEATS * count:
        best = max(columns, key=lambda at: different(joined(at)))
        if count - different(joined(best)) > repeats - _LEAST_REPEATS * count:
            break
        name, labels = table.names[best], table.labels(best).names
        if re.fullmatch(_STEPS, key_of(name)) or all(re.fullmatch(_STEP, key_of(label)) for label in labels):
            cause = f"The column '{name}' gives the same times in more than one resolution: {listed(labels)}."
            raise ask("only_rows", cause, f"Say which is wanted, as in {name}={labels[0]}")
        if has(r"products?|services?|ancillary|reserves?", phrase_of(name)):
            raise ask(
                "location_column",
                f"Rows of one time differ in '{name}', which may name places or products: {listed(labels, 6)}.",
                "Give it as the location if they are places; or else take one with only_rows, and say its series",
            )
        table.sheet.notes.append(f"The column '{name}' tells rows of the same time apart, so it names the location.")
        known, columns = joined(best), [at for at in columns if at != best]
        used.append(best)
    return known, used
