from datetime import date, datetime, time

import polars as pl
import polars_readstat
import pyreadstat
import pytest

from adam.io import Column, read_dataset
from tests.io.support import dataset, refusal, xpt


def with_records(folder, data, records):
    """A file with the header of `data` and these bytes for its records."""
    path = xpt(folder, data)
    head = path.read_bytes()
    head = head[: head.index(b"HEADER RECORD*******OBS") + 80]
    path.write_bytes(head + records + b" " * (-len(records) % 80))
    return path


def test_sas_written_files_equal_pyreadstats_reading(reference):
    paths = sorted(reference.rglob("*.xpt"))
    assert len(paths) >= 12
    for path in paths:
        ours = read_dataset(path)
        theirs, meta = pyreadstat.read_xport(path, encoding="windows-1252", output_format="polars")
        assert ours.frame.rows() == theirs.with_columns(pl.col(pl.String).replace("", None)).rows(), path
        assert {
            name: column.label or None for name, column in ours.columns.items()
        } == meta.column_names_to_labels
        assert (ours.name, ours.label) == (meta.table_name, meta.file_label or "")


def test_windows_text_is_read_with_a_note(reference):
    path = reference / "cdisc-pilot/sdtm/ts.xpt"
    ts = read_dataset(path)
    assert ts.frame["TSVAL"].str.contains("Alzheimer’s").any()
    assert len(ts.notes) == 1 and "ts.xpt" in ts.notes[0] and "Windows-1252" in ts.notes[0]
    named = read_dataset(path, encoding="windows-1252")
    assert named.frame.equals(ts.frame) and named.notes == ()
    assert "TSVAL holds" in refusal(read_dataset, path, encoding="utf-8")


def test_each_value_is_decoded_alone(tmp_path):
    path = with_records(tmp_path, dataset(A=["xx"]), b"\xc2\xb5\xb5g")
    assert read_dataset(path).frame["A"].to_list() == ["µ", "µg"]
    path = with_records(tmp_path, dataset(A=["xxxx"]), "頭痛".encode("shift_jis"))
    assert read_dataset(path, encoding="shift_jis").frame.item() == "頭痛"


@pytest.mark.parametrize("size", [60_013, 60_000, 1_000, 800, 40])
def test_a_truncated_file_is_an_error(reference, tmp_path, size):
    path = tmp_path / "dm.xpt"
    path.write_bytes((reference / "cdisc-pilot/sdtm/dm.xpt").read_bytes()[:size])
    assert "dm.xpt: the file is truncated" in refusal(read_dataset, path)


def test_zero_and_special_missing_values(tmp_path):
    firsts = [b"\0", b"\x80", b".", b"A", b"Z", b"_", b"\x41\x10", b"\xc2\x76\xa0"]
    path = with_records(tmp_path, dataset(A=[1]), b"".join(first.ljust(8, b"\0") for first in firsts))
    values = read_dataset(path).frame["A"].to_list()
    assert list(map(repr, values)) == ["0.0", "0.0", "None", "None", "None", "None", "1.0", "-118.625"]


def test_numbers_stored_in_three_bytes(tmp_path):
    path = with_records(tmp_path, dataset(A=[1]), b"\x42\x64\x00.\0\0")
    data = bytearray(path.read_bytes())
    data[645] = 3
    path.write_bytes(data)
    assert read_dataset(path).frame["A"].to_list() == [100, None]


@pytest.mark.parametrize(
    ("formats", "expected"),
    [
        (["DATETIME22.3", "E8601DT", "IS8601DT19.", "E8601DN10.", "DTDATE9."], datetime(1960, 1, 1, 0, 1, 1)),
        (["YYMMDD10", "IS8601DA", "E8601DA10.", "date11.", "DDMMYYS10.", "MMDDYY8."], date(1960, 3, 2)),
        (["TIME5.", "TOD8.", "E8601TM"], time(0, 1, 1)),
        (["8.2", "BEST12.", "DATEFMT.", ""], 61.0),
    ],
)
def test_the_formats_name_decides_the_type(tmp_path, formats, expected):
    for format in formats:
        path = tmp_path / "a.xpt"
        options = {"variable_format": {"A": format.upper()}} if format else {}
        pyreadstat.write_xport(pl.DataFrame({"A": [61.0]}), path, file_format_version=5, **options)
        assert read_dataset(path).frame.item() == expected, format


@pytest.mark.parametrize(("format", "value"), [("DATE9.", 1.5), ("DATE9.", 2e9), ("TIME8.", 90_000)])
def test_a_number_that_is_no_date_stays_a_number(tmp_path, format, value):
    back = read_dataset(xpt(tmp_path, dataset(A=[value], columns={"A": Column(format=format)})))
    assert back.frame.item() == value
    assert "stays a number" in back.notes[0]


@pytest.mark.parametrize(
    ("write", "labels", "format"),
    [
        (pyreadstat.write_xport, "column_labels", "DATE9."),
        (pyreadstat.write_xport, "column_labels", "NLDATEMDL12."),  # A long name needs a LABELV9 record.
        (polars_readstat.write_xpt, "variable_labels", "DATE9."),
    ],
)
def test_version_8(tmp_path, write, labels, format):
    name, label, path = "a_name_of_more_than_eight", "L" * 100, tmp_path / "long.xpt"
    frame = pl.DataFrame({"TEXT": ["x" * 300, ""], name: [1.0, None]})
    write(
        frame, path, table_name="LONG_DATASET_NAME", variable_format={name: format}, **{labels: {name: label}}
    )
    back = read_dataset(path)
    assert back.name == "LONG_DATASET_NAME"
    assert back.frame.rows() == [("x" * 300, date(1960, 1, 2)), (None, None)]
    assert back.columns[name.upper()] == Column(label, format)


def test_version_8_states_its_records_so_any_cut_shows(tmp_path):
    path = tmp_path / "a.xpt"
    pyreadstat.write_xport(pl.DataFrame({"A": [1.0] * 20}), path)
    path.write_bytes(path.read_bytes()[:-80])
    assert "it has 10 of its 20 records" in refusal(read_dataset, path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"**COMPRESSED** " * 4 + b"**COMPRESSED********LIB CONTROL X64_10PRO", "CPORT"),
        (b"STUDYID,USUBJID\n" * 20, "not an XPT"),
        (b"", "empty"),
    ],
)
def test_other_files_named_xpt(tmp_path, content, message):
    (tmp_path / "dm.xpt").write_bytes(content)
    assert message in refusal(read_dataset, tmp_path / "dm.xpt")


def test_a_library_of_two_datasets_is_an_error(tmp_path):
    path = xpt(tmp_path, dataset(A=[1.0]))
    path.write_bytes(path.read_bytes() + path.read_bytes()[240:])
    assert "more than one dataset" in refusal(read_dataset, path)


@pytest.mark.parametrize("filler", [b" ", b"\0"])
@pytest.mark.parametrize("cards", [0, 2])
def test_padding_is_no_record(tmp_path, filler, cards):
    data = dataset(USUBJID=["P1", "P2", None], X=[1.0, 2.0, 0.0])
    path = xpt(tmp_path, data)
    path.write_bytes(path.read_bytes()[:-50] + filler * (50 + 80 * cards))
    back = read_dataset(path)
    assert back.frame.equals(data.frame)
    assert [warning.id for warning in back.warnings] == ["T/file-padded"] * bool(cards)


@pytest.mark.parametrize(("count", "warned"), [(3, False), (10, True)])
def test_last_records_of_zeros_are_kept(tmp_path, count, warned):
    back = read_dataset(xpt(tmp_path, dataset(X=[1.0] + [0.0] * (count - 1))))
    assert (back.frame.height, bool(back.warnings)) == (count, warned)
