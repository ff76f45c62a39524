"""`adam build` on a pooled study, against the time that pyreadstat needs only to read and write its files.

`python -m benchmarks.build [FACTOR ...]` repeats the pharmaverse subjects so often (default: 10, 100).
"""

from __future__ import annotations

import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Literal

import polars as pl
import pyreadstat

from adam.io import write_xpt
from benchmarks.process import ROOT, run
from data import public

DOMAINS = ("dm", "ds", "ex", "ae", "lb", "suppdm", "suppds", "suppae")
# pyreadstat holds a whole file as Python objects, which does not fit in memory at a hundred times.
MOST_FOR_PYREADSTAT = 10
FRAMES: tuple[Literal["pandas", "polars"], ...] = ("pandas", "polars")


def pooled(folder: Path, factor: int) -> None:
    folder.mkdir()
    for name in DOMAINS:
        dataset = public.read("pharmaversesdtm", name)
        copies = [dataset.frame.with_columns(pl.col("USUBJID") + f"-{n:02}") for n in range(factor)]
        write_xpt(
            replace(
                dataset,
                frame=pl.concat(copies),
                columns={k: replace(c, length=None) for k, c in dataset.columns.items()},
            ),
            folder / f"{name}.xpt",
        )


def pyreadstat_seconds(sdtm: Path, adam: Path, frames: Literal["pandas", "polars"]) -> float:
    """Reading the inputs and writing the outputs. Loading the outputs to write them is not counted."""
    start = perf_counter()
    for path in sdtm.glob("*.xpt"):
        pyreadstat.read_xport(str(path), output_format=frames)
    seconds = perf_counter() - start
    for path in adam.glob("*.xpt"):
        frame, meta = pyreadstat.read_xport(str(path), output_format=frames, disable_datetime_conversion=True)
        start = perf_counter()
        copy = str(adam.parent / "copy.xpt")
        pyreadstat.write_xport(frame, copy, column_labels=meta.column_labels, file_format_version=5)
        seconds += perf_counter() - start
    return seconds


def main(factors: tuple[int, ...] = (10, 100)) -> None:
    first = None
    for factor in factors:
        with tempfile.TemporaryDirectory() as temporary:
            sdtm, adam = Path(temporary, "sdtm"), Path(temporary, "adam")
            pooled(sdtm, factor)
            spec = ROOT / "specs" / "pharmaverse"
            seconds, peak = run(
                "adam", "build", spec, "--only", "ADSL,ADAE,ADLB", "--sdtm", sdtm, "--out", adam
            )
            size = sum(path.stat().st_size for path in adam.glob("*.xpt"))
            print(f"x{factor}: {seconds:.1f} s, peak {peak / 1e9:.2f} GB, {size / 1e6:.0f} MB written")
            if first:
                print(f"  {seconds / first:.1f} times the first")
            first = first or seconds
            for frames in FRAMES if factor <= MOST_FOR_PYREADSTAT else ():
                baseline = pyreadstat_seconds(sdtm, adam, frames)
                print(f"  pyreadstat with {frames}: {baseline:.1f} s, ratio {seconds / baseline:.2f}")


if __name__ == "__main__":
    main(tuple(map(int, sys.argv[1:])) or (10, 100))
