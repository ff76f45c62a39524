"""A worked value for each family of functions, and the errors for what is not offered."""

import re
from datetime import date, datetime, time
from pathlib import Path

import polars as pl
import pytest

from adam import sql
from adam.errors import AdamError
from adam.sql.functions import FUNCTIONS
from adam.sql.windows import AGGREGATES, RANKINGS

ROW = pl.DataFrame({"X": [-2.55], "S": ["ab cd"], "C": ["2020-01-31"], "DT": [datetime(2020, 1, 31, 8, 5)]})
ROWS = pl.DataFrame({"X": [4.0, 2.0, None, 2.0, 9.0], "G": list("aabbb"), "N": [1, 2, 3, 4, 5]})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TRUNC(X, 1)", -2.5),
        ("ROUND(1250, -2)", 1300),
        ("DIV(7, 2) + X::INT", 1),
        ("LOG(8, 2)", 3),
        ("(6 & 3) + BIT_OR(8, 1) + BIT_COUNT(7)", 14),
        ("(X < 0) | (X > 0) & (X > 9)", True),
        ("PRINTF('%03d%% %.1f %-6s|', 7, X, S) || CHR(181)", "007% -2.6 ab cd |µ"),
        ("FORMAT('{}: {:6.2f} {{}}', S, X)", "ab cd:  -2.55 {}"),
        ("ARRAY_MEAN(STRING_TO_ARRAY('120/80', '/')::INT[]) + ARRAY_SUM([1, NULL, 2])", 103),
        ("'cd' = ANY(STRING_TO_ARRAY(S, ' ')) AND ['x', 'y'][2] = 'y'", True),
        ("TRY_STRPTIME('2021-02-29', '%Y-%m-%d')", None),
        ("NOW() > DT AND LOCALTIMESTAMP > DT AND CURRENT_DATE > DT::DATE", True),
        ("MAKE_DATE(2020, 2, 1) + INTERVAL '1 month' - 1", date(2020, 2, 29)),
        ("X > 1 IS NOT TRUE", True),
        ("CAST(CAST(2.5 AS DECIMAL(5, 2)) AS TEXT)", "2.50"),
        ("TRY_CAST(S AS DOUBLE)", None),
        ("CASE WHEN S ~ '^[0-9]+$' THEN ROUND(ROUND(ROUND(S::DOUBLE))) ELSE 0 END", 0),
        ("S ~ '^[0-9]+$' AND S::INT > 1 AND ROUND(ROUND(ROUND(S::DOUBLE))) < 9", False),
        ("IF(S LIKE 'a%', NULL, DATE(S, '%Y-%m-%d'))", None),
        ("SUBSTRING(S FROM 2 FOR 3)", "b c"),
        ("RIGHT(S, -1) || LPAD('7', 3, '0')", "b cd007"),
        ("POSITION('d' IN 'é' || S)", 6),
        ("TRIM(LEADING 'a' FROM INITCAP(S) || 'a')", "Ab Cda"),
        ("REPLACE(S, ' ', '$1')", "ab$1cd"),
        ("REPLACE('x-y', '-', S)", "xab cdy"),
        (r"REGEXP_REPLACE(S, '(\w)(\w)', '\2\1', 'g')", "ba dc"),
        ("REGEXP_EXTRACT(S, ' (.)', 1)", "c"),
        ("STRING_TO_ARRAY(S, ' ')[2]", "cd"),
        ("S ILIKE 'A_ %' AND S NOT LIKE 'a.%' AND STARTS_WITH(S, 'ab')", True),
        ("C::DATE + INTERVAL '1 month'", date(2020, 2, 29)),
        ("DT - INTERVAL '1 day, 2 hours'", datetime(2020, 1, 30, 6, 5)),
        ("CAST(C || 'T08:05' AS TIMESTAMP) = DT", True),
        ("DT::TIME", time(8, 5)),
        ("TO_DATE('31JAN2020', 'DDMONYYYY')", date(2020, 1, 31)),
        ("TO_CHAR(DT, 'DDMONYYYY HH24:MI') || STRFTIME(DT, ' %a')", "31JAN2020 08:05 Fri"),
        ("EXTRACT(DOY FROM DT) + YEAR(DT)", 2051),
        ("DATEDIFF('month', DT, DATE '2020-02-01')", 1),
        ("DATE_TRUNC('month', MAKE_DATE(2020, 2, 29))", date(2020, 2, 1)),
    ],
)
def test_one_record(text, expected):
    assert ROW.select(sql.expression(text, ROW.schema)).item() == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("COUNT(DISTINCT X) + COUNT(*) + SUM(1)", [13] * 5),
        ("PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY X)", [3] * 5),
        ("STRING_AGG(DISTINCT G, '/' ORDER BY G DESC)", ["b/a"] * 5),
        ("X - LAG(X) OVER (PARTITION BY G ORDER BY N)", [None, -2, None, None, 7]),
        ("LEAD(X, 1, 0) OVER (ORDER BY N)", [2, None, 2, 9, 0]),
        ("ROW_NUMBER() OVER (ORDER BY X NULLS FIRST)", [4, 2, 1, 3, 5]),
        ("RANK() OVER (ORDER BY X)", [3, 1, None, 1, 4]),
        ("RANK() OVER (ORDER BY X DESC NULLS LAST)", [2, 3, 5, 3, 1]),
        ("NTILE(2) OVER (ORDER BY X)", [2, 1, None, 1, 2]),
        ("CUME_DIST() OVER (ORDER BY X)", [0.75, 0.5, None, 0.5, 1]),
        ("ROW_NUMBER() OVER (ORDER BY X DESC)", [2, 3, 5, 4, 1]),
        ("MAX_BY(N, X) OVER (PARTITION BY G)", [1, 1, 5, 5, 5]),
        ("COUNT_IF(X < 3) OVER (ORDER BY N)", [0, 1, 1, 2, 2]),
        ("APPROX_QUANTILE(X, 0.7) + APPROX_COUNT_DISTINCT(X)", [7] * 5),
        ("DENSE_RANK() OVER (ORDER BY G DESC, X)", [5, 4, 3, 1, 2]),
        ("NTILE(2) OVER (ORDER BY N)", [1, 1, 1, 2, 2]),
        ("FIRST_VALUE(X) OVER (PARTITION BY G ORDER BY N DESC)", [2, 2, 9, 9, 9]),
    ],
)
def test_many_records(text, expected):
    assert ROWS.with_columns(R=sql.expression(text, ROWS.schema))["R"].to_list() == expected


def test_a_window_inside_a_summary_of_a_variable_stored_under_another_name():
    frame = ROWS.rename({"X": "~x"})
    summary = sql.expression("MAX(X - LAG(X) OVER (ORDER BY N))", frame.schema, {"X": "~x"})
    assert frame.group_by("G").agg(R=summary).sort("G")["R"].to_list() == [-2, 7]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" + ".join(["X / X"] * 100), 100),
        (" AND ".join(["C::DATE > DATE '2020-01-01'"] * 40), True),
        ("COALESCE(SQRT(" * 15 + "1" + "), X)" * 15, 1),
        ("CASE WHEN X > 0 THEN 1 ELSE " * 60 + "2" + " END" * 60, 2),
        ("X IN (" + ", ".join(map(str, range(1200))) + ")", False),
    ],
    ids=lambda value: str(value)[:12],
)
def test_expressions_at_the_limits(text, expected):
    assert ROW.select(sql.expression(text, ROW.schema)).item() == expected


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("X GT 1", "Compare with"),
        ("X ^= 1", "Compare with"),
        ("X ~= 1", "Compare with"),
        ("X = .", "IS NULL"),
        ("MISSING(X)", "IS NULL"),
        ("X ** 2", "POWER"),
        ("X ^ 2", "POWER"),
        ("DT > '01JAN2020'D", "DATE '2020-01-31'"),
        ("IF X > 1 THEN 2", "CASE WHEN"),
        ("IFN(X > 1, 2, 3)", "CASE WHEN"),
        ("UPCASE(S)", "UPPER"),
        ("LOG(X)", r"LN\(X\)"),
        ("MAX(X, 1)", "GREATEST"),
        ("COALESE(X, 1)", "Did you mean COALESCE"),
        ("ROUND(X, 0.1)", r"ROUND\(X, 1\)"),
        ("1 <= X < 2", "AND"),
        ("S IN ('a' 'b')", "comma"),
        ("S IN ('a', NULL)", "IS .NOT. NULL"),
        ("X IN (1,, 2)", "empty place"),
        ("X BETWEEN 1 2", "no AND"),
        ("CAST(X AS INT", "brackets"),
        ("S = 'a", "not closed"),
        ("X; X", "one expression"),
        ("X IN (SELECT 1)", "not supported"),
        ("ADSL.X", "not supported"),
        ("UPPER(X)", "text is needed"),
        ("LAG(X)", "OVER"),
        ("ABS(X) OVER ()", "not an aggregate"),
        ("S ~ '('", "Correct the regular expression"),
        ("MAKE_DATE(2021, 2, 29)", "a date that exists"),
        ("CAST('a' AS DOUBLE)", "TRY_CAST"),
        ("FORMAT('{1}{0}', S, X)", "does not suit"),
        ("X & 1", "not a condition"),
        ("DATE '2020-02-30'", "cannot compute"),
    ],
)
def test_mistakes(text, remedy):
    with pytest.raises(AdamError, match=remedy):
        sql.expression(text, ROW.schema)


def test_a_value_that_does_not_convert_stops_where_it_is_needed():
    with pytest.raises(pl.exceptions.PolarsError, match="ab cd"):
        ROW.select(sql.expression("CASE WHEN X < 0 THEN S::DOUBLE END", ROW.schema))


def test_the_manual_lists_every_function():
    page = (Path(__file__).parents[2] / "docs" / "sql.md").read_text(encoding="utf-8")
    assert {*FUNCTIONS, *AGGREGATES, *RANKINGS} - set(re.findall(r"\w+", page)) == set()
