"""Charts and tables that set a study's locations and years side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from caesgui.pages.parts import Axis, Chart, Column, Layer, Line, Page, Table, Text, Whiskers
from caesgui.studies.points import Frame, Values
from solver.inputs.plant import Plant

LOCATION = {"location": Column("Location")}
MOST_COLOURS = 10
_MOST_WHISKERED = 4  # lines
_MOST_WHISKERS = 9  # on one line
_DODGE = 0.008  # of the axis, between the whiskers of two locations


def are_several(rows: Frame) -> bool:
    return "location" in rows and rows.location.nunique() > 1


def where(rows: Frame) -> Page:
    """The heading of a page that is of one chosen location."""
    return [Text(f"At {rows.location.iloc[0]}.")] if "location" in rows and not are_several(rows) else []


def of_base(rows: Frame, base: Frame) -> Values:
    """For each row, the net revenue of the `base` row of its location and year."""
    keys = [key for key in ("location", "year") if key in rows]
    return rows[keys].merge(base[[*keys, "net_revenue"]], how="left", on=keys).net_revenue.set_axis(rows.index)


def changes_from(rows: Frame, base: Frame, plant: Plant) -> Values:
    """Per kW-yr of the base plant, so that a change of size shows as the money that it is."""
    return (rows.net_revenue - of_base(rows, base)) / rows.share / (1000 * plant.discharge_mw)


def curves(rows: Frame, title: str, axes: tuple[Axis, Axis], x: str, y: str, spread: str = "") -> Chart:
    """A line for each location. Where the colours would run out, only the two that move most and least are named."""
    groups = {place: own.sort_values(x) for place, own in rows.groupby("location", sort=False)}
    named = list(groups)
    if len(groups) > MOST_COLOURS:
        by_reach = sorted(groups, key=lambda place: np.nan_to_num(groups[place][y].max() - groups[place][y].min()))
        named = [by_reach[-1], by_reach[0]]
    layers: list[Layer] = [
        Line("The other locations", own[x], own[y], "faint") for place, own in groups.items() if place not in named
    ]
    whiskers: list[Layer] = []
    for at, place in enumerate(named):
        own = groups[place]
        layers.append(Line(place, own[x], own[y], str(at), "marked", list(own.get("point", ()))))
        if spread and len(groups) <= _MOST_WHISKERED and own[spread].notna().any():
            own = own.iloc[:: -math.ceil(len(own) / _MOST_WHISKERS)]
            beside = own[x] + _DODGE * np.ptp(rows[x]) * (at - (len(named) - 1) / 2)
            name = "± one standard deviation over years" * (not whiskers)
            whiskers.append(Whiskers(name, beside, own[y] - own[spread], own[y] + own[spread], str(at)))
    return Chart(title, *axes, [*layers, *whiskers])


def across(
    rows: Frame, title: str, down: Mapping[str, Column], along: str, key: str, look: Column, note: str = ""
) -> Table:
    """A row for each combination of the `down` columns, and a column of `key` for each value of `along`."""
    heads: Sequence[object] = sorted(rows.year.unique()) if along == "year" else list(rows[along].unique())
    cells = [
        [*labels, *own.set_index(along)[key].reindex(heads).tolist()]
        for labels, own in rows.groupby(list(down), sort=False)
    ]
    return Table(title, [*down.values(), *(replace(look, label=str(head)) for head in heads)], cells, note)


def part_years(rows: Frame) -> str:
    """For the note of a table that has a column for each year."""
    parts = rows[rows.share < 1 - 1e-9].year_label.unique()
    return f"Part years: {', '.join(parts[:6])}{', …' * (len(parts) > 6)}." if len(parts) else ""
