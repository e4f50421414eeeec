"""Pressure bands: how a machine's efficiency and top loads follow the state of charge."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from solver.errors import InputError
from solver.fields import REQUIRED, Model, spec

MOST_BANDS = 20


def _factor(label: str, help: str, **least: float) -> Any:
    return spec(label, 1.0, "×", help, le=2, **least)


class Band(Model):
    """It holds from the top of the band before it. The band of a step is that of the level at the step's start."""

    up_to: float = spec("Up to", REQUIRED, help="The state of charge at the top of the band.", percent=True, gt=0, le=1)
    efficiency: float = _factor("Efficiency", "Multiplies the MWh stored for each MWh bought.", gt=0)
    charge: float = _factor("Charge", "Multiplies the compressor's top load.", ge=0)
    discharge: float = _factor("Discharge", "Multiplies the expander's top load, standby reserve included.", ge=0)


def check_bands(bands: Sequence[Band]) -> None:
    if any(later.up_to <= earlier.up_to for earlier, later in pairwise(bands)):
        raise InputError("The bands do not rise.", "Sort them by the state of charge that they go up to.", key="bands")
    if bands and bands[-1].up_to != 1:
        raise InputError("The last band stops short of a full store.", "Make it go up to 1 (100%).", key="bands")
    if len(bands) > MOST_BANDS:
        raise InputError(f"There are {len(bands)} bands.", f"Give at most {MOST_BANDS}.", key="bands")
