"""What `make adam tlf` does for every study, from clean and again with nothing changed."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks.process import ROOT, run


def main() -> None:
    totals = [0.0] * 5
    print(f"{'study':<14}{'SDTM':>7}{'adam':>7}{'tlf':>7}   again:{'adam':>5}{'tlf':>7}  displays")
    with tempfile.TemporaryDirectory() as temporary:
        for spec in sorted(path.parent for path in (ROOT / "specs").glob("*/study.yaml")):
            sdtm, adam, tlf = (Path(temporary, spec.name, kind) for kind in ("sdtm", "adam", "tlf"))
            builds = [
                ("adam", "build", spec, "--sdtm", sdtm, "--out", adam),
                ("tlf", "build", spec, "--adam", adam, "--out", tlf),
            ]
            seconds = [
                run(*command)[0] for command in [("python", "-m", "data", spec.name, sdtm), *builds, *builds]
            ]
            totals = [total + own for total, own in zip(totals, seconds, strict=True)]
            print(f"{_row(spec.name, seconds)}{len(list(tlf.glob('*.rtf'))):>10}", flush=True)
    print(_row("all", totals))
    print(f"from clean: {sum(totals[:3]):.0f} s")


def _row(name: str, seconds: list[float]) -> str:
    return "{:<14}{:>7.1f}{:>7.1f}{:>7.1f}{:>14.1f}{:>7.1f}".format(name, *seconds)


if __name__ == "__main__":
    main()
