"""What the user can tell the importer, and how it asks."""

import codecs
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from math import isfinite
from pathlib import Path

from pydantic import field_validator

from caesgui.prices.clock import zone
from caesgui.prices.currency_names import DOLLARS, SIGNS
from caesgui.prices.series import STAGES, is_known
from solver.errors import InputError, suggest
from solver.fields import Model, spec
from solver.inputs.series_kinds import KINDS, series_name

POWER_UNITS = ("MWh", "kWh")
GAS_UNITS = ("MMBtu", "therm", "GJ", "Mcf", *POWER_UNITS)
NO_MARK = "none"
_MINOR_UNITS = ("GBX", "P", "PENCE", "C", "CT", "CENT", "CENTS", "¢", "ØRE", "ÖRE", "ORE")


def _is_series(kind: str, column: str) -> bool:
    """Any name will do for a product's price, unless it is so near one of ours that it is more likely a slip."""
    if not kind or kind != series_name(kind):
        return False
    return is_known(kind) or kind == series_name(column) or not get_close_matches(kind, KINDS, cutoff=0.75)


class ImportOptions(Model):
    """Each is a field of the import dialog, a flag and a case-file key. Empty means: work it out, or ask."""

    timezone: str | None = spec(
        "Time zone",
        None,
        help="The market's clock: a name such as America/Chicago, or a fixed offset such as -08:00.",
        refers="timezone",
        blank="from the file",
    )
    header_row: int | None = spec(
        "Header row", None, help="The row with the columns' names, counted from 1; 0 if there is none.", ge=0, le=60
    )
    time_column: str | None = spec(
        "Time or date",
        None,
        help="The column of stamps or of dates, by name or number.",
        refers="column",
        blank="None: a bare list",
    )
    hour_column: str | None = spec(
        "Hour", None, help="The column of hours that goes with the dates.", refers="column", blank="None"
    )
    stamps: str | None = spec(
        "Times mark the",
        None,
        help="Whether a time is the start or the end of its interval.",
        choices={"start": "Start of the interval", "end": "End of the interval"},
        blank="Work it out",
    )
    location_column: str | None = spec(
        "Location", None, help="The column that names each row's location.", refers="column", blank="None"
    )
    columns: tuple[str, ...] = spec("Columns", (), help="Which column is which series, as in Price=energy.")
    stage: str | None = spec(
        "Stage", None, help="Which market the prices are from.", choices=STAGES, blank="From the file"
    )
    series: str | None = spec(
        "Grid or list of",
        None,
        help="What a grid of days, a bare list or a lone column holds.",
        choices={key: kind.label for key, kind in KINDS.items()},
        blank="Energy prices",
        advanced=True,
    )
    unit: str | None = spec(
        "Prices are per",
        None,
        help="The unit of energy and reserve prices; or of gas, if there are no others.",
        choices={name: name for name in (*POWER_UNITS, *GAS_UNITS)},
        blank="Work it out",
    )
    currency: str | None = spec(
        "Currency",
        None,
        help="A code such as EUR: for files that name none, or that give one price in several.",
        blank="from the file",
        max_length=8,
    )
    denomination: str | None = spec(
        "Prices are in",
        None,
        help="Whether the prices are in whole units of the currency, or in its cents, pence or øre.",
        choices={"major": "Whole units", "minor": "Cents, pence or øre"},
        blank="Work it out",
    )
    gas_unit: str | None = spec(
        "Gas is per",
        None,
        help="The unit of gas prices, beside prices of power.",
        choices={name: name for name in GAS_UNITS},
        blank="Work it out",
        advanced=True,
    )
    only_rows: str | None = spec(
        "Only rows with",
        None,
        help="A column and the value that rows must have in it, as in Resolution=PT60M. Join several with ;.",
        blank="all rows",
        advanced=True,
    )
    missing: str | None = spec(
        "Gaps are marked",
        None,
        help=f"The number that stands for a missing value, such as -999; or {NO_MARK}.",
        blank="work it out",
        advanced=True,
    )
    start: date | None = spec(
        "List starts on", None, help="The first day of a bare list.", blank="YYYY-MM-DD", advanced=True
    )
    list_minutes: int | None = spec(
        "Step",
        None,
        "min",
        "For a bare list that is not a whole year, or numbered periods that fill no day.",
        blank="from its length",
        advanced=True,
        ge=1,
        le=60,
    )
    sheet: str | None = spec("Sheet", None, help="Read only this sheet of a workbook.", refers="sheet", blank="All")
    date_order: str | None = spec(
        "Dates",
        None,
        help="How to read 01/02/2024.",
        choices={"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"},
        blank="Work it out",
    )
    decimal: str | None = spec(
        "Decimal mark",
        None,
        help="How to read 1,234.",
        choices={"point": "Point", "comma": "Comma"},
        advanced=True,
        blank="Work it out",
    )
    overlaps: str | None = spec(
        "Conflicts",
        None,
        help="What to do where two rows give different values for one time.",
        choices={"first": "Keep the first", "last": "Keep the last", "blank": "Leave a gap"},
        blank="Stop and report",
        advanced=True,
    )
    encoding: str | None = spec(
        "Text encoding",
        None,
        help="For files that are not Unicode, such as cp1250.",
        refers="encoding",
        blank="Work it out",
    )

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name:
            zone(name)
        return name or None

    @field_validator("time_column", "hour_column", "location_column", mode="before")
    @classmethod
    def _number_as_name(cls, column: object) -> object:
        return str(column) if type(column) is int else column

    @field_validator("columns", mode="before")
    @classmethod
    def _known_series(cls, given: object) -> object:
        """A case file may give them as a table."""
        pairs = [f"{name}={kind}" for name, kind in given.items()] if isinstance(given, dict) else given
        for pair in pairs if isinstance(pairs, list | tuple) else ():
            name, _, kind = str(pair).rpartition("=")
            if not name or not _is_series(kind.strip(), name):
                raise InputError(f"'{pair}' is not a column and a series, as Price=energy is.", suggest(kind, KINDS))
        return pairs

    @field_validator("currency")
    @classmethod
    def _upper_case(cls, code: str | None) -> str | None:
        if code and (code.strip() in ("GBp", "USc") or code.strip().upper() in _MINOR_UNITS):
            raise InputError(f"'{code}' is a minor unit.", "Give the currency's code, and minor as the denomination.")
        code = (code or "").strip()
        named = SIGNS.get(code.lower(), ())
        return named[0] if len(named) == 1 or named == DOLLARS else code.upper() or None

    @field_validator("only_rows")
    @classmethod
    def _columns_and_values(cls, text: str | None) -> str | None:
        if text and not all(each.partition("=")[0].strip() and "=" in each for each in text.split(";")):
            raise InputError(f"'{text}' is not a column and a value.", "Write it like Resolution=PT60M.")
        return text or None

    @field_validator("missing", mode="before")
    @classmethod
    def _number_or_none(cls, given: object) -> str | None:
        text = "" if given is None else str(given).strip().lower()
        try:
            if text in ("", NO_MARK) or isfinite(float(text)):
                return text or None
        except ValueError:
            pass
        raise InputError(f"'{given}' is not a number.", f"Give one such as -999, or {NO_MARK}.")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"text".decode(codecs.lookup(name or "ascii").name, errors="replace")
        except (LookupError, ValueError):
            raise InputError(f"'{name}' is not a text encoding.", "Give one such as cp1252.") from None
        return name or None


@dataclass(frozen=True)
class Sample:
    """The top of a sheet that a question is about."""

    name: str
    head: list[list[str]]
    signature: str  # the same for all sheets that are read alike
    options: ImportOptions  # as given and guessed so far
    is_custom: bool
    path: Path  # the file that holds it
    sheets: tuple[str, ...] = ()  # of its workbook

    def for_all_alike(self, answer: ImportOptions) -> ImportOptions:
        """The answer about this sheet, for others whose titles may be of another length."""
        return answer.changed(header_row=None) if answer.header_row == self.options.header_row else answer


def assignments(options: ImportOptions) -> dict[str, str]:
    """Each column's name, and the series that it holds."""
    return {name.strip(): kind.strip() for name, _, kind in (each.rpartition("=") for each in options.columns)}


class Question(InputError):
    """The file does not settle something that the import option `option` can."""

    option = ""
    sample: Sample | None = None
    hint = ""  # the remedy, for where there is a field to give it in


def flag_of(option: str) -> str:
    return "--" + option.replace("_", "-").removesuffix("s" if option == "columns" else "")


def ask(option: str, cause: str, remedy: str, place: str = "") -> Question:
    question = Question(cause, f"{remedy} ({flag_of(option)}, or {option} in a case file).", place=place)
    question.option, question.hint = option, f"{remedy}."
    return question
