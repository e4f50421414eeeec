"""Solving every location of a data set, each over its whole span, as a scenario there would be."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from caesgui.prices.companions import serving
from caesgui.prices.series import DataSet, InMemory, Series
from caesgui.scenarios.scenario import Setup
from caesgui.studies.context import Context
from caesgui.studies.journal import Earned, Journal, Problem, Screened
from caesgui.studies.places import moved_to
from solver.analysis.valuation import Valuation, with_smaller_stores
from solver.analysis.yearly import months_of
from solver.dispatch.solve import solve
from solver.errors import CaesError
from solver.finance.breakeven import LIVES
from solver.finance.terms import Finance

OWN = "per_kw_year"  # the column of the scenario's own services
_LARGEST_BATCH = 16

Sets = dict[str, tuple[str, ...]]  # services, by the name of their column


@dataclass(frozen=True)
class Batch:
    """Some locations. Neighbouring ones have nearly the same optimal basis, so one worker solves them in turn."""

    setups: list[Setup]  # each with only the series that serve its location
    sets: Sets


def _sizes(finance: Finance) -> tuple[float, ...]:
    """The smaller stores that the scenario's life needs, or one of those that the statistics show."""
    return max((terms.sizes_to_dispatch for terms in (finance, *map(finance.over, LIVES))), key=len)


def _loaded(series: Series) -> Series:
    """A series that cannot be loaded stays as it is, and fails the locations that use it."""
    with suppress(CaesError):
        return Series(series.info, InMemory(*series.load()))
    return series


def _years(setup: Setup) -> range:
    choice, info = setup.scenario.prices, setup.data.series[0].info
    first, last = (int(info.stamp(time)[:4]) for time in (info.first, info.last))
    return range(max(first, (choice.first_day or date.min).year), min(last, (choice.last_day or date.max).year) + 1)


def _in_year(setup: Setup, year: int) -> Setup:
    choice = setup.scenario.prices
    first, last = (
        max(date(year, 1, 1), choice.first_day or date.min),
        min(date(year, 12, 31), choice.last_day or date.max),
    )
    return setup.changed({"prices.first_day": first, "prices.last_day": last})


def _valued(setup: Setup) -> Valuation:
    return with_smaller_stores(solve(replace(setup.case, faded_sizes=_sizes(setup.finance)), "fast"))


def _solve_set(setup: Setup, problems: dict[int, str]) -> list[Valuation]:
    """The whole span; if that fails, whichever years can be solved on their own."""
    years = _years(setup)
    if len(years) > 1:
        with suppress(CaesError):
            return [_valued(setup)]
    found = []
    for year in years:
        try:
            found.append(_valued(_in_year(setup, year) if len(years) > 1 else setup))
        except CaesError as error:
            problems.setdefault(year, ": ".join(filter(None, (error.place, error.cause))))
    return found


def _solve_location(setup: Setup, sets: Sets) -> Screened:
    place = setup.scenario.prices.location or ""
    problems: dict[int, str] = {}
    solved = {
        services: _solve_set(setup.changed({"operation.services": services}), problems)
        for services in dict.fromkeys(sets.values())
    }
    earned = [
        Earned(
            name,
            size,
            each.year.number,
            each.year.label,
            each.year.share,
            each.net_revenue_per_kw_year,
            each.net_revenue,
        )
        for name, services in sets.items()
        for valuation in solved[services]
        for size, result in valuation.by_size.items()
        for each in result.years
    ]
    results = [valuation.result for valuation in solved[sets[OWN]]]
    markets = [each.result.case.market for valuations in solved.values() for each in valuations]
    repairs = list(dict.fromkeys(note for market in markets if market.filled_share for note in market.notes))
    if not _years(setup):
        problems[0] = "There are no prices on the chosen days."
    return Screened(
        place,
        earned,
        [month for result in results for month in months_of(result)],
        [Problem(year or None, text) for year, text in problems.items()]
        + [Problem(None, " ".join(repairs))] * bool(repairs),
        [note for result in results for note in result.remarks if note not in repairs],
        [finding for result in results for finding in result.findings],
    )


def solve_batch(batch: Batch) -> list[Screened]:
    loaded = {series: _loaded(series) for series in {each for setup in batch.setups for each in setup.data.series}}
    return [
        _solve_location(
            replace(setup, data=DataSet(setup.data.info, tuple(map(loaded.__getitem__, setup.data.series)))), batch.sets
        )
        for setup in batch.setups
    ]


def screen(context: Context, locations: list[str], sets: Sets, journal: Journal) -> list[Screened]:
    """What was found at each location. Series are loaded by the workers, a batch at a time."""
    base, runner = context.base, context.runner
    done = {row.location: row for row in journal.read()}
    waiting = [place for place in locations if place not in done]
    variants = [base.changed({"operation.services": services}) for services in sets.values()]
    kinds = [kind for each in variants for kind in each.needs.names] + ["load"] * base.scenario.price_impact.is_on
    kinds += ["gas"] * base.scenario.prices.gas_moves_power
    # Services take a hundred times as long as arbitrage, and a large last batch would leave the other cores idle.
    size = max(min(4 if any(sets.values()) else _LARGEST_BATCH, len(locations) // 12), 1)

    def at(place: str) -> Setup:
        setup = base.changed(moved_to(base, base.data, place))
        return replace(
            setup,
            data=DataSet(
                base.data.info, tuple(serving(base.data, setup.scenario.prices, kinds, base.scenario.trading.stages))
            ),
        )

    def batches() -> Iterator[Batch]:
        for first in range(0, len(waiting), size):
            yield Batch([at(place) for place in waiting[first : first + size]], sets)

    runner.expect(len(waiting))
    for _, solved in runner.stream(solve_batch, batches()):
        journal.add(solved)
        done |= {row.location: row for row in solved}
        runner.advance(len(solved))
    journal.clear()
    return [done[place] for place in locations]
