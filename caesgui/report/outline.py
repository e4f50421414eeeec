"""The one description of a report, built from results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import chain

import numpy as np

from caesgui import APP_NAME, __version__
from caesgui.ladder.ladder_page import ladder_page
from caesgui.ladder.ladder_record import Ladder
from caesgui.ladder.ladder_rows import Counted, Row, of_finance_rung, rows_of
from caesgui.pages.answer import answer, method_text
from caesgui.pages.breakeven_page import breakeven_page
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
from caesgui.project.document import Document, ReportDetails
from caesgui.report.assumptions import assumptions_table, curve_tables, data_table, settings_table
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.scenario_appraisal import appraised
from caesgui.studies.study import Outcome
from solver.analysis.appraisal import Appraisal
from solver.analysis.projection import Projection
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import gravest_first
from solver.dispatch.solve import bid_curve
from solver.inputs.case import Case
from solver.results.result import Result


@dataclass(frozen=True)
class Valued:
    setup: Setup
    valuation: Valuation
    faded_shares: dict[float, np.ndarray] | None = None  # beyond what its own life needs, for a workbook's inputs
    ladder: Ladder | None = None
    projection: Projection | None = None

    @cached_property
    def appraisal(self) -> Appraisal:
        return appraised(self.valuation, self.setup.scenario, self.projection)

    @property
    def has_lenders_case(self) -> bool:
        return self.appraisal.lender.moves_revenue or self.appraisal.lender.has_loan

    @cached_property
    def rungs(self) -> list[Row]:
        scenario = self.setup.scenario
        return rows_of(
            self.ladder, scenario.finance, self.valuation.result, Counted.of(scenario.lender, self.appraisal)
        )


@dataclass(frozen=True)
class Section:
    title: str
    page: Page
    starts_page: bool = False
    result: Result | None = None  # whose dispatch goes with it
    is_ladder: bool = False


@dataclass(frozen=True)
class Report:
    details: ReportDetails
    scenarios: list[Valued]
    studies: list[Section]
    study_inputs: list[Table]
    study_caveats: list[str]
    studies_have_hindsight: bool

    @property
    def byline(self) -> str:
        parts = [
            self.details.client and f"For {self.details.client}",
            self.details.author and f"By {self.details.author}",
        ]
        return " · ".join(filter(None, [*parts, f"{date.today():%d %B %Y}"]))

    @property
    def sections(self) -> list[Section]:
        scenarios = [section for each in self.scenarios for section in _scenario_sections(each)]
        return [self.opening, *scenarios, *self.studies, Section("Assumptions, data and method", self.inputs)]

    @property
    def opening(self) -> Section:
        page: Page = [Text(_in_words(each)) for each in self.scenarios]
        page += [self.headline_table] if self.scenarios else []
        page += (
            [Text(f"The studies that follow: {', '.join(each.title for each in self.studies)}.")]
            if self.studies
            else []
        )
        return Section("The answer", [*page, *(Text(caveat, warning=True) for caveat in self.caveats)])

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
    def caveats(self) -> list[str]:
        def whose(applies: list[bool], text: str) -> list[str]:
            names = [each.setup.name for each, does in zip(self.scenarios, applies, strict=True) if does]
            return [text if all(applies) else f"{text} ({', '.join(names)})"] if names else []

        results = [each.valuation.result for each in self.scenarios]
        found = [
            [*each.appraisal.findings, *of_finance_rung(each.rungs, each.appraisal.money.currency)]
            for each in self.scenarios
        ]
        perfect = "Perfect foresight: each window's prices are known in advance, so a real plant would earn less."
        moves_price = [_moves_price(each.case) for each in results]
        has_depth = [any(service.has_depth for service in each.case.services) for each in results]
        return [
            *whose(
                [each.case.market.synthetic for each in results],
                "Synthetic prices: these figures describe no real market.",
            ),
            *(
                whose([each.case.trading.has_hindsight for each in results], perfect)
                if results
                else [perfect] * self.studies_have_hindsight
            ),
            *whose(
                [not each.case.trading.has_hindsight for each in results],
                "No hindsight: this is what one simple policy would have earned. A trader may do better or worse.",
            ),
            *whose(
                [each.setup.scenario.finance.captured_share < 1 for each in self.scenarios],
                "The break-even counts only a share of the net revenue; the net revenue itself is shown whole.",
            ),
            *whose(
                [not moves and not deep for moves, deep in zip(moves_price, has_depth, strict=True)],
                "Price taker: the plant does not move the prices, which a large one would.",
            ),
            *whose(
                [not moves and deep for moves, deep in zip(moves_price, has_depth, strict=True)],
                "Price taker in energy: depth lowers only reserve prices; a large plant would move energy's too.",
            ),
            *whose(
                [
                    moves and bool(each.case.services) and not deep
                    for moves, deep, each in zip(moves_price, has_depth, results, strict=True)
                ],
                "Price taker in reserves: the plant moves only the energy price; a large one would move theirs.",
            ),
            *whose(
                [any(found.year.is_part for found in each.years) for each in results],
                "Part year: figures per year are scaled up from it, and may miss seasons.",
            ),
            *whose(
                [each.valuation.optimum.engine != "scip" for each in self.scenarios],
                "Solved by the fast engine, and not confirmed with SCIP.",
            ),
            *(
                caveat
                for finding in gravest_first(chain(*found))
                for caveat in whose([finding in own for own in found], finding.text)
            ),
            *self.study_caveats,
        ]

    @property
    def inputs(self) -> Page:
        page: Page = []
        for each in self.scenarios:
            result, data = each.valuation.result, each.setup.data
            page += [
                assumptions_table(each.setup, each.appraisal),
                *curve_tables(each.setup, result.case.market.currency),
            ]
            page += products_page(result.case, each.setup.name)
            page.append(data_table(data, result))
            page.append(Text(" ".join([*data.info.notes, *result.remarks, f"Method: {method_text(result)}."])))
        method = (
            "The plant is dispatched into energy and reserve markets for the "
            "greatest net revenue: with hindsight window by window, and without it on what is known at each step. "
            "Every schedule has been checked against every constraint, and its money worked out again, apart from the "
            f"engine that found it. Made with {APP_NAME} {__version__}."
        )
        return [*page, *self.study_inputs, Text(method)]


def _moves_price(case: Case) -> bool:
    return len({step.price for step in case.options.price_impact.supply_curve}) > 1 or bool(np.any(case.slopes))


def _in_words(each: Valued) -> str:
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
        *([] if result.case.trading.has_hindsight else bid_page(result, bid_curve(result, telling_step(result)))),
        *revenue,
        *site,
        *([] if each.has_lenders_case else breakeven_page(each.appraisal)),
    ]


def _scenario_sections(each: Valued) -> list[Section]:
    name = each.setup.name
    sections = [Section(name, _scenario_page(each), True, each.valuation.result)]
    if each.ladder:
        climbed = ladder_page(each.ladder, each.rungs, remedies=False)
        sections.insert(0, Section(f"{name}: the ladder", climbed, True, is_ladder=True))
    if each.has_lenders_case:
        sections.append(Section(f"{name}: the lender's case", breakeven_page(each.appraisal), True))
    return sections


def report_of(document: Document, scenario_ids: Sequence[str], study_ids: Sequence[str]) -> Report:
    """Of a document that has been brought up to date."""
    project, scenarios, studies, inputs = document.project, [], [], []
    for own in scenario_ids:
        setup = project.setup(own)
        used = setup.served_by()
        described = DataSet(setup.data.info, tuple(replace(series, load=tuple) for series in used))  # type: ignore[arg-type]
        ladder = document.ladders.get(own)
        ladder = ladder if ladder and ladder.is_current(setup) else None
        scenarios.append(
            Valued(
                replace(setup, data=described),
                document.valuations[own],
                ladder=ladder,
                projection=document.projections.get(own),
            )
        )
    for own in study_ids:
        study, base = project.studies[own], project.context(own).base
        outcome: Outcome = document.outcomes[own]
        sight = "with perfect foresight" if base.scenario.trading.has_hindsight else "without hindsight"
        basis = (
            f"A study of the scenario '{base.name}', on {base.data.label}, {sight} "
            f"unless it says otherwise. Solved by the fast engine."
        )
        studies.append(Section(study.name, [Text(basis), *outcome.page(remedies=False)]))
        if (settings := settings_table(study, outcome.about.currency)).rows:
            inputs.append(settings)
    outcomes = [document.outcomes[own] for own in study_ids]
    said = {finding for each in scenarios for finding in each.appraisal.findings}
    caveats = [
        f"{section.title}: {finding.text}"
        for section, outcome in zip(studies, outcomes, strict=True)
        for finding in outcome.about.findings
        if finding not in said and (finding.severity == "warning" or not scenarios)
    ]
    if not scenarios:
        caveats += dict.fromkeys(note for outcome in outcomes for note in outcome.about.notes)
    has_hindsight = any(project.context(own).base.scenario.trading.has_hindsight for own in study_ids)
    return Report(project.report, scenarios, studies, inputs, caveats, has_hindsight)
