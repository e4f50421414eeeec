"""The dispatches behind a forward outlook. They hold no finance, so a change of contract or debt needs none.

A year that is shorter than 2% of the longest is dispatched with its neighbour.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.analysis.valuation import smaller
from solver.dispatch.solve import solve
from solver.errors import located
from solver.finance.outlook import Level, Outlook
from solver.finance.terms import Finance
from solver.inputs.case import Case
from solver.inputs.future_prices import Days, PastYears
from solver.inputs.market import Floats
from solver.runner import Runner
from solver.version import MODEL_VERSION

_MOST_SPARE = 200  # dispatches that are no longer needed, and are kept for an undo


class Future(NamedTuple):
    """All that tells one operating year's dispatch from another's."""

    level: Level
    size: float  # of the store, as a share of the new one
    apart: Days  # the events' days


@dataclass(frozen=True, eq=False)
class Earned:
    """Per kW, over all the historical years."""

    daily: Floats  # the net revenue
    operating_cost: float
    delivered_mwh: float
    gap: float
    warnings: tuple[str, ...]

    @staticmethod
    def joined(parts: Sequence[Earned]) -> Earned:
        return Earned(
            np.concatenate([each.daily for each in parts]),
            sum(each.operating_cost for each in parts),
            sum(each.delivered_mwh for each in parts),
            max(each.gap for each in parts),
            tuple(text for each in parts for text in each.warnings),
        )


@dataclass(frozen=True, eq=False)
class Projection:
    digest: str  # of the historical case, unfaded
    engine: str = "fast"
    runs: Mapping[Future, Earned] = field(default_factory=dict)
    model_version: int = MODEL_VERSION

    def is_of(self, case: Case) -> bool:
        return self.model_version == MODEL_VERSION and self.digest == case.unfaded_digest


def futures(case: Case, outlook: Outlook, finance: Finance, price_case: str) -> list[Future]:
    """Of years 1 to T. What cannot matter to this plant is left out, so that years that differ only in it are one."""
    levels = [
        Level(energy, spread, reserves if case.services else 1.0, gas if case.plant.burns_gas else None)
        for energy, spread, reserves, gas in outlook.levels(price_case, finance.life)
    ]
    return list(map(partial(Future, apart=outlook.event_days), levels, finance.store_sizes))


def wanted(case: Case, outlook: Outlook, finance: Finance, every_case: bool = True) -> dict[Future, str]:
    """Each dispatch that the outlook needs, with its name. Those of the case that the finance rests on come first."""
    found: dict[Future, str] = {}
    for name in sorted(outlook.curves, key=lambda name: name != outlook.case)[: None if every_case else 1]:
        for year, future in enumerate(futures(case, outlook, finance, name), outlook.start or 0):
            found.setdefault(future, f"the {name} case in {year}")
    return found


def at_hand(case: Case, projections: Iterable[Projection]) -> Projection:
    """All that these hold for the case, by the fast engine."""
    own = [each for each in projections if each.engine == "fast" and each.is_of(case)]
    runs = {key: run for each in own for key, run in each.runs.items()}
    return next((each for each in own if len(each.runs) == len(runs)), Projection(case.unfaded_digest, runs=runs))


def _earned(engine: str, named: tuple[str, Case]) -> Earned:
    name, case = named
    with located(name):
        result = solve(case, engine)
    kw, warnings = 1000 * case.plant.discharge_mw, tuple(f"For {name}: {text}" for text in result.warnings)
    return Earned(
        result.daily_per_kw, result.operating_cost / kw, result.statistics["delivered_mwh"] / kw, result.gap, warnings
    )


def lacks(projection: Projection, needed: Iterable[Future]) -> list[Future]:
    return [future for future in needed if future not in projection.runs]


def projected(
    case: Case,
    needed: Mapping[Future, str],
    runner: Runner,
    earlier: Projection,
    meanwhile: Callable[[Projection], None] = lambda _: None,
) -> Projection:
    """`earlier`, which is of this case, with what it lacks of one outlook. `meanwhile` is given it as it grows."""
    if not (lacking := lacks(earlier, needed)):
        return earlier
    idle = [future for future in earlier.runs if future not in needed][:-_MOST_SPARE]
    past, runs = (
        PastYears(case, lacking[0].apart),
        {future: run for future, run in earlier.runs.items() if future not in idle},
    )
    count, parts = len(past.pieces), dict[int, dict[int, Earned]]()

    def cases() -> Iterator[tuple[str, Case]]:
        for future in lacking:
            for piece in past.pieces:
                with located(needed[future]):
                    year = past.at(piece, *future.level)
                    year = year if future.size == 1 else smaller(year, future.size)
                yield needed[future], year

    runner.expect(len(lacking) * count)
    for position, part in runner.stream(partial(_earned, earlier.engine), cases()):
        at, piece = divmod(position, count)
        parts.setdefault(at, {})[piece] = part
        runner.advance()
        if len(parts[at]) == count:
            runs[lacking[at]] = Earned.joined([each for _, each in sorted(parts.pop(at).items())])
            meanwhile(replace(earlier, runs=dict(runs)))
    return replace(earlier, runs=runs)
