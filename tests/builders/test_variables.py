"""The ways to derive a variable, and the errors for getting one wrong."""

import pyreadstat
import pytest

from adam.errors import AdamError

VS = """
USUBJID | VSTESTCD | VSSTRESN | VSDTC
A       | WEIGHT   | 80       | 2014-06-01
A       | WEIGHT   | 81       | 2014-06-09
A       | WEIGHT   | 85       | 2014-06-20
"""


def adsl(*lines, head=""):
    return f"builder: adsl\n{head}variables:\n" + "".join(f"  {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("sql: AGE / 10", [5, 7]),
        ("when: AGE > 60, otherwise: N", ["N", "Y"]),
        ("categories: {Young: AGE < 60, Old: AGE < 90}", ["Young", "Old"]),
        ("map: {from: SEX, values: {M: 1, F: 2}}", [1, 2]),
        ("map: {from: SEX, values: {M: '01'}}, otherwise: '02'", ["01", "02"]),
        ("map: {from: AGE, values: {50.0: a, 70: null}}", ["a", None]),
        ("sql: AGE, only: SEX = 'F', type: text", [None, "70"]),
        ("study_day: TRTEDT", [10, 10]),
        ("age: {birth: \"DATE '1964-06-11'\", on: TRTSDT}", [49, 49]),
        ("lookup: {from: VS}", ["Y", None]),
        ("lookup: {from: VS, summary: SUM(VSSTRESN)}, otherwise: 0", [246, 0]),
        ("lookup: {from: VS, match: VSDT <= OWN_TRTSDT, last: VSDTC, value: VSSTRESN}", [81, None]),
        ("lookup: {from: VS, first: VSSTRESN DESC, value: VSDT - OWN_TRTSDT}", [10, None]),
        ("lookup: {from: ADSL, by: [], summary: AVG(AGE)}", [60, 60]),
        ("function: decades, inputs: AGE", [5, 7]),
        ("function: weighed, datasets: VS", ["true", "false"]),
    ],
)
def test_derivations(made, rule, expected):
    code = """
        import polars as pl
        def decades(adsl): return pl.col("AGE") // 10
        def weighed(adsl, vs):
            return adsl.reverse().with_columns(X=pl.col("USUBJID").is_in(vs["USUBJID"].implode()).cast(str))
    """
    assert made(VS=VS, adsl=adsl(f"X: {{label: X, {rule}}}"), derive=code)["ADSL"]["X"].to_list() == expected


def test_order_is_free_and_a_rule_may_read_its_own_name(made):
    spec = adsl(
        "X: {label: X, sql: _HALF + AGE}", "_HALF: AGE / 2", "AGE: AGE + 10", "TRTDURD: {only: SEX = 'F'}"
    )
    found = made(adsl=spec)["ADSL"]
    assert found.select("AGE", "X", "TRTDURD").rows() == [(60, 90, None), (80, 120, 10)]
    assert "_HALF" not in found.columns


def test_labels_formats_and_codelists_reach_other_datasets(made, tmp_path):
    spec = adsl(
        "TRT01A: {codelist: [Placebo, Drug]}",
        "GRP: {label: Group, sql: SEX, length: 7}",
        "AGE: {format: '5.1'}",
    )
    found = made(
        adsl=spec, study="core: [GRP, AGE]", AE="USUBJID|AETERM|AESTDTC\nB|a|2014-06-11", adae="builder: adae"
    )
    assert found["ADAE"].select("GRP", "TRTAN").rows() == [("F", 2)]
    _, subjects = pyreadstat.read_xport(str(tmp_path / "adam" / "adsl.xpt"))
    _, events = pyreadstat.read_xport(str(tmp_path / "adam" / "adae.xpt"))
    assert subjects.variable_storage_width["GRP"] == 7
    assert events.column_names_to_labels["GRP"] == "Group"
    assert (events.original_variable_types["AGE"], events.original_variable_types["ASTDT"]) == (
        "5.1",
        "DATE9.",
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("X: {label: X, sql: AGGE}", "no variable AGGE\n  Did you mean AGE"),
        ("X: {label: X, lookup: {from: VZ}}", "there is no VZ"),
        ("X: {label: X, lookup: {from: VS, value: VSSTRESN}}", "would multiply rows.*\n.*USUBJID +VSSEQ"),
        ("X: {label: X, lookup: {from: VS, summary: VSSTRESN}}", "not an aggregate"),
        ("X: {label: X, map: {from: SEX, values: {M: 1}}}", "no entry.*\n.*\n  B +F"),
        ("X: {label: X, sql: SEX, type: float}", "numeric, but these values are not"),
        ("X: {label: X, sql: AGE > 1}", "use `when`"),
        ("X: {label: X, sql: AGE / 3, type: integer}", "not a whole number on 2 records"),
        ("X: {label: X, when: AGE > 60, required: true}", "required, but missing on 1 record\n.*\n  S +A"),
        ("SEX: {codelist: [M]}", "not in its codelist on 1 record\n.*\n  S +B +F"),
        ("X: AGE + 1", "X has no label"),
        ("X: {label: X, function: nothing}", "no function nothing"),
        ("_UNUSED: AGGE", "no variable AGGE"),
    ],
)
def test_a_mistake_is_reported_at_its_line(made, line, message):
    with pytest.raises(AdamError, match=message) as caught:
        made(VS=VS, adsl=adsl(line), derive="x = 1")
    assert caught.value.where.endswith("adsl.yaml:3")


def test_every_mistake_is_reported_in_one_run(made):
    with pytest.raises(AdamError) as caught:
        made(adsl=adsl("X: {label: X, sql: P}", "Y: {label: Y, sql: Q}"))
    assert [problem.message for problem in caught.value.problems] == [
        "ADSL has no variable P",
        "ADSL has no variable Q",
    ]


def test_a_failure_in_derive_py_names_its_line(made):
    with pytest.raises(AdamError, match=r"derive.py:2: broken failed: ZeroDivisionError"):
        made(adsl=adsl("X: {label: X, function: broken}"), derive="def broken(adsl):\n    return 1 / 0\n")


def test_circles(made):
    with pytest.raises(AdamError, match="X -> Y -> X"):
        made(adsl=adsl("X: {label: X, sql: Y}", "Y: {label: Y, sql: X}"))
    with pytest.raises(AdamError, match="ADSL -> ADVS -> ADSL"):
        made(VS=VS, adsl=adsl("X: {label: X, lookup: {from: ADVS}}"), advs="builder: advs")


def test_keys_must_be_unique(made):
    with pytest.raises(AdamError, match="keys USUBJID, PARAMCD are not unique"):
        made(VS=VS, advs="builder: advs\nkeys: [USUBJID, PARAMCD]")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"X: {{label: {'x' * 41}, sql: AGE}}", "40"),
        ("TOOLONGNAME: {label: X, sql: AGE}", "TOOLONGNAME"),
        ("ARM: {length: 5}", "ARM"),
    ],
)
def test_nothing_is_cut_short(made, line, message):
    with pytest.raises(AdamError, match=message):
        made(adsl=adsl(line))
