"""The `adam` command. Each subcommand imports what it needs only when it runs."""

from __future__ import annotations

import io
import sys
from typing import Any

import click

from adam.commands import build, check, diff, export, init, schema, trace
from adam.errors import AdamError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except AdamError as error:
            for problem in error.problems:
                click.echo(f"error: {problem}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="adam-tlf")
def main() -> None:
    """Build, check, compare and export ADaM datasets."""
    # Redirected output on Windows cannot hold every character that data may.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


for _module in (init, build, check, diff, trace, export, schema):
    main.add_command(_module.command)
