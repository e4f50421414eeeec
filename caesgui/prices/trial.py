"""Reading a file as the import dialog's options say, to show what they would give."""

from dataclasses import dataclass, replace
from itertools import accumulate

from caesgui.prices.import_options import ImportOptions, Question, Sample
from caesgui.prices.importer import read_with
from caesgui.prices.series import DataSet
from caesgui.prices.sheet_reader import Asking, SheetReader
from solver.errors import CaesError

_MOST_SERIES, _MOST_VALUES = 200, 2_000_000  # that are handed to the window


@dataclass(frozen=True)
class Trial:
    sample: Sample | None  # the sheet as these options open it, with guesses for what they leave open
    data: DataSet | None = None  # the first of its series
    count: int = 0  # of all of them
    problem: CaesError | None = None


def try_reading(sample: Sample, options: ImportOptions) -> Trial:
    asking = Asking({sample.signature: options}, only=sample.signature)
    reader = SheetReader(ImportOptions(overlaps=options.overlaps), asking, ())
    try:
        data = read_with(reader, [sample.path], None)
    except CaesError as error:
        return Trial((error.sample if isinstance(error, Question) else None) or reader.sample, problem=error)
    first = sorted(data.series, key=lambda each: each.info.kind != "energy")[:_MOST_SERIES]
    before = accumulate((each.info.count for each in first), initial=0)
    shown = tuple(each for each, values in zip(first, before, strict=False) if values <= _MOST_VALUES)
    return Trial(reader.sample, replace(data, series=shown), len(data.series))
