"""Studies that take several plants, or several locations: the fields, and what they choose."""

from collections.abc import Callable, Iterable
from typing import Any

from caesgui.prices.series import DataSet
from caesgui.scenarios.scenario import NamedPlant
from caesgui.studies.context import Context
from caesgui.studies.places import AnyTrial, Place, Stop, check_coverage, picks_given_up, point_at
from caesgui.studies.study import Study
from solver.errors import InputError, suggest
from solver.fields import spec
from solver.inputs.plant import Plant

MOST_PLACES = 40
THE_SCENARIOS = "The scenario's"


def plants_field(blank: str) -> Any:
    return spec("Plants", (), refers="plants", blank=blank)


def locations_field(blank: str, help: str = "") -> Any:
    return spec("Locations", (), help=help, refers="locations", blank=blank)


class OfPlants(Study):
    plant_ids: tuple[str, ...] = plants_field("All")

    def plants_compared(self, context: Context) -> list[NamedPlant]:
        return context.chosen_plants(self.plant_ids)

    def others(self, context: Context) -> list[str]:
        return [plant.model_dump_json(exclude_defaults=True) for plant in self.plants_compared(context)]


class OfOwnPlant(OfPlants):
    """Of the scenario's plant, unless others are chosen."""

    plant_ids: tuple[str, ...] = plants_field(THE_SCENARIOS)

    def plants_compared(self, context: Context) -> list[NamedPlant]:
        return super().plants_compared(context) if self.plant_ids else []

    def plants(self, context: Context) -> dict[str, Plant | None]:
        """By name, each as a point takes it."""
        if self.plant_ids:
            return {each.name: each.plant for each in context.chosen_plants(self.plant_ids)}
        own = context.plants.get(context.base.scenario.plant_id or "")
        return {own.name if own else "The plant": None}


class AtPlaces(Study):
    """At the scenario's own location, unless price data or locations are chosen."""

    data_ids: tuple[str, ...] = spec("Price data", (), refers="data", blank=THE_SCENARIOS)
    locations: tuple[str, ...] = locations_field(
        "Automatic",
        "Set side by side. Left empty: all in the chosen price data, or with none chosen the scenario's own.",
    )

    @property
    def chooses_places(self) -> bool:
        return bool(self.data_ids or self.locations)

    def _data(self, context: Context) -> dict[str, DataSet]:
        wanted = self.data_ids or [context.base.scenario.data_id]
        return {own: data for own, data in context.data.items() if own in wanted}

    def _places(self, context: Context) -> list[Place]:
        chosen = self._data(context)
        known = [place for data in chosen.values() for place in data.addresses]
        if wrong := next((place for place in self.locations if place not in known), None):
            holders = (data.name for data in context.data.values() if wrong in data.addresses)
            remedy = next((f"Choose '{name}' as price data too." for name in holders), "")
            raise InputError(
                f"The data has no '{wrong}'.", remedy or suggest(wrong, filter(None, known)), key="locations"
            )
        places = [
            Place(own, data, place, f"{data.name}, {place}" if place and len(chosen) > 1 else place or data.name)
            for own, data in chosen.items()
            for place in (data.addresses if self.locations else context.locations_in(data))
            if place in self.locations or not (self.locations and place)
        ]
        if not 0 < len(places) <= MOST_PLACES:
            raise InputError(
                f"{len(places)} locations are chosen.", f"Choose from 1 to {MOST_PLACES}.", key="locations"
            )
        return places

    def currency(self, context: Context) -> str:
        places = self._places(context) if self.chooses_places else []
        return context.currency((each.data, each.location) for each in places)

    def others(self, context: Context) -> list[str]:
        chosen = list(self._data(context).values()) if self.chooses_places else []
        described = (f"{data.name} {data.digest}" for data in chosen)
        return [*super().others(context), *described, *picks_given_up(context.base, chosen, self.locations)]

    def stops(self, context: Context, services: Iterable[str] | None = None) -> list[Stop]:
        """Where the scenario is solved, selling these products or its own. Tells what sets the places apart."""
        if not self.chooses_places:
            return [Stop()]
        self.currency(context)
        places, remarks = self._places(context), context.remarks
        context.check_stages((each.data, each.location) for each in places)
        wanted = tuple(context.base.scenario.operation.services if services is None else services)
        stops = [Stop(each.label, point_at(context, each, wanted)) for each in places]
        if services is None:
            stops, remarks.is_brief = [each.marked_if_short_of(wanted) for each in stops], True
        for data in self._data(context).values():
            if not any(each.data is data for each in places):
                remarks.note(f"Left out, as having none of the locations: {data.name}.")
                continue
            for note in data.info.notes:
                remarks.note(f"{data.name}: {note}" if data is not context.base.data else note)
        return stops

    def trials(self, context: Context, make: Callable[[Context], Iterable[AnyTrial]]) -> list[AnyTrial]:
        """What `make` gives at each place, for a context whose scenario stands there."""
        trials = [each for stop in self.stops(context) for each in stop.trials(context, make)]
        check_coverage(context, trials)
        return trials
