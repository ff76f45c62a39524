from datetime import UTC, date, datetime, time
from fractions import Fraction

import polars as pl
import pyreadstat
import pytest
from hypothesis import given
from polars.testing import assert_frame_equal

from adam.errors import AdamError
from adam.io import Column, Dataset, read_dataset, write_xpt, xpt_read, xpt_write
from tests.io.support import MIXED, dataset, frames, refusal, words, xpt


def refused(folder, data):
    message = refusal(xpt, folder, data)
    assert list(folder.iterdir()) == []
    return message


def test_pyreadstat_reads_equal_values_and_metadata(tmp_path):
    frame, meta = pyreadstat.read_xport(xpt(tmp_path, MIXED), output_format="polars")
    assert frame.drop("USUBJID").rows() == MIXED.frame.drop("USUBJID").rows()
    assert frame["USUBJID"].to_list() == ["001", "", "µ"]
    assert (meta.table_name, meta.file_label) == ("MIXED", "Every type")
    assert meta.column_labels == ["Subject", "Value", None, None, None]
    assert list(meta.variable_storage_width.values()) == [6, 8, 8, 8, 8]
    assert list(meta.original_variable_types.values()) == [None, "8.2", "DATE9.", "DATETIME20.", "TIME8."]


@pytest.mark.parametrize("name", ["adam/adsl", "adam/adae", "adam/adtte", "sdtm/ae", "sdtm/sv"])
def test_records_are_the_bytes_that_sas_wrote(reference, tmp_path, name):
    original = reference / "cdisc-pilot" / f"{name}.xpt"
    ours = xpt(tmp_path, read_dataset(original))
    theirs, mine = (path.read_bytes().partition(b"OBS     HEADER")[2] for path in (original, ours))
    assert len(mine) > 10_000 and mine == theirs


@given(frames)
def test_round_trip_is_exact(tmp_path_factory, frame):
    path = xpt(tmp_path_factory.getbasetemp(), Dataset("ROUND", frame))
    assert_frame_equal(read_dataset(path).frame, frame, check_exact=True)
    theirs, _ = pyreadstat.read_xport(path, disable_datetime_conversion=True, output_format="polars")
    assert theirs["NUMBER"].to_list() == frame["NUMBER"].to_list()
    # The format's definition, in exact arithmetic.
    data = xpt(path.parent, Dataset("ROUND", frame.select("NUMBER").drop_nulls())).read_bytes()[880:]
    for index, number in enumerate(frame["NUMBER"].drop_nulls()):
        first, fraction = data[8 * index], int.from_bytes(data[8 * index + 1 : 8 * index + 8])
        assert (-1) ** (first >> 7) * Fraction(fraction, 2**56) * Fraction(16) ** (first % 128 - 64) == number


def test_chunk_boundaries_change_nothing(tmp_path, monkeypatch):
    index = pl.int_range(1003, eager=True)
    data = dataset(N=index / 7, TEXT=(index % 300).cast(pl.String), SAME=["x"] * 1003)
    whole = xpt(tmp_path, data).read_bytes()
    monkeypatch.setattr(xpt_write, "BLOCK_BYTES", 100)
    monkeypatch.setattr(xpt_write, "CHUNK_BYTES", 500)
    monkeypatch.setattr(xpt_read, "CHUNK_BYTES", 500)
    path = xpt(tmp_path, data)
    assert path.read_bytes() == whole
    assert_frame_equal(read_dataset(path).frame, data.frame, check_exact=True)


def test_other_types_become_text_and_numbers(tmp_path):
    data = dataset(
        count=pl.Series([3, None], dtype=pl.UInt8),
        ARM=pl.Series(["A", None], dtype=pl.Categorical),
        EMPTY=[None, None],
        PADDED=["ab   ", " "],
        NAN=[float("nan"), -0.0],
        WHEN=pl.Series([datetime(2014, 1, 2, 3, tzinfo=UTC), None], dtype=pl.Datetime("ns", "UTC")),
    )
    back = read_dataset(xpt(tmp_path, data))
    assert back.frame.rows() == [(3, "A", None, "ab", None, datetime(2014, 1, 2, 3)), (*[None] * 4, 0, None)]
    assert [back.columns[name].length for name in ("COUNT", "EMPTY", "PADDED")] == [None, 1, 2]


def test_whole_seconds_stay_whole(tmp_path):
    moments = pl.datetime_range(datetime(2014, 1, 1), datetime(2014, 1, 1, 1), "1s", eager=True)
    path = xpt(tmp_path, dataset(ADTM=moments, ATM=moments.dt.time()))
    frame, _ = pyreadstat.read_xport(path, disable_datetime_conversion=True)
    assert list(frame.ATM) == list(range(3601))
    assert list(frame.ADTM - 19724 * 86400) == list(range(3601))


@pytest.mark.parametrize("label", ["x" * 60, "é" * 21])
def test_a_long_label_is_refused_by_its_bytes(tmp_path, label):
    size = len(label.encode())
    assert f"label of A takes {size} bytes" in refused(tmp_path, dataset(A=[1], columns={"A": Column(label)}))
    assert f"label of the dataset takes {size} bytes" in refused(tmp_path, dataset(label=label, A=[1]))


def test_the_limits_themselves_are_allowed(tmp_path):
    data = dataset("ABCDEFGH", label="é" * 20, columns={"ABCDEFGH": Column("x" * 40)}, ABCDEFGH=["é" * 100])
    back = read_dataset(xpt(tmp_path, data))
    assert (back.name, back.label, back.frame.item()) == ("ABCDEFGH", "é" * 20, "é" * 100)
    assert back.columns == {"ABCDEFGH": Column("x" * 40, "", 200)}


@pytest.mark.parametrize("value", ["x" * 250, "µ" * 125])
def test_a_long_value_is_refused_with_variable_and_row(tmp_path, value):
    message = refused(tmp_path, dataset(USUBJID=["S1", "S2"], AETERM=["ok", value]))
    assert "AETERM has values of up to 250 bytes" in message
    assert [line[:2] for line in words(message)[1:-1]] == [["Row", "USUBJID"], ["2", "S2"]]


@pytest.mark.parametrize("value", [1e80, -1e80, 1e-90, 5e-324, 16.0**63, float("inf"), float("-inf")])
def test_numbers_out_of_range_are_refused(tmp_path, value):
    message = refused(tmp_path, dataset(AVAL=[None, value, 0.0]))
    assert "AVAL has numbers that XPT cannot hold" in message
    assert [line[0] for line in words(message)[1:-1]] == ["Row", "2"]


def test_final_blank_rows_are_refused(tmp_path):
    assert "row 2) is wholly blank" in refused(tmp_path, dataset(A=["x", None], B=["y", " "]))
    for data in (dataset(A=[None, "x"]), dataset(A=["x", None], N=[1.0, None])):
        assert pyreadstat.read_xport(xpt(tmp_path, data))[1].number_rows == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (dataset(TOOLONG_9=[1]), "'TOOLONG_9' is not a name"),
        (dataset("1A", A=[1]), "'1A' is not a name"),
        (dataset(ÂGE=[1]), "'ÂGE' is not a name"),
        (dataset(a=[1], A=[2]), "more than one variable is named A"),
        (dataset(), "there are 0 variables"),
        (dataset(A=["abc"], columns={"A": Column(length=2)}), "its length is 2"),
        (dataset(A=["abc"], columns={"A": Column(length=201)}), "A has length 201"),
        (dataset(A=["a\0b"]), "NUL"),
        (dataset(A=[2**53 + 1]), "more digits"),
        (dataset(A=pl.Series([10**7]).cast(pl.Date)), "outside the years"),
        (dataset(A=[True]), "of type Boolean"),
        (dataset(A=[1], columns={"A": Column(format="%d")}), "format '%d'"),
        (dataset(A=[1], columns={"A": Column(format="NINELETTR5.")}), "format 'NINELETTR5.'"),
        (dataset(A=["x"], columns={"A": Column(format="DATE9.")}), "A is text"),
        (dataset(A=[date(2014, 1, 1)], columns={"A": Column(format="E8601DT.")}), "A is a date"),
        (dataset(A=[time(1)], columns={"A": Column(format="8.")}), "A is a time"),
    ],
)
def test_refusals(tmp_path, data, message):
    assert message in refused(tmp_path, data)


def test_all_refusals_come_together_and_the_old_file_stays(tmp_path):
    path = xpt(tmp_path, dataset(A=[1]))
    before = path.read_bytes()
    with pytest.raises(AdamError) as caught:
        xpt(tmp_path, dataset(label="x" * 41, TOOLONG_9=[1e80], B=["x" * 201]))
    assert len(caught.value.problems) == 4
    assert path.read_bytes() == before


def test_a_write_that_fails_part_way_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    path = xpt(tmp_path, dataset(A=[1]))
    monkeypatch.setattr(xpt_write, "_blocks", full_disk)
    assert "No space left" in refusal(xpt, tmp_path, dataset(A=[2]))
    assert list(tmp_path.iterdir()) == [path]
    assert read_dataset(path).frame.item() == 1


def test_the_header_time_is_never_the_clock(tmp_path, monkeypatch):
    def stamps(stamp, **options):
        write_xpt(MIXED, tmp_path / "a.xpt", **options)
        return (tmp_path / "a.xpt").read_bytes().count(stamp)

    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    assert stamps(b"01JAN70:00:00:00") == 4
    assert stamps(b"05MAR24:06:07:08", created=datetime(2024, 3, 5, 6, 7, 8)) == 4
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    assert stamps(b"09SEP01:01:46:40", created=datetime(2024, 3, 5)) == 4
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "today")
    assert "SOURCE_DATE_EPOCH is 'today'" in refusal(stamps, b"")
