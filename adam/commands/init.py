"""`adam init`."""

from __future__ import annotations

from pathlib import Path

import click

from adam.commands.build import FOLDER


@click.command("init")
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option("--sdtm", type=FOLDER, help="Write a spec for this SDTM folder.")
@click.option("--example", metavar="NAME", help="Copy this example study, with its data.")
def command(folder: Path, sdtm: Path | None, example: str | None) -> None:
    """Start a study's spec in the folder DIR."""
    if (sdtm is None) == (example is None):
        raise click.UsageError("Give either --sdtm or --example.")
    from adam.scaffold import write

    if sdtm is None:
        click.echo(write.from_example(folder, example or ""))
    else:
        datasets, assumptions, left_out = write.from_sdtm(folder, sdtm)
        click.echo(
            f"Wrote a spec for {', '.join(datasets)} and safety displays. Check these against your plan:"
        )
        for line in assumptions:
            click.echo(f"  - {line[0].upper()}{line[1:]}")
        for line in left_out:
            click.echo(f"note: {line}")
    shown = f'"{folder}"' if " " in str(folder) else folder
    click.echo(f"Next: adam build {shown}, then tlf build {shown}")
