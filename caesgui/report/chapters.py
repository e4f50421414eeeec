"""The sections that follow a printed report's first page: those that every report has, and the appendices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from caesgui.ladder.ladder_page import ladder_page
from caesgui.pages.breakeven_page import rate_grids, support_chart, support_table, terms_text
from caesgui.pages.decision import decision_page, pending_text
from caesgui.pages.dispatch_panels import dispatch_charts
from caesgui.pages.downside_page import downside_page
from caesgui.pages.investment_page import flow_page, returns_page
from caesgui.pages.loan_page import loan_page
from caesgui.pages.machine_page import machine_page
from caesgui.pages.operation_page import operation_page
from caesgui.pages.outlook_page import curve_page, outlook_summary
from caesgui.pages.parts import Chart, Page, Table, Text
from caesgui.pages.products_page import products_page, sales_table
from caesgui.pages.revenue_page import by_month, by_year, month_table, waterfall, year_table
from caesgui.pages.site_page import site_figures, site_page
from caesgui.pages.trading_page import trading_page
from caesgui.project.document import Project
from caesgui.project.report_details import APPENDICES, section_key
from caesgui.report.assumptions import assumptions_table, curve_tables, key_assumptions
from caesgui.report.outline import METHOD, Report, data_and_method, scenario_in_words, telling_bid
from caesgui.report.scenario_lineup import ON_FRONT_PAGE, lineup_table
from caesgui.report.valued import Valued

ANSWER, COMPARISON, STUDY, LADDER, METHOD_TOPIC = "answer", "comparison", "study", "ladder", "method"
TITLES = {ANSWER: "The answer", COMPARISON: "The scenarios side by side", METHOD_TOPIC: "Method"}


@dataclass(frozen=True)
class Chapter:
    title: str
    page: Page
    key: str = ""  # of its commentary
    parts: Sequence["Chapter"] = ()
    is_appendix: bool = False
    facts: Sequence[tuple[str, str]] = ()


def _only(kind: type[Chart | Table], page: Page) -> Page:
    return [part for part in page if isinstance(part, kind)]


def _ladder(valued: Valued) -> Page:
    if valued.ladder is None:
        return []
    lead = "The ladder starts from the plant of the published studies, and adds one thing at a time."
    page = ladder_page(valued.ladder, valued.rungs, remedies=False)
    return [*_only(Chart, page), Text(lead), *(part for part in page if not isinstance(part, Chart))]


def _revenue(valued: Valued) -> Page:
    result = valued.valuation.result
    return [
        waterfall(result),
        *([sales_table(result)] if result.case.services else []),
        *trading_page(valued.valuation),
        *([by_year(result)] if result.years[1:] else []),
        year_table(result),
        by_month(result),
        *(site_page(valued.valuation) if site_figures(valued.valuation) else []),
    ]


def _operation(valued: Valued) -> Page:
    return [*dispatch_charts(valued.valuation.result), *operation_page(valued.valuation.result)]


def _outlook(valued: Valued) -> Page:
    appraisal = valued.appraisal
    return [] if appraisal.is_pending else [*outlook_summary(appraisal), *downside_page(appraisal)]


def _investment(valued: Valued) -> Page:
    appraisal = valued.appraisal
    if appraisal.is_pending:
        return [Text(pending_text(appraisal), leads=True)]
    return [
        *(decision_page(appraisal) if appraisal.cost else []),
        *([] if appraisal.lender.moves_revenue else [support_chart(appraisal)]),
        *_only(Chart, [*flow_page(appraisal), *loan_page(appraisal)]),
        rate_grids(appraisal)[0],
        Text(terms_text(appraisal)),
    ]


def _assumptions(valued: Valued) -> Page:
    curves, case = curve_tables(valued.setup, valued.appraisal.money.currency), valued.setup.scenario.outlook.case
    own_curve = [curves[case]] if case in curves else []
    return [key_assumptions(valued.setup, valued.appraisal), *own_curve, *data_and_method(valued)]


def _years(valued: Valued) -> Page:
    appraisal = valued.appraisal
    if appraisal.is_pending:
        return []
    return [*curve_page(appraisal), *_only(Table, [*loan_page(appraisal), *flow_page(appraisal)])]


def _returns(valued: Valued) -> Page:
    appraisal = valued.appraisal
    if appraisal.is_pending:
        return []
    of_history = [support_table(appraisal.valuation, appraisal.finance), *returns_page(appraisal)]
    return [*rate_grids(appraisal)[1:], *([] if appraisal.lender.moves_revenue else of_history)]


def _inputs(valued: Valued) -> Page:
    curves = curve_tables(valued.setup, valued.appraisal.money.currency)
    return [assumptions_table(valued.setup, valued.appraisal), *curves.values()]


TOPICS: dict[str, tuple[str, Callable[[Valued], Page]]] = {
    LADDER: ("The ladder", _ladder),
    "revenue": ("Revenue", _revenue),
    "operation": ("Operation", _operation),
    "outlook": ("Outlook and downside", _outlook),
    "investment": ("The investment case", _investment),
    "assumptions": ("Assumptions and data", _assumptions),
}
_APPENDED: dict[str, Callable[[Valued], Page]] = {
    "months": lambda each: [month_table(each.valuation.result)],
    "years": _years,
    "returns": _returns,
    "machine": lambda each: machine_page(each.valuation.result.case.plant),
    "bids": lambda each: telling_bid(each.valuation.result),
    "products": lambda each: products_page(each.valuation.result.case, each.setup.name),
    "inputs": _inputs,
}


def _comparison(report: Report) -> Page:
    whole = [lineup_table(report)] if report.scenarios[ON_FRONT_PAGE:] else []
    return [*whole, *(Text(scenario_in_words(each)) for each in report.scenarios), *report.differences]


def _topics(valued: Valued) -> list[Chapter]:
    return [
        Chapter(title, page, section_key(topic, valued.scenario_id))
        for topic, (title, make) in TOPICS.items()
        if (page := make(valued))
    ]


def _appendix(report: Report, topic: str) -> Chapter:
    parts = [Chapter(each.setup.name, page) for each in report.scenarios if (page := _APPENDED[topic](each))]
    if topic == "inputs" and report.study_inputs:
        parts.append(Chapter("The studies", [*report.study_inputs]))
    if report.scenarios[1:]:
        return Chapter(APPENDICES[topic], [], section_key(topic), parts, is_appendix=True)
    page = [part for each in parts for part in each.page]
    return Chapter(APPENDICES[topic], page, section_key(topic), is_appendix=True)


def chapters(report: Report) -> list[Chapter]:
    """One scenario's topics are sections of the report; those of several are parts of their scenario's section."""
    if report.scenarios[1:]:
        found = [Chapter(TITLES[COMPARISON], _comparison(report), section_key(COMPARISON, *report.scenario_ids))]
        found += [
            Chapter(each.setup.name, [], parts=_topics(each), facts=[*report.subjects[each.scenario_id].facts.items()])
            for each in report.scenarios
        ]
    else:
        found = [chapter for each in report.scenarios for chapter in _topics(each)]
    found += [
        Chapter(f"Study: {each.title}", each.page, section_key(STUDY, own)) for own, each in report.studies.items()
    ]
    found.append(Chapter(TITLES[METHOD_TOPIC], [Text(METHOD)], section_key(METHOD_TOPIC)))
    chosen = [_appendix(report, topic) for topic in APPENDICES if topic in report.details.appendices]
    return found + [each for each in chosen if each.page or each.parts or each.key in report.details.commentary]


def answer_key(scenario_ids: Sequence[str], study_ids: Sequence[str]) -> str:
    """Page one is of the studies only if there is no scenario."""
    return section_key(ANSWER, *(scenario_ids or study_ids))


def open_to_comment(
    project: Project, scenario_ids: Sequence[str], study_ids: Sequence[str], ladders: bool
) -> dict[str, str]:
    """The titles of the sections that such a report may have, by key and in order. It needs no result."""
    are_several = len(scenario_ids) > 1
    found = {answer_key(scenario_ids, study_ids): TITLES[ANSWER]}
    found |= {section_key(COMPARISON, *scenario_ids): TITLES[COMPARISON]} if are_several else {}
    for own in scenario_ids:
        whose = f"{project.scenarios[own].name}: " * are_several
        found |= {
            section_key(topic, own): whose + title for topic, (title, _) in TOPICS.items() if ladders or topic != LADDER
        }
    found |= {section_key(STUDY, own): f"Study: {project.studies[own].name}" for own in study_ids}
    found[section_key(METHOD_TOPIC)] = TITLES[METHOD_TOPIC]
    chosen = {topic: title for topic, title in APPENDICES.items() if topic in project.report.appendices}
    return found | {section_key(topic): f"Appendix: {title}" for topic, title in chosen.items()}
