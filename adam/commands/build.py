"""`adam build`."""

from __future__ import annotations

from pathlib import Path

import click

from adam.commands.startup import load_quickly
from adam.errors import AdamError
from adam.warning import counted, print_warnings, strict_option

FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command("build")
@click.argument("spec", type=FOLDER)
@click.option("--sdtm", type=FOLDER, help="The SDTM folder. Default: sdtm.path in study.yaml.")
@click.option("--out", type=FOLDER, help="Where to write. Default: out/<study>/adam.")
@click.option("--only", default="", metavar="ADSL,ADLB", help="Build these datasets, and what they read.")
@click.option("--force", is_flag=True, help="Build even what is up to date.")
@strict_option
def command(spec: Path, sdtm: Path | None, out: Path | None, only: str, force: bool, strict: bool) -> None:
    """Build the ADaM datasets of the study in the folder SPEC."""
    load_quickly()
    from adam.build import build
    from adam.build.review import REVIEW

    names = [name.strip() for name in only.split(",") if name.strip()]
    try:
        result = build(spec, sdtm=sdtm, out=out, only=names, force=force, progress=click.echo)
    except AdamError:
        click.echo("The build stopped, and no dataset was replaced.", err=True)
        raise
    for note in result.notes:
        click.echo(f"note: {note}")
    for name in result.removed:
        click.echo(f"removed {name}, which left the spec")
    print_warnings(result.warnings)
    click.echo(f"The review is {result.folder / REVIEW}")
    done = f"{len(result.built)} built, {len(result.current)} up to date"
    click.echo(f"{done}, in {result.folder}{counted(result.warnings)}")
    if strict and result.warnings:
        raise SystemExit(1)
