"""What a plant without hindsight bids in one step."""

from dataclasses import dataclass

from solver.inputs.market import Floats


@dataclass(frozen=True, eq=False)
class BidCurve:
    """What the step would have done at each price, given all that went before it."""

    step: int
    prices: Floats  # rising, with the step's own among them
    net_mw: Floats
    level_edges: Floats  # empty for a schedule that was fixed the day before
    worth: Floats  # of a MWh left in the store between those edges, at the step's own price; NaN where it must be kept
