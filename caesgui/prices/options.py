"""What the user can tell the importer, and how it asks."""

import codecs

from pydantic import field_validator

from caesgui.prices.clock import zone
from solver.errors import InputError
from solver.fields import Model, spec


class ImportOptions(Model):
    """Each is a field of the import dialog, a flag and a case-file key. Empty means: work it out, or ask."""

    timezone: str | None = spec(
        "Time zone",
        None,
        help="The market's clock: a name such as America/Chicago, or a fixed offset such as -08:00.",
        refers="timezone",
        blank="from the file",
    )
    currency: str | None = spec(
        "Currency", None, help="For files that name none, such as EUR.", blank="from the file", max_length=8
    )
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
        blank="Work it out",
    )
    overlaps: str | None = spec(
        "Conflicts",
        None,
        help="What to do where two rows give different values for one time.",
        choices={"first": "Keep the first", "last": "Keep the last", "blank": "Leave a gap"},
        blank="Stop and report",
    )
    encoding: str | None = spec(
        "Text encoding",
        None,
        help="For files that are not Unicode, such as cp1250.",
        blank="work it out",
        advanced=True,
    )

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name:
            zone(name)
        return name or None

    @field_validator("currency")
    @classmethod
    def _upper_case(cls, code: str | None) -> str | None:
        return code.strip().upper() or None if code else None

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"text".decode(codecs.lookup(name or "ascii").name, errors="replace")
        except (LookupError, ValueError):
            raise InputError(f"'{name}' is not a text encoding.", "Give one such as cp1252.") from None
        return name or None


class Question(InputError):
    """The file does not settle something that the import option `option` can."""

    option = ""


def ask(option: str, cause: str, remedy: str, place: str = "") -> Question:
    question = Question(cause, f"{remedy} (--{option.replace('_', '-')}, or {option} in a case file).", place=place)
    question.option = option
    return question
