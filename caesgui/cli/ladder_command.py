"""`caes ladder`."""

from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import FILE, as_json, opened, print_json, print_parts, source_options, working
from caesgui.ladder.climb import climb
from caesgui.ladder.ladder_page import ladder_findings, ladder_page, ladder_summary
from caesgui.ladder.ladder_rows import Counted, rows_of
from caesgui.pages.json_summary import told
from caesgui.pages.parts import Text
from caesgui.scenarios.scenario_appraisal import appraise
from solver.engines.methods import ENGINES
from solver.errors import located


@click.command()
@click.argument("source", type=FILE)
@source_options
@click.option("--engine", type=click.Choice(ENGINES), default="fast", show_default=True)
@as_json
def ladder(source: Path, scenario: str | None, changes: dict[str, Any], engine: str, as_json: bool) -> None:
    """From the papers' figure for SOURCE's plant to what its finance counts on, one solve at a time."""
    setup = opened(source).setup(scenario, changes)
    with located(str(source)), working("Solving the ladder") as runner:
        lender = setup.scenario.lender
        appraisal = appraise(setup, engine, runner) if lender.moves_revenue else None
        climbed = climb(setup, runner, engine, valuation=appraisal.valuation if appraisal else None)
    finance, notes = setup.scenario.finance, setup.data.info.notes
    rows = rows_of(climbed, finance, counted=Counted.of(lender, appraisal))
    if as_json:
        print_json(ladder_summary(climbed, rows, finance.captured_share) | told(notes, ladder_findings(climbed, rows)))
    else:
        print_parts(
            [Text(f"{setup.name}, on {setup.case.market.label}"), *ladder_page(climbed, rows), *map(Text, notes)]
        )
