"""What belongs to the subject counts alike in every shell. The values are model-labelled."""

import pytest

from adam.io import Column, Dataset, write_xpt
from tests.analysis.test_who_counts import ADAE, BY_PERIOD, CROSSOVER, EVENTS, PERIODS, kinds, sizes
from tests.shells.study import frame, make_one, result, rows, write_study
from tlf.analysis.data import AdamData
from tlf.shells.base import make
from tlf.spec.load import load_displays
from tlf.trace.cell import find

TALLY = """
dataset: ADAE
groups: null
page_by: []
variables: {NAE: COUNT(*) OVER (PARTITION BY USUBJID), NCAT: "CASE WHEN NAE = 0 THEN 'None' ELSE 'Some' END"}
"""
PLAIN = "dataset: ADX\nrows: []\npage_by: []\n"
LEFT = "USUBJID,SAFFL,TRT01A,TRT02A,EOSSTT\n1,Y,D,P,DISCONTINUED\n2,Y,P,D,COMPLETED"


@pytest.mark.parametrize(
    ("keys", "cell", "expected"),
    [
        ("shell: categories\nvalue: NCAT\nrows: []", {"ROW": "None", "STAT": "count"}, 3),
        ("shell: events\nterms: NCAT", {"ROW": "None", "STAT": "count"}, 3),
        ("shell: summary\nvalue: NAE\nrows: []", {"STAT": "mean"}, 4 / 6),
        ("shell: responders\ncriteria: {Free: NAE = 0}\nrows: []", {"STAT": "percent"}, 50),
    ],
)
def test_a_subject_with_no_event_has_a_count_of_zero(tmp_path, keys, cell, expected):
    output = make_one(tmp_path, TALLY + keys, adae=ADAE)
    assert (result(output, **cell)["VALUE"], kinds(output)) == (pytest.approx(expected), [])


def test_a_where_on_records_leaves_them_out_with_a_warning(tmp_path):
    keys = "shell: summary\nvalue: NAE\nrows: []\nwhere: AESER = 'N'"
    assert kinds(make_one(tmp_path, TALLY + keys, adae=ADAE)) == ["where-unclear"]


def test_a_withdrawal_is_of_its_period_as_a_term(tmp_path):
    output = make_one(tmp_path, f"shell: events\ndataset: ADSL\nterms: EOSSTT\n{PERIODS}}}", adsl=LEFT)
    assert output.results.filter(ROW="DISCONTINUED", STAT="count")["VALUE"].to_list() == [0, 1]


def test_a_withdrawal_is_of_its_period_in_where(tmp_path):
    keys = f"shell: overview\nrows: SAFFL\nwhere: EOSSTT = 'DISCONTINUED'\n{PERIODS}}}"
    assert make_one(tmp_path, keys, adsl=LEFT).results.filter(STAT="N").select("GROUP", "VALUE").rows() == [
        ("P", 1)
    ]


def test_records_of_a_lead_in_that_the_groups_do_not_name(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,TRT03A\n1,Y,P,D,P"
    keys = f"{EVENTS}groups: {{by: [TRT02A, TRT03A], records: TRTA}}"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD,TRTA,AEDECOD\n1,1,P,Rash")
    assert kinds(output) == ["group-spans-periods"]


@pytest.mark.parametrize(
    ("actual", "expected"), [("P,      D,      0", []), ("P,      P,      0", ["denominator-unknown"])]
)
def test_planned_groups_with_actual_records(tmp_path, actual, expected):
    adsl = CROSSOVER.replace("P,      D,      0,       1,       M", f"{actual},       1,       M")
    keys = f"{EVENTS}groups: {{by: [TRT01P, TRT02P], records: TRTA}}"
    assert kinds(make_one(tmp_path, keys, adsl=adsl, adae=BY_PERIOD)) == expected


@pytest.mark.parametrize(("criterion", "expected"), [("AVAL > 5", []), ("AVAL IS NULL", ["where-unclear"])])
def test_a_criterion_that_a_blank_would_meet(tmp_path, criterion, expected):
    keys = f"{PLAIN}shell: responders\nmissing: nonresponder\ncriteria: {{R: {criterion}}}"
    assert kinds(make_one(tmp_path, keys, adx="USUBJID,PARAMCD,AVAL\nP1,X,7")) == expected


def test_a_page_for_a_visit_of_one_period_has_both_its_denominators(tmp_path):
    adx = "USUBJID,APERIOD,TRTA,PARAMCD,AVISIT,AVALC\n1,1,D,X,Week 1,Y\n2,2,D,X,Week 9,Y"
    keys = f"shell: categories\ndataset: ADX\nrows: []\npage_by: AVISIT\npercent_of: N\n{PERIODS}}}"
    output = make_one(tmp_path, keys, adsl=CROSSOVER, adx=adx)
    assert sizes(output)[:4] == [2, 2, 3, 4]


def test_a_summary_is_traced_to_its_values_before_its_counts(tmp_path):
    keys = f"{PLAIN}shell: summary\ngroups: null\nstatistics: n\ncounts: {{BLQ: AVAL IS NULL}}"
    output = make_one(tmp_path, keys, adx="USUBJID,PARAMCD,AVAL\nP1,X,7\nP2,X,\nP3,X,")
    assert find(output, None, "", "Total").parts[0].statistics == [("n", "1")]


@pytest.mark.parametrize(
    ("criterion", "n", "count", "expected"),
    [
        ("AVAL > 40 OR DCSREAS = 'LOST'", 3, 2, []),
        ("AVAL > ANRHI OR AVAL < ANRLO", 3, 1, []),
        ("AVAL < 40 AND DCSREAS <> 'LOST'", 1, 0, ["where-unclear"]),
    ],
)
def test_a_blank_that_means_none_is_no_missing_response(tmp_path, criterion, n, count, expected):
    adx = "USUBJID,PARAMCD,AVAL,ANRLO,ANRHI\nP1,X,60,,50\nP2,X,10,,50\nL1,X,10,5,50"
    output = make_one(
        tmp_path, f'{PLAIN}shell: responders\ngroups: null\ncriteria: {{R: "{criterion}"}}', adx=adx
    )
    assert [result(output, STAT=name)["VALUE"] for name in ("n", "count")] == [n, count]
    assert kinds(output) == expected


@pytest.mark.parametrize(("key", "expected"), [("where", ["denominator-unknown"]), ("subjects", [])])
def test_events_among_those_with_an_outcome(tmp_path, key, expected):
    assert kinds(make_one(tmp_path, f"{EVENTS}{key}: EOSSTT = 'DISCONTINUED'", adae=ADAE)) == expected


@pytest.mark.parametrize(("where", "expected"), [("'TRUE'", ["records-doubtful"]), ("AEOCCUR = 'Y'", [])])
def test_an_event_that_did_not_occur(tmp_path, where, expected):
    adae = "USUBJID,AEDECOD,AEOCCUR\nP1,Rash,Y\nP2,Rash,N"
    assert kinds(make_one(tmp_path, f"{EVENTS}where: {where}", adae=adae)) == expected


@pytest.mark.parametrize(
    ("groups", "expected"), [(f"{PERIODS}}}", ["records-doubtful"]), ("groups: null", [])]
)
def test_a_first_occurrence_is_not_the_first_on_each_treatment(tmp_path, groups, expected):
    adae = "USUBJID,APERIOD,TRTA,AEDECOD,TRTEMFL,AOCCPFL\n1,1,D,Rash,Y,Y\n1,2,P,Rash,Y,"
    output = make_one(tmp_path, f"{EVENTS}{groups}\nwhere: AOCCPFL = 'Y'", adsl=CROSSOVER, adae=adae)
    assert kinds(output) == expected


def test_a_parameter_for_women_alone_has_their_n(tmp_path):
    keys = "shell: categories\ndataset: ADX\nrows: []\npage_by: PARAMCD\ngroups: null\n"
    adx = "USUBJID,PARAMCD,AVALC\nP1,ALT,Y\nP1,HCG,Y"
    assert sizes(make_one(tmp_path, f"{keys}where: PARAMCD <> 'HCG' OR SEX = 'F'", adx=adx)) == [6, 3]


def test_grades_that_are_listed_from_the_worst_down(tmp_path):
    keys = f"{EVENTS}groups: null\nworst: GR\nvariables: {{GR: {{values: [Grade 3-5, Grade 1-2]}}}}"
    output = make_one(tmp_path, keys, adae="USUBJID,AEDECOD,GR\nP1,Rash,Grade 1-2\nP1,Rash,Grade 3-5")
    assert result(output, ROW="Rash | Grade 3-5", STAT="count")["VALUE"] == 1


def test_a_listing_of_adsl_has_a_subject_under_each_of_its_treatments(tmp_path):
    keys = f"shell: listing\ndataset: ADSL\ncolumns: USUBJID\npage_by: GROUP\n{PERIODS}}}"
    output = make_one(tmp_path, keys, id="l-1", adsl=CROSSOVER)
    assert [len(rows(output, page)) for page in (0, 1)] == [3, 4]


@pytest.mark.parametrize(
    "scale",
    [
        ["Certain", "Probable", "Possible", "Unlikely", "Unrelated"],
        ["Suspected", "Not suspected"],
        ["DEFINITELY RELATED", "PROBABLY RELATED", "REMOTE", "NONE"],
        ["Reasonable possibility", "No reasonable possibility"],
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_the_worst_causality_in_any_words_and_either_order(tmp_path, scale, step):
    adae = "USUBJID,AEDECOD,AREL,ARELN\n" + "\n".join(f"P1,Rash,{v},{n}" for n, v in enumerate(scale[::step]))
    output = make_one(tmp_path, f"{EVENTS}worst: AREL\ngroups: null", adae=adae)
    counted = output.results.filter(STAT="count", VALUE=1)["ROW"].to_list()
    assert ([value for value in scale if f"Rash | {value}" in counted], kinds(output)) == (scale[:1], [])


@pytest.mark.parametrize("number", ["", "0"])
def test_a_severity_that_the_display_imputes(tmp_path, number):
    adae = f"USUBJID,AEDECOD,AESEV,AESEVN\nP1,Rash,MILD,1\nP1,Rash,,{number}"
    keys = f"{EVENTS}worst: AESEV\ngroups: null\nvariables: {{AESEV: \"COALESCE(AESEV, 'SEVERE')\"}}"
    assert result(make_one(tmp_path, keys, adae=adae), ROW="Rash | SEVERE", STAT="count")["VALUE"] == 1


def test_an_early_censored_value_may_be_the_greatest(tmp_path):
    adx = "USUBJID,PARAMCD,AVAL,CNSR\nP1,X,1,0\nP2,X,2,1\nP3,X,50,0"
    output = make_one(tmp_path, f"{PLAIN}shell: summary\ncensored: CNSR = 1\ngroups: null", adx=adx)
    assert [result(output, STAT=name)["TEXT"] for name in ("min", "median", "max")] == ["1", ">2.0", ">50"]


@pytest.mark.parametrize(("pages", "expected"), [("SUBJID", ["records-doubtful"]), ("[SITEID, SUBJID]", [])])
def test_two_subjects_with_one_number(tmp_path, pages, expected):
    adsl = "USUBJID,SITEID,SUBJID,SAFFL,TRT01A,AGE\nA1,A,1,Y,D,30\nB1,B,1,Y,D,40"
    keys = f"shell: summary\ndataset: ADSL\nvalue: AGE\nrows: []\npage_by: {pages}"
    assert kinds(make_one(tmp_path, keys, adsl=adsl)) == expected


def test_a_trace_has_the_records_of_a_count_beside_the_statistics(tmp_path):
    keys = f"{PLAIN}shell: summary\ncounts: {{Blank: AVAL IS NULL}}\ngroups: null"
    output = make_one(tmp_path, keys, adx="USUBJID,PARAMCD,AVAL\nP1,X,1\nP2,X,")
    cell = find(output, None, "", "Total")
    assert cell.records.subjects(cell.numbers) == ["P1", "P2"]


@pytest.mark.parametrize(
    ("tally", "test", "expected"),
    [
        ("MAX(COALESCE(AESEVN, 3))", "T = 3", 1),
        ("MAX(CASE WHEN AESEVN = 3 THEN 3 ELSE 1 END)", "T = 1", 2),
        ("MIN(COALESCE(AESEVN, 1))", "T = 1", 1),
        ("SUM(1)", "T = 0", 4),
        ("COUNT(DISTINCT COALESCE(AESEVN, 3))", "T = 0", 4),
        ("MAX(CASE WHEN AESEVN = 2 THEN 'Y' ELSE 'N' END)", "T = 'N'", 5),
        ("MIN(CASE WHEN AESEVN = 2 THEN 0 ELSE 1 END)", "T = 1", 5),
    ],
)
def test_no_record_is_not_a_record_with_an_imputed_value(tmp_path, tally, test, expected):
    keys = f"""shell: overview\ndataset: ADAE\ngroups: null\nrows: [{{label: R, count: "{test}"}}]
variables: {{T: "{tally} OVER (PARTITION BY USUBJID)"}}"""
    output = make_one(tmp_path, keys, adae="USUBJID,AESEVN\nP1,2\nP2,")
    assert result(output, ROW="R", STAT="count")["VALUE"] == expected


def test_a_flag_for_after_baseline_is_no_baseline(tmp_path):
    keys = f"{PLAIN}shell: responders\nmissing: nonresponder\ncriteria: {{R: AVAL > 1}}\n"
    keys += "groups: null\nwhere: POSTBL = 'Y'"
    output = make_one(tmp_path, keys, adx="USUBJID,PARAMCD,AVAL,POSTBL\nP1,X,1,\nP1,X,2,Y\nP2,X,1,")
    assert result(output, STAT="n")["VALUE"] == 6


@pytest.mark.parametrize(("last", "expected"), [("Dose 2", []), ("Booster", ["denominator-unknown"])])
def test_a_dose_with_no_number(tmp_path, last, expected):
    adsl = "USUBJID,SAFFL,TRT01A,VAX01DT,VAX02DT\n1,Y,D,2020-01-01,2020-02-01\n2,Y,D,2020-01-01,"
    adae = f"USUBJID,AEDECOD,ATPTREF\n1,Rash,Dose 1\n1,Rash,{last}"
    assert kinds(make_one(tmp_path, f"{EVENTS}page_by: ATPTREF", adsl=adsl, adae=adae)) == expected


def test_a_label_in_a_later_layer_keeps_a_computed_variable(tmp_path):
    keys = "variables: {AEDECOD: \"'All'\"}\nvariants: [{variables: {AEDECOD: {label: Term}}}]"
    output = make_one(tmp_path, f"{EVENTS}groups: null\n{keys}", adae="USUBJID,AEDECOD\nP1,Rash\nP2,Itch")
    assert result(output, ROW="All", STAT="count")["VALUE"] == 2


def test_an_average_line_of_change_leaves_out_the_baseline(tmp_path):
    adx = "USUBJID,PARAMCD,AVISITN,AVISIT,ABLFL,CHG\nP1,X,0,Base,Y,0\nP1,X,1,Week 1,,-4"
    keys = "shell: profiles\ndataset: ADX\npage_by: []\nvalue: CHG\nlines: {average: 'TRUE', label: All}"
    results = make_one(tmp_path, keys, id="f-1", adx=adx).results
    assert results.filter(results["ROW"].str.contains("All"))["VALUE"].unique().to_list() == [-4]


def test_a_window_in_a_criterion_that_where_leaves_one_record(tmp_path):
    criterion = "COALESCE(LAG(AVAL) OVER (PARTITION BY USUBJID ORDER BY ADY), 0) > 1"
    keys = f'{PLAIN}shell: responders\nwhere: ADY = 2\ncriteria: {{R: "{criterion}"}}'
    assert kinds(make_one(tmp_path, keys, adx="USUBJID,PARAMCD,ADY,AVAL\nP1,X,1,5\nP1,X,2,5")) == [
        "where-unclear"
    ]


@pytest.mark.parametrize("keys", ["where: {}\nrows: SAFFL", "rows: [{{label: R, count: {}}}]"])
@pytest.mark.parametrize(("test", "expected"), [("<>", ["blank-left-out"]), ("IS DISTINCT FROM", [])])
def test_a_blank_that_a_condition_leaves_out(tmp_path, keys, test, expected):
    keys = "shell: overview\ndataset: ADAE\n" + keys.format(f"AEREL {test} 'NONE'")
    assert kinds(make_one(tmp_path, keys, adae="USUBJID,AEREL\nP1,NONE\nP2,PROBABLE\nP3,")) == expected


EYES = """
USUBJID, PARAMCD, BASETYPE, SIDE, EYE,    BASE, CHG
P1,      X,       L,        L,    Study,  50,   20
P1,      X,       R,        R,    Fellow, 80,   0
P2,      X,       L,        L,    Fellow, 80,   0
P2,      X,       R,        R,    Study,  50,   0
P3,      X,       L,        L,    Study,  80,   0
P3,      X,       R,        R,    Fellow, 50,   0
"""


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("where: BASE < 55 AND EYE = 'Study'\npage_by: []\nrows: []", [2]),
        ("where: BASE < 55\npage_by: SIDE\nrows: []", [1, 2]),
        ("where: BASE < 55\npage_by: []\nrows: SIDE", [1, 2]),
        ("where: EYE = 'Study'\npage_by: []\nrows: []", [6]),
    ],
)
@pytest.mark.parametrize("side", ["SIDE", "ATPT"])
def test_a_subgroup_by_the_baseline_of_one_side(tmp_path, keys, expected, side):
    keys, adx = keys.replace("SIDE", side), EYES.replace("SIDE", side)
    keys += "\ndataset: ADX\nshell: responders\nmissing: nonresponder\ncriteria: {R: CHG > 15}\ngroups: null"
    assert make_one(tmp_path, keys, adx=adx).results.filter(STAT="n")["VALUE"].to_list() == expected


def test_a_flag_of_the_record_that_ends_in_bl(tmp_path):
    keys = f"{PLAIN}shell: responders\nmissing: nonresponder\ncriteria: {{R: AVAL > 1}}\ngroups: null\n"
    adx = "USUBJID,PARAMCD,AVAL,ACCEPTBL\nP1,X,1,\nP1,X,2,Y\nP2,X,1,"
    assert result(make_one(tmp_path, keys + "where: ACCEPTBL = 'Y'", adx=adx), STAT="n")["VALUE"] == 6


def test_a_baseline_that_is_blank_or_the_word_missing(tmp_path):
    adx = "USUBJID,PARAMCD,ANRIND,BNRIND\nP1,X,HIGH,\nP2,X,NORMAL,Missing"
    output = make_one(tmp_path, f"{PLAIN}shell: shift\npost_baseline: 'TRUE'\ngroups: null", adx=adx)
    assert [result(output, ROW=f"Missing | {to}", STAT="count")["VALUE"] for to in ("HIGH", "NORMAL")] == [
        1,
        1,
    ]


def test_treatment_ends_in_the_period_of_the_last_dose(tmp_path):
    adsl = """
    USUBJID, SAFFL, TRT01A, AP01SDT,    AP02SDT,    TRTEDT,     DCTREAS
    1,       Y,     D,      2020-01-01, 2020-02-01, 2020-01-20, AE
    """
    keys = "shell: overview\ndataset: ADAE\npage_by: APERIOD\nrows: [{label: R, count: DCTREAS = 'AE'}]"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD\n1,1\n1,2")
    assert output.results.filter(STAT="count")["VALUE"].to_list() == [1, 0]


@pytest.mark.parametrize(
    "keys", ["value: ADURN", "value: CHG\nshow_baseline: true\nvariables: {CHG: CHG * 18}\nrows: ADURU"]
)
def test_durations_and_converted_changes_in_two_units(tmp_path, keys):
    adx = "USUBJID,ADURN,ADURU,ABLFL,AVAL,CHG\nP1,6,HOURS,Y,1,\nP2,2,DAYS,,2,1"
    keys = f"shell: summary\ndataset: ADX\npage_by: []\n{keys}" + "\nrows: []" * ("rows" not in keys)
    assert kinds(make_one(tmp_path, keys, adx=adx)) == ["mixed-units"]


@pytest.mark.parametrize(("shell", "id"), [("time_to_event", "t-1"), ("kaplan_meier", "f-1")])
def test_times_that_differ_by_noise_are_tied(tmp_path, shell, id):
    adx = "USUBJID,PARAMCD,A,B,CNSR\nP1,X,4.1,0.1,1\nP2,X,4,0,0"
    keys = f"shell: {shell}\ndataset: ADX\npage_by: []\ngroups: null\ntimes: 4\n"
    keys += "value: T\nvariables: {T: A - B}"
    results = make_one(tmp_path, keys, id=id, adx=adx).results
    assert results.filter(results["STAT"].is_in(["survival", "estimate"]))["VALUE"][-1] == 0.5


@pytest.mark.parametrize(("order", "doubtful"), [("{label: Visit}", True), ("{order: ADY}", False)])
def test_lags_between_visits_that_have_no_order(tmp_path, order, doubtful):
    visits = ["Week 2", "Week 4", "End"]
    adx = "USUBJID,PARAMCD,VIS,ADY,AVAL\n" + "\n".join(
        f"P{n},X,{visit},{day},{(n + 1) * (day + 2) ** 2 % 7}"
        for n in (1, 2, 3)
        for day, visit in enumerate(visits)
    )
    keys = f"shell: mmrm\ndataset: ADX\npage_by: []\nvariables: {{VIS: {order}}}\n"
    keys += "model: {formula: AVAL ~ GROUP + VIS, repeated: VIS, covariance: AR(1)}"
    assert ("order-differs" in kinds(make_one(tmp_path, keys, adx=adx))) == doubtful


@pytest.mark.parametrize("open_end", ["EOTDT IS NULL", "EOTSTT = 'ONGOING'"])
def test_an_open_end_is_no_event(tmp_path, open_end):
    adsl = "USUBJID,SAFFL,TRT01A,EOTDT,EOTSTT\n1,Y,D,,ONGOING\n2,Y,D,,ONGOING\n3,Y,D,5,COMPLETED"
    keys = f"shell: overview\ndataset: ADAE\nrows: [{{label: R, count: ASTDT <= EOTDT OR {open_end}}}]"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,ASTDT\n1,9\n3,9")
    assert result(output, ROW="R", STAT="count")["VALUE"] == 1


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("CHG / STDDEV(BASE)", 4 / 2**0.5),
        ("COUNT(CHG) OVER (PARTITION BY TRT01A) / SUM(DAYS) OVER (PARTITION BY TRT01A)", 0.1),
    ],
)
def test_an_aggregate_of_subjects_inside_a_formula_on_records(tmp_path, formula, expected):
    adsl = "USUBJID,SAFFL,TRT01A,DAYS\n1,Y,D,10\n2,Y,D,10\n3,Y,D,10"
    adx = "USUBJID,PARAMCD,ADY,BASE,CHG\n1,X,1,1,4\n1,X,2,1,4\n2,X,1,3,4"
    keys = f"{PLAIN}shell: summary\nvalue: V\nwhere: ADY = 1\nvariables: {{V: {formula}}}"
    assert result(make_one(tmp_path, keys, adsl=adsl, adx=adx), STAT="mean")["VALUE"] == pytest.approx(
        expected
    )


def test_a_baseline_against_a_range_that_changes(tmp_path):
    adx = "USUBJID,PARAMCD,ADY,BASE,ANRHI,AVAL\nP1,X,1,70,40,1\nP1,X,2,70,45,1\nP2,X,2,30,40,1"
    keys = f"{PLAIN}shell: responders\ncriteria: {{R: AVAL > 0}}\nwhere: ADY = 2 AND BASE <= ANRHI"
    assert kinds(make_one(tmp_path, keys, adx=adx)) == ["denominator-unknown"]


def test_a_grade_of_a_result_that_is_listed_from_the_highest_down(tmp_path):
    keys = f"{PLAIN}shell: categories\nvalue: G\nworst: highest\ngroups: null\n"
    keys += "variables: {G: {values: [Grade 5, Grade 3]}}"
    output = make_one(tmp_path, keys, adx="USUBJID,PARAMCD,G\nP1,X,Grade 5\nP1,X,Grade 3")
    assert (result(output, ROW="Grade 3", STAT="count")["VALUE"], kinds(output)) == (1, ["order-differs"])


def test_alternatives_that_all_need_an_outcome(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,DTHFL,DCTREAS\n1,Y,D,Y,\n2,Y,D,,AE\n3,Y,D,,"
    keys = f"{EVENTS}where: (AEDECOD = 'A' AND DTHFL = 'Y') OR (AEDECOD = 'B' AND DCTREAS = 'AE')"
    assert kinds(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,AEDECOD\n1,A")) == ["denominator-unknown"]


def test_a_fact_of_the_period_counted_in_a_table_of_events(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,D1,D2\n1,Y,D,P,14,14"
    keys = "shell: overview\ndataset: ADAE\npage_by: APERIOD\nrows: [{label: R, count: D >= 14}]\n"
    keys += "variables: {D: CASE APERIOD WHEN 1 THEN D1 WHEN 2 THEN D2 END}"
    adsl += "\n2,Y,D,P,14,14"
    assert set(kinds(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD\n1,1\n2,2"))) == {
        "where-unclear"
    }


def test_a_count_of_events_that_a_blank_would_meet(tmp_path):
    keys = f"{PLAIN}shell: summary\nvalue: T\ngroups: null\nvariables:\n"
    keys += "  T: COUNT_IF(AEREL IS DISTINCT FROM 'N') OVER (PARTITION BY USUBJID)"
    assert result(make_one(tmp_path, keys, adx="USUBJID,AEREL\nP1,Y"), STAT="mean")["VALUE"] == pytest.approx(
        1 / 6
    )


def test_a_column_of_all_events_does_not_pool_their_kinds(tmp_path):
    keys = f"{EVENTS}common: {{subjects: 2}}\ngroups:\n  columns:\n    All: 'TRUE'\n"
    keys += "".join(f"    {name}: {{subjects: 'TRUE', records: {name} = 'Y'}}\n" for name in ("SER", "SEV"))
    adae = "USUBJID,AEDECOD,SER,SEV\nP1,Rash,N,N\nP2,Rash,N,N\nP1,Gout,Y,Y"
    assert result(make_one(tmp_path, keys, adae=adae), ROW="Rash", GROUP="All", STAT="count")["VALUE"] == 2


@pytest.mark.parametrize(
    "keys",
    ["shell: responders\nrows: []\ncriteria: {{R: {}}}", "shell: overview\nrows: [{{label: R, count: {}}}]"],
)
def test_a_sum_of_conditions_with_one_unknown(tmp_path, keys):
    keys = "dataset: ADX\npage_by: []\n" + keys.format("(A > 0) + (B > 0) >= 1")
    assert kinds(make_one(tmp_path, keys, adx="USUBJID,A,B\nP1,1,\nP2,1,1")) == ["where-unclear"]


def test_neither_is_two_conditions(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,AGE\n1,Y,D,70\n2,Y,D,50"
    keys = f"{EVENTS}where: NOT (AGE < 65 OR AEDECOD = 'Gout')"
    assert result(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,AEDECOD\n1,Rash"), STAT="N")["VALUE"] == 1


def test_a_flag_that_adsl_and_the_events_share(tmp_path):
    adsl, adae = "USUBJID,SAFFL,TRT01A,DLTFL\n1,Y,D,Y\n2,Y,D,N", "USUBJID,AEDECOD,DLTFL\n1,Rash,Y"
    assert kinds(make_one(tmp_path, f"{EVENTS}where: DLTFL = 'Y'", adsl=adsl, adae=adae)) == [
        "denominator-unknown"
    ]


def test_a_crossovers_treatments_are_named_once(tmp_path):
    keys = f"{EVENTS}{PERIODS}}}\nvariables: {{TRTA: {{values: {{D: Drug, P: Placebo}}}}}}"
    output = make_one(tmp_path, keys, adsl=LEFT, adae="USUBJID,APERIOD,TRTA,AEDECOD\n1,1,D,Rash")
    assert output.results.filter(ROW="Rash", STAT="count").select("GROUP", "VALUE").rows() == [
        ("Drug", 1),
        ("Placebo", 0),
    ]


@pytest.mark.parametrize(("label", "expected"), [("Donor Cause of Death", ["where-unclear"]), ("Donor", [])])
def test_an_outcome_by_its_label_alone(tmp_path, label, expected):
    keys = "shell: overview, dataset: ADAE, where: AEDECOD = 'Rash', rows: DONOR"
    write_study(tmp_path, f"displays: [{{id: t-1, {keys}}}]", adae="USUBJID,AEDECOD\nA,Rash")
    (tmp_path / "adam" / "adsl.parquet").unlink()
    adsl = frame("USUBJID,SAFFL,TRT01A,DONOR\nA,Y,D,X\nB,Y,D,X")
    write_xpt(Dataset("ADSL", adsl, columns={"DONOR": Column(label=label)}), tmp_path / "adam" / "adsl.xpt")
    assert kinds(make(*load_displays(tmp_path), AdamData(tmp_path / "adam"))) == expected


def test_a_label_does_not_change_the_order_of_computing(tmp_path):
    keys = f"{PLAIN}shell: summary\nvalue: D\nvariables: {{D: {{label: Change}}}}\n"
    keys += "variants: [{variables: {AVAL: AVAL * 10, D: AVAL - 1}}]"
    assert (
        result(make_one(tmp_path, keys, adx="USUBJID,AVAL\nP1,1"), GROUP="Placebo", STAT="mean")["VALUE"] == 9
    )


def test_a_coded_severity_that_is_listed_from_the_worst_down(tmp_path):
    keys = f"{PLAIN}shell: categories\nvalue: AVAL\nworst: highest\ngroups: null\n"
    keys += "variables: {AVAL: {values: {4: Very severe, 1: Mild, 0: None}}}"
    output = make_one(tmp_path, keys, adx="USUBJID,PARAMCD,AVAL\nP1,X,4\nP1,X,1")
    assert result(output, ROW="Very severe", STAT="count")["VALUE"] == 1


@pytest.mark.parametrize(("other", "expected"), [("FATAL", ["order-differs"]), ("SEVERE", [])])
def test_a_maximum_of_text_in_sql(tmp_path, other, expected):
    keys = "shell: overview\ndataset: ADAE\nrows: M\nvariables: {M: MAX(AESEV) OVER (PARTITION BY USUBJID)}"
    assert kinds(make_one(tmp_path, keys, adae=f"USUBJID,AESEV\nP1,MILD\nP1,{other}")) == expected


def test_a_groups_median_across_parameters(tmp_path):
    keys = "shell: summary\ndataset: ADX\nrows: []\npage_by: PARAMCD\n"
    keys += "groups: {others: omit, columns: {Low: BASE <= MEDIAN(BASE)}}"
    adx = "USUBJID,PARAMCD,BASE,AVAL\nP1,X,1,1\nP2,X,2,1\nP1,Y,20,1\nP2,Y,10,1"
    assert kinds(make_one(tmp_path, keys, adx=adx)) == ["denominator-unknown"]


@pytest.mark.parametrize(("day", "expected"), [("25-FEB-2024", ["order-differs"]), ("2024-02-25", [])])
def test_dates_that_were_read_as_text(tmp_path, day, expected):
    adae = f"USUBJID,AEDECOD,ASTDT,AENDT\nP1,Rash,{day},{day}"
    assert kinds(make_one(tmp_path, f"{EVENTS}where: ASTDT <= AENDT", adae=adae)) == expected
