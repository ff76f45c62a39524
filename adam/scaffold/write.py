"""Writing a first spec. Each dataset is tried, so that what is written builds."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from adam.build.store import InMemoryBuild
from adam.errors import AdamError, nearest
from adam.io import Sdtm
from adam.io.folder import commonest_format
from adam.scaffold import displays, records, subjects
from adam.scaffold.survey import Survey, quoted, values
from adam.spec.load import bundled, load_spec

# Read for ADSL, or part of the trial's design, so not worth a remark when no dataset is made from them.
_NO_DATASET = {"DM", "DS", "SE", "SV", "RELREC", "TA", "TD", "TE", "TI", "TM", "TS", "TV"}


@contextmanager
def _new_folder(folder: Path) -> Iterator[None]:
    """Nothing is overwritten, and a failure leaves nothing behind."""
    existed = folder.exists()
    if existed and any(
        (folder / name).exists() for name in ("study.yaml", "datasets", "displays", "derive.py")
    ):
        raise AdamError("there is a spec here already", where=folder, remedy="Name a new folder.")
    before = set(folder.iterdir()) if existed else set()
    try:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            yield
        except OSError as error:
            raise AdamError(f"cannot write: {error.strerror}", where=folder) from error
    except BaseException:
        for path in set(folder.iterdir()) - before if folder.is_dir() else ():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        if not existed and folder.is_dir():
            folder.rmdir()
        raise


def _write(path: Path, lines: list[str]) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def from_sdtm(folder: Path, sdtm: Path) -> tuple[list[str], list[str], list[str]]:
    """Write a spec. Gives its datasets, what it assumes, and what it leaves out."""
    format = commonest_format(sdtm)
    survey = Survey(Sdtm(sdtm, format=format))
    dm = survey.subjects()
    try:
        path = Path(os.path.relpath(sdtm.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        path = sdtm.resolve().as_posix()
    study = [
        "spec_version: 1",
        f"study: {quoted(' + '.join(values(dm, 'STUDYID')))}",
    ]
    if format:
        study.append(survey.assume(f"of the formats that the SDTM folder has, {format} is the one to read."))
    study.append(f"sdtm: {{path: {quoted(path)}{f', format: {format}' if format else ''}}}")
    left_out = [f"{found.message} {found.remedy}" for found in survey.sdtm.warnings]
    with _new_folder(folder):
        _write(folder / "study.yaml", study)
        _write(folder / "datasets" / "adsl.yaml", subjects.adsl(survey))
        frames = {"ADSL": InMemoryBuild(load_spec(folder), survey.sdtm).built("ADSL").frame}
        for domain in survey.sdtm.domains:
            known = records.OCCURRENCES.get(domain) or records.FINDINGS.get(domain)
            if known:
                frames |= _try(survey, folder, domain, known[0], left_out)
            elif domain not in _NO_DATASET:
                left_out.append(
                    f"{domain} has no dataset. The builders findings and occurrences serve any domain."
                )
        _write(folder / "study.yaml", [*study, "", *displays.reporting(frames["ADSL"], survey.periods)])
        _write(folder / "displays" / "safety.yaml", displays.displays(frames))
    return list(frames), survey.assumptions, left_out


def _try(
    survey: Survey, folder: Path, domain: str, name: str, left_out: list[str]
) -> dict[str, pl.DataFrame]:
    path, assumed = folder / "datasets" / f"{name.lower()}.yaml", len(survey.assumptions)
    try:
        if (frame := survey.domain(domain)) is None:
            left_out.append(f"{domain} has no records.")
            return {}
        _write(
            path,
            (records.occurrences if domain in records.OCCURRENCES else records.findings)(
                survey, domain, frame
            ),
        )
        return {name: InMemoryBuild(load_spec(folder), survey.sdtm).built(name).frame}
    except AdamError as error:
        del survey.assumptions[assumed:]
        advice = "Correct the SDTM, and then write its spec."
        if path.exists():
            advice = (
                f"Its spec is set aside as {path.rename(path.with_suffix('.draft'))}: amend it, and "
                "rename it to .yaml."
            )
        left_out.append(f"{name} does not build. {advice}\n{error}")
        return {}


def examples() -> list[str]:
    return sorted(path.parent.name for path in bundled("specs").glob("*/study.yaml"))


def from_example(folder: Path, name: str) -> str:
    """Copy an example's spec and write its SDTM beside it. Gives a line that describes the data."""
    if name not in examples():
        raise AdamError(f"there is no example {name}", remedy=nearest(name, examples()))
    if (folder / "sdtm").exists():
        raise AdamError("there is an sdtm folder here already", where=folder, remedy="Name a new folder.")
    with _new_folder(folder):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(
            bundled("specs") / name, folder, ignore=ignore, copy_function=shutil.copyfile, dirs_exist_ok=True
        )
        text = (folder / "study.yaml").read_text(encoding="utf-8")
        _write(folder / "study.yaml", [re.sub(r"\.\./\.\./out/[^/]+/sdtm", "sdtm", text).rstrip("\n")])
        run = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "data", name, str((folder / "sdtm").resolve())],
            cwd=bundled("data").parent,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if run.returncode:
            raise AdamError(run.stderr.strip().removeprefix("error: "))
    return run.stdout.strip()
