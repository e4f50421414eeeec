"""Which market a data set seems to come from."""

from caesgui.prices.currency_names import DOLLAR
from caesgui.prices.series import DataSet
from caesgui.rulebooks import Listing, listings
from solver.inputs.series_kinds import series_name


def suggested_rulebook(data: DataSet, location: str | None = None) -> Listing | None:
    """By the publisher of its files; failing that, by the names of the location and the series; failing that, by those
    of the data and its file. Evidence that points to two markets suggests neither.
    """
    energy = data.of_kind("energy")
    series = energy.get(location or "") or (next(iter(energy.values())) if len(energy) == 1 else None)
    stated = series.info.currency if series else next((each.info.currency for each in energy.values()), "")
    books = [each for each in listings().values() if stated in ("", DOLLAR, each.currency) and not data.info.synthetic]
    own = [*([series.info.location] if series else ()), *data.kinds]
    # A European download is named after one zone, and may hold many.
    files = [data.name, *([series.info.origin] if series else ())] if len(energy) == 1 or stated != "EUR" else []
    for found in (
        [each for each in books if set(each.publishers) & set(data.info.publishers)],
        *([each for each in books if _names_it(each, names)] for names in (own, files)),
    ):
        if found:
            return None if found[1:] else found[0]
    return None


def _names_it(book: Listing, names: list[str]) -> bool:
    text = " ".join(f"_{series_name(name)}_" for name in names)
    return any(f"_{clue}_" in text for clue in book.clues)
