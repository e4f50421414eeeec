"""A data set as one tidy table, which imports as the same series again."""

from caesgui.pages.delimited import as_text, delimited
from caesgui.prices.series import DataSet, Series, has_stage
from solver.errors import InputError
from solver.inputs.market import iso_stamps

_STAGE = "its stage"  # no series can be called so


def tidy_table(data: DataSet) -> str:
    """It has the columns location, stage and currency where it needs them.

    With one stage, each location's rows repeat the series that serve all. With several, each series stands once, in
    the rows of its own location and stage.
    """
    import pandas as pd

    currencies = {data.currency_of(each) for each in data.series if each.info.is_money}
    for what, found in (("steps", {each.info.step_minutes for each in data.series}), ("currencies", currencies)):
        if len(found) > 1:
            cause = f"The series have different {what}, and one table cannot hold them."
            raise InputError(cause, "Convert the files one at a time, or name one column with --column.")
    stages = {each.info.stage for each in data.series if has_stage(each.info.kind)}
    only_stage = next(iter(stages), "")
    groups: dict[tuple[str, str], list[Series]] = {}
    for series in data.series:
        stage = series.info.stage if len(stages) > 1 else only_stage
        groups.setdefault((series.info.location, stage), []).append(series)
    if len(stages) <= 1 and len(groups) > 1 and (shared := groups.pop(("", only_stage), None)):
        groups = {key: [*shared, *own] for key, own in groups.items()}
    frames, has_places = [], len({place for place, _ in groups}) > 1
    for (place, stage), own in groups.items():
        frame = pd.DataFrame({each.info.kind: pd.Series(*each.load()[::-1]) for each in own}).sort_index()
        times, info = frame.index.to_numpy(), own[-1].info
        stamps = list(map(info.stamp, times)) if info.is_calendar else iso_stamps(times, info.clock.offsets(times))
        frame.insert(0, "timestamp", stamps)
        if has_places:
            frame.insert(1, "location", as_text(place))
        frames.append(frame.assign(**{_STAGE: stage}))
    table = pd.concat(frames)
    if (column := table.pop(_STAGE)).any():
        table["stage"] = column
    if currencies - {"USD"}:
        table["currency"] = as_text(currencies.pop())
    return delimited([list(table)]) + str(table.to_csv(index=False, header=False, lineterminator="\n"))
