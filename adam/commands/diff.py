"""`adam diff`."""

from pathlib import Path

import click

_LIMIT = click.FloatRange(min=0)


@click.command("diff")
@click.argument("base", type=click.Path(path_type=Path))
@click.argument("compare", type=click.Path(path_type=Path))
@click.option(
    "--keys", default="", metavar="A,B", help="Pair rows by these. Default: Define-XML's, or inferred."
)
@click.option("--tolerance", type=_LIMIT, default=0.0, metavar="X", help="Numbers within X are equal.")
@click.option(
    "--relative-tolerance",
    type=_LIMIT,
    default=0.0,
    metavar="X",
    help="Numbers within X times the larger are equal.",
)
@click.option(
    "--report",
    "reports",
    type=click.Path(path_type=Path, dir_okay=False),
    multiple=True,
    help="Write the differences to a .json or .html file. May be repeated.",
)
@click.option("--format", metavar="EXT", help="Read this format, such as xpt, where there are several.")
def command(
    base: Path,
    compare: Path,
    keys: str,
    tolerance: float,
    relative_tolerance: float,
    reports: tuple[Path, ...],
    format: str | None,
) -> None:
    """Compare two dataset files, or two folders of them.

    Exits with 0 if they are equal, and 1 if they differ.
    """
    from adam.qc.files import check_targets
    from adam.qc.folders import diff_paths
    from adam.qc.report import SUFFIXES, write_report
    from adam.qc.summary import comparison_text

    check_targets(reports, SUFFIXES)
    comparison = diff_paths(
        base, compare, keys.replace(",", " ").split(), tolerance, relative_tolerance, format
    )
    click.echo(comparison_text(comparison))
    for path in reports:
        write_report(comparison, path)
        click.echo(f"Wrote {path}")
    if not comparison.equal:
        if not reports:
            click.echo("\nFor every difference, add --report diff.html or --report diff.json.")
        raise SystemExit(1)
