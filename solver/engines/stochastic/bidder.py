"""One plant, as the two passes of the stochastic programme see it."""

import numpy as np

from solver.engines.dynamic.search import TooIntricate
from solver.engines.general.commitment import Commitment, commitment_of
from solver.engines.general.records import Record, Records
from solver.engines.stochastic.bids import bid_forward
from solver.engines.stochastic.layout import REACH, band_records, plant_record
from solver.engines.stochastic.level_grids import lay_grids
from solver.engines.stochastic.spread_chain import Chain
from solver.engines.stochastic.stored_value import Asked, tables_for, value_backward
from solver.errors import InputError
from solver.inputs.case import Case
from solver.inputs.market import Floats, Ints
from solver.schedules.schedule import State

MOST_STATES = 250
_FINE = 1000  # times a usual price, for each MWh beyond a limit


class Bidder:
    def __init__(self, case: Case, usual_price: float) -> None:
        self.commitment = _commitment(case)
        self._plants, self._bands = plant_record(case, _FINE * usual_price), band_records(case)
        self._plant, self._spare = self._plants[0], np.zeros(1, REACH)

    def lay_grids(self, steps: Records, gate: int = -1, end: int = -1, end_mwh: float = 0.0) -> None:
        lay_grids(self._plants, self._bands, steps, self._spare, gate, end, end_mwh)

    def stored_values(self, steps: Records, chain: Chain, asked: Ints, spreads: Floats, means: Floats) -> Floats:
        """W after each asked step in its state, by on/off state and level. The steps have their grids.

        After the last step a MWh is worth the mean of what it would cost and what it would earn on the last day, but
        no more than it could earn then at best.
        """
        plant, states = self._plant, len(self.commitment.start_costs)
        tables, rows = tables_for(states, plant["levels"]), np.zeros((len(asked), states, plant["levels"]))
        prices, last = steps["base"][-int(24 / plant["hours"]) :], steps[-1]
        margins = prices - last["fuel"] - plant["vom"] - last["toll"]
        worth = min(((prices.mean() + plant["fee"]) / plant["efficiency"] + margins.mean()) / 2, margins.max())
        tables.before[:] = max(worth, 0.0) * last["cell"] * np.arange(plant["levels"])[:, None]
        wanted = Asked(asked, *chain.place(spreads, means))
        value_backward(self._plants, self._bands, steps, chain, self.commitment, tables, wanted, rows)
        return rows

    def add_drift(self, rows: Floats, steps: Records, drift: Floats) -> None:
        """If later prices are higher by the drift, a MWh sells for that much more, and costs more to replace."""
        gain = drift * steps["cell"] * (1 + 1 / self._plant["efficiency"]) / 2
        rows += np.outer(gain, np.arange(rows.shape[2]))[:, None]

    def marginal_values(self, step: Record, row: Floats) -> tuple[Floats, Floats]:
        """The step's levels, and the slope of W between them: NaN where a fine sets it, and no price."""
        worth = np.diff(row[: step["levels"]]) / step["cell"]
        levels = step["lowest"] + step["cell"] * np.arange(step["levels"])
        return levels, np.where(np.abs(worth) > self._plant["fine"] / 20, np.nan, worth)

    def bid(self, steps: Records, rows: Floats, before: Records, deeds: Records) -> int:
        return int(bid_forward(self._plants, self._bands, steps, self.commitment, rows, self._spare, before, deeds))


def _commitment(case: Case) -> Commitment:
    try:
        found = commitment_of(case, State(case.initial_level_mwh), np.ones(len(case.market)))
    except TooIntricate:
        found = None
    if found is None or len(found.start_costs) > MOST_STATES:
        raise InputError(
            "The minimum up and down times span too many steps for bidding in real time without hindsight.",
            "Shorten them, or choose a longer time step.",
            key="limits.min_run_hours",
        )
    return found
