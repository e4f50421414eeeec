"""A report as a Word file, with styles, tables and fields that can be edited as one's own."""

import io
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.shared import Pt, RGBColor

from caesgui.report.column_widths import cell_texts, fitted, heading_of, insets
from caesgui.report.edition import Logo, footer_text
from caesgui.report.outline import Report
from caesgui.report.pagination import Layout
from caesgui.report.plain_text import LOSS, clipped
from caesgui.report.printed_blocks import (
    GAP,
    MARGIN,
    MARK,
    MUTED,
    TINT,
    Block,
    Cards,
    Contents,
    Facts,
    Grid,
    Masthead,
    NewPage,
    Pair,
    Paragraph,
    Plot,
    Style,
    card_texts,
)
from caesgui.report.typesetting import ABOVE, CARD_PAD, FACT_LABEL_WIDTH
from caesgui.report.word_markup import (
    PICTURE,
    PLAIN_TABLE,
    SPACER,
    TABLE,
    add_field,
    cell_margins,
    define_styles,
    element,
    field_mark,
    line,
    new_row,
    new_table,
    open_field,
    shade,
)

Png = Callable[[Plot, float], bytes]  # of a plot, at a width in points
_LONGEST_PROPERTY = 255
_JOINED = "−\u200d\\1"  # Word draws the word joiner as a box, but not the zero-width one


class _Writer:
    """A `holder` is the document, or a cell."""

    def __init__(self, document: Any, layout: Layout, logo: Logo | None, png: Png) -> None:
        self._document, self._layout, self._logo, self._png = document, layout, logo, png
        self._ids = {style.name: style.style_id for style in document.styles}  # python-docx's own look-up is slow
        self._bookmarks = 0
        self._starts_page = False

    def write(self, block: Block, holder: Any, width: float) -> None:
        match block:
            case Paragraph():
                wraps = self._layout.ruler.width(block.text, block.style.value) > 0.8 * width
                self._paragraph(holder, replace(block, text=LOSS.sub(_JOINED, block.text)) if wraps else block)
            case Masthead():
                self._masthead(block, width)
            case Facts():
                self._facts(block, width)
            case Cards():
                self._cards(block, width)
            case Contents():
                self._contents(block)
            case Plot():
                self._caption(holder, "Figure", block.number, block.chart.title)
                self._picture(holder, self._png(block, width), width, block.chart.title)
            case Grid():
                self._grid(block, holder, width)
            case Pair():
                self._pair(block, width)
            case NewPage():
                self._starts_page = True

    def _new(self, holder: Any, style: str) -> Any:
        """A new cell comes with an empty paragraph, which is used first."""
        is_fresh = holder is not self._document and len(holder._tc.p_lst) == 1 and holder._tc.p_lst[0].pPr is None
        paragraph = holder.paragraphs[0] if is_fresh else holder.add_paragraph()
        paragraph._p.style = self._ids[style]
        if self._starts_page:
            paragraph.paragraph_format.page_break_before, self._starts_page = True, False
            paragraph.paragraph_format.space_before = Pt(0)
        return paragraph

    def _paragraph(self, holder: Any, block: Paragraph) -> Any:
        paragraph = self._new(holder, block.style.value.name)
        run = paragraph.add_run(block.text)
        if block.anchor:
            self._bookmarks += 1
            run._r.addprevious(element("bookmarkStart", id=self._bookmarks, name=f"_Toc_{block.anchor}"))
            run._r.addnext(element("bookmarkEnd", id=self._bookmarks))
        return paragraph

    def _space(self, height: float) -> None:
        """Word joins tables that no paragraph parts."""
        form = self._new(self._document, SPACER).paragraph_format
        form.space_before, form.keep_with_next = Pt(height - 1), height > 1

    def _caption(self, holder: Any, kind: str, number: int, title: str) -> Any:
        paragraph = self._paragraph(holder, Paragraph(f"{kind} ", Style.CAPTION))
        paragraph.paragraph_format.keep_with_next = True
        add_field(paragraph, rf"SEQ {kind} \* ARABIC", number)
        paragraph.add_run(f". {title}")
        return paragraph

    def _picture(self, holder: Any, png: bytes, width: float, description: str) -> Any:
        paragraph = self._new(holder, PICTURE)
        inline = paragraph.add_run().add_picture(io.BytesIO(png), Pt(width))._inline
        inline.docPr.set("descr", description)
        for side in "TBLR":
            inline.set(f"dist{side}", "0")
        return paragraph

    def _side_by_side(self, widths: list[float]) -> Any:
        unruled = [element("tblBorders"), cell_margins(0, 0)]
        return new_row(new_table(self._document, widths, self._ids[PLAIN_TABLE], unruled))

    def _masthead(self, masthead: Masthead, width: float) -> None:
        holder = self._document
        if self._logo:
            across = self._logo.size[0]
            holder, beside = self._side_by_side([width - across - GAP, across + GAP])
            self._picture(beside, self._logo.png, across, "Logo").alignment = WD_ALIGN_PARAGRAPH.RIGHT
        self._paragraph(holder, masthead.title)
        self._paragraph(holder, masthead.byline)

    def _facts(self, facts: Facts, width: float) -> None:
        self._space(ABOVE)
        table = new_table(self._document, [FACT_LABEL_WIDTH, width - FACT_LABEL_WIDTH], self._ids[TABLE])
        for row in facts.rows:
            label, _ = made = [
                self._paragraph(a, Paragraph(b, Style.FACT)) for a, b in zip(new_row(table), row, strict=True)
            ]
            label.runs[0].font.color.rgb = RGBColor.from_string(MUTED[1:])
            for paragraph in made:
                paragraph.paragraph_format.keep_with_next = row is not facts.rows[-1]

    def _cards(self, cards: Cards, width: float) -> None:
        self._space(2 * ABOVE + 3)
        across = len(cards.lines[0])
        gaps = element("tblBorders", *(line(side, 3, "#FFFFFF") for side in ("insideH", "insideV")))
        properties = [gaps, cell_margins(CARD_PAD, CARD_PAD)]
        table = new_table(self._document, [width / across] * across, self._ids[PLAIN_TABLE], properties)
        for figures in cards.lines:
            for cell, figure in zip(new_row(table), figures, strict=False):
                shade(cell, TINT)
                for text in card_texts(figure):
                    self._paragraph(cell, text)

    def _contents(self, contents: Contents) -> None:
        """A field that holds its entries already."""
        for heading in contents.headings:
            style = Style.ENTRY if heading.style is Style.HEADING else Style.SUBENTRY
            paragraph, anchor = self._new(self._document, style.value.name), f"_Toc_{heading.anchor}"
            if heading is contents.headings[0]:
                open_field(paragraph, r'TOC \o "1-2" \h \z')
            before = len(paragraph._p)
            paragraph.add_run(f"{heading.text}\t")
            add_field(paragraph, rf"PAGEREF {anchor} \h", self._layout.page_of[heading.anchor])
            paragraph._p.append(element("hyperlink", *paragraph._p[before:], anchor=anchor))
        field_mark(paragraph, "end")

    def _grid(self, grid: Grid, holder: Any, width: float) -> None:
        given, fit = grid.table, fitted(grid.table, width, self._layout.ruler)
        self._caption(holder, "Table", grid.number, given.title).paragraph_format.space_after = Pt(2)
        table = new_table(holder, fit.widths, self._ids[TABLE])
        rows = [[heading_of(column) for column in given.columns], *cell_texts(given)]
        keeps, indents = [True, *self._layout.typesetter.kept_rows(grid, width)], insets(given)
        for number, (texts, is_kept) in enumerate(zip(rows, keeps, strict=True), -1):
            for at, (cell, text) in enumerate(zip(new_row(table, number < 0), texts, strict=True)):
                paragraph = self._paragraph(cell, Paragraph(text, fit.style))
                if is_kept:
                    paragraph.paragraph_format.keep_with_next = True
                if given.columns[at].digits is not None:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                elif indents[at]:
                    paragraph.paragraph_format.left_indent = Pt(indents[at])
                if number < 0 or given.is_marked(number, at):
                    paragraph.runs[0].bold = True
                    shade(cell, TINT if number < 0 else MARK)
                if number < 0:
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        if holder is not self._document:
            holder.paragraphs[-1]._p.style = self._ids[SPACER]  # a cell must end in a paragraph
        if given.note:
            self._paragraph(holder, Paragraph(given.note, Style.NOTE))

    def _pair(self, pair: Pair, width: float) -> None:
        self._space(1)
        half = (width - GAP) / 2
        cells = self._side_by_side([half + GAP, half])
        has_table = isinstance(pair.left, Grid) or isinstance(pair.right, Grid)
        if has_table and not any(pair is each for each in self._layout.overleaf):
            # LibreOffice overrates a row that holds a table and may not be split, and would move one that fits.
            cells[0]._tc.getparent().trPr.clear()
        for cell, block in zip(cells, (pair.left, pair.right), strict=True):
            self.write(block, cell, half)
            for kept in cell._tc.xpath(".//w:keepNext"):  # or the row would stay with what follows it
                kept.getparent().remove(kept)


def word_file(report: Report, layout: Layout, logo: Logo | None, png: Png) -> bytes:
    document = docx.Document()
    about = document.core_properties
    about.title, about.comments = clipped(report.title, _LONGEST_PROPERTY), ""
    about.author = about.last_modified_by = clipped(report.details.author or "", _LONGEST_PROPERTY)
    about.created = about.modified = datetime.now(UTC)
    links = document.part.package.rels
    for own in [own for own, link in links.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del links[own]  # it is a picture of python-docx's template
    section = document.sections[0]
    section.page_width, section.page_height = map(Pt, layout.paper)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Pt(MARGIN)
    section.footer_distance = section.header_distance = Pt(MARGIN / 2)
    define_styles(document, layout.width)
    footer = section.footer.paragraphs[0]
    footer.add_run(f"{footer_text(report)}\tpage ")
    add_field(footer, "PAGE", 1)
    footer.add_run(" of ")
    add_field(footer, "NUMPAGES", len(layout.pages))
    writer = _Writer(document, layout, logo, png)
    for block in layout.blocks:
        writer.write(block, document, layout.width)
    document.save(out := io.BytesIO())
    return out.getvalue()
