import json
from datetime import date

import jsonschema
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from adam.io import Column, Dataset, json_read, json_write, read_dataset, write_dataset_json
from tests.io.support import MIXED, dataset, frames, refusal

both = pytest.mark.parametrize("suffix", [".json", ".ndjson"])


def document(folder, column, rows, /, **head):
    columns = [{"name": "a", "label": "", **column}]
    head = {"datasetJSONVersion": "1.1", "records": len(rows), "columns": columns, "rows": rows, **head}
    (folder / "t.json").write_text(json.dumps(head), encoding="utf-8")
    return folder / "t.json"


@both
def test_cdiscs_example_equals_its_xpt(reference, suffix):
    expected = read_dataset(reference / "dataset-json/adsl.xpt")
    found = read_dataset(reference / f"dataset-json/adsl{suffix}")
    assert found.frame.shape == (254, 49)
    assert_frame_equal(found.frame, expected.frame, check_exact=True)
    assert found.columns["TRTSDT"] == Column("Date of First Exposure to Treatment", "DATE9.")


@pytest.mark.parametrize("rows", [0, 3])
def test_what_we_write_is_valid(reference, tmp_path, rows):
    schema = json.loads((reference / "dataset-json/dataset.schema.json").read_bytes())
    data = Dataset("MIXED", MIXED.frame.with_columns(N=1).head(rows), "Every type", MIXED.columns)
    for name in ("a.json", "a.ndjson"):
        write_dataset_json(
            data, tmp_path / name, keys=["ADT", "usubjid"], study_oid="S", metadata_ref="define.xml"
        )
    whole = json.loads((tmp_path / "a.json").read_bytes())
    jsonschema.validate(whole, schema)
    head, *records = map(json.loads, (tmp_path / "a.ndjson").read_bytes().splitlines())
    assert {**head, "rows": records} == whole
    assert (head["records"], head["studyOID"], head["itemGroupOID"]) == (rows, "S", "IG.MIXED")
    assert [column.get("keySequence") for column in head["columns"]] == [2, None, 1, None, None, None]
    assert [c["dataType"] for c in head["columns"]] == [
        "string",
        "double",
        "date",
        "datetime",
        "time",
        "integer",
    ]
    assert records[:1] == [["001", 2 / 3, "2014-01-02", "2014-01-02T10:30:00", "00:00:00", 1]][:rows]


@both
@given(frames)
def test_round_trip_is_exact(tmp_path_factory, suffix, frame):
    path = tmp_path_factory.getbasetemp() / f"round{suffix}"
    write_dataset_json(Dataset("ROUND", frame), path)
    assert_frame_equal(read_dataset(path).frame, frame, check_exact=True)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False)))
def test_numbers_keep_their_bits(tmp_path_factory, numbers):
    path, numbers = tmp_path_factory.getbasetemp() / "bits.json", [2 / 3, *numbers]
    write_dataset_json(dataset(A=numbers), path)
    assert [number.hex() for number in read_dataset(path).frame["A"]] == [number.hex() for number in numbers]


@both
def test_chunk_boundaries_change_nothing(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(json_write, "_CHUNK_ROWS", 2)
    monkeypatch.setattr(json_read, "_BATCH", 2)
    write_dataset_json(MIXED, tmp_path / f"a{suffix}")
    assert read_dataset(tmp_path / f"a{suffix}").frame.equals(MIXED.frame)


@pytest.mark.parametrize(
    ("column", "values", "expected"),
    [
        ({"dataType": "decimal", "targetDataType": "decimal"}, ["0.10", "", None], [0.1, None, None]),
        ({"dataType": "boolean"}, [True, False, None], [1, 0, None]),
        ({"dataType": "integer"}, [1, 2.0, ""], [1, 2, None]),
        ({"dataType": "date"}, ["2014-03", ""], ["2014-03", None]),
        ({"dataType": "date", "targetDataType": "integer"}, ["2014-03-04", ""], [date(2014, 3, 4), None]),
        ({"dataType": "integer", "displayFormat": "date9"}, [1], [date(1960, 1, 2)]),
    ],
)
def test_data_types(tmp_path, column, values, expected):
    assert read_dataset(document(tmp_path, column, [[v] for v in values])).frame["A"].to_list() == expected


@pytest.mark.parametrize(
    ("column", "rows", "head", "message"),
    [
        ({"dataType": "float"}, [[1], ["abc"]], {}, "record 2 holds 'abc'"),
        ({"dataType": "float"}, [[True]], {}, "record 1 holds True"),
        ({"dataType": "float"}, [[10**400]], {}, "too large"),
        ({"dataType": "string"}, [[1]], {}, "record 1 holds 1"),
        ({"dataType": "string"}, [["\ud800"]], {}, "broken text"),
        ({"dataType": "date", "targetDataType": "integer"}, [["2014-03"]], {}, "record 1 holds '2014-03'"),
        ({"dataType": "text"}, [], {}, "dataType 'text'"),
        ({"dataType": "float"}, [[1, 2]], {}, "record 1 is not a list of 1"),
        ({"dataType": "float"}, [[1]], {"records": 2}, "truncated"),
        ({"dataType": "float"}, [], {"datasetJSONVersion": "1.0.0"}, "Dataset-JSON 1.0.0"),
    ],
)
def test_bad_documents(tmp_path, column, rows, head, message):
    assert message in refusal(read_dataset, document(tmp_path, column, rows, **head))


@both
def test_a_truncated_file_is_an_error(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    write_dataset_json(MIXED, path)
    path.write_bytes(b"\n".join(path.read_bytes().splitlines()[:-1]))
    assert "truncated" in refusal(read_dataset, path)


def test_deep_nesting_is_an_error(tmp_path):
    (tmp_path / "a.json").write_bytes(b"[" * 100_000)
    assert "nested too deeply" in refusal(read_dataset, tmp_path / "a.json")


def test_all_refusals_come_together(tmp_path):
    data = dataset(A=pl.Series([float("inf")]), B=["abc"], columns={"B": Column(length=2)})
    message = refusal(write_dataset_json, data, tmp_path / "a.json", keys=["C"])
    assert "A has infinite" in message and "its length is 2" in message and "key C" in message
    assert list(tmp_path.iterdir()) == []
