"""What a data set holds."""

import numpy as np

from caesgui.pages.operation_page import day_by_hour
from caesgui.pages.palette import series_colour
from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Table, Text, number, unit
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.quality import gaps, suspicion
from caesgui.prices.reading.size_limits import is_too_empty
from caesgui.prices.reading.text import listed
from caesgui.prices.regions import summary
from caesgui.prices.series import DataSet, Series, SeriesInfo, step_text
from solver.inputs.market import Floats, Ints


def series_table(data: DataSet) -> Table:
    has_stages = any(series.info.stage for series in data.series)
    columns = [Column(label) for label in ("Location", "Series", *["Stage"] * has_stages, "Step")]
    columns += [Column("Values", digits=0), Column("Missing", digits=0)]
    columns += [Column(label, digits=2) for label in ("Mean", "Min", "Max")]
    columns += [Column(label) for label in ("Unit", "First", "Last", "From")]
    rows = []
    for series in data.series:
        info = series.info
        what = [info.location or "(all)", info.kind, *[info.stage] * has_stages, step_text(info.step_minutes)]
        where = [
            unit(info.described.unit, data.currency_of(series)),
            info.stamp(info.first),
            info.stamp(info.last),
            info.origin,
        ]
        rows.append([*what, info.count, info.missing, info.mean, info.min, info.max, *where])
    return Table(f"Series in {data.label}", columns, rows)


def series_summary(data: DataSet, series: Series) -> str:
    info = series.info
    mean = "none" if info.mean is None else f"{number(info.mean, 2)} {info.described.unit}".strip()
    values = f"{info.count:,} {step_text(info.step_minutes)} values from {info.stamp(info.first)}"
    return f"Mean {mean.replace('¤', data.currency_of(series))}; {values}."


def series_line(data: DataSet, series: Series) -> Chart:
    times, values = series.load()
    return _line(data, series, times, _local(series.info, times), values)


def _local(info: SeriesInfo, times: Ints) -> Ints:
    return times if info.is_calendar else times + info.clock.offsets(times)


def _line(data: DataSet, series: Series, times: Ints, local: Ints, values: Floats) -> Chart:
    info, kind = series.info, series.info.described
    y = Axis(unit(kind.unit, data.currency_of(series)))
    x, shown = np.maximum.accumulate(local), values
    if not info.is_calendar:  # a blank after each gap breaks the line there
        jumps = np.flatnonzero(np.diff(times) > 60 * info.step_minutes) + 1
        x, shown = np.insert(x, jumps, x[jumps - 1]), np.insert(values, jumps, np.nan)
    title = f"{kind.label} at {info.location}" if info.location else kind.label
    title += f", {info.stage}" * info.is_live + " (synthetic)" * data.info.synthetic
    return Chart(title, Axis(dates=True), y, [Line("", x, shown, series_colour(info.kind))])


def series_charts(data: DataSet, series: Series) -> Page:
    info, (times, values) = series.info, series.load()
    local = _local(info, times)
    line = _line(data, series, times, local, values)
    y, colour, ranked = line.y, series_colour(info.kind), np.sort(values[~np.isnan(values)])[::-1]
    page: Page = [
        line,
        Chart(
            "Duration curve",
            Axis("Share of time", percent=True),
            y,
            [Line("", np.linspace(0, 1, len(ranked)), ranked, colour)],
        ),
    ]
    if not info.is_calendar and not is_too_empty(int(np.ptp(times)) // (60 * min(info.step_minutes, 60)), len(times)):
        page.append(day_by_hour("By day and hour", y.label, local, values, info.step_minutes))
    if holes := gaps(series):
        page.append(
            Table(
                "Gaps",
                [Column("From"), Column("Steps", digits=0)],
                [[info.stamp(at), steps] for at, steps in holes[:1000]],
                f"These are the first 1,000 of {len(holes):,}." * (len(holes) > 1000),
            )
        )
    return page


def _flaws(data: DataSet) -> list[str]:
    """Gaps, and suspect units or values."""
    notes = []
    with_gaps = [series.info for series in data.series if series.info.missing]
    if with_gaps:
        first = ", ".join(f"{info.missing:,} in {info.title}" for info in with_gaps[:6])
        more = f", and in {len(with_gaps) - 6:,} more series" if len(with_gaps) > 6 else ""
        notes.append(f"Gaps, in steps: {first}{more}. Nothing was filled; a scenario can choose to.")
    suspect = [text for series in data.series if (text := suspicion(series.info, data.currency_of(series)))]
    rest = [f"{len(suspect) - 6:,} more series are as suspect."] * (len(suspect) > 6)
    return [*notes, *suspect[:6], *rest]


def _with_provenance(data: DataSet, flaws: list[str]) -> list[str]:
    synthetic = ["These prices are synthetic: they show how the product works, not a market."] * data.info.synthetic
    book = suggested_rulebook(data)
    suggested = [f"The prices seem to be from {book.name}, which has a rulebook ('{book.key}')."] if book else []
    both = [place or "the energy price" for place in data.in_both_stages("energy")]
    stages = [f"Both stages are kept for {listed(both, 6)}; a scenario's Stage chooses."] * bool(both)
    regions = summary([series.info for series in data.series])
    return [*synthetic, *flaws, *data.info.notes, *regions, *stages, *suggested]


def data_notes(data: DataSet) -> list[str]:
    return _with_provenance(data, _flaws(data))


def data_page(data: DataSet) -> Page:
    notes = _with_provenance(data, flaws := _flaws(data))
    alarming = bool(flaws) or data.info.has_conflicts
    return [*([Text("\n".join(notes), warning=alarming)] if notes else []), series_table(data)]
