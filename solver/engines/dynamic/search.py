"""The exact dynamic programme for a plant with on/off states, one window after another."""

import threading
from dataclasses import dataclass

import numpy as np

from solver.engines.dynamic import piecewise as pw
from solver.engines.dynamic.columns import (
    BEST,
    BOUND_COLUMNS,
    CENT,
    HIGHEST,
    HORIZON,
    KEPT,
    LEAST,
    LOWEST,
    MOST,
    PRICE,
    RATE,
    START,
)
from solver.engines.dynamic.pieces import NONE, PIECE, Pieces
from solver.engines.dynamic.relaxation import find_bound
from solver.inputs.market import Floats, Ints
from solver.schedules.schedule import OFF

VALUE_ROWS = 20_000_000  # of 24 bytes: the most memory that stored value functions take
LONGEST_PRUNED = 3000  # steps; over longer horizons the bound is too loose to pay for the tries that fail
BUDGETS = (0.01, 0.05, 0.25, 1.5)  # of the money in a typical step at full power; tuned on real prices
_NO_LIMIT = -NONE
_kept = threading.local()


class TooIntricate(Exception):
    """The value functions have more pieces than is practical."""


def _buffer(steps: int) -> Pieces:
    """Only the rows that get used take memory. One of modest size is kept, because fresh pages cost time."""
    rows = pw.SCRATCH_ROWS + min(VALUE_ROWS, 1_000_000 + 2000 * steps)
    if steps > 1000:
        return np.empty(rows, PIECE)
    if len(getattr(_kept, "buffer", ())) < rows:
        _kept.buffer = np.empty(rows, PIECE)
    return _kept.buffer[:rows]


@dataclass
class Search:
    moves: Floats
    modes: Ints
    start_costs: Floats  # by mode
    store: Floats
    initial: float
    returns: bool  # each horizon ends at the initial level

    def run(self, windows: Ints, level: float, mode: int, chosen: Ints, levels: Floats) -> int:
        """Fill in each step's move and level. Returns how many windows were solved before one had no schedule.

        A try keeps only the schedules that lose at most its budget against the relaxation's bound. If the best of them
        is within the budget, nothing that was dropped can beat it; if not, the budget grows.
        """
        longest = int((windows[:, HORIZON] - windows[:, START]).max())
        has_starts = bool(self.start_costs.any())
        self._f, self._rows = _buffer(longest), np.empty((longest, 4 if has_starts else 2), dtype=np.int64)
        self._bound = np.empty((longest, BOUND_COLUMNS))
        self._end: tuple[float, float] = (
            (self.initial, self.initial) if self.returns else (self.store[LOWEST], self.store[HIGHEST])
        )
        typical = float(np.abs(self.moves[:, :, RATE]).mean() * np.abs(self.moves[:, :, LEAST : MOST + 1]).max())
        tries = [] if has_starts or longest > LONGEST_PRUNED else [typical * share for share in BUDGETS]
        margin = 1e4 * self.store[CENT]
        for number, (first, stop, horizon) in enumerate(windows.tolist()):
            moves = self.moves[first:horizon]
            find_bound(moves, self.store, level, *self._end, self._bound)
            loss = _NO_LIMIT
            for budget in (*tries, _NO_LIMIT):
                budget = min(budget, loss)
                loss = self._try(moves, level, mode, budget + 2 * margin, chosen[first:stop], levels[first:stop])
                if loss <= budget + margin:
                    break
            if loss >= _NO_LIMIT:
                return number
            level, mode = levels[stop - 1], OFF if chosen[stop - 1] < 0 else int(self.modes[chosen[stop - 1]])
        return len(windows)

    def _try(self, moves: Floats, level: float, mode: int, budget: float, chosen: Ints, levels: Floats) -> float:
        """What the best schedule found loses against the bound.

        When the buffer fills, the functions at that step are kept as a checkpoint, and the stretch behind it is worked
        out again once the forward pass gets there.
        """
        f, rows, bound, until = self._f, self._rows, self._bound, len(moves) - 1
        terms = (moves, self.modes, self.start_costs, self.store)
        loss = bound[0, BEST] - bound[0, PRICE] * self.store[KEPT] * level
        pw.write_ending(f, rows[until], *self._end, -max(bound[until, PRICE] * end for end in self._end))
        checkpoints: list[tuple[int, Pieces, Ints]] = []
        t = 0
        while True:
            reached = pw.backward(f, rows, until, t, *terms, bound, budget)
            if reached == pw.TOO_MANY_PIECES or reached == until > t:  # or the buffer has no room for one step
                raise TooIntricate
            if reached == pw.NO_WAY:
                return _NO_LIMIT
            if reached > t:
                checkpoints += [self._saved(until), self._saved(reached)]
            else:
                stop = min(until + 1, len(chosen))
                worth = pw.forward(f, rows, t, stop, *terms, level, mode, chosen, levels)
                if worth == NONE:
                    return _NO_LIMIT
                loss -= 0.0 if t else worth
                if stop == len(chosen):
                    return float(loss)
                t, level, mode = (
                    stop,
                    levels[stop - 1],
                    OFF if chosen[stop - 1] < 0 else int(self.modes[chosen[stop - 1]]),
                )
            until, pieces, edges = checkpoints.pop()
            rows[until] = pw.SCRATCH_ROWS + edges
            f[rows[until, 0] : rows[until, -1]] = pieces

    def _saved(self, t: int) -> tuple[int, Pieces, Ints]:
        edges = self._rows[t]
        return t, self._f[edges[0] : edges[-1]].copy(), edges - edges[0]
