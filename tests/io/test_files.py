"""Finding files, what all formats share, and the two binary formats that libraries parse for us.

dm.sas7bdat is synthetic. The ReadStat C library wrote it, from the values in `test_sas7bdat`.
"""

from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from adam.io import Column, find_datasets, read_dataset, write_dataset_json
from tests.io.support import MIXED, dataset, refusal, xpt

SAS7BDAT = Path(__file__).with_name("dm.sas7bdat")


@pytest.mark.parametrize("suffix", [".xpt", ".json", ".ndjson", ".parquet", ".csv"])
def test_blank_text_is_missing_in_every_format(tmp_path, suffix):
    data, path = dataset(term=["", "   ", None, "a  ", " b"], n=[1, 2, 3, 4, 5]), tmp_path / f"t{suffix}"
    if suffix == ".xpt":
        xpt(tmp_path, data)
    elif suffix.endswith("json"):
        write_dataset_json(data, path)
    else:
        getattr(data.frame, f"write_{suffix[1:]}")(path)
    frame = read_dataset(path).frame
    assert frame.schema == {"TERM": pl.String, "N": pl.Float64}
    assert frame["TERM"].to_list() == [None, None, None, "a", " b"]


def test_sas7bdat():
    dm = read_dataset(SAS7BDAT)
    assert (dm.name, dm.label, dm.notes) == ("DM", "Demographics", ())
    assert dm.frame.columns == ["STUDYID", "USUBJID", "INVNAM", "AGE", "RANDDT", "RANDDTM"]
    assert dm.frame.rows() == [
        ("S1", "001", "Müller", 63, date(2014, 1, 2), datetime(2014, 1, 2, 10, 30, 0, 500_000)),
        ("S1", "002", None, 0, None, None),
        ("S1", "003", "NA", None, date(1960, 1, 1), datetime(1960, 1, 1)),  # AGE is .A
    ]
    assert dm.columns["INVNAM"] == Column("Investigator Name", "", 20)


def test_sas7bdat_in_another_encoding_than_it_states(tmp_path):
    path = tmp_path / "dm.sas7bdat"
    path.write_bytes(SAS7BDAT.read_bytes().replace("Müller".encode(), b"M\xfcller "))
    dm = read_dataset(path)
    assert dm.frame["INVNAM"][0] == "Müller" and "Windows-1252" in dm.notes[0]
    assert read_dataset(path, encoding="wcyrillic").frame["INVNAM"][0] == "Mьller"


def test_truncated_binary_files(tmp_path):
    MIXED.frame.write_parquet(tmp_path / "whole.parquet")
    for whole in (SAS7BDAT, tmp_path / "whole.parquet"):
        path = tmp_path / f"cut{whole.suffix}"
        path.write_bytes(whole.read_bytes()[:-20])
        assert "truncated" in refusal(read_dataset, path)


def test_parquet_types_and_labels(tmp_path):
    values = [1, True, Decimal("0.10"), float("nan"), datetime(2014, 1, 2, 3, tzinfo=UTC), None]
    table = pa.table({name: [value] for name, value in zip("abcdef", values, strict=True)})
    schema = table.schema.set(0, table.schema[0].with_metadata({"label": "Âge"})).with_metadata(
        {"label": "All"}
    )
    pq.write_table(table.cast(schema), tmp_path / "t.parquet")
    back = read_dataset(tmp_path / "t.parquet")
    assert back.frame.row(0) == (1, 1, 0.1, None, datetime(2014, 1, 2, 3), None)
    assert back.frame.dtypes == [*[pl.Float64] * 4, pl.Datetime("us"), pl.String]
    assert (back.label, back.columns["A"].label) == ("All", "Âge")
    pl.DataFrame({"A": [3.6]}, {"A": pl.Float32}).write_parquet(tmp_path / "t.parquet")
    assert read_dataset(tmp_path / "t.parquet").frame["A"][0] == 3.6
    pl.DataFrame({"A": [[1]]}).write_parquet(tmp_path / "t.parquet")
    assert "A is of type" in refusal(read_dataset, tmp_path / "t.parquet")


def test_find_datasets_passes_over_other_files(tmp_path):
    for name in ("DM.XPT", "ae.csv", ".ae.xpt", "~$ae.csv", "define.xml", "manifest.json", "report.json"):
        (tmp_path / name).write_text("{}", encoding="utf-8")
    (tmp_path / "ex.xpt").mkdir()
    (tmp_path / "cm.json").touch()
    write_dataset_json(MIXED, tmp_path / "vs.json")
    found = {name: path.name for name, path in find_datasets(tmp_path).items()}
    assert found == {"AE": "ae.csv", "CM": "cm.json", "DM": "DM.XPT", "VS": "vs.json"}


def test_two_files_of_one_name(tmp_path):
    (tmp_path / "dm.xpt").touch()
    (tmp_path / "dm.csv").touch()
    assert "dm.csv and dm.xpt are both DM" in refusal(find_datasets, tmp_path)


def test_paths_that_are_no_dataset(tmp_path):
    assert "cannot read the folder" in refusal(find_datasets, tmp_path / "absent")
    assert "absent.xpt: cannot read the file" in refusal(read_dataset, tmp_path / "absent.xpt")
    assert "is a folder" in refusal(read_dataset, tmp_path)
    assert ".sas7bdat" in refusal(read_dataset, tmp_path / "dm.xls")


def test_paths_with_spaces_accents_and_brackets(tmp_path):
    folder = tmp_path / "étude [1]"
    folder.mkdir()
    MIXED.frame.write_parquet(folder / "a.parquet")
    (folder / "dm.sas7bdat").write_bytes(SAS7BDAT.read_bytes())
    xpt(folder, MIXED)
    assert [read_dataset(path).frame.height for path in find_datasets(folder).values()] == [3, 3, 3]
