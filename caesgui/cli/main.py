"""The `caes` command: its subcommands, and how it reports errors."""

import io
import sys
from typing import Any

import click

from caesgui import APP_NAME, __version__
from caesgui.cli import ladder_command, markets_command, prices_command, report_command, study_commands, value_commands
from solver.errors import CaesError, InputError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except CaesError as error:
            click.echo(f"caes: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name=APP_NAME)
def caes() -> None:
    """What a storage plant would have earned in a wholesale market, and what it may cost to build."""


for _command in (
    value_commands.run,
    value_commands.finance_command,
    ladder_command.ladder,
    prices_command.prices,
    markets_command.markets,
    value_commands.bid,
    value_commands.breakeven,
    value_commands.example,
    report_command.report,
    *study_commands.COMMANDS,
):
    caes.add_command(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe has a code page that lacks most letters
    caes(prog_name="caes")
