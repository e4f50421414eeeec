"""Solving every location and year of a data set."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from caesgui.prices.series import DataSet, InMemory, Series
from caesgui.scenarios.scenario import Setup
from caesgui.studies.base import Context
from caesgui.studies.journal import Journal
from solver.case import needed_series
from solver.errors import CaesError
from solver.studies.yearly import Row, yearly

OWN = "per_kw_year"  # the column of the scenario's own services
_LARGEST_BATCH = 16


@dataclass(frozen=True)
class Batch:
    """One year at some locations. Neighbouring locations of one year have nearly the same optimal basis."""

    setup: Setup  # with only the series that these locations need
    year: int
    locations: list[str]
    sets: dict[str, tuple[str, ...]]


def _loaded(series: Series) -> Series:
    """A series that cannot be loaded stays as it is, and fails the locations that use it."""
    with suppress(CaesError):
        return Series(series.info, InMemory(*series.load()))
    return series


def solve_batch(batch: Batch) -> list[Row]:
    data, choice = batch.setup.data, batch.setup.scenario.prices
    days = {
        "prices.first_day": max(date(batch.year, 1, 1), choice.first_day or date.min),
        "prices.last_day": min(date(batch.year, 12, 31), choice.last_day or date.max),
    }
    base = replace(batch.setup, data=DataSet(data.info, tuple(map(_loaded, data.series)))).changed(days)
    rows = []
    for place in batch.locations:
        row: Row = {"location": place, "year": batch.year, "problem": "", "notes": ""}
        solved: dict[tuple[str, ...], Row] = {}
        for name, services in batch.sets.items():
            try:
                if services not in solved:
                    case = base.changed({"prices.location": place or None, "operation.services": services}).case
                    solved[services] = yearly(case)[0]
                    row["notes"] = (
                        " ".join(note for note in case.market.notes if note.startswith(("Gaps", "Suspect")))
                        or row["notes"]
                    )
            except CaesError as error:
                row["problem"] = row["problem"] or ": ".join(filter(None, (error.place, error.cause)))
                continue
            found = solved[services]
            row |= {name: found["per_kw_year"], "share": found["share"], "year_label": found["year_label"]}
            if name == OWN:
                row["net_revenue"] = found["net_revenue"]
        rows.append(row)
    return rows


def _years(series: Series, setup: Setup) -> range:
    choice, info = setup.scenario.prices, series.info
    first, last = (int(info.stamp(time)[:4]) for time in (info.first, info.last))
    return range(max(first, (choice.first_day or date.min).year), min(last, (choice.last_day or date.max).year) + 1)


def screen(context: Context, locations: list[str], sets: dict[str, tuple[str, ...]], journal: Journal) -> list[Row]:
    """A row for each location and year. Series are loaded by the workers, a batch at a time."""
    base, runner = context.base, context.runner
    energy, rows = base.data.of_kind("energy"), journal.read()
    done = {(row["location"], row["year"]) for row in rows}
    waiting: dict[int, list[str]] = {}
    for place in locations:
        for year in _years(energy[place], base):
            if (place, year) not in done:
                waiting.setdefault(year, []).append(place)
    kinds = {
        *needed_series(base.plant, base.scenario.operation, base.scenario.options),
        "spin_call",
        "nonspin_call",
        *(kind for each in sets.values() for kind in each),
    }
    by_place: dict[str | None, list[Series]] = {}
    for series in base.data.series:
        if series.info.kind in kinds:
            own = series.info.location if series.info.location in energy else None
            picked = series.info.kind != "energy" and own in (
                "",
                base.scenario.prices.reserve_region,
                base.scenario.prices.gas_location,
            )
            by_place.setdefault(None if picked else own, []).append(series)
    # Services take a hundred times as long as arbitrage, and a large last batch would leave the other cores idle.
    size = max(min(4 if any(sets.values()) else _LARGEST_BATCH, len(locations) // 12), 1)

    def batches() -> Iterator[Batch]:
        for year, places in waiting.items():
            for first in range(0, len(places), size):
                some = places[first : first + size]
                needed = tuple(series for place in (None, *some) for series in by_place.get(place, ()))
                yield Batch(replace(base, data=DataSet(base.data.info, needed)), year, some, sets)

    runner.expect(sum(map(len, waiting.values())))
    for _, solved in runner.stream(solve_batch, batches()):
        journal.add(solved)
        rows += solved
        runner.advance(len(solved))
    journal.clear()
    return list({(row["location"], row["year"]): row for row in rows}.values())
