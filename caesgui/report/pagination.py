"""A report set on pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from caesgui.report.column_widths import Ruler, fits_whole, narrowed
from caesgui.report.edition import Logo, Medium, edition
from caesgui.report.outline import Report
from caesgui.report.printed_blocks import GAP, MARGIN, PAPERS, Block, NewPage, Pair, Plot
from caesgui.report.typesetting import Ink, Picture, Strip, Typesetter, height_of, moved

_RESERVE = 14.0  # left below what is fitted to a page, so that it also fits in a word processor
_MOST_STRETCH = 0.4  # of a chart's height


@dataclass
class Layout:
    ruler: Ruler
    paper: tuple[float, float]
    blocks: list[Block] = field(default_factory=list)
    pages: list[list[Ink]] = field(default_factory=list)  # measured from the margins
    page_of: dict[str, int] = field(default_factory=dict)  # by each heading's anchor
    used: list[float] = field(default_factory=list)  # of each page's height
    overleaf: list[Block] = field(default_factory=list)  # those for which a page was turned

    @property
    def width(self) -> float:
        return self.paper[0] - 2 * MARGIN

    @property
    def height(self) -> float:
        return self.paper[1] - 2 * MARGIN

    @property
    def typesetter(self) -> Typesetter:
        return Typesetter(self.ruler, self.page_of)

    def strips(self, block: Block) -> list[Strip]:
        return self.typesetter.strips(block, self.width)

    def spare(self, blocks: Sequence[Block]) -> float:
        return self.height - _RESERVE - sum(height_of(self.strips(each)) for each in blocks)

    def turn(self) -> None:
        self.pages.append([])
        self.used.append(0.0)

    @property
    def left(self) -> float:
        return self.height - self.used[-1]

    def place(self, strips: Sequence[Strip]) -> None:
        """On one page, unless no page could hold them."""
        if self.used[-1] and self.left < height_of(strips) <= self.height:
            self.turn()
        for strip in strips:
            if self.used[-1] and strip.before + strip.height > self.left:
                self.turn()
            if not self.used[-1] and strip.headings:
                self._put(strip.headings)
            self._put(strip)

    def _put(self, strip: Strip) -> None:
        top = self.used[-1] and self.used[-1] + strip.before
        self.pages[-1] += moved(strip.ink, 0, top)
        self.used[-1] = top + strip.height
        if strip.anchor:
            self.page_of[strip.anchor] = len(self.pages)


def _runs(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    """Those that stay together. The last run is what waits for the next block, and may be empty."""
    run = []
    for strip in strips:
        run.append(strip)
        if not strip.keeps:
            yield run
            run = []
    yield run


def _squeeze(layout: Layout, block: Block, waiting: list[Strip]) -> None:
    """A chart gives up some of its height, if that keeps it on the page."""
    plots = [
        each for each in ((block.left, block.right) if isinstance(block, Pair) else (block,)) if isinstance(each, Plot)
    ]
    heights = [each.height for each in plots]
    excess = height_of([*waiting, *layout.strips(block)]) + _RESERVE - layout.left if plots else 0
    if excess <= 0:
        return
    for each in plots:
        each.height = max(each.height - excess, min(each.least_height, each.height))
    if height_of([*waiting, *layout.strips(block)]) + _RESERVE > layout.left + 0.01:
        for each, height in zip(plots, heights, strict=True):
            each.height = min(height, layout.height - 80)


def _stretch(layout: Layout) -> None:
    """A page's charts take up some of the room at its foot, which what follows could not use."""
    for page, used in zip(layout.pages[1:-1], layout.used[1:-1], strict=True):
        pictures = [each for each in page if isinstance(each, Picture) and each.plot]
        spare, lines = layout.height - 2 * _RESERVE - used, len({round(each.y + each.height) for each in pictures})
        for each in pictures if spare > 0 else ():
            assert each.plot is not None
            each.plot.height += min(spare / lines, _MOST_STRETCH * each.height)


def _set(layout: Layout, squeezing: bool) -> None:
    layout.pages, layout.used, layout.overleaf, waiting = [[]], [0.0], [], list[Strip]()
    for block in layout.blocks:
        if isinstance(block, NewPage):
            layout.turn()
        if squeezing and len(layout.pages) > 1:
            _squeeze(layout, block, waiting)
        *runs, waiting = _runs([*waiting, *layout.strips(block)])
        before = len(layout.pages)
        for run in runs:
            layout.place(run)
        if len(layout.pages) > before:
            layout.overleaf.append(block)
    layout.place(waiting)


def laid_out(report: Report, logo: Logo | None, ruler: Ruler) -> Layout:
    layout = Layout(ruler, PAPERS[report.details.paper])
    medium = Medium(
        layout.spare,
        partial(narrowed, width=layout.width, ruler=ruler),
        partial(fits_whole, width=(layout.width - GAP) / 2, ruler=ruler),
    )
    layout.blocks = edition(report, logo, medium)
    _set(layout, squeezing=True)
    _stretch(layout)
    for _ in range(2):  # the second time, the contents have their final page numbers, which take no more room
        _set(layout, squeezing=False)
    return layout
