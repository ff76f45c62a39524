"""`adam trace`."""

from __future__ import annotations

from pathlib import Path

import click

from adam.commands.build import FOLDER


@click.command("trace")
@click.argument("spec", type=FOLDER)
@click.argument("dataset")
@click.option("--where", required=True, metavar="SQL", help="The records to trace.")
@click.option("--sdtm", type=FOLDER, help="The SDTM folder. Default: sdtm.path in study.yaml.")
def command(spec: Path, dataset: str, where: str, sdtm: Path | None) -> None:
    """Show the SDTM records and the rules behind chosen records of DATASET."""
    from adam.qc.trace import trace
    from adam.qc.trace_text import lines

    for line in lines(trace(spec, dataset, where, sdtm)):
        click.echo(line)
