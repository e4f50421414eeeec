"""From each sheet of each file to blocks in the product's units: by its publisher's layout, or else by guesses."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from caesgui.prices.guessing.any_table import read_custom
from caesgui.prices.guessing.guesses import guess, is_evident, signature
from caesgui.prices.guessing.header import find_header
from caesgui.prices.import_options import POWER_UNITS, ImportOptions, Question, Sample, assignments
from caesgui.prices.layouts import layout_of
from caesgui.prices.obedience import Ledger, hold_to_layout, in_one_currency, in_stage
from caesgui.prices.parsing.amounts import in_product_units
from caesgui.prices.parsing.blocks import Block, Layout
from caesgui.prices.parsing.missing_marks import without_marks
from caesgui.prices.parsing.numbers import is_number
from caesgui.prices.reading.containers import sheets_in
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.reading.text import key_of, listed
from caesgui.prices.reading.unpacker import Source
from solver.errors import InputError, located
from solver.inputs.series_kinds import kind_of

_UNKNOWN = "This layout is not known, so please check our guesses."


@dataclass(frozen=True)
class Asking:
    """There is a user to ask. A table that would be read by guesses raises a Question until it has an answer."""

    answers: Mapping[str, ImportOptions] = field(default_factory=dict)  # by Sample.signature
    about_all: bool = False  # so does any other
    only: str | None = None  # the signature of the only tables to read


@dataclass(frozen=True)
class _Found:
    """A sheet that is to be read."""

    sheet: Sheet
    path: Path
    owner: Hashable  # of its options
    signature: str
    header: int | None
    layout: Layout | None


@dataclass
class SheetReader:
    shared: ImportOptions
    asking: Asking | None
    products: Collection[str]
    publishers: dict[str, None] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)
    sample: Sample | None = None  # of the first sheet that was read
    _blocks: list[Block] = field(default_factory=list)
    _gas_alone: list[tuple[_Found, list[Block], Sample]] = field(default_factory=list)
    _with_power: set[Hashable] = field(default_factory=set)  # the owners of options whose files have power prices
    _ledger: Ledger = field(default_factory=Ledger)
    _notes: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def read(self, source: Source, path: Path, options: ImportOptions, progress: Callable[[float], None]) -> None:
        answers = self.asking.answers if self.asking else {}
        found = self._sheets(source, path, options, progress)
        for each in found:  # an answer may name another sheet or encoding, and is then for all that those give
            answer = answers.get(each.signature)
            if answer and (answer.sheet, answer.encoding) != (options.sheet, options.encoding):
                found = self._sheets(source, path, answer, progress, each.signature)
                break
        for each in found:
            if not self.asking or self.asking.only in (None, each.signature):
                with located(each.sheet.name):
                    self._read(each, answers.get(each.signature))

    def _sheets(
        self, source: Source, path: Path, options: ImportOptions, progress: Callable[[float], None], answered: str = ""
    ) -> list[_Found]:
        """Where a workbook has sheets of a known layout, its other sheets are taken to be notes."""
        with located(source.name):
            sheets = sheets_in(source, options, progress)
        known = [_known_header(sheet) for sheet in sheets]
        may_be_notes = len(sheets) > 1 or (not source.chosen and not source.name.lower().endswith(".csv"))
        found = []
        for sheet, layout in zip(sheets, known, strict=True):
            if layout is None and may_be_notes and (any(known) or not _has_a_table(sheet)):
                self.passed_over.append(sheet.name)
                continue
            header = layout[0] if layout else find_header(sheet)
            own = answered or signature(sheet, -1 if header is None else header, is_known=bool(layout))
            owner = own if self.asking and own in self.asking.answers else id(options)
            found.append(_Found(sheet, path, owner, own, header, layout[1] if layout else None))
        return found

    def _read(self, found: _Found, answer: ImportOptions | None) -> None:
        sheet, layout = found.sheet, found.layout
        sheet.options = chosen = answer or sheet.options

        def sample() -> Sample:
            return Sample(sheet.name, sheet.head, found.signature, chosen, layout is None, found.path, sheet.tabs)

        try:
            if (header := found.header if layout or not answer else find_header(sheet)) is None:
                raise InputError(
                    "No table of prices was found.", "Check that it is a price file, and that it has rows of data."
                )
            doubt = None
            if layout is None and (answer is None or not (answer.time_column or answer.columns)):
                chosen, doubt = guess(sheet, header, self.products)
            elif layout is None:
                chosen = chosen.changed(header_row=header + 1)
            if doubt:
                raise doubt
            if self.asking and answer is None and (self.asking.about_all or not (layout or is_evident(chosen))):
                raise Question("Check how the file is read." if layout or is_evident(chosen) else _UNKNOWN)
            blocks = (
                self._of_layout(sheet, layout, header)
                if layout
                else list(read_custom(sheet, chosen, self.products, bool(answer)))
            )
            self.sample = self.sample or sample()
            if _has_power(blocks):
                self._with_power.add(self._unit_owner(found))
            if sheet.options.unit in POWER_UNITS and not _has_power(blocks):
                self._gas_alone.append((found, blocks, sample()))
            else:
                self._settle(found, blocks, sample())
        except InputError as error:
            if self.asking is None or not (isinstance(error, Question) or answer or self.asking.about_all):
                raise
            raise _about(error, sample()) from None

    def _unit_owner(self, found: _Found) -> Hashable:
        return None if found.sheet.options.unit == self.shared.unit else found.owner

    def _of_layout(self, sheet: Sheet, layout: Layout, header: int) -> list[Block]:
        self.publishers[layout.name] = None
        table = layout.gather(sheet, header).chosen_rows()
        blocks = list(layout.read(table))
        if table.unused:
            sheet.notes.append(f"These columns were not needed: {listed(table.unused, 30)}.")
        hold_to_layout(table, header, blocks)
        return blocks

    def _settle(self, found: _Found, blocks: list[Block], sample: Sample) -> None:
        sheet = found.sheet
        blocks = sorted(in_stage(blocks, sheet), key=lambda block: block.kind != "energy")
        blocks = in_one_currency([in_product_units(without_marks(block, sheet), sheet) for block in blocks], sheet)
        if any(block.kind == sheet.options.series for block in blocks):
            sheet.heed("series")
        self._ledger.enter(sheet, self.shared, found.owner, sample)
        self._blocks += blocks
        for note in sheet.all_notes:
            alike = self._notes.setdefault(re.sub(r"\d[\d,]*|such as '.*'", "", note), {})
            alike.setdefault(sheet.name, []).append(note)

    def finish(self) -> list[Block]:
        """A unit of MWh or kWh is meant for a file of gas only if no other has power prices, which shows only now."""
        for found, blocks, sample in self._gas_alone:
            found.sheet.has_unit_for_gas = self._unit_owner(found) not in self._with_power
            with located(found.sheet.name):
                try:
                    if not found.sheet.has_unit_for_gas and any(each.kind == "gas" for each in blocks):
                        found.sheet.notes.append("The unit is taken to be the power prices'; gas has gas_unit.")
                    self._settle(found, blocks, sample)
                except Question as question:
                    raise _about(question, sample) from None
        self._ledger.close()
        return self._blocks

    def summary(self) -> list[str]:
        """Notes of several sheets that differ only in their figures are given once, with a count of the rest."""
        notes = []
        for alike in self._notes.values():
            name, own = next(iter(alike.items()))
            notes += [f"{name}: {note}" for note in own]
            notes[-1] += f" (Likewise in {len(alike) - 1:,} more.)" * (len(alike) > 1)
        return notes


def _about(error: InputError, sample: Sample) -> Question:
    question = error if isinstance(error, Question) else Question(error.cause, error.remedy, place=error.place)
    question.sample = sample
    return question


def _has_power(blocks: list[Block]) -> bool:
    return any(block.kind != "gas" and kind_of(block.kind, not block.is_custom).is_money for block in blocks)


def _known_header(sheet: Sheet) -> tuple[int, Layout] | None:
    """Naming one of a table's columns overrules its layout."""
    named = {key_of(name) for name in assignments(sheet.options)}
    for number, row in enumerate(sheet.rows_at_top()):
        if any(row) and (layout := layout_of(tuple(row))):
            return None if named & {key_of(cell) for cell in row} else (number, layout)
    return None


def _has_a_table(sheet: Sheet) -> bool:
    return sum(any(map(is_number, row)) for row in sheet.head) >= min(12, max(len(sheet.head) // 2, 2))
