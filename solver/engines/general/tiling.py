"""A move's best pay r(s, s′) from level s to level s′, as strips on each of which it is linear.

Let a MWh at s′ have a worth. A basis of the move's programme is feasible over a range of s, and best over a range of
worth, and s′ is then a line in s. Raising the worth from −∞ lays these lines one on top of another.
"""

from solver.engines.dynamic.compiler import kernel
from solver.engines.general import simplex
from solver.engines.general.records import FAILED, FULL, LANDING, LEVEL, ONE, PAY, WALL, Record, Records

_ENDLESS = 1e6  # times the prices: a worth beyond this is as good as infinite
_SLACK = 1e-12  # of the prices: a gain that is only rounding
_SAME_WORTH = 1e-10  # of the prices
_NO_STRIP = -1


@kernel
def tile(lp: Record, number: int, low: float, high: float, scales: Record, strips: Records, first: int) -> int:
    """Write the strips of the loaded move from `first` on. Returns the row after the last, or FAILED, or FULL.

    The highest strips so far are a list from left to right, which begins at `head`.
    """
    count = _lay(lp, number, -_ENDLESS * scales.price, low, high, _NO_STRIP, scales, strips, first)
    if count <= first:
        return count
    head, strips[count - 1].next = first, _NO_STRIP
    while True:
        worth, before, floor, last = _next_floor(strips, head, scales.price)
        if floor == _NO_STRIP:
            break
        stop = _lay(lp, number, worth, strips[floor].left, strips[last].right, floor, scales, strips, count)
        if stop <= count:
            return FULL if stop == FULL else FAILED
        strips[stop - 1].next = strips[last].next
        if before == _NO_STRIP:
            head = count
        else:
            strips[before].next = count
        count = stop
    while head != _NO_STRIP:
        strips[head].most, head = WALL, strips[head].next
    return count


@kernel
def _next_floor(strips: Records, head: int, price: float) -> tuple[float, int, int, int]:
    """The neighbours in the list whose range of worth ends first, if any ends.

    Returns that worth, the strip before them, their first and their last.
    """
    lowest, k = WALL, head
    while k != _NO_STRIP:
        lowest, k = min(lowest, strips[k].most), strips[k].next
    if lowest > _ENDLESS * price:
        return lowest, _NO_STRIP, _NO_STRIP, _NO_STRIP
    limit, before, first = lowest + _SAME_WORTH * (price + abs(lowest)), _NO_STRIP, head
    while strips[first].most > limit:
        before, first = first, strips[first].next
    worth, last = strips[first].most, first
    while strips[last].next != _NO_STRIP and strips[strips[last].next].most <= limit:
        last = strips[last].next
        worth = max(worth, strips[last].most)
    return worth, before, first, last


@kernel
def _lay(
    lp: Record, number: int, worth: float, low: float, high: float, floor: int, scales: Record, strips: Records, k: int
) -> int:
    """Write from row k the strips at one worth, from level `low` to `high`, on top of `floor` and those to its right.

    Each turn takes the levels over which the basis is feasible, and then pivots to the next.
    """
    near, first = scales.near, k
    slack = _SLACK * (scales.price + (abs(worth) if floor != _NO_STRIP else 0.0))
    simplex.place(lp, worth, slack)
    row, level = simplex.solve_from(lp, low, high, worth, near)
    if row != simplex.SOLVED:
        return FAILED if row == simplex.LOOPING else k
    left = level if floor == _NO_STRIP else low
    for _ in range(simplex.MOST_PIVOTS):
        right, row = simplex.highest_level(lp)
        right = high if right >= high - near else max(right, left)
        if right > left + near or k == first:
            k -= k > first and strips[k - 1].right <= strips[k - 1].left + near  # a point gives way to a stretch
            most = max(simplex.highest_worth(lp, slack), worth + slack)
            while True:  # one strip for each floor beneath
                if k == len(strips):
                    return FULL
                ends = right if floor == _NO_STRIP or strips[floor].right >= right - near else strips[floor].right
                _write(lp, strips[k], left, ends, most, number, k + 1)
                if floor != _NO_STRIP:
                    strips[k].least = strips[floor].most = worth
                    strips[k].floor = strips[floor].roof
                    floor = strips[floor].next if strips[floor].right <= ends + near < high else floor
                k += 1
                if ends == right:
                    break
                left = ends
            left = right if right > left + near else left
        if right == high:
            strips[k - 1].right = high
            return k
        if not simplex.relieve(lp, row, lp.entries[row, LEVEL] > 0, worth):  # no higher level has a solution
            return k if floor == _NO_STRIP or right >= high - 1e3 * near else FAILED
    return FAILED


@kernel
def _write(lp: Record, strip: Record, left: float, right: float, most: float, move: int, beside: int) -> None:
    """As a strip of the lowest layer, which has no thickness."""
    strip.left, strip.right, strip.least, strip.most, strip.move, strip.next = left, right, -WALL, most, move, beside
    strip.roof.slope, strip.roof.height = lp.entries[LANDING, LEVEL], lp.entries[LANDING, ONE]
    strip.pay.slope, strip.pay.height = lp.entries[PAY, LEVEL], lp.entries[PAY, ONE]
    strip.floor = strip.roof
