"""Small SDTM and specs, written in a test."""

import io
import textwrap

import polars as pl

from adam.build import build
from adam.io import Dataset, read_dataset, write_xpt

_NUMBERS = ("SEQ", "STRESN", "STNRLO", "STNRHI", "NUM", "DOSE", "LLOQ", "ULOQ", "DY", "AGE")


def table(text):
    """A frame from rows of values between bars. Variables that SDTM makes numeric are numbers."""
    lines = ["|".join(cell.strip() for cell in line.split("|")) for line in text.strip().splitlines()]
    frame = pl.read_csv(io.StringIO("\n".join(lines)), separator="|", infer_schema=False)
    return frame.with_columns(
        pl.col(name).cast(pl.Float64) for name in frame.columns if name.endswith(_NUMBERS)
    )


def write_sdtm(folder, **domains):
    """Write frames or tables as XPT, filling in any absent STUDYID, DOMAIN, --SEQ and --STRESC."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, given in domains.items():
        frame = table(given) if isinstance(given, str) else given
        filled = {"STUDYID": pl.lit("S")}
        if not name.startswith("SUPP"):
            filled["DOMAIN"] = pl.lit(name)
        if len(name) == 2 and name not in ("DM", "SV"):
            filled[f"{name}SEQ"] = pl.int_range(pl.len()).over("USUBJID") + 1.0
        if f"{name}STRESN" in frame.columns:
            filled[f"{name}STRESC"] = pl.col(f"{name}STRESN").cast(pl.String).str.strip_suffix(".0")
        frame = frame.with_columns(
            **{key: value for key, value in filled.items() if key not in frame.columns}
        )
        write_xpt(Dataset(name, frame), folder / f"{name.lower()}.xpt")
    return folder


def write_spec(folder, study="", derive=None, **datasets):
    (folder / "datasets").mkdir(parents=True, exist_ok=True)
    head = "spec_version: 1\nstudy: S\nsdtm: {path: ../sdtm}\n"
    (folder / "study.yaml").write_text(head + textwrap.dedent(study), encoding="utf-8")
    for name, text in ({"adsl": "builder: adsl"} | datasets).items():
        (folder / "datasets" / f"{name}.yaml").write_text(
            textwrap.dedent(text).strip() + "\n", encoding="utf-8"
        )
    if derive:
        (folder / "derive.py").write_text(textwrap.dedent(derive), encoding="utf-8")
    return folder


def build_small(folder, **parts):
    """Build a study from domains (upper-case names) and spec files (lower-case), and give its datasets."""
    write_sdtm(folder / "sdtm", **{name: part for name, part in parts.items() if name.isupper()})
    spec = write_spec(folder / "spec", **{name: part for name, part in parts.items() if not name.isupper()})
    build(spec, out=folder / "adam")
    return {path.stem.upper(): read_dataset(path).frame for path in (folder / "adam").glob("*.xpt")}
