"""How a study's points become cases, and are solved: by the same set-up, solve and audit as a scenario."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from caesgui.prices.companions import at_stage, energy_series
from caesgui.prices.price_choice import on_other_data
from caesgui.prices.reading.text import listed
from caesgui.prices.series import DataSet, Series
from caesgui.scenarios.price_index import us_cpi
from caesgui.scenarios.scenario import SECTIONS, NamedPlant, Setup
from caesgui.studies.points import Frame, Point, Trial, Way, frame
from caesgui.studies.remarks import Remarks
from solver.analysis.yearly import years_of
from solver.checks.findings.finding import Code, Finding
from solver.checks.findings.of_investment import of_cost
from solver.checks.findings.of_studies import mixed_stages
from solver.dispatch.solve import solve
from solver.errors import InputError, located
from solver.fields import specs
from solver.finance.costs import CapitalCost, Money, capital_cost
from solver.inputs.case import Case
from solver.inputs.trading import DAY_AHEAD, PERFECT
from solver.results.result import Result
from solver.runner import Runner

Measured = TypeVar("Measured")
_OF_A_PLACE = ("prices.location", "prices.reserve_region", "prices.gas_location", "operation.services")
_SAME_STEPS = (
    "Arbitrage alone leaves out the steps in which a service's price has a gap, as the case with services does. Opened "
    "as a scenario, it gets them back."
)


def _measured(measure: Callable[[Result], Measured], case: Case) -> tuple[Measured, list[str], list[Finding]]:
    result = solve(case, "fast")
    return measure(result), result.remarks, result.findings


@dataclass(frozen=True)
class Context:
    """The study's scenario, and the project's other plants and data."""

    base: Setup
    plants: Mapping[str, NamedPlant]
    data: Mapping[str, DataSet]
    runner: Runner = field(default_factory=Runner)
    remarks: Remarks = field(default_factory=Remarks)

    def _with_services(self, at: Point) -> Setup:
        setup = self.base
        if at.plant and at.plant != setup.plant:
            # The scenario's cost is that of its own plant; another gets its technology's.
            setup = Setup(setup.data, at.plant, setup.scenario.changed(finance=setup.scenario.finance.without_cost()))
        if (data_id := at.data_id) and data_id != setup.scenario.data_id:
            if data_id not in self.data:
                raise InputError("The point's price data is no longer in the project.", "Run the study again.")
            prices = on_other_data(setup.scenario.prices, setup.data, self.data[data_id])
            setup = Setup(self.data[data_id], setup.plant, setup.scenario.changed(data_id=data_id, prices=prices))
        return setup.changed(at.changes)

    def setup(self, at: Point) -> Setup:
        setup = self._with_services(at)
        return setup.changed({"operation.services": []}) if at.arbitrage else setup

    def case(self, at: Point) -> Case:
        case = self._with_services(at).case
        return case.with_services(()) if at.arbitrage else case

    def one_optimum(self) -> dict[str, Any]:
        """The changes that give the plant hindsight in one market, for a study that sets methods beside an optimum."""
        trading = self.base.scenario.trading
        if trading.is_one_optimum:
            return {}
        stages = DAY_AHEAD if trading.settles_twice else trading.stages
        self.remarks.note(
            f"The study is of the plant with hindsight in the {stages} market, whatever its scenario's trading."
        )
        prices = self.base.on_day_ahead_prices() if trading.settles_twice else {}
        return {"trading.stages": stages, "trading.foresight": PERFECT, **prices}

    @property
    def ways(self) -> list[Way]:
        """How the scenario can be dispatched, its own way first."""
        return [*[Way.CO_OPTIMISED] * bool(self.base.scenario.operation.services), Way.ARBITRAGE]

    def chosen_plants(self, ids: Sequence[str]) -> list[NamedPlant]:
        """None chosen means all."""
        return [plant for own, plant in self.plants.items() if own in ids or not ids]

    def locations_in(self, data: DataSet) -> list[str]:
        """Unless the scenario chooses a stage, a location that has both counts once for each."""
        if self.base.scenario.trading.settles_twice:
            places = data.in_both_stages("energy")
            if lacking := [place or data.name for place in data.locations if place not in places]:
                self.remarks.note(f"Left out, as lacking day-ahead or real-time prices: {listed(lacking)}.")
            return places
        if not (stage := self._stage):
            return data.addresses
        found = data.of_kind("energy", stage)
        if others := dict.fromkeys(place for place, series in found.items() if series.info.stage not in ("", stage)):
            self.remarks.note(
                f"Left out, as having no {stage} prices: {listed([each or data.name for each in others])}."
            )
        return [place for place in found if place not in others]

    def _energy(self, locations: Iterable[tuple[DataSet, str]]) -> list[tuple[DataSet, str, Series]]:
        return [
            (data, place, series) for data, place in locations if (series := data.named("energy", place, self._stage))
        ]

    @property
    def _stage(self) -> str | None:
        return at_stage(self.base.scenario.prices, self.base.scenario.trading.stages).stage

    def check_stages(self, locations: Iterable[tuple[DataSet, str]]) -> None:
        """Warn if some of these locations are valued on real-time prices, and others are not."""
        found = self._energy(locations)
        live = [place or data.name for data, place, series in found if series.info.is_live]
        if 0 < len(live) < len(found):
            self.remarks.find(mixed_stages(f"{listed(live, 5)} {'are' if live[1:] else 'is'}"))

    def currency(self, locations: Iterable[tuple[DataSet, str]] = ()) -> str:
        """The one currency of these locations and of the scenario, whose costs and gas price are in its own."""
        data, choice = self.base.data, self.base.scenario.prices
        found = {each.currency_of(series): place or each.name for each, place, series in self._energy(locations)}
        if choice.location is not None or not found or len(data.locations) == 1:
            own = energy_series(data, choice)
            found.setdefault(data.currency_of(own), own.info.location or data.name)
        if len(found) > 1:
            listed = " and ".join(f"{place} in {currency}" for currency, place in found.items())
            raise InputError(
                f"The prices are in different currencies: {listed}.",
                "Choose locations of the scenario's currency, and a study for each other currency.",
                key="locations",
            )
        return next(iter(found))

    def cost(self, setup: Setup, subject: str = "") -> CapitalCost | None:
        """As the scenario itself would give it, and with what is found about it."""
        money = Money.of(setup.case.market, us_cpi())
        self.remarks.hear(subject, (), of_cost(setup.finance, setup.plant, money))
        return capital_cost(setup.finance, setup.plant, money)

    def solve(self, trials: Sequence[Trial], measure: Callable[[Result], Measured]) -> list[Measured]:
        """`measure` of each trial's result, on the runner. A subject's first trial is its own case."""

        def cases() -> Iterable[Case]:
            for trial in trials:
                with located(", ".join(map(str, trial.labels.values()))):
                    case = self.case(trial.point)
                yield case

        found = self.runner.map(partial(_measured, measure), cases(), len(trials))
        own: dict[str, Point] = {}
        for trial, (_, notes, findings) in zip(trials, found, strict=True):
            at = trial.point
            if at.arbitrage and self.base.scenario.prices.gaps == "omit":
                self.remarks.note(_SAME_STEPS)
            if own.setdefault(trial.subject, at) == at:
                self.remarks.hear(trial.subject, notes, findings)
            else:  # how a variant differs is the study's own doing, and needs no note
                dispatched = {key: value for key, value in varied(trial).items() if not key.startswith("finance.")}
                doubts = [each for each in findings if each.code != Code.MOVED_PRICES.key]
                self.remarks.hear(trial.subject, (), doubts, in_labels(dispatched) or Way.ARBITRAGE * at.arbitrage)
        return [value for value, _, _ in found]

    def yearly(self, trials: Sequence[Trial]) -> Frame:
        """A row for each trial and year."""
        found = zip(trials, self.solve(trials, years_of), strict=True)
        return frame((trial, year) for trial, years in found for year in years)


def varied(trial: Trial) -> dict[str, Any]:
    """A trial's changes, less those that only take the scenario to its place."""
    is_placed = "location" in trial.labels
    return {key: value for key, value in trial.point.changes.items() if not (is_placed and key in _OF_A_PLACE)}


def described(changes: Mapping[str, Any]) -> str:
    shown = [f"{key} = {f'{value:.6g}' if isinstance(value, float) else value}" for key, value in changes.items()]
    return f"With {', '.join(shown)}" if shown else ""


def in_labels(changes: Mapping[str, Any]) -> str:
    """As `described`, for a reader who knows no keys."""
    shown = []
    for path, value in changes.items():
        section, _, key = path.partition(".")
        field = specs(SECTIONS[section][1]).get(key) if section in SECTIONS else None
        if field is None or not isinstance(value, int | float):
            return described(changes)
        amount = f"{100 * value:.6g}%" if field.percent else f"{value:.6g} {field.unit * ('¤' not in field.unit)}"
        shown.append(f"'{field.label}' at {amount.strip()}")
    return f"With {', '.join(shown)}" if shown else ""
