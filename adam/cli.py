"""The `adam` command. Each subcommand imports what it needs only when it runs."""

from __future__ import annotations

from typing import Any

import click

from adam.commands import build, check, diff
from adam.errors import AdamError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except AdamError as error:
            for problem in error.problems:
                click.echo(f"error: {problem}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands)
@click.version_option(package_name="adam-tlf")
def main() -> None:
    """Build, check, compare and export ADaM datasets."""


for _module in (build, check, diff):
    main.add_command(_module.command, _module.__name__.rpartition(".")[2])
