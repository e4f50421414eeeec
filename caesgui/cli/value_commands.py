"""The commands that value one plant."""

from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import FILE, as_json, opened, print_json, print_parts, source_options, working
from caesgui.files import replacing
from caesgui.pages.answer import answer, cost_source, findings_page, method_text
from caesgui.pages.breakeven_page import breakeven_page, rate_by_growth
from caesgui.pages.delimited import dispatch_text
from caesgui.pages.finance_summary import finance_summary
from caesgui.pages.json_summary import remarks_on, summary, told_of
from caesgui.pages.parts import Page, Text, number
from caesgui.pages.products_page import sales_table
from caesgui.pages.revenue_page import year_table
from caesgui.pages.site_page import site_figures, site_page
from caesgui.pages.trading_page import bid_page, bid_table, trading_page
from caesgui.project import project_file
from caesgui.project.example import example_document
from caesgui.project.source import Source
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.scenario_appraisal import appraise
from solver.analysis.appraisal import Appraisal
from solver.dispatch.solve import bid_curve, check_bids, solve
from solver.engines.methods import ENGINES
from solver.errors import InputError, located
from solver.finance.breakeven import break_even_cost, equivalent_capital_cost
from solver.finance.terms import Finance

engine_option = click.option("--engine", type=click.Choice(ENGINES), default="scip", show_default=True)


def _appraised(source: Source, setup: Setup, engine: str, outlook_engine: str = "fast") -> Appraisal:
    with located(str(source.path)), working("Solving") as runner:
        return appraise(setup, engine, runner, outlook_engine)


def _headline(setup: Setup, appraisal: Appraisal) -> Page:
    found = answer(appraisal)
    lines = [f"{each.label}: {f'{each.value} {each.unit}'.strip()} ({each.caption})" for each in found.figures]
    texts = (f"{setup.name}, on {appraisal.result.case.market.label}", *lines, found.verdict)
    return [*map(Text, texts), *findings_page(appraisal.findings)]


def _investment_case(setup: Setup, appraisal: Appraisal) -> Page:
    return [*_headline(setup, appraisal), *breakeven_page(appraisal), *map(Text, remarks_on(setup, appraisal))]


def _summary(source: Source, setup: Setup, appraisal: Appraisal) -> dict[str, Any]:
    return summary(appraisal) | told_of(setup, appraisal, source.dropped)


@click.command()
@click.argument("source", type=FILE)
@source_options
@engine_option
@click.option("--dispatch", type=FILE, metavar="OUT.csv", help="Also write the schedule, step by step.")
@as_json
def run(
    source: Path, scenario: str | None, changes: dict[str, Any], engine: str, dispatch: Path | None, as_json: bool
) -> None:
    """Dispatch the plant of SOURCE, a case file or a project, and report what it earns."""
    setup = (inputs := opened(source)).setup(scenario, changes)
    if dispatch:
        inputs.protect(dispatch, is_table=True)
    appraisal = _appraised(inputs, setup, engine)
    valuation, result, cost = appraisal.valuation, appraisal.result, appraisal.cost
    if dispatch:
        with replacing(dispatch) as stream:
            stream.write(dispatch_text(result).encode())
    if as_json:
        print_json(_summary(inputs, setup, appraisal))
    else:
        costed = [f"Capital cost: {cost_source(cost)}."] if cost else []
        print_parts(
            [
                *_headline(setup, appraisal),
                *trading_page(valuation),
                year_table(result),
                *([sales_table(result)] if result.case.services else []),
                *(site_page(valuation) if site_figures(valuation) else []),
                *map(Text, [*costed, *remarks_on(setup, appraisal), method_text(result)]),
            ]
        )


@click.command("finance")
@click.argument("source", type=FILE)
@source_options
@click.option(
    "--engine", type=click.Choice(ENGINES), default="fast", show_default=True, help="For history and outlook."
)
@as_json
def finance_command(source: Path, scenario: str | None, changes: dict[str, Any], engine: str, as_json: bool) -> None:
    """The lender's case for SOURCE's plant: its outlook, downside, contract, loan and returns."""
    setup = (inputs := opened(source)).setup(scenario, changes)
    appraisal = _appraised(inputs, setup, engine, engine)
    if as_json:
        print_json(finance_summary(appraisal) | told_of(setup, appraisal, inputs.dropped))
    else:
        print_parts(_investment_case(setup, appraisal))


@click.command()
@click.argument("source", type=FILE, required=False)
@click.option("--revenue", type=float, help="The first year's net revenue: per kW, per kWh or in total.")
@click.option("--discount-rate", type=float, help="A fraction, such as 0.075.")
@click.option("--growth", type=float, help="Of revenue, per year.")
@click.option("--years", type=int, help="The plant's life.")
@click.option("--om-fraction", type=float, help="Fixed O&M per year, as a fraction of the capital cost.")
@click.option("--capital-charge-rate", type=float, help="For the equivalent capital cost.")
@source_options
@engine_option
@as_json
def breakeven(
    source: Path | None,
    revenue: float | None,
    scenario: str | None,
    changes: dict[str, Any],
    engine: str,
    as_json: bool,
    **terms: Any,
) -> None:
    """The capital cost that a revenue supports: that of SOURCE's plant, per kW, or one that you give."""
    given = {key: term for key, term in terms.items() if term is not None}
    if (source is None) == (revenue is None):
        raise InputError("Exactly one of SOURCE and --revenue is needed.", "Give one and leave the other out.")
    if source is not None:
        inputs = opened(source)
        setup = inputs.setup(scenario, changes | {f"finance.{key}": term for key, term in given.items()})
        appraisal = _appraised(inputs, setup, engine)
        finance, revenue, more = appraisal.finance, appraisal.revenue, _summary(inputs, setup, appraisal)
        supported, page = appraisal.break_even_per_kw, _investment_case(setup, appraisal)
    else:
        if revenue is None or not abs(revenue) < 1e18:
            raise InputError("The revenue is not a finite number.", "Enter one.", key="--revenue")
        if changes or scenario:
            raise InputError("--set and --scenario go with a SOURCE.", "With --revenue, use the other flags.")
        finance, more = Finance(**given), {}
        supported = break_even_cost(revenue, finance)
        page = [
            Text(f"Break-even capital cost: {number(supported, 2)}"),
            Text(f"Equivalent capital cost: {number(equivalent_capital_cost(revenue, finance), 2)}"),
            rate_by_growth(
                partial(break_even_cost, revenue), finance, f"Break-even by discount rate, over {finance.life} years"
            ),
        ]
    if as_json:
        costs = {
            "break_even": supported,
            "equivalent_capital_cost": equivalent_capital_cost(revenue, finance),
        }
        print_json(
            costs
            | {"revenue": revenue, "life_years": finance.life}
            | {key: getattr(finance, key) for key in terms}
            | more
        )
    else:
        print_parts(page)


@click.command()
@click.argument("source", type=FILE)
@click.option(
    "--at",
    "when",
    required=True,
    type=click.DateTime(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M"]),
    help="On the market's clock.",
)
@source_options
@as_json
def bid(source: Path, when: datetime, scenario: str | None, changes: dict[str, Any], as_json: bool) -> None:
    """The curve that the plant of SOURCE bids in one step, without hindsight."""
    setup = opened(source).setup(scenario, changes)
    with located(str(source)), working("Solving") as runner:
        check_bids(case := setup.case)
        first, last = case.market.span
        if not first <= when.date() <= last:
            raise InputError("The run has no such day.", f"It covers {first} to {last}.", key="--at")
        result, step = solve(case, "fast", runner), case.market.step_at(int(when.replace(tzinfo=UTC).timestamp()))
        curve = bid_curve(result, step)
    if not as_json:
        print_parts(bid_page(result, curve))
        return
    rows = [dict(zip(("from_price", "to_price", "net_mw"), row, strict=True)) for row in bid_table(result, curve).rows]
    came = {"price": case.price("energy")[step], "net_mw": result.flows[1][step] - result.flows[0][step]}
    print_json(
        {
            "start": case.market[step : step + 1].iso_stamps()[0],
            **came,
            "rows": rows,
            "synthetic": case.market.synthetic,
        }
    )


@click.command()
@click.argument("out", type=FILE, default="example.caes", metavar="[OUT.caes]")
@click.option("--force", is_flag=True, help="Replace OUT if it exists.")
@as_json
def example(out: Path, force: bool, as_json: bool) -> None:
    """Write the example project: synthetic prices, a CAES plant with a loan, and the four typical plants, solved."""
    if not project_file.is_project(out):
        raise InputError(
            f"A project's name ends in {project_file.SUFFIX}.", f"Use {out.name}{project_file.SUFFIX}.", place=str(out)
        )
    if out.exists() and not force:
        raise InputError("It exists already.", "Choose another name, or add --force.", place=str(out))
    project_file.save(document := example_document(), out)
    names = [scenario.name for scenario in document.project.scenarios.values()]
    if as_json:
        print_json({"project": str(out), "scenarios": names, "synthetic": True})
    else:
        click.echo(f"Wrote {out}, with synthetic prices and these scenarios: {', '.join(names)}.")
