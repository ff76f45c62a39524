"""Damaged files give a result or an AdamError: never another exception, a panic or a hang."""

import contextlib
import random
import shutil
from pathlib import Path

import polars as pl
import pyreadstat
import pytest

from adam.errors import AdamError
from adam.io import read_dataset, write_dataset_json, write_xpt
from tests.io.support import MIXED

PIECES = [
    *(b"\0", b"\xff", b"\xff\xff", b" ", b"\x81", b"9999", b"-", b".", b"\xef\xbb\xbf", b"\n", b"\r"),
    *(
        b'"',
        b",",
        b";",
        b"[",
        b"{}",
        b"null",
        b"true",
        b"1e999",
        b"NaN",
        b"\\ud800",
        b"DATE",
        b"TIME",
        b"^a$",
    ),
]
WRITERS = {
    "v5.xpt": lambda path: write_xpt(MIXED, path),
    "v8.xpt": lambda path: pyreadstat.write_xport(MIXED.frame, path, column_labels={"AVAL": "L" * 50}),
    "a.json": lambda path: write_dataset_json(MIXED, path),
    "a.ndjson": lambda path: write_dataset_json(MIXED, path),
    "a.csv": lambda path: MIXED.frame.write_csv(path),
    "lb.csv": lambda path: path.write_bytes(b'Title;;\nSTUDYID;DOMAIN;LBSEQ\nS;"LB";1,5\n;;\nS;LB;NA\n'),
    "a.sas7bdat": lambda path: shutil.copy(Path(__file__).with_name("dm.sas7bdat"), path),
    "a.parquet": lambda path: MIXED.frame.write_parquet(path),
}
TYPES = (pl.String, pl.Float64, pl.Date, pl.Datetime("us"), pl.Time)


def damaged(data, places, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        start, piece = rng.choice(places) + rng.randint(-2, 2), rng.choice([*PIECES, *[rng.randbytes(1)] * 8])
        if rng.random() < 0.8:
            data[start : start + len(piece)] = piece
        else:
            data[start : start + rng.choice([0, 1, 5, 80, len(data)])] = rng.choice([b"", piece])
    return data


@pytest.mark.parametrize("rounds", [100, pytest.param(1000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", WRITERS)
def test_damage_never_crashes(tmp_path, name, rounds):
    path, rng, read = tmp_path / name, random.Random(rounds), 0
    WRITERS[name](path)
    whole = path.read_bytes()
    places = [index for index, byte in enumerate(whole) if index > 1 and byte not in b"\0 "]  # Not padding.
    for _ in range(rounds):
        path.write_bytes(damaged(whole, places, rng))
        with contextlib.suppress(AdamError):
            found = read_dataset(path)
            assert all(dtype in TYPES for dtype in found.frame.dtypes)
            assert list(found.columns) == found.frame.columns
            assert len(found.frame.rows()) == found.frame.height  # Python can hold every value.
            read += 1
    assert 0 < read < rounds
