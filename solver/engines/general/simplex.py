"""The dual simplex method on a small dense tableau.

    maximise  PAY + worth × LANDING,  with every row and every variable within its range

A range earns a concave, piecewise-linear amount, so a bound is only a piece with an endless slope. Every range is
finite, so any basis is made best for a new `worth` by letting each variable slide to the point that suits it.
"""

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import ROW
from solver.engines.general.records import LANDING, LEVEL, ONE, PAY, VARIABLES, WALL, Record, Records
from solver.inputs.market import Floats

TINY = 1e-9  # an entry below this is rounding
SOLVED, LOOPING = 0, -1  # else `solve` returns the row that cannot be met
MOST_PIVOTS = 10_000
_PATIENCE = 200  # pivots, after which the rows are taken in another order to break a cycle


@kernel
def load(lp: Record, move: Record, sources: Records, pool: Floats, step: int, near: float) -> bool:
    """The move's programme at this step. False if one of its ranges is empty."""
    lp.rows, lp.columns, at = move.rows, move.columns, move.first
    for i in range(lp.rows):
        lp.row_at[i] = move.row_at[i]
        for j in range(lp.columns):
            lp.entries[i, j] = _number(sources, at, pool, step)
            at += 1
    for k in range(move.points):
        lp.points[k] = _number(sources, at + k, pool, step)
        lp.slopes[k] = _number(sources, at + k + move.points, pool, step)
    for j in range(VARIABLES, lp.columns):
        lp.column_at[j] = move.column_at[j]
        if lp.points[lp.column_at[j] + 1] < -near:
            return False
    for i in range(LANDING, lp.rows):
        earn(lp, i, lp.slopes[lp.row_at[i]], 0.0)
    return True


@kernel
def _number(sources: Records, at: int, pool: Floats, step: int) -> float:
    source = sources[ROW(at)]
    return source.factor * pool[ROW(source.offset + source.stride * step)]


@kernel
def earn(lp: Record, row: int, slope: float, beyond: float) -> None:
    """PAY += slope × (the row − beyond)."""
    if slope:
        for j in range(lp.columns):
            lp.entries[PAY, j] += slope * lp.entries[row, j]
        lp.entries[PAY, ONE] -= slope * beyond


@kernel
def place(lp: Record, worth: float, slack: float) -> None:
    """Slide each variable for as long as that gains more than `slack` a unit."""
    for j in range(VARIABLES, lp.columns):
        gain, at = lp.entries[PAY, j] + worth * lp.entries[LANDING, j], lp.column_at[j]
        while lp.slopes[at] + gain > slack:
            lp.entries[PAY, ONE] += lp.slopes[at] * (lp.points[at + 1] - lp.points[at])
            at += 1
        while lp.slopes[at - 1] + gain < -slack:
            lp.entries[PAY, ONE] -= lp.slopes[at - 1] * (lp.points[at] - lp.points[at - 1])
            at -= 1
        if at != lp.column_at[j]:
            moved, lp.column_at[j] = lp.points[at] - lp.points[lp.column_at[j]], at
            for i in range(lp.rows):
                lp.entries[i, ONE] += moved * lp.entries[i, j]


@kernel
def highest_worth(lp: Record, slack: float) -> float:
    """The worth at which `place` first has a variable to slide."""
    highest = WALL
    for j in range(VARIABLES, lp.columns):
        lift = lp.entries[LANDING, j]
        if lift > TINY:
            highest = min(highest, (2 * slack - lp.slopes[lp.column_at[j]] - lp.entries[PAY, j]) / lift)
        elif lift < -TINY:
            highest = min(highest, (-2 * slack - lp.slopes[lp.column_at[j] - 1] - lp.entries[PAY, j]) / lift)
    return highest


@kernel
def highest_level(lp: Record) -> tuple[float, int]:
    """The level at which a row first reaches the end of its piece, and that row."""
    highest, row = WALL, 0
    for i in range(LANDING, lp.rows):
        rate = lp.entries[i, LEVEL]
        if abs(rate) > TINY:
            level = (lp.points[lp.row_at[i] + (rate > 0)] - lp.entries[i, ONE]) / rate
            if level < highest:
                highest, row = level, i
    return highest, row


@kernel
def relieve(lp: Record, row: int, is_over: bool, worth: float) -> bool:
    """Meet a row that is over or under its piece in the cheapest way: by its next piece, or by moving a variable.

    False if there is no way.
    """
    at, sign = lp.row_at[row], 1.0 if is_over else -1.0
    beyond, edge = at + 1 if is_over else at - 1, lp.points[at + is_over]
    cheapest, column, pivot = sign * (lp.slopes[at] - lp.slopes[beyond]), 0, 0.0
    for j in range(VARIABLES, lp.columns):
        entry = sign * lp.entries[row, j]
        if abs(entry) > TINY:
            gain = lp.slopes[lp.column_at[j] - (entry > 0)] + lp.entries[PAY, j] + worth * lp.entries[LANDING, j]
            cost = max(gain / entry, 0.0)
            if cost < cheapest or (cost == cheapest and column and abs(entry) > abs(pivot)):
                cheapest, column, pivot = cost, j, entry
    if cheapest > TINY * WALL:
        return False
    if not column:
        earn(lp, row, lp.slopes[beyond] - lp.slopes[at], edge)
        lp.row_at[row] = beyond
        return True

    rests_at, scale = lp.column_at[column], 1 / lp.entries[row, column]
    lp.row_at[row], lp.column_at[column] = rests_at - (pivot > 0), at + is_over
    lp.entries[PAY, column] += lp.slopes[lp.row_at[row]]
    lp.entries[row, ONE] -= edge
    lp.entries[row, column] = -1.0
    for j in range(lp.columns):
        lp.entries[row, j] *= -scale
    for i in range(lp.rows):
        share = lp.entries[i, column]
        if i != row and share:
            lp.entries[i, column] = 0.0
            for j in range(lp.columns):
                lp.entries[i, j] += share * lp.entries[row, j]
    lp.entries[PAY, column] -= lp.slopes[at]
    lp.entries[row, ONE] += lp.points[rests_at]
    for j in range(VARIABLES, lp.columns):  # a large worth would magnify rounding
        lp.entries[LANDING, j] *= abs(lp.entries[LANDING, j]) > 1e-3 * TINY
    return True


@kernel
def solve(lp: Record, level: float, worth: float, near: float) -> int:
    """Relieve the row that is furthest out of its piece, until none is."""
    for pivots in range(MOST_PIVOTS):
        furthest, row, is_over = 0.0, 0, False
        for i in range(LANDING, lp.rows):
            value = lp.entries[i, ONE] + level * lp.entries[i, LEVEL]
            over, under = value - lp.points[lp.row_at[i] + 1], lp.points[lp.row_at[i]] - value
            out = max(over, under)
            if out > near:
                out = out if pivots < _PATIENCE else 1.0 + (i * pivots) % 251
                if out > furthest:
                    furthest, row, is_over = out, i, over > under
        if not row or not relieve(lp, row, is_over, worth):
            return row
    return LOOPING


@kernel
def solve_from(lp: Record, level: float, high: float, worth: float, near: float) -> tuple[int, float]:
    """As `solve`, at the lowest level up to `high` that has a solution. Returns that level too."""
    for _ in range(MOST_PIVOTS):
        row = solve(lp, level, worth, near)
        if row <= SOLVED:
            return row, level
        rate, base, at = lp.entries[row, LEVEL], lp.entries[row, ONE], lp.row_at[row]
        is_over = base + level * rate > lp.points[at + 1]
        if abs(rate) < TINY or is_over == (rate > 0):
            return row, level
        level = (lp.points[at + is_over] - base) / rate
        if level > high + near:
            return row, level
    return LOOPING, level  # rounding leaves a steep row unmet at the very level that should meet it


@kernel
def read(lp: Record, move: Record, level: float, values: Floats) -> None:
    """Each variable's value. Its range begins at its point in the move, and ends where the next one begins."""
    for own in range(VARIABLES, lp.columns):
        first = move.column_at[own]
        stop = move.column_at[own + 1] if own + 1 < lp.columns else move.row_at[LANDING]
        for j in range(VARIABLES, lp.columns):
            if first <= lp.column_at[j] < stop:
                values[own] = lp.points[lp.column_at[j]]
        for i in range(LANDING, lp.rows):
            if first <= lp.row_at[i] < stop:
                values[own] = lp.entries[i, ONE] + level * lp.entries[i, LEVEL]
