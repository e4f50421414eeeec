"""Importing: files in, one data set out."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from caesgui.prices.import_options import ImportOptions
from caesgui.prices.merge import as_block, merge
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.parsing.currency_names import DOLLAR, DOLLARS
from caesgui.prices.reading.text import listed
from caesgui.prices.reading.unpacker import Unpacker
from caesgui.prices.regions import with_paid_prices
from caesgui.prices.series import DataInfo, DataSet, Series, is_known
from caesgui.prices.sheet_reader import Asking, SheetReader
from solver.errors import InputError
from solver.inputs.series_kinds import kind_of

Entry = Path | tuple[Path, ImportOptions]  # a file or folder, alone or with options of its own

_SPLITTING, _READING = 0.6, 0.85  # our estimates: of a file's time, splitting its text; of an import's, its files


def read_prices(
    entries: Sequence[Entry],
    options: ImportOptions | None = None,
    asking: Asking | None = None,
    progress: Callable[[int, int], None] | None = None,
    products: Collection[str] = (),
) -> DataSet:
    """`products` are further names of series, by which a column is known. `progress` is told the percentage done."""
    return read_with(SheetReader(options or ImportOptions(), asking, products), entries, progress)


def read_with(reader: SheetReader, entries: Sequence[Entry], progress: Callable[[int, int], None] | None) -> DataSet:
    options, unpacker, shown = reader.shared, Unpacker(), 0
    named = [entry if isinstance(entry, tuple) else (entry, options) for entry in entries]
    files = [(file, file == path, own) for path, own in named for file in unpacker.list_files(path)]

    def tell(weight: float, share: float) -> None:
        nonlocal shown
        if progress and (percent := int(100 * _READING * (unpacker.done + weight * share) / unpacker.expected)) > shown:
            progress(shown := percent, 100)

    for file, chosen, own in files:
        for source in unpacker.read(file, chosen):
            reader.read(source, file, own, partial(tell, _SPLITTING))
            tell(1, 1)
    blocks, dollars = _with_dollars(reader.finish())
    series, found, conflicts = merge(blocks, options.overlaps or _overlaps_of(named))
    if not any(each.info.count for each in series):
        raise InputError("No prices were found.", "Check that the download has rows of data.", place=named[0][0].name)
    if reader.publishers and not any(is_known(each.info.kind) for each in series):
        has = listed(list(dict.fromkeys(each.info.kind for each in series)))
        raise InputError(f"It has {has}, but no price.", "Import it with its market's prices.", place=named[0][0].name)
    notes = [*reader.summary(), *dollars, *found]
    if passed := [*unpacker.passed_over, *reader.passed_over]:
        notes.append(f"Passed over, as holding no prices: {listed(list(dict.fromkeys(passed)))}.")
    currency, assumed = _currency(series, options)
    name = named[0][0].resolve().stem if len(named) == 1 or not reader.publishers else " and ".join(reader.publishers)
    info = DataInfo(name=name or "Prices", currency=currency, notes=(*notes, *assumed))
    info = info.changed(has_conflicts=conflicts, publishers=tuple(reader.publishers))
    return DataSet(info, tuple(with_paid_prices(series)))


def _overlaps_of(named: Sequence[tuple[Path, ImportOptions]]) -> str | None:
    """Conflicts are between files, so what one file's entry says of them holds for all."""
    if len(given := {own.overlaps for _, own in named} - {None}) > 1:
        raise InputError(
            "The files differ in what is to be done with conflicts.", "Give overlaps once, for all of them."
        )
    return next(iter(given), None)


def _with_dollars(blocks: list[Block]) -> tuple[list[Block], list[str]]:
    """A bare $ is the energy price's dollar. If that names none, it is the data's, which the user can set."""
    if all(block.currency != DOLLAR for block in blocks):
        return blocks, []
    energy = [block.currency for block in blocks if block.kind == "energy"]
    named = [currency for currency in energy if currency not in ("", DOLLAR)]
    dollar = next((each for each in named if each in DOLLARS), "" if energy and not named else "USD")
    notes = [f"Prices in $ were taken as {dollar}."] * bool(dollar)
    return [replace(block, currency=dollar) if block.currency == DOLLAR else block for block in blocks], notes


def _currency(series: Sequence[Series], options: ImportOptions) -> tuple[str, list[str]]:
    """The data's, which is that of the series that name none; and a note if there are any."""
    infos = sorted((each.info for each in series), key=lambda info: info.kind != "energy")
    has_energy = infos[0].kind == "energy"
    stated = next((info.currency for info in infos if info.currency and (info.kind == "energy" or not has_energy)), "")
    currency = stated or options.currency or "USD"
    silent = [info.title for info in infos if not info.currency and kind_of(info.kind, is_known(info.kind)).is_money]
    if not silent:
        return currency, []
    if stated or options.currency:
        return currency, [f"These name no currency, and are taken to be in {currency}: {listed(silent, 6)}."]
    if has_energy:
        return currency, ["The files name no currency; unless another is set, USD is assumed."]
    return currency, ["The files name no currency; they are taken to be in that of the energy prices that they join."]


def combined(data: DataSet, more: DataSet, overlaps: str | None = None) -> DataSet:
    """`data` with the series of `more` merged in. Only those that both have are loaded."""
    parts = [[each for each in part.series if not each.info.remark] for part in (data, more)]
    own, new = ({(each.info.kind, each.info.place) for each in part} for part in parts)
    shared, everything = own & new, (*parts[0], *parts[1])
    merged, notes, conflicts = merge(
        [as_block(each) for each in everything if (each.info.kind, each.info.place) in shared], overlaps
    )
    apart = [each for each in everything if (each.info.kind, each.info.place) not in shared]
    leader = data if data.locations or not more.locations else more
    info = leader.info.changed(
        synthetic=data.info.synthetic or more.info.synthetic,
        notes=tuple(dict.fromkeys((*data.info.notes, *more.info.notes, *notes))),
        has_conflicts=conflicts or data.info.has_conflicts or more.info.has_conflicts,
        publishers=tuple(dict.fromkeys((*data.info.publishers, *more.info.publishers))),
    )
    return DataSet(info, tuple(with_paid_prices((*merged, *apart))))


def keeping(data: DataSet, locations: Sequence[str]) -> DataSet:
    """Without the other locations' series. What belongs to no location, such as a reserve region's, stays."""
    dropped = set(data.locations) - set(locations)
    return replace(data, series=tuple(each for each in data.series if each.info.location not in dropped))
