"""The locations that a study sets side by side, and how its scenario is moved to each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from caesgui.prices.regions import regions_of
from caesgui.prices.series import DataSet, place_and_stage
from caesgui.scenarios.scenario import Setup
from caesgui.studies.context import Context
from caesgui.studies.coverage import Coverage
from caesgui.studies.points import Point, Trial
from solver.analysis.yearly import months_in
from solver.errors import located
from solver.inputs.series_kinds import is_reserve

AnyTrial = TypeVar("AnyTrial", bound=Trial)
_PICKS: dict[str, Callable[[str], bool]] = {"reserve_region": is_reserve, "gas_location": lambda kind: kind == "gas"}


@dataclass(frozen=True)
class Place:
    data_id: str
    data: DataSet
    location: str
    label: str


@dataclass(frozen=True)
class Stop:
    """The scenario at one place. Without a label it is the scenario where it stands."""

    label: str = ""
    point: Point = Point()  # noqa: RUF009 (it is frozen)

    def marked_if_short_of(self, wanted: Sequence[str]) -> Stop:
        """With a label that says so, since it is then not like for like."""
        sold = self.point.changes["operation.services"]
        short = " (fewer products)" if sold else " (arbitrage only)"
        return replace(self, label=self.label + short * (len(sold) < len(wanted)))

    def context(self, around: Context) -> Context:
        """As if the study's scenario stood here."""
        return replace(around, base=around.setup(self.point)) if self.label else around

    def trials(self, around: Context, make: Callable[[Context], Iterable[AnyTrial]]) -> list[AnyTrial]:
        """Those that `make` gives for a scenario here, as points of the study's own scenario."""
        with located(self.label):
            made = list(make(self.context(around)))
        return [replace(each, point=self._moved(each.point), place=self.label) for each in made]

    def _moved(self, at: Point) -> Point:
        return replace(at, changes={**self.point.changes, **at.changes}, data_id=self.point.data_id)


def _filed_under(data: DataSet, location: str, is_wanted: Callable[[str], bool]) -> set[str]:
    """The names that are this location's own, among those of some kinds of series."""
    names = {place_and_stage(location)[0], *regions_of(location)} - {""}
    return {name for kind in filter(is_wanted, data.kinds) for name in names if name in data.of_kind(kind)}


def given_up(base: Setup, data: DataSet, location: str) -> Mapping[str, None]:
    """The reserve region and gas series that the scenario picked for its own location, where another has its own.

    A pick that overrules the scenario's own location's series is meant for every location.
    """
    choice, changes = base.scenario.prices, dict[str, None]()
    for key, is_wanted in _PICKS.items():
        if picked := choice.at(key):
            home, there = (
                _filed_under(base.data, choice.location or "", is_wanted),
                _filed_under(data, location, is_wanted),
            )
            if there and picked not in there and (not home or picked in home):
                changes[f"prices.{key}"] = None
    return changes


def moved_to(base: Setup, data: DataSet, location: str) -> dict[str, Any]:
    return {"prices.location": location or None, **given_up(base, data, location)}


def picks_given_up(base: Setup, data: Iterable[DataSet], chosen: Sequence[str]) -> list[str]:
    """For a digest: the locations, of those chosen or of all, that take series of their own."""
    if not any(map(base.scenario.prices.at, _PICKS)):
        return []
    return [place for each in data for place in chosen or each.addresses if given_up(base, each, place)]


def point_at(context: Context, place: Place, wanted: Sequence[str]) -> Point:
    """The scenario at a place, selling those of the wanted products that have prices in its data."""
    data = place.data
    priced = replace(context.base.product_list, series=data.kinds)
    offered = [key for key in wanted if priced.series_names(key)[0] in data.kinds]
    if lacking := [key for key in wanted if key not in offered]:
        context.remarks.note(f"{data.label} has no prices for {', '.join(lacking)}, so none is sold there.")
    return Point(moved_to(context.base, data, place.location) | {"operation.services": offered}, None, place.data_id)


def check_coverage(context: Context, trials: Iterable[Trial]) -> None:
    """Warn if the places cover different days. One that cannot be solved fails here, before any other is."""
    months = {}
    for trial in trials:
        if trial.place and trial.place not in months:
            with located(trial.place):
                months[trial.place] = months_in(context.case(trial.point).market)
    if months:
        context.remarks.find(*Coverage(months.items()).findings())
