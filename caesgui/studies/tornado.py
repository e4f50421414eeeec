"""What each input does when it is moved either way, as a chart and in figures."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from caesgui.pages.parts import Axis, Bars, Chart, Column, Table, Whiskers, rate
from caesgui.studies.points import Frame
from caesgui.studies.side_by_side import are_several


def tornado(moves: Frame, swing: float, change: Column, label_of: Callable[[str], str]) -> tuple[Chart, Table]:
    """`moves` has a `field` after a ±, the way `x` that it moved, and the change in `value`. With several locations
    the bars are their mean, and whiskers their range.
    """
    several = are_several(moves)
    if several:
        moves = moves.groupby(["field", "x"], sort=False).value.agg(value="mean", low="min", high="max").reset_index()
    order = list(moves.value.abs().groupby(moves.field).max().sort_values(ascending=False).index)
    labels, layers, cells = [label_of(path[1:]) for path in order], [], []
    for sign, colour in ((-1, "charge"), (1, "discharge")):
        own = moves[moves.x == sign]
        name = f"{'−' if sign < 0 else '+'}{rate(swing)}"
        layers.append(Bars(name, own.field.map(order.index), np.zeros(len(own)), own.value, colour, sideways=True))
        cells.append(own.set_index("field").value.reindex(order).tolist())
    columns = [Column("Input"), *(replace(change, label=each.name) for each in layers)]
    of = ", mean of the locations" * several
    title = f"In the tornado{of}: {change.label[0].lower()}{change.label[1:]}"
    figures = Table(title, columns, list(zip(labels, *cells, strict=True)))
    ranges = (
        [Whiskers("Least to most", moves.field.map(order.index), moves.low, moves.high, sideways=True)]
        if several
        else []
    )
    return Chart(f"Tornado{of}", change.axis, Axis(categories=labels), [*layers, *ranges]), figures
