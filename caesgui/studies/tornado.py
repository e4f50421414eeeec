"""The chart of what each input does when it is moved either way."""

from collections.abc import Callable

import numpy as np

from caesgui.pages.parts import Axis, Bars, Chart, rate
from caesgui.studies.points import Frame


def tornado(moves: Frame, swing: float, x: Axis, label_of: Callable[[str], str]) -> Chart:
    """`moves` has a `field` after a ±, the way `x` that it moved, and the change in `value`."""
    order = list(moves.value.abs().groupby(moves.field).max().sort_values(ascending=False).index)
    layers = []
    for sign, colour in ((-1, "charge"), (1, "discharge")):
        own = moves[moves.x == sign]
        name = f"{'−' if sign < 0 else '+'}{rate(swing)}"
        layers.append(Bars(name, own.field.map(order.index), np.zeros(len(own)), own.value, colour, sideways=True))
    return Chart("Tornado", x, Axis(categories=[label_of(path[1:]) for path in order]), layers)
