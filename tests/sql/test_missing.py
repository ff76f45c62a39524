"""Missing, blank and infinite values, and numbers as text, mean at every step what they do in SAS."""

import polars as pl
import pytest

from adam import sql
from adam.errors import AdamError
from tests.small import build_small

ROWS = pl.DataFrame({"X": [4.0, 0.0, 9.0, None], "S": ["4", "NEG", "a b", None]})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ROUND(EXP(AVG(LN(X))), 9)", [6] * 4),
        ("COUNT(1 / X)", [2] * 4),
        ("MAX(SQRT(X - 5))", [2] * 4),
        ("COALESCE(LN(0), X)", [4, 0, 9, None]),
        ("1 / LN(0 * X)", [None] * 4),
        ("POWER(SQRT(-1), 0)", [None] * 4),
        ("EXP(X * 1000) IS NULL", [True, False, True, True]),
        ("LEAST(LN(X), 1)", [1] * 4),
        ("MOD(5, X)", [1, None, 5, None]),
        ("MOD(0.3, 0.1)", [0] * 4),
        ("FLOOR(123456789012.5)", [123456789012] * 4),
        ("FLOOR(0.3 - 0.1 - 0.2)", [0] * 4),
        ("TRUNC(1.15 * 100)", [115] * 4),
        ("ROUND(100.05 - 100, 1)", [0.1] * 4),
        ("(0.3 - 0.1 - 0.2) / 2 < 0", [False] * 4),
        ("TRY_CAST('inf' AS DOUBLE) IS NULL", [True] * 4),
        ("SUBSTR(S, 2) IS NULL", [True, False, False, True]),
        ("COALESCE(SPLIT_PART(S, ' ', 2), 'none')", ["none", "none", "b", "none"]),
        ("COUNT(SUBSTR(S, 2))", [2] * 4),
        ("STRING_AGG(SUBSTR(S, 3), '/')", ["G/b"] * 4),
        ("CONCAT_WS('/', 'x', SUBSTR(S, 3))", ["x", "x/G", "x/b", "x"]),
        ("CAST(SUBSTR(S, 9) AS DOUBLE)", [None] * 4),
        ("SUBSTR(S, 2) <> 'EG'", [True, False, True, None]),
        ("COALESCE(S, '') <> 'NEG'", [True, False, True, True]),
        ("COALESCE(S, '') || '!'", ["4!", "NEG!", "a b!", "!"]),
        ("' ' || S || ' ' LIKE '% b %'", [False, False, True, None]),
        ("S = 'NEG '", [False, True, False, None]),
        ("LEFT(S, 2) IN ('a', '4 ')", [True, False, True, None]),
        ("CASE S WHEN 'NEG ' THEN 1 WHEN '' THEN 2 END", [None, 1, None, 2]),
        ("COALESCE(NULLIF(S, '4'), X)", ["4", "NEG", "a b", None]),
        ("CASE WHEN X > 0 THEN X ELSE 'none' END", ["4", "none", "9", "none"]),
        ("CAST(-X AS TEXT)", ["-4", "0", "-9", None]),
        ("STRING_AGG(X / 10 * 3, ' ')", ["1.2 0 2.7"] * 4),
        ("X -- in mg", [4, 0, 9, None]),
        ("X --dose", [4, 0, 9, None]),
        ("X - -5", [9, 5, 14, None]),
    ],
)
def test_value(text, expected):
    assert ROWS.with_columns(R=sql.expression(text, ROWS.schema))["R"].to_list() == expected


@pytest.mark.parametrize("text", ["X--5", "X --5", "X -- 5", "X--X > 0", "(X--5) * 2", "X--abs(X)"])
def test_two_dashes_that_could_be_arithmetic_stop(text):
    with pytest.raises(AdamError, match="Two dashes start a comment"):
        sql.expression(text, ROWS.schema)


def test_in_a_study(tmp_path):
    adlb = build_small(
        tmp_path,
        DM="USUBJID | ARM | ACTARM\n01 | A | A",
        EX="USUBJID | EXTRT | EXDOSE | EXSTDTC | EXENDTC\n01 | DRUG | 10 | 2020-01-10T09:00 | 2020-02-10",
        LB="""
        USUBJID | LBTESTCD | LBSTRESN | LBSTRESC | VISIT  | VISITNUM | LBDTC
        01      | CRP      | 4        | 4        | Day 1  | 1        | 2020-01-09
        01      | CRP      | 0        | 0        | Week 1 | 2        | 2020-01-17
        01      | CRP      | 9        | 9        | Week 2 | 3        | 2020-01-24
        01      | CRP      |          | NEG      | Week 3 | 4        | 2020-01-31
        """,
        adlb="""
        builder: adlb
        parameters:
          GM: {label: Geometric mean, of: CRP, by: [], summary: EXP(AVG(LN(AVAL)))}
        variables:
          LOGV: {label: x, sql: "EXP(COALESCE(LN(AVAL), LN(0.05)))"}
          RES: {label: x, sql: "COALESCE(AVALC, AVAL)"}
          BLANK: {label: x, when: "SUBSTR(LBSTRESC, 2) IS NOT NULL"}
          PAD: {label: x, when: "LBSTRESC = 'NEG '"}
        """,
    )["ADLB"]
    crp = adlb.filter(PARAMCD="CRP").sort("ADT")
    assert adlb.filter(PARAMCD="GM")["AVAL"].item() == pytest.approx(6)
    assert crp["LOGV"].to_list() == pytest.approx([4, 0.05, 9, 0.05])
    assert crp["RES"].to_list() == ["4", "0", "9", "NEG"]
    assert crp["BLANK"].to_list() == crp["PAD"].to_list() == [None, None, None, "Y"]
