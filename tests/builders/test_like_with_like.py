"""Units, positions, periods and complete sums. Expected values are model-labelled, from docs/builders.md."""

import json

import pytest

from adam.errors import AdamError

HEIGHTS = """USUBJID|VSTESTCD|VSSTRESN|VSSTRESU|VISITNUM|VSDTC
    A|HEIGHT|70|in|1|2014-06-01
    A|WEIGHT|70|kg|1|2014-06-01
    B|HEIGHT|170|cm|1|2014-06-01"""
HEIGHT = """builder: adsl
variables:
  _H: {lookup: {from: VS, where: VSTESTCD = 'HEIGHT', value: VSSTRESN}}
  HEIGHTBL: ROUND(_H, 1)
"""
LB = """USUBJID|LBTESTCD|LBSTRESN|LBSTRESU|VISITNUM|LBDTC
    A|CHOL|200|mg/dL|1|2014-06-01
    A|HDL|1.2|mmol/L|1|2014-06-01
    A|CREAT|80|umol/L|1|2014-06-01"""
DOSES = "USUBJID|EXTRT|EXDOSE|EXDOSU|EXSTDTC\nA|X|500|mg|2014-06-10\nA|X|1|g|2014-06-11"
MONTHS = "USUBJID|ARM|AGE|AGEU|SEX\nA|Drug|70|MONTHS|F\nB|Drug|70|YEARS|F"
BMI = "{label: x, formula: bmi, inputs: {weight: WEIGHT, height: HEIGHTBL}}"
EGFR = "{label: x, formula: egfr, inputs: {creatinine: CREAT, age: AGE, sex: SEX}}"


def computed(builder, parameter):
    return f"builder: {builder}\nparameters: {{NEW: {parameter}}}"


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (
            {"VS": HEIGHTS, "adsl": HEIGHT, "advs": computed("advs", BMI) + "\nwhere: VSTESTCD = 'WEIGHT'"},
            "HEIGHTBL is in in, but",
        ),
        ({"VS": HEIGHTS, "adsl": f"{HEIGHT}  WEIGHTBL: 70\nadd: BMIBL"}, "BMIBL needs HEIGHTBL in cm"),
        ({"LB": LB, "adlb": computed("adlb", "{label: x, sql: CHOL - HDL}")}, "mg/dL and mmol/L"),
        (
            {"LB": LB, "adlb": computed("adlb", "{label: x, of: [CHOL, HDL], by: [], summary: MAX(AVAL)}")},
            "across units",
        ),
        ({"LB": LB, "DM": MONTHS, "adlb": computed("adlb", EGFR)}, "Use AAGE"),
        (
            {
                "EX": DOSES,
                "adsl": "builder: adsl\nvariables: {_T: {lookup: {from: EX, summary: SUM(EXDOSE)}}}",
            },
            "g, mg",
        ),
        (
            {
                "EX": DOSES,
                "adex": "builder: adex\nparameters: {D: {value: EXDOSE}, "
                "T: {label: x, of: D, by: [], summary: SUM(AVAL)}}",
            },
            "g, mg",
        ),
    ],
)
def test_nothing_is_combined_across_units(made, parts, message):
    with pytest.raises(AdamError, match=message):
        made(**parts)


@pytest.mark.parametrize(
    "parts",
    [
        {"VS": HEIGHTS, "adsl": HEIGHT},
        {"DM": MONTHS, "adsl": "builder: adsl\nvariables: {AGEGR1: {categories: {Old: AGE >= 65}}}"},
        {"LB": f"{LB}\nA|CREAT|2.4||2|2014-06-20", "adlb": "builder: adlb"},
        {"LB": LB, "adlb": "builder: adlb\nparameters: {HDL: {value: LBSTRESN / 38.67, unit: mmol/L}}"},
    ],
)
def test_units_in_doubt_are_a_warning(made, warned, parts):
    made(**parts)
    assert warned() == {"mixed-units"}


def test_a_rule_that_reads_the_unit_converts(made, warned):
    value = "CASE LBSTRESU WHEN 'mg/dL' THEN LBSTRESN / 40 ELSE LBSTRESN END"
    spec = f'builder: adlb\nparameters: {{CHOL: {{value: "{value}", unit: mmol/L}}, '
    spec += "NEW: {label: x, sql: CHOL - HDL}}"
    adlb = made(LB=f"{LB}\nA|CHOL|4|mmol/L|2|2014-06-20", adlb=spec)["ADLB"]
    assert adlb.filter(PARAMCD="CHOL")["AVAL"].to_list() == [5, 4]
    assert (adlb.filter(PARAMCD="NEW").select("AVAL", "AVALU").rows(), warned()) == ([(3.8, "mmol/L")], set())


def test_a_formula_pairs_results_of_one_position(made):
    rows = [
        f"A|{test}|{position}|{value + change}|mmHg|{visit}|{day}"
        for visit, day, change in ((1, "2014-06-01", 0), (2, "2014-06-20", 3))
        for position, values in (("SUPINE", (120, 90)), ("STANDING", (90, 60)))
        for test, value in zip(("S", "D"), values, strict=True)
    ]
    vs = "USUBJID|VSTESTCD|VSPOS|VSSTRESN|VSSTRESU|VISITNUM|VSDTC\n" + "\n".join(rows)
    spec = computed("advs", "{label: x, formula: map, inputs: {systolic: S, diastolic: D}}")
    found = made(VS=vs, advs=spec)["ADVS"].filter(PARAMCD="NEW", APOBLFL="Y", ANL01FL="Y")
    assert found.select("BASETYPE", "BASE", "CHG").rows() == [("STANDING", 70, 3), ("SUPINE", 100, 3)]


def test_unscheduled_visits_with_one_number_are_averaged_apart(made, warned):
    rows = [("2014-06-08", 398), ("2014-06-08", 402), ("2014-07-01", 508), ("2014-07-01", 512)]
    eg = "USUBJID|EGTESTCD|VISITNUM|VISIT|EGDTC|EGSTRESN\n" + "\n".join(
        f"A|QT|99|UNSCHEDULED|{d}|{v}" for d, v in rows
    )
    adeg = made(EG=eg, adeg="builder: adeg\nrecords: {add: average, by: VISITNUM}")["ADEG"]
    assert (adeg.filter(DTYPE="AVERAGE").select("AVAL", "CHG").rows(), warned()) == (
        [(400, None), (510, 110)],
        set(),
    )


def test_averages_and_locf_stay_within_a_period(made):
    ex = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|X|1|2014-06-10\nA|Y|1|2014-07-10"
    rows = [
        "1|Day 2|2014-06-11|10",
        "2|Day 3|2014-06-12|20",
        "1|Day 2|2014-07-11|30",
        "1|Day 2|2014-07-11|50",
    ]
    vs = "USUBJID|VSTESTCD|VISITNUM|VISIT|VSDTC|VSSTRESN\n" + "\n".join(f"A|HR|{row}" for row in rows)
    vs += "\nB|HR|2|Day 3|2014-07-12|1"
    steps = "records: [{add: average, by: AVISITN}, {add: locf, where: ANL01FL = 'Y', visits: Day 3}]"
    parts = {
        "EX": f"{ex}\nB|X|1|2014-06-10\nB|Y|1|2014-07-10",
        "adsl": "builder: adsl\nperiods: [EXSEQ = 1, EXSEQ = 2]",
    }
    advs = made(**parts, VS=vs, advs=f"builder: advs\nbaseline: null\n{steps}")["ADVS"].filter(
        USUBJID="A", ANL01FL="Y"
    )
    assert advs.select("APERIOD", "AVISITN", "AVAL").rows() == [
        (1, 1, 10),
        (1, 2, 20),
        (2, 1, 40),
        (2, 2, 40),
    ]


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        (["T1|R1|1|30", "T2|R1|1|20", "T2|R1|2|20"], "incomplete-summary"),
        (["T1|R1|1|30", "U1|R2|1|32"], "repeated-input"),
    ],
)
def test_a_sum_of_lesions_in_doubt(made, warned, rows, kind):
    tr = "USUBJID|TRTESTCD|TRLNKID|TREVALID|VISITNUM|TRSTRESN\n" + "\n".join(f"A|D|{row}" for row in rows)
    total = "{label: x, of: D, by: VISITNUM, summary: SUM(AVAL)}"
    made(TR=tr, adtr=f"{computed('findings', total)}\nlabel: x\nsource: TR\nbaseline: null")
    assert warned() == {kind}


def test_a_qualitative_result_is_analysed_and_strange_text_is_not(made, warned):
    rows = ["30|30|1|2014-06-01", "|NEGATIVE|2|2014-06-05", "|MISLABELLED|3|2014-06-20", "|QNS|4|2014-06-21"]
    lb = "USUBJID|LBTESTCD|LBSTRESN|LBSTRESC|VISITNUM|LBDTC\n" + "\n".join(f"A|P|{row}" for row in rows)
    adlb = made(LB=lb, adlb="builder: adlb")["ADLB"]
    assert (adlb["BASEC"][0], adlb["ANL01FL"].to_list()) == ("NEGATIVE", ["Y", "Y", None, None])
    assert warned() == {"text-not-analysed"}


def test_what_a_source_sets_outranks_the_standard(made):
    spec = "builder: adlb\nsource: {from: LB, set: {AVISIT: \"'Only'\", AVISITN: 7, AVAL: LBSTRESN * 2}}"
    assert made(LB=LB, adlb=spec)["ADLB"].select("AVISIT", "AVISITN", "AVAL").row(0) == ("Only", 7, 400)


def test_the_review_accounts_for_records_and_keeps_text_as_text(made, tmp_path):
    lb = (
        LB.replace("CREAT|80|umol/L", "CREAT|80|<b>")
        + "\nA|CREAT|2||2|2014-06-20\nA|<script>|1||1|2014-06-20"
    )
    spec = "builder: adlb\nwhere: LBTESTCD <> 'HDL'\nrecords: {add: copy, where: PARAMCD = 'CHOL', dtype: X}"
    made(LB=lb, adlb=spec)
    steps = json.loads((tmp_path / "adam" / "manifest.json").read_text())["datasets"]["ADLB"]["review"][
        "steps"
    ]
    assert steps == [["Read from LB", 5], ["Left out by `where`", -1], ["Added by `add: copy`", 1]]
    page = (tmp_path / "adam" / "review.html").read_text()
    assert "ADLB/mixed-units" in page and "&lt;script&gt;" in page and "<script>" not in page


def test_what_a_source_sets_outranks_an_amended_date(made):
    spec = """builder: adae
source: {from: AE, set: {ASTDT: "DATE '2014-06-02'"}}
variables: {ASTDT: {date: {impute: day, not_before: TRTSDT}}}"""
    adae = made(AE="USUBJID|AESTDTC\nA|2014-06", adae=spec)["ADAE"]
    assert (adae["ASTDT"][0].day, adae["TRTEMFL"][0]) == (2, None)


def test_a_summary_over_all_visits_is_no_undated_result(made, warned):
    peak = "{label: x, of: HDL, by: [], summary: MAX(AVAL), set: {AVISIT: \"'Overall'\", AVISITN: '99'}}"
    lb = LB.replace("LBDTC", "LBDTC|VISIT").replace("-01", "-01|Day 1")
    adlb = made(LB=lb, adlb=computed("adlb", peak) + "\nvariables: {AVISIT: UPPER(AVISIT)}")["ADLB"]
    assert (adlb.filter(PARAMCD="NEW")["AVISITN"].to_list(), warned()) == ([99], set())


def test_one_retake_at_another_site_makes_no_series(made, warned):
    rows = ["A|ORAL|36|1|2014-06-01", "A|ORAL|37|2|2014-06-20T08:00", "A|EAR|37|2|2014-06-20T08:05"]
    rows += ["B|ORAL|36|1|2014-06-01", "B|EAR|39|2|2014-06-20"]
    vs = "VSTESTCD|USUBJID|VSLOC|VSSTRESN|VISITNUM|VSDTC\n" + "\n".join(f"TEMP|{row}" for row in rows)
    assert (made(VS=vs, advs="builder: advs")["ADVS"]["CHG"][-1], warned()) == (3, {"unlike-results"})


def test_locf_carries_each_time_point(made):
    rows = ["A|1|W1|PRE-DOSE|130", "A|1|W1|2 H|112", "B|2|W2|PRE-DOSE|1", "B|2|W2|2 H|1"]
    vs = "VSTESTCD|USUBJID|VISITNUM|VISIT|VSTPT|VSSTRESN\n" + "\n".join(f"S|{row}" for row in rows)
    spec = "builder: advs\nbaseline: null\nrecords: {add: locf, visits: W2}\nkeys: [USUBJID, AVISITN, ATPT]"
    advs = made(VS=vs, advs=spec)["ADVS"]
    assert advs.filter(DTYPE="LOCF").select("ATPT", "AVAL").rows() == [("2 H", 112), ("PRE-DOSE", 130)]


def test_the_reason_for_no_result_is_no_result_of_a_test_in_words(made):
    lb = "USUBJID|LBTESTCD|LBSTRESC|LBDTC\nA|P|NEGATIVE|2014-06-01\nA|P|SPECIMEN BEYOND STABILITY|2014-06-09"
    assert made(LB=lb, adlb="builder: adlb")["ADLB"]["BASEC"][0] == "NEGATIVE"


def test_a_first_or_last_record_with_no_result_is_a_warning(made, warned):
    lb = f"{LB}\nA|HDL|||2|2014-06-20"
    made(LB=lb, adlb="builder: adlb\nrecords: {add: first, order: AVAL, dtype: MINIMUM}")
    assert warned() == {"empty-record-chosen"}


TOTAL = "{label: x, of: X, by: [VISITNUM], summary: SUM(AVAL), incomplete: drop}"


def parts(column, *rows):
    return f"USUBJID|LBTESTCD|VISITNUM|{column}|LBSTRESN\n" + "\n".join(f"A|X|{row}" for row in rows)


@pytest.mark.parametrize(
    ("lb", "sums", "kinds"),
    [
        (parts("LBLNKID", "1|T1|30", "1|T2|20", "2|T1.1|10", "2|T1.2|11", "2|T2|14"), [50, 35], set()),
        (parts("LBLNKID", "1|1.1|30", "1|1.2|20", "2|1.1|10"), [50], set()),
        (parts("LBLNKID", "1|T1|30", "2|T2|20"), [], {"incomplete-summary"}),
        (parts("LBTPT", "1|0-8 H|40", "1|8-24 H|60", "2|0-8 H|40"), [100, 40], {"incomplete-summary"}),
    ],
)
def test_a_sum_knows_its_lesions_and_time_points(made, warned, lb, sums, kinds):
    spec = computed("adlb", TOTAL) + "\nbaseline: null\nkeys: [USUBJID, PARAMCD, VISITNUM, LBSEQ]"
    assert (made(LB=lb, adlb=spec)["ADLB"].filter(PARAMCD="NEW")["AVAL"].to_list(), warned()) == (sums, kinds)


def test_a_conversion_does_not_hide_a_result_below_the_limit(made, warned):
    lb = "USUBJID|LBTESTCD|LBSTRESC|LBSTRESN|LBDTC\nA|HGB|11|11|2014-06-01\nA|HGB|<5||2014-06-20"
    made(LB=lb, adlb="builder: adlb\nparameters: {HGB: {value: LBSTRESN * 10}}")
    assert warned() == {"no-number"}


def test_a_bound_on_the_limit_of_the_range_is_outside_it(made, warned):
    rows = ["A|<0.3||0.3|2", "B|>2||0.3|2", "C|<1||0|5", "D|<=0.3||0.3|2"]
    lb = "USUBJID|LBTESTCD|LBSTRESC|LBSTRESN|LBSTNRLO|LBSTNRHI\nA|E|1|1|0|2\n" + "\n".join(
        f"A|{row}" for row in rows
    )
    adlb = made(LB=lb, adlb="builder: adlb\nbaseline: null\nlimits: {below: limit, above: limit}")["ADLB"]
    assert adlb.sort("PARAMCD")["ANRIND"].to_list() == ["LOW", "HIGH", "NORMAL", "NORMAL", "NORMAL"]


@pytest.mark.parametrize(("value", "kinds"), [(141.4, set()), (200, {"range-differs"})])
def test_the_range_indicator_is_compared_with_sdtms(made, warned, value, kinds):
    lb = f"USUBJID|LBTESTCD|LBSTRESN|LBSTNRHI|LBNRIND\nA|CREAT|{value}|141|NORMAL"
    adlb = made(LB=lb, adlb="builder: adlb\nbaseline: null")["ADLB"]
    assert (adlb["ANRIND"][0], warned()) == ("HIGH", kinds)


@pytest.mark.parametrize(("domain", "baseline"), [("EG", "NORMAL"), ("RS", "NOT EVALUABLE")])
def test_not_evaluable_is_a_result_only_of_a_response(made, domain, baseline):
    rows = "USUBJID|xxTESTCD|xxSTRESC|xxDTC\nA|T|NORMAL|2014-06-01\nA|T|NOT EVALUABLE|2014-06-09"
    spec = f"builder: findings\nlabel: x\nsource: {domain}"
    assert made(**{domain: rows.replace("xx", domain)}, adxx=spec)["ADXX"]["BASEC"][0] == baseline


def test_a_flag_that_is_y_or_blank_is_never_unequal_to_y(made, warned):
    dm = "USUBJID|DTHFL\nA|Y\nB|"
    made(DM=dm, adsl="builder: adsl\nvariables: {ALIVEFL: {label: x, when: DTHFL <> 'Y'}}")
    assert "never-met" in warned()


def test_inputs_that_are_minutes_apart_are_a_warning(made, warned):
    lb = "USUBJID|LBTESTCD|LBSTRESN|LBDTC\nA|GLUC|5|2014-06-01T08:00\nA|INS|9|2014-06-01T08:02"
    made(LB=lb, adlb=computed("adlb", "{label: x, sql: GLUC * INS}"))
    assert warned() == {"incomplete-summary"}


def test_each_antigen_has_its_own_baseline(made):
    rows = ["D|1|1|2014-06-01", "T|20|1|2014-06-01", "D|10|2|2014-07-01", "T|40|2|2014-07-01"]
    titres = "USUBJID|ISTESTCD|ISBDAGNT|ISSTRESN|VISITNUM|ISDTC\n" + "\n".join(f"A|IGG|{row}" for row in rows)
    adis = made(IS=titres, adis="builder: findings\nlabel: x\nsource: IS")["ADIS"]
    assert sorted(adis["CHG"].drop_nulls()) == [9, 20]
