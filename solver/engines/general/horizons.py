"""One horizon after another, within a fixed amount of memory."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engines.dynamic.pieces import FAR, NONE, PIECE, SOME, Pieces, best_landing
from solver.engines.dynamic.search import TooIntricate
from solver.engines.general.backward_pass import backward
from solver.engines.general.commitment import Commitment
from solver.engines.general.forward_pass import forward
from solver.engines.general.packing import Packed
from solver.engines.general.records import Records
from solver.engines.general.work import SCRATCH_ROWS, START, STOP, Path, work_for
from solver.inputs.market import Ints
from solver.inputs.windows import Window


@dataclass(frozen=True)
class _Checkpoint:
    """V before a step, in every state."""

    step: int
    pieces: Pieces
    spans: Ints


class Horizons:
    """Each must end with a level in the range `end`."""

    def __init__(self, commitment: Commitment, scales: Records, end: tuple[float, float], longest: int) -> None:
        self._commitment = commitment
        self._ending = np.array([(end[0], 0, NONE), (end[1], 0, 0), (FAR, 0, NONE)], PIECE)
        self.work = work_for(longest, len(commitment.start_costs), scales)

    def plan(
        self,
        packed: Packed,
        window: Window,
        level: float,
        state: int,
        error: float,
        path: Path,
        check: Callable[[], None],
    ) -> float | None:
        """Fill in the path. Returns a bound on what any schedule can earn, or None if there is none.

        When memory fills, V at that step is kept, and the stretch behind it is valued again once the path gets there.
        """
        work, origin, steps, ending = self.work, window.start, window.horizon - window.start, self._ending
        work.scales["error"] = error
        waiting = [_Checkpoint(steps, ending, np.array([0, len(ending)]))]
        t, bound, terms = 0, NONE, (packed, self._commitment, work)
        while waiting:
            check()
            last = waiting[-1]
            work.f[SCRATCH_ROWS : SCRATCH_ROWS + len(last.pieces)] = last.pieces
            work.values[last.step] = SCRATCH_ROWS + last.spans
            reached = backward(*terms, origin, t, last.step, SCRATCH_ROWS + len(last.pieces))
            if not t <= reached < last.step:
                raise TooIntricate
            if reached > t:
                waiting.append(self._checkpoint(reached))
                continue
            if t == 0:
                bound, _ = best_landing(work.f, *work.values[0, state], level, level, 0.0, 8 * work.scales["near"][0])
                if bound < SOME:
                    return None
            if not forward(*terms, path, origin, (t, last.step), level, state):
                raise TooIntricate
            t = waiting.pop().step
            level, state = path.levels[origin + t - 1], path.states[origin + t - 1]
        return float(bound)

    def _checkpoint(self, step: int) -> _Checkpoint:
        spans = self.work.values[step]
        first, stop = spans[:, START].min(), spans[:, STOP].max()
        return _Checkpoint(step, self.work.f[first:stop].copy(), spans - first)
