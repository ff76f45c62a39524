"""The findings builders on a few records of one subject. Expected values are model-labelled."""

import polars as pl
import pytest

from adam.errors import AdamError
from tests.small import table


def lb(text, **constants):
    frame = table(text)
    filled = {"USUBJID": "A", "LBTESTCD": "ALT", "LBSTRESU": "U/L"} | constants
    frame = frame.with_columns(
        pl.lit(value).alias(name) for name, value in filled.items() if name not in frame.columns
    )
    if "VISITNUM" in frame.columns:
        frame = frame.with_columns(VISIT="V" + pl.col("VISITNUM").cast(pl.Int32).cast(pl.String))
    return frame


def adlb(made, data, spec=""):
    return made(LB=data, adlb="builder: adlb\n" + spec)["ADLB"]


SERIES = lb("""
    VISITNUM | LBDTC            | LBSTRESN
    1        | 2014-06-01       | 12
    2        | 2014-06-10T07:30 | 9
    2        | 2014-06-10T09:00 | 20
    3        | 2014-06-17       | 0.9
""")
TIED = lb("VISITNUM|LBDTC|LBSTRESN\n1|2014-06-01|10\n1|2014-06-01|14\n2|2014-06-17|18")


def test_baseline_change_and_a_criterion_on_its_threshold(made):
    found = adlb(made, SERIES, "criteria: {CRIT1: {label: Fall, when: PCHG <= -90}}")
    assert found.select("ADY", "ABLFL", "BASE", "CHG", "CRIT1FL").rows() == [
        (-9, None, 9, None, None),
        (1, "Y", 9, None, None),
        (1, None, 9, 11, "N"),
        (8, None, 9, -8.1, "Y"),
    ]


def test_percent_change_from_zero_is_missing(made):
    found = adlb(made, lb("VISITNUM|LBDTC|LBSTRESN\n1|2014-06-01|0\n2|2014-06-17|5"))
    assert found.select("CHG", "PCHG").row(1) == (5, None)


def test_an_untimed_record_after_the_dose_is_no_baseline(made):
    data = lb("VISITNUM|LBDTC|LBTPT|LBTPTNUM|LBSTRESN\n1|2014-06-10|PRE-DOSE|1|5\n1|2014-06-10|2 HOURS|2|8")
    assert adlb(made, data).select("ABLFL", "CHG").rows() == [("Y", None), (None, 3)]


def test_tied_baselines_are_an_error_that_shows_them(made):
    with pytest.raises(AdamError, match="1 subject has more than one baseline for ALT") as caught:
        adlb(made, TIED)
    assert caught.value.problems[0].records["LBSEQ"].to_list() == [1, 2]


def test_the_spec_can_settle_a_tie(made):
    found = adlb(made, TIED, "baseline: {ties: mean, visit: Baseline}")
    assert found.filter(ABLFL="Y").select("AVAL", "DTYPE", "SRCRECS", "AVISIT", "ADY").rows() == [
        (12, "AVERAGE", "LB 1-2", "Baseline", -9)
    ]
    assert found["CHG"].drop_nulls().to_list() == [6]
    ordered = "baseline: {order: [ADT, LBSEQ]}"
    assert adlb(made, TIED, ordered)["BASE"].to_list() == [14] * 3


def test_an_average_replaces_its_records_and_is_judged_afresh(made):
    spec = (
        "records: [{add: average, by: VISITNUM, at_least: 2}]\nnormal_ranges: {ALT: {below: 11, above: 13}}"
    )
    found = adlb(made, TIED, spec)
    assert found.select("AVAL", "ANRIND", "ABLFL", "ANL01FL", "BNRIND").rows() == [
        (10, "LOW", None, None, "NORMAL"),
        (14, "HIGH", None, None, "NORMAL"),
        (12, "NORMAL", "Y", "Y", "NORMAL"),
        (18, "HIGH", None, "Y", "NORMAL"),
    ]


def test_windows_locf_and_extremes(made):
    spec = """
windows:
  Week 1: {number: 1, target: 3, low: 1, high: 10}
  Week 2: {number: 2, target: 15, low: 11}
baseline: {visit: Baseline}
records:
  - {add: locf, where: ANL01FL = 'Y', visits: [Week 1, Week 2]}
  - {add: last, where: APOBLFL = 'Y', order: AVAL, dtype: MAXIMUM, visit: Highest, visit_number: 9}
"""
    found = adlb(made, SERIES, spec).filter(ANL01FL="Y").sort("AVISITN")
    assert found.select("AVISIT", "AVAL", "CHG", "DTYPE", "LBSEQ").rows() == [
        ("Baseline", 9, None, None, 2),
        ("Week 1", 20, 11, None, 3),
        ("Week 2", 20, 11, "LOCF", 3),
        ("Highest", 20, 11, "MAXIMUM", 3),
    ]


def test_a_baseline_carried_forward_has_no_change_and_is_no_baseline(made):
    spec = (
        "windows: {Base: {number: 0, target: 1, high: 1}, Week 1: {number: 1, target: 8, low: "
        "2}}\nrecords: [{add: locf, visits: Week 1}]"
    )
    found = adlb(made, SERIES.head(1), spec)
    assert found.select("AVISIT", "ABLFL", "CHG", "AWTDIFF").rows() == [
        ("Base", "Y", None, 9),
        ("Week 1", None, 0, 16),
    ]


def test_several_baselines(made):
    spec = "baseline:\n  types: {Early: VISITNUM <> 2, Late: VISITNUM >= 2}"
    found = adlb(made, SERIES, spec).filter(VISITNUM=3)
    assert found.select("BASETYPE", "BASE").rows() == [("Early", 12), ("Late", 9)]


def test_results_outside_the_limits(made):
    data = lb("LBTESTCD|LBSTRESC|LBSTRESN|LBLLOQ\nA|<0.05||\nB|>5.0||\nC|<3||\nD|BLQ||4\nE|1|1|4")
    spec = (
        "limits:\n  - {where: PARAMCD >= 'D', below: half_limit}\n  - {below: last_decimal, above: "
        "last_decimal}"
    )
    assert adlb(made, data, spec).select("AVAL", "LOQIND", "LOQIMPFL").rows() == [
        (0.04, "BELOW", "Y"),
        (5.1, "ABOVE", "Y"),
        (2, "BELOW", "Y"),
        (2, "BELOW", "Y"),
        (1, "BELOW", None),
    ]
    with pytest.raises(AdamError, match="not known"):
        adlb(made, data.drop("LBLLOQ"), spec)


PANEL = lb("""
    LBTESTCD | VISITNUM | LBDTC      | LBSTRESN | LBSTNRHI
    ALT      | 1        | 2014-06-01 | 20       | 40
    AST      | 1        | 2014-06-01 | 30       | 40
    ALT      | 2        | 2014-06-17 | 120      | 40
    AST      | 2        | 2014-06-17 | 60       | 40
    ALT      | 3        | 2014-06-24 | 201      | 40
""")


def test_computed_parameters_have_their_own_baseline_and_sources(made):
    spec = """
parameters:
  RATIO: {label: Ratio, sql: AST / ALT, incomplete: keep}
  PEAK: {label: Peak, of: ALT, by: [], summary: MAX(CHG)}
  HIGH: {label: Ever high, of: [ALT, AST], by: [], summary: MAX(R2ANRHI) > 5}
"""
    found = adlb(made, PANEL, spec).filter(pl.col("LBSEQ").is_null())
    assert found.select("PARAMCD", "AVAL", "AVALC", "CHG", "AVISIT", "ANRHI", "SRCRECS").rows() == [
        ("HIGH", None, "Y", None, None, None, "LB 1-5"),
        ("PEAK", 181, None, None, None, None, "LB 1, 3, 5"),
        ("RATIO", 1.5, None, None, "V1", None, "LB 1-2"),
        ("RATIO", 0.5, None, -1, "V2", None, "LB 3-4"),
        ("RATIO", None, None, None, "V3", None, "LB 5"),
    ]


def test_a_formula_takes_variables_too(made):
    data = lb("VISITNUM|LBDTC|LBSTRESN\n1|2014-06-01|79.578", LBTESTCD="CREAT", LBSTRESU="umol/L")
    spec = "parameters:\n  GFR: {label: eGFR, formula: egfr, inputs: {creatinine: CREAT, age: AGE, sex: SEX}}"
    assert adlb(made, data, spec)["AVAL"][1] == pytest.approx(142 * 0.9938**50)
    with pytest.raises(AdamError, match="CREAT is in mg/dL"):
        adlb(made, data.with_columns(LBSTRESU=pl.lit("mg/dL")), spec)


def test_concern_ranges(made):
    spec = "concern_ranges:\n  ALT: {unit: U/L, at_least: 3 * ANRHI}\n  AST: {above: 100, high_if: CHG >= 30}"
    assert adlb(made, PANEL, spec)["A1IND"].to_list() == ["NORMAL", "HIGH", "HIGH", "NORMAL", "HIGH"]


@pytest.mark.parametrize(
    ("criteria", "base", "grades"), [("ctcae4", 100, "113"), ("ctcae5", 20, "013"), ("ctcae5", 100, "101")]
)
def test_toxicity_grades(made, criteria, base, grades):
    data = PANEL.filter(LBTESTCD="ALT").with_columns(pl.col("LBSTRESN").replace(20, base))
    spec = f"toxicity: {{criteria: {criteria}, high: {{ALT: Alanine aminotransferase increased}}}}"
    assert "".join(adlb(made, data, spec)["ATOXGR"]) == grades


def test_hys_law(made):
    spec = (
        "hys_law: {transaminase: PARAMCD = 'ALT' AND R2ANRHI >= 3, bilirubin: PARAMCD = 'AST' AND AVAL > "
        "50, days: 7}"
    )
    assert adlb(made, PANEL, spec).filter(HYLAWFL="Y")["LBSEQ"].to_list() == [3, 4]


@pytest.mark.parametrize(
    ("change", "spec", "message"),
    [
        ({"LBSTRESU": ["U/L", "U/L", "ukat/L", "U/L", "U/L"]}, "", "ALT has more than one unit"),
        ({"LBCAT": ["A", "A", "B", "A", "A"]}, "", "ALT has more than one category"),
        ({}, "concern_ranges: {ALT: {unit: ukat/L, above: 2}}", "ALT is in U/L, but the spec expects ukat/L"),
        ({}, "concern_ranges: {ALAT: {above: 2}}", "no parameter ALAT\n  Did you mean ALT"),
        ({}, "parameters: {ALT: {where: VISITNUM = 1}}", "2 records fall under no parameter"),
        ({}, "parameters: {AST: {label: x, sql: ALT * 2}}", "the source has it too"),
        ({}, "parameters: {X: {label: x, sql: AST / ALT, by: []}}", "several values of one parameter"),
        ({}, "baseline: {where: VISITN = 1}", "no variable VISITN"),
        ({}, "baseline: {last_before: TRTSTDT}", "no variable TRTSTDT"),
        ({}, "toxicity: {criteria: ctcae5, low: {ALT: Hypoalbuminemia}}", "expects g/L"),
    ],
)
def test_what_would_be_silently_wrong_stops_the_build(made, change, spec, message):
    with pytest.raises(AdamError, match=message):
        adlb(made, PANEL.with_columns(pl.Series(name, values) for name, values in change.items()), spec)


def test_sources_from_two_domains(made):
    qs = "USUBJID|QSTESTCD|QSSTRESN|QSDTC|VISITNUM|VISIT\nA|PAIN|8|2014-06-01|1|V1\nA|PAIN|2|2014-06-17|2|V2"
    spec = (
        "builder: adeff\nsource: [QS, {from: LB, where: LBTESTCD = 'AST'}]\ncriteria: {CRIT1: {label: "
        "Half, parameter: PAIN, when: PCHG <= -50}}"
    )
    found = made(LB=PANEL, QS=qs, adeff=spec)["ADEFF"]
    assert found.select("PARAMCD", "CHG", "LBSEQ", "QSSEQ", "CRIT1FN").rows() == [
        ("AST", None, 2, None, None),
        ("AST", 30, 4, None, None),
        ("PAIN", None, None, 1, None),
        ("PAIN", -6, None, 2, 1),
    ]


def test_percent_of_baseline(made):
    assert made(LB=PANEL, adpd="builder: adpd\nsource: LB")["ADPD"]["PBASE"].to_list() == pytest.approx(
        [100, 600, 1005, 100, 200]
    )


def test_exposure(made):
    spec = (
        "builder: adex\nparameters:\n  DOSE: {label: Dose, value: EXDOSE * NDOSES}\n  TDOSE: {label: "
        "Total, of: DOSE, by: [], summary: SUM(AVAL)}"
    )
    ex = """
        USUBJID | EXTRT | EXDOSE | EXDOSFRQ | EXSTDTC    | EXENDTC
        B       | D     | 10     | BID      | 2014-06-10 | 2014-06-11
        B       | D     | 5      | QD       | 2014-06-12 | 2014-06-14
    """
    found = made(EX=ex, adex=spec)["ADEX"]
    assert found.select("PARAMCD", "AVAL", "ASTDY", "AENDY").rows() == [
        ("DOSE", 40, 1, 2),
        ("DOSE", 15, 3, 5),
        ("TDOSE", 55, 1, 5),
    ]
