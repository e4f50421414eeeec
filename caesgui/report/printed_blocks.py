"""What a printed report is made of, and how its text looks in every format. Lengths are in points."""

from dataclasses import dataclass
from enum import Enum

from caesgui.pages.answer import Figure
from caesgui.pages.parts import Bars, Chart, Table

FONT = "Arial"
INK, MUTED, ACCENT, AMBER = "#1D2229", "#5F6773", "#0B4F7C", "#7A4A00"
RULE, TINT, MARK = "#D5D9DF", "#E6F1F9", "#FFF3D6"
PAPERS = {"A4": (595.0, 842.0), "Letter": (612.0, 792.0)}
MARGIN = 48.0
GAP = 8.0  # between things that stand side by side
LOGO_BOX = (130.0, 44.0)
PIXEL = 0.75  # of a chart


@dataclass(frozen=True)
class Look:
    name: str  # of Word's style
    size: float
    leading: float
    before: float = 0
    colour: str = INK
    bold: bool = False
    bar: str = ""  # the colour of a line down its left side
    keeps: bool = False  # it stays on the page of what follows

    @property
    def indent(self) -> float:
        return 9 * bool(self.bar)


class Style(Enum):
    TITLE = Look("Title", 17, 21, colour=ACCENT, bold=True)
    LONG_TITLE = Look("Long Title", 11, 13.5, colour=ACCENT, bold=True)
    BYLINE = Look("Subtitle", 9, 12, 2, MUTED)
    HEADING = Look("Heading 1", 14, 18, 18, ACCENT, bold=True, keeps=True)
    SUBHEADING = Look("Heading 2", 11, 14, 11, ACCENT, bold=True, keeps=True)
    MINOR_HEADING = Look("Heading 3", 10, 13, 9, ACCENT, bold=True, keeps=True)  # which the contents do not list
    CONTENTS_HEADING = Look("TOC Heading", 14, 18, 16, ACCENT, bold=True, keeps=True)
    ENTRY = Look("toc 1", 9.5, 13, 3)
    SUBENTRY = Look("toc 2", 8.5, 11.5, 0, MUTED)
    BODY = Look("Body Text", 9.5, 13, 6)
    LEAD = Look("Lead", 9.5, 13, 6, bold=True, keeps=True)
    POINTER = Look("Pointer", 8.5, 11.5, 5, bold=True)
    VERDICT = Look("Verdict", 11.5, 15, 9, ACCENT, bold=True)
    WARNING = Look("Warning", 8.5, 11.5, 4, AMBER, bar="#E69F00")
    REMARK = Look("Remark", 8.5, 11.5, 4, bar=RULE)
    COMMENTARY = Look("Commentary", 9.5, 13, 8, bar=ACCENT)
    CAPTION = Look("Caption", 8.5, 11.5, 12, bold=True, keeps=True)
    NOTE = Look("Note", 7.5, 10, 3, MUTED)
    CELL = Look("Table Text", 8, 10.5)
    SMALL_CELL = Look("Small Table Text", 7, 9)
    FACT = Look("Fact", 8.5, 11.5)
    CARD_LABEL = Look("Key Figure Label", 7.5, 10, colour=MUTED)
    CARD_VALUE = Look("Key Figure", 14, 18, colour=ACCENT, bold=True)
    FOOTER = Look("Footer", 7.5, 10, colour=MUTED)


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Style = Style.BODY
    anchor: str = ""  # of a heading that the contents list


@dataclass(frozen=True)
class Masthead:
    title: Paragraph
    byline: Paragraph
    logo_size: tuple[float, float] | None


@dataclass(frozen=True)
class Facts:
    rows: list[tuple[str, str]]


@dataclass(frozen=True)
class Cards:
    figures: list[Figure]

    @property
    def lines(self) -> list[list[Figure]]:
        across = len(self.figures) if len(self.figures) <= 4 else -(-len(self.figures) // 2)
        return [self.figures[at : at + across] for at in range(0, len(self.figures), across)]


@dataclass(frozen=True)
class Contents:
    headings: list[Paragraph]


@dataclass(eq=False)
class Plot:
    """Setting the pages gives it its final height."""

    chart: Chart
    height: float
    number: int = 0

    @property
    def least_height(self) -> float:
        """At which every category still has its label."""
        grouped = any(isinstance(layer, Bars) and layer.texts and layer.width < 0.5 for layer in self.chart.layers)
        return (
            48 + (22 if grouped else 12) * max(len(self.chart.y.categories), 3)
            if self.chart.y.categories
            else 0.65 * self.chart.height * PIXEL
        )

    @property
    def caption(self) -> str:
        return f"Figure {self.number}. {self.chart.title}"


@dataclass(eq=False)
class Grid:
    table: Table
    number: int = 0

    @property
    def caption(self) -> str:
        return f"Table {self.number}. {self.table.title}"


@dataclass(frozen=True)
class Pair:
    left: Plot | Grid
    right: Plot | Grid


@dataclass(frozen=True)
class NewPage:
    pass


Block = Paragraph | Masthead | Facts | Cards | Contents | Plot | Grid | Pair | NewPage


def card_texts(figure: Figure) -> list[Paragraph]:
    label = figure.label.removesuffix(" capital cost")  # which would take a second line
    return [
        Paragraph(", ".join(filter(None, (label, figure.unit))), Style.CARD_LABEL),
        Paragraph(figure.value, Style.CARD_VALUE if len(figure.value) < 13 else Style.FACT),
        Paragraph(figure.caption, Style.CARD_LABEL),
    ]
