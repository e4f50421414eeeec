"""A data set as one tidy table, which imports as the same series again."""

from caesgui.pages.delimited import as_text, delimited
from caesgui.prices.series import REAL_TIME, DataSet, Series, is_known
from solver.errors import InputError
from solver.inputs.market import iso_stamps
from solver.inputs.series_kinds import kind_of


def tidy_table(data: DataSet) -> str:
    """It has the columns location, stage and currency where it needs them."""
    import pandas as pd

    priced = [each for each in data.series if kind_of(each.info.kind, is_known(each.info.kind)).is_money]
    currencies = {data.currency_of(each) for each in priced}
    for what, found in (("steps", {each.info.step_minutes for each in data.series}), ("currencies", currencies)):
        if len(found) > 1:
            cause = f"The series have different {what}, and one table cannot hold them."
            raise InputError(cause, "Convert the files one at a time.")
    places = list(dict.fromkeys(each.info.location for each in data.series if each.info.location))
    stages = sorted({each.info.stage == REAL_TIME for each in priced if each.info.kind != "gas"} or {False})
    frames = []
    for place in places or [""]:
        for is_live in stages:
            own = [each for each in data.series if _belongs(each, place, is_live, stages)]
            if not any(each.info.location == place for each in own):
                continue
            own.sort(key=lambda each: bool(each.info.location))
            frame = pd.DataFrame({each.info.kind: pd.Series(*each.load()[::-1]) for each in own}).sort_index()
            times, info = frame.index.to_numpy(), own[-1].info
            stamps = (
                [info.stamp(time) for time in times]
                if info.is_calendar
                else iso_stamps(times, info.clock.offsets(times))
            )
            frame.insert(0, "timestamp", stamps)
            if len(places) > 1:
                frame.insert(1, "location", as_text(place))
            frames.append(frame.assign(stage=REAL_TIME if is_live else "day-ahead"))
    table = pd.concat(frames)
    stage = table.pop("stage")
    if True in stages:
        table["stage"] = stage
    if currencies - {"USD"}:
        table["currency"] = as_text(currencies.pop())
    return delimited([list(table)]) + str(table.to_csv(index=False, header=False, lineterminator="\n"))


def _belongs(series: Series, place: str, is_live: bool, stages: list[bool]) -> bool:
    info = series.info
    return info.location in ("", place) and (len(stages) == 1 or (info.stage == REAL_TIME) == is_live)
