"""Findings whose steps meet each other, or data, in ways that could give a wrong value unseen.

Expected values are model-labelled, worked from the rules in docs/builders.md.
"""

import pytest

from adam.build import build
from adam.errors import AdamError


def lb(*rows):
    head = "USUBJID|LBSTRESU|LBSTNRLO|LBSTNRHI|LBTESTCD|LBSTRESN|VISITNUM|VISIT|LBDTC\n"
    return head + "\n".join(f"A|U/L|5|40|{row}" for row in rows)


LB = lb(
    "ALT|10|1|Screen|2014-06-01",
    "ALT|20|2|Day 1|2014-06-10T07:00",
    "ALT|50|3|Week 1|2014-06-17",
    "ALT|70|4|Week 2|2014-06-24",
)
ADLB = "builder: adlb\n"
LOCF = "records: [{add: locf, where: ANL01FL = 'Y', visits: [Week 2]}]"


def notes(folder):
    return "\n".join(build(folder / "spec", out=folder / "adam", force=True).notes)


def test_an_average_over_visits_can_be_the_baseline(made):
    step = "records: [{add: average, by: USUBJID, where: ADY <= 1, visit: Baseline, visit_number: 0}]"
    adlb = made(LB=LB, adlb=ADLB + step)["ADLB"]
    assert adlb.filter(ABLFL="Y").select("DTYPE", "AVAL").rows() == [("AVERAGE", 15)]
    assert adlb["CHG"].drop_nulls().to_list() == [35, 55]


def test_an_imputed_dose_time_does_not_decide_the_baseline(made):
    ex = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|DRUG|10|2014-06-10"
    data = made(EX=ex, LB=LB, adlb=ADLB, adsl="builder: adsl\nvariables: {TRTSDT: {date: {time: first}}}")
    assert data["ADSL"]["TRTSTMF"][0] == "H"
    assert data["ADLB"].filter(ABLFL="Y")["AVAL"].to_list() == [20]


def test_what_a_formula_reads_does_not_describe_its_result(made):
    spec = "parameters: {ULN: {label: x, sql: ALT / ANRHI}, FOLD: {label: y, sql: ALT / BASE}}"
    adlb = made(LB=LB, adlb=ADLB + spec)["ADLB"]
    assert adlb.filter(PARAMCD="ULN")["ANRIND"].to_list() == [None] * 4
    assert adlb.filter(PARAMCD="FOLD")["CHG"].to_list() == [None, None, 1.5, 2.5]


def test_a_flag_set_on_one_parameter_leaves_the_others_to_their_rule(made):
    spec = """
parameters: {PEAK: {label: x, of: ALT, by: [], summary: MAX(AVAL), set: {ANL01FL: "'Y'"}}}
records: [{add: average, by: VISITNUM, where: PARAMCD = 'ALT'}]"""
    source = lb("ALT|50|3|Week 1|2014-06-17T07:00", "ALT|70|3|Week 1|2014-06-17T07:05")
    flagged = made(LB=source, adlb=ADLB + spec)["ADLB"].filter(ANL01FL="Y")
    assert flagged.select("PARAMCD", "AVAL").rows() == [("ALT", 60), ("PEAK", 70)]


def test_a_visit_of_the_studys_own_has_its_own_number(made):
    spec = "variables: {AVISIT: {categories: {Before: ADY <= 1, After: ADY > 1}}}"
    assert made(LB=LB, adlb=ADLB + spec)["ADLB"]["AVISITN"].to_list() == [1, 1, 2, 2]


def test_a_partial_date_that_is_wholly_before_the_dose(made):
    source = lb("ALT|10|1|Screen|2014-05", "ALT|50|3|Week 1|2014-06-17")
    assert made(LB=source, adlb=ADLB)["ADLB"]["CHG"].to_list() == [None, 40]


@pytest.mark.parametrize("point", ["HOUR 2", "+2H", "2 H POST-DOSE (PRE-MEAL)", "AFTER STUDY DRUG"])
def test_an_untimed_result_after_the_dose_is_no_baseline(made, point):
    source = f"""USUBJID|LBTESTCD|LBSTRESN|VISITNUM|VISIT|LBDTC|LBTPT|LBTPTNUM
        A|ALT|10|2|Day 1|2014-06-10|PREDOSE|1
        A|ALT|30|2|Day 1|2014-06-10|{point}|2"""
    assert made(LB=source, adlb=ADLB)["ADLB"]["CHG"].to_list() == [None, 20]


def test_text_yields_to_an_earlier_number_as_baseline(made, tmp_path):
    source = """USUBJID|LBTESTCD|LBSTRESN|LBSTRESC|VISITNUM|VISIT|LBDTC
        A|K|4|4|1|Screen|2014-06-01
        A|K||HEMOLYZED|2|Day 1|2014-06-09
        A|K|5|5|3|Week 1|2014-06-17
        B|K|4|4|1|Screen|2014-06-01
        B|K||<1|2|Day 1|2014-06-09"""
    adlb = made(LB=source, adlb=ADLB)["ADLB"]
    assert adlb["ABLFL"].to_list() == ["Y", None, None, None, "Y"]
    assert adlb["CHG"].drop_nulls().to_list() == [1]
    assert [w.kind for w in build(tmp_path / "spec", out=tmp_path / "adam").warnings] == ["no-number"]


def test_locf_carries_the_baseline_and_not_what_it_replaced(made):
    source = lb("ALT|10|1|Screen|2014-06-01", "ALT|20|2|Day 1|2014-06-10", "AST|5|4|Week 2|2014-06-24")
    adlb = made(LB=source, adlb=ADLB + "baseline: {visit: Baseline}\n" + LOCF)["ADLB"]
    assert adlb.filter(DTYPE="LOCF")["AVAL"].to_list() == [20]


def test_locf_skips_the_undosed_and_says_what_it_passed_over(made, tmp_path):
    source = """USUBJID|LBTESTCD|LBSTRESC|LBSTRESN|VISITNUM|VISIT|LBDTC
        A|R|POS||3|Week 1|2014-06-17
        A|R|NEG||99|Withdrawal|2014-06-19
        A|Q|NEG||4|Week 2|2014-06-24
        B|R|NEG||1|Screen|2014-06-01"""
    ex = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|DRUG|10|2014-06-10"
    adlb = made(EX=ex, LB=source, adlb=ADLB + LOCF)["ADLB"]
    assert adlb.filter(DTYPE="LOCF").select("USUBJID", "AVALC").rows() == [("A", "POS")]
    assert "1 results at Withdrawal are not carried" in notes(tmp_path)


def test_groups_that_lack_an_input_are_counted(made, tmp_path):
    source = LB + "\nA|U/L|5|40|AST|25|3|Week 1|2014-06-17"
    adlb = made(LB=source, adlb=ADLB + "parameters: {RATIO: {label: x, sql: AST / ALT}}")["ADLB"]
    assert adlb.filter(PARAMCD="RATIO")["AVAL"].to_list() == [0.5]
    assert "RATIO is not computed for 3 groups" in notes(tmp_path)


def test_where_reads_the_flags_of_an_adam_source(made):
    second = "builder: adeff\nsource: ADLB\nwhere: ABLFL = 'Y' OR APOBLFL = 'Y'"
    data = made(LB=LB, adlb=ADLB + "baseline: {where: VISITNUM = 1}", adx=second)
    assert data["ADX"]["AVAL"].to_list() == [10, 50, 70]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("parameters: {ALT: {value: LBSTRESN / 60, unit: ukat/L}}", "not the source's normal range"),
        ("parameters: {PEAK: {label: x, of: ALT, summary: MAX(AVAL)}}", "summary needs `by`"),
        ("variables: {X: {label: x, lookup: {from: LB, value: MAX(LBSTRESN)}}}", "over all subjects"),
        ("variables: {X: {label: x, when: 50 <= AGE < 65}}", "a condition is compared with a number"),
        ("variables: {X: {label: x, when: SEX = ' '}}", "IS \\[NOT\\] NULL"),
        ("variables: {X: {label: x, when: AVAL <> NULL}}", "IS \\[NOT\\] NULL"),
        ("variables: {X: {label: x, when: \"SEX IN ('M', '')\"}}", "IS \\[NOT\\] NULL"),
        ("variables: {X: {label: x, when: AVAL GT 1}}", "Compare with ="),
        ("variables: {X: {label: Weight, kg, sql: AVAL}}", "Quote text that holds a comma"),
        ("variables: {chg: {only: ADY > 8}}", "write CHG"),
        ("on_treatment: {days_after: 30}", "until: TRTEDT"),
    ],
)
def test_a_spec_that_would_mislead_is_refused(made, spec, message):
    with pytest.raises(AdamError, match=message):
        made(LB=LB, adlb=ADLB + spec)
