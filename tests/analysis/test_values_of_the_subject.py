"""What belongs to the subject holds in figures and models too. The values are model-labelled."""

import pytest

from tests.analysis.test_shells_agree import TALLY
from tests.analysis.test_who_counts import ADAE, EVENTS, PERIODS, kinds, sizes
from tests.shells.study import make_one, result
from tlf.trace.cell import find

TIMES = """
dataset: ADAE
groups: null
page_by: []
variables:
  NAE: COUNT(*) OVER (PARTITION BY USUBJID)
  AVAL: CASE WHEN NAE > 0 THEN 10 ELSE 90 END
  CNSR: CASE WHEN NAE > 0 THEN 0 ELSE 1 END
"""
GRADES = """
USUBJID, PARAMCD, ATOXDSC, BTOXGRN, ATOXGRN, ACCEPTBL
P1,      ALT,     Liver,   0,       1,       Y
P2,      ALT,     Liver,   0,       0,       Y
P1,      HGB,     Anemia,  0,       1,       Y
P2,      HGB,     Anemia,  1,       1,       N
"""


@pytest.mark.parametrize(
    ("id", "keys", "cell", "expected"),
    [
        ("f-1", TALLY + "shell: box\nvalue: NAE", {"STAT": "mean"}, 4 / 6),
        ("f-1", TALLY + "shell: ecdf\nvalue: NAE", {"ROW": "Step 1", "STAT": "percent"}, 50),
        ("t-1", TIMES + "shell: time_to_event", {"ROW": "Censored", "STAT": "count"}, 3),
        ("f-1", TIMES + "shell: kaplan_meier", {"ROW": "10", "STAT": "survival"}, 0.5),
        (
            "t-1",
            TALLY.replace("groups: null", "") + "shell: ancova\nmodel: {formula: NAE ~ GROUP}",
            {"GROUP": "Low", "STAT": "lsmean"},
            0.5,
        ),
    ],
)
def test_a_subject_with_no_event_is_plotted_and_modelled(tmp_path, id, keys, cell, expected):
    assert result(make_one(tmp_path, keys, id=id, adae=ADAE), **cell)["VALUE"] == pytest.approx(expected)


def test_a_subgroup_with_nothing_to_plot_is_named(tmp_path):
    keys = "shell: box\ndataset: ADX\npage_by: []\ngroups: null\nx: SEX"
    output = make_one(tmp_path, keys, id="f-1", adx="USUBJID,AVAL\nP1,4")
    assert "No data to plot for SEX: M." in output.report.sections[0].footnotes


def test_thirty_days_are_no_period(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,DTH30FL\n1,Y,D,P,Y\n2,Y,P,D,"
    keys = f"shell: overview\nrows: [{{label: Died, count: DTH30FL = 'Y'}}]\n{PERIODS}}}"
    assert make_one(tmp_path, keys, adsl=adsl).results.filter(STAT="count")["VALUE"].to_list() == [0, 1]


def test_a_period_with_the_treatment_not_treated_was_not_entered(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A\n1,Y,D,E\n2,Y,D,Not Treated"
    keys = f"{EVENTS}dataset: ADAE\nwhere: APERIOD = 2"
    assert sizes(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD,AEDECOD\n1,2,Rash")) == [1]


def test_a_toxicity_s_term_stands_for_its_parameter(tmp_path):
    keys = "shell: events\ndataset: ADX\ngroups: null\nterms: ATOXDSC\nwhere: BTOXGRN = 0 AND ATOXGRN > 0"
    output = make_one(tmp_path, keys, adx=GRADES)
    assert [result(output, ROW=term, STAT="percent")["VALUE"] for term in ("Liver", "Anemia")] == [50, 100]


def test_a_flag_that_is_a_baseline_by_its_name_alone(tmp_path):
    keys = "shell: events\ndataset: ADX\nterms: PARAMCD\nwhere: ACCEPTBL = 'Y'"
    assert kinds(make_one(tmp_path, keys, adx=GRADES)) == ["denominator-unknown"]


@pytest.mark.parametrize(("by", "expected"), [("USUBJID", ["where-unclear"]), ("USUBJID, AESER", [])])
def test_a_rank_that_starts_again_on_each_page(tmp_path, by, expected):
    again = f"ROW_NUMBER() OVER (PARTITION BY {by} ORDER BY AEDECOD) > 1"
    keys = f"{EVENTS}dataset: ADAE\npage_by: AESER\ncounts: {{Again: '{again}'}}"
    assert kinds(make_one(tmp_path, keys, adae=ADAE)) == expected


VISITED = "USUBJID,AVISIT,AVISITN,AVAL\n1,Day 14,14,1\n1,Day 28,28,9\n2,Day 14,14,1"
COHORTS = "USUBJID,SAFFL,TRT01A,COHORT,DTHDY\n1,Y,D,1,\n2,Y,D,1,20\n3,Y,D,2,"
IMPUTING = "shell: responders\ndataset: ADX\npage_by: []\nrows: AVISIT\nmissing: nonresponder\n"


def test_a_visit_that_where_rules_out_for_a_cohort(tmp_path):
    keys = f"{IMPUTING}criteria: {{High: AVAL > 5}}\nwhere: COHORT = 1 OR AVISITN <= 14"
    output = make_one(tmp_path, keys, adsl=COHORTS, adx=VISITED)
    assert output.results.filter(STAT="n")["VALUE"].to_list() == [3, 2]


def test_a_death_by_the_row_s_visit_needs_no_record(tmp_path):
    keys = f"{IMPUTING}criteria: {{Bad: AVAL > 5 OR DTHDY <= AVISITN}}"
    output = make_one(tmp_path, keys, adsl=COHORTS, adx=VISITED)
    assert output.results.filter(STAT="count")["VALUE"].to_list() == [0, 2]


def test_no_record_is_not_the_else_of_a_scale(tmp_path):
    least = "MIN(CASE WHEN AESER = 'Y' THEN 'Major' ELSE 'Minor' END) OVER (PARTITION BY USUBJID)"
    keys = f'shell: events\ndataset: ADAE\ngroups: null\nterms: CLASS\nvariables: {{CLASS: "{least}"}}'
    assert result(make_one(tmp_path, keys, adae=ADAE), ROW="Minor", STAT="count")["VALUE"] == 2


@pytest.mark.parametrize("lesser", ["Mild or moderate", "Non-severe"])
def test_pooled_severities_that_are_listed_worst_first(tmp_path, lesser):
    keys = f"{EVENTS}dataset: ADAE\ngroups: null\nworst: S\nvariables: {{S: {{values: [Severe, {lesser}]}}}}"
    output = make_one(tmp_path, keys, adae=f"USUBJID,AEDECOD,S\nP1,Rash,Severe\nP1,Rash,{lesser}")
    assert result(output, ROW="Rash | Severe", STAT="count")["VALUE"] == 1


EXTENDED = """
USUBJID, SAFFL, TRT01A, TRT02A, TRT01P, TRT02P, PH1SDT, PH2SDT, AP02SDT
1,       Y,     D,      E,      D,      E,      1,      50,     50
2,       Y,     D,      ,       D,      ,       1,      ,
"""
STAGED = """
USUBJID, APERIOD, EPOCH,     APHASE, APHASEN, ASTDT, AEDECOD
1,       2,       OPEN,      Two,    2,       60,    Rash
1,       2,       FOLLOW-UP, Two,    2,       90,    Rash
2,       1,       BLINDED,   One,    1,       10,    Rash
2,       1,       FOLLOW-UP, Three,  3,       30,    Rash
"""


@pytest.mark.parametrize(
    ("keys", "doubtful"),
    [
        ("where: EPOCH = 'OPEN'", True),
        ("page_by: EPOCH", True),
        ("where: APHASEN = 2", True),
        ("page_by: LATE\nvariables: {LATE: \"CASE WHEN ASTDT >= AP02SDT THEN 'Y' ELSE 'N' END\"}", True),
        ("where: EPOCH = 'BLINDED'", False),
        ("where: EPOCH = 'OPEN' AND APERIOD = 2", False),
    ],
)
def test_a_later_period_that_is_chosen_by_another_name(tmp_path, keys, doubtful):
    output = make_one(tmp_path, f"{EVENTS}dataset: ADAE\n{keys}", adsl=EXTENDED, adae=STAGED)
    assert ("denominator-unknown" in kinds(output)) == doubtful


def test_a_dataset_that_keeps_the_first_treatment_after_a_switch(tmp_path):
    keys = "shell: events\ndataset: ADX\nterms: PARAMCD\ngroups: {by: TRTP}"
    output = make_one(tmp_path, keys, adsl=EXTENDED, adx="USUBJID,PARAMCD,TRTP\n1,BOR,D\n2,BOR,D")
    assert kinds(output) == ["denominator-unknown"]


def test_the_first_period_as_randomised_has_those_never_dosed(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01P,TRT01A,TRT02A\n1,Y,D,D,E\n2,Y,D,,"
    keys = f"{EVENTS}dataset: ADAE\nwhere: APERIOD = 1\ngroups: {{by: TRT01P}}"
    assert sizes(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD,AEDECOD\n1,1,Rash")) == [2]


def test_the_time_before_treatment_has_its_n_with_no_record(tmp_path):
    keys = f"{EVENTS}dataset: ADAE\n"
    keys += "groups: {columns: {Before: {records: APERIOD IS NULL}}, total: All, others: total}"
    assert sizes(make_one(tmp_path, keys, adsl=EXTENDED, adae=STAGED)) == [2, 2]


def test_a_baseline_under_the_limit_of_quantification_is_a_subgroup(tmp_path):
    adx = "USUBJID,PARAMCD,BASE,ISLLOQ,AVAL\n1,AB,5,10,80\n2,AB,20,10,80"
    keys = "shell: events\ndataset: ADX\nterms: PARAMCD\nwhere: BASE < ISLLOQ"
    assert result(make_one(tmp_path, keys, adsl=COHORTS, adx=adx), ROW="AB", STAT="percent")["VALUE"] == 100


@pytest.mark.parametrize(
    ("second", "deaths", "expected"), [("", [0, 1], []), ("30", [1, 1], ["where-unclear"])]
)
def test_a_death_follows_the_last_vaccination(tmp_path, second, deaths, expected):
    adsl = f"USUBJID,SAFFL,TRT01A,VAX01DT,VAX02DT,DTHFL\n1,Y,D,1,30,Y\n2,Y,D,1,{second},"
    adae = "USUBJID,ATPTREF\n1,Vaccination 2\n2,Vaccination 1"
    keys = "shell: overview\ndataset: ADAE\npage_by: ATPTREF\nrows: [{label: Died, count: DTHFL = 'Y'}]"
    output = make_one(tmp_path, keys, adsl=adsl, adae=adae)
    assert (output.results.filter(STAT="count")["VALUE"].to_list(), kinds(output)) == (deaths, expected)


@pytest.mark.parametrize(("where", "doubtful"), [("", True), (" OR SURGDT IS NULL", False)])
def test_a_date_that_some_subjects_lack(tmp_path, where, doubtful):
    adsl = "USUBJID,SAFFL,TRT01A,SURGDT\n1,Y,D,5\n2,Y,D,"
    keys = f"{EVENTS}dataset: ADAE\nwhere: ASTDT >= SURGDT{where}"
    assert ("denominator-unknown" in kinds(make_one(tmp_path, keys, adsl=adsl, adae=STAGED))) == doubtful


def test_a_phase_that_is_a_period_of_a_crossover(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A\n1,Y,D,P\n2,Y,P,D"
    adae = "USUBJID,APHASE,TRTA,AEDECOD\n1,First,D,Rash\n2,First,P,Rash\n1,Second,P,Rash"
    keys = f"{EVENTS}dataset: ADAE\nwhere: APHASE = 'First'\n{PERIODS}}}"
    assert kinds(make_one(tmp_path, keys, adsl=adsl, adae=adae)) == ["denominator-unknown"]


@pytest.mark.parametrize(("counted", "expected"), [("*", ["where-unclear"]), ("AEDECOD", [])])
def test_a_count_for_each_site_may_be_of_subjects_or_records(tmp_path, counted, expected):
    keys = "shell: listing\ndataset: ADAE\ncolumns: N\n"
    keys += f"variables: {{N: COUNT({counted}) OVER (PARTITION BY SEX)}}"
    assert kinds(make_one(tmp_path, keys, id="l-1", adae=ADAE)) == expected


def test_a_line_at_the_placebo_average_keeps_to_its_panel_s_subgroup(tmp_path):
    keys = "shell: box\ndataset: ADX\npage_by: []\npanel_by: SEX\n"
    keys += "lines: {average: TRT01A = 'Placebo', label: Placebo mean}"
    output = make_one(tmp_path, keys, id="f-1", adx="USUBJID,AVAL\nP1,10\nP2,20\nL1,1\nH1,2")
    drawn = output.results.filter(output.results["ROW"].str.contains("Placebo mean"))
    assert drawn["VALUE"].to_list() == [10, 20]


def test_a_visit_that_is_not_yet_due_by_its_target(tmp_path):
    adx = "USUBJID,AVISIT,AVISITN,AWTARGET,AVAL\n1,Day 14,2,14,1\n1,Day 28,3,28,9"
    keys = f"{IMPUTING}criteria: {{High: AVAL > 5}}\nwhere: AWTARGET <= DCUTDY"
    output = make_one(tmp_path, keys, adsl="USUBJID,SAFFL,TRT01A,DCUTDY\n1,Y,D,40\n2,Y,D,20", adx=adx)
    assert output.results.filter(STAT="n")["VALUE"].to_list() == [2, 1]


@pytest.mark.parametrize(
    ("layout", "expected"), [("page_by: AEDECOD", ([6, 3], [])), ("", ([6], ["denominator-unknown"]))]
)
def test_a_term_that_is_for_one_sex(tmp_path, layout, expected):
    keys = f"{EVENTS}dataset: ADAE\ngroups: null\nwhere: AEDECOD <> 'Rash' OR SEX = 'F'\n{layout}"
    output = make_one(tmp_path, keys, adae=ADAE)
    assert (sizes(output), kinds(output)) == expected


def test_a_period_that_is_chosen_by_its_flag(tmp_path):
    adae = "USUBJID,TREM02FL,AEDECOD\n1,Y,Rash\n2,,Rash"
    keys = f"{EVENTS}dataset: ADAE\nwhere: TREM02FL = 'Y'"
    assert kinds(make_one(tmp_path, keys, adsl=EXTENDED, adae=adae)) == ["denominator-unknown"]


def test_a_criterion_that_is_false_though_a_day_is_blank(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,HOMEFL,HOMEDY\n1,Y,D,Y,5\n2,Y,D,N,"
    keys = "shell: responders\ndataset: ADSL\nrows: []\npage_by: []\n"
    keys += "criteria: {Home: HOMEFL = 'Y' AND HOMEDY < 9}"
    assert kinds(make_one(tmp_path, keys, adsl=adsl)) == ["where-unclear"]


def test_a_code_that_only_adsl_has_as_text(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,COHORT\n1,Y,D,1\n2,Y,D,2A"
    keys = f"{EVENTS}dataset: ADAE\nwhere: COHORT = '1'"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,COHORT,AEDECOD\n1,1,Rash")
    assert (sizes(output), kinds(output)) == ([1], [])


def test_a_variable_that_is_called_group(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,GROUP\n1,Y,D,Young"
    assert kinds(make_one(tmp_path, "shell: overview\nrows: GROUP", adsl=adsl)) == ["records-doubtful"]


def test_tiny_values_keep_their_own_labels(tmp_path):
    keys = "shell: means\ndataset: ADX\npage_by: []\ngroups: null\nx: CONC"
    output = make_one(tmp_path, keys, id="f-1", adx="USUBJID,CONC,AVAL\nP1,1e-10,1\nP1,1e-8,2")
    assert output.results.filter(STAT="mean")["VALUE"].to_list() == [1, 2]


FIRST, SECOND = (f"EOP0{n}STT = 'COMPLETED'" for n in (1, 2))


@pytest.mark.parametrize(
    ("row", "counts", "expected"),
    [
        (f"count: {FIRST} AND {SECOND}", [1, 1], []),
        (f"count: {FIRST}, rows: [{{label: Next, count: {SECOND}}}]", [1, 0, 0, 0], ["group-spans-periods"]),
    ],
)
def test_completing_both_periods(tmp_path, row, counts, expected):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,EOP01STT,EOP02STT\n1,Y,D,P,COMPLETED,COMPLETED"
    output = make_one(tmp_path, f"shell: overview\nrows: [{{label: Done, {row}}}]\n{PERIODS}}}", adsl=adsl)
    assert (output.results.filter(STAT="count")["VALUE"].to_list(), kinds(output)) == (counts, expected)


def test_never_being_rescued_is_no_event(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,RESCFL,RESCDY\n1,Y,D,N,\n2,Y,D,N,\n3,Y,D,Y,5"
    keys = "shell: overview\ndataset: ADAE\nrows: [{label: Before, count: RESCFL = 'N' OR ASTDY < RESCDY}]"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,ASTDY\n1,9\n3,9")
    assert result(output, STAT="count")["VALUE"] == 1


@pytest.mark.parametrize(("more", "expected"), [("", ["where-unclear"]), ("\n2,AM,1\n3,AM,1", [])])
def test_a_count_within_a_parameter_that_a_subject_lacks(tmp_path, more, expected):
    keys = "shell: overview\ndataset: ADX\nrows: [{label: Few, count: DAYS < 2}]\n"
    keys += "variables: {DAYS: 'COUNT(AVAL) OVER (PARTITION BY USUBJID, PARAMCD)'}"
    output = make_one(tmp_path, keys, adsl=COHORTS, adx=f"USUBJID,PARAMCD,AVAL\n1,AM,1{more}")
    assert kinds(output) == expected


def test_a_step_with_no_event_traces_to_the_records_of_its_curve(tmp_path):
    keys = "shell: kaplan_meier\ndataset: ADX\npage_by: []"
    output = make_one(tmp_path, keys, id="f-1", adsl=COHORTS, adx="USUBJID,AVAL,CNSR\n1,3,0\n2,7,1\n3,9,0")
    assert len(find(output, None, "7", "D").numbers) == 3


def test_a_population_flag_that_is_blank_on_one_profile(tmp_path):
    adx = "USUBJID,PARAMCD,AVISIT,PKPFL,AVAL\n1,CMAX,Day 1,Y,5\n1,CMAX,Day 14,,20\n2,CMAX,Day 14,Y,150"
    keys = "shell: summary\ndataset: ADX\npage_by: []\nrows: []\nwhere: PKPFL = 'Y' AND AVISIT = 'Day 14'"
    assert result(make_one(tmp_path, keys, adsl=COHORTS, adx=adx), STAT="mean")["VALUE"] == 150


def test_time_on_study_is_of_every_period(tmp_path):
    keys = f"shell: overview\nrows: [{{label: Long, count: EOSDY >= 28}}]\n{PERIODS}}}"
    output = make_one(tmp_path, keys, adsl="USUBJID,SAFFL,TRT01A,TRT02A,EOSDY\n1,Y,D,P,40")
    assert output.results.filter(STAT="count")["VALUE"].to_list() == [1, 1]


def test_a_subgroup_that_missed_a_visit_of_its_second_period(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,SEX\n1,Y,D,P,F\n2,Y,P,D,F\n3,Y,D,P,M"
    adx = "USUBJID,APERIOD,TRTA,AVISIT,AVAL\n1,1,D,Day 14,9\n2,1,P,Day 14,1\n3,2,P,Day 14,1"
    keys = f"{IMPUTING}criteria: {{High: AVAL > 5}}\nsubjects: SEX = 'F'\n{PERIODS}}}"
    assert make_one(tmp_path, keys, adsl=adsl, adx=adx).results.filter(STAT="n")["VALUE"].to_list() == [2, 2]


def test_a_parameter_in_which_nobody_has_the_event_keeps_its_subjects_in_n(tmp_path):
    adx = "USUBJID,PARAMCD,BNRIND,ANRIND\n1,ALT,NORMAL,HIGH\n2,ALT,HIGH,HIGH\n2,AST,NORMAL,NORMAL"
    keys = "shell: events\ndataset: ADX\nterms: PARAMCD\nwhere: BNRIND = 'NORMAL' AND ANRIND = 'HIGH'"
    assert (
        result(make_one(tmp_path, keys, adsl=COHORTS, adx=adx), ROW="Any event", STAT="percent")["VALUE"]
        == 50
    )


def test_a_mean_of_zero_has_no_significant_digits(tmp_path):
    keys = "shell: summary\ndataset: ADX\npage_by: []\nrows: []\nsignificant: 3"
    output = make_one(tmp_path, keys, adsl=COHORTS, adx="USUBJID,AVAL\n1,0.1\n2,0.2\n3,-0.3")
    assert result(output, STAT="mean")["TEXT"] == "0"


def test_a_major_response_is_no_severity(tmp_path):
    listed = "[Major response, Minor response]"
    keys = f"{EVENTS}dataset: ADAE\ngroups: null\nworst: S\nvariables: {{S: {{values: {listed}}}}}"
    output = make_one(tmp_path, keys, adae="USUBJID,AEDECOD,S\nP1,X,Major response\nP1,X,Minor response")
    assert result(output, ROW="X | Minor response", STAT="count")["VALUE"] == 1


def test_a_code_that_the_spec_compares_as_a_number_stays_one(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,COHORT\n1,Y,D,1\n2,Y,D,2A"
    keys = f"{EVENTS}dataset: ADAE\nwhere: COHORT = 1"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,COHORT,AEDECOD\n1,1,Rash")
    assert result(output, ROW="Rash", STAT="count")["VALUE"] == 1


def test_no_record_has_the_horizon_that_stands_for_no_event(tmp_path):
    first = "MIN(CASE WHEN AESER = 'Y' THEN 5 ELSE 365 END) OVER (PARTITION BY USUBJID)"
    keys = "shell: summary\ndataset: ADAE\ngroups: null\npage_by: []\nrows: []\nvalue: D\n"
    keys += f'variables: {{D: "{first}"}}'
    assert result(make_one(tmp_path, keys, adae=ADAE), STAT="mean")["VALUE"] == (5 + 5 * 365) / 6


@pytest.mark.parametrize("paged", [False, True])
def test_visits_after_rescue_are_due_all_the_same(tmp_path, paged):
    keys = IMPUTING.replace("page_by: []\nrows: AVISIT", "page_by: AVISIT\nrows: []") if paged else IMPUTING
    keys += "criteria: {High: AVAL > 5}\nwhere: RESCDY IS NULL OR AVISITN <= RESCDY"
    output = make_one(tmp_path, keys, adsl=COHORTS.replace("DTHDY", "RESCDY"), adx=VISITED)
    assert output.results.filter(STAT="n")["VALUE"].to_list() == [3, 3]
    assert kinds(output) == ["denominator-unknown"]


def test_an_arm_on_one_side_of_an_or_counts_subjects_with_no_record(tmp_path):
    keys = "shell: overview\ndataset: ADAE\nrows: [{label: Any, count: TRT01A = 'Low' OR AESER = 'Y'}]"
    assert kinds(make_one(tmp_path, keys, adae=ADAE)) == ["where-unclear"]


def test_a_value_of_the_period_for_a_subject_with_no_record_in_it(tmp_path):
    keys = f"shell: overview\ndataset: ADAE\nrows: DAYS\n{PERIODS}}}\n"
    keys += "variables: {DAYS: CASE APERIOD WHEN 1 THEN TR01DURD WHEN 2 THEN TR02DURD END}"
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,TR01DURD,TR02DURD\n1,Y,D,P,7,9"
    output = make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD,TRTA\n1,1,D")
    assert kinds(output) == ["where-unclear"]


def test_a_second_dose_is_not_the_second_period(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,VAX101DT,VAX102DT,TR02SDT\n1,Y,D,1,30,\n2,Y,D,1,30,\n3,Y,D,1,,"
    keys = f"{EVENTS}dataset: ADAE\nwhere: ATPTREF = 'DOSE 2'"
    assert sizes(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,ATPTREF,AEDECOD\n1,DOSE 2,Rash")) == [2]


def test_common_terms_on_a_page_for_each_group(tmp_path):
    keys = f"{EVENTS}dataset: ADAE\npage_by: GROUP\ncommon: {{subjects: 1}}"
    assert kinds(make_one(tmp_path, keys, adae=ADAE)) == ["where-unclear"]


def test_a_covariate_that_is_text_because_of_an_na(tmp_path):
    adx = "USUBJID,AVAL,YEARS\nP1,1,2\nP2,3,2\nP3,2,NA\nL1,5,2\nL2,4,NA\nH1,9,2"
    keys = "shell: ancova\ndataset: ADX\npage_by: []\nmodel: {formula: AVAL ~ GROUP + YEARS}"
    assert "records-doubtful" in kinds(make_one(tmp_path, keys, adx=adx))


def test_a_median_of_ratios_keeps_to_its_parameter(tmp_path):
    adx = "USUBJID,PARAMCD,R2BASE\n1,A,1\n2,A,3\n1,B,10\n2,B,30"
    keys = (
        "shell: summary\ndataset: ADX\npage_by: PARAMCD\nrows: []\nvalue: M\nvariables: {M: MEDIAN(R2BASE)}"
    )
    output = make_one(tmp_path, keys, adsl=COHORTS, adx=adx)
    assert output.results.filter(STAT="mean")["VALUE"].to_list() == [2, 20]
