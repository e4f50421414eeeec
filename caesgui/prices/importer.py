"""Importing: files in, one data set out."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from caesgui.prices.currency_names import DOLLAR
from caesgui.prices.import_options import ImportOptions
from caesgui.prices.merge import as_block, merge
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.reading.text import listed
from caesgui.prices.reading.unpacker import Unpacker
from caesgui.prices.regions import with_paid_prices
from caesgui.prices.series import DataInfo, DataSet, Series, is_known
from caesgui.prices.sheet_reader import Asking, SheetReader
from solver.errors import InputError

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
    series, found, conflicts = merge(_gas_left_open(reader.finish(), options), options.overlaps or _overlaps_of(named))
    if not any(each.info.count for each in series):
        raise InputError("No prices were found.", "Check that the download has rows of data.", place=named[0][0].name)
    if reader.publishers and not any(is_known(each.info.kind) for each in series):
        has = listed(list(dict.fromkeys(each.info.kind for each in series)))
        raise InputError(f"It has {has}, but no price.", "Import it with its market's prices.", place=named[0][0].name)
    notes = [*reader.summary(), *found]
    if passed := [*unpacker.passed_over, *reader.passed_over]:
        notes.append(f"Passed over, as holding no prices: {listed(list(dict.fromkeys(passed)))}.")
    currency, assumed = _currency(series, options)
    name = named[0][0].resolve().stem if len(named) == 1 or not reader.publishers else " and ".join(reader.publishers)
    info = DataInfo(name=name or "Prices", currency=currency, notes=(*notes, *assumed))
    info = info.changed(has_conflicts=conflicts, publishers=tuple(reader.publishers))
    return DataSet(info, tuple(with_paid_prices(series)))


def _gas_left_open(blocks: Sequence[Block], shared: ImportOptions) -> list[Block]:
    """A currency given for all files may be meant for the power prices only. Gas from a file of its own that names
    none then has theirs as an assumption, which a run tells.
    """
    power = [block for block in blocks if block.kind == "energy"]
    if shared.currency in (None, "USD") or {block.currency for block in power} != {shared.currency}:
        return list(blocks)
    origins = {block.origin for block in power}

    def is_open(block: Block) -> bool:
        is_silent = block.kind == "gas" and not block.unit.currencies and block.origin not in origins
        return is_silent and block.currency == shared.currency

    return [replace(block, currency="") if is_open(block) else block for block in blocks]


def _overlaps_of(named: Sequence[tuple[Path, ImportOptions]]) -> str | None:
    """Conflicts are between files, so what one file's entry says of them holds for all."""
    if len(given := {own.overlaps for _, own in named} - {None}) > 1:
        raise InputError(
            "The files differ in what is to be done with conflicts.", "Give overlaps once, for all of them."
        )
    return next(iter(given), None)


def _currency(series: Sequence[Series], options: ImportOptions) -> tuple[str, list[str]]:
    """The data's, which is that of the series that name none; and a note if there are any."""
    infos = [each.info for each in series if each.info.is_money]
    leading = [info for info in infos if info.kind == "energy"] or infos
    stated = next((info.currency for info in leading if info.currency not in ("", DOLLAR)), options.currency)
    notes = []
    if silent := [info.title for info in infos if not info.currency]:
        whose = stated or "the data's currency, which is USD unless it is set or other files name one"
        notes.append(f"These name no currency, and are taken to be in {whose}: {listed(silent, 6)}.")
    if dollars := [info.title for info in infos if info.currency == DOLLAR]:
        notes.append(
            f"These are in $, which is USD unless the data's currency is another dollar: {listed(dollars, 6)}."
        )
    return stated or "USD", notes


def combined(data: DataSet, more: DataSet, overlaps: str | None = None) -> DataSet:
    """`data` with the series of `more` merged in. Only those that both have are loaded."""
    parts = [[each for each in part.series if not each.info.is_derived] for part in (data, more)]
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
