"""Filling gaps, in the way that the user chose, and saying what was done."""

from dataclasses import replace

import numpy as np

from solver.errors import GapError
from solver.inputs.market import DAY, Flags, Floats, Market
from solver.inputs.needs import Needs

PREVIOUS_WEEK = "previous-week"
METHODS = {
    "interpolate": "Interpolate short gaps",
    PREVIOUS_WEEK: "Copy the previous week",
    "omit": "Leave those hours out",
}
MOST_WEEKS_COPIED = 4  # in a row; beyond that the copies would be of another season


def fill_gaps(market: Market, needs: Needs, method: str, longest_hours: float, earlier: Market | None = None) -> Market:
    """Blanks that the method cannot fill stay blank. The first week's are copied from the `earlier` steps."""
    blanks = {name: needs.blanks(name, market) for name in needs.names if name in market.series}
    blanks = {name: blank for name, blank in blanks.items() if blank.any()}
    if not blanks:
        return market
    dropped = np.logical_or.reduce(list(blanks.values()))
    market = replace(market, filled_share=float(dropped.mean()))
    if method == "omit":
        if dropped.all():
            raise GapError(f"Every step has a blank in {', '.join(blanks)}.", "Choose other days, or import more data.")
        note = f"Gaps in {', '.join(blanks)}: {_count(market, dropped)} left out, with the plant standing still."
        return replace(market[~dropped], notes=(*market.notes, note))
    series, notes = dict(market.series), list(market.notes)
    for name, blank in blanks.items():
        if method == "interpolate":
            series[name] = _interpolated(series[name], blank, longest_hours / market.step_hours)
        else:
            whole, before = market.after(earlier), len(earlier or ())
            series[name] = _from_week_before(whole, whole.series[name], np.pad(blank, (before, 0)))[before:]
        if (filled := blank & ~np.isnan(series[name])).any():
            how = "interpolated" if method == "interpolate" else "copied from the week before"
            notes.append(f"Gaps in the {needs.kind(name).noun}: {_count(market, filled)} {how}.")
    return replace(market, series=series, notes=tuple(notes))


def _count(market: Market, steps: Flags) -> str:
    count, first = int(steps.sum()), market.stamp(int(steps.argmax()))
    return f"1 step, at {first}, was" if count == 1 else f"{count:,} steps, the first at {first}, were"


def _interpolated(values: Floats, blank: Flags, longest_steps: float) -> Floats:
    known, holes = np.flatnonzero(~blank), np.flatnonzero(blank)
    holes = holes[(holes > known[0]) & (holes < known[-1])] if known.size else holes[:0]
    after = np.searchsorted(known, holes)
    holes = holes[known[after] - known[after - 1] - 1 <= longest_steps + 1e-9]
    filled = values.copy()
    if holes.size:
        filled[holes] = np.interp(holes, known, values[known])
    return filled


def _from_week_before(market: Market, values: Floats, blank: Flags) -> Floats:
    """The same time on the market's clock, so that the daily shape survives a clock change."""
    filled, holes, copies = values.copy(), np.flatnonzero(blank), np.zeros(len(values), dtype=int)
    gap = np.cumsum(~blank)[holes]  # the same number throughout one gap
    holes = holes[np.bincount(gap)[gap] * market.step_hours <= MOST_WEEKS_COPIED * 168]
    local = market.rising_local
    wanted = market.times[holes] + market.offsets[holes] - 7 * DAY
    for hole, source, wall in zip(
        holes.tolist(), np.searchsorted(local, wanted).tolist(), wanted.tolist(), strict=True
    ):
        if wall >= local[0] and copies[source] < MOST_WEEKS_COPIED:
            filled[hole], copies[hole] = filled[source], copies[source] + 1
    return filled
