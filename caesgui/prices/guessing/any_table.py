"""Reading any table by the user's options and our guesses. The tidy table is the case in which nothing is guessed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from caesgui.prices.guessing.bare_list import list_frame, list_rows
from caesgui.prices.guessing.descriptions import by_stage_in_name, described_by, places_of
from caesgui.prices.guessing.guesses import has_tidy_stamps, is_tidy
from caesgui.prices.guessing.header import DATE_PARTS, Surroundings
from caesgui.prices.guessing.headings import meaning_of, own_kind
from caesgui.prices.guessing.intervals import Timing
from caesgui.prices.guessing.row_groups import Group, groups_of, locations_of, text_columns
from caesgui.prices.guessing.value_columns import kind_in_remarks, unclear
from caesgui.prices.import_options import ImportOptions, ask, assignments
from caesgui.prices.parsing.blocks import Block, Frame
from caesgui.prices.parsing.grids import grid_block, grid_columns
from caesgui.prices.parsing.numbers import is_number, numbers, signs_in
from caesgui.prices.parsing.stamps import dated_rows
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Sheet, Table
from caesgui.prices.reading.text import listed
from caesgui.prices.series import is_known
from solver.errors import InputError
from solver.inputs.market import DAY, Floats
from solver.inputs.series_kinds import KINDS, is_reserve, kind_of, series_name

_IN_PARTS, _SIGN = "year, month and day", "the sign in its cells"


def read_custom(sheet: Sheet, chosen: ImportOptions, wanted: Collection[str], is_seen: bool) -> Iterator[Block]:
    """`wanted` are series beyond our own that are asked for, so that a fault in one stops the import.

    `is_seen` if the options are the dialog's, whose columns may be our own guesses.
    """
    header = (chosen.header_row or 0) - 1
    if header >= len(sheet.head):
        raise InputError(f"There is no row {header + 1} to be the header.", "Give an earlier one.")
    around = Surroundings(sheet, header)
    table = sheet.table(header, around.names)
    sheet.heed("header_row", "time_column", "hour_column", "location_column", "columns")
    reading = _Reading(around, chosen, wanted, bool(sheet.options.columns) and not is_seen)
    parts = [at for each in DATE_PARTS if (at := table.find(each)) is not None]
    if chosen.time_column is None and None not in map(table.find, DATE_PARTS[:2]):
        dates = reduce(lambda one, other: one.pair(other, "{}-{}".format), map(table.labels, parts))
        table = table.with_column(_IN_PARTS, dates.renamed(lambda text: text.strip("-")))
        reading.chosen, reading.used = chosen.changed(time_column=_IN_PARTS), set(parts)
    table = table.chosen_rows()
    yield from reading.bare_list(table) if reading.chosen.time_column is None else reading.dated(table)
    if unused := [name for at, name in enumerate(table.names) if at not in reading.used and _is_there(table, at)]:
        sheet.notes.append(f"These columns were left out: {listed(unused)}.")


def _is_there(table: Table, column: int) -> bool:
    """Separators that trail the rows make columns with no name and no values."""
    return table.names[column] != str(column + 1) or any(table.labels(column).names)


@dataclass
class _Reading:
    around: Surroundings
    chosen: ImportOptions
    wanted: Collection[str]
    is_told: bool  # whether the user has said which column is which
    used: set[int] = field(default_factory=set)

    def dated(self, table: Table) -> Iterator[Block]:
        chosen = self.chosen
        time = table.position(chosen.time_column or "")
        hour, place = (table.position(name) if name else None for name in (chosen.hour_column, chosen.location_column))
        table = dated_rows(table, time)
        self.used |= {at for at in (time, hour, place) if at is not None}
        grid = grid_columns(table.names) if self.around.header >= 0 and hour is None else {}
        if grid and (Timing(table, self.around, time, None, False).stamps.wall % DAY).any():
            grid = {}
        named = {} if grid else self._named(table)
        self.used |= {*grid, *named}
        texts = text_columns(table, self.used)
        heading = table.names[next(iter(named), time)]
        is_generic = list(named.values()) == ["energy"] and not meaning_of(heading).is_whole and not own_kind(heading)
        groups, sorting = groups_of(table, texts, bool(grid) or is_generic)
        if self.is_told and groups and all(group.kind not in ("", "energy") for group in groups):
            table.sheet.heeded.discard("columns")
            table.sheet.overrule("columns", f"Its rows say that they are of {listed([each.kind for each in groups])}")
        self.used |= set(sorting)
        for group in groups:
            timing = Timing(group.table, self.around, time, hour, is_tidy(chosen))
            known = None if place is None else group.table.labels(place)
            places, telling = locations_of(group.table, timing.keys, known, [at for at in texts if at not in sorting])
            if grid:
                yield self._grid(timing, grid, places, group)
            else:
                for frame in timing.frames(places):
                    yield from self._columns(frame, dict.fromkeys(named, group.kind) if group.kind else named, group)
            self.used |= {*telling, *timing.used}

    def bare_list(self, table: Table) -> Iterator[Block]:
        rows = list_rows(table)
        named = self._named(rows)
        self.used |= set(named)
        groups, sorting = groups_of(rows, text_columns(rows, self.used), False)
        if len(groups) > 1:
            raise InputError(
                f"It is a list with no times, whose rows differ in '{rows.names[sorting[0]]}'.", "Split it."
            )
        self.used |= set(sorting)
        for block in self._columns(list_frame(rows), named, groups[0]):
            if block.kind != "gas" and kind_of(block.kind, True).is_money and not (block.unit.per or self.chosen.unit):
                raise ask("unit", f"It is a list of {len(rows):,} values with no times and no unit.", "Say kWh or MWh")
            yield block

    def _named(self, table: Table) -> dict[int, str]:
        chosen = self.chosen
        if named := {table.position(name): kind for name, kind in assignments(chosen).items()}:
            return named
        top = table.where(np.arange(len(table)) < 50)
        spare = (at for at in range(len(table.names)) if at not in self.used)
        numeric = [at for at in spare if any(map(is_number, top.cells(at).to_pylist()))]
        if chosen.time_column is None and len(numeric) == 2 and _counts_rows(table, numeric[0]):
            numeric = numeric[1:]
        if len(numeric) == 1:
            is_unnamed = table.names[numeric[0]] == str(numeric[0] + 1)
            if chosen.series or is_unnamed or chosen.time_column is None:
                return {numeric[0]: chosen.series or kind_in_remarks(self.around)[0] or "energy"}
        if not numeric:
            raise InputError(
                "No column of prices was found.", "Check that it is a price file, and that it has rows of data."
            )
        raise unclear([table.names[at] for at in numeric])

    def _values(self, table: Table, column: int, kind: str) -> Floats | None:
        """None for a column that nobody asked for, and that is empty or turns out not to be of numbers."""
        if kind in KINDS or kind in self.wanted or table.options.columns:
            return numbers(table, column)
        try:
            values = numbers(table, column)
        except InputError as error:
            why = f"{error.place}: {error.cause}"
            table.sheet.notes.append(f"The column '{table.names[column]}' is not all numbers. {why}")
            return None
        return None if np.isnan(values).all() else values

    def _columns(self, frame: Frame, named: dict[int, str], group: Group) -> Iterator[Block]:
        table, chosen = frame.table, self.chosen
        is_stamped = has_tidy_stamps(chosen.time_column, chosen.hour_column)
        has_tidy_core = is_stamped and not table.options.columns and any(own_kind(table.names[at]) for at in named)
        has_power = any(kind == "energy" or is_reserve(kind) for kind in named.values())
        places, read, aliases = places_of(self.around, named), {}, list[str]()
        for column, kind in named.items():
            name = table.names[column]
            if (values := self._values(table, column, kind)) is None or (group.said and np.isnan(values).all()):
                self.used -= set() if group.said else {column}
                continue
            read[name] = kind
            said = [*self.around.of_column(column), *group.said, (signs_in(table, column), _SIGN)]
            block = frame.block(kind, values)
            is_own = is_stamped and (own_kind(name) == kind or not is_known(kind)) and not group.kind
            described = described_by(self.around, block, said, has_power, name, is_guessed=not is_own)
            if place := places.get(column):
                located = block.locations.renamed(lambda own: f"{own} {place}".strip())
                yield replace(described, locations=located)
            else:
                yield from by_stage_in_name(described)
            alias = series_name(name)
            if has_tidy_core and not own_kind(name) and alias not in (*KINDS, *named.values(), *aliases, ""):
                # It was only guessed to be one of ours, so it is kept under its own name too.
                aliases.append(alias)
                yield replace(described, kind=alias, is_guessed=False)
        if kept := [kind for kind in (*read.values(), *aliases) if not is_known(kind)]:
            table.sheet.notes.append(f"These were kept as series that a product can name: {listed(kept)}.")
        if group.kind:
            table.sheet.notes.append(f"Read the rows with '{group.label}' as {group.kind}.")
        elif not is_tidy(chosen):
            table.sheet.notes.append("Read " + listed([f"'{name}' as {kind}" for name, kind in read.items()]) + ".")

    def _grid(self, timing: Timing, grid: dict[int, int], places: Labels | None, group: Group) -> Block:
        table, stamps, clocks = timing.table, timing.stamps, timing.clocks()
        kind = group.kind or self.chosen.series or kind_in_remarks(self.around)[0] or "energy"
        step, marks = int(np.diff(sorted(set(grid.values()))).min()), "end" if min(grid.values()) > 0 else "start"
        if self.chosen.stamps not in (None, marks):
            table.sheet.overrule("stamps", f"The grid's headings are the {marks}s of the intervals")
        table.sheet.notes.append(f"Read a grid of days as {kind}, its headings being the {marks}s of the intervals.")
        starts = {column: seconds - step * (marks == "end") for column, seconds in grid.items()}
        frame = Frame(table, stamps.codes, clocks.written, step // 60, places)
        block = replace(grid_block(frame, stamps.wall[stamps.codes], starts, kind), clock=clocks.market)
        first = next(iter(grid))
        said = [*self.around.of_column(first)[1:], *group.said, *((signs_in(table, at), _SIGN) for at in grid)]
        said.append((table.names[timing.time], "its first heading"))
        return described_by(self.around, block, said, kind != "gas", "", is_guessed=True)


def _counts_rows(table: Table, column: int) -> bool:
    values = numbers(table, column)
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())
