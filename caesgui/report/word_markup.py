"""The styles, fields and table properties of a Word file, for most of which python-docx has no call."""

from collections.abc import Sequence
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_LINE_SPACING, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from caesgui.report.column_widths import PAD_X, PAD_Y
from caesgui.report.printed_blocks import FONT, INK, RULE, Look, Style
from caesgui.report.typesetting import RULE_WIDTH, SUBENTRY_INDENT

TABLE, PLAIN_TABLE, SPACER, PICTURE = "Report Table", "Normal Table", "Spacer", "Picture"
_BUILT_IN = (Style.ENTRY, Style.SUBENTRY)  # Word knows them, though python-docx's template lacks them
# Word refuses a file whose properties are out of the schema's order.
_AFTER_BORDERS = ("w:shd", "w:tabs", "w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl")


def element(name: str, /, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{name}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})
    made.extend(children)
    return made


def line(side: str, width: float, colour: str, space: int = 0) -> Any:
    return element(side, val="single", sz=round(8 * width), space=space, color=colour[1:])


def cell_margins(across: float, down: float) -> Any:
    sides = {"top": down, "left": across, "bottom": down, "right": across}
    return element("tblCellMar", *(element(side, w=round(20 * size), type="dxa") for side, size in sides.items()))


def _define(styles: Any, look: Look, is_built_in: bool = False) -> Any:
    if look.name not in styles:
        styles.add_style(look.name, WD_STYLE_TYPE.PARAGRAPH, is_built_in).base_style = styles["Normal"]
    style = styles[look.name]
    for old in style.element.xpath("w:rPr | w:pPr/*[not(self::w:outlineLvl)]"):
        old.getparent().remove(old)
    style.font.name, style.font.size, style.font.bold = FONT, Pt(look.size), look.bold
    style.font.color.rgb = RGBColor.from_string(look.colour[1:])
    form = style.paragraph_format
    form.space_before, form.space_after, form.keep_with_next = Pt(look.before), Pt(0), look.keeps
    form.line_spacing, form.line_spacing_rule, form.widow_control = Pt(look.leading), WD_LINE_SPACING.EXACTLY, True
    if look.bar:
        form.left_indent = Pt(look.indent)
        style.element.pPr.insert_element_before(element("pBdr", line("left", 2, look.bar, 7)), *_AFTER_BORDERS)
    return style


def define_styles(document: Any, width: float) -> None:
    styles = document.styles
    # What the user adds in Normal, a picture too, gets a line as high as it needs.
    _define(styles, Look("Normal", 9, 12, colour=INK)).paragraph_format.line_spacing = 1.0
    _define(styles, Look(PICTURE, 1, 1)).paragraph_format.line_spacing = 1.0
    _define(styles, Look(SPACER, 1, 1))
    for style in Style:
        _define(styles, style.value, style in _BUILT_IN)
    # LibreOffice would tie a pair of figures to what follows it, so each caption says this for itself.
    styles[Style.CAPTION.value.name].paragraph_format.keep_with_next = None
    for style in (*_BUILT_IN, Style.FOOTER):
        form = styles[style.value.name].paragraph_format
        leader = WD_TAB_LEADER.SPACES if style is Style.FOOTER else WD_TAB_LEADER.DOTS
        form.tab_stops.add_tab_stop(Pt(width), WD_TAB_ALIGNMENT.RIGHT, leader)
        form.left_indent = Pt(SUBENTRY_INDENT * (style is Style.SUBENTRY))
    table = styles.add_style(TABLE, WD_STYLE_TYPE.TABLE)
    table.base_style = styles[PLAIN_TABLE]
    rules = element("tblBorders", *(line(side, RULE_WIDTH, RULE) for side in ("bottom", "insideH")))
    table.element.append(element("tblPr", rules, cell_margins(PAD_X, PAD_Y)))
    # Word then lays pages out as it does its own files, and not in compatibility mode.
    for setting in document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")


def new_table(holder: Any, widths: Sequence[float], style_id: str, properties: Sequence[Any] = ()) -> Any:
    """With no rows, in a document or a cell. `properties` are its borders and its cells' margins, in that order."""
    table = holder.add_table(0, len(widths))
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    borders, margins = properties or (None, None)
    own = [element("tblStyle", val=style_id), element("tblW", w=round(20 * sum(widths)), type="dxa")]
    own += [borders, element("tblLayout", type="fixed"), margins]
    table._tbl.tblPr[:] = [each for each in own if each is not None]
    return table


def new_row(table: Any, is_heading: bool = False) -> Any:
    row = table.add_row()
    row._tr.get_or_add_trPr().extend([element("cantSplit"), *[element("tblHeader")] * is_heading])
    return row.cells


def shade(cell: Any, colour: str) -> None:
    cell._tc.get_or_add_tcPr().append(element("shd", val="clear", color="auto", fill=colour[1:]))


def field_mark(paragraph: Any, kind: str) -> None:
    paragraph.add_run()._r.append(element("fldChar", fldCharType=kind))


def open_field(paragraph: Any, code: str) -> None:
    field_mark(paragraph, "begin")
    instruction = element("instrText")
    instruction.text = f" {code} "
    instruction.set(qn("xml:space"), "preserve")
    paragraph.add_run()._r.append(instruction)
    field_mark(paragraph, "separate")


def add_field(paragraph: Any, code: str, shown: object) -> None:
    """With its value, so that it reads right before Word has worked it out."""
    open_field(paragraph, code)
    paragraph.add_run(str(shown))
    field_mark(paragraph, "end")
