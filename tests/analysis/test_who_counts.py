"""The rules of docs/displays.md, on small ADaM with no manifest. The values are model-labelled."""

import json

import pytest

from adam.errors import AdamError
from tests.shells.study import ADSL, headings, make_one, result, rows

EVENTS = "shell: events\nterms: AEDECOD\n"
ADAE = """
USUBJID, TRTA,    TRTAN, SEX, SEXN, GENDER, AEDECOD, AESER
P1,      Placebo, 0,     F,   1,    F,      Rash,    Y
P1,      Placebo, 0,     F,   1,    F,      Rash,    N
P2,      Placebo, 0,     M,   2,    M,      Itch,    N
L1,      Low,     1,     M,   2,    M,      Rash,    N
"""
# 3 left after the first period, and 5 was never dosed.
CROSSOVER = """
USUBJID, SAFFL, TRT01P, TRT02P, TRT01A, TRT02A, TRT01AN, TRT02AN, SEX
1,       Y,     D,      P,      D,      P,      1,       0,       F
2,       Y,     P,      D,      P,      D,      0,       1,       F
3,       Y,     D,      P,      D,      ,       1,       ,        M
4,       Y,     P,      D,      P,      D,      0,       1,       M
5,       N,     P,      D,      ,       ,       ,        ,        M
"""
BY_PERIOD = """
USUBJID, APERIOD, APERIODC, TRTP, TRTA, TRTAN, AEDECOD
1,       1,       First,    D,    D,    1,     Rash
1,       2,       Second,   P,    P,    0,     Itch
2,       2,       Second,   D,    D,    1,     Rash
3,       1,       First,    D,    D,    1,     Rash
"""
ANY = "rows: [{label: Treated, count: SAFFL = 'Y'}, {label: Any, count: 'TRUE'}]\n"
PERIODS = "groups: {by: [TRT01A, TRT02A], records: TRTA"


def sizes(output):
    return output.results.filter(STAT="N")["VALUE"].to_list()


def kinds(output):
    return [warning.kind for warning in output.warnings]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("where: SEX = 'F'", [3]),
        ("where: SEXN = 1", [3]),
        ("where: AESER IN ('Y', ') AND (') and (AGE < 35 OR AGE > 60)", [5]),
        ("where: AESER = 'Y' OR SEX = 'F'", [6]),
        ("where: TRTAN > 0", [3]),
        ("subjects: TRTA = 'Low'", [2]),
        ("variables: {ON: \"TRTA <> 'Placebo'\"}\nwhere: '\"ON\"'", [3]),
        ("where: AGE > MEDIAN(AGE)", [3]),
        ("subjects: AGE <= MEDIAN(AGE)", [3]),
        ("variables: {OLD: AGE > MEDIAN(AGE)}\nsubjects: [OLD, \"TRT01A = 'Placebo'\"]", [1]),
        ("where: COUNT(*) OVER (PARTITION BY USUBJID) > 1", [1]),
        ("where: GENDER = 'F'", [6]),
        ("variables: {K: SEX = 'F' AND AESER = 'Y'}\nwhere: K", [3]),
    ],
)
def test_a_condition_on_the_subject_narrows_n(tmp_path, keys, expected):
    output = make_one(tmp_path, "shell: overview\ndataset: ADAE\ngroups: null\n" + ANY + keys, adae=ADAE)
    assert (sizes(output), kinds(output)) == (expected, ["denominator-unknown"] * ("GENDER" in keys))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("variable: SEX", ["", "1 (16.7%)"]),
        ("variable: AGE, statistics: [n, median]", ["", "1", "30.0"]),
        ("count: SEX = 'F'", ["1 (16.7%)"]),
        ("count: 'TRUE', among: SEX = 'F'", ["1/3 (33.3%)"]),
        ("count: 'TRUE', among: SEX = 'F', variable: AGE, statistics: [n, max]", ["1/3 (33.3%)", "1", "30"]),
        ("count: SAFFL = 'Y'", ["6 (100.0%)"]),
        ("count: EOSSTT = 'DISCONTINUED', variable: SEX", ["3 (50.0%)", "1 (16.7%)", "2 (33.3%)"]),
    ],
)
def test_under_a_where_on_records_only_an_outcome_or_a_flag_needs_none(tmp_path, row, expected):
    keys = f"shell: overview\ndataset: ADAE\ngroups: null\nwhere: AESER = 'Y'\nrows: {{label: X, {row}}}"
    assert [line[-1] for line in rows(make_one(tmp_path, keys, adae=ADAE))] == expected


def test_the_manifest_names_a_copy_under_another_name(tmp_path):
    sources = {"ADAE": ("GENDER", "ADCM.SEX2"), "ADCM": ("SEX2", "ADSL.SEX")}
    datasets = {
        name: {"variables": [{"name": own, "source": source}]} for name, (own, source) in sources.items()
    }
    (tmp_path / "adam").mkdir()
    manifest = {"format": "adam build", "format_version": 1, "datasets": datasets}
    (tmp_path / "adam" / "manifest.json").write_text(json.dumps(manifest))
    assert sizes(make_one(tmp_path, EVENTS + "groups: null\npage_by: GENDER", adae=ADAE)) == [3, 3]


@pytest.mark.parametrize(
    ("keys", "old", "new"), [("page_by: TRTA", "Low, ", "Lo, "), ("where: SEX = 'M'", "M,   2", "F,   2")]
)
def test_a_copy_that_disagrees_with_adsl_is_not_trusted_in_silence(tmp_path, keys, old, new):
    adae = ADAE.replace(old, new, 1)
    output = make_one(tmp_path, EVENTS + "groups: null\n" + keys, adae=adae)
    assert (set(sizes(output)), kinds(output)) == ({6}, ["denominator-unknown"])
    assert make_one(tmp_path, EVENTS, adae=adae).warnings == ()


def test_a_treatment_that_is_blank_before_dosing_still_has_its_n(tmp_path):
    output = make_one(
        tmp_path, EVENTS + "groups: null\npage_by: TRTA", adae=ADAE + "H1, , , F, 1, F, Rash, N"
    )
    assert output.results.filter(STAT="N").select("PAGE", "VALUE").rows() == [
        ("Placebo", 3),
        ("Low", 2),
        ("Missing", 6),
    ]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("groups: null\npage_by: APERIOD", [4, 3]),
        ("groups: null\npage_by: APERIODC", [4, 3]),
        ("groups: null\nwhere: APERIOD = 2", [3]),
        ("groups: null\nsubjects: APERIOD = 2 AND SEX = 'F'", [2]),
        ("groups: null\nwhere: APERIOD = 2 AND TRTA = 'P'", [1]),
        ("groups: null\nwhere: TRTAN = 0", [3]),
        ("groups: null\nwhere: TRTP = 'P'", [4]),
        ("groups: null\nwhere: APERIOD = 2\npage_by: TRTA", [1, 2]),
        ("groups: {by: TRTA}", [3, 4]),
        ("groups: {by: TRT01A}\npage_by: APERIOD", [2, 2, 2, 1]),
        ("groups: {by: [TRT01P, TRT02P], records: TRTP}", [4, 4]),
        (PERIODS + ", columns: {X: TRT01A = 'D' OR TRT02A = 'D'}}\nwhere: APERIOD = 1", [2, 2, 2]),
        (PERIODS + ", columns: {X: TRT01A = 'D' OR TRT02A = 'D'}}\nwhere: APERIOD = 2", [1, 2, 2]),
        (PERIODS + ", total: All}\nwhere: APERIOD = 2", [1, 2, 3]),
        ("groups: {columns: {D: TRTA = 'D', P: {records: TRTA = 'P'}}}", [4, 3]),
        (
            "groups: {by: KIND}\nvariables: {KIND: \"CASE WHEN TRTA = 'D' THEN 'Drug' ELSE 'None' END\"}",
            [4, 3],
        ),
    ],
)
def test_a_period_has_its_own_n_wherever_it_is_named(tmp_path, keys, expected):
    output = make_one(tmp_path, EVENTS + keys, adsl=CROSSOVER, adae=BY_PERIOD)
    assert (sizes(output), output.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("keys", "itch", "warned"),
    [
        (PERIODS + ", columns: {X: EVER}}", 0, []),
        (PERIODS + ", columns: {X: \"ONCE = 'ONCE'\"}}", 0, []),
        ("groups: {columns: {X: EVER}}", 1, ["group-spans-periods"]),
        ("groups: {columns: {X: {subjects: EVER, records: 'TRUE'}}}", 1, []),
    ],
)
def test_a_pool_of_treatments_may_be_computed(tmp_path, keys, itch, warned):
    keys += "\nvariables: {EVER: TRT01A = 'D' OR TRT02A = 'D', ONCE: CASE WHEN EVER THEN 'ONCE' END}"
    output = make_one(tmp_path, EVENTS + keys, adsl=CROSSOVER, adae=BY_PERIOD)
    assert (result(output, ROW="Itch", GROUP="X", STAT="count")["VALUE"], kinds(output)) == (itch, warned)


@pytest.mark.parametrize(
    ("name", "columns", "values", "expected", "warned"),
    [
        ("APHASE", "APHASE1, APHASE2", "Dose 1, Dose 2", [3, 2], []),
        ("APHASE", "PH1SDT, PH2SDT", "1, 2", [3, 3], ["denominator-unknown"]),
        ("ATPTREF", "VAX01DT, VAX02DT", "1, 2", [3, 2], []),
    ],
)
def test_a_phase_or_a_dose_is_of_those_who_reached_it(tmp_path, name, columns, values, expected, warned):
    adsl = f"USUBJID, SAFFL, {columns}\n1, Y, {values}\n2, Y, {values}\n3, Y, {values.split(',')[0]},"
    adae = f"USUBJID, {name}, AEDECOD\n1, Dose 1, Rash\n1, Dose 2, Rash"
    output = make_one(tmp_path, f"{EVENTS}groups: null\npage_by: {name}", adsl=adsl, adae=adae)
    assert (sizes(output), kinds(output)) == (expected, warned)


def test_a_term_is_common_by_the_percentage_that_is_shown(tmp_path):
    keys = "shell: events\nterms: [SEX, AEDECOD]\ngroups: null\ncommon: {percent: 30}"
    assert ["Itch", "1/3 (33.3%)"] in rows(make_one(tmp_path, keys, adae=ADAE))


def test_a_table_of_adsl_can_have_the_groups_of_a_crossover(tmp_path):
    output = make_one(tmp_path, f"shell: overview\nrows: SEX\n{PERIODS}}}", adsl=CROSSOVER)
    assert rows(output)[1] == ["F", "2 (66.7%)", "2 (50.0%)"]


def test_a_subgroup_with_nobody_in_an_arm_has_no_test(tmp_path):
    output = make_one(tmp_path, "shell: events\nterms: [SEX, AEDECOD]\ncompare: Placebo", adae=ADAE)
    assert result(output, ROW="F", GROUP="Low", STAT="p")["VALUE"] is None
    assert result(output, ROW="F", GROUP="High", STAT="p")["VALUE"] == pytest.approx(1)


def test_periods_that_adsl_does_not_know_are_warned_of(tmp_path):
    output = make_one(tmp_path, EVENTS + "page_by: APERIOD", adae="USUBJID, APERIOD, AEDECOD\nP1, 2, Rash")
    assert kinds(output) == ["denominator-unknown"]


@pytest.mark.parametrize("drop", ["", "APERIOD,"])
@pytest.mark.parametrize(
    ("column", "n", "itch", "warned"),
    [
        ("TRT01A = 'D' OR TRT02A = 'D'", 4, 0, []),
        ("(TRT01AN > 0 OR TRT02AN > 0) AND SEX = 'F'", 2, 0, []),
        ("TRT01A = 'D' AND TRT02A = 'P'", 1, 1, []),
        ("TRT01A = 'D' AND TRT02A IS NULL", 1, 0, []),
        ("SEX = 'F'", 2, 1, []),
        ("TRT01A = 'D'", 2, 1, ["group-spans-periods"]),
    ],
)
def test_a_column_pools_treatments_or_subjects_by_its_definition(tmp_path, drop, column, n, itch, warned):
    adae = BY_PERIOD.replace(drop, "OTHER," if drop else "", 1)
    output = make_one(tmp_path, f'{EVENTS}{PERIODS}, columns: {{X: "{column}"}}}}', adsl=CROSSOVER, adae=adae)
    assert (sizes(output)[-1], result(output, ROW="Itch", GROUP="X", STAT="count")["VALUE"]) == (n, itch)
    assert kinds(output) == warned


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("count: EOSSTT = 'DISCONTINUED'", ["3 (50.0%)"]),
        ("count: EOSSTT = 'DISCONTINUED' OR AESER = 'Y'", ["4 (66.7%)"]),
        ("count: EOSSTT = 'DISCONTINUED' AND AESER = 'N'", ["1 (16.7%)"]),
        ("count: \"(SEX = 'F' AND AESER IS NULL) OR AEDECOD = 'Itch'\"", ["1 (16.7%)"]),
        ("count: 'TRUE', among: SEX = 'F'", ["1/3 (33.3%)"]),
        ("count: SEX = 'F', among: AEDECOD = 'Rash'", ["1/2 (50.0%)"]),
        ("count: 'TRUE', variable: SEX", ["3 (50.0%)", "1 (16.7%)", "2 (33.3%)"]),
        ("variable: SEX", ["", "3 (50.0%)", "3 (50.0%)"]),
        ("variable: AGE, statistics: [n, median]", ["", "6", "35.0"]),
        ("count: 'TRUE', variable: AGE, statistics: median", ["3 (50.0%)", "30.0"]),
        ("count: COUNT(*) OVER (PARTITION BY USUBJID) > 1", ["1 (16.7%)"]),
    ],
)
def test_an_overview_row_about_the_subject_needs_no_record(tmp_path, row, expected):
    keys = f"shell: overview\ndataset: ADAE\ngroups: pooled\nrows: {{label: X, {row}}}"
    assert [line[-1] for line in rows(make_one(tmp_path, keys, adae=ADAE))] == expected


def test_an_overview_with_no_records_still_counts_its_subjects(tmp_path):
    keys = "shell: overview\ndataset: ADAE\nwhere: AESER = 'U'\nrows: [{label: Any, count: 'TRUE'}"
    assert make_one(tmp_path, keys + "]", adae=ADAE).results.is_empty()
    output = make_one(tmp_path, keys + ", {label: Lost, count: DCSREAS = 'LOST'}]", adae=ADAE)
    assert rows(output) == [["Any", "0", "0", "0"], ["Lost", "0", "1 (50.0%)", "0"]]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("count: APERIOD = 2", ["2 (50.0%)"]),
        ("count: 'TRUE', among: APERIOD = 2", ["2/3 (66.7%)"]),
        ("count: 'TRUE', where: TRTA = 'P'", ["1/3 (33.3%)"]),
        ("variable: APERIODC", ["", "2/4 (50.0%)", "2/3 (66.7%)"]),
    ],
)
def test_an_overview_row_for_a_period_is_of_those_at_risk_in_it(tmp_path, row, expected):
    keys = f"shell: overview\ndataset: ADAE\ngroups: null\nrows: {{label: X, {row}}}"
    assert [line[-1] for line in rows(make_one(tmp_path, keys, adsl=CROSSOVER, adae=BY_PERIOD))] == expected


def test_an_outer_term_of_the_subject_is_a_subgroup(tmp_path):
    output = make_one(tmp_path, "shell: events\ngroups: null\nterms: [TRTA, AEDECOD]\nsort: order", adae=ADAE)
    assert rows(output)[1:] == [
        ["Placebo", "2/3 (66.7%)"],
        ["Itch", "1/3 (33.3%)"],
        ["Rash", "1/3 (33.3%)"],
        ["Low", "1/2 (50.0%)"],
        ["Rash", "1/2 (50.0%)"],
        ["High", "0/1"],
    ]


ADLB = """
USUBJID, PARAM, AVISIT, AVISITN, AVAL, CHG, AVALC, ANRIND, BNRIND
P1,      X,     W1,     1,       1,    -5,  A,     LOW,    LOW
P1,      X,     W2,     2,       9,    ,    B,     HIGH,   LOW
P3,      X,     W1,     1,       1,    ,    A,     LOW,    LOW
L1,      X,     W1,     1,       9,    1,   B,     HIGH,   LOW
"""
RESPONDERS = "shell: responders\ndataset: ADLB\ngroups: null\n"


def counts(output, *statistics):
    found = output.results.filter(output.results["STAT"].is_in(statistics))
    return found.group_by("PAGE", "ROW", "GROUP", maintain_order=True).agg("VALUE")["VALUE"].to_list()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("rows: [SEX, AVISIT]", [[3, 2], [3, 0], [3, 0], [3, 0]]),
        ("page_by: [PARAM, SEX]", [[3, 2], [3, 0], [3, 0], [3, 0]]),
        ("page_by: [PARAM, TRT01A]", [[3, 2], [3, 0], [2, 0], [2, 0], [1, 0], [1, 0]]),
        ("page_by: [PARAM, PART]\nvariables: {PART: SEX}", [[3, 2], [3, 0], [3, 0]]),
        ("rows: [PART, AVISIT]\nvariables: {PART: SEX}", [[3, 2], [3, 0], [3, 0]]),
    ],
)
def test_a_subgroup_did_not_respond_at_any_visit_but_a_part_has_its_own(tmp_path, keys, expected):
    output = make_one(
        tmp_path, RESPONDERS + "missing: nonresponder\ncriteria: {R: AVAL < 5}\n" + keys, adlb=ADLB
    )
    assert counts(output, "n", "count") == expected


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        ("AVAL < 5 AND CHG < 0", [2, 1]),
        ("AVAL < 5 OR CHG < 0", [2, 1]),
        ("NOT (AVAL > 5 OR CHG > 0)", [2, 1]),
        ("BOTH", [2, 1]),
        ("AVAL < 5 AND COALESCE(CHG, 0) < 0", [4, 1]),
        ("AVAL < 5 AND DCSREAS IS NULL", [4, 1]),
    ],
)
def test_a_response_is_missing_if_a_variable_that_it_needs_is(tmp_path, criterion, expected):
    keys = f"rows: []\nvariables: {{BOTH: AVAL < 5 AND CHG < 0}}\ncriteria: {{R: '{criterion}'}}"
    adlb = ADLB.replace("P1,      X,     W2", "P2, X, W2")
    assert counts(make_one(tmp_path, RESPONDERS + keys, adlb=adlb), "n", "count") == [expected]


def test_a_page_whose_subjects_left_after_the_baseline_did_not_respond(tmp_path):
    keys = RESPONDERS + "missing: nonresponder\ncriteria: {R: CHG < 0}\npage_by: [PARAM, SEX]"
    adlb = "USUBJID, PARAM, AVISIT, CHG\nP1, X, W1, -1\nP2, X, W0,"
    assert counts(make_one(tmp_path, keys, adlb=adlb), "n", "count") == [[3, 1], [3, 0]]


def test_categories_of_n_in_a_subgroup_show_that_n(tmp_path):
    keys = "shell: categories\ndataset: ADLB\ngroups: null\nrows: SEX\npercent_of: N\nwhere: AVISITN = 1"
    assert [row[1:] for row in rows(make_one(tmp_path, keys, adlb=ADLB))][:3] == [
        ["N", "3"],
        ["n", "2"],
        ["A", "2 (66.7%)"],
    ]


def test_the_n_beside_a_group_is_that_of_the_subgroup_before_it(tmp_path):
    keys = "shell: summary\ndataset: ADLB\nrows: [EOSSTT, GROUP]\nstatistics: n\nwhere: AVISITN = 1"
    assert rows(make_one(tmp_path, keys, adlb=ADLB)) == [
        ["COMPLETED", "Placebo", "2", "1"],
        ["COMPLETED", "High", "1", "0"],
        ["DISCONTINUED", "Placebo", "1", "1"],
        ["DISCONTINUED", "Low", "2", "1"],
    ]


def test_subjects_with_no_value_are_a_subgroup_too(tmp_path):
    keys = RESPONDERS + "rows: DCSREAS\nwhere: AVISITN = 1\nmissing: nonresponder\ncriteria: {R: AVAL < 5}"
    assert counts(make_one(tmp_path, keys, adlb=ADLB), "n", "count") == [[2, 1], [1, 0], [3, 1]]


@pytest.mark.parametrize(
    "keys",
    ["shell: summary", "shell: summary\nrows: [AVISIT, GROUP]", "shell: shift\npost_baseline: AVISITN > 0"],
)
def test_an_arm_with_no_records_has_its_rows(tmp_path, keys):
    found = make_one(tmp_path, keys + "\ndataset: ADLB", adlb=ADLB).results
    assert found.filter(GROUP="High", STAT="n").select("ROW", "VALUE").rows() == [("W1", 0), ("W2", 0)]


def test_a_shift_has_zeros_for_a_listed_value_that_only_other_groups_have(tmp_path):
    keys = "shell: shift\ndataset: ADLB\npost_baseline: AVISITN = 1\nrows: SEX"
    keys += "\nvariables: {SEX: {values: [F, M]}}"
    found = make_one(tmp_path, keys, adlb=ADLB).results.filter(GROUP="Low", STAT="n")
    assert found.select("ROW", "VALUE").rows() == [("F", 0), ("M", 1)]


@pytest.mark.parametrize(
    ("keys", "missing"),
    [
        ("where: PARAMCD = 'X' AND AVISITN = 1\nrows: AVALC", [3]),
        ("rows: {variable: AVALC, where: AVISITN = 2 AND SEX = 'F'}", [2]),
        ("where: AVAL > 5\nrows: AVALC", []),
        ("rows: {label: High, count: AVAL > 5, variable: AVALC}", []),
    ],
)
def test_a_subject_with_no_record_of_a_result_is_under_missing(tmp_path, keys, missing):
    adlb = ADLB.replace("PARAM,", "PARAMCD,")
    found = rows(make_one(tmp_path, "shell: overview\ndataset: ADLB\ngroups: null\n" + keys, adlb=adlb))
    assert [int(cell.split()[0]) for label, cell in found if label == "Missing"] == missing


def test_a_missing_censoring_flag_names_the_subject(tmp_path):
    with pytest.raises(AdamError, match="USUBJID(.|\n)*P2"):
        make_one(
            tmp_path,
            "shell: time_to_event\ndataset: ADTTE",
            adtte="S, USUBJID, PARAM, AVAL, CNSR\nS, P1, T, 1, 0\nS, P2, T, 1,",
        )


def test_an_arm_with_no_records_has_its_page(tmp_path):
    output = make_one(tmp_path, "shell: summary\ndataset: ADLB\npage_by: [PARAM, GROUP]", adlb=ADLB)
    assert output.report.sections[-1].page_by == ("Parameter: X", "Treatment: High (N=1)")


def test_a_figure_names_an_arm_that_it_cannot_draw(tmp_path):
    output = make_one(tmp_path, "shell: means\ndataset: ADLB", id="f-1", adlb=ADLB)
    assert output.report.sections[0].footnotes == ("No data to plot: High (N=1).",)


def test_a_group_of_records_does_not_need_chosen_ones(tmp_path):
    keys = EVENTS + "groups: {records: GENDER}\nwhere: "
    assert headings(make_one(tmp_path, keys + "AESER = 'Y'", adae=ADAE))[1:] == ["F\n(N=6)", "M\n(N=6)"]
    assert headings(make_one(tmp_path, keys + "GENDER = 'F'", adae=ADAE))[1:] == ["F\n(N=6)"]


@pytest.mark.parametrize("shell", ["summary", "categories", "responders\ncriteria: {R: AVAL < 5}"])
@pytest.mark.parametrize(
    ("where", "visits"), [("'TRUE'", "W1 W2 W3"), ("AVISIT <> 'W3'", "W1 W2"), ("AVAL < 5", "W1 W3")]
)
def test_a_listed_visit_has_its_row_unless_it_was_left_out(tmp_path, shell, where, visits):
    keys = f"shell: {shell}\ndataset: ADLB\ngroups: null\nwhere: {where}"
    keys += "\nvariables: {AVISIT: {values: [W1, W2, W3]}}"
    found = make_one(tmp_path, keys, adlb=ADLB).results.filter(STAT="n")
    assert [row[:2] for row in found["ROW"]] == visits.split()


def test_a_listed_term_goes_under_its_class(tmp_path):
    adae = "USUBJID, AEBODSYS, AEDECOD, AESER\nP1, Skin, Rash, N\nP2, Liver, Hepatitis, N"
    keys = "shell: events\ngroups: null\nwhere: AESER = 'Y'"
    keys += "\nvariables: {AEDECOD: {values: [Rash, Hepatitis, Coma]}}"
    found = rows(make_one(tmp_path, keys, adae=adae))
    assert found == [
        [term, "0"] for term in ("Any event", "Liver", "Hepatitis", "Skin", "Rash", "Uncoded", "Coma")
    ]


@pytest.mark.parametrize(
    ("groups", "terms", "warned"),
    [
        ("by: TRT01A, columns: {Oldest: AGE = 65}", ["Itch"], []),
        ("by: TRT01A, columns: {Active: TRT01A <> 'Placebo'}", ["Itch"], []),
        ("columns: {P: TRT01AN = 0, L: TRT01AN = 1, H: TRT01AN = 2, Active: TRT01AN > 0}", ["Itch"], []),
        ("by: TRT01A, columns: {Active: {subjects: TRT01AN > 0, pooled: true}}", ["Itch"], []),
        ("by: TRT01A, columns: {Active: {subjects: TRT01AN > 0, pooled: false}}", ["Itch", "Rash"], []),
        ("by: TRT01A, columns: {Active: TRT01AN > 0}", ["Itch"], ["pooling-undeclared"]),
    ],
)
def test_who_is_in_a_column_does_not_make_it_a_pool(tmp_path, groups, terms, warned):
    adae = "USUBJID, AEDECOD\nP1, Itch\nP2, Itch\nL1, Rash\nH1, Rash"
    output = make_one(tmp_path, f"{EVENTS}common: {{subjects: 2}}\ngroups: {{{groups}}}", adae=adae)
    assert ([row[0] for row in rows(output)[1:]], kinds(output)) == (terms, warned)


@pytest.mark.parametrize(
    ("values", "least", "greatest"),
    [
        ("95 410 <5 5", "<5", "410"),
        ("-2 -10 1e1", "-10", "1e1"),
        ("Grade_10 Grade_9", "Grade_9", "Grade_10"),
        ("2020-10 2020-09-30T08:00", "2020-09-30T08:00", "2020-10"),
        ("2021 2020-12", "2020-12", "2021"),
        ("Y N", "N", "Y"),
        ("Fatal Severe Mild", "Mild", "Fatal"),
        ("Other Other", "Other", "Other"),
        ("PROBABLE UNLIKELY", None, None),
        ("95 HEMOLYZED", None, None),
    ],
)
def test_the_least_and_greatest_text(tmp_path, values, least, greatest):
    adlb = "USUBJID, X\nP2, text\n" + "\n".join(f"P1, {value}" for value in values.split())
    keys = "shell: listing\ndataset: ADLB\nkeys: USUBJID"
    keys += "\ncolumns: [{show: X, summary: min}, {show: X, summary: max}]"
    if least is None:
        with pytest.raises(AdamError, match="no stated order"):
            make_one(tmp_path, keys, id="l-1", adlb=adlb)
    else:
        assert rows(make_one(tmp_path, keys, id="l-1", adlb=adlb))[0] == ["P1", least, greatest]


IN_UNITS = """
USUBJID, PARAM, AVISIT, AVAL, CHG, PCHG, AVALU, CNSR, EXDOSE, EXDOSU
P1,      X,     W1,     1,    1,   1,    mg,    0,    1,      mg
P2,      X,     W1,     2,    2,   2,    mg,    0,    1,      MG
L1,      X,     W1,     3,    4,   3,    g,     0,    1,      mL
L2,      X,     W1,     4,    3,   5,    mg,    0,    1,      mg
"""


@pytest.mark.parametrize(
    ("keys", "warned"),
    [
        ("shell: summary", True),
        ("shell: summary\nvalue: CHG", True),
        ("shell: summary\nvalue: EXDOSE", True),
        ("shell: summary\nvalue: TWICE\nvariables: {TWICE: 2 * AVAL}", True),
        ("shell: overview\nrows: AVAL", True),
        ("shell: box", True),
        ("shell: time_to_event", True),
        ("shell: ancova\nmodel: {formula: PCHG ~ GROUP + AVAL}", True),
        ("shell: summary\nvalue: PCHG", False),
        ("shell: summary\nrows: [GROUP, AVALU]", False),
        ("shell: box\npanel_by: AVALU", False),
        ("shell: summary\nvariables: {AVAL: \"AVAL * IF(AVALU = 'g', 1000, 1)\"}", False),
    ],
)
def test_mixed_units(tmp_path, keys, warned):
    output = make_one(tmp_path, keys + "\ndataset: ADLB", adlb=IN_UNITS)
    assert [(one.kind, one.subjects) for one in output.warnings] == [("mixed-units", ("L1",))] * warned


def test_ages_in_months_and_years_are_not_averaged_in_silence(tmp_path):
    adsl = ADSL.replace("DCSREAS", "AGEU").replace("ADVERSE EVENT", "YEARS").replace("LOST", "MONTHS")
    assert kinds(make_one(tmp_path, "shell: overview\nrows: AGE", adsl=adsl)) == ["mixed-units"]


VISITS = """
USUBJID, APERIOD, TRTA, PARAMCD, PARAM, AVISIT, AVISITN, AVAL, BASE
1,       1,       D,    X,       X,     P1,     1,       1,    5
1,       2,       P,    X,       X,     P2,     2,       1,    5
2,       2,       D,    X,       X,     P2,     2,       1,    7
"""
NONRESPONSE = "shell: responders\ndataset: ADLB\ncriteria: {R: AVAL > 0}\nmissing: nonresponder\n" + PERIODS


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("", [[2, 0], [2, 1], [1, 1], [2, 1]]),
        ("page_by: [PARAM, AVISIT]", [[2, 0], [2, 1], [1, 1], [2, 1]]),
        ("rows: []\nwhere: AVISITN = 2", [[1, 1], [2, 1]]),
    ],
)
def test_a_treatments_visit_is_of_those_who_had_it_in_that_period(tmp_path, keys, expected):
    output = make_one(tmp_path, NONRESPONSE + "}\n" + keys, adsl=CROSSOVER, adlb=VISITS)
    assert (counts(output, "n", "count"), kinds(output)) == (expected, [])


@pytest.mark.parametrize(("where", "expected"), [("", ["group-spans-periods"]), ("where: APERIOD = 1", [])])
def test_groups_by_the_first_treatment_that_hold_the_second(tmp_path, where, expected):
    assert kinds(make_one(tmp_path, EVENTS + where, adsl=CROSSOVER, adae=BY_PERIOD)) == expected


def test_a_death_in_follow_up_is_of_the_last_treatment(tmp_path):
    adsl = "USUBJID, SAFFL, TRT01A, TRT02A, AP03SDT, DTHFL\n1, Y, D, P, 1, Y"
    keys = f"shell: overview\ndataset: ADAE\n{PERIODS}}}\nrows: {{label: X, count: DTHFL = 'Y'}}"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID, APERIOD, TRTA\n1, 1, D")
    assert rows(output) == [["X", "0", "1 (100.0%)"]]


def test_time_outside_the_periods_adds_nobody_to_a_treatment(tmp_path):
    keys = EVENTS + PERIODS + ", others: omit}\nwhere: APERIOD IS NULL OR APERIOD = 2"
    screening = BY_PERIOD + "3, , , , , , Cough\n"
    assert sizes(make_one(tmp_path, keys, adsl=CROSSOVER, adae=screening)) == [1, 2]


def test_among_beneath_a_periods_category_takes_in_all_who_are_at_risk(tmp_path):
    row = "{variable: TRTA, rows: [{label: Men, count: 'TRUE', among: SEX = 'M'}]}"
    output = make_one(
        tmp_path,
        f"shell: overview\ndataset: ADAE\ngroups: null\nrows: [{row}]",
        adsl=CROSSOVER,
        adae=BY_PERIOD,
    )
    assert [cell for label, cell in rows(output) if label == "Men"] == ["0/1", "1/2 (50.0%)"]


LIVER = """
USUBJID, PARAMCD, PARAM, AVISIT, AVISITN, AVAL, BASE
1,       ALT,     ALT,   W1,     1,       200,  20
1,       BILI,    BILI,  W1,     1,       50,   5
3,       ALT,     ALT,   W2,     2,       30,   30
3,       BILI,    BILI,  W2,     2,       5,    6
"""
DEATHS = """
USUBJID, SAFFL, TRT01A, TRT02A, SEX, DTHFL
1,       Y,     D,      P,      F,   Y
3,       Y,     P,      D,      M,
"""
RESPONSE = "shell: responders\ndataset: ADLB\ngroups: null\ncriteria: {R: AVAL > 0}\nmissing: nonresponder\n"
ROWS = "shell: overview\ndataset: ADLB\ngroups: null\nrows: "


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (RESPONSE, set()),
        (ROWS + "[{label: Alive, count: DTHFL <> 'Y'}]", {"never-met"}),
        (ROWS + "[{label: Alive, count: DTHFL IS DISTINCT FROM 'Y'}]", set()),
        (
            ROWS + "[{label: A, count: PARAMCD = 'ALT', rows: [{label: B, count: PARAMCD = 'BILI'}]}]",
            {"never-met"},
        ),
    ],
)
def test_a_condition_that_cannot_mean_what_it_seems_to(tmp_path, keys, expected):
    assert set(kinds(make_one(tmp_path, keys, adsl=DEATHS, adlb=LIVER))) == expected


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (PERIODS + "}\nrows: {label: X, count: DTHFL = 'Y'}", [0, 1]),
        (
            PERIODS + ", total: All}\ndataset: ADAE\nrows: {label: X, count: DTHFL = 'Y' OR AESDTH = 'Y'}",
            [0, 1, 1],
        ),
        (
            PERIODS + "}\nrows: {label: X, count: DIED = 1}\nvariables: {DIED: \"IF(DTHFL = 'Y', 1, 0)\"}",
            [0, 1],
        ),
        (PERIODS + "}\nrows: {label: X, count: DTHFL IS NULL}", [2, 1]),
        ("rows: {label: X, count: DTHFL = 'Y'}", [1, 0]),
        ("groups: null\ndataset: ADAE\npage_by: APERIOD\nrows: {label: X, count: DTHFL = 'Y'}", [0, 1]),
    ],
)
def test_a_death_is_of_the_last_period_entered(tmp_path, keys, expected):
    adae = "USUBJID, APERIOD, TRTA, AESDTH\n1, 1, D, N"
    output = make_one(tmp_path, "shell: overview\n" + keys, adsl=DEATHS, adae=adae)
    assert (output.results.filter(STAT="count")["VALUE"].to_list(), kinds(output)) == (expected, [])


@pytest.mark.parametrize(
    ("values", "worst", "expected"),
    [
        ("UNKNOWN, MILD, SEVERE", "SEVERE", []),
        ("SEVERE, MILD, UNKNOWN", "SEVERE", []),
        ("UNKNOWN, SEVERE, MILD", "MILD", ["order-differs"]),
        ("MILD, SEVERE, UNKNOWN", "UNKNOWN", ["order-differs"]),
    ],
)
def test_a_worst_value_by_an_unusual_order(tmp_path, values, worst, expected):
    adae = "\nUSUBJID, AEDECOD, AESEV\nP1, Rash, MILD\nP1, Rash, SEVERE\nP1, Rash, UNKNOWN\n"
    keys = f"{EVENTS}worst: AESEV\nvariables: {{AESEV: {{values: [{values}]}}}}"
    output = make_one(tmp_path, keys, adae=adae)
    assert (result(output, ROW=f"Rash | {worst}", GROUP="Placebo", STAT="count")["VALUE"], kinds(output)) == (
        1,
        expected,
    )


@pytest.mark.parametrize("value", ["CHG", "FALL\nvariables: {FALL: AVAL - BASE}"])
def test_the_greatest_change_is_not_the_baselines(tmp_path, value):
    adlb = "\nUSUBJID, PARAMCD, PARAM, ABLFL, AVAL, BASE, CHG\nP1, X, X, Y, 9, 9, 0\nP1, X, X, , 4, 9, -5\n"
    output = make_one(tmp_path, f"shell: ecdf\ndataset: ADLB\ntake: max\nvalue: {value}", id="f-1", adlb=adlb)
    assert output.results.filter(STAT="value")["VALUE"].to_list() == [-5]


FLAGS = """
USUBJID, PARAMCD, PARAM, AVISIT, AVAL, CRIT1FL, PPROTPFL, ADA
1,       A,       A,     W1,     1,    N,       Y,        POS
1,       B,       B,     W1,     1,    Y,       Y,        POS
3,       B,       B,     W1,     1,    ,        N,        NEG
"""


@pytest.mark.parametrize(
    "keys",
    [
        "shell: responders\ndataset: ADLB\ngroups: null\ncriteria: {R: CRIT1FL = 'Y'}",
        "shell: categories\ndataset: ADLB\ngroups: null\nvalue: CRIT1FL",
        RESPONSE + "page_by: [PARAM, ADA]",
    ],
)
def test_a_denominator_that_a_variable_of_the_record_leaves_wrong(tmp_path, keys):
    assert set(kinds(make_one(tmp_path, keys, adsl=DEATHS, adlb=FLAGS))) == {"denominator-unknown"}


def overview(tmp_path, keys, **datasets):
    output = make_one(tmp_path, "shell: overview\ndataset: ADAE\n" + keys, **datasets)
    return counts(output, "count"), kinds(output)


@pytest.mark.parametrize(
    ("row", "expected", "warned"),
    [
        ("variable: DIABFL", [[1]], []),
        ("count: DIABFL = 'Y'", [[3]], ["where-unclear"]),
        ("count: SEX = 'F'", [[1]], ["where-unclear"]),
        ("count: 'TRUE', rows: {label: Y, count: SEX = 'F'}", [[1], [1]], []),
        ("count: NAE = 0", [[3]], []),
        ("variable: SOME", [[3], [3]], []),
    ],
)
def test_who_counts_under_a_where_on_records(tmp_path, row, expected, warned):
    keys = f"""groups: null\nwhere: AESER = 'Y'\nrows: {{label: X, {row}}}\nvariables:
      DIABFL: IF(SEX = 'F', 'Y', 'N')
      NAE: COUNT(AEDECOD) OVER (PARTITION BY USUBJID)
      SOME: IF(NAE > 0, 'Some', 'None')"""
    assert overview(tmp_path, keys, adae=ADAE) == (expected, warned)


def test_a_count_of_events_in_each_period(tmp_path):
    keys = f"""{PERIODS}}}\nrows: [{{label: Free, count: NAE = 0}}, SOME]\nvariables:
      NAE: COUNT(AEDECOD) OVER (PARTITION BY USUBJID, APERIOD)
      SOME: IF(NAE > 0, 'Some', 'None')"""
    # On P and then D: of 3 on P only subject 1 has an event, and of 4 on D only subject 4 has none.
    expected = [[2], [1], [2], [1], [1], [3]]
    assert overview(tmp_path, keys, adsl=CROSSOVER, adae=BY_PERIOD) == (expected, [])


def test_a_numbered_outcome_is_of_its_own_period(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,EOT01STT\n1,Y,D,P,DISCONTINUED\n2,Y,P,D,COMPLETED"
    keys = f"shell: overview\n{PERIODS}}}\nrows: EOT01STT"
    found = make_one(tmp_path, keys, adsl=adsl).results.filter(STAT="count", VALUE=1)
    assert found.select("ROW", "GROUP").rows() == [
        ("EOT01STT | COMPLETED", "P"),
        ("EOT01STT | DISCONTINUED", "D"),
    ]


def test_a_subperiod_has_its_own_n(tmp_path):
    adsl = (
        "USUBJID,SAFFL,TRT01A,P01S1,P01S2\n1,Y,D,Titration,Upkeep\n2,Y,D,Titration,Upkeep\n3,Y,D,Titration,"
    )
    adae = "USUBJID,ASPER,ASPERC,AEDECOD\n1,2,Upkeep,Rash\n3,1,Titration,Rash"
    for name in ("ASPER", "ASPERC"):
        (tmp_path / name).mkdir()
        assert sizes(make_one(tmp_path / name, f"{EVENTS}page_by: {name}", adsl=adsl, adae=adae)) == [3, 2]


def test_a_page_without_the_group_to_compare_with_has_no_test(tmp_path):
    adae = "USUBJID,AEDECOD\nP1,Rash\nH1,Rash"
    keys = f"{EVENTS}page_by: OLD\nvariables: {{OLD: \"IF(AGE >= 70, 'Y', 'N')\"}}\ncompare: Placebo"
    assert set(make_one(tmp_path, keys, adae=adae).results.filter(STAT="p")["PAGE"]) == {"N"}


def test_show_baseline_with_no_baseline_record_is_a_warning(tmp_path):
    adlb = "USUBJID,PARAMCD,PARAM,AVISIT,ABLFL,AVAL,CHG\nP1,A,A,W0,Y,1,\nP1,A,A,W1,,3,2"
    keys = "shell: summary\ndataset: ADLB\nvalue: CHG\nshow_baseline: true\nwhere: AVISIT = 'W1'"
    assert kinds(make_one(tmp_path, keys, adlb=adlb)) == ["never-met"]


def test_a_death_beside_a_condition_on_the_record_is_of_the_records_period(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,DTHFL\n1,Y,D,P,Y\n2,Y,P,D,"
    adae = "USUBJID,APERIOD,TRTA,AEOUT\n1,1,D,FATAL"
    keys = f"""{PERIODS}}}\nrows:
      - {{label: Died, count: DTHFL = 'Y'}}
      - {{label: Both, count: AEOUT = 'FATAL' AND DTHFL = 'Y'}}
      - {{label: Fatal, count: AEOUT = 'FATAL', rows: {{label: Dead, count: DTHFL = 'Y'}}}}"""
    assert overview(tmp_path, keys, adsl=adsl, adae=adae)[0] == [[0], [1], *[[1], [0]] * 3]


def test_a_period_of_planned_treatment_keeps_its_dropouts(tmp_path):
    adlb = "USUBJID,PARAMCD,PARAM,APERIOD,TRTP,AVAL\n1,A,A,1,D,1\n2,A,A,1,P,1\n1,A,A,2,P,1\n2,A,A,2,D,1"
    keys = "shell: responders\ndataset: ADLB\npopulation: Screened\nmissing: nonresponder\nrows: APERIOD\n"
    keys += "criteria: {R: AVAL < 5}\ngroups: {by: [TRT01P, TRT02P], records: TRTP}"
    assert counts(make_one(tmp_path, keys, adsl=CROSSOVER, adlb=adlb), "n") == [[2], [3], [3], [2]]


@pytest.mark.parametrize("name", ["APHASE", "BASETYPE"])
def test_a_phase_that_names_a_period_has_its_n(tmp_path, name):
    adae = BY_PERIOD.replace("APERIODC", name) + "4, , Before, , , , Itch"
    output = make_one(tmp_path, f"{EVENTS}groups: null\npage_by: {name}", adsl=CROSSOVER, adae=adae)
    assert sizes(output) == [4, 4, 3]


@pytest.mark.parametrize(
    ("name", "keys", "expected", "warned"),
    [
        ("STRATAR", "page_by: [PARAM, STRATAR]", [2, 1], []),
        ("ADASTAT", "page_by: [PARAM, ADASTAT]", [6, 6], ["denominator-unknown"]),
        ("ADASTAT", "where: ADASTAT = 'X'", [6], ["denominator-unknown"]),
    ],
)
def test_a_subgroup_that_only_the_dataset_has(tmp_path, name, keys, expected, warned):
    adlb = f"USUBJID,PARAMCD,PARAM,AVISIT,AVAL,{name}\nP1,A,A,W1,1,X\nP2,A,A,W1,1,X\nL1,A,A,W1,1,Y"
    output = make_one(tmp_path, f"shell: summary\ndataset: ADLB\ngroups: null\n{keys}", adlb=adlb)
    assert (sizes(output), kinds(output)) == (expected, warned)


def test_a_window_gives_one_value_for_the_statistics(tmp_path):
    keys = "shell: overview\ndataset: ADLB\ngroups: null\nrows: {variable: HI, statistics: [n, mean]}\n"
    keys += "variables: {HI: 'MAX(AVAL) OVER (PARTITION BY USUBJID, PARAMCD)'}"
    adlb = "USUBJID,PARAMCD,AVAL\nP1,A,1\nP1,A,3\nP2,A,5"
    assert counts(make_one(tmp_path, keys, adlb=adlb), "n", "mean") == [[2, 4]]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("EOSBL > 0", [[2], [2]]),
        ("LDDTHELD <= 30", [[0], [1]]),
        ("COMPLFL = 'N'", [[0], [1]]),
        ("COMPLFL = 'Y'", [[1], [1]]),
    ],
)
def test_only_an_outcome_is_of_the_last_period(tmp_path, row, expected):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,EOSBL,LDDTHELD,COMPLFL\n1,Y,D,P,300,4,N\n2,Y,P,D,200,,Y"
    keys = f"shell: overview\n{PERIODS}}}\nrows: {{label: X, count: {row}}}"
    assert counts(make_one(tmp_path, keys, adsl=adsl), "count") == expected


def test_groups_by_a_later_planned_treatment_keep_those_who_never_had_it(tmp_path):
    keys = f"{EVENTS}population: Screened\ngroups: {{by: TRT02P}}\nwhere: APERIOD = 2"
    assert sizes(make_one(tmp_path, keys, adsl=CROSSOVER, adae=BY_PERIOD)) == [3, 2]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("where: BASE > ANRHI\ncriteria: {R: AVAL <= ANRHI}", [[2, 1]]),
        ("criteria: {R: AVAL > 45 OR DCSREAS = 'ADVERSE EVENT'}", [[6, 3]]),
        ("criteria: {R: AVAL > 45 OR DCSREAS = 'ADVERSE EVENT'}\nrows: [SEX, AVISIT]", [[3, 1], [3, 2]]),
    ],
)
def test_non_responders_by_a_baseline_range_or_an_outcome(tmp_path, keys, expected):
    adlb = "USUBJID,PARAMCD,PARAM,AVISIT,AVAL,BASE,ANRHI\nP1,A,A,W1,30,90,40\n"
    adlb += "P2,A,A,W1,50,90,40\nL1,A,A,W1,30,30,40"
    assert (
        counts(make_one(tmp_path, f"{RESPONDERS}missing: nonresponder\n{keys}", adlb=adlb), "n", "count")
        == expected
    )


def test_a_period_chosen_by_its_date_is_a_warning(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TR02SDT\nA,Y,D,5\nB,Y,D,"
    adae = "USUBJID,AEDECOD,ASTDT\nA,Rash,7\nB,Rash,7"
    output = make_one(tmp_path, f"{EVENTS}where: ASTDT >= TR02SDT", adsl=adsl, adae=adae)
    assert [(warning.kind, warning.subjects) for warning in output.warnings] == [
        ("denominator-unknown", ("B",))
    ]


@pytest.mark.parametrize(
    "keys",
    [
        "shell: responders\ndataset: ADSL\ncriteria: {R: DTHFL = 'Y'}\nmissing: nonresponder",
        "shell: responders\ndataset: ADAE\ncriteria: {R: OUT = 'Y'}\nmissing: nonresponder",
        "shell: categories\ndataset: ADSL\nvalue: DTHFL\npercent_of: N",
        "shell: overview\ndataset: ADAE\nrows: {label: X, count: OUT = 'Y'}",
    ],
)
def test_a_death_is_of_its_period_in_any_shell_and_through_a_flag(tmp_path, keys):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,DTHFL\n1,Y,D,P,Y\n2,Y,P,D,"
    keys = keys if "overview" in keys else f"{keys}\nrows: []\npage_by: []"
    flag = "CASE WHEN AESER = 'Y' OR DTHFL = 'Y' THEN 'Y' ELSE 'N' END"
    keys += f"\n{PERIODS}}}" + f'\nvariables: {{OUT: "{flag}"}}' * ("OUT" in keys)
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD,TRTA,AESER\n1,1,D,N")
    assert counts(output, "count") == [[0], [1]]


def test_a_subject_whom_every_alternative_rules_out_is_not_in_n(tmp_path):
    where = "(TRT01A = 'Low' AND AESER = 'N') OR (TRT01A = 'Placebo' AND AESER = 'Y')"
    assert sizes(make_one(tmp_path, f"{EVENTS}groups: null\nwhere: {where}", adae=ADAE)) == [5]
