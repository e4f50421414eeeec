"""One small module for each publisher. A layout says where a table's times, locations and values are.

All: Each reserve product, under the rulebooks' names. ERCOT's RRS and PJM's synchronized reserve are `spin`; SPP's
and MISO's supplemental are `nonspin`, as is PJM's primary reserve where a file has no non-synchronized price.

NYISO: Uneven real-time intervals are averaged by duration onto five minutes.

PJM: Mileage is kept as `mileage_ratio`, RegD's over RegA's, to read a product's mileage from; a run does not use it
by itself.

MISO: The generators' rows. Short-term reserve has reports of its own, which are read as any other table.

AEMO: `RRP` and each FCAS price, from the rows with no intervention.

Elexon: Imbalance prices. Before November 2015 the sell and buy prices differ, and are two locations.

regelleistung.net: FCR is `regulation`, divided by its block's hours. aFRR (`reg_up`, `reg_down`) and mFRR are paid as
bid, so their average price is taken. Each block's price is held for its hours.

Energinet, SEMOpx: One price comes in two currencies, and `currency` chooses. Energinet asks; SEMOpx takes euros.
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
