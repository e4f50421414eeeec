"""Bars that stand side by side at each category."""

from collections.abc import Callable, Sequence

import numpy as np

from caesgui.pages.parts import Bars, Numbers


def grouped(series: Sequence[tuple[str, str, Numbers]], text: Callable[[float], str] | None = None) -> list[Bars]:
    """Of each (name, colour, amounts). `text` writes an amount above its bar."""
    width, layers = 0.85 / len(series), []
    for at, (name, colour, amounts) in enumerate(series):
        places = np.arange(len(amounts)) + width * (at - (len(series) - 1) / 2)
        texts = list(map(text, amounts)) if text else []
        layers.append(Bars(name, places, 0 * places, amounts, colour, 0.92 * width, texts))
    return layers
