import polars as pl
import pytest

from adam.io.spreadsheet import guard_formulas
from adam.qc import diff

COMPUTED = ["=1+1", "+2 oedema", "-2+3", "@SUM(A1)", "  =A1", "\t=A1", "-3.4 (1.20)", "-Inf", "=", "=a,\nb"]
LEFT = ["-3.4", "+2", "-.5", "-1e-9", "-12%", "-", "++", "a=1", "'tis", "<5", ".", None]


def test_only_text_that_would_be_computed_is_guarded():
    frame = pl.DataFrame({"A": COMPUTED + LEFT}).with_columns(N=-3.4, E=pl.col("A").cast(pl.Categorical))
    expected = [f"'{text}" for text in COMPUTED] + LEFT
    assert guard_formulas(frame).rows() == [(text, -3.4, text) for text in expected]
    assert guard_formulas(frame.select("N")).equals(frame.select("N"))


def results(rows):
    return pl.DataFrame({"ROW": rows, "GROUP": "@home", "STAT": "n", "VALUE": -1.5, "TEXT": "-1.5"})


@pytest.mark.parametrize("rows", [["=1+1", "+2 oedema"], ["=1+1", "'=1+1", "''=1+1"], ["'=1+1"]])
def test_diff_pairs_guarded_rows_with_those_of_an_unguarded_file(tmp_path, rows):
    for group in ("@home", "Drug"):
        frame = results(rows).with_columns(GROUP=pl.lit(group))
        frame.write_csv(tmp_path / "old.csv")
        guard_formulas(frame).write_csv(tmp_path / "new.csv")
        found = diff(tmp_path / "old.csv", tmp_path / "new.csv")
        assert (found.equal, found.matched_rows, found.duplicates.height) == (True, len(rows), 0)


def test_diff_reports_a_guarded_row_under_its_own_text(tmp_path):
    guard_formulas(results(["=1+1"])).write_csv(tmp_path / "new.csv")
    found = diff(tmp_path / "new.csv", results(["=1+1"]).with_columns(VALUE=2.0))
    assert found.values["VALUE"].select("ROW", "GROUP", "base", "compare").rows() == [
        ("=1+1", "@home", -1.5, 2)
    ]
