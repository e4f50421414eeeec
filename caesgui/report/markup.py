"""A report as one self-contained web page."""

from base64 import b64encode
from collections.abc import Callable
from html import escape

from caesgui.report.column_widths import cell_texts, heading_of
from caesgui.report.edition import Logo, Medium, edition, footer_text
from caesgui.report.outline import Report
from caesgui.report.plain_text import LOSS
from caesgui.report.printed_blocks import (
    ACCENT,
    FONT,
    GAP,
    INK,
    MARK,
    MUTED,
    PIXEL,
    RULE,
    TINT,
    Block,
    Cards,
    Contents,
    Facts,
    Grid,
    Look,
    Masthead,
    NewPage,
    Pair,
    Paragraph,
    Plot,
    Style,
    card_texts,
)

_WIDTH = 540.0  # in points, before the zoom
_ZOOM = 1.25  # a screen is read from further away than a page
_TAGS = {
    Style.TITLE: "h1",
    Style.LONG_TITLE: "h1",
    Style.HEADING: "h2",
    Style.CONTENTS_HEADING: "h2",
    Style.SUBHEADING: "h3",
    Style.MINOR_HEADING: "h3",
}
_SHEET = f"""
body {{ font-family: {FONT}, sans-serif; color: {INK}; background: white; overflow-wrap: break-word;
  max-width: {_WIDTH * _ZOOM}pt; margin: 32px auto; padding: 0 16px; }}
header {{ display: flex; justify-content: space-between; align-items: flex-start; gap: 16px; }}
header div, .pair > * {{ flex: 1; min-width: 0; }}
figure {{ margin: 0; break-inside: avoid; }}
figure svg {{ display: block; width: 100%; height: auto; }}
figure image {{ image-rendering: pixelated; }}
table {{ border-collapse: collapse; width: 100%; }}
caption {{ text-align: left; padding-bottom: 3px; }}
th, td {{ border-bottom: 1px solid {RULE}; padding: 3px 5px; text-align: left; vertical-align: top; }}
thead th {{ background: {TINT}; vertical-align: bottom; }}
tbody th {{ color: {MUTED}; font-weight: normal; white-space: nowrap; }}
.loss {{ white-space: nowrap; }}
.right {{ text-align: right; }}
td.right + .left, th.right + .left {{ padding-left: 16px; }}
.marked {{ background: {MARK}; font-weight: bold; }}
.scroll {{ overflow-x: auto; }}
.pair {{ display: flex; gap: {GAP * _ZOOM}pt; }}
.cards {{ display: grid; gap: 4px; margin-top: 14px; }}
.cards div {{ background: {TINT}; padding: 8px; }}
nav a.entry {{ color: {ACCENT}; }}
nav a {{ display: block; text-decoration: none; }}
nav a:hover {{ text-decoration: underline; }}
nav .subentry {{ margin-left: 24px; }}
footer {{ margin-top: 32px; }}
@media (max-width: 640px) {{ .pair {{ display: block; }} }}
@media print {{ .new-page {{ break-after: page; }} h2, h3 {{ break-after: avoid; }} }}
"""

Svg = Callable[[Plot, float], str]  # of a plot, at a width in points


def _rule(name: str, look: Look) -> str:
    bar = f" border-left: 3px solid {look.bar}; padding-left: {look.indent}pt;" * bool(look.bar)
    font = f"font-size: {look.size * _ZOOM:g}pt; line-height: 1.35; font-weight: {'bold' if look.bold else 'normal'};"
    return f".{name} {{ {font} color: {look.colour}; margin: {1.5 * look.before:g}pt 0 0;{bar} }}"


def _text(text: str) -> str:
    return LOSS.sub(r'<span class="loss">\g<0></span>', escape(text)).replace("\n", "<br>")


def _paragraph(paragraph: Paragraph) -> str:
    tag, anchor = _TAGS.get(paragraph.style, "p"), f' id="{paragraph.anchor}"' * bool(paragraph.anchor)
    return f'<{tag} class="{paragraph.style.name.lower()}"{anchor}>{_text(paragraph.text)}</{tag}>'


def _table(grid: Grid) -> str:
    table = grid.table
    sides = ["left" if column.digits is None else "right" for column in table.columns]
    head = "".join(
        f'<th class="{side}">{_text(heading_of(column))}</th>'
        for side, column in zip(sides, table.columns, strict=True)
    )
    rows = [
        "".join(
            f'<td class="{sides[at]}{" marked" * table.is_marked(line, at)}">{_text(text)}</td>'
            for at, text in enumerate(texts)
        )
        for line, texts in enumerate(cell_texts(table))
    ]
    size = "cell" if len(sides) <= 8 else "small_cell"
    return (
        f'<div><div class="scroll"><table class="{size}"><caption class="caption">{_text(grid.caption)}</caption>'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table></div>"
        f"{_paragraph(Paragraph(table.note, Style.NOTE)) if table.note else ''}</div>"
    )


def _masthead(masthead: Masthead, logo: Logo | None) -> str:
    picture = ""
    if logo:
        source = f"data:image/png;base64,{b64encode(logo.png).decode()}"
        picture = f'<img alt="Logo" width="{logo.size[0] * _ZOOM / PIXEL:.0f}" src="{source}">'
    return f"<header><div>{_paragraph(masthead.title)}{_paragraph(masthead.byline)}</div>{picture}</header>"


def _entry(heading: Paragraph) -> str:
    look = "entry" if heading.style is Style.HEADING else "subentry"
    return f'<a class="{look}" href="#{heading.anchor}">{_text(heading.text)}</a>'


def _html(block: Block, width: float, svg: Svg, logo: Logo | None) -> str:
    match block:
        case Paragraph():
            return _paragraph(block)
        case Masthead():
            return _masthead(block, logo)
        case Facts():
            rows = "".join(f"<tr><th>{_text(name)}</th><td>{_text(text)}</td></tr>" for name, text in block.rows)
            return f'<table class="fact"><tbody>{rows}</tbody></table>'
        case Cards():
            cards = "".join(f"<div>{''.join(map(_paragraph, card_texts(each)))}</div>" for each in block.figures)
            return f'<div class="cards" style="grid-template-columns: repeat({len(block.lines[0])}, 1fr)">{cards}</div>'
        case Contents():
            return f"<nav>{''.join(map(_entry, block.headings))}</nav>"
        case Plot():
            return (
                f'<figure><figcaption class="caption">{_text(block.caption)}</figcaption>{svg(block, width)}</figure>'
            )
        case Grid():
            return _table(block)
        case Pair():
            halves = (_html(each, (width - GAP) / 2, svg, logo) for each in (block.left, block.right))
            return f'<div class="pair">{"".join(halves)}</div>'
        case NewPage():
            return '<div class="new-page"></div>'


def web_page(report: Report, logo: Logo | None, svg: Svg) -> bytes:
    body = "\n".join(_html(block, _WIDTH, svg, logo) for block in edition(report, logo, Medium()))
    rules = "\n".join(_rule(style.name.lower(), style.value) for style in Style)
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(report.title)}</title><style>{rules}{_SHEET}</style>"
    )
    footer = f"<footer>{_paragraph(Paragraph(footer_text(report), Style.FOOTER))}</footer>"
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n{footer}</body></html>'.encode()
