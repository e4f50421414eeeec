"""What a report is about, in words: the plant, the place and the period, and how the figure was solved."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from caesgui.pages.answer import engines_text, gap_text
from caesgui.prices.companions import energy_series
from caesgui.prices.series import step_text
from caesgui.report.plain_text import clipped
from caesgui.scenarios.scenario import Setup
from caesgui.studies.context import Context
from caesgui.studies.points import Point
from caesgui.studies.study import Outcome, Study
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import in_words
from solver.errors import InputError
from solver.fields import specs
from solver.inputs.presets import PLANTS
from solver.inputs.trading import Trading

_STAGES = specs(Trading)["stages"].choices or {}


@dataclass(frozen=True)
class Subject:
    name: str
    plants: list[str]  # its technology, or the plants that a study compares
    size: str
    location: str
    market: str
    place: str
    days: str
    steps: str
    trading: str
    sold: str

    @property
    def technology(self) -> str:
        return in_words(self.plants)

    @property
    def facts(self) -> dict[str, str]:
        return {
            "Plant": f"{self.technology}: {self.size}",
            "Place": self.place,
            "Period": self.days + f", in {self.steps} steps" * bool(self.steps),
            "Trading": f"{self.trading}, selling {self.sold}",
        }


def day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _size(setup: Setup) -> str:
    plant, farm = setup.plant, setup.scenario.renewable.capacity_mw
    store = f"{plant.storage_hours:g} hour{'s' * (plant.storage_hours != 1)} ({plant.storage_mwh:,.6g} MWh)"
    beside = f", beside a farm of {farm:,.6g} MW" if farm else ""
    return f"{plant.discharge_mw:,.6g} MW for {store}, charging at {plant.charge_mw:,.4g} MW{beside}"


def _trading(setup: Setup) -> str:
    """A scenario that does not choose real time takes whichever prices are chosen."""
    prices, trading = setup.scenario.prices, setup.scenario.trading
    stage = trading.stages
    if not trading.is_live:
        stage = prices.stage or ""
        with suppress(InputError):
            stage = energy_series(setup.data, prices).info.stage or stage
    sight = "with" if trading.has_hindsight else "without"
    return f"{_STAGES.get(stage, 'At prices of no stated stage')}, {sight} hindsight"


def _sold(setups: Iterable[Setup]) -> str:
    labels = dict.fromkeys(each.label for setup in setups for each in setup.product_list.sold)
    return in_words(["energy", *(clipped(each, 40) for each in labels)])


def subject_of(setup: Setup) -> Subject:
    """A study's scenario need not be one that can be run: it may leave the location to the study."""
    scenario, plant, data = setup.scenario, setup.plant, setup.data
    location, book = scenario.prices.location or "", scenario.rulebook.name if scenario.rulebook else ""
    market, steps = f"{book}, under its rulebook" if book else "", ""
    days = f"From {scenario.prices.first_day or 'the first day'} to {scenario.prices.last_day or 'the last day'}"
    with suppress(InputError):
        prices, location = setup.case.market, setup.served_by()[0].info.location
        days, steps = " to ".join(map(day_text, prices.span)), step_text(prices.step_minutes)
        if not book and (book := prices.suggested_rulebook):
            market = f"{book}, without its rulebook"
    unnamed = "Gas-fired storage plant" if plant.burns_gas else "Storage plant"
    where = ", in ".join(filter(None, (clipped(location, 80), clipped(market, 80))))
    source = f"{'synthetic ' * data.info.synthetic}prices from '{clipped(data.info.name, 80)}'"
    return Subject(
        scenario.name,
        [PLANTS[plant.preset].label if plant.preset else unnamed],
        _size(setup),
        location or data.info.name,
        book,
        f"{where}; {source}" if where else source[0].upper() + source[1:],
        days,
        steps,
        _trading(setup),
        _sold([setup]),
    )


def subject_of_study(study: Study, outcome: Outcome, context: Context) -> Subject:
    """By the cases that it solved, which need not trade as its scenario does, nor be at its place or of its plant."""
    setups = [context.setup(Point.read(each)) for each in outcome.tables["points"].point.unique()]
    own, first = subject_of(context.base), subject_of(setups[0])
    trading = "; ".join(dict.fromkeys(map(_trading, setups)))
    found = replace(own, days=first.days, steps=first.steps, trading=trading, sold=_sold(setups))
    if study.chooses_places:
        named = in_words([clipped(each, 40) for each in study.named_locations]) or "Every location"
        data = in_words([f"'{clipped(each.label, 60)}'" for each in study.data_used(context)])
        place = f"{named}, in {data}"
        found = replace(found, location=place, market="", place=place, days="As the study's tables say", steps="")
    if plants := [each.name for each in study.plants_compared(context)]:
        size = "as the study compares them" if plants[1:] else "the study's own"
        return replace(found, plants=plants, size=size)
    is_varied = any(each.plant != context.base.plant for each in setups)
    return replace(found, size=found.size + "; the study varies the plant" * is_varied)


def solved_text(valuation: Valuation) -> str:
    """A policy has no optimum to confirm, so its twin with hindsight is what an engine stands behind."""
    result, optimum = valuation.result, valuation.optimum
    engines = "by the fast engine, and " * valuation.is_confirmed * bool(optimum.confirmation) + engines_text(valuation)
    text = f"{engines[0].upper()}{engines[1:]}, {gap_text(optimum, 4)}, audited"
    text += "; SCIP was not run" * (not valuation.has_met_scip)
    if optimum is not result:
        text = f"An audited policy. With hindsight: {text[0].lower()}{text[1:]}"
    return f"{text}. Model {result.model_version}, inputs {result.inputs_hash}"
