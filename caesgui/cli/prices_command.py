"""`caes prices`: what files import as."""

from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import FILE, as_json, field_options, print_json, print_parts, progress_bar
from caesgui.pages.data_page import data_notes, data_page
from caesgui.pages.prices_summary import prices_summary
from caesgui.pages.tidy_table import tidy_table
from caesgui.prices.companions import by_any_name
from caesgui.prices.import_options import ImportOptions
from caesgui.prices.importer import read_prices
from caesgui.prices.reading.text import listed
from caesgui.prices.series import DataSet, place_and_stage
from solver.errors import InputError, suggest


def _at(data: DataSet, location: str, stage: str | None) -> DataSet:
    """Where the location has both stages, it is the one that is asked for, or else the day-ahead."""
    found = [by_any_name(data, kind, location, stage) for kind in data.kinds]
    if not any(found):
        known = dict.fromkeys(series.info.location for series in data.series)
        raise InputError(f"The files have no location '{location}'.", suggest(location, filter(None, known)))
    stage = place_and_stage(location)[1] or stage
    kept = {*found, *(data.of_kind(kind, stage).get("") for kind in data.kinds)}
    places = {"", *(series.info.location for series in found if series)}
    others = [series.info.title for series in data.series if series.info.location in places and series not in kept]
    notes = [f"Not shown, being of the other stage (--stage): {listed(others)}."] * bool(others)
    info = data.info.changed(notes=(*data.info.notes, *notes))
    return DataSet(info, tuple(series for series in data.series if series in kept))


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE, metavar="FILE_OR_FOLDER...")
@click.option("--location", help="Only this location's series, and those that serve every location.")
@field_options(ImportOptions)
@click.option("--csv", "as_csv", is_flag=True, help="Print the series themselves, as a tidy table.")
@as_json
def prices(files: tuple[Path, ...], location: str | None, as_csv: bool, as_json: bool, **options: Any) -> None:
    """Import files, archives or folders, and report the series in them with their gaps."""
    if as_csv and as_json:
        raise InputError("--csv and --json exclude one another.", "Give one of them.")
    with progress_bar("Reading") as progress:
        data = read_prices(files, ImportOptions(**options), progress=progress)
    if location is not None:
        data = _at(data, location, options["stage"])
    if as_json:
        print_json(prices_summary(data))
    elif as_csv:
        click.echo(tidy_table(data), nl=False)
        for note in data_notes(data):
            click.echo(note, err=True)
    else:
        print_parts(data_page(data))
