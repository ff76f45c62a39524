"""Our ADaM and tables against the CDISC pilot's official SAS-made ADaM and published results."""

import subprocess
from datetime import date

import polars as pl
import pyreadstat
import pytest

from adam.io import read_dataset
from adam.qc import diff
from data import public
from tests.studies.conftest import program

KEYS = {
    "ADSL": ["USUBJID"],
    "ADAE": ["USUBJID", "AESEQ"],
    "ADLBC": ["USUBJID", "LBSEQ", "AVISIT"],
    "ADADAS": ["USUBJID", "PARAMCD", "AVISITN", "ADT"],
    "ADTTE": ["USUBJID", "PARAMCD"],
}


@pytest.fixture(scope="module")
def pilot(study):
    return study("cdiscpilot01")


def official(name):
    frame = public.read("cdiscpilotadam", name.lower()).frame
    # In ADLBC these are SAS day numbers with no date format.
    numbers = [column for column in ("TRTSDT", "TRTEDT", "ADT") if frame.schema.get(column) == pl.Float64]
    return frame.with_columns(
        (pl.lit(date(1960, 1, 1)) + pl.duration(days=column)).alias(column) for column in numbers
    )


@pytest.mark.parametrize("name", KEYS)
def test_every_record_and_variable_equals_the_official(pilot, name):
    ours, theirs = pilot.frame(name), official(name)
    # SAS and polars may differ in the last bit of a division.
    found = diff(theirs, ours, keys=KEYS[name], relative_tolerance=1e-14)
    assert ours.columns == theirs.columns
    assert found.matched_rows == theirs.height == ours.height
    differences = {variable: rows.select("base", "compare").rows() for variable, rows in found.values.items()}
    expected = {"DCDECOD": [("PROTOCOL VIOLATION", "PROTOCOL DEVIATION")] * 6} if name == "ADSL" else {}
    assert differences == expected, found


@pytest.mark.parametrize("name", KEYS)
def test_pyreadstat_reads_back_values_and_metadata(pilot, name):
    path = pilot.adam / f"{name.lower()}.xpt"
    ours = read_dataset(path)
    frame, meta = pyreadstat.read_xport(str(path), output_format="polars")
    frame = frame.with_columns(pl.col(pl.String).replace("", None))
    assert diff(ours.frame, frame.cast(dict(ours.frame.schema)), keys=KEYS[name]).equal
    assert (meta.table_name, meta.file_label) == (name, ours.label)
    for variable, column in ours.columns.items():
        assert meta.column_names_to_labels[variable] == column.label != ""
        assert meta.variable_storage_width[variable] == (column.length or 8)
        assert (meta.original_variable_types[variable] or "").rstrip(".") == column.format.rstrip(".")


@pytest.fixture(scope="module")
def shown(pilot, tmp_path_factory):
    """The text of one statistic in each arm, in the tables made from our ADaM."""
    out = tmp_path_factory.mktemp("tables")
    command = [program("tlf"), "build", pilot.spec, "--adam", pilot.adam, "--out", out, "--jobs", "1"]
    subprocess.run([*command, "--only", "t-14-2.01,t-14-5.01,t-14-3.01"], check=True, capture_output=True)

    def texts(display, row, stat):
        results = pl.read_csv(out / "results" / f"t-14-{display}.csv", infer_schema=False)
        cells = results.filter(
            pl.col("ROW").str.contains(row), pl.col("GROUP").ne_missing("Total"), STAT=stat
        )
        return " ".join(cells["TEXT"])

    return texts


@pytest.mark.parametrize(
    ("display", "row", "stat", "published"),
    [
        ("2.01", "^Age .years.$", "n", "86 84 84"),
        ("2.01", "^Age .years.$", "mean", "75.2 75.7 74.4"),
        ("2.01", "^Age .years.$", "sd", "8.59 8.29 7.89"),
        ("2.01", "Male$", "count", "33 34 44"),
        ("5.01", "^Any event$", "count", "65 77 76"),
        ("5.01", "^Any event$", "percent", "75.6 91.7 90.5"),
        ("5.01", "^Any event$", "events", "281 412 433"),
        ("5.01", "^CARDIAC DISORDERS$", "count", "12 13 15"),
        ("3.01", "^Change", "n", "79 81 74"),
        ("3.01", "^Change", "mean", "2.5 2.0 1.5"),
        ("3.01", "^Change", "sd", "5.80 5.55 4.26"),
        ("3.01", "Placebo", "difference", "-0.5 -1.0"),
        ("3.01", "Placebo", "se", "0.82 0.84"),
        ("3.01", "^vs", "p", "0.569 0.233 0.520"),
        ("3.01", "Trend", "p", "0.245"),
    ],
)
def test_the_tables_show_the_published_values(shown, display, row, stat, published):
    assert shown(display, row, stat) == published
