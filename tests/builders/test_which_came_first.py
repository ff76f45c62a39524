"""Records on the edge of a dose or a period. Expected values are model-labelled, from docs/timing.md."""

import polars as pl
import pytest

from adam.derive.time_points import planned_side

DM = "USUBJID|ARM|ACTARM\nA|Drug|Drug"
ADVS, PERIODS = "builder: advs", "builder: adsl\nperiods: [EXSEQ = 1, EXSEQ = 2]"


def ex(*starts):
    return "USUBJID|EXTRT|EXDOSE|EXSTDTC\n" + "\n".join(
        f"A|T{n}|10|{start}" for n, start in enumerate(starts)
    )


def vs(columns, *rows):
    return f"USUBJID|VSTESTCD|VSSTRESN|VSDTC|{columns}\n" + "\n".join(f"A|HR|{row}" for row in rows)


@pytest.mark.parametrize(
    ("point", "elapsed", "reference", "side"),
    [
        *(
            (text, None, None, 1)
            for text in ("1.5h Post-dose", "MID-INFUSION", "EOI", "30 MIN SUPINE", "0-24 H")
        ),
        *((text, None, None, 1) for text in ("PRIOR TO END OF INFUSION", "0 H 30 MIN", "PRE EVENING DOSE")),
        *(
            (text, None, None, -1)
            for text in ("PREDOSE", "1 H PRE-DOSE", "-15 MIN", "0 H", "BEFORE INJECTION")
        ),
        *((text, None, None, None) for text in ("5 MIN SUPINE", "POSTURAL", "T2", "30 MIN BEFORE LUNCH")),
        *((text, None, None, 1) for text in ("0H-6H", "0 H TO 6 H", "0h - 6h", "URINE 0 MIN-30 MIN")),
        *((text, None, None, -1) for text in ("-2H TO 0H", "-24 H TO -12 H", "-12H-0H")),
        ("T2", "PT1H", "FIRST DOSE", 1),
        ("PRE-CHALLENGE", "PT2H", "DOSE", 1),
        ("BASELINE + 30 MIN", None, None, 1),
        ("T1", "-PT10M", None, -1),
        ("120 MIN", "PT120M", "GLUCOSE LOAD", None),
        ("AFTER STANDING FOR 1 MINUTE", "PT1M", "PATIENT STANDING", None),
    ],
)
def test_a_planned_time_point(point, elapsed, reference, side):
    assert (
        pl.select(planned_side(*(pl.lit(text, pl.String) for text in (point, elapsed, reference)))).item()
        == side
    )


@pytest.mark.parametrize(
    ("doses", "results", "kinds"),
    [
        (["2020-01-10T09"], vs("VISITNUM", "1|2020-01-10T08:30|1", "2|2020-01-10T10:00|1"), set()),
        (["2020-01-10T09:00"], vs("VISITNUM", "2|2020-01-10T06:00|2", "1|2020-01-10T08|1"), set()),
        (
            ["2020-01-10", "2020-01-10T09:00"],
            vs("VISITNUM", "1|2020-01-09|1", "2|2020-01-10T15:00|2"),
            {"first-dose-time"},
        ),
        (
            ["2020-01-10T09:00"],
            vs("VSTPT", "1|2020-01-10T09:00|PRE-DOSE", "2|2020-01-10T09:00|END OF BOLUS"),
            set(),
        ),
        (
            ["2020-01-10"],
            vs(
                "VSTPT",
                "1|2020-01-10T08:00|PRE-DOSE",
                "2|2020-01-10T10:00|2 H",
                "3|2020-01-10T19:00|PRE-DOSE",
            ),
            set(),
        ),
        (["2020-01-10"], vs("VSLOBXFL", "1|2020-01-09|Y", "2|2020-01-10|"), set()),
        (["2020-01-10"], vs("VISIT", "1||SCREENING", "2|2020-01-17|WEEK 1"), set()),
        (["2020-01-10"], vs("VSTPT|VSTPTNUM", "2|2020-01-10|A|1", "1|2020-01-10|B|2"), {"baseline-guessed"}),
        (["2020-01-10"], vs("VISIT", "1|2020-01-02|SCREENING", "2|2020-01-10|EARLY TERMINATION"), set()),
        (["2020-01-10T09:00"], vs("VSENDTC", "1|2020-01-02|", "2|2020-01-10T07:00|2020-01-11T07:00"), set()),
        (
            ["2020-01-10T09:00"],
            vs("VSTPT", "1|2020-01-02|", "2|2020-01-10T09:05|PRE-DOSE"),
            {"time-point-differs"},
        ),
        (["2020-01-10T00:00"], vs("VISITNUM", "1|2020-01-02|1", "2|2020-01-10T08:00|2"), {"first-dose-time"}),
        (["2020-01-10"], vs("VISITNUM", "1|2020-01-09|2", "2|2020-01|1"), {"undated-result"}),
        (["2020-01-10"], vs("VSBLFL", "2|2020-01-02|Y", "1|2020-01-09|"), {"baseline-differs"}),
        (
            ["2020-01-10T09:00"],
            vs(
                "VSTPT",
                "2|2020-01-10T08:00|PRE-EXERCISE",
                "1|2020-01-10T08:30|POST-EXERCISE",
                "3|2020-02-01|PRE-EXERCISE",
            ),
            {"unlike-results"},
        ),
    ],
)
def test_the_baseline_is_the_result_of_1(made, warned, doses, results, kinds):
    assert made(DM=DM, EX=ex(*doses), VS=results, advs=ADVS)["ADVS"].filter(ABLFL="Y")["AVAL"].to_list() == [
        1
    ]
    assert warned() == kinds


def test_emergence_and_first_occurrence(made, warned):
    ae = """USUBJID|AETERM|AESTDTC|AESTRF|AESTRTPT|AESTTPT
        A|hour before|2020-01-10T08|||
        A|hour after|2020-01-10T15|||
        A|same minute|2020-01-10T09:00|||
        A|before the study||BEFORE||
        A|that day, before|2020-01-10||BEFORE|FIRST DOSE
        A|partial, before consent|2020||BEFORE|INFORMED CONSENT"""
    spec = "builder: adae\nvariables: {ASTDT: {date: {impute: month, not_before: TRTSDT}}}"
    adae = made(DM=DM, EX=ex("2020-01-10T09:00"), AE=ae, adae=spec)["ADAE"]
    assert adae["TRTEMFL"].to_list() == [None, "Y", "Y", None, None, None]
    assert (adae.filter(AOCCFL="Y")["AETERM"].to_list(), warned()) == (["same minute"], set())


@pytest.mark.parametrize(
    ("ae", "spec", "kind"),
    [
        ("AESTDTC|EPOCH\nA|2020-01|SCREENING", "", "emergence-differs"),
        ("AESTDTC|AETRTEM\nA|2020-01-10|N", "", "emergence-differs"),
        ("AESTDTC\nA|2020-01", "variables: {ASTDT: {date: {impute: day}}}", "not-emergent"),
        ("AESTDTC|AEENDTC\nA|2020-02-01|2020-01-20", "", "end-before-start"),
        ("AETERM|AESTDTC|AESTRTPT|AESTTPT\nA|x||BEFORE|V3", "", "unread-time-point"),
        ("AESTDTC|AEOUT\nA|2020-02-01|FATAL", "", "death-differs"),
    ],
)
def test_an_event_in_doubt_is_a_warning(made, warned, ae, spec, kind):
    made(
        DM="USUBJID|ARM|DTHFL\nA|Drug|",
        EX=ex("2020-01-10"),
        AE=f"USUBJID|{ae}",
        adae=f"builder: adae\n{spec}",
    )
    assert warned() == {kind}


def test_a_medication_that_was_not_taken_has_no_flags(made):
    cm = "USUBJID|CMTRT|CMOCCUR|CMSTAT|CMSTDTC\nA|a|N||\nA|b||NOT DONE|\nA|c|Y||2020-02-01"
    adcm = made(DM=DM, EX=ex("2020-01-10"), CM=cm, adcm="builder: adcm\nadd: AOCCFL")["ADCM"]
    assert adcm.select("ONTRTFL", "AOCCFL").rows() == [(None, None), (None, None), ("Y", "Y")]


def test_an_emergent_event_with_a_partial_start_has_the_only_period_that_it_can(made, warned):
    ae = "USUBJID|AESTDTC|AEENDTC\nA|2020-01|\nA|2020|2020-02-01\nA|2020-03|\nA|2019|"
    adae = made(DM=DM, EX=ex("2020-01-10", "2020-02-10"), AE=ae, adsl=PERIODS, adae="builder: adae")["ADAE"]
    assert (adae["TRTA"].to_list(), warned()) == (["T0", "T0", "T1", None], set())


def test_a_periods_last_visit_on_the_next_ones_first_day(made, warned):
    results = vs(
        "VISIT",
        "1|2020-01-17T07:00|PERIOD 1 DAY 8",
        "2|2020-01-17T08:45|PERIOD 2 DAY 1",
        "3|2020-01-19|PERIOD 1 DAY 10",
    )
    doses = ex("2020-01-10T09:00", "2020-01-17T09:00")
    advs = made(DM=DM, EX=doses, VS=results, adsl=PERIODS, advs=f"{ADVS}\nbaseline: null")["ADVS"]
    assert (advs["APERIOD"].to_list(), warned()) == ([1, 2, 2], {"period-differs"})


def test_what_was_ongoing_at_screening_started_before_the_dose(made):
    cm = "USUBJID|CMSTDTC|CMENRTPT|CMENTPT\nA||ONGOING|SCREENING\nA|2020-01|ONGOING|2020-01-06"
    cm += "\nA|2020-01|ONGOING|2020-06"
    adcm = made(DM=DM, EX=ex("2020-01-10"), CM=cm, adcm="builder: adcm")["ADCM"]
    assert adcm.select("PREFL", "ONTRTFL").rows() == [("Y", "Y"), ("Y", "Y"), (None, "Y")]


def test_an_untimed_start_on_a_periods_first_day_is_narrowed_by_what_else_is_known(made, warned):
    ae = """USUBJID|AESTDTC|AEENDTC|AESTRTPT|AESTTPT|EPOCH
        A|2020-01-17|2020-01-17T06:00|||
        A|2020-01-17||BEFORE|2020-01-17T09:00|
        A|2020-01-17||||WASHOUT"""
    doses = ex("2020-01-10T09:00", "2020-01-17T09:00")
    adae = made(DM=DM, EX=doses, AE=ae, adsl=PERIODS, adae="builder: adae")["ADAE"]
    assert (adae.sort("AESEQ")["APERIOD"].to_list(), warned()) == ([1, 1, 2], {"period-differs"})


@pytest.mark.parametrize(("column", "value"), [("CMCAT", "PRIOR THERAPY"), ("CMDTC", "2020-01-02")])
def test_an_undated_medication_from_before_treatment(made, warned, column, value):
    parts = {"DM": DM, "EX": ex("2020-01-10"), "CM": f"USUBJID|CMTRT|CMSTDTC|{column}\nA|a||{value}"}
    made(**parts, adcm="builder: adcm")
    assert warned() == {"emergence-differs"}
    said = "\nvariables: {_STRF: \"'BEFORE'\", _ENRF: \"'BEFORE'\"}"
    adcm = made(**parts, adcm=f"builder: adcm{said}")["ADCM"]
    assert (adcm.select("PREFL", "ONTRTFL").rows(), warned()) == ([("Y", None)], set())


def test_an_unread_time_point_on_the_day_of_the_dose_is_a_warning(made, warned):
    results = vs("VSTPT", "36|2020-01-10T09:30|", "39|2020-01-10|DIARY DAY 1")
    advs = made(DM=DM, EX=ex("2020-01-10T10:00"), VS=results, advs=ADVS)["ADVS"]
    assert (advs["BASE"][0], warned()) == (36, {"baseline-guessed"})


@pytest.mark.parametrize(
    ("said", "follow_up", "kinds"),
    [("AFTER|LAST DOSE OF STUDY DRUG|", "Y", set()), ("||FOLLOW-UP", None, {"emergence-differs"})],
)
def test_a_medication_from_after_treatment(made, warned, said, follow_up, kinds):
    cm = f"USUBJID|CMSTDTC|CMSTRTPT|CMSTTPT|EPOCH\nA|2020-02|{said}"
    spec = "builder: adcm\non_treatment: {until: TRTEDT}\nadd: FUPFL"
    adcm = made(DM=DM, EX=ex("2020-01-10", "2020-02-10"), CM=cm, adcm=spec)["ADCM"]
    assert (adcm["FUPFL"][0], warned()) == (follow_up, kinds)


@pytest.mark.parametrize(
    ("second", "sample", "kinds"),
    [
        ("X", "2020-01-11T10:00|1 H|2020-01-11T09:00", set()),
        ("X", "2020-01-11T08:50|PRE-DOSE|2020-01-11T09:00", set()),
        ("Y", "2020-01-11T10:00|1 H|", {"reference-dose"}),
        ("X", "2020-01-11T10:30|1 H|2020-01-11T09:30", {"reference-dose"}),
        ("X", "2020-01-11T09:20|PRE-DOSE|", {"reference-dose"}),
    ],
)
def test_a_sample_that_disagrees_with_its_dose(made, warned, second, sample, kinds):
    doses = f"USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|X|1|2020-01-10T09:00\nA|{second}|1|2020-01-11T09:00"
    pc = f"USUBJID|PCTESTCD|PCSTRESN|PCDTC|PCTPT|PCRFTDTC\nA|X|5|{sample}"
    made(DM=DM, EX=doses, PC=pc, adpk="builder: adpk")
    assert warned() == kinds


def test_a_censoring_with_a_partial_date_is_not_passed_over_in_silence(made, warned):
    censors = "[{from: SS, date: SSDT, description: Alive}, {from: ADSL, date: TRTEDT, description: Dosed}]"
    event = "{from: SS, where: SSSTRESC = 'DEAD', date: SSDT, description: Death}"
    spec = (
        f"builder: adtte\nparameters:\n  OS: {{label: x, start: TRTSDT, events: {event}, censors: {censors}}}"
    )
    made(DM=DM, EX=ex("2020-01-10"), SS="USUBJID|SSSTRESC|SSDTC\nA|ALIVE|2020-09", adtte=spec)
    assert warned() == {"undated-result"}


def test_a_time_that_is_planned_at_screening_too_is_not_from_the_dose(made):
    rows = ["12|2020-01-01|SCREENING", "20|2020-01-10|BASELINE", "25|2020-02-07|WEEK 4"]
    results = vs("VISIT|VSTPT", *(f"{row}|AFTER 30 MIN SUPINE" for row in rows))
    assert made(DM=DM, EX=ex("2020-01-10"), VS=results, advs=ADVS)["ADVS"]["BASE"].to_list() == [20] * 3


def test_a_computed_record_is_on_the_side_of_its_inputs(made):
    results = vs("VISITNUM|VSLOBXFL", "1|2020-01-01|1|Y", "3|2020-01-10|2|")
    spec = f"{ADVS}\nparameters: {{TWICE: {{label: x, sql: 2 * HR}}}}"
    advs = made(DM=DM, EX=ex("2020-01-10"), VS=results, advs=spec)["ADVS"]
    assert advs.filter(PARAMCD="TWICE").select("BASE", "CHG").rows() == [(2, None), (2, 4)]


def test_each_period_has_its_own_leading_results_below_quantification(made, warned):
    rows = [
        f"A|X|{result}|2020-01-{day}T{hour}:00"
        for day in (10, 17)
        for hour, result in ((10, "BLQ|"), (11, "5|5"))
    ]
    pc = "USUBJID|PCTESTCD|PCSTRESC|PCSTRESN|PCDTC\n" + "\n".join(rows)
    parts = {"DM": DM, "EX": ex("2020-01-10T09:00", "2020-01-17T09:00"), "PC": pc, "adsl": PERIODS}
    assert made(**parts, adpk="builder: adpk\nblq: {}")["ADPK"]["AVAL"].to_list() == [0, 5, 0, 5]
    made(**parts, adpk="builder: adpk")
    assert warned() == {"no-number"}


def test_samples_that_are_planned_from_the_end_of_an_infusion(made, warned):
    pc = """USUBJID|PCTESTCD|PCSTRESN|VISITNUM|PCDTC|PCTPT|PCELTM|PCTPTREF
        A|X|5|1|2020-01-10T10:00|EOI|PT0H|END OF INFUSION
        A|X|4|1|2020-01-10T11:00|1 H|PT1H|END OF INFUSION"""
    adpk = made(DM=DM, EX=ex("2020-01-10T09:00"), PC=pc, adpk="builder: adpk")["ADPK"]
    assert (adpk["ANL01FL"].to_list(), warned()) == (["Y", "Y"], {"reference-dose"})


@pytest.mark.parametrize(("epoch", "kinds"), [("BLINDED", {"period-differs"}), ("OPEN", set())])
def test_an_untimed_result_on_a_periods_first_day(made, warned, epoch, kinds):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC|EPOCH\nA|X|1|2020-01-10|BLINDED\nA|Y|1|2020-04-01|OPEN"
    results = vs("EPOCH", f"1|2020-04-01|{epoch}")
    made(DM=DM, EX=doses, VS=results, adsl=PERIODS, advs=f"{ADVS}\nbaseline: null")
    assert warned() == kinds


@pytest.mark.parametrize(
    ("second", "sample", "kinds"),
    [
        ("2020-01-11T08:00", "2020-01-11T07:55", set()),
        ("2020-01-11T08:00", "2020-01-11T08:05", {"reference-dose"}),
        ("2020-01-10T08:02", "2020-01-11T08:00", {"reference-dose"}),
    ],
)
def test_a_late_trough_and_a_dose_in_two_parts(made, warned, second, sample, kinds):
    doses = f"USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|X|1|2020-01-10T08:00\nA|X|1|{second}"
    pc = f"USUBJID|PCTESTCD|PCSTRESN|PCDTC|PCELTM|PCRFTDTC\nA|X|5|{sample}|PT24H|2020-01-10T08:00"
    made(DM=DM, EX=doses, PC=pc, adpk="builder: adpk")
    assert warned() == kinds


def test_a_profile_after_repeated_doses_needs_its_trough(made, warned):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|X|1|2020-01-10T08:00\nA|X|1|2020-01-11T08:00"
    pc = "USUBJID|PCTESTCD|PCSTRESN|PCDTC\nA|X|5|2020-01-11T09:00\nA|X|4|2020-01-11T12:00"
    made(DM=DM, EX=doses, PC=pc, adpk="builder: adpk", adpp="builder: adpp\nnca: {route: extravascular}")
    assert warned() == {"incomplete-summary"}


def test_a_partial_date_before_every_period_is_no_warning(made, warned):
    doses = ex("2020-01-10T09:00", "2020-01-17T09:00")
    adcm = made(DM=DM, EX=doses, CM="USUBJID|CMSTDTC\nA|2018", adsl=PERIODS, adcm="builder: adcm")["ADCM"]
    assert (adcm["APERIOD"][0], warned()) == (None, set())


def test_a_single_doses_clearance_after_repeated_doses(made, warned):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|X|1|2020-01-10T08:00\nA|X|1|2020-01-11T08:00"
    pc = "USUBJID|PCTESTCD|PCSTRESN|PCDTC\nA|X|2|2020-01-11T07:50\nA|X|5|2020-01-11T09:00"
    made(DM=DM, EX=doses, PC=pc, adpk="builder: adpk", adpp="builder: adpp\nnca: {route: extravascular}")
    assert warned() == {"reference-dose"}


def test_a_censoring_at_an_assessment_that_was_not_done(made, warned):
    event = "{from: RS, where: RSSTRESC = 'PD', date: RSDT, description: Progression}"
    outcomes = f"events: {event}, censors: {{from: RS, date: RSDT, description: Scan}}"
    spec = f"builder: adtte\nparameters:\n  PFS: {{label: x, start: TRTSDT, {outcomes}}}"
    made(DM=DM, EX=ex("2020-01-10"), RS="USUBJID|RSSTRESC|RSDTC\nA|SD|2020-03-01\nA||2020-04-01", adtte=spec)
    assert warned() == {"empty-record-chosen"}


ADCM = "builder: adcm\nadd: [PREFL, ONTRTFL]"


@pytest.mark.parametrize(
    ("start", "duration", "on_treatment"),
    [
        ("2020-01-01", "P7D", None),
        ("2020-01-05", "P1W", "Y"),
        ("2019-11", "P1M", None),
        ("2019-12", "P1M", "Y"),
        ("2020-01-10T06:00", "PT2H", None),
        ("2020-01-10T06:00", "PT4H", "Y"),
        ("2020-01-01", "", "Y"),
    ],
)
def test_a_duration_gives_the_end(made, start, duration, on_treatment):
    cm = f"USUBJID|CMTRT|CMSTDTC|CMENDTC|CMDUR\nA|X|{start}||{duration}"
    assert made(DM=DM, EX=ex("2020-01-10T09:00"), CM=cm, adcm=ADCM)["ADCM"]["ONTRTFL"].item() == on_treatment


@pytest.mark.parametrize(
    ("start", "point", "on_treatment", "kinds"),
    [
        ("2020-01-25", "RE-RANDOMIZATION", "Y", set()),
        ("2020-01", "FIRST DOSE OF OPEN-LABEL EXTENSION", "Y", {"unread-time-point"}),
        ("2020-01", "FIRST DOSE OF RESCUE MEDICATION", "Y", {"unread-time-point"}),
        ("2020-01", "First administration of study drug", None, set()),
        ("2020-01", "PERIOD 2 BASELINE", "Y", {"unread-time-point"}),
        ("2020-01", "PERIOD 1 BASELINE", None, set()),
        ("2020-01-25", "RANDOMIZATION", "Y", {"end-before-start"}),
    ],
)
def test_a_later_stage_is_no_point_before_the_first_dose(made, warned, start, point, on_treatment, kinds):
    cm = f"USUBJID|CMTRT|CMSTDTC|CMENDTC|CMENRTPT|CMENTPT\nA|X|{start}||BEFORE|{point}"
    assert made(DM=DM, EX=ex("2020-01-10"), CM=cm, adcm=ADCM)["ADCM"]["ONTRTFL"].item() == on_treatment
    assert warned() == kinds


@pytest.mark.parametrize(
    ("dose", "taken", "kinds"),
    [
        ("09:00-05:00", "13:30Z", {"time-zones-differ"}),
        ("09:00", "13:30Z", {"time-zones-differ"}),
        ("09:00+00:00", "08:30Z", set()),
    ],
)
def test_times_in_two_zones(made, warned, dose, taken, kinds):
    results = vs("VISITNUM", "1|2020-01-01T10:00+01:00|1", f"2|2020-01-10T{taken}|2")
    made(DM=DM, EX=ex(f"2020-01-10T{dose}"), VS=results, advs=ADVS)
    assert warned() == kinds


@pytest.mark.parametrize(
    ("name", "bases", "kinds"),
    [("VSPORTOT", [1, 2, 1, 2], set()), ("CUFF", [2] * 4, {"unlike-results"}), ("VSREFID", [2] * 4, set())],
)
def test_any_qualifier_that_each_visit_has_two_of(made, warned, name, bases, kinds):
    rows = [
        "1|2020-01-01T10:00|1|P",
        "2|2020-01-01T10:05|1|D",
        "3|2020-02-01T10:00|2|P",
        "4|2020-02-01T10:05|2|D",
    ]
    built = made(DM=DM, EX=ex("2020-01-10"), VS=vs(f"VISITNUM|{name}", *rows), advs=ADVS)["ADVS"]
    assert built.sort("AVAL")["BASE"].to_list() == bases
    assert warned() == kinds


@pytest.mark.parametrize(
    ("frequency", "points", "base"), [("BID", "12", 1), ("QD", "12", 2), ("BID", "123", 3)]
)
def test_a_numbered_predose_is_a_replicate_unless_the_day_has_that_dose(made, frequency, points, base):
    ex = f"USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXSTDTC|EXENDTC\nB|DRUG|10|{frequency}|2014-06-10|2014-06-19"
    rows = "".join(f"\nB|PULSE|{n}|PRE-DOSE {n}|{n}|2014-06-10" for n in points)
    found = made(EX=ex, VS=f"USUBJID|VSTESTCD|VSSTRESN|VSTPT|VSTPTNUM|VSDTC{rows}", advs="builder: advs")
    assert found["ADVS"].filter(ABLFL="Y")["AVAL"].to_list() == [base]


@pytest.mark.parametrize(
    ("point", "kinds"),
    [
        ("PRE-DOSE", set()),
        ("30 MIN BEFORE FIRST INJECTION", set()),
        ("BASELINE AND RECOVERY", {"baseline-guessed"}),
    ],
)
def test_a_time_point_that_is_read_only_in_part(made, warned, point, kinds):
    made(DM=DM, EX=ex("2020-01-10"), VS=vs("VSTPT", f"1|2020-01-10|{point}"), advs=ADVS)
    assert warned() == kinds


@pytest.mark.parametrize(
    ("point", "on_treatment", "kinds"),
    [
        ("END OF STUDY", None, set()),
        ("TREATMENT DISCONTINUATION", None, set()),
        ("SURGERY", "Y", {"unread-time-point"}),
    ],
)
def test_a_start_after_a_late_point(made, warned, point, on_treatment, kinds):
    cm = f"USUBJID|CMTRT|CMSTDTC|CMSTRTPT|CMSTTPT\nA|X|2020|AFTER|{point}"
    built = made(DM=DM, EX=ex("2020-01-10"), CM=cm, adcm=f"{ADCM}\non_treatment: {{until: TRTEDT}}")
    assert (built["ADCM"]["ONTRTFL"].item(), warned()) == (on_treatment, kinds)


def test_a_finding_may_be_timed_by_a_relative_point(made):
    results = vs("VSSTRTPT|VSSTTPT", "1|2020-01-02||", "2|2020-01-10|AFTER|FIRST DOSE")
    assert made(DM=DM, EX=ex("2020-01-10"), VS=results, advs=ADVS)["ADVS"]["BASE"].to_list() == [1, 1]
