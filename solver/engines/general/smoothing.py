"""Keeping a value function small."""

from solver.engines.dynamic.compiler import kernel
from solver.engines.dynamic.pieces import NONE, ROW, SOME, STEP, Pieces, put


@kernel
def smoothed(v: Pieces, error: float, cent: float, f: Pieces) -> int:
    """Write a function with V's domain that is nowhere below V, nor more than `error` above it. Returns its rows.

    A line goes on from the end of the last, and takes in piece after piece while some slope keeps it within the error.
    With an error of one `cent`, this only joins pieces that lie on one line.
    """
    k, i, stop = ROW(0), STEP, ROW(len(v))
    f[0] = v[0]
    while i < stop:
        left, right, slope, height = v[i - STEP].end, v[i].end, v[i].slope, v[i].height
        reached, value = f[k].slope * left + f[k].height, slope * left + height
        i += STEP
        if height < SOME:
            k = put(f, k - ROW(reached < SOME), right, 0.0, NONE)
            continue
        if right == left:
            if value > max(reached, v[i].slope * left + v[i].height) + cent:
                k = put(f, k, right, slope, height)
            continue
        is_lifted = (value + cent < reached) & (reached <= value + error)
        if is_lifted or abs(v[i].slope - slope) * min(right - left, v[i].end - right) <= 4 * error:
            base, alone, run = reached if is_lifted else value, i, 1 / (right - left)
            least = (slope * right + height - base) * run
            most = least + error * run
            while v[i].height > SOME:
                far_run = 1 / (v[i].end - left)
                rise, far_rise = v[i].slope * right + v[i].height - base, v[i].slope * v[i].end + v[i].height - base
                needed = max(least, rise * run, far_rise * far_run)
                allowed = min(most, (rise + error) * run, (far_rise + error) * far_run) if v[i].end > right else most
                if needed > allowed + cent * far_run:
                    break
                least, most, right, run, i = needed, allowed, v[i].end, far_run, i + STEP
            if i > alone or is_lifted:
                slope, height = least, base - least * left
        k = put(f, k, right, slope, height)
    return int(k) + 1
