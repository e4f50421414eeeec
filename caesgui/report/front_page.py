"""The answer, for a printed report's first page."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from caesgui.ladder.ladder_page import waterfall as ladder_chart
from caesgui.pages.answer import Figure, answer, basis_text, engines_text, verdict
from caesgui.pages.decision import against_text, loan_text, pays_text, returns_text
from caesgui.pages.parts import Chart, Text, money, percent, rate, times
from caesgui.pages.revenue_page import by_month, waterfall
from caesgui.report.outline import Report
from caesgui.report.plain_text import all_plain, clipped, plain
from caesgui.report.printed_blocks import Block, Cards, Facts, Grid, Paragraph, Style
from caesgui.report.scenario_lineup import ON_FRONT_PAGE, lineup_charts, lineup_table
from caesgui.report.subject import solved_text
from caesgui.report.valued import Valued
from solver.analysis.appraisal import Appraisal
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import in_words


@dataclass(frozen=True)
class Front:
    blocks: list[Block]
    charts: list[Chart]  # the first is the answer's, and a second may fill the page


def _facts(report: Report, owners: list[str], **more: str) -> Facts:
    """Those that all of these scenarios or studies share. Plants and places that differ are listed."""
    subjects = [report.subjects[own] for own in owners]
    by_market = {each.market: [own.location for own in subjects if own.market == each.market] for each in subjects}
    places = "; ".join(
        f"{_listed(own)}, in {market}" if market else _listed(own, "; ".join) for market, own in by_market.items()
    )
    listed = {
        "Plant": _listed(name for each in subjects for name in each.plants),
        "Place": places,
        "Period": _shared(each.days for each in subjects),
        "Trading": _shared(each.trading for each in subjects),
    }
    rows = {
        name: text if all(each.facts[name] == text for each in subjects) else listed.get(name, "")
        for name, text in subjects[0].facts.items()
    }
    return Facts([(name, clipped(text, 300)) for name, text in (rows | more).items() if text])


def _shared(texts: Iterable[str]) -> str:
    first, *others = set(texts)
    return "" if others else first


def _listed(names: Iterable[str], join: Callable[[list[str]], str] = in_words) -> str:
    return join([clipped(name, 70) for name in dict.fromkeys(names) if name])


def _verdict(appraisal: Appraisal) -> tuple[str, str]:
    """In a line, and with its grounds."""
    if appraisal.is_pending:
        return verdict(appraisal), ""
    if appraisal.cost:
        return pays_text(appraisal), f"{verdict(appraisal)} {loan_text(appraisal)}".strip()
    if appraisal.break_even_per_kw <= 0:
        return "The plant supports no capital cost.", verdict(appraisal)
    terms = f"{rate(appraisal.finance.discount_rate)} over {appraisal.finance.life} years"
    return (
        f"The plant may cost up to {money(appraisal.break_even_per_kw, appraisal.money.currency)} per kW.",
        f"{basis_text(appraisal)} it returns {terms} at that cost. No estimate of its cost was given.",
    )


def _decision_figures(appraisal: Appraisal) -> list[Figure]:
    if appraisal.is_pending or appraisal.cost is None:
        return []
    # Returns are in nominal money, like the rates that they are set against.
    venture, currency, finance = (
        appraisal.venture,
        appraisal.money.currency,
        appraisal.finance.changed(shown_in="nominal"),
    )
    nominal = "nominal" * bool(finance.inflation)
    flow, loan = venture.flow, venture.loan
    figures = [
        Figure("Project IRR", returns_text(flow, finance), nominal, against_text(flow, rate(finance.discount_rate)))
    ]
    if loan is None or venture.min_dscr is None:
        return figures
    target = against_text(venture.equity, f"a target of {rate(venture.target_return)}")
    return [
        *figures,
        Figure("Debt", money(loan.amount, currency), "per kW", f"{percent(loan.amount / venture.capital)} of the cost"),
        Figure("Least cover (DSCR)", times(venture.min_dscr), "", f"over a term of {venture.debt.years} years"),
        Figure("Equity IRR", returns_text(venture.equity, finance), nominal, target),
    ]


def _of_one(report: Report, valued: Valued) -> Front:
    appraisal = valued.appraisal
    line, grounds = _verdict(appraisal)
    figures = [*answer(appraisal).figures, *_decision_figures(appraisal)]
    if len(figures) in (5, 7):  # the verdict has the NPV, so it is repeated only to fill the second line
        npv, currency = appraisal.venture.flow.npv, appraisal.money.currency
        in_all = money(npv * 1000 * appraisal.result.case.plant.discharge_mw, currency)
        figures.insert(3, Figure("Net present value", money(npv, currency), "per kW", f"{in_all} in all"))
    blocks: list[Block] = [
        _facts(report, [valued.scenario_id], Solved=solved_text(valued.valuation)),
        Paragraph(plain(line), Style.VERDICT),
        *[Paragraph(plain(grounds))] * bool(grounds),
        Cards(figures),
    ]
    ladder = [ladder_chart(valued.ladder, valued.rungs)] if valued.ladder else []
    if ladder and (book := valued.borrowed_rulebook):
        text = f"The scenario has no rulebook. The ladder's middle rungs apply that of {book}, for comparison."
        blocks.append(Paragraph(plain(text), Style.NOTE))
    return Front(blocks, [*ladder, waterfall(appraisal.result), by_month(appraisal.result)])


def _joint_verdict(scenarios: list[Valued]) -> str:
    npvs = [(e.appraisal.npv_per_kw, e) for e in scenarios if not e.appraisal.is_pending and e.appraisal.cost]
    if not npvs:
        return f"The {len(scenarios)} scenarios are valued without a capital cost to set against them."
    paying = sum((npv or 0) >= 0 for npv, _ in npvs)
    of_which = f"the {len(npvs)} scenarios" + " that have a cost" * (len(npvs) < len(scenarios))
    if len(npvs) == 1:
        return f"The one scenario that has a cost {'pays' if paying else 'does not pay'}."
    text = f"{paying or ('None' if npvs[2:] else 'Neither')} of {of_which} {'pay' if paying > 1 else 'pays'}."
    if len({each.appraisal.money.currency for _, each in npvs}) > 1:
        return text
    npv, best = max(npvs, key=lambda pair: pair[0] or 0)
    amount = money(npv or 0, best.appraisal.money.currency)
    return f"{text} '{clipped(best.setup.name, 50)}' has the highest NPV: {amount} per kW."


def _ways_solved(valuations: list[Valuation]) -> str:
    counts = Counter(
        "without hindsight, its twin " * (each.optimum is not each.result) + engines_text(each) for each in valuations
    )
    return "; ".join(f"{'Each' if count == len(valuations) else count}: {how}" for how, count in counts.items())


def _of_several(report: Report) -> Front:
    scenarios, table = report.scenarios, lineup_table(report, longest_name=45)
    if scenarios[ON_FRONT_PAGE:]:
        note = f"These are the first {ON_FRONT_PAGE} of {len(scenarios)} scenarios. Section 2 has them all."
        table = replace(table, rows=table.rows[:ON_FRONT_PAGE], note=note)
    solved = f"All audited. {_ways_solved([each.valuation for each in scenarios])}"
    facts = _facts(report, report.scenario_ids, Solved=solved)
    blocks: list[Block] = [facts, Paragraph(_joint_verdict(scenarios), Style.VERDICT), Grid(all_plain(table))]
    return Front(blocks, lineup_charts(scenarios[:ON_FRONT_PAGE]))


def _of_studies(report: Report) -> Front:
    sections = list(report.studies.values())
    names = dict.fromkeys(f"'{clipped(report.subjects[own].name, 50)}'" for own in report.studies)
    more = {"Starts from": in_words(list(names)), "Solved": "By the fast engine, audited"}
    titles = clipped(in_words([clipped(each.title, 50) for each in sections]), 300)
    blocks: list[Block] = [
        _facts(report, list(report.studies), **more),
        Paragraph(f"{len(sections)} studies: {titles}" if sections[1:] else titles, Style.VERDICT),
    ]
    blocks += [
        Paragraph(f"{clipped(each.title, 50)}: {plain(part.text)}")
        for each in sections[:ON_FRONT_PAGE]
        for part in each.page
        if isinstance(part, Text) and part.leads
    ]
    charts = [
        [
            replace(part, title=f"{clipped(each.title, 50)}: {part.title}")
            for part in each.page
            if isinstance(part, Chart) and len(part.y.categories) < 16
        ]
        for each in sections
    ]
    return Front(blocks, [chart for own in charts for chart in (own[:1] if sections[1:] else own)])


def front_of(report: Report) -> Front:
    if not report.scenarios:
        return _of_studies(report)
    return _of_several(report) if report.scenarios[1:] else _of_one(report, report.scenarios[0])
