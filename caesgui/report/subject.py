"""What a report is about, in words: the plant, the place and the period, and how the figure was solved."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from caesgui.pages.answer import engines_text, gap_text
from caesgui.prices.series import step_text
from caesgui.project.document import Project
from caesgui.report.plain_text import clipped
from caesgui.scenarios.scenario import Setup
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import in_words
from solver.errors import InputError
from solver.fields import specs
from solver.inputs.plant import Plant
from solver.inputs.presets import PLANTS
from solver.inputs.trading import Trading

_STAGES = specs(Trading)["stages"].choices or {}


@dataclass(frozen=True)
class Subject:
    name: str
    technology: str
    size: str
    location: str
    market: str
    place: str
    period: str
    trading: str

    @property
    def facts(self) -> dict[str, str]:
        return {
            "Plant": f"{self.technology}: {self.size}",
            "Place": self.place,
            "Period": self.period,
            "Trading": self.trading,
        }


def day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _size(plant: Plant) -> str:
    store = f"{plant.storage_hours:g} hour{'s' * (plant.storage_hours != 1)} ({plant.storage_mwh:,.6g} MWh)"
    return f"{plant.discharge_mw:,.6g} MW for {store}, charging at {plant.charge_mw:,.4g} MW"


def subject_of(setup: Setup) -> Subject:
    """A study's scenario need not be one that can be run: it may leave the location to the study."""
    scenario, plant, data = setup.scenario, setup.plant, setup.data
    location, book = scenario.prices.location or "", scenario.rulebook.name if scenario.rulebook else ""
    market = f"{book}, under its rulebook" if book else ""
    period = f"From {scenario.prices.first_day or 'the first day'} to {scenario.prices.last_day or 'the last day'}"
    stages = _STAGES[scenario.trading.stages]
    with suppress(InputError):
        prices, energy = setup.case.market, setup.served_by()[0].info
        location = energy.location
        if not scenario.trading.is_live:  # the scenario then takes whichever prices are chosen
            stages = _STAGES.get(energy.stage or scenario.prices.stage or "", "At prices of no stated stage")
        period = f"{' to '.join(map(day_text, prices.span))}, in {step_text(prices.step_minutes)} steps"
        if not book and (book := prices.suggested_rulebook):
            market = f"{book}, without its rulebook"
    sold = in_words(["energy", *(clipped(each.label, 40) for each in setup.product_list.sold)])
    unnamed = "Gas-fired storage plant" if plant.burns_gas else "Storage plant"
    where = ", in ".join(filter(None, (clipped(location, 80), clipped(market, 80))))
    source = f"{'synthetic ' * data.info.synthetic}prices from '{clipped(data.info.name, 80)}'"
    return Subject(
        scenario.name,
        PLANTS[plant.preset].label if plant.preset else unnamed,
        _size(plant),
        location or data.info.name,
        book,
        f"{where}; {source}" if where else source[0].upper() + source[1:],
        period,
        f"{stages}, {'with' if scenario.trading.has_hindsight else 'without'} hindsight, selling {sold}",
    )


def subject_of_study(project: Project, study_id: str) -> Subject:
    """Its scenario's, but for the places and the plants that the study chooses itself."""
    study, context = project.studies[study_id], project.context(study_id)
    found = subject_of(context.base)
    if study.chooses_places:
        named = in_words([clipped(each, 40) for each in study.named_locations]) or "Every location"
        data = in_words([f"'{clipped(each.label, 60)}'" for each in study.data_used(context)])
        place = f"{named}, in {data}"
        found = replace(found, location=named, market=data, place=place, period="As each of the study's tables says")
    if plants := [each.name for each in study.plants_compared(context)]:
        found = replace(
            found, technology=in_words(plants), size="as the study compares them" if plants[1:] else "the study's own"
        )
    return found


def solved_text(valuation: Valuation) -> str:
    """A policy has no optimum to confirm, so its twin with hindsight is what an engine stands behind."""
    result, optimum = valuation.result, valuation.optimum
    engines = "by the fast engine, and " * valuation.is_confirmed * bool(optimum.confirmation) + engines_text(valuation)
    text = f"{engines[0].upper()}{engines[1:]}, {gap_text(optimum, 4)}, audited"
    text += "; SCIP was not run" * (not valuation.has_met_scip)
    if optimum is not result:
        text = f"An audited policy. With hindsight: {text[0].lower()}{text[1:]}"
    return f"{text}. Model {result.model_version}, inputs {result.inputs_hash}"
