"""`caes ladder`."""

from pathlib import Path
from typing import Any

import click

from caesgui.cli.common import FILE, as_json, opened, print_json, print_parts, source_options, working
from caesgui.ladder.ladder_json import ladder_json
from caesgui.ladder.ladder_page import ladder_page
from caesgui.pages.parts import Text
from caesgui.project.current_results import with_ladder
from caesgui.project.document import Document, Project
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
        project, own = Project().with_setup(setup)
        document, rows = with_ladder(Document(project), own, runner, engine)
    climbed = document.ladders[own]
    if as_json:
        print_json(ladder_json(setup, climbed, rows))
    else:
        heading = Text(f"{setup.name}, on {setup.case.market.label}")
        print_parts([heading, *ladder_page(climbed, rows), *map(Text, setup.data.info.notes)])
