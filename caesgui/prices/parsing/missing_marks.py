"""Numbers that stand for a missing value, such as -9999."""

from dataclasses import replace

import numpy as np

from caesgui.prices.import_options import NO_MARK, ask
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.series import is_known
from solver.checks.findings.of_inputs import MARKS
from solver.inputs.series_kinds import kind_of

_APART = 3  # a mark is this many times as far from zero as any other value on its side
_BEYOND_ANY_FLOOR, _BEYOND_ANY_CAP = -9999, 99999


def without_marks(block: Block, sheet: Sheet) -> Block:
    """A publisher's files have none. In other tables, one that may also be a market's floor or cap is asked about."""
    given = sheet.options.missing
    if given == NO_MARK or not (given or block.is_custom):
        return block
    for mark in [float(given)] if given else _evident(block):
        if (marked := block.values == mark).any():
            why = "as told" if given else "since no market clears there and no other value is near"
            sheet.note_on(block.heading, f"{mark:.10g} was taken as a gap {marked.sum():,} times, {why}.")
            block = replace(block, values=np.where(marked, np.nan, block.values))
    return block


def _evident(block: Block) -> list[float]:
    values = block.values
    large = values[np.abs(values) >= MARKS[0]]
    marks = np.unique(large[np.isin(np.abs(large), MARKS)]).tolist()
    if not marks:
        return []
    others = values[~np.isin(values, marks) & ~np.isnan(values)]
    least, most = others.min(initial=0), others.max(initial=0)
    # A price of 999 is an ordinary bid.
    apart = [mark for mark in marks if mark < _APART * least or mark > max(_APART * most, 1000)]
    is_price = kind_of(block.kind, True).is_money
    sure = [mark for mark in apart if not _BEYOND_ANY_FLOOR < mark < _BEYOND_ANY_CAP or (mark < 0 and not is_price)]
    if block.is_guessed and is_known(block.kind) and (unsure := [mark for mark in apart if mark not in sure]):
        cause = f"'{block.heading}' has {unsure[0]:.10g}, far from its other values: it may mark a missing one."
        raise ask("missing", cause, f"Give that number if it does, or '{NO_MARK}'")
    return sure
