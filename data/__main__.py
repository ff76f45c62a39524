"""`python -m data STUDY FOLDER` writes an example study's SDTM as XPT."""

from __future__ import annotations

from pathlib import Path

import click

from adam.errors import AdamError
from adam.io.publish import publish, writing
from data import public, synthetic


@click.command()
@click.argument("study", type=click.Choice([*public.STUDIES, *synthetic.STUDIES]))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def main(study: str, folder: Path) -> None:
    try:
        with writing(folder) as staging:
            (public if study in public.STUDIES else synthetic).write(study, staging)
            written = sorted(staging.iterdir())
            publish(folder, {path.name: path for path in written})
    except AdamError as error:
        click.echo(f"error: {error}", err=True)
        raise SystemExit(2) from None
    kind = "CDISC's" if study in public.STUDIES else "synthetic"
    click.echo(f"{len(written)} files of {kind} SDTM in {folder}")


if __name__ == "__main__":
    main()
