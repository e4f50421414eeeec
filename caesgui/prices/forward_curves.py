"""Forward curves from a file or from pasted text, as consultants lay them out. docs/outlook.md has the formats."""

from pathlib import Path
from typing import NamedTuple

from caesgui.prices.curve_entries import Curves, Entry, EntryError, curves_from
from caesgui.prices.curve_headings import (
    BY_YEAR,
    ENERGY,
    FACTORS,
    case_of,
    cases_in,
    check_note,
    check_unit,
    heading_of,
    quantity_of,
)
from caesgui.prices.curve_layouts import Layout, Strip, layout_of, year_in
from caesgui.prices.import_options import ImportOptions
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.reading.text import key_of
from caesgui.prices.small_tables import amounts, ratios, sheets_of
from solver.errors import InputError, located
from solver.finance.outlook import CENTRAL

UNNAMED = ""  # the case of a table that names none; it is then the only one
_USUAL_MOST_FACTOR = 5


class _Column(NamedTuple):
    case: str
    quantity: str
    strip: Strip
    values: list[float | None]


def read_curves(path: Path, currency: str) -> Curves:
    return _curves(sheets_of(path), path.name, currency)


def pasted_curves(text: str, currency: str) -> Curves:
    name = "The pasted table"
    with located(name):
        sheet = Sheet.from_text(name, text.encode(errors="replace"), ImportOptions())
    return _curves([sheet], name, currency)


def _curves(sheets: list[Sheet], name: str, currency: str) -> Curves:
    """A workbook may have a sheet for each case."""
    curves: Curves = {}
    for sheet in sheets:
        with located(sheet.name):
            layout = layout_of(sheet)
            for note in layout.notes:
                with located(f"line {note.line + 1}"):
                    check_note(note.text)
            if not layout.years:
                continue
            check_note(sheet.tab)
            own = _of_sheet(sheet, layout, currency)
            if curves and own and (own.keys() & curves.keys() or UNNAMED in own | curves):
                raise InputError("An earlier sheet has a curve too.", "Keep one, or name them Low, Central and High.")
            curves |= own
    if not curves:
        remedy = f"It needs a column of years and one of energy prices. {BY_YEAR}"
        raise InputError("No table by year was found.", remedy, place=name)
    return curves


def _of_sheet(sheet: Sheet, layout: Layout, currency: str) -> Curves:
    years = []
    for cell in layout.years:
        if (year := year_in(cell.text)) is None:
            cause = f"'{cell.text[:40]}' is not a year." if cell.text else "A year is blank."
            raise InputError(cause, BY_YEAR, place=f"line {cell.line + 1}")
        years.append(year)
    strips = [strip for strip in layout.strips if not strip.is_empty]
    named = next((strip for strip in strips if key_of(strip.heading) in ("case", "scenario", "pricecase")), None)
    notes = [note.text for note in layout.notes] + [sheet.tab]
    columns = [_column(sheet, strip, notes, currency) for strip in strips if strip is not named]
    tables = _by_case(columns, {heading_of(strip.heading)[:2] for strip in layout.strips if strip.is_empty})
    if named and UNNAMED not in tables:
        raise InputError("Both a column and the headings name the cases.", "Keep one of the two.")
    cases = _cases_down(named) if named else [_case_by_title(notes) if UNNAMED in tables else ""] * len(years)
    entries = [
        Entry(case or cases[row], row, {"year": year} | _given(table, row))
        for case, table in tables.items()
        for row, year in enumerate(years)
    ]
    try:
        return curves_from(entries)
    except EntryError as error:
        row, column = error.entry.row, (tables.get(UNNAMED) or tables[error.entry.case]).get(error.key)
        place = f"line {(column.strip.cells if column else layout.years)[row].line + 1}"
        place += f", '{column.strip.heading}' in {years[row]}" if column else ""
        raise InputError(error.cause, error.remedy, place=place) from None


def _given(table: dict[str, _Column], row: int) -> dict[str, float]:
    return {quantity: value for quantity, column in table.items() if (value := column.values[row]) is not None}


def _column(sheet: Sheet, strip: Strip, notes: list[str], currency: str) -> _Column:
    heading, cells = strip.heading, [(cell.line, cell.text) for cell in strip.cells]
    if not heading:
        line, text = next(cell for cell in cells if cell[1])
        remedy = "Give it one, or delete it. A number that holds the separator needs quotation marks."
        raise InputError(f"'{text[:40]}' has no heading.", remedy, place=f"line {line + 1}")
    with located(f"heading '{heading[:60]}'"):
        quantity = quantity_of(heading, notes)
    if quantity in FACTORS:
        values, sign = ratios(sheet, heading, cells, _USUAL_MOST_FACTOR), ""
    else:
        values, sign = amounts(sheet, heading, cells)
    with located(f"heading '{heading[:60]}'"):
        check_unit(quantity, heading, [*notes, sheet.format_sign], currency)
        check_unit(quantity, sign, [], currency)
    return _Column(heading_of(heading).case, quantity, strip, values)


def _by_case(columns: list[_Column], left_blank: set[tuple[str, ...]]) -> dict[str, dict[str, _Column]]:
    """Beside columns that name a case, one that names none is the central case's if the others have their own of that
    quantity, and is otherwise shared by all.
    """
    by_case = {column.quantity for column in columns if column.case}
    tables: dict[str, dict[str, _Column]] = {}
    for column in columns:
        table = tables.setdefault(column.case or (CENTRAL if column.quantity in by_case else UNNAMED), {})
        if (other := table.setdefault(column.quantity, column)) is not column:
            raise InputError(
                f"'{other.strip.heading}' and '{column.strip.heading}' are the same thing.",
                "Head each with its case (low, central or high), or delete one.",
            )
    shared = tables.pop(UNNAMED, {}) if by_case else {}
    tables = {case: shared | table for case, table in tables.items()}
    for case, table in tables.items():
        for quantity in (ENERGY, *sorted(by_case)):
            if quantity not in table and (quantity == ENERGY or (case, quantity) not in left_blank):
                whose = f"The {case} case" if case else "The table"
                raise InputError(f"{whose} has no {quantity} column.", "Add it.")
    return tables


def _cases_down(strip: Strip) -> list[str]:
    """A merged cell is stored in its first row."""
    cases: list[str] = []
    for cell in strip.cells:
        with located(f"line {cell.line + 1}"):
            cases.append(case_of(cell.text) if cell.text or not cases else cases[-1])
    return cases


def _case_by_title(notes: list[str]) -> str:
    named = sorted({case for note in notes for case in cases_in(note)})
    if len(named) > 1:
        raise InputError(f"Its notes speak of the {' and '.join(named)} cases.", "Name the case in each heading.")
    return named[0] if named else UNNAMED
