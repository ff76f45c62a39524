"""`adam check`."""

from pathlib import Path

import click


@click.command("check")
@click.argument("adam_dir", type=click.Path(path_type=Path))
@click.option(
    "--sdtm",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Also check subjects and source records against this SDTM folder.",
)
@click.option(
    "--report",
    "reports",
    type=click.Path(path_type=Path, dir_okay=False),
    multiple=True,
    help="Write the findings to a .json or .xlsx file. May be repeated.",
)
@click.option("--format", metavar="EXT", help="Read this format, such as xpt, where there are several.")
def command(adam_dir: Path, sdtm: Path | None, reports: tuple[Path, ...], format: str | None) -> None:
    """Check a folder of ADaM datasets against the standard. No spec is needed.

    Exits with 0 if there are no findings, and 1 if there are errors or warnings.
    """
    from adam.qc.check_report import SUFFIXES, outcome_text, write_report
    from adam.qc.files import check_targets
    from adam.validate.conformance import inspect

    check_targets(reports, SUFFIXES)
    outcome = inspect(adam_dir, sdtm, format)
    click.echo(outcome_text(outcome))
    for path in reports:
        write_report(outcome, path)
        click.echo(f"Wrote {path}")
    if outcome.findings:
        raise SystemExit(1)
