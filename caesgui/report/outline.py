"""What a report is made from, and all its tables in the order of the CSV archive and the workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

from caesgui import APP_NAME, __version__
from caesgui.ladder.ladder_page import ladder_page
from caesgui.ladder.rungs import borrowed_rulebook
from caesgui.pages.answer import answer
from caesgui.pages.breakeven_page import breakeven_page
from caesgui.pages.comparison import differences_page
from caesgui.pages.decision import loan_text
from caesgui.pages.dispatch_panels import dispatch_charts
from caesgui.pages.machine_page import machine_page
from caesgui.pages.operation_page import operation_page
from caesgui.pages.parts import Column, Page, Table, Text
from caesgui.pages.products_page import products_page
from caesgui.pages.revenue_page import by_year, revenue_page
from caesgui.pages.site_page import site_figures, site_page
from caesgui.pages.trading_page import bid_page, telling_step, trading_page
from caesgui.prices.series import DataSet
from caesgui.project.document import Document, Project
from caesgui.project.report_details import ReportDetails
from caesgui.report.assumptions import assumptions_table, curve_tables, data_table, settings_table
from caesgui.report.caveats import PERFECT_FORESIGHT, SYNTHETIC, Remark, remarks_on, standing_caveats
from caesgui.report.plain_text import clipped, one_line
from caesgui.report.subject import Subject, day_text, solved_text, subject_of, subject_of_study
from caesgui.report.valued import Valued
from caesgui.studies.study import Outcome
from solver.checks.findings.finding import gravest_first, in_words
from solver.dispatch.solve import bid_curve
from solver.results.result import Result

METHOD = (
    "The plant is dispatched into energy and reserve markets for the "
    "greatest net revenue: with hindsight window by window, and without it on what is known at each step. "
    "Every schedule has been checked against every constraint, and its money worked out again, apart from the "
    f"engine that found it. Made with {APP_NAME} {__version__}."
)


@dataclass(frozen=True)
class Section:
    title: str
    page: Page
    result: Result | None = None  # whose dispatch goes with it
    is_ladder: bool = False


@dataclass(frozen=True)
class Report:
    details: ReportDetails
    title: str
    scenarios: list[Valued]
    studies: dict[str, Section]  # by id
    subjects: dict[str, Subject]  # by the id of each scenario and each study
    study_inputs: list[Table]
    study_caveats: list[str]  # which stand in for the scenarios' if there is none
    study_remarks: list[Remark]
    is_synthetic: bool
    differences: Page  # between the scenarios' inputs

    @property
    def scenario_ids(self) -> list[str]:
        return [each.scenario_id for each in self.scenarios]

    @property
    def byline(self) -> str:
        parts = [
            self.details.client and f"For {self.details.client}",
            self.details.author and f"By {self.details.author}",
        ]
        return " · ".join(filter(None, [*parts, day_text(date.today())]))

    @property
    def sections(self) -> list[Section]:
        scenarios = [section for each in self.scenarios for section in _scenario_sections(each)]
        return [self.opening, *scenarios, *self.studies.values(), Section("Assumptions, data and method", self.inputs)]

    @property
    def opening(self) -> Section:
        page: Page = [Text(scenario_in_words(each)) for each in self.scenarios]
        page += [self.headline_table] if self.scenarios else []
        page += (
            [Text(f"The studies that follow: {', '.join(each.title for each in self.studies.values())}.")]
            if self.studies
            else []
        )
        return Section(
            "The answer", [*page, *(Text(caveat, warning=True) for caveat in self.caveats), *self.differences]
        )

    @property
    def headline_table(self) -> Table:
        rows = [
            [
                each.setup.name,
                each.appraisal.money.currency,
                each.appraisal.revenue,
                each.valuation.reserves_add_per_kw_year,
                each.appraisal.break_even_per_kw,
                each.appraisal.capital_cost_per_kw,
            ]
            for each in self.scenarios
        ]
        columns = [
            Column("Scenario"),
            Column("Currency"),
            Column("Net revenue", "per kW-yr", 2),
            Column("Reserves add", "per kW-yr", 2),
        ]
        return Table(
            "Headline figures",
            [*columns, Column("Break-even cost", "per kW", 0), Column("Capital cost", "per kW", 0)],
            rows,
        )

    @property
    def standing_caveats(self) -> list[str]:
        return standing_caveats(self.scenarios) if self.scenarios else self.study_caveats

    @property
    def remarks(self) -> list[Remark]:
        """The gravest first."""
        return sorted([*remarks_on(self.scenarios), *self.study_remarks], key=lambda each: each.severity != "warning")

    @property
    def caveats(self) -> list[str]:
        return [*self.standing_caveats, *(each.text for each in self.remarks)]

    @property
    def inputs(self) -> Page:
        page: Page = []
        for each in self.scenarios:
            result = each.valuation.result
            page += [
                assumptions_table(each.setup, each.appraisal),
                *curve_tables(each.setup, result.case.market.currency).values(),
                *products_page(result.case, each.setup.name),
                *data_and_method(each),
            ]
        return [*page, *self.study_inputs, Text(METHOD)]


def data_and_method(valued: Valued) -> Page:
    result, data = valued.valuation.result, valued.setup.data
    method = f"Method: {result.method}. {solved_text(valued.valuation)}."
    return [data_table(data, result), Text(" ".join([*data.info.notes, *result.remarks, method]))]


def scenario_in_words(each: Valued) -> str:
    found, plant = answer(each.appraisal), each.valuation.result.case.plant
    revenue, reserves, supported, *kept = found.figures
    adds = f" Reserves add {reserves.value} per kW-yr to what arbitrage alone earns." if reserves.unit else ""
    if kept and each.valuation.kept_share is not None:
        adds = f" That is without hindsight, and is {kept[0].value} {kept[0].caption}.{adds}"
    return (
        f"{each.setup.name}. A plant of {plant.discharge_mw:g} MW and {plant.storage_hours:g} "
        f"hours would have earned {revenue.value} "
        f"per kW-yr, or {revenue.caption}.{adds} It breaks even at a capital "
        f"cost of {supported.value} per kW. {found.verdict} {loan_text(each.appraisal)}"
    ).strip()


def telling_bid(result: Result) -> Page:
    return [] if result.case.trading.has_hindsight else bid_page(result, bid_curve(result, telling_step(result)))


def _scenario_page(each: Valued) -> Page:
    result = each.valuation.result
    revenue = [
        part
        for part in revenue_page(result)
        if len(result.years) > 1 or getattr(part, "title", "") != by_year(result).title
    ]
    site = site_page(each.valuation) if site_figures(each.valuation) else []
    return [
        *machine_page(result.case.plant),
        *dispatch_charts(result),
        *operation_page(result),
        *trading_page(each.valuation),
        *telling_bid(result),
        *revenue,
        *site,
        *([] if each.has_lenders_case else breakeven_page(each.appraisal)),
    ]


def _scenario_sections(each: Valued) -> list[Section]:
    name = each.setup.name
    sections = [Section(name, _scenario_page(each), each.valuation.result)]
    if each.ladder:
        climbed = ladder_page(each.ladder, each.rungs, remedies=False)
        sections.insert(0, Section(f"{name}: the ladder", climbed, is_ladder=True))
    if each.has_lenders_case:
        sections.append(Section(f"{name}: the lender's case", breakeven_page(each.appraisal)))
    return sections


def usual_title(project: Project, scenario_ids: Sequence[str], study_ids: Sequence[str]) -> str:
    """For a report whose user gives none. It reads no prices."""
    if not scenario_ids:
        return (
            f"Storage study: {clipped(project.studies[study_ids[0]].name, 70)}"
            if len(study_ids) == 1
            else "Storage studies"
        )
    scenarios = [project.scenarios[own] for own in scenario_ids]
    what = f"{len(scenarios)} scenarios" if scenarios[1:] else clipped(scenarios[0].name, 70)
    place, *others = {each.prices.location or "" for each in scenarios}
    return f"Storage valuation: {what}" + f" at {clipped(place, 40)}" * (not others and place not in what)


def _valued(document: Document, scenario_id: str) -> Valued:
    setup, ladder = document.project.setup(scenario_id), document.ladders.get(scenario_id)
    described = DataSet(setup.data.info, tuple(replace(series, load=tuple) for series in setup.served_by()))  # type: ignore[arg-type]
    return Valued(
        replace(setup, data=described),
        document.valuations[scenario_id],
        ladder=ladder if ladder and ladder.is_current(setup) else None,
        projection=document.projections.get(scenario_id),
        scenario_id=scenario_id,
        borrowed_rulebook=book.name if (book := borrowed_rulebook(setup)) else "",
    )


def _study_remarks(outcomes: Sequence[tuple[str, Outcome]], scenarios: Sequence[Valued]) -> list[Remark]:
    """Beside scenarios, only the warnings that are new."""
    said = {finding for each in scenarios for finding in each.appraisal.findings}
    remarks = []
    for finding in gravest_first(chain(*(outcome.about.findings for _, outcome in outcomes))):
        if finding not in said and (finding.severity == "warning" or not scenarios):
            names = [clipped(name, 60) for name, outcome in outcomes if finding in outcome.about.findings]
            remarks.append(Remark(f"{in_words(names)}: {finding.text}", finding.severity))
    notes = dict.fromkeys(note for _, outcome in outcomes for note in outcome.about.notes if not scenarios)
    return [*remarks, *(Remark(note, "note") for note in notes)]


def report_of(document: Document, scenario_ids: Sequence[str], study_ids: Sequence[str]) -> Report:
    """Of a document that has been brought up to date."""
    project, studies, inputs = document.project, {}, []
    scenarios = [_valued(document, own) for own in scenario_ids]
    contexts = {own: project.context(own) for own in study_ids}
    setups = {own: project.setup(own) for own in scenario_ids} | {own: each.base for own, each in contexts.items()}
    subjects = {own: subject_of(setups[own]) for own in scenario_ids}
    for own in study_ids:
        study, base, outcome = project.studies[own], setups[own], document.outcomes[own]
        subjects[own] = subject_of_study(study, outcome, contexts[own])
        sight = "with perfect foresight" if base.scenario.trading.has_hindsight else "without hindsight"
        place = f" at {subjects[own].location}" * (subjects[own].location != base.data.name)
        where = "at the locations named below" if study.chooses_places else f"on {base.data.label}{place}"
        basis = (
            f"A study of the scenario '{base.name}', {where}, {sight} "
            f"unless it says otherwise. Solved by the fast engine."
        )
        studies[own] = Section(study.name, [Text(basis), *outcome.page(remedies=False)])
        if (settings := settings_table(study, outcome.about.currency)).rows:
            inputs.append(settings)
    studied = (data for own in study_ids for data in project.studies[own].data_used(contexts[own]))
    is_synthetic = any(data.info.synthetic for data in (*studied, *(each.data for each in setups.values())))
    has_hindsight = any(each.scenario.trading.has_hindsight for each in setups.values())
    return Report(
        project.report,
        one_line(project.report.title or "") or usual_title(project, scenario_ids, study_ids),
        scenarios,
        studies,
        subjects,
        inputs,
        [*[SYNTHETIC] * is_synthetic, *[PERFECT_FORESIGHT] * has_hindsight],
        _study_remarks([(project.studies[own].name, document.outcomes[own]) for own in study_ids], scenarios),
        is_synthetic,
        differences_page([setups[own] for own in scenario_ids]) if scenario_ids[1:] else [],
    )
