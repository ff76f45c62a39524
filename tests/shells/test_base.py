"""What all shells share: groups, pages and footnotes."""

import pytest

from adam.errors import AdamError
from tests.shells.study import ADSL, STUDY, headings, make_one, rows

AGE = "shell: overview\nrows: {variable: AGE, statistics: mean}\n"
CROSSOVER = "USUBJID, SAFFL, TRT01A, TRT02A\n1, Y, A, B\n2, Y, B, A\n3, Y, A,"
PERIODS = "USUBJID, TRTA, AEDECOD\n1, A, Rash\n1, B, Rash\n3, A, Rash"


def test_a_subject_in_no_group_is_an_error_unless_allowed(tmp_path):
    groups = (
        "groups: {columns: {Young: AGE < 35, Old: {subjects: AGE > 50, span: S}, None: AGE > 99}, total: All"
    )
    with pytest.raises(AdamError, match=r"(?s)in no group.*P2"):
        make_one(tmp_path, AGE + groups + "}")
    output = make_one(tmp_path, AGE + groups + ", others: omit}")
    assert headings(output)[1:] == ["Young\n(N=3)", "Old\n(N=2)", "None\n(N=0)", "All\n(N=5)"]
    assert rows(output)[1] == ["Mean", "25.0", "67.5", "", "42.0"]


def test_groups_by_period_take_n_from_adsl(tmp_path):
    keys = "shell: events\nterms: AEDECOD\ngroups: {by: [TRT01A, TRT02A], records: TRTA, total: Total}"
    output = make_one(tmp_path, keys, adsl=CROSSOVER, adae=PERIODS)
    assert headings(output)[1:] == ["A\n(N=3)", "B\n(N=2)", "Total\n(N=3)"]
    assert rows(output)[1] == ["Rash", "2 (66.7%)", "1 (50.0%)", "2 (66.7%)"]
    with pytest.raises(AdamError, match="records are in no group"):
        make_one(tmp_path, keys, adsl=CROSSOVER, adae=PERIODS + "\n3, B, Rash")


@pytest.mark.parametrize(("variable", "second"), [("SIDE", 3), ("TRTA", 2)])
def test_groups_of_records_have_the_whole_population_unless_adsl_says_who_is_at_risk(
    tmp_path, variable, second
):
    keys = f"shell: events\nterms: AEDECOD\ngroups: {{records: {variable}}}"
    output = make_one(tmp_path, keys, adsl=CROSSOVER, adae=PERIODS.replace("TRTA", variable))
    assert headings(output)[1:] == ["A\n(N=3)", f"B\n(N={second})"]


def test_a_page_for_an_adsl_variable_has_its_own_n_even_with_no_records(tmp_path):
    output = make_one(
        tmp_path, "shell: events\nterms: AEDECOD\npage_by: SEX", adae="USUBJID, AEDECOD\nP1, Rash"
    )
    assert headings(output)[1:] == ["Placebo\n(N=2)", "High\n(N=1)"]
    assert rows(output)[1] == ["Rash", "1 (50.0%)", "0"]
    assert (output.report.sections[1].page_by, output.report.sections[1].body.text) == (
        ("SEX: M",),
        "No data to report",
    )


def test_where_and_a_page_for_a_records_variable_leave_n_alone(tmp_path):
    keys = "shell: events\nterms: AEDECOD\npage_by: PHASE\nwhere: AEDECOD = 'Rash'"
    output = make_one(
        tmp_path, keys, adae="USUBJID, AEDECOD, PHASE\nP1, Rash, Day 10\nP1, Rash, Day 2\nP2, Itch, Day 2"
    )
    assert [section.page_by[0] for section in output.report.sections] == ["PHASE: Day 2", "PHASE: Day 10"]
    assert rows(output)[1] == ["Rash", "1 (33.3%)", "0", "0"]


def test_footnotes_follow_the_data_of_each_page(tmp_path):
    notes = """footnotes:
      - Always.
      - {text: Old., when: AGE > 60}
      - {text: "Young:", when: AGE < 35, naming: USUBJID}"""
    report = make_one(tmp_path, AGE + "page_by: GROUP\n" + notes).report
    assert report.footnotes == ["Always."]
    assert [section.footnotes for section in report.sections] == [
        ("Old.", "Young: P1."),
        ("Young: L1, L2.",),
        ("Old.",),
    ]


def test_computed_variables_serve_for_groups(tmp_path):
    keys = "variables: {BAND: \"CASE WHEN AGE < 35 THEN 'Young' ELSE 'Old' END\"}\ngroups: {by: BAND}"
    assert headings(make_one(tmp_path, AGE + keys))[1:] == ["Old\n(N=3)", "Young\n(N=3)"]


@pytest.mark.parametrize(
    ("keys", "datasets", "message"),
    [
        ("dataset: ADAE", {"adae": "USUBJID\nX9"}, r"(?s)not in ADSL.*X9"),
        ("", {"adsl": ADSL + "P1, Y, Low, 1, F, 1, ,"}, "more than one record for a subject"),
        ("dataset: ADSLL", {}, "Did you mean ADSL"),
        ("page_by: SX", {}, "Did you mean SEX"),
        ("where: AGE = 'old'", {}, "AGE = 'old'"),
        ("variables: {SEXX: {label: Sex}}", {}, "Did you mean SEX"),
        ("groups: {by: TRT01A, total: Low}", {}, "two groups are called Low"),
    ],
)
def test_bad_input(tmp_path, keys, datasets, message):
    with pytest.raises(AdamError, match=message):
        make_one(tmp_path, AGE + keys, **datasets)


def test_a_study_variable_is_skipped_where_it_does_not_apply_unless_it_replaces_one(tmp_path):
    output = make_one(tmp_path, AGE, STUDY + "  variables: {RATIO: AVAL / BASE}")
    assert rows(output)[1] == ["Mean", "45.0", "22.5", "70.0"]
    with pytest.raises(AdamError, match="there is no variable AGEE"):
        make_one(tmp_path, AGE, STUDY + "  variables: {AGE: AGEE + 1}")


def test_an_empty_population_gives_the_no_data_page(tmp_path):
    output = make_one(tmp_path, AGE + "subjects: AGE > 99\nno_data: Nobody")
    assert [section.body.text for section in output.report.sections] == ["Nobody"]
