import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.errors import AdamError
from adam.sql import conjuncts
from adam.submit.ascii import Ascii
from adam.submit.where import checks, meets
from tests.submit.support import ASCII, assert_agrees, range_checks, selected

FRAME = pl.DataFrame({"T": ["a", "ab", "it's", None, "µ"], "N": [1.0, 2.0, None, 3.0, 2.5], "F": ["Y"] * 5})
MAPPING = Ascii({"µ": "u"})


def mark(study, *marks):
    shared = {"purpose": "primary", "variables": "CHG", "method": "Means."}
    entries = (", ".join(f"{key}: {value}" for key, value in (shared | keys).items()) for keys in marks)
    study.settings(ASCII, "results:", *(f"  - {{{entry}}}" for entry in entries))
    study.export()


def clause(study, name):
    return range_checks(study.find(f"//*[@OID='WC.{name}']")[0])


def test_a_variant_is_described_with_all_its_layers(small):
    mark(
        small,
        {"display": "t-1.1", "parameters": "[CREAT, K]", "plan": "8.10"},
        {"display": "t-1.2", "purpose": "secondary", "reason": "protocol", "variables": "[AVAL, AGEGR1]"},
    )
    assert small.find("//arm:ResultDisplay/@Name") == ["Table 1.1", "Table 1.2"]
    assert small.find("//arm:ResultDisplay/o:Description/*/text()") == [
        "Chemistry in Men",
        "Chemistry in Women",
    ]
    assert small.find("//arm:AnalysisResult/o:Description/*/text()")[:2] == [
        "Creatinine (umol/L)",
        "Potassium (mmol/L)",
    ]
    assert clause(small, "t-1.1.R2.ADLB") == [("PARAMCD", "EQ", ["K"]), ("VISITNUM", "GT", ["1"])]
    assert clause(small, "t-1.2.R1.ADSL") == [("SAFFL", "EQ", ["Y"]), ("SEX", "EQ", ["F"])]
    (second,) = small.find("//*[@OID='AR.t-1.2.R1']")
    assert dict(second.attrib) == {
        "OID": "AR.t-1.2.R1",
        "ParameterOID": "IT.ADLB.PARAMCD",
        "AnalysisReason": "SPECIFIED IN PROTOCOL",
        "AnalysisPurpose": "SECONDARY OUTCOME MEASURE",
    }
    assert second.xpath(".//@ItemOID") == ["IT.ADLB.AVAL", "IT.ADSL.AGEGR1"]
    assert small.find("//arm:Documentation/*/*/text()")[0] == "Means. (Analysis plan: 8.10)"
    assert_agrees(small.out)


def test_what_a_where_clause_cannot_hold_is_said_beside_it(small):
    mark(small, {"display": "t-2", "selection": "Rises and baselines."}, {"display": "t-4"})
    assert clause(small, "t-2.R1.ADLB") == [("PARAMCD", "IN", ["CREAT", "K"]), ("VISITNUM", "EQ", ["1"])]
    comment = small.find("string(//*[@OID='COM.t-2.R1'])")
    assert "incomplete. Also required: AVAL > BASE OR ABLFL = 'Y'. Rises and baselines." in comment
    assert "left out: Drug (TRT01A = 'Drug')" in small.find("string(//*[@OID='COM.t-4.R1'])")
    assert ("AGEGR1", "NE", [">=65"]) in clause(small, "t-4.R1.ADSL")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"display": "t-1.3"}, "there is no display t-1.3"),
        ({"variables": "CHANGE"}, "there is no variable CHANGE in ADLB or ADSL"),
        ({"parameters": "CREA"}, "there is no parameter CREA in ADLB\n  Did you mean CREAT"),
        ({"where": "PARAMCD = 'NA'"}, "there is no parameter NA"),
        ({"where": "\"PARAMCD IN ('K', 'NA')\""}, "there is no parameter NA"),
        ({"where": "VISITS = 1"}, "there is no variable VISITS"),
        ({"where": "VISIT = 'Week 2'"}, "has no record for this result"),
        ({"display": "t-4", "parameters": "K"}, "t-4 has no record of K"),
        ({"display": "t-2"}, "cannot hold: AVAL > BASE OR ABLFL = 'Y'"),
        ({"display": "t-3"}, r"cannot hold: HIGH > 100, where HIGH is AVAL \* 2"),
        ({"display": "t-3", "variables": "HIGH", "selection": "Twice."}, "t-3 computes HIGH"),
    ],
)
def test_a_mark_that_does_not_fit_is_refused(small, keys, message):
    with pytest.raises(AdamError, match=rf"study\.yaml:\d+: .*{message}"):
        mark(small, {"display": "t-1.1"} | keys)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("A = 1 and (B = 2 AND C = 3)", ["A = 1", "B = 2", "C = 3"]),
        ("A = 1 AND B = 2 OR C = 3", ["A = 1 AND B = 2 OR C = 3"]),
        ("(A = 1) OR (B = 2)", ["(A = 1) OR (B = 2)"]),
        ("A BETWEEN 1 AND 2 AND B = 'x'' AND (y'", ["A BETWEEN 1 AND 2", "B = 'x'' AND (y'"]),
        ("NOT (A = 1 AND B = 2) -- AND C", ["NOT (A = 1 AND B = 2)"]),
        ("CASE WHEN A AND B THEN 1 END = 1 AND C", ["CASE WHEN A AND B THEN 1 END = 1", "C"]),
    ],
)
def test_conjuncts(text, parts):
    assert conjuncts(text) == parts


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TRUE", ""),
        ("T = 'it''s'", 'T EQ "it\'s"'),
        ("T = 'µ'", 'T EQ "u"'),
        ("T IS NULL", 'T EQ ""'),
        ("F <> 'N'", 'F NE "N"'),
        ("T <> 'a'", 'T NE "a"; T NE ""'),
        ("N < 2.50", 'N LT "2.5"; N NE ""'),
        ("N NOT IN (1, -2)", 'N NOTIN ("1", "-2"); N NE ""'),
        ("N BETWEEN 1 AND 2", 'N GE "1"; N LE "2"'),
        ("T LIKE 'a%'", 'T IN ("a", "ab")'),
        ("T IS NULL OR T = 'a'", 'T IN ("", "a")'),
        ("F LIKE 'N%'", 'F NE "Y"'),
        ("T = F", None),
        ("N = MAX(N) OVER ()", None),
        ("FALSE", None),
    ],
)
def test_conditions_as_checks(text, expected):
    found = checks(text, FRAME, MAPPING)
    assert (found if found is None else "; ".join(map(str, found))) == expected


def test_values_that_the_mapping_merges_cannot_be_told_apart():
    assert checks("T = 'µ'", pl.DataFrame({"T": ["u", "µ"]}), MAPPING) is None


SIGNS = st.sampled_from(["=", "<>", "<", "<=", ">", ">="])
ATOMS = st.builds("N {} {}".format, SIGNS, st.integers(0, 3)) | st.sampled_from(["N IS NULL", "N IN (1, 2)"])
CONDITIONS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("NOT ({})".format, inner)
        | st.builds("{} {} {}".format, inner, st.sampled_from(["AND", "OR"]), inner)
    ),
    max_leaves=4,
)


@given(CONDITIONS, st.lists(st.none() | st.sampled_from([0.0, 1.0, 2.0, 3.0]), min_size=1))
def test_checks_select_what_the_sql_does(text, values):
    frame = pl.DataFrame({"N": values}, schema={"N": pl.Float64})
    found = [c for part in conjuncts(text) for c in checks(part, frame, MAPPING)]
    theirs = selected(frame.to_pandas(), [(c.variable, c.comparator, c.values) for c in found])
    assert list(theirs) == meets(frame, text).to_list()
