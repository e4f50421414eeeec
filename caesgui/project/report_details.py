"""What the user chooses and writes for the project's reports."""

from collections.abc import Mapping
from pathlib import Path
from typing import Self

from pydantic import Field

from caesgui.files import explained
from solver.errors import InputError
from solver.fields import Model, spec

APPENDICES = {
    "months": "Revenue by month",
    "years": "Finance year by year",
    "returns": "Other measures of return",
    "machine": "The machine's curves",
    "bids": "A bid without hindsight",
    "products": "The products' terms",
    "inputs": "Every input",
}
LARGEST_LOGO = 2 << 20  # bytes
_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")


def section_key(topic: str, *item_ids: str) -> str:
    """What a section's commentary is kept under. It holds the ids of its scenarios or studies, which no rename changes,
    so that what is said of some never appears under others.
    """
    return f"{'+'.join(sorted(item_ids))}/{topic}"


def owners_and_topic(key: str) -> tuple[list[str], str]:
    item_ids, _, topic = key.rpartition("/")
    return item_ids.split("+") if item_ids else [], topic


def nearest_comment(commentary: Mapping[str, str], key: str) -> str:
    """The last text on this topic for another choice of scenarios, which had some of these."""
    owners, topic = owners_and_topic(key)
    for other, text in reversed(list(commentary.items())):
        theirs, about = owners_and_topic(other)
        if other != key and about == topic and set(owners) & set(theirs) and text.strip():
            return text
    return ""


class ReportDetails(Model):
    title: str | None = spec("Title", None, help="Left out, it says what is reported.", min_length=1, max_length=300)
    client: str | None = spec("Client", None, max_length=300)
    author: str | None = spec("Author", None, max_length=300)
    paper: str = spec("Paper", "A4", choices={"A4": "A4", "Letter": "Letter"})
    appendices: tuple[str, ...] = spec("Appendices", (), choices=APPENDICES)
    commentary: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)
    logo: bytes | None = Field(default=None, exclude=True, repr=False)  # a project file has it as a member of its own

    def with_comment(self, key: str, text: str) -> Self:
        others = {own: said for own, said in self.commentary.items() if own != key}
        return self.changed(commentary=others | ({key: text} if text.strip() else {}))

    def about(self, item_ids: set[str]) -> Self:
        """Without the commentary that is only on other scenarios or studies."""
        owners = {key: owners_and_topic(key)[0] for key in self.commentary}
        kept = {key: self.commentary[key] for key, own in owners.items() if not own or not item_ids.isdisjoint(own)}
        return self.changed(commentary=kept)


def read_logo(path: Path) -> bytes:
    with explained(path, "read"), path.open("rb") as stream:
        content = stream.read(LARGEST_LOGO + 1)
    if not content.startswith(_SIGNATURES):
        raise InputError("It is not a PNG or JPEG picture.", "Save the logo as one.", place=str(path))
    if len(content) > LARGEST_LOGO:
        raise InputError(f"A logo may have {LARGEST_LOGO >> 20} MB at most.", "Save it smaller.", place=str(path))
    return content
