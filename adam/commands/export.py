"""`adam export`."""

from __future__ import annotations

from pathlib import Path

import click

from adam.commands.build import FOLDER
from adam.warning import counted, print_warnings, strict_option


@click.command("export")
@click.argument("spec", type=FOLDER)
@click.option("--adam", type=FOLDER, help="The folder that adam build wrote. Default: out/<study>/adam.")
@click.option("--out", type=FOLDER, help="Where to write. Default: out/<study>/submission.")
@click.option("--dataset-json", is_flag=True, help="Also write each dataset as Dataset-JSON 1.1.")
@strict_option
def command(spec: Path, adam: Path | None, out: Path | None, dataset_json: bool, strict: bool) -> None:
    """Write the submission folder of the study in the folder SPEC."""
    from adam.submit import export

    result = export(spec, adam=adam, out=out, dataset_json=dataset_json)
    for note in result.notes:
        click.echo(f"note: {note}")
    print_warnings(result.warnings)
    click.echo(f"{len(result.files)} files in {result.folder}{counted(result.warnings)}")
    if strict and result.warnings:
        raise SystemExit(1)
