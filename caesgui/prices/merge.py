"""Many blocks make one set of series: identical overlaps merge, and conflicting ones are reported."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import reduce
from math import gcd
from typing import Any

import numpy as np

from caesgui.prices.clock import Clock
from caesgui.prices.currency_names import DOLLAR, DOLLARS
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.blocks import Block, hold
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.text import folded, listed
from caesgui.prices.regions import OWN_SHARE
from caesgui.prices.series import DAILY, Series, step_text, title_of_series
from solver.errors import InputError
from solver.inputs.market import Floats, Ints
from solver.inputs.series_kinds import KINDS
from solver.inputs.trading import REAL_TIME


def as_block(series: Series) -> Block:
    info, (times, values) = series.info, series.load()
    places = Labels.constant(info.location if info.suffix == OWN_SHARE else info.place, len(times))
    about = info.model_dump(include={"step_minutes", "currency", "origin", "stage", "aliases"})
    return Block(info.kind, places, times, values, clock=info.clock, is_custom=True, **about)


def merge(blocks: Sequence[Block], overlaps: str | None) -> tuple[list[Series], list[str], bool]:
    """The series, notes on what merging them found, and whether any values conflicted."""
    families: dict[tuple[str, str, bool], list[Block]] = {}
    for block in blocks:
        if len(block.times):
            sort = step_text(block.step_minutes) if block.step_minutes >= DAILY else ""
            families.setdefault((block.kind, sort, block.stage == REAL_TIME), []).append(block)
    merger = _Merger(overlaps)
    found = [(sort, series) for (_, sort, _), family in families.items() for series in merger.family(family)]
    # Daily and monthly prices of one place stay apart under names that say which they are.
    sorts = {(series.info.kind, series.info.location, sort) for sort, series in found}
    clashes = Counter(each[:2] for each in sorts)
    named = []
    for sort, series in found:
        info = series.info
        if clashes[info.kind, info.location] > 1 and (sort or info.kind == "gas"):
            suffix = f" ({sort or step_text(info.step_minutes)})"
            series = replace(series, info=info.changed(location=(info.location + suffix).strip(), suffix=suffix))
        elif info.location.endswith(OWN_SHARE):
            series = replace(series, info=info.changed(suffix=OWN_SHARE))
        named.append(series)
    return named, merger.notes(), bool(merger.conflicts)


@dataclass
class _Merger:
    overlaps: str | None
    repeated: int = 0
    conflicts: Counter[str] = field(default_factory=Counter)  # by series
    first_conflict: str = ""
    empty: list[str] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)

    def _spelt(self, name: str) -> str:
        """As the first file spelt it."""
        return self.spellings.setdefault(folded(name), name)

    def family(self, blocks: list[Block]) -> Iterator[Series]:
        """Rows are sorted by location once for all blocks, because there may be thousands of each."""
        numbers: dict[str, int] = {}
        recoded = [
            np.array([numbers.setdefault(self._spelt(name), len(numbers)) for name in b.locations.names])
            for b in blocks
        ]
        small = np.uint16 if len(numbers) < 1 << 16 else np.int64  # numpy sorts 16-bit keys in linear time
        codes = _joined([new.astype(small)[block.locations.codes] for new, block in zip(recoded, blocks, strict=True)])
        times, values = _joined([b.times for b in blocks]), _joined([b.values for b in blocks])
        block_ends = np.cumsum([len(block.times) for block in blocks])
        order = np.argsort(codes, kind="stable")
        ends = np.cumsum(np.bincount(codes, minlength=len(numbers))).tolist()
        with ThreadPoolExecutor(2) as threads:
            times, values = threads.map(lambda column: column.take(order), (times, values))
        for name, start, end in zip(numbers, [0, *ends], ends, strict=False):
            rows = order[start:end]
            if not rows.size:
                continue
            sizes = np.diff(np.searchsorted(rows, block_ends), prepend=0)
            sources = [blocks[at] for at in np.flatnonzero(sizes).tolist()]
            own = values[start:end]
            if np.isnan(own).all() and len(numbers) > 1:
                self.empty.append(title_of_series(sources[0].kind, name, sources[0].stage))
            else:
                yield self._series(name, sources, sizes[sizes > 0], times[start:end], own)

    def _series(self, location: str, sources: list[Block], sizes: Ints, times: Ints, values: Floats) -> Series:
        named = {block.currency for block in sources} - {""}
        currencies = sorted(named - {DOLLAR} if named.intersection(DOLLARS) else named)
        origins = list(dict.fromkeys(block.origin for block in sources))
        origin = origins[0] if len(origins) == 1 else f"{origins[0]} and {len(origins) - 1} more"
        title = title_of_series(sources[0].kind, location, sources[0].stage)
        if len(currencies) > 1:
            raise InputError(
                f"The {title} series comes in {' and '.join(currencies)}.", "Import one currency.", place=origin
            )
        step = reduce(gcd, (block.step_minutes for block in sources))
        source = np.repeat(np.arange(len(sources)), sizes) if len(sources) > 1 else np.zeros(len(times), dtype=np.int8)
        if any(block.step_minutes != step for block in sources):
            self.held.append(title)
            copies = np.array([block.step_minutes // step for block in sources])[source]
            times, values, source = hold(times, copies, step), values.repeat(copies), source.repeat(copies)
        about: dict[str, Any] = {
            "location": location,
            "kind": sources[0].kind,
            "step_minutes": step,
            "clock": reduce(Clock.joined, (block.clock for block in sources)),
            "currency": "".join(currencies),
            "origin": origin,
            "stage": max(block.stage for block in sources),
            "aliases": tuple(dict.fromkeys(alias for block in sources for alias in block.aliases)),
        }

        def stamp(time: int) -> str:
            return Series.of(times[:1], values[:1], **about).info.stamp(time)

        distances = np.diff(times)
        if (distances <= 0).any():
            order = np.argsort(times, kind="stable")
            times, values, source = times[order], values[order], source[order]
            clash = _first_clash(times, values)
            # A series that may well not be wanted is no reason to stop; a run that uses it finds the gap.
            overlaps = self.overlaps or (None if sources[0].kind in KINDS else "blank")
            if clash:
                one, other = (f"{values[at]:g} in {sources[source[at]].origin}" for at in clash)
                conflict = f"The {title} series has conflicting values for {stamp(times[clash[0]])}: {one} and {other}."
                if overlaps is None:
                    raise ask("overlaps", conflict, _remedy(*(sources[source[at]] for at in clash)))
                self.first_conflict = self.first_conflict or conflict
            times, values = self._once_each(title, times, values, overlaps)
            distances = np.diff(times)
        if (
            step < DAILY
            and (
                off := np.flatnonzero(distances[(uneven := np.flatnonzero(distances != 60 * step))] % (60 * step))
            ).size
        ):
            raise InputError(
                f"The {title} series is {step_text(step)}, but {stamp(times[uneven[off[0]] + 1])} is off that grid.",
                "Correct the stamp, or put the series on an even step.",
                place=origin,
            )
        return Series.of(times, values, **about)

    def _once_each(self, title: str, times: Ints, values: Floats, overlaps: str | None) -> tuple[Ints, Floats]:
        starts = np.flatnonzero(np.diff(times, prepend=times[0] - 1))
        differ = _differ(np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts))
        if differ.any():
            self.conflicts[title] += int(differ.sum())
        self.repeated += int((np.diff(starts, append=len(times))[~differ] - 1).sum())
        known = np.where(np.isnan(values), np.nan, np.arange(len(values)))
        chosen = (np.fmax if overlaps == "last" else np.fmin).reduceat(known, starts)
        kept = values[np.where(np.isnan(chosen), starts, chosen).astype(np.int64)]
        return times[starts], np.where(differ, np.nan, kept) if overlaps == "blank" else kept

    def notes(self) -> list[str]:
        outcome = "they were left as gaps" if self.overlaps in ("blank", None) else f"the {self.overlaps} was kept"
        conflicts = f"Conflicts at {self.conflicts.total():,} times; {outcome}. {self.first_conflict}"
        if self.conflicts.total() > 1:
            where = listed([f"{title} ({count:,})" for title, count in self.conflicts.items()])
            conflicts += f" That is the first; they are in {where}."
        held = "came in more than one step; the longer steps are held over the shortest"
        texts = (
            (self.repeated, f"Duplicates: {self.repeated:,} values were given again, identically, and were merged."),
            (self.conflicts, conflicts),
            (self.held, f"{len(self.held):,} series {held}: {listed(self.held)}."),
            (self.empty, f"{len(self.empty):,} series had no values at all and were left out: {listed(self.empty)}."),
        )
        return [text for found, text in texts if found]


def _remedy(one: Block, other: Block) -> str:
    """Choosing between two values is no remedy if they are of different things."""
    apart = ""
    if one.is_custom and one.origin == other.origin:
        apart = "If a column tells the rows apart, name it (--hour-column, --location-column or --only-rows). "
    elif one.tab and one.origin.removesuffix(one.tab) == other.origin.removesuffix(other.tab):
        apart = "If the sheets are of different things, import one (--sheet). "
    elif not (one.stage and other.stage):
        apart = "If one of the files is real-time, give it that stage. "
    return f"{apart}{'Otherwise remove' if apart else 'Remove'} one of them, or choose first, last or blank"


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _differ(one: Floats, other: Floats) -> np.ndarray:
    return np.abs(one - other) > 1e-9 * (1 + np.abs(one))


def _first_clash(times: Ints, values: Floats) -> tuple[int, int] | None:
    known = np.flatnonzero(~np.isnan(values))
    clashes = np.flatnonzero((np.diff(times[known]) == 0) & _differ(values[known][:-1], values[known][1:]))
    return (int(known[clashes[0]]), int(known[clashes[0] + 1])) if clashes.size else None
