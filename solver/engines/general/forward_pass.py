"""The forward pass, which takes the best move at each step's level and works out its powers and awards."""

from solver.engines.dynamic.compiler import entry, kernel
from solver.engines.dynamic.pieces import NONE, SOME, Pieces, best_landing
from solver.engines.general import simplex
from solver.engines.general.commitment import BARRED, Commitment
from solver.engines.general.packing import Packed
from solver.engines.general.records import LANDING, LEVEL, ONE, PAY, WALL, Record, Records
from solver.engines.general.tiling import tile
from solver.engines.general.work import SPARE_STRIPS, START, STOP, Path, Work

REACH = 16  # times `near`: how far rounding may have carried a level from where the backward pass expects it


@entry
def forward(
    packed: Packed,
    commitment: Commitment,
    work: Work,
    path: Path,
    origin: int,
    steps: tuple[int, int],
    level: float,
    state: int,
) -> bool:
    """Fill in the path over a range of steps. False if one of them has no move."""
    lp, scales = work.tableau[0], work.scales[0]
    spare, reach = work.strips[len(work.strips) - SPARE_STRIPS :], REACH * scales.near
    for t in range(steps[0], steps[1]):
        step, best, chosen, s, y, landing = origin + t, NONE, 0, 0.0, 0.0, 0.0
        following = commitment.following[commitment.patterns[step], state]
        costs, priced = commitment.start_costs[state], commitment.priced[step]
        for number in range(len(packed.moves)):
            move = packed.moves[number]
            if following[move.mode] == BARRED or not move.low - reach <= level <= move.high + reach:
                continue
            strips = work.strips[work.tiled[t, move.mode] : work.tiled[t, move.mode + 1]]
            if not move.most_strips:
                if not simplex.load(lp, move, packed.sources, packed.pool, step, scales.near):
                    continue
                count = tile(lp, number, level - reach, level + reach, scales, spare, 0)
                if count < 0:
                    return False
                strips = spare[:count]
            after = work.values[t + 1, following[move.mode]]
            found = _best_in(strips, number, work.f, after[START], after[STOP], level, reach)
            favour = 2 * scales.cent * (move.mode == commitment.kept_on[state])
            value = found[0] - priced * costs[move.mode] + favour
            if value > best + scales.cent:
                best, chosen, (_, s, y, landing) = value, number, found
        path.moves[step], mode = chosen, packed.moves[chosen].mode
        if best < SOME or not carry_out(lp, packed, path, step, s, y, scales.near):
            return False
        path.earned[step] -= priced * costs[mode]
        path.states[step], path.levels[step] = state, level = following[mode], landing
    return True


@kernel
def _best_in(
    strips: Records, number: int, f: Pieces, start: int, stop: int, level: float, reach: float
) -> tuple[float, float, float, float]:
    """The most of r + V on a move's strips; the s and s′ of that point; and the level, within reach, that V takes."""
    best = NONE, 0.0, 0.0, 0.0
    for k in range(len(strips)):
        strip = strips[k]
        if strip.move == number and strip.left - reach <= level <= strip.right + reach:
            s = min(max(level, strip.left), strip.right)
            high = strip.roof.slope * s + strip.roof.height
            low, worth = min(strip.floor.slope * s + strip.floor.height, high), strip.least * (strip.least > -WALL)
            value, landing = best_landing(f, start, stop, low, high, -worth, reach)
            value += strip.pay.slope * s + strip.pay.height + worth * high
            if value > best[0]:
                best = value, s, min(max(landing, low), high), landing
    return best


@kernel
def carry_out(lp: Record, packed: Packed, path: Path, step: int, level: float, landing: float, near: float) -> bool:
    """Solve the programme of the step's move between two levels, and write its variables and its pay to the path."""
    move = packed.moves[path.moves[step]]
    simplex.load(lp, move, packed.sources, packed.pool, step, near)
    lp.points[lp.row_at[LANDING]] = lp.points[lp.row_at[LANDING] + 1] = landing
    simplex.place(lp, 0.0, 0.0)
    if simplex.solve(lp, level, 0.0, REACH * near) != simplex.SOLVED:
        return False
    simplex.read(lp, move, level, path.variables[step])
    path.earned[step] = lp.entries[PAY, ONE] + level * lp.entries[PAY, LEVEL]
    return True
