"""A tiny study for the tests of shells: a spec and ADaM from text."""

import io
import textwrap

import polars as pl

from tlf.shells import AdamData, make
from tlf.spec import load_displays

STUDY = """\
spec_version: 1
study: TINY
reporting:
  populations: {Safety: "SAFFL = 'Y'", Screened: "TRUE"}
  groups:
    arms: {by: TRT01A}
    pooled: {by: TRT01A, columns: {Active: "TRT01A <> 'Placebo'"}, total: Total}
  variants:
    sexes:
      - {title_suffix: in Women, subjects: "SEX = 'F'"}
      - {title_suffix: in Men, subjects: "SEX = 'M'"}
  defaults: {population: Safety, groups: arms, title: A Title}
"""
ADSL = """
USUBJID, SAFFL, TRT01A,  TRT01AN, SEX, AGE, EOSSTT,       DCSREAS
P1,      Y,     Placebo, 0,       F,   30,  COMPLETED,
P2,      Y,     Placebo, 0,       M,   40,  COMPLETED,
P3,      Y,     Placebo, 0,       F,   65,  DISCONTINUED, ADVERSE EVENT
L1,      Y,     Low,     1,       M,   20,  DISCONTINUED, LOST
L2,      Y,     Low,     1,       M,   25,  DISCONTINUED, ADVERSE EVENT
H1,      Y,     High,    2,       F,   70,  COMPLETED,
S1,      N,     ,        ,        F,   55,  ,
"""


def frame(text):
    lines = [",".join(cell.strip() for cell in line.split(",")) for line in text.strip().splitlines()]
    return pl.read_csv(io.StringIO("\n".join(lines)), infer_schema_length=None)


def write_study(folder, displays, study=STUDY, **datasets):
    """Write the spec in `folder` and the datasets, frames or text, in `folder/adam`."""
    for name in ("displays", "adam"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(study, encoding="utf-8")
    (folder / "displays" / "all.yaml").write_text(textwrap.dedent(displays), encoding="utf-8")
    for name, data in {"adsl": ADSL, **datasets}.items():
        (frame(data) if isinstance(data, str) else data).write_parquet(folder / "adam" / f"{name}.parquet")


def make_one(folder, keys, study=STUDY, id="t-1", **datasets):
    """The output of one display, whose keys are YAML text."""
    entry = textwrap.indent(textwrap.dedent(keys), "    ")
    write_study(folder, f"displays:\n  - id: {id}\n{entry}", study, **datasets)
    (display,) = load_displays(folder)
    return make(display, AdamData(folder / "adam"))


def rows(output, section=0):
    table = output.report.sections[section].body
    return [list(row) for row in table.rows.select(column.key for column in table.columns).rows()]


def headings(output, section=0):
    return [column.heading for column in output.report.sections[section].body.columns]


def result(output, **keys):
    """The one row of the results that has these keys."""
    return output.results.filter(**keys).row(by_predicate=pl.lit(True), named=True)
