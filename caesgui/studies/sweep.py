"""A scenario at every combination of some inputs' values."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import compress, product
from typing import Any

from caesgui.scenarios.scenario import FINANCIAL, Setup
from caesgui.studies.appraisals import appraise_all
from caesgui.studies.context import described
from caesgui.studies.remarks import Remarks
from solver.errors import InputError, located
from solver.runner import Runner

MOST_CASES = 100_000

Changes = dict[str, Any]
Grid = Mapping[str, Sequence[Any]]


def count_cases(grid: Grid) -> int:
    count = math.prod(map(len, grid.values()))
    if count > MOST_CASES:
        raise InputError(
            f"That is {count:,} cases, and a sweep may have {MOST_CASES:,}.", "Vary fewer values.", key="--vary"
        )
    return count


def sweep(setup_with: Callable[[Changes], Setup], grid: Grid, runner: Runner, remarks: Remarks) -> list[dict[str, Any]]:
    """A row for each combination. `setup_with` applies one as a single run would apply those changes."""
    count = count_cases(grid)
    places = list(product(*(range(len(values)) for values in grid.values())))
    combinations = [{key: grid[key][at] for key, at in zip(grid, place, strict=True)} for place in places]
    # Solved with the finance changing fastest, so that one dispatch serves many.
    is_dispatched = [key.partition(".")[0] not in {*FINANCIAL} - {"outlook"} for key in grid]
    order = sorted(range(count), key=lambda at: list(compress(places[at], is_dispatched)))

    def variants() -> Iterator[tuple[str, Setup]]:
        for changes in map(combinations.__getitem__, order):
            with located(described(changes)):
                setup = setup_with(changes)
            for note in setup.data.info.notes:
                remarks.note(note)
            yield described(changes), setup

    found = dict(zip(order, appraise_all(variants(), count, runner), strict=True))
    for at, changes in enumerate(combinations):
        remarks.hear(described(changes), found[at].remarks, found[at].findings)
    return [changes | found[at].figures for at, changes in enumerate(combinations)]
