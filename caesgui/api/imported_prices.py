"""Importing prices, looking at them, and making a scenario on them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from caesgui.api.answer_tables import labelled
from caesgui.pages.data_page import data_notes
from caesgui.pages.prices_summary import prices_summary
from caesgui.prices.import_options import ImportOptions, Question
from caesgui.prices.importer import keeping, read_prices
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.series import STAGES, DataSet, Series
from caesgui.scenarios.scenario import Scenario, Setup
from caesgui.scenarios.starter import Start, starter
from solver.errors import InputError, located, suggest
from solver.inputs.plant import Plant

_MAY_BE_BLANK: dict[str, Any] = {"location": "str", "stage": "str"}  # text, even where no series has any


def _plant(plant: Plant | str) -> Plant:
    with located(key="plant"):
        return plant if isinstance(plant, Plant) else Plant(preset=str(plant))


def _changed(setup: Setup, plant: Plant | str | None, changes: Mapping[str, Any] | None) -> Setup:
    """A preset fills what the changes leave out, as in a case file: at another power it keeps its proportions."""
    changes = changes or {}
    own = {path.removeprefix("plant."): value for path, value in changes.items() if path.startswith("plant.")}
    if isinstance(plant, Plant) or not own:
        return setup.changed(changes)
    with located(key="plant"):
        made = Plant(**{"preset": setup.plant.preset} | own)
    return replace(setup, plant=made).changed({k: v for k, v in changes.items() if not k.startswith("plant.")})


def _check_among(wanted: Iterable[str | None], known: Iterable[str], what: str) -> None:
    names = dict.fromkeys(filter(None, known))
    if wrong := next((name for name in wanted if name and name not in names), None):
        raise InputError(f"The prices have no {what} '{wrong}'.", suggest(str(wrong), names))


class Prices:
    """Imported series, as a project keeps them. `import_prices` and a project's `prices` give them."""

    def __init__(self, data: DataSet) -> None:
        self._data = data

    @property
    def name(self) -> str:
        return self._data.name

    @property
    def synthetic(self) -> bool:
        return self._data.info.synthetic

    @property
    def locations(self) -> list[str]:
        """Those that have an energy price. Prices that name none have none."""
        return list(filter(None, self._data.locations))

    @property
    def rulebook(self) -> str | None:
        """The key of the one that they suggest."""
        return book.key if (book := suggested_rulebook(self._data)) else None

    @property
    def notes(self) -> list[str]:
        """What the import found and did, with any gaps and suspect values."""
        return data_notes(self._data)

    @property
    def series(self) -> pd.DataFrame:
        """A row for each series, as `caes prices` describes it, with its unit."""
        table = pd.DataFrame(prices_summary(self._data)["series"]).drop(columns="gaps")
        table = table.astype(_MAY_BE_BLANK | dict.fromkeys(("mean", "min", "max"), float))
        times = {column: pd.to_datetime(table[column]) for column in ("first_start_utc", "last_start_utc")}
        return labelled(table.assign(**times, unit=list(map(self._unit, self._data.series))), self.synthetic)

    def to_frame(
        self, series: str | None = None, location: str | None = None, stage: str | None = None
    ) -> pd.DataFrame:
        """A row for each value, of all series or of those asked for. What serves every location comes with each."""
        _check_among([series], self._data.kinds, "series")
        _check_among([location], (each.info.location for each in self._data.series), "location")
        _check_among([stage], (each.info.stage for each in self._data.series if each.info.stage in STAGES), "stage")
        chosen = [
            each
            for each in self._data.series
            if series in (None, each.info.kind)
            and (location is None or each.info.location in (location, ""))
            and (stage is None or each.info.stage in (stage, ""))
        ]
        if not chosen:
            raise InputError(
                "No series is of that kind, location and stage together.", "See `series` for what there is."
            )
        return labelled(pd.concat(map(self._rows, chosen), ignore_index=True), self.synthetic)

    def scenario(self, plant: Plant | str, changes: Mapping[str, Any] | None = None, name: str | None = None) -> Setup:
        """A scenario with nothing chosen but the plant, which may be a preset's key, and `changes`."""
        return _changed(Setup(self._data, _plant(plant), Scenario.new(name=name or self.name)), plant, changes)

    def suggested_scenario(
        self, plant: Plant | str | None = None, changes: Mapping[str, Any] | None = None, name: str | None = None
    ) -> Setup:
        """The scenario that the window would make after this import, and then `changes`."""
        # The window's name says the plant and the place, which a later change here would make false.
        setup = self._start(plant).setup
        return _changed(replace(setup, scenario=setup.scenario.changed(name=name or self.name)), plant, changes)

    def choices(self, plant: Plant | str | None = None) -> list[str]:
        """In words, what `suggested_scenario` chooses."""
        return list(self._start(plant).choices)

    def __repr__(self) -> str:
        return f"<Prices '{self._data.label}': {len(self._data.series):,} series, {len(self.locations):,} locations>"

    def _start(self, plant: Plant | str | None) -> Start:
        return starter(self._data, None if plant is None else _plant(plant))

    def _unit(self, series: Series) -> str:
        return series.info.described.unit.replace("¤", self._data.currency_of(series))

    def _rows(self, series: Series) -> pd.DataFrame:
        """A daily or monthly series has dates on the market's clock, and no instants."""
        info, (times, values) = series.info, series.load()
        instants = pd.to_datetime(times, unit="s", utc=True)
        columns = {
            "timestamp": instants.where(np.full(len(times), not info.is_calendar)),
            "local": pd.to_datetime(times if info.is_calendar else times + info.clock.offsets(times), unit="s"),
            "location": info.location or None,
            "stage": info.stage or None,
            "series": info.kind,
        }
        return pd.DataFrame(columns | {"value": values, "unit": self._unit(series)}).astype(_MAY_BE_BLANK)


def data_of(prices: Prices) -> DataSet:
    return prices._data


def _each(sources: Iterable[Any]) -> Iterator[dict[str, Any]]:
    """Each as an entry of a case file's `files`."""
    for source in sources:
        if isinstance(source, str | PathLike | pd.DataFrame):
            yield {"file": source}
        elif isinstance(source, Mapping) and isinstance(source.get("file"), str | PathLike | pd.DataFrame):
            yield dict(source)
        elif isinstance(source, Iterable) and not isinstance(source, Mapping | bytes | pd.Series):
            yield from _each(source)
        else:
            remedy = 'Give a path or a DataFrame, or with options of its own {"file": "rt.csv", "stage": "real-time"}.'
            raise InputError(f"{str(source)[:60]!r} cannot be imported.", remedy)


def _written(table: pd.DataFrame, path: Path, options: ImportOptions) -> tuple[Path, ImportOptions]:
    """As a file, so that it is read and checked as any other table is. Stamps keep their offsets, but not a zone."""
    is_timed = isinstance(table.index, pd.DatetimeIndex)
    table.to_csv(path, index=is_timed or any(table.index.names), index_label="timestamp" if is_timed else None)
    zone = getattr(table.index.tz, "key", None) if is_timed else None
    return path, options.changed(timezone=options.timezone or zone)


def import_prices(
    *sources: Any,
    name: str | None = None,
    locations: Sequence[str] | None = None,
    synthetic: bool = False,
    products: Sequence[str] = (),
    **options: Any,
) -> Prices:
    """Files, archives, folders and DataFrames, as one set of prices.

    `options` are the import options, such as `timezone`. A source may have its own, as {"file": PATH, "stage": ...}.
    `locations` keeps only those, and `products` are further names by which a column is known as a product's price.
    """
    shared, entries = ImportOptions(**options), []
    with TemporaryDirectory() as folder:
        for number, entry in enumerate(_each(sources), 1):
            source, own = entry.pop("file"), shared.changed(**entry)
            is_table = isinstance(source, pd.DataFrame)
            entries.append(
                _written(source, Path(folder, f"Table {number}.csv"), own)
                if is_table
                else (Path(source).expanduser(), own)
            )
        if not entries:
            raise InputError("There is nothing to import.", "Give a file, an archive, a folder or a DataFrame.")
        try:
            data = read_prices(entries, shared, products=[products] if isinstance(products, str) else products)
        except Question as asked:
            remedy = f"{asked.hint} The option of import_prices is {asked.option}."
            raise InputError(asked.cause, remedy, place=asked.place, key=asked.option) from None
    if locations is not None:
        kept = [locations] if isinstance(locations, str) else list(locations)
        if not kept:
            raise InputError("No location would be kept.", "Name some, or leave it out to keep all.", key="locations")
        with located(key="locations"):
            _check_among(kept, data.locations, "location")
        data = keeping(data, [*kept, ""])
    return Prices(
        replace(data, info=data.info.changed(name=name or data.name, synthetic=synthetic or data.info.synthetic))
    )
