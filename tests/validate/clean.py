"""A tiny synthetic study that breaks no rule, and ways to break it."""

from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

import polars as pl

from adam.io import Column, Dataset, write_xpt
from adam.io.normalise import storable
from adam.validate.standard import expected_label


def day(number):
    return date(2020, 3, number)


def _dataset(name, **columns):
    frame = pl.DataFrame(columns, strict=False).select(pl.lit("S").alias("STUDYID"), pl.all())
    labels = {name: Column(expected_label(name) or name.title()) for name in frame.columns}
    return Dataset(name, pl.DataFrame([storable(values) for values in frame]), f"Synthetic {name}", labels)


# fmt: off
STUDY = {dataset.name: dataset for dataset in (
    _dataset(
        "DM", DOMAIN="DM", USUBJID=["A", "B", "C"], SUBJID=["1", "2", "3"], SITEID="01", AGE=[40, 50, 60],
        SEX=["F", "M", "F"], ARM=["Drug", "Placebo", "Drug"],
    ),
    _dataset(
        "AE", DOMAIN="AE", USUBJID=["A", "A", "B"], AESEQ=[1, 2, 1], AETERM=["Itch", "Itch", "Cough"],
        AEDECOD=["Pruritus", "Pruritus", "Cough"], AESTDTC=["2020-03-12", "2020-04", "2020-03-05"],
    ),
    _dataset(
        "ADSL", USUBJID=["A", "B", "C"], SUBJID=["1", "2", "3"], SITEID="01", AGE=[40, 50, 60], AGEU="YEARS",
        AGEGR1=["<45", ">=45", ">=45"], AGEGR1N=[1, 2, 2], SEX=["F", "M", "F"], RACE="ASIAN",
        ARM=["Drug", "Placebo", "Drug"], TRT01P=["Drug", "Placebo", "Drug"], TRT01PN=[1, 0, 1], SAFFL="Y",
        SAFFN=1, TRTSDT=day(10), TRTEDT=day(19), TRTDURD=10, DTHDT=[None, None, day(30)],
        DTHFL=[None, None, "Y"],
    ),
    _dataset(
        "ADAE", USUBJID=["A", "A", "B"], AESEQ=[1, 2, 1], AETERM=["Itch", "Itch", "Cough"],
        AEDECOD=["Pruritus", "Pruritus", "Cough"], AEBODSYS=["Skin", "Skin", "Chest"],
        AESTDTC=["2020-03-12", "2020-04", "2020-03-05"], ASTDT=[day(12), date(2020, 4, 1), day(5)],
        ASTDTF=[None, "D", None], AENDT=[day(14), None, None], AENDTF=[None] * 3, ADURN=[3, None, None],
        ADURU=["DAYS", None, None], TRTEMFL=["Y", "Y", None], AOCCFL=["Y", None, None],
        AOCCPFL=["Y", None, None],
    ),
    _dataset(
        "ADLB", USUBJID="A", ASEQ=[1, 2, 3, 4, 5], SEX="F", TRTP="Drug", APERIOD=1,
        PARAMCD=["ALT"] * 3 + ["BE"] * 2, PARAM=["Enzyme"] * 3 + ["Base excess"] * 2, PARAMN=[1, 1, 1, 2, 2],
        PARCAT1="Chemistry", AVISIT=["Baseline", "Day 2", "Day 9", "Baseline", "Day 2"],
        AVISITN=[0, 2, 9, 0, 2], ATPT="Morning", ATPTN=1, ADT=[day(9), day(11), day(18), day(9), day(11)],
        ADTM=[datetime(2020, 3, number, 8) for number in (9, 11, 18, 9, 11)], ATM=time(8), ATMF="S",
        ADY=[-1, 2, 9, -1, 2], AWTARGET=[1, 2, 8, 1, 2], AWTDIFF=[1, 0, 1, 2, 0],
        AWLO=[None, 2, 5, None, 2], AWHI=[1, 4, 12, 1, 4], AVAL=[30, 40, 40, -2, -1],
        AVALCAT1=["Usual", "Raised", "Raised", None, None], AVALCA1N=[1, 2, 2, None, None],
        ABLFL=["Y", None, None, "Y", None], BASETYPE="LAST", BASE=[30, 30, 30, -2, -2],
        CHG=[None, 10, 10, None, 1], PCHG=[None, 100 / 3, 100 / 3, None, -50],
        R2BASE=[1, 4 / 3, 4 / 3, 1, 0.5], ANRLO=[5, 5, 5, -3, -3], ANRHI=[32, 32, 32, 2, 2],
        R2ANRHI=[0.9375, 1.25, 1.25, -1, -0.5], ANRIND=["NORMAL", "HIGH", "HIGH", "NORMAL", "NORMAL"],
        BNRIND="NORMAL", CRIT1=["Over 35"] * 3 + [None] * 2, CRIT1FL=["N", "Y", "Y", None, None], ANL01FL="Y",
    ),
    _dataset(
        "ADTTE", USUBJID=["A", "B", "C"], TRTP=["Drug", "Placebo", "Drug"], PARAMCD="TTAE",
        PARAM="Days to an adverse event", STARTDT=day(10), ADT=[day(12), day(19), day(19)], AVAL=[3, 10, 10],
        CNSR=[0, 1, 1], EVNTDESC=["Event", "Last dose", "Last dose"], SRCDOM=["ADAE", "ADSL", "ADSL"],
        SRCVAR=["ASTDT", "TRTEDT", "TRTEDT"], SRCSEQ=[1, None, None],
    ),
)}
# fmt: on


def edit(name, /, **changes):
    """Replace fields of a dataset; a function is given the old value."""

    def change(study):
        old = study[name]
        new = {
            field: value(getattr(old, field)) if callable(value) else value
            for field, value in changes.items()
        }
        return study | {name: replace(old, **new)}

    return change


def put(name, row, /, **values):
    """Set values on the record at `row`, from 1."""
    here = pl.int_range(1, pl.len() + 1) == row
    columns = {key: pl.when(here).then(pl.lit(value)).otherwise(key) for key, value in values.items()}
    return edit(name, frame=lambda frame: frame.with_columns(**columns))


def add(name, /, **columns):
    """Add or replace whole variables."""
    labels = {key: Column(expected_label(key) or key.title()) for key in columns}
    values = {key: pl.Series(value) if isinstance(value, list) else value for key, value in columns.items()}
    return edit(name, frame=lambda frame: frame.with_columns(**values), columns=lambda old: {**old, **labels})


def drop(name, *variables):
    return edit(name, frame=lambda frame: frame.drop(variables))


def label(name, variable, text):
    return edit(name, columns=lambda old: {**old, variable: Column(text)})


def repeat(name, row):
    return edit(name, frame=lambda frame: pl.concat([frame, frame[row - 1]]))


def without(name):
    return lambda study: {key: dataset for key, dataset in study.items() if key != name}


def renamed(name, new):
    return lambda study: without(name)(study) | {new: replace(study[name], name=new)}


def write(root: Path, *changes):
    """The folders of ADaM and SDTM. Parquet holds what XPT cannot, such as a long label."""
    study = STUDY
    for change in changes:
        study = change(study)
    folders = root / "adam", root / "sdtm"
    for folder in folders:
        folder.mkdir()
    for name, dataset in study.items():
        path = folders[len(name) == 2] / name.lower()
        if dataset.name != name or dataset is STUDY.get(name):
            write_xpt(dataset, path.with_suffix(".xpt"))
        else:
            _write_parquet(dataset, path.with_suffix(".parquet"))
    return folders


def _write_parquet(dataset, path):
    import pyarrow as pa
    import pyarrow.parquet as pq

    table = dataset.frame.to_arrow()
    fields = [field.with_metadata({"label": dataset.columns[field.name].label}) for field in table.schema]
    pq.write_table(table.cast(pa.schema(fields, {"label": dataset.label})), path)
