"""The `tlf` command: arguments and messages only."""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from adam.errors import AdamError, nearest
from adam.warning import counted, print_warnings, strict_option

if TYPE_CHECKING:
    from tlf.build.run import Outcome

__all__ = ["main"]

FORMATS = ("rtf", "pdf", "html")
MOST_NAMED = 12
FOLDER = click.Path(file_okay=False, path_type=Path)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="adam-tlf")
def main() -> None:
    """Tables, figures and listings from ADaM."""
    # Redirected output on Windows cannot hold every character that a path or a title may.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _items(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str]:
    items = [item.strip().lower() for item in (text or "").split(",") if item.strip()]
    if text is not None and not items:
        raise click.BadParameter("it is empty.")
    return items


def _formats(context: click.Context, parameter: click.Parameter, text: str) -> list[str]:
    names = _items(context, parameter, text)
    for name in names:
        if name not in FORMATS:
            raise click.BadParameter(f"{name} is not a format. {nearest(name, FORMATS)}")
    return names


@main.command()
@click.argument("spec", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--adam", type=FOLDER, help="The ADaM datasets.  [default: out/<study>/adam]")
@click.option("--out", type=FOLDER, help="Where to write.  [default: out/<study>/tlf]")
@click.option("--only", metavar="IDS", callback=_items, help="Only these displays, such as t-2.1,f-*")
@click.option("--deliverable", metavar="NAME", help="Only the displays of this deliverable.")
@click.option(
    "--format",
    "formats",
    metavar="LIST",
    default="rtf,html",
    show_default=True,
    callback=_formats,
    help="Any of rtf, pdf and html.",
)
@click.option("--force", is_flag=True, help="Make displays even if they are up to date.")
@click.option(
    "--jobs", metavar="N", type=click.IntRange(min=1), help="Processes to use.  [default: one a core]"
)
@click.option("--drill-down", is_flag=True, help="In the HTML, a cell opens its subjects and records.")
@strict_option
def build(
    spec: Path,
    adam: Path | None,
    out: Path | None,
    only: list[str],
    deliverable: str | None,
    formats: list[str],
    force: bool,
    jobs: int | None,
    drill_down: bool,
    strict: bool,
) -> None:
    """Make the displays of the study whose spec is the folder SPEC.

    Only those that are out of date are made. One that fails does not stop the others.
    """
    from tlf.build import run

    home = Path("out", spec.resolve().name)
    out = out or home / "tlf"
    with _errors_end_it(), _progress_bar() as progress:
        outcome = run.build(
            spec,
            adam or home / "adam",
            out,
            only=only,
            deliverable=deliverable,
            formats=formats,
            force=force,
            drill_down=drill_down,
            jobs=jobs,
            progress=progress,
        )
    _report(outcome, out)
    sys.exit(2 if outcome.failed else 1 if strict and outcome.warnings else 0)


@main.command()
@click.argument("spec", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("id")
@click.option("--row", default="", help="Its ROW in the results file. Leave it out for a group's N.")
@click.option("--group", default="", help="Its GROUP there.")
@click.option("--page", help="Its PAGE there, if several pages have the cell.")
@click.option("--adam", type=FOLDER, help="The ADaM datasets.  [default: out/<study>/adam]")
@click.option(
    "--report",
    metavar="FILE.csv",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the records here.",
)
def trace(
    spec: Path, id: str, row: str, group: str, page: str | None, adam: Path | None, report: Path | None
) -> None:
    """Show the subjects and ADaM records behind one cell of the table or figure ID."""
    from tlf.build.manifest import CACHE
    from tlf.trace import cell, text

    if report and report.suffix.lower() != ".csv":
        raise click.BadParameter("its name must end in .csv.", param_hint="--report")
    home = Path("out", spec.resolve().name)
    adam, fits = adam or home / "adam", home / "tlf" / CACHE / "fits"
    if report and report.resolve().parent == adam.resolve():
        raise click.BadParameter("it would be taken for a dataset in the ADaM folder.", param_hint="--report")
    with _errors_end_it():
        found = cell.trace(spec, id, adam, fits if fits.is_dir() else None, page, row, group)
        if report:
            click.echo(f"wrote {found.write_report(report)} records to {report}\n")
        print_warnings(found.warnings)
        for line in text.lines(found, spec):
            click.echo(line)


@main.command()
def schema() -> None:
    """Print the JSON Schema of a displays file, for an editor to check and complete it."""
    from tlf.spec import json_schema

    click.echo(json.dumps(json_schema(), indent=1))


@contextmanager
def _errors_end_it() -> Iterator[None]:
    try:
        yield
    except AdamError as error:
        for problem in error.problems:
            click.echo(f"error: {problem}", err=True)
        sys.exit(2)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = "Displays", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _named(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - MOST_NAMED} more" if len(ids) > MOST_NAMED else ""
    return ", ".join(ids[:MOST_NAMED]) + more


def _report(outcome: Outcome, out: Path) -> None:
    for reason in dict.fromkeys(outcome.made.values()):
        click.echo(f"made {_named([id for id, why in outcome.made.items() if why == reason])}: {reason}")
    for text, ids in sorted(outcome.messages.items()):
        click.echo(f'note: "{text}" is printed in {_named(ids)}')
    if outcome.removed:
        click.echo(f"removed {_named(outcome.removed)}: no longer in the spec")
    if outcome.kept_files:
        click.echo(f"note: no longer made, but kept because altered: {_named(outcome.kept_files)}")
    if outcome.stale:
        click.echo(f"note: out of date, so not in the index or the PDF: {_named(outcome.stale)}")
    for note in outcome.notes:
        click.echo(f"note: {note}")
    print_warnings(outcome.warnings)
    # The variants of one entry often fail alike.
    problems: dict[str, list[str]] = {}
    for id, error in outcome.failed.items():
        for problem in error.problems:
            problems.setdefault(str(problem), []).append(id)
    for text, ids in problems.items():
        click.echo(f"error: {text}\n  Not made: {_named(ids)}", err=True)
    failed = f", {len(outcome.failed)} failed" if outcome.failed else ""
    done = f"{len(outcome.made)} made, {len(outcome.current)} up to date{failed}"
    click.echo(f"{done} in {out}{counted(outcome.warnings)}")


if __name__ == "__main__":
    main()
