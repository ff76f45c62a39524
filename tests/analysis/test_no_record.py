"""What a subject with no record gets from an aggregate or a formula. The values are model-labelled."""

import pytest

from tests.analysis.test_who_counts import BY_PERIOD, CROSSOVER, kinds
from tests.shells.study import make_one, result

# Only A has records. B died on day 9, and C had surgery on day 5.
SUBJECTS = """
USUBJID, SAFFL, TRT01A, LASTDY, DTHFL, DTHDY, SURGDY
A,       Y,     D,      28,     ,      ,
B,       Y,     D,      8,      Y,     9,
C,       Y,     D,      28,     ,      ,      5
"""
COURSES = "USUBJID,ASTDY,AENDY,CLASS\nA,3,6,Steroid\nA,27,40,"
SCORES = "USUBJID,PARAMCD,PARAM,AVISIT,AVAL\nA,S,Score,Day 90,4\nC,S,Score,Day 90,1"
EACH = " OVER (PARTITION BY USUBJID)"
DAYS = "LEAST(AENDY, LASTDY) - GREATEST(ASTDY, 1) + 1"
WORST = "variables: {S: \"CASE WHEN DTHFL = 'Y' THEN 6 ELSE AVAL END\"}\n"


def counted(tmp_path, value, count, **datasets):
    keys = f'shell: overview\ndataset: ADX\ngroups: null\nvariables: {{X: "{value}"}}\n'
    output = make_one(tmp_path, keys + f'rows: [{{label: R, count: "{count}"}}]', **datasets)
    return result(output, STAT="count")["VALUE"], kinds(output)


@pytest.mark.parametrize(
    ("value", "count", "expected", "warned"),
    [
        (f"COALESCE(SUM({DAYS}){EACH}, 0)", "X = 0", 2, []),
        (f"MAX({DAYS}){EACH}", "X IS NULL", 2, ["where-unclear"]),
        (f"STRING_AGG(COALESCE(CLASS, 'Uncoded'), '+'){EACH}", "X IS NULL", 2, []),
        (f"MAX(CASE WHEN SURGDY IS NULL OR ASTDY < SURGDY THEN 1 ELSE 0 END){EACH}", "X = 0", 2, []),
        (f"MAX(CASE WHEN DTHFL = 'Y' OR ASTDY > 0 THEN 1 ELSE 0 END){EACH}", "X = 1", 2, []),
        (f"MAX(CASE WHEN SURGDY > 0 OR ASTDY > 0 THEN 1 ELSE 0 END){EACH}", "X = 1", 2, ["where-unclear"]),
        (f"MIN(LEAST(ASTDY, DTHDY)){EACH}", "X < 10", 2, []),
        (f"COUNT(LASTDY){EACH}", "X = 0", 2, []),
        ("LEAST(ASTDY, DTHDY)", "X < 10", 1, ["where-unclear"]),
        ("LEAST(ASTDY, DTHDY)", "X < 5", 1, []),
        (f"BOOL_AND(ASTDY > 0){EACH}", "X", 1, ["where-unclear"]),
        ("1", "NOT (TRT01A = 'P' AND ASTDY > 9)", 1, []),
    ],
)
def test_with_no_record(tmp_path, value, count, expected, warned):
    assert counted(tmp_path, value, count, adsl=SUBJECTS, adx=COURSES) == (expected, warned)


def test_no_event_is_on_no_treatment(tmp_path):
    value = f"MAX(CASE WHEN TRTA = 'P' THEN 1 ELSE 0 END){EACH}"
    assert counted(tmp_path, value, "X = 1", adsl=CROSSOVER, adx=BY_PERIOD) == (1, [])


@pytest.mark.parametrize(
    ("keys", "doubtful"),
    [
        (WORST + "shell: summary\nvalue: S", True),
        (WORST + "shell: summary", False),
        (WORST + "shell: responders\nmissing: nonresponder\ncriteria: {R: S >= 3}", True),
        (WORST + "shell: responders\nmissing: nonresponder\ncriteria: {R: S <= 2}", False),
        ("shell: responders\nmissing: nonresponder\ncriteria: {R: AVAL > 2 OR DTHFL = 'Y'}", False),
        (
            f"variables: {{N: COUNT_IF(AVAL > 3){EACH}}}\n"
            "shell: responders\nmissing: nonresponder\ncriteria: {R: N = 0}",
            True,
        ),
    ],
)
def test_the_dead_have_no_record_at_the_visit(tmp_path, keys, doubtful):
    output = make_one(tmp_path, "dataset: ADX\n" + keys, adsl=SUBJECTS, adx=SCORES)
    assert kinds(output) == ["where-unclear"] * doubtful


def test_a_share_of_a_sample_is_across_its_parameters(tmp_path):
    taxa = "USUBJID,PARAMCD,PARAM,AVISIT,MBREFID,AVAL\nA,F,F,V,S1,30\nA,G,G,V,S1,10"
    keys = (
        "dataset: ADX\nshell: summary\nvalue: S\nvariables: {S: AVAL / SUM(AVAL) OVER (PARTITION BY MBREFID)}"
    )
    output = make_one(tmp_path, keys, adsl=SUBJECTS, adx=taxa)
    assert output.results.filter(STAT="mean")["VALUE"].to_list() == [0.75, 0.25]


@pytest.mark.parametrize(
    ("rest", "expected"), [("Non-serious", (0, [])), ("None", (2, [])), ("Not seen", (2, ["where-unclear"]))]
)
def test_an_else_in_words(tmp_path, rest, expected):
    value = f"MAX(CASE WHEN ASTDY > 0 THEN 'Serious' ELSE '{rest}' END){EACH}"
    assert counted(tmp_path, value, f"X = '{rest}'", adsl=SUBJECTS, adx=COURSES) == expected


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("ASTDY <= CASE LASTDY WHEN 28 THEN 21 END", 2),
        ("CASE WHEN LASTDY BETWEEN 20 AND 30 THEN ASTDY <= 21 ELSE FALSE END", 2),
        ("ASTDY <= CASE WHEN LASTDY = 28 THEN 21 ELSE 7 END", 3),
        ("ASTDY <= CASE WHEN TRT01A ~* 'd' THEN 21 END", 3),
        ("ASTDY <= CASE WHEN AENDY = 6 THEN LASTDY END", 3),
    ],
)
def test_a_case_rules_out_subjects_whatever_their_records(tmp_path, where, expected):
    keys = f"shell: events\ndataset: ADX\nterms: CLASS\nwhere: {where}"
    assert result(make_one(tmp_path, keys, adsl=SUBJECTS, adx=COURSES), STAT="N")["VALUE"] == expected


def test_the_median_of_a_row_keeps_to_its_parameter(tmp_path):
    adx = "USUBJID,PARAMCD,AVAL\nA,LOW,1\nB,LOW,3\nA,HIGH,100\nB,HIGH,300"
    keys = "shell: overview\ndataset: ADX\n"
    keys += "rows: [{label: R, count: AVAL > MEDIAN(AVAL), among: PARAMCD = 'LOW'}]"
    assert result(make_one(tmp_path, keys, adsl=SUBJECTS, adx=adx), STAT="count")["VALUE"] == 1


@pytest.mark.parametrize(("value", "doubtful"), [("AVAL / AVG(AVAL)", True), ("AVAL / 2", False)])
def test_a_reference_line_of_a_scaled_value(tmp_path, value, doubtful):
    keys = f"shell: box\ndataset: ADX\nvalue: S\nvariables: {{S: {value}}}\nsubjects: SURGDY IS NULL\n"
    keys += "lines: {average: SURGDY > 0, label: Operated}"
    output = make_one(tmp_path, keys, id="f-1", adsl=SUBJECTS, adx=SCORES)
    assert kinds(output) == ["records-doubtful"] * doubtful


def test_no_event_meets_no_condition(tmp_path):
    assert counted(tmp_path, f"BOOL_OR(ASTDY > 9){EACH}", "NOT X", adsl=SUBJECTS, adx=COURSES) == (2, [])


@pytest.mark.parametrize(
    ("keys", "doubtful"),
    [
        ("variables: {N: 'COUNT(*) OVER (PARTITION BY USUBJID, CLASS)'}\nrows: N", True),
        (f"rows: [{{label: R, count: COUNT(ASTDY){EACH} = 0}}]", True),
        (f"rows: [{{label: R, count: COUNT(ASTDY){EACH} = 1}}]", False),
    ],
)
def test_a_count_within_a_page_has_no_zero(tmp_path, keys, doubtful):
    output = make_one(
        tmp_path, f"shell: overview\ndataset: ADX\npage_by: CLASS\n{keys}", adsl=SUBJECTS, adx=COURSES
    )
    assert kinds(output) == ["where-unclear"] * doubtful


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        ("NOT (AVAL < ANRLO OR AVAL > ANRHI)", (2, [])),
        ("AVAL BETWEEN ANRLO AND ANRHI", (1, ["where-unclear"])),
    ],
)
def test_a_range_with_one_limit(tmp_path, criterion, expected):
    adx = "USUBJID,PARAMCD,PARAM,AVISIT,AVAL,ANRLO,ANRHI\nA,S,S,V,4,1,9\nB,S,S,V,4,,9"
    keys = f"shell: responders\ndataset: ADX\ncriteria: {{R: {criterion}}}"
    output = make_one(tmp_path, keys, adsl=SUBJECTS, adx=adx)
    assert (result(output, STAT="n")["VALUE"], kinds(output)) == expected


def test_a_parameter_that_is_not_common_has_no_row(tmp_path):
    adx = "USUBJID,PARAMCD,PARAM,BNRIND\nA,X,X,NORMAL\nB,X,X,NORMAL\nA,Y,Y,NORMAL"
    keys = "shell: events\ndataset: ADX\nterms: PARAM\nwhere: BNRIND = 'NORMAL'\ncommon: {subjects: 2}"
    rows = set(make_one(tmp_path, keys, adsl=SUBJECTS, adx=adx).results["ROW"])
    assert rows & {"X", "Y"} == {"X"}


def test_a_mean_of_standard_scores_takes_the_sample_inside_it(tmp_path):
    adx = "USUBJID,PARAMCD,BASE,AVAL\nA,X,1,4\nB,X,3,2\nA,Y,10,20\nB,Y,30,20"
    value = f"AVG(AVAL - AVG(BASE)){EACH}"  # A has 4 - 2 and 20 - 20
    assert counted(tmp_path, value, "X = 1", adsl=SUBJECTS, adx=adx) == (1, [])


def test_a_dose_at_onset_in_two_units(tmp_path):
    keys = "shell: summary\ndataset: ADX\npage_by: []\nrows: GROUP\nvalue: DOSEON"
    output = make_one(tmp_path, keys, adsl=SUBJECTS, adx="USUBJID,DOSEON,DOSEU\nA,200,mg\nB,3,mg/kg")
    assert kinds(output) == ["mixed-units"]


def test_a_worst_grade_whose_none_comes_first(tmp_path):
    value = f"MAX(CASE WHEN CLASS <> 'Steroid' THEN 0 ELSE ASTDY END){EACH}"
    assert counted(tmp_path, value, "X = 0", adsl=SUBJECTS, adx=COURSES) == (2, [])


def test_a_flag_that_is_no_outcome_beside_an_or(tmp_path):
    assert counted(tmp_path, "1", "SAFFL = 'Y' OR ASTDY > 5", adsl=SUBJECTS, adx=COURSES)[1] == [
        "where-unclear"
    ]


# The mean baseline is 4 for the subjects, and 3 for the records.
UNEVEN = "USUBJID,PARAMCD,PARAM,AVISIT,BASE,AVAL\n" + "\n".join(
    ["A,X,X,V1,2,3.5", "A,X,X,V2,2,1", "A,X,X,V3,2,1", "B,X,X,V1,6,5"]
)


@pytest.mark.parametrize(
    ("id", "keys", "cell", "expected"),
    [
        ("t-1", "shell: responders\ncriteria: {R: AVAL > AVG(BASE)}", {"ROW": "V1 | R", "STAT": "count"}, 1),
        ("t-1", "shell: summary\ncounts: {R: AVAL > AVG(BASE)}", {"ROW": "V1", "STAT": "R"}, 1),
        ("t-1", "shell: overview\nrows: [{label: R, count: AVAL > AVG(BASE)}]", {"STAT": "count"}, 1),
        ("f-1", "shell: box\nx: AVISIT\nlines: {y: AVG(BASE), label: L}", {"ROW": "L"}, 4),
    ],
)
def test_a_mean_baseline_takes_each_subject_once_wherever_it_is(tmp_path, id, keys, cell, expected):
    output = make_one(tmp_path, f"dataset: ADX\n{keys}", id=id, adsl=SUBJECTS, adx=UNEVEN)
    assert result(output, **cell)["VALUE"] == expected


@pytest.mark.parametrize(
    ("early", "sizes", "warned"),
    [("ONSET = 'Early'", [3, 2], []), ("ASTDY < 9", [3, 3], ["denominator-unknown"])],
)
def test_a_computed_page_is_for_some_subjects(tmp_path, early, sizes, warned):
    keys = f"shell: events\ndataset: ADX\nterms: CLASS\npage_by: ONSET\nwhere: {early} OR LASTDY > 9\n"
    keys += "variables: {ONSET: \"CASE WHEN ASTDY < 9 THEN 'Early' ELSE 'Late' END\"}"
    output = make_one(tmp_path, keys, adsl=SUBJECTS, adx=COURSES)
    assert (output.results.filter(STAT="N")["VALUE"].to_list(), kinds(output)) == (sizes, warned)


@pytest.mark.parametrize(
    ("value", "doubtful"),
    [
        (f"CASE WHEN MIN(ASTDY){EACH} <= 28 THEN 1 ELSE 2 END", True),
        (f"COALESCE(MAX(ASTDY){EACH}, 3)", True),
        (f"LEAST(SUM(ASTDY){EACH}, 28)", True),
        (f"COALESCE(MIN(ASTDY){EACH}, 999)", False),
        (f"LEAST(MIN(ASTDY){EACH}, LASTDY)", False),
        (f"CASE WHEN MIN(ASTDY){EACH} IS NULL THEN 3 ELSE 2 END", False),
    ],
)
def test_a_formula_fills_in_a_missing_window(tmp_path, value, doubtful):
    assert counted(tmp_path, value, "X > 0", adsl=SUBJECTS, adx=COURSES)[1] == ["where-unclear"] * doubtful


def test_a_median_of_the_counts_of_periods(tmp_path):
    keys = "shell: overview\ndataset: ADX\ngroups: null\nrows: [{label: R, count: N > M}]\n"
    keys += "variables: {N: 'COUNT(*) OVER (PARTITION BY USUBJID, APERIOD)', M: MEDIAN(N)}"
    assert kinds(make_one(tmp_path, keys, adsl=CROSSOVER, adx=BY_PERIOD)) == ["where-unclear"]


@pytest.mark.parametrize(("others", "doubtful"), [("TRUE", True), ("DTHFL IS NULL", False)])
def test_a_listing_counts_a_group_that_overlaps(tmp_path, others, doubtful):
    keys = "shell: listing\ndataset: ADSL\nkeys: GROUP\ncolumns: [{show: USUBJID, summary: count}]\n"
    keys += f"groups: {{columns: {{Dead: DTHFL = 'Y', Others: '{others}'}}}}"
    assert kinds(make_one(tmp_path, keys, id="l-1", adsl=SUBJECTS)) == ["records-doubtful"] * doubtful
