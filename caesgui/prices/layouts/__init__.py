"""One small module for each publisher. A layout says where a table's times, locations and values are.

docs/importing.md says what is taken from each publisher's files.
"""

import re
from functools import lru_cache

from caesgui.prices.layouts import (
    aemo,
    aeso,
    caiso,
    dervet,
    eia,
    elexon,
    ember,
    energinet,
    energy_charts,
    entsoe,
    ercot,
    gme,
    ieso,
    isone,
    jepx,
    miso,
    nordpool,
    nyiso,
    omie,
    pjm,
    regelleistung,
    semopx,
    smard,
    spp,
)
from caesgui.prices.parsing.blocks import Layout
from caesgui.prices.reading.text import key_of

_PUBLISHERS = (
    nyiso,
    pjm,
    caiso,
    miso,
    ercot,
    isone,
    spp,
    entsoe,
    smard,
    energy_charts,
    nordpool,
    aemo,
    aeso,
    elexon,
    ember,
    energinet,
    gme,
    ieso,
    jepx,
    omie,
    regelleistung,
    semopx,
    dervet,
    eia,
)
LAYOUTS = [layout for publisher in _PUBLISHERS for layout in publisher.LAYOUTS]


@lru_cache(maxsize=256)
def layout_of(row: tuple[str, ...]) -> Layout | None:
    """The layout whose header this row is."""
    keys = "\n".join(key_of(cell) for cell in row)
    return next(
        (each for each in LAYOUTS if all(re.search(f"^({key})$", keys, re.MULTILINE) for key in each.header)), None
    )
